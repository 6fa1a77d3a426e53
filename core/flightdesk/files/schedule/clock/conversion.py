"""Converting all times to one clock, with each arrival on its right day."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple
from zoneinfo import ZoneInfo

from flightdesk.files.cells.times import OFFSETS, SHARED
from flightdesk.files.schedule.clock.marks import LOCAL, NOON, both_seasons, offset_at, parse_clock
from flightdesk.files.schedule.columns.table import CellError
from flightdesk.files.schedule.day.selection import SelectedRows
from flightdesk.files.schedule.day.times import LegTime, WrittenLeg
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.reading import Findings, rows_named
from flightdesk.model.airports import codes_in, find_airport
from flightdesk.model.clock import DAY, HORIZON
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import load_zone
from flightdesk.model.wording import listing

Zone = ZoneInfo | int
"""A time zone, or minutes ahead of UTC."""

_AGREEMENT = 0.75

LONGEST_FLIGHT = 20 * 60  # if longer, an unmarked next-day arrival is probably a typing error
# minutes by which an actual or airborne duration may differ from the scheduled
_DURATION_SLACK = 60


class ConvertedLeg(NamedTuple):
    leg: WrittenLeg
    departure: int
    arrival: int
    planning_end: int | None


def put_on_one_clock(
    legs: list[WrittenLeg],
    day: SelectedRows,
    to_utc: bool,
    options: ReadOptions,
    findings: Findings,
) -> tuple[list[ConvertedLeg], "TimeConverter"]:
    zones = AirportZones(legs if to_utc else [], options.airport_zones, findings)
    date = _date_for_zones(legs, day, zones, findings) if to_utc else None
    if date:
        zones.learn_from_durations(date)
    converter = TimeConverter(date, zones, trusts_the_clock=options.clock == "as-written")
    timed = []
    for leg in legs:
        with leg.row.checked(findings):
            timed.append(converter.timed(leg))
    if converter.at_clock_change:
        findings.doubt(
            f"In {rows_named(sorted(converter.at_clock_change))}, a local time falls in the hour "
            "when the clocks change. It was read on the clock from before the change."
        )
    if converter.placeholders:
        findings.doubt(
            f"In {rows_named(converter.placeholders)}, an arrival of 00:00 does not fit the "
            "duration. It was taken for a blank, and the duration was used."
        )
    return timed, converter


class AirportZones:
    """Each airport's time zone: from the user, else the airport list, else flight durations."""

    def __init__(
        self, legs: list[WrittenLeg], given: Mapping[str, str], findings: Findings
    ) -> None:
        self._legs, self._findings = legs, findings
        local = {code for leg in legs for _, m, code in leg.ends() if code and m.clock == LOCAL}
        findings.unknown_airports = sorted({_name_of(c) for c in local if not find_airport(c)})
        self._zones = {name: _parse_zone(name, text) for name, text in given.items()}
        for name in sorted({*map(_name_of, local)} & given.keys()):
            findings.note(f"{name} keeps the time of {given[name]}, as you said.")

    def of(self, code: str) -> Zone | None:
        if self._zones and _name_of(code) in self._zones:
            return self._zones[_name_of(code)]
        airport = find_airport(code)
        return load_zone(airport.zone) if airport else None

    def learn_from_durations(self, date: datetime.date) -> None:
        """Work out unknown airports' offsets. Each one that is found may give the next."""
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
                votes[_name_of(leg.destination)][_on_earth(here + ahead)] += 1
            elif there is not None:
                votes[_name_of(leg.origin)][_on_earth(there - ahead)] += 1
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

    def _offset(self, moment: LegTime, code: str, date: datetime.date) -> int | None:
        zone = self.of(code) if moment.clock == LOCAL else moment.clock
        if isinstance(zone, ZoneInfo):
            return offset_at(zone, date, moment.minute)
        return zone if isinstance(zone, int) else None


def _name_of(airport: str) -> str:
    """What the user calls an airport when giving its zone: its code, if the cell has one."""
    return next(iter(codes_in(airport)), airport.upper())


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


def _on_earth(offset: int) -> int:
    return offset + DAY * (offset < -11 * 60) - DAY * (offset > 14 * 60)


def _date_for_zones(
    legs: list[WrittenLeg], day: SelectedRows, airports: AirportZones, findings: Findings
) -> datetime.date:
    """The date whose UTC offsets are used to convert local times.

    Without a sure date, it raises InputError unless the season shifts all the zones alike.
    """
    dates = day.possible_dates or both_seasons()
    zones = set()
    for leg in legs:
        for moment, code in ((leg.departure, leg.origin), (leg.arrival, leg.destination)):
            if (
                moment
                and moment.clock == LOCAL
                and not {"origin", "route"} & {*leg.row.table.columns}
            ):
                raise InputError(
                    "Local times can be converted only with their airports. Name those columns "
                    "(--column origin=HEADER and --column destination=HEADER), or give --clock "
                    "as-written if all the times are on one clock."
                )
            if moment and isinstance(moment.clock, ZoneInfo):
                zones.add(moment.clock)
            elif moment and moment.clock == LOCAL and (zone := airports.of(code)) is not None:
                zones.add(zone if isinstance(zone, ZoneInfo) else load_zone("UTC"))
    if day.is_certain or not zones:
        return dates[0]
    if any(isinstance(m.clock, int) for leg in legs for m in (leg.departure, leg.arrival) if m):
        zones.add(load_zone("UTC"))
    shifts = {z: offset_at(z, dates[-1], NOON) - offset_at(z, dates[0], NOON) for z in zones}
    if len(set(shifts.values())) > 1:
        findings.needs_date = True
        examples = listing(sorted({shift: zone.key for zone, shift in shifts.items()}.values()))
        raise InputError(
            f"The times are local, and {examples} do not change their clocks together. "
            "Give the day's date with --date YYYY-MM-DD."
        )
    if len(dates) == 1:
        findings.doubt(f"Local times were converted as on {dates[0]}, the date in the title.")
    elif any(shifts.values()):
        findings.doubt(
            f"With no sure date, local times were converted as in {dates[0]:%B}. In the other "
            "season all UTC times are an hour out, which changes no plan. --date settles it."
        )
    return dates[0]


class TimeConverter:
    def __init__(
        self, date: datetime.date | None, zones: AirportZones, trusts_the_clock: bool
    ) -> None:
        self._date = date  # None keeps the times as written
        self._zones = zones
        self._trusts_the_clock = trusts_the_clock
        self.at_clock_change: set[int] = set()
        self.placeholders: list[int] = []

    def timed(self, leg: WrittenLeg) -> ConvertedLeg:
        departure = self.convert(leg, "departure", leg.departure, leg.departure.minute)
        if self._has_placeholder(leg, departure):
            self.placeholders.append(leg.row.number)
            leg = replace(leg, arrival=None)
        arrival = self._arrival(leg, leg.arrival, departure) if leg.arrival else None
        arrival = departure + (leg.duration or 0) if arrival is None else arrival
        for field, minute in (("departure", departure), ("arrival", arrival)):
            if abs(minute) > HORIZON:
                advice = f"A time may lie at most {HORIZON // DAY} days from the plan's day."
                raise CellError(field, advice)
        return ConvertedLeg(leg, departure, arrival, _planning_end(leg, departure, arrival))

    def _has_placeholder(self, leg: WrittenLeg, departure: int) -> bool:
        if not (leg.arrival and leg.duration and leg.may_lack_arrival):
            return False
        if leg.arrival.clock == LOCAL and self._date and self._zones.of(leg.destination) is None:
            return True
        arrival = self.convert(leg, "arrival", leg.arrival, leg.arrival.minute)
        return abs((arrival - departure - leg.duration + 720) % DAY - 720) > _DURATION_SLACK

    def _arrival(self, leg: WrittenLeg, moment: LegTime, departure: int) -> int:
        written = moment.minute
        arrival = self.convert(leg, "arrival", moment, written)
        # After a departure marked -1, an unmarked arrival is on the plan's own day.
        if not (moment.day_given or leg.departure.minute < 0 < arrival - departure):
            written -= (arrival - departure) // DAY * DAY
            arrival = self.convert(leg, "arrival", moment, written)
            is_other_day = written // DAY != leg.departure.minute // DAY
            is_vouched_for = self._trusts_the_clock or arrival - departure == leg.duration
            if is_other_day and arrival - departure > LONGEST_FLIGHT and not is_vouched_for:
                raise CellError(
                    "arrival",
                    f"The arrival is before the departure, {leg.row['departure']}, or over "
                    f"{LONGEST_FLIGHT // 60} hours after it. Correct it, mark the next day with "
                    "+1, or check the clock (--clock).",
                )
        if arrival <= departure:
            clock = " once both are in UTC" if self._date and moment.clock != 0 else ""
            raise CellError(
                "arrival",
                f"The arrival must be after the departure, {leg.row['departure']}{clock}.",
            )
        return arrival

    def convert(self, leg: WrittenLeg, field: str, moment: LegTime, minute: int) -> int:
        if self._date is None or abs(minute) > 2 * HORIZON:
            return minute
        if isinstance(moment.clock, int):
            return minute - moment.clock
        if moment.clock is None:
            raise CellError(
                field, "Other rows say which clock they are on. Say so here too, or give --clock."
            )
        zone = moment.clock if isinstance(moment.clock, ZoneInfo) else self._zone(leg, field)
        if isinstance(zone, int):
            return minute - zone
        offset = offset_at(zone, self._date, minute)
        if offset != offset_at(zone, self._date, minute, fold=1):
            self.at_clock_change.add(leg.row.number)
        return minute - offset

    def _zone(self, leg: WrittenLeg, field: str) -> Zone:
        end = "origin" if field == "departure" else "destination"
        code = getattr(leg, end)
        if (zone := self._zones.of(code)) is not None:
            return zone
        problem = f"The airport {code} is unknown" if code else f"The {end} is missing"
        remedy = (
            f"give --airport-zone {_name_of(code)}=ZONE with a zone such as Europe/Paris"
            if code
            else "write the time with its offset, as in 06:05+02:00"
        )
        raise CellError(
            "route" if leg.row["route"] else end,
            f"{problem}, so its local time cannot be converted. Write its IATA or ICAO code, or "
            f"{remedy}.",
        )


def _planning_end(leg: WrittenLeg, departure: int, arrival: int) -> int | None:
    """The end of planning, which is on the departure's clock unless it names its own."""
    moment = leg.planning_end
    if moment is None:
        return None
    offset = leg.departure.minute - departure
    if isinstance(moment.in_cell, int) and leg.departure.clock is not None:
        offset = moment.in_cell
    minute = moment.minute - offset
    following = departure + (minute - departure) % DAY
    return (
        following
        if not moment.day_given and minute < departure and following <= arrival
        else minute
    )
