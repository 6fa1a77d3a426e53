"""One day of a stretch as a problem: its unplanned legs, the look-ahead, and the rest pinned."""

from __future__ import annotations

import dataclasses
import datetime
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from flightdesk.model.figures import evaluate
from flightdesk.model.loads import Profile, within
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.progress import FixedLoad, FlightProgress
from flightdesk.model.reliefs import usual_reliefs
from flightdesk.model.revise import with_move_limit
from flightdesk.model.rules import MaxMoves
from flightdesk.model.stretch import Stretch
from flightdesk.office.holdings import clipped, spliced
from flightdesk.office.recording import holdings_of
from flightdesk.office.records import FOREVER, NOBODY, Holding, Leg, Shift, midnight
from flightdesk.office.timeline import Timeline
from flightdesk.office.views import (
    Part,
    as_flight,
    loads_in_instants,
    project_of,
    usual_desks,
    usual_places,
)
from flightdesk.project import Project

if TYPE_CHECKING:
    from flightdesk.solve.duty.instance import DutyInstance
LOOK_AHEAD = 120  # minutes past the landing of the day's last leg, at the least


@dataclass(frozen=True)
class PlanRequest:
    stretch: Stretch
    afresh: bool = True
    """Whether to plan from scratch.

    If not, planned legs move as little as they can, and those moved by hand stay.
    """
    now: int | None = None
    max_moves: int | None = None
    """The most moves on each day, unless `afresh`."""
    homes: Mapping[str, str] = field(default_factory=dict)
    """Usual desks by leg, where the timeline's own earlier days do not give them."""


class DayProblem(NamedTuple):
    project: Project
    shifts: list[Shift]
    own: list[Part]
    """The parts that this day must place. They are the project's first flights."""
    instance: DutyInstance

    def is_settled(self, cap: int) -> bool:
        """Whether the day needs no search: its legs all have desks, within the cap and the
        rules."""
        problem, plan = self.project.problem, self.project.plan
        if self.instance.limits.max_moves is None or NO_DESK in plan.desk_of[: len(self.own)]:
            return False
        desks = evaluate(problem, plan).desks
        return all(desk.peak_units <= cap and not desk.violations for desk in desks)

    def obstacle(self) -> str | None:
        """A message, if a quick check proves that the day has no plan; else None.

        Pinned parts are left out of the check, as they may break rules.
        """
        from flightdesk.solve.duty.obstacles import find_obstacle

        problem = self.project.problem
        free = [f for place, f in enumerate(problem.flights) if place not in problem.pins]
        bare = dataclasses.replace(
            problem,
            schedule=dataclasses.replace(problem.schedule, flights=tuple(free)),
            desks=tuple(dataclasses.replace(desk, dispatcher="") for desk in problem.desks),
            rules=tuple(rule for rule in problem.rules if rule.hereditary),
            pins={},
            usual={},
        )
        return find_obstacle(bare) if free else None


class StretchDraft:
    """A timeline whose stretch is being planned."""

    def __init__(self, timeline: Timeline, request: PlanRequest) -> None:
        self.timeline, self._request = timeline, request
        self.now = -FOREVER if request.now is None else request.now
        self.legs = {date: timeline.legs_in(Stretch(date)) for date in request.stretch.dates}
        """Each day's legs, as they were before planning."""
        free = [leg for legs in self.legs.values() for leg in legs if self._is_free(leg)]
        self.open = {leg.id for leg in free}
        """The ids of the legs that are yet to be planned."""
        cleared = (g for g in free if request.afresh and not (g.pinned or self._has_begun(g)))
        self.timeline = timeline.with_records(replace(leg, holdings=()) for leg in cleared)

    def _is_free(self, leg: Leg) -> bool:
        """Whether planning may choose any of the leg's holders."""
        if leg.cancelled or not leg.holdings:
            start = self.timeline.span(leg)[0]
            shifts = self.timeline.shifts.values()
            return not leg.cancelled and (
                start >= self.now or any(s.is_open(start) for s in shifts)
            )
        ahead = [holding for holding in leg.holdings if holding.until > self.now]
        if not ahead or (self._has_begun(leg) and ahead[0].shift == NOBODY):
            return False
        closings = (self.timeline.shifts[h.shift].closes == h.until for h in ahead[:-1] if h.shift)
        return self._request.afresh or (all(closings) and "holdings" not in leg.typed)

    def _has_begun(self, leg: Leg) -> bool:
        return bool(leg.holdings) and leg.holdings[0].since < self.now

    def has_open_legs(self, date: datetime.date) -> bool:
        return any(leg.id in self.open for leg in self.legs[date])

    def has_waiting_legs(self, date: datetime.date) -> bool:
        return any(not self.timeline.legs[leg.id].holdings for leg in self.legs[date])

    def close_day(self, date: datetime.date, is_planned: bool) -> None:
        """Ends the planning of a day. If it got no plan, it keeps the one that it had."""
        self.open -= {leg.id for leg in self.legs[date]}
        if not is_planned:
            self.timeline = self.timeline.with_records(self.legs[date])

    def adopt(self, day: DayProblem, plan: Plan) -> None:
        planned, shifts = dataclasses.replace(day.project, plan=plan), [s.id for s in day.shifts]
        legs = []
        for place, (leg, since, *_) in enumerate(day.own):
            holdings = spliced(leg.holdings, holdings_of(planned, place, shifts), since)
            typed = leg.typed - {"holdings"}
            legs.append(replace(leg, holdings=holdings, typed=typed))
        self.timeline = self.timeline.with_records(legs)

    def problem(self, date: datetime.date, beside: Collection[datetime.date]) -> DayProblem | None:
        """The date's problem, with the legs of the dates `beside` it that overlap its own. None
        where it has nothing to plan, or no shift to plan it on."""
        from flightdesk.solve.duty.stretch import instance_of

        timeline = self.timeline
        own = [self._part(timeline.legs[leg.id]) for leg in self.legs[date] if leg.id in self.open]
        if not own:
            return None
        near = timeline.legs_in(Stretch(date).widened(2))
        since, until = min(p.since for p in own), max(p.until for p in own) + LOOK_AHEAD
        until = max([until, *(s.span[1] for s in self._shifts if s.date == date)])
        others = (self._part(leg) for leg in near if leg.date in beside and self._may_place(leg))
        free = {
            p.leg.id: p for p in (*own, *(p for p in others if since < p.until and p.since < until))
        }
        first, last = min(p.since for p in free.values()), max(p.until for p in free.values())
        shifts = [shift for shift in self._shifts if shift.span[0] < last and first < shift.span[1]]
        if not shifts:
            return None
        places = {shift.id: place for place, shift in enumerate(shifts)}
        parts = [*free.values(), *self._fixed(near, free, places), *self._extra_work(near, places)]
        project = self._with_usual_desks(project_of(timeline, date, shifts, parts), shifts, free)
        reliefs = [places.get(self._reliefs.get(shift.id, NOBODY), NO_DESK) for shift in shifts]
        stretch = self._request.stretch
        is_whole = [
            s.date in stretch and s.span[0] >= self.now and since < s.span[1] <= until
            for s in shifts
        ]
        return DayProblem(project, shifts, own, instance_of(project.problem, reliefs, is_whole))

    def _may_place(self, leg: Leg) -> bool:
        """Whether the search may place the leg.

        An unplanned leg outside the stretch is placed too, but only to keep room for it.
        """
        return leg.id in self.open or not (leg.holdings or leg.date in self._request.stretch)

    def _part(self, leg: Leg) -> Part:
        """The part of the leg to plan. A leg that has begun is pinned to whoever has it now."""
        since, until = self.timeline.span(leg)
        if self._has_begun(leg):
            since = next(holding.since for holding in leg.holdings if holding.until > self.now)
        is_held = bool(leg.holdings) and leg.holdings[0].shift != NOBODY
        return Part(leg, since, until, pinned=self._has_begun(leg) or (leg.pinned and is_held))

    def _fixed(
        self, legs: Sequence[Leg], free: Mapping[str, Part], shifts: Collection[str]
    ) -> Iterator[Part]:
        """The holdings on these shifts that planning must not change, each as a pinned part."""
        for leg in legs:
            if leg.id in free or leg.id not in self.open:
                until = free[leg.id].since if leg.id in free else FOREVER
                held = (h for h in leg.holdings if h.shift in shifts and h.until <= until)
                yield from (
                    Part(leg, holding.since, holding.until, pinned=True) for holding in held
                )

    def _extra_work(self, legs: Sequence[Leg], shifts: Collection[str]) -> Iterator[Part]:
        """The passing work of the legs under way, as pinned parts on the shifts that have them.

        The solver knows only flights' profiles, so this work has to pose as flights.
        """
        loads = self.timeline.set_up.problem.loads
        for leg in legs:
            if not (self._has_begun(leg) and (leg.progress.extra_work or leg.progress.pauses)):
                continue
            flight, zero = as_flight(self.timeline, leg), midnight(leg.date)
            passing = loads_in_instants(loads, flight, zero)[1:]
            for held in clipped(leg.holdings, since=self.now)[:1]:
                if held.shift in shifts:
                    for work in within(passing, held.since, held.until - 1):
                        yield _as_pinned_part(leg, work, held.shift)

    def _with_usual_desks(
        self, project: Project, shifts: Sequence[Shift], free: Mapping[str, Part]
    ) -> Project:
        """The project with usual desks set and, unless planning afresh, a move limit.

        The first draws a waiting leg to its usual desk; the second keeps a planned leg on the desk
        that it has.
        """
        waiting = [part.leg for part in free.values() if not part.leg.holdings]
        homes = {**usual_desks(self.timeline, waiting), **self._request.homes}
        usual = usual_places(project.problem, [shift.desk for shift in shifts], homes)
        problem, most = dataclasses.replace(project.problem, usual=usual), self._request.max_moves
        if not self._request.afresh:
            most = MaxMoves.settings[0].most if most is None else most
            problem = with_move_limit(problem, project.plan, most)
        return dataclasses.replace(project, problem=problem)

    @cached_property
    def _shifts(self) -> list[Shift]:
        """The shifts with hours, in a fixed order, so that each day's reliefs come out alike."""
        shifts = (s for s in self.timeline.shifts.values() if not s.absent and s.opens is not None)
        return sorted(shifts, key=lambda shift: (shift.span, len(shift.desk), shift.desk))

    @cached_property
    def _reliefs(self) -> dict[str, str]:
        """Each shift's relief: the named one, or the one that it already hands most to, or a new
        one."""
        shifts, places = self._shifts, {shift.id: k for k, shift in enumerate(self._shifts)}
        handed: defaultdict[int, Counter[int]] = defaultdict(Counter)
        for leg in self.timeline.legs.values():
            for given, taken in pairwise(leg.holdings):
                giver, taker = places.get(given.shift), places.get(taken.shift)
                if giver is not None and taker is not None and given.until == shifts[giver].closes:
                    handed[giver][taker] += 1
        known = {giver: takers.most_common(1)[0][0] for giver, takers in handed.items()}
        for place, shift in enumerate(shifts):
            named = (s for s in shifts if s.desk == shift.hands_to and s.is_open(shift.span[1]))
            if shift.hands_to and (relief := next(named, None)):
                known[place] = places[relief.id]
        chosen = enumerate(usual_reliefs(shifts, known))
        return {
            shifts[giver].id: shifts[relief].id for giver, relief in chosen if relief != NO_DESK
        }


def _as_pinned_part(leg: Leg, work: Profile, shift: str) -> Part:
    """A stand-in leg that puts this work on the shift, as a pinned part.

    It is marked as carried and cancelled, so that it counts as neither a departure nor airborne.
    """
    since, until = work.start, work.end + 1
    load = FixedLoad(0, 0, work.planning_end + 2 - since, work.high, work.low)
    stand_in = Leg(
        f"{leg.id}/extra",
        leg.date,
        leg.name,
        since - 1,
        until,
        cancelled=True,
        holdings=(Holding(shift, since, until),),
        progress=FlightProgress(fixed_load=load),
    )
    return Part(stand_in, since, until, carried=True, pinned=True)
