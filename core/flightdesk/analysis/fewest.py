"""The fewest desks that keep every workload within a cap."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

from flightdesk.analysis.cap import with_cap
from flightdesk.analysis.sweep import OnPoint, Point, SolveCall, solve_count, with_desk_count
from flightdesk.model.desk import MAX_DESKS
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxLoad
from flightdesk.model.rules.base import Limits
from flightdesk.model.rules.placement import Qualifications
from flightdesk.model.units import format_load, to_units
from flightdesk.model.wording import count
from flightdesk.model.workload import Workload
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import ShouldStop


@dataclass(frozen=True)
class Fewest:
    cap: float
    best: Point | None
    """The result for the fewest desks on which a plan was found."""
    at_least: int | None
    """The lowest desk count that is not proved impossible, or None if all are."""
    tried: tuple[Point, ...] = ()
    reason: str = ""
    """If no plan was found, why the highest count that was tried has none."""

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
    solve: SolveCall,
    *,
    known: Iterable[Point] = (),
    on_point: OnPoint | None = None,
    should_stop: ShouldStop | None = None,
) -> Fewest:
    """Search for the fewest desks that have a plan under `cap`.

    `cap` replaces the problem's own cap; its other rules hold. `known` points, from a sweep of the
    same problem under this cap, are not solved again.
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
    """The desk counts worth trying.

    Fewer desks cannot carry the day's highest load; more cannot all get enough flights. Where that
    leaves no count, one stays, so that the solver says why.
    """
    limits = Limits()
    for rule in problem.all_rules:
        rule.state(problem, limits)
    least = max(-(-Workload.of(problem.profiles).peak // max(to_units(cap), 1)), 1)
    most = min(len(problem.flights) // limits.min_flights, MAX_DESKS)
    return range(least, max(least, most) + 1)


def _find_plan(counts: range, attempt: Callable[[int], Point]) -> None:
    """Attempt desk counts in growing steps until one has a plan, then bisect down.

    Few counts are tried because each failure may cost the whole time limit.
    """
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
