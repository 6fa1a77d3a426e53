"""A flight's chain of desks: choosing it, pricing it, and putting it on or off the board."""

import numpy as np

from flightdesk.solve.duty.instance import HELD, STARTED
from flightdesk.solve.duty.kernel.board import MOVER, Array, Board
from flightdesk.solve.jit import below, entry, inline, inner, refer_to

IDLE_MINUTES = 30  # this much idling beyond a limit counts like one more flight in the wrong place
TAKERS_TRIED = 4


@entry
def lay_out(arrays: Board, flights: int) -> None:
    """Place the queue's first `flights` flights on a cleared board, even if they break rules."""
    board = refer_to(arrays)
    for desk in range(len(board.desks)):
        board.desks[desk]["shortfall"] = _shortfall(board, desk)
    for _ in range(flights):
        place_next(board)


@inner
def place_next(board: Board) -> None:
    """Place the queue's next flight: on its own chain as far as allowed, or else the cheapest."""
    flight, wish = board.queue[board.run[0]["placed"]], board.saved[MOVER]
    board.run[0]["placed"] += 1
    copy_chain(board.chain[flight], wish)
    desk = wish[0]
    if desk < 0 or not board.may_start[flight, desk]:
        desk = _cheapest(board, flight, 0, len(board.desks))
    # A chain that is wished for stays as it is, whether or not it goes to the usual reliefs.
    price = board.run[0]["relief_price"]
    board.run[0]["relief_price"] = price * (desk != wish[0] or len(wish) < 2 or wish[1] < 0)
    draw(board, flight, 0, desk, wish)
    board.run[0]["relief_price"] = price
    change_chain(board, flight, 0, 1, True)
    update_held(board, flight, wish[:0])


@inner
def draw(board: Board, flight: int, link: int, desk: int, former: Array) -> None:
    """Put `desk` at `link` of a chain that is lifted off the board, and choose the later desks.

    Each is the fixed relief, or else the usual relief, a desk in `former`, or the cheapest of a
    few.
    """
    chain = board.chain[flight]
    for later in range(link, len(chain)):
        chain[later] = desk
        if desk < 0 or board.desks[desk]["closes"] >= board.flights[flight]["stop"]:
            desk = -1
        elif board.desks[desk]["relief"] >= 0:
            desk = board.desks[desk]["relief"]
        else:
            kept = usual_relief(board, flight, later + 1)
            if kept >= 0 and not may_take(board, flight, later + 1, kept):
                kept = -1
            for old in former:
                if old >= 0 and kept < 0 and may_take(board, flight, later + 1, old):
                    kept = old
            desk = kept if kept >= 0 else _cheapest(board, flight, later + 1, TAKERS_TRIED)


@inner
def _cheapest(board: Board, flight: int, link: int, tried: int) -> int:
    """The cheapest of up to `tried` desks that may take the flight at this link, or -1."""
    minute = held_from(board, flight, link)
    period = board.period_at[minute]
    desks, stop = board.open_count[period], board.flights[flight]["stop"]
    offset, best, least = below(board.run, desks), -1, 1e300
    for index in range(desks):
        desk = board.open_desks[period, (offset + index) % desks]
        if tried > 0 and may_take(board, flight, link, desk):
            tried -= 1
            # A desk that closes soon looks cheap, so costs are compared for the whole flight.
            share = (min(board.desks[desk]["closes"], stop) - minute) / (stop - minute)
            cost = _change_stint(board, flight, desk, minute, 1, False)
            cost = max(cost, cost / share) + board.run[0]["handover_price"] * (share < 1)
            cost += board.run[0]["tie_price"] * board.use[desk, board.cell_at[0, minute]]
            if cost < least:
                best, least = desk, cost
    return best


@inner
def change_chain(board: Board, flight: int, link: int, sign: int, for_real: bool) -> float:
    """The change in cost when the chain from `link` on is added (`sign` 1) or lifted (-1).

    The board is changed only with `for_real`.
    """
    run, cost = board.run[0], 0.0
    for later in range(link, board.chain.shape[1]):
        desk = board.chain[flight, later]
        if desk < 0:
            break
        cost += _change_stint(board, flight, desk, held_from(board, flight, later), sign, for_real)
        if later > 0 and 0 <= usual_relief(board, flight, later) != desk:
            giver = board.desks[board.chain[flight, later - 1]]
            cost += sign * run["relief_price"] * giver["relief_weight"]
    if board.home[flight, 0] >= 0 and is_moved(board, flight):
        spare = run["max_moves"] - run["moves"]
        beyond = max(sign - spare, 0) - max(-spare, 0)
        cost += sign * run["move_price"] + run["firmness"] * run["moves_weight"] * beyond
        run["moves"] += sign * for_real
    return cost


@inner
def update_held(board: Board, flight: int, former: Array) -> None:
    """Bring the desks' lists of flights up to date, once a new chain is there to stay."""
    for desk in former:
        if desk >= 0:
            held, place = board.held[desk], 0
            while held[place] != flight:
                place += 1
            board.desks[desk]["size"] -= 1
            held[place] = held[board.desks[desk]["size"]]
    for desk in board.chain[flight]:
        if desk >= 0:
            board.held[desk, board.desks[desk]["size"]] = flight
            board.desks[desk]["size"] += 1


@inner
def _change_stint(
    board: Board, flight: int, desk: int, first: int, sign: int, for_real: bool
) -> float:
    """The change in cost when the stint from minute `first` is added (1) or taken away (-1)."""
    run, mover = board.run[0], board.flights[flight]
    stop = min(mover["stop"], board.desks[desk]["closes"])
    starts = first == mover["start"] and mover["is_started"] > 0
    run["effort"] += 1
    breaches = 0.0
    for layer in range(len(board.counts)):
        low, high = cells_of(board, flight, layer, first, stop, starts)
        amount = sign * board.demand[flight, layer, 2]
        if low < high:
            breaches += _overflow_change(board, desk, low, high, amount)
            if for_real:
                _use(board, desk, low, high, amount)
    cost = sign * run["handover_price"] * (first != mover["start"])
    if run["square_price"] > 0:
        drop = min(max(mover["drop"], first), stop)
        squares = _square_change(board, desk, first, drop, sign * mover["high"], for_real)
        squares += _square_change(board, desk, drop, stop, sign * mover["low"], for_real)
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
    """Count a flight that the desk starts in (`sign` 1) or out (-1).

    Returns the change in the cost of the desk's zones and airports, and of a stray flight.
    """
    run, mover, record = board.run[0], board.flights[flight], board.desks[desk]
    cost = sign * run["stray_price"] * (mover["usual"] >= 0 and mover["usual"] != desk)
    record["starts"] += sign
    zones, before = record["zones"], board.zone_count[desk, mover["zone"]]
    board.zone_count[desk, mover["zone"]] = before + sign
    record["zones"] += (before + sign > 0) - (before > 0)
    cost += run["zone_price"] * (max(record["zones"], 1) - max(zones, 1))
    for airport in (mover["origin"], mover["destination"]):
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
    after = _shortfall(board, desk)
    change = record["shortfall_weight"] * (after - record["shortfall"])
    if for_real:
        record["shortfall"] = after
    else:
        for minute in range(minutes):
            active[minute] -= sign
    return change  # type: ignore[no-any-return]


@inner
def _shortfall(board: Board, desk: int) -> float:
    """How far the desk is from keeping the rules on a whole desk: starts, one zone, idle time."""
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


@inline
def held_from(board: Board, flight: int, link: int) -> int:
    """The minute at which the flight comes to the desk of this link."""
    if link == 0:
        return board.flights[flight]["start"]  # type: ignore[no-any-return]
    return board.desks[board.chain[flight, link - 1]]["closes"]  # type: ignore[no-any-return]


@inline
def link_of(board: Board, flight: int, desk: int) -> int:
    link = 0
    while board.chain[flight, link] != desk:
        link += 1
    return link


@inline
def free_link(board: Board, flight: int, link: int) -> int:
    """The last link up to `link` whose desk can be chosen, and is not a fixed relief."""
    while link > 0 and board.desks[board.chain[flight, link - 1]]["relief"] >= 0:
        link -= 1
    return link


@inline
def may_take(board: Board, flight: int, link: int, desk: int) -> bool:
    if link == 0:
        return board.may_start[flight, desk]  # type: ignore[no-any-return]
    taker, minute = board.desks[desk], held_from(board, flight, link)
    return taker["opens"] <= minute < taker["closes"] and board.may_hold[flight, desk]  # type: ignore[no-any-return]


@inline
def usual_relief(board: Board, flight: int, link: int) -> int:
    """The desk that should take the flight at this later link, or -1 where any may."""
    giver = board.desks[board.chain[flight, link - 1]]
    return giver["usual_relief"] if board.run[0]["relief_price"] > 0 else -1


@inline
def any_open_desk(board: Board, minute: int) -> int:
    period = board.period_at[minute]
    return board.open_desks[period, below(board.run, board.open_count[period])]  # type: ignore[no-any-return]


@inline
def copy_chain(source: Array, target: Array) -> None:
    for link in range(len(source)):
        target[link] = source[link]


@inner
def is_moved(board: Board, flight: int) -> bool:
    for link in range(board.chain.shape[1]):
        if board.home[flight, link] >= 0 and board.home[flight, link] != board.chain[flight, link]:
            return True
    return False
