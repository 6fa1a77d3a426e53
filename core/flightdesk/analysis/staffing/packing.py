"""Bin packing: how many desks some loads need at least, however they are shared."""

import mip
import numpy as np

from flightdesk.solve import cbc
from flightdesk.solve.instance import Floats, Ints

MOST_THRESHOLDS, MOST_PARTS = 60, 12  # for each family of dual feasible functions
MOST_ROUNDS = 80  # of adding a pattern
WHOLE = 1_000_000  # a price of 1, as a whole size


def desks_filled(present: Floats, loads: Ints, cap: int) -> Floats:
    """A quick lower bound on the desks needed under `cap`, for each row of `present`.

    A row counts the flights that have each of the `loads`. No load may be above the cap.
    """
    if cap == 0:
        return np.zeros(len(present))
    weights, rooms = zip(*_weights(loads.astype(np.int64), cap), strict=True)
    # Whole numbers are summed, and divided once, so a desk that is exactly full counts as one.
    filled: Floats = (present @ np.array(weights, np.float64).T / np.array(rooms)).max(axis=1)
    return filled


def _weights(loads: Ints, cap: int) -> list[tuple[Ints, int]]:
    """Dual feasible functions: other sizes for the loads, each with the room on a desk.

    Whatever fitted on one desk still does, and the new sizes often add up to more desks. They are
    those of Martello and Toth (1990), Fekete and Schepers (2001), and Carlier, Clautiaux and
    Moukrim (2007).
    """
    weights = [(loads, cap)]
    for parts in range(1, MOST_PARTS + 1):
        whole, rest = np.divmod((parts + 1) * loads, cap)
        weights.append((np.where(rest == 0, loads * parts, whole * cap), parts * cap))
    small = np.unique(np.concatenate([loads, cap + 1 - loads]))
    small = small[(small > 0) & (2 * small <= cap)]
    for least in small[:: len(small) // MOST_THRESHOLDS + 1].tolist():
        weights.append((np.where(loads > cap - least, cap, loads * (loads >= least)), cap))
        slots = cap // least
        sizes = np.select(
            [2 * loads > cap, 2 * loads == cap],
            [2 * (slots - (cap - loads) // least), slots],
            2 * (loads // least),
        )
        weights.append((sizes, 2 * slots))
    return weights


def fit_heaviest_first(counts: Ints, loads: Ints, cap: int, desks: int) -> bool:
    """Whether `counts` flights of each load fit on the desks, by first-fit decreasing.

    `loads` must be positive and ascending.
    """
    room = np.full(desks, cap)
    for count, load in zip(counts[::-1].tolist(), loads[::-1].tolist(), strict=True):
        placed = np.minimum(np.cumsum(room // load), count)
        if placed[-1] < count:
            return False
        room -= load * np.diff(placed, prepend=0)
    return True


def desks_by_patterns(counts: Ints, loads: Ints, cap: int, known: int) -> float:
    """A sharper bound on the desks needed, for a few heavy loads that fit together badly.

    It is Gilmore and Gomory's (1961) linear program over the patterns that fit on one desk, and
    stops once the bound cannot pass `known`. Its prices are rounded to whole sizes and the fullest
    desk is then found exactly, so that no rounding error of CBC's can lift the bound.
    """
    model, bound = cbc.new_model(), 0.0
    alone = [model.add_var(obj=1) for _ in loads]
    rows = [
        model.add_constr(cap // load * desks >= count)
        for load, count, desks in zip(loads.tolist(), counts.tolist(), alone, strict=True)
    ]
    for _ in range(MOST_ROUNDS):
        cbc.solve_relaxation(model)
        sizes = np.array([max(int(row.pi * WHOLE), 0) for row in rows])
        pattern = _fullest_desk(sizes, loads, cap)
        bound = max(bound, int(counts @ sizes) / max(int(pattern @ sizes), 1))
        if max(np.ceil(bound), known) >= model.objective_value - 1e-6:
            break
        held = np.flatnonzero(pattern).tolist()
        model.add_var(obj=1, column=mip.Column([rows[k] for k in held], pattern[held].tolist()))
    return bound


def _fullest_desk(sizes: Ints, loads: Ints, cap: int) -> Ints:
    """The count of each load that gives the greatest sum of `sizes` within the cap: a knapsack."""
    most = np.zeros(cap + 1, np.int64)
    for size, load in zip(sizes.tolist(), loads.tolist(), strict=True):
        while load <= cap:  # 1, 2, 4 of them and so on add up to any number
            most[load:] = np.maximum(most[load:], most[:-load] + size)
            size, load = 2 * size, 2 * load
    pattern, room = np.zeros(len(loads), np.int64), cap
    while most[room]:
        leads_there = (loads <= room) & (most[np.maximum(room - loads, 0)] + sizes == most[room])
        pattern[last := int(leads_there.argmax())] += 1
        room -= int(loads[last])
    return pattern
