"""Weighing the exchanges open to a flight or a desk. The best so far is the board's choice."""

import numpy as np

from flightdesk.solve.search.kernel.arrays import Board, Record
from flightdesk.solve.search.kernel.costs import limit, overflow, peak, rules_change, zone_penalty
from flightdesk.solve.search.kernel.jit import inline, inner


@inner
def weigh_exchanges(board: Board, flight: int, target: int) -> None:
    """Moving a flight to `target`, and swapping it with each flight there."""
    run, nothing, choice = board.run[0], len(board.flights) - 1, board.choice[0]
    mover, added = board.flights[flight], board.added
    source, first, last = mover["desk"], mover["first"], mover["last"]
    giver, taker = board.desks[source], board.desks[target]
    anywhere = run["counts_flights"] or giver["shortfall"] + taker["shortfall"] > 0
    flexible = run["zone_penalty"] or (
        taker["highest"] - taker["lowest"] > 1 and _spare(giver, taker, 0) > 0
    )
    # The most that an exchange can gain on the rules; it lets most be dropped half weighed.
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
        if not board.allowed[partner, source] or is_resting(board, partner):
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
def weigh_gift(board: Board, source: int, target: int, wanted: int) -> None:
    """Passing up to `wanted` capacity between two desks, and no flight."""
    taker, choice, nothing = board.desks[target], board.choice[0], len(board.flights) - 1
    amount = min(wanted, _spare(board.desks[source], taker, taker["penalty"]))
    if amount > 0 and source != target:
        change = _shifted_change(board, nothing, nothing, source, target, amount, choice["change"])
        _consider(choice, change, nothing, nothing, source, target, amount)


@inline
def is_resting(board: Board, flight: int) -> bool:
    """A flight that has just moved stays put, so that the search does not undo its last steps."""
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
    """The most capacity that the bands let pass, to a desk that pays `penalty`."""
    spare = min(giver["capacity"] - giver["lowest"], taker["highest"] + penalty - taker["capacity"])
    return spare if giver["pool"] == taker["pool"] else 0


@inline
def _need(board: Board, flight: int, partner: int, target: int) -> int:
    """The capacity that should go along with the flight, as far as it can."""
    mover, taker = board.flights[flight], board.desks[target]
    penalty = zone_penalty(board, target, partner, flight)
    reached = peak(board, target, partner, flight, mover["first"], mover["last"])
    need: int = reached + penalty - taker["capacity"]
    board.run[0]["effort"] += 1
    return max(min(need, _spare(board.desks[mover["desk"]], taker, penalty)), 0)


@inline
def overflow_change(board: Board, flight: int, partner: int, target: int, enough: float) -> float:
    """The change in overflow while the limits stay, or any value from `enough` up."""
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
def _shifted_change(
    board: Board, flight: int, partner: int, source: int, target: int, amount: int, enough: float
) -> float:
    """The same where capacity goes along or a penalty changes, which touches the whole day."""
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
    """added[t] becomes the overflow that the flight would add to the desk before instant t."""
    mover, most, added = board.flights[flight], limit(board.desks[desk]), board.added
    use, weight, load = board.use[desk], board.weight[desk], board.load[flight]
    total = added[mover["first"]] = np.float32(0)
    for instant in range(np.uint64(mover["first"]), np.uint64(mover["last"])):
        more = min(max(use[instant] + load[instant] - most, 0), load[instant])
        total += weight[instant] * np.float32(more)
        added[instant + np.uint64(1)] = total
