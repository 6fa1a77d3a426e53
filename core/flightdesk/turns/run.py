"""The entry point for designing turns for a period."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from flightdesk.analysis.designing import (
    DesignProgress,
    Reporter,
    has_a_limit,
    require_rules_across_days,
    run_search,
)
from flightdesk.model.errors import InputError
from flightdesk.model.problem import Problem
from flightdesk.model.stretch import Stretch
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import describe_stretch
from flightdesk.solve import kernels
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import ShouldStop
from flightdesk.turns.design import TurnDesign
from flightdesk.turns.terms import TurnTerms

if TYPE_CHECKING:
    from flightdesk.solve.worker import SolverProcess


def design_turns(
    timeline: Timeline,
    stretch: Stretch,
    terms: TurnTerms,
    *,
    trade_offs: bool = True,
    worker: SolverProcess | None = None,
    on_progress: Callable[[DesignProgress[TurnDesign]], None] | None = None,
    should_stop: ShouldStop | None = None,
) -> TurnDesign:
    """Design turns for the timeline's legs in the stretch, under its rules, loads and time limit.

    The timeline's own turns, plan and pins play no part.
    """
    problem, options = timeline.set_up.problem, timeline.set_up.options
    if all(leg.cancelled for leg in timeline.legs_in(stretch)):
        raise InputError(f"There are no flights to staff on {describe_stretch(stretch)}.")
    require_rules_across_days(problem, "Turns for a period")
    if not has_a_limit(problem):
        raise InputError(
            "Say what one person may take, with --max-load N or another limit such as "
            "--max-active N."
        )
    bare = Timeline(settings=timeline.settings, turn_tables=timeline.turn_tables)
    legs = bare.with_records(timeline.legs_in(stretch.widened(1)))
    search = partial(_search, legs, terms, trade_offs)
    return run_search(
        search, TurnDesign(stretch), problem, options, worker, on_progress, should_stop
    )


def _search(
    timeline: Timeline,
    terms: TurnTerms,
    trade_offs: bool,
    _: Problem,
    options: SolveOptions,
    reporter: Reporter[TurnDesign],
) -> None:
    kernels.wait_for(kernels.TURNS, reporter.clock, reporter.begin)
    with reporter.clock.paused():
        from flightdesk.turns.period import DesignPeriod  # these load numba and CBC
        from flightdesk.turns.search import TurnSearch
    period = DesignPeriod(timeline, reporter.design.stretch, terms)
    TurnSearch(period, options.seed, reporter).run(trade_offs)
