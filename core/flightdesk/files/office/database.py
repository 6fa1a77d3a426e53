"""The database behind an office: its transactions and failures, and an SQLite file's backups."""

from __future__ import annotations

import datetime
import getpass
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from pathlib import Path
from typing import ClassVar

from sqlalchemy import Connection, Engine, NullPool, create_engine
from sqlalchemy.exc import DBAPIError

from flightdesk.files.atomic import atomic_write, require_writable
from flightdesk.files.office import OFFICE_SUFFIX
from flightdesk.model.errors import InputError
from flightdesk.office.changes import Change

_SYNCED = re.compile(
    r"(dropbox|onedrive|google ?drive|my drive|icloud ?drive|mobile documents|cloudstorage|"
    r"nextcloud|owncloud|box sync|pcloud ?drive|seafile|megasync)([ -].*)?",
    re.IGNORECASE,
)
_SYNC_MARKS = (".dropbox", ".dropbox.cache", ".stfolder")
_NETWORK = re.compile(r"nfs\d?|cifs|smb\w*|afpfs|afs|9p|ceph|\w*dav\w*|fuse\.(sshfs|rclone|gvfs.*)")
_REMOTE_DRIVE = 4  # as Windows' GetDriveType has it
BUSY_SECONDS = 30  # another writer may be storing a month's plan
BACKUPS_KEPT = 7
_CAUSES = {
    sqlite3.SQLITE_FULL: "the disk is full. Free some space",
    sqlite3.SQLITE_BUSY: "another program keeps it locked",
    sqlite3.SQLITE_READONLY: "the file or its folder is read-only",
    sqlite3.SQLITE_CANTOPEN: "it is gone, or may not be opened",
    sqlite3.SQLITE_IOERR: "its disk is full, or has failed",
}


class Unavailable(InputError):
    """The office cannot be read or written just now. It is as its last whole change left it."""


class Unsure(Unavailable):
    """Contact with the server was lost, so it is unknown whether `change` was stored.

    Committing the change again is safe: it is stored at most once.
    """

    def __init__(self, message: str, change: Change) -> None:
        super().__init__(message)
        self.change = change


class Damaged(InputError):
    def __init__(self, message: str, backup: Path | None) -> None:
        """`backup` is the newest undamaged backup, if there is one."""
        super().__init__(message)
        self.backup = backup


class Database(ABC):
    """What a store needs of SQLite or PostgreSQL beside the SQL that they share."""

    BEGIN_READING: ClassVar[str]
    BEGIN_WRITING: ClassVar[str]
    """The SQL that begins a write. It takes the write lock first, so its reads stay true."""

    def __init__(self, name: str, engine: Engine) -> None:
        self.name, self._engine = name, engine

    def reading(self) -> AbstractContextManager[Connection]:
        return self._transaction(self.BEGIN_READING, "read")

    def writing(self) -> AbstractContextManager[Connection]:
        return self._transaction(self.BEGIN_WRITING, "write")

    @contextmanager
    def _transaction(self, begin: str, verb: str) -> Iterator[Connection]:
        try:
            with self._engine.begin() as connection:
                connection.exec_driver_sql(begin)
                yield connection
        except DBAPIError as error:
            raise self._failure(error.orig, verb) from error

    def close(self) -> None:
        self._engine.dispose()

    def exists(self) -> bool:
        return True

    def doubt(self) -> str:
        """A warning if the database is kept in an unsafe place, or ''."""
        return ""

    def back_up(self, label: str = "") -> Path | None:
        """Make an automatic backup. Only files have them: a server's office is copied by hand."""
        return None

    def damaged(self, cause: object) -> Damaged:
        return Damaged(f"{self.name} is damaged, or is not a Flightdesk office ({cause}).", None)

    @abstractmethod
    def stamp(self, connection: Connection) -> tuple[str, int]:
        """The account that is writing, and the time in seconds."""

    @abstractmethod
    def may_write(self, connection: Connection) -> bool: ...

    @abstractmethod
    def holds_anything(self, connection: Connection) -> bool: ...

    @abstractmethod
    def _failure(self, error: object, verb: str) -> InputError:
        """The driver's error, in the user's words."""


class FileDatabase(Database):
    """An SQLite file. It uses the rollback journal, not WAL, so an idle office is a single file."""

    BEGIN_READING, BEGIN_WRITING = "BEGIN", "BEGIN IMMEDIATE"

    def __init__(self, address: Path, create: bool) -> None:
        # A connection for each transaction: any thread may use it, and a restored file is seen.
        engine = create_engine("sqlite://", creator=self._connect, poolclass=NullPool)
        super().__init__(str(address), engine)
        self.path = address.absolute()
        if create and not self.path.exists():
            require_writable(self.name)
        elif not self.path.is_file():
            raise InputError(f"There is no office {self.name}.")
        self._mode = "rw" if self.exists() else "rwc"

    def exists(self) -> bool:
        return self.path.exists()

    def doubt(self) -> str:
        return doubt_about_place(self.path)

    def _connect(self) -> sqlite3.Connection:
        address = f"{self.path.as_uri()}?mode={self._mode}"
        connection = sqlite3.connect(address, BUSY_SECONDS, isolation_level=None, uri=True)
        self._mode = "rw"  # a file that is moved away later must not be made anew, empty
        return connection

    def _failure(self, error: object, verb: str) -> InputError:
        cause = _CAUSES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
        return Unavailable(f"Cannot {verb} {self.name}: {cause}.") if cause else self.damaged(error)

    def stamp(self, connection: Connection) -> tuple[str, int]:
        try:
            return getpass.getuser(), int(time.time())
        except (OSError, KeyError, ImportError):  # an account with no name, as in some containers
            return "", int(time.time())

    def may_write(self, connection: Connection) -> bool:
        return os.access(self.path, os.W_OK)

    def holds_anything(self, connection: Connection) -> bool:
        return bool(connection.exec_driver_sql("SELECT count(*) FROM sqlite_master").scalar())

    def damaged(self, cause: object) -> Damaged:
        damage = super().damaged(cause)
        if not (backup := newest_backup(self.path)):
            return damage
        offer = f"Its newest backup is {backup}: `flightdesk office --restore` puts it back."
        return Damaged(f"{damage} {offer}", backup)

    def back_up(self, label: str = "") -> Path | None:
        """Make today's backup, unless there is one. Returns its path if it is new."""
        folder = backup_folder(self.path)
        target = folder / f"{self.path.stem}-{label or datetime.date.today()}{OFFICE_SUFFIX}"
        if target.exists():
            return None
        try:
            folder.mkdir(exist_ok=True)
            with atomic_write(target) as temporary:
                with (
                    closing(self._connect()) as source,
                    closing(sqlite3.connect(temporary)) as copy,
                ):
                    source.backup(copy)
                if not _is_sound(temporary):  # a damaged backup must not displace good ones
                    raise self.damaged("its pages do not add up")
        except (OSError, sqlite3.Error) as error:
            raise Unavailable(f"Cannot back up {self.name} into {folder}: {error}.") from error
        for old in _backups(self.path)[BACKUPS_KEPT:]:
            with suppress(OSError):
                old.unlink()
        return target


def backup_folder(path: Path) -> Path:
    return path.with_name(f"{path.stem}.backups")


def _backups(path: Path) -> list[Path]:
    """The daily backups, newest first."""
    return sorted(backup_folder(path).glob(f"*-????-??-??{OFFICE_SUFFIX}"), reverse=True)


def newest_backup(path: Path) -> Path | None:
    return next(filter(_is_sound, _backups(path)), None)


def _is_sound(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)) as database:
            database.execute("SELECT version FROM office")
            return bool(database.execute("PRAGMA quick_check").fetchone() == ("ok",))
    except sqlite3.Error:
        return False


def restore(path: Path, backup: Path) -> Path | None:
    """Replace the office's file with the backup. Return the old file's new path, or None."""
    aside = path.with_name(
        f"{path.stem}.replaced-{datetime.datetime.now():%Y%m%d-%H%M%S}{path.suffix}"
    )
    existed = path.exists()
    with atomic_write(path) as temporary:
        shutil.copyfile(backup, temporary)
        # Move the journal aside too, or SQLite would replay it into the restored file.
        for suffix in ("", "-journal"):
            with suppress(FileNotFoundError):
                os.replace(f"{path}{suffix}", f"{aside}{suffix}")  # noqa: PTH105
    return aside if existed else None


def doubt_about_place(path: str | Path) -> str:
    """A warning for a network share or a synced folder, where a database is not safe; else ''."""
    real = Path(os.path.realpath(path))
    if _is_on_network(real):
        place = "on a network share, whose locks cannot be trusted"
    elif any(map(_is_synced, real.parents)):
        place = "in a synced folder, which may copy or replace it while it is being written"
    else:
        return ""
    return f"{real.name} is {place}. Keep the office on a local disk, or it may be damaged."


def _is_synced(folder: Path) -> bool:
    is_home = folder == Path(os.path.expanduser("~"))  # noqa: PTH111  (it has such marks anyway)
    has_mark = not is_home and any(os.path.exists(folder / mark) for mark in _SYNC_MARKS)  # noqa: PTH110
    return bool(_SYNCED.fullmatch(folder.name)) or has_mark


def _is_on_network(path: Path) -> bool:
    if sys.platform == "win32":
        import ctypes

        is_remote = ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == _REMOTE_DRIVE
        return path.drive.startswith("\\\\") or bool(is_remote)
    mounted = [(place, kind) for place, kind in mounts() if path.is_relative_to(place)]
    _, kind = max(mounted, key=lambda mount: len(mount[0]), default=("", ""))
    return bool(_NETWORK.fullmatch(kind))


def mounts() -> list[tuple[str, str]]:
    """Each mount point, with the kind of its file system."""
    with suppress(OSError):
        lines = Path("/proc/self/mounts").read_text(errors="replace").splitlines()
        return [(line.split()[1].replace("\\040", " "), line.split()[2]) for line in lines]
    with suppress(OSError, subprocess.SubprocessError):
        listed = subprocess.run(["/sbin/mount"], capture_output=True, text=True, timeout=2).stdout
        return re.findall(r" on (.*) \((\w+)", listed)
    return []
