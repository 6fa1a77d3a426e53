"""Annealing: random exchanges that gather zones and airports, and bring flights to usual desks.

Overflow and broken rules are allowed at a weight, which rises while they last and fades after.
"""

from typing import NamedTuple

import numpy as np

from flightdesk.solve.instance import AIRPORTS, ZONES
from flightdesk.solve.jit import below, entry, inline, inner, refer_to
from flightdesk.solve.search.kernel.board import Array, Board, Record
from flightdesk.solve.search.kernel.moves import (
    keys_change,
    limit,
    overflow,
    overflow_change,
    place,
    refresh,
    rules_change,
    strays_change,
)

COOLING = np.dtype(
    [
        ("zone", np.float64),  # the price of each zone on a desk
        ("airport", np.float64),
        ("stray", np.float64),  # the price of a flight away from its usual desk
        ("peak", np.float64),  # the price of a grain of capacity; at 0 the capacities stay
        ("work", np.float64),  # the price of a desk's squared work
        ("slope", np.float64),  # see `keys_change`
        ("temperature", np.float64),
        ("least_weight", np.float64),
        ("rise", np.float64),  # the factors by which weights change after each round
        ("fade", np.float64),
        ("record", np.float64),  # the price of the board's best plan
    ]
)
MOST_WEIGHT = 1e3


class Peers(NamedTuple):
    """The flights that have each key: those of key k are `flights[starts[k]:starts[k + 1]]`."""

    starts: Array
    flights: Array


@entry
def anneal(arrays: Board, settings: Array, peers: Peers, tries: int, effort: int) -> None:
    """Anneal until `effort` is spent, in rounds of `tries` random exchanges.

    Capacities and weights are adjusted after each round.
    """
    board, cooling = refer_to(arrays), settings[0]
    run = board.run[0]
    effort += run["effort"]
    while run["effort"] < effort:
        run["effort"] += tries + len(board.desks) * _desk_effort(board)
        for _ in range(tries):
            flight = below(board.run, len(board.queue))
            target = _some_target(board, cooling, peers.starts, peers.flights, flight)
            may_move = target != board.flights[flight]["desk"] and board.allowed[flight, target]
            if may_move and _try_exchanges(board, cooling, flight, target):
                _keep_if_best(board, cooling)
        for desk in range(len(board.desks)):
            if cooling["peak"]:
                _try_capacity(board, cooling, desk)
            _reweigh(board, cooling, desk)
            refresh(board, desk)
        run["moves_weight"] = _reweighed(
            cooling, run["moves_weight"], run["moves"] > run["max_moves"]
        )
        _keep_if_best(board, cooling)


@inline
def _some_target(board: Board, cooling: Record, starts: Array, peers: Array, flight: int) -> int:
    """A random desk to try: mostly the flight's former one, or one with its zone or airport."""
    record, way = board.flights[flight], below(board.run, 8)
    former: int = record["usual"] if record["usual"] >= 0 else record["home"]
    if way < 4 and 0 <= former != record["desk"]:
        return former
    key = board.keys[flight, 1 + way % 2 if cooling["airport"] else 0]
    if way == 7 or key < 0:
        return below(board.run, len(board.desks))
    peer = peers[starts[key] + below(board.run, starts[key + 1] - starts[key])]
    desk: int = board.flights[peer]["desk"]
    return desk


@inline
def _allowance(board: Board, cooling: Record) -> float:
    """A random amount, by the temperature, by which the next step may raise the cost."""
    rise: float = -cooling["temperature"] * np.log((below(board.run, 2**24) + 1) / 2**24)
    return rise


@inner
def _try_exchanges(board: Board, cooling: Record, flight: int, target: int) -> bool:
    """Make the first move or swap to `target` that the temperature allows; return if one was made.

    As a rule, only flights that overlap in time are swapped.
    """
    run, nothing, mover = board.run[0], len(board.queue), board.flights[flight]
    source, size = mover["desk"], board.desks[target]["size"]
    hope = board.desks[source]["breaches"] + board.desks[target]["breaches"]
    hope += run["unit"] * run["moves_weight"] * max(run["moves"] - run["max_moves"], 0)
    allowance, index = _allowance(board, cooling), below(board.run, size + 1)
    anywhere = run["counts_flights"] or len(board.queue) < 4 * len(board.desks) + 8
    run["effort"] += 1 + size // 4
    for _ in range(size + 1):
        index = index + 1 if index < size else 0
        partner = nothing if index == size else board.members[target, index]
        other = board.flights[partner]
        apart = other["first"] >= mover["last"] or other["last"] <= mover["first"]
        if (apart and partner != nothing and not anywhere) or not board.allowed[partner, source]:
            continue
        left = allowance - _price_change(board, cooling, flight, partner, source, target)
        if left + hope + mover["relief"] + other["relief"] <= 0:
            continue
        left -= overflow_change(board, flight, partner, target, left + hope)
        if left + hope > 0 and left > rules_change(board, flight, partner, source, target):
            place(board, flight, target)
            if partner != nothing:
                place(board, partner, source)
            refresh(board, source)
            refresh(board, target)
            run["effort"] += _desk_effort(board)
            return True
    return False


@inline
def _desk_effort(board: Board) -> int:
    """The effort that one pass over a desk's day counts for."""
    cells: int = board.use.shape[1] + 2 * len(board.room)
    return 4 + cells // 64


@inline
def _price_change(
    board: Board, cooling: Record, flight: int, partner: int, source: int, target: int
) -> float:
    passed = board.flights[flight]["work"] - board.flights[partner]["work"]
    lead = board.desks[source]["work"] - board.desks[target]["work"]
    change: float = cooling["work"] * 2 * passed * (passed - lead)
    slope = cooling["slope"]
    if cooling["stray"]:
        strays = strays_change(board, flight, source, target)
        change += cooling["stray"] * (strays + strays_change(board, partner, target, source))
    if cooling["zone"]:
        zones = keys_change(board, source, flight, partner, ZONES, slope)
        change += cooling["zone"] * (
            zones + keys_change(board, target, partner, flight, ZONES, slope)
        )
    if cooling["airport"]:
        airports = keys_change(board, source, flight, partner, AIRPORTS, slope)
        airports += keys_change(board, target, partner, flight, AIRPORTS, slope)
        change += cooling["airport"] * airports
    return change


@inner
def _try_capacity(board: Board, cooling: Record, desk: int) -> None:
    record, nothing = board.desks[desk], len(board.queue)
    step = (1 + below(board.run, int(board.run[0]["unit"]) // 8 + 1)) * (
        2 * below(board.run, 2) - 1
    )
    capacity = min(max(record["capacity"] + step, 0), record["highest"])
    change = cooling["peak"] * (capacity - record["capacity"]) - record["overflow"]
    change += overflow(board, desk, nothing, nothing, capacity, 0, board.use.shape[1])
    if change < cooling["peak"] * _allowance(board, cooling):
        record["capacity"] = capacity


@inner
def _reweigh(board: Board, cooling: Record, desk: int) -> None:
    record, weight, crowd_weight = board.desks[desk], board.weight[desk], board.crowd_weight[desk]
    most, use, crowd = limit(record), board.use[desk], board.crowd[desk]
    for instant in range(len(weight)):
        weight[instant] = _reweighed(cooling, weight[instant], use[instant] > most)
    for cell in range(len(crowd_weight)):
        crowd_weight[cell] = _reweighed(cooling, crowd_weight[cell], crowd[cell] > board.room[cell])
    short = record["shortfall"] > 0
    record["shortfall_weight"] = _reweighed(cooling, record["shortfall_weight"], short)


@inline
def _reweighed(cooling: Record, weight: float, broken: bool) -> float:
    weight *= cooling["rise"] if broken else cooling["fade"]
    bounded: float = min(max(weight, cooling["least_weight"]), MOST_WEIGHT)
    return bounded


@inner
def _keep_if_best(board: Board, cooling: Record) -> None:
    """Keep the plan if it is the cheapest yet, breaks no rule, and has no peak above `highest`."""
    run, price = board.run[0], 0.0
    for index in range(len(board.desks)):
        desk = board.desks[index]
        if desk["breaches"] > 0 or desk["peak"] > desk["highest"]:
            return
        price += cooling["zone"] * desk["zones"] + cooling["airport"] * desk["airports"]
        price += cooling["peak"] * desk["peak"]
    price += cooling["stray"] * run["strays"]
    if price < cooling["record"] and run["moves"] <= run["max_moves"]:
        cooling["record"] = price
        for flight in range(len(board.best)):
            board.best[flight] = board.flights[flight]["desk"]
