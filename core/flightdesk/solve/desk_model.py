"""One desk's variables and constraints in an integer program, for the compact model and pricing."""

from itertools import pairwise

import mip
import numpy as np

from flightdesk.solve.cbc import values, weighted
from flightdesk.solve.instance import Flags, Instance, Ints


class DeskModel:
    def __init__(self, model: mip.Model, instance: Instance, allowed: Flags) -> None:
        self._model, self._instance = model, instance
        self.flights: Ints = np.flatnonzero(allowed)
        self.takes = [model.add_var(var_type=mip.BINARY) for _ in self.flights]
        self.peak = model.add_var(ub=instance.max_load, var_type=mip.INTEGER)
        # No big M: loads are not negative, so each row holds whichever flights the desk takes.
        self.workloads = [self.sum(loads) for loads in instance.load[self.flights].T]
        for workload in self.workloads:
            model.add_constr(workload <= self.peak)
        self._require(self.sum(np.ones(len(self.flights))) - instance.limits.min_flights)
        self._limit_crowds()
        self.cost = self.peak + self._count_zones()
        if instance.limits.max_gap is not None or instance.limits.max_idle is not None:
            self._limit_idle_time()

    def sum(self, weights: np.ndarray) -> mip.LinExpr:
        """The sum of `weights` over the flights that the desk takes, indexed like `flights`."""
        places = np.flatnonzero(weights)
        return weighted((self.takes[place] for place in places), weights[places])

    def taken(self) -> Ints:
        chosen: Ints = self.flights[values(self.takes) > 0.5]
        return chosen

    def _require(self, surplus: mip.LinExpr) -> None:
        """Add the constraint `surplus >= 0`.

        The peak is added times zero because python-mip refuses a row with no variable.
        """
        self._model.add_constr(surplus + 0 * self.peak >= 0)

    def _limit_crowds(self) -> None:
        spans = self._instance.crowd_spans[self.flights]
        for cell, room in enumerate(self._instance.crowd_room):
            inside = ((spans[:, :, 0] <= cell) & (cell < spans[:, :, 1])).sum(axis=1)
            if inside.sum() > room:
                self._require(int(room) - self.sum(inside))

    def _count_zones(self) -> mip.LinExpr:
        """Add the variables and constraints for the desk's zones, and return its zone penalty."""
        instance, model = self._instance, self._model
        if instance.zones == 1:
            return mip.LinExpr()
        serves = [model.add_var(var_type=mip.BINARY) for _ in range(instance.zones)]
        for flight, takes in zip(self.flights, self.takes, strict=True):
            self._require(serves[instance.zone[flight]] - takes)
        further = mip.xsum(serves) - 1
        self._require(further)
        if instance.limits.one_zone:
            self._require(-1 * further)
        return instance.zone_penalty * further

    def _limit_idle_time(self) -> None:
        instance, limits = self._instance, self._instance.limits
        start, end = instance.start[self.flights], instance.end[self.flights]
        any_before = self._any_so_far(self.takes)
        if limits.max_gap is not None:
            places = np.arange(len(start))
            for place, takes in enumerate(self.takes):
                near = (places < place) & (end >= start[place] - max(limits.max_gap, 1))
                self._require(self.sum(near) + 1 - takes - any_before[place])
        if limits.max_idle is not None:
            any_from = self._any_so_far(self.takes[::-1])[::-1]
            idle = mip.LinExpr()
            for first, last in pairwise(np.union1d(start, end).tolist()):
                started = int(np.searchsorted(start, first, side="right"))
                busy = self.sum((start <= first) & (end >= last))
                if last - first == 1:
                    busy += self._both(self.sum(end == first), self.sum(start == last))
                waits = self._model.add_var()
                self._require(waits + busy + 1 - any_before[started] - any_from[started])
                idle += (last - first) * waits
            self._require(limits.max_idle - idle)

    def _any_so_far(self, takes: list[mip.Var]) -> list[mip.Var]:
        """A list of variables whose item i is forced to 1 if any of the first i `takes` is 1."""
        chain = [self._model.add_var(ub=0)]
        for latest in takes:
            chain.append(self._model.add_var(ub=1))
            self._require(chain[-1] - chain[-2])
            self._require(chain[-1] - latest)
        return chain

    def _both(self, one: mip.LinExpr, other: mip.LinExpr) -> mip.Var:
        both = self._model.add_var(ub=1)
        self._require(one - both)
        self._require(other - both)
        return both
