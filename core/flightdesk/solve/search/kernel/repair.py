"""Placing flights one by one, and driving overflow and broken rules to zero after each."""

import numpy as np

from flightdesk.solve.search.kernel.arrays import Board
from flightdesk.solve.search.kernel.chance import below
from flightdesk.solve.search.kernel.changes import place, refresh
from flightdesk.solve.search.kernel.costs import crowding_change, limit, overflow, zone_penalty
from flightdesk.solve.search.kernel.jit import entry, inner
from flightdesk.solve.search.kernel.neighbours import is_resting, weigh_exchanges, weigh_gift
from flightdesk.solve.search.kernel.reference import refer_to

# Conflicts, which are overflow and broken rules: choosing one, and weighting those that last.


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


PAUSED, STUCK, DONE = range(3)
SIDEWAYS = 1e-3  # an exchange that changes nothing is still made


@entry
def repair(arrays: Board, patience: int, effort: int) -> int:
    """Search until all fits, one conflict has taken `patience`, or `effort` is spent."""
    board = refer_to(arrays)
    run, choice, flights = board.run[0], board.choice[0], len(board.queue)
    effort += run["effort"]
    while run["effort"] < effort:
        run["step"] += 1
        run["effort"] += 10 + len(board.desks) // 8 + board.use.shape[1] // 16
        desk, strayed = desk_in_conflict(board), run["moves"] > run["max_moves"]
        if run["placed"] == flights and not strayed:
            _record(board)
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
            instant, cell = conflict_of(board, desk) if desk >= 0 else (-1, -1)
            _choose_exchange(board, desk, instant, cell)
            everywhere = choice["change"] >= 0 and raise_weight(board, desk, instant, cell)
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
def _record(board: Board) -> None:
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
    """For a waiting flight: where it overflows least, and of those the desk with least work."""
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
def _choose_exchange(board: Board, desk: int, instant: int, cell: int) -> None:
    """The best exchange between a suspect and a few desks, most of them with room at the time."""
    choice, desks, roomy = board.choice[0], len(board.desks), 0
    tried = board.run[0]["desks_tried"]
    choice["change"], choice["source"], choice["target"] = SIDEWAYS, -1, -1
    if instant >= 0:
        for other in range(desks):
            board.roomy[roomy] = other
            roomy += board.use[other, instant] < limit(board.desks[other])
        for _ in range(board.run[0]["gifts_tried"]):
            wanted = board.use[desk, instant] - limit(board.desks[desk])
            weigh_gift(board, (desk + 1 + below(board.run, desks - 1)) % desks, desk, wanted)
    for place_in_list in range(list_suspects(board, desk, instant, cell)):
        flight = board.suspects[place_in_list]
        source, turn = board.flights[flight]["desk"], below(board.run, roomy)
        for index in range(0 if is_resting(board, flight) else tried if source == desk else 1):
            if source != desk:  # an outsider is tried on the desk in conflict, a stray at its home
                target = desk if desk >= 0 else board.flights[flight]["home"]
            elif index < roomy and index < tried - 1:
                target = board.roomy[(turn + index) % roomy]
            else:
                target = (desk + 1 + below(board.run, desks - 1)) % desks
            if target != source and board.allowed[flight, target]:
                weigh_exchanges(board, flight, target)
