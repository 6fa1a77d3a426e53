"""The search for a day's shifts: the fewest hours under a cap, or the lightest desk."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from flightdesk.analysis.cap import workload_cap
from flightdesk.analysis.staffing.choices import Choices, Seat, on_desks
from flightdesk.analysis.staffing.design import Design, Price, in_hours
from flightdesk.analysis.staffing.hiring import (
    PATIENT,
    QUICK,
    STEADY,
    Effort,
    Hiring,
    Staffed,
    chains_on,
    ever_fewer_tags,
    with_tags_in_use,
)
from flightdesk.analysis.staffing.needs import Need
from flightdesk.analysis.staffing.obstacles import find_plain_obstacle, find_shortage, why_refuted
from flightdesk.model.desk import MAX_DESKS, Desk
from flightdesk.model.errors import InputError
from flightdesk.model.plan import NO_DESK
from flightdesk.model.units import SCALE
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.duty.run import solve_with_hours
from flightdesk.solve.duty.standing import measure
from flightdesk.solve.instance import Ints
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import Progress, ShouldStop

# What a search for shifts knows so far: its best staffing, and its bounds.


class Best:
    def __init__(self, hiring: Hiring, design: Design, report: Callable[[str, Design], None]):
        self.hiring, self.office = hiring, hiring.office
        self.design = design
        self.staffed: Staffed | None = None
        self.busiest = self.office.instance.max_load + 1
        """In grains, over all the office's days. Without a plan, more than any may have."""
        self._report, self._phase = report, ""

    def begin(self, phase: str) -> None:
        self._phase = phase
        self.note()

    def note(self, **changes: Any) -> None:
        self.design = replace(self.design, **changes, seconds=self.hiring.clock.seconds)
        self._report(self._phase, self.design)

    def note_least_minutes(self, minutes: float) -> None:
        self.note(hours_bound=in_hours(minutes))

    def if_cheaper(self, sizes: Ints | None) -> Ints | None:
        """Fewer hours, or as many with fewer people."""
        if sizes is None or self.staffed is None:
            return sizes
        new, old = ((self.office.minutes(s), s.sum()) for s in (sizes, self.staffed.sizes))
        return sizes if new < old else None

    def keep(self, staffed: Staffed | None) -> bool:
        """Returns whether there was anything to keep."""
        if staffed is None:
            return False
        self.staffed = staffed = with_tags_in_use(self.office, staffed)
        self.busiest = measure(self.hiring.instance(staffed.desks), staffed.chains).busiest
        own = staffed._replace(chains=staffed.chains[: len(self.office.day.flights)])
        seats = list(staffed.desks)
        used = {(seats[d].turn, seats[d].day) for d in np.unique(own.chains) if d != NO_DESK}
        desks = {s: d for s, d in staffed.desks.items() if not s.day or (s.turn, s.day) in used}
        self.design = replace(self.design, seconds_to_best=self.hiring.clock.seconds)
        self.keep_day(desks, chains_on(own, desks))
        return True

    def keep_day(self, desks: Mapping[Seat, Desk], chains: Ints) -> None:
        """A plan for the day's own flights, on the best staffing."""
        instance = self.hiring.instance(desks, self.office.day)
        chains = np.pad(chains, ((0, 0), (0, instance.links)), constant_values=NO_DESK)
        chains = chains[:, : instance.links]  # as many as these desks' closings allow
        busiest = instance.in_load(max(measure(instance, chains).busiest, self.busiest))
        self.note(desks=tuple(desks.values()), plan=instance.plan(chains), busiest=busiest)


# The two questions: the fewest hours under a cap, and the lightest desks for given people.


FOR_A_FIRST_PLAN = (Effort(0.05, QUICK), Effort(0.25, QUICK), Effort(1, QUICK))
# Each of these climbs ends as soon as it cannot beat the best.
FOR_SAVING = (Effort(0.02, STEADY), Effort(0.01, STEADY), Effort(0, STEADY))
FOR_THE_LAST_HOURS = (Effort(0, PATIENT), Effort(0, PATIENT), Effort(0, 2 * PATIENT))
WIDE_GAP = 0.02


def first_plan(best: Best, cap: int) -> None:
    hiring = best.hiring
    best.note_least_minutes(hiring.covering.least_minutes(hiring.demand.needs(cap)))
    for effort in FOR_A_FIRST_PLAN:
        if best.keep(hiring.climb(cap, effort, hiring.covering.best)):
            return


def fewest_hours(best: Best, cap: int) -> None:
    """Then the fewest people, which the covers see to."""
    hiring, covering = best.hiring, best.hiring.covering

    def cheaper(needs: list[Need], refused: list[Ints]) -> Ints | None:
        return best.if_cheaper(covering.best(needs, refused))

    best.begin("Saving hours")
    needs = hiring.demand.needs(cap)
    best.note_least_minutes(least := covering.least_minutes(needs))
    for effort in FOR_SAVING:
        best.keep(hiring.climb(cap, effort, cheaper))
    _halve_a_wide_gap(best, cap, least)
    for effort in FOR_THE_LAST_HOURS:
        best.keep(hiring.climb(cap, effort, cheaper))
    best.begin("Proving that no fewer hours will do")
    best.keep(hiring.settle(cap, cheaper))
    if (least := covering.least_minutes(needs, hiring.refuted.get(cap, ()))) == math.inf:
        best.note(impossible=True, hours_bound=None)
    else:
        best.note_least_minutes(least)


def _halve_a_wide_gap(best: Best, cap: int, failed: float) -> None:
    """Where the needs say little, spare hours do more good spread out than at the squeezes."""
    while best.staffed:
        minutes = best.office.minutes(best.staffed.sizes)
        if minutes <= failed * (1 + WIDE_GAP):
            return
        budget = int(failed + minutes) // 2
        choose = partial(best.hiring.covering.roomiest_within, budget)
        if not best.keep(best.hiring.climb(cap, Effort(0, QUICK), choose)):
            failed = budget


def fewest_turns(best: Best, cap: int) -> None:
    """At no cost, since each further start time is one more to roster and to brief."""
    assert best.staffed
    choose = partial(best.hiring.covering.in_fewer_turns, best.staffed.sizes)
    best.keep(best.hiring.climb(cap, Effort(0, STEADY), choose))


def least_busiest(best: Best) -> int:
    """The lightest cap whose needs the people can meet."""
    hiring, instance = best.hiring, best.office.instance

    def can_be_met(cap: int) -> bool:
        return hiring.covering.least_minutes(hiring.demand.needs(cap)) < math.inf

    caps = range(int(instance.high.max()), instance.max_load)
    bound = caps.start + bisect_left(caps, True, key=can_be_met)
    best.note(busiest_bound=instance.in_load(bound))
    best.note_least_minutes(hiring.covering.least_minutes(hiring.demand.needs(instance.max_load)))
    return bound


def first_plan_for_people(best: Best, bound: int) -> None:
    hiring, highest = best.hiring, best.office.instance.max_load
    cap, step = bound, bound // 20 + 1
    while best.staffed is None and cap < highest:
        cap, step = min(cap + step, highest), step * 2
        best.keep(hiring.climb(cap, Effort(0, QUICK), hiring.covering.roomiest))


def lightest_desks(best: Best, bound: int) -> None:
    hiring, covering, instance = best.hiring, best.hiring.covering, best.office.instance
    best.begin("Lightening the busiest desk")
    for patience in (QUICK, PATIENT):
        failed = bound - 1
        while failed + 1 < best.busiest:
            cap = (failed + best.busiest) // 2 if best.staffed else instance.max_load
            if not best.keep(hiring.climb(cap, Effort(0, patience), covering.roomiest)):
                failed = cap
    best.begin("Proving that no desk can be lighter")
    while bound < best.busiest and best.keep(hiring.settle(best.busiest - 1, covering.roomiest)):
        pass
    refuted = hiring.refuted.get(cap := best.busiest - 1)
    if refuted and covering.least_minutes(hiring.demand.needs(cap), refuted) == math.inf:
        best.note(busiest_bound=instance.in_load(cap + 1), impossible=best.staffed is None)


# What is done once the turns are chosen, and the price of other caps.


CAPS_AROUND = 4  # on each side
CAP_STEP = 0.08


def price_other_caps(best: Best, cap: int) -> None:
    """For any number of people."""
    hiring, instance = best.hiring, best.office.instance
    whole = max(SCALE // instance.grain, 1) if SCALE % instance.grain == 0 else 1
    step = max(round(cap * CAP_STEP / whole) * whole or round(cap * CAP_STEP), 1)
    curve = []
    for other in range(cap - CAPS_AROUND * step, cap + CAPS_AROUND * step + 1, step):
        if other >= instance.high.max():
            needs = hiring.demand.needs(cap) if other == cap else hiring.demand.rough_needs(other)
            minutes = hiring.covering.least_minutes(needs, headcount=False)
            if minutes < math.inf:
                curve.append(Price(instance.in_load(other), in_hours(minutes)))
    best.note(curve=tuple(curve))


def plan_the_day_alone(best: Best, cap: int) -> None:
    """On a daily pattern, with only those of the other days' turns that it cannot do without."""
    assert best.staffed
    office, seats = best.office, best.staffed.desks
    desks = {seat: desk for seat, desk in seats.items() if not seat.day}

    def add_those_open(minute: int) -> bool:
        before = len(desks)
        desks.update({seat: desk for seat, desk in seats.items() if desk.is_open(minute)})
        return len(desks) > before

    spans = {desk.span for desk in desks.values()}
    starts, ends = np.array(office.day.profiles)[:, [0, 2]].T
    for minute in sorted({*starts.tolist(), *(desk.span[1] for desk in seats.values())}):
        is_open = any(opens <= minute < closes for opens, closes in spans)
        if not is_open and ((starts <= minute) & (minute <= ends)).any():
            add_those_open(minute)
            spans = {desk.span for desk in desks.values()}
    while len(desks) < len(best.design.desks):
        chains, fits, squeeze = best.hiring.fill(desks, cap, PATIENT, day=office.day)
        if fits:
            best.keep_day(desks, chains)
        if not (squeeze and add_those_open(squeeze.minute + office.instance.origin)):
            return


def even_out(best: Best, options: SolveOptions, should_stop: ShouldStop | None) -> None:
    """The plan that `solve` makes for these desks, from the one that proved them enough."""
    design, clock = best.design, best.hiring.clock
    best.begin("Evening out the desks on duty")
    clock.check()

    def follow(progress: Progress) -> None:
        bound = progress.lower_bound if design.aim == "hours" else design.busiest_bound
        if progress.plan and (progress.busiest or 0) <= (design.busiest or 0):
            busiest = progress.busiest if design.days == 1 else design.busiest
            best.note(plan=progress.plan, busiest=busiest, busiest_bound=bound)
        elif bound != best.design.busiest_bound:
            best.note(busiest_bound=bound)

    options = replace(options, method="auto", objective="busiest", time_limit=max(clock.left, 0.01))
    problem = on_desks(best.office.day, design.desks)
    ending = solve_with_hours(problem, options, design.plan, follow, should_stop).ending
    if ending != "finished":
        raise Interrupted(ending)


# The share of the time left that each step may use. The rest is for those after it.
LIGHTENING_SHARE, SAVING_SHARE, GATHERING_SHARE, FINISHING_SHARE = 0.5, 0.65, 0.25, 0.5


class ShiftSearch:
    def __init__(
        self, office: Choices, options: SolveOptions, clock: Clock, should_stop: ShouldStop | None
    ) -> None:
        self._office, self._options = office, options
        self._clock, self._should_stop = clock, should_stop
        self._was_hurried = False

    def run(self, design: Design, report: Callable[[str, Design], None]) -> None:
        """Reports each better design. Raises Interrupted where it did not come to its end."""
        office, cap = self._office, self._office.instance.max_load
        if reason := find_plain_obstacle(office):
            return report("", Design(design.aim, impossible=True, reason=reason))
        hiring = Hiring(office, self._options.seed, self._clock)
        best, needs = Best(hiring, design, report), hiring.demand.needs(cap)
        best.begin("Counting the people that each hour needs")
        if reason := find_shortage(office, hiring.covering, needs):
            return best.note(impossible=True, reason=reason)
        people = office.terms.dispatchers or hiring.covering.fewest_people(needs) or 0
        if people * office.day_count > MAX_DESKS:
            raise InputError(
                f"That takes at least {people * office.day_count:,} shifts, and a plan holds at "
                f"most {MAX_DESKS:,}."
            )
        best.note(days=office.day_count)
        cap = self._for_people(best) if office.terms.dispatchers else self._for_cap(best)
        if best.design.impossible:
            best.note(reason=why_refuted(office), hours_bound=None, busiest_bound=None)
        elif best.staffed:
            self._finish(best, cap)
        if self._was_hurried:
            raise Interrupted("time limit")
        return None

    def _for_cap(self, best: Best) -> int:
        instance = self._office.instance
        best.begin("Making a first plan")
        first_plan(best, instance.max_load)
        if workload_cap(self._office.day):
            price_other_caps(best, instance.max_load)
        with self._share(best, SAVING_SHARE):
            fewest_hours(best, instance.max_load)
        return instance.max_load

    def _for_people(self, best: Best) -> int:
        bound = least_busiest(best)
        best.begin("Making a first plan")
        first_plan_for_people(best, bound)
        with self._share(best, LIGHTENING_SHARE):
            lightest_desks(best, bound)
        cap = best.busiest
        if best.staffed:
            price_other_caps(best, cap)
            with self._share(best, SAVING_SHARE):
                fewest_hours(best, cap)
        return cap

    def _finish(self, best: Best, cap: int) -> None:
        best.begin("Gathering the shifts into fewer turns")
        with self._share(best, GATHERING_SHARE):
            fewest_turns(best, cap)
        assert best.staffed
        if self._office.tags:
            best.begin("Finding who needs which qualification")
            with self._share(best, FINISHING_SHARE):
                for staffed in ever_fewer_tags(best.hiring, best.staffed, cap):
                    best.keep(staffed)
        if self._office.terms.daily:
            best.begin("Planning the day on its pattern")
            with self._share(best, FINISHING_SHARE):
                plan_the_day_alone(best, cap)
        even_out(best, self._options, self._should_stop)

    @contextmanager
    def _share(self, best: Best, share: float) -> Iterator[None]:
        """Until there is a plan, a step may have all the time."""
        clock, limit = self._clock, self._clock.limit
        if best.staffed:
            clock.limit = clock.seconds + share * clock.left
        try:
            yield
        except Interrupted as interruption:
            if interruption.ending == "stopped":
                raise
            self._was_hurried = True
        finally:
            clock.limit = limit
