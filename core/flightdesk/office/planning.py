"""Planning a stretch: forward, a day at a time, each with a look-ahead into the next.

A week, one day and "from now on" are the same call. The past, and all that lies outside the
stretch, is held fixed.
"""

from __future__ import annotations

import dataclasses
import datetime
from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from math import gcd
from typing import TYPE_CHECKING

from msgspec.structs import replace

from flightdesk.live.gaps import with_breaks_covered
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.loads import Profile
from flightdesk.model.plan import NO_DESK
from flightdesk.model.revise import with_move_limit
from flightdesk.model.rules import MaxLoad
from flightdesk.model.stretch import ONE_DAY
from flightdesk.model.units import from_units, to_units
from flightdesk.office.day_problem import DayProblem, PlanRequest, StretchDraft
from flightdesk.office.holdings import refitted, spliced
from flightdesk.office.like import keeping_rules
from flightdesk.office.recording import holdings_of, on_own_date, recorded
from flightdesk.office.records import FOREVER, Leg, midnight
from flightdesk.office.shifts import staffed
from flightdesk.office.timeline import SOLVED_BUSIEST, Timeline
from flightdesk.office.views import day_alone, day_view, profiles_of
from flightdesk.office.wording import day_title
from flightdesk.project import Project
from flightdesk.project.late_flights import with_late_flights_spread
from flightdesk.solve import kernels
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.options import within_slack
from flightdesk.solve.result import NONE_FOUND, Ending, OnProgress, Progress, Result, ShouldStop
from flightdesk.solve.run import solve

if TYPE_CHECKING:
    from flightdesk.solve.duty.stretch import Found

NOT_REACHED = "Stopped before this day."
NO_SHIFT = "No shift is open for this day's flights: give its turns people."
CORES = 2
LIGHTEST_SHARE = 0.3  # of the time, for finding the lightest busiest desk
FIRST_DAY_WEIGHT = 3
STUCK_DAY_WEIGHT = 4  # a day that finds no plan may take this many times its share of the time
ATTEMPTS = 4
LEAST_SECONDS = 0.2  # for a day, however late the run is
SolveDay = Callable[[Project], Result]


@dataclass(frozen=True)
class Planned:
    timeline: Timeline
    days: Mapping[datetime.date, Result]
    """The result for each day that has legs. The plans themselves are in the timeline."""
    lower_bound: float | None
    """A bound on the busiest desk of any plan of the stretch."""
    seconds: float

    @property
    def ending(self) -> Ending:
        endings = {day.ending for day in self.days.values()}
        worst_first: tuple[Ending, ...] = ("failed", "stopped", "time limit")
        return next((ending for ending in worst_first if ending in endings), "finished")

    @property
    def failures(self) -> dict[datetime.date, str]:
        """Why each day that got no plan has none."""
        return {
            date: "No plan exists. " * (day.status == "infeasible") + day.reason
            for date, day in self.days.items()
            if day.status in ("infeasible", "unknown")
        }


def plan_stretch(
    timeline: Timeline,
    request: PlanRequest,
    solve_day: SolveDay | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Planned:
    """Plan the request's days. A stop keeps the days planned so far.

    The office's time limit is for each day. Days with a desk that never closes go to `solve_day`,
    which may use a worker process.
    """
    timeline = staffed(timeline, request.stretch.widened(2).dates)
    run = _StretchRun(timeline, request, on_progress, should_stop)
    with ThreadPoolExecutor(CORES, "planning") as cores, suppress(Interrupted):
        run.plan(cores, solve_day)
    return run.planned()


class _StretchRun:
    def __init__(
        self,
        timeline: Timeline,
        request: PlanRequest,
        on_progress: OnProgress | None,
        should_stop: ShouldStop | None,
    ) -> None:
        self._before, self._request, self._on_progress = timeline, request, on_progress
        self._should_stop = should_stop or (lambda: False)
        self._draft, self._options = StretchDraft(timeline, request), timeline.set_up.options
        self._dates = [date for date, legs in self._draft.legs.items() if legs]
        self._clock = Clock(self._options.time_limit * len(self._dates), should_stop)
        self._days: dict[datetime.date, Result] = {}
        self._bounds: dict[datetime.date, int] = {}
        self._cap = self._busiest = 0

    def plan(self, cores: Executor, solve_day: SolveDay | None) -> None:
        timed = [date for date in self._dates if self._all_close(date)]
        if timed:
            kernels.wait_for(kernels.HOURS, self._clock, self._report)
            self._find_cap(cores, timed)
        for left, date in zip(range(len(self._dates), 0, -1), self._dates, strict=True):
            self._clock.check_stop()
            self._report(f"Planning {day_title(date)}")
            began = self._clock.seconds
            if date in timed:
                # Later days take their desks from the first, so that one is worth more time.
                weight = FIRST_DAY_WEIGHT if date == self._dates[0] else 1
                seconds = self._clock.left * weight / (left - 1 + weight)
                result = self._plan_turns(cores, date, max(seconds, LEAST_SECONDS))
            else:
                result = self._plan_all_day_desks(date, solve_day)
            self._days[date] = dataclasses.replace(result, seconds=self._clock.seconds - began)
            self._draft.close_day(date, result.status in ("feasible", "optimal"))

    def planned(self) -> Planned:
        for date in set(self._dates) - self._days.keys():
            self._draft.close_day(date, is_planned=False)
        stopped = Result("unknown", self._options.objective, reason=NOT_REACHED, ending="stopped")
        timeline = self._draft.timeline
        if timeline.legs != self._before.legs:
            timeline = _with_breaks_kept(timeline, self._request)
        if self._busiest and timeline.legs != self._before.legs:
            known = 0 if self._request.afresh else timeline.setting(SOLVED_BUSIEST, 0)
            timeline = timeline.with_values({SOLVED_BUSIEST: max(from_units(self._busiest), known)})
        days = {date: self._days.get(date, stopped) for date in self._dates}
        return Planned(
            timeline, days, (self._bound and from_units(self._bound)) or None, self._clock.seconds
        )

    @property
    def _bound(self) -> int:
        return max(self._bounds.values(), default=0)

    def _report(self, phase: str) -> None:
        if self._on_progress:
            bound, best = (from_units(n) if n else None for n in (self._bound, self._busiest))
            self._on_progress(Progress(self._clock.seconds, phase, bound, best=best, busiest=best))

    def _all_close(self, date: datetime.date) -> bool:
        own = [s for s in self._before.shifts.values() if s.date == date and not s.absent]
        return all(shift.opens is not None and shift.closes is not None for shift in own)

    def _plan_all_day_desks(self, date: datetime.date, solve_day: SolveDay | None) -> Result:
        result = _solve_as_single_day(self._draft, date, self._request, solve_day)
        if result.figures:
            self._busiest = max(self._busiest, to_units(result.figures.busiest))
        self._bounds[date] = self._day_bound(date)
        return dataclasses.replace(result, plan=None, figures=None, alternative=None)

    def _find_cap(self, cores: Executor, dates: Sequence[datetime.date]) -> None:
        """Sets the cap on every shift: the lightest busiest desk of the hardest day, plus the
        slack."""
        options, rules = self._options, self._before.set_up.problem.rules
        if options.method != "auto":
            raise InputError(f"The method {options.method} cannot take desks with hours. Use auto.")
        self._bounds |= {date: self._day_bound(date) for date in dates}
        most = min((to_units(r.load) for r in rules if isinstance(r, MaxLoad)), default=FOREVER)
        waiting = filter(self._draft.has_waiting_legs, dates)
        lightest = self._bound
        hardest_first = sorted(waiting, key=lambda date: -self._bounds[date])
        with self._clock.share(LIGHTEST_SHARE):
            for first in range(0, len(hardest_first), CORES):
                if self._with_slack(lightest) >= most:
                    break
                self._report("Lightening the busiest desk")
                lightest = self._lightest_of(cores, hardest_first[first : first + CORES], lightest)
        known = 0 if self._request.afresh else to_units(self._before.setting(SOLVED_BUSIEST, 0))
        self._cap = min(max(self._with_slack(lightest), known), most)

    def _with_slack(self, units: int) -> int:
        return within_slack(units // self._grain, self._options.slack) * self._grain

    @cached_property
    def _profiles(self) -> dict[datetime.date, list[Profile]]:
        """The profiles of each day's legs, in minutes from that day's midnight."""
        return {
            date: profiles_of(self._before, legs, date) for date, legs in self._draft.legs.items()
        }

    @cached_property
    def _grain(self) -> int:
        return (
            gcd(*{n for day in self._profiles.values() for p in day for n in (p.high, p.low)}) or 1
        )

    def _day_bound(self, date: datetime.date) -> int:
        from flightdesk.solve.duty.stretch import stretch_bound

        zero = midnight(date)
        near = (s for s in self._before.shifts.values() if abs(s.date - date).days < 3)
        shifts = (s for s in near if not s.absent and (s.opens is not None or s.date == date))
        spans = [(shift.span[0] - zero, shift.span[1] - zero) for shift in shifts]
        return stretch_bound(self._profiles[date], spans, self._grain)

    def _lightest_of(self, cores: Executor, dates: Sequence[datetime.date], least: int) -> int:
        """The lowest cap from `least` up that is found to fit these days.

        Each day gets a quick sweep. A day that needs more than `least` also gets a patient sweep on
        every core.
        """
        from flightdesk.solve.duty.stretch import lightest_cap

        def sweep(day: DayProblem, least: int, is_patient: bool, core: int = 0) -> int:
            seed = self._seed(core + is_patient * CORES)
            return lightest_cap(day.instance, least, is_patient, seed, self._clock) or least

        days = [w for d in dates if (w := self._draft.problem(d, (d - ONE_DAY, d + ONE_DAY)))]
        quick = list(cores.map(lambda day: sweep(day, least, False), days))
        for day, cap in zip(days, quick, strict=True):
            if cap > least:
                # The quick sweep's steps grow, and may have passed over a cap that fits.
                below = max(least, cap - max(4 * self._grain, cap // 25))
                least = min(cap, *cores.map(partial(sweep, day, below, True), range(CORES)))
        return least

    def _seed(self, number: int) -> int:
        return (self._options.seed * 2 * CORES + number) % 2**32

    def _plan_turns(self, cores: Executor, date: datetime.date, seconds: float) -> Result:
        """Plan a day whose desks have hours, with room for the next day's first hours if possible.

        Under a tight cap a search can get stuck, so it is tried with other seeds while there is
        time.
        """
        objective = self._options.objective
        ending: Ending = "finished"
        bound = from_units(self._bounds[date])
        for beside in ([date + ONE_DAY], []):
            if (day := self._draft.problem(date, beside)) is None:
                if self._draft.has_open_legs(date):
                    return Result("infeasible", objective, reason=NO_SHIFT)
                return Result("feasible", "busiest", lower_bound=bound)
            if day.is_settled(self._cap):
                return Result("feasible", "busiest", lower_bound=bound)
            if reason := day.obstacle():
                continue
            for attempt in range(ATTEMPTS):
                found, ending = self._search(cores, day, seconds, attempt)
                if found or ending != "finished" or self._clock.left < seconds:
                    break
            if found:
                self._draft.adopt(day, found.plan)
                self._cap = max(self._cap, found.cap)
                self._busiest = max(self._busiest, min(found.busiest, found.cap))
                return Result("feasible", "busiest", lower_bound=bound, ending=ending)
        if reason:
            return Result("infeasible", objective, reason=reason)
        return Result("unknown", objective, reason=NONE_FOUND[ending], ending=ending)

    def _search(
        self, cores: Executor, day: DayProblem, seconds: float, attempt: int
    ) -> tuple[Found | None, Ending]:
        """The better of two searches with different seeds, one on each core."""
        from flightdesk.solve.duty.stretch import settle

        def search(core: int) -> Found | Ending:
            options = dataclasses.replace(self._options, seed=self._seed(core + attempt * CORES))
            try:
                most = min(self._clock.left / 2, STUCK_DAY_WEIGHT * seconds)
                clock = Clock(max(seconds, most), self._should_stop)
                return settle(day.instance, self._cap, options, clock, seconds) or "finished"
            except Interrupted as interruption:
                return interruption.ending

        answers = list(cores.map(search, range(CORES)))
        plans = [answer for answer in answers if not isinstance(answer, str)]
        if not plans:
            self._clock.check_stop()
            return None, "time limit" if "time limit" in answers else "finished"
        best = min(plans, key=lambda found: (found.cap, found.rank))
        if not best.was_hurried:
            return best, "finished"
        return best, "stopped" if self._should_stop() else "time limit"


def _with_breaks_kept(timeline: Timeline, request: PlanRequest) -> Timeline:
    """Give the legs that a shift holds during a break to others. The solvers ignore breaks."""
    if (now := request.now) is None:
        return timeline
    away = (s for s in timeline.shifts.values() if any(until > now for _, until in s.breaks))
    for date in sorted({s.date for s in away if s.date in request.stretch.widened(1)}):
        view = day_view(timeline, date, now)
        lent = recorded(timeline, view, with_breaks_covered(view), by_hand=False)
        timeline = refitted(timeline, lent, now)
    return timeline


def _solve_as_single_day(
    draft: StretchDraft,
    date: datetime.date,
    request: PlanRequest,
    solve_day: Callable[[Project], Result] | None,
) -> Result:
    """Plans a day on desks that never close, and then shares out its late flights."""
    timeline, max_moves = draft.timeline, request.max_moves
    day = keeping_rules(day_alone(timeline, date, request.homes))[0]
    day = _with_fixed(day, draft.open, draft.now - midnight(date))
    is_sound = NO_DESK not in day.plan.desk_of and not evaluate(day.problem, day.plan).violations
    if is_sound and not max_moves:
        return Result("feasible", day.options.objective)
    solve_day = solve_day or (lambda project: solve(project.problem, project.options))
    day = _with_usual_desks(day, max_moves)
    try:
        result = solve_day(day)
        if result.plan is None and result.ending == "failed":  # its worker may have been killed
            result = solve_day(day)
    except InputError as error:
        return Result("unknown", day.options.objective, reason=str(error))
    result = with_late_flights_spread(
        day.problem, result, day_alone(timeline, date + ONE_DAY).problem
    )
    if result.plan is None:
        return result
    planned, shifts = dataclasses.replace(day, plan=result.plan), [d.id for d in day.problem.desks]
    legs: dict[str, Leg] = {}
    for place, flight in enumerate(day.flights):
        if place not in day.problem.pins or result.plan.takeovers.get(place):
            leg = legs.get(flight.id) or timeline.legs[flight.id]
            new = on_own_date(timeline, leg, holdings_of(planned, place, shifts))
            legs[leg.id] = replace(
                leg, holdings=spliced(leg.holdings, new, new[0].since, new[-1].until)
            )
    draft.timeline = timeline.with_records(legs.values())
    return result


def _with_fixed(day: Project, free: Collection[str], now: int) -> Project:
    """Pin each flight that has begun, or is not to be planned, to the desk that it has."""
    problem, desk_of = day.problem, day.plan.desk_of
    fixed = {
        place: desk_of[place]
        for place, flight in enumerate(day.flights)
        if desk_of[place] != NO_DESK
        and (problem.profiles[place].start < now or not (flight.carried or flight.id in free))
    }
    return dataclasses.replace(
        day, problem=dataclasses.replace(problem, pins={**problem.pins, **fixed})
    )


def _with_usual_desks(day: Project, max_moves: int | None) -> Project:
    """Makes each planned flight's desk its usual one, so that it moves only if it must."""
    problem = day.problem
    held = {f: d for f, d in enumerate(day.plan.desk_of) if d != NO_DESK and f not in problem.pins}
    problem = dataclasses.replace(problem, usual={**problem.usual, **held})
    if max_moves is not None:
        problem = with_move_limit(problem, day.plan, max_moves)
    return dataclasses.replace(day, problem=problem)
