"""A run's clock, which interrupts the run at its time limit or when the user stops it."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from time import perf_counter

from flightdesk.solve.result import Ending, ShouldStop


class Interrupted(Exception):
    """Raised when the time is up or the user stops the run. The run keeps what it has found."""

    def __init__(self, ending: Ending) -> None:
        super().__init__(ending)
        self.ending = ending


class Clock:
    def __init__(self, limit: float, should_stop: ShouldStop | None = None) -> None:
        self.limit = limit
        self._should_stop = should_stop
        self._started = perf_counter()
        self._paused_at: float | None = None
        self.cut_short = False
        """Whether the limit shortened some step, although the run went on after it."""

    @property
    def seconds(self) -> float:
        return (self._paused_at or perf_counter()) - self._started

    @property
    def left(self) -> float:
        return self.limit - self.seconds

    def is_over(self) -> bool:
        """Whether the time is up or a stop was asked for."""
        return self.left <= 0 or bool(self._should_stop and self._should_stop())

    def check_stop(self) -> None:
        if self._should_stop and self._should_stop():
            raise Interrupted("stopped")

    def check(self) -> None:
        self.check_stop()
        if self.left <= 0:
            raise Interrupted("time limit")

    def wrap_up(self, seconds: float) -> None:
        """Allow `seconds` more from now, whatever the limit was, and ignore any stop request."""
        self.limit, self._should_stop = self.seconds + seconds, None

    def beside(self, should_stop: ShouldStop) -> "Clock":
        """A copy of this clock for another thread, with a `should_stop` of its own."""
        clock = copy(self)
        clock._should_stop = should_stop
        return clock

    @contextmanager
    def share(self, part: float) -> Iterator[None]:
        """Limit the `with` block to `part` of the time that is left.

        If that runs out, the block ends, `cut_short` is set, and the run goes on.
        """
        limit, self.limit = self.limit, self.seconds + part * self.left
        try:
            yield
        except Interrupted as interruption:
            if interruption.ending != "time limit":
                raise
            self.cut_short = True
        finally:
            self.limit = limit

    @contextmanager
    def paused(self) -> Iterator[None]:
        outer, self._paused_at = self._paused_at, self._paused_at or perf_counter()
        try:
            yield
        finally:
            if outer is None:
                self._started += perf_counter() - self._paused_at
            self._paused_at = outer
