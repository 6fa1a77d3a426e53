"""A project's settings, desks, staffing and log as JSON, for project files and workbooks."""

from dataclasses import asdict, replace
from typing import Any, TypeVar

import msgspec

from flightdesk.analysis.shift_list import with_hours_fixed
from flightdesk.analysis.shifts import ShiftRules, Staffing
from flightdesk.files.project.fields import Fields
from flightdesk.model.clock import HORIZON
from flightdesk.model.desk import Desk
from flightdesk.model.disruption import MOST_PERCENT, Disruption
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.figures import evaluate
from flightdesk.model.progress import NO_PROGRESS, FlightProgress
from flightdesk.model.units import require_load
from flightdesk.project import Project
from flightdesk.project.log import LogEntry
from flightdesk.project.project import Source
from flightdesk.project.settings import all_settings, with_settings
from flightdesk.solve.duty import OBJECTIVES_WITH_HOURS

# Bringing the work that earlier releases saved up to today's format.


def migrated(project: Project, version: int) -> Project:
    """Each format only adds fields to the one before, so the project is read first."""
    if version < 2 and project.staffing and project.staffing.dispatchers:
        # Format 1 tied a name to a shift's number alone. It now keeps the hours that it had.
        figures = evaluate(project.problem, project.plan)
        project = replace(project, staffing=with_hours_fixed(figures, project.staffing))
    return project


# How far the day has been flown, and its log, as JSON.


T = TypeVar("T")
_TEXTS = ("flight", "source", "target", "details")


def dump_live_day(project: Project) -> dict[str, Any]:
    log = [{k: v for k, v in its._asdict().items() if v not in (None, "")} for its in project.log]
    day = {"solved_busiest": project.solved_busiest, "now": project.now, "log": log}
    disruptions = list(map(asdict, project.disruptions))
    return day | {"disruptions": disruptions} if disruptions else day


def with_live_day(project: Project, fields: Fields) -> Project:
    log = tuple(
        LogEntry(
            entry.need("minute", int),
            entry.need("kind", str),
            departure=entry.maybe("departure", int),
            **{name: entry.get(name, "") for name in _TEXTS},
        )
        for entry in fields.parts("log")
    )
    busiest, now = fields.values.get("solved_busiest"), fields.maybe("now", int)
    disruptions = _converted("disruptions", fields.get("disruptions", []), tuple[Disruption, ...])
    return replace(project, solved_busiest=busiest, now=now, log=log, disruptions=disruptions)


def dump_progress(progress: FlightProgress) -> dict[str, Any]:
    return {name: v for name, v in progress._asdict().items() if v not in (None, "", ())}


def load_progress(flight: Fields) -> FlightProgress:
    if not flight.has("progress"):
        return NO_PROGRESS
    given = flight.part("progress").values
    values = [given.get(name, usual) for name, usual in NO_PROGRESS._asdict().items()]
    progress = _converted("progress", values, FlightProgress)
    minutes = [*progress[:3], *(m for times in progress.hold or () for m in times)]
    for work in progress.extra_work:
        require_load("The extra work", work.load)
        require_whole("The extra work, in percent,", work.percent, 0, MOST_PERCENT)
        minutes += work.since, work.until
    for minute in filter(None, minutes):
        require_whole("A flight's time, in minutes,", minute, -HORIZON, HORIZON)
    return progress


def load_breaks(desk: Fields) -> tuple[tuple[int, int], ...]:
    return _converted("breaks", desk.get("breaks", []), tuple[tuple[int, int], ...])


def _converted(name: str, value: object, kind: type[T]) -> T:
    try:
        return msgspec.convert(value, kind)
    except msgspec.ValidationError as error:
        raise InputError(f"The field {name!r} cannot be read: {error}.") from error


FORMAT = "flightdesk"
VERSION = 3


class NewerFormatError(InputError):
    """The file is sound, but of a later release."""


def dump_setup(project: Project) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "settings": all_settings(project),
        "desks": [_dump_desk(desk) for desk in project.problem.desks],
        "staffing": project.staffing and _dump_staffing(project.staffing),
        "rostered": [_dump_desk(desk) for desk in project.rostered],
        **dump_live_day(project),
    }


def parse_setup(text: str | bytes) -> Fields:
    """The JSON, once it is known to be ours and of a version that we can read."""
    fields = Fields.parse(text)
    if fields.values.get("format") != FORMAT:
        raise InputError("It is JSON of another kind.")
    if (version := fields.need("version", int)) > VERSION:
        raise NewerFormatError(
            f"It has format version {version}, and this release reads up to version {VERSION}: "
            "update Flightdesk to open it."
        )
    return fields


def load_desks(fields: Fields, name: str = "desks") -> tuple[Desk, ...]:
    return tuple(
        Desk(
            desk.need("name", str),
            frozenset(desk.each("tags", str)),
            opens=desk.maybe("opens", int),
            closes=desk.maybe("closes", int),
            dispatcher=desk.get("dispatcher", ""),
            hands_to=desk.get("hands_to", ""),
            repeats=desk.get("repeats", ""),
            breaks=load_breaks(desk),
        )
        for desk in fields.parts(name)
    )


def load_source(fields: Fields) -> Source | None:
    if not fields.values:
        return None
    options, headers = fields.part("options").values, fields.each("headers", str)
    return Source(fields.need("path", str), options, headers, load_source(fields.part("schedule")))


def with_setup(project: Project, fields: Fields) -> Project:
    """The project with the settings, staffing and log of `fields`."""
    staffing = _load_staffing(fields.part("staffing")) if fields.has("staffing") else None
    settings = dict(fields.part("settings").values)
    if project.problem.has_hours and settings.get("objective") not in OBJECTIVES_WITH_HOURS:
        settings.pop("objective", None)  # the hours were typed into the workbook since
    project = replace(with_settings(project, settings), staffing=staffing)
    project = replace(with_live_day(project, fields), rostered=load_desks(fields, "rostered"))
    return migrated(project, fields.need("version", int))


def _dump_desk(desk: Desk) -> dict[str, Any]:
    given = {name: value for name, value in asdict(desk).items() if value not in (None, "", ())}
    given.pop("id", None)  # it means nothing outside its office
    return given | {"tags": sorted(desk.tags)}


def _dump_staffing(staffing: Staffing) -> dict[str, Any]:
    dispatchers = [
        {"desk": desk, "shift": shift, "name": name}
        for (desk, shift), name in staffing.dispatchers.items()
    ]
    return asdict(staffing.rules) | {"dispatchers": dispatchers, "hours": dict(staffing.hours)}


def _load_staffing(fields: Fields) -> Staffing:
    rules = ShiftRules(
        longest=fields.need("longest", int),
        shortest=fields.need("shortest", int),
        starts=fields.each("starts", int),
        lengths=fields.each("lengths", int),
    )
    dispatchers = {
        (seat.need("desk", str), seat.need("shift", int)): seat.need("name", str)
        for seat in fields.parts("dispatchers")
    }
    hours = fields.part("hours")
    return Staffing(rules, dispatchers, {desk: hours.each(desk, int) for desk in hours.values})
