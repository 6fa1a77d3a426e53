"""Heuristic pricing: finding a desk whose flights' prices add up to much more than its peak."""

from typing import NamedTuple

import numpy as np

from flightdesk.solve.jit import below, entry, inner, refer_to
from flightdesk.solve.search.kernel.board import Array, Board
from flightdesk.solve.search.kernel.moves import crowding_change, peak, tally


class Market(NamedTuple):
    prices: Array
    orders: Array  # several orders of the flights worth taking, the most promising first
    chosen: Array  # the desk to start from, and afterwards the best found
    trial: Array  # scratch


@entry
def improve_desk(arrays: Board, market: Market, rounds: int) -> None:
    """Improve the flights in `market.chosen` by `rounds` rounds of removing some and refilling.

    It works on desk 0 of an empty board, which is left empty.
    """
    board, trial, flights = refer_to(arrays), market.trial, len(market.prices)
    best, most = -np.inf, 0
    for attempt in range(rounds + 1):
        for flight in range(flights):
            _set(board, trial, flight, market.chosen[flight] and attempt < rounds)
        if attempt == rounds:
            return
        if attempt > 0:
            _ruin_and_refill(board, trial, market.orders, most)
        reached = peak(board, 0, flights, flights, 0, board.use.shape[1])
        value = -1.0 * reached
        for flight in range(flights):
            value += market.prices[flight] * trial[flight]
        if value >= best and board.desks[0]["size"] > 0:
            best, most = value, reached
            for flight in range(flights):
                market.chosen[flight] = trial[flight]


@inner
def _ruin_and_refill(board: Board, trial: Array, orders: Array, most: int) -> None:
    run, nothing = board.run[0], len(trial)
    reach = int(run["unit"])
    if below(board.run, 2):
        most += below(board.run, 2 * reach + 1) - reach
    most = min(most, run["max_load"])
    around, width = below(board.run, board.use.shape[1]), below(board.run, 8)
    order = orders[below(board.run, len(orders))]
    offset = below(board.run, nothing)
    for index in range(nothing):
        flight = (offset + index) % nothing
        if trial[flight]:
            first, last = board.flights[flight]["first"], board.flights[flight]["last"]
            ruined = first - width <= around < last + width and below(board.run, 3) > 0
            if ruined or peak(board, 0, nothing, nothing, first, last) > most:
                _set(board, trial, flight, False)
    for index in range(-1, len(order)):  # one at random goes first
        flight = order[below(board.run, len(order)) if index < 0 else index]
        first, last = board.flights[flight]["first"], board.flights[flight]["last"]
        fits = not trial[flight] and peak(board, 0, nothing, flight, first, last) <= most
        if fits and crowding_change(board, 0, nothing, flight) == 0:
            _set(board, trial, flight, True)


@inner
def _set(board: Board, trial: Array, flight: int, taken: bool) -> None:
    if trial[flight] != taken:
        trial[flight] = taken
        tally(board, flight, 0, 1 if taken else -1)
