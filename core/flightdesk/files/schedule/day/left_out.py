"""Leaving out rows that need no dispatcher, and warning of unused columns that may mark more."""

import re

from flightdesk.files.cells.dates import NO_YEAR
from flightdesk.files.cells.flights import (
    has_stops,
    is_marked_cancelled,
    says_cancelled,
    says_flying,
)
from flightdesk.files.cells.text import is_blank
from flightdesk.files.cells.weekdays import parse_weekdays
from flightdesk.files.schedule.columns.content import is_named_days, is_period, is_weekdays, mostly
from flightdesk.files.schedule.columns.meaning import HeaderMeaning, meaning_of
from flightdesk.files.schedule.columns.table import ScheduleRow
from flightdesk.files.schedule.options import FIELDS, WEEKDAYS, ReadOptions
from flightdesk.files.schedule.reading import Findings, rows_named, shortened
from flightdesk.model.errors import InputError
from flightdesk.model.notes import ON_CANCELLED
from flightdesk.model.wording import listing

_NAMING = ("flight", "carrier", "origin", "destination", "route", "desk", "zone", "cancelled")

_MOST_STATUSES = 12
_BY_IDEA = {
    "days": "days",
    "frequency": "days",
    "period": "period",
    "valid": "effective",
    "discontinued": "discontinued",
}


def flown_rows(
    rows: list[ScheduleRow], options: ReadOptions, findings: Findings
) -> list[ScheduleRow]:
    """The rows without other carriers' legs, or journeys whose legs are listed too.

    Cancelled rows are left out if the options ask for that, and otherwise warned of.
    """
    if not rows:
        return []
    rows = _without_journeys(_without_other_operators(rows, findings), findings)
    return _without_cancelled(rows, options, findings)


def _without_journeys(rows: list[ScheduleRow], findings: Findings) -> list[ScheduleRow]:
    """Leave out a journey A-C with a stop, which timetables list beside its legs A-B and B-C."""
    table = rows[0].table
    if "stops" not in table.columns:
        return rows

    def start(row: ScheduleRow) -> tuple[object, ...]:
        origin = row["origin"] or row["route"][:3]
        return row["carrier"], row["flight"], origin, row.day, row["departure"]

    legs = {start(row) for row in rows if not has_stops(row["stops"])}
    journeys = {row.number: start(row) in legs for row in rows if has_stops(row["stops"])}
    if repeated := [number for number, has_legs in journeys.items() if has_legs]:
        findings.note(
            f"Left out {rows_named(repeated)} with stops, whose legs have their own rows."
        )
    if alone := [number for number, has_legs in journeys.items() if not has_legs]:
        findings.doubt(
            f"By the column {table.label('stops')}, the flight stops on the way in "
            f"{rows_named(alone)}. Each row counts as one flight; write a row for each leg."
        )
    return [row for row in rows if not journeys.get(row.number)]


def _without_other_operators(rows: list[ScheduleRow], findings: Findings) -> list[ScheduleRow]:
    """Leave out legs that another carrier flies: it dispatches them, whatever their number."""
    if "other_operator" not in rows[0].table.columns:
        return rows
    theirs = [row for row in rows if not is_blank(row["other_operator"])]
    if not theirs:
        return rows
    operators = listing(sorted({row["other_operator"] for row in theirs}), 5)
    remedy = "To keep them, give --column other_operator=."
    if len(theirs) == len(rows):
        raise InputError(f"All the day's legs are flown by other carriers: {operators}. {remedy}")
    findings.note(
        f"Left out {rows_named([row.number for row in theirs])} flown by other carriers: "
        f"{operators}. {remedy}",
        f"{len(theirs):,} of other carriers left out",
    )
    return [row for row in rows if is_blank(row["other_operator"])]


def _without_cancelled(
    rows: list[ScheduleRow], options: ReadOptions, findings: Findings
) -> list[ScheduleRow]:
    marked = set() if options.columns.get("cancelled") == "" else _cancelled(rows, options)
    findings.cancelled = len(marked)
    if not marked:
        return rows
    if not options.skip_cancelled:
        findings.doubt(
            f"Flights marked cancelled get desks like the others: {rows_named(sorted(marked))}. "
            "To leave them out, give --skip-cancelled.",
            kind=ON_CANCELLED,
        )
        return rows
    kept = [row for row in rows if row.number not in marked]
    if not kept:
        raise InputError("Every flight of the day is marked cancelled.")
    findings.note(
        f"Left out {rows_named(sorted(marked))} marked cancelled.",
        f"{len(marked):,} cancelled left out",
    )
    return kept


def _cancelled(rows: list[ScheduleRow], options: ReadOptions) -> set[int]:
    """The numbers of the rows marked in a column of cancellations, or by the word in any other."""
    table = rows[0].table
    marked = {row.number for row in rows if is_marked_cancelled(row["cancelled"])}
    naming = {table.columns.get(name) for name in _NAMING}
    for place, meaning in enumerate(map(meaning_of, table.header.names)):
        if place in naming:
            continue
        if meaning.field == "cancelled" and "cancelled" not in options.columns:
            # A code or a reason counts where the flag beside it was not filled in.
            unflagged = (row for row in rows if is_blank(row["cancelled"]))
            marked.update(row.number for row in unflagged if is_marked_cancelled(row.cells[place]))
        with_codes = bool(meaning.ideas & {"status", "remarks", "time"})
        cells = {row.cells[place] for row in rows}
        words = {c for c in cells if c and not c[0].isdecimal() and says_cancelled(c, with_codes)}
        if words:
            marked.update(row.number for row in rows if row.cells[place] in words)
    return marked


def warn_of_unused(
    rows: list[ScheduleRow], is_dated: bool, options: ReadOptions, findings: Findings
) -> None:
    """Warn of unused columns that could decide which flights fly, or when. `is_dated` says whether
    each row has a date, which settles its day."""
    if not rows or rows[0].table.is_own:
        return
    table = rows[0].table
    for place, header in enumerate(table.header.names):
        if place in table.columns.values():
            continue
        meaning = meaning_of(header)
        cells = list(dict.fromkeys(row.cells[place] for row in rows))
        column = f'Column {place + 1} "{shortened(header)}"'
        is_of_other_things = "place" in meaning.ideas or "share" in header.lower()  # OriginState
        is_status = "status" in meaning.ideas and not is_of_other_things
        if is_status and "cancelled" not in options.columns:
            _check_status(column, cells, findings)
        field = _day_change(meaning, cells) or _about_stops(meaning, cells)
        if is_dated:
            field = field or ("days" if _contradicts_dates(rows, place, cells) else "")
        else:
            field = field or _calendar_field(meaning, cells)
        if field and field not in options.columns and not _was_named(place, findings):
            findings.doubt(
                f'{column}, with "{shortened(next(filter(None, cells)), 30)}", was not used, but '
                f'may say which flights fly, or when. If it holds "{FIELDS[field]}", give '
                f"--column {field}={place + 1}."
            )
    if hidden := sorted({row.number for row in rows} & table.grid.hidden_rows()):
        findings.doubt(
            f"The sheet has {rows_named(hidden)} hidden or filtered out. Hidden rows count as "
            "flights; delete those that do not fly."
        )


def _check_status(column: str, cells: list[str], findings: Findings) -> None:
    unknown = [c for c in cells if not says_flying(c) and not says_cancelled(c, with_codes=True)]
    if 0 < len(unknown) <= _MOST_STATUSES and len(cells) > 1:
        values = listing((f'"{shortened(cell, 20)}"' for cell in unknown), 4)
        findings.doubt(
            f"{column} has a status that is not known: {values}. Those rows count as flights; "
            "write Cancelled in any that does not fly."
        )


def _day_change(meaning: HeaderMeaning, cells: list[str]) -> str:
    marks = [cell for cell in cells if cell not in ("", "0")]
    is_about_days = "day" in meaning.ideas and meaning.end and len(cells) > 1
    pattern = r"\+?[12]|-1" if is_about_days else r"\+[12]"
    if not marks or "delay" in meaning.ideas or not all(re.fullmatch(pattern, m) for m in marks):
        return ""
    if not is_about_days and (meaning.ideas & {"offset", "utc"} or len(cells) < 2):
        return ""
    return "departure_day" if meaning.end == "dep" else "arrival_day"


def _about_stops(meaning: HeaderMeaning, cells: list[str]) -> str:
    are_counts = all(re.fullmatch(r"\d?", cell) for cell in cells)
    return "stops" if "stops" in meaning.ideas and are_counts and len(cells) > 1 else ""


def _contradicts_dates(rows: list[ScheduleRow], place: int, cells: list[str]) -> bool:
    """Whether the column has days of operation that exclude a row's date.

    That date may then be the export's, and not the flight's.
    """
    if not all(len(cell) > 2 and is_weekdays(cell) for cell in cells):
        return False
    if not any(len(cell) > 3 and len(parse_weekdays(cell)) > 1 for cell in cells):
        return False
    return any(
        row.day
        and row.day.year != NO_YEAR
        and row.day.isoweekday() not in parse_weekdays(row.cells[place])
        for row in rows
    )


def _calendar_field(meaning: HeaderMeaning, cells: list[str]) -> str:
    """The calendar field that an unused column seems to hold, or "".

    A column that is the same in every row gives "", since it tells no flights apart.
    """
    if len(cells) < 2:
        return ""
    if meaning.field in WEEKDAYS:
        return meaning.field
    if named := next((field for idea, field in _BY_IDEA.items() if idea in meaning.ideas), ""):
        return named
    if mostly(is_period, cells):
        return "period"
    filled = [cell for cell in cells if cell]
    # Gates and seats are numbers too, but their digits do not rise from 1 to 7 in every row.
    are_patterns = all(
        is_weekdays(cell)
        and (len(cell) == 7 or re.fullmatch(r"X?1?2?3?4?5?6?7?|D", cell) or not cell.isalnum())
        for cell in filled
    ) and (len(filled) > 7 or any(len(cell) > 3 for cell in filled))
    return "days" if are_patterns or mostly(is_named_days, cells) else ""


def _was_named(place: int, findings: Findings) -> bool:
    return any(f'Column {place + 1} "' in doubt for doubt in findings.doubts)
