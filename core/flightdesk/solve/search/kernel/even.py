"""Evening out the desks' whole-day work, at no cost to capacities, rules or earlier aims."""

from flightdesk.solve.instance import AIRPORTS
from flightdesk.solve.jit import below, entry, inner, refer_to
from flightdesk.solve.search.kernel.board import Board
from flightdesk.solve.search.kernel.moves import (
    keys_change,
    limit,
    peak,
    place,
    refresh,
    rules_change,
    strays_change,
    zone_penalty,
)


@entry
def even_work(arrays: Board, tries: int, tolerance: float) -> None:
    """Make random exchanges that fit, and raise the sum of squared work by under `tolerance`."""
    board = refer_to(arrays)
    nothing = len(board.queue)
    for _ in range(tries):
        flight, target = below(board.run, nothing), below(board.run, len(board.desks))
        source = board.flights[flight]["desk"]
        if source == target or not board.allowed[flight, target]:
            continue
        lead = board.desks[source]["work"] - board.desks[target]["work"]
        instant, excess = -1, 0
        for index in range(-1, board.desks[target]["size"]):
            partner = nothing if index < 0 else board.members[target, index]
            other = board.flights[partner]
            passed = board.flights[flight]["work"] - other["work"]
            if 2 * passed * (passed - lead) >= tolerance:
                continue
            if instant < 0:
                instant, excess = _tightest(board, flight, target)
            is_there = other["first"] <= instant < other["last"]
            makes_room = excess <= 0 or (is_there and board.load[partner, instant] >= excess)
            if makes_room and _fits(board, flight, partner, target):
                place(board, flight, target)
                if partner != nothing:
                    place(board, partner, source)
                for desk in (source, target):
                    refresh(board, desk)
                break


@inner
def _tightest(board: Board, flight: int, desk: int) -> tuple[int, int]:
    """An instant at which the flight would overfill the desk most, and by how much."""
    record, use, load = board.flights[flight], board.use[desk], board.load[flight]
    instant = record["first"]
    reached = peak(board, desk, len(board.queue), flight, instant, record["last"])
    while instant < record["last"] - 1 and use[instant] + load[instant] < reached:
        instant += 1
    return instant, reached - limit(board.desks[desk])


@inner
def _fits(board: Board, flight: int, partner: int, target: int) -> bool:
    source = board.flights[flight]["desk"]
    for desk, gives, takes in ((target, partner, flight), (source, flight, partner)):
        coming, record = board.flights[takes], board.desks[desk]
        if (
            not board.allowed[takes, desk]
            or peak(board, desk, gives, takes, coming["first"], coming["last"]) > limit(record)
            or zone_penalty(board, desk, gives, takes) > record["penalty"]
        ):
            return False
    strays = strays_change(board, flight, source, target)
    airports = keys_change(board, source, flight, partner, AIRPORTS, 0)
    strays += strays_change(board, partner, target, source)
    airports += keys_change(board, target, partner, flight, AIRPORTS, 0)
    return max(strays, airports) <= 0 and rules_change(board, flight, partner, source, target) <= 0
