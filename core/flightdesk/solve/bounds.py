"""Lower bounds from counting and packing, for all-day desks and for any one minute."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache

import numpy as np

from flightdesk.solve.instance import AIRPORTS, NO_KEY, Instance, Ints

MOST_ZONES_TO_GROUP = 9  # the ways to group them grow as 3 to this power
BUSY_INSTANTS = 30
PACKING_STEPS = 10_000  # dead ends, after which a cap is taken to be possible


def total_bound(instance: Instance) -> int:
    """A lower bound on the total: at least the peak of all flights together.

    It is higher where desks are many, zones are kept apart or flights are pinned.
    """
    if instance.limits.one_zone:
        shared = int(zone_peaks(instance).sum())
    elif instance.zone_penalty:
        shared = _zone_penalty_bound(instance)
    else:
        shared = instance.peak
    return max(shared, _own_flight_bound(instance), _pinned_bound(instance))


def busiest_bound(instance: Instance) -> int:
    packed, _ = hardest_instant(instance)
    if instance.limits.one_zone:
        peaks = zone_peaks(instance)
        caps = range(1, instance.peak + 1)
        fits = bisect_left(caps, True, key=lambda cap: (-(-peaks // cap)).sum() <= instance.desks)
        packed = max(packed, min(fits + 1, instance.peak))
    return max(packed, int(instance.high.max()), int(_pinned_workloads(instance).max()))


def hardest_instant(instance: Instance) -> tuple[int, int]:
    """A lower bound on the busiest desk, and the index of the instant that proves it."""
    instants = np.argsort(-instance.whole, kind="stable")[:BUSY_INSTANTS].tolist()
    return max((packing_bound(instance.load[:, t], instance.desks), t) for t in instants)


def spread_bound(instance: Instance, busiest: int) -> int:
    """A lower bound on the spread, given the lower bound `busiest` on the busiest desk.

    For any k below the number of desks, the k heaviest flights are on at most k desks. So the
    lightest desk has at most an even share of the other flights' loads.
    """
    heavy = np.sort(instance.high)[::-1]
    rest = np.cumsum(heavy[::-1])[::-1][: instance.desks]
    lightest = int((rest // (instance.desks - np.arange(len(rest)))).min())
    return max(busiest - lightest, 0)


def airports_bound(instance: Instance, ceiling: int) -> int:
    """A lower bound on the desks' summed airport counts, if no peak is above `ceiling`.

    Each airport needs enough desks to carry the peak of its own flights.
    """
    airports = instance.keys[:, slice(*AIRPORTS)]
    workloads = sum(
        instance.workloads(column % (instance.key_count + 1), instance.key_count + 1)
        for column in airports.T
    )
    peaks = np.max(workloads, axis=1)[instance.zones : -1]
    needed = np.maximum(-(-peaks // max(ceiling, 1)), 1).sum()
    own_flight = np.sort((airports != NO_KEY).sum(axis=1))[: instance.desks].sum()
    return int(max(needed, own_flight))


def underworked_bound(instance: Instance) -> int:
    """A lower bound on the number of desks with under half the mean work.

    A flight gives work to one desk only, however long it is.
    """
    least = max(instance.least_work, 1)
    fed = int(np.minimum(instance.work, least).sum()) // least
    return max(instance.desks - fed, int((instance.work @ instance.allowed < least).sum()))


def zone_peaks(instance: Instance) -> Ints:
    peaks: Ints = instance.workloads(instance.zone, instance.zones).max(axis=1)
    return peaks


def packing_bound(loads: np.ndarray, desks: int) -> int:
    """A lower bound on the busiest desk when `desks` desks share these simultaneous loads.

    For each count of the heaviest loads, some desks must get their share by number, rounded up. At
    best those desks get the lightest of these loads.
    """
    heavy = np.sort(loads[loads > 0])[::-1].astype(np.int64)
    if not len(heavy):
        return 0
    before = np.concatenate([[0], np.cumsum(heavy)])
    count = np.arange(1, len(heavy) + 1)
    each, fuller = (count - 1) // desks + 1, (count - 1) % desks + 1
    lightest_share = before[count] - before[count - each * fuller]
    return int(-(-lightest_share // fuller).min())


def exact_packing_bound(loads: Sequence[int], desks: int, least: int, most: int) -> int:
    """A lower bound on the busiest desk, from `least` to `most`, by trying every packing.

    The loads were shown not to fit under any cap from `least` up to the one below the result.
    """
    caps = range(least, most)
    return least + bisect_left(caps, True, key=lambda cap: _may_fit(loads, desks, cap))


def _may_fit(loads: Sequence[int], desks: int, cap: int) -> bool:
    """Whether the loads may fit on the desks under `cap`. False is a proof; True is not.

    The search places the heaviest load first, and treats desks with equal room as one. It gives up,
    with True, after PACKING_STEPS dead ends.
    """
    heavy = sorted(loads, reverse=True)
    failed: set[tuple[int, tuple[int, ...]]] = set()

    def fits(placed: int, rooms: tuple[int, ...]) -> bool:
        if placed == len(heavy) or len(failed) >= PACKING_STEPS:
            return True
        if (placed, rooms) in failed or sum(rooms) < sum(heavy[placed:]):
            return False
        for desk, room in enumerate(rooms):
            if (left := room - heavy[placed]) >= 0:
                after = sorted((*rooms[:desk], left * (left >= heavy[-1]), *rooms[desk + 1 :]))
                if fits(placed + 1, tuple(after)):
                    return True
        failed.add((placed, rooms))
        return False

    return fits(0, (cap,) * desks)


def _own_flight_bound(instance: Instance) -> int:
    """A lower bound on the total: one desk has the heaviest flight, and no desk is empty."""
    loads = np.sort(instance.high)
    return int(loads[-1] + loads[: instance.desks - 1].sum())


def _pinned_workloads(instance: Instance) -> Ints:
    """Each desk's workload from the flights that can go nowhere else."""
    pinned = instance.allowed.sum(axis=1) == 1
    group = np.where(pinned, instance.allowed.argmax(axis=1), instance.desks)
    return instance.workloads(group, instance.desks + 1)[:-1]


def _pinned_bound(instance: Instance) -> int:
    return int(_pinned_workloads(instance).max(axis=1).sum())


def _zone_penalty_bound(instance: Instance) -> int:
    """A lower bound on the total under a zone penalty, from the best grouping of the zones.

    Zones that share desks form a group, which costs its peak and a penalty for each zone beyond its
    first.
    """
    zones, penalty = instance.zones, instance.zone_penalty
    crowded = instance.peak + penalty * max(zones - instance.desks, 0)
    if zones > MOST_ZONES_TO_GROUP:
        return crowded
    workloads = instance.workloads(instance.zone, zones)

    @cache
    def as_one_group(group: int) -> int:
        members = [zone for zone in range(zones) if group >> zone & 1]
        return int(workloads[members].sum(axis=0).max()) + penalty * (len(members) - 1)

    @cache
    def cheapest(left: int) -> int:
        groups = (group for group in range(1, left + 1) if group & left == group)
        return min((as_one_group(group) + cheapest(left ^ group) for group in groups), default=0)

    return max(crowded, cheapest(2**zones - 1))
