"""Calling each compiled entry once, so that no run's clock pays for compiling or loading it."""

from contextlib import suppress

from flightdesk.model.desk import Desk
from flightdesk.model.flight import Flight
from flightdesk.model.problem import Problem
from flightdesk.model.schedule import Schedule
from flightdesk.solve.duty import later_aims, lightest  # noqa: F401  (importing is the work)
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.duty.kernel.anneal import anneal
from flightdesk.solve.duty.kernel.board import empty_board
from flightdesk.solve.duty.kernel.chains import lay_out
from flightdesk.solve.duty.kernel.repair import repair
from flightdesk.solve.duty.parameters import USUAL


def compile_kernel() -> None:
    problem = Problem(Schedule((Flight("", 0, 1),)), (Desk("Desk", opens=0, closes=2),))
    board = empty_board(DutyInstance(problem), USUAL, 0)
    for kernel, arguments in ((lay_out, (0,)), (repair, (0,)), (anneal, (0, 0.0))):
        with suppress(OSError):  # the cache's disk is full; the code is compiled all the same
            kernel(board, *arguments)
        kernel(board, *arguments)
