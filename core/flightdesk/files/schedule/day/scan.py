"""One quick pass over a file of any length, which sorts its rows by day and carrier."""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice

from flightdesk.files.cells.dates import is_date
from flightdesk.files.cells.flights import AIRLINE_CODE, flight_number
from flightdesk.files.cells.text import composed, is_blank
from flightdesk.files.schedule.columns.content import column_of, is_clock_time, is_time
from flightdesk.files.schedule.columns.table import ScheduleRow, ScheduleTable
from flightdesk.files.schedule.options import PERIOD_FIELDS, TIMES
from flightdesk.files.tables.content import OnShareRead, trimmed
from flightdesk.files.tables.csv_text import unguarded

_GLUE = "\x1f"
_DIGIT = re.compile(r"\d")
FOOTER = re.compile(
    r"[#%*=]|[-_+:]{3}|(sub|grand )?totals?\b|(sum|summe|gesamt|totale|count|average|page|end of|"
    r"notes?|source|generated|printed|exported|created|report|prepared|approved|signed)\b"
    r"|\(?\d+ (row|flight|record)|(date|last) (printed|updated)",
    re.IGNORECASE,
)
_SUMS = re.compile(r"(sub|grand )?totals?:?|sum|summe|gesamt", re.IGNORECASE)
_NAME = re.compile(r"[^\W_]{1,3}|[^\W_]{0,3}[ -]?\d{1,5}[^\W_]?(-\w{1,4})?")
_OF_A_HEADING = ("flight", "carrier", "origin", "destination", "route")
_AIRLINE = re.compile(rf"({AIRLINE_CODE})[ -]?\d")

Key = tuple[str, ...]
_Line = tuple[int, list[str], list[str]]
"""A row's number, its cells, and its cells padded to the header's width."""
Packed = list[tuple[int, str]]
"""Rows, each as its number and its cells in one string."""


@dataclass
class Scan:
    """The result of one pass over a file: its rows, grouped by carrier and day.

    A row is kept as a single string until it is wanted: a month of flights has 50 million cells,
    and one day needs few of them.
    """

    table: ScheduleTable
    key_fields: list[str]
    groups: dict[tuple[str, Key], Packed] = field(default_factory=lambda: defaultdict(list))
    """By carrier and by the cells of `key_fields`, the rows with their numbers."""
    times: Counter[str] = field(default_factory=Counter)
    """Each text in the columns of times, with how often it comes."""
    remarks: list[tuple[int, str]] = field(default_factory=list)
    """The rows that are not flights, with their numbers: totals, footers and headings."""
    footer: set[int] = field(default_factory=set)
    """The numbers of those remarks that stand apart under the last flight."""
    unscheduled: set[int] = field(default_factory=set)
    """The numbers of the rows whose actual or estimated times stand in for scheduled ones."""
    name_headings: int = 0
    """How many rows only name the flight of the rows below."""
    first: int = 0
    last: int = 0
    """The numbers of the first and the last flight's rows, of any carrier."""

    @property
    def above(self) -> list[tuple[int, str]]:
        """The titles and remarks before the first flight."""
        return [
            row for row in [*enumerate(self.table.titles, 1), *self.remarks] if row[0] < self.first
        ]

    def rows(self, packed: Packed, day: datetime.date | None) -> Iterator[ScheduleRow]:
        width = len(self.table.header.names)
        for number, glued in packed:
            trim = str.strip if glued.isascii() and "=" not in glued else trimmed  # for speed
            cells = list(map(trim, glued.split(_GLUE)))
            if self.table.is_own and self.table.grid.is_text:
                cells = [unguarded(cell) for cell in cells]
            elif not (self.table.is_own or glued.isascii()):
                cells = [composed(cell) for cell in cells]
            yield ScheduleRow(
                self.table, number, cells + [""] * (width - len(cells)), len(cells), day
            )


def scan_table(table: ScheduleTable, wanted_carrier: str, progress: OnShareRead) -> Scan:
    """Group the table's rows by carrier and day, in one pass.

    Rows of other carriers than the wanted one are dropped, but their days and codes are kept.
    """
    columns = table.columns
    key_fields = [n for n in ("date", "year", "month", "day", *PERIOD_FIELDS) if n in columns]
    if "date" not in columns and "month" not in columns:
        key_fields.append("departure")
    scan = Scan(table, key_fields)
    keys = [columns[name] for name in key_fields]
    timed = [columns[name] for name in ("departure", "arrival", "planning_end") if name in columns]
    carrier, flight = columns.get("carrier"), columns.get("flight")
    ditto, above = _date_written_once(table), ""
    for number, cells, padded in _under_name_headings(_flight_rows(scan, progress), scan):
        scan.first, scan.last = scan.first or number, number
        if ditto is not None:
            above = padded[ditto].strip() or above
            padded = [*padded[:ditto], above, *padded[ditto + 1 :]]
        airline = padded[carrier].strip().upper() if carrier is not None else ""
        if not 0 < len(airline) <= 3 and airline != (wanted_carrier or None):  # a name, or nothing
            airline = _airline_of(airline, "" if flight is None else padded[flight])
        group = scan.groups[airline, tuple([padded[place] for place in keys])]
        if airline == wanted_carrier or not (airline and wanted_carrier):
            group.append((number, _GLUE.join(cells)))
            for place in timed:
                scan.times[padded[place]] += 1
    return scan


def _date_written_once(table: ScheduleTable) -> int | None:
    """The place of a date column that gives each date only beside that day's first flight."""
    place = table.columns.get("date")
    if place is None:
        return None
    rows = [row for row in table.grid.head[table.header.end :] if any(row)]
    cells = column_of(rows, place)
    dates = [cell for cell in cells if cell]
    return place if any(cells[:1]) and len(cells) >= 2 * len(dates) == 2 * len({*dates}) else None


def _flight_rows(scan: Scan, progress: OnShareRead) -> Iterator[_Line]:
    table, columns = scan.table, scan.table.columns
    departure, end = columns["departure"], columns.get("arrival", columns.get("duration", 0))
    width = len(table.header.names)
    may_be_labelled = columns.get("carrier") != 0  # Total is also an airline
    apart: list[_Line] = []  # a footer, unless flights follow
    after_gap = False
    stand_ins = {} if table.is_own else table.stand_ins()
    for number, cells in islice(enumerate(table.grid.rows(progress), 1), table.header.end, None):
        padded = cells + [""] * (width - len(cells)) if len(cells) < width else cells
        # Times without a colon add up like any number, and their sums can pass for times.
        is_sum = may_be_labelled and _SUMS.fullmatch(padded[0])
        if is_sum or not (_is_timed(padded[departure]) and _is_timed(padded[end])):
            words = [trimmed(cell) for cell in padded]
            after_gap = after_gap or not any(words)
            if not any(words) or _is_header(words, table):
                continue
            name = words[columns.get("flight", 0)]
            if not is_sum and (filled_in := _with_stand_ins(words, stand_ins)):
                scan.unscheduled.add(number)
                cells = padded = filled_in
            elif _is_stray(words, table) or _is_remark(words, words[departure], words[end], name):
                scan.remarks.append((number, " ".join(filter(None, words))))
                continue
            elif after_gap and _is_setting(words, table):
                apart.append((number, cells, padded))
                continue
        if after_gap:
            yield from apart
            apart, after_gap = [], False
        yield number, cells, padded
    scan.footer = {number for number, _, _ in apart}
    scan.remarks += [(n, " ".join(filter(None, map(trimmed, cells)))) for n, cells, _ in apart]
    scan.remarks.sort()


def _with_stand_ins(words: list[str], stand_ins: dict[int, list[int]]) -> list[str] | None:
    """The row with actual or estimated times in place of its blank scheduled ones; else None.

    An extra flight has no scheduled times, only those at which it flew.
    """
    if not stand_ins or not all(is_blank(words[place]) for place in stand_ins):
        return None
    filled_in = list(words)
    for place, others in stand_ins.items():
        filled_in[place] = next((words[other] for other in others if is_time(words[other])), "")
    return filled_in if all(filled_in[place] for place in stand_ins) else None


def _under_name_headings(lines: Iterator[_Line], scan: Scan) -> Iterator[_Line]:
    """Yield the rows, giving nameless ones the name from a row above with a name but no times."""
    columns = scan.table.columns
    if "flight" not in columns or scan.table.is_own:
        yield from lines
        return
    flight, departure = columns["flight"], columns["departure"]
    shared = [columns[name] for name in _OF_A_HEADING if name in columns]
    own = [place for name, place in columns.items() if name in (*TIMES, "duration", "date")]
    waiting: _Line | None = None  # a heading, unless a row with its own name follows
    heading: list[str] = []
    for line in lines:
        number, _, padded = line
        if padded[flight].strip():
            if waiting:
                yield waiting
            is_heading = not padded[departure].strip() and not any(padded[p].strip() for p in own)
            waiting, heading = (line, padded) if is_heading else (None, [])
            if is_heading:
                continue
        elif heading:
            scan.name_headings += waiting is not None
            waiting, padded = None, list(padded)
            for place in shared:
                padded[place] = padded[place].strip() or heading[place]
            line = number, padded, padded
        yield line
    if waiting:
        yield waiting


def _is_stray(words: list[str], table: ScheduleTable) -> bool:
    """Whether all that the row holds lies outside the table's columns."""
    headed = (word for word, header in zip(words, table.header.names, strict=False) if header)
    is_used = any(words[place] for place in table.columns.values())
    return table.header.end > table.header.start and not is_used and not any(headed)


def _is_setting(words: list[str], table: ScheduleTable) -> bool:
    """Whether the row is a label and its value, as in the settings that reports list at the end."""
    filled = [word for word in words if word]
    times = [words[table.columns[name]] for name in TIMES if name in table.columns]
    is_label = not _DIGIT.search(filled[0]) and not re.fullmatch("[A-Z]{3,4}", filled[0])
    return (
        is_label and len(filled) <= max(2, len(words) // 3) and not any(map(is_clock_time, times))
    )


@lru_cache(maxsize=16384)
def _airline_of(name: str, flight: str) -> str:
    match = re.search(r"\((\w{2,3})\)", name) or _AIRLINE.match(
        flight_number(flight.strip()).upper()
    )
    return match[1] if match else name


@lru_cache(maxsize=65536)
def _is_timed(cell: str) -> bool:
    return (cell[:1].isdecimal() and ":" in cell) or is_time(cell.strip()) or is_date(cell)


def _is_header(words: list[str], table: ScheduleTable) -> bool:
    """Whether the row repeats the header, as reports do on each page."""
    return words in table.grid.head[table.header.start : table.header.end] or (
        words[: len(table.header.names)] == table.header.names
    )


def _is_remark(words: list[str], departure: str, end: str, name: str) -> bool:
    """Whether a row without its two times is a remark. If in doubt it counts as a faulty flight."""
    filled = [word for word in words if word]
    if FOOTER.match(filled[0]):
        return " " in filled[0] or ":" not in departure or not is_time(departure)
    if len(filled) == 1:
        if filled[0] not in (words[0], departure, end) and is_time(filled[0]):
            return not name  # a column's sum
        return not _NAME.fullmatch(filled[0]) and not is_time(filled[0])
    # A sentence that its own commas have split.
    is_prose = len(filled[0].split()) > 2
    return is_prose and 2 * len(filled) <= len(words) + 1 and not _DIGIT.match(departure + end)
