"""What an attempt starts from: each desk's capacity and zone, and the order of the flights."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from flightdesk.solve.bounds import packing_bound
from flightdesk.solve.instance import Flags, Instance, Ints
from flightdesk.solve.search.parameters import PARAMETERS


class Goal(NamedTuple):
    """What an attempt aims for: desk capacities from `lowest` to `highest` that sum to `total`.

    A desk's capacity is the peak that the search allows it. The range is called the band.
    """

    total: int
    lowest: int
    highest: int
    floor: int = 0
    """A peak that every desk must reach."""
    counts_penalty: bool = True
    """Whether zone penalties come out of the capacities."""


class Layout(NamedTuple):
    """A goal spelled out for each desk: its capacity, its pool, and the flights it may take."""

    capacity: Ints
    lowest: Ints
    pool: Ints
    allowed: Flags
    by_zone: bool = False
    """Whether each zone's flights are placed outwards from that zone's own peak."""
    counts_penalty: bool = True
    """Whether zone penalties come out of the capacities."""


MOST_ZONES_SHARED = 12


def fit_capacities(wanted: Ints, goal: Goal, random: np.random.Generator) -> Ints:
    """Capacities near `wanted` that meet the goal. The largest shrink, or smallest grow, first."""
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
    """A layout in which all desks have the same capacity, as nearly as the goal allows."""
    zeros = np.zeros(instance.desks, np.int64)
    capacity = fit_capacities(zeros, goal, random)
    return Layout(capacity, zeros + goal.lowest, zeros, instance.allowed)


def zoned_layout(instance: Instance, goal: Goal, random: np.random.Generator) -> Layout:
    """A layout in which each desk serves one zone, and shares that zone's part of the total."""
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
    """A layout in which most desks serve one zone, and a few take the overflow of any zone.

    It sets its own total, whatever the goal's is.
    """
    workloads = instance.workloads(instance.zone, instance.zones)
    share = max(instance.peak / instance.desks, 1)
    further_zones = (instance.zones - 1) * random.uniform(*PARAMETERS.shared_zones)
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


def sweep_order(instance: Instance, by_zone: bool, random: np.random.Generator) -> Ints:
    """The order in which to place the flights: pinned ones, then outwards in time from the peak.

    Heavy flights come a little early. A flight placed on the way out has free space on its far
    side, so it seldom takes more than a few exchanges to settle. With `by_zone`, each zone goes out
    from its own peak.
    """
    group = instance.zone * by_zone
    workloads = instance.workloads(group, int(group.max()) + 1)
    peak_minute = instance.minutes[workloads.argmax(axis=1)][group]
    first, last = instance.minutes[instance.first], instance.minutes[instance.last - 1]
    hours_away = np.maximum(np.maximum(first - peak_minute, peak_minute - last), 0) / 60

    slack = np.append(workloads.max(axis=1, keepdims=True) - workloads, 0)
    spans = np.stack([instance.first, instance.last]) + group * workloads.shape[1]
    least_slack = np.minimum.reduceat(slack, spans.T.ravel())[::2]
    usual_load = max(float(instance.high.mean()), 1)
    lateness = least_slack / instance.desks / usual_load + hours_away * random.uniform(
        *PARAMETERS.hour_price
    )
    lateness -= instance.high / usual_load * random.uniform(*PARAMETERS.heavy_lead)
    is_free = instance.allowed.sum(axis=1) > 1
    return np.lexsort((-instance.high, lateness, hours_away > 0, is_free))


def _overflow(workloads: Ints, own: Ints) -> int:
    return int(np.maximum(workloads - own[:, None], 0).sum(axis=0).max())


def _own_capacities(workloads: Ints, markup: float) -> Ints:
    """The cheapest capacity found for each zone's own desks, with the rest on shared desks.

    Capacity on shared desks costs `markup` times as much.
    """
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
    """Each desk's zone: that of its pinned flights, or else the zone that most needs a desk."""
    pool = np.full(instance.desks, -1)
    pinned = instance.allowed.sum(axis=1) == 1
    pool[instance.allowed[pinned].argmax(axis=1)] = instance.zone[pinned]
    desks = np.bincount(pool[pool >= 0], minlength=instance.zones)
    members = [instance.zone == zone for zone in range(instance.zones)]
    least = [_desks_needed(instance, flights) for flights in members]
    luck = random.uniform(1, 1 + random.choice(PARAMETERS.zone_luck), instance.zones)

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
