"""Which column holds which field."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from flightdesk.files.cells.dates import order_matters
from flightdesk.files.cells.numbers import as_whole
from flightdesk.files.cells.text import plain, squashed
from flightdesk.files.cells.times import date_text
from flightdesk.files.schedule.columns.content import (
    PAIR_OF_TIMES,
    column_of,
    field_by_content,
    is_clock_time,
    is_code,
    is_pair_of_times,
    is_pattern,
    mostly,
)
from flightdesk.files.schedule.columns.header_row import is_flightdesk_header
from flightdesk.files.schedule.columns.meaning import PLAIN, meaning_of
from flightdesk.files.schedule.columns.unnamed import UnnamedColumns, weekday_columns
from flightdesk.files.schedule.options import (
    CLEAN_FIELDS,
    FIELDS,
    PERIOD_FIELDS,
    TIMES,
    WEEKDAYS,
    ReadOptions,
)
from flightdesk.files.schedule.reading import Findings, shortened
from flightdesk.files.tables.content import Grid, OnShareRead
from flightdesk.model.errors import InputError
from flightdesk.model.wording import listing

Rewrite = Callable[[list[str]], list[str]]

_HALF = re.compile(r"[AP]\.?(M\.?)?", re.IGNORECASE)

_MOSTLY_EMPTY = ("cancelled", "diverted_to")
# What a header means at each end of a flight, where it comes twice.
_TWINS = {
    "time?": TIMES,
    "date": ("date", "arrival_date"),
    "time_mode": ("departure_offset", "arrival_offset"),
}


def find_columns(
    headers: list[str], sample: list[list[str]], options: ReadOptions, findings: Findings
) -> dict[str, int]:
    """Each field's column index. The user's choices override what is detected."""
    chosen = {name: _place(name, text, headers) for name, text in options.columns.items() if text}
    candidates: dict[str, list[int]] = defaultdict(list)
    week = weekday_columns(headers)
    for place, header in enumerate(headers):
        name = week.get(place) or field_by_content(
            meaning_of(header).field, column_of(sample, place)
        )
        if name and name not in options.columns and place not in chosen.values():
            candidates[name].append(place)
    if is_flightdesk_header(headers):
        found = _own_columns(headers)
        for name in ("carrier", "cancelled"):  # they choose flights, and change none
            if candidates[name]:
                found[name] = _best(name, candidates[name], headers, sample, "", findings)
        columns = {name: place for name, place in found.items() if name not in options.columns}
        return columns | chosen
    _part_twins(candidates, headers)
    if "diverted_to" not in options.columns:
        _part_destinations(candidates, headers)
    clock = _preferred_clock(headers, candidates, options.clock, findings)
    columns = {
        name: _best(name, places, headers, sample, clock, findings)
        for name, places in candidates.items()
    } | chosen
    _settle_times(columns, headers, sample)
    _settle_calendar(columns, headers, sample)
    columns |= chosen
    unnamed = UnnamedColumns(columns, headers, sample, options, findings)
    unnamed.find_airports()
    unnamed.find_names()
    unnamed.find_calendar()
    unnamed.find_offsets()
    _check_status(columns, chosen, headers, sample, findings)
    if "days" not in chosen:
        _check_frequency(columns, headers, sample, findings)
    return columns


def _place(name: str, text: str, headers: list[str]) -> int:
    for same in (str, str.casefold, squashed):
        places = [place for place, header in enumerate(headers) if same(header) == same(text) != ""]
        if len(places) == 1:
            return places[0]
        if places:
            numbers = listing(str(place + 1) for place in places)
            raise InputError(f'Columns {numbers} are all called "{text}". Give {name} by number.')
    if text.isdecimal() and len(text) < 6 and 1 <= int(text) <= len(headers):
        return int(text) - 1
    known = headers_named(headers) or f"numbered 1 to {len(headers)}"
    raise InputError(f'There is no column "{text}" for the {name}. The columns are {known}.')


def headers_named(headers: list[str]) -> str:
    return listing((f'{n} "{shortened(h, 30)}"' for n, h in enumerate(headers, 1) if h), 40)


def _own_columns(headers: list[str]) -> dict[str, int]:
    """The clean fields' columns in a table of Flightdesk's. All others are extras, by any name."""
    names = {squashed(name): name for name in CLEAN_FIELDS}
    names |= {f"{name}utc": name for name in (*TIMES, "date")} | {"planningendutc": "planning_end"}
    columns: dict[str, int] = {}
    for place, header in enumerate(headers):
        if name := names.get(squashed(header)):
            columns.setdefault(name, place)
    return columns


def _best(
    name: str,
    places: list[int],
    headers: list[str],
    sample: list[list[str]],
    clock: str,
    findings: Findings,
) -> int:
    def rank(place: int) -> tuple[int, ...]:
        meaning, cells = meaning_of(headers[place]), column_of(sample, place)
        coded = name in ("carrier", "origin", "destination") and mostly(is_code, cells)
        coded = coded or (name == "days" and mostly(is_pattern, cells))
        on_clock = (meaning.clock == clock) - (meaning.clock not in ("", clock))
        return any(cells) or name in _MOSTLY_EMPTY, coded, meaning.status, on_clock, meaning.fit

    best = max(places, key=rank)
    rivals = [
        place
        for place in places
        if rank(place) == rank(best)
        and column_of(sample, place) != column_of(sample, best)
        and not any(_are_hours_and_minutes(p, headers, sample) for p in (best, best - 1))
    ]
    if rivals and name in (*TIMES, "date", "days", "load", "desk"):
        findings.doubt(
            f'Columns {best + 1} "{headers[best]}" and {rivals[0] + 1} "{headers[rivals[0]]}" '
            f"could both be the {FIELDS[name].lower()}. The first was taken; for the other, give "
            f"--column {name}={rivals[0] + 1}."
        )
    return best


def _are_hours_and_minutes(place: int, headers: list[str], sample: list[list[str]]) -> bool:
    if not 0 <= place < len(headers) - 1:
        return False
    hours, minutes = headers[place].lower(), headers[place + 1].lower()
    stem = re.sub(r"hours?|hrs?|hh", "", hours)
    if stem == hours or stem != re.sub(r"minutes?|mins?|mm", "", minutes):
        return False
    cells = map(as_whole, column_of(sample, place) + column_of(sample, place + 1))
    is_small = [cell.isdecimal() and len(cell) < 3 and int(cell) < 60 for cell in cells if cell]
    return bool(meaning_of(headers[place]).field) and sum(is_small) > 0.9 * len(is_small)


def _part_twins(candidates: dict[str, list[int]], headers: list[str]) -> None:
    """Assign a header that comes twice to the departure and the arrival, by the columns' order.

    An example is "From, Date, Time, To, Date, Time".
    """
    ends = [meaning_of(header).end for header in headers]
    arrival_is_first = next(filter(None, ends), "") == "arr"
    for name, fields in _TWINS.items():
        places = candidates.get(name, [])
        # Spreadsheets and pandas number a repeated header.
        if len(places) == 2 and len({squashed(headers[p]).rstrip("12") for p in places}) == 1:
            del candidates[name]
            for field, place in zip(fields, sorted(places, reverse=arrival_is_first), strict=True):
                candidates.setdefault(field, [place])


def _part_destinations(candidates: dict[str, list[int]], headers: list[str]) -> None:
    """If there are a planned and an actual destination, take the actual one as `diverted_to`."""
    places = candidates.get("destination", [])
    actual = [place for place in places if meaning_of(headers[place]).status == 0]
    if 0 < len(actual) < len(places):
        candidates["destination"] = [place for place in places if place not in actual]
        candidates["diverted_to"] += actual


def _preferred_clock(
    headers: list[str], candidates: Mapping[str, list[int]], asked: str, findings: Findings
) -> str:
    """The clock whose columns to prefer where a file gives both local and UTC times.

    UTC is surer, unless the file's days are local ones.
    """

    def clocks(*names: str) -> list[str]:
        return [meaning_of(headers[p]).clock for name in names for p in candidates.get(name, ())]

    times, days = clocks("departure"), {*clocks("date", "days")}
    if asked in ("local", "utc"):
        return asked
    if days == {""} and {"local", "utc"} <= {*times} and {"origin", "route"} & candidates.keys():
        findings.note(
            "The file gives local and UTC times. Its days were read as those of the times that "
            "come first; --clock changes that."
        )
        return times[0]
    return "local" if {"local"} in (days, {*times}) else "utc"


def _settle_times(columns: dict[str, int], headers: list[str], sample: list[list[str]]) -> None:
    """Where columns give a time in two ways, keep one."""
    for time, date in (("departure", "date"), ("arrival", "arrival_date")):
        if date not in columns:
            continue
        dates = column_of(sample, columns[date])
        times_of_day = {plain(cell).replace(date_text(cell), "") for cell in dates}
        if time not in columns and mostly(_is_dated, dates) and len(times_of_day) > 1:
            columns[time] = columns.pop(date)
        elif (
            time in columns
            and not any(dates)
            and mostly(_is_dated, column_of(sample, columns[time]))
        ):
            del columns[date]
    # US DOT files call the block time SCHEDULED_TIME. It is too vague to stand for an arrival.
    vague = columns.pop("time?", None)
    has_duration = "duration" in columns and _status(headers, columns["duration"]) > PLAIN
    is_scheduled = vague is not None and _status(headers, vague) > PLAIN
    if vague is not None and is_scheduled and "arrival" in columns and not has_duration:
        columns["duration"] = vague
    if {"arrival", "duration"} <= columns.keys():
        arrival, duration = (_status(headers, columns[name]) for name in ("arrival", "duration"))
        if arrival < PLAIN <= duration or arrival < duration == _status(
            headers, columns.get("departure", columns["arrival"])
        ):
            del columns["arrival"]
    if {"origin", "destination"} <= columns.keys():
        columns.pop("route", None)


def _is_dated(time: str) -> bool:
    return bool(date_text(time))


def _status(headers: list[str], place: int) -> int:
    return meaning_of(headers[place]).status


def _settle_calendar(columns: dict[str, int], headers: list[str], sample: list[list[str]]) -> None:
    """Keep one way of telling each row's day."""
    if not all(weekday in columns for weekday in WEEKDAYS[:5]):
        _drop(columns, *WEEKDAYS)
    is_weekly = "days" in columns or "monday" in columns
    starts = all(
        name in columns and squashed(headers[columns[name]]).startswith("start")
        for name in ("effective", "departure")
    )
    if starts and not is_weekly and "date" not in columns:  # start date, start time, end date…
        columns["date"] = columns.pop("effective")
        if "discontinued" in columns:
            columns["arrival_date"] = columns.pop("discontinued")
    has_both = {"date", "year", "month", "day"} <= columns.keys()
    if has_both and mostly(order_matters, column_of(sample, columns["date"])):
        del columns["date"]
    if "date" in columns:
        _drop(columns, "year", "month", "day")
        if not (is_weekly and {"effective", "period"} & columns.keys()):
            _drop(columns, *PERIOD_FIELDS)
        else:
            del columns["date"]  # beside a period and its days, a date is that of the export
    elif {"month", "day"} <= columns.keys():
        _drop(columns, *PERIOD_FIELDS)
    else:
        _drop(columns, "year", "month")


def _drop(columns: dict[str, int], *names: str) -> None:
    for name in names:
        columns.pop(name, None)


def _check_status(
    columns: dict[str, int],
    chosen: dict[str, int],
    headers: list[str],
    sample: list[list[str]],
    findings: Findings,
) -> None:
    """Warn of a time that may not be the scheduled one."""
    meanings = [meaning_of(header) for header in headers]
    for name in (name for name in TIMES if name in columns.keys() - chosen):
        used, status = headers[columns[name]], meanings[columns[name]].status
        unknown = [
            place
            for place, meaning in enumerate(meanings)
            if not meaning.field
            and meaning.end == name[:3]
            and meaning.status > max(status, PLAIN)
            and mostly(is_clock_time, column_of(sample, place))
        ]
        # Beside sched_dep_time, dep_time is the actual one, and so then is arr_time.
        others = {m.status for m in meanings if m.field in TIMES and m.field != name}
        if unknown:
            findings.doubt(
                f'"{used}" was used, but "{headers[unknown[0]]}" may be the scheduled {name}. '
                f"If it is, give --column {name}={unknown[0] + 1}."
            )
        elif status == 0 or (status == PLAIN and {PLAIN, PLAIN + 1} <= others):
            findings.doubt(f'The file gives no scheduled {name}, so "{used}" was used.')


def _check_frequency(
    columns: dict[str, int], headers: list[str], sample: list[list[str]], findings: Findings
) -> None:
    place = columns.get("days")
    if place is None or not squashed(headers[place]).startswith("fr"):
        return
    if all(len(cell) <= 1 and cell != "D" for cell in column_of(sample, place)):
        findings.doubt(
            f'"{headers[place]}" was read as the day of the week, Monday being 1. If it counts '
            "flights, give --column days=."
        )


def rewritten(grid: Grid, rewrites: list[Rewrite]) -> Grid:
    """The grid with times that are split over two columns joined, and two in one cell split, so
    that later stages see one time in each column."""

    def rows(progress: OnShareRead) -> Iterator[list[str]]:
        for row in grid.rows(progress):
            for rewrite in rewrites:
                row = rewrite(row)
            yield row

    return replace(grid, rows=rows) if rewrites else grid


def has_both_times_in_one(columns: dict[str, int], sample: list[list[str]]) -> bool:
    """Whether the departure's cells are like 06:05-08:30. If they all end as 06:05-04:00 does,
    those are offsets, unless the user chose the column for both times."""
    place = columns.get("departure")
    if place is None or columns.get("arrival", place) != place:
        return False
    cells = column_of(sample, place)
    are_offsets = all(re.search(r"\d-(0\d|1[01]):?[03]0$", cell) for cell in cells if cell)
    return mostly(is_pair_of_times, cells) and ("arrival" in columns or not are_offsets)


def split_pair(place: int, width: int, row: list[str]) -> list[str]:
    """The row with the second time of "06:05-08:30" moved to a new column, after `width` others."""
    match = PAIR_OF_TIMES.fullmatch(row[place].strip()) if place < len(row) else None
    if not match:
        return row
    row = row + [""] * (width - len(row))
    return [*row[:place], match[1], *row[place + 1 : width], match[2], *row[width:]]


def joins(columns: dict[str, int], headers: list[str], sample: list[list[str]]) -> list[Rewrite]:
    found: list[Rewrite] = []
    for place in (columns[n] for n in ("departure", "arrival", "duration") if n in columns):
        for hours in (place, place - 1):
            if _are_hours_and_minutes(hours, headers, sample):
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


def _half_day_columns(
    times: list[int], width: int, sample: list[list[str]]
) -> list[tuple[int, int]]:
    """Pairs of a time's column and its AM/PM column.

    There are none for 24-hour times, beside which AM and PM name a shift.
    """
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


def lacking(columns: Mapping[str, int]) -> list[str]:
    """The required fields that have no column."""
    found = {*columns, "arrival"} if "duration" in columns else columns
    return [name for name in TIMES if name not in found]
