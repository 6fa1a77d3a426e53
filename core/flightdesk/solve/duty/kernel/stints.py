"""What one stint costs on one desk, and putting it there or taking it away."""

import numpy as np

from flightdesk.solve.duty.instance import HELD, STARTED
from flightdesk.solve.duty.kernel.board import Board
from flightdesk.solve.search.kernel.jit import inline, inner

IDLE_MINUTES = 30  # this much idling beyond a limit counts like one more flight in the wrong place


@inner
def change_stint(
    board: Board, flight: int, desk: int, first: int, sign: int, for_real: bool
) -> float:
    """The change in cost when the stint from minute `first` is added (1) or taken away (-1)."""
    run, its = board.run[0], board.flights[flight]
    stop = min(its["stop"], board.desks[desk]["closes"])
    starts = first == its["start"] and its["is_started"] > 0
    run["effort"] += 1
    breaches = 0.0
    for layer in range(len(board.counts)):
        low, high = cells_of(board, flight, layer, first, stop, starts)
        amount = sign * board.demand[flight, layer, 2]
        if low < high:
            breaches += _overflow_change(board, desk, low, high, amount)
            if for_real:
                _use(board, desk, low, high, amount)
    cost = sign * run["handover_price"] * (first != its["start"])
    if run["square_price"] > 0:
        turn = min(max(its["turn"], first), stop)
        squares = _square_change(board, desk, first, turn, sign * its["high"], for_real)
        squares += _square_change(board, desk, turn, stop, sign * its["low"], for_real)
        cost += run["square_price"] * squares
    if starts:
        cost += _count_start(board, flight, desk, sign)
    if run["minds_whole_desks"]:
        breaches += _shortfall_change(board, desk, first, stop, sign, for_real)
    if starts and not for_real:
        _count_start(board, flight, desk, -sign)
    return cost + run["firmness"] * breaches  # type: ignore[no-any-return]


@inline
def cells_of(
    board: Board, flight: int, layer: int, first: int, stop: int, starts: bool
) -> tuple[int, int]:
    low, high = board.demand[flight, layer, 0], board.demand[flight, layer, 1]
    if board.counts[layer] == HELD:
        return max(low, board.cell_at[layer, first]), min(high, board.cell_at[layer, stop])
    if board.counts[layer] == STARTED:
        return low, high if starts else low
    return board.cell_at[layer, first], board.cell_at[layer, first + (not starts)]


@inline
def _overflow_change(board: Board, desk: int, low: int, high: int, amount: int) -> float:
    use, weight, room = board.use[desk, low:high], board.weight[desk, low:high], board.room[low]
    change, none = np.float32(0), np.int32(0)
    for cell in range(len(use)):
        before = np.int32(use[cell] - room)
        after = np.int32(before + np.int32(amount))
        change += weight[cell] * np.float32(np.int32(max(after, none) - max(before, none)))
    return float(change)


@inline
def _use(board: Board, desk: int, low: int, high: int, amount: int) -> None:
    use, room = board.use[desk, low:high], board.room[low]
    overfull = np.int32(0)
    for cell in range(len(use)):
        before = use[cell]
        after = np.int32(before + np.int32(amount))
        use[cell] = after
        overfull = np.int32(overfull + np.int32(after > room) - np.int32(before > room))
    board.desks[desk]["overflow"] += overfull


@inline
def _square_change(
    board: Board, desk: int, first: int, stop: int, load: int, for_real: bool
) -> float:
    level, total = board.level[desk, first:stop], np.float32(0)
    for minute in range(len(level)):
        total += np.float32(level[minute])
    if for_real:
        for minute in range(len(level)):
            level[minute] += np.int32(load)
    return load * (2.0 * float(total) + load * len(level))


@inline
def _count_start(board: Board, flight: int, desk: int, sign: int) -> float:
    """Returns the change in what the desk's zones and airports, and a stray flight, cost."""
    run, its, record = board.run[0], board.flights[flight], board.desks[desk]
    cost = sign * run["stray_price"] * (its["usual"] >= 0 and its["usual"] != desk)
    record["starts"] += sign
    zones, before = record["zones"], board.zone_count[desk, its["zone"]]
    board.zone_count[desk, its["zone"]] = before + sign
    record["zones"] += (before + sign > 0) - (before > 0)
    cost += run["zone_price"] * (max(record["zones"], 1) - max(zones, 1))
    for airport in (its["origin"], its["destination"]):
        if airport >= 0:
            before = board.airport_count[desk, airport]
            board.airport_count[desk, airport] = before + sign
            change = board.airport_cost[before + sign] - board.airport_cost[before]
            cost += run["airport_price"] * change
    return cost  # type: ignore[no-any-return]


@inner
def _shortfall_change(
    board: Board, desk: int, first: int, stop: int, sign: int, for_real: bool
) -> float:
    record, active = board.desks[desk], board.active[desk, first:stop]
    minutes = len(active) if board.run[0]["minds_idle"] else 0
    for minute in range(minutes):
        active[minute] += sign
    after = shortfall(board, desk)
    change = record["shortfall_weight"] * (after - record["shortfall"])
    if for_real:
        record["shortfall"] = after
    else:
        for minute in range(minutes):
            active[minute] -= sign
    return change  # type: ignore[no-any-return]


@inner
def shortfall(board: Board, desk: int) -> float:
    """How far the desk is from the rules that no cell can state."""
    run, record = board.run[0], board.desks[desk]
    short = float(max(record["min_starts"] - record["starts"], 0))
    if run["one_zone"]:
        main = 0
        for zone in range(board.zone_count.shape[1]):
            main = max(main, board.zone_count[desk, zone])
        short += record["starts"] - main
    if run["minds_idle"]:
        active = board.active[desk, record["opens"] : record["closes"]]
        run["effort"] += len(active) // 64
        busy, idle = -1, 0
        for minute in range(len(active)):
            if active[minute]:
                if busy >= 0 and minute - busy > 1:
                    idle += minute - busy
                    short += _excess(minute - busy, run["max_gap"])
                busy = minute
        short += _excess(idle, run["max_idle"])
    return short


@inline
def _excess(minutes: int, most: int) -> float:
    return 0.0 if minutes <= most else 0.5 + (minutes - most) / IDLE_MINUTES
