"""The search for a day's shifts: the fewest hours under a cap, or the lightest busiest desk."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial

import numpy as np

from flightdesk.analysis.cap import workload_cap
from flightdesk.analysis.designing import Reporter
from flightdesk.analysis.staffing.candidates import Candidates, Seat, on_desks
from flightdesk.analysis.staffing.design import Price, ShiftDesign, in_hours
from flightdesk.analysis.staffing.hiring import (
    MOST_SWEEPS,
    PATIENT,
    QUICK,
    STEADY,
    Hiring,
    StaffedPlan,
)
from flightdesk.analysis.staffing.needs import DeskNeed
from flightdesk.analysis.staffing.obstacles import find_plain_obstacle, find_shortage, why_refuted
from flightdesk.analysis.staffing.qualifying import ever_fewer_tags, with_tags_in_use
from flightdesk.model.desk import MAX_DESKS, Desk
from flightdesk.model.errors import InputError
from flightdesk.model.plan import NO_DESK
from flightdesk.model.units import SCALE
from flightdesk.solve.clock import Interrupted
from flightdesk.solve.duty.run import solve_with_hours
from flightdesk.solve.instance import Ints
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import Progress

# Each climb's margin of people and its patience. All but the first three end as soon as they
# cannot beat the best.
FOR_A_FIRST_PLAN = ((0.05, QUICK), (0.25, QUICK), (1, QUICK))
FOR_SAVING = ((0.02, STEADY), (0.01, STEADY), (0, STEADY))
FOR_THE_LAST_HOURS = ((0, PATIENT), (0, PATIENT), (0, 2 * PATIENT))
WIDE_GAP = 0.02
CAPS_AROUND = 4  # how many caps on each side of the given one get a bound on their hours
CAP_STEP = 0.08
# The share of the time left that each step may use. The rest is for those after it.
LIGHTENING_SHARE, SAVING_SHARE, GATHERING_SHARE, FINISHING_SHARE = 0.5, 0.65, 0.25, 0.5


class ShiftSearch:
    """One search for a day's shifts. Caps are in grains, as in `DutyInstance`."""

    def __init__(
        self, candidates: Candidates, options: SolveOptions, reporter: Reporter[ShiftDesign]
    ) -> None:
        self._candidates, self._instance, self._options = candidates, candidates.instance, options
        self._reporter, self._clock = reporter, reporter.clock
        self._hiring = Hiring(candidates, options.seed, self._clock)
        self._sizing, self._demand = self._hiring.sizing, self._hiring.demand
        self._best: StaffedPlan | None = None
        self._busiest = self._instance.max_load + 1
        """The best plan's busiest desk over all the days; without a plan, above the cap."""

    def run(self) -> None:
        candidates, reporter = self._candidates, self._reporter
        reporter.begin("Counting the people that each hour needs")
        if reason := self._find_obstacle():
            reporter.update(impossible=True, reason=reason)
            return
        reporter.update(days=candidates.day_count)
        cap = self._for_people() if candidates.terms.dispatchers else self._for_cap()
        if reporter.design.impossible:
            reporter.update(reason=why_refuted(candidates), hours_bound=None, busiest_bound=None)
        elif self._best:
            self._finish(cap)

    def _find_obstacle(self) -> str | None:
        candidates = self._candidates
        if reason := find_plain_obstacle(candidates):
            return reason
        needs = self._demand.needs(self._instance.max_load)
        if reason := find_shortage(candidates, self._sizing, needs):
            return reason
        people = candidates.terms.dispatchers or self._sizing.fewest_people(needs) or 0
        if people * candidates.day_count > MAX_DESKS:
            raise InputError(
                f"That takes at least {people * candidates.day_count:,} shifts, and a plan holds "
                f"at most {MAX_DESKS:,}."
            )
        return None

    # The fewest hours under a cap.

    def _for_cap(self) -> int:
        cap = self._instance.max_load
        self._reporter.begin("Making a first plan")
        self._bound_hours(cap)
        # With zones a small margin takes many rounds, and Stop would have nothing to keep.
        climbs = FOR_A_FIRST_PLAN if self._candidates.zones is None else FOR_A_FIRST_PLAN[1:]
        for margin, patience in climbs:
            if self._keep(self._hiring.climb(cap, self._sizing.cheapest, patience, margin)):
                break
        if workload_cap(self._candidates.day):
            self._price_other_caps(cap)
        with self._share(SAVING_SHARE):
            self._save_hours(cap)
        return cap

    def _save_hours(self, cap: int) -> None:
        """Look for a staffing under `cap` with fewer hours, or as many hours and fewer people."""
        hiring = self._hiring
        self._reporter.begin("Saving hours")
        least = self._bound_hours(cap)
        if self._best and self._candidates.zones is not None:
            # A squeeze seldom shows which zone is short, so climbs from the bound go astray.
            for patience in (QUICK, STEADY):
                self._halve_a_wide_gap(cap, least, patience)
        else:
            for margin, patience in FOR_SAVING:
                self._keep(hiring.climb(cap, self._cheaper, patience, margin))
            self._halve_a_wide_gap(cap, least, QUICK)
            for margin, patience in FOR_THE_LAST_HOURS:
                self._keep(hiring.climb(cap, self._cheaper, patience, margin))
        self._reporter.begin("Checking whether fewer hours would do")
        self._keep(hiring.settle(cap, self._cheaper))
        if self._bound_hours(cap) == math.inf:
            self._reporter.update(impossible=True, hours_bound=None)

    def _bound_hours(self, cap: int) -> float:
        """Report the lower bound on paid hours under `cap`, and return it in minutes."""
        refuted = self._hiring.refuted.get(cap, ())
        least = self._sizing.least_minutes(self._demand.needs(cap), refuted)
        if least < math.inf:
            self._reporter.update(hours_bound=in_hours(least))
        return least

    def _cheaper(self, needs: list[DeskNeed], refused: list[Ints]) -> Ints | None:
        return self._sizing.cheapest(needs, refused, self._best.sizes if self._best else None)

    def _halve_a_wide_gap(self, cap: int, failed: float, patience: int) -> None:
        """Bisect on the paid minutes, from `failed` to the best staffing's, while the gap is wide.

        Where the needs say little, spare hours do more good spread out than at the squeezes.
        """
        while self._best:
            minutes = self._candidates.minutes(self._best.sizes)
            if minutes <= failed * (1 + WIDE_GAP):
                return
            budget = int(failed + minutes) // 2
            choose = partial(self._sizing.roomiest_within, budget)
            if not self._keep(self._hiring.climb(cap, choose, patience)):
                failed = budget

    def _price_other_caps(self, cap: int) -> None:
        """Report lower bounds on the hours under caps near `cap`, for any number of people."""
        instance, demand = self._instance, self._demand
        whole = max(SCALE // instance.grain, 1) if SCALE % instance.grain == 0 else 1
        step = max(round(cap * CAP_STEP / whole) * whole or round(cap * CAP_STEP), 1)
        curve = []
        for other in range(cap - CAPS_AROUND * step, cap + CAPS_AROUND * step + 1, step):
            if other >= instance.high.max():
                needs = demand.needs(cap) if other == cap else demand.rough_needs(other)
                minutes = self._sizing.least_minutes(needs, headcount=False)
                if minutes < math.inf:
                    curve.append(Price(instance.in_load(other), in_hours(minutes)))
        self._reporter.update(curve=tuple(curve))

    # The lightest busiest desk for a given number of people.

    def _for_people(self) -> int:
        bound, highest = self._bound_busiest(), self._instance.max_load
        self._reporter.begin("Making a first plan")
        cap, step = bound, bound // 20 + 1
        while self._best is None and cap < highest:
            cap, step = min(cap + step, highest), step * 2
            self._keep(self._hiring.climb(cap, self._sizing.roomiest, QUICK))
        with self._share(LIGHTENING_SHARE):
            self._lighten(bound)
        cap = self._busiest
        if self._best:
            self._price_other_caps(cap)
            with self._share(SAVING_SHARE):
                self._save_hours(cap)
        return cap

    def _bound_busiest(self) -> int:
        """Reports and returns the lightest cap whose needs the people can meet."""
        instance = self._instance

        def can_be_met(cap: int) -> bool:
            return self._sizing.least_minutes(self._demand.needs(cap)) < math.inf

        caps = range(int(instance.high.max()), instance.max_load)
        bound = caps.start + bisect_left(caps, True, key=can_be_met)
        self._reporter.update(busiest_bound=instance.in_load(bound))
        self._bound_hours(instance.max_load)
        return bound

    def _lighten(self, bound: int) -> None:
        hiring, sizing, instance = self._hiring, self._sizing, self._instance
        self._reporter.begin("Lightening the busiest desk")
        for patience in (QUICK, PATIENT):
            failed = bound - 1
            while failed + 1 < self._busiest:
                cap = (failed + self._busiest) // 2 if self._best else instance.max_load
                if not self._keep(hiring.climb(cap, sizing.roomiest, patience)):
                    failed = cap
        self._reporter.begin("Checking whether it could be lighter")
        while bound < self._busiest:
            if not self._keep(hiring.settle(self._busiest - 1, sizing.roomiest)):
                break
        refuted = hiring.refuted.get(cap := self._busiest - 1)
        if refuted and sizing.least_minutes(self._demand.needs(cap), refuted) == math.inf:
            self._reporter.update(
                busiest_bound=instance.in_load(cap + 1), impossible=self._best is None
            )

    # What is done once the hours are settled.

    def _finish(self, cap: int) -> None:
        assert self._best
        self._reporter.begin("Gathering the shifts into fewer turns")
        with self._share(GATHERING_SHARE):  # each further turn is one more to roster and to brief
            choose = partial(self._sizing.in_fewer_turns, self._best.sizes)
            # With zones each try is slow, and one that follows a squeeze hardly ever fits.
            sweeps = MOST_SWEEPS if self._candidates.zones is None else 1
            self._keep(self._hiring.climb(cap, choose, STEADY, sweeps=sweeps))
        if self._candidates.tags:
            self._reporter.begin("Finding who needs which qualification")
            with self._share(FINISHING_SHARE):
                for staffed in ever_fewer_tags(self._hiring, self._best, cap):
                    self._keep(staffed)
        if self._candidates.terms.daily:
            self._reporter.begin("Planning the day on its pattern")
            with self._share(FINISHING_SHARE):
                self._plan_the_day_alone(cap)
        self._even_out()

    def _plan_the_day_alone(self, cap: int) -> None:
        """Plan one day of a daily pattern, with only the other days' turns that it needs."""
        assert self._best
        day, seats = self._candidates.day, self._best.desks
        desks = {seat: desk for seat, desk in seats.items() if not seat.day}

        def add_those_open(minute: int) -> bool:
            before = len(desks)
            desks.update({seat: desk for seat, desk in seats.items() if desk.is_open(minute)})
            return len(desks) > before

        spans = {desk.span for desk in desks.values()}
        starts, ends = np.array(day.profiles)[:, [0, 2]].T
        for minute in sorted({*starts.tolist(), *(desk.span[1] for desk in seats.values())}):
            is_open = any(opens <= minute < closes for opens, closes in spans)
            if not is_open and ((starts <= minute) & (minute <= ends)).any():
                add_those_open(minute)
                spans = {desk.span for desk in desks.values()}
        while len(desks) < len(self._reporter.design.desks):
            chains, fits, squeeze = self._hiring.fill(desks, cap, PATIENT, day=day)
            if fits:
                self._report_day(desks, chains)
            if not (squeeze and add_those_open(squeeze.minute + self._instance.origin)):
                return

    def _even_out(self) -> None:
        """Run the solver on the chosen desks, starting from the plan that proved them enough."""
        reporter, clock, design = self._reporter, self._clock, self._reporter.design
        reporter.begin("Evening out the desks on duty")
        clock.check()

        def follow(progress: Progress) -> None:
            bound = progress.lower_bound if design.aim == "hours" else design.busiest_bound
            if progress.plan and (progress.busiest or 0) <= (design.busiest or 0):
                busiest = progress.busiest if design.days == 1 else design.busiest
                reporter.update(plan=progress.plan, busiest=busiest, busiest_bound=bound)
            elif bound != reporter.design.busiest_bound:
                reporter.update(busiest_bound=bound)

        seconds = max(clock.left, 0.01)
        options = replace(self._options, method="auto", objective="busiest", time_limit=seconds)
        problem = on_desks(self._candidates.day, design.desks)
        ending = solve_with_hours(problem, options, design.plan, follow, clock.is_over).ending
        if ending != "finished":
            clock.check_stop()
            raise Interrupted("time limit")

    # The best so far.

    def _keep(self, staffed: StaffedPlan | None) -> bool:
        """Make `staffed` the best and report it, unless it is None. Returns whether it was kept."""
        if staffed is None:
            return False
        self._best = staffed = with_tags_in_use(self._candidates, staffed)
        self._busiest = self._hiring.instance(staffed.desks).score(staffed.chains).busiest
        own = staffed._replace(chains=staffed.chains[: len(self._candidates.day.flights)])
        all_desks = list(staffed.desks.values())
        used = {all_desks[desk].span for desk in np.unique(own.chains) if desk != NO_DESK}
        desks = {s: desk for s, desk in staffed.desks.items() if not s.day or desk.span in used}
        self._report_day(desks, own.chains_on(desks), seconds_to_best=self._clock.seconds)
        return True

    def _report_day(self, desks: Mapping[Seat, Desk], chains: Ints, **changes: float) -> None:
        """Report a plan for the day's own flights on these desks of the best staffing."""
        instance = self._hiring.instance(desks, self._candidates.day)
        chains = np.pad(chains, ((0, 0), (0, instance.links)), constant_values=NO_DESK)
        chains = chains[:, : instance.links]  # as many as these desks' closings allow
        busiest = instance.in_load(max(instance.score(chains).busiest, self._busiest))
        self._reporter.update(
            desks=tuple(desks.values()), plan=instance.plan(chains), busiest=busiest, **changes
        )

    def _share(self, share: float) -> AbstractContextManager[None]:
        """Limit a step to this share of the time left. Without a plan, it may have it all."""
        return self._clock.share(share if self._best else 1)
