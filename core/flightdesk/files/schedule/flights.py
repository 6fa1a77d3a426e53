"""From timed rows to flights, with their names, loads, zones, desks and other columns."""

import re
from functools import lru_cache
from statistics import median
from typing import NamedTuple

from flightdesk.files.cells.flights import flight_number
from flightdesk.files.cells.numbers import parse_distance, parse_load, parse_mark
from flightdesk.files.cells.text import is_blank, narrow, plain, squashed
from flightdesk.files.schedule.clock.conversion import ConvertedLeg
from flightdesk.files.schedule.columns.table import CellError, ScheduleRow, ScheduleTable
from flightdesk.files.schedule.day.times import WrittenLeg
from flightdesk.files.schedule.options import CLEAN_FIELDS, ReadOptions
from flightdesk.files.schedule.reading import Findings, rows_named
from flightdesk.files.tables.csv_text import unguarded
from flightdesk.model.airports import MILES_IN, find_airport, miles_between
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.notes import ON_LOADS
from flightdesk.model.tags import parse_tags

_FORMULA = "miles / 100, rounded down, and at least 1"
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d\d0")
_UNIT_NAMES = {"miles": "statute miles", "km": "kilometres", "nm": "nautical miles"}

_NUMBER_ALONE = re.compile(r"(\d{1,4}[A-Z]?)(?:\.0)?")
_GROUPED_NUMBER = re.compile(r"^([1-9])[,. '’](\d{3})$")
_CARRIER_CODE = re.compile(r"([A-Z\d]{2,3})(?:\.| - .*)?|.*\(([A-Z\d]{2,3})\)")
_KEPT_AS_WELL = ("carrier", "distance", "cancelled", "stops", "diverted_to", "other_operator")


class FlightEntry(NamedTuple):
    flight: Flight
    desk: str
    pinned: bool
    timed: ConvertedLeg


def make_flights(
    timed: list[ConvertedLeg], options: ReadOptions, findings: Findings
) -> list[FlightEntry]:
    legs = [each.leg for each in timed]
    loads = LoadReader(legs, findings)
    extras = _extra_columns(legs[0].row.table, [leg.row for leg in legs])
    if options.zones:
        findings.note(
            "Zones are the airports' FAA service areas: E, C and W, with T for a US territory "
            "and I for the rest of the world.",
            "FAA zones",
        )
    is_mixed = len(findings.carriers) > 1 and not options.carrier
    entries: list[FlightEntry] = []
    for each in timed:
        leg, departure, arrival, planning_end = each
        row = leg.row
        with row.checked(findings):
            flight = Flight(
                _name(leg, len(entries) + 1, is_mixed),
                departure,
                arrival,
                loads.of(leg),
                planning_end,
                row.read("post_load", parse_load) if row["post_load"] else None,
                leg.origin,
                leg.diverted_to or leg.destination,
                _faa_zone(leg) if options.zones else row["zone"],
                parse_tags(row["requires"]),
                {header: row.cells[place] for place, header in extras.items()},
            )
            desk = row["desk"]
            entries.append(FlightEntry(flight, desk, row.read("pinned", parse_mark), each))
    return entries


class LoadReader:
    """Each flight's load: from its column, or else from how far it flies."""

    def __init__(self, legs: list[WrittenLeg], findings: Findings) -> None:
        table = legs[0].row.table
        self._given = any(leg.row["load"] for leg in legs)
        self._unit = "miles"
        # Only where all loads have three decimals is 1.200 surely not twelve hundred.
        written = {leg.row["load"] for leg in legs} - {""}
        is_fixed = all(re.fullmatch(r"\d+\.\d{3}", load) for load in written)
        self._unclear = set() if is_fixed else set(filter(_THOUSANDS.fullmatch, written))
        if self._given:
            findings.note(
                f"Loads are from the column {table.label('load')}.", "loads from the file", ON_LOADS
            )
            return
        unmeasured = [leg for leg in legs if not leg.row["distance"] and _miles(leg) is None]
        if len(unmeasured) == len(legs):
            findings.note(
                "With no load, distance or known airports, each flight has a load of 1.",
                "load 1 a flight",
                ON_LOADS,
            )
            return
        if any(leg.row["distance"] for leg in legs):
            self._unit = _unit(legs, table.meaning("distance").unit)
            source = f"the column {table.label('distance')}, in {_UNIT_NAMES[self._unit]}"
        else:
            source = "the airports' positions"
        findings.note(f"Loads are {_FORMULA}, from {source}.", "loads from distance", ON_LOADS)
        if unmeasured:
            rows = rows_named([leg.row.number for leg in unmeasured])
            findings.doubt(f"In {rows}, the distance and an airport are unknown: the load is 1.")

    def of(self, leg: WrittenLeg) -> float:
        if self._unclear and leg.row["load"] in self._unclear:
            raise CellError(
                "load", "The point could mark thousands or decimals. Write 1200 or 1.2."
            )
        if self._given:
            return leg.row.read("load", parse_load)
        if leg.row["distance"]:
            distance, unit = leg.row.read("distance", parse_distance)
            miles = distance * MILES_IN[unit or self._unit]
        else:
            miles = _miles(leg) or 0
        return max(int(miles // 100), 1)


def _miles(leg: WrittenLeg) -> float | None:
    origin, destination = find_airport(leg.origin), find_airport(leg.destination)
    return miles_between(origin, destination) if origin and destination else None


def _unit(legs: list[WrittenLeg], in_header: str) -> str:
    """The unit of distance: as the header says, else as the airports' positions show, else
    miles."""
    if in_header in MILES_IN:
        return in_header
    ratios = []
    for leg in legs[:200]:
        try:
            distance, unit = parse_distance(leg.row["distance"])
        except InputError:
            continue
        if unit:
            return unit
        if distance and (miles := _miles(leg)):
            ratios.append(miles / distance)
    fitting = (
        u for u, size in MILES_IN.items() if ratios and abs(median(ratios) / size - 1) < 0.06
    )
    return next(fitting, "miles")


def _extra_columns(table: ScheduleTable, rows: list[ScheduleRow]) -> dict[int, str]:
    """The headers of the unused columns that hold anything, by column index.

    Each is made unique, also against the clean CSV's headers.
    """
    used = {place for name, place in table.columns.items() if name not in _KEPT_AS_WELL}
    taken = {squashed(name) + clock for name in CLEAN_FIELDS for clock in ("", "utc")}
    extras: dict[int, str] = {}
    for place, header in enumerate(table.header.names):
        if place in used or not any(row.cells[place] for row in rows):
            continue
        name = header = " ".join(unguarded(header).split()) or f"Column {place + 1}"
        copy = 1
        while squashed(name) in taken or name in extras.values():
            copy += 1
            name = f"{header} ({copy})"
        extras[place] = name
    return extras


def _name(leg: WrittenLeg, number: int, is_mixed: bool) -> str:
    """The flight's name, made from its route or position if it has none.

    A bare number gets its carrier's code in front; or the carrier's name, if it has no code and the
    file mixes carriers.
    """
    row = leg.row
    name, carrier = row["flight"], row["carrier"]
    name = name if row.table.is_own else flight_number(name)
    if not name:
        if leg.origin and leg.destination:
            return f"{leg.origin}-{leg.destination} {format_time(leg.departure.minute % DAY)}"
        return f"Flight {number}"
    number_alone = None if row.table.is_own else _NUMBER_ALONE.fullmatch(_ungrouped(name))
    if not number_alone:
        return name
    if code := _carrier_code(carrier):
        return code + number_alone[1]
    is_named = is_mixed and not is_blank(carrier) and not carrier.isdigit()
    return f"{' '.join(carrier.split())} {number_alone[1]}" if is_named else name


def _ungrouped(name: str) -> str:
    """Remove the thousands separator with which a spreadsheet writes the flight 1405 as 1,405."""
    return _GROUPED_NUMBER.sub(r"\1\2", narrow(name))


@lru_cache(maxsize=1024)
def _carrier_code(cell: str) -> str:
    """The code in "XA", "xa", "Example Air (XA)" or "XA - Example Air"; "" if there is none."""
    match = _CARRIER_CODE.fullmatch(plain(cell))
    code = next(filter(None, match.groups())) if match else ""
    return "" if code.isdigit() or cell.upper() == "NAN" else code


def _faa_zone(leg: WrittenLeg) -> str:
    areas = []
    for field, code in (("origin", leg.origin), ("destination", leg.destination)):
        airport = find_airport(code)
        if airport is None:
            raise CellError(
                "route" if leg.row["route"] else field,
                f"--zones faa needs a known airport as the {field}. Write its IATA or ICAO code.",
            )
        areas.append(airport.area)
    return "".join(sorted(areas))
