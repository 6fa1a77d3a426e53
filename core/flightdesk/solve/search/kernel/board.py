"""The data that the kernel works on.

Each array over flights has one more row, for "no flight", so a move is a swap with nothing.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from flightdesk.model.plan import NO_DESK
from flightdesk.solve.instance import NO_KEY, Instance
from flightdesk.solve.search.parameters import PARAMETERS

Array = NDArray[Any]
Record = Any  # one item of an array of the types below
NO_LIMIT = 2**40
KERNEL_PARAMETERS = ("desks_tried", "gifts_tried", "outsiders", "resting_steps", "raises_a_desk")
FLIGHT = np.dtype(
    [
        ("first", np.int64),  # the flight has a load at the instants range(first, last)
        ("last", np.int64),
        ("start", np.int64),
        ("end", np.int64),
        ("home", np.int64),
        ("usual", np.int64),
        ("work", np.float64),
        ("desk", np.int64),
        ("moved_at", np.int64),
        ("relief", np.float64),  # the overflow that its leaving would end
    ]
)
DESK = np.dtype(
    [
        ("size", np.int64),
        ("capacity", np.int64),
        ("lowest", np.int64),  # capacity may pass to and from the desk within lowest..highest
        ("highest", np.int64),
        ("pool", np.int64),  # capacity passes only between desks of one pool
        ("peak", np.int64),
        ("penalty", np.int64),
        ("zones", np.int64),  # the number of distinct zones
        ("airports", np.int64),
        ("least_work", np.float64),
        ("work", np.float64),
        ("shortfall", np.float64),  # how far it is from the rules on a whole desk
        ("shortfall_weight", np.float64),
        ("overflow", np.float64),  # weighted, over all instants
        ("breaches", np.float64),  # weighted crowding and shortfall
    ]
)
RUN = np.dtype(
    [
        ("min_flights", np.int64),
        ("max_load", np.int64),
        ("max_gap", np.int64),
        ("max_idle", np.int64),
        ("one_zone", np.int64),
        ("zones", np.int64),  # the keys below this are zones, and the others airports
        ("zone_penalty", np.int64),
        ("max_moves", np.int64),
        ("counts_flights", np.int64),  # whether a swap of flights far apart in time can help
        ("unit", np.float64),  # what one breach of a rule weighs, in grains of overflow
        ("usual_work", np.float64),  # a flight's mean work; lacking that much is one breach
        ("floor", np.int64),  # a peak that every desk must reach
        ("moves", np.int64),
        ("strays", np.int64),  # flights that are not on their usual desks
        ("moves_weight", np.float64),
        ("placed", np.int64),
        ("step", np.int64),
        ("effort", np.int64),  # a measure of time that is the same on every machine
        ("settled_at", np.int64),  # the effort at which everything last fitted
        ("raises", np.int64),  # how often a weight was raised since all were last halved
        ("random", np.uint64),
        ("best_total", np.int64),
        ("best_busiest", np.int64),
        *((name, np.int64) for name in KERNEL_PARAMETERS),
    ]
)
EXCHANGE = np.dtype(
    [
        ("change", np.float64),  # in cost
        ("flight", np.int64),
        ("partner", np.int64),
        ("source", np.int64),  # the flight's desk
        ("target", np.int64),  # the partner's desk
        ("capacity", np.int64),  # the capacity that passes from source to target
    ]
)


class Board(NamedTuple):
    """A plan being searched."""

    run: Array  # one RUN
    flights: Array
    desks: Array
    load: Array  # flight × instant
    spans: Array  # flight × crowd limit × (first cell, last cell excluded)
    room: Array  # crowd cell
    allowed: Array  # flight × desk
    members: Array  # desk × its flights, in order of departure
    use: Array  # desk × instant
    weight: Array
    crowd: Array  # desk × crowd cell
    crowd_weight: Array
    keys: Array  # flight × (zone, airport, airport)
    served: Array  # desk × key: how many of its flights have that key
    queue: Array  # the flights, in the order in which they are placed
    best: Array  # the best plan passed on the way that breaks no rule
    choice: Array  # one EXCHANGE: the best of this step
    suspects: Array  # scratch, for flights
    roomy: Array  # scratch, for desks
    added: Array  # scratch, for instants


def empty_board(instance: Instance, random: np.random.Generator) -> Board:
    flights, desks, instants = instance.flights, instance.desks, len(instance.minutes)
    cells = len(instance.crowd_room)
    desk_records = np.zeros(desks, DESK)
    desk_records["shortfall_weight"] = 1
    return Board(
        run=_run_record(instance, random),
        flights=_flight_records(instance),
        desks=desk_records,
        load=instance.load,
        spans=np.concatenate([instance.crowd_spans, np.zeros_like(instance.crowd_spans[:1])]),
        room=instance.crowd_room,
        allowed=np.concatenate([instance.allowed, np.ones((1, desks), np.bool_)]),
        members=np.zeros((desks, flights), np.int64),
        use=np.zeros((desks, instants), np.int32),
        weight=np.ones((desks, instants), np.float32),
        crowd=np.zeros((desks, cells), np.int32),
        crowd_weight=np.ones((desks, cells), np.float32),
        keys=np.concatenate([instance.keys, np.full((1, 3), NO_KEY)]).astype(np.int32),
        served=np.zeros((desks, instance.key_count), np.int32),
        queue=np.arange(flights),
        best=np.zeros(flights, np.int64),
        choice=np.zeros(1, EXCHANGE),
        suspects=np.zeros(flights, np.int64),
        roomy=np.zeros(desks, np.int64),
        added=np.zeros(instants + 1, np.float32),
    )


def _flight_records(instance: Instance) -> Array:
    records = np.zeros(instance.flights + 1, FLIGHT)
    for name in ("first", "last", "start", "end", "home", "usual", "work"):
        records[name][:-1] = getattr(instance, name)
    records["desk"], records["moved_at"] = NO_DESK, -NO_LIMIT
    nothing = records[-1]
    nothing["first"], nothing["home"], nothing["usual"] = len(instance.minutes), NO_DESK, NO_DESK
    return records


def _run_record(instance: Instance, random: np.random.Generator) -> Array:
    limits = instance.limits
    records = np.zeros(1, RUN)
    run = records[0]
    run["min_flights"], run["max_load"] = limits.min_flights, instance.max_load
    run["max_gap"] = NO_LIMIT if limits.max_gap is None else limits.max_gap
    run["max_idle"] = NO_LIMIT if limits.max_idle is None else limits.max_idle
    run["one_zone"], run["zone_penalty"] = limits.one_zone, instance.zone_penalty
    run["zones"], run["strays"] = instance.zones, (instance.usual != NO_DESK).sum()
    for name in KERNEL_PARAMETERS:
        run[name] = getattr(PARAMETERS, name)
    run["max_moves"], run["moves_weight"] = instance.max_moves, 1
    own = [not instance.problem.flights[flight].carried for flight in instance.order]
    spans = instance.crowd_spans[own]
    whole_day = (spans[:, :, 0] < spans[:, :, 1]).all(axis=0) & (spans == spans[:1]).all((0, 2))
    run["counts_flights"] = limits.min_flights > 1 or whole_day.any()
    run["unit"] = max(round(instance.high.mean()), 1)
    run["usual_work"] = max(instance.work.mean(), 1)
    run["random"] = random.integers(1, 2**63)
    run["best_total"] = run["best_busiest"] = NO_LIMIT
    return records
