"""The fewest minutes in which each set of turns can meet some needs, with fractions of people.

Each set is a linear program of a few columns, and there are millions of them. They are solved by
the simplex method on the dual, every step of which gives a valid bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flightdesk.solve.jit import entry, inner

BARRED, CHOSEN, FREE = range(3)
"""A turn's state in a set: left out, in it, or undecided. Only so many free ones may join."""
UNMET = 1e9
"""The price of a need that no turn of the set can meet."""
_TINY = 1e-9
Whole = NDArray[np.int64]
Real = NDArray[np.float64]


class Rows(NamedTuple):
    """The needs as a sparse matrix. A row stands for one need and its copies on the other days.

    A row's entries in `turn`, `day` and `weight` start at `firsts[row]`.
    """

    firsts: Whole
    turn: Whole
    day: Whole
    weight: Whole
    desks: Real
    """The desks needed, by row and by the number of days that the row is shifted."""
    costs: Real
    marks: Whole
    """A random number for each turn and day, to hash rows: rows with equal sums are the same."""


class Scratch(NamedTuple):
    tableau: Real
    desks: Real
    keys: Whole
    place: Whole
    taken: Whole


def scratch_for(rows: Rows) -> Scratch:
    (count, days), turns = rows.desks.shape, len(rows.costs)
    whole = (np.zeros(size, np.int64) for size in (count, turns, turns))
    return Scratch(np.zeros((turns + 1, count + 1)), np.zeros((count, days)), *whole)


@entry
def relax(
    rows: Rows, sets: NDArray[np.uint8], more: int, ceiling: float, scratch: Scratch, bounds: Real
) -> None:
    """Write a lower bound for each set into `bounds`. A set may add `more` of its free turns.

    Work on a set ends once its bound is above `ceiling`.
    """
    for each in range(len(sets)):
        if more > 0 and _turns_lacking(rows, sets[each], scratch.taken) > more:
            bounds[each] = UNMET
            continue
        height, width, unmet = _lay_out(rows, sets[each], scratch)
        bounds[each] = UNMET * unmet
        if bounds[each] <= ceiling:
            bounds[each] += _simplex(scratch.tableau, height, width, ceiling)


@inner
def _turns_lacking(rows: Rows, parts: NDArray[np.uint8], taken: Whole) -> int:
    """A lower bound on how many more turns the set must choose.

    It counts needs that no chosen turn meets, and that share no free turn.
    """
    taken[:] = 0
    lacking = 0
    for row in range(len(rows.desks)):
        is_apart = rows.weight[rows.firsts[row]] > 0
        for at in range(rows.firsts[row], rows.firsts[row + 1]):
            if parts[rows.turn[at]] == CHOSEN or taken[rows.turn[at]]:
                is_apart = False
                break
        if is_apart:
            lacking += 1
            for at in range(rows.firsts[row], rows.firsts[row + 1]):
                taken[rows.turn[at]] = parts[rows.turn[at]] == FREE
    return lacking


@inner
def _lay_out(rows: Rows, parts: NDArray[np.uint8], scratch: Scratch) -> tuple[int, int, int]:
    """Fill the simplex tableau for a set, and return (height, width, needs that it cannot meet).

    The tableau has a line for each turn and a column for each need, summed over the days. Needs
    that the set's turns cannot tell apart become one, with each day's greatest.
    """
    tableau, desks, keys, place, _ = scratch
    days = desks.shape[1]
    height = width = unmet = 0
    for turn in range(len(parts)):
        if parts[turn] != BARRED:
            height += 1
            place[turn], tableau[height, 0] = height, rows.costs[turn]
    for row in range(len(rows.desks)):
        key, base = 0, -1
        for at in range(rows.firsts[row], rows.firsts[row + 1]):
            if parts[rows.turn[at]] != BARRED:
                base = rows.day[at] if base < 0 else base
                key += rows.weight[at] * rows.marks[rows.turn[at], rows.day[at] - base]
        if base < 0:
            unmet += rows.weight[rows.firsts[row]] > 0
            continue
        same = width - 1
        while same >= 0 and keys[same] != key:
            same -= 1
        if same < 0:
            same, width = width, width + 1
            keys[same], desks[same, :], tableau[1 : height + 1, width] = key, -UNMET, 0.0
            for at in range(rows.firsts[row], rows.firsts[row + 1]):
                if parts[rows.turn[at]] != BARRED:
                    tableau[place[rows.turn[at]], width] += rows.weight[at]
        for day in range(days):
            desks[same, day] = max(desks[same, day], rows.desks[row, day - base])
    tableau[0, 0] = 0
    for column in range(width):
        tableau[0, column + 1] = 0
        for day in range(days):
            tableau[0, column + 1] -= desks[column, day]
    return height, width, unmet


@inner
def _simplex(tableau: Real, height: int, width: int, ceiling: float) -> float:
    for _ in range(20 * (height + width)):
        column, best = 0, -1e-7
        for other in range(1, width + 1):
            if tableau[0, other] < best:
                column, best = other, tableau[0, other]
        if column == 0 or tableau[0, 0] > ceiling:
            break
        line, least = 0, 0.0
        for other in range(1, height + 1):
            if tableau[other, column] > _TINY:
                ratio = tableau[other, 0] / tableau[other, column]
                if line == 0 or ratio < least:
                    line, least = other, ratio
        if line == 0:
            return UNMET
        _pivot(tableau, height, width, line, column)
    return tableau[0, 0]  # type: ignore[no-any-return]


@inner
def _pivot(tableau: Real, height: int, width: int, line: int, column: int) -> None:
    own, scale = tableau[line], 1 / tableau[line, column]
    own[column] = 1
    for at in range(width + 1):
        own[at] *= scale
    for other in range(height + 1):
        changed, factor = tableau[other], tableau[other, column]
        if other != line and factor != 0:
            changed[column] = 0
            for at in range(width + 1):
                changed[at] -= factor * own[at]


def call_kernel() -> None:
    """Call `relax` once, on one turn and one need, to compile or load it."""
    zero, one = np.zeros(1, np.int64), np.ones(1, np.int64)
    rows = Rows(np.arange(2), zero, zero, one, np.ones((1, 1)), np.ones(1), one.reshape(1, 1))
    relax(rows, np.ones((1, 1), np.uint8), 0, UNMET, scratch_for(rows), np.zeros(1))
