"""A project's settings, desks, staffing and log as JSON, for project files and workbooks."""

from dataclasses import asdict, replace
from typing import Any

from flightdesk.analysis.shift_list import with_hours_fixed
from flightdesk.analysis.shifts import ShiftRules, Staffing
from flightdesk.files.project.fields import Fields, converted, converted_list
from flightdesk.model.clock import HORIZON
from flightdesk.model.desk import Desk
from flightdesk.model.disruption import MOST_PERCENT, Disruption
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.figures import evaluate
from flightdesk.model.progress import NO_PROGRESS, FlightProgress
from flightdesk.model.units import MAX_LOAD, SCALE, require_load
from flightdesk.project import Project
from flightdesk.project.log import LogEntry
from flightdesk.project.project import Source
from flightdesk.project.settings import all_settings, with_settings
from flightdesk.solve.duty import OBJECTIVES_WITH_HOURS

_TEXTS = ("flight", "source", "target", "details")

FORMAT = "flightdesk"
VERSION = 3


def dump_setup(project: Project) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "settings": all_settings(project),
        "desks": [_dump_desk(desk) for desk in project.problem.desks],
        "staffing": project.staffing and _dump_staffing(project.staffing),
        "rostered": [_dump_desk(desk) for desk in project.rostered],
        **_dump_live_day(project),
    }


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


def _dump_live_day(project: Project) -> dict[str, Any]:
    log = [
        {k: v for k, v in entry._asdict().items() if v not in (None, "")} for entry in project.log
    ]
    day = {"solved_busiest": project.solved_busiest, "now": project.now, "log": log}
    disruptions = list(map(asdict, project.disruptions))
    return day | {"disruptions": disruptions} if disruptions else day


def parse_setup(text: str | bytes) -> Fields:
    """Parse the JSON. Raise InputError unless it is Flightdesk's, of a version that we can read."""
    fields = Fields.parse(text)
    if fields.values.get("format") != FORMAT:
        raise InputError("It is JSON of another kind.")
    if (version := fields.need("version", int)) > VERSION:
        raise NewerFormatError(
            f"It has format version {version}, and this release reads up to version {VERSION}: "
            "update Flightdesk to open it."
        )
    return fields


class NewerFormatError(InputError):
    """The file was written by a later release, in a format that this one cannot read."""


def with_setup(project: Project, fields: Fields) -> Project:
    """The project with the settings, staffing and log of `fields`."""
    staffing = _load_staffing(fields.part("staffing")) if fields.has("staffing") else None
    settings = dict(fields.part("settings").values)
    if project.problem.has_hours and settings.get("objective") not in OBJECTIVES_WITH_HOURS:
        settings.pop("objective", None)  # the hours were typed into the workbook since
    project = replace(with_settings(project, settings), staffing=staffing)
    project = replace(_with_live_day(project, fields), rostered=load_desks(fields, "rostered"))
    return _migrated(project, fields.need("version", int))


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


def _with_live_day(project: Project, fields: Fields) -> Project:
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
    disruptions = converted_list(fields, "disruptions", tuple[Disruption, ...])
    return replace(project, solved_busiest=busiest, now=now, log=log, disruptions=disruptions)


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
            breaks=converted_list(desk, "breaks", tuple[tuple[int, int], ...]),
        )
        for desk in fields.parts(name)
    )


def _migrated(project: Project, version: int) -> Project:
    """Bring an earlier release's work up to date. Each format only adds fields to the one
    before."""
    if version < 2 and project.staffing and project.staffing.dispatchers:
        # Format 1 tied a name to a shift's number alone. It now keeps the hours that it had.
        figures = evaluate(project.problem, project.plan)
        project = replace(project, staffing=with_hours_fixed(figures, project.staffing))
    return project


def load_source(fields: Fields) -> Source | None:
    if not fields.values:
        return None
    options, headers = fields.part("options").values, fields.each("headers", str)
    return Source(fields.need("path", str), options, headers, load_source(fields.part("schedule")))


def dump_progress(progress: FlightProgress) -> dict[str, Any]:
    fields = zip(progress._fields, progress, NO_PROGRESS, strict=True)
    return {name: value for name, value, usual in fields if value != usual}


def load_progress(flight: Fields) -> FlightProgress:
    if not flight.has("progress"):
        return NO_PROGRESS
    given = flight.part("progress").values
    values = [given.get(name, usual) for name, usual in NO_PROGRESS._asdict().items()]
    progress = converted("progress", values, FlightProgress)
    minutes = [*progress[:3], *(m for times in progress.hold or () for m in times)]
    for work in progress.extra_work:
        require_load("The extra work", work.load)
        require_whole("The extra work, in percent,", work.percent, 0, MOST_PERCENT)
        minutes += work.since, work.until
    for since, until in progress.pauses:
        require_whole("The end of a pause in planning", until, since, HORIZON)
        minutes.append(since)
    if fixed := progress.fixed_load:
        minutes += fixed.lead_time, fixed.release, fixed.planning_minutes
        for units in (fixed.high, fixed.low):
            require_whole("A fixed load, in hundredths,", units, 0, MAX_LOAD * SCALE)
    for minute in filter(None, minutes):
        require_whole("A flight's time, in minutes,", minute, -HORIZON, HORIZON)
    return progress
