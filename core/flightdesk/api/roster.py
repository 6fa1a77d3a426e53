"""A plan as scripts see it: with names and flights in place of indices."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from flightdesk.model.desk import Desk
from flightdesk.model.figures import DeskFigures, evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.workload import release_figures
from flightdesk.project import Project
from flightdesk.project.wording import is_proven, kept_flights

if TYPE_CHECKING:
    import pandas as pd

    from flightdesk.office.week import Week


@dataclass(frozen=True)
class RosterDesk:
    name: str
    peak: float
    work: float
    """The workload summed over the day's minutes."""
    flights: tuple[Flight, ...] = field(repr=False)
    """Those that it starts, in order of departure."""
    opens: int | None = None
    closes: int | None = None
    dispatcher: str = ""
    airports: tuple[str, ...] = field(default=(), repr=False)
    releases_an_hour: int = field(default=0, repr=False)
    """The most that are due within 60 minutes; 0 without a workload table."""
    most_airborne: int = field(default=0, repr=False)
    carried: tuple[Flight, ...] = field(default=(), repr=False)
    """Those that the day before left on it."""


@dataclass(frozen=True)
class RosterHandover:
    flight: Flight
    minute: int
    from_desk: str
    to_desk: str | None
    """None where the next day takes it, or nobody does; the latter is a broken rule."""


@dataclass(frozen=True)
class Roster:
    total: float
    """The sum of the desks' peaks."""
    busiest: float
    spread: float
    penalty: float
    optimal: bool
    """Whether the lower bound meets the plan."""
    lower_bound: float | None
    """No plan has a lower value of the objective. Penalties count toward the total."""
    broken_rules: tuple[str, ...]
    desks: tuple[RosterDesk, ...] = field(repr=False)
    unassigned: tuple[Flight, ...] = field(repr=False)
    project: Project = field(repr=False)
    handovers: tuple[RosterHandover, ...] = field(default=(), repr=False)
    airports: float = field(default=0, repr=False)
    """The mean number of airports a desk."""
    hint: str = field(default="", repr=False)
    """Advice from `solve`, such as the objective to try where the plan is lopsided."""
    recurring: int = field(default=0, repr=False)
    """The flights that have a usual desk, from an earlier plan."""
    kept: int = field(default=0, repr=False)
    """Those of them that are on it."""

    def to_frame(self) -> pd.DataFrame:
        """A row a flight, with its desk. Times are Timestamps, or Timedeltas with no date."""
        from flightdesk.api.frames import frame_of  # pandas is slow to import

        return frame_of(self.project)


@dataclass(frozen=True)
class RosterShift:
    id: str
    desk: str
    turn: str
    date: datetime.date
    opens: datetime.datetime | None
    closes: datetime.datetime | None
    dispatcher: str
    peak: float


@dataclass(frozen=True)
class RosterHolding:
    leg: str
    flight: str
    origin: str
    departure: datetime.datetime
    shift: str
    since: datetime.datetime
    until: datetime.datetime


@dataclass(frozen=True)
class WeekRoster:
    rosters: Mapping[datetime.date, Roster] = field(repr=False)
    """The rosters of the days that have a plan, in order."""
    failures: Mapping[datetime.date, str]
    """Why each of the others has none."""
    short_rests: tuple[str, ...]
    week: Week = field(repr=False)

    @property
    def busiest(self) -> float:
        """The highest peak of any shift, counting all that it holds."""
        return self.week.figures.busiest

    @property
    def lower_bound(self) -> float | None:
        """A bound on `busiest`. None unless the days have just been planned."""
        return self.week.run.lower_bound if self.week.run else None

    @property
    def broken_rules(self) -> tuple[str, ...]:
        return tuple(self.week.faults())

    @property
    def shifts(self) -> tuple[RosterShift, ...]:
        figures, person = self.week.figures, self.week.timeline.person_name
        return tuple(
            RosterShift(
                s.id,
                s.name,
                s.turn,
                s.date,
                _moment_or_none(s.opens),
                _moment_or_none(s.closes),
                person(s),
                figures.peaks[s.id],
            )
            for s in figures.shifts
        )

    @property
    def holdings(self) -> tuple[RosterHolding, ...]:
        return tuple(
            RosterHolding(
                leg.id,
                leg.name,
                leg.origin,
                _moment_of(leg.departure),
                held.shift,
                _moment_of(held.since),
                _moment_of(held.until),
            )
            for leg in self.week.figures.legs
            for held in leg.holdings
            if held.shift
        )


def _moment_of(instant: int) -> datetime.datetime:
    from flightdesk.office.records import moment_of  # a single day need not load an office's code

    return moment_of(instant)


def _moment_or_none(instant: int | None) -> datetime.datetime | None:
    return None if instant is None else _moment_of(instant)


def week_roster_of(week: Week) -> WeekRoster:
    return WeekRoster(
        {day.date: roster_of(day.planned) for day in week.days if day.planned},
        {day.date: day.reason for day in week.days if day.reason},
        tuple(map(str, week.short_rests)),
        week,
    )


def roster_of(project: Project) -> Roster:
    figures = evaluate(project.problem, project.plan)
    names = {place: desk.name for place, desk in enumerate(project.problem.desks)}

    return Roster(
        total=figures.total,
        busiest=figures.busiest,
        spread=figures.spread,
        penalty=figures.penalty,
        optimal=is_proven(project, figures),
        lower_bound=project.lower_bound,
        broken_rules=tuple(violation.message for violation in figures.violations),
        desks=tuple(map(partial(_roster_desk, project), project.problem.desks, figures.desks)),
        unassigned=tuple(project.flights[place] for place in figures.unassigned),
        project=project,
        handovers=tuple(
            RosterHandover(project.flights[flight], minute, names[source], names.get(target))
            for flight, minute, source, target in figures.handovers
        ),
        airports=figures.airports,
        recurring=len(project.problem.usual),
        kept=kept_flights(project.problem, project.plan),
    )


def _roster_desk(project: Project, desk: Desk, held: DeskFigures) -> RosterDesk:
    flights = [project.flights[place] for place in held.flights]
    _, releases_an_hour, most_airborne = release_figures(project.problem, held.stints)
    return RosterDesk(
        desk.name,
        held.peak,
        held.work,
        tuple(flight for flight in flights if not flight.carried),
        desk.opens,
        desk.closes,
        desk.dispatcher,
        tuple(sorted(held.airports)),
        releases_an_hour,
        most_airborne,
        carried=tuple(flight for flight in flights if flight.carried),
    )
