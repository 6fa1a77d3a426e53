"""Giving every desk half the mean work, for `balanced`. The total may rise for it."""

import numpy as np

from flightdesk.solve.bounds import underworked_bound
from flightdesk.solve.search.goals import Goal
from flightdesk.solve.search.kernel.changes import lay_out
from flightdesk.solve.search.parameters import PARAMETERS
from flightdesk.solve.search.rounds import patiences, stall_effort
from flightdesk.solve.search.search import Search


def feed_underworked(search: Search) -> None:
    """By turns all such desks at once, and a single one, since some may be past helping."""
    instance, tracker = search.instance, search.tracker
    stall, gained_at = stall_effort(instance, PARAMETERS.short_stall), search.effort
    for turn, patience in enumerate(patiences(instance)):
        before = tracker.score.underworked
        if before <= underworked_bound(instance) or search.effort - gained_at > stall:
            return
        tracker.begin("Finding work for the lightest desks", "evenness")
        ceiling = search.ceiling
        board = search.board(
            Goal(0, ceiling, ceiling, counts_penalty=False), ceiling, keeps_usual=False
        )
        hungry = np.flatnonzero(board.desks["least_work"] == 0)
        fed = search.random.choice(hungry, 1) if turn % 2 else hungry
        board.desks["least_work"][fed] = instance.least_work
        lay_out(board, tracker.best)
        search.settle(board, patience)
        if tracker.score.underworked < before:
            gained_at = search.effort
