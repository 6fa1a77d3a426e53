"""The same day solved for several numbers of desks, and the fewest that keep to a cap."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

from flightdesk.analysis.cap import with_cap
from flightdesk.model.desk import MAX_DESKS, numbered_desks
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxLoad
from flightdesk.model.rules.base import Limits
from flightdesk.model.rules.placement import Qualifications
from flightdesk.model.units import format_load, to_units
from flightdesk.model.wording import count
from flightdesk.model.workload import Workload
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import Result, ShouldStop

MAX_COUNTS = 100


class Solver(Protocol):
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
    """What `result` answers."""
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
    """The problem's first desks keep their names and tags; further desks have no tags."""
    if problem.has_hours:
        raise InputError(
            "A sweep counts desks that are open all day, and these have hours. 'flightdesk staff' "
            "finds how many people the day needs, and when."
        )
    pins, usual = (
        {f: d for f, d in its.items() if d < desks} for its in (problem.pins, problem.usual)
    )
    return replace(problem, desks=numbered_desks(desks, problem.desks), pins=pins, usual=usual)


def solve_count(
    problem: Problem,
    desks: int,
    options: SolveOptions,
    solve: Solver,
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
    solve: Solver,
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


# The fewest desks that keep every workload within a cap.


@dataclass(frozen=True)
class Fewest:
    cap: float
    best: Point | None
    """The fewest desks for which a plan was found."""
    at_least: int | None
    """Every smaller count is proved impossible. None where all counts are."""
    tried: tuple[Point, ...] = ()
    reason: str = ""
    """Why the last count that was tried has no plan, where none has."""

    @property
    def proved(self) -> bool:
        return self.at_least == (self.best.desks if self.best else None)

    def describe(self) -> str:
        cap = f"a workload cap of {format_load(self.cap)}"
        if self.at_least is None:
            return f"No number of desks can meet {cap}. {self.reason}".strip()
        needed = count(self.at_least, "desk")
        if self.best is None:
            return f"No plan was found for {cap}; it needs at least {needed}. {self.reason}".strip()
        if self.proved:
            problem = self.best.problem
            alike = not problem.pins and not any(flight.requires for flight in problem.flights)
            order = "" if alike else ", taking the desks in their order"
            return f"It takes {needed} to meet {cap}. Fewer is proved impossible{order}."
        return (
            f"{count(self.best.desks, 'desk')} meet {cap}. That is not proved to be the fewest: "
            f"it needs at least {needed}, and more time may settle it."
        )


class _StoppedError(Exception):
    pass


def fewest_desks(
    problem: Problem,
    cap: float,
    options: SolveOptions,
    solve: Solver,
    *,
    known: Iterable[Point] = (),
    on_point: OnPoint | None = None,
    should_stop: ShouldStop | None = None,
) -> Fewest:
    """`cap` takes the place of the problem's own; its other rules hold.

    `known` points, of a sweep of the same problem under this cap, are not solved again.
    """
    problem = with_cap(problem, cap)
    # With a desk for every flight, these two object only to what no further desk can mend.
    roomy = with_desk_count(problem, min(len(problem.flights) + len(problem.desks), MAX_DESKS))
    if reason := MaxLoad(cap).obstacle(roomy) or Qualifications().obstacle(roomy):
        return Fewest(cap, None, None, reason=reason)

    tried = {point.desks: point for point in known}

    def attempt(desks: int) -> Point:
        if desks not in tried:
            if should_stop and should_stop():
                raise _StoppedError
            tried[desks] = solve_count(problem, desks, options, solve, should_stop)
            if on_point:
                on_point(tried[desks])
        return tried[desks]

    counts = _possible_counts(problem, cap)
    with suppress(_StoppedError):
        _find_plan(counts, attempt)
        # More desks need not be easier (none may be empty), so a proof takes every smaller count.
        for desks in counts:
            if attempt(desks).result.status != "infeasible":
                break
    points = tuple(tried[desks] for desks in sorted(tried))
    best = next((point for point in points if point.has_plan), None)
    impossible = {point.desks for point in points if point.result.status == "infeasible"}
    at_least = next((desks for desks in counts if desks not in impossible), None)
    reason = points[-1].result.reason if points and not best else ""
    return Fewest(cap, best, at_least, points, reason)


def _possible_counts(problem: Problem, cap: float) -> range:
    """Fewer desks cannot carry the day's highest load; more cannot all get enough flights.
    Where that leaves none, one count stays, so that the solver says why."""
    limits = Limits()
    for rule in problem.all_rules:
        rule.state(problem, limits)
    least = max(-(-Workload.of(problem.profiles).peak // max(to_units(cap), 1)), 1)
    most = min(len(problem.flights) // limits.min_flights, MAX_DESKS)
    return range(least, max(least, most) + 1)


def _find_plan(counts: range, attempt: Callable[[int], Point]) -> None:
    """Each failure may cost the whole time limit: go up in growing steps, then halve the gap."""
    failed, found, step = counts[0] - 1, counts[0], 1
    while not attempt(found).has_plan:
        if found == counts[-1]:
            return
        failed, found, step = found, min(found + step, counts[-1]), step * 2
    while found - failed > 1:
        middle = (failed + found) // 2
        if attempt(middle).has_plan:
            found = middle
        else:
            failed = middle
