"""The figures of a stretch as recorded: its shifts' peaks, its gaps and its broken rules."""

from __future__ import annotations

import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import fmean

from flightdesk.model.figures import evaluate
from flightdesk.model.loads import Profile, within
from flightdesk.model.rules import Violation
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.units import from_units
from flightdesk.model.workload import Workload
from flightdesk.office.records import NOBODY, Leg, OfficeNote, Shift, midnight, shift_id
from flightdesk.office.timeline import Timeline
from flightdesk.office.views import day_view, flights_of, in_listed_order, loads_in_instants

WAITING, UNHELD = "waiting", "unheld"
"""The kinds of note on a leg that has no desk at all, and on one that has none for a while."""


@dataclass(frozen=True)
class StretchFigures:
    timeline: Timeline
    stretch: Stretch

    @cached_property
    def legs(self) -> list[Leg]:
        return self.timeline.legs_in(self.stretch)

    @cached_property
    def shifts(self) -> list[Shift]:
        """The shifts of its dates, and those of the days around it that its legs need."""
        needed = {holding.shift for leg in self.legs for holding in leg.holdings}
        shifts = (
            shift
            for shift in self.timeline.shifts.values()
            if shift.id in needed or (shift.date in self.stretch and not shift.absent)
        )
        return in_listed_order(self.timeline, shifts)

    @cached_property
    def peaks(self) -> Mapping[str, float]:
        """Each shift's peak, counting all that it holds, whatever a leg's date."""
        loads: defaultdict[str, list[Profile]] = defaultdict(list)
        for shift, profile in self._held():
            loads[shift].append(profile)
        return {shift.id: self._peak(shift, loads) for shift in self.shifts}

    def _held(self) -> Iterator[tuple[str, Profile]]:
        wanted = {shift.id for shift in self.shifts}
        wanted |= {shift_id(s.date - ONE_DAY, s.desk) for s in self.shifts if s.opens is None}
        loads = self.timeline.set_up.problem.loads
        for date in self.stretch.widened(2).dates:
            legs, zero = self.timeline.legs_in(Stretch(date)), midnight(date)
            legs = [leg for leg in legs if any(h.shift in wanted for h in leg.holdings)]
            for leg, flight in zip(legs, flights_of(self.timeline, legs, date), strict=True):
                profiles = loads_in_instants(loads, flight, zero)
                for holding in leg.holdings:
                    for profile in within(profiles, holding.since, holding.until - 1):
                        yield holding.shift, profile

    def _peak(self, shift: Shift, loads: Mapping[str, list[Profile]]) -> float:
        """The shift's peak. For an all-day desk it includes the day before's last legs."""
        own = loads.get(shift.id, [])
        if shift.opens is None:
            dawn = min((profile.start for profile in own), default=midnight(shift.date))
            earlier = loads.get(shift_id(shift.date - ONE_DAY, shift.desk), [])
            own = own + [profile.since(dawn) for profile in earlier if profile.end >= dawn]
        return from_units(Workload.of(own).peak)

    @property
    def busiest(self) -> float:
        return max(self.peaks.values(), default=0)

    @property
    def briefed(self) -> float | None:
        """How many people a shift briefs when it hands flights over, on average."""
        takers = defaultdict(set)
        for leg in self.legs:
            for given, taken in pairwise(leg.holdings):
                if NOBODY not in (given.shift, taken.shift):
                    takers[given.shift].add(taken.shift)
        return round(fmean(map(len, takers.values())), 2) if takers else None

    @cached_property
    def gaps(self) -> list[OfficeNote]:
        """A note on each leg that nobody has, at all or for a while."""
        notes = []
        for leg in self.legs:
            unheld = [(h.since, h.until) for h in leg.holdings if h.shift == NOBODY]
            for minutes in unheld if leg.holdings else [()]:
                kind = UNHELD if minutes else WAITING
                notes.append(
                    OfficeNote(kind, "error", None, leg.id, leg.name, leg.departure, after=minutes)
                )
        return notes

    @cached_property
    def violations(self) -> list[tuple[datetime.date, Violation]]:
        """Each broken rule, with the date of the view to which its indexes and times refer."""
        ids, found = {shift.id for shift in self.shifts}, []
        for date in sorted({shift.date for shift in self.shifts}):
            view = day_view(self.timeline, date)
            desks = view.problem.desks
            own = {k for k, desk in enumerate(desks) if desk.id in ids and not desk.repeats}
            for violation in evaluate(view.problem, view.plan).violations:
                is_edge = date not in self.stretch and violation.rule == "min-flights"
                if violation.desk in own and not is_edge:
                    found.append((date, violation))
        return found
