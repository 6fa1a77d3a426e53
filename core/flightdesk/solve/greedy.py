"""Greedy plans, which need no compiled code: each flight goes to the desk with the least load."""

import numpy as np

from flightdesk.model.plan import NO_DESK
from flightdesk.solve.duty.instance import DutyInstance, Layer
from flightdesk.solve.instance import Instance, Ints


def greedy(instance: Instance) -> Ints:
    """A greedy assignment, by the thesis's Algorithm 2. It may break rules.

    Flights are placed in order of departure, with ties to the lowest desk, and the first flights
    open a desk each. A flight avoids the desks where it would break a limit on crowding, placement,
    workload or zones, as long as another desk is left.
    """
    if instance.has_no_rules:
        return _without_rules(instance)
    desks = instance.desks
    assignment = np.empty(instance.flights, np.int64)
    workload = np.zeros(desks, np.int64)
    crowd = np.zeros((len(instance.crowd_room), desks), np.int64)
    zone = np.full(desks, -1)  # -1 until the desk opens
    drops = _drops(instance)
    for flight in range(instance.flights):
        while drops and drops[-1][0] < instance.start[flight]:
            _, earlier, amount = drops.pop()
            workload[assignment[earlier]] -= amount
        barred = ~instance.allowed[flight] | (workload + instance.high[flight] > instance.max_load)
        spans = instance.crowd_spans[flight]
        for first, last in spans:
            if first < last:  # only earlier flights are placed, so the first cell is the fullest
                barred |= crowd[first] >= instance.crowd_room[first]
        if instance.limits.one_zone:
            barred |= (zone >= 0) & (zone != instance.zone[flight])
        desk = np.where(barred, 2 * instance.peak + 1, np.where(zone < 0, -1, workload)).argmin()
        assignment[flight], zone[desk] = desk, instance.zone[flight]
        workload[desk] += instance.high[flight]
        for first, last in spans:
            crowd[first:last, desk] += 1
    return assignment


def _without_rules(instance: Instance) -> Ints:
    """A faster `greedy` for an instance without rules. It gives the same plan."""
    assignment: list[int] = []
    workload, drops = np.zeros(instance.desks, np.int64), _drops(instance)
    for start, load in zip(instance.start.tolist(), instance.high.tolist(), strict=True):
        while drops and drops[-1][0] < start:
            _, earlier, amount = drops.pop()
            workload[assignment[earlier]] -= amount
        desk = len(assignment) if len(assignment) < instance.desks else int(workload.argmin())
        assignment.append(desk)
        workload[desk] += load
    return np.array(assignment, np.int64)


def _drops(instance: Instance) -> list[tuple[int, int, int]]:
    """(minute after which a load falls, flight, by how much), the earliest last."""
    drops = []
    for flight, place in enumerate(instance.order):
        _, planning_end, end, high, low = instance.problem.profiles[place]
        drops.append((end, flight, low // instance.grain))
        if high > low:
            drops.append((planning_end, flight, (high - low) // instance.grain))
    return sorted(drops, reverse=True)


def greedy_chains(instance: DutyInstance) -> Ints:
    """A greedy plan for desks with hours: each stint goes where it leaves the lowest peak.

    A stint avoids the desks where it would break a limit on crowding or workload, as long as
    another desk is left. Every flight must have a desk that may start it.
    """
    layers, room = instance.cells
    load_cells = len(instance.instants)
    use = np.zeros((instance.desks, len(room)), np.int64)
    chains = np.full_like(instance.home, NO_DESK)
    for flight in np.lexsort((-instance.high, instance.start)).tolist():
        first, stop, desks = (
            instance.start[flight],
            instance.stop[flight],
            instance.may_start[flight],
        )
        for link in range(instance.links):
            starts = link == 0 and instance.is_started[flight]
            added = _room_taken(layers, len(room), flight, first, stop, starts)
            cells, choices = np.flatnonzero(added), np.flatnonzero(desks)
            after = use[np.ix_(choices, cells)] + added[cells]
            breaches = (after > room[cells]).sum(axis=1)
            peaks = after[:, cells < load_cells].max(axis=1, initial=0)
            desk = chains[flight, link] = choices[np.lexsort((peaks, breaches))[0]]
            closes = instance.closes[desk]
            use[desk] += _room_taken(layers, len(room), flight, first, min(stop, closes), starts)
            if closes >= stop:
                break
            first, desks = closes, instance.open_at(closes) & instance.may_hold[flight]
            if instance.relief[desk] != NO_DESK:
                desks = np.arange(instance.desks) == instance.relief[desk]
    return chains


def _room_taken(
    layers: list[Layer], cells: int, flight: int, first: int, stop: int, starts: bool
) -> Ints:
    taken = np.zeros(cells, np.int64)
    for layer in layers:
        low, high, amount = layer.taken_by(flight, first, stop, starts)
        taken[low:high] += amount
    return taken
