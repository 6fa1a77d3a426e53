"""The office's tables, and the migrations that lead to them.

Types and statements are those that SQLite and PostgreSQL share. A record is JSON, beside the few
columns by which it is found.
"""

from __future__ import annotations

from collections.abc import Callable

from sqlalchemy import (
    BigInteger,
    Column,
    Connection,
    Date,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    inspect,
    select,
)

from flightdesk.files.office.database import Database
from flightdesk.model.errors import InputError

FORMAT = "flightoffice"
METADATA = MetaData()

office = Table(
    "office",
    METADATA,
    Column("format", Text, nullable=False),
    Column("version", Integer, nullable=False),
    Column("created", BigInteger),
    Column("changes", Integer, nullable=False),  # writers lock this one row, and so take turns
    Column("past", BigInteger),
)
set_up = Table(
    "set_up",
    METADATA,
    Column("kind", Text, primary_key=True),
    Column("id", Text, primary_key=True),
    Column("record", Text, nullable=False),
)
legs = Table(
    "legs",
    METADATA,
    Column("id", Text, primary_key=True),
    Column("date", Date, nullable=False, index=True),
    Column("since", BigInteger),  # since and until span its holdings
    Column("until", BigInteger),
    Column("record", Text, nullable=False),
)
shifts = Table(
    "shifts",
    METADATA,
    Column("id", Text, primary_key=True),
    Column("date", Date, nullable=False, index=True),
    Column("record", Text, nullable=False),
)
person_days = Table(
    "person_days",
    METADATA,
    Column("id", Text, primary_key=True),
    Column("date", Date, nullable=False, index=True),
    Column("record", Text, nullable=False),
)
remarks = Table(
    "remarks",
    METADATA,
    Column("id", Text, primary_key=True),
    Column("date", Date, nullable=False, index=True),
    Column("record", Text, nullable=False),
)
changes = Table(
    "changes",
    METADATA,
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("token", Text, nullable=False, unique=True),
    Column("record", Text, nullable=False),  # without its edits and notes
    Column("edits", LargeBinary, nullable=False),  # compressed: a plan touches thousands of legs
)
notes = Table(
    "notes",
    METADATA,
    Column("change", Integer, primary_key=True, autoincrement=False),
    Column("place", Integer, primary_key=True, autoincrement=False),
    Column("at", BigInteger, index=True),
    Column("record", Text, nullable=False),
)


leases = Table(
    "leases",
    METADATA,
    Column("duty", Text, primary_key=True),
    Column("holder", Text, nullable=False),
    Column("until", BigInteger, nullable=False),  # seconds, by the database's clock
)


def _create(connection: Connection) -> None:
    METADATA.create_all(connection)
    connection.execute(office.insert().values(format=FORMAT, version=0, changes=0))


MIGRATIONS: list[Callable[[Connection], None]] = [_create]
"""The migrations: the one at index n leads from version n to n + 1.

A new office runs them all. So when the tables above change, `_create` must be given a copy of them
as they are now.
"""


def version_of(connection: Connection, database: Database) -> int:
    """The office's version; 0 for an empty database. A foreign or newer one is refused."""
    if not database.holds_anything(connection):
        return 0
    inspector, name = inspect(connection), database.name
    tables = inspector.get_table_names()
    columns = {c["name"] for c in inspector.get_columns("office")} if "office" in tables else set()
    is_ours = {"format", "version"} <= columns
    row = connection.execute(select(office.c.format, office.c.version)).first() if is_ours else None
    if row is None or row.format != FORMAT:
        raise InputError(f"{name} is another program's database, and not a Flightdesk office.")
    require_known(row.version, name)
    return int(row.version)


def require_known(version: int, name: str) -> None:
    if version > len(MIGRATIONS):
        raise InputError(
            f"{name} was written by a newer Flightdesk. It has office version {version}, and this "
            f"release reads up to version {len(MIGRATIONS)}: update Flightdesk to open it."
        )


def migrate(connection: Connection, database: Database) -> None:
    """Bring the tables up to date in the caller's transaction, so wholly or not at all."""
    for step in MIGRATIONS[version_of(connection, database) :]:
        step(connection)
    connection.execute(office.update().values(version=len(MIGRATIONS)))
