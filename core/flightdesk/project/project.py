"""Everything that a manager works on: the day, its settings and its plan."""

from dataclasses import dataclass, field, replace

from flightdesk.analysis.shifts import Staffing
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import Result


@dataclass(frozen=True)
class Project:
    problem: Problem
    plan: Plan
    options: SolveOptions = field(default_factory=SolveOptions)
    staffing: Staffing | None = None
    lower_bound: float | None = None
    """Valid for `options.objective` on this problem."""
    solver_plan: Plan | None = None
    """The solver's last plan, from which the manager's edits are measured."""

    @property
    def flights(self) -> tuple[Flight, ...]:
        return self.problem.flights

    @property
    def has_plan(self) -> bool:
        """Whether any flight has a desk."""
        return any(desk != NO_DESK for desk in self.plan.desk_of)

    @property
    def has_desks(self) -> bool:
        """False for a bare schedule, whose one desk only holds the place."""
        return self.has_plan or len(self.problem.desks) > 1

    @property
    def desk_names(self) -> list[str]:
        """Each flight's desk, or '' for none."""
        desks = self.problem.desks
        return ["" if desk == NO_DESK else desks[desk].name for desk in self.plan.desk_of]

    def with_result(self, result: Result) -> "Project":
        """The project with the plan and bound that the solver found for its problem."""
        plan = result.plan or self.plan
        return replace(self, plan=plan, solver_plan=result.plan, lower_bound=result.lower_bound)

    def with_desks(self, desks: tuple[Desk, ...]) -> "Project":
        """Other desks. Flights and pins follow the names; a desk that is gone frees its flights."""
        problem = self.problem
        if desks == problem.desks:
            return self
        places = {desk.name.casefold(): place for place, desk in enumerate(desks)}
        moved = {old: places.get(d.name.casefold(), NO_DESK) for old, d in enumerate(problem.desks)}
        for flight, desk in problem.pins.items():
            if moved[desk] == NO_DESK:
                raise InputError(
                    f"{problem.flights[flight].name} is pinned to {problem.desks[desk].name}, "
                    "which is not among the desks: keep that desk, or unpin the flight."
                )
        pins = {flight: moved[desk] for flight, desk in problem.pins.items()}
        return replace(
            self,
            problem=replace(problem, desks=desks, pins=pins),
            plan=Plan(tuple(moved.get(desk, NO_DESK) for desk in self.plan.desk_of)),
            lower_bound=None,
            solver_plan=None,
        )
