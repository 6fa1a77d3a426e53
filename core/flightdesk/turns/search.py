"""The search for turns: choose the cheapest, fill them, and add people where they fall short."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import mip
import numpy as np

from flightdesk.analysis.cap import workload_cap
from flightdesk.analysis.designing import Reporter
from flightdesk.analysis.staffing.design import in_hours
from flightdesk.analysis.staffing.hiring import PATIENT, QUICK, STEADY
from flightdesk.analysis.staffing.needs import DeskNeed, strongest
from flightdesk.analysis.staffing.search import CAP_STEP
from flightdesk.analysis.staffing.sizing import meet, sizes_of
from flightdesk.model.desk import MAX_DESKS
from flightdesk.model.errors import InputError
from flightdesk.model.turn_table import Turn
from flightdesk.office.figures import StretchFigures
from flightdesk.office.timeline import Timeline
from flightdesk.solve import cbc
from flightdesk.solve.clock import Clock
from flightdesk.solve.instance import Flags, Ints
from flightdesk.turns.choosing import TurnChooser
from flightdesk.turns.design import TradeOff, TurnDesign
from flightdesk.turns.filling import PeriodFiller, QualifiedSizes, eased
from flightdesk.turns.obstacles import on_any_turns, on_so_few_turns, too_heavy_a_flight
from flightdesk.turns.period import DesignPeriod, Effort


class Climb(NamedTuple):
    """One try at finding turns that can be filled, from the cheapest upward."""

    effort: Effort
    margin: float = 0
    """The share by which the needs are raised at its start."""
    is_elsewhere: bool = False
    """Whether it avoids the sets of turns from which the earlier climbs started."""


# A day must be filled more than once, so that turns which take luck are not offered.
_EASY, _FIRM, _FREE = Effort(QUICK), Effort(STEADY, True, 2, 2), Effort(PATIENT, False, 2, 3)
FOR_A_FIRST_PLAN = tuple(Climb(_EASY, margin) for margin in (0.04, 0.15, 0.5, 1.5))
WITH_ONE_RELIEF = (Climb(_FIRM, 0.01), Climb(_FIRM), Climb(_FIRM, is_elsewhere=True))
FOR_THE_LAST_HOURS = (Climb(_FREE), *[Climb(_FREE, is_elsewhere=True)] * 5)
MOST_BRIEFED = 1.5  # people briefed at a closing, on average; keeping to it ranks above hours
MOST_ROUNDS = 60  # of choosing and filling, in one climb
MOST_PROOFS = 4
MOST_ON_DUTY = MAX_DESKS // 10
# The share of the time left that each step may use.
FIRST_PROOF_SHARE, BOUND_SHARE, PRICING_SHARE = 0.05, 0.4, 0.25
CLIMBING_SHARE, PROOF_SHARE = 0.4, 0.4
QUALIFIED_MARGINS = (0, 0.15, 0.4, 1)
NODES = 100
PRICED_TURNS = range(2, 11)
CAPS_AROUND = 3  # how many caps on each side of the given one get an estimate of their hours


class TurnSearch:
    def __init__(self, period: DesignPeriod, seed: int, reporter: Reporter[TurnDesign]) -> None:
        clock = reporter.clock
        self._period, self._clock, self._reporter = period, clock, reporter
        self._chooser = TurnChooser(period, period.terms.turns, clock)
        self._filler = PeriodFiller(period, seed, clock)
        self._needs: list[DeskNeed] = []
        self._missed: list[DeskNeed] = []
        """Extra needs, guessed from the days that `prove` could not plan."""
        self._failures: Counter[object] = Counter()
        self._is_free = period.timeline.set_up.options.free_handovers
        self._awkward: list[Flags] = []
        """The sets of turns on which closing desks had to brief too many people."""
        self._is_awkward, self._minutes = True, math.inf
        """Whether the best turns so far are awkward in that way, and their paid minutes a week."""
        self._is_priced = False
        self._least = 0.0
        """The lower bound on the paid minutes a week."""

    def run(self, trade_offs: bool) -> None:
        clock = self._clock
        self._reporter.begin("Counting the people that each hour needs")
        if reason := self._find_obstacle():
            self._reporter.update(impossible=True, reason=reason, hours_bound=None)
            return
        self._first_plan()
        self._reporter.begin("Finding the fewest hours that could do")
        with clock.share(BOUND_SHARE):
            self._note_bound(self._chooser.with_bound(self._needs).bound)
        if trade_offs:
            with clock.share(PRICING_SHARE):
                self._price_other_settings()
        if not self._is_free:
            self._save_hours(WITH_ONE_RELIEF)
        self._save_hours(FOR_THE_LAST_HOURS)
        if trade_offs and not self._is_priced:
            self._price_other_settings()

    def _price_other_settings(self) -> None:
        """Estimate the hours under other caps and numbers of turns.

        If it is cut short, it can be called again for the curve that is missing.
        """
        period, reporter = self._period, self._reporter
        reporter.begin("Estimating other settings")
        if not reporter.design.by_cap:
            reporter.update(by_cap=_hours_by_cap(period, self._clock))
        reporter.update(by_turns=_hours_by_turns(period, self._needs, self._clock))
        self._is_priced = True

    def _find_obstacle(self) -> str | None:
        period, chooser = self._period, self._chooser
        if reason := too_heavy_a_flight(period):
            return reason
        needs = self._needs = period.needs()
        if (most := max(need.desks for need in needs)) > MOST_ON_DUTY:
            raise InputError(
                f"That takes {most:,} people at one time, and turns are designed for at most "
                f"{MOST_ON_DUTY:,}."
            )
        if reason := on_any_turns(period, chooser, needs):
            return reason
        self._note_bound(chooser.on_any_turns(needs))
        if chooser.cheapest(needs) is None and chooser.with_bound(needs).bound == math.inf:
            return on_so_few_turns(period, chooser, needs)
        return None

    def _first_plan(self) -> None:
        """Make a first plan with people to spare, so that a stop soon has something to keep."""
        self._reporter.begin("Making a first plan")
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
            self._reporter.begin("Saving hours")
            if (sizes := self._cheapest_that_fills(climbs)) is None:
                return
            self._reporter.begin(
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
        """The first staffing under `below` minutes that can be filled with flights, or None.

        After a squeeze, the next staffing must have more people at that minute.
        """
        chooser, barred = self._chooser, list(starts) if climb.is_elsewhere else []
        if climb.effort.one_relief or not self._is_awkward:
            barred += self._awkward
        needs = self._with_margin(climb.margin) + self._missed
        for number in range(MOST_ROUNDS):
            if (sizes := chooser.cheapest(needs := strongest(needs), below, barred)) is None:
                break
            if not (number or climb.margin):
                starts.append(chooser.turns_of(sizes))
            sizes = chooser.with_most_room(sizes, needs)
            if not (squeezes := self._filler.squeezes(QualifiedSizes(sizes), climb.effort)):
                return sizes
            if not all(need.weights.any() for need in squeezes):
                break
            needs += squeezes
        return None

    def _with_margin(self, margin: float) -> list[DeskNeed]:
        """The needs with a margin, unless the limits on lengths leave no people for it."""
        needs = [need._replace(filled=need.filled * (1 + margin)) for need in self._needs]
        is_limited = margin and self._period.terms.shifts.most
        return list(self._needs) if is_limited and self._chooser.cheapest(needs) is None else needs

    def _prove(self, sizes: Ints, share: float) -> bool:
        """Plan the whole period on these sizes, and return whether that worked.

        It tries with few qualified people first, and then with everybody qualified.
        """
        for staffing in (*self._with_few_qualified(sizes), QualifiedSizes(sizes)):
            turns = self._filler.turns(staffing)
            proof = self._filler.prove(turns, share * self._clock.left)
            if proof.timeline:
                self._offer(sizes, turns, proof.timeline)
                return True
        for day in self._period.days:
            if day.date in proof.failed:
                self._missed += eased(day, sizes, 2 ** self._failures[day.date])
                self._failures[day.date] += 1
        return False

    def _offer(self, sizes: Ints, turns: tuple[Turn, ...], planned: Timeline) -> None:
        briefed = StretchFigures(planned, self._period.stretch).briefed or 0
        rank = briefed > MOST_BRIEFED and not self._is_free, int(sizes @ self._period.costs)
        if rank[0]:
            self._awkward.append(self._chooser.turns_of(sizes))
        if rank < (self._is_awkward, self._minutes):
            self._is_awkward, self._minutes = rank
            self._reporter.update(
                turns=turns, timeline=planned, seconds_to_best=self._clock.seconds
            )

    def _with_few_qualified(self, sizes: Ints) -> list[QualifiedSizes]:
        tags = self._filler.tags
        tries = _ever_more_qualified(self._period, sizes, tags, self._clock) if tags else ()
        return next(
            ([each] for each in tries if not self._filler.squeezes(each, Effort(STEADY))), []
        )

    def _note_bound(self, minutes: float) -> None:
        if minutes < math.inf:
            self._least = max(self._least, minutes)
            self._reporter.update(hours_bound=in_hours(self._least))


def _ever_more_qualified(
    period: DesignPeriod, sizes: Ints, tags: frozenset[str], clock: Clock
) -> Iterator[QualifiedSizes]:
    """Yield staffings with ever more qualified people, from the fewest that the flights need."""
    needs = {
        tag: strongest([n for day in period.days if tag in day.tags for n in day.needs(tag=tag)])
        for tag in sorted(tags)
    }
    for margin in QUALIFIED_MARGINS:
        fewest = {
            tag: _fewest_qualified(period, sizes, own, margin, clock) for tag, own in needs.items()
        }
        asked = period.terms.qualified
        yield QualifiedSizes(sizes, {t: np.maximum(n, asked.get(t, 0)) for t, n in fewest.items()})


def _fewest_qualified(
    period: DesignPeriod, sizes: Ints, needs: Sequence[DeskNeed], margin: float, clock: Clock
) -> Ints:
    """For each turn, the fewest qualified people that meet one tag's needs with the margin.

    On a day when the turn has fewer people than that, all of them are qualified.
    """
    people = sizes.reshape(-1, period.terms.cycle)
    model, columns = cbc.new_model(), np.flatnonzero(sizes)
    model.preprocess = 0
    on_turn = [model.add_var(ub=int(week.max()), var_type=mip.INTEGER) for week in people]
    on_day = [model.add_var(ub=int(sizes[column])) for column in columns]
    for column, qualified in zip(columns.tolist(), on_day, strict=True):
        model += qualified <= on_turn[column // period.terms.cycle]
    wanted = [
        DeskNeed(
            weights[columns], min(math.ceil(filled * (1 + margin)), int(weights @ sizes)), minute
        )
        for weights, filled, minute in needs
    ]
    meet(model, on_day, wanted)
    model.objective = mip.xsum(on_turn)
    is_solved = cbc.solve_integer(model, clock, NODES).solved
    return sizes_of(on_turn) if is_solved else people.max(axis=1)


def _hours_by_turns(
    period: DesignPeriod, needs: Sequence[DeskNeed], clock: Clock
) -> tuple[TradeOff, ...]:
    terms, points = period.terms, list[TradeOff]()
    numbers = sorted({*PRICED_TURNS, terms.turns or PRICED_TURNS[0]})
    for turns in (n for n in numbers if len(terms.fixed) <= n <= len(terms.choices)):
        if (hours := _least_hours(period, turns, needs, clock)) is not None:
            points.append(TradeOff(turns, min([hours, *(point.hours for point in points)])))
    return tuple(points)


def _hours_by_cap(period: DesignPeriod, clock: Clock) -> tuple[TradeOff, ...]:
    if (cap := workload_cap(period.timeline.set_up.problem)) is None:
        return ()
    heaviest = max(day.instance.in_load(int(day.instance.high.max())) for day in period.days)
    step = round(cap * CAP_STEP) or max(round(cap * CAP_STEP, 2), 0.01)
    caps = (round(cap + steps * step, 2) for steps in range(-CAPS_AROUND, CAPS_AROUND + 1))
    priced = (
        (other, _least_hours(period, period.terms.turns, period.needs(other), clock))
        for other in caps
        if other >= heaviest
    )
    return tuple(TradeOff(other, hours) for other, hours in priced if hours is not None)


def _least_hours(
    period: DesignPeriod, turns: int | None, needs: Sequence[DeskNeed], clock: Clock
) -> float | None:
    sizes = TurnChooser(period, turns, clock).cheapest(needs)
    return None if sizes is None else in_hours(int(sizes @ period.costs))
