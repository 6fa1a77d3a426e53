"""What a desk would cost after giving up one flight and taking another."""

import numpy as np

from flightdesk.solve.instance import ZONES
from flightdesk.solve.search.kernel.arrays import NO_LIMIT, Board, Record
from flightdesk.solve.search.kernel.jit import inline, inner

IDLE_MINUTES_A_BREACH = 20
_MANY = 255
_ROOT_STEPS = np.diff(np.sqrt(np.arange(_MANY + 2)))


@inline
def limit(desk: Record) -> int:
    """The workload that a desk's capacity leaves room for once its zone penalty is paid."""
    most: int = min(desk["capacity"] - desk["penalty"], desk["highest"])
    return most


@inner
def overflow(
    board: Board, desk: int, gives: int, takes: int, most: int, first: int, last: int
) -> float:
    """The weighted workload above `most`, over some instants. Its narrow types let it vectorise."""
    use, weight = board.use[desk], board.weight[desk]
    less, more = board.load[gives], board.load[takes]
    total = np.float32(0)
    for instant in range(np.uint64(first), np.uint64(last)):
        excess = np.int32(use[instant] - less[instant] + more[instant] - most)
        total += weight[instant] * np.float32(max(excess, np.int32(0)))
    return total  # type: ignore[return-value]


@inner
def crowding_change(board: Board, desk: int, gives: int, takes: int) -> float:
    change = 0.0
    spans, crowd, weight = board.spans, board.crowd[desk], board.crowd_weight[desk]
    for kind in range(spans.shape[1]):
        out_first, out_last = spans[gives, kind, 0], spans[gives, kind, 1]
        in_first, in_last = spans[takes, kind, 0], spans[takes, kind, 1]
        for cell in range(out_first, out_last):
            if crowd[cell] > board.room[cell] and not in_first <= cell < in_last:
                change -= weight[cell]
        for cell in range(in_first, in_last):
            if crowd[cell] >= board.room[cell] and not out_first <= cell < out_last:
                change += weight[cell]
    unit: float = board.run[0]["unit"]
    return change * unit


@inner
def zone_penalty(board: Board, desk: int, gives: int, takes: int) -> int:
    price: int = board.run[0]["zone_penalty"]
    if price == 0:
        return 0
    zones: int = board.desks[desk]["zones"] + int(keys_change(board, desk, gives, takes, ZONES, 0))
    return price * max(zones - 1, 0)


@inline
def keys_change(
    board: Board, desk: int, gives: int, takes: int, kind: tuple[int, int], slope: float
) -> float:
    """The change in the desk's distinct ZONES or AIRPORTS.

    With a `slope`, a key also costs that times the root of its flights, so that a key's last
    flight but one is already worth moving.
    """
    keys, served, first, last = board.keys, board.served[desk], kind[0], kind[1] - 1
    change = 0.0
    for column in range(first, last + 1):
        key = keys[gives, column]
        if key >= 0 and key != keys[takes, first] and key != keys[takes, last]:
            change -= (served[key] == 1) + slope * _ROOT_STEPS[min(served[key] - 1, _MANY)]
        key = keys[takes, column]
        if key >= 0 and key != keys[gives, first] and key != keys[gives, last]:
            change += (served[key] == 0) + slope * _ROOT_STEPS[min(served[key], _MANY)]
    return change


@inline
def strays_change(board: Board, flight: int, source: int, target: int) -> int:
    """In the flights that are away from their usual desks."""
    usual = board.flights[flight]["usual"]
    return 0 if usual < 0 else int(source == usual) - int(target == usual)


@inline
def moves_change(board: Board, flight: int, source: int, target: int) -> int:
    home = board.flights[flight]["home"]
    return 0 if home < 0 else int(target != home) - int(source >= 0 and source != home)


@inner
def rules_change(board: Board, flight: int, partner: int, source: int, target: int) -> float:
    """What an exchange does to the weighted cost of all but overflow."""
    run = board.run[0]
    moves = run["moves"] + moves_change(board, flight, source, target)
    moves += moves_change(board, partner, target, source)
    excess = max(moves - run["max_moves"], 0) - max(run["moves"] - run["max_moves"], 0)
    change: float = run["unit"] * run["moves_weight"] * excess
    for desk, gives, takes in ((source, flight, partner), (target, partner, flight)):
        record = board.desks[desk]
        more = shortfall(board, desk, gives, takes) - record["shortfall"]
        change += run["unit"] * record["shortfall_weight"] * more
        change += crowding_change(board, desk, gives, takes)
    return change


@inner
def shortfall(board: Board, desk: int, gives: int, takes: int) -> float:
    """How far the desk is from the rules that concern it as a whole; about 1 a breach."""
    run, nothing = board.run[0], len(board.flights) - 1
    if run["placed"] < nothing:  # so far, any desk may be short of flights or have gaps
        return 0.0
    size = board.desks[desk]["size"] - (gives != nothing) + (takes != nothing)
    total = 1.0 * max(run["min_flights"] - size, 0)
    if run["one_zone"]:
        total += _outside_main_zone(board, desk, gives, takes)
    if min(run["max_gap"], run["max_idle"]) < NO_LIMIT:
        total += _idle_excess(board, desk, gives, takes)
    if run["floor"]:
        reached = peak(board, desk, gives, takes, 0, board.use.shape[1])
        total += max(run["floor"] - reached, 0) / run["unit"]
    record = board.desks[desk]
    if record["least_work"]:
        work = record["work"] - board.flights[gives]["work"] + board.flights[takes]["work"]
        total += max(record["least_work"] - work, 0) / run["usual_work"]
    return total


@inner
def peak(board: Board, desk: int, gives: int, takes: int, first: int, last: int) -> int:
    use, less, more = board.use[desk], board.load[gives], board.load[takes]
    highest = np.int32(0)
    for instant in range(np.uint64(first), np.uint64(last)):
        highest = max(highest, np.int32(use[instant] - less[instant] + more[instant]))
    return int(highest)


@inline
def _outside_main_zone(board: Board, desk: int, gives: int, takes: int) -> int:
    leaving, coming = board.keys[gives, 0], board.keys[takes, 0]
    flights = main = 0
    for zone in range(board.run[0]["zones"]):
        count = board.served[desk, zone] - (zone == leaving) + (zone == coming)
        flights, main = flights + count, max(main, count)
    return flights - main


@inline
def _idle_excess(board: Board, desk: int, gives: int, takes: int) -> float:
    run, nothing = board.run[0], len(board.flights) - 1
    size, place = board.desks[desk]["size"], 0
    busy_until, idle, excess = -NO_LIMIT, 0, 0.0
    while place < size or takes != nothing:
        flight = board.members[desk, place] if place < size else nothing
        if takes < flight:
            flight, takes = takes, nothing
        else:
            place += 1
        if flight != gives:
            gap = board.flights[flight]["start"] - busy_until
            if gap > 1 and busy_until > -NO_LIMIT:
                idle += gap
                excess += _breach(gap - run["max_gap"])
            busy_until = max(busy_until, board.flights[flight]["end"])
    return excess + _breach(idle - run["max_idle"])


@inline
def _breach(minutes: int) -> float:
    return 1 + minutes / IDLE_MINUTES_A_BREACH if minutes > 0 else 0.0
