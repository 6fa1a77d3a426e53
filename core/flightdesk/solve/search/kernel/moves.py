"""Moving flights between desks, and what a desk would cost after an exchange."""

import numpy as np

from flightdesk.solve.instance import ZONES
from flightdesk.solve.jit import entry, inline, inner, refer_to
from flightdesk.solve.search.kernel.board import NO_LIMIT, Array, Board, Record

IDLE_MINUTES_A_BREACH = 20
_MANY = 255
_ROOT_STEPS = np.diff(np.sqrt(np.arange(_MANY + 2)))


@entry
def lay_out(arrays: Board, assignment: Array) -> None:
    """Give the flights these desks; a negative desk leaves a flight as it is."""
    board = refer_to(arrays)
    for flight in range(len(assignment)):
        if 0 <= assignment[flight] != board.flights[flight]["desk"]:
            place(board, flight, assignment[flight])
    for desk in range(len(board.desks)):
        refresh(board, desk)


@inner
def place(board: Board, flight: int, desk: int) -> None:
    """Put a flight on a desk, taking it from the one it has. `refresh` both desks afterwards."""
    record = board.flights[flight]
    source = record["desk"]
    if source >= 0:
        members = board.members[source]
        for index in range(board.desks[source]["size"] - 1):
            if members[index] >= flight:
                members[index] = members[index + 1]
        tally(board, flight, source, -1)
    members, index = board.members[desk], board.desks[desk]["size"]
    while index > 0 and members[index - 1] > flight:
        members[index] = members[index - 1]
        index -= 1
    members[index] = flight
    tally(board, flight, desk, 1)
    board.run[0]["moves"] += moves_change(board, flight, source, desk)
    board.run[0]["strays"] += strays_change(board, flight, source, desk)
    record["desk"], record["moved_at"] = desk, board.run[0]["step"]


@inner
def tally(board: Board, flight: int, desk: int, sign: int) -> None:
    """Add the flight to the desk's sums, or with `sign` -1 take it out of them."""
    record = board.flights[flight]
    for instant in range(record["first"], record["last"]):
        board.use[desk, instant] += sign * board.load[flight, instant]
    for kind in range(board.spans.shape[1]):
        for cell in range(board.spans[flight, kind, 0], board.spans[flight, kind, 1]):
            board.crowd[desk, cell] += sign
    for column in range(board.keys.shape[1]):
        key = board.keys[flight, column]
        if key >= 0:
            board.served[desk, key] += sign
            change = sign if board.served[desk, key] == (sign > 0) else 0
            board.desks[desk]["zones"] += change * (column == 0)
            board.desks[desk]["airports"] += change * (column > 0)
    board.desks[desk]["size"] += sign
    board.desks[desk]["work"] += sign * record["work"]
    board.run[0]["placed"] += sign


@inner
def refresh(board: Board, desk: int) -> None:
    """Work out the desk's peak and costs, after a change to its flights, capacity or weights."""
    record, nothing, instants = board.desks[desk], len(board.flights) - 1, board.use.shape[1]
    record["peak"] = peak(board, desk, nothing, nothing, 0, instants)
    record["penalty"] = zone_penalty(board, desk, nothing, nothing)
    most = limit(record)
    record["overflow"] = overflow(board, desk, nothing, nothing, most, 0, instants)
    record["shortfall"] = shortfall(board, desk, nothing, nothing)
    breaches = record["shortfall"] * record["shortfall_weight"]
    for cell in range(len(board.room)):
        if board.crowd[desk, cell] > board.room[cell]:
            breaches += board.crowd_weight[desk, cell] * (
                board.crowd[desk, cell] - board.room[cell]
            )
    record["breaches"] = board.run[0]["unit"] * breaches
    for index in range(record["size"]):
        flight = board.members[desk, index]
        member = board.flights[flight]
        member["relief"] = 0
        if record["overflow"] > 0:
            first, last = member["first"], member["last"]
            member["relief"] += overflow(board, desk, nothing, nothing, most, first, last)
            member["relief"] -= overflow(board, desk, flight, nothing, most, first, last)


@inline
def limit(desk: Record) -> int:
    """The highest workload that a desk may have: its capacity less its zone penalty.

    It is never above the desk's `highest`.
    """
    most: int = min(desk["capacity"] - desk["penalty"], desk["highest"])
    return most


@inner
def overflow(
    board: Board, desk: int, gives: int, takes: int, most: int, first: int, last: int
) -> float:
    """The desk's weighted workload above `most` if it swaps flight `gives` for flight `takes`.

    It is summed over the instants range(first, last). The narrow types let the loop vectorise.
    """
    use, weight = board.use[desk], board.weight[desk]
    less, more = board.load[gives], board.load[takes]
    total = np.float32(0)
    for instant in range(np.uint64(first), np.uint64(last)):
        excess = np.int32(use[instant] - less[instant] + more[instant] - most)
        total += weight[instant] * np.float32(max(excess, np.int32(0)))
    return total  # type: ignore[return-value]


@inline
def overflow_change(board: Board, flight: int, partner: int, target: int, enough: float) -> float:
    """The change in both desks' overflow from an exchange, with their limits unchanged.

    Once the change is sure to reach `enough`, any value from `enough` up may be returned.
    """
    mover, other, nothing = board.flights[flight], board.flights[partner], len(board.flights) - 1
    first, last = min(mover["first"], other["first"]), max(mover["last"], other["last"])
    change = 0.0
    for desk, gives, takes in ((target, partner, flight), (mover["desk"], flight, partner)):
        board.run[0]["effort"] += 1
        most = limit(board.desks[desk])
        change += overflow(board, desk, gives, takes, most, first, last)
        if board.desks[desk]["overflow"] > 0:
            change -= overflow(board, desk, nothing, nothing, most, first, last)
        if change - mover["relief"] >= enough:
            break
    return change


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
    """The change in the number of flights away from their usual desks if this flight moves."""
    usual = board.flights[flight]["usual"]
    return 0 if usual < 0 else int(source == usual) - int(target == usual)


@inline
def moves_change(board: Board, flight: int, source: int, target: int) -> int:
    home = board.flights[flight]["home"]
    return 0 if home < 0 else int(target != home) - int(source >= 0 and source != home)


@inner
def rules_change(board: Board, flight: int, partner: int, source: int, target: int) -> float:
    """The change that an exchange makes in the weighted cost of every breach but overflow."""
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
