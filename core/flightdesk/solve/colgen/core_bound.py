"""A bound from the flights around the peak alone, for days too large for column generation.

Leaving flights out cannot raise a total, as long as desks may then be empty and only the
rules that hold for any part of a plan are kept.
"""

import numpy as np

from flightdesk.solve.colgen.columns import desks_of
from flightdesk.solve.colgen.loop import ColumnGeneration
from flightdesk.solve.instance import Instance
from flightdesk.solve.obstacles import part_of
from flightdesk.solve.search.search import Search
from flightdesk.solve.tracker import Tracker

MINUTES_AROUND = (15, 45)
MOST_FLIGHTS = 400
ROUNDS = 120


def raise_bound_from_core(search: Search) -> None:
    tracker, instance = search.tracker, search.instance
    peak = instance.minutes[instance.whole.argmax()]
    for minutes in MINUTES_AROUND:
        inside = np.flatnonzero(
            (instance.start <= peak + minutes) & (instance.end >= peak - minutes)
        )
        if tracker.proved or len(inside) > MOST_FLIGHTS:
            return
        tracker.begin("Working out what no plan can beat")
        core = Instance(part_of(instance.problem, instance.order[inside].tolist(), instance.desks))
        core.limits.min_flights = 0
        if core.grain != instance.grain:
            continue
        part = Tracker(core, tracker.options, tracker.clock)
        part.statistics = tracker.statistics
        part.bounds["total"] = tracker.bounds["total"]
        generation = ColumnGeneration(part, partition=False)
        for plan in search.recent:
            generation.add(desks_of(core, plan[inside]))
        generation.converge(ROUNDS, for_bound=True)
        tracker.raise_bound("total", part.bounds["total"])
