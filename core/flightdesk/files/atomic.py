"""Writing a file so that it is either wholly new or wholly as it was."""

import errno
import os
import re
import socket
import stat
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from flightdesk.model.errors import InputError

_NOT_ALLOWED = (
    "it is open in another program, or the file or its folder is read-only. "
    "Close it, or choose another place"
)
_CAUSES = {
    errno.ENOSPC: "the disk is full. Free some space, or choose another place",
    errno.EDQUOT: "your share of the disk is used up. Free some space, or choose another place",
    errno.EROFS: "the disk is read-only. Choose another place",
    errno.EACCES: _NOT_ALLOWED,
    errno.EPERM: _NOT_ALLOWED,
    errno.EBUSY: _NOT_ALLOWED,
    errno.ENOENT: "its folder does not exist",
    errno.ENOTDIR: "its folder does not exist",
    errno.EISDIR: "it is a folder. Give a file name",
}
_SCRATCH = re.compile(
    r"\.flightdesk-[0-9a-f]{12}(?:-(?P<host>[0-9a-f]{8})-(?P<pid>\d{1,9}))?(\..*)?"
)
_ABANDONED_SECONDS = 3600
_LONGEST_NAME = 255
_ACCESS_LIST = "system.posix_acl_access"
_HELD_ON_WINDOWS = (5, 32, 33)  # access denied, sharing violation, lock violation
_RENAME_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.5)


@contextmanager
def atomic_write(path: str | Path) -> Iterator[Path]:
    """Give a temporary path with the same suffix, which replaces `path` when the block succeeds."""
    with _scratch_file(path) as (temporary, target):
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            _copy_access(target, temporary)
        _rename(temporary, target)
        _remove_abandoned(target.parent)


def require_writable(path: str | Path) -> None:
    """Raise InputError if `path` cannot be written. Call it before long work."""
    with _scratch_file(path):
        pass


@contextmanager
def _scratch_file(path: str | Path) -> Iterator[tuple[Path, Path]]:
    target = Path(os.path.realpath(path))  # write through a link, and keep the link
    name = f".flightdesk-{os.urandom(6).hex()}-{_host()}-{os.getpid()}{target.suffix}"
    temporary = target.parent / name
    try:
        if target.exists():
            # A rename would get round a read-only file, and Excel's lock shows on opening.
            target.open("rb+").close()
            _require_closed_in_excel(path, target)
        temporary.touch(exist_ok=False)
        yield temporary, target
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0) or error.strerror or error
        raise InputError(f"Cannot write {path}: {cause}.") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _require_closed_in_excel(path: str | Path, target: Path) -> None:
    """Raise InputError if Excel's hidden ~$ file lies beside the target.

    On a Mac, and on many shares, that is the only sign that Excel has the file open.
    """
    sign = target.with_name(f"~${target.name}")
    if len(os.fsencode(sign.name)) <= _LONGEST_NAME and sign.exists():
        raise InputError(
            f"Cannot write {path}: it is open in Excel. Close it, or choose another name. "
            f"If nobody has it open, delete the hidden file {sign.name} beside it."
        )


def _copy_access(old: Path, new: Path) -> None:
    """Copy the owner and permissions where that is allowed: only root can give a file away, and
    some drives keep no permissions."""
    status = old.stat()
    if sys.platform != "win32":
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(new, owner, group)
    with suppress(OSError):
        new.chmod(stat.S_IMODE(status.st_mode))
    if sys.platform == "linux":
        with suppress(OSError):
            os.setxattr(new, _ACCESS_LIST, os.getxattr(old, _ACCESS_LIST))


def _rename(temporary: Path, target: Path) -> None:
    """Rename, with retries: on Windows a virus scanner or indexer holds a new file briefly."""
    for pause in _RENAME_PAUSES:
        try:
            temporary.replace(target)
            return
        except OSError as error:
            if getattr(error, "winerror", None) not in _HELD_ON_WINDOWS:
                raise
        time.sleep(pause)
    temporary.replace(target)


def _remove_abandoned(folder: Path) -> None:
    """Delete the temporary files of a program that was killed while it wrote."""
    with suppress(OSError):
        for found in filter(
            None, map(_SCRATCH.fullmatch, (file.name for file in folder.iterdir()))
        ):
            with suppress(OSError):
                is_old = time.time() - (folder / found[0]).stat().st_mtime > _ABANDONED_SECONDS
                if is_old or (found["host"] == _host() and _has_ended(int(found["pid"]))):
                    (folder / found[0]).unlink()


def _host() -> str:
    return f"{zlib.crc32(os.fsencode(socket.gethostname())):08x}"


def _has_ended(pid: int) -> bool:
    if sys.platform != "win32":  # there, signal 0 is Ctrl-C
        try:
            os.kill(pid, 0)
        except OSError as error:
            return isinstance(error, ProcessLookupError)
    return False


def write_file(path: str | Path, content: bytes) -> None:
    with atomic_write(path) as temporary:
        temporary.write_bytes(content)
