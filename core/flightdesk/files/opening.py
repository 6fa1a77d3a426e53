"""Any file that a manager has, opened as a project."""

from __future__ import annotations

import datetime
import json
import re
from collections.abc import Sequence
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING

from flightdesk.files.cells.text import name_key
from flightdesk.files.office import is_office
from flightdesk.files.project import PROJECT_SUFFIX, load_project
from flightdesk.files.project.setup import load_source, with_setup
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.model.desk import Desk, numbered_desks
from flightdesk.model.errors import InputError
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.wording import listing
from flightdesk.project import Project
from flightdesk.project.project import Source

if TYPE_CHECKING:
    from flightdesk.files.roster.saved_workbook import SavedWorkbook
    from flightdesk.files.schedule.reading import ScheduleReading


def open_project(path: str | Path, options: ReadOptions | None = None) -> Project:
    """Open a project file, a roster with its settings, a schedule, or one day of an office."""
    if is_office(path):
        return _day_of_office(path, options or ReadOptions())
    if is_project_file(path):
        if options and options != ReadOptions():
            raise InputError(f"{path} is a project, whose flights need no reading options.")
        return load_project(path)
    from flightdesk.files.schedule.reader import read_schedule

    options = options or ReadOptions()
    return project_from_roster(path, read_schedule(Path(path), options))


def _day_of_office(path: str | Path, options: ReadOptions) -> Project:
    from flightdesk.files.office.office import StoredOffice

    if options != ReadOptions(date=options.date):
        raise InputError(f"{path} is an office, whose flights need no reading option but --date.")
    with StoredOffice(path) as office:
        return office.day(options.date)


def open_like(path: str | Path, options: ReadOptions, like: Project | None) -> Project:
    """As `open_project`, but a schedule is read with the choices of the earlier plan `like`."""
    if like is None or is_project_file(path) or is_office(path):
        return open_project(path, options)
    from flightdesk.files.schedule.days import ScheduleFile  # it loads the reader

    return ScheduleFile(path, options, like).first_day()


def open_earlier_plan(path: str | Path) -> Project:
    project = open_project(path)
    if not (project.has_desks or is_office(path) or is_project_file(path)):
        raise InputError(f"{path} has no desks to go by. Give a project, or a roster.")
    return project


def is_project_file(path: str | Path) -> bool:
    return Path(path).suffix.lower() == PROJECT_SUFFIX


def project_from_roster(path: str | Path, reading: ScheduleReading) -> Project:
    """As `project_from`, with the settings that the file holds if it is a roster of ours."""
    from flightdesk.files.roster.desk_cells import FlightCellError
    from flightdesk.files.roster.saved_workbook import SavedWorkbook, place_of_fault

    book = None
    try:
        book = SavedWorkbook.open(path)
        project = _from_workbook(book, reading) if book else _from_table(reading)
        made_from = load_source(book.setup.part("schedule")) if book else None
        source = replace(source_of(path, reading.options, reading.headers), schedule=made_from)
        return replace(project, source=source)
    except FlightCellError as error:
        raise InputError(f"{place_of_fault(path, book, error)}: {error}") from error
    except InputError as error:
        raise InputError(f"Cannot take the desks and settings from {path}. {error}") from error


def _from_workbook(book: SavedWorkbook, reading: ScheduleReading) -> Project:
    from flightdesk.files.roster.duty_columns import read_duty_columns
    from flightdesk.files.roster.shift_sheets import SHIFTS_SHEET, with_shift_names

    cells = book.desks(reading.schedule)
    project = with_setup(project_from(cells.applied_to(reading), cells.desks), book.setup)
    if book.layout.has("duty_columns"):
        project = read_duty_columns(project, cells)
    project = book.with_progress(project)
    if project.staffing and not project.problem.has_hours:
        rows = book.rows(SHIFTS_SHEET) or []
        project = with_shift_names(project, rows, book.layout.part("shifts"))
    return project


def _from_table(reading: ScheduleReading) -> Project:
    from flightdesk.files.roster.csv_roster import (
        has_csv_desks,
        read_csv_desks,
        with_csv_settings,
        with_our_headers,
    )
    from flightdesk.files.roster.duty_columns import read_duty_columns

    reading = with_our_headers(reading)
    if not has_csv_desks(reading):
        return with_csv_settings(project_from(reading))
    cells = read_csv_desks(reading)
    project = project_from(cells.applied_to(reading), cells.desks)
    return read_duty_columns(with_csv_settings(project, has_tags=True), cells)


def source_of(path: str | Path, options: ReadOptions, headers: Sequence[str] = ()) -> Source:
    """Where a project came from, with those of the options that are not the defaults."""
    usual = asdict(ReadOptions())
    chosen = {name: value for name, value in asdict(options).items() if value != usual[name]}
    plain = json.loads(json.dumps(chosen, default=str))
    return Source(str(Path(path).absolute()), plain, tuple(headers))


def project_from(reading: ScheduleReading, known: tuple[Desk, ...] = ()) -> Project:
    """A project with the desks, plan and pins of the reading's desk column.

    `known` desks come first, and keep their tags.
    """
    desks, plan = plan_from_names(reading.desks, known)
    schedule = reading.schedule
    if known and (added := desks[len(known) :]):
        note = f"The desk column adds to the roster's desks: {listing(d.name for d in added)}."
        schedule = replace(schedule, notes=(*schedule.notes, note))
    pins = {f: plan.desk_of[f] for f in reading.pinned if plan.desk_of[f] != NO_DESK}
    return Project(Problem(schedule, desks, pins=pins), plan)


def plan_from_names(names: Sequence[str], known: tuple[Desk, ...]) -> tuple[tuple[Desk, ...], Plan]:
    """The desks and the plan that each flight's desk name implies. Case and spacing are ignored."""
    desks = list(known)
    places = {name_key(desk.name): place for place, desk in enumerate(known)}
    for name in sorted(filter(name_key, dict.fromkeys(names)), key=_natural_order):
        if places.setdefault(name_key(name), len(desks)) == len(desks):
            desks.append(Desk(name.strip()))
    plan = Plan(tuple(places.get(name_key(name), NO_DESK) for name in names))
    return tuple(desks) or numbered_desks(1), plan


def _natural_order(name: str) -> list[str]:
    """A sort key that puts 'Desk 2' before 'Desk 10'."""
    return [
        part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name_key(name))
    ]


def options_of(source: Source | None) -> ReadOptions:
    """The choices with which the source was read."""
    known = {field.name for field in fields(ReadOptions)}
    chosen = {name: v for name, v in (source.options if source else {}).items() if name in known}
    try:
        if "date" in chosen:
            chosen["date"] = datetime.date.fromisoformat(chosen["date"])
        return ReadOptions(**chosen)
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(f"The project's reading choices are damaged. {error}") from error
