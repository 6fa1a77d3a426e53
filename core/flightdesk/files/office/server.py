"""The PostgreSQL database behind an office. The server decides who may read or write."""

from __future__ import annotations

import re
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

from sqlalchemy import Connection, create_engine

from flightdesk.files.office import ServerAddress
from flightdesk.files.office.database import Database, Unavailable
from flightdesk.model.errors import InputError

KEYRING_SERVICE = "Flightdesk"
NO_DRIVER = (
    "An office on a server needs the PostgreSQL driver. In Flightdesk's folder, install it with: "
    'pip install ".[server]"'
)
_WRITERS_LOCK = 0x466C6967  # any number that other programs are unlikely to lock
# A server that is switched off sends nothing, so these timeouts detect it within seconds.
_TIMEOUTS = {
    "connect_timeout": 4,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 10_000,
}
# A writer that hangs must not hold up the others for long.
_SESSION = "SET lock_timeout = '30s'; SET idle_in_transaction_session_timeout = '60s'"
_NOT_ALLOWED = ("42501", "25006")  # no privilege, and a server that is read-only
_PASSING = ("08", "40", "53", "55", "57", "58")  # connection, rollback, resources, locks, shutdown


class NeedsPassword(InputError):
    """The server wants a password, and none was found that it accepts."""

    def __init__(self, address: ServerAddress) -> None:
        super().__init__(
            f"{address} needs a password, and none was found that it takes. Put it in PGPASSWORD "
            "or ~/.pgpass, or open the office in the window, which asks for it."
        )
        self.address = address


class ServerDatabase(Database):
    BEGIN_READING = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"
    BEGIN_WRITING = f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})"

    def __init__(self, address: ServerAddress) -> None:
        if find_spec("psycopg") is None:
            raise InputError(NO_DRIVER)
        self._address, self._password = address, address.password
        engine = create_engine(
            "postgresql+psycopg://", creator=self._connect, pool_size=1, pool_pre_ping=True
        )
        super().__init__(str(address), engine)

    def _connect(self) -> Any:
        """Connect with the given password or one that libpq finds, or else the keyring's."""
        try:
            return self._open(self._password)
        except NeedsPassword:
            if self._address.password or not (kept := kept_password(self._address)):
                raise
        connection, self._password = self._open(kept), kept
        return connection

    def _open(self, password: str | None) -> Any:
        import psycopg
        from psycopg.conninfo import conninfo_to_dict

        try:
            given: dict[str, Any] = _TIMEOUTS | conninfo_to_dict(self._address)
            given |= {"password": password} if password else {}
            connection = psycopg.connect(**given)
        except psycopg.ProgrammingError as error:
            example = "postgresql://host/database"
            raise InputError(f"{self.name} is not an address such as {example}.") from error
        except psycopg.OperationalError as error:
            raise self._refusal(error) from error
        connection.execute(_SESSION)
        connection.commit()
        return connection

    def _refusal(self, error: Any) -> InputError:
        """The error to raise for a failed connection, chosen by libpq's words: it gives no code."""
        words = _first_line(error)
        asked = error.pgconn and (error.pgconn.needs_password or error.pgconn.used_password)
        if asked and "password" in words:
            return NeedsPassword(self._address)
        if re.search("does not exist|pg_hba|permission denied", words):
            return InputError(f"The server refuses {self.name}: {words}.")
        return Unavailable(f"Cannot reach the server of {self.name}: {words}.")

    def _failure(self, error: object, verb: str) -> InputError:
        code, words = getattr(error, "sqlstate", None) or "08", _first_line(error)
        if code in _NOT_ALLOWED:
            return InputError(f"Your account may not {verb} {self.name}: {words}.")
        if code.startswith(_PASSING):
            return Unavailable(f"Cannot {verb} {self.name}: {words}.")
        return self.damaged(words)

    def stamp(self, connection: Connection) -> tuple[str, int]:
        """The account, and the instant by the server's clock."""
        query = "SELECT current_user, extract(epoch FROM clock_timestamp())"
        account, seconds = connection.exec_driver_sql(query).one()
        return account, int(seconds)

    def may_write(self, connection: Connection) -> bool:
        query = "SELECT has_table_privilege('changes', 'INSERT') AND NOT pg_is_in_recovery()"
        return bool(connection.exec_driver_sql(query).scalar())

    def holds_anything(self, connection: Connection) -> bool:
        """Whether any schema has a table, even one that this account may not look into."""
        query = (
            "SELECT count(*) FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace "
            "WHERE n.nspname <> 'information_schema' AND left(n.nspname, 3) <> 'pg_'"
        )
        return bool(connection.exec_driver_sql(query).scalar())


def _first_line(error: object) -> str:
    line = str(error).strip().partition("\n")[0]
    return " ".join(re.split(r"failed: |FATAL: ", line)[-1].split()).rstrip(".")


def kept_password(address: ServerAddress) -> str | None:
    with suppress(Exception):  # there is no keyring, or it is locked: each back end has its error
        import keyring

        return keyring.get_password(KEYRING_SERVICE, str(address))
    return None


def keep_password(address: ServerAddress) -> bool:
    """Save the address's password in the system's keyring. Return False if that fails."""
    with suppress(Exception):
        import keyring

        keyring.set_password(KEYRING_SERVICE, str(address), address.password or "")
        return True
    return False
