"""The same day solved for several numbers of desks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

from flightdesk.model.desk import MAX_DESKS, numbered_desks
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.problem import Problem
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import Result, ShouldStop

MAX_COUNTS = 100


class SolveCall(Protocol):
    """`solve.run.solve`, or a SolverProcess's `solve`."""

    def __call__(
        self, problem: Problem, options: SolveOptions, *, should_stop: ShouldStop | None
    ) -> Result: ...


class Peaks(NamedTuple):
    lightest: float
    mean: float
    busiest: float


@dataclass(frozen=True)
class Point:
    desks: int
    problem: Problem
    """The problem that was solved for this number of desks."""
    result: Result

    @property
    def has_plan(self) -> bool:
        return self.result.status in ("optimal", "feasible")

    @property
    def peaks(self) -> Peaks | None:
        figures = self.result.figures
        if figures is None or not self.has_plan:
            return None
        lightest = min(desk.peak for desk in figures.desks)
        return Peaks(lightest, round(figures.total / self.desks, 2), figures.busiest)

    @property
    def verdict(self) -> str:
        if self.result.ending == "stopped" and self.result.status in ("feasible", "unknown"):
            return "stopped early"
        return {
            "optimal": "proven best",
            "feasible": "not proven best",
            "infeasible": "proved impossible",
            "unknown": "none found in time" if self.result.ending == "time limit" else "none found",
        }[self.result.status]


OnPoint = Callable[[Point], None]


def with_desk_count(problem: Problem, desks: int) -> Problem:
    """The problem on this many desks. Its first desks keep names and tags; new ones get no tags."""
    if problem.has_hours:
        raise InputError(
            "A sweep counts desks that are open all day, and these have hours. 'flightdesk staff' "
            "finds how many people the day needs, and when."
        )
    pins, usual = (
        {f: d for f, d in ties.items() if d < desks} for ties in (problem.pins, problem.usual)
    )
    return replace(problem, desks=numbered_desks(desks, problem.desks), pins=pins, usual=usual)


def solve_count(
    problem: Problem,
    desks: int,
    options: SolveOptions,
    solve: SolveCall,
    should_stop: ShouldStop | None,
) -> Point:
    for flight, desk in problem.pins.items():
        if desk >= desks and not problem.flights[flight].carried:
            reason = (
                f"{problem.flights[flight].name} is pinned to {problem.desks[desk].name}, which "
                f"is not among the first {desks}: unpin it to try this few desks."
            )
            return Point(desks, problem, Result("infeasible", options.objective, reason=reason))
    problem = with_desk_count(problem, desks)
    return Point(desks, problem, solve(problem, options, should_stop=should_stop))


def require_counts(counts: Sequence[int]) -> None:
    if not 1 <= len(counts) <= MAX_COUNTS:
        raise InputError(f"A sweep takes from 1 to {MAX_COUNTS} desk counts, not {len(counts):,}.")
    for desks in counts:
        require_whole("The number of desks", desks, 1, MAX_DESKS)


def sweep(
    problem: Problem,
    counts: Sequence[int],
    options: SolveOptions,
    solve: SolveCall,
    *,
    on_point: OnPoint | None = None,
    should_stop: ShouldStop | None = None,
) -> tuple[Point, ...]:
    """A point for each count, each within the time limit. A stop keeps the points so far."""
    require_counts(counts)
    points = []
    for desks in counts:
        if should_stop and should_stop():
            break
        points.append(solve_count(problem, desks, options, solve, should_stop))
        if on_point:
            on_point(points[-1])
    return tuple(points)
