"""One thread's board, and the ways to sweep it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from flightdesk.model.errors import InputError
from flightdesk.rota.making.instance import Aim
from flightdesk.rota.making.kernel.arrays import (
    NO_ROOM,
    RUN,
    Array,
    Board,
    Pace,
    Staff,
    new_scratch,
)
from flightdesk.rota.making.kernel.sweep import sweep
from flightdesk.rota.making.parameters import USUAL

Steps = Iterator[int]
"""An iterator that does a little work at each step, and yields how much, in about nanoseconds."""

QUICK, EXACT, _WIDEST = 64, 4096, 2**20
"""How wide the pricing's counters may grow."""
_STEP_WORK = 20_000_000
_CALL_WORK = 50_000
_NO_VALUE = 2**62


def new_board(costs: Array, allowed: Array, need: Array, months: Array, seed: int) -> Board:
    run = np.zeros(1, RUN)
    run["random"], run["scale"], run["best"] = seed, 1, _NO_VALUE
    people = len(months)
    shares = np.eye(need.shape[1])[months]
    return Board(
        run,
        costs,
        allowed.copy(),
        shares,
        need,
        need - shares.sum(axis=0),
        np.zeros(need.shape),
        months.copy(),
        months.copy(),
        np.zeros(people, np.int64),
        np.arange(people),
        need.copy(),
    )


def legal_months(staff: Staff, allowed: Array) -> Array:
    """A legal month for each person, or a row of -1 for a person who has none."""
    need = np.zeros(allowed.shape[1:], np.int64)
    nothing = np.full(allowed.shape[:2], -1, np.int16)
    board = new_board(np.zeros(allowed.shape, np.int64), allowed, need, nothing, 0)
    board.run["best"] = -1  # there is no rota to keep
    sweep(staff, new_scratch(staff), board, Pace(), _WIDEST, 1)
    if (board.bounds == NO_ROOM).any():
        raise InputError(
            "The turns' lengths add up in too many ways for these limits on hours. Let them open "
            "and close on a multiple of five minutes."
        )
    return board.months


class Sweeper:
    """Runs sweeps on one thread's board, starting from `months`, which must be legal.

    A person keeps their month whenever the pricing finds no other.
    """

    def __init__(self, aim: Aim, months: Array, seed: int) -> None:
        instance = aim.instance
        self.aim, self.random = aim, np.random.default_rng(seed)
        own_seed = int(self.random.integers(2**62))
        self.board = new_board(aim.costs, instance.allowed, instance.need, months, own_seed)
        run = self.board.run
        run["open"], run["spare"], run["scale"] = aim.weights.open, aim.weights.spare, aim.scale
        run["best"] = aim.value(months) - aim.constant
        self._room = new_scratch(instance.staff)
        self.is_rough = True
        """Whether quick sweeps may round the turns' lengths."""
        self.sweeps = 0
        self.sweep_work = _STEP_WORK
        """The work that the last sweep took."""

    @property
    def best_value(self) -> int:
        return int(self.board.run["best"][0]) + self.aim.constant

    def offer(self, months: Array) -> None:
        if (value := self.aim.value(months)) < self.best_value:
            self.board.run["best"], self.board.best[:] = value - self.aim.constant, months

    def set_shares(self, shares: Array) -> None:
        self.board.shares[:] = shares
        self.board.short[:] = self.board.need - shares.sum(axis=0)

    def sweep(self, pace: Pace, times: int = 1, widest: int = QUICK) -> Steps:
        pace, instance = Pace(*map(float, pace)), self.aim.instance
        staff = instance.rough_staff if self.is_rough and widest == QUICK else instance.staff
        while times > 0:
            now = min(max(_STEP_WORK // self.sweep_work, 1), times)
            self._room.work[0] = 0
            sweep(staff, self._room, self.board, pace, widest, now)
            work = int(self._room.work[0])
            self.sweep_work = max(work // now, 1)
            self.sweeps += now
            times -= now
            pace = pace._replace(habit=pace.habit + now * pace.rise)
            yield work + _CALL_WORK

    def relax(self, times: int, unit: float) -> Steps:
        """Sweep `times` times toward the relaxed rota, with long steps and then short ones."""
        for done in range(times):
            push = max(
                self.aim.weights.open * USUAL.first_push * USUAL.easing**done,
                USUAL.last_push * unit,
            )
            step = max(1 / (done + 1), 0.1 * min(1, 60 / (done + 1)))
            yield from self.sweep(Pace(push, step, push, noise=unit / 50))
