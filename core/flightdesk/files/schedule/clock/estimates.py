"""When flights are expected to leave and arrive: by actual times, else estimates, else delays."""

from contextlib import suppress
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from flightdesk.files.cells.flights import says_cancelled
from flightdesk.files.cells.text import is_blank
from flightdesk.files.cells.times import parse_delay
from flightdesk.files.schedule.clock.conversion import ConvertedLeg, TimeConverter
from flightdesk.files.schedule.clock.letters import read_zone_letters
from flightdesk.files.schedule.clock.marks import LOCAL, Clock, parse_clock
from flightdesk.files.schedule.columns.content import column_of, is_time, mostly
from flightdesk.files.schedule.columns.meaning import PLAIN, meaning_of
from flightdesk.files.schedule.columns.table import ScheduleTable
from flightdesk.files.schedule.day.calendar import is_zero_date
from flightdesk.files.schedule.day.selection import SelectedRows
from flightdesk.files.schedule.day.times import LegTime, WrittenLeg
from flightdesk.files.schedule.options import TIMES
from flightdesk.files.schedule.reading import Findings, rows_named
from flightdesk.model.clock import DAY, HORIZON
from flightdesk.model.errors import InputError
from flightdesk.model.wording import listing

_EARLIEST = 4 * 60  # a time more than this before the one foreseen is taken as the next day's
_ABOUT_A_DELAY = {"delay", "dep", "arr", "flight", "time", "minutes", "estimated", "actual"}


class _TimeColumn(NamedTuple):
    place: int
    clock: Clock
    """The column's clock, or None if it is that of the scheduled time."""


def expected_times(
    timed: list[ConvertedLeg], day: SelectedRows, converter: TimeConverter, findings: Findings
) -> list[tuple[int, int] | None]:
    reader = _Estimates(timed, day, converter)
    expected = [reader.expected(each) for each in timed]
    if names := reader.headers():
        findings.note(f"Expected times are from {listing(names, 8)}.")
    else:
        findings.note("No column gives actual times, estimates or delays.")
    if reader.unread:
        findings.doubt(
            f"In {rows_named(sorted(reader.unread))}, an actual time, an estimate or a delay "
            "cannot be read, and was not used."
        )
    return expected


class _Estimates:
    def __init__(
        self, timed: list[ConvertedLeg], day: SelectedRows, converter: TimeConverter
    ) -> None:
        self._table = table = timed[0].leg.row.table
        self._style = replace(day.style, notation=day.style.notation or "hhmm")
        self._start, self._converter = day.start, converter
        self._date = next(iter(day.possible_dates), None)
        self.unread: set[int] = set()
        self._delays = {field: _delay_columns(table, field) for field in TIMES}
        self._times = {
            field: [self._with_clock(p, field, timed) for p in _time_columns(timed, field)]
            for field in TIMES
        }

    def headers(self) -> list[str]:
        places = [column.place for field in TIMES for column in self._times[field]]
        places += [place for field in TIMES for place in self._delays[field]]
        return [f'"{self._table.header.names[place]}"' for place in sorted(places)]

    def expected(self, timed: ConvertedLeg) -> tuple[int, int] | None:
        departure = self._end(timed, "departure", timed.departure)
        leaves = timed.departure if departure is None else departure
        lands = leaves + timed.arrival - timed.departure
        # A diverted flight may land at any time after it leaves.
        arrival = self._end(
            timed, "arrival", leaves + _EARLIEST if timed.leg.diverted_to else lands
        )
        if departure is None and arrival is None:
            return None
        return leaves, arrival if arrival is not None and arrival > leaves else lands

    def _end(self, timed: ConvertedLeg, field: str, foreseen: int) -> int | None:
        row, delayed = timed.leg.row, None
        for place in self._delays[field]:
            if delayed is None and _is_given(row.cells[place]):
                try:
                    delay = parse_delay(row.cells[place])
                    delayed = _within_reach(getattr(timed, field) + delay)
                except InputError:
                    self.unread.add(row.number)
        for column in self._times[field]:
            if _is_given(row.cells[column.place]):
                try:
                    minute = self._minute(timed, field, column, foreseen)
                except InputError:
                    self.unread.add(row.number)
                    continue
                # A delay can tell a day late from on time, which a time of day cannot.
                return delayed if delayed is not None and (delayed - minute) % DAY == 0 else minute
        return delayed

    def _minute(self, timed: ConvertedLeg, field: str, column: _TimeColumn, foreseen: int) -> int:
        leg, row = timed.leg, timed.leg.row
        stamp = self._style.stamp(row.cells[column.place])
        moment = LegTime(0, False, stamp.letters or (LOCAL if stamp.local else stamp.offset))
        usual = self._usual_clock(leg, field)
        if leg.diverted_to:
            leg = replace(leg, destination=leg.diverted_to)
        if stamp.letters:
            code = leg.origin if field == "departure" else leg.destination
            read_zone_letters([WrittenLeg(row, code, "", moment, None, None, None)], self._date)
        marks = [clock for clock in (moment.in_cell, column.clock) if clock is not None]
        if leg.departure.is_falsely_utc:
            marks = [clock for clock in marks if clock != 0]
        moment.clock = marks[0] if marks else usual
        written = leg.departure.minute // DAY * DAY + stamp.minute % DAY
        if stamp.date and self._start and not is_zero_date(stamp.date):
            written = (stamp.date - self._start).days * DAY + stamp.minute
        else:
            early = foreseen - self._converter.convert(leg, field, moment, written)
            written -= (_EARLIEST - early) // DAY * DAY
        return _within_reach(self._converter.convert(leg, field, moment, written))

    def _usual_clock(self, leg: WrittenLeg, field: str) -> Clock:
        """The clock to assume for an unmarked estimate: that of the scheduled time.

        For a diverted arrival that was scheduled in its destination's time, it is LOCAL.
        """
        scheduled = leg.arrival if field == "arrival" else leg.departure
        if scheduled is None:
            return 0 if leg.departure.clock == 0 else LOCAL
        if field == "arrival" and leg.diverted_to and (scheduled.clock or leg.departure.clock):
            with suppress(InputError):
                moments = scheduled, replace(scheduled, clock=LOCAL)
                if len({self._converter.convert(leg, field, m, m.minute) for m in moments}) == 1:
                    return LOCAL
        return scheduled.clock

    def _with_clock(self, place: int, field: str, timed: list[ConvertedLeg]) -> _TimeColumn:
        """A column of actual or estimated times, with its clock.

        Flightdesk's own tables keep such columns as they came, so they may still be local. There,
        the clock that gives the smaller delays is chosen.
        """
        clock = parse_clock(meaning_of(self._table.header.names[place]).clock)
        if clock is not None or not self._table.is_own:
            return _TimeColumn(place, clock)
        columns = _TimeColumn(place, None), _TimeColumn(place, LOCAL)
        return min(columns, key=lambda column: self._usual_delay(column, field, timed))

    def _usual_delay(self, column: _TimeColumn, field: str, timed: list[ConvertedLeg]) -> float:
        delays: list[int] = []
        for each in timed[:: len(timed) // 200 + 1]:
            with suppress(InputError):
                scheduled = getattr(each, field)
                delays.append(abs(self._minute(each, field, column, scheduled) - scheduled))
        return median(delays or [DAY])


def _time_columns(timed: list[ConvertedLeg], field: str) -> list[int]:
    """The columns of actual and then estimated times. Beside sched_dep_time, dep_time is actual."""
    table, found = timed[0].leg.row.table, []
    has_scheduled = table.is_own or table.meaning("departure").status > PLAIN
    for place, meaning in enumerate(map(meaning_of, table.header.names)):
        is_unsaid = meaning.status == PLAIN and meaning.field == field and not meaning.clock
        is_actual = meaning.status == 0 or (is_unsaid and has_scheduled)
        if meaning.field.rstrip("?") != field or place in table.columns.values():
            continue
        if is_actual or "estimated" in meaning.ideas:
            cells = list(filter(_is_given, column_of([t.leg.row.cells for t in timed], place)))
            if meaning.field == field or mostly(is_time, cells):
                found.append((not is_actual, -meaning.fit, place))
    return [place for _, _, place in sorted(found)]


def _delay_columns(table: ScheduleTable, field: str) -> list[int]:
    """The columns of delays for this end of a flight. A plain "delay" is the departure's."""
    return [
        place
        for place, meaning in enumerate(map(meaning_of, table.header.names))
        if meaning.is_known
        and {"delay"} <= meaning.ideas <= _ABOUT_A_DELAY
        and (meaning.end or "dep") == field[:3]
    ]


def _is_given(cell: str) -> bool:
    return not is_blank(cell) and not says_cancelled(cell, with_codes=True)


def _within_reach(minute: int) -> int:
    if abs(minute) > HORIZON:
        raise InputError("This is too far from the plan's day.")
    return minute
