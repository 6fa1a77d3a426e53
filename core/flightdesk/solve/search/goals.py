"""What one attempt of the search is after, as capacities for the desks."""

from typing import NamedTuple

import numpy as np

from flightdesk.solve.instance import Flags, Instance, Ints


class Goal(NamedTuple):
    """Capacities that add up to `total`, each from `lowest` to `highest`."""

    total: int
    lowest: int
    highest: int
    floor: int = 0
    """A peak that every desk must reach."""
    counts_penalty: bool = True
    """Whether zone penalties come out of the capacities."""


class Layout(NamedTuple):
    """A goal, desk by desk."""

    capacity: Ints
    lowest: Ints
    pool: Ints
    allowed: Flags
    by_zone: bool = False
    """Whether each zone is swept out from its own peak."""
    counts_penalty: bool = True
    """Whether zone penalties come out of the capacities."""


def fit_capacities(wanted: Ints, goal: Goal, random: np.random.Generator) -> Ints:
    """Capacities near `wanted`: the largest give way first, and the smallest grow first."""
    capacity: Ints = np.clip(wanted, goal.lowest, goal.highest)
    while missing := goal.total - int(capacity.sum()):
        sign = 1 if missing > 0 else -1
        room = goal.highest - capacity if missing > 0 else capacity - goal.lowest
        order = np.lexsort((random.random(len(capacity)), -room))[: abs(missing)]
        order = order[room[order] > 0]
        if not len(order):
            break
        capacity[order] += sign * np.minimum(room[order], abs(missing) // len(order))
    return capacity


def even_layout(instance: Instance, goal: Goal, random: np.random.Generator) -> Layout:
    """All desks alike, as near as the goal allows."""
    zeros = np.zeros(instance.desks, np.int64)
    capacity = fit_capacities(zeros, goal, random)
    return Layout(capacity, zeros + goal.lowest, zeros, instance.allowed)
