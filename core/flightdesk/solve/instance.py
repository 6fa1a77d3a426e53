"""A problem with all-day desks as arrays, which is the form that the solver works on."""

from functools import cached_property
from math import gcd
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flightdesk.model.errors import InputError
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.rules.base import Limits
from flightdesk.model.units import from_units

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

MOST_CHOICES = 3_000  # for the compact model; beyond this CBC rarely finds a good plan
MAX_GRAINS = 2**30  # the search adds workloads in 32 bits
NO_KEY = -1
ZONES, AIRPORTS = (0, 1), (1, 3)  # (start, stop) of their columns in `Instance.keys`


class Score(NamedTuple):
    """A plan's value for each aim, in grains. An aim that its kind of desk lacks is 0."""

    total: int = 0
    """The sum of the desks' peaks and zone penalties."""
    busiest: int = 0
    spread: int = 0
    moves: int = 0
    squares: float = 0
    """The sum of the desks' squared work; with hours, of their squared workloads in each minute."""
    unevenness: float = 0
    """How far the desks typically are from their mean work, as a share of that mean."""
    airports: int = 0
    """The number of distinct airports on each desk, summed over the desks."""
    penalty: int = 0
    underworked: int = 0
    """The number of desks with under half the mean work."""
    strays: int = 0
    """The number of flights that are not on their usual desks."""
    handovers: int = 0
    extra_zones: int = 0
    """With hours, the number of zones beyond each desk's first, summed over the desks."""
    briefings: int = 0
    """The number of desks beyond one that each closing desk hands flights to, summed."""


def maximal_instants(starts: Ints, ends: Ints) -> Ints:
    """The minutes at which a sum over these intervals can peak: the last start before each end."""
    times = np.unique(starts)
    last_start_before_an_end = np.searchsorted(times, ends, side="right") - 1
    return times[np.unique(last_start_before_an_end)]


class Instance:
    """A problem with all-day desks as arrays, with the flights in order of departure.

    Loads are in grains, the greatest unit that divides them all, so a bound can be rounded up to a
    whole grain. Workloads are kept only for the instants, the minutes at which they can peak. An
    assignment is an array with each flight's desk, in this order of flights.
    """

    def __init__(self, problem: Problem, with_airports: bool = False) -> None:
        self.problem = problem
        self.limits = Limits()
        for rule in problem.all_rules:
            rule.state(problem, self.limits)
        self.flights, self.desks = len(problem.flights), len(problem.desks)
        self.order = np.array(problem.in_time_order(range(self.flights)), dtype=np.int64)
        self._read_loads()
        self._read_crowds()
        self._read_placement()
        self._read_keys(with_airports)

    def _read_loads(self) -> None:
        profiles = np.array(self.problem.profiles, dtype=np.int64)[self.order]
        self.start, planning_end, self.end, high, low = profiles.T.copy()
        limits = self.limits
        self.grain = gcd(int(np.gcd.reduce(np.concatenate([high, low]))), limits.zone_penalty) or 1
        self.high, low = high // self.grain, low // self.grain
        self.work = self.high * (planning_end - self.start + 1) + low * (self.end - planning_end)
        self.least_work = -(-int(self.work.sum()) // (2 * self.desks))
        self.zone_penalty = limits.zone_penalty // self.grain

        self.minutes = maximal_instants(self.start, np.concatenate([planning_end, self.end]))
        self.first = np.searchsorted(self.minutes, self.start)
        self.last = np.searchsorted(self.minutes, self.end, side="right")  # exclusive
        drop = np.searchsorted(self.minutes, planning_end, side="right")
        self._steps = (
            np.stack([self.first, drop, self.last]),
            np.stack([self.high, low - self.high, -low]),
        )
        self.whole = self.workloads(np.zeros(self.flights, np.int64), 1)[0]
        self.peak = int(self.whole.max())
        if self.peak >= MAX_GRAINS:
            raise InputError("The loads are too large and too fine: round them or scale them down.")
        cap = limits.max_load
        self.max_load = self.peak if cap is None else min(cap // self.grain, self.peak)

    def _read_crowds(self) -> None:
        """Set `crowd_room`, the most flights a desk may have in each cell, and `crowd_spans`.

        A cell is a minute at which a crowd limit could be broken. The cells of all limits are
        numbered together, and a flight covers a range of cells for each limit.
        """
        self.crowd_spans = np.zeros((self.flights, len(self.limits.crowds), 2), np.int64)
        room: list[int] = []
        for index, (spans, most, *_) in enumerate(self.limits.crowds):
            starts, ends = np.array(spans, dtype=np.int64)[self.order].T
            cells = maximal_instants(starts, ends)
            begun = np.searchsorted(np.sort(starts), cells, "right")
            cells = cells[begun - np.searchsorted(np.sort(ends), cells) > most]
            self.crowd_spans[:, index, 0] = len(room) + np.searchsorted(cells, starts)
            self.crowd_spans[:, index, 1] = len(room) + np.searchsorted(cells, ends, "right")
            room += [most] * len(cells)
        self.crowd_room = np.array(room, dtype=np.int64)

    def _read_placement(self) -> None:
        limits = self.limits
        self.allowed = np.ones((self.flights, self.desks), dtype=np.bool_)
        places = np.argsort(self.order)
        for flight, desks in limits.allowed.items():
            self.allowed[places[flight]] = False
            self.allowed[places[flight], list(desks)] = True
        self.usual = np.full(self.flights, NO_DESK, np.int64)
        self.usual[places[list(self.problem.usual)]] = list(self.problem.usual.values())
        self.home = np.full(self.flights, NO_DESK, np.int64)
        self.max_moves = self.flights
        if limits.max_moves is not None:
            self.home = np.array(limits.home, dtype=np.int64)[self.order]
            self.max_moves = limits.max_moves

    def _read_keys(self, with_airports: bool) -> None:
        """Number the zones and airports together as keys, and set each flight's `keys`.

        They are treated alike because a desk should have few of either.
        """
        flights, limits = self.problem.flights, self.limits
        self.zone = np.zeros(self.flights, np.int64)
        if limits.one_zone or limits.zone_penalty:
            self.zone = np.unique([flights[f].zone for f in self.order], return_inverse=True)[1]
        self.zones = int(self.zone.max()) + 1
        self.keys = np.full((self.flights, 3), NO_KEY, np.int64)
        self.keys[:, 0] = self.zone
        numbers: dict[str, int] = {}
        for flight, place in enumerate(self.order if with_airports else ()):
            for column, airport in enumerate(flights[place].airports, 1):
                self.keys[flight, column] = numbers.setdefault(airport, self.zones + len(numbers))
        self.key_count = self.zones + len(numbers)

    @cached_property
    def load(self) -> NDArray[np.int32]:
        """Each flight's load at each instant. A last row of zeros stands for no flight."""
        load = np.zeros((self.flights + 1, len(self.minutes) + 1), np.int32)
        for cells, steps in zip(*self._steps, strict=True):
            load[np.arange(self.flights), cells] += steps.astype(np.int32)
        return np.cumsum(load[:, :-1], axis=1, dtype=np.int32)

    @property
    def has_no_rules(self) -> bool:
        """Whether every plan that leaves no desk empty is allowed."""
        return not self.problem.rules and not self.limits.allowed

    @property
    def hereditary(self) -> bool:
        """Whether a desk that keeps the rules still does with any non-empty part of its flights."""
        return all(rule.hereditary for rule in self.problem.rules)

    @property
    def choices(self) -> int:
        """The number of allowed (flight, desk) pairs, without flights that have only one desk."""
        desks = self.allowed.sum(axis=1)
        return int(desks[desks > 1].sum())

    @property
    def dearest_plan(self) -> int:
        """An upper bound on any plan's total."""
        return int(self.high.sum()) + self.zone_penalty * self.flights

    @cached_property
    def desk_kinds(self) -> list[list[int]]:
        """The desks, in groups that are interchangeable under the rules."""
        kinds: dict[tuple[bytes, bytes], list[int]] = {}
        for desk in range(self.desks):
            marks = self.allowed[:, desk].tobytes(), (self.home == desk).tobytes()
            kinds.setdefault(marks, []).append(desk)
        return list(kinds.values())

    def moved(self, desk: int | Ints) -> Flags:
        """Which flights count as moved on this desk, or on their desks in this assignment."""
        away: Flags = (self.home != NO_DESK) & (self.home != desk)
        return away

    def workloads(self, group_of: Ints, groups: int) -> Ints:
        """Each group's workload at each instant, for any grouping of all flights."""
        cells, steps = self._steps
        width = len(self.minutes) + 1
        changes = np.bincount((group_of * width + cells).ravel(), steps.ravel(), groups * width)
        return np.cumsum(changes.astype(np.int64).reshape(groups, width)[:, :-1], axis=1)

    def peaks(self, assignment: Ints) -> Ints:
        peaks: Ints = self.workloads(assignment, self.desks).max(axis=1)
        return peaks

    def distinct_keys(self, assignment: Ints, kind: tuple[int, int]) -> Ints:
        """Each desk's number of distinct zones or airports; `kind` is ZONES or AIRPORTS."""
        served = np.zeros((self.desks, self.key_count + 1), np.bool_)  # NO_KEY lands last
        served[assignment[:, None], self.keys[:, slice(*kind)]] = True
        counts: Ints = served[:, :-1].sum(axis=1)
        return counts

    def penalties(self, assignment: Ints) -> Ints:
        if not self.zone_penalty:
            return np.zeros(self.desks, np.int64)
        return self.zone_penalty * np.maximum(self.distinct_keys(assignment, ZONES) - 1, 0)

    def desk_work(self, assignment: Ints) -> Floats:
        return np.bincount(assignment, self.work, self.desks).astype(np.float64)

    def score(self, assignment: Ints) -> Score:
        peaks, work = self.peaks(assignment), self.desk_work(assignment)
        penalty = int(self.penalties(assignment).sum())
        squares = float(np.square(work).sum())
        has_airports = self.key_count > self.zones
        return Score(
            total=int(peaks.sum()) + penalty,
            busiest=int(peaks.max()),
            spread=int(np.ptp(peaks)),
            moves=int(self.moved(assignment).sum()),
            squares=squares,
            unevenness=max(squares * self.desks / max(float(work.sum()), 1) ** 2 - 1, 0) ** 0.5,
            airports=int(self.distinct_keys(assignment, AIRPORTS).sum()) if has_airports else 0,
            penalty=penalty,
            underworked=int((work < self.least_work).sum()),
            strays=int(((self.usual != NO_DESK) & (self.usual != assignment)).sum()),
        )

    def plan(self, assignment: Ints) -> Plan:
        desk_of = np.empty_like(assignment)
        desk_of[self.order] = assignment
        return Plan(tuple(desk_of.tolist()))

    def assignment(self, plan: Plan) -> Ints:
        return np.array(plan.desk_of, dtype=np.int64)[self.order]

    def in_load(self, grains: int) -> float:
        return from_units(grains * self.grain)
