"""Movement messages from a file, or from the files of a folder."""

from __future__ import annotations

import codecs
import stat
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from flightdesk.live.messages import MOST_CHARACTERS, MOST_MESSAGES, split_messages
from flightdesk.model.errors import InputError

FileStamp = tuple[int, int]
"""When a file was last written, and its size."""
OLDEST_SECONDS = 2 * 24 * 3600  # most messages name no month, so old ones would fit new flights
_UNFINISHED = (".tmp", ".part", ".partial", ".filepart", ".crdownload")


def read_messages(paths: Iterable[str | Path]) -> list[str]:
    """The messages in these files. For a folder, its files are read, oldest first."""
    texts: list[str] = []
    for path in map(Path, paths):
        for file in _files_in(path) if path.is_dir() else [path]:
            texts += _messages_in(file)
            if len(texts) > MOST_MESSAGES:
                raise InputError(f"{path} has more than {MOST_MESSAGES:,} messages.")
    return texts


def _messages_in(path: Path) -> list[str]:
    try:
        if path.exists() and not path.is_file():
            raise InputError("It is not a plain file.")
        with path.open("rb") as file:
            content = file.read(MOST_CHARACTERS + 1)
        if len(content) > MOST_CHARACTERS:
            raise InputError(f"It is larger than {MOST_CHARACTERS // 10**6} MB.")
        is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = content.decode("utf-16" if is_wide else "utf-8", "replace")
        if "\0" in text.strip("\0"):
            raise InputError("It is not a text file.")
        return split_messages(text)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except InputError as error:
        raise InputError(f"Cannot read messages from {path}. {error}") from error


def _files_in(folder: Path) -> dict[Path, FileStamp]:
    """The folder's files, oldest first, without hidden ones and unfinished downloads."""
    stamps = {}
    try:
        for path in list(folder.iterdir()):
            if not path.name.startswith((".", "~")) and path.suffix.lower() not in _UNFINISHED:
                with suppress(FileNotFoundError):  # another program may clear the folder
                    if stat.S_ISREG((found := path.stat()).st_mode):
                        stamps[path] = found.st_mtime_ns, found.st_size
    except OSError as error:
        raise InputError(f"Cannot read the folder {folder}: {error.strerror}.") from error
    return dict(sorted(stamps.items(), key=lambda item: (item[1][0], item[0])))


class Folder:
    """A watched folder. It is only read: its files are neither moved nor deleted, and those that
    were written more than two days ago are passed over."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._seen: dict[Path, FileStamp] = {}
        self._read: dict[Path, tuple[FileStamp, int, int]] = {}
        """For each file read: its stamp at that time, its number of messages, and their hash."""

    def look(self) -> tuple[list[str], list[str]]:
        """The new messages, and what could not be read. A file is read once it has stayed the same
        from one look to the next. Where a file has grown, only the added messages are new."""
        seen, self._seen = self._seen, _files_in(self.path)
        self._read = {path: read for path, read in self._read.items() if path in self._seen}
        texts, faults = list[str](), []
        for path, stamp in self._seen.items():
            was, known, digest = self._read.get(path, (None, 0, 0))
            is_recent = time.time() - stamp[0] / 1e9 < OLDEST_SECONDS
            if is_recent and stamp == seen.get(path) != was and len(texts) < MOST_MESSAGES:
                try:
                    found = _messages_in(path)
                except InputError as error:
                    faults.append(str(error))
                    if isinstance(error.__cause__, OSError):  # it may be held open: try again
                        continue
                    found = []
                texts += found[known:] if hash(tuple(found[:known])) == digest else found
                self._read[path] = stamp, len(found), hash(tuple(found))
        return texts, faults
