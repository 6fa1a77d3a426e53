"""The aims after the peaks: few airports, usual desks, and enough work for every desk."""

from collections.abc import Iterator

import numpy as np

from flightdesk.model.plan import NO_DESK
from flightdesk.solve.bounds import underworked_bound
from flightdesk.solve.search.annealing import DOMINANT, Prices, cool
from flightdesk.solve.search.kernel.moves import lay_out
from flightdesk.solve.search.layouts import Goal
from flightdesk.solve.search.parameters import PARAMETERS
from flightdesk.solve.search.rounds import patiences, stall_effort
from flightdesk.solve.search.search import Search


def gather_airports(search: Search) -> None:
    tracker = search.tracker
    zone = PARAMETERS.zone_price * bool(search.instance.zone_penalty)
    prices = Prices(zone=zone, airport=1, stray=DOMINANT * tracker.steady)
    for effort in _coolings(search, "airports", tracker.bounds["airports"]):
        tracker.begin("Keeping regions together")
        cool(search, prices, tracker.best, effort)


def restore_usual_desks(search: Search) -> None:
    """Bring as many flights as possible back to their usual desks.

    Each cooling starts with every flight on its usual desk, even if that overfills the desk.
    """
    instance, tracker = search.instance, search.tracker
    has_usual = instance.usual != NO_DESK
    may_stay = has_usual & instance.allowed[np.arange(instance.flights), instance.usual]
    for effort in _coolings(search, "strays", int((has_usual & ~may_stay).sum())):
        tracker.begin("Keeping flights on their usual desks", "moves")
        start = np.where(may_stay, instance.usual, tracker.best)
        cool(search, Prices(stray=1), start, effort // PARAMETERS.usual_speed_up)


def feed_underworked(search: Search) -> None:
    """Give every desk at least half the mean work, for `balanced`. The total may rise for it.

    Attempts alternate between all underworked desks and a single one, since some may be past
    helping.
    """
    instance, tracker = search.instance, search.tracker
    stall, gained_at = stall_effort(instance, PARAMETERS.short_stall), search.effort
    for attempt, patience in enumerate(patiences(instance)):
        before = tracker.score.underworked
        if before <= underworked_bound(instance) or search.effort - gained_at > stall:
            return
        tracker.begin("Finding work for the lightest desks", "evenness")
        ceiling = search.ceiling
        board = search.board(
            Goal(0, ceiling, ceiling, counts_penalty=False), ceiling, keeps_usual=False
        )
        underworked = np.flatnonzero(board.desks["least_work"] == 0)
        fed = search.random.choice(underworked, 1) if attempt % 2 else underworked
        board.desks["least_work"][fed] = instance.least_work
        lay_out(board, tracker.best)
        search.settle(board, patience)
        if tracker.score.underworked < before:
            gained_at = search.effort


def _coolings(search: Search, aim: str, bound: int) -> Iterator[int]:
    """Yield the effort for each cooling, until `aim` meets `bound` or the gains are small.

    The first coolings are short, so that a good plan comes soon.
    """
    tracker, growing = search.tracker, PARAMETERS.coolings
    for attempt in range(len(growing) + PARAMETERS.further_coolings):
        before = getattr(tracker.score, aim)
        if before <= bound:
            return
        yield stall_effort(search.instance, growing[min(attempt, len(growing) - 1)])
        gain = before - getattr(tracker.score, aim)
        if attempt >= len(growing) and gain <= PARAMETERS.worthwhile_gain * before:
            return
