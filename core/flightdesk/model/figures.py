"""The one evaluator: the solver's result, the window and the roster all take figures from here."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from flightdesk.model.errors import InputError
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.rules import Violation
from flightdesk.model.units import from_units
from flightdesk.model.workload import Workload


@dataclass(frozen=True, slots=True)
class DeskFigures:
    flights: tuple[int, ...]
    """In order of departure."""
    workload: Workload
    peak_units: int
    work_units: int
    penalty_units: int
    violations: tuple[Violation, ...]
    airports: frozenset[str] = frozenset()
    """Where the flights that it starts depart or arrive."""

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
        """The mean number of airports a desk."""
        return round(sum(len(desk.airports) for desk in self.desks) / len(self.desks), 4)

    def value(self, objective: str) -> float:
        """What a lower bound on `objective` is compared with. Penalties count toward the total."""
        if objective in ("total", "balanced"):
            return from_units(sum(desk.peak_units + desk.penalty_units for desk in self.desks))
        value: float = getattr(self, objective)
        return value


def evaluate_desk(problem: Problem, desk: int, flights: Iterable[int]) -> DeskFigures:
    """The figures that `desk` would have with these flights."""
    members = problem.in_time_order(flights)
    profiles = [problem.profiles[flight] for flight in members]
    workload = Workload.of(profiles)
    rules = problem.all_rules
    return DeskFigures(
        flights=members,
        workload=workload,
        peak_units=workload.peak,
        work_units=sum(profile.work for profile in profiles),
        penalty_units=sum(rule.penalty(problem, members) for rule in rules),
        violations=tuple(v for rule in rules for v in rule.check_desk(problem, desk, members)),
        airports=frozenset(a for flight in members for a in problem.flights[flight].airports),
    )


def evaluate(problem: Problem, plan: Plan, previous: Figures | None = None) -> Figures:
    """A plan's figures and broken rules. Desks unchanged since `previous` are not redone."""
    _require_fit(problem, plan)
    known = previous.desks if previous and previous.problem is problem else ()
    desks = tuple(
        known[desk]
        if known and sorted(known[desk].flights) == flights
        else evaluate_desk(problem, desk, flights)
        for desk, flights in enumerate(plan.by_desk(len(problem.desks)))
    )
    unassigned = problem.in_time_order(f for f, desk in enumerate(plan.desk_of) if desk == NO_DESK)
    violations = [v for rule in problem.all_rules for v in rule.check_plan(problem, plan)]
    violations += [v for desk in desks for v in desk.violations]
    return Figures(problem, desks, unassigned, tuple(violations))


def _require_fit(problem: Problem, plan: Plan) -> None:
    if len(plan.desk_of) != len(problem.flights):
        raise InputError(
            f"The plan has {len(plan.desk_of)} flights and the schedule {len(problem.flights)}."
        )
    if plan.desk_of and not NO_DESK <= min(plan.desk_of) <= max(plan.desk_of) < len(problem.desks):
        raise InputError(f"The plan uses a desk beyond the {len(problem.desks)} that exist.")
