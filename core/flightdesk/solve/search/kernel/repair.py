"""Placing flights one by one, and after each ending all conflicts: overflow and broken rules."""

import numpy as np

from flightdesk.solve.jit import below, entry, inline, inner, refer_to
from flightdesk.solve.search.kernel.board import Board, Record
from flightdesk.solve.search.kernel.moves import (
    crowding_change,
    limit,
    overflow,
    overflow_change,
    peak,
    place,
    refresh,
    rules_change,
    zone_penalty,
)

PAUSED, STUCK, DONE = range(3)
SIDEWAYS = 1e-3  # an exchange that changes nothing is still made


@entry
def repair(arrays: Board, patience: int, effort: int) -> int:
    """Place the waiting flights and end all conflicts.

    Returns DONE when all fits, STUCK when one conflict has taken `patience`, or PAUSED when
    `effort` is spent.
    """
    board = refer_to(arrays)
    run, choice, flights = board.run[0], board.choice[0], len(board.queue)
    effort += run["effort"]
    while run["effort"] < effort:
        run["step"] += 1
        run["effort"] += 10 + len(board.desks) // 8 + board.use.shape[1] // 16
        desk, strayed = _desk_in_conflict(board), run["moves"] > run["max_moves"]
        if run["placed"] == flights and not strayed:
            _keep_if_best(board)
        if desk < 0 and not strayed:
            if run["placed"] == flights:
                return DONE
            run["settled_at"] = run["effort"]
            _choose_desk(board, board.queue[run["placed"]])
            everywhere = run["placed"] == flights - 1  # shortfalls count from now on
        elif run["effort"] - run["settled_at"] > patience:
            return STUCK
        else:
            desk = -1 if strayed and below(board.run, 2) else desk
            instant, cell = _conflict_of(board, desk) if desk >= 0 else (-1, -1)
            _choose_exchange(board, desk, instant, cell)
            everywhere = choice["change"] >= 0 and _raise_weight(board, desk, instant, cell)
        source, target = choice["source"], choice["target"]
        if source != target:
            board.desks[source]["capacity"] -= choice["capacity"]
            board.desks[target]["capacity"] += choice["capacity"]
            for flight, to in ((choice["flight"], target), (choice["partner"], source)):
                if flight != flights:
                    place(board, flight, to)
        for other in range(len(board.desks)):
            if everywhere or other in (desk, source, target):
                refresh(board, other)
    return PAUSED


@inner
def _keep_if_best(board: Board) -> None:
    """Keep the plan if it breaks no rule and is the best so far, whatever the capacities say."""
    run, total, busiest = board.run[0], 0, 0
    for index in range(len(board.desks)):
        desk = board.desks[index]
        if desk["breaches"] > 0 or desk["peak"] > run["max_load"]:
            return
        total, busiest = total + desk["peak"] + desk["penalty"], max(busiest, desk["peak"])
    if total < run["best_total"] or (total == run["best_total"] and busiest < run["best_busiest"]):
        run["best_total"], run["best_busiest"] = total, busiest
        for flight in range(len(board.best)):
            board.best[flight] = board.flights[flight]["desk"]


@inner
def _choose_desk(board: Board, flight: int) -> None:
    """Set `board.choice` to a waiting flight's best desk: least overflow, then least work."""
    choice, nothing, record = board.choice[0], len(board.queue), board.flights[flight]
    choice["flight"], choice["partner"], choice["capacity"] = flight, nothing, 0
    choice["change"], choice["source"], choice["target"] = 1e30, -1, 0
    board.run[0]["effort"] += len(board.desks)
    for target in range(len(board.desks)):
        if board.allowed[flight, target]:
            desk = board.desks[target]
            most = limit(desk) + desk["penalty"] - zone_penalty(board, target, nothing, flight)
            first, last = (
                (0, board.use.shape[1]) if most < limit(desk) else (record["first"], record["last"])
            )
            cost = overflow(board, target, nothing, flight, most, first, last)
            cost += crowding_change(board, target, nothing, flight)
            lighter = desk["work"] < board.desks[choice["target"]]["work"]
            if cost < choice["change"] or (cost == choice["change"] and lighter):
                choice["change"], choice["target"] = cost, target


@inner
def _desk_in_conflict(board: Board) -> int:
    """A random desk that has overflow or breaks a rule, or -1."""
    chosen, seen = -1, 0
    for desk in range(len(board.desks)):
        if board.desks[desk]["overflow"] + board.desks[desk]["breaches"] > 0:
            seen += 1
            if below(board.run, seen) == 0:
                chosen = desk
    return chosen


@inner
def _conflict_of(board: Board, desk: int) -> tuple[int, int]:
    """One of the desk's conflicts, at random, as (instant, cell).

    That is (overfull instant, -1), (-1, overfull crowd cell), or (-1, -1) for a shortfall.
    """
    most = limit(board.desks[desk])
    instant, cell, seen = -1, -1, 1 if board.desks[desk]["shortfall"] > 0 else 0
    for index in range(board.use.shape[1]):
        if board.use[desk, index] > most:
            seen += 1
            if below(board.run, seen) == 0:
                instant = index
    for index in range(len(board.room)):
        if board.crowd[desk, index] > board.room[index]:
            seen += 1
            if below(board.run, seen) == 0:
                instant, cell = -1, index
    return instant, cell


@inner
def _raise_weight(board: Board, desk: int, instant: int, cell: int) -> bool:
    """Raise a conflict's weight, and return whether all weights were then halved.

    They are halved now and then, so that old conflicts are forgotten.
    """
    run = board.run[0]
    if desk < 0:
        run["moves_weight"] += 1
    elif instant >= 0:
        everywhere = below(board.run, 10) == 0  # an instant that is hard here is hard on any desk
        for other in range(len(board.desks)):
            board.weight[other, instant] += everywhere or other == desk
    elif cell >= 0:
        board.crowd_weight[desk, cell] += 1
    else:
        board.desks[desk]["shortfall_weight"] += 1
    run["raises"] += 1
    if run["raises"] < run["raises_a_desk"] * len(board.desks):
        return False
    run["raises"], run["moves_weight"] = 0, np.ceil(run["moves_weight"] / 2)
    for other in range(len(board.desks)):
        board.desks[other]["shortfall_weight"] = np.ceil(board.desks[other]["shortfall_weight"] / 2)
        for weights in (board.weight[other], board.crowd_weight[other]):
            for index in range(len(weights)):
                weights[index] = np.ceil(weights[index] / 2)
    return True


@inner
def _choose_exchange(board: Board, desk: int, instant: int, cell: int) -> None:
    """Set `board.choice` to the best exchange found for this conflict.

    Each flight that may be to blame is tried on a few desks, most of them with room at the time.
    """
    choice, desks, roomy = board.choice[0], len(board.desks), 0
    tried = board.run[0]["desks_tried"]
    choice["change"], choice["source"], choice["target"] = SIDEWAYS, -1, -1
    if instant >= 0:
        for other in range(desks):
            board.roomy[roomy] = other
            roomy += board.use[other, instant] < limit(board.desks[other])
        for _ in range(board.run[0]["gifts_tried"]):
            wanted = board.use[desk, instant] - limit(board.desks[desk])
            _weigh_gift(board, (desk + 1 + below(board.run, desks - 1)) % desks, desk, wanted)
    for place_in_list in range(_list_suspects(board, desk, instant, cell)):
        flight = board.suspects[place_in_list]
        source, offset = board.flights[flight]["desk"], below(board.run, roomy)
        for index in range(0 if _is_resting(board, flight) else tried if source == desk else 1):
            if source != desk:  # an outsider is tried on the desk in conflict, a stray at its home
                target = desk if desk >= 0 else board.flights[flight]["home"]
            elif index < roomy and index < tried - 1:
                target = board.roomy[(offset + index) % roomy]
            else:
                target = (desk + 1 + below(board.run, desks - 1)) % desks
            if target != source and board.allowed[flight, target]:
                _weigh_exchanges(board, flight, target)


@inner
def _list_suspects(board: Board, desk: int, instant: int, cell: int) -> int:
    """Fill `suspects` with flights whose moving may end the conflict, and return how many."""
    count, flights = 0, len(board.suspects)
    if desk < 0:  # too many flights are away from home
        for flight in range(flights):
            board.suspects[count] = flight
            record = board.flights[flight]
            count += record["home"] >= 0 and 0 <= record["desk"] != record["home"]
        return count
    for index in range(board.desks[desk]["size"]):
        member = board.members[desk, index]
        involved = cell < 0 and (instant < 0 or board.desks[desk]["penalty"] > 0)
        involved |= instant >= 0 and board.load[member, instant] > 0
        for kind in range(board.spans.shape[1]):
            involved |= board.spans[member, kind, 0] <= cell < board.spans[member, kind, 1]
        board.suspects[count] = member
        count += involved
    if instant < 0 and cell < 0:
        for _ in range(min(board.run[0]["outsiders"], flights - count)):
            board.suspects[count] = below(board.run, flights)
            count += 1
    return count


@inner
def _weigh_exchanges(board: Board, flight: int, target: int) -> None:
    """Consider moving the flight to `target`, and swapping it with each flight there."""
    run, nothing, choice = board.run[0], len(board.flights) - 1, board.choice[0]
    mover, added = board.flights[flight], board.added
    source, first, last = mover["desk"], mover["first"], mover["last"]
    giver, taker = board.desks[source], board.desks[target]
    anywhere = run["counts_flights"] or giver["shortfall"] + taker["shortfall"] > 0
    flexible = run["zone_penalty"] or (
        taker["highest"] - taker["lowest"] > 1 and _spare(giver, taker, 0) > 0
    )
    # The most that an exchange can gain on the rules. It lets most exchanges be dropped early.
    hope = giver["breaches"] + taker["breaches"]
    hope += run["unit"] * run["moves_weight"] * max(run["moves"] - run["max_moves"], 0)
    _cumulate_added_overflow(board, flight, target)
    run["effort"] += 4
    for index in range(-1, taker["size"]):
        partner = nothing if index < 0 else board.members[target, index]
        other = board.flights[partner]
        shared_first, shared_last = max(first, other["first"]), min(last, other["last"])
        certain = added[last]  # the overflow where the partner is not there to make room
        if shared_first < shared_last:
            certain -= added[shared_last] - added[shared_first]
        elif index >= 0 and not anywhere:
            continue
        if not board.allowed[partner, source] or _is_resting(board, partner):
            continue
        change, amount, enough = 1e30, 0, choice["change"] + hope
        if certain - mover["relief"] - other["relief"] < enough and not run["zone_penalty"]:
            change = overflow_change(board, flight, partner, target, enough)
        if flexible:
            need = _need(board, flight, partner, target)
            if need > 0 or run["zone_penalty"]:
                shifted = _shifted_change(board, flight, partner, source, target, need, enough)
                if shifted < change:
                    change, amount = shifted, need
        if change < enough:
            run["effort"] += 2
            change += rules_change(board, flight, partner, source, target)
            _consider(choice, change, flight, partner, source, target, amount)


@inner
def _weigh_gift(board: Board, source: int, target: int, wanted: int) -> None:
    """Consider passing up to `wanted` capacity from `source` to `target`, with no flight."""
    taker, choice, nothing = board.desks[target], board.choice[0], len(board.flights) - 1
    amount = min(wanted, _spare(board.desks[source], taker, taker["penalty"]))
    if amount > 0 and source != target:
        change = _shifted_change(board, nothing, nothing, source, target, amount, choice["change"])
        _consider(choice, change, nothing, nothing, source, target, amount)


@inline
def _is_resting(board: Board, flight: int) -> bool:
    """Whether the flight has just moved. It then stays put, so that no step is undone at once."""
    since: int = board.run[0]["step"] - board.flights[flight]["moved_at"]
    return bool(since < board.run[0]["resting_steps"])


@inline
def _consider(
    choice: Record, change: float, flight: int, partner: int, source: int, target: int, amount: int
) -> None:
    if change < choice["change"]:
        choice["change"], choice["flight"], choice["partner"] = change, flight, partner
        choice["source"], choice["target"], choice["capacity"] = source, target, amount


@inline
def _spare(giver: Record, taker: Record, penalty: int) -> int:
    """The most capacity that may pass from `giver` to `taker`, whose zone penalty is `penalty`."""
    spare = min(giver["capacity"] - giver["lowest"], taker["highest"] + penalty - taker["capacity"])
    return spare if giver["pool"] == taker["pool"] else 0


@inline
def _need(board: Board, flight: int, partner: int, target: int) -> int:
    """The capacity that `target` lacks for the exchange, up to what the flight's desk can spare."""
    mover, taker = board.flights[flight], board.desks[target]
    penalty = zone_penalty(board, target, partner, flight)
    reached = peak(board, target, partner, flight, mover["first"], mover["last"])
    need: int = reached + penalty - taker["capacity"]
    board.run[0]["effort"] += 1
    return max(min(need, _spare(board.desks[mover["desk"]], taker, penalty)), 0)


@inner
def _shifted_change(
    board: Board, flight: int, partner: int, source: int, target: int, amount: int, enough: float
) -> float:
    """Like `overflow_change`, where `amount` capacity passes along or a zone penalty changes.

    Either changes a desk's limit, so the whole day is summed.
    """
    change: float = -board.desks[source]["overflow"] - board.desks[target]["overflow"]
    sides = (source, flight, partner, -amount), (target, partner, flight, amount)
    for desk, gives, takes, gain in sides:
        board.run[0]["effort"] += 1 + board.use.shape[1] // 128
        record = board.desks[desk]
        room = record["capacity"] + gain - zone_penalty(board, desk, gives, takes)
        most = min(room, record["highest"])
        change += overflow(board, desk, gives, takes, most, 0, board.use.shape[1])
        if change >= enough:
            break
    return change


@inline
def _cumulate_added_overflow(board: Board, flight: int, desk: int) -> None:
    """Set `board.added[t]` to the overflow that the flight adds to the desk before instant t."""
    mover, most, added = board.flights[flight], limit(board.desks[desk]), board.added
    use, weight, load = board.use[desk], board.weight[desk], board.load[flight]
    total = added[mover["first"]] = np.float32(0)
    for instant in range(np.uint64(mover["first"]), np.uint64(mover["last"])):
        more = min(max(use[instant] + load[instant] - most, 0), load[instant])
        total += weight[instant] * np.float32(more)
        added[instant + np.uint64(1)] = total
