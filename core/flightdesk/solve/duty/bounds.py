"""Lower bounds for desks with hours."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from flightdesk.model.plan import NO_DESK
from flightdesk.solve.bounds import exact_packing_bound, packing_bound
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.instance import Flags, Ints

MOST_POOLS = 40  # sets of qualified desks that are each given a bound of their own
MOST_LOADS = 40  # exact packing skips a minute with more loads than this
MINUTES_TRIED = 5


class Pool(NamedTuple):
    """A set of desks, and the flights that only those desks can hold."""

    flights: Flags
    desks: Flags


def busiest_bound(instance: DutyInstance) -> int:
    bound = max(int(instance.high.max()), _pinned_bound(instance))
    for pool in pools(instance):
        on_duty = instance.on_duty(pool.desks)
        for minute in instance.instants[on_duty[instance.instants] > 0].tolist():
            loads = instance.loads_at(minute)[pool.flights]
            bound = max(bound, least_busiest(loads, int(on_duty[minute])))
    return bound


def packed_bound(instance: DutyInstance, least: int, most: int) -> int:
    """A lower bound on the busiest desk, from `least` to `most`, by exact packing.

    It tries every way to share the loads of the hardest minutes, among those with few loads.
    """
    minutes: dict[tuple[tuple[int, ...], int], int] = {}
    for pool in pools(instance):
        on_duty = instance.on_duty(pool.desks)
        for minute in instance.instants.tolist():
            loads, desks = instance.loads_at(minute)[pool.flights], int(on_duty[minute])
            if 0 < desks < len(loads := loads[loads > 0]) <= MOST_LOADS:
                minutes[tuple(sorted(loads.tolist())), desks] = least_busiest(loads, desks)
    for heavy, desks in sorted(minutes, key=minutes.__getitem__, reverse=True)[:MINUTES_TRIED]:
        least = exact_packing_bound(heavy, desks, least, most)
    return least


def least_busiest(loads: Ints, desks: int) -> int:
    """A lower bound on the busiest desk when `desks` desks share these simultaneous loads."""
    return max(-(-int(loads.sum()) // desks), packing_bound(loads, desks))


def airports_bound(instance: DutyInstance) -> int:
    """A lower bound on the summed airport counts: the number of distinct airports."""
    flights = instance.problem.flights
    airports = {a for f in np.flatnonzero(instance.is_started) for a in flights[f].airports}
    return len(airports)


def pools(instance: DutyInstance) -> Iterator[Pool]:
    """Yield the pool of all flights and desks, then the pools that qualifications set apart."""
    yield Pool(np.ones(instance.flights, np.bool_), np.ones(instance.desks, np.bool_))
    for desks in list(dict.fromkeys(instance.limits.qualified.values()))[:MOST_POOLS]:
        inside = np.isin(np.arange(instance.desks), list(desks))
        if not inside.all():
            yield Pool(instance.qualified[:, ~inside].sum(axis=1) == 0, inside)


def _pinned_bound(instance: DutyInstance) -> int:
    """A lower bound on the busiest desk, from the flights that only one desk may start.

    Each is followed from desk to desk for as long as a fixed relief decides where it goes.
    """
    levels: dict[int, Ints] = {}
    for flight in np.flatnonzero(instance.may_start.sum(axis=1) == 1):
        desk, first = int(instance.may_start[flight].argmax()), instance.start[flight]
        while desk != NO_DESK and first < instance.stop[flight]:
            minutes = np.arange(first, min(instance.stop[flight], instance.closes[desk]))
            level = levels.setdefault(desk, np.zeros(instance.horizon, np.int64))
            planning = minutes < instance.drop[flight]
            level[minutes] += np.where(planning, instance.high[flight], instance.low[flight])
            desk, first = int(instance.relief[desk]), instance.closes[desk]
    return max((int(level.max()) for level in levels.values()), default=0)
