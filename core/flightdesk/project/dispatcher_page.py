"""The content of a dispatcher's page. Printing and the workbook's desk sheets only lay it out."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flightdesk.model.clock import format_time
from flightdesk.model.desk import Desk
from flightdesk.model.figures import Figures
from flightdesk.model.flight import Flight
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.plan import NO_DESK
from flightdesk.model.schedule import Schedule
from flightdesk.model.stints import Stint
from flightdesk.model.tags import format_tags
from flightdesk.model.units import from_units
from flightdesk.model.wording import count
from flightdesk.model.workload import release_due
from flightdesk.project.project import Project
from flightdesk.project.wording import describe_desk_releases, describe_hours, landmarks

LEGEND = "Shaded flights make the peak. Desk load is the desk's workload as the flight departs."


@dataclass(frozen=True, slots=True)
class PageTime:
    """A minute from the day's midnight, shown as '01:10+1'."""

    minute: int

    def __str__(self) -> str:
        return format_time(self.minute)


PageCell = str | int | float | PageTime | None
Column = tuple[str, Callable[[Stint], PageCell]]


class Section(NamedTuple):
    title: str
    """Empty where the page has only flights to plan."""
    headers: Sequence[str]
    rows: Sequence[Sequence[PageCell]]
    at_peak: frozenset[int]
    """The indexes of the rows that make the desk's peak."""


class DispatcherPage(NamedTuple):
    title: str
    duty: str
    """The date and the hours; empty for a desk without hours."""
    facts: tuple[str, ...]
    sections: tuple[Section, ...]
    broken_rules: tuple[str, ...]
    notes: tuple[str, ...] = ()
    foot: str = ""


def dispatcher_page(
    project: Project, figures: Figures, place: int, extras: Sequence[str] = ()
) -> DispatcherPage:
    """The page for the desk at index `place`. `extras` names the extra columns to show."""
    desk = project.problem.desks[place]
    hours = describe_day(project.problem.schedule), describe_both_hours(desk, project.office_clock)
    return DispatcherPage(
        title=page_title(desk),
        duty=", ".join(filter(None, hours)) if desk.has_hours else "",
        facts=tuple(_facts(project, figures, place)),
        sections=_Tables(project, figures, place, extras).sections(),
        broken_rules=tuple(violation.message for violation in figures.desks[place].violations),
        foot=LEGEND if figures.desks[place].stints else "",
    )


def page_title(desk: Desk) -> str:
    return f"{desk.dispatcher} · {desk.name}" if desk.dispatcher else desk.name


def describe_day(schedule: Schedule) -> str:
    return f"{schedule.date:%A} {schedule.date.isoformat()}" if schedule.date else ""


def page_caption(project: Project) -> str:
    """The day and its clock, for the foot of every page."""
    schedule = project.problem.schedule
    clock = "Times in UTC" if schedule.utc else "Times as in the schedule"
    office = ", unless marked" if project.office_clock.zone else ""
    return ". ".join(filter(None, (describe_day(schedule), clock + office)))


def describe_both_hours(desk: Desk, clock: OfficeClock) -> str:
    """The desk's hours on both clocks: '06:00–14:00 Chicago (11:00–19:00 Z)'.

    Without an office zone they are given once.
    """
    hours = describe_hours(desk, clock)
    if not (clock.zone and desk.has_hours):
        return hours
    return f"{hours} {clock.label} ({describe_hours(desk, OfficeClock())} Z)"


def _facts(project: Project, figures: Figures, place: int) -> Iterator[str]:
    desk, held, clock = project.problem.desks[place], figures.desks[place], project.office_clock

    def when(minute: int) -> str:
        zulu = format_time(minute)
        return f"{clock.format(minute)} {clock.label} ({zulu} Z)" if clock.zone else zulu

    if not (minutes := landmarks(held)):
        yield "No flights."
        return
    peak, first, last = minutes
    own = len(project.problem.own(held.flights))
    flights = f"{count(own, 'flight')}, {when(first)} to {when(last)}"
    if desk.has_hours or held.taken_over or held.handed_on:
        taken, handed = len(held.taken_over), len(held.handed_on)
        flights = (
            f"{count(len(held.stints) - taken, 'flight')} to plan, "
            f"{taken:,} taken over, {handed:,} handed on"
        )
    tags = f" Qualified for {format_tags(desk.tags)}." if desk.tags else ""
    yield f"{flights}. Peak workload {held.peak:,} at {when(peak)}.{tags}"
    if project.problem.loads.workload:
        yield describe_desk_releases(project.problem, held)
    if held.airports:
        yield f"{count(len(held.airports), 'airport')}: {' '.join(sorted(held.airports))}"


class _Tables:
    """Builds the page's sections. A column is a header and a function of a stint."""

    def __init__(
        self, project: Project, figures: Figures, desk: int, extras: Sequence[str]
    ) -> None:
        self.problem, self.clock, self.extras = project.problem, project.office_clock, extras
        self.flights, self.desk = project.flights, figures.desks[desk]
        self.closes = project.problem.desks[desk].closes
        self.names = project.problem.schedule.flight_names

    def sections(self) -> tuple[Section, ...]:
        desk, flights = self.desk, self.flights
        taken = sorted(
            desk.taken_over, key=lambda s: (s.profile.start, flights[s.flight].departure)
        )
        own = [stint for stint in desk.stints if stint.source is None]
        parts = [
            ("Taken over", taken, self._taking()),
            ("To plan" if taken else "", own, self._planning()),
        ]
        if self.problem.loads.workload:  # the flights to plan come first, in order of release
            own.sort(key=lambda s: self.problem.loads.release_due(flights[s.flight]) or 0)
            taken.sort(key=lambda s: release_due(self.problem, s) is None)
            parts.reverse()
        return tuple(
            self._section(title, stints, [*self._flight(), *columns, self._handing()])
            for title, stints, columns in parts
            if stints
        )

    def _section(self, title: str, stints: Sequence[Stint], columns: Sequence[Column]) -> Section:
        """Build a section. With an office zone, its first time column is repeated in local time."""
        cells = [(header, list(map(entry, stints))) for header, entry in columns]
        if self.clock.zone:
            place = next(k for k, (_, own) in enumerate(cells) if PageTime in map(type, own))
            local: list[PageCell] = [
                PageTime(self.clock.to_office(time.minute)) if isinstance(time, PageTime) else None
                for time in cells[place][1]
            ]
            cells.insert(place + 1, (self.clock.label, local))
        peak = self.desk.workload.peak_minute
        at_peak = (row for row, s in enumerate(stints) if peak is not None and s.profile.at(peak))
        return section_of(title, cells, frozenset(at_peak))

    def _flight(self) -> Iterator[Column]:
        flights = self.flights

        def expected(end: int) -> Callable[[Stint], PageCell]:
            return lambda s: PageTime(times[end]) if (times := flights[s.flight].expected) else None

        yield self._time("Release due", lambda s: release_due(self.problem, s))
        yield "Flight", lambda s: self.names.shown(flights[s.flight].name)
        yield "From", lambda s: flights[s.flight].origin
        yield "To", lambda s: flights[s.flight].destination
        yield self._time("Departs", lambda s: flights[s.flight].departure)
        yield "Expected", expected(0)
        yield self._time("Arrives", lambda s: flights[s.flight].arrival)
        yield "Expected", expected(1)
        yield "Status", lambda s: _status(flights[s.flight])

    def _planning(self) -> Iterator[Column]:
        problem, flights = self.problem, self.flights

        def eases(stint: Stint) -> bool:
            whole = problem.profiles[stint.flight]
            return whole.low != whole.high and whole.planning_end < whole.end

        def planning_end(stint: Stint) -> PageCell:
            return PageTime(problem.profiles[stint.flight].planning_end) if eases(stint) else None

        def desk_load(stint: Stint) -> float:
            minute = min(flights[stint.flight].departure, stint.profile.end)
            return from_units(self.desk.workload.at(minute))

        def extra(header: str) -> Column:
            return header, lambda s: flights[s.flight].extras.get(header)

        if problem.has_hours and problem.loads.lead_time:  # this time decides which desk starts it
            yield self._time("Plan from", lambda s: s.profile.start)
        yield "Load", lambda s: from_units(s.profile.high)
        if not problem.loads.workload:
            yield "Planning ends", planning_end
        yield "Then", lambda s: from_units(s.profile.low) if eases(s) else None
        yield "Desk load", desk_load
        yield "Zone", lambda s: flights[s.flight].zone
        yield "Requires", lambda s: format_tags(flights[s.flight].requires)
        yield (
            "Pinned",
            lambda s: "yes" * (s.flight in problem.pins and not flights[s.flight].carried),
        )
        yield from map(extra, self.extras)

    def _taking(self) -> Iterator[Column]:
        yield self._time("Taken at", lambda s: s.profile.start)
        yield "Load", lambda s: from_units(s.profile.high)
        yield "From whom", lambda s: self._who(s.source, "the day before")

    def _handing(self) -> Column:
        """The column of takers. It gives the time only where that is not the desk's closing."""
        handed = set(self.desk.handed_on)

        def taker(stint: Stint) -> PageCell:
            if stint not in handed:
                return None
            minute = stint.profile.end + 1
            nobody = "the next day" if minute >= self.problem.last_closing else "NOBODY"
            when = f" at {format_time(minute)}{' Z' * bool(self.clock.zone)}"
            return self._who(stint.target, nobody) + when * (minute != self.closes)

        return "Hand to", taker

    def _time(self, header: str, minute: Callable[[Stint], int | None]) -> Column:
        def entry(stint: Stint) -> PageCell:
            return None if (at := minute(stint)) is None else PageTime(at)

        return f"{header} Z" if self.clock.zone else header, entry

    def _who(self, desk: int | None, nobody: str) -> str:
        return nobody if desk is None or desk == NO_DESK else page_title(self.problem.desks[desk])


def _status(flight: Flight) -> str:
    if flight.cancelled or flight.progress.diverted_from:
        return "cancelled" if flight.cancelled else "diverted"
    return "day before" if flight.carried else "released" * (flight.progress.released is not None)


def section_of(
    title: str,
    columns: Sequence[tuple[str, Sequence[PageCell]]],
    at_peak: frozenset[int] = frozenset(),
) -> Section:
    """A section from each column's header and cells, without the empty columns."""
    filled = [column for column in columns if any(entry not in (None, "") for entry in column[1])]
    headers, entries = zip(*filled, strict=True)
    return Section(title, headers, list(zip(*entries, strict=True)), at_peak)
