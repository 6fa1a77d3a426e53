"""Filling a staffing with flights: quickly and day by day, and then as `week` would."""

from __future__ import annotations

import dataclasses
import datetime
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from flightdesk.analysis.staffing.needs import Need
from flightdesk.model.desk import Desk
from flightdesk.model.stretch import Stretch
from flightdesk.model.turn_table import Turn, TurnDesk
from flightdesk.office.day_problem import PlanRequest
from flightdesk.office.planning import CORES
from flightdesk.office.shifts import with_turns
from flightdesk.office.timeline import Timeline
from flightdesk.solve.clock import Clock
from flightdesk.solve.duty.filling import Filling
from flightdesk.solve.instance import Ints
from flightdesk.turns.accepting import for_hours, named, plan_up_to_the_cap
from flightdesk.turns.period import Effort, Period, Window, opening_hours
from flightdesk.turns.terms import WEEK


class Staffing(NamedTuple):
    sizes: Ints
    """The people in each column."""
    qualified: Mapping[str, Ints] | None = None
    """For each qualification, how many of each turn's first desks have it. None is all of them."""

    def tags(self, choice: int, number: int, every: frozenset[str]) -> frozenset[str]:
        if self.qualified is None:
            return every
        return frozenset(tag for tag, people in self.qualified.items() if number < people[choice])


class Proof(NamedTuple):
    timeline: Timeline | None
    failed: Sequence[datetime.date] = ()


class Trials:
    def __init__(self, period: Period, seed: int, clock: Clock) -> None:
        self._period, self._clock = period, clock
        self._seeds = np.random.default_rng(seed)
        self._tried: dict[tuple[datetime.date, tuple[Desk, ...], Effort], Filling] = {}
        self.tags = frozenset(period.terms.qualified).union(*(w.tags for w in period.windows))

    def squeezes(self, staffing: Staffing, effort: Effort) -> list[Need]:
        """For each day that a quick search cannot fill, the people who would have made room."""
        windows = self._period.windows
        seeds = self._seeds.integers(2**31, size=len(windows)).tolist()
        with ThreadPoolExecutor(CORES, "trials") as cores:
            found = cores.map(partial(self._squeeze, staffing, effort), windows, seeds)
            return [need for needs in found for need in needs]

    def _squeeze(self, staffing: Staffing, effort: Effort, window: Window, seed: int) -> list[Need]:
        desks, sizes = self._desks(window, staffing), staffing.sizes
        if (key := (window.date, desks, effort)) not in self._tried:
            self._tried[key] = window.fill(desks, effort, count(seed), self._clock)
        _, fits, squeeze = self._tried[key]
        if squeeze is None:
            return [] if fits else eased(window, sizes, 1)
        minute = squeeze.minute
        there = (
            window.starting_between(minute, minute) if squeeze.starting else window.open_at(minute)
        )
        return [Need(there, int(there @ sizes) + squeeze.desks, window.zero + minute)]

    def _desks(self, window: Window, staffing: Staffing) -> tuple[Desk, ...]:
        cycle, desks = self._period.terms.cycle, list[Desk]()
        for column, opens, closes in window.shifts(staffing.sizes):
            for number in range(staffing.sizes[column]):
                tags = staffing.tags(column // cycle, number, self.tags)
                desks.append(Desk(str(len(desks)), tags, opens, closes))
        return tuple(desks)

    def turns(self, staffing: Staffing) -> tuple[Turn, ...]:
        """In the order of the day. A turn's first desks are those that are staffed most often."""
        terms, turns = self._period.terms, list[Turn]()
        people = np.tile(staffing.sizes.reshape(-1, terms.cycle), WEEK // terms.cycle)
        for choice in np.flatnonzero(people.any(axis=1)).tolist():
            desks = tuple(
                TurnDesk(
                    "",
                    staffing.tags(choice, number, self.tags),
                    weekdays=frozenset(np.flatnonzero(people[choice] > number).tolist()),
                )
                for number in range(people[choice].max())
            )
            hours = opening_hours(*terms.choices[choice], terms.shifts.overlap)
            turns.append(Turn("", *hours, desks))
        return named(turns, self._period.known_turns)

    def prove(self, turns: Sequence[Turn], seconds: float) -> Proof:
        """The legs beside the period are planned with it, and then taken away."""
        period, clock = self._period, self._clock
        dates = [window.date for window in period.windows]
        timeline = with_turns(for_hours(period.timeline), turns, period.stretch.first, None)
        options = dataclasses.replace(
            timeline.set_up.options,
            time_limit=max(seconds, 0.01) / len(dates),
            seed=int(self._seeds.integers(2**32)),
        )
        request = PlanRequest(Stretch.through(dates[0], dates[-1]))
        run = plan_up_to_the_cap(timeline, request, options, should_stop=clock.is_over)
        if run.failures:
            clock.check()
            return Proof(None, list(run.failures))
        return Proof(run.timeline.with_records((), period.edges))


def eased(window: Window, sizes: Ints, places: int) -> list[Need]:
    """One more person at each of the day's tightest times."""
    needs = sorted(window.needs(), key=lambda need: -need.filled / max(int(need.turns @ sizes), 1))
    return [need._replace(filled=int(need.turns @ sizes) + 1) for need in needs[:places]]
