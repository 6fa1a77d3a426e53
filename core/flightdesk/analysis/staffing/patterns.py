"""A sharper count of the desks that one minute's loads need, where a few heavy ones fit badly.

It is Gilmore and Gomory's (1961) linear program over the patterns that fit on one desk. Its
prices are rounded to whole sizes and the fullest desk is then found exactly, so that no rounding
error of CBC's can lift the bound.
"""

import mip
import numpy as np

from flightdesk.solve import cbc
from flightdesk.solve.instance import Ints

MOST_ROUNDS = 80
WHOLE = 1_000_000


def fit_heaviest_first(counts: Ints, loads: Ints, cap: int, desks: int) -> bool:
    """Whether they fit when each takes the first desk with room. `loads` ascend from above 0."""
    room = np.full(desks, cap)
    for count, load in zip(counts[::-1].tolist(), loads[::-1].tolist(), strict=True):
        placed = np.minimum(np.cumsum(room // load), count)
        if placed[-1] < count:
            return False
        room -= load * np.diff(placed, prepend=0)
    return True


def desks_by_patterns(counts: Ints, loads: Ints, cap: int, known: int) -> float:
    """A bound, which is given up once it cannot pass the `known` one."""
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
    """How many of each load make the most size within the cap."""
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
