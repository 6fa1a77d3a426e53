"""Days that no column gives. Several days read as one would be a silent misread."""

import datetime
import re
from bisect import bisect
from collections import defaultdict

from flightdesk.files.intake.cells.dates import NO_YEAR, OF_THE_EXPORT, read_date, without_accents
from flightdesk.files.intake.cells.numbers import plain
from flightdesk.files.intake.cells.times import date_text
from flightdesk.files.intake.cells.weekdays import weekday_number
from flightdesk.files.intake.day.scan import FOOTER, Scan
from flightdesk.files.intake.findings import Findings, shortened
from flightdesk.model.errors import InputError
from flightdesk.model.wording import count

_DATE = re.compile(
    r"(?<![\w./-])(?=(\d{4}[-/.年]\d\d?[-/.月]\d\d?|\d\d? de [^\W\d]{4,10}(?: de \d{4})?"
    r"|\d\d?[./-]\d\d?[./-]\d{2,4}"
    r"|\d\d?(?:\.|st|nd|rd|th)?[ -]?[^\W\d]{3,9}(?:[ -]?\d{4}|-?\d\d)?\b"
    r"|[^\W\d]{3,9} \d\d?\b(?:, \d{4})?))"
)
_NUMBERED_DAY = re.compile(r"\bday \d+\b", re.IGNORECASE)


def title_date(scan: Scan) -> tuple[datetime.date, ...]:
    """The readings of the one date that the titles give, if they give one."""
    texts = {text for _, title in scan.above for text in _dates_in(title)}
    if len(texts) != 1:
        return ()
    text = texts.pop()
    found = {read_date(text, order) for order in (("dmy",) if "." in text else ("dmy", "mdy"))}
    return tuple(sorted(date for date in found if date and date.year != NO_YEAR))


def group_by_headings(scan: Scan, findings: Findings) -> None:
    """Where rows such as "Monday 6 May" head the days, list each flight under the one above it."""
    between = _headings_between(scan) if scan.key_fields == ["departure"] else []
    if not between or any(map(date_text, scan.times)):
        return
    headings = [row for row in scan.above if _names_a_day(row[1])][-1:] + between
    if len(headings) == len(between) or any(FOOTER.match(text) for _, text in between):
        return
    for field, days_in in (("date", _dates_in), ("days", _weekdays_in)):
        days = [days_in(text) for _, text in headings]
        if all(len(found) == 1 for found in days):
            _regroup(scan, field, [number for number, _ in headings], [found[0] for found in days])
            scan.remarks = [row for row in scan.remarks if row not in headings]
            findings.note(f"Flights take their days from {count(len(days), 'heading row')}.")
            return


def _regroup(scan: Scan, field: str, starts: list[int], days: list[str]) -> None:
    groups, scan.groups, scan.key_fields = scan.groups, defaultdict(list), [field]
    for (airline, _), packed in groups.items():
        scan.groups[airline, (days[0],)] += []  # another carrier than the wanted one has no rows
        for row in packed:
            scan.groups[airline, (days[bisect(starts, row[0]) - 1],)].append(row)


def refuse_hidden_days(scan: Scan) -> None:
    """For a file in which no dates were found."""
    table = scan.table
    if headings := _headings_between(scan):
        number, text = headings[0]
        raise InputError(
            f'Row {number}, "{shortened(text)}", seems to start another day. '
            "Give each flight its date in a column, or keep one day in the file."
        )
    if "day" in scan.key_fields and len({key[0].strip() for _, key in scan.groups}) > 1:
        raise InputError(
            f"The column {table.label('day')} holds several days, but no month. Write whole dates "
            f"in it; or give --column days={table.columns['day'] + 1} if 1 is Monday, or "
            "--column day= to read all rows as one day."
        )


def _headings_between(scan: Scan) -> list[tuple[int, str]]:
    return [row for row in scan.remarks if scan.first < row[0] < scan.last and _names_a_day(row[1])]


def _names_a_day(text: str) -> bool:
    return bool(_dates_in(text) or _weekdays_in(text) or _NUMBERED_DAY.search(text))


def _weekdays_in(text: str) -> list[str]:
    """Only whole names count, since SAT and MAR are airports too."""
    words = re.findall("[A-ZА-Я]{5,}", without_accents(plain(text[:300])))
    return [] if OF_THE_EXPORT.search(text) else list(filter(weekday_number, words))


def _dates_in(text: str) -> list[str]:
    if OF_THE_EXPORT.search(text):
        return []
    found = _DATE.findall(text[:300])
    return [text for text in found if read_date(text, "dmy") or read_date(text, "mdy")]
