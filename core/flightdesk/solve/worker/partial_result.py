"""A result put together from progress reports, for a worker that did not finish."""

from time import perf_counter

from flightdesk.model.plan import Plan
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import NONE_FOUND, Ending, Progress, Result
from flightdesk.solve.warm_up import PREPARING


class PartialResult:
    def __init__(self, options: SolveOptions) -> None:
        self._objective = options.objective
        self._last = Progress(0.0, PREPARING)
        self._heard_at = perf_counter()
        self._plan: Plan | None = None
        self._seconds_to_best = 0.0

    @property
    def seconds(self) -> float:
        """The worker's clock."""
        running = self._last.phase != PREPARING
        return self._last.seconds + (perf_counter() - self._heard_at if running else 0)

    def note(self, progress: Progress) -> None:
        if progress.best != self._last.best:
            self._seconds_to_best = progress.seconds
        self._last, self._heard_at = progress, perf_counter()
        self._plan = progress.plan or self._plan

    def result(self, ending: Ending, cause: str) -> Result:
        last = self._last
        proved = last.best is not None and last.best == last.lower_bound
        reason = "" if self._plan else NONE_FOUND[ending]
        if ending == "failed":
            kept = "The best plan so far is kept." if self._plan else reason
            reason = f"The solver ended unexpectedly{f' ({cause})' if cause else ''}. {kept}"
        return Result(
            status=("optimal" if proved else "feasible") if self._plan else "unknown",
            objective=self._objective,
            plan=self._plan,
            lower_bound=last.lower_bound,
            relaxation=last.relaxation,
            seconds=self.seconds,
            seconds_to_best=self._seconds_to_best,
            reason=reason,
            ending=ending,
        )
