"""A problem with hours as arrays. Minutes count from the first start, and loads are in grains."""

from functools import cached_property
from math import gcd
from typing import Any, NamedTuple

import numpy as np

from flightdesk.model.errors import InputError
from flightdesk.model.plan import NO_DESK, Plan, Takeover
from flightdesk.model.problem import Problem
from flightdesk.model.reliefs import usual_reliefs
from flightdesk.model.rules.base import Crowd, Limits
from flightdesk.model.stints import route
from flightdesk.model.units import from_units
from flightdesk.solve.instance import MAX_GRAINS, Flags, Ints, Score, maximal_instants

HELD, STARTED, TAKEN_OVER = range(3)
"""When a flight counts on a desk: while held, if started there, or at its handover to it."""
FAR = 1_000_000  # minutes


class Layer(NamedTuple):
    """One limit that applies to every desk, with a cell for each minute at which it could break."""

    counts: int
    cell_at: Ints
    """For each minute, the index of the first cell at or after it."""
    demand: Ints
    """For each flight: its first cell, the cell after its last, and how much room it takes."""

    def taken_by(self, flight: Any, first: Any, stop: Any, starts: Any) -> tuple[Any, Any, Any]:
        """A stint's first cell, the cell after its last, and the room that it takes in each.

        The arguments may be arrays of stints. `starts` is true for a stint that starts its flight.
        """
        low, high, amount = self.demand[flight].T
        if self.counts == HELD:
            return (
                np.maximum(low, self.cell_at[first]),
                np.minimum(high, self.cell_at[stop]),
                amount,
            )
        if self.counts == STARTED:
            return low, np.where(starts, high, low), amount
        return self.cell_at[first], self.cell_at[first + np.logical_not(starts)], amount


class DutyInstance:
    """A problem with hours as arrays. A plan is an array of chains, one for each flight.

    A flight's chain is its desks in order, padded with NO_DESK. A link is an index into a chain.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.limits = Limits()
        for rule in problem.all_rules:
            rule.state(problem, self.limits)
        self.flights, self.desks = len(problem.flights), len(problem.desks)
        self._read_times()
        self._read_loads()
        self._read_placement()
        self._read_regions()
        self.forced: Ints | None = None
        """With `excuse_pins`, the room that the pinned flights take, by desk and cell."""

    def _read_times(self) -> None:
        problem = self.problem
        start, planning_end, end = np.array(problem.profiles, np.int64).T[:3]
        self.origin = int(start.min())
        self.start = start - self.origin
        stop = np.maximum(np.minimum(end + 1, problem.last_closing), start + 1)
        self.stop = stop - self.origin
        self.drop = np.minimum(planning_end + 1, stop) - self.origin
        """The first minute after planning, from which a flight has its lower load."""
        self.horizon = int(self.stop.max())
        self._spans = np.array([desk.span for desk in problem.desks], np.int64).T - self.origin
        self.opens, self.closes = self._spans.clip(0, self.horizon)
        self.closings = np.unique(self.closes[(self.closes > 0) & (self.closes < self.horizon)])
        self.relief = np.array([NO_DESK if desk is None else desk for desk in problem.reliefs])
        self.usual_relief = np.array(usual_reliefs(problem.desks, dict(enumerate(problem.reliefs))))
        self.is_lenient = np.zeros(self.desks, np.bool_)
        """The desks that may hand a few flights to a second taker, for more even work."""
        self.is_started = np.array([f not in problem.inherited for f in range(self.flights)])
        crossed = np.searchsorted(self.closings, self.stop) - np.searchsorted(
            self.closings, self.start, "right"
        )
        self.links = int(crossed.max()) + 1

    def _read_loads(self) -> None:
        high, low = np.array(self.problem.profiles, np.int64).T[3:]
        self.grain = gcd(*np.unique([high, low]).tolist()) or 1
        self.high, self.low = high // self.grain, low // self.grain
        self.whole = self.workload(np.ones(self.flights, np.bool_))
        peak, cap = int(self.whole.max()), self.limits.max_load
        if peak >= MAX_GRAINS:
            raise InputError("The loads are too large and too fine: round them or scale them down.")
        self.max_load = peak if cap is None else min(cap // self.grain, peak)
        self.instants = self._instants(self.start, np.concatenate([self.drop, self.stop]) - 1)

    def _read_placement(self) -> None:
        limits = self.limits
        self.qualified = self._table(limits.qualified)
        self.may_hold = self.qualified.copy()
        """Whether the desk may take the flight over, and some chain then sees it to its end."""
        for closing in self.closings[::-1]:
            open_then = self.open_at(closing) & (limits.max_inherited != 0)
            anybody = self.may_hold[:, open_then].any(axis=1)
            for desk in np.flatnonzero(self.closes == closing):
                relief = self.relief[desk]
                taken = anybody if relief == NO_DESK else anybody & self.may_hold[:, relief]
                self.may_hold[:, desk] &= taken | (self.stop <= closing)
        ready = self._spans[0] + limits.briefing * self.is_started[:, None]
        self.is_ready = (ready <= self.start[:, None]) & (self.start[:, None] < self.closes)
        self.may_start = self.may_hold & self.is_ready & self._table(limits.allowed)
        self.kept_until = self.start.copy()
        """The minute through which each flight stays on the desk that starts it."""
        for flight, minute in limits.kept_until.items():
            self.kept_until[flight] = min(minute - self.origin, self.stop[flight] - 1)
        self.may_start &= self.kept_until[:, None] < self.closes
        self.min_starts = np.array(
            [
                limits.min_flights_with_hours * (not d.repeats)
                if d.has_hours
                else limits.min_flights
                for d in self.problem.desks
            ]
        )
        self.usual = np.array([self.problem.usual.get(f, NO_DESK) for f in range(self.flights)])
        self.home = np.full((self.flights, self.links), NO_DESK)
        if limits.max_moves is not None:
            self.home = self.chains(Plan(tuple(limits.home), limits.home_takeovers))

    def _read_regions(self) -> None:
        flights = self.problem.flights
        self.zone = np.unique([flight.zone for flight in flights], return_inverse=True)[1]
        numbers: dict[str, int] = {}
        ends = ([numbers.setdefault(a, len(numbers)) for a in f.airports] for f in flights)
        self.airports = np.array([[*pair, -1, -1][:2] for pair in ends])
        """The numbers of each flight's two airports, or -1."""

    def _table(self, desks_of: dict[int, frozenset[int]]) -> Flags:
        table = np.ones((self.flights, self.desks), np.bool_)
        for flight, desks in desks_of.items():
            table[flight] = False
            table[flight, list(desks)] = True
        return table

    def _instants(self, firsts: Ints, lasts: Ints) -> Ints:
        """The minutes at which a desk's sum over these intervals can peak.

        A desk gains a flight only at a start or at a closing.
        """
        rises = np.concatenate([firsts, self.closings])
        return maximal_instants(rises, np.concatenate([lasts, self.closings - 1]))

    @cached_property
    def cells(self) -> tuple[list[Layer], Ints]:
        """The layers, and the room in each cell. The workload's cells come first."""
        minutes = np.arange(self.horizon + 1)
        cell_at = np.searchsorted(self.instants, minutes)
        phases = [(self.start, self.drop, self.high), (self.drop, self.stop, self.low)]
        layers = [
            Layer(HELD, cell_at, np.stack([cell_at[first], cell_at[stop], load], axis=1))
            for first, stop, load in phases
            if (first < stop).any()
        ]
        room = [self.max_load] * len(self.instants)

        def add(counts: int, cells: Ints, firsts: Ints, lasts: Ints, most: int) -> None:
            spans = np.searchsorted(cells, [firsts, lasts + 1]) + len(room)
            demand = np.stack([*spans, np.ones_like(firsts)], axis=1)
            layers.append(Layer(counts, np.searchsorted(cells, minutes) + len(room), demand))
            room.extend([most] * len(cells))

        for crowd in self.limits.crowds:
            if crowd.at_first:
                cells, own = self._layers_at_first(crowd, len(room))
                layers += own
                room.extend([crowd.most] * cells)
            else:
                add(HELD if crowd.held else STARTED, *self.crowded(crowd), crowd.most)
        if self.limits.max_inherited is not None:
            comings = np.union1d(self.closings, self.start[~self.is_started])
            add(TAKEN_OVER, comings, self.start, self.stop, self.limits.max_inherited)
        return layers, np.array(room)

    def _layers_at_first(self, crowd: Crowd, first_cell: int) -> tuple[int, list[Layer]]:
        """The number of cells and the layers for a crowd limit with `at_first`.

        The layers share the cells. Flights that change desks before they count get a layer for each
        minute at which they do. In that layer all cells lie just after that minute, so they all go
        to the desk that holds the flight then.
        """
        firsts, lasts = np.array(crowd.spans, np.int64).T - self.origin
        cells, came = (
            self._too_full(maximal_instants(firsts, lasts), firsts, lasts, crowd),
            self._came(firsts),
        )
        low, high = np.searchsorted(cells, [firsts, lasts + 1]) + first_cell
        minutes, layers = np.arange(self.horizon + 1), []
        for minute in np.unique(came[low < high]).tolist():
            own = (came == minute) & (low < high)
            demand = np.stack([low, np.where(own, high, low), np.ones_like(low)], axis=1)
            cell_at = np.where(minutes <= minute, low[own].min(), high[own].max())
            layers.append(Layer(STARTED if minute < 0 else HELD, cell_at, demand))
        return len(cells), layers

    def _came(self, minutes: Ints) -> Ints:
        """The last minute up to `minutes` when each flight may have changed desks, or -1."""
        closing = np.append(-1, self.closings)[np.searchsorted(self.closings, minutes, "right")]
        return np.where(closing > self.start, closing, np.where(self.is_started, -1, self.start))

    def excuse_pins(self) -> None:
        """Let pinned flights break a limit by themselves, as long as no other flight adds to it.

        In a stretch, the pinned flights are the past and the days outside, which no plan can mend.
        """
        flights, desks = np.array(list(self.problem.pins.items()), np.int64).reshape(-1, 2).T
        self.may_start[flights, desks] = True
        layers, room = self.cells
        steps = np.zeros((self.desks, len(room) + 1), np.int64)
        first, stop = self.start[flights], np.minimum(self.stop[flights], self.closes[desks])
        starts = self.is_started[flights]
        for layer in layers:
            low, high, amount = layer.taken_by(flights, first, stop, starts)
            np.add.at(steps, (desks, low), amount * (low < high))
            np.add.at(steps, (desks, high), -amount * (low < high))
        self.forced = np.cumsum(steps, axis=1)[:, :-1]

    def crowded(self, crowd: Crowd) -> tuple[Ints, Ints, Ints]:
        """The minutes at which a desk could break the limit, and when each flight counts for it.

        Returns (minutes, each flight's first minute, each flight's last). A flight that does not
        count, or with `at_first` may not count for the desk that starts it, is put before minute 0.
        """
        firsts, lasts = np.array(crowd.spans, np.int64).T - self.origin
        if crowd.held:
            firsts, lasts = np.maximum(firsts, self.start), np.minimum(lasts, self.stop - 1)
        is_out = self._came(firsts) >= 0 if crowd.at_first else firsts > lasts
        firsts, lasts = np.where(is_out, -FAR - np.arange(self.flights), [firsts, lasts])
        cells = self._instants(firsts, lasts) if crowd.held else maximal_instants(firsts, lasts)
        return self._too_full(cells, firsts, lasts, crowd), firsts, lasts

    @staticmethod
    def _too_full(cells: Ints, firsts: Ints, lasts: Ints, crowd: Crowd) -> Ints:
        begun = np.searchsorted(np.sort(firsts), cells, "right")
        too_full: Ints = cells[begun - np.searchsorted(np.sort(lasts), cells) > crowd.most]
        return too_full

    def open_at(self, minute: int) -> Flags:
        is_open: Flags = (self.opens <= minute) & (minute < self.closes)
        return is_open

    def on_duty(self, desks: Flags | slice = slice(None)) -> Ints:
        """How many of these desks are open in each minute."""
        opened, closed = (
            np.bincount(minutes[desks], minlength=self.horizon + 1)
            for minutes in (self.opens, self.closes)
        )
        return np.cumsum(opened - closed)[:-1]

    def loads_at(self, minute: int) -> Ints:
        active = (self.start <= minute) & (minute < self.stop)
        return np.where(active, np.where(minute < self.drop, self.high, self.low), 0)

    def workload(self, flights: Flags) -> Ints:
        """The summed load of these flights in each minute."""
        steps = np.zeros(self.horizon + 1, np.int64)
        changes = (self.high, self.low - self.high, -self.low)
        for minutes, change in zip((self.start, self.drop, self.stop), changes, strict=True):
            np.add.at(steps, minutes[flights], change[flights])
        return np.cumsum(steps)[:-1]

    def score(self, chains: Ints) -> Score:
        levels = self._levels(chains).astype(np.float64)
        squares = float(np.square(levels).sum())
        if_even = float((np.square(self.whole) / np.maximum(self.on_duty(), 1)).sum())
        starters, started = chains[:, 0], self.is_started
        ends = self.airports[started]
        served = (starters[started, None] * (ends.max(initial=0) + 1) + ends)[ends >= 0]
        zones = np.unique((starters * (self.zone.max() + 1) + self.zone)[started])
        is_handed = chains[:, 1:] != NO_DESK
        givers, takers = chains[:, :-1][is_handed], chains[:, 1:][is_handed]
        is_firm = ~self.is_lenient[givers]
        pairs = np.unique((givers * self.desks + takers)[is_firm])
        return Score(
            busiest=int(levels.max()),
            squares=squares,
            unevenness=max(squares / if_even - 1, 0) ** 0.5 if if_even else 0,
            handovers=len(takers),
            airports=len(np.unique(served)),
            extra_zones=len(zones) - len(np.unique(starters[started])),
            moves=int(((self.home != NO_DESK) & (self.home != chains)).any(axis=1).sum()),
            strays=int(((self.usual != NO_DESK) & (self.usual != starters)).sum()),
            briefings=len(pairs) - len(np.unique(givers[is_firm])),
        )

    def _levels(self, chains: Ints) -> Ints:
        """Each desk's workload in each minute."""
        flights, links = np.nonzero(chains != NO_DESK)
        desks = chains[flights, links]
        first = np.where(links > 0, self.closes[chains[flights, links - 1]], self.start[flights])
        stop = np.minimum(self.stop[flights], self.closes[desks])
        high, low = self.high[flights], self.low[flights]
        steps = np.zeros((self.desks, self.horizon + 1), np.int64)
        drop = self.drop[flights].clip(first, stop)
        for minutes, change in ((first, high), (drop, low - high), (stop, -low)):
            np.add.at(steps, (desks, minutes), change)
        return np.cumsum(steps, axis=1)

    def chains(self, plan: Plan) -> Ints:
        """A plan as chains, each as far as its handovers are at closings and to open desks."""
        chains = np.full((self.flights, self.links), NO_DESK)
        desks = self.problem.desks
        for flight in range(self.flights):
            for link, stint in enumerate(route(self.problem, plan, flight)):
                if link and stint.profile.start != desks[chains[flight, link - 1]].closes:
                    break
                chains[flight, link] = stint.desk
        return chains

    def plan(self, chains: Ints) -> Plan:
        handed = np.flatnonzero((chains[:, 1:] != NO_DESK).any(axis=1))
        takeovers = {
            flight: tuple(Takeover(desk) for desk in chains[flight, 1:].tolist() if desk != NO_DESK)
            for flight in handed.tolist()
        }
        return Plan(tuple(chains[:, 0].tolist()), takeovers)

    def in_load(self, grains: int) -> float:
        return from_units(grains * self.grain)
