"""Making a rota, or mending a published one."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from typing import Any

from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.stretch import MOST_DAYS
from flightdesk.rota.check import check, open_shifts
from flightdesk.rota.cost import cost_of, differences
from flightdesk.rota.making.reports import Job, RotaProgress, do_job, value_of
from flightdesk.rota.problem import Rota, RotaProblem
from flightdesk.rota.result import Contradiction, RotaOptions, RotaResult
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import OnProgress, Progress, Result, ShouldStop, Status


def make_rota(
    problem: RotaProblem,
    options: RotaOptions | None = None,
    *,
    published: Rota | None = None,
    on_progress: OnProgress | None = None,
    on_rota: Callable[[Rota], None] | None = None,
    should_stop: ShouldStop | None = None,
    in_worker: bool = True,
) -> RotaResult:
    """Keep the lines and the pins, and fill the rest at the least cost.

    With `published`, fill what can be filled with the fewest changes to it. This call blocks, and
    the callbacks come on its thread: `on_progress` with `best`, `lower_bound` and `relaxation`,
    and `on_rota` with each better rota. `in_worker` does the work in another process, so that
    Stop and the time limit hold whatever CBC does, and the best rota so far survives a crash.
    """
    _require_sound(problem)
    options = options or RotaOptions()
    job, reports = Job(problem, published), _Reports(on_progress, on_rota)
    settings = SolveOptions(time_limit=options.time_limit, seed=options.seed)
    calls: dict[str, Any] = {"on_progress": reports.note, "should_stop": should_stop}
    if not in_worker:
        return reports.result(job, do_job(job, settings, start=None, **calls))
    from flightdesk.solve.worker import SolverProcess

    with closing(SolverProcess(warm=False)) as worker:
        ended = worker.run(do_job, job, settings, **calls)
    return reports.result(job, ended)


def _require_sound(problem: RotaProblem) -> None:
    require_whole("The number of days", problem.days, 1, MOST_DAYS)
    if not problem.people:
        raise InputError("There are no people to make a rota for.")
    if not problem.turns:
        raise InputError(f"There are no turns from {problem.first} to {problem.dates[-1]}.")
    ids = Counter(member.id for member in problem.people)
    if twice := [person for person, times in ids.items() if times > 1]:
        raise InputError(f"{problem.member(twice[0]).name} is among the people twice.")


class _Reports:
    """What the solver has reported so far."""

    def __init__(self, on_progress: OnProgress | None, on_rota: Callable[[Rota], None] | None):
        self._on_progress, self._on_rota = on_progress, on_rota
        self._rota: Rota | None = None
        self._contradictions: tuple[Contradiction, ...] = ()
        self._best: float | None = None
        self._seconds_to_best = 0.0

    def note(self, progress: Progress) -> None:
        if progress.best != self._best:
            self._best, self._seconds_to_best = progress.best, progress.seconds
        if isinstance(progress, RotaProgress):
            self._contradictions = progress.contradictions
            self._rota = progress.rota or self._rota
            if progress.rota and self._on_rota:
                self._on_rota(progress.rota)
        if self._on_progress:
            self._on_progress(progress)

    def result(self, job: Job, ended: Result) -> RotaResult:
        """The final result, with figures recounted from the rota and not the solver's arrays."""
        (problem, published), rota = job, self._rota
        known: dict[str, Any] = {
            "contradictions": self._contradictions,
            "seconds": ended.seconds,
            "ending": ended.ending,
            "reason": _reason(ended, has_rota=rota is not None),
            "statistics": ended.statistics,
        }
        if rota is None:
            return RotaResult("infeasible" if self._contradictions else "unknown", **known)
        value, bound = value_of(job, rota), math.ceil(ended.lower_bound or 0)
        status: Status = "optimal" if bound >= value else "feasible"
        return RotaResult(
            "infeasible" if self._contradictions else status,
            rota,
            cost_of(problem, rota),
            bound,
            open_shifts(problem, rota),
            tuple(finding for finding in check(problem, rota) if finding.is_breach),
            changes=() if published is None else differences(problem, published, rota),
            seconds_to_best=self._seconds_to_best,
            **known,
        )


def _reason(ended: Result, has_rota: bool) -> str:
    if ended.ending == "failed":
        cause = ended.reason.rpartition(". ")[0]
        return f"{cause}. {'The best rota so far is kept' if has_rota else 'It had no rota yet'}."
    if has_rota:
        return ""
    return (
        "Stopped before a rota was found."
        if ended.ending == "stopped"
        else "No rota was found in time."
    )
