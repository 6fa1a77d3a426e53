"""Evaluating a plan. The solver's result, the window and the roster all get figures here."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from flightdesk.model.errors import InputError
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.rules import Violation
from flightdesk.model.stints import (
    Handover,
    Stint,
    first_stint,
    in_time_order,
    route,
    stints_by_desk,
)
from flightdesk.model.units import from_units
from flightdesk.model.workload import Workload


@dataclass(frozen=True, slots=True)
class DeskFigures:
    flights: tuple[int, ...]
    """The flights that the desk starts, in order of departure."""
    workload: Workload
    peak_units: int
    work_units: int
    penalty_units: int
    violations: tuple[Violation, ...]
    airports: frozenset[str] = frozenset()
    """The origins and destinations of the flights that the desk starts."""
    stints: tuple[Stint, ...] = ()
    """All of the desk's stints, started or taken over, in order of time."""

    @property
    def taken_over(self) -> list[Stint]:
        return [stint for stint in self.stints if stint.source is not None]

    @property
    def handed_on(self) -> list[Stint]:
        return [stint for stint in self.stints if stint.target is not None]

    @property
    def peak(self) -> float:
        return from_units(self.peak_units)

    @property
    def work(self) -> float:
        """The workload summed over the day's minutes."""
        return from_units(self.work_units)


@dataclass(frozen=True)
class Figures:
    problem: Problem = field(repr=False, compare=False)
    desks: tuple[DeskFigures, ...]
    unassigned: tuple[int, ...]
    violations: tuple[Violation, ...]
    plan: Plan | None = field(default=None, repr=False, compare=False)

    @property
    def total(self) -> float:
        """The sum of the desks' peaks."""
        return from_units(sum(desk.peak_units for desk in self.desks))

    @property
    def penalty(self) -> float:
        return from_units(sum(desk.penalty_units for desk in self.desks))

    @property
    def busiest(self) -> float:
        return max(desk.peak for desk in self.desks)

    @property
    def spread(self) -> float:
        peaks = [desk.peak_units for desk in self.desks]
        return from_units(max(peaks) - min(peaks))

    @property
    def airports(self) -> float:
        """The mean number of airports per desk."""
        return round(sum(len(desk.airports) for desk in self.desks) / len(self.desks), 4)

    @cached_property
    def handovers(self) -> tuple[Handover, ...]:
        """All handovers, in order of time."""
        handovers = (
            Handover(stint.flight, self._taken_at(stint), stint.desk, stint.target)
            for desk in self.desks
            for stint in desk.stints
            if stint.target is not None
        )
        return tuple(sorted(handovers, key=lambda h: (h.minute, h.source, h.flight)))

    def _taken_at(self, stint: Stint) -> int:
        """The minute of the handover that ends the stint.

        That is the minute after the stint or, if no desk is open then, when the taker opens.
        """
        minute, problem = stint.profile.end + 1, self.problem
        opens = (
            minute if stint.target in (None, NO_DESK) else problem.desks[stint.target or 0].span[0]
        )
        return opens if minute < opens and problem.is_unstaffed(minute) else minute

    def value(self, objective: str) -> float:
        """The plan's figure for an aim, to compare with its bound. The total includes penalties."""
        if objective in ("total", "balanced"):
            return from_units(sum(desk.peak_units + desk.penalty_units for desk in self.desks))
        value: float = getattr(self, objective)
        return value


def evaluate_desk(problem: Problem, desk: int, flights: Iterable[int]) -> DeskFigures:
    """The figures that `desk` would have if it held these flights from start to end."""
    members = problem.in_time_order(flights)
    return evaluate_stints(problem, desk, tuple(first_stint(problem, f, desk) for f in members))


def evaluate_stints(problem: Problem, desk: int, stints: tuple[Stint, ...]) -> DeskFigures:
    """The figures that `desk` would have with these stints, which are in order of time."""
    starts = [stint.flight for stint in stints if stint.source is None]
    profiles = [stint.profile for stint in stints]
    if problem.passing_work:
        profiles = [p for stint in stints for p in problem.loads_of(stint.flight, stint.profile)]
    workload = Workload.of(profiles)
    rules = problem.all_rules
    violations: list[Violation] = []
    for rule in rules:
        violations += rule.check_desk(problem, desk, starts)
        violations += rule.check_stints(problem, desk, stints)
    return DeskFigures(
        flights=tuple(stint.flight for stint in stints if stint.source in (None, NO_DESK)),
        workload=workload,
        peak_units=workload.peak,
        work_units=sum(profile.work for profile in profiles),
        penalty_units=sum(rule.penalty(problem, starts) for rule in rules),
        violations=tuple(violations),
        airports=frozenset(a for flight in starts for a in problem.flights[flight].airports),
        stints=stints,
    )


def evaluate(problem: Problem, plan: Plan, previous: Figures | None = None) -> Figures:
    """A plan's figures and broken rules. Desks unchanged since `previous` are not redone."""
    _require_fit(problem, plan)
    if previous and previous.problem is not problem:
        previous = None
    known = previous.desks if previous else ()
    if problem.has_hours or plan.takeovers or (previous and previous.handovers):
        desks = tuple(
            known[desk]
            if known and known[desk].stints == stints
            else evaluate_stints(problem, desk, stints)
            for desk, stints in enumerate(_stints(problem, plan, previous))
        )
    else:  # no handovers, so no flight needs routing
        desks = tuple(
            known[desk]
            if known and sorted(known[desk].flights) == flights
            else evaluate_desk(problem, desk, flights)
            for desk, flights in enumerate(plan.by_desk(len(problem.desks)))
        )
    unassigned = problem.in_time_order(f for f, desk in enumerate(plan.desk_of) if desk == NO_DESK)
    violations = [v for rule in problem.all_rules for v in rule.check_plan(problem, plan)]
    violations += [v for desk in desks for v in desk.violations]
    return Figures(problem, desks, unassigned, tuple(violations), plan)


def _stints(problem: Problem, plan: Plan, previous: Figures | None) -> list[tuple[Stint, ...]]:
    """Each desk's stints. Only the flights that moved since `previous` are routed again."""
    if previous is None or (before := previous.plan) is None:
        return stints_by_desk(problem, plan)
    pairs = enumerate(zip(before.desk_of, plan.desk_of, strict=True))
    moved = {flight for flight, (was, now) in pairs if was != now}
    moved.update(flight for flight, _ in before.takeovers.items() ^ plan.takeovers.items())
    if 2 * len(moved) > len(problem.flights):
        return stints_by_desk(problem, plan)
    gained = {stint.desk: list[Stint]() for f in moved for stint in route(problem, before, f)}
    for flight in moved:
        for stint in route(problem, plan, flight):
            gained.setdefault(stint.desk, []).append(stint)
    desks = [desk.stints for desk in previous.desks]
    for desk, stints in gained.items():
        desks[desk] = in_time_order((*(s for s in desks[desk] if s.flight not in moved), *stints))
    return desks


def _require_fit(problem: Problem, plan: Plan) -> None:
    if len(plan.desk_of) != len(problem.flights):
        raise InputError(
            f"The plan has {len(plan.desk_of)} flights and the schedule {len(problem.flights)}."
        )
    if plan.desk_of and not NO_DESK <= min(plan.desk_of) <= max(plan.desk_of) < len(problem.desks):
        raise InputError(f"The plan uses a desk beyond the {len(problem.desks)} that exist.")
    for flight, takeovers in plan.takeovers.items():
        if not 0 <= flight < len(problem.flights):
            raise InputError("The plan hands over a flight that is not in the schedule.")
        if not all(0 <= takeover.desk < len(problem.desks) for takeover in takeovers):
            raise InputError(f"The plan hands {problem.flights[flight].name} to no known desk.")
