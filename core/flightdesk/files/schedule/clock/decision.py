"""Which clock each time is on: the user's word, then the file's, then the evidence."""

import datetime
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from zoneinfo import ZoneInfo

from flightdesk.files.cells.dates import without_accents
from flightdesk.files.cells.numbers import plain
from flightdesk.files.cells.times import OFFSETS, SHARED
from flightdesk.files.schedule.clock.letters import read_zone_letters
from flightdesk.files.schedule.clock.marks import (
    LOCAL,
    NOON,
    Clock,
    both_seasons,
    offset_at,
    parse_clock,
)
from flightdesk.files.schedule.columns.meaning import squashed
from flightdesk.files.schedule.columns.table import ScheduleTable
from flightdesk.files.schedule.day.selection import SelectedRows
from flightdesk.files.schedule.day.times import Moment, TimedRow
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.reading import Findings
from flightdesk.model.airports import Airport, find_airport, likely_minutes
from flightdesk.model.clock import DAY
from flightdesk.model.office_clock import load_zone
from flightdesk.model.wording import count

# What a title or a footer says about the clock, in the languages that headers are known in.


ONE_CLOCK = "one clock"
"""That of a base or of a named zone, for every airport."""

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


def clock_in_words(lines: list[str]) -> Clock:
    """From lines such as "All times UTC", "Heures locales" or "All times in base time"."""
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


# Whether times are each airport's own, judged by whether the flights then take a likely time.


_STRONGEST = 6.0  # the most log-likelihood that one flight may bring
_ENOUGH = 4.0  # odds of 55 to 1
_AGREEMENT = 0.8
_MOST_LEGS = 2000
_SMALL_HOURS = range(30, 5 * 60)


class Verdict(NamedTuple):
    is_local: bool
    reason: str


class _Crossing(NamedTuple):
    """A flight between airports whose clocks differ, and its length under each reading."""

    as_written: int
    as_local: int
    duration: int | None
    origin: Airport
    destination: Airport


def weigh(legs: Sequence[TimedRow], dates: Sequence[datetime.date]) -> Verdict | None:
    """None where the flights do not tell. `dates` are those that the day may be."""
    sample = legs[:: len(legs) // _MOST_LEGS + 1]
    verdicts = []
    for date in dates:
        crossings = [crossing for leg in sample if (crossing := _crossing(leg, date))]
        if verdict := _by_durations(crossings) or _by_distances(crossings):
            verdicts.append(verdict)
    return verdicts[0] if len({verdict.is_local for verdict in verdicts}) == 1 else None


def against_utc(legs: Sequence[TimedRow], verdict: Verdict | None, date: datetime.date) -> str:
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


def _by_hours_of_day(legs: Sequence[TimedRow], date: datetime.date) -> str:
    """Few flights leave in the small hours of their airport."""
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


def _crossing(leg: TimedRow, date: datetime.date) -> _Crossing | None:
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


def _by_durations(crossings: list[_Crossing]) -> Verdict | None:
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
    return Verdict(local > written, f"the durations of {_flights(most)} agree with that")


def _by_distances(crossings: list[_Crossing]) -> Verdict | None:
    votes = [_vote(crossing) for crossing in crossings]
    total = sum(votes)
    agreeing = [abs(vote) for vote in votes if vote * total > 0]
    if abs(total) < _ENOUGH or sum(agreeing) < _AGREEMENT * sum(map(abs, votes)):
        return None
    # Made-up codes and times fit now and then by chance, but most of them fit neither way.
    if 2 * len(agreeing) < len(votes):
        return None
    return Verdict(total > 0, f"the times of {_flights(len(agreeing))} fit the distances that way")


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


_CLOCKS: dict[str, Clock] = {"utc": 0, "local": LOCAL}
_IF_LOCAL = "If they are each airport's local time, give --clock local."


def decide_clock(
    legs: list[TimedRow],
    day: SelectedRows,
    remarks: list[str],
    options: ReadOptions,
    findings: Findings,
) -> bool:
    """Set each moment's `clock`. Returns whether they lead to UTC; if not, they stay as written."""
    if options.clock == "as-written":
        findings.note("Times are kept as written, as asked.", "times as written")
        return False
    table = legs[0].row.table
    read_zone_letters(legs, next(iter(day.possible_dates), None))
    dates = day.possible_dates or both_seasons()
    _assign(legs, table, None)
    if table.is_own and _is_clean_utc(table):
        return _keep_clean_utc("", options, findings)
    verdict = weigh(legs, dates)
    not_utc = against_utc(legs, verdict, dates[0]) if _are_marked_utc(legs) else ""
    if not_utc and options.clock == "local":
        _take_for_local(legs, findings)
        return True
    if _is_clean_utc(table):
        return _keep_clean_utc(not_utc, options, findings)
    _assign(legs, table, _CLOCKS.get(options.clock))
    stated = None if table.is_own else clock_in_words(table.titles + remarks)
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


def _are_marked_utc(legs: list[TimedRow]) -> bool:
    return {moment.clock for _, moment in _moments(legs)} - {None} == {0}


def _keep_clean_utc(not_utc: str, options: ReadOptions, findings: Findings) -> bool:
    ignored = ", so --clock local has no effect" if options.clock == "local" else ""
    findings.note(f"Times are UTC, as the headers say{ignored}.", "times in UTC")
    _doubt_utc(not_utc, findings)
    return True


def _doubt_utc(reason: str, findings: Findings) -> None:
    if reason:
        findings.doubt(f"The times look local: {reason}. {_IF_LOCAL}")


def _take_for_local(legs: list[TimedRow], findings: Findings) -> None:
    """A mark of UTC gives way only where the user and the file's own evidence both deny it."""
    for leg in legs:
        for moment in filter(None, (leg.departure, leg.arrival, leg.planning_end)):
            moment.in_cell, moment.is_falsely_utc = moment.in_cell or None, True
            moment.clock = moment.in_row or LOCAL
    findings.note(
        "Times were read as each airport's local time, as asked, though the file marks them UTC.",
        "local times converted to UTC",
    )


def _is_on_base_time(legs: list[TimedRow], stated: Clock) -> bool:
    """Beside that, "local" in a header is the base's local time. Other marks hold."""
    is_said = stated == ONE_CLOCK or "base" in legs[0].row.table.meaning("departure").ideas
    return is_said and all(
        moment.clock in (None, LOCAL) and moment.in_cell is None for _, moment in _moments(legs)
    )


def _keep_on_one_clock(verdict: Verdict | None, findings: Findings) -> None:
    findings.note(
        "Times are kept as written: the file says they are on one clock.", "times as written"
    )
    if verdict and verdict.is_local:
        findings.doubt(f"The times look local: {verdict.reason}. {_IF_LOCAL}")


def _are_local_to_nowhere(legs: list[TimedRow]) -> bool:
    has_airports = any(leg.origin or leg.destination for leg in legs)
    return not has_airports and all(moment.clock == LOCAL for _, moment in _moments(legs))


def _is_clean_utc(table: ScheduleTable) -> bool:
    headers = {squashed(table.header.names[place]) for place in table.columns.values()}
    return {"departureutc", "arrivalutc"} <= headers


def _moments(legs: list[TimedRow]) -> Iterator[tuple[str, Moment]]:
    for leg in legs:
        yield "departure", leg.departure
        if leg.arrival:
            yield "arrival", leg.arrival


def _assign(legs: list[TimedRow], table: ScheduleTable, given: Clock) -> None:
    """A cell's own offset always holds. An offset column only says what "local" is."""
    headers = {name: parse_clock(table.meaning(name).clock) for name in ("departure", "arrival")}
    for name, moment in _moments(legs):
        stated = (moment.in_cell, given, headers[name], moment.in_row)
        moment.clock = next((clock for clock in stated if clock is not None), None)
        if moment.clock == LOCAL and moment.in_row is not None:
            moment.clock = moment.in_row


def _complete(legs: list[TimedRow]) -> None:
    """A row that marks one of its times means both; one "local" among no offsets means all."""
    all_local = {moment.clock for _, moment in _moments(legs)} <= {None, LOCAL}
    for leg in legs:
        ends = [leg.departure, leg.arrival or leg.departure]
        for moment, other in (ends, ends[::-1]):
            if moment.clock is None and (all_local or other.clock is not None):
                moment.clock = 0 if other.clock == 0 and other.in_row is None else LOCAL


def _report(legs: list[TimedRow], source: str, verdict: Verdict | None, findings: Findings) -> None:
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


def _keep_as_written(
    legs: list[TimedRow], day: SelectedRows, verdict: Verdict | None, findings: Findings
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
            "Warning: Nothing shows which clock the times are on, so they are kept as written. "
            "They must all be on the same one.",
            headline,
        )
