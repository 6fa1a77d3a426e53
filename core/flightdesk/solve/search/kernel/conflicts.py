"""Conflicts, which are overflow and broken rules: choosing one, and weighting those that last."""

import numpy as np

from flightdesk.solve.search.kernel.arrays import Board
from flightdesk.solve.search.kernel.chance import below
from flightdesk.solve.search.kernel.costs import limit
from flightdesk.solve.search.kernel.jit import inner


@inner
def desk_in_conflict(board: Board) -> int:
    """One at random, or -1."""
    chosen, seen = -1, 0
    for desk in range(len(board.desks)):
        if board.desks[desk]["overflow"] + board.desks[desk]["breaches"] > 0:
            seen += 1
            if below(board.run, seen) == 0:
                chosen = desk
    return chosen


@inner
def conflict_of(board: Board, desk: int) -> tuple[int, int]:
    """At random: (overfull instant, -1), (-1, overfull crowd cell), or (-1, -1) for a shortfall."""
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
def list_suspects(board: Board, desk: int, instant: int, cell: int) -> int:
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
def raise_weight(board: Board, desk: int, instant: int, cell: int) -> bool:
    """Returns whether all weights faded too, as they do now and then to let old conflicts go."""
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
