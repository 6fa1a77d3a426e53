"""Simulated annealing that lowers the priced costs, such as unevenness and handovers."""

import math

from flightdesk.solve.duty.kernel.board import MOVER, PARTNER, Board
from flightdesk.solve.duty.kernel.chains import (
    any_open_desk,
    change_chain,
    copy_chain,
    draw,
    free_link,
    held_from,
    link_of,
    may_take,
    update_held,
    usual_relief,
)
from flightdesk.solve.duty.kernel.repair import way_back
from flightdesk.solve.jit import below, entry, inline, inner, refer_to

CHANCES = 2**20
DRAWS = 6  # tries at finding something suitable by chance


@entry
def anneal(arrays: Board, effort: int, heat: float) -> None:
    board = refer_to(arrays)
    run = board.run[0]
    effort += run["effort"]
    while run["effort"] < effort:
        run["effort"] += 1
        flight = below(board.run, len(board.flights))
        link = below(board.run, 2) * below(board.run, board.chain.shape[1])
        while board.chain[flight, link] < 0:
            link -= 1
        link = free_link(board, flight, link)
        target = _target(board, flight, link)
        if target != board.chain[flight, link] and may_take(board, flight, link, target):
            allowance = -heat * math.log((below(board.run, CHANCES) + 1) / CHANCES)
            _attempt(board, flight, link, target, allowance)


@inline
def _target(board: Board, flight: int, link: int) -> int:
    """A random open desk to try the flight on.

    It is often the flight's usual or former desk, the usual relief, or a desk that has its
    airports.
    """
    run, record, minute = board.run[0], board.flights[flight], held_from(board, flight, link)
    if link == 0 and record["usual"] >= 0 and below(board.run, 2):
        return record["usual"]  # type: ignore[no-any-return]
    if board.home[flight, link] >= 0 and below(board.run, 2):
        return board.home[flight, link]  # type: ignore[no-any-return]
    if link > 0 and usual_relief(board, flight, link) >= 0 and below(board.run, 2):
        return usual_relief(board, flight, link)
    desk = any_open_desk(board, minute)
    if link == 0 and run["airport_price"] > 0 and record["destination"] >= 0:
        for _ in range(DRAWS):
            known = board.airport_count[desk]
            if known[record["origin"]] == 0 or known[record["destination"]] == 0:
                desk = any_open_desk(board, minute)
    return desk


@inner
def _attempt(board: Board, flight: int, link: int, target: int, allowance: float) -> None:
    """Move the flight to `target`, alone or else in a swap, if that costs at most `allowance`."""
    chain, former = board.chain[flight], board.saved[MOVER]
    copy_chain(chain, former)
    cost = change_chain(board, flight, link, -1, True)
    draw(board, flight, link, target, former)
    cost += change_chain(board, flight, link, 1, True)
    if cost <= allowance or _exchange(board, flight, link, allowance - cost):
        update_held(board, flight, former)
    else:
        change_chain(board, flight, link, -1, True)
        copy_chain(former, chain)
        change_chain(board, flight, link, 1, True)


@inner
def _exchange(board: Board, flight: int, link: int, allowance: float) -> bool:
    desk = board.chain[flight, link]
    partner = _partner(board, flight, link)
    if partner < 0:
        return False
    pivot, back = way_back(board, partner, link_of(board, partner, desk))
    if pivot < 0:
        return False
    chain, former = board.chain[partner], board.saved[PARTNER]
    copy_chain(chain, former)
    cost = change_chain(board, partner, pivot, -1, True)
    draw(board, partner, pivot, back, former)
    accepted = cost + change_chain(board, partner, pivot, 1, False) <= allowance
    if accepted:
        update_held(board, partner, former)
    else:
        copy_chain(former, chain)
    change_chain(board, partner, pivot, 1, True)
    return accepted


@inline
def _partner(board: Board, flight: int, link: int) -> int:
    """A flight to swap with: of a few on the mover's new desk, the nearest in time; or -1."""
    desk, mover = board.chain[flight, link], board.flights[flight]
    first, size = held_from(board, flight, link), board.desks[desk]["size"]
    best, nearest = -1, 2**60
    for _ in range(min(size, DRAWS)):
        other = board.held[desk, below(board.run, size)]
        record = board.flights[other]
        distance = abs(max(record["start"], first * (link > 0)) - first)
        distance += abs(record["stop"] - mover["stop"])
        if other != flight and distance < nearest:
            best, nearest = other, distance
    return best
