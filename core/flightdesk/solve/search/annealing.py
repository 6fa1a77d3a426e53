"""Annealing runs (coolings) that gather zones and airports, or restore usual desks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from flightdesk.solve.instance import NO_KEY, Instance, Ints
from flightdesk.solve.search.kernel.anneal import COOLING, Peers, anneal
from flightdesk.solve.search.kernel.board import Array, Board, Record
from flightdesk.solve.search.kernel.moves import lay_out
from flightdesk.solve.search.layouts import Goal
from flightdesk.solve.search.parameters import PARAMETERS
from flightdesk.solve.search.search import Search

FEWEST_SLICES = 40  # each has one temperature
DOMINANT = 1_000  # the price of what ranks above the aim
HURRY = 1.1  # so that a hurried cooling ends a little before the time does


class Prices(NamedTuple):
    """The price of each thing that a cooling lowers. The fields are explained in COOLING."""

    zone: float = 0
    airport: float = 0
    stray: float = 0
    peak: float = 0


def cool(search: Search, prices: Prices, start: Ints, effort: int, warmth: float = 1) -> None:
    """Anneal once from `start`, which may break rules, and offer the plans found.

    Only the last share `warmth` of the temperature schedule is run.
    """
    instance, ceiling = search.instance, search.ceiling
    capacity = np.minimum(instance.peaks(start), ceiling) if prices.peak else ceiling
    board = search.board(Goal(0, 0, ceiling, counts_penalty=False), capacity, keeps_usual=False)
    settings, peers = _settings(instance, prices), peers_of(instance)
    cooling, run = settings[0], board.run[0]
    board.weight[:] = board.crowd_weight[:] = PARAMETERS.first_weight / run["unit"]
    lay_out(board, start)
    for done in _shares(search, run, effort):
        share = 1 - warmth * (1 - done)
        cooling["temperature"] = _between(PARAMETERS.hot, PARAMETERS.cold, share)
        weight = _between(PARAMETERS.first_weight, PARAMETERS.last_weight, share)
        cooling["least_weight"] = weight / run["unit"]
        cooling["fade"] = PARAMETERS.fade if share < PARAMETERS.fading_share else 1
        record, tries = cooling["record"], PARAMETERS.tries_a_round * instance.flights
        anneal(board, settings, peers, tries, min(PARAMETERS.slice, effort // FEWEST_SLICES + 1))
        if cooling["record"] < record:
            search.offer(board.best)
    search.effort += int(run["effort"])
    _mend(search, board)


def _shares(search: Search, run: Record, effort: int) -> Iterator[float]:
    """Yield the share of the cooling that is done, once for each slice of effort.

    It runs ahead if time is short, because a plan that is still hot is worthless.
    """
    clock = search.tracker.clock
    seconds = clock.left
    while True:
        search.check_in()
        share, late = run["effort"] / effort, HURRY * (1 - 2 * clock.left / seconds)
        clock.cut_short |= bool(late > share)
        if max(share, late) >= 1:
            return
        yield max(share, late)


def _mend(search: Search, board: Board) -> None:
    """Repair the conflicts that a cooling has left, which takes few moves."""
    board.weight[:] = board.crowd_weight[:] = 1
    board.desks["shortfall_weight"] = board.run["moves_weight"] = 1
    board.desks["capacity"] = board.desks["lowest"] = board.desks["highest"]
    lay_out(board, np.empty(0, np.int64))
    search.settle(board, PARAMETERS.patience_a_flight * search.instance.flights)


def _between(first: float, last: float, share: float) -> float:
    return float(first * (last / first) ** share)


def _settings(instance: Instance, prices: Prices) -> Array:
    settings = np.zeros(1, COOLING)
    for name, price in prices._asdict().items():
        settings[name] = price
    settings["work"] = PARAMETERS.work_price / max(2 * instance.least_work, 1) ** 2
    settings["slope"], settings["rise"] = PARAMETERS.slope, PARAMETERS.rise
    settings["record"] = 1e30
    return settings


def peers_of(instance: Instance) -> Peers:
    flights, columns = np.nonzero(instance.keys != NO_KEY)
    keys = instance.keys[flights, columns]
    order = np.argsort(keys, kind="stable")
    return Peers(np.searchsorted(keys[order], np.arange(instance.key_count + 1)), flights[order])
