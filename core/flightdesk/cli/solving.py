"""Solving from a terminal: the worker, the progress line, Ctrl-C and the output file."""

import argparse
import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from threading import Event
from typing import TYPE_CHECKING, NamedTuple

from flightdesk.cli.terminal import (
    running_text,
    status_line,
    stop_on_interrupt,
    tell,
)
from flightdesk.files.office import Address
from flightdesk.files.saving import require_savable, save
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.project import Project
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import ROUGH_PLAN, Progress, Result, ShouldStop

if TYPE_CHECKING:
    from flightdesk.solve.worker import SolverProcess

WAITING_FOR_THE_SEARCH = (
    "The solver is being set up, which is done once. Ctrl-C takes a rough plan now."
)
ONLY_ROUGH = (
    "This is only a rough plan, because the solver is still being set up in the background. "
    "That is done once: run the command again in a minute."
)


@contextmanager
def started_solver(out: Address | None = None, warm: bool = True) -> Iterator["SolverProcess"]:
    """Check that `out` can be saved, then yield a worker that starts while the caller reads.

    With `warm` it loads the search for all-day desks. Desks with hours do not need that search, and
    on a first run would wait for it to be compiled.
    """
    from flightdesk.solve.worker import SolverProcess

    if out:
        require_savable(out)
    with closing(SolverProcess(warm=warm)) as solver:
        # The worker inherits the ignored SIGINT, so Ctrl-C cannot kill it while it starts.
        before = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            solver.start()
        finally:
            signal.signal(signal.SIGINT, before)
        yield solver


def solve_with_progress(
    solver: "SolverProcess",
    problem: Problem,
    options: SolveOptions,
    start: Plan | None = None,
    may_be_rough: bool = False,
) -> Result:
    """Solve with a status line. Ctrl-C stops with the best plan so far.

    With `may_be_rough`, a first run returns a rough plan rather than wait for the search to be
    compiled.
    """
    has_rough_plan = Event()
    with stop_on_interrupt() as is_interrupted, status_line() as show:

        def on_progress(progress: Progress) -> None:
            if progress.phase == ROUGH_PLAN and not has_rough_plan.is_set():
                has_rough_plan.set()
                if not may_be_rough:
                    show("")
                    tell(WAITING_FOR_THE_SEARCH)
            show(progress_text(progress))

        show("Starting the solver")
        result = solver.solve(
            problem,
            options,
            start=start,
            on_progress=on_progress,
            should_stop=lambda: is_interrupted() or (may_be_rough and has_rough_plan.is_set()),
        )
    if result.is_rough:
        tell(ONLY_ROUGH)
    if result.ending == "failed" and result.plan:
        tell(f"flightdesk: {result.reason}")
    return result


class Planning(NamedTuple):
    """The callbacks that a terminal gives to the planning of a stretch."""

    solve_day: Callable[[Project], Result]
    on_progress: Callable[[Progress | None], None]
    """Called with None, it clears the status line."""
    should_stop: ShouldStop


@contextmanager
def planning(args: argparse.Namespace) -> Iterator[Planning]:
    """Yield the `Planning` callbacks. Only all-day desks need the worker, so it starts lazily."""
    from flightdesk.solve import kernels

    if getattr(args, "desks_file", None):
        kernels.start_loading(kernels.HOURS)
    with ExitStack() as stack:
        should_stop = stack.enter_context(stop_on_interrupt())
        show = stack.enter_context(status_line())
        worker = cache(lambda: stack.enter_context(started_solver()))

        def solve_day(day: Project) -> Result:
            return worker().solve(day.problem, day.options, should_stop=should_stop)

        yield Planning(solve_day, lambda p: show(progress_text(p) if p else ""), should_stop)


def write_output(args: argparse.Namespace, project: Project) -> None:
    if args.out:
        with stop_on_interrupt():  # a second Ctrl-C must not interrupt the save
            save(args.out, project)
        tell(f"Wrote {args.out}")


def progress_text(progress: Progress) -> str:
    figures = {"best": progress.best, "bound": progress.lower_bound}
    if progress.improving:
        figures[progress.improving] = getattr(progress, progress.improving)
    return running_text(progress.seconds, figures, progress.phase)
