"""A plan replayed under random delays.

A delayed flight starts to load its desk on time and keeps its planning load while it waits; the
end of its planning phase and its arrival both move by the delay. If its desk closes meanwhile,
the relief takes it over, or else the open desks share such flights.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from flightdesk.analysis.delays import QUANTILES, DelayOptions
from flightdesk.model.errors import InputError
from flightdesk.model.figures import DeskFigures, Figures
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxLoad
from flightdesk.model.tags import missing_tags
from flightdesk.model.units import format_load, from_units, to_units
from flightdesk.model.wording import count
from flightdesk.solve.result import ShouldStop

Whole = NDArray[np.int64]
Watch = tuple[int, int, int]  # a flight, and the first and last minute in which it may be held
_BATCH_DELAYS = 500_000  # bounds the memory, and the wait for a cancel


@dataclass(frozen=True, slots=True)
class DeskStress:
    name: str
    planned: float
    median: float
    p95: float
    over_cap: float | None
    """The share of replays whose peak is above the cap; None without a cap."""
    riskiest_hour: int | None
    """The first minute of the hour most often above the cap; on a tie, or without a cap, of the
    hour whose highest workload is highest on average. None for a desk without flights."""


@dataclass(frozen=True)
class Stress:
    options: DelayOptions
    """The options used. Their `replays` is the number done, which is lower after a stop."""
    cap: float | None
    desks: tuple[DeskStress, ...]
    any_over_cap: float | None
    """The share of replays in which at least one desk is above the cap."""
    unassigned: int
    """The number of flights without a desk, which the replays leave out."""

    def describe(self) -> str:
        worst = max(self.desks, key=lambda desk: desk.p95)
        sentences = [
            f"In {count(self.options.replays, 'replay')}, a bad day (1 in 20) is heaviest at "
            f"{worst.name}: a peak of {worst.p95}, against {worst.planned} on time."
        ]
        if self.cap is not None:
            sentences.append(
                f"At least one desk passes the cap of {format_load(self.cap)} in "
                f"{format_chance(self.any_over_cap)} of the replays."
            )
        if self.unassigned:
            sentences.append(f"This leaves out {count(self.unassigned, 'flight')} without a desk.")
        return " ".join(sentences)


def format_chance(share: float | None) -> str:
    """A share as a percentage, which shows as 0% or 100% only if it is exactly that."""
    if share is None:
        return "–"
    return "<1%" if 0 < share < 0.01 else ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def draw_delays(rng: np.random.Generator, replays: int, flights: int, scale: float) -> Whole:
    """Random delays in minutes, with a row for each replay and a column for each flight.

    A flight's delays do not depend on its desk, so plans compare fairly.
    """
    shares, minutes = zip(*QUANTILES, strict=True)
    delays: NDArray[np.float64] = np.interp(rng.random((replays, flights)), shares, minutes) * scale
    return delays.round().astype(np.int64)


def stress(
    figures: Figures,
    options: DelayOptions,
    cap: float | None = None,
    *,
    on_progress: Callable[[int], None] | None = None,
    should_stop: ShouldStop | None = None,
) -> Stress:
    """Each desk's peaks under delays. `on_progress` is given the replays done so far."""
    problem = figures.problem
    if not any(desk.flights for desk in figures.desks):
        raise InputError("No flight has a desk yet: solve first, or open a roster.")
    cap_units = None if cap is None else to_units(MaxLoad(cap).load)
    desks = [
        _DeskReplays(problem, desk, watches, cap_units)
        for desk, watches in zip(figures.desks, _watches(figures), strict=True)
    ]
    rng = np.random.default_rng(options.seed)
    batch, done = max(_BATCH_DELAYS // len(problem.flights), 1), 0
    while done < options.replays and not (done and should_stop and should_stop()):
        replays = min(batch, options.replays - done)
        delays = draw_delays(rng, replays, len(problem.flights), options.scale)
        for desk in desks:
            desk.replay(delays)
        done += replays
        if on_progress:
            on_progress(done)
    busiest = np.max([np.concatenate(desk.peaks) for desk in desks], axis=0)
    return Stress(
        DelayOptions(options.scale, done, options.seed),
        cap,
        tuple(desk.summary(named.name) for desk, named in zip(desks, problem.desks, strict=True)),
        _share_above(busiest, cap_units),
        len(figures.unassigned),
    )


def _share_above(peaks: Whole, cap: int | None) -> float | None:
    return None if cap is None else float(np.mean(peaks > cap))


def _watches(figures: Figures) -> list[list[Watch]]:
    """For each desk, the flights that it would hold if they were late enough, and when."""
    problem, handed = figures.problem, 0
    watches: list[list[Watch]] = [[] for _ in figures.desks]

    @cache
    def takers(desk: int, required: frozenset[str]) -> list[int]:
        closes = problem.desks[desk].span[1]
        open_desks = [k for k, other in enumerate(problem.desks) if other.is_open(closes)]
        qualified = [k for k in open_desks if not missing_tags(required, problem.desks[k].tags)]
        return qualified or open_desks if (relief := problem.reliefs[desk]) is None else [relief]

    for flight, desk, profile, _, target in (s for d in figures.desks for s in d.stints):
        first, flown = profile.start, problem.flights[flight]
        if target is not None or (flown.watch and flown.watch[1] == profile.end):
            watches[desk].append((flight, first, profile.end))
            continue
        while True:
            closes = max(problem.desks[desk].span[1], profile.end + 1)
            watches[desk].append((flight, first, closes - 1))
            if closes >= problem.last_closing or not (choice := takers(desk, flown.requires)):
                break
            desk, first, handed = choice[handed % len(choice)], closes, handed + 1
    return watches


class _DeskReplays:
    """One desk's peaks in the replays so far.

    A workload rises only when a flight comes to the desk, and no delay moves that. So the workload
    at those minutes and on the hour gives every hour's highest, exactly.
    """

    def __init__(
        self, problem: Problem, desk: DeskFigures, watches: list[Watch], cap: int | None
    ) -> None:
        self._desk, self._cap = desk, cap
        self._flights = [flight for flight, _, _ in watches]
        self.peaks: list[Whole] = []
        if not watches:
            return
        self._profiles = np.array([problem.profiles[flight] for flight in self._flights]).T
        _, starts, self._lasts = np.array(watches).T
        self._profiles[0] = starts
        self._hours = np.arange(starts.min() // 60 * 60, starts.max() + 1, 60)
        self._minutes = np.union1d(starts, self._hours)
        self._times_over = np.zeros(self._hours.size, np.int64)
        self._summed_highs = np.zeros(self._hours.size, np.int64)

    def replay(self, delays: Whole) -> None:
        if not self._flights:
            self.peaks.append(np.zeros(len(delays), np.int64))
            return
        levels = self._levels(delays[:, self._flights])
        highs = np.maximum.reduceat(levels, np.searchsorted(self._minutes, self._hours), axis=1)
        self.peaks.append(highs.max(axis=1))
        self._summed_highs += highs.sum(axis=0)
        if self._cap is not None:
            self._times_over += (highs > self._cap).sum(axis=0)

    def summary(self, name: str) -> DeskStress:
        peaks = np.concatenate(self.peaks)
        median, p95 = np.quantile(peaks, [0.5, 0.95], method="inverted_cdf").tolist()
        hour = None
        if self._flights:
            hour = int(self._hours[np.lexsort((-self._summed_highs, -self._times_over))[0]])
        over_cap = _share_above(peaks, self._cap)
        return DeskStress(
            name, self._desk.peak, from_units(median), from_units(p95), over_cap, hour
        )

    def _levels(self, delays: Whole) -> Whole:
        """The desk's workload in each replay, at each of `_minutes`."""
        start, planning_end, end, high, low = self._profiles
        steps = np.zeros((len(delays), self._minutes.size + 1), np.int64)
        rows = np.arange(len(delays))[:, None]
        for last_before, change in (
            (start - 1, high),
            (np.clip(planning_end + delays, start - 1, self._lasts), low - high),
            (np.clip(end + delays, start - 1, self._lasts), -low),
        ):
            np.add.at(steps, (rows, np.searchsorted(self._minutes, last_before, "right")), change)
        return steps[:, :-1].cumsum(axis=1)
