"""What each shift holds, with its loads and releases, in instants."""

from __future__ import annotations

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from flightdesk.model.clock import DAY
from flightdesk.model.flight import Flight, FlightNames
from flightdesk.model.loads import Profile, within
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.workload import Workload
from flightdesk.office.records import NOBODY, Leg, Shift, midnight, shift_id
from flightdesk.office.timeline import Timeline, is_void
from flightdesk.office.views import flights_of, loads_in_instants


class Held(NamedTuple):
    """A holding, as the shift that has it sees it."""

    leg: Leg
    since: int
    until: int
    loads: list[Profile]
    giver: str | None
    taker: str | None
    """`giver` and `taker` are the ids of the shifts before and after; None at the leg's ends."""
    release: int | None
    """When the release is due, if this shift is the one to make it."""

    def is_to_release(self, instant: int) -> bool:
        """Whether the release is yet to be made then. An unmarked one counts as made when due."""
        is_done = self.leg.progress.released is not None
        return self.release is not None and self.release > instant and not is_done


class ShiftWork:
    """What each shift holds of the legs of a stretch."""

    def __init__(self, timeline: Timeline, stretch: Stretch) -> None:
        self.timeline, self._loads = timeline, timeline.set_up.problem.loads
        dated: defaultdict[datetime.date, list[Leg]] = defaultdict(list)
        for leg in timeline.legs.values():
            if leg.date in stretch and not is_void(leg):
                dated[leg.date].append(leg)
        self.legs = [leg for legs in dated.values() for leg in legs]
        self._held: defaultdict[str, list[Held]] = defaultdict(list)
        for date, legs in dated.items():
            zero = midnight(date)
            for leg, flight in zip(legs, flights_of(timeline, legs, date), strict=True):
                self._add(leg, flight, zero)

    @classmethod
    def around(cls, timeline: Timeline, instant: int) -> ShiftWork:
        return cls(timeline, Stretch(timeline.date_at(instant)).widened(2))

    @cached_property
    def names(self) -> FlightNames:
        return FlightNames(leg.name for leg in self.legs)

    def of(self, shift: Shift, with_next_day: bool = False) -> list[Held]:
        """What the shift holds, in order of time. One that never closes has yesterday's last legs
        too."""
        held = self._held.get(shift.id, [])
        if shift.opens is None:
            dawn = min([midnight(shift.date), *(own.since for own in held)])
            earlier = self._held.get(shift_id(shift.date - ONE_DAY, shift.desk), [])
            later = self._held.get(shift_id(shift.date + ONE_DAY, shift.desk), []) * with_next_day
            held = [*held, *(_left_at(own, dawn) for own in earlier if own.until > dawn), *later]
        return sorted(held, key=lambda own: (own.since, own.leg.departure, own.leg.id))

    def _add(self, leg: Leg, flight: Flight, zero: int) -> None:
        profiles = loads_in_instants(self._loads, flight, zero)
        due = None if leg.cancelled else self._loads.release_due(flight)
        made = None if due is None else max(due + zero - 1, profiles[0].start)
        shifts = [None, *(holding.shift for holding in leg.holdings), None]
        for place, holding in enumerate(leg.holdings):
            since, until = holding.since, holding.until
            release = (due or 0) + zero if made is not None and since <= made < until else None
            loads = profiles if len(shifts) == 3 else within(profiles, since, until - 1)
            held = Held(leg, since, until, loads, shifts[place], shifts[place + 2], release)
            self._held[holding.shift].append(held)


def _left_at(held: Held, dawn: int) -> Held:
    return held._replace(loads=within(held.loads, dawn, held.until - 1))


def workload_of(held: Iterable[Held]) -> Workload:
    return Workload.of(load for own in held for load in own.loads)


def hours_of(shift: Shift) -> tuple[int, int]:
    """The shift's first minute and its end. One without hours counts from midnight to midnight."""
    zero = midnight(shift.date)
    opens = zero if shift.opens is None else shift.opens
    return opens, max(zero + DAY, opens + 1) if shift.closes is None else shift.closes


def shifts_during(timeline: Timeline, since: int, until: int) -> Iterator[Shift]:
    for shift in timeline.shifts.values():
        opens, closes = hours_of(shift)
        if not shift.absent and opens < until and since < closes:
            yield shift


def person_or_desk(timeline: Timeline, shift: str | None) -> str:
    """The shift's person, or else its desk."""
    if shift is None or shift == NOBODY or shift not in timeline.shifts:
        return "nobody"
    return timeline.person_name(timeline.shifts[shift]) or timeline.shifts[shift].name


def person_and_desk(timeline: Timeline, shift: Shift) -> str:
    """The shift's person and desk, as 'P07 · Morning 3'."""
    return " · ".join(filter(None, (timeline.person_name(shift), shift.name)))
