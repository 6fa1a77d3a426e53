"""The CSV roster: the clean CSV, with extra columns for what is needed to judge the plan.

Their values repeat from row to row, so that sorting or deleting rows loses nothing.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from flightdesk.files.cells.text import header_key, name_key
from flightdesk.files.project.fields import Fields
from flightdesk.files.project.setup import dump_setup, load_desks
from flightdesk.files.roster.desk_cells import DeskCells, FlightCellError, desk_of_cells
from flightdesk.files.roster.duty_columns import (
    ALL_DESKS,
    DESK_COLUMNS,
    ColumnValues,
    duty_columns,
    is_ours,
    with_columns,
    with_flights,
)
from flightdesk.files.schedule.clean import clean_csv
from flightdesk.files.schedule.columns.header_row import is_flightdesk_header
from flightdesk.files.schedule.reading import ScheduleReading
from flightdesk.model.clock import format_time
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.plan import NO_DESK
from flightdesk.model.stints import holders
from flightdesk.model.tags import format_tags, parse_tags
from flightdesk.project import Project
from flightdesk.project.project import USUAL_REST
from flightdesk.project.settings import Value, parse_value, problem_settings, with_settings

DESK_TAGS = "desk_tags"
_HEADERS = DESK_COLUMNS | {"tags": DESK_TAGS}

SETTINGS = "plan_settings"
_TABLES = {"workload": "plan_workload", "requires": "plan_requires"}  # settings that have rows
ROSTERED = "plan_rostered"
_OURS = (SETTINGS, ROSTERED, *_TABLES.values(), DESK_TAGS)


def csv_bytes(project: Project) -> bytes:
    problem = project.problem
    office = {"office-zone": project.office_zone} if project.office_zone else {}
    named = {**problem_settings(project), **office}
    if project.alert is not None or (project.now is not None and project.alert_level is not None):
        named["alert"] = project.alert_level or 0
    if project.rest != USUAL_REST:
        named["rest"] = project.rest
    tables = {header: json.dumps(named.pop(n)) for n, header in _TABLES.items() if n in named}
    settings = {SETTINGS: _format_settings(named), ROSTERED: _rostered_cell(project), **tables}
    if columns := duty_columns(project) | desk_columns(project):
        project = with_columns(project, columns | _all_desks_column(project))
    tags = {NO_DESK: ""} | {k: format_tags(desk.tags) for k, desk in enumerate(problem.desks)}
    ours = ({DESK_TAGS: tags[desk], **settings} for desk in project.plan.desk_of)
    schedule = _with_our_cells(project, ours).problem.schedule
    text = clean_csv(schedule, project.desk_names, tuple(problem.pins))
    return text.encode("utf-8-sig", "replace")  # without the mark, Excel garbles accents


def _format_settings(settings: Mapping[str, Value]) -> str:
    """The settings as one cell's text, such as 'tau=5 two-phase'."""
    return " ".join(name if v is True else f"{name}={v}" for name, v in settings.items())


def _rostered_cell(project: Project) -> str:
    """The desks as they were before anyone went home or came to relieve. Every row repeats it, so
    it holds only the desks that differ."""
    if not project.rostered:
        return ""
    names, now = {desk.name for desk in project.rostered}, set(project.problem.desks)
    dumped = enumerate(zip(project.rostered, dump_setup(project)["rostered"], strict=True))
    were = [{"place": place} | fields for place, (desk, fields) in dumped if desk not in now]
    reliefs = [desk.name for desk in project.problem.desks if desk.name not in names]
    return json.dumps({"desks": were, "reliefs": reliefs}, separators=(",", ":"))


def desk_columns(project: Project) -> ColumnValues:
    """Columns with the hours, dispatcher and relief of each flight's desk.

    They are for other systems, and for edits. Hours are on the plan's clock.
    """
    columns: ColumnValues = {}
    for name, header in DESK_COLUMNS.items():
        values = [getattr(desk, name) for desk in project.problem.desks]
        texts = [format_time(value) if isinstance(value, int) else value for value in values]
        if any(texts):
            columns[header] = [None if d == NO_DESK else texts[d] for d in project.plan.desk_of]
    return columns


def _all_desks_column(project: Project) -> ColumnValues:
    """The column that stores the desks as JSON.

    Each row has its flight's desks and a share of the others, so that idle desks are kept too.
    """
    problem, desks = project.problem, dump_setup(project)["desks"]
    step = min(len(desks), len(problem.flights))

    def cell(flight: int, on: str) -> str:
        places = {*holders(problem, project.plan, flight), *range(flight % step, len(desks), step)}
        held = [
            {"place": place} | {k: v for k, v in desks[place].items() if v != []}
            for place in sorted(places)
        ]
        return json.dumps({"on": on, "desks": held}, separators=(",", ":"))

    return {ALL_DESKS: [cell(flight, on) for flight, on in enumerate(project.desk_names)]}


def _with_our_cells(project: Project, cells: Iterable[Mapping[str, str]]) -> Project:
    flights = []
    for flight, ours in zip(project.problem.flights, cells, strict=True):
        theirs = {h: text for h, text in flight.extras.items() if h not in _OURS}
        flights.append(replace(flight, extras=theirs | {h: t for h, t in ours.items() if t}))
    return with_flights(project, flights)


def with_our_headers(reading: ScheduleReading) -> ScheduleReading:
    """Undo a respelling of all the headers, as in PLAN_DESKS or Handed To. Where the roster's own
    headers are intact, a column with a like name is the schedule's."""
    if not is_flightdesk_header(list(reading.headers)):
        return reading
    flights = reading.schedule.flights
    spelt = {h: header_key(h).replace(" ", "_") for h in (flights[0].extras if flights else ())}
    ours = {h: key for h, key in spelt.items() if (key in _OURS or is_ours(key)) and "(" not in h}
    marks = (*_OURS, ALL_DESKS)
    if any(mark in spelt for mark in marks) or not any(key in marks for key in ours.values()):
        return reading
    flights = tuple(
        replace(flight, extras={ours.get(h, h): text for h, text in flight.extras.items()})
        for flight in flights
    )
    return replace(reading, schedule=replace(reading.schedule, flights=flights))


def with_csv_settings(project: Project, has_tags: bool = False) -> Project:
    """Turn the roster's own columns back into settings and, unless `has_tags`, the desks' tags."""
    flights = project.problem.flights
    if not any(SETTINGS in flight.extras or DESK_TAGS in flight.extras for flight in flights):
        return project
    written = {
        header: next(filter(None, (flight.extras.get(header) for flight in flights)), "")
        for header in (SETTINGS, ROSTERED, *_TABLES.values())
    }
    # A row that someone gave to another desk still has its old desk's tags: most rows decide.
    votes: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for flight, desk in zip(flights, project.plan.desk_of, strict=True):
        votes[desk][flight.extras.get(DESK_TAGS, "")] += 1
    desks = tuple(
        replace(desk, tags=parse_tags(votes[k].most_common(1)[0][0]))
        if votes[k] and not has_tags
        else desk
        for k, desk in enumerate(project.problem.desks)
    )
    project = _with_our_cells(project, ({} for _ in flights)).with_desks(desks)
    project = _with_rostered(project, written[ROSTERED])
    tables = {n: _parse_rows(h, written[h]) for n, h in _TABLES.items() if written[h]}
    return with_settings(project, _parse_settings(written[SETTINGS]) | tables)


def _with_rostered(project: Project, cell: str) -> Project:
    if not cell:
        return project
    fields = Fields.parse(cell)
    were = load_desks(fields)
    others = {*fields.each("reliefs", str), *(desk.name for desk in were)}
    desks = [desk for desk in project.problem.desks if desk.name not in others]
    for part, desk in zip(fields.parts("desks"), were, strict=True):
        desks.insert(part.need("place", int), desk)
    return replace(project, rostered=tuple(desks))


def _parse_rows(header: str, text: str) -> Value:
    try:
        rows: Value = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The column {header} is damaged: export the roster again.") from error
    return rows


def _parse_settings(text: str) -> dict[str, Value]:
    pairs = (word.partition("=") for word in text.split())
    return {name: parse_value(value) if equals else True for name, equals, value in pairs}


def has_csv_desks(reading: ScheduleReading) -> bool:
    return any(
        flight.extras.get(ALL_DESKS, "").startswith("{") for flight in reading.schedule.flights
    )


def read_csv_desks(reading: ScheduleReading) -> DeskCells:
    """Read a CSV roster's desks, with the edits made to a desk's cells in any of its rows.

    A row that was moved to the desk from another one does not count as an edit.
    """
    flights = reading.schedule.flights
    written, homes = _written(flights)
    old = {name_key(desk.name): desk for desk in written}
    desks = dict(old)
    for flight, name, home in zip(flights, reading.desks, homes, strict=True):
        key, was = name_key(name), old.get(name_key(name))
        if not key or (was and key != name_key(home)):
            continue
        cells = {field: flight.extras.get(header, "") for field, header in _HEADERS.items()}
        with _in_cell(flight, "desk", name):
            desk = desk_of_cells(
                cells | {"name": desks[key].name if key in desks else name}, was, OfficeClock()
            )
            if desk != was and desks.get(key) not in (was, desk):
                raise InputError("An earlier row gives this desk other hours, names or tags.")
        if desk != was:
            desks[key] = desk
    return DeskCells.edited([(desk, old.get(key)) for key, desk in desks.items()], written)


def _written(flights: Iterable[Flight]) -> tuple[list[Desk], list[str]]:
    """The desks as they were exported, and the name of the desk that each row was then on."""
    desks: dict[int, Desk] = {}
    homes = []
    for flight in flights:
        text = flight.extras.get(ALL_DESKS, "")
        with _in_cell(flight, ALL_DESKS, text):
            fields = Fields.parse(text or "{}")
            places = (desk.need("place", int) for desk in fields.parts("desks"))
            desks.update(zip(places, load_desks(fields), strict=True))
            homes.append(fields.get("on", ""))
    return [desks[place] for place in sorted(desks)], homes


@contextmanager
def _in_cell(flight: Flight, header: str, text: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        cause = str(error)
        raise FlightCellError(flight.name, header, text, cause[0].upper() + cause[1:]) from error
