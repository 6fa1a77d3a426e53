"""Writing a rota as a workbook, with people down and days across. It can be read back."""

from __future__ import annotations

import datetime
import math
from collections.abc import Sequence
from pathlib import Path

from flightdesk.files.atomic import require_writable, write_file
from flightdesk.files.rota.reader import OWN_SHEET
from flightdesk.files.tables import styles
from flightdesk.files.tables.book import Book, Sheet, column_width
from flightdesk.model.errors import InputError
from flightdesk.office.rota_wording import LEAVE, describe_wall_hours
from flightdesk.rota.check import check
from flightdesk.rota.cost import needed, staffed, tally
from flightdesk.rota.people import Member
from flightdesk.rota.problem import Rota, RotaProblem, weekend_of
from flightdesk.rota.wording import describe

_TALLIES = ("Hours", "Nights", "Weekends")
_CELL = {**styles.CENTRED, **styles.TEXT, "border": 1, "border_color": "#D0D7E0"}
_PAGE_WIDTH = 200  # characters
_WEEKEND = {"bg_color": "#EEF2F7"}


def require_workbook(path: str | Path) -> None:
    """Fail before long work if the workbook cannot be written."""
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"A rota is written as a workbook, so {path} must end in .xlsx.")
    require_writable(path)


def write_rota_workbook(path: str | Path, problem: RotaProblem, rota: Rota) -> None:
    require_workbook(path)
    period = f"{problem.first} to {problem.dates[-1]}"
    book = Book(f"Rota, {period}", problem.first)
    book.workbook.set_properties({"title": "Dispatch rota"})
    findings = check(problem, rota)
    sheet = book.sheet(OWN_SHEET)
    sheet.write(0, 1, period, styles.HEADING)
    sheet.title("Rota")
    _header(sheet, problem)
    broken = {(finding.person, finding.date) for finding in findings if finding.is_breach}
    for member in problem.people:
        _person(sheet, problem, member, rota, broken)
    _cover(sheet, problem, rota)
    _legend(sheet, problem)
    _share_among_pages(sheet)
    told = [[describe(problem, finding)] for finding in findings if finding.kind != "rotation"]
    sheet = book.sheet("Findings")
    sheet.table(["Findings"], told or [["No limit is broken, and no shift is open."]], frozen=True)
    sheet.widths[0] = 110
    write_file(path, book.finish())


def _header(sheet: Sheet, problem: RotaProblem) -> None:
    style = {**styles.HEADER, **styles.CENTRED}
    sheet.write(sheet.row + 1, 0, "Name", styles.HEADER)
    sheet.write(sheet.row, 0, None, styles.HEADER)
    width = max(7, *(len(turn) + 2 for turn in (*problem.turns, LEAVE)))
    for column, date in enumerate(problem.dates, 1):
        sheet.write(sheet.row, column, f"{date:%a}", style)
        shown = sheet.book.format({**style, "num_format": "d mmm"})
        sheet.worksheet.write_datetime(sheet.row + 1, column, date, shown)
        sheet.widths[column] = width
    for column, title in enumerate(_TALLIES, problem.days + 1):
        sheet.write(sheet.row, column, None, style)
        sheet.write(sheet.row + 1, column, title, style)
        sheet.widths[column] = 10
    labels = [
        "Staffed " + max(problem.turns, key=len, default=""),
        *(m.name for m in problem.people),
    ]
    sheet.widths[0] = max(map(column_width, labels))
    sheet.row += 2
    sheet.worksheet.freeze_panes(sheet.row, 1)
    sheet.worksheet.repeat_rows(sheet.row - 2, sheet.row - 1)


def _person(
    sheet: Sheet,
    problem: RotaProblem,
    member: Member,
    rota: Rota,
    broken: set[tuple[str, datetime.date]],
) -> None:
    duties, leave = rota.of(member.id), member.leave
    sheet.write(sheet.row, 0, member.name, {**styles.RULED, **styles.TEXT})
    for column, date in enumerate(problem.dates, 1):
        code = "+".join(d.turn for d in duties if d.date == date) or LEAVE * (date in leave)
        style = {**_CELL, **(_WEEKEND if weekend_of(date) is not None else {})}
        style |= {**styles.MARKED, **styles.WARNING} if (member.id, date) in broken else {}
        sheet.write(sheet.row, column, code, style)
    own = tally(problem, duties)
    _numbers(sheet, problem.days + 1, [round(own.minutes / 60, 2), own.nights, own.weekends])
    sheet.row += 1


def _numbers(sheet: Sheet, first: int, numbers: Sequence[float]) -> None:
    for column, number in enumerate(numbers, first):
        sheet.write(sheet.row, column, number, {**styles.RULED, **styles.CENTRED})


def _cover(sheet: Sheet, problem: RotaProblem, rota: Rota) -> None:
    have, need = staffed(problem, rota), needed(problem)
    sheet.row += 1
    for turn in problem.turns:
        sheet.write(sheet.row, 0, f"Staffed {turn}", styles.NOTE)
        for column, date in enumerate(problem.dates, 1):
            is_short = have[date, turn] < need[date, turn]
            style = {**_CELL, **({**styles.MARKED, **styles.WARNING} if is_short else styles.NOTE)}
            sheet.write(sheet.row, column, f"{have[date, turn]}/{need[date, turn]}", style)
        sheet.row += 1


def _legend(sheet: Sheet, problem: RotaProblem) -> None:
    sheet.heading("Legend")
    for turn in problem.turns:
        needs = (n for n in problem.needs if n.turn == turn and problem.covers(n.date))
        hours = dict.fromkeys(describe_wall_hours((need.opens, need.closes)) for need in needs)
        sheet.write(sheet.row, 0, turn, styles.TEXT)
        sheet.write(sheet.row, 1, " or ".join(hours))
        sheet.row += 1


def _share_among_pages(sheet: Sheet) -> None:
    """Print across several pages, each with the names: four weeks on one would be too small."""
    sheet.worksheet.fit_to_pages(math.ceil(sum(sheet.widths.values()) / _PAGE_WIDTH), 0)
    sheet.worksheet.repeat_columns(0)
