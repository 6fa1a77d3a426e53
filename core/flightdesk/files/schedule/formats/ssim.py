"""IATA SSIM chapter 7: 200-character records, of which type 3 is a flight leg."""

import re
from collections.abc import Iterator

from flightdesk.files.schedule.reading import Findings
from flightdesk.files.tables.content import Grid, OnShareRead
from flightdesk.model.errors import InputError
from flightdesk.model.wording import count

_RECORD = 200
_HEADERS = (
    "Carrier,Flight,Origin,Destination,Departure,Arrival,Departure UTC offset,Arrival UTC offset,"
    "Arrival day,Effective from,Effective until,Days of operation,Frequency rate,Aircraft,Service"
)
_SURFACE = {"BUS", "TRN", "TRS", "RFS", "LCH", "LMO", "HOV"}
_LEG = re.compile(r"^3.{13}\d\d[A-Z]{3}\d\d\d\d[A-Z]{3}\d\d", re.MULTILINE)


def is_ssim(start: str) -> bool:
    return start.startswith("1AIRLINE STANDARD SCHEDULE") or bool(_LEG.search(start))


def ssim_grid(text: str, findings: Findings) -> Grid:
    """An SSIM file as a grid, with a row for each record, so that row and record numbers agree."""
    records = _records(text)
    if not any(record.startswith("2") for record in records):
        raise InputError(
            "This SSIM file has no carrier record (type 2) to say whether its times are UTC or "
            "local. Export the whole file again."
        )
    if not any(record.startswith("5") for record in records[-50:]):
        findings.doubt("The SSIM file has no trailer record, so it may have been cut short.")
    unflown = _unflown(records)
    if unflown:
        findings.note(
            f"Left out {count(len(unflown), 'leg record')} for surface transport or for code "
            "shares that another flight operates."
        )

    operators = _other_operators(records)

    def rows(progress: OnShareRead) -> Iterator[list[str]]:
        carrier = ""
        for place, record in enumerate(records):
            if record.startswith("2"):
                carrier = record
            if not place:
                yield _HEADERS.split(",") + ["Disclosed operator"] * bool(operators)
            elif record.startswith("3") and place not in unflown:
                leg = _leg(record.ljust(_RECORD), carrier, place + 1)
                yield [*leg, operators[place]] if place in operators else leg
            elif record.strip() and record[0] not in "012345":
                raise InputError(f"Line {place + 1} is no SSIM record. Export the file again.")
            else:
                yield []
            if place % 5000 == 0:
                progress(place / len(records))

    return Grid(rows)


def _records(text: str) -> list[str]:
    """Split the text into records: they come one to a line, five to a line, or unbroken."""
    return [
        line[start : start + _RECORD]
        for line in text.lstrip("\ufeff").rstrip("\x1a\0").splitlines()
        for start in range(0, len(line.rstrip()) or 1, _RECORD)
    ]


def _unflown(records: list[str]) -> set[int]:
    """The indices of the leg records that this carrier's dispatchers do not watch.

    A surface leg has a surface vehicle, or the service type U or V. A code share has L or Z in byte
    149, or data element 050.
    """
    unflown, leg = set(), 0
    for place, record in enumerate(records):
        if record.startswith("3"):
            leg = place
            is_surface = record[72:75] in _SURFACE or record[13:14] in ("U", "V")
            if is_surface or record[148:149] in ("L", "Z"):
                unflown.add(leg)
        elif record.startswith("4") and record[30:33] == "050":
            unflown.add(leg)
    return unflown


def _other_operators(records: list[str]) -> dict[int, str]:
    """By record index, the carrier that flies a leg under a wet lease or a shared designator.

    With S in byte 149 it is the aircraft's owner. With X, data element 127 names it, as "XB",
    "XB/NAME" or "/NAME".
    """
    operators, leg = {}, 0
    for place, record in enumerate(records):
        if record.startswith("3"):
            leg = place
            if record[148:149] in ("S", "X"):
                owner = record[128:131].strip() if record[148] == "S" else ""
                operators[leg] = owner if owner not in ("", "X") else "unnamed"
        elif record.startswith("4") and record[30:33] == "127" and leg in operators:
            code, _, name = record[39:194].partition("/")
            operators[leg] = code.strip() or name.strip() or operators[leg]
    return {leg: code for leg, code in operators.items() if code != records[leg][2:5].strip()}


def _leg(record: str, carrier_record: str, line: int) -> list[str]:
    mode = carrier_record[1:2]
    if mode not in ("U", "L"):
        raise InputError(
            f"The leg on line {line} follows no carrier record with the time mode U or L. "
            "Export the file again."
        )
    carrier = record[2:5].strip()
    offsets = ("+0000", "+0000") if mode == "U" else (record[47:52], record[65:70])
    return [
        carrier,
        carrier + record[5:9].strip().lstrip("0") + record[1].strip(),
        record[36:39],
        record[54:57],
        _time(record[43:47], record[39:43]),
        _time(record[57:61], record[61:65]),
        *offsets,
        _arrival_day(record[192:194]),
        _period_end(record[14:21], carrier_record[14:21]),
        _period_end(record[21:28], carrier_record[21:28]),
        record[28:35].replace(" ", "."),
        record[35],
        record[72:75],
        record[13],
    ]


def _period_end(of_leg: str, of_carrier: str) -> str:
    """One end of a leg's period. An open end is limited to the carrier's period of validity."""
    return of_carrier if of_leg == "00XXX00" and of_carrier.strip() else of_leg


def _time(aircraft: str, passenger: str) -> str:
    time = aircraft if aircraft.strip() else passenger
    return f"{time[:2]}:{time[2:]}" if time.strip() else ""


def _arrival_day(variations: str) -> str:
    """The days from a leg's departure to its arrival, as "+1", from its two date variations.

    Both count from the day that the flight's first leg leaves; A is the day before. A leg's period
    and days are already those of its own departure, so only the difference matters.
    """
    if not re.fullmatch(r"[A\d ][A\d]", variations):
        return "" if variations[1] == " " else variations
    departure, arrival = (-1 if mark == "A" else int(mark.strip() or 0) for mark in variations)
    return f"{arrival - departure:+d}"
