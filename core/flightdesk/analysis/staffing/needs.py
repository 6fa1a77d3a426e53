"""The needs that every staffing must meet: so many desks among those open at some time."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from flightdesk.analysis.staffing.candidates import Openings
from flightdesk.analysis.staffing.packing import desks_by_patterns, desks_filled, fit_heaviest_first
from flightdesk.model.rules.base import Crowd
from flightdesk.solve.instance import Flags, Floats, Ints

MOST_GROUPS = 24  # the most groups into which a crowd's flights are split by their start
FULLEST_MINUTES = 6  # how many minutes of a period a linear program may sharpen the need in
MOST_PROGRAMS = 16
FINEST_CAP = 50_000  # in grains


class DeskNeed(NamedTuple):
    """A least number of desks at some time. A staffing meets it if `weights @ sizes >= desks`."""

    weights: Ints
    """For each candidate, how many desks one person on it counts for."""
    filled: float
    """The number of desks that the flights fill, as a fraction. `desks` rounds it up."""
    minute: int

    @property
    def desks(self) -> int:
        return max(int(np.ceil(self.filled)), 1)


class _Started(NamedTuple):
    """One zone's flights that start from the period at `first` to the period at `last`."""

    zone: int
    first: int
    last: int
    present: Ints
    """For each start in the last period, how many of them are active with each load."""


class Demand:
    """Works out the desk needs of the given flights, or of all flights."""

    def __init__(self, openings: Openings, flights: Flags | None = None) -> None:
        instance = openings.instance
        self._openings = openings
        self._flights = np.ones(instance.flights, np.bool_) if flights is None else flights
        self._minutes = np.union1d(openings.changes, instance.start[self._flights])
        self._loads, self._present = self._count_loads()
        self._sharpened: dict[int, list[DeskNeed]] = {}
        self._staying = list(self._across_closings())
        self._started = list(self._started_by_zone()) if instance.limits.one_zone else []
        self._others = [*self._of_starting(), *self._of_whole_flights()]
        for crowd in instance.limits.crowds:
            self._others += self._of_holding(crowd) if crowd.held else self._of_departures(crowd)

    def needs(self, cap: int) -> list[DeskNeed]:
        """The needs under `cap`, in grains. Of needs with the same weights, only the greatest."""
        if cap not in self._sharpened:
            filled = desks_filled(self._present, self._loads, cap)
            self._sharpened[cap] = self._needs(self._sharpen(filled, cap), cap)
        return self._sharpened[cap]

    def rough_needs(self, cap: int) -> list[DeskNeed]:
        """Like `needs`, but much quicker, and now and then one desk too low."""
        return self._needs(desks_filled(self._present, self._loads, cap), cap)

    def _needs(self, filled: Floats, cap: int) -> list[DeskNeed]:
        needs = list(self._by_period(self._minutes, filled, self._present.sum(axis=1) > 0))
        if self._staying:
            weights, present, minutes = zip(*self._staying, strict=True)
            needs += map(
                DeskNeed, weights, desks_filled(np.array(present), self._loads, cap), minutes
            )
        return strongest([*needs, *self._of_zones(cap), *self._others])

    def _started_by_zone(self) -> Iterator[_Started]:
        """Yield the groups of flights from which `_of_zones` makes its needs.

        The rule of one zone a desk binds only the flights that a desk starts, since it may take
        over any. Take a zone's flights that started since some period and are all active at one
        minute. Each desk that started some of them held those together, then or just before it
        closed.
        """
        instance, changes = self._openings.instance, self._openings.changes
        for zone in np.unique(instance.zone[self._flights]).tolist():
            own = np.flatnonzero(self._flights & instance.is_started & (instance.zone == zone))
            start, stop, high = instance.start[own], instance.stop[own], instance.high[own]
            period = np.searchsorted(changes, start, "right") - 1
            rows: defaultdict[tuple[int, int], list[Ints]] = defaultdict(list)
            for minute in np.unique(start).tolist():
                active = (start <= minute) & (minute < stop)
                lightest = np.minimum(instance.loads_at(minute)[own], high)
                loads, since = np.searchsorted(self._loads, lightest[active]), period[active]
                for first in np.unique(since).tolist():
                    present = np.bincount(loads[since >= first], minlength=len(self._loads))
                    rows[first, int(since.max())].append(present)
            for (first, last), counts in rows.items():
                yield _Started(zone, int(changes[first]), int(changes[last]), np.array(counts))

    def _of_zones(self, cap: int) -> Iterator[DeskNeed]:
        """Yield each zone's needs, or their sums if the candidates have no zones."""
        if not self._started:
            return
        openings, together = self._openings, Counter[tuple[int, int]]()
        rows = np.concatenate([started.present for started in self._started]).astype(np.float64)
        firsts = np.cumsum([0, *(len(started.present) for started in self._started[:-1])])
        fullest = np.maximum.reduceat(desks_filled(rows, self._loads, cap), firsts)
        for (zone, first, last, _), filled in zip(self._started, fullest.tolist(), strict=True):
            need = DeskNeed(openings.starting_between(first, last), filled, last)
            if openings.zones is None:
                together[first, last] += need.desks
            else:
                yield need._replace(weights=need.weights * (openings.zones == zone))
        for (first, last), desks in together.items():
            yield DeskNeed(openings.starting_between(first, last), desks, last)

    def _across_closings(self) -> Iterator[tuple[Ints, Floats, int]]:
        """Yield (weights, count of each load, minute) for flights that may not yet change desks.

        Flights that began before one of the `changes`, and must stay on their desks past the same
        or a later one, need desks that are open at both.
        """
        openings, instance = self._openings, self._openings.instance
        for closing in openings.changes.tolist() if instance.limits.kept_until else ():
            staying = self._flights & (instance.start < closing) & (closing <= instance.kept_until)
            loads = np.searchsorted(self._loads, instance.loads_at(closing - 1)[staying])
            period = np.searchsorted(openings.changes, instance.start[staying], "right") - 1
            for each in np.unique(period).tolist():
                start = int(instance.start[staying][period == each].max())
                present = np.bincount(loads[period <= each], minlength=len(self._loads))
                weights = openings.open_between(start - instance.limits.briefing, closing)
                yield weights, present.astype(np.float64), start

    def _sharpen(self, filled: Floats, cap: int) -> Floats:
        """Raise `filled` by linear programs in each period's fullest minutes.

        The quietest periods come first.
        """
        period = np.searchsorted(self._openings.changes, self._minutes, "right")
        periods = (np.flatnonzero(period == each) for each in np.unique(period))
        programs = 0 if cap <= FINEST_CAP else MOST_PROGRAMS
        for among in sorted(periods, key=lambda among: filled[among].max()):
            for row in among[np.argsort(-filled[among], kind="stable")[:FULLEST_MINUTES]]:
                desks = int(np.ceil(filled[among].max()))
                there = (self._present[row] > 0) & (self._loads > 0)
                counts, loads = self._present[row, there].astype(np.int64), self._loads[there]
                if programs < MOST_PROGRAMS and not fit_heaviest_first(counts, loads, cap, desks):
                    programs += 1
                    filled[row] = max(filled[row], desks_by_patterns(counts, loads, cap, desks))
        return filled

    def _count_loads(self) -> tuple[Ints, Floats]:
        """The different loads, and how many flights have each in each of the minutes."""
        instance, flights = self._openings.instance, self._flights
        loads = np.unique([instance.high[flights], instance.low[flights]])
        steps = np.zeros((len(self._minutes) + 1, len(loads)))
        for first, stop, load in (
            (instance.start, instance.drop, instance.high),
            (instance.drop, instance.stop, instance.low),
        ):
            column = np.searchsorted(loads, load[flights])
            for minute, sign in ((first, 1), (stop, -1)):
                np.add.at(steps, (np.searchsorted(self._minutes, minute[flights]), column), sign)
        return loads, np.cumsum(steps, axis=0)[:-1]

    def _by_period(self, minutes: Ints, filled: Floats, active: Flags) -> Iterator[DeskNeed]:
        period = np.searchsorted(self._openings.changes, minutes, "right")
        for each in np.unique(period[active]):
            among = np.flatnonzero(active & (period == each))
            worst = among[filled[among].argmax()]
            minute = int(minutes[worst])
            yield DeskNeed(self._openings.open_at(minute), float(filled[worst]), minute)

    def _of_starting(self) -> Iterator[DeskNeed]:
        """Yield a need for one desk past its briefing, in each period in which a flight starts."""
        openings, instance = self._openings, self._openings.instance
        starts = np.sort(instance.start[self._flights & instance.is_started])
        _, firsts = np.unique(np.searchsorted(openings.changes, starts, "right"), return_index=True)
        for minute in starts[firsts].tolist():
            yield DeskNeed(openings.starting_between(minute, minute), 0, minute)

    def _of_whole_flights(self) -> Iterator[DeskNeed]:
        """If no flight may be taken over, yield a need for one shift that spans each flight."""
        openings, instance = self._openings, self._openings.instance
        if instance.limits.max_inherited == 0:
            flights = self._flights & instance.is_started
            spans = zip(
                *(m[flights].tolist() for m in (instance.start, instance.stop)), strict=True
            )
            for start, stop in sorted(set(spans)):
                weights = openings.open_between(start - instance.limits.briefing, stop - 1)
                yield DeskNeed(weights, 0, start)

    def _of_holding(self, crowd: Crowd) -> Iterator[DeskNeed]:
        _, firsts, lasts = self._openings.instance.crowded(crowd)
        counted = self._flights & (firsts >= 0)
        firsts, lasts = np.sort(firsts[counted]), np.sort(lasts[counted])
        minutes = np.union1d(firsts, self._openings.changes)
        present = np.searchsorted(firsts, minutes, "right") - np.searchsorted(lasts, minutes)
        return self._by_period(minutes, present / crowd.most, present > 0)

    def _of_departures(self, crowd: Crowd) -> Iterator[DeskNeed]:
        """Yield a crowd limit's needs, among the desks that may start the flights in a crowd."""
        openings, instance = self._openings, self._openings.instance
        cells, firsts, lasts = instance.crowded(crowd)
        counted = self._flights & instance.is_started
        since = firsts if crowd.at_first else instance.start
        period = np.searchsorted(openings.changes, since, "right") - 1
        most: dict[tuple[int, int], tuple[int, int]] = {}
        for cell in cells.tolist():
            members = np.flatnonzero(counted & (firsts <= cell) & (cell <= lasts))
            members = members[np.argsort(since[members])]
            _, heads = np.unique(period[members], return_index=True)
            edges = [*heads[:: len(heads) // MOST_GROUPS + 1].tolist(), len(members)]
            for low, high in combinations_with_replacement(range(len(edges) - 1), 2):
                group = members[edges[low] : edges[high + 1]]
                ends = int(period[group[0]]), int(period[group[-1]])
                most[ends] = max(most.get(ends, (0, 0)), (len(group), since[group[0]]))
        for (first, last), (flights, minute) in most.items():
            early, late = openings.changes[[first, last]]
            weights = (
                openings.open_between(late, early)
                if crowd.at_first
                else openings.starting_between(early, late)
            )
            yield DeskNeed(weights, flights / crowd.most, int(minute))


def strongest(needs: list[DeskNeed]) -> list[DeskNeed]:
    """The needs in order of time, with only the greatest of any that have the same weights."""
    kept: dict[bytes, DeskNeed] = {}
    for need in sorted(needs, key=lambda need: -need.filled):
        kept.setdefault(need.weights.tobytes(), need)
    return sorted(kept.values(), key=lambda need: need.minute)
