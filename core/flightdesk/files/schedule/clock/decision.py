"""Deciding which clock each time is on: by the user's choice, the file's marks, or evidence."""

import re
from collections.abc import Iterator

from flightdesk.files.cells.text import plain, squashed, without_accents
from flightdesk.files.cells.times import OFFSETS, SHARED
from flightdesk.files.schedule.clock.evidence import ClockVerdict, against_utc, judge_clock
from flightdesk.files.schedule.clock.letters import read_zone_letters
from flightdesk.files.schedule.clock.marks import (
    LOCAL,
    NOON,
    Clock,
    both_seasons,
    offset_at,
    parse_clock,
)
from flightdesk.files.schedule.columns.table import ScheduleTable
from flightdesk.files.schedule.day.selection import SelectedRows
from flightdesk.files.schedule.day.times import LegTime, WrittenLeg
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.reading import Findings
from flightdesk.model.airports import find_airport
from flightdesk.model.office_clock import load_zone

ONE_CLOCK = "one clock"
"""The clock of a base or of a named zone, used for every airport."""

_TIME = (
    r"(?:TIMES?|TIMINGS|MODE|ZONE|(?:UHR)?ZEIT(?:EN|ANGABEN)?|HEURES?|HORAIRES?|HORAS?|HORARIOS?"
    r"|ORARIO?|OR[AE]|TIJD(?:EN)?|ВРЕМ\w+|时间|時間|時刻)"
)
_LINKS = (
    r"(?:(?:ARE|IS|IN|SHOWN|GIVEN|AS|THE|SIND|SONT|EN|EXPRIMEE?S|INDIQUEE?S|SON|ESTAN|SAO|ESTAO|EM"
    r"|NO|DE|LA|DI|DA|SONO|ZIJN|УКАЗАНО|В|ПО)\W+)*"
)
_ZONES = "|".join(name for name in (*OFFSETS, *SHARED) if OFFSETS.get(name) != 0)
_BASE = r"(?:LOCAL |HOME )?BASE(?: LOCAL)?|BASIS|HOME|HUB"
# By clock, the words that name it beside a word for time, and those that need none.
_NAMES: dict[Clock, tuple[str, str]] = {
    ONE_CLOCK: (
        rf"{_BASE}|{_ZONES}|(?:UTC|GMT) ?[+-] ?0?[1-9]\d*|EASTERN|CENTRAL|MOUNTAIN|PACIFIC|BRASILIA"
        r"|МОСКОВСК\w+",
        r"BASISZEIT|BASISTIJD|LOCAL BASE|北京时间|日本時間",
    ),
    0: (r"(?:UTC|GMT|ZULU|Z|TU)(?! ?[+-] ?\d)", r"WELTZEIT|世界时|世界時"),
    LOCAL: (
        r"LOCAL(?:ES?|I)?|LOCAIS|LT|LOKALE?N?|PLAATSELIJKE|МЕСТН\w+",
        r"ORTSZEIT|LOKALZEIT|当地时间|本地时间|現地時[間刻]",
    ),
}

_CLOCKS: dict[str, Clock] = {"utc": 0, "local": LOCAL}
_IF_LOCAL = "If they are each airport's local time, give --clock local."


def decide_clock(
    legs: list[WrittenLeg],
    day: SelectedRows,
    remarks: list[str],
    options: ReadOptions,
    findings: Findings,
) -> bool:
    """Set each time's `clock`. Return True to convert to UTC, False to keep times as written."""
    if options.clock == "as-written":
        findings.note("Times are kept as written, as asked.", "times as written")
        return False
    table = legs[0].row.table
    read_zone_letters(legs, next(iter(day.possible_dates), None))
    dates = day.possible_dates or both_seasons()
    _assign(legs, table, None)
    if table.is_own and _is_clean_utc(table):
        return _keep_clean_utc("", options, findings)
    verdict = judge_clock(legs, dates)
    not_utc = against_utc(legs, verdict, dates[0]) if _are_marked_utc(legs) else ""
    if not_utc and options.clock == "local":
        _take_for_local(legs, findings)
        return True
    if _is_clean_utc(table):
        return _keep_clean_utc(not_utc, options, findings)
    _assign(legs, table, _CLOCKS.get(options.clock))
    stated = None if table.is_own else _clock_in_words(table.titles + remarks)
    is_marked = any(moment.clock is not None for _, moment in _moments(legs))
    if options.clock == "auto" and _is_on_base_time(legs, stated):
        _keep_on_one_clock(verdict, findings)
        return False
    if is_marked:
        _complete(legs)
        is_as_asked = any(m.clock == _CLOCKS.get(options.clock, "") for _, m in _moments(legs))
        source = "as asked" if is_as_asked else "as the file marks them"
    elif stated not in (None, ONE_CLOCK):
        _assign(legs, table, stated)
        source = "as the file says"
    elif verdict and verdict.is_local and not table.is_own:
        _assign(legs, table, LOCAL)
        source = f"because {verdict.reason}"
    else:
        _keep_as_written(legs, day, verdict, findings)
        return False
    if options.clock == "auto" and _are_local_to_nowhere(legs):
        findings.doubt(
            "The file says that its times are local, but names no airports. They are kept as "
            "written, which is right only within one time zone.",
            "times as written",
        )
        return False
    _report(legs, source, verdict, findings)
    if _are_marked_utc(legs):
        _doubt_utc(not_utc or against_utc(legs, verdict, dates[0]), findings)
    return True


def _assign(legs: list[WrittenLeg], table: ScheduleTable, given: Clock) -> None:
    """Set each time's clock from its cell, else `given`, else its header, else its row.

    So a cell's own offset always wins. An offset column also says what "local" means in its row.
    """
    headers = {name: parse_clock(table.meaning(name).clock) for name in ("departure", "arrival")}
    for name, moment in _moments(legs):
        stated = (moment.in_cell, given, headers[name], moment.in_row)
        moment.clock = next((clock for clock in stated if clock is not None), None)
        if moment.clock == LOCAL and moment.in_row is not None:
            moment.clock = moment.in_row


def _moments(legs: list[WrittenLeg]) -> Iterator[tuple[str, LegTime]]:
    for leg in legs:
        yield "departure", leg.departure
        if leg.arrival:
            yield "arrival", leg.arrival


def _is_clean_utc(table: ScheduleTable) -> bool:
    headers = {squashed(table.header.names[place]) for place in table.columns.values()}
    return {"departureutc", "arrivalutc"} <= headers


def _keep_clean_utc(not_utc: str, options: ReadOptions, findings: Findings) -> bool:
    ignored = ", so --clock local has no effect" if options.clock == "local" else ""
    findings.note(f"Times are UTC, as the headers say{ignored}.", "times in UTC")
    _doubt_utc(not_utc, findings)
    return True


def _doubt_utc(reason: str, findings: Findings) -> None:
    if reason:
        findings.doubt(f"The times look local: {reason}. {_IF_LOCAL}")


def _are_marked_utc(legs: list[WrittenLeg]) -> bool:
    return {moment.clock for _, moment in _moments(legs)} - {None} == {0}


def _take_for_local(legs: list[WrittenLeg], findings: Findings) -> None:
    """Treat times that are marked UTC as local.

    This is done only where both the user and the file's own evidence say that they are local.
    """
    for leg in legs:
        for moment in filter(None, (leg.departure, leg.arrival, leg.planning_end)):
            moment.in_cell, moment.is_falsely_utc = moment.in_cell or None, True
            moment.clock = moment.in_row or LOCAL
    findings.note(
        "Times were read as each airport's local time, as asked, though the file marks them UTC.",
        "local times converted to UTC",
    )


def _clock_in_words(lines: list[str]) -> Clock:
    """The clock that lines such as "All times UTC" or "Heures locales" name; None if unclear."""
    found: set[Clock] = set()
    for line in lines:
        text = without_accents(plain(line[:300]))
        # Chinese and Japanese put no space before a Latin word.
        text = re.sub(r"(?<=时间|時間|時刻)[^\x00-\x7f]{0,2}(?=[A-Z])", " ", text)
        for clock, (names, alone) in _NAMES.items():
            pattern = rf"{_TIME}\W+{_LINKS}(?:{names})\b|\b(?:{names})[ -]?{_TIME}\b|{alone}"
            if clock != ONE_CLOCK:
                pattern += rf"|(?<!\d )\((?:{names})\)|\b(?:IN|EN|EM) (?:{names})\b"
            if re.search(pattern, text):
                found.add(clock)
                if clock == ONE_CLOCK and not re.search(rf"\b(?:{_ZONES})\b", text):
                    break  # "local base time" is not each airport's local time
    return found.pop() if len(found) == 1 else None


def _is_on_base_time(legs: list[WrittenLeg], stated: Clock) -> bool:
    """Whether the file says that all its times are on one clock, such as its base's.

    "Local" in a header then means the base's time. Any other mark on a time makes this False.
    """
    is_said = stated == ONE_CLOCK or "base" in legs[0].row.table.meaning("departure").ideas
    return is_said and all(
        moment.clock in (None, LOCAL) and moment.in_cell is None for _, moment in _moments(legs)
    )


def _keep_on_one_clock(verdict: ClockVerdict | None, findings: Findings) -> None:
    findings.note(
        "Times are kept as written: the file says they are on one clock.", "times as written"
    )
    if verdict and verdict.is_local:
        findings.doubt(f"The times look local: {verdict.reason}. {_IF_LOCAL}")


def _complete(legs: list[WrittenLeg]) -> None:
    """Give unmarked times a clock: that of the row's other time, or local if all marks say so."""
    all_local = {moment.clock for _, moment in _moments(legs)} <= {None, LOCAL}
    for leg in legs:
        ends = [leg.departure, leg.arrival or leg.departure]
        for moment, other in (ends, ends[::-1]):
            if moment.clock is None and (all_local or other.clock is not None):
                moment.clock = 0 if other.clock == 0 and other.in_row is None else LOCAL


def _keep_as_written(
    legs: list[WrittenLeg], day: SelectedRows, verdict: ClockVerdict | None, findings: Findings
) -> None:
    headline = "times as written"
    airports = {
        find_airport(code) for leg in legs for code in (leg.origin, leg.destination) if code
    }
    offsets = {
        tuple(offset_at(load_zone(a.zone), d, NOON) for d in day.possible_dates or both_seasons())
        for a in filter(None, airports)
    }
    if verdict and verdict.is_local:
        findings.doubt(
            f"Times are kept as Flightdesk wrote them, but look local: {verdict.reason}. "
            + _IF_LOCAL,
            headline,
        )
    elif verdict:
        findings.note(f"Times are kept as written, on one clock: {verdict.reason}.", headline)
    elif len(offsets) == 1 and None not in airports:
        findings.note("Times are kept as written: all the airports keep the same time.", headline)
    elif airports and not legs[0].row.table.is_own:
        findings.doubt(
            f"Nothing shows which clock the times are on, so they are kept as written. {_IF_LOCAL}",
            headline,
        )
    else:
        findings.note(
            "Nothing shows which clock the times are on, so they are kept as written. "
            "They must all be on the same one.",
            headline,
            level="warning",
        )


def _are_local_to_nowhere(legs: list[WrittenLeg]) -> bool:
    has_airports = any(leg.origin or leg.destination for leg in legs)
    return not has_airports and all(moment.clock == LOCAL for _, moment in _moments(legs))


def _report(
    legs: list[WrittenLeg], source: str, verdict: ClockVerdict | None, findings: Findings
) -> None:
    clocks = {moment.clock for _, moment in _moments(legs)} - {None}
    table = legs[0].row.table
    if clocks == {0}:
        findings.note(f"Times are UTC, {source}.", "times in UTC")
    elif clocks == {LOCAL}:
        findings.note(
            f"Times were read as each airport's local time, {source}, and converted to UTC.",
            "local times converted to UTC",
        )
        if verdict and not verdict.is_local:
            findings.doubt(f"The times look to be on one clock already: {verdict.reason}.")
    else:
        findings.note("Times were converted to UTC by the file's offsets.", "converted to UTC")
        if len({leg.row["time_mode"] for leg in legs}) > 1 and verdict and verdict.is_local:
            findings.doubt(
                f"The column {table.label('time_mode')} was applied to both times of a row, but "
                f"arrivals look local: {verdict.reason}. Give --column time_mode= and "
                "--clock local."
            )
    dates, times = table.meaning("date").clock, table.meaning("departure").clock
    if dates and times and dates != times:
        findings.doubt(
            f"The dates are {dates} but the times {times}. They were read as belonging together, "
            "so a flight near midnight may be a day out."
        )
