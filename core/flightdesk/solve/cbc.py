"""Running CBC through python-mip: silently, within the time limit, and with its bounds vetted."""

import math
import os
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple, TextIO

import mip
import numpy as np

from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.instance import Floats

_UNSOLVED = 1e29  # CBC's bounds are of this size or more before it has any
_WRAP_UP_SECONDS = 0.2  # CBC overruns its limit a little


class CbcAnswer(NamedTuple):
    solved: bool
    """Whether the variables hold a solution."""
    bound: float
    """A lower bound on the objective: inf if no solution exists, -inf if nothing is known."""
    timed_out: bool


def new_model() -> mip.Model:
    model = mip.Model(solver_name=mip.CBC)
    model.verbose, model.threads = 0, 1
    model.max_mip_gap, model.max_mip_gap_abs = 0, 1e-7
    return model


def weighted(variables: Iterable[mip.Var], weights: Iterable[float]) -> mip.LinExpr:
    return mip.LinExpr(list(variables), [float(weight) for weight in weights])


def values(variables: Iterable[mip.Var]) -> Floats:
    return np.array([variable.x for variable in variables], dtype=np.float64)


def round_up(bound: float) -> int:
    """Round a bound up to whole grains, with a margin so that CBC's rounding cannot lift it."""
    return math.ceil(bound - 1e-4 - 1e-7 * abs(bound))


def solve_relaxation(model: mip.Model) -> None:
    with _SILENCE:
        status = model.optimize(relax=True)
    if status != mip.OptimizationStatus.OPTIMAL:
        raise RuntimeError(f"CBC ended a linear program as {status.name}")


def solve_integer(model: mip.Model, clock: Clock, nodes: int = 2**31 - 1) -> CbcAnswer:
    clock.check()
    seconds = clock.left - _WRAP_UP_SECONDS
    if seconds <= 0:
        raise Interrupted("time limit")
    with _SILENCE:
        status = model.optimize(max_seconds=seconds, max_nodes=nodes)
    timed_out = clock.left <= 2 * _WRAP_UP_SECONDS
    known = mip.OptimizationStatus
    if status == known.OPTIMAL and not timed_out:
        return CbcAnswer(True, model.objective_value, False)
    if status in (known.INFEASIBLE, known.INT_INFEASIBLE):
        # CBC also says this when its time runs out during preprocessing.
        return CbcAnswer(False, -math.inf if timed_out else math.inf, timed_out)
    bound = model.objective_bound
    trusted = bound is not None and abs(bound) < _UNSOLVED and not timed_out
    solved = status in (known.OPTIMAL, known.FEASIBLE)
    return CbcAnswer(solved, bound if trusted else -math.inf, timed_out)


class _Silence:
    """A context manager that sends descriptor 1 to the null device while CBC runs.

    CBC writes there whatever its verbosity. All threads share the descriptor, so the first solve
    redirects it and the last restores it. What the program prints meanwhile goes through a copy.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._solves = 0
        self._is_turned_away = False
        self._copy: int | None = None  # never closed, since a thread may be about to print to it
        self._streams: tuple[TextIO, TextIO] | None = None

    def __enter__(self) -> None:
        with self._lock:
            if not self._solves:
                with suppress(OSError):  # a windowed program has no such descriptor
                    self._turn_away()
            self._solves += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._solves -= 1
            if not self._solves:
                self._turn_back()

    def _turn_away(self) -> None:
        self._copy = os.dup(1) if self._copy is None else os.dup2(1, self._copy, inheritable=False)
        own = sys.stdout
        with suppress(AttributeError, OSError, ValueError):  # it need not be a file, or open
            if own.fileno() == 1:
                sys.stdout = os.fdopen(self._copy, "w", 1, own.encoding, own.errors, closefd=False)
                self._streams = own, sys.stdout
            own.flush()
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, 1)
        os.close(nowhere)
        self._is_turned_away = True

    def _turn_back(self) -> None:
        if self._is_turned_away and self._copy is not None:
            os.dup2(self._copy, 1)
        if self._streams:
            own, stand_in = self._streams
            if sys.stdout is stand_in:
                sys.stdout = own
            with suppress(OSError, ValueError):
                stand_in.flush()
        self._is_turned_away, self._streams = False, None


_SILENCE = _Silence()
