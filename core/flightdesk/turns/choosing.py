"""The cheapest few turns, and the people on them, that meet some needs.

A quick linear program ranks the sets of turns, and CBC staffs the best of them. For the bound,
sets grow by one turn at a time, in order of their starts. A set that may still take any later
turn is never dearer than what it grows into, so most are dropped while they are small.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import mip
import numpy as np
from numpy.typing import NDArray

from flightdesk.analysis.staffing.needs import DeskNeed
from flightdesk.analysis.staffing.sizing import meet, people_among, shortfall, sizes_of, tightness
from flightdesk.solve import cbc
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.instance import Flags, Floats, Ints
from flightdesk.turns.kernel.relaxation import BARRED, CHOSEN, FREE, UNMET, Rows, relax, scratch_for
from flightdesk.turns.period import DesignPeriod

Sets = NDArray[np.uint8]
AT_ONCE = 20_000  # sets between two looks at the clock
DESCENTS = 24
NODES, TIE_NODES = 500, 50
PROGRAMS, PROGRAMS_FOR_A_BOUND = 12, 150  # the most sets that CBC is asked about in one choice
NEARLY = 1.02  # sets within this of the best are kept for when the needs rise
WIDTH, NARROW, MOST_TURNS_FOR_WIDTH = 40_000, 3_000, 7


class BoundedSizes(NamedTuple):
    sizes: Ints | None
    bound: float
    """A lower bound on the paid minutes, over all the sets of turns that were considered."""


class TurnChooser:
    def __init__(self, period: DesignPeriod, turns: int | None, clock: Clock) -> None:
        terms = period.terms
        self._terms, self._costs, self._clock = terms, period.costs, clock
        self._fixed = np.array([hours in terms.fixed for hours in terms.choices])
        self._size = min(turns or len(terms.choices), len(terms.choices))
        self._grain = math.gcd(*self._costs.tolist())
        self._known: Flags = np.zeros((0, len(terms.choices)), np.bool_)
        self._limits = self._limits_on_lengths()

    def cheapest(
        self, needs: Sequence[DeskNeed], below: float = math.inf, barred: Sequence[Flags] = ()
    ) -> Ints | None:
        """The cheapest sizes found that meet the needs in fewer minutes than `below`, or None.

        A set of turns that includes all of one of the `barred` sets is not used.
        """
        relaxation = self._relaxation(needs)
        sets = np.unique(np.concatenate([self._known, self._good_sets(relaxation)]), axis=0)
        for turns in barred:
            sets = sets[~sets[:, turns].all(axis=1)]
        return self._best_of(sets, relaxation.bounds(sets), needs, below, PROGRAMS).sizes

    def with_bound(self, needs: Sequence[DeskNeed], thorough: bool = True) -> BoundedSizes:
        """The cheapest sizes found, and a lower bound on any staffing within the limit on turns."""
        known, relaxation = self.cheapest(needs), self._relaxation(needs)
        minutes = math.inf if known is None else int(known @ self._costs)
        if self._size == len(self._fixed):
            sets, bounds, rest = self._good_sets(relaxation), np.zeros(1), math.inf
        else:
            width = WIDTH if thorough and self._size <= MOST_TURNS_FOR_WIDTH else NARROW
            listed = shortlist(relaxation, self._fixed, self._size, minutes * NEARLY, width)
            sets, bounds, rest = listed
        self._known = sets[:NARROW]
        programs = PROGRAMS_FOR_A_BOUND if thorough else PROGRAMS
        sizes, bound = self._best_of(sets, bounds, needs, minutes, programs)
        bound = max(min(bound, self._rounded(rest)), self.on_any_turns(needs))
        return BoundedSizes(known if sizes is None else sizes, bound)

    def on_any_turns(self, needs: Sequence[DeskNeed]) -> float:
        """A quick lower bound on the paid minutes, with any number of turns.

        It is infinite where the limits on lengths allow no staffing.
        """
        everything = np.ones((1, len(self._costs)), np.bool_)
        return self._rounded(self._relaxation(needs, by_column=True).bounds(everything)[0])

    def with_most_room(self, sizes: Ints, needs: Sequence[DeskNeed]) -> Ints:
        """The sizes with the most room, on the same turns as `sizes` and in no more minutes."""
        columns = np.repeat(self.turns_of(sizes), self._terms.cycle)
        model, people, own = self._model(columns, needs)
        meet(model, people, own)
        model += cbc.weighted(people, self._costs[columns]) <= int(sizes @ self._costs)
        model.objective = tightness(model, people, own)
        solved = self._optimize(model, TIE_NODES).solved
        return _spread(people, columns) if solved else sizes

    def nearest(self, needs: Sequence[DeskNeed], any_turns: bool) -> Ints:
        """Sizes that fall as little short of the needs as was found, for when none meet them."""
        chosen = np.ones_like(self._fixed)
        if not any_turns:
            chosen = self._good_sets(self._relaxation(needs))[0]
        columns = np.repeat(chosen, self._terms.cycle)
        model, people, own = self._model(columns, needs)
        model.objective = mip.xsum(shortfall(model, people, need, need.desks) for need in own)
        self._optimize(model, TIE_NODES)
        return _spread(people, columns)

    def turns_of(self, sizes: Ints) -> Flags:
        return np.asarray(sizes.reshape(len(self._fixed), -1).any(axis=1))

    def _good_sets(self, relaxation: SetRelaxation) -> Flags:
        if self._size == len(self._fixed):
            return np.ones((1, self._size), np.bool_)
        return _by_swapping(relaxation, self._fixed, self._size)

    def _best_of(
        self, sets: Flags, bounds: Floats, needs: Sequence[DeskNeed], below: float, programs: int
    ) -> BoundedSizes:
        """The cheapest staffing under `below` minutes on any of the sets, tried in order of bound.

        CBC gets at most `programs` sets, and only those that the week's linear program does not
        rule out.
        """
        by_day, best, least = self._relaxation(needs, by_column=True), None, math.inf
        for place in np.argsort(bounds, kind="stable").tolist():
            if (bound := self._rounded(bounds[place])) >= below or not programs:
                least = min(least, bound)
                break
            columns = np.repeat(sets[place], self._terms.cycle)
            if (bound := self._rounded(by_day.bounds(columns[None])[0])) < below:
                sizes, whole = self._staff(columns, needs)
                programs, bound = programs - 1, max(bound, whole)
                if sizes is not None and sizes @ self._costs < below:
                    best, below = sizes, int(sizes @ self._costs)
            least = min(least, bound)
        return BoundedSizes(best, min(least, below))

    def _staff(self, columns: Flags, needs: Sequence[DeskNeed]) -> BoundedSizes:
        model, people, own = self._model(columns, needs)
        meet(model, people, own)
        model.objective = cbc.weighted(people, self._costs[columns] // self._grain)
        answer = self._optimize(model, NODES)
        sizes = _spread(people, columns) if answer.solved else None
        return BoundedSizes(sizes, self._rounded(max(answer.bound, 0) * self._grain))

    def _model(
        self, columns: Flags, needs: Sequence[DeskNeed]
    ) -> tuple[mip.Model, list[mip.Var], list[DeskNeed]]:
        """A model on these columns, its variables for the people, and the needs on those columns.

        Of needs that these columns cannot tell apart, only the greatest is returned.
        """
        model, own = cbc.new_model(), dict[bytes, DeskNeed]()
        model.preprocess = 0  # it now and then gives a solution that breaks the rows
        for need in sorted(needs, key=lambda need: -need.filled):
            weights = need.weights[columns]
            own.setdefault(weights.tobytes(), need._replace(weights=weights))
        least = self._terms.least_people
        most = max(least, *(need.desks for need in needs))
        people = [model.add_var(ub=most, var_type=mip.INTEGER) for _ in range(columns.sum())]
        for among, limit in self._limits:
            if among[columns].any():
                model += people_among(people, among[columns]) <= limit
        for size in people if least > 1 else ():
            is_worked = model.add_var(var_type=mip.BINARY)
            model += size >= least * is_worked
            model += size <= most * is_worked
        return model, people, list(own.values())

    def _limits_on_lengths(self) -> list[tuple[Ints, int]]:
        terms, limits = self._terms, []
        for length, most in terms.shifts.most.items():
            alike = np.array([hours.length == length for hours in terms.choices], np.int64)
            limits += [(np.kron(alike, day), most) for day in np.eye(terms.cycle, dtype=np.int64)]
        return limits

    def _relaxation(self, needs: Sequence[DeskNeed], by_column: bool = False) -> SetRelaxation:
        rows = [(need.weights, need.desks) for need in needs if need.weights.any()]
        rows += [(-among, -most) for among, most in self._limits]
        weights, desks = (np.array(part) for part in zip(*rows, strict=True))
        days = 1 if by_column else self._terms.cycle
        weights = weights.reshape(len(rows), -1, days)
        return SetRelaxation(weights, desks, self._costs[::days], self._clock)

    def _rounded(self, minutes: float) -> float:
        return (
            math.inf if minutes > UNMET / 2 else self._grain * cbc.round_up(minutes / self._grain)
        )

    def _optimize(self, model: mip.Model, nodes: int) -> cbc.CbcAnswer:
        answer = cbc.solve_integer(model, self._clock, nodes)
        if answer.timed_out:
            raise Interrupted("time limit")
        return answer


class Shortlist(NamedTuple):
    sets: Flags
    bounds: Floats
    rest: float
    """A bound on every set that is not listed."""


class SetRelaxation:
    """Lower bounds on the paid minutes of sets of turns, for needs `weights @ people >= desks`.

    `weights` is by need, turn and day. Needs that differ only in their day are added up, which
    leaves one variable for each turn.
    """

    def __init__(self, weights: Ints, desks: Ints, costs: Ints, clock: Clock) -> None:
        _, self.turns, days = weights.shape
        alike: dict[bytes, tuple[Ints, Floats]] = {}
        for need, wanted in zip(weights, desks.tolist(), strict=True):
            day = int(np.flatnonzero(need)[0]) % days
            moved = np.roll(need, -day, axis=1)
            _, by_day = alike.setdefault(moved.tobytes(), (moved, np.full(days, min(wanted, 0.0))))
            by_day[day] = max(by_day[day], wanted)
        rows = sorted(alike.values(), key=lambda row: np.flatnonzero(row[0])[-1])
        patterns = np.array([pattern for pattern, _ in rows])
        row, turn, on = np.nonzero(patterns)
        self._rows = Rows(
            np.searchsorted(row, np.arange(len(rows) + 1)),
            turn.copy(),
            on.copy(),
            patterns[row, turn, on].astype(np.int64),
            np.array([by_day for _, by_day in rows]),
            costs.astype(np.float64),
            np.random.default_rng(0).integers(2**55, size=(self.turns, days)),
        )
        self._scratch, self._clock = scratch_for(self._rows), clock

    def bounds(self, sets: Sets | Flags, more: int = 0, ceiling: float = 1e30) -> Floats:
        sets, bounds = np.ascontiguousarray(sets, np.uint8), np.zeros(len(sets))
        for first in range(0, len(sets), AT_ONCE):
            self._clock.check()
            part = slice(first, first + AT_ONCE)
            relax(self._rows, sets[part], more, float(ceiling), self._scratch, bounds[part])
        return bounds


def _by_swapping(relaxation: SetRelaxation, fixed: Flags, size: int) -> Flags:
    """Good sets, the best first: from turns spread over the day, swap one while that saves."""
    others, free = np.flatnonzero(~fixed), size - int(fixed.sum())
    found: dict[bytes, tuple[float, Flags]] = {}
    for descent in range(DESCENTS):
        chosen = fixed.copy()
        places = (np.arange(free) + descent / DESCENTS) * len(others) / max(free, 1)
        chosen[others[places.astype(np.int64)]] = True
        least = float(relaxation.bounds(chosen[None])[0])
        while free and chosen.tobytes() not in found:
            found[chosen.tobytes()] = least, chosen
            swaps = _swaps(chosen, fixed)
            bounds = relaxation.bounds(swaps, ceiling=least)
            if bounds.min() < least - 1e-6:
                least, chosen = float(bounds.min()), swaps[bounds.argmin()]
        found[chosen.tobytes()] = least, chosen
    ranked = sorted(found.values(), key=lambda pair: pair[0])
    return np.array([chosen for _, chosen in ranked])


def _swaps(chosen: Flags, fixed: Flags) -> Flags:
    leaving, coming = np.meshgrid(np.flatnonzero(chosen & ~fixed), np.flatnonzero(~chosen))
    swaps: Flags = np.tile(chosen, (leaving.size, 1))
    swaps[np.arange(leaving.size), leaving.ravel()] = False
    swaps[np.arange(leaving.size), coming.ravel()] = True
    return swaps


def shortlist(
    relaxation: SetRelaxation, fixed: Flags, size: int, ceiling: float, width: int
) -> Shortlist:
    """The sets of `size` turns whose bound is at most `ceiling`.

    Sets grow by one turn at a time, and only the best `width` of each size are kept.
    """
    sets = np.where(fixed, CHOSEN, FREE).astype(np.uint8)[None]
    ceiling, rest = min(ceiling, UNMET / 2), math.inf
    bounds = np.zeros(1)
    if size == fixed.sum():
        bounds = relaxation.bounds(fixed[None])
    for more in reversed(range(size - int(fixed.sum()))):
        kept: list[tuple[Sets, Floats]] = [(sets[:0], bounds[:0])]
        for first in range(0, len(sets), AT_ONCE):
            grown = _grown(sets[first : first + AT_ONCE], more)
            bounds = relaxation.bounds(grown, more, ceiling)
            is_kept = bounds <= ceiling
            rest = min(rest, bounds[~is_kept].min(initial=math.inf))
            kept.append((grown[is_kept], bounds[is_kept]))
        sets, bounds = (np.concatenate(parts) for parts in zip(*kept, strict=True))
        order = np.argsort(bounds, kind="stable")
        rest = min(rest, bounds[order[width:]].min(initial=math.inf))
        sets, bounds = sets[order[:width]], bounds[order[:width]]
    return Shortlist(sets == CHOSEN, bounds, rest if rest < UNMET else math.inf)


def _grown(sets: Sets, more: int) -> Sets:
    """Every set made by choosing one more free turn with at least `more` free turns after it."""
    is_free = sets == FREE
    after = np.cumsum(is_free[:, ::-1], axis=1)[:, ::-1] - 1
    parents, turns = np.nonzero(is_free & (after >= more))
    grown: Sets = sets[parents]
    is_passed = np.arange(sets.shape[1]) < turns[:, None] if more else True
    grown[is_free[parents] & is_passed] = BARRED
    grown[np.arange(len(grown)), turns] = CHOSEN
    return grown


def _spread(people: Sequence[mip.Var], columns: Flags) -> Ints:
    sizes = np.zeros(len(columns), np.int64)
    sizes[columns] = sizes_of(people)
    return sizes
