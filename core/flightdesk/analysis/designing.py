"""Running a search that designs shifts or turns, in this process or in a worker."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from flightdesk.model.errors import InputError
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.model.rules.base import Limits
from flightdesk.solve import kernels
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import (
    NONE_FOUND,
    PREPARING,
    Ending,
    OnProgress,
    Progress,
    Result,
    ShouldStop,
    Status,
)

if TYPE_CHECKING:
    from flightdesk.solve.worker import SolverProcess


@dataclass(frozen=True, kw_only=True)
class Design:
    """What a search has found and proved so far, and how it ended."""

    subject: ClassVar[str]
    """What is designed, for messages: 'shifts' or 'turns'."""
    hours_bound: float | None = None
    """A lower bound on the paid hours of any design under the same terms."""
    impossible: bool = False
    """Whether it is proved that nothing keeps to the terms."""
    seconds: float = 0.0
    seconds_to_best: float = 0.0
    ending: Ending = "finished"
    reason: str = ""
    """Why there is no plan, or how the solver failed."""

    @property
    def has_plan(self) -> bool:
        raise NotImplementedError

    @property
    def meets_bound(self) -> bool:
        raise NotImplementedError

    @property
    def status(self) -> Status:
        if not self.has_plan:
            return "infeasible" if self.impossible else "unknown"
        return "optimal" if self.meets_bound else "feasible"


D = TypeVar("D", bound=Design)


@dataclass(frozen=True)
class DesignProgress(Progress, Generic[D]):
    """A progress report with the whole design so far, so that a killed worker loses nothing."""

    design: D = field(kw_only=True)


class Reporter(Generic[D]):
    """Holds a search's design, and reports each change to it."""

    def __init__(self, design: D, clock: Clock, on_progress: OnProgress) -> None:
        self.design, self.clock = design, clock
        self._on_progress, self._phase = on_progress, ""

    def begin(self, phase: str) -> None:
        self._phase = phase
        self.update()

    def update(self, **changes: Any) -> None:
        seconds = self.clock.seconds
        self.design = replace(self.design, **changes, seconds=seconds)
        self._on_progress(DesignProgress(seconds, self._phase, design=self.design))


DesignSearch = Callable[[Problem, SolveOptions, Reporter[D]], None]
"""A search function. It raises Interrupted if cut short, and must be picklable for a worker."""


def run_search(
    search: DesignSearch[D],
    blank: D,
    problem: Problem,
    options: SolveOptions,
    worker: SolverProcess | None,
    on_progress: Callable[[DesignProgress[D]], None] | None,
    should_stop: ShouldStop | None,
) -> D:
    """Run the search, and return the last design that it reported, or else `blank`.

    Without a worker, CBC runs in this process.
    """
    design = blank

    def follow(progress: Progress) -> None:
        nonlocal design
        assert isinstance(progress, DesignProgress)
        design = progress.design
        if on_progress:
            on_progress(progress)

    solver = partial(_as_solver, search, blank)
    run = partial(worker.solve, solver=solver) if worker else solver
    result = run(problem, options, start=None, on_progress=follow, should_stop=should_stop)
    reason = design.reason or ("" if design.has_plan else NONE_FOUND[result.ending])
    if result.ending == "failed":
        kept = f"The best {design.subject} so far are kept." if design.has_plan else reason
        reason = f"{result.reason.removesuffix(NONE_FOUND['failed'])}{kept}"
    return replace(design, seconds=result.seconds, ending=result.ending, reason=reason)


def _as_solver(
    search: DesignSearch[D],
    blank: D,
    problem: Problem,
    options: SolveOptions,
    *,
    start: Plan | None,
    on_progress: OnProgress,
    should_stop: ShouldStop | None,
) -> Result:
    """Wrap a design search in the signature of `solve`, so that a worker can run it.

    The result says only how the search ended. The design goes out with the progress.
    """
    clock = Clock(options.time_limit, should_stop)
    reporter = Reporter(blank, clock, on_progress)
    ending: Ending = "finished"
    try:
        reporter.begin(PREPARING)
        kernels.wait_for(kernels.HOURS, clock, reporter.begin)
        search(problem, options, reporter)
    except Interrupted as interruption:
        ending = interruption.ending
    if ending == "finished" and clock.cut_short:
        ending = "time limit"
    return Result("unknown", "hours", seconds=clock.seconds, ending=ending)


def has_a_limit(problem: Problem) -> bool:
    """Whether some rule bounds what one person can take."""
    limits = Limits()
    for rule in problem.rules:
        rule.state(problem, limits)
    return limits.max_load is not None or bool(limits.crowds)


def require_rules_across_days(problem: Problem, what: str) -> None:
    """Raise InputError if a rule concerns a shift's whole day, and so cannot span two days.

    Such a rule cannot be checked on a part of a shift's flights.
    """
    if rule := next((rule for rule in problem.rules if not rule.hereditary), None):
        raise InputError(
            f"{what} cannot take the rule {rule.key}, since a shift may have its flights from "
            "two days. Turn that rule off, or design one day alone."
        )
