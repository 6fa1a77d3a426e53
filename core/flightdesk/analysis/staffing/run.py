"""A day and the terms in, a design out."""

from collections.abc import Callable
from concurrent.futures import wait
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from flightdesk.analysis.staffing.design import Design
from flightdesk.analysis.staffing.terms import Terms
from flightdesk.model.errors import InputError
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.model.rules.base import Limits
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import NONE_FOUND, PREPARING, OnProgress, Progress, Result, ShouldStop
from flightdesk.solve.warm_up import start_warming_for_hours

if TYPE_CHECKING:
    from flightdesk.solve.worker import SolverProcess


@dataclass(frozen=True)
class Draft(Progress):
    """Each report holds the whole design so far, so that a worker that is killed loses nothing."""

    design: Design = field(kw_only=True)


def design_shifts(
    problem: Problem,
    terms: Terms,
    options: SolveOptions,
    *,
    worker: "SolverProcess | None" = None,
    on_draft: Callable[[Draft], None] | None = None,
    should_stop: ShouldStop | None = None,
) -> Design:
    """The problem's own desks and pins play no part. Without a worker, CBC runs in this process."""
    _require_a_question(problem, terms)
    design = _blank(terms)

    def follow(draft: Progress) -> None:
        nonlocal design
        assert isinstance(draft, Draft)
        design = draft.design
        if on_draft:
            on_draft(draft)

    search = partial(_search, terms)
    run = partial(worker.solve, solver=search) if worker else search
    result = run(problem, options, start=None, on_progress=follow, should_stop=should_stop)
    reason = design.reason or ("" if design.plan else NONE_FOUND[result.ending])
    if result.ending == "failed":
        kept = "The best shifts so far are kept." if design.plan else reason
        reason = f"{result.reason.removesuffix(NONE_FOUND['failed'])}{kept}"
    return replace(design, seconds=result.seconds, ending=result.ending, reason=reason)


def has_a_limit(problem: Problem) -> bool:
    """Whether some rule bounds what one person can take."""
    limits = Limits()
    for rule in problem.rules:
        rule.state(problem, limits)
    return limits.max_load is not None or bool(limits.crowds)


def _require_a_question(problem: Problem, terms: Terms) -> None:
    if not problem.flights:
        raise InputError("There are no flights to staff.")
    if terms.dispatchers is None and not has_a_limit(problem):
        raise InputError(
            "Say what one person may take, with --max-load N or another limit such as "
            "--max-active N; or how many people there are, with --dispatchers N."
        )


def _blank(terms: Terms) -> Design:
    return Design("busiest" if terms.dispatchers else "hours")


def _search(
    terms: Terms,
    problem: Problem,
    options: SolveOptions,
    *,
    start: Plan | None,
    on_progress: OnProgress,
    should_stop: ShouldStop | None,
) -> Result:
    """Called like `solve`. The result says only how it ended."""
    clock, design = Clock(options.time_limit, should_stop), _blank(terms)
    try:
        on_progress(Draft(0, PREPARING, design=design))
        with clock.paused():
            warming = start_warming_for_hours()
            while not wait([warming], timeout=0.02).done:
                clock.check_stop()
            warming.result()
            from flightdesk.analysis.staffing.choices import Choices  # these load numba and CBC
            from flightdesk.analysis.staffing.search import ShiftSearch

        ShiftSearch(Choices(problem, terms), options, clock, should_stop).run(
            design, lambda phase, design: on_progress(Draft(clock.seconds, phase, design=design))
        )
    except Interrupted as interruption:
        return Result("unknown", design.aim, seconds=clock.seconds, ending=interruption.ending)
    return Result("unknown", design.aim, seconds=clock.seconds)
