"""The clock that each airport keeps: as the user says, as is known, or as the durations tell."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from zoneinfo import ZoneInfo

from flightdesk.files.intake.cells.zone_letters import OFFSETS, SHARED
from flightdesk.files.intake.clock.marks import LOCAL, parse_clock
from flightdesk.files.intake.clock.offsets import offset_at
from flightdesk.files.intake.day.legs import Leg, Moment
from flightdesk.files.intake.findings import Findings
from flightdesk.model.airports import codes_in, find_airport
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.model.timezones import load_zone

Zone = ZoneInfo | int
"""A time zone, or minutes ahead of UTC."""

_AGREEMENT = 0.75


def name_of(airport: str) -> str:
    """What the user calls an airport when giving its zone: its code, if the cell has one."""
    return next(iter(codes_in(airport)), airport.upper())


class AirportZones:
    def __init__(self, legs: list[Leg], given: Mapping[str, str], findings: Findings) -> None:
        self._legs, self._findings = legs, findings
        local = {code for leg in legs for _, m, code in leg.ends() if code and m.clock == LOCAL}
        findings.unknown_airports = sorted({name_of(c) for c in local if not find_airport(c)})
        self._zones = {name: _parse_zone(name, text) for name, text in given.items()}
        for name in sorted({*map(name_of, local)} & given.keys()):
            findings.note(f"{name} keeps the time of {given[name]}, as you said.")

    def of(self, code: str) -> Zone | None:
        if self._zones and name_of(code) in self._zones:
            return self._zones[name_of(code)]
        airport = find_airport(code)
        return load_zone(airport.zone) if airport else None

    def learn_from_durations(self, date: datetime.date) -> None:
        """One airport's offset may tell that of the next."""
        unknown = self._findings.unknown_airports
        while any(name not in self._zones for name in unknown) and (told := self._told(date)):
            for name, offset in told.items():
                self._zones[name] = offset
                unknown.remove(name)
                hours, minutes = divmod(abs(offset), 60)
                self._findings.note(
                    f"The airport {name} is unknown. By its flights' durations, it is on "
                    f"UTC{'-' if offset < 0 else '+'}{hours:02d}:{minutes:02d}."
                )

    def _told(self, date: datetime.date) -> dict[str, int]:
        votes: dict[str, Counter[int]] = defaultdict(Counter)
        exact = []
        for leg in self._legs:
            if not (leg.arrival and leg.duration) or leg.may_lack_arrival:
                continue
            here, there = (self._offset(moment, code, date) for _, moment, code in leg.ends())
            ahead = (leg.arrival.minute - leg.departure.minute - leg.duration + 720) % DAY - 720
            if here is not None and there is not None:
                exact.append((there - here - ahead) % DAY == 0)
            elif here is not None:
                votes[name_of(leg.destination)][_on_earth(here + ahead)] += 1
            elif there is not None:
                votes[name_of(leg.origin)][_on_earth(there - ahead)] += 1
        if sum(exact) < _AGREEMENT * len(exact):
            return {}  # they are not the scheduled times from gate to gate
        return {
            name: offset
            for name, found in votes.items()
            for offset, times in found.most_common(1)
            if name in self._findings.unknown_airports
            and offset % 15 == 0
            and times >= _AGREEMENT * found.total()
        }

    def _offset(self, moment: Moment, code: str, date: datetime.date) -> int | None:
        zone = self.of(code) if moment.clock == LOCAL else moment.clock
        if isinstance(zone, ZoneInfo):
            return offset_at(zone, date, moment.minute)
        return zone if isinstance(zone, int) else None


def _on_earth(offset: int) -> int:
    return offset + DAY * (offset < -11 * 60) - DAY * (offset > 14 * 60)


def _parse_zone(name: str, text: str) -> Zone:
    if text.upper() not in (*OFFSETS, *SHARED) and (airport := find_airport(text)):
        return load_zone(airport.zone)
    with suppress(InputError):
        if isinstance(zone := parse_clock(text), Zone):
            return zone
    raise InputError(
        f'"{text}" is no time zone for {name}. Write one such as America/Chicago, an offset such '
        "as -06:00, or the code of an airport that keeps the same time."
    )
