"""A period and the terms in, turns out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from flightdesk.analysis.staffing.run import has_a_limit
from flightdesk.model.errors import InputError
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.model.stretch import Stretch
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import describe_stretch
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import NONE_FOUND, PREPARING, OnProgress, Progress, Result, ShouldStop
from flightdesk.solve.warm_up import start_warming_for_hours, wait_for
from flightdesk.turns.design import TurnDesign
from flightdesk.turns.terms import TurnTerms

if TYPE_CHECKING:
    from flightdesk.solve.worker import SolverProcess


@dataclass(frozen=True)
class TurnDraft(Progress):
    """Each report holds the whole design so far, so that a worker that is killed loses nothing."""

    design: TurnDesign = field(kw_only=True)


def design_turns(
    timeline: Timeline,
    stretch: Stretch,
    terms: TurnTerms,
    *,
    trade_offs: bool = True,
    worker: SolverProcess | None = None,
    on_draft: Callable[[TurnDraft], None] | None = None,
    should_stop: ShouldStop | None = None,
) -> TurnDesign:
    """For the timeline's legs, under its rules, loads and time limit. Its own turns, plan and pins
    play no part. Without a worker, CBC runs in this process."""
    _require_a_question(timeline, stretch)
    design, set_up = TurnDesign(stretch), timeline.set_up

    def follow(draft: Progress) -> None:
        nonlocal design
        assert isinstance(draft, TurnDraft)
        design = draft.design
        if on_draft:
            on_draft(draft)

    bare = Timeline(settings=timeline.settings, turn_tables=timeline.turn_tables)
    legs = bare.with_records(timeline.legs_in(stretch.widened(1)))
    search = partial(_search, legs, stretch, terms, trade_offs)
    run = partial(worker.solve, solver=search) if worker else search
    result = run(
        set_up.problem, set_up.options, start=None, on_progress=follow, should_stop=should_stop
    )
    reason = design.reason or ("" if design.timeline else NONE_FOUND[result.ending])
    if result.ending == "failed":
        kept = "The best turns so far are kept." if design.timeline else reason
        reason = f"{result.reason.removesuffix(NONE_FOUND['failed'])}{kept}"
    return replace(design, seconds=result.seconds, ending=result.ending, reason=reason)


def _require_a_question(timeline: Timeline, stretch: Stretch) -> None:
    problem = timeline.set_up.problem
    if all(leg.cancelled for leg in timeline.legs_in(stretch)):
        raise InputError(f"There are no flights to staff on {describe_stretch(stretch)}.")
    if rule := next((rule for rule in problem.rules if not rule.hereditary), None):
        raise InputError(
            f"Turns for a period cannot take the rule {rule.key}, since a shift may have its "
            "flights from two days. Turn that rule off, or design one day alone."
        )
    if not has_a_limit(problem):
        raise InputError(
            "Say what one person may take, with --max-load N or another limit such as "
            "--max-active N."
        )


def _search(
    timeline: Timeline,
    stretch: Stretch,
    terms: TurnTerms,
    trade_offs: bool,
    _: Problem,
    options: SolveOptions,
    *,
    start: Plan | None,
    on_progress: OnProgress,
    should_stop: ShouldStop | None,
) -> Result:
    """Called like `solve`. The result says only how it ended."""
    clock = Clock(options.time_limit, should_stop)

    def report(phase: str, design: TurnDesign) -> None:
        on_progress(TurnDraft(clock.seconds, phase, design=design))

    try:
        report(PREPARING, TurnDesign(stretch))
        wait_for(start_warming_for_hours(), clock)
        with clock.paused():
            from flightdesk.turns.choosing import compile_kernel
            from flightdesk.turns.period import Period  # these load numba and CBC
            from flightdesk.turns.search import TurnSearch

            compile_kernel()
        TurnSearch(Period(timeline, stretch, terms), options.seed, clock, report).run(trade_offs)
    except Interrupted as interruption:
        return Result("unknown", "hours", seconds=clock.seconds, ending=interruption.ending)
    return Result("unknown", "hours", seconds=clock.seconds)
