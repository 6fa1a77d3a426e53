"""The thesis's greedy plan (Algorithm 2): each flight goes to the desk with the least workload."""

import numpy as np

from flightdesk.solve.instance import Instance, Ints


def greedy(instance: Instance) -> Ints:
    """In order of departure, with ties to the lowest desk. Some rules may be left broken.

    The first flights open a desk each. A flight avoids the desks where it would break a limit on
    crowding, placement, workload or zones, as long as another is left.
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
    """The same plan where nothing is barred, with less work for each flight."""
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
