"""Whether desks can carry a day under a cap, and if not, at which minute they fall short."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flightdesk.model.plan import NO_DESK
from flightdesk.solve.clock import Clock
from flightdesk.solve.duty.instance import STARTED, DutyInstance
from flightdesk.solve.duty.parameters import USUAL
from flightdesk.solve.duty.search import Prices, Search
from flightdesk.solve.instance import Ints

_TIE_PRICES = Prices(tie=1e-5, handover=1e-3)


class Squeeze(NamedTuple):
    """A minute at which the search found no room, and how many more desks would make room."""

    minute: int
    desks: int
    starting: bool = False
    """Whether the extra desks must be able to start flights at that minute."""
    flight: int = -1
    """The index of the flight that would not fit."""


class Filling(NamedTuple):
    chains: Ints
    """The chains of the flights placed so far."""
    fits: bool
    squeeze: Squeeze | None = None
    """Where room ran out. None if all fits, or if a rule on a desk's whole day is to blame."""


def fill(
    instance: DutyInstance,
    cap: int,
    patience: int,
    seed: int,
    clock: Clock,
    wishes: Ints | None,
    one_relief: bool = False,
) -> Filling:
    """Place the flights in order of time under `cap`, until one will not fit.

    Flights that have a chain in `wishes` start from that chain.
    """
    nowhere = np.full_like(instance.home, NO_DESK)
    if len(stranded := np.flatnonzero(~instance.may_start.any(axis=1))):
        flight = int(stranded[instance.start[stranded].argmin()])
        return Filling(nowhere, False, Squeeze(int(instance.start[flight]), 1, True, flight))
    search = Search.alone(instance, USUAL, seed, clock)
    board = search.board
    prices = replace(_TIE_PRICES, relief=USUAL.relief_firmness * one_relief)
    search.lay_out(nowhere, cap, prices, at_once=False)
    if wishes is not None:
        links = min(wishes.shape[1], instance.links)
        board.chain[:, :links] = wishes[:, :links]
    while not search.repair(patience):
        excess = (board.use - board.room).clip(0).sum(axis=0) / np.maximum(board.room, 1)
        if excess.any():
            return Filling(board.chain, False, _worst(search, excess))
        if board.run["placed"][0] == instance.flights:
            return Filling(board.chain, False)
    return Filling(board.chain, True)


def _worst(search: Search, desks_short: np.ndarray) -> Squeeze:
    instance, board, cell = search.instance, search.board, int(desks_short.argmax())
    desks = int(np.ceil(desks_short[cell]))
    flight = int(board.queue[int(board.run["placed"][0]) - 1])
    start = int(instance.start[flight])
    for layer in instance.cells[0]:
        if layer.counts != STARTED and layer.cell_at[0] <= cell < layer.cell_at[-1]:
            minute = int(np.searchsorted(layer.cell_at, cell, "right")) - 1
            # A desk that opens after the flights came is too late to take any of them.
            came = instance.closings[instance.closings <= minute].max(initial=start)
            return Squeeze(min(minute, int(came)), desks, flight=flight)
    return Squeeze(start, desks, starting=True, flight=flight)
