"""Applying a schedule to the timeline: it adds new days, and updates the days that exist."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from msgspec.structs import replace

from flightdesk.live.revised import require_whole_file
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.model.progress import Times
from flightdesk.model.revise import match_flights
from flightdesk.model.schedule import Schedule
from flightdesk.model.stretch import Stretch
from flightdesk.office.recording import ADDED, leg_fields
from flightdesk.office.records import FOREVER, Leg, midnight
from flightdesk.office.shifts import staffed
from flightdesk.office.timeline import Timeline, free_id
from flightdesk.office.views import as_flight, leg_progress

SAME_LEG_WITHIN = DAY // 2  # further apart, a namesake is another day's leg
_TIMES = ("departure", "arrival", "planning_end")
_DETAILS = ("name", "load", "post_load")
_WHERE_GIVEN = ("origin", "destination", "zone", "requires")  # a file may lack these columns


class ListedDay(NamedTuple):
    """One dated day of a file."""

    schedule: Schedule
    expected: Sequence[Times | None] = ()
    """Its flights' estimated or actual times."""

    @property
    def date(self) -> datetime.date:
        if self.schedule.date is None:
            raise InputError("The schedule does not say which day it is for: give --date.")
        return self.schedule.date


def stretch_of(days: Sequence[ListedDay]) -> Stretch:
    return Stretch.through(min(day.date for day in days), max(day.date for day in days))


def with_schedule(
    timeline: Timeline, days: Sequence[ListedDay], now: int | None, trust: bool = False
) -> Timeline:
    """Lay these days over the timeline. Legs that match keep their ids, desks, pins and all that
    was typed. New ones wait for a desk, and those that the file lacks are cancelled, unless they
    have landed.

    Without `trust`, a file that lacks so many legs that it seems cut short is refused.
    """
    if not days:
        return timeline
    _require_same_clock(timeline, days)
    dates, past = {day.date for day in days}, -FOREVER if now is None else now
    known = [leg for leg in timeline.legs.values() if leg.date in dates]
    known.sort(key=lambda leg: (leg.departure, leg.id))
    listed = [leg for day in days for leg in _legs_of(day)]
    matches = match_flights(known, listed, within=SAME_LEG_WITHIN)
    found = set(matches.values())
    ahead = [
        (place in found, leg)
        for place, leg in enumerate(known)
        if leg.times[1] >= past and not leg.cancelled and ADDED not in leg.typed
    ]
    if not trust:
        require_whole_file([is_listed for is_listed, _ in ahead])
    legs = {leg.id: replace(leg, cancelled=True) for is_listed, leg in ahead if not is_listed}
    for place, leg in enumerate(listed):
        if place in matches:
            leg = _as_listed(timeline, known[matches[place]], leg, past)
        else:
            leg = replace(
                leg, id=free_id(f"{leg.date}/{leg.name}/{leg.origin}", timeline.legs, legs)
            )
        if leg != timeline.legs.get(leg.id):
            legs[leg.id] = leg
    return staffed(timeline.with_records(legs.values()), stretch_of(days).widened(1).dates)


def _require_same_clock(timeline: Timeline, days: Sequence[ListedDay]) -> None:
    if any(day.schedule.utc != timeline.is_utc for day in days):
        known, other = ("office", "schedule") if timeline.is_utc else ("schedule", "office")
        raise InputError(
            f"The {known}'s times are UTC, and the {other}'s are not known to be. Say which clock "
            "the schedule is on, with --clock."
        )


def _legs_of(day: ListedDay) -> Iterator[Leg]:
    zero = midnight(day.date)
    for flight, times in zip_longest(day.schedule.flights, day.expected):
        if not (flight.carried or flight.cancelled):
            leg = Leg("", day.date, **leg_fields(flight, zero))
            if times and times != (flight.departure, flight.arrival):
                leg = replace(leg, expected=(times[0] + zero, times[1] + zero))
            yield leg


def _as_listed(timeline: Timeline, old: Leg, listed: Leg, now: int) -> Leg:
    """The leg as the schedule now lists it. Once it has begun, new times count as expected ones."""
    if old.cancelled and ("cancelled" in old.typed or old.holdings):
        return old
    fields: dict[str, object] = {"cancelled": False}
    if max(old.times[1], listed.times[1]) >= now:
        fields |= {name: getattr(listed, name) for name in _DETAILS}
        fields |= {name: getattr(listed, name) or getattr(old, name) for name in _WHERE_GIVEN}
        fields["extras"] = old.extras | listed.extras
    is_retimed = (old.departure, old.arrival) != (listed.departure, listed.arrival)
    has_begun = bool(old.holdings) and old.holdings[0].since < now
    if not has_begun and not old.typed.intersection(_TIMES):
        fields |= {name: getattr(listed, name) for name in (*_TIMES, "date")}
    fields = {name: value for name, value in fields.items() if name not in old.typed}
    leg = replace(old, **fields)
    if listed.expected or (is_retimed and not old.typed.intersection((*_TIMES, "expected"))):
        times = old.progress.correcting(listed.times)
        is_on_time = times == (leg.departure, leg.arrival)
        leg = replace(leg, expected=None if is_on_time else times, typed=leg.typed - {"expected"})
    if leg.times == old.times:
        return leg
    if has_begun:
        was, new = as_flight(timeline, old), as_flight(timeline, leg)
        new = timeline.set_up.problem.loads.with_past_planning(was, new, now - midnight(leg.date))
        return replace(leg, progress=leg_progress(new, midnight(leg.date)))
    # Work on a leg that is brought forward starts earlier too, but never in the past.
    usual = timeline.usual_start(leg)
    start = usual + min(leg.times[0] - leg.departure, 0)
    start = max(start, now) if old.holdings else start
    return replace(leg, start=None if start == usual else start)
