"""When a desk's shifts change, by dynamic programming over every minute.

Layer k holds the minutes at which shift k can start and no earlier shift can, each with its
cheapest history. The first layer from which one more shift closes the desk has the fewest shifts.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from flightdesk.model.clock import DAY

Minutes = NDArray[np.int64]
Costs = NDArray[np.float64]

# Each cost below outweighs any sum of the later ones. The last two costs only break ties:
# toward handovers on the quarter hour and, by squared lengths, toward even shifts.
_HANDED_FLIGHT = 1e12
_MINUTE_OUTSIDE = 1e8
_ODD_MINUTE = 2e4


@lru_cache(maxsize=8192)  # an edit changes a desk or two, and every desk is asked for again
def best_boundaries(
    spans: tuple[tuple[int, int], ...],
    shortest: int,
    longest: int,
    starts: tuple[int, ...],
    lengths: tuple[int, ...],
) -> tuple[int, ...]:
    """Each shift's start and the last one's end, or () where the rules allow no split."""
    firsts, lasts = np.sort(np.array(spans), axis=0).T
    opens, closes = int(firsts[0]), int(lasts[-1])
    allowed = np.array(lengths or range(shortest, longest + 1))
    fewest = -(-(closes - opens) // longest)
    may_overhang = bool(starts or lengths) or fewest * shortest > closes - opens

    minutes = np.arange(opens - (allowed[-1] - 1 if may_overhang else 0), closes)
    if starts:
        minutes = minutes[np.isin(minutes % DAY, starts)]
    layer, waiting = minutes[minutes <= opens], minutes[minutes > opens]
    costs: Costs = (opens - layer).astype(np.float64) * _MINUTE_OUTSIDE
    history = layer[:, None]
    while layer.size:
        ends, closing_costs = _close(layer, closes, allowed, may_overhang)
        if np.isfinite(closing_costs).any():
            best = np.argmin(costs + closing_costs)
            return (*history[best].tolist(), int(ends[best]))
        layer, came_from, costs = _advance(layer, costs, waiting, allowed)
        active = np.searchsorted(firsts, layer) - np.searchsorted(lasts, layer)
        costs += active * _HANDED_FLIGHT + (layer % 15 > 0) * _ODD_MINUTE
        history = np.column_stack((history[came_from], layer))
        waiting = np.setdiff1d(waiting, layer, assume_unique=True)
    return ()


def _close(
    layer: Minutes, closes: int, allowed: Minutes, may_overhang: bool
) -> tuple[Minutes, Costs]:
    """For each start, the end and cost of the shortest shift that closes the desk."""
    length = allowed[np.searchsorted(allowed, closes - layer).clip(max=allowed.size - 1)]
    outside = layer + length - closes
    fits = outside >= 0 if may_overhang else outside == 0
    return layer + length, np.where(fits, outside * _MINUTE_OUTSIDE + length**2, np.inf)


def _advance(
    layer: Minutes, costs: Costs, waiting: Minutes, allowed: Minutes
) -> tuple[Minutes, Minutes, Costs]:
    """The waiting minutes that one more shift reaches, each with its best start and its cost."""
    near = waiting[(waiting >= layer[0] + allowed[0]) & (waiting <= layer[-1] + allowed[-1])]
    price = np.full(DAY + 2, np.inf)  # by length; the two ends stand for all that is out of range
    price[allowed] = allowed**2
    totals = price.take(near[:, None] - layer, mode="clip") + costs
    came_from, cheapest = totals.argmin(axis=1), totals.min(axis=1)
    reached = np.isfinite(cheapest)
    return near[reached], came_from[reached], cheapest[reached]
