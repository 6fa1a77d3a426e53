"""The steps of a search for turns, in order."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import mip
import numpy as np

from flightdesk.analysis.cap import workload_cap
from flightdesk.analysis.hours import format_hours
from flightdesk.analysis.staffing.cover import meet, sizes_of
from flightdesk.analysis.staffing.design import in_hours
from flightdesk.analysis.staffing.hiring import PATIENT, QUICK, STEADY
from flightdesk.analysis.staffing.needs import Need, strongest
from flightdesk.analysis.staffing.search import CAP_STEP
from flightdesk.model.clock import format_time
from flightdesk.model.desk import MAX_DESKS
from flightdesk.model.errors import InputError
from flightdesk.model.rules import MaxLoad
from flightdesk.model.turn_table import Turn
from flightdesk.model.wording import count, listing
from flightdesk.office.figures import StretchFigures
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import day_title, describe_instant
from flightdesk.solve import cbc
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.instance import Flags, Ints
from flightdesk.turns.choosing import Choosing
from flightdesk.turns.design import TradeOff, TurnDesign
from flightdesk.turns.period import Effort, Period
from flightdesk.turns.trials import Staffing, Trials, eased

# How many of each turn's people need each qualification.


MARGINS = (0, 0.15, 0.4, 1)
NODES = 100


def ever_more_qualified(
    period: Period, sizes: Ints, tags: frozenset[str], clock: Clock
) -> Iterator[Staffing]:
    """From the fewest that the flights which require them could do with."""
    needs = {
        tag: strongest([n for w in period.windows if tag in w.tags for n in w.needs(tag=tag)])
        for tag in sorted(tags)
    }
    for margin in MARGINS:
        fewest = {tag: _fewest(period, sizes, own, margin, clock) for tag, own in needs.items()}
        asked = period.terms.qualified
        yield Staffing(sizes, {t: np.maximum(n, asked.get(t, 0)) for t, n in fewest.items()})


def _fewest(
    period: Period, sizes: Ints, needs: Sequence[Need], margin: float, clock: Clock
) -> Ints:
    """For each turn. A day with fewer people than that has fewer who are qualified."""
    people = sizes.reshape(-1, period.terms.cycle)
    model, columns = cbc.new_model(), np.flatnonzero(sizes)
    model.preprocess = 0
    on_turn = [model.add_var(ub=int(days.max()), var_type=mip.INTEGER) for days in people]
    on_day = [model.add_var(ub=int(sizes[column])) for column in columns]
    for column, qualified in zip(columns.tolist(), on_day, strict=True):
        model += qualified <= on_turn[column // period.terms.cycle]
    wanted = [
        Need(turns[columns], min(math.ceil(filled * (1 + margin)), int(turns @ sizes)), minute)
        for turns, filled, minute in needs
    ]
    meet(model, on_day, wanted)
    model.objective = mip.xsum(on_turn)
    is_solved = cbc.solve_integer(model, clock, NODES).solved
    return sizes_of(on_turn) if is_solved else people.max(axis=1)


# What another number of turns, or another cap, would cost.


USUAL_TURNS = range(2, 11)
CAPS_AROUND = 3  # on each side


def hours_by_turns(period: Period, needs: Sequence[Need], clock: Clock) -> tuple[TradeOff, ...]:
    terms, points = period.terms, list[TradeOff]()
    numbers = sorted({*USUAL_TURNS, terms.turns or USUAL_TURNS[0]})
    for turns in (n for n in numbers if len(terms.fixed) <= n <= len(terms.choices)):
        if (hours := _hours(period, turns, needs, clock)) is not None:
            points.append(TradeOff(turns, min([hours, *(point.hours for point in points)])))
    return tuple(points)


def hours_by_cap(period: Period, clock: Clock) -> tuple[TradeOff, ...]:
    if (cap := workload_cap(period.timeline.set_up.problem)) is None:
        return ()
    heaviest = max(w.instance.in_load(int(w.instance.high.max())) for w in period.windows)
    step = round(cap * CAP_STEP) or max(round(cap * CAP_STEP, 2), 0.01)
    caps = (round(cap + steps * step, 2) for steps in range(-CAPS_AROUND, CAPS_AROUND + 1))
    priced = (
        (other, _hours(period, period.terms.turns, period.needs(other), clock))
        for other in caps
        if other >= heaviest
    )
    return tuple(TradeOff(other, hours) for other, hours in priced if hours is not None)


def _hours(period: Period, turns: int | None, needs: Sequence[Need], clock: Clock) -> float | None:
    sizes = Choosing(period, turns, clock).cheapest(needs)
    return None if sizes is None else in_hours(int(sizes @ period.costs))


# Why no turns can keep to the terms, with the hour and the setting that are in the way.


def too_heavy_a_flight(period: Period) -> str | None:
    for window in period.windows:
        if window.instance.high.max() > window.instance.max_load:
            caps = (rule for rule in window.problem.rules if isinstance(rule, MaxLoad))
            strictest = min(caps, key=lambda rule: rule.load)
            return f"{day_title(window.date)}: {strictest.obstacle(window.problem)}"
    return None


def on_any_turns(period: Period, choosing: Choosing, needs: Sequence[Need]) -> str | None:
    """What no number of turns can mend."""
    if lacking := [need for need in needs if not need.turns.any()]:
        shifts = period.terms.shifts
        return (
            f"Nobody can do the work of {_time(period, lacking[0])} on a turn of "
            f"{_lengths(period)} with starts at "
            f"{listing(map(format_time, shifts.starts), 24)}{_rules(period)}. Allow another start "
            "time, a longer turn, or an overlap."
        )
    if choosing.on_any_turns(needs) < math.inf:
        return None
    return (
        f"With at most {_most(period)} a day, {_worst(period, choosing, needs, any_turns=True)}. "
        "Raise a limit, or allow another length."
    )


def on_so_few_turns(period: Period, choosing: Choosing, needs: Sequence[Need]) -> str:
    terms = period.terms
    settings = [f"{terms.describe_limit()} of {_lengths(period)}"]
    settings += [f"{listing(map(str, terms.fixed))} fixed"] * bool(terms.fixed)
    settings += [f"at most {_most(period)} a day"] * bool(terms.shifts.most)
    worst = _worst(period, choosing, needs, any_turns=False)
    return f"With {listing(settings)}, {worst}{_rules(period)}. Allow more turns, or longer ones."


def _worst(period: Period, choosing: Choosing, needs: Sequence[Need], any_turns: bool) -> str:
    sizes = choosing.nearest(needs, any_turns)
    worst = max(needs, key=lambda need: need.desks - need.turns @ sizes)
    return (
        f"some hour stays short. In the nearest staffing, {_time(period, worst)} needs "
        f"{count(worst.desks, 'desk')} and has {worst.turns @ sizes:,}"
    )


def _rules(period: Period) -> str:
    """Those that ask more of a turn than to be open."""
    rules = period.timeline.set_up.problem.rules
    keys = ("briefing", "whole-releases", "max-inherited")
    names = [rule.describe() for rule in rules if rule.key in keys]
    return f" ({'; '.join(names)})" if names else ""


def _lengths(period: Period) -> str:
    return " or ".join(map(format_hours, period.terms.shifts.lengths))


def _most(period: Period) -> str:
    limits = sorted(period.terms.shifts.most.items())
    return listing(f"{count(most, 'shift')} of {format_hours(length)}" for length, most in limits)


def _time(period: Period, need: Need) -> str:
    return describe_instant(period.timeline, need.minute)


class Climb(NamedTuple):
    effort: Effort
    margin: float = 0
    """The share of people that it starts with, over and above the needs."""
    is_elsewhere: bool = False
    """Whether it keeps off the turns from which the climbs before it started."""


# A day must be filled more than once, so that turns which take luck are not offered.
_EASY, _FIRM, _FREE = Effort(QUICK), Effort(STEADY, True, 2, 2), Effort(PATIENT, False, 2, 3)
FOR_A_FIRST_PLAN = tuple(Climb(_EASY, margin) for margin in (0.04, 0.15, 0.5, 1.5))
WITH_ONE_RELIEF = (Climb(_FIRM, 0.01), Climb(_FIRM), Climb(_FIRM, is_elsewhere=True))
FOR_THE_LAST_HOURS = (Climb(_FREE), *[Climb(_FREE, is_elsewhere=True)] * 5)
MOST_BRIEFED = 1.5  # at a closing, on average: turns that keep to this come before fewer hours
MOST_ROUNDS = 60  # of choosing and filling, in one climb
MOST_PROOFS = 4
MOST_ON_DUTY = MAX_DESKS // 10
# The share of the time left that each step may use.
FIRST_PROOF_SHARE, BOUND_SHARE, PRICING_SHARE = 0.05, 0.4, 0.25
CLIMBING_SHARE, PROOF_SHARE = 0.4, 0.4


class TurnSearch:
    def __init__(
        self, period: Period, seed: int, clock: Clock, report: Callable[[str, TurnDesign], None]
    ) -> None:
        self._period, self._clock, self._report = period, clock, report
        self._choosing = Choosing(period, period.terms.turns, clock)
        self._trials = Trials(period, seed, clock)
        self._design, self._phase = TurnDesign(period.stretch), ""
        self._needs: list[Need] = []
        self._missed: list[Need] = []
        """What the days that `prove` could not plan seem to have lacked."""
        self._failures: Counter[object] = Counter()
        self._is_free = period.timeline.set_up.options.free_handovers
        self._awkward: list[Flags] = []
        """Turns on which closing desks had to brief too many people."""
        self._is_awkward, self._minutes, self._least = True, math.inf, 0.0

    def run(self, trade_offs: bool) -> None:
        """Reports each better design. Raises Interrupted where it did not come to its end."""
        period, clock = self._period, self._clock
        self._begin("Counting the people that each hour needs")
        if reason := self._find_obstacle():
            return self._note(impossible=True, reason=reason, hours_bound=None)
        self._first_plan()
        self._begin("Bounding the hours")
        with clock.share(BOUND_SHARE):
            self._note_bound(self._choosing.with_bound(self._needs).bound)
        if trade_offs:
            self._begin("Pricing other settings")
            with clock.share(PRICING_SHARE):
                self._note(by_cap=hours_by_cap(period, clock))
                self._note(by_turns=hours_by_turns(period, self._needs, clock))
        if not self._is_free:
            self._save_hours(WITH_ONE_RELIEF)
        self._save_hours(FOR_THE_LAST_HOURS)
        if clock.cut_short:
            raise Interrupted("time limit")
        return None

    def _find_obstacle(self) -> str | None:
        period, choosing = self._period, self._choosing
        if reason := too_heavy_a_flight(period):
            return reason
        needs = self._needs = period.needs()
        if (most := max(need.desks for need in needs)) > MOST_ON_DUTY:
            raise InputError(
                f"That takes {most:,} people at one time, and turns are designed for at most "
                f"{MOST_ON_DUTY:,}."
            )
        if reason := on_any_turns(period, choosing, needs):
            return reason
        self._note_bound(choosing.on_any_turns(needs))
        if choosing.cheapest(needs) is None and choosing.with_bound(needs).bound == math.inf:
            return on_so_few_turns(period, choosing, needs)
        return None

    def _first_plan(self) -> None:
        """With people to spare, so that Stop soon has something to keep."""
        self._begin("Making a first plan")
        for climb in FOR_A_FIRST_PLAN:
            sizes = self._climb(climb, math.inf, [])
            if sizes is not None and self._prove(sizes, FIRST_PROOF_SHARE):
                break
        self._missed.clear()  # those proofs had little time
        self._failures.clear()
        self._awkward.clear()

    def _save_hours(self, climbs: Sequence[Climb]) -> None:
        for _ in range(MOST_PROOFS):
            known = len(self._awkward)
            self._begin("Saving hours")
            if (sizes := self._cheapest_that_fills(climbs)) is None:
                return
            self._begin(
                f"Planning the period on {in_hours(int(sizes @ self._period.costs)):,} hours"
            )
            if self._prove(sizes, PROOF_SHARE) and len(self._awkward) == known:
                return

    def _cheapest_that_fills(self, climbs: Sequence[Climb]) -> Ints | None:
        seeks_reliefs = self._is_awkward and climbs is WITH_ONE_RELIEF
        best, below, starts = None, math.inf if seeks_reliefs else self._minutes, list[Flags]()
        with self._clock.share(CLIMBING_SHARE):
            for climb in climbs:
                if below > self._least and (sizes := self._climb(climb, below, starts)) is not None:
                    best, below = sizes, int(sizes @ self._period.costs)
        return best

    def _climb(self, climb: Climb, below: float, starts: list[Flags]) -> Ints | None:
        """The first cover that can be filled. After a squeeze, the next has more people then."""
        choosing, barred = self._choosing, list(starts) if climb.is_elsewhere else []
        if climb.effort.one_relief or not self._is_awkward:
            barred += self._awkward
        needs = self._with_margin(climb.margin) + self._missed
        for number in range(MOST_ROUNDS):
            if (sizes := choosing.cheapest(needs := strongest(needs), below, barred)) is None:
                break
            if not (number or climb.margin):
                starts.append(choosing.turns_of(sizes))
            sizes = choosing.with_most_room(sizes, needs)
            if not (squeezes := self._trials.squeezes(Staffing(sizes), climb.effort)):
                return sizes
            if not all(need.turns.any() for need in squeezes):
                break
            needs += squeezes
        return None

    def _with_margin(self, margin: float) -> list[Need]:
        """Limits on lengths may leave no people for one."""
        needs = [need._replace(filled=need.filled * (1 + margin)) for need in self._needs]
        is_limited = margin and self._period.terms.shifts.most
        return list(self._needs) if is_limited and self._choosing.cheapest(needs) is None else needs

    def _prove(self, sizes: Ints, share: float) -> bool:
        """With few qualified people if that works, and else with all."""
        for staffing in (*self._with_few_qualified(sizes), Staffing(sizes)):
            turns = self._trials.turns(staffing)
            proof = self._trials.prove(turns, share * self._clock.left)
            if proof.timeline:
                self._offer(sizes, turns, proof.timeline)
                return True
        for window in self._period.windows:
            if window.date in proof.failed:
                self._missed += eased(window, sizes, 2 ** self._failures[window.date])
                self._failures[window.date] += 1
        return False

    def _offer(self, sizes: Ints, turns: tuple[Turn, ...], planned: Timeline) -> None:
        briefed = StretchFigures(planned, self._period.stretch).briefed or 0
        rank = briefed > MOST_BRIEFED and not self._is_free, int(sizes @ self._period.costs)
        if rank[0]:
            self._awkward.append(self._choosing.turns_of(sizes))
        if rank < (self._is_awkward, self._minutes):
            self._is_awkward, self._minutes = rank
            self._note(turns=turns, timeline=planned, seconds_to_best=self._clock.seconds)

    def _with_few_qualified(self, sizes: Ints) -> list[Staffing]:
        tags = self._trials.tags
        tries = ever_more_qualified(self._period, sizes, tags, self._clock) if tags else ()
        return next(
            ([each] for each in tries if not self._trials.squeezes(each, Effort(STEADY))), []
        )

    def _note_bound(self, minutes: float) -> None:
        if minutes < math.inf:
            self._least = max(self._least, minutes)
            self._note(hours_bound=in_hours(self._least))

    def _begin(self, phase: str) -> None:
        self._phase = phase
        self._note()

    def _note(self, **changes: Any) -> None:
        self._design = replace(self._design, **changes, seconds=self._clock.seconds)
        self._report(self._phase, self._design)
