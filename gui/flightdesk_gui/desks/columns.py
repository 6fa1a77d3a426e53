"""The desk table's columns: how each shows a desk, and what typing or pasting in it does."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import IntEnum
from itertools import takewhile

from flightdesk.files.cells.text import header_key
from flightdesk.files.cells.turns import parse_hour
from flightdesk.files.desks import paste_desks
from flightdesk.files.tables.csv_text import guarded, unguarded
from flightdesk.files.tables.short import Warn
from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.figures import DeskFigures
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.tags import format_tags, parse_tags
from flightdesk.model.turns import closing_after
from flightdesk.model.wording import count
from flightdesk.model.workload import release_figures
from flightdesk.project import Project, desk_edits
from flightdesk.project.wording import load_hours
from flightdesk_gui.chart.scene import shift_hours
from flightdesk_gui.flights.clipboard import Rows, rows_of, tabbed

USUAL_TURN = 8 * 60
TIMES = "Type 6, 0600, 06:00 or 6 pm. Select several rows to change them together."
_NAMES_A_DAY = re.compile(r"[+-]\d\W*$")
_ZULU = re.compile(r"(?i)\s*(?:z|utc)\b")
_CLOCK = re.compile(r"\s*\d\d?:\d\d")


class Column(IntEnum):
    NAME = 0
    PEAK = 1
    FLIGHTS = 2
    WORK = 3
    DISPATCHER = 4
    OPENS = 5
    CLOSES = 6
    HANDS_TO = 7
    TAGS = 8
    ZULU = 9
    HOURS = 10
    AIRPORTS = 11
    RELEASES = 12
    AIRBORNE = 13


HEADERS = {
    Column.NAME: ("Desk", "Double-click a name to change it."),
    Column.PEAK: ("Peak workload", "The highest sum of the loads that the desk has at one time."),
    Column.FLIGHTS: ("Flights", "How many the desk starts in the day."),
    Column.WORK: ("Load-hours", "The day's work: a load of 10 for 2 hours makes 20 load-hours."),
    Column.DISPATCHER: ("Dispatcher", "Type a name, or paste a column of names."),
    Column.OPENS: ("Opens", TIMES),
    Column.CLOSES: ("Closes", TIMES),
    Column.HANDS_TO: ("Hands to", "The desk that takes all its flights. Blank lets Solve choose."),
    Column.TAGS: ("Tags", "Its qualifications, such as ETOPS INTL."),
    Column.ZULU: ("Zulu", "The same hours in UTC."),
    Column.HOURS: ("Hours", "When the desk is open, on the office's clock."),
    Column.AIRPORTS: ("Airports", "Those of the flights that it starts, the most used first."),
    Column.RELEASES: ("Rel./h", "The most releases that are due within any 60 minutes."),
    Column.AIRBORNE: ("In air", "The most flights that it has airborne at one time."),
}
TYPED = (Column.NAME, Column.DISPATCHER, Column.OPENS, Column.CLOSES, Column.HANDS_TO, Column.TAGS)
SHARED = TYPED[2:]
"""The columns in which one typed value goes to all the selected desks."""
_TITLES = {header_key(HEADERS[column][0]): column for column in TYPED} | {
    "dispatchers": Column.DISPATCHER,
    "name": Column.DISPATCHER,
    "names": Column.DISPATCHER,
}
Cell = tuple[int, Column, str]
"""A desk's index, a column, and the text for it."""


def typed_text(desk: Desk, column: Column, clock: OfficeClock) -> str:
    if column in (Column.OPENS, Column.CLOSES):
        minute = desk.opens if column == Column.OPENS else desk.closes
        return "" if minute is None else clock.format(minute)
    return {
        Column.NAME: desk.name,
        Column.DISPATCHER: desk.dispatcher,
        Column.HANDS_TO: desk.hands_to,
        Column.TAGS: format_tags(desk.tags),
    }[column]


def shown_text(project: Project, place: int, figures: DeskFigures, column: Column) -> str:
    desk = project.problem.desks[place]
    match column:
        case Column.PEAK:
            return f"{figures.peak:,}"
        case Column.FLIGHTS:
            return f"{len(project.problem.own(figures.flights)):,}"
        case Column.WORK:
            return f"{load_hours(figures):,}"
        case Column.RELEASES | Column.AIRBORNE:
            return f"{release_figure(project, figures, column):,}"
        case Column.HOURS:
            return shift_hours(desk, project.office_clock)
        case Column.ZULU:
            return shift_hours(desk, OfficeClock())
        case Column.AIRPORTS:
            airports = airports_of(project, figures)
            return f"{len(airports)}: {' '.join(airports)}" if airports else ""
    return typed_text(desk, column, project.office_clock)


def release_figure(project: Project, figures: DeskFigures, column: Column) -> int:
    releases = release_figures(project.problem, figures.stints)
    return releases.in_busiest_hour if column == Column.RELEASES else releases.most_airborne


def airports_of(project: Project, figures: DeskFigures) -> list[str]:
    """The airports of a desk's flights, the most used first."""
    uses = Counter(a for flight in figures.flights for a in project.flights[flight].airports)
    return sorted(figures.airports, key=lambda airport: (-uses[airport], airport))


def with_cells(project: Project, cells: Iterable[Cell]) -> Project:
    """The project with the typed cells applied. Raises InputError if any cell is refused."""
    clock, before = project.office_clock, project.problem.desks
    for place, column, typed in cells:
        old, text = before[place], " ".join(typed.split())
        if len(project.problem.desks) != len(before):  # an earlier cell removed a repeated desk
            names = [desk.name for desk in project.problem.desks]
            if old.name not in names:
                continue
            place = names.index(old.name)
        desk = project.problem.desks[place]
        if text != typed_text(desk, column, clock):
            try:
                edited = _edited(project, desk, column, text)
                project = desk_edits.with_desk_edited(project, place, edited)
            except InputError as error:
                raise InputError(f"{old.name}, {HEADERS[column][0]} “{text}”: {error}") from None
    if [desk.span for desk in before] == [desk.span for desk in project.problem.desks]:
        return project
    return desk_edits.without_needless_repeats(project)


def office_minute(text: str, clock: OfficeClock) -> int:
    """Parse a time on the office's clock, converting it if it is marked Z or UTC."""
    minute = parse_hour(_ZULU.sub("", text))
    return clock.to_office(minute) if _ZULU.search(text) else minute


def _edited(project: Project, desk: Desk, column: Column, text: str) -> Desk:
    match column:
        case Column.NAME:
            return replace(desk, name=text)
        case Column.DISPATCHER:
            return replace(desk, dispatcher=text)
        case Column.TAGS:
            return replace(desk, tags=parse_tags(text))
        case Column.HANDS_TO if text and desk.closes is None:
            raise InputError("It never closes, so it hands to nobody. Give it hours first.")
        case Column.HANDS_TO:
            problem = project.problem
            return replace(desk, hands_to=text and problem.desks[problem.place_of(text)].name)
    if not text:
        return replace(desk, opens=None, closes=None, hands_to="")
    clock = project.office_clock
    opens, closes = _typed_hours(desk, column, text, clock)
    return replace(desk, opens=clock.to_plan(opens), closes=clock.to_plan(closes))


def _typed_hours(desk: Desk, column: Column, text: str, clock: OfficeClock) -> tuple[int, int]:
    """A desk's (opens, closes) on the office's clock, after typing one of them.

    If the desk lacks the other, it is set for a turn of the usual length.
    """
    minute, names_a_day = office_minute(text, clock), bool(_NAMES_A_DAY.search(text))
    opens, closes = (None if m is None else clock.to_office(m) for m in (desk.opens, desk.closes))
    if column == Column.CLOSES:
        opens = (minute - USUAL_TURN) % DAY if opens is None else opens
        return opens, minute if names_a_day else _next_after(opens, minute)
    if opens is not None and opens // DAY and not names_a_day:  # it stays on its other day
        minute += round((opens - minute) / DAY) * DAY
    return minute, minute + USUAL_TURN if closes is None else _next_after(minute, closes)


def _next_after(opens: int, time_of_day: int) -> int:
    return closing_after(opens, opens - (opens - time_of_day) % DAY)


def copied(project: Project, places: Sequence[int]) -> str:
    """These desks as tab-separated text, which Paste and Load desks can read back."""
    desks, clock = project.problem.desks, project.office_clock
    rows = ([guarded(typed_text(desks[p], column, clock)) for column in TYPED] for p in places)
    return tabbed([[HEADERS[column][0] for column in TYPED], *rows])


def pasted(
    project: Project,
    text: str,
    places: Sequence[int],
    selected: Sequence[int],
    at: Column | None,
    warn: Warn | None = None,
) -> tuple[Project, str]:
    """The project with the pasted text applied, and a message that says what was done.

    `places` are the desks' indexes from the current row down.
    """
    # A column of names may start with blank cells, and the names below them must not move up.
    blanks: Rows = [[] for _ in takewhile(lambda line: not line, text.splitlines())]
    rows = [[unguarded(cell) for cell in row] or [""] for row in (*blanks, *rows_of(text))]
    if max(map(len, rows)) == 1:
        if titled := _TITLES.get(header_key(rows[0][0])):
            rows, at = rows[1:], titled
        at = at if at in TYPED else Column.DISPATCHER
    if at is None or at not in TYPED or _is_whole_table(rows, at):
        desks = paste_desks(tabbed(rows), project.office_clock, project.problem.schedule.utc, warn)
        return desk_edits.with_listed_desks(project, desks), f"Pasted {count(len(desks), 'desk')}."
    columns = TYPED[TYPED.index(at) :]
    if len(rows) == 1 and at in SHARED and len(selected) > 1:
        places, rows = selected, rows * len(selected)
    if len(rows) > len(places) or max(map(len, rows), default=0) > len(columns):
        raise InputError(
            f"The {count(len(rows), 'row')} of cells do not fit the {count(len(places), 'desk')} "
            "from here down. Click the cell where they start, or add desks first."
        )
    cells = [
        (place, column, cell)
        for place, row in zip(places, rows, strict=False)
        for column, cell in zip(columns, row, strict=False)
    ]
    said = f"Pasted {count(len(rows), 'row')} under {HEADERS[at][0]}."
    return with_cells(project, cells), said


def _is_whole_table(rows: Rows, at: Column) -> bool:
    """Whether pasted rows are a whole table of desks, and not cells to fill in from `at`.

    A table starts with the desks' names, has a header, or has times outside the time columns.
    """
    if max(map(len, rows), default=0) <= 1:
        return False
    if at == Column.NAME or any(header_key(cell) in _TITLES for cell in rows[0]):
        return True
    fitting = {TYPED.index(column) - TYPED.index(at) for column in (Column.OPENS, Column.CLOSES)}
    timed = [{k for k, cell in enumerate(row) if _CLOCK.match(cell)} for row in rows]
    return any(times - fitting for times in timed) or (not timed[0] and any(timed))
