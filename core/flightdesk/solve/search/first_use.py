"""Calling each compiled entry once, so that no run's clock pays for compiling or loading it."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from flightdesk.model.desk import numbered_desks
from flightdesk.model.flight import Flight
from flightdesk.model.problem import Problem
from flightdesk.model.schedule import Schedule
from flightdesk.solve.instance import Instance
from flightdesk.solve.search.annealing import peers_of
from flightdesk.solve.search.kernel.anneal import COOLING, anneal
from flightdesk.solve.search.kernel.arrays import empty_board
from flightdesk.solve.search.kernel.changes import lay_out
from flightdesk.solve.search.kernel.even import even_work
from flightdesk.solve.search.kernel.knapsack import Market, improve_desk
from flightdesk.solve.search.kernel.repair import repair


def compile_kernel() -> None:
    instance = Instance(Problem(Schedule((Flight("", 0, 1),)), numbered_desks(1)))
    board = empty_board(instance, np.random.default_rng(0))
    nothing = np.zeros(1, np.bool_)
    market = Market(np.zeros(1), np.zeros((1, 1), np.int64), nothing, nothing)
    calls: tuple[Callable[[], object], ...] = (
        lambda: lay_out(board, np.empty(0, np.int64)),
        lambda: repair(board, 0, 0),
        lambda: even_work(board, 0, 0.0),
        lambda: anneal(board, np.zeros(1, COOLING), peers_of(instance), 0, 0),
        lambda: improve_desk(board, market, 0),
    )
    for call in calls:
        with suppress(OSError):  # the cache's disk is full; the code is compiled all the same
            call()
        call()
