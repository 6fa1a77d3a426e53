"""Times that are not one to a cell: split over two columns, or two in one. The rows are rewritten
as they are read, so that the later stages see one time in each column of times."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from flightdesk.files.intake.cells.numbers import as_whole
from flightdesk.files.intake.columns.content import (
    PAIR_OF_TIMES,
    column_of,
    is_pair_of_times,
    mostly,
)
from flightdesk.files.intake.columns.meaning import meaning_of
from flightdesk.files.intake.tables.grid import Grid, Progress
from flightdesk.model.errors import InputError

Rewrite = Callable[[list[str]], list[str]]

_HALF = re.compile(r"[AP]\.?(M\.?)?", re.IGNORECASE)


def rewritten(grid: Grid, rewrites: list[Rewrite]) -> Grid:
    def rows(progress: Progress) -> Iterator[list[str]]:
        for row in grid.rows(progress):
            for rewrite in rewrites:
                row = rewrite(row)
            yield row

    return replace(grid, rows=rows) if rewrites else grid


def has_both_times_in_one(columns: dict[str, int], sample: list[list[str]]) -> bool:
    """Where every cell ends as 06:05-04:00 does, those are offsets, unless the user says not."""
    place = columns.get("departure")
    if place is None or columns.get("arrival", place) != place:
        return False
    cells = column_of(sample, place)
    are_offsets = all(re.search(r"\d-(0\d|1[01]):?[03]0$", cell) for cell in cells if cell)
    return mostly(is_pair_of_times, cells) and ("arrival" in columns or not are_offsets)


def split_pair(place: int, width: int, row: list[str]) -> list[str]:
    """The second time of "06:05-08:30" goes into a new column, after the `width` others."""
    match = PAIR_OF_TIMES.fullmatch(row[place].strip()) if place < len(row) else None
    if not match:
        return row
    row = row + [""] * (width - len(row))
    return [*row[:place], match[1], *row[place + 1 : width], match[2], *row[width:]]


def joins(columns: dict[str, int], headers: list[str], sample: list[list[str]]) -> list[Rewrite]:
    found: list[Rewrite] = []
    for place in (columns[n] for n in ("departure", "arrival", "duration") if n in columns):
        for hours in (place, place - 1):
            if are_hours_and_minutes(hours, headers, sample):
                found.append(partial(_join, "{}:{:0>2}", hours, hours + 1, place))
    times = sorted({columns[name] for name in ("departure", "arrival") if name in columns})
    halves = _half_day_columns(times, len(headers), sample)
    return found + [partial(_join, "{} {}", time, half, time) for time, half in halves]


def _join(form: str, first: int, second: int, into: int, row: list[str]) -> list[str]:
    if max(first, second) >= len(row) or not row[first].strip()[:1].isdecimal():
        return row
    # A missing part must make a bad row, and not a time in the morning or on the hour.
    joined = form.format(as_whole(row[first].strip()), as_whole(row[second].strip()) or "??")
    return [*row[:into], joined, *row[into + 1 :]]


def are_hours_and_minutes(place: int, headers: list[str], sample: list[list[str]]) -> bool:
    if not 0 <= place < len(headers) - 1:
        return False
    hours, minutes = headers[place].lower(), headers[place + 1].lower()
    stem = re.sub(r"hours?|hrs?|hh", "", hours)
    if stem == hours or stem != re.sub(r"minutes?|mins?|mm", "", minutes):
        return False
    cells = map(as_whole, column_of(sample, place) + column_of(sample, place + 1))
    is_small = [cell.isdecimal() and len(cell) < 3 and int(cell) < 60 for cell in cells if cell]
    return bool(meaning_of(headers[place]).field) and sum(is_small) > 0.9 * len(is_small)


def _half_day_columns(
    times: list[int], width: int, sample: list[list[str]]
) -> list[tuple[int, int]]:
    """Each time's place, and that of its AM or PM. Beside 24-hour times those name a shift."""
    cells = [cell for place in times for cell in column_of(sample, place)]
    if any(re.match(r"(1[3-9]|2\d|00)[:.]?\d\d|.*[AP]", cell, re.IGNORECASE) for cell in cells):
        return []
    halves = [
        place
        for place in range(min(times), width)
        if mostly(lambda cell: bool(_HALF.fullmatch(cell)), column_of(sample, place))
    ]
    beside = [place + 1 for place in times if place + 1 in halves]
    if len(beside) == len(times) or len(halves) == len(times) == 2:
        return list(zip(times, beside if len(beside) == len(times) else halves, strict=True))
    if beside and "PM" in {cell.upper().replace(".", "") for cell in column_of(sample, beside[0])}:
        raise InputError(
            f"Column {beside[0] + 1} holds AM and PM for only one of the two times. "
            "Put each in one cell with its time, as in 6:05 PM."
        )
    return []
