"""Some days of a timeline side by side, for the command line, the workbook and the overview."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.plan import NO_DESK
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.units import to_units
from flightdesk.office.figures import StretchFigures
from flightdesk.office.planning import Planned
from flightdesk.office.records import Shift
from flightdesk.office.rest import ShortRest, short_rests
from flightdesk.office.rota import limits_of
from flightdesk.office.timeline import Timeline
from flightdesk.office.views import day_alone
from flightdesk.office.wording import day_title, describe_gaps
from flightdesk.project import Project
from flightdesk.project.wording import carried_count, kept_flights
from flightdesk.solve.result import Result, Status

NO_LEGS, NOT_PLANNED = "It has no flights.", "It is not planned yet."
AFTER_A_GAP = "The day before has no plan, so nothing that it may leave on the desks is counted."
STOPPED = "Warning: it was stopped early, so Solve may find a better plan."


class DayFigures(NamedTuple):
    flights: int
    """The day's own flights."""
    carried: int
    """The flights that the day before left."""
    busiest: float
    lightest: float
    kept: int
    recurring: int
    handovers: int
    broken_rules: int

    @property
    def kept_share(self) -> str:
        """The share of recurring flights kept, rounded down so that 100% means all."""
        return f"{100 * self.kept // self.recurring}%" if self.recurring else ""


@dataclass(frozen=True)
class WeekDay:
    date: datetime.date
    planned: Project | None = None
    """The day as a project of its own. None if it has no plan, and `reason` says why."""
    run: Result | None = None
    reason: str = ""
    notes: tuple[str, ...] = ()

    @cached_property
    def figures(self) -> Figures | None:
        return evaluate(self.planned.problem, self.planned.plan) if self.planned else None

    @property
    def result(self) -> Result | None:
        """The solver's result for the day, with the plan, figures and bound of `planned`."""
        if not (self.run and self.planned and (figures := self.figures)):
            return self.run
        bound = self.planned.lower_bound
        value = to_units(figures.value(self.run.objective))
        is_proven = bound is not None and to_units(bound) == value and not figures.violations
        status: Status = "optimal" if is_proven else "feasible"
        return replace(
            self.run, status=status, plan=figures.plan, figures=figures, lower_bound=bound
        )


@dataclass(frozen=True)
class Week:
    timeline: Timeline
    stretch: Stretch
    run: Planned | None = None
    unread: Mapping[datetime.date, str] = field(default_factory=dict)
    """Why the schedule gave nothing for these dates."""

    @cached_property
    def figures(self) -> StretchFigures:
        return StretchFigures(self.timeline, self.stretch)

    @cached_property
    def days(self) -> tuple[WeekDay, ...]:
        days: list[WeekDay] = []
        for date in self.stretch.dates:
            days.append(self._day(date, is_after_gap=bool(days and days[-1].reason)))
        return tuple(days)

    def _day(self, date: datetime.date, is_after_gap: bool) -> WeekDay:
        run = self.run.days.get(date) if self.run else None
        legs = self.timeline.legs_in(Stretch(date))
        reason = self.unread.get(date) or (self.run.failures.get(date) if self.run else "")
        if reason or not any(leg.holdings for leg in legs):
            return WeekDay(date, None, run, reason or (NOT_PLANNED if legs else NO_LEGS))
        project = day_alone(self.timeline, date)
        is_same_aim = run is not None and run.objective == project.options.objective
        project = replace(project, lower_bound=run.lower_bound if run and is_same_aim else None)
        notes = [AFTER_A_GAP] * is_after_gap
        if run and run.ending in ("failed", "stopped"):
            notes.append(STOPPED if run.ending == "stopped" else f"Warning: {run.reason}")
        return WeekDay(
            date,
            project,
            run and replace(run, objective=project.options.objective),
            "",
            tuple(notes),
        )

    @property
    def plans(self) -> list[Project]:
        return [day.planned for day in self.days if day.planned]

    @property
    def rest(self) -> float:
        """The hours that a person should have between two shifts."""
        return limits_of(self.timeline).rest

    @cached_property
    def short_rests(self) -> list[ShortRest]:
        return short_rests(self.timeline, self.stretch, self.rest)

    @cached_property
    def shifts_by_desk(self) -> dict[str, list[Shift | None]]:
        """By a desk's name, its shift on each day."""
        rows: dict[str, list[Shift | None]] = {}
        for shift in self.figures.shifts:
            if shift.date in self.stretch:
                row = rows.setdefault(shift.name, [None] * self.stretch.days)
                row[(shift.date - self.stretch.first) // ONE_DAY] = shift
        return rows

    def day_figures(self, day: WeekDay) -> DayFigures | None:
        """The day's figures. Its peaks are of the date's own shifts, with all that they hold."""
        if not (day.planned and day.figures):
            return None
        problem, figures = day.planned.problem, day.figures
        peaks = [self.figures.peaks[s.id] for s in self.figures.shifts if s.date == day.date]
        return DayFigures(
            len(problem.own(range(len(problem.flights)))),
            carried_count(problem.flights),
            max(peaks, default=figures.busiest),
            min(peaks, default=figures.busiest),
            kept_flights(problem, day.planned.plan),
            len(problem.usual),
            sum(handover.target != NO_DESK for handover in figures.handovers),
            len(figures.violations),
        )

    def describe(self) -> str:
        """A summary: the days planned, the busiest desk, and how steady the desks' flights are."""
        known = list(filter(None, map(self.day_figures, self.days)))
        planned = f"{len(known)} of {len(self.days)} days planned"
        if not known:
            return f"{planned}."
        busiest, bound = self.figures.busiest, self.run and self.run.lower_bound
        parts = [f"{planned}, with a busiest desk of {busiest:,}."]
        if bound and len(known) == len(self.days):
            is_proven = to_units(bound) == to_units(busiest)
            parts.append(
                "That is proven best." if is_proven else f"No plan has one below {bound:,}."
            )
        if shares := [100 * day.kept // day.recurring for day in known if day.recurring]:
            least = "all" if min(shares) == 100 else f"at least {min(shares)}%"
            parts.append(f"Each day keeps {least} of the recurring flights on their desks.")
        if briefed := self.figures.briefed:
            whom = "1 person" if briefed == 1 else f"{briefed:g} people on average"
            parts.append(f"At a closing a dispatcher briefs {whom}.")
        return " ".join(parts)

    def faults(self) -> list[str]:
        """A sentence for each broken rule, and for the legs that nobody has."""
        broken = (f"{day_title(date)}: {found.message}" for date, found in self.figures.violations)
        return [*describe_gaps(self.timeline, self.figures.gaps), *broken]
