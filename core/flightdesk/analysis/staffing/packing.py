"""How many desks some loads need at least, however they are shared.

Each column of `_weights` is a dual feasible function: it gives every load another size, so that
whatever fitted on one desk still does. The new sizes often add up to more desks than the loads.
They are those of Martello and Toth (1990), Fekete and Schepers (2001), and Carlier, Clautiaux and
Moukrim (2007).
"""

import numpy as np

from flightdesk.solve.instance import Floats, Ints

MOST_THRESHOLDS = 60
MOST_PARTS = 12


def desks_filled(present: Floats, loads: Ints, cap: int) -> Floats:
    """For each row of `present`, which counts each of `loads`. No load may be above the cap."""
    if cap == 0:
        return np.zeros(len(present))
    weights, rooms = zip(*_weights(loads.astype(np.int64), cap), strict=True)
    # Whole numbers are summed, and divided once, so a desk that is exactly full counts as one.
    filled: Floats = (present @ np.array(weights, np.float64).T / np.array(rooms)).max(axis=1)
    return filled


def _weights(loads: Ints, cap: int) -> list[tuple[Ints, int]]:
    """New sizes, each with the room on a desk."""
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
