"""The entry point for designing one day's shifts."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from flightdesk.analysis.designing import DesignProgress, Reporter, has_a_limit, run_search
from flightdesk.analysis.staffing.design import ShiftDesign
from flightdesk.analysis.staffing.terms import ShiftTerms
from flightdesk.model.errors import InputError
from flightdesk.model.problem import Problem
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import ShouldStop

if TYPE_CHECKING:
    from flightdesk.solve.worker import SolverProcess


def design_shifts(
    problem: Problem,
    terms: ShiftTerms,
    options: SolveOptions,
    *,
    worker: SolverProcess | None = None,
    on_progress: Callable[[DesignProgress[ShiftDesign]], None] | None = None,
    should_stop: ShouldStop | None = None,
) -> ShiftDesign:
    """Design shifts for the problem's flights. Its own desks and pins play no part."""
    if not problem.flights:
        raise InputError("There are no flights to staff.")
    if terms.dispatchers is None and not has_a_limit(problem):
        raise InputError(
            "Say what one person may take, with --max-load N or another limit such as "
            "--max-active N; or how many people there are, with --dispatchers N."
        )
    search, blank = (
        partial(_search, terms),
        ShiftDesign("busiest" if terms.dispatchers else "hours"),
    )
    return run_search(search, blank, problem, options, worker, on_progress, should_stop)


def _search(
    terms: ShiftTerms, problem: Problem, options: SolveOptions, reporter: Reporter[ShiftDesign]
) -> None:
    with reporter.clock.paused():
        from flightdesk.analysis.staffing.candidates import Candidates  # these load numba and CBC
        from flightdesk.analysis.staffing.search import ShiftSearch

    ShiftSearch(Candidates(problem, terms), options, reporter).run()
