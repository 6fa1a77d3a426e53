"""Who had a flight, and the director's report on a period."""

from __future__ import annotations

import datetime
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from flightdesk.live.news import name_key
from flightdesk.model.errors import InputError
from flightdesk.model.flight import FlightNames
from flightdesk.model.stretch import Stretch
from flightdesk.model.units import from_units, to_units
from flightdesk.model.workload import Workload
from flightdesk.office.changes import Change
from flightdesk.office.record.log import LogRow, entries_of
from flightdesk.office.records import Dated, Leg, Record, Shift, instant_of, midnight
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import describe_instant, describe_stretch
from flightdesk.office.work import Held, ShiftWork, workload_of

MOST_REPORTED_DAYS = 3660


class ShiftTally(NamedTuple):
    """The figures of one shift, or the total of several."""

    shifts: int = 0
    duty_minutes: int = 0
    overtime_minutes: int = 0
    releases: int = 0
    """The number of releases or, without a workload table, of flights started."""
    peak: float = 0
    minutes_above: int = 0
    handed_over: int = 0
    taken_over: int = 0

    @classmethod
    def total(cls, tallies: Sequence[ShiftTally]) -> ShiftTally:
        if not tallies:
            return cls()
        sums = cls(*map(sum, zip(*tallies, strict=True)))
        return sums._replace(peak=max(tally.peak for tally in tallies))


class ReportLine(NamedTuple):
    name: str
    flown: ShiftTally
    planned: ShiftTally


class Worked(NamedTuple):
    shift: Shift
    dispatcher: str
    tally: ShiftTally


@dataclass(frozen=True)
class Report:
    timeline: Timeline
    """A timeline for the office's clock. It need not hold all of the report's days."""
    stretch: Stretch
    alert: float | None
    now: int | None
    """The time of the report. What lies after it counts as it is now planned."""
    flown: Sequence[Worked]
    planned: Sequence[Worked]
    log: Sequence[LogRow]
    legs: int

    def followed_by(self, later: Report) -> Report:
        """The report on both periods. A change that touched both is listed once."""
        known = {entry.change for entry in self.log}
        log = [*self.log, *(entry for entry in later.log if entry.change not in known)]
        return replace(
            self,
            stretch=Stretch.through(self.stretch.first, later.stretch.last),
            flown=[*self.flown, *later.flown],
            planned=[*self.planned, *later.planned],
            log=sorted(log, key=lambda entry: entry.change),
            legs=self.legs + later.legs,
        )

    @property
    def has_begun(self) -> bool:
        """Whether any of the period has been flown."""
        return self.now is not None and self.now >= midnight(self.stretch.first)

    @property
    def whole(self) -> ReportLine:
        return (self._lines(lambda _: "All") or [ReportLine("All", ShiftTally(), ShiftTally())])[0]

    @property
    def people(self) -> list[ReportLine]:
        """A line for each person. A shift with no person is listed under its desk's name."""
        lines = self._lines(lambda w: w.dispatcher or w.shift.name)
        return sorted(lines, key=lambda line: line.name.casefold())

    @property
    def turns(self) -> list[ReportLine]:
        return self._lines(lambda worked: _turn_of(worked.shift))

    @property
    def days(self) -> list[ReportLine]:
        return sorted(self._lines(lambda worked: worked.shift.date.isoformat()))

    def _lines(self, name: Callable[[Worked], str]) -> list[ReportLine]:
        groups: defaultdict[str, tuple[list[ShiftTally], list[ShiftTally]]] = defaultdict(
            lambda: ([], [])
        )
        for side, shifts in enumerate((self.flown, self.planned)):
            for worked in shifts:
                groups[name(worked)][side].append(worked.tally)
        return [ReportLine(key, *map(ShiftTally.total, sides)) for key, sides in groups.items()]


def _turn_of(shift: Shift) -> str:
    """The turn to report a shift under: Morning, even if Morning 1 is a turn of its own."""
    if shift.turn == shift.name:
        return shift.name.rstrip("0123456789").strip() or shift.name
    return shift.turn or "Reliefs"


def report_of(
    timeline: Timeline, stretch: Stretch, changes: Sequence[Change], alert: float | None = None
) -> Report:
    """The report on a stretch. Each shift counts on its own date.

    `changes` are those made around these days, in order.
    """
    alert = timeline.set_up.alert_level if alert is None else alert
    plan = as_planned(timeline, changes)
    flown = _worked(timeline, stretch, alert)
    planned = flown if plan is timeline else _worked(plan, stretch, alert)
    own = (change for change in changes if _concerns(timeline, change, stretch))
    log = [entry for change in own for entry in entries_of(timeline, change)]
    legs = len(timeline.legs_in(stretch))
    return Report(timeline, stretch, alert, timeline.now(), flown, planned, log, legs)


def _concerns(timeline: Timeline, change: Change, stretch: Stretch) -> bool:
    dates = (edit.record.date for edit in change.edits if isinstance(edit.record, Dated))
    made = timeline.date_at(change.made if change.now is None else change.now)
    return made in stretch or any(date in stretch for date in dates)


def as_planned(timeline: Timeline, changes: Iterable[Change]) -> Timeline:
    """The timeline with each leg and shift as it was before the first news that touched it."""
    first: dict[tuple[type, str], tuple[Record | None, Record]] = {}
    for change in changes:
        if change.now is None or change.kind in ("plan", "bring in"):
            continue
        noted = {note.leg for note in change.notes}
        for edit in change.edits:
            record = edit.record
            is_news = change.kind != "schedule" or (edit.before and record.id in noted)
            if isinstance(record, Dated) and is_news:
                first.setdefault((type(record), record.id), (edit.before, record))
    return timeline.with_records(
        (before for before, _ in first.values() if before),
        (record for before, record in first.values() if before is None),
    )


def _worked(timeline: Timeline, stretch: Stretch, alert: float | None) -> list[Worked]:
    work = ShiftWork(timeline, stretch.widened(2))
    has_releases = timeline.set_up.problem.loads.workload is not None
    shifts = (s for s in timeline.shifts.values() if s.date in stretch and not s.absent)
    found = []
    for shift in sorted(shifts, key=lambda shift: (shift.date, shift.span, shift.id)):
        held = work.of(shift)
        load = workload_of(held)
        own = held if shift.opens is not None else [h for h in held if _is_on(h.leg, shift)]
        duty = _duty_minutes(shift, own)
        tally = ShiftTally(
            1,
            duty,
            min(shift.overtime_minutes, duty),
            sum(h.release is not None if has_releases else _starts(h) for h in own),
            from_units(load.peak),
            0 if alert is None else minutes_above(load, to_units(alert)),
            sum(bool(h.taker) for h in own),
            sum(bool(h.giver) for h in own),
        )
        found.append(Worked(shift, timeline.person_name(shift), tally))
    return found


def _is_on(leg: Leg, shift: Shift) -> bool:
    return any(holding.shift == shift.id for holding in leg.holdings)


def _starts(held: Held) -> bool:
    return held.giver is None and not held.leg.cancelled


def _duty_minutes(shift: Shift, held: Sequence[Held]) -> int:
    """The shift's minutes on duty. An all-day desk counts from its first flight to its last."""
    opens = min((h.since for h in held), default=None) if shift.opens is None else shift.opens
    closes = max((h.until for h in held), default=None) if shift.closes is None else shift.closes
    return 0 if opens is None or closes is None else max(closes - opens, 0)


def minutes_above(load: Workload, level: int) -> int:
    steps = zip(pairwise(load.minutes), load.levels, strict=False)
    return sum(until - since for (since, until), units in steps if units > level)


class Holder(NamedTuple):
    leg: Leg
    shift: str
    desk: str
    dispatcher: str
    """`shift`, `desk` and `dispatcher` are all empty for minutes in which nobody had the leg."""
    since: int
    until: int

    def __str__(self) -> str:
        return f"{self.dispatcher} at {self.desk}" if self.dispatcher else self.desk or "nobody"


def legs_named(timeline: Timeline, stretch: Stretch, text: str) -> list[Leg]:
    """The legs of that name or bare number that belong to these dates, or were held during them."""
    wanted, names = name_key(text), FlightNames(leg.name for leg in timeline.legs.values())
    since, until = (instant_at(timeline, stretch.first, m) for m in (0, stretch.days * 24 * 60))

    def is_meant(leg: Leg) -> bool:
        start, end = timeline.span(leg)
        return leg.date in stretch or (start < until and since < end)

    legs = [leg for leg in timeline.legs.values() if name_key(leg.name) == wanted]
    legs = legs or [leg for leg in timeline.legs.values() if names.split(leg.name)[1] == wanted]
    if not (found := sorted(filter(is_meant, legs), key=lambda leg: (leg.departure, leg.id))):
        near = min((leg.date for leg in legs), key=lambda d: abs(d - stretch.first), default=None)
        hint = f" It flies on {near}." if near else ""
        raise InputError(f"There is no flight {text!r} on {describe_stretch(stretch)}.{hint}")
    return found


def instant_at(timeline: Timeline, date: datetime.date, minute: int) -> int:
    """The instant at which the office's clock shows that minute of that date."""
    return midnight(date) + timeline.clock(date).to_plan(minute)


def parse_instant(timeline: Timeline, text: str, date: datetime.date) -> int:
    """Parse '14:10' (office time) or '14:10Z' on that date, or an ISO date and time."""
    time = re.fullmatch(r"([01]?\d|2[0-3]):?([0-5]\d) ?(Z?)", text.strip().upper())
    if time:
        minute = int(time[1]) * 60 + int(time[2])
        return midnight(date) + minute if time[3] else instant_at(timeline, date, minute)
    try:
        moment = datetime.datetime.fromisoformat(text.strip())
    except ValueError:
        moment = datetime.datetime.min
    if not 1900 < moment.year < 9000:
        raise InputError(f"{text!r} is no time such as 14:10, 18:10Z or 2024-05-06T18:10Z.")
    return instant_of(moment)


def holders_of(timeline: Timeline, leg: Leg) -> Iterator[Holder]:
    for holding in leg.holdings:
        shift = timeline.shifts.get(holding.shift)
        names = (shift.name, timeline.person_name(shift)) if shift else ("", "")
        yield Holder(leg, holding.shift, *names, holding.since, holding.until)


def describe_holders_at(timeline: Timeline, legs: list[Leg], instant: int) -> str:
    """The answer to 'Who had XA12 then?', in a sentence for each leg that was on a desk."""
    when = f"{describe_instant(timeline, instant)} {timeline.clock(legs[0].date).label}".strip()
    found = [h for leg in legs for h in holders_of(timeline, leg) if h.since <= instant < h.until]
    if not found:
        return f"At {when}, {legs[0].name} was on no desk."
    return " ".join(f"At {when}, {describe_leg(h.leg)} was with {h}." for h in found)


def describe_leg(leg: Leg) -> str:
    """A leg as 'XA12 JFK–BOS'. A short name such as F12 is not split: it may have no carrier."""
    name = FlightNames([leg.name]).shown(leg.name) if len(leg.name) > 4 else leg.name
    return f"{name} {'–'.join(filter(None, (leg.origin, leg.destination)))}".strip()
