"""What passes between the caller and the solver's process. Nothing here needs numpy."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from flightdesk.rota.cost import OPEN_COST, cost_of, differences
from flightdesk.rota.problem import Rota, RotaProblem
from flightdesk.rota.result import Contradiction
from flightdesk.solve import kernels
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import PREPARING, OnProgress, Progress, Result, ShouldStop


class Job(NamedTuple):
    problem: RotaProblem
    published: Rota | None


@dataclass(frozen=True)
class RotaProgress(Progress):
    rota: Rota | None = None
    """The best rota, when it is new since the last report."""
    contradictions: tuple[Contradiction, ...] = ()


def value_of(job: Job, rota: Rota) -> int:
    """A rota's value in the objective that the run minimises, and that its bound is for."""
    cost = cost_of(job.problem, rota)
    if job.published is None:
        return cost.total
    return OPEN_COST * cost.open + len(differences(job.problem, job.published, rota))


def do_job(
    job: Job,
    options: SolveOptions,
    *,
    start: None,
    on_progress: OnProgress,
    should_stop: ShouldStop,
) -> Result:
    """Run the rota's solver. It has the signature of `solve`, so a SolverProcess can run it."""
    clock = Clock(options.time_limit, should_stop)
    on_progress(Progress(0.0, PREPARING))
    try:
        kernels.wait_for(kernels.ROTA, clock, lambda phase: on_progress(Progress(0.0, phase)))
    except Interrupted as interruption:
        return Result("unknown", "rota", ending=interruption.ending)
    from flightdesk.rota.making.run import Run

    return Run(job, options, clock, on_progress).solve()
