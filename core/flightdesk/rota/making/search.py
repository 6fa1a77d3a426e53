"""The search for good rotas and their proof, on a core each; then evening them out."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np

from flightdesk.rota.making.instance import Aim
from flightdesk.rota.making.kernel.arrays import Array, Pace
from flightdesk.rota.making.kernel.sweep import BURDEN_UNIT, even_out
from flightdesk.rota.making.parameters import USUAL
from flightdesk.rota.making.proving import Prover
from flightdesk.rota.making.sweeper import Steps, Sweeper, new_board
from flightdesk.solve.clock import Clock

_STAGES = 40
_HOT, _COLD = 3.0, 0.3
_TRIES, _MOST_TRIES = 50, 100_000
"""The swaps tried in each stage: so many per person and day, up to so many in all."""
_FIRST_ROUND, _LONGEST_ROUND = 2_000_000, 250_000_000


class Search:
    """Searches for good rotas on one thread, and raises the bound on another.

    Timing must not decide the rota, so both do a counted amount of work and then share their
    results.
    """

    def __init__(self, aim: Aim, months: Array, seed: int) -> None:
        unit = _usual_cost(aim)
        self._settler = Settler(Sweeper(aim, months, 2 * seed), unit)
        self.prover = Prover(Sweeper(aim, months, 2 * seed + 1), unit)
        self.months, self.value, self.bound = months, aim.value(months), 0

    @property
    def has_root(self) -> bool:
        return self.prover.root is not None

    @property
    def relaxation(self) -> float | None:
        return self.prover.relaxation

    @property
    def statistics(self) -> dict[str, float]:
        sweeps = self._settler.sweeper.sweeps + self.prover.sweeper.sweeps
        return {"sweeps": sweeps, "nodes": self.prover.nodes, "columns": self.prover.columns}

    def rounds(self, clock: Clock) -> Iterator[None]:
        """Yield after each round, until the rota is proven best. May raise Interrupted."""
        searching, proving, work = (
            _InRounds(self._settler.steps()),
            _InRounds(self.prover.steps()),
            _FIRST_ROUND,
        )
        with ThreadPoolExecutor(1, "rota") as core:
            while self.bound < self.value:
                beside = core.submit(searching.work, work, clock)
                try:
                    proving.work(work, clock)
                finally:
                    beside.result()
                    self._compare_notes()
                yield
                clock.check()
                work = min(work * 5 // 4, _LONGEST_ROUND)

    def _compare_notes(self) -> None:
        sweepers = self._settler.sweeper, self.prover.sweeper
        for sweeper in sweepers:
            if sweeper.best_value < self.value:
                self.months, self.value = sweeper.board.best.copy(), sweeper.best_value
        for sweeper in sweepers:
            sweeper.offer(self.months)
        self.bound = max(self.bound, self.prover.bound)
        self._settler.root = self.prover.root


class Settler:
    """Finds good rotas: the people's shares relax and then settle, again and again."""

    def __init__(self, sweeper: Sweeper, unit: float) -> None:
        self.sweeper, self._unit = sweeper, unit
        self.root: tuple[Array, Array] | None = None
        """The relaxed rota's shares and pay, once the master has them."""

    def steps(self) -> Steps:
        for work in self._without_master():
            yield work
            if self.root:
                break
        for cycle in count():
            self._restart(cycle)
            self.sweeper.is_rough = cycle % 4 < 3
            yield from self._cycle(cycle)

    def _without_master(self) -> Steps:
        for _ in range(2):
            yield from self._descend()
        yield from self.sweeper.relax(USUAL.sweeps_before_settling, self._unit)
        for cycle in count():
            yield from self._cycle(cycle)

    def _restart(self, cycle: int) -> None:
        """Start a cycle from the relaxed rota, halfway to the best, or where the last ended."""
        if self.root and cycle % 3 < 2:
            shares, self.sweeper.board.pay[:] = self.root
            if cycle % 3:
                shares = (shares + np.eye(shares.shape[2])[self.sweeper.board.best]) / 2
            self.sweeper.set_shares(shares)

    def _cycle(self, cycle: int) -> Steps:
        """One cycle of sweeps, in which the shares settle into whole months.

        No one pace suits all rotas, so each cycle draws its own, and is longer than the last.
        """
        sweeper, unit, between = self.sweeper, self._unit, self.sweeper.random.uniform
        length = min(
            int(USUAL.shortest_cycle * USUAL.growth ** min(cycle, 30)), USUAL.longest_cycle
        )
        push = unit * 2 ** between(*USUAL.push)
        habit = unit * USUAL.habit * 2 ** between(-1.5, 1)
        learning = push * between(*USUAL.learning)
        rise = 0.8 * habit / length
        yield from sweeper.sweep(Pace(push, 0.1, learning, 0.2 * habit, rise, unit / 20), length)
        # With whole months, the pay rises on each turn that stays open until someone takes it.
        yield from sweeper.sweep(
            Pace(push, 1, push * USUAL.last_learning, push, 0, unit / 20), length // 3
        )

    def _descend(self) -> Steps:
        """Each person takes the month that is best beside the others' as they stand."""
        sweeper = self.sweeper
        sweeper.set_shares(np.eye(sweeper.board.pay.shape[1])[sweeper.board.months])
        push = 4 * sweeper.aim.weights.open
        yield from sweeper.sweep(Pace(push, step=1, habit=push))


def spread_evenly(aim: Aim, months: Array, seed: int, clock: Clock) -> Array:
    """Spread nights and weekends, and then the days worked, at no higher cost."""
    instance = aim.instance
    board = new_board(aim.costs, instance.allowed, instance.need, months, seed)
    lightest = aim.value(months), even_out(instance.staff, board, instance.nights, _COLD, 0)
    tries, stage = min(_TRIES * months.size, _MOST_TRIES), 0
    while stage < _STAGES and (left := clock.left) > 0:
        heat = BURDEN_UNIT * _HOT * (_COLD / _HOT) ** (stage / (_STAGES - 1))
        burden = even_out(instance.staff, board, instance.nights, heat, tries)
        if (figures := (aim.value(board.months), burden)) < lightest:
            lightest, months = figures, board.months.copy()
        # Short of time, it cools faster, so that it still ends cold.
        stages_left = max(clock.left / max(left - clock.left, 1e-6), 1)
        stage += max(int((_STAGES - stage - 1) / stages_left), 1)
    # So cold that nights and weekends stay as even as they are, and only the days worked change.
    board.months[:] = months
    even_out(instance.staff, board, instance.nights, 1.0, tries)
    return board.months


class _InRounds:
    """Runs steps in rounds of a given amount of work. An overrun comes off the next round."""

    def __init__(self, steps: Steps) -> None:
        self._steps, self._credit = steps, 0

    def work(self, amount: int, clock: Clock) -> None:
        self._credit += amount
        while self._credit > 0 and clock.left > 0:
            self._credit -= next(self._steps, self._credit)


def _usual_cost(aim: Aim) -> float:
    """The typical size of a wish's or change's cost, to which the search's prices are scaled."""
    costs = aim.costs[aim.costs > 0]
    return min(max(float(np.median(costs)) / 2, 1), aim.weights.open / 10) if costs.size else 1.0
