"""The caller's side: a worker that is asked first, and killed when it does not answer."""

import logging
import multiprocessing
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from multiprocessing.process import BaseProcess
from threading import Lock, Thread
from time import perf_counter
from typing import NamedTuple, Self

from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import NONE_FOUND, Ending, OnProgress, Progress, Result, ShouldStop
from flightdesk.solve.run import solve
from flightdesk.solve.warm_up import PREPARING
from flightdesk.solve.worker.child import STOP, Failure, Request, serve

# A result put together from progress reports, for a worker that did not finish.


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


if sys.platform == "win32":
    from multiprocessing.connection import PipeConnection as Connection
else:
    from multiprocessing.connection import Connection

POLL_SECONDS = 0.02
GRACE_SECONDS = 0.6  # from Stop, or from the time limit, to the kill

log = logging.getLogger(__name__)


class _Worker(NamedTuple):
    process: BaseProcess
    requests: Connection
    replies: Connection

    def send(self, message: object) -> None:
        with suppress(OSError):  # a dead worker shows when its reply is read
            self.requests.send(message)


class SolverProcess:
    """Like `solve`, but Stop and the time limit hold whatever CBC does, and a crash is survived."""

    def __init__(self, warm: bool = True) -> None:
        """Without `warm`, the search for all-day desks is loaded only if a run needs it."""
        self._warm = warm
        self._worker: _Worker | None = None
        self._lock = Lock()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def pid(self) -> int | None:
        worker = self._worker
        return worker.process.pid if worker else None

    def start(self) -> None:
        """Have a worker warming up. Returns at once."""
        self._living_worker()

    def close(self) -> None:
        """End the worker, from any thread. A solve under way returns its best plan so far."""
        with self._lock:
            worker, self._worker = self._worker, None
            if worker:
                worker.process.kill()
                worker.process.join()

    def solve(
        self,
        problem: Problem,
        options: SolveOptions | None = None,
        *,
        start: Plan | None = None,
        on_progress: OnProgress | None = None,
        should_stop: ShouldStop | None = None,
        solver: Callable[..., Result] = solve,
    ) -> Result:
        options = options or SolveOptions()
        result = self.run(solver, problem, options, start, on_progress, should_stop)
        return replace(result, figures=evaluate(problem, result.plan)) if result.plan else result

    def run(
        self,
        solver: Callable[..., Result],
        problem: object,
        options: SolveOptions,
        start: Plan | None = None,
        on_progress: OnProgress | None = None,
        should_stop: ShouldStop | None = None,
    ) -> Result:
        """For any problem that `solver` takes, such as a rota's."""
        request = Request(problem, options, start, solver)
        try:
            return self._converse(self._living_worker(), request, on_progress, should_stop)
        except InputError:
            raise
        except BaseException:
            self.close()  # or the rest of this run would be taken for the next one's
            raise

    def _living_worker(self) -> _Worker:
        with self._lock:
            if self._worker is None or not self._worker.process.is_alive():
                context = multiprocessing.get_context("spawn")
                their_requests, requests = context.Pipe(duplex=False)
                replies, their_replies = context.Pipe(duplex=False)
                ends = (their_requests, their_replies)
                given = (*ends, self._warm)
                process = context.Process(target=serve, args=given, name="solver", daemon=True)
                process.start()
                for end in ends:
                    end.close()
                self._worker = _Worker(process, requests, replies)
            return self._worker

    def _converse(
        self,
        worker: _Worker,
        request: Request,
        on_progress: OnProgress | None,
        should_stop: ShouldStop | None,
    ) -> Result:
        # A large request fills the pipe until the worker has started, and Stop must not wait.
        sending = Thread(target=worker.send, args=(request,), daemon=True)
        sending.start()
        partial = PartialResult(request.options)
        stopped_at: float | None = None
        while True:
            if stopped_at is None and should_stop and should_stop():
                stopped_at = perf_counter()
            if stopped_at is not None and not sending.is_alive():
                worker.send(STOP)
            try:
                reply = worker.replies.recv() if worker.replies.poll(POLL_SECONDS) else None
            except (EOFError, OSError):
                closed = self._worker is not worker
                return self._give_up(partial, "stopped" if closed else "failed")
            if isinstance(reply, Progress):
                partial.note(reply)
                if on_progress:
                    on_progress(reply)
            elif isinstance(reply, Result):
                return reply
            elif isinstance(reply, InputError):
                raise reply
            elif isinstance(reply, Failure):
                log.debug("The solver failed:\n%s", reply.details)
                return self._give_up(partial, "failed", reply.summary)
            elif stopped_at is not None and perf_counter() > stopped_at + GRACE_SECONDS:
                return self._give_up(partial, "stopped")
            elif partial.seconds > request.options.time_limit + GRACE_SECONDS:
                return self._give_up(partial, "time limit")

    def _give_up(self, partial: PartialResult, ending: Ending, cause: str = "") -> Result:
        self.close()
        return partial.result(ending, cause)
