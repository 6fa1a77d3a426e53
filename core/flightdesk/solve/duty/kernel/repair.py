"""Repairing broken limits by exchanging flights, with a rising weight on those that persist."""

from flightdesk.solve.duty.kernel.board import MOVER, PARTNER, Board
from flightdesk.solve.duty.kernel.chains import (
    any_open_desk,
    cells_of,
    change_chain,
    copy_chain,
    draw,
    free_link,
    held_from,
    is_moved,
    link_of,
    may_take,
    place_next,
    update_held,
)
from flightdesk.solve.jit import below, entry, inline, inner, refer_to

SIDEWAYS = 1e-4  # an exchange that changes nothing is still made
RESTING_STEPS = 3  # a flight that has just moved does not move straight back
HEAVIEST_WEIGHT = 1e6
DRAWS = 12  # tries at finding something suitable by chance


@entry
def repair(arrays: Board, effort: int) -> bool:
    """Place the waiting flights one by one, and after each search until nothing is breached.

    Returns True once all are placed without a breach, or False once `effort` is spent.
    """
    board = refer_to(arrays)
    run = board.run[0]
    effort += run["effort"]
    while True:
        waiting = run["placed"] < len(board.queue)
        desk, strayed = _desk_in_breach(board, waiting), run["moves"] > run["max_moves"]
        sound = desk < 0 and (waiting or not strayed)
        if (sound and not waiting) or run["effort"] >= effort:
            return sound and not waiting
        if sound:
            place_next(board)
            run["settled_at"] = run["effort"]
            continue
        run["step"] += 1
        run["effort"] += 4 + len(board.desks) // 32
        run["change"], run["mover"] = SIDEWAYS, -1
        rise = 1 + run["weight_rise"]
        if strayed and not waiting and (desk < 0 or below(board.run, 2)):
            _try_going_home(board)
            if run["change"] >= 0:
                run["moves_weight"] = min(run["moves_weight"] * rise, HEAVIEST_WEIGHT)
        elif board.desks[desk]["overflow"] > 0:
            cell = _overfull_cell(board, desk)
            _try_relieving(board, desk, cell)
            if run["change"] >= 0:
                board.weight[desk, cell] = min(board.weight[desk, cell] * rise, HEAVIEST_WEIGHT)
        else:
            _try_relieving(board, desk, -1)
            _try_outsiders(board, desk)
            if run["change"] >= 0:
                record = board.desks[desk]
                record["shortfall_weight"] = min(record["shortfall_weight"] * rise, HEAVIEST_WEIGHT)
        if run["mover"] >= 0:
            _make(board, run["mover"], run["mover_link"], MOVER)
            if run["partner"] >= 0:
                _make(board, run["partner"], run["partner_link"], PARTNER)


@inline
def _desk_in_breach(board: Board, waiting: bool) -> int:
    """A random desk that breaks a limit, or -1.

    A shortfall counts only once all flights are placed, since a waiting flight may end it.
    """
    found, chosen = 0, -1
    for desk in range(len(board.desks)):
        if board.desks[desk]["overflow"] > 0 or (
            board.desks[desk]["shortfall"] > 0 and not waiting
        ):
            found += 1
            if below(board.run, found) == 0:
                chosen = desk
    return chosen


@inline
def _overfull_cell(board: Board, desk: int) -> int:
    left, use = below(board.run, board.desks[desk]["overflow"]), board.use[desk]
    board.run[0]["effort"] += len(use) // 128
    for cell in range(len(use)):
        left -= use[cell] > board.room[cell]
        if left < 0:
            return cell
    return 0


@inner
def _demand(board: Board, flight: int, link: int, cell: int) -> int:
    """How much room this link's stint takes in the cell."""
    record, first = board.flights[flight], held_from(board, flight, link)
    stop = min(record["stop"], board.desks[board.chain[flight, link]]["closes"])
    for layer in range(len(board.counts)):
        low, high = cells_of(
            board, flight, layer, first, stop, link == 0 and record["is_started"] > 0
        )
        if low <= cell < high:
            return board.demand[flight, layer, 2]  # type: ignore[no-any-return]
    return 0


@inner
def _try_relieving(board: Board, desk: int, cell: int) -> None:
    """Try moving a few of the desk's flights elsewhere: those in `cell`, or any if that is -1."""
    run, size = board.run[0], board.desks[desk]["size"]
    offset, left = below(board.run, size), run["suspects"]
    for index in range(size):
        flight = board.held[desk, (offset + index) % size]
        link = link_of(board, flight, desk)
        demand = _demand(board, flight, link, cell) if cell >= 0 else 1
        if left == 0 or demand == 0 or _is_resting(board, flight):
            continue
        left -= 1
        for _ in range(run["targets"]):
            pivot = free_link(board, flight, link)
            if pivot > 0 and below(board.run, 4) == 0:
                pivot = free_link(board, flight, pivot - 1)
            target = _target(board, flight, pivot, cell)
            if target >= 0:
                _try_move(board, flight, pivot, target, cell, demand)


@inline
def _is_resting(board: Board, flight: int) -> bool:
    return board.run[0]["step"] - board.flights[flight]["moved_at"] < RESTING_STEPS  # type: ignore[no-any-return]


@inner
def _target(board: Board, flight: int, link: int, cell: int) -> int:
    """Another desk that may take the flight, by preference one with room in the cell."""
    minute, found = held_from(board, flight, link), -1
    for _ in range(DRAWS):
        desk = any_open_desk(board, minute)
        if desk != board.chain[flight, link] and may_take(board, flight, link, desk):
            found = desk
            if cell < 0 or board.use[desk, cell] < board.room[cell] or below(board.run, 8) == 0:
                break
    return found


@inner
def _try_outsiders(board: Board, desk: int) -> None:
    left = board.run[0]["suspects"] * board.run[0]["targets"]
    for _ in range(DRAWS * left):
        flight = below(board.run, len(board.flights))
        link = _entry_link(board, flight, desk)
        if left > 0 and link >= 0 and not _is_resting(board, flight):
            left -= 1
            _try_move(board, flight, link, desk, -1, 0)


@inner
def _try_going_home(board: Board) -> None:
    flights, left = len(board.flights), board.run[0]["suspects"]
    offset = below(board.run, flights)
    board.run[0]["effort"] += flights // 32
    for index in range(flights):
        flight = (offset + index) % flights
        if left > 0 and is_moved(board, flight) and not _is_resting(board, flight):
            link = 0
            while board.chain[flight, link] == board.home[flight, link]:
                link += 1
            home = board.home[flight, link]
            if free_link(board, flight, link) == link and may_take(board, flight, link, home):
                left -= 1
                _try_move(board, flight, link, home, -1, 0)


@inner
def _entry_link(board: Board, flight: int, desk: int) -> int:
    """The last link at which the flight could come to a desk that does not hold it, or -1."""
    found = -1
    for link in range(board.chain.shape[1]):
        holder = board.chain[flight, link]
        if holder == desk:
            return -1
        if holder >= 0 and free_link(board, flight, link) == link:
            found = link if may_take(board, flight, link, desk) else found
    return found


@inner
def _try_move(board: Board, flight: int, link: int, target: int, cell: int, demand: int) -> None:
    """Price the move, alone and as a swap with each overlapping flight, and note the best.

    The plan is left as it was.
    """
    run, chain, former = board.run[0], board.chain[flight], board.saved[MOVER]
    copy_chain(chain, former)
    cost = change_chain(board, flight, link, -1, True)
    draw(board, flight, link, target, former)
    cost += change_chain(board, flight, link, 1, True)
    _note(board, cost, flight, link, -1, 0)
    for later in range(link, len(chain)):
        desk = chain[later]
        if desk < 0 or (later > link and board.desks[desk]["overflow"] == 0):
            continue
        first, stop = held_from(board, flight, later), board.flights[flight]["stop"]
        run["effort"] += board.desks[desk]["size"] // 16
        for place in range(board.desks[desk]["size"]):
            partner = board.held[desk, place]
            other = board.flights[partner]
            if partner != flight and other["start"] < stop and first < other["stop"]:
                held_at = link_of(board, partner, desk)
                if cell < 0 or _demand(board, partner, held_at, cell) < demand:
                    _try_partner(board, cost, flight, link, partner, held_at)
    change_chain(board, flight, link, -1, True)
    copy_chain(former, chain)
    change_chain(board, flight, link, 1, True)


@inner
def way_back(board: Board, partner: int, held_at: int) -> tuple[int, int]:
    """Where the partner can go in a swap: (link up to `held_at`, a former desk of the mover).

    Returns (-1, -1) if there is no such place.
    """
    link = free_link(board, partner, held_at)
    while link >= 0:
        for desk in board.saved[MOVER]:
            if (
                desk >= 0
                and desk != board.chain[partner, link]
                and may_take(board, partner, link, desk)
            ):
                return link, desk
        link = free_link(board, partner, link - 1)
    return -1, -1


@inner
def _try_partner(
    board: Board, cost: float, flight: int, link: int, partner: int, held_at: int
) -> None:
    pivot, desk = way_back(board, partner, held_at)
    if pivot < 0 or _is_resting(board, partner):
        return
    if cost + change_chain(board, partner, pivot, -1, False) >= board.run[0]["change"]:
        return
    chain, former = board.chain[partner], board.saved[PARTNER]
    copy_chain(chain, former)
    cost += change_chain(board, partner, pivot, -1, True)
    draw(board, partner, pivot, desk, former)
    _note(board, cost + change_chain(board, partner, pivot, 1, False), flight, link, partner, pivot)
    copy_chain(former, chain)
    change_chain(board, partner, pivot, 1, True)


@inline
def _note(board: Board, cost: float, flight: int, link: int, partner: int, pivot: int) -> None:
    run = board.run[0]
    if cost < run["change"]:
        run["change"], run["mover"], run["mover_link"] = cost, flight, link
        run["partner"], run["partner_link"] = partner, pivot
        copy_chain(board.chain[flight], board.chosen[MOVER])
        if partner >= 0:
            copy_chain(board.chain[partner], board.chosen[PARTNER])


@inner
def _make(board: Board, flight: int, link: int, role: int) -> None:
    copy_chain(board.chain[flight], board.saved[role])
    change_chain(board, flight, link, -1, True)
    copy_chain(board.chosen[role], board.chain[flight])
    change_chain(board, flight, link, 1, True)
    update_held(board, flight, board.saved[role])
    board.flights[flight]["moved_at"] = board.run[0]["step"]
