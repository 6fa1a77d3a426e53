"""Rota sheets that are grids, with the days across or down."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from flightdesk.files.cells.dates import month_number
from flightdesk.files.cells.turns import hours_in_name
from flightdesk.files.rota import words
from flightdesk.files.rota.layouts.days import DateFinder, DayMark, are_days, mark_of
from flightdesk.files.rota.sheet import (
    ACROSS,
    DOWN,
    POSTS_ACROSS,
    POSTS_DOWN,
    Hints,
    RotaSheet,
    SheetEntry,
    is_legend_row,
)
from flightdesk.files.tables.short import TableRow
from flightdesk.model.errors import InputError
from flightdesk.office.records import key_of

_NOBODY = re.compile(r"(?i)[-–—.?/]*|open|vacant|tb[acd]|n/?a|none|nobody|closed")

_SIDE = 3  # columns: a team and a number may come before the name

_DAY_COLUMNS = 3  # a week's number and a weekday may come before the date
_MOST_COLUMNS = 60


class DayCell(NamedTuple):
    date: datetime.date
    text: str
    place: str


class Lane(NamedTuple):
    """A row or column of a grid: one person's codes, or one post's people, day by day."""

    label: str
    place: str
    cells: list[DayCell]

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells if cell.text]


class Block(NamedTuple):
    """Rows under one heading of days. Weeks or months may follow each other down the page."""

    titles: list[str]
    headers: list[TableRow]
    marks: dict[int, DayMark]
    """What the heading says of each day, by column."""
    rows: list[TableRow]


def find_blocks(rows: Sequence[TableRow], hints: Hints) -> list[Block]:
    blocks: list[Block] = []
    titles: list[str] = []
    for row in rows:
        marks = {} if _is_lane(row, blocks, hints) else _days_in(row)
        is_under_header = bool(blocks) and not blocks[-1].rows and not titles
        filled = [cell for cell in row.cells if cell]
        if marks and is_under_header:
            known = blocks[-1].marks
            known |= {k: known[k].joined(m) if k in known else m for k, m in marks.items()}
            blocks[-1].headers.append(row)
        elif marks:
            corner = [cell for cell in row.cells[: min(marks)] if cell]
            blocks.append(Block([*titles, *corner], [row], marks, []))
            titles = []
        elif is_under_header and _heads_sub_columns(row, blocks[-1]):
            blocks[-1].headers.append(row)
        elif not blocks or (all(map(_names_a_period, filled)) and not hints.is_name(filled[0])):
            titles += filled
        else:
            blocks[-1].rows.append(row)
    return blocks


def _is_lane(row: TableRow, blocks: Sequence[Block], hints: Hints) -> bool:
    """Whether the row is surely not a heading, even if its codes (1, 2, 3) look like days."""
    corner = row.cell(0)
    if any(map(hints.is_name, row.cells[:_SIDE])) or words.says_totals(corner):
        return True
    if not (blocks and blocks[-1].rows and corner) or _names_a_period(corner):
        return False
    corners = {header.cell(0).rstrip("0123456789 ") for header in blocks[0].headers}
    is_terse = all(len(cell) < 3 for cell in row.cells[_SIDE:])
    return (
        is_terse
        and corner.rstrip("0123456789 ") not in corners
        and not words.is_one_of(corner, words.NAME)
    )


def _names_a_period(cell: str) -> bool:
    parts = cell.replace(",", " ").split()
    is_dated = any(month_number(p) or ((mark := mark_of(p)) and mark.date) for p in parts)
    return is_dated and (len(parts) == 1 or any(map(str.isdigit, cell)))


def _days_in(row: TableRow) -> dict[int, DayMark]:
    """The row's days by column; none unless it is a heading of days."""
    marks = {k: mark for k, cell in enumerate(row.cells) if (mark := mark_of(cell))}
    if not marks:
        return {}
    dated = {k: mark for k, mark in marks.items() if mark.date}
    marks = dated if 2 * len(dated) > len(marks) else marks
    within = [cell for cell in row.cells[min(marks) : max(marks) + 1] if cell]
    is_period = len(marks) == 2 and not words.is_one_of(row.cell(0), words.NAME, words.POST)
    is_days = are_days(list(marks.values())) and 3 * len(marks) >= 2 * len(within)
    return marks if is_days and not is_period else {}


def _heads_sub_columns(row: TableRow, block: Block) -> bool:
    starts = sum(words.is_one_of(cell, words.START) for cell in row.cells)
    ends = sum(words.is_one_of(cell, words.END) for cell in row.cells)
    is_bare = not any(map(row.cell, block.marks))
    return bool(starts and ends) or (is_bare and words.is_one_of(row.cell(0), words.NAME))


def read_across(blocks: Sequence[Block], hints: Hints) -> RotaSheet:
    """Read a sheet that has a column for each day."""
    sheet = RotaSheet(ACROSS)
    marks = [mark for block in blocks for mark in block.marks.values()]
    calendar, lanes, corner = DateFinder(hints, marks, sheet.remarks), list[Lane](), ""
    for block in blocks:
        spans = _spans(block)
        dates = calendar.dates([block.marks[span[0]] for span in spans], block.titles)
        if twice := [date for date in dates if date and dates.count(date) > 1]:
            raise InputError(f"Row {block.headers[0].number} has {twice[0]} twice.")
        labels = _label_columns(block, hints)
        corner = next(filter(None, (row.cell(labels[0]) for row in block.headers)), corner)
        own = list(_lanes(block, labels, list(zip(dates, spans, strict=True)), hints))
        _refuse_lost_days(block, {*labels, *(k for span in spans for k in span)}, own)
        sheet.dates |= set(filter(None, dates))
        lanes += own
    if as_posts := _are_posts(lanes, corner, hints, usually=False):
        sheet.layout = POSTS_DOWN
    _add_lanes(sheet, lanes, as_posts, hints)
    return sheet


def _spans(block: Block) -> list[list[int]]:
    """Each day's columns: its own, and those after it that have no day or title of their own."""
    spans: list[list[int]] = []
    top, last = block.headers[0], max(block.marks)
    is_split = any(words.is_one_of(cell, words.END) for cell in block.headers[-1].cells)
    for column in range(min(block.marks), last + 4):
        mark = block.marks.get(column)
        is_next = bool(spans) and column - spans[-1][-1] == 1
        if mark and not (is_split and spans and mark == block.marks[spans[-1][0]]):
            spans.append([column])
        elif is_next and (mark or not top.cell(column)):
            is_whole = column > last and len(spans[-1]) >= len(spans[0])
            spans[-1] += [column] * (not is_whole)
    below = block.headers[-1]
    aside = words.HOURS, words.ASIDE
    return [
        [k for k in span if k == span[0] or not _is_aside(below.cell(k), aside)] for span in spans
    ]


def _is_aside(header: str, kinds: tuple[frozenset[str], ...]) -> bool:
    return words.is_one_of(header, *kinds) or words.says_totals(header)


def _label_columns(block: Block, hints: Hints) -> list[int]:
    """The column of the names or posts; or two, of first and last names."""
    width = max(len(row.cells) for row in (*block.headers, *block.rows))
    free = [k for k in range(width) if not min(block.marks) <= k <= max(block.marks)]
    if not free:
        raise InputError(f"The days of row {block.headers[0].number} have no names beside them.")

    def headed(kind: frozenset[str]) -> list[int]:
        return [k for k in free if any(words.is_one_of(h.cell(k), kind) for h in block.headers)]

    def likeness(column: int) -> tuple[int, ...]:
        cells = {row.cell(column) for row in block.rows} - {""}
        return (
            sum(map(hints.is_name, cells)),
            column in headed(words.NAME),
            column < min(block.marks),
            column in headed(words.POST),
            sum(not any(map(str.isdigit, cell)) for cell in cells),
            sum(not words.is_number(cell) for cell in cells),
        )

    both = headed(words.FIRST_NAME)[:1] + headed(words.LAST_NAME)[:1]
    return both if len(both) == 2 else [max(free, key=likeness)]


def _lanes(
    block: Block,
    labels: list[int],
    days: list[tuple[datetime.date | None, list[int]]],
    hints: Hints,
) -> Iterator[Lane]:
    codes: set[str] = set()
    for row in block.rows:
        label, place = " ".join(filter(None, map(row.cell, labels))), f"row {row.number}"
        first = next(filter(None, row.cells))
        if words.says_legend(first) and not hints.is_name(first):
            return
        if is_legend_row(row, codes) and not hints.is_name(label):
            continue
        cells = []
        for date, span in days:
            parts = [row.cell(column) for column in span]
            text = parts[0] if len(parts) == 1 else words.joined_code(parts)
            if date:
                cells.append(DayCell(date, text, place))
            elif text and not words.is_number(text):
                day = block.marks[span[0]].text
                raise InputError(
                    f"Row {row.number} has {text!r} under {day!r}, which is no day here."
                )
        codes |= {key_of(cell.text) for cell in cells if cell.text}
        yield Lane(label or (first if words.says_totals(first) else ""), place, cells)


def _refuse_lost_days(block: Block, used: set[int], lanes: Sequence[Lane]) -> None:
    """Refuse an unused column that is mostly codes: it is a day whose heading could not be read."""
    codes = {text for lane in lanes for text in lane.texts if not words.is_number(text)}
    rows = [row for row in block.rows if any(row.cell(k) in codes for k in block.marks)]
    first, last = min(block.marks), max(block.marks)
    for column in sorted(set(range(first - 1, last + 2)) - used):
        cells = [cell for row in rows if column >= 0 and (cell := row.cell(column))]
        heading = " ".join(filter(None, (row.cell(column) for row in block.headers)))
        is_titled = not first < column < last and heading.replace(" ", "").isalpha()
        if 2 * sum(cell in codes for cell in cells) > len(cells) and not is_titled:
            raise InputError(
                f"Row {block.headers[0].number} has {heading!r} above a column of shifts, and "
                "that is not a day. Write it like the others."
            )


def _are_posts(lanes: Sequence[Lane], corner: str, hints: Hints, usually: bool) -> bool:
    """Whether the labels are posts and the cells people, and not the other way round."""
    if words.is_one_of(corner, words.NAME, words.POST):
        return words.is_one_of(corner, words.POST)

    def share_of_people(texts: list[str]) -> float:
        people = sum(any(map(hints.is_name, names_in(text, hints))) for text in texts)
        posts = sum(hints.is_turn(text) or bool(hours_in_name(text)) for text in texts)
        return (people - posts) / max(len(texts), 1)

    in_cells = share_of_people(list({text for lane in lanes for text in lane.texts}))
    in_labels = share_of_people([lane.label for lane in lanes])
    return usually if in_cells == in_labels else in_cells > in_labels


def names_in(cell: str, hints: Hints) -> list[str]:
    """The names in a cell. A comma separates them, unless the whole is a known name: 'Doe, Jo'."""
    if hints.is_name(cell):
        return [cell]
    names = []
    for part in map(str.strip, re.split(r"[\n;/&+|]| and ", cell)):
        listed = [part] if hints.is_name(part) else [p.strip() for p in part.split(",")]
        for name in listed:
            is_list = not hints.is_name(name) and all(map(hints.is_name, name.split()))
            names += name.split() if is_list else [name]
    return [" ".join(name.split()) for name in names if not _NOBODY.fullmatch(name)]


def day_columns(rows: Sequence[TableRow]) -> list[int]:
    def marks(column: int) -> list[DayMark]:
        return [m for row in rows if any(row.cells[1:]) and (m := mark_of(row.cell(column)))]

    def is_one_day(column: int, own: list[DayMark]) -> bool:
        is_headed = any(words.is_one_of(row.cell(column), words.DATE) for row in rows[:1])
        return is_headed and len(own) == 1 and bool(own[0].date)

    width = min(max((len(row.cells) for row in rows), default=0), _MOST_COLUMNS)
    found = {
        column: own
        for column in range(width)
        if are_days(own := marks(column)) or is_one_day(column, own)
    }
    return [k for k, own in found.items() if k < _DAY_COLUMNS or all(len(m.text) > 2 for m in own)]


def read_down(rows: Sequence[TableRow], columns: list[int], hints: Hints) -> RotaSheet:
    """Read a sheet that has a row for each day, and a column for each post or person."""
    rows, first = _with_days_first(rows, columns), len(columns)
    sheet, columns = RotaSheet(POSTS_ACROSS), list(range(first))
    top = next((k for k, row in enumerate(rows) if _heads(row, rows[k + 1 :], columns)), None)
    if top is None:
        raise InputError("Its days have no row of posts or names above them.")
    header, body = rows[top], list(rows[top + 1 :])
    labels = _labels(header, rows[top - 1] if top else None, first, max(len(r.cells) for r in body))
    titles = [cell for row in rows[: top + 1] for cell in row.cells if cell]
    titles = titles[: len(titles) - sum(map(bool, header.cells[first:]))]
    days = list(_dated(body, header, columns, titles, hints, sheet))
    lanes = [
        Lane(
            label,
            f"column {column + 1}",
            [DayCell(date, row.cell(column), f"row {row.number}") for date, row in days],
        )
        for column, label in labels.items()
    ]
    sheet.dates = {date for date, _ in days}
    if not (as_posts := _are_posts(lanes, "", hints, usually=True)):
        sheet.layout = DOWN
    _add_lanes(sheet, lanes, as_posts, hints)
    return sheet


def _with_days_first(rows: Sequence[TableRow], columns: list[int]) -> list[TableRow]:
    return [
        TableRow(
            row.number,
            [*map(row.cell, columns), *(c for k, c in enumerate(row.cells) if k not in columns)],
        )
        for row in rows
    ]


def _heads(row: TableRow, later: Sequence[TableRow], columns: list[int]) -> bool:
    """Whether this is the last row with posts before the days begin."""
    wide = (other for other in later if sum(map(bool, other.cells)) > 1 or _mark(other, columns))
    below = next(wide, None)
    is_above_days = below is not None and any(mark_of(below.cell(k)) for k in columns)
    return is_above_days and any(row.cells[len(columns) :]) and not _mark(row, columns)


def _mark(row: TableRow, columns: list[int]) -> DayMark | None:
    marks = [mark_of(row.cell(column)) for column in columns if row.cell(column)]
    return reduce(DayMark.joined, filter(None, marks)) if marks and all(marks) else None


def _labels(header: TableRow, above: TableRow | None, first: int, width: int) -> dict[int, str]:
    """Each column's post or person.

    A post may be merged across several columns, and have its hours in a second row.
    """
    filled = [cell for cell in header.cells[first:] if cell]
    is_second = above and any(above.cells[first:]) and all(map(hours_in_name, filled))
    labels, last = {}, ""
    for column in range(first, max(width, len(header.cells))):
        parts = (above.cell(column) if above and is_second else "", header.cell(column))
        labels[column] = last = " ".join(" ".join(parts).split()) or last
    return labels


def _dated(
    rows: Sequence[TableRow],
    header: TableRow,
    columns: list[int],
    titles: list[str],
    hints: Hints,
    sheet: RotaSheet,
) -> Iterator[tuple[datetime.date, TableRow]]:
    """Yield each row with its date. A row without a day adds people to the day above it."""
    first = max(columns) + 1
    known = {cell for row in rows if _mark(row, columns) for cell in row.cells[first:]} - {""}
    days: list[tuple[DayMark, list[TableRow]]] = []
    for row in rows:
        mark, side = _mark(row, columns), " ".join(filter(None, row.cells[:first]))
        cells = [cell for cell in row.cells[first:] if cell and not words.is_number(cell)]
        if words.says_legend(side):
            break
        if mark and not (days and days[-1][0] == mark and len(mark.text) > 1):
            days.append((mark, [row]))
        elif row.cells[first:] == header.cells[first:] or not cells or words.says_totals(side):
            continue
        elif days and (mark or not side):
            days[-1][1].append(row)
        elif any(cell in known or hints.is_name(cell) for cell in cells):
            raise InputError(f"Row {row.number} has {side!r}, which is not a day like the others.")
        else:
            sheet.remarks.append(
                f"Row {row.number} ({side or cells[0]}) has no day, and was not read."
            )
    marks = [mark for mark, _ in days]
    dates = DateFinder(hints, marks, sheet.remarks).dates(marks, titles)
    for date, (mark, own) in zip(dates, days, strict=True):
        if date:
            yield from ((date, row) for row in own)
        elif any(cell for row in own for cell in row.cells[first:]):
            raise InputError(
                f"Row {own[0].number} has shifts on {mark.text!r}, which is no day here."
            )


def _add_lanes(sheet: RotaSheet, lanes: Sequence[Lane], as_posts: bool, hints: Hints) -> None:
    for lane in _without_totals(sheet, lanes, as_posts, hints):
        for date, text, place in lane.cells:
            if as_posts:
                sheet.entries += (
                    SheetEntry(n, date, lane.label, place) for n in names_in(text, hints)
                )
            else:
                sheet.entries.append(SheetEntry(" ".join(lane.label.split()), date, text, place))


def _without_totals(
    sheet: RotaSheet, lanes: Sequence[Lane], as_posts: bool, hints: Hints
) -> Iterator[Lane]:
    codes = {key_of(text) for lane in lanes for text in lane.texts}
    seen = set()
    for lane in lanes:
        key, texts = key_of(lane.label), lane.texts
        is_person = not as_posts and hints.is_name(lane.label)
        is_code = key in codes or hints.is_turn(lane.label)
        is_count = bool(texts) and all(
            words.is_number(text) and not (hints.is_turn(text) or hints.is_name(text))
            for text in texts
        )
        is_total = words.says_totals(lane.label) and all(map(words.is_number, texts))
        place = key, lane.cells[0].date if lane.cells else None
        if is_person and not (is_count and is_code and place in seen):
            seen.add(place)
            yield lane
        elif is_total or (is_count and (is_code or not key)):
            continue
        elif words.is_one_of(lane.label, words.ASIDE) or not texts:
            if key and (texts or not as_posts):
                sheet.remarks.append(
                    f"{lane.label!r} ({lane.place}) has no shifts, and was not read."
                )
        elif not key:
            what = "post" if as_posts else "name"
            raise InputError(f"There is {texts[0]!r} in {lane.place}, but no {what}. Give it one.")
        else:
            yield lane
