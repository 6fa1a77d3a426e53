"""Everything that a manager works on: the day, its settings and its plan."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from flightdesk.analysis.shifts import Staffing
from flightdesk.model import revise
from flightdesk.model.clock import HORIZON
from flightdesk.model.desk import MAX_DESKS, Desk
from flightdesk.model.disruption import Disruption
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxLoad
from flightdesk.model.turns import TOO_FEW, describe_repeats, overlapping_turns, repeated_turns
from flightdesk.model.units import from_units, require_load, to_units
from flightdesk.model.wording import count
from flightdesk.project.log import LogEntry
from flightdesk.solve.duty import OBJECTIVES_WITH_HOURS
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import Result
from flightdesk.solve.run import find_obstacle

_HIGHEST_ALERT = 10**9
FULL_HOUR = 60
USUAL_REST, LONGEST_REST = 8, 72


@dataclass(frozen=True)
class Source:
    """The file that a project's flights came from, and how it was read."""

    path: str
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """The reading options that differ from the defaults, as plain JSON values."""
    headers: tuple[str, ...] = ()
    """The file's headers, by which another day's file is known to have the same layout."""
    schedule: "Source | None" = None
    """For a roster's workbook, how the schedule from which it was made had been read."""


@dataclass(frozen=True)
class Project:
    problem: Problem
    plan: Plan
    options: SolveOptions = field(default_factory=SolveOptions)
    staffing: Staffing | None = None
    lower_bound: float | None = None
    """The solver's bound for `options.objective` on this problem, if one is known."""
    solver_plan: Plan | None = None
    """The solver's last plan, from which the manager's edits are measured."""
    office_zone: str = ""
    """The time zone in which hours are typed and shown. Desks keep them on the plan's clock."""
    source: Source | None = field(default=None, compare=False)
    edited: frozenset[int] = frozenset()
    """The indexes of the flights in which the manager has typed something."""
    alert: float | None = None
    """The alert level, where the manager has set one."""
    solved_busiest: float | None = field(default=None, compare=False)
    """The busiest desk's peak when the plan was solved. Edits and delays do not change it."""
    now: int | None = None
    """On the day itself, the first minute that is not yet past."""
    log: tuple[LogEntry, ...] = ()
    rostered: tuple[Desk, ...] = ()
    """The desks before anyone went home or came to relieve; empty while nobody has."""
    rest: float = USUAL_REST
    """The hours that a dispatcher should have between two turns."""
    disruptions: tuple[Disruption, ...] = ()
    """The weather and the ground stops that have not been lifted."""

    def __post_init__(self) -> None:
        for what, load in (("alert level", self.alert), ("busiest desk", self.solved_busiest)):
            if load is not None:
                require_load(f"The {what}", load, _HIGHEST_ALERT)
        require_load("The rest, in hours,", self.rest, LONGEST_REST)
        if self.now is not None:
            require_whole("The time now, in minutes,", self.now, -HORIZON, HORIZON)
        if self.problem.has_hours and self.options.objective not in OBJECTIVES_WITH_HOURS:
            object.__setattr__(self, "options", replace(self.options, objective="busiest"))
            object.__setattr__(self, "lower_bound", None)

    @property
    def office_clock(self) -> OfficeClock:
        return OfficeClock.of(self.problem.schedule, self.office_zone)

    @property
    def alert_level(self) -> float | None:
        """The alert level: the manager's own, else the cap, else 10% above `solved_busiest`.

        None if there is none of these. With a workload table, only the manager's own level may be
        above a full hour's work.
        """
        if self.alert is not None:
            return self.alert
        if caps := [rule.load for rule in self.problem.rules if isinstance(rule, MaxLoad)]:
            usual = min(caps)
        elif self.solved_busiest is not None:
            usual = from_units(to_units(self.solved_busiest) * 11 // 10)
        else:
            return None
        return min(usual, FULL_HOUR) if self.problem.loads.workload else usual

    @property
    def flights(self) -> tuple[Flight, ...]:
        return self.problem.flights

    @property
    def has_plan(self) -> bool:
        """Whether any flight has a desk."""
        return any(desk != NO_DESK for desk in self.plan.desk_of)

    @property
    def has_desks(self) -> bool:
        """Whether desks have been set up. A bare schedule has only one placeholder desk."""
        return self.has_plan or len(self.problem.desks) > 1 or self.problem.has_hours

    @property
    def desk_names(self) -> list[str]:
        """The name of each flight's desk, or '' for none."""
        desks = self.problem.desks
        return ["" if desk == NO_DESK else desks[desk].name for desk in self.plan.desk_of]

    def for_solving(self, afresh: bool) -> "Project":
        """The project with `now` and the log cleared. A log raises InputError unless `afresh`."""
        if self.log and not afresh:
            raise InputError(
                f"This day has begun, and its log has {count(len(self.log), 'change')}. Solving "
                "would move flights that have been flown. 'replan --now' keeps the past; to plan "
                "the whole day again and empty the log, give --afresh."
            )
        return replace(self, now=None, log=())

    def with_result(self, result: Result) -> "Project":
        """The project with the plan and bound that the solver found for its problem."""
        project = replace(self, solver_plan=result.plan, lower_bound=result.lower_bound)
        if result.plan is None:
            return project
        busiest = (result.figures or evaluate(self.problem, result.plan)).busiest
        return replace(project, plan=result.plan, solved_busiest=busiest)

    def with_desks(self, desks: tuple[Desk, ...]) -> "Project":
        """The project with these desks. Flights and pins follow their desk's name.

        The flights of a desk that is gone get no desk. Raises InputError if one of the day's own
        flights is pinned to it.
        """
        problem = self.problem
        if desks == problem.desks:
            return self
        names = {desk.name.casefold() for desk in desks}
        for flight, desk in problem.pins.items():
            is_carried = problem.flights[flight].carried  # another desk can take it over
            if problem.desks[desk].name.casefold() not in names and not is_carried:
                raise InputError(
                    f"{problem.flights[flight].name} is pinned to {problem.desks[desk].name}, "
                    "which is not among the desks: keep that desk, or unpin the flight."
                )
        problem, plan = revise.on_other_desks(problem, self.plan, desks)
        return replace(self, problem=problem, plan=plan, lower_bound=None, solver_plan=None)

    def with_repeated_turns(self) -> tuple["Project", str]:
        """The project with the other days' turns that its flights need, and a note if any."""
        added = repeated_turns(self.problem, self.office_clock)
        project = self.with_desks((*self.problem.desks, *added)) if added else self
        notes = [describe_repeats(added)] if added else []
        if self.now is None and (more := turns_for_short_hours(project.problem, self.office_clock)):
            project = project.with_desks((*project.problem.desks, *more))
            notes.append(describe_repeats(more, TOO_FEW))
        return project, " ".join(notes)

    def without_flights(self, flights: Collection[int]) -> "Project":
        problem, plan = revise.without_flights(self.problem, self.plan, flights)
        kept = (old for old in range(len(self.flights)) if old not in flights)
        edited = frozenset(new for new, old in enumerate(kept) if old in self.edited)
        return replace(
            self, problem=problem, plan=plan, edited=edited, lower_bound=None, solver_plan=None
        )


def minute_on(project: Project, when: int | datetime.datetime) -> int:
    """The minute of the plan's clock for a date and time. A minute is returned as it is."""
    if not isinstance(when, datetime.datetime):
        return when
    if (date := project.problem.schedule.date) is None:
        raise InputError("This plan has no date, so give the time alone, as in 14:30.")
    if when.tzinfo and project.problem.schedule.utc:
        when = when.astimezone(datetime.UTC)
    since_midnight = when.replace(tzinfo=None) - datetime.datetime.combine(date, datetime.time())
    return since_midnight // datetime.timedelta(minutes=1)


def turns_for_short_hours(problem: Problem, clock: OfficeClock) -> tuple[Desk, ...]:
    """The other days' desks to add for hours in which the day's own desks are too few.

    In a daily pattern, tomorrow's first turn works beside tonight's last. Desks are returned only
    if the rules provably cannot be kept without them, and no such proof remains with them.
    """
    turns = overlapping_turns(problem, clock) if problem.rules and problem.has_hours else []
    if not turns or not (reason := _obstacle(problem, ())):
        return ()
    added: tuple[Desk, ...] = ()
    for turn in turns:
        if len(problem.desks) + len(added) + len(turn) > MAX_DESKS:
            break
        if not (remaining := _obstacle(problem, added + turn)):
            return added + turn
        if remaining != reason:
            added, reason = added + turn, remaining
    return ()


def _obstacle(problem: Problem, added: tuple[Desk, ...]) -> str | None:
    try:
        return find_obstacle(replace(problem, desks=(*problem.desks, *added)))
    except InputError as error:
        return str(error)
