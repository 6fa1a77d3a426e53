"""Layouts that give desks to zones."""

from itertools import combinations

import numpy as np

from flightdesk.solve.bounds import packing_bound
from flightdesk.solve.instance import Flags, Instance, Ints
from flightdesk.solve.search.goals import Goal, Layout, fit_capacities

MOST_ZONES_SHARED = 12


def zoned_layout(instance: Instance, goal: Goal, random: np.random.Generator) -> Layout:
    """Each desk serves one zone, and shares that zone's part of the total with its fellows."""
    workloads = instance.workloads(instance.zone, instance.zones)
    pool = _zones_of_desks(instance, workloads, random)
    peaks = workloads.max(axis=1)
    spare = max(goal.total - int(peaks.sum()), 0)
    slack = fit_capacities(np.zeros_like(pool), Goal(spare, 0, spare), random)
    capacity = np.zeros_like(pool)
    for zone in np.unique(pool):
        desks = pool == zone
        share = Goal(int(peaks[zone] + slack[desks].sum()), 0, goal.highest)
        capacity[desks] = fit_capacities(capacity[desks], share, random)
    allowed = _within_rules(instance, instance.zone[:, None] == pool)
    width = goal.highest - goal.lowest
    return Layout(capacity, np.clip(capacity - width, 0, goal.lowest), pool, allowed, by_zone=True)


def mixed_layout(instance: Instance, goal: Goal, random: np.random.Generator) -> Layout:
    """Most desks serve one zone, and a few take what overflows from any. The total is its own."""
    workloads = instance.workloads(instance.zone, instance.zones)
    share = max(instance.peak / instance.desks, 1)
    further_zones = (instance.zones - 1) * random.uniform(0.3, 1)
    own = _own_capacities(workloads, 1 + instance.zone_penalty * further_zones / share)
    own[own < share / 2] = 0
    capacities = np.append(own, _overflow(workloads, own))
    desks = np.zeros(len(capacities), np.int64)
    for _ in range(instance.desks):
        desks[(capacities / (desks + 1e-9)).argmax()] += 1
    pool = np.repeat(np.arange(len(desks)), desks)
    capacity = np.zeros_like(pool)
    for zone in np.unique(pool):
        part = Goal(int(capacities[zone]), 0, goal.highest)
        capacity[pool == zone] = fit_capacities(capacity[pool == zone], part, random)
    allowed = _within_rules(instance, (instance.zone[:, None] == pool) | (pool == instance.zones))
    return Layout(capacity, np.maximum(capacity - 1, 0), pool, allowed, counts_penalty=False)


def _overflow(workloads: Ints, own: Ints) -> int:
    return int(np.maximum(workloads - own[:, None], 0).sum(axis=0).max())


def _own_capacities(workloads: Ints, markup: float) -> Ints:
    """For each zone's own desks, where capacity on shared desks is `markup` times as dear."""
    own: Ints = workloads.max(axis=1)

    def price(trial: Ints) -> float:
        return float(trial.sum() + markup * _overflow(workloads, trial))

    # Sharing pays only when several zones give way together, so pairs and all at once are tried.
    single = np.eye(len(own), dtype=np.int64)[np.argsort(-own)[:MOST_ZONES_SHARED]]
    directions = [
        *single,
        *-single,
        *(a + b for a, b in combinations(single, 2)),
        single.sum(axis=0),
    ]
    step = int(own.max()) // 8 + 1
    while step:
        best = min((np.maximum(own - step * way, 0) for way in directions), key=price)
        own, step = (best, step) if price(best) < price(own) else (own, step // 2)
    return own


def _within_rules(instance: Instance, wanted: Flags) -> Flags:
    allowed = instance.allowed & wanted
    homeless = ~allowed.any(axis=1)
    allowed[homeless] = instance.allowed[homeless]
    return allowed


def _zones_of_desks(instance: Instance, workloads: Ints, random: np.random.Generator) -> Ints:
    """Desks go one by one to the zone that needs one most. A pinned flight claims its desk."""
    pool = np.full(instance.desks, -1)
    pinned = instance.allowed.sum(axis=1) == 1
    pool[instance.allowed[pinned].argmax(axis=1)] = instance.zone[pinned]
    desks = np.bincount(pool[pool >= 0], minlength=instance.zones)
    members = [instance.zone == zone for zone in range(instance.zones)]
    least = [_desks_needed(instance, flights) for flights in members]
    luck = random.uniform(1, 1 + random.choice([0, 0.2]), instance.zones)

    def need(zone: int) -> tuple[int, float]:
        flights, have = members[zone], int(desks[zone])
        if have < least[zone]:
            return 2, -have
        if (have + 1) * instance.limits.min_flights > flights.sum():
            return 0, 0
        busiest = packing_bound(instance.load[:-1, workloads[zone].argmax()][flights], have)
        if busiest <= instance.high[flights].max():  # another desk cannot lighten this zone
            busiest = 0
        return 1, luck[zone] * max(busiest, workloads[zone].max() / have)

    needs = [need(zone) for zone in range(instance.zones)]
    for _ in range(int((pool < 0).sum())):
        zone = max(range(instance.zones), key=needs.__getitem__)
        free = random.permutation(np.flatnonzero(pool < 0))
        unserved = members[zone] & ~instance.allowed[:, pool == zone].any(axis=1)
        pool[free[instance.allowed[unserved][:, free].sum(axis=0).argmax()]] = zone
        desks[zone] += 1
        needs[zone] = need(zone)
    return pool


def _desks_needed(instance: Instance, flights: Flags) -> int:
    spans, cells = instance.crowd_spans[flights], len(instance.crowd_room) + 1
    opened, closed = (np.bincount(spans[:, :, end].ravel(), minlength=cells) for end in (0, 1))
    present = np.cumsum(opened - closed)[:-1]
    return int((-(-present // instance.crowd_room)).max(initial=1))
