"""What every staffing must give, whatever its plan: so many desks, among those open at a time."""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import NamedTuple

import mip
import numpy as np

from flightdesk.analysis.staffing.choices import Openings
from flightdesk.model.rules.base import Crowd
from flightdesk.solve import cbc
from flightdesk.solve.instance import Flags, Floats, Ints

# How many desks some loads need at least, however they are shared.
#
# Each column of `_weights` is a dual feasible function: it gives every load another size, so that
# whatever fitted on one desk still does. The new sizes often add up to more desks than the loads.
# They are those of Martello and Toth (1990), Fekete and Schepers (2001), and Carlier, Clautiaux and
# Moukrim (2007).


MOST_THRESHOLDS = 60
MOST_PARTS = 12


def desks_filled(present: Floats, loads: Ints, cap: int) -> Floats:
    """For each row of `present`, which counts each of `loads`. No load may be above the cap."""
    if cap == 0:
        return np.zeros(len(present))
    weights, rooms = zip(*_weights(loads.astype(np.int64), cap), strict=True)
    # Whole numbers are summed, and divided once, so a desk that is exactly full counts as one.
    filled: Floats = (present @ np.array(weights, np.float64).T / np.array(rooms)).max(axis=1)
    return filled


def _weights(loads: Ints, cap: int) -> list[tuple[Ints, int]]:
    """New sizes, each with the room on a desk."""
    weights = [(loads, cap)]
    for parts in range(1, MOST_PARTS + 1):
        whole, rest = np.divmod((parts + 1) * loads, cap)
        weights.append((np.where(rest == 0, loads * parts, whole * cap), parts * cap))
    small = np.unique(np.concatenate([loads, cap + 1 - loads]))
    small = small[(small > 0) & (2 * small <= cap)]
    for least in small[:: len(small) // MOST_THRESHOLDS + 1].tolist():
        weights.append((np.where(loads > cap - least, cap, loads * (loads >= least)), cap))
        slots = cap // least
        sizes = np.select(
            [2 * loads > cap, 2 * loads == cap],
            [2 * (slots - (cap - loads) // least), slots],
            2 * (loads // least),
        )
        weights.append((sizes, 2 * slots))
    return weights


# A sharper count of the desks that one minute's loads need, where a few heavy ones fit badly.
#
# It is Gilmore and Gomory's (1961) linear program over the patterns that fit on one desk. Its
# prices are rounded to whole sizes and the fullest desk is then found exactly, so that no rounding
# error of CBC's can lift the bound.


MOST_ROUNDS = 80
WHOLE = 1_000_000


def fit_heaviest_first(counts: Ints, loads: Ints, cap: int, desks: int) -> bool:
    """Whether they fit when each takes the first desk with room. `loads` ascend from above 0."""
    room = np.full(desks, cap)
    for count, load in zip(counts[::-1].tolist(), loads[::-1].tolist(), strict=True):
        placed = np.minimum(np.cumsum(room // load), count)
        if placed[-1] < count:
            return False
        room -= load * np.diff(placed, prepend=0)
    return True


def desks_by_patterns(counts: Ints, loads: Ints, cap: int, known: int) -> float:
    """A bound, which is given up once it cannot pass the `known` one."""
    model, bound = cbc.new_model(), 0.0
    alone = [model.add_var(obj=1) for _ in loads]
    rows = [
        model.add_constr(cap // load * desks >= count)
        for load, count, desks in zip(loads.tolist(), counts.tolist(), alone, strict=True)
    ]
    for _ in range(MOST_ROUNDS):
        cbc.solve_relaxation(model)
        sizes = np.array([max(int(row.pi * WHOLE), 0) for row in rows])
        pattern = _fullest_desk(sizes, loads, cap)
        bound = max(bound, int(counts @ sizes) / max(int(pattern @ sizes), 1))
        if max(np.ceil(bound), known) >= model.objective_value - 1e-6:
            break
        held = np.flatnonzero(pattern).tolist()
        model.add_var(obj=1, column=mip.Column([rows[k] for k in held], pattern[held].tolist()))
    return bound


def _fullest_desk(sizes: Ints, loads: Ints, cap: int) -> Ints:
    """How many of each load make the most size within the cap."""
    most = np.zeros(cap + 1, np.int64)
    for size, load in zip(sizes.tolist(), loads.tolist(), strict=True):
        while load <= cap:  # 1, 2, 4 of them and so on add up to any number
            most[load:] = np.maximum(most[load:], most[:-load] + size)
            size, load = 2 * size, 2 * load
    pattern, room = np.zeros(len(loads), np.int64), cap
    while most[room]:
        leads_there = (loads <= room) & (most[np.maximum(room - loads, 0)] + sizes == most[room])
        pattern[last := int(leads_there.argmax())] += 1
        room -= int(loads[last])
    return pattern


MOST_GROUPS = 24  # into which the flights of one crowd are parted by their start
FULLEST_MINUTES = 6  # of a period, in which a linear program may sharpen the need
MOST_PROGRAMS = 16
FINEST_CAP = 50_000  # in grains


class Need(NamedTuple):
    turns: Ints
    """How many desks toward it a person of each turn is."""
    filled: float
    """The desks that the flights fill, with a part of the last."""
    minute: int

    @property
    def desks(self) -> int:
        return max(int(np.ceil(self.filled)), 1)


class Demand:
    """The needs of some of the flights."""

    def __init__(self, office: Openings, flights: Flags | None = None) -> None:
        instance = office.instance
        self._office = office
        self._flights = np.ones(instance.flights, np.bool_) if flights is None else flights
        self._minutes = np.union1d(office.changes, instance.start[self._flights])
        self._loads, self._present = self._count_loads()
        self._sharpened: dict[int, list[Need]] = {}
        self._staying = list(self._across_closings())
        self._others = [*self._of_starting(), *self._of_whole_flights()]
        for crowd in instance.limits.crowds:
            self._others += self._of_holding(crowd) if crowd.held else self._of_departures(crowd)

    def needs(self, cap: int) -> list[Need]:
        """The greatest for each set of turns."""
        if cap not in self._sharpened:
            filled = desks_filled(self._present, self._loads, cap)
            self._sharpened[cap] = self._needs(self._sharpen(filled, cap), cap)
        return self._sharpened[cap]

    def rough_needs(self, cap: int) -> list[Need]:
        """Much quicker, and now and then a desk too low."""
        return self._needs(desks_filled(self._present, self._loads, cap), cap)

    def _needs(self, filled: Floats, cap: int) -> list[Need]:
        needs = list(self._by_period(self._minutes, filled, self._present.sum(axis=1) > 0))
        if self._staying:
            turns, present, minutes = zip(*self._staying, strict=True)
            needs += map(Need, turns, desks_filled(np.array(present), self._loads, cap), minutes)
        return strongest([*needs, *self._others])

    def _across_closings(self) -> Iterator[tuple[Ints, Floats, int]]:
        """Flights that began before one change, and stay on their desks past the same or a later
        one, need desks that are open at both. For each pair: the turns, the loads, and when."""
        office, instance = self._office, self._office.instance
        for closing in office.changes.tolist() if instance.limits.kept_until else ():
            staying = self._flights & (instance.start < closing) & (closing <= instance.kept_until)
            loads = np.searchsorted(self._loads, instance.loads_at(closing - 1)[staying])
            period = np.searchsorted(office.changes, instance.start[staying], "right") - 1
            for each in np.unique(period).tolist():
                start = int(instance.start[staying][period == each].max())
                present = np.bincount(loads[period <= each], minlength=len(self._loads))
                turns = office.open_between(start - instance.limits.briefing, closing)
                yield turns, present.astype(np.float64), start

    def _sharpen(self, filled: Floats, cap: int) -> Floats:
        """In the fullest minutes of each period, the quietest periods first."""
        period = np.searchsorted(self._office.changes, self._minutes, "right")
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
        instance, flights = self._office.instance, self._flights
        loads = np.unique([instance.high[flights], instance.low[flights]])
        steps = np.zeros((len(self._minutes) + 1, len(loads)))
        for first, stop, load in (
            (instance.start, instance.turn, instance.high),
            (instance.turn, instance.stop, instance.low),
        ):
            column = np.searchsorted(loads, load[flights])
            for minute, sign in ((first, 1), (stop, -1)):
                np.add.at(steps, (np.searchsorted(self._minutes, minute[flights]), column), sign)
        return loads, np.cumsum(steps, axis=0)[:-1]

    def _by_period(self, minutes: Ints, filled: Floats, active: Flags) -> Iterator[Need]:
        period = np.searchsorted(self._office.changes, minutes, "right")
        for each in np.unique(period[active]):
            among = np.flatnonzero(active & (period == each))
            worst = among[filled[among].argmax()]
            minute = int(minutes[worst])
            yield Need(self._office.open_at(minute), float(filled[worst]), minute)

    def _of_starting(self) -> Iterator[Need]:
        """Somebody is past the briefing."""
        office, instance = self._office, self._office.instance
        starts = np.sort(instance.start[self._flights & instance.is_started])
        _, firsts = np.unique(np.searchsorted(office.changes, starts, "right"), return_index=True)
        for minute in starts[firsts].tolist():
            yield Need(office.starting_between(minute, minute), 0, minute)

    def _of_whole_flights(self) -> Iterator[Need]:
        """Where nothing may be taken over, one shift holds a flight from start to end."""
        office, instance = self._office, self._office.instance
        if instance.limits.max_inherited == 0:
            flights = self._flights & instance.is_started
            spans = zip(
                *(m[flights].tolist() for m in (instance.start, instance.stop)), strict=True
            )
            for start, stop in sorted(set(spans)):
                turns = office.open_between(start - instance.limits.briefing, stop - 1)
                yield Need(turns, 0, start)

    def _of_holding(self, crowd: Crowd) -> Iterator[Need]:
        _, firsts, lasts = self._office.instance.crowded(crowd)
        counted = self._flights & (firsts >= 0)
        firsts, lasts = np.sort(firsts[counted]), np.sort(lasts[counted])
        minutes = np.union1d(firsts, self._office.changes)
        present = np.searchsorted(firsts, minutes, "right") - np.searchsorted(lasts, minutes)
        return self._by_period(minutes, present / crowd.most, present > 0)

    def _of_departures(self, crowd: Crowd) -> Iterator[Need]:
        """Flights that count together need desks among those that may start any of them."""
        office, instance = self._office, self._office.instance
        cells, firsts, lasts = instance.crowded(crowd)
        counted = self._flights & instance.is_started
        since = firsts if crowd.at_first else instance.start
        period = np.searchsorted(office.changes, since, "right") - 1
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
            early, late = office.changes[[first, last]]
            turns = (
                office.open_between(late, early)
                if crowd.at_first
                else office.starting_between(early, late)
            )
            yield Need(turns, flights / crowd.most, int(minute))


def strongest(needs: list[Need]) -> list[Need]:
    kept: dict[bytes, Need] = {}
    for need in sorted(needs, key=lambda need: -need.filled):
        kept.setdefault(need.turns.tobytes(), need)
    return sorted(kept.values(), key=lambda need: need.minute)
