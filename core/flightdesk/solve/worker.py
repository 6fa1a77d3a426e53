"""Solving in another process, because CBC cannot be cancelled and can abort its process.

The worker is first asked to stop, and killed when it does not answer.
"""

import logging
import multiprocessing
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from multiprocessing.process import BaseProcess
from queue import SimpleQueue
from threading import Event, Lock, Thread
from time import perf_counter
from typing import NamedTuple, Self

from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.solve import kernels
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import (
    NONE_FOUND,
    PREPARING,
    Ending,
    OnProgress,
    Progress,
    Result,
    ShouldStop,
)
from flightdesk.solve.run import solve

if sys.platform == "win32":
    from multiprocessing.connection import PipeConnection as Connection
else:
    from multiprocessing.connection import Connection

POLL_SECONDS = 0.02
GRACE_SECONDS = 0.6  # from Stop, or from the time limit, to the kill
log = logging.getLogger(__name__)
STOP = "stop"
PICKLING_TRIES = 20


class _Request(NamedTuple):
    problem: object
    options: SolveOptions
    start: Plan | None
    solver: Callable[..., Result] = solve
    """The function to run: `solve`, or another with its signature that can be pickled."""


class _Failure(NamedTuple):
    summary: str
    details: str


class _Worker(NamedTuple):
    process: BaseProcess
    requests: Connection
    replies: Connection

    def send(self, message: bytes) -> None:
        with suppress(OSError):  # a dead worker shows when its reply is read
            self.requests.send_bytes(message)


class _PartialResult:
    """A result put together from progress reports, for a worker that did not finish."""

    def __init__(self, options: SolveOptions) -> None:
        self._objective = options.objective
        self._last = Progress(0.0, PREPARING)
        self._heard_at = perf_counter()
        self._plan: Plan | None = None
        self._seconds_to_best = 0.0

    @property
    def seconds(self) -> float:
        """An estimate of the worker's clock, from its last report."""
        return self._last.seconds + (
            0 if self._last.is_waiting else perf_counter() - self._heard_at
        )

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
            is_rough=bool(self._plan) and last.is_waiting,
        )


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
        """Start the worker process unless it is running, without waiting for it to be ready."""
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
        """Run `solver` in the worker on any problem that it takes, such as a rota's."""
        request = _Request(problem, options, start, solver)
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
                process = context.Process(target=_serve, args=given, name="solver", daemon=True)
                process.start()
                for end in ends:
                    end.close()
                self._worker = _Worker(process, requests, replies)
            return self._worker

    def _converse(
        self,
        worker: _Worker,
        request: _Request,
        on_progress: OnProgress | None,
        should_stop: ShouldStop | None,
    ) -> Result:
        # A large request fills the pipe until the worker has started, and Stop must not wait.
        sending = Thread(target=worker.send, args=(_pickled(request),), daemon=True)
        sending.start()
        partial = _PartialResult(request.options)
        stopped_at: float | None = None
        while True:
            if stopped_at is None and should_stop and should_stop():
                stopped_at = perf_counter()
            if stopped_at is not None and not sending.is_alive():
                worker.send(pickle.dumps(STOP))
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
            elif isinstance(reply, _Failure):
                log.debug("The solver failed:\n%s", reply.details)
                return self._give_up(partial, "failed", reply.summary)
            elif stopped_at is not None and perf_counter() > stopped_at + GRACE_SECONDS:
                return self._give_up(partial, "stopped")
            elif partial.seconds > request.options.time_limit + GRACE_SECONDS:
                return self._give_up(partial, "time limit")

    def _give_up(self, partial: _PartialResult, ending: Ending, cause: str = "") -> Result:
        self.close()
        return partial.result(ending, cause)


def _pickled(request: _Request) -> bytes:
    """Pickle the request, with retries.

    Pickling fails if another thread fills a cached property of the problem meanwhile.
    """
    for _ in range(PICKLING_TRIES):
        with suppress(RuntimeError):
            return pickle.dumps(request)
    return pickle.dumps(request)


def _serve(requests: Connection, replies: Connection, warm: bool) -> None:
    """The worker's side: take a request, send progress, send the outcome."""
    # Ctrl-C reaches the whole process group, and it is the parent's to answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # CBC prints on its own, and the parent's stdout may be JSON.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    waiting: SimpleQueue[tuple[_Request, Event]] = SimpleQueue()
    Thread(target=_listen, args=(requests, waiting), daemon=True).start()
    if warm:
        kernels.start_loading(kernels.ALL_DAY)
    while True:
        try:
            replies.send(_answer(*waiting.get(), replies))
        except OSError:
            os._exit(0)


def _listen(requests: Connection, waiting: SimpleQueue[tuple[_Request, Event]]) -> None:
    stop = Event()
    try:
        while True:
            message = requests.recv()
            if isinstance(message, _Request):
                stop = Event()
                waiting.put((message, stop))
            else:
                stop.set()
    finally:
        os._exit(0)  # the parent is gone; this also ends a CBC call that would not return


def _answer(request: _Request, stop: Event, replies: Connection) -> Result | InputError | _Failure:
    problem, options, start, solver = request
    try:
        result = solver(
            problem, options, start=start, on_progress=replies.send, should_stop=stop.is_set
        )
    except InputError as error:
        return error
    except Exception as error:
        return _Failure(f"{type(error).__name__}: {error}", traceback.format_exc())
    return replace(result, figures=None)  # figures refer to this process's copy of the problem
