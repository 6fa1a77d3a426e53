"""Judging whether times are local, by whether that gives the flights likely lengths."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple
from zoneinfo import ZoneInfo

from flightdesk.files.schedule.clock.marks import NOON, offset_at
from flightdesk.files.schedule.day.times import WrittenLeg
from flightdesk.model.airports import Airport, find_airport, likely_minutes
from flightdesk.model.clock import DAY
from flightdesk.model.office_clock import load_zone
from flightdesk.model.wording import count

_STRONGEST = 6.0  # the most log-likelihood that one flight may bring
_ENOUGH = 4.0  # odds of 55 to 1
_AGREEMENT = 0.8
_MOST_LEGS = 2000
_SMALL_HOURS = range(30, 5 * 60)


class ClockVerdict(NamedTuple):
    is_local: bool
    reason: str


def judge_clock(legs: Sequence[WrittenLeg], dates: Sequence[datetime.date]) -> ClockVerdict | None:
    """Whether the times are local; None where the flights do not tell. The day is one of
    `dates`."""
    sample = legs[:: len(legs) // _MOST_LEGS + 1]
    verdicts = []
    for date in dates:
        crossings = [crossing for leg in sample if (crossing := _crossing(leg, date))]
        if verdict := _by_durations(crossings) or _by_distances(crossings):
            verdicts.append(verdict)
    return verdicts[0] if len({verdict.is_local for verdict in verdicts}) == 1 else None


class _Crossing(NamedTuple):
    """A flight between airports whose clocks differ, and its length under each reading."""

    as_written: int
    as_local: int
    duration: int | None
    origin: Airport
    destination: Airport


def _crossing(leg: WrittenLeg, date: datetime.date) -> _Crossing | None:
    origin, destination = find_airport(leg.origin), find_airport(leg.destination)
    if not (leg.arrival and origin and destination) or leg.may_lack_arrival:
        return None
    here, there = (offset_at(load_zone(end.zone), date, NOON) for end in (origin, destination))
    as_written = leg.arrival.minute - leg.departure.minute
    as_local = as_written - (there - here)
    if not leg.arrival.day_given:
        as_written, as_local = as_written % DAY, as_local % DAY
    if as_written == as_local:
        return None
    return _Crossing(as_written, as_local, leg.duration, origin, destination)


def _by_durations(crossings: list[_Crossing]) -> ClockVerdict | None:
    local = sum(crossing.as_local == crossing.duration for crossing in crossings)
    written = sum(crossing.as_written == crossing.duration for crossing in crossings)
    most = max(local, written)
    if not most or most < _AGREEMENT * len(crossings):
        return None
    if written > local:
        # A spreadsheet's "arrival minus departure" agrees with any times, local ones too.
        distances = _by_distances(crossings)
        if distances and distances.is_local:
            return distances
    return ClockVerdict(local > written, f"the durations of {_flights(most)} agree with that")


def _by_distances(crossings: list[_Crossing]) -> ClockVerdict | None:
    votes = [_vote(crossing) for crossing in crossings]
    total = sum(votes)
    agreeing = [abs(vote) for vote in votes if vote * total > 0]
    if abs(total) < _ENOUGH or sum(agreeing) < _AGREEMENT * sum(map(abs, votes)):
        return None
    # Made-up codes and times fit now and then by chance, but most of them fit neither way.
    if 2 * len(agreeing) < len(votes):
        return None
    return ClockVerdict(
        total > 0, f"the times of {_flights(len(agreeing))} fit the distances that way"
    )


def _vote(crossing: _Crossing) -> float:
    """The log of how much likelier the flight is in local times than on one clock."""
    likely = likely_minutes(crossing.origin, crossing.destination)
    spread = 10 + 0.06 * likely

    def misfit(minutes: int) -> float:
        error = (minutes - likely) / spread
        if error > 0:
            error /= 1.5  # turboprops, detours and padding make flights longer, never shorter
        return min(error**2 / 2, _STRONGEST)

    return misfit(crossing.as_written) - misfit(crossing.as_local)


def _flights(number: int) -> str:
    return f"{count(number, 'flight')} across time zones"


def against_utc(
    legs: Sequence[WrittenLeg], verdict: ClockVerdict | None, date: datetime.date
) -> str:
    """Why times that are marked UTC may be local all the same; "" if nothing says so."""
    if verdict:
        return verdict.reason if verdict.is_local else ""
    sample = legs[:: len(legs) // _MOST_LEGS + 1]
    # Some programs add +00:00 to every local time, and give the real zone in another column.
    for leg in sample:
        zone = leg.departure.in_row
        is_apart = isinstance(zone, ZoneInfo) and offset_at(zone, date, NOON)
        if is_apart and leg.departure.in_cell == 0:
            return (
                f"they are marked UTC, but {leg.row.table.label('departure_offset')} gives them "
                f"a time zone such as {zone}, and no flight across zones shows which holds"
            )
    return _by_hours_of_day(sample, date)


def _by_hours_of_day(legs: Sequence[WrittenLeg], date: datetime.date) -> str:
    """A reason to doubt UTC if many flights would then leave in the local small hours; else ""."""
    departures = [
        (leg.departure.minute, offset_at(load_zone(airport.zone), date, NOON))
        for leg in legs
        if (airport := find_airport(leg.origin))
    ]
    as_local = sum(minute % DAY in _SMALL_HOURS for minute, _ in departures)
    as_utc = sum((minute + offset) % DAY in _SMALL_HOURS for minute, offset in departures)
    if as_utc < max(5, 0.15 * len(departures)) or 10 * as_local > as_utc:
        return ""
    return f"in UTC, {count(as_utc, 'flight')} would leave between 00:30 and 05:00 local time"
