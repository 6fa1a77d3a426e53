"""Looking back in a stored office: its changes, a flight's record, and the report."""

from __future__ import annotations

import datetime
import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import reduce
from typing import NamedTuple

from flightdesk.files.office.store import Store
from flightdesk.model.clock import DAY
from flightdesk.model.stretch import MARGIN, MOST_DAYS, Stretch
from flightdesk.model.units import require_load
from flightdesk.office.changes import Change
from flightdesk.office.record.log import LogRow, entries_of
from flightdesk.office.record.report import (
    Holder,
    Report,
    holders_of,
    legs_named,
    parse_instant,
    report_of,
)
from flightdesk.office.records import Leg, midnight
from flightdesk.office.timeline import Timeline, real_instant

PLANNED_AHEAD = 14  # days before a stretch in which its plan may have been edited by hand


class FlightRecord(NamedTuple):
    timeline: Timeline
    legs: list[Leg]
    holders: list[Holder]
    log: list[LogRow]
    instant: int | None
    """The instant that was asked about, if any."""


class History:
    """Reads an office's changes, from any thread. They never alter, so their titles are cached."""

    def __init__(self, store: Store) -> None:
        self.store, self._lock = store, threading.Lock()
        self._titles: list[Change] = []

    def titles(self) -> list[Change]:
        """Every change, without its edits and notes."""
        with self._lock:
            last = self._titles[-1:]
            found = self.store.changes(after=max(len(self._titles) - 1, 0), edits=False)
            if found[: len(last)] != last:  # a backup has been put in its place
                self._titles, last, found = [], [], self.store.changes(edits=False)
            self._titles += found[len(last) :]
            return list(self._titles)

    def changes(self, is_wanted: Callable[[Change], bool]) -> list[Change]:
        """The full changes, with edits and notes, whose entries in `titles` pass `is_wanted`."""
        return self.store.numbered([title.number for title in self.titles() if is_wanted(title)])

    def around(self, stretch: Stretch) -> list[Change]:
        """The changes that may have touched these days, without plans made before the office went
        live."""
        since = midnight(stretch.first) - PLANNED_AHEAD * DAY
        until = midnight(stretch.last) + (MARGIN + 1) * DAY

        def is_wanted(change: Change) -> bool:
            if change.now is None:
                return change.kind not in ("plan", "schedule")
            return since <= change.now < until or change.kind == "correction"

        return self.changes(is_wanted)

    def flight(
        self, name: str, date: datetime.date | None, days: int = 1, at: str | None = None
    ) -> FlightRecord:
        """A flight's record: its legs, who held them, and their log.

        `at` is a time on `date`, or an instant. With neither, the date is today, or else the
        nearest planned day.
        """
        set_up = self.store.timeline()
        day = date or self.store.nearest_date(set_up.date_at(real_instant(set_up.is_utc)))
        instant = parse_instant(set_up, at, day) if at else None
        day = day if date or instant is None else set_up.date_at(instant)
        stretch = Stretch.checked(day, days)
        timeline = self.store.timeline(stretch)
        legs = legs_named(timeline, stretch, name)
        ids = {leg.id for leg in legs}
        changes = (
            change
            for change in self.around(stretch)
            if any(e.record.id in ids for e in change.edits)
            or any(note.leg in ids for note in change.notes)
        )
        log = [e for change in changes for e in entries_of(timeline, change) if e.leg in ids]
        holders = [holder for leg in legs for holder in holders_of(timeline, leg)]
        return FlightRecord(timeline, legs, holders, log, instant)

    def report(self, stretch: Stretch, alert: float | None = None) -> Report:
        """The report on these days. A long period is read a month at a time."""
        if alert is not None:
            require_load("The alert level", alert)
        months = (
            report_of(self.store.timeline(month), month, self.around(month), alert)
            for month in stretch.parts(MOST_DAYS)
        )
        with without_collecting():
            return reduce(Report.followed_by, months)


@contextmanager
def without_collecting() -> Iterator[None]:
    """Pauses the garbage collector, which would take a third of the time and find no cycles."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
