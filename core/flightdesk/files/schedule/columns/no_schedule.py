"""A table that lacks a flight's two times: what it seems to be instead, and what to do."""

import re
from collections.abc import Callable, Mapping

from flightdesk.files.cells.text import header_key, is_blank, squashed
from flightdesk.files.schedule.columns.content import column_of, is_time, mostly
from flightdesk.files.schedule.columns.mapping import headers_named
from flightdesk.files.schedule.columns.meaning import PLAIN, meaning_of
from flightdesk.files.schedule.options import TIMES
from flightdesk.files.schedule.reading import Findings
from flightdesk.model.airports import find_airport
from flightdesk.model.errors import InputError
from flightdesk.model.wording import listing

_BOARD = (
    "This seems to be an airport's board, with one time for each flight. A plan needs both the "
    "departure and the arrival: add the other time or a block time, or export the airline's "
    "own schedule."
)


def explain_missing(
    missing: list[str], headers: list[str], sample: list[list[str]], findings: Findings
) -> str:
    choices = dict.fromkeys(missing, "HEADER_OR_NUMBER")
    choices |= {name: str(place + 1) for name, place in findings.suggested.items()}
    flags = " ".join(f"--column {name}={column}" for name, column in choices.items())
    if missing == ["arrival"] and "arrival" not in findings.suggested:
        flags += ", or --column duration=HEADER_OR_NUMBER for a time from gate to gate"
    what = " or ".join(missing) + " time" + (" (or a duration)" if missing == ["arrival"] else "")
    known = headers_named(headers)
    sentences = (
        _which_sheet(findings),
        _seems_to_be(headers, sample),
        f"No column was found for the {what}.",
        f"The columns are {known}." if known else "The file has no header row.",
        f"Say which is which, as in: {flags}",
    )
    return " ".join(filter(None, sentences))


def _which_sheet(findings: Findings) -> str:
    others = listing(f'"{name}"' for name in findings.sheets if name != findings.sheet)
    read = f'The sheet "{findings.sheet}" was read; choose another with --sheet: {others}.'
    return read if others else ""


def _seems_to_be(headers: list[str], sample: list[list[str]]) -> str:
    words = set(map(squashed, headers))
    if not sample:
        return "This seems to be plain text, not a table. Export the schedule as CSV, xlsx or SSIM."
    meanings = list(map(meaning_of, headers))
    airports = {*airport_columns(sample)}
    airports |= {p for p, m in enumerate(meanings) if m.field in ("origin", "destination")}
    if not airports and words & {"opens", "closes", "shift", "dispatcher", "employee"}:
        return "This seems to be a list of desks or staff. Open the flight schedule first."
    times = {*time_columns(sample)}
    times |= {p for p, m in enumerate(meanings) if m.field in (*TIMES, "time?")}
    if len(times) < 2 and words & {"lat", "latitude"} and words & {"lon", "lng", "longitude"}:
        return "This seems to be a list of positions. A schedule has a row for each flight."
    # A board's estimated and actual times are those of the same end.
    planned = [p for p in times if p >= len(meanings) or meanings[p].status >= PLAIN]
    if len(planned) == 1 and len(airports) == 1:
        return _BOARD
    if len(planned) == 1:
        return "Each flight seems to have only one time."
    if not times and airports and not _places(sample, _is_hhmm):
        return "This seems to be a list of routes or airports, with no times."
    return ""


def airport_columns(sample: list[list[str]]) -> list[int]:
    return _places(sample, lambda cell: cell.isupper() and find_airport(cell) is not None)


def _places(sample: list[list[str]], test: Callable[[str], bool]) -> list[int]:
    width = max(map(len, sample), default=0)
    return [place for place in range(width) if mostly(test, column_of(sample, place))]


def time_columns(sample: list[list[str]]) -> list[int]:
    """The places of the columns whose cells could be nothing but times of day."""
    return _places(sample, lambda cell: bool(re.search(r"\d:\d\d", cell)) and is_time(cell))


def _is_hhmm(cell: str) -> bool:
    return bool(re.fullmatch(r"[0-2]?\d[.h]?[0-5]\d[A-Z]?", cell))


def refuse_board(columns: Mapping[str, int], sample: list[list[str]]) -> None:
    """Refuse an airport's board that has a column for each time, but fills only one in each row."""
    if "duration" in columns:
        return
    given = [
        tuple(columns[name] < len(row) and not is_blank(row[columns[name]]) for name in TIMES)
        for row in sample
    ]
    if (True, True) not in given and (True, False) in given and (False, True) in given:
        raise InputError(_BOARD)


def refuse_desks_file(headers: list[str], sample: list[list[str]], findings: Findings) -> None:
    """Refuse a desks file, and drop its sample rows: no choice of columns makes it a schedule."""
    if {"opens", "closes"} <= {header_key(h) for h in headers} and not airport_columns(sample):
        findings.sample = []
        raise InputError(
            "This is a list of desks or staff, and not a flight schedule. Open the schedule first, "
            "and give this file with --desks-file."
        )


def warn_of_staff_list(columns: Mapping[str, int], headers: list[str], findings: Findings) -> None:
    """Warn if the table may list staff, since a turn's start and end pass for a flight's times."""
    names_flights = columns.keys() & {"flight", "origin", "destination", "route", "load"}
    if not (names_flights or "dep" in meaning_of(headers[columns["departure"]]).ideas):
        for header in headers:
            if squashed(header) in ("shift", "turn", "dispatcher", "employee"):
                findings.doubt(
                    f'The file has a column "{header}", and no flight names or airports. It may '
                    "be a list of desks or staff, and not a schedule."
                )
                return
