"""Whether each flight takes a time that fits its distance and its duration."""

from contextlib import suppress
from functools import lru_cache
from statistics import median

from flightdesk.files.cells.numbers import parse_distance
from flightdesk.files.schedule.clock.conversion import LONGEST_FLIGHT, ConvertedLeg
from flightdesk.files.schedule.reading import Findings, rows_named
from flightdesk.model.airports import find_airport, likely_minutes, miles_between
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError

_FASTEST = 750  # miles an hour from gate to gate, with a gale behind
_HALF_A_DAY = DAY // 2  # what a lost PM adds


def check_lengths(
    timed: list[ConvertedLeg], in_utc: bool, is_trusted: bool, findings: Findings
) -> None:
    """Warn of flights whose length does not fit their distance or their stated duration.

    `is_trusted` means that the user wants the times as written, which may mix time zones.
    """
    long = [t.leg.row.number for t in timed if _length(t) > LONGEST_FLIGHT]
    if long:
        findings.doubt(f"In {rows_named(long)}, a flight lasts over {LONGEST_FLIGHT // 60} hours.")
    _check_turnarounds(timed, findings)
    named = {*long, *_check_hours_out(timed, findings)}
    if in_utc:
        _check_offsets(timed, findings)
    usual = median(map(_length, timed))
    misfits = [
        (each, reason)
        for each in timed
        if each.leg.row.number not in named and (reason := _misfit(each, usual, is_trusted))
    ]
    if misfits:
        first, reason = misfits[0]
        others = [each.leg.row.number for each, _ in misfits[1:]]
        findings.doubt(
            f"In row {first.leg.row.number}, the flight takes {_hours(_length(first))}, {reason}. "
            + (f"The length is also unlikely in {rows_named(others)}. " if others else "")
            + "Check the times, AM and PM, and the clock."
        )


def overlong(timed: list[ConvertedLeg]) -> list[int]:
    """The rows of flights that a mistyped time may have made a day too long."""
    usual = median(map(_length, timed))
    long = (each for each in timed if _length(each) > _HALF_A_DAY)
    return [
        t.leg.row.number for t in long if _length(t) > LONGEST_FLIGHT or _misfit(t, usual, False)
    ]


def _misfit(timed: ConvertedLeg, usual: float, is_trusted: bool) -> str:
    """Why its length is unlikely; "" if it is not. Turboprops and padding must pass."""
    leg, length = timed.leg, _length(timed)
    slack = 360 if is_trusted else 0
    if leg.arrival and leg.duration:
        is_actual = leg.row.table.meaning("duration").status == 0
        if abs(length - leg.duration) > max(slack, 360 if is_actual else 90):
            return f"but its duration is {_hours(leg.duration)}"
    if route := _route(leg.origin, leg.destination):
        miles, likely = route
        fits = 60 * miles / _FASTEST - slack <= length <= 1.5 * likely + 150 + slack
        return "" if fits else f"where {miles:,.0f} miles take about {_hours(likely)}"
    if length == leg.duration:
        return ""
    with suppress(InputError):
        if leg.row["distance"] and (distance := parse_distance(leg.row["distance"])[0]):
            is_long = length > distance / 4 + 210 + slack  # in any unit
            return f"for a distance of {distance:,.0f}" if is_long else ""
    if leg.may_lack_arrival and length > 8 * 60:
        return "and its arrival of 00:00 may stand for a blank"
    if length > _HALF_A_DAY and length > 5 * usual:
        return f"where most take about {_hours(usual)}"
    return ""


@lru_cache(maxsize=16384)
def _route(start: str, end: str) -> tuple[float, float] | None:
    """The route's miles and likely minutes. None if an airport is unknown, or both are the same."""
    origin, destination = find_airport(start), find_airport(end)
    if not (origin and destination) or origin == destination:
        return None
    return miles_between(origin, destination), likely_minutes(origin, destination)


def _check_turnarounds(timed: list[ConvertedLeg], findings: Findings) -> None:
    """Warn if rows look like a station's list: an aircraft's arrival, then its next departure."""
    columns = timed[0].leg.row.table.columns
    if columns.get("arrival", columns["departure"]) >= columns["departure"]:
        return
    if 2 * sum(_length(each) > _HALF_A_DAY for each in timed) > len(timed):
        findings.doubt(
            "The rows look like turnarounds: an arrival, and then the departure of another "
            "flight. A schedule needs a row for each flight, with its own two times."
        )


def _check_hours_out(timed: list[ConvertedLeg], findings: Findings) -> list[int]:
    """Warn of, and return, rows whose times and duration differ by whole half hours.

    That suggests a wrong time zone. Actual and airborne durations differ by odd minutes.
    """
    errors = {t.leg.row.number: _length(t) - t.leg.duration for t in timed if t.leg.duration}
    hours_out = [number for number, error in errors.items() if error and error % 30 == 0]
    if not hours_out or 5 * sum(error % 30 == 0 for error in errors.values()) < 4 * len(errors):
        return []
    findings.doubt(
        f"In {rows_named(hours_out)}, the duration does not match the two times, which were "
        "used. Check the clock and the airports."
    )
    return hours_out


def _check_offsets(timed: list[ConvertedLeg], findings: Findings) -> None:
    """Warn if the file's offsets give most flights across time zones an unlikely length.

    Offsets with the wrong sign do that, and so do offsets beside times that are UTC already.
    """
    fits = []
    for leg, departure, arrival, _ in timed[:200]:
        origin, destination = find_airport(leg.origin), find_airport(leg.destination)
        if origin and destination and leg.arrival and leg.arrival.clock != leg.departure.clock:
            likely = likely_minutes(origin, destination)
            fits.append(abs(arrival - departure - likely) < 35 + 0.15 * likely)
    if 2 * sum(fits) < len(fits):
        findings.doubt(
            "By the file's offsets, most flights across time zones take too long or too short a "
            "time for their distance. Check the offsets' signs, and the clock (--clock)."
        )


def _length(timed: ConvertedLeg) -> int:
    return timed.arrival - timed.departure


def _hours(minutes: float) -> str:
    return "{} h {:02d}".format(*divmod(round(minutes), 60))
