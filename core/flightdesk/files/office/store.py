"""An office's database: reading a stretch of it, and storing each change in one transaction."""

from __future__ import annotations

import dataclasses
import datetime
import time
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple, Self

import msgspec
from sqlalchemy import ColumnElement, Connection, Table, func, or_, select

from flightdesk.files.office import ServerAddress, address_of, schema
from flightdesk.files.office.database import Database, FileDatabase, Unavailable, Unsure
from flightdesk.files.office.server import ServerDatabase
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import MARGIN, ONE_DAY, Stretch
from flightdesk.office.changes import Change, Conflict, Edit, apply
from flightdesk.office.records import (
    Dated,
    Leg,
    OfficeNote,
    PersonDay,
    Record,
    Remark,
    Shift,
    midnight,
)
from flightdesk.office.timeline import Timeline, real_instant

MOST_LEGS = 250_000  # in memory at once: a month of the largest airline, with its margins
TRIES = 20  # attempts to store a change that keeps conflicting with other writers'
RECONNECTS, RECONNECT_SECONDS = 5, 1.0
_SMALL_BYTES = 100_000  # of compressed edits: about two thousand legs
_BATCH = 500  # ids in one statement
_RECORDS = msgspec.json.Decoder(Record)
_EDITS = msgspec.json.Decoder(tuple[Edit, ...])
_DATED = {
    Leg: schema.legs,
    Shift: schema.shifts,
    PersonDay: schema.person_days,
    Remark: schema.remarks,
}
_ENCODER = msgspec.json.Encoder(order="deterministic")


class Extent(NamedTuple):
    """The first and last dates with legs, and the last that is planned."""

    first: datetime.date | None
    last: datetime.date | None
    last_planned: datetime.date | None


class Store:
    """Reads and writes an office, from any thread. `create` allows one that does not exist yet."""

    def __init__(self, address: str | Path, create: bool = False) -> None:
        self.address = found = address_of(address)
        self.database: Database = (
            ServerDatabase(found)
            if isinstance(found, ServerAddress)
            else FileDatabase(found, create)
        )
        self.name = self.database.name
        try:
            self._is_made = self._migrate(create)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.database.close()

    def _migrate(self, create: bool) -> bool:
        """Migrates an older office, and returns whether there is one. A new one is made only with
        its first change, so a command that fails leaves none."""
        version = 0
        if self.database.exists():
            with self.database.reading() as connection:
                version = schema.version_of(connection, self.database)
        if not version and not create:
            raise InputError(f"{self.name} holds no office yet.")
        if 0 < version < len(schema.MIGRATIONS):
            self.database.back_up(f"version-{version}")
            with self.database.writing() as connection:
                schema.migrate(connection, self.database)
        return bool(version)

    @property
    def is_made(self) -> bool:
        self._is_made = self._is_made or self._migrate(create=True)
        return self._is_made

    def count(self) -> int:
        """The number of stored changes. It is cheap: a window polls it to notice other writers."""
        if not self.is_made:
            return 0
        with self.database.reading() as connection:
            return int(connection.execute(select(schema.office.c.changes)).scalar_one())

    def timeline(self, stretch: Stretch | None = None, margin: int = MARGIN) -> Timeline:
        """The office's set-up, with the records of `stretch` and of `margin` days on either side.

        Without a stretch, only the set-up is loaded.
        """
        if not self.is_made:
            return Timeline()
        with self._decoding(), self.database.reading() as connection:
            return self._load(connection, stretch, margin)

    def _load(self, connection: Connection, stretch: Stretch | None, margin: int) -> Timeline:
        timeline = self._set_up(connection)
        if stretch is None:
            return timeline
        wide = stretch.widened(margin)
        self._require_size(connection, wide)
        found = [
            record
            for table in _DATED.values()
            for record in _records(connection, table, table.c.date.between(wide.first, wide.last))
        ]
        notes = _notes(connection, midnight(wide.first), midnight(wide.last) + DAY)
        return dataclasses.replace(timeline.with_records(found), notes=notes)

    def caught_up(self, timeline: Timeline, count: int, stretch: Stretch) -> tuple[int, Timeline]:
        """Update a timeline that was loaded at `count` changes. Return (new count, timeline).

        If the newer changes are small they are applied to it, which is much less to read. Otherwise
        the stretch is loaded again.
        """
        table, wide = schema.changes.c, stretch.widened()
        size = select(func.count(), func.sum(func.length(table.edits))).where(table.number > count)
        with self._decoding(), self.database.reading() as connection:
            newer, length = connection.execute(size).one()
            office = connection.execute(select(schema.office)).one()
            if count + newer != office.changes or (length or 0) > _SMALL_BYTES:
                return office.changes, self._load(connection, stretch, MARGIN)
            query = select(table.edits).where(table.number > count).order_by(table.number)
            edits = [
                e
                for blob in connection.scalars(query)
                for e in _EDITS.decode(zlib.decompress(blob))
            ]
            notes = _notes(connection, midnight(wide.first), midnight(wide.last) + DAY)
        latest = {(type(edit.record), edit.record.id): edit for edit in edits}.values()
        kept = (
            e.after
            for e in latest
            if e.after and (not isinstance(e.after, Dated) or e.after.date in wide)
        )
        timeline = timeline.with_records(kept, (edit.record for edit in latest))
        return office.changes, dataclasses.replace(timeline, past=office.past, notes=notes)

    def extent(self) -> Extent:
        if not self.is_made:
            return Extent(None, None, None)
        date = schema.legs.c.date
        with self.database.reading() as connection:
            first, last = (connection.scalar(select(end(date))) for end in (func.min, func.max))
            return Extent(first, last, _nearest(connection, date.desc()))

    def nearest_date(self, date: datetime.date) -> datetime.date:
        """That date if it has legs; else the nearest planned one, or the nearest with legs."""
        first, last, _ = self.extent()
        if first is None or last is None:
            return date
        column = schema.legs.c.date
        with self.database.reading() as connection:
            if connection.scalar(select(column).where(column == date).limit(1)):
                return date
            planned = (
                _nearest(connection, column.desc(), column <= date),
                _nearest(connection, column.asc(), column >= date),
            )
        return min(
            filter(None, planned), key=lambda d: abs(d - date), default=min(max(date, first), last)
        )

    def changes(self, after: int = 0, last: int | None = None, edits: bool = True) -> list[Change]:
        """The changes after that number, or the `last` few. Without `edits`, only their titles."""
        if not self.is_made:
            return []
        table = schema.changes
        after = after if last is None else max(after, self.count() - last)
        columns = (table.c.record, table.c.edits) if edits else (table.c.record,)
        query = select(*columns).where(table.c.number > after).order_by(table.c.number)
        with self._decoding(), self.database.reading() as connection:
            found = []
            for row in connection.execute(query).all():
                change = msgspec.json.decode(row.record, type=Change)
                found.append(_with_details(connection, change, row.edits) if edits else change)
            return found

    def numbered(self, numbers: Sequence[int]) -> list[Change]:
        """The changes of these numbers, with their edits and notes."""
        table = schema.changes.c
        query = select(table.record, table.edits).order_by(table.number)
        batches = (numbers[first : first + _BATCH] for first in range(0, len(numbers), _BATCH))
        with self._decoding(), self.database.reading() as connection:
            return [
                _with_details(connection, msgspec.json.decode(row.record, type=Change), row.edits)
                for batch in batches
                for row in connection.execute(query.where(table.number.in_(batch))).all()
            ]

    def commit(self, change: Change) -> Change:
        """Store the change if `apply` accepts it on the office as it now is, and return it
        numbered.

        After a lost reply the same change may be given again: it is stored only once.
        """
        is_made = self.is_made
        with self._decoding(), self.database.writing() as connection:
            if not is_made:
                schema.migrate(connection, self.database)
            office = connection.execute(select(schema.office)).one()
            schema.require_known(office.version, self.name)
            stored = select(schema.changes.c.record).where(schema.changes.c.token == change.token)
            if change.token and (known := connection.scalar(stored)):
                first = msgspec.json.decode(known, type=Change)
                return msgspec.structs.replace(first, edits=change.edits, notes=change.notes)
            after = apply(self._records_for(connection, change), change)
            author, seconds = self.database.stamp(connection)
            change = msgspec.structs.replace(
                change, number=office.changes + 1, made=seconds // 60, author=author
            )
            _write_records(connection, change.edits)
            _write_change(connection, change)
            created = real_instant(after.is_utc) if office.created is None else office.created
            values = {"changes": change.number, "past": after.past, "created": created}
            connection.execute(schema.office.update().values(values))
        self._is_made = True
        return change

    def update(self, stretch: Stretch | None, make: Callable[[Timeline], Change]) -> Change:
        """Load the stretch and commit the change that `make` returns. Retry on a conflict."""
        for _ in range(TRIES - 1):
            with suppress(Conflict):
                return self._commit_if_any(make(self.timeline(stretch)))
        return self._commit_if_any(make(self.timeline(stretch)))

    def _commit_if_any(self, change: Change) -> Change:
        return self.commit_surely(change) if change.edits or change.notes else change

    def commit_surely(self, change: Change) -> Change:
        """Like `commit`, but a server that went away is tried a few more times, since the change
        may have been stored with only its reply lost."""
        if isinstance(self.address, Path):
            return self.commit(change)
        for _ in range(RECONNECTS):
            with suppress(Unavailable):
                return self.commit(change)
            time.sleep(RECONNECT_SECONDS)
        try:
            return self.commit(change)
        except Unavailable as error:
            unknown = "Whether the change was stored shows in `flightdesk office`, once it is back."
            raise Unsure(f"{error} {unknown}", change) from error

    def account(self) -> tuple[str, bool]:
        """The name under which changes are stored, and whether it may make any."""
        with self.database.reading() as connection:
            return self.database.stamp(connection)[0], self.database.may_write(connection)

    def lease(self, duty: str, holder: str, seconds: int) -> bool:
        """Take or renew the lease on a duty. Return False while another holder has it."""
        table = schema.leases
        with self.database.writing() as connection:
            now = self.database.stamp(connection)[1]
            held = connection.execute(select(table).where(table.c.duty == duty)).first()
            if held and held.holder != holder and held.until > now:
                return False
            connection.execute(table.delete().where(table.c.duty == duty))
            connection.execute(table.insert().values(duty=duty, holder=holder, until=now + seconds))
        return True

    def copy_to(self, address: str | Path) -> None:
        """Copy the whole office, with its changes, into a new file or an empty database."""
        with (
            Store(address, create=True) as copy,
            self.database.reading() as source,
            copy.database.writing() as target,
        ):
            if schema.version_of(target, copy.database):
                raise InputError(f"{copy.name} holds an office already, which is left as it is.")
            schema.migrate(target, copy.database)
            target.execute(schema.office.delete())
            for table in schema.METADATA.tables.values():
                if table is not schema.leases:
                    _copy_rows(source, target, table)

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        try:
            yield
        except (msgspec.DecodeError, zlib.error) as error:
            raise self.database.damaged(error) from error

    def _set_up(self, connection: Connection) -> Timeline:
        office = connection.execute(select(schema.office)).one()
        timeline = Timeline(past=office.past, created=office.created)
        return timeline.with_records(_records(connection, schema.set_up))

    def _require_size(self, connection: Connection, stretch: Stretch) -> None:
        dated = schema.legs.c.date.between(stretch.first, stretch.last)
        if (found := connection.scalar(select(func.count()).where(dated)) or 0) > MOST_LEGS:
            raise InputError(
                f"The days from {stretch.first} to {stretch.last} have {found:,} legs, and at most "
                f"{MOST_LEGS:,} can be worked on at once. Take fewer days."
            )

    def _records_for(self, connection: Connection, change: Change) -> Timeline:
        """Load only what `apply` needs: the edited records, and legs and shifts tied to them."""
        records = [edit.record for edit in change.edits]
        legs = _by_id(connection, schema.legs, {r.id for r in records if isinstance(r, Leg)})
        if hours := [e.before for e in change.edits if isinstance(e.before, Shift)]:
            legs += _records(connection, schema.legs, *_during(hours))
        held = (h.shift for g in (*legs, *records) if isinstance(g, Leg) for h in g.holdings)
        wanted = {*held, *(r.id for r in records if isinstance(r, Shift))}
        shifts = _by_id(connection, schema.shifts, wanted)
        others = []
        for kind in (PersonDay, Remark):
            others += _by_id(connection, _DATED[kind], {r.id for r in records if type(r) is kind})
        return self._set_up(connection).with_records((*legs, *shifts, *others))


def _during(shifts: Sequence[Shift]) -> tuple[ColumnElement[bool], ...]:
    legs, dates = schema.legs.c, [shift.date for shift in shifts]
    return (
        legs.date.between(min(dates) - MARGIN * ONE_DAY, max(dates) + MARGIN * ONE_DAY),
        legs.since < max(shift.span[1] for shift in shifts),
        legs.until > min(shift.span[0] for shift in shifts),
        or_(*(legs.record.contains(_text(s.id), autoescape=True) for s in shifts))
        if len(shifts) < 10
        else legs.since.is_not(None),
    )


def _nearest(
    connection: Connection, order: Any, *where: ColumnElement[bool]
) -> datetime.date | None:
    """The first date in that order on which a leg is held."""
    legs = schema.legs.c
    query = select(legs.date).where(legs.since.is_not(None), *where).order_by(order).limit(1)
    date: datetime.date | None = connection.scalar(query)
    return date


def _records(connection: Connection, table: Table, *where: ColumnElement[bool]) -> list[Record]:
    return list(map(_RECORDS.decode, connection.scalars(select(table.c.record).where(*where))))


def _copy_rows(source: Connection, target: Connection, table: Table) -> None:
    rows = source.execute(select(table).execution_options(yield_per=_BATCH))
    for batch in rows.mappings().partitions():
        target.execute(table.insert(), list(map(dict, batch)))


def _batches(ids: Iterable[str]) -> Iterator[list[str]]:
    listed = sorted(ids)
    return (listed[first : first + _BATCH] for first in range(0, len(listed), _BATCH))


def _by_id(connection: Connection, table: Table, ids: Iterable[str]) -> list[Record]:
    return [
        r for batch in _batches(ids) for r in _records(connection, table, table.c.id.in_(batch))
    ]


def _notes(connection: Connection, since: int, until: int) -> tuple[OfficeNote, ...]:
    table = schema.notes.c
    return _decoded_notes(connection, table.at.between(since, until))


def _decoded_notes(connection: Connection, where: ColumnElement[bool]) -> tuple[OfficeNote, ...]:
    table = schema.notes.c
    query = select(table.record).where(where).order_by(table.change, table.place)
    return tuple(msgspec.json.decode(text, type=OfficeNote) for text in connection.scalars(query))


def _with_details(connection: Connection, change: Change, edits: bytes) -> Change:
    notes = _decoded_notes(connection, schema.notes.c.change == change.number)
    return msgspec.structs.replace(change, edits=_EDITS.decode(zlib.decompress(edits)), notes=notes)


def _text(value: object) -> str:
    return _ENCODER.encode(value).decode()


def _write_records(connection: Connection, edits: Sequence[Edit]) -> None:
    for kind, table in _DATED.items():
        own = [edit for edit in edits if isinstance(edit.record, kind)]
        for batch in _batches(edit.record.id for edit in own if edit.before):
            connection.execute(table.delete().where(table.c.id.in_(batch)))
        if rows := [_row(edit.after) for edit in own if isinstance(edit.after, Dated)]:
            connection.execute(table.insert(), rows)
    for edit in edits:
        if not isinstance(record := edit.record, Dated):
            key = {"kind": type(record).__name__, "id": record.id}
            connection.execute(schema.set_up.delete().filter_by(**key))
            if edit.after:
                connection.execute(schema.set_up.insert().values(**key, record=_text(record)))


def _row(record: Dated) -> dict[str, object]:
    row: dict[str, object] = {"id": record.id, "date": record.date, "record": _text(record)}
    if isinstance(record, Leg):
        row["since"] = record.holdings[0].since if record.holdings else None
        row["until"] = record.holdings[-1].until if record.holdings else None
    return row


def _write_change(connection: Connection, change: Change) -> None:
    row = {
        "number": change.number,
        "token": change.token or str(change.number),
        "record": _text(msgspec.structs.replace(change, edits=(), notes=())),
        "edits": zlib.compress(_ENCODER.encode(change.edits), 1),
    }
    connection.execute(schema.changes.insert(), row)
    if change.notes:
        rows = [
            {"change": change.number, "place": place, "at": note.at, "record": _text(note)}
            for place, note in enumerate(change.notes)
        ]
        connection.execute(schema.notes.insert(), rows)
