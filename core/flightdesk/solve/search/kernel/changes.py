"""Changing the board, and keeping its sums true."""

from flightdesk.solve.search.kernel.arrays import Array, Board
from flightdesk.solve.search.kernel.costs import (
    limit,
    moves_change,
    overflow,
    peak,
    shortfall,
    strays_change,
    zone_penalty,
)
from flightdesk.solve.search.kernel.jit import entry, inner
from flightdesk.solve.search.kernel.reference import refer_to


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


@entry
def lay_out(arrays: Board, assignment: Array) -> None:
    """Give the flights these desks; a negative desk leaves a flight as it is."""
    board = refer_to(arrays)
    for flight in range(len(assignment)):
        if 0 <= assignment[flight] != board.flights[flight]["desk"]:
            place(board, flight, assignment[flight])
    for desk in range(len(board.desks)):
        refresh(board, desk)
