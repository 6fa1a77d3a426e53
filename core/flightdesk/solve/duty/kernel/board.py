"""The data that the kernel works on: every flight's chain of desks, and what they add up to."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from flightdesk.model.plan import NO_DESK
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.duty.parameters import Parameters

Array = NDArray[Any]
NO_LIMIT = 2**30
MOVER, PARTNER = range(2)  # the two flights of an exchange


def _record(whole: str, real: str = "", unsigned: str = "") -> np.dtype[np.void]:
    kinds = ((whole, np.int64), (real, np.float64), (unsigned, np.uint64))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()])


FLIGHT = _record("start drop stop high low is_started zone origin destination usual moved_at")
DESK = _record(
    "opens closes relief usual_relief min_starts starts zones size overflow",
    "shortfall shortfall_weight relief_weight",
)
RUN = _record(
    "effort step placed settled_at moves max_moves max_gap max_idle one_zone minds_idle "
    "minds_whole_desks suspects targets mover mover_link partner partner_link",
    "change moves_weight weight_rise firmness "
    "tie_price square_price handover_price zone_price airport_price move_price stray_price "
    "relief_price",
    "random",
)


class Board(NamedTuple):
    run: Array
    flights: Array
    desks: Array
    chain: Array
    queue: Array
    """The flights in the order in which they are placed."""
    home: Array
    """The chains before a re-plan."""
    may_start: Array
    may_hold: Array
    period_at: Array
    """For each minute, its row in `open_desks` and `open_count`.

    A row is a period between two openings or closings.
    """
    open_desks: Array
    open_count: Array
    counts: Array
    """Each layer's `counts`. `cell_at` and `demand` likewise come from the instance's layers."""
    cell_at: Array
    demand: Array
    room: Array
    use: Array
    """The room used, by desk and cell. `weight` is the cost there of each unit above the room."""
    weight: Array
    level: Array
    """Each desk's workload in each minute. It is kept only while squares have a price."""
    active: Array
    """Each desk's number of flights in each minute. It is kept only under a rule on idle time."""
    zone_count: Array
    airport_count: Array
    airport_cost: Array
    """What one airport costs a desk, indexed by the desk's number of flights there."""
    held: Array
    """Each desk's flights, in any order."""
    saved: Array
    """The chains of the mover and the partner before a trial."""
    chosen: Array
    """The chains of the mover and the partner in the best trial so far."""


def empty_board(instance: DutyInstance, parameters: Parameters, seed: int) -> Board:
    layers, room = instance.cells
    flights, (desks, links) = _flights(instance), (instance.desks, instance.links)
    changes = np.union1d(instance.opens, [0, *instance.closes])
    is_open = np.array([instance.open_at(minute) for minute in changes])
    uses = np.arange(instance.flights + 2)
    airports = int(max(flights["origin"].max(), flights["destination"].max())) + 1
    return Board(
        run=_run(instance, parameters, seed),
        flights=flights,
        desks=_desks(instance),
        chain=np.full((instance.flights, links), NO_DESK, np.int64),
        queue=np.arange(instance.flights, dtype=np.int64),
        home=np.array(instance.home, np.int64),
        may_start=np.ascontiguousarray(instance.may_start),
        may_hold=np.ascontiguousarray(instance.may_hold),
        period_at=np.searchsorted(changes, np.arange(instance.horizon + 1), "right") - 1,
        open_desks=np.ascontiguousarray(np.argsort(~is_open, axis=1, kind="stable")),
        open_count=is_open.sum(axis=1, dtype=np.int64),
        counts=np.array([layer.counts for layer in layers], np.int64),
        cell_at=np.array([layer.cell_at for layer in layers], np.int64),
        demand=np.ascontiguousarray(np.stack([layer.demand for layer in layers], axis=1), np.int64),
        room=room.astype(np.int32),
        use=np.zeros((desks, len(room)), np.int32),
        weight=np.ones((desks, len(room)), np.float32),
        level=np.zeros((desks, instance.horizon), np.int32),
        active=np.zeros((desks, instance.horizon), np.int32),
        zone_count=np.zeros((desks, int(instance.zone.max()) + 1), np.int32),
        airport_count=np.zeros((desks, max(airports, 1)), np.int32),
        airport_cost=(uses > 0) + parameters.airport_slope * np.sqrt(uses),
        # another dtype would compile everything twice
        held=np.zeros((desks, instance.flights), np.int64),
        saved=np.zeros((2, links), np.int64),
        chosen=np.zeros((2, links), np.int64),
    )


def _flights(instance: DutyInstance) -> Array:
    flights = np.zeros(instance.flights, FLIGHT)
    for name in ("start", "drop", "stop", "high", "low", "is_started", "zone", "usual"):
        flights[name] = getattr(instance, name)
    flights["origin"], flights["destination"] = instance.airports.T
    flights["moved_at"] = -NO_LIMIT
    return flights


def _desks(instance: DutyInstance) -> Array:
    desks = np.zeros(instance.desks, DESK)
    for name in ("opens", "closes", "relief", "usual_relief", "min_starts"):
        desks[name] = getattr(instance, name)
    desks["shortfall_weight"] = 1
    return desks


def _run(instance: DutyInstance, parameters: Parameters, seed: int) -> Array:
    run, limits = np.zeros(1, RUN), instance.limits
    for name in ("max_moves", "max_gap", "max_idle"):
        run[name] = NO_LIMIT if getattr(limits, name) is None else getattr(limits, name)
    for name in ("suspects", "targets", "weight_rise"):
        run[name] = getattr(parameters, name)
    minds_idle = limits.max_gap is not None or limits.max_idle is not None
    run["one_zone"], run["minds_idle"] = limits.one_zone, minds_idle
    run["minds_whole_desks"] = minds_idle or limits.one_zone or instance.min_starts.any()
    run["moves_weight"] = run["firmness"] = 1
    run["random"] = np.random.default_rng(seed).integers(2**63)
    return run
