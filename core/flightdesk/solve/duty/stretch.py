"""The search for one day of a stretch: its flights and the look-ahead, with the rest pinned.

Caps and peaks are in units here, because each day has a grain of its own.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flightdesk.model.loads import Profile
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.duty.bounds import least_busiest
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.duty.later_aims import prices_for, rank, refine
from flightdesk.solve.duty.parameters import IN_A_STRETCH, Parameters
from flightdesk.solve.duty.search import Prices, Search
from flightdesk.solve.instance import Ints
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.tracker import Tracker

_SWEEP = Prices(tie=1e-5, handover=1e-3, move=5e-2, stray=1e-2)
LAST_TRY_SECONDS = 2  # beyond the limit, for a day that would otherwise have no plan


class Found(NamedTuple):
    plan: Plan
    cap: int
    """The cap that the plan keeps: the one asked for, or else a higher one."""
    busiest: int
    rank: tuple[float, ...]
    was_hurried: bool = False


def instance_of(problem: Problem, reliefs: Sequence[int], is_whole: Sequence[bool]) -> DutyInstance:
    """The instance for one day of a stretch, with its usual reliefs and its pins excused.

    `is_whole` marks the desks whose flights are all in the problem. Only those must have the least
    number of flights.
    """
    instance = DutyInstance(problem)
    instance.usual_relief = np.array(reliefs)
    instance.min_starts = np.array(is_whole) * instance.limits.min_flights_with_hours
    instance.excuse_pins()
    return instance


def stretch_bound(profiles: Sequence[Profile], spans: Sequence[tuple[int, int]], grain: int) -> int:
    """A lower bound on the busiest desk, for these loads on desks that are open during `spans`."""
    if not profiles:
        return 0
    start, planning_end, end, high, low = np.array(profiles, np.int64).T
    first, horizon = int(start.min()), int(end.max() - start.min()) + 2
    steps = np.zeros(horizon, np.int64)
    for minutes, change in ((start, high), (planning_end + 1, low - high), (end + 1, -low)):
        np.add.at(steps, minutes - first, change)
    opens, closes = (np.array(spans, np.int64).reshape(-1, 2) - first).clip(0, horizon).T
    on_duty = np.cumsum(
        np.bincount(opens, None, horizon + 1) - np.bincount(closes, None, horizon + 1)
    )
    means = np.cumsum(steps) * (on_duty[:-1] > 0) / np.maximum(on_duty[:-1], 1)
    bound = int(high.max()) // grain
    for minute in np.argsort(-means, kind="stable")[:200].tolist():
        if means[minute]:
            active = (start <= minute + first) & (minute + first <= end)
            loads = np.where(minute + first <= planning_end, high, low)[active] // grain
            bound = max(bound, least_busiest(loads, int(on_duty[minute])))
    return bound * grain


def lightest_cap(
    instance: DutyInstance,
    least: int,
    is_patient: bool,
    seed: int,
    clock: Clock,
    parameters: Parameters = IN_A_STRETCH,
) -> int | None:
    """The lowest cap from `least` up under which a sweep through the day places every flight."""
    if not instance.may_start.any(axis=1).all():
        return None
    search = Search.alone(instance, parameters, seed, clock)
    wishes = _with_pins(instance, np.full_like(instance.home, NO_DESK))
    prices = replace(_SWEEP, move=0, stray=0)
    cap = _sweep(
        search,
        wishes,
        least // instance.grain,
        prices,
        search.patiences[-1 if is_patient else 0],
    )
    return None if cap is None else max(cap * instance.grain, least)


def settle(
    instance: DutyInstance,
    cap: int,
    options: SolveOptions,
    clock: Clock,
    seconds: float,
    parameters: Parameters = IN_A_STRETCH,
) -> Found | None:
    """A plan under the cap, or else as little above it as the rules allow, with the later aims:
    flights where they were handed out, one relief, usual desks, regions and even work.

    Finding a plan may take all of the clock's time, but the later aims end after `seconds`.
    """
    if not instance.may_start.any(axis=1).all():
        return None
    if options.objective == "airports":
        parameters = _for_regions(parameters, instance)
    tracker = Tracker(instance, options.for_hours(), clock)
    search = Search(tracker, parameters, options.seed)
    search.has_one_relief = not options.free_handovers
    wishes = _with_pins(instance, instance.home.copy())
    waiting = int((wishes[:, 0] == NO_DESK).sum())
    prices = replace(_SWEEP, relief=parameters.relief_firmness * search.has_one_relief)
    try:
        kept = _sweep(search, wishes, cap // instance.grain, prices, search.patiences[1])
    except Interrupted as interruption:
        if interruption.ending == "stopped" or not (kept := _without_cap(search, prices)):
            raise
    if kept is None:
        return None
    tracker.keep(search.board.chain)
    clock.limit = max(seconds, clock.seconds + seconds / 2)
    try:
        was_hurried = bool(waiting or tracker.score.moves) and refine(search, kept)
    except Interrupted:
        was_hurried = True
    order = rank(search, tracker.score, prices_for(search))
    return Found(
        instance.plan(tracker.best),
        max(kept * instance.grain, cap),
        search.best_busiest * instance.grain,
        order,
        was_hurried,
    )


def _without_cap(search: Search, prices: Prices) -> int | None:
    """Repair the plan under the rules' own cap. Returns its busiest desk, or None on failure.

    With no time left, a heavier plan is better than none, as long as it keeps the rules.
    """
    search.reset_weights()
    search.clock.limit = search.clock.seconds + LAST_TRY_SECONDS
    loose = replace(prices, square=1e-5, relief=0)
    search.lay_out(search.board.chain.copy(), search.instance.max_load, loose)
    return search.board_busiest if search.repair(search.patiences[-1]) else None


def _for_regions(parameters: Parameters, instance: DutyInstance) -> Parameters:
    """The parameters for a day of a stretch whose aim is to keep regions together.

    The first day gathers the regions. Later days inherit them through the usual desks, so they get
    less effort, and leaving a usual desk costs less than it otherwise does.
    """
    is_steady = 2 * len(instance.problem.usual) > instance.flights - len(instance.problem.pins)
    effort = parameters.steady_regions_effort if is_steady else parameters.regions_effort
    return replace(
        parameters,
        regions_effort=effort,
        stray_minutes=parameters.regions_stray_minutes,
        relief_firmness=parameters.regions_relief_firmness,
    )


def _with_pins(instance: DutyInstance, wishes: Ints) -> Ints:
    for flight, desk in instance.problem.pins.items():
        wishes[flight, 0] = desk
    return wishes


def _sweep(search: Search, wishes: Ints, cap: int, prices: Prices, patience: int) -> int | None:
    """Place the flights in order of time, raising the cap where one will not fit.

    Returns the final cap, or None if the flights do not fit under the highest that the rules allow.
    """
    most, step, failures = search.instance.max_load, max(cap // 100, 1), 0
    cap = min(cap, most)
    search.lay_out(wishes, cap, prices, at_once=False)
    while not search.repair(patience * (1 if cap < most else search.parameters.last_patience)):
        if cap >= most and not prices.relief:
            return None
        if cap >= most:  # the office's cap comes before one relief
            prices = replace(prices, relief=0)
        failures += 1
        cap = min(cap + step * 2 ** max(failures - 3, 0), most)
        search.reset_weights()
        search.lay_out(search.board.chain.copy(), cap, prices, at_once=False)
    return cap
