"""The thesis's Algorithm 1, with smoothed duals and pricing by heuristic before CBC."""

import math
from collections.abc import Iterable

import numpy as np

from flightdesk.solve import cbc
from flightdesk.solve.colgen.columns import Column
from flightdesk.solve.colgen.master import Duals, Master
from flightdesk.solve.colgen.pricing import Pricing
from flightdesk.solve.tracker import Impossible, Tracker

TOLERANCE = 1e-5
SMOOTHINGS = (0.9, 0.6, 0.0, 0.0)  # the centre's share in the prices, tried in turn
COLUMNS_A_ROUND = 40
PRICING_NODES = 20_000


class ColumnGeneration:
    def __init__(self, tracker: Tracker, partition: bool) -> None:
        instance = tracker.instance
        self.tracker, self.master = tracker, Master(instance, partition)
        self.duals: Duals | None = None
        self._pricing = Pricing(instance, tracker.options.seed)
        # Each flight's load at its zone's peak: the prices that give the peak bound.
        zone = instance.zone * instance.limits.one_zone
        instants = instance.workloads(zone, instance.zones).argmax(axis=1)[zone]
        self._centre = instance.load[np.arange(instance.flights), instants].astype(np.float64)
        self._centre_bound = float(self._centre.sum())

    def add(self, columns: Iterable[Column]) -> int:
        added = self.master.add(columns)
        self.tracker.add("columns", added)
        return added

    def converge(self, rounds: float = math.inf, for_bound: bool = False) -> bool:
        """Until the master meets its bound; `for_bound`, until the rounded bound cannot rise."""
        tracker = self.tracker
        tracker.begin("Working out what no plan can beat")
        while (rounds := rounds - 1) >= 0:
            tracker.clock.check()
            with tracker.timing("master_seconds"):
                value, self.duals, used = self.master.solve()
            tracker.add("iterations", 1)
            if value <= tracker.instance.dearest_plan:
                tracker.set_relaxation(value)
            if value <= self._centre_bound + TOLERANCE:
                return True
            if for_bound and (tracker.proved or cbc.round_up(value) <= tracker.bounds["total"]):
                return True
            with tracker.timing("pricing_seconds"):
                if not (self._guess(self.duals, used) or self._certify(self.duals)):
                    return True
        return False

    def _guess(self, duals: Duals, used: list[Column]) -> int:
        for share in SMOOTHINGS:
            smooth = duals._replace(flights=share * self._centre + (1 - share) * duals.flights)
            columns = self._pricing.guess(smooth, used, COLUMNS_A_ROUND)
            if added := self._add_improving(duals, columns):
                return added
        return 0

    def _certify(self, duals: Duals) -> int:
        """Price exactly, which gives the Lagrangian bound."""
        tracker, instance = self.tracker, self.tracker.instance
        bound, columns = duals.flights.sum() + duals.moves * instance.max_moves, []
        for kind, desks in enumerate(instance.desk_kinds):
            column, least = self._pricing.exact(duals, kind, tracker.clock, PRICING_NODES)
            tracker.add("exact_pricings", 1)
            if least == math.inf:
                raise Impossible
            bound += len(desks) * least
            columns += [column] if column else []
        if bound > instance.dearest_plan + 1:
            raise Impossible
        if bound > self._centre_bound:
            self._centre, self._centre_bound = duals.flights, bound
            tracker.raise_bound("total", cbc.round_up(bound))
        columns += self._pricing.guess(duals, columns * 4, COLUMNS_A_ROUND)
        return self._add_improving(duals, columns)

    def _add_improving(self, duals: Duals, columns: Iterable[Column]) -> int:
        return self.add(column for column in columns if duals.reduced_cost(column) < -TOLERANCE)
