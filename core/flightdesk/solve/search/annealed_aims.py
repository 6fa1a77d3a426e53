"""The aims that annealing pursues: few airports a desk, and flights on usual desks."""

from collections.abc import Iterator

import numpy as np

from flightdesk.model.plan import NO_DESK
from flightdesk.solve.search.annealing import DOMINANT, Prices, cool
from flightdesk.solve.search.parameters import PARAMETERS
from flightdesk.solve.search.rounds import stall_effort
from flightdesk.solve.search.search import Search


def gather_airports(search: Search) -> None:
    tracker = search.tracker
    zone = PARAMETERS.zone_price * bool(search.instance.zone_penalty)
    prices = Prices(zone=zone, airport=1, stray=DOMINANT * tracker.steady)
    for effort in _coolings(search, "airports", tracker.bounds["airports"]):
        tracker.begin("Keeping regions together")
        cool(search, prices, tracker.best, effort)


def restore_usual_desks(search: Search) -> None:
    """Start from the usual desks, overfull as they may be, and move as few flights as will do."""
    instance, tracker = search.instance, search.tracker
    has_usual = instance.usual != NO_DESK
    may_stay = has_usual & instance.allowed[np.arange(instance.flights), instance.usual]
    for effort in _coolings(search, "strays", int((has_usual & ~may_stay).sum())):
        tracker.begin("Keeping flights on their usual desks", "moves")
        start = np.where(may_stay, instance.usual, tracker.best)
        cool(search, Prices(stray=1), start, effort // PARAMETERS.usual_speed_up)


def _coolings(search: Search, aim: str, bound: int) -> Iterator[int]:
    """Their efforts: ever longer, so that there is soon a good plan, until the gains peter out."""
    tracker, growing = search.tracker, PARAMETERS.coolings
    for turn in range(len(growing) + PARAMETERS.further_coolings):
        before = getattr(tracker.score, aim)
        if before <= bound:
            return
        yield stall_effort(search.instance, growing[min(turn, len(growing) - 1)])
        gain = before - getattr(tracker.score, aim)
        if turn >= len(growing) and gain <= PARAMETERS.worthwhile_gain * before:
            return
