"""Raising the bound: column generation, and then branching on who works what.

Every bound is Lagrangian: the needs at some pay, and each person's cheapest month at that pay. It
is valid whatever CBC returns, and before the columns have converged.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Generator, Iterable
from itertools import chain, count
from typing import NamedTuple

import mip
import numpy as np

from flightdesk.rota.making.instance import MOST_PAY, Aim, picked
from flightdesk.rota.making.kernel.arrays import NO_MONTH, Array, Pace
from flightdesk.rota.making.parameters import USUAL
from flightdesk.rota.making.sweeper import EXACT, Steps, Sweeper
from flightdesk.solve import cbc

_TINY = 1e-4
_ANY = (0, None)
_COLUMN_WORK, _ROW_WORK, _KEPT_WORK = 40_000, 20_000, 1_000
"""The master's work for a new month, a row, and a month that it holds, in the sweeps' units."""


class _Relaxation(NamedTuple):
    value: float
    pay: Array
    """By day and choice: the duals of the needs."""
    worth: Array
    """By person: the dual of having one month."""
    open: float


class _Master:
    """The relaxed master problem: a mix of the months found so far, for each person."""

    def __init__(self, aim: Aim) -> None:
        self._aim = aim
        need, weights = aim.instance.need, aim.weights
        self._model = model = cbc.new_model()
        model.lp_reopt_method = mip.LP_Method.PRIMAL
        # An artificial variable costs more than any month, so it serves only a person with none.
        dear = 2 * len(need) * (int(aim.costs.max()) + MOST_PAY * weights.open + weights.spare)
        self._person_rows = [model.add_constr(model.add_var(obj=dear) == 1) for _ in aim.costs]
        opens = [[model.add_var(obj=weights.open) for _ in counts[1:]] for counts in need]
        self._need_rows = [
            [
                model.add_constr(is_open - model.add_var(obj=weights.spare) == count)
                for is_open, count in zip(day, counts[1:], strict=True)
            ]
            for day, counts in zip(opens, need.tolist(), strict=True)
        ]
        self._open, too_many = model.add_var(), model.add_var(obj=(MOST_PAY - 1) * weights.open)
        model.add_constr(mip.xsum(chain.from_iterable(opens)) - too_many == self._open)
        self._variables: list[mip.Var] = []
        self._known: set[bytes] = set()
        self._columns = np.zeros((0, 1 + len(need)), np.int16)
        """A row for each column of the master: the person, and then their month."""
        self._is_open = np.zeros(0, bool)
        self._last_used = np.zeros(0, int)
        self.solves = 0

    @property
    def rows(self) -> int:
        return int(self._model.num_rows)

    def __len__(self) -> int:
        return len(self._variables)

    def add(self, months: Array, people: Iterable[int] | None = None) -> int:
        """Add the months of `people`, or of everybody, as columns. Returns how many were new."""
        columns = np.column_stack([np.arange(len(months)), months]).astype(np.int16)
        costs, new = self._aim.month_costs(months).tolist(), []
        for person in range(len(months)) if people is None else people:
            if (key := columns[person].tobytes()) not in self._known:
                self._known.add(key)
                worked = zip(self._need_rows, months[person].tolist(), strict=True)
                rows = [self._person_rows[person], *(day[c - 1] for day, c in worked if c)]
                entries = mip.Column(rows, [1.0] * len(rows))
                self._variables.append(self._model.add_var(obj=costs[person], column=entries))
                new.append(person)
        self._columns = np.concatenate([self._columns, columns[new]])
        self._is_open = np.append(self._is_open, np.ones(len(new), bool))
        self._last_used = np.append(self._last_used, np.full(len(new), self.solves))
        return len(new)

    def restrict(self, allowed: Array, opens: tuple[int, int | None]) -> None:
        """Only months that keep to `allowed` may be used. `opens` bounds the open shifts."""
        self._open.lb, self._open.ub = opens[0], mip.INF if opens[1] is None else opens[1]
        people, months = self._columns[:, :1], self._columns[:, 1:]
        is_open = np.asarray(allowed[people, np.arange(months.shape[1]), months].all(axis=1))
        for place in np.flatnonzero(is_open != self._is_open).tolist():
            # Never 1: a bound that is met would take a share of the duals.
            self._variables[place].ub = mip.INF if is_open[place] else 0
        self._is_open = is_open

    def solve(self) -> _Relaxation:
        cbc.solve_relaxation(self._model)
        self.solves += 1
        pay = np.array([[0.0, *(row.pi for row in day)] for day in self._need_rows])
        worth = np.array([row.pi for row in self._person_rows])
        value = self._model.objective_value + self._aim.constant
        return _Relaxation(value, pay, worth, self._open.x)

    def shares(self) -> Array:
        """The last solve's share of each choice, by person, day and choice."""
        weights = np.array([variable.x or 0.0 for variable in self._variables])
        used = np.flatnonzero(weights > 1e-9)
        self._last_used[used] = self.solves
        people, months = self._columns[used, :1], self._columns[used, 1:]
        shares = np.zeros(self._aim.costs.shape)
        np.add.at(shares, (people, np.arange(months.shape[1]), months), weights[used, None])
        return shares

    def prune(self, most: int) -> None:
        """If there are more than `most` months, drop the half that has been unused for longest."""
        if len(self) > most:
            by_age = np.argsort(self._last_used, kind="stable")
            idle, kept = np.sort(by_age[: len(self) // 2]), np.sort(by_age[len(self) // 2 :])
            self._model.remove([self._variables[place] for place in idle])
            self._known -= {column.tobytes() for column in self._columns[idle]}
            self._variables = [self._variables[place] for place in kept]
            self._columns, self._is_open = self._columns[kept], self._is_open[kept]
            self._last_used = self._last_used[kept]


class _Branch(NamedTuple):
    person: int
    day: int
    choice: int
    is_taken: bool


class _Node(NamedTuple):
    """A node of the branch-and-bound tree.

    Nodes sort by lowest bound, and among those the newest first, so that the search dives.
    """

    bound: int
    age: int
    branches: tuple[_Branch, ...] = ()
    opens: tuple[int, int | None] = _ANY
    """The fewest and the most open shifts."""
    parent_value: float = 0.0
    moved: float = 0.0
    """How far the last branch moved its share from the parent's; 0 for a branch on open shifts."""


class Prover:
    def __init__(self, sweeper: Sweeper, unit: float) -> None:
        self.sweeper, self._aim, self._unit = sweeper, sweeper.aim, unit
        self._master = _Master(self._aim)
        self._ages = count(0, -1)
        self._waiting: list[_Node] = []
        self._node_bound = 0
        self._opens: tuple[int, int | None] = _ANY
        self._unsettled = math.inf
        """The lowest bound of the nodes that inexact pricing could neither close nor split."""
        self.relaxation: float | None = None
        self.root: tuple[Array, Array] | None = None
        """The relaxed rota's shares and pay."""
        self.nodes = 0
        self._gains = np.zeros((2, *self._aim.costs.shape))
        self._tries = np.zeros(self._gains.shape)

    @property
    def bound(self) -> int:
        waiting = self._waiting[0].bound if self._waiting else math.inf
        return int(min(self._node_bound, waiting, self._unsettled, self.sweeper.best_value))

    @property
    def columns(self) -> int:
        return len(self._master)

    def steps(self) -> Steps:
        yield from self._gather_columns()
        node = _Node(self._node_bound, next(self._ages))
        while node.bound < self.sweeper.best_value:
            yield from self._explore(node)
            if not self._waiting:
                break
            node = heapq.heappop(self._waiting)
        self._node_bound = self.sweeper.best_value

    def _gather_columns(self) -> Steps:
        """Make the master's first columns by sweeps, which near the optimum much sooner."""
        sweeper = self.sweeper
        yield from self._price(np.zeros(sweeper.board.pay.shape))
        yield from sweeper.relax(USUAL.sweeps_before_master, self._unit)
        for _ in range(USUAL.sweeps_for_columns):
            push = USUAL.last_push * self._unit
            yield from sweeper.sweep(Pace(push, 0.05, push, noise=self._unit / 50))
            yield self._master.add(sweeper.board.months) * _COLUMN_WORK
        self._master.add(sweeper.board.best)

    def _explore(self, node: _Node) -> Steps:
        self.nodes += 1
        self._node_bound, self._opens = node.bound, node.opens
        allowed = self.sweeper.board.allowed
        allowed[:] = self._aim.instance.allowed
        for person, day, choice, is_taken in node.branches:
            allowed[person, day] &= (np.arange(allowed.shape[2]) == choice) == is_taken
        self._master.prune(USUAL.columns_a_row * self._master.rows)
        self._master.restrict(allowed, node.opens)
        relaxed = yield from self._generate_columns(is_root=self.nodes == 1)
        if node.moved:
            *cell, is_taken = node.branches[-1]
            gain = min(relaxed.value, self.sweeper.best_value) - node.parent_value
            self._gains[int(is_taken), *cell] += max(gain, 0) / node.moved
            self._tries[int(is_taken), *cell] += 1
        if self._node_bound >= self.sweeper.best_value:
            return
        shares = self._master.shares()
        if self.nodes == 1:
            self.root = shares, relaxed.pay
        if (shares.max(axis=2) > 1 - _TINY).all():
            self.sweeper.offer(shares.argmax(axis=2).astype(np.int16))
        self._split(node._replace(bound=self._node_bound), relaxed, shares)

    def _split(self, node: _Node, relaxed: _Relaxation, shares: Array) -> None:
        """Queue a node's two children: split on the number of open shifts, or else on one choice.

        Half an open shift is worth many wishes, so the open shifts are made whole first.
        """
        if _TINY < relaxed.open % 1 < 1 - _TINY:
            fewer = math.floor(relaxed.open)
            for opens in ((fewer + 1, node.opens[1]), (node.opens[0], fewer)):
                heapq.heappush(
                    self._waiting, _Node(node.bound, next(self._ages), node.branches, opens)
                )
        elif split := self._best_split(shares):
            share = shares[split]
            for is_taken in (share < 0.5, share >= 0.5):
                branches = (*node.branches, _Branch(*split, bool(is_taken)))
                moved = 1 - share if is_taken else share
                child = _Node(
                    node.bound, next(self._ages), branches, node.opens, relaxed.value, moved
                )
                heapq.heappush(self._waiting, child)
        else:
            self._unsettled = min(self._unsettled, self._node_bound)

    def _generate_columns(self, is_root: bool) -> Generator[int, None, _Relaxation]:
        """Add columns until the node is closed, or no more could raise its whole-unit bound."""
        master, board = self._master, self.sweeper.board
        centre, highest = None, -math.inf
        while True:
            relaxed = master.solve()
            if is_root:
                self.relaxation = relaxed.value
            yield _ROW_WORK * master.rows * (master.rows + 100) // 200 + _KEPT_WORK * len(master)
            if self._node_bound >= relaxed.value - _TINY and not is_root:
                return relaxed
            added = 0
            # Pay that swings less from round to round finds the useful months sooner.
            for pay in ([] if centre is None else [(centre + relaxed.pay) / 2]) + [relaxed.pay]:
                if (bound := (yield from self._price(pay))) > highest:
                    centre, highest = pay, bound
                if self._node_bound >= self.sweeper.best_value:
                    return relaxed
                gains = relaxed.worth - picked(self._aim.costs - relaxed.pay, board.months)
                fits = picked(~board.allowed, board.months) == 0
                if added := master.add(board.months, np.flatnonzero(fits & (gains > _TINY))):
                    break
            if not added:
                return relaxed
            yield added * _COLUMN_WORK

    def _price(self, pay: Array) -> Generator[int, None, float]:
        aim, board = self._aim, self.sweeper.board
        fewest, most = self._opens
        highest = aim.weights.open * (1 if most is None else MOST_PAY)
        parts = np.rint(pay.clip(-aim.weights.spare, highest) * aim.scale).astype(np.int64)
        board.pay[:] = parts / aim.scale
        yield from self.sweeper.sweep(Pace(), widest=EXACT)
        if board.bounds.max() >= NO_MONTH:
            self._node_bound = self.sweeper.best_value
            return math.inf
        total = int(board.bounds.sum() + (parts * board.need).sum()) + aim.constant * aim.scale
        beyond_pay = aim.weights.open * aim.scale - int(parts[:, 1:].max())  # of any open shift
        total += beyond_pay * (fewest if beyond_pay >= 0 or most is None else most)
        self._node_bound = max(self._node_bound, -(-total // aim.scale))
        return total / aim.scale

    def _best_split(self, shares: Array) -> tuple[int, int, int] | None:
        """The fractional (person, day, choice) to branch on, or None if all shares are whole.

        It is the one that promises to raise both children's bounds most, judging by earlier
        branches.
        """
        is_split = (shares > _TINY) & (shares < 1 - _TINY)
        if not is_split.any():
            return None
        usual = (self._gains.sum() + 0.1) / (self._tries.sum() + 1)
        by_cell = (self._gains.sum(axis=1, keepdims=True) + usual) / (
            self._tries.sum(axis=1, keepdims=True) + 1
        )
        down, up = (self._gains + 0.5 * by_cell) / (self._tries + 0.5)
        promise = is_split * (down * shares + 1e-6) * (up * (1 - shares) + 1e-6)
        promise[:, :, 0] *= USUAL.day_off_first
        person, day, choice = map(int, np.unravel_index(promise.argmax(), shares.shape))
        return person, day, choice
