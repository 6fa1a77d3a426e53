"""Applying desks and settings to a project, for both the command line and the API."""

import os
from collections.abc import Mapping
from pathlib import Path

from flightdesk.model.desk import Desk, numbered_desks
from flightdesk.model.errors import InputError
from flightdesk.model.notes import warning
from flightdesk.model.office_clock import require_utc
from flightdesk.model.workload_table import STARTING_TABLE, WorkloadTable
from flightdesk.project import Project
from flightdesk.project.settings import OFF, Value, with_settings
from flightdesk.project.wording import describe_starting_values, workload_warnings

STARTING = "starting"


def set_up(
    project: Project,
    settings: Mapping[str, Value],
    desks: Path | tuple[Desk, ...] | None = None,
    count: int | None = None,
    like: Project | None = None,
) -> tuple[Project, list[str]]:
    """The project with these settings and desks, and notes on what was assumed. `desks` may be a
    desks file. What is not given is taken from `like`, whose recurring flights also keep their
    desks."""
    notes: list[str] = []
    if like:
        from flightdesk.office.like import with_set_up_of  # a plain day needs no timeline

        project, notes = with_set_up_of(project, like)
    project, more = with_desks_and_settings(
        project, settings, desks, count, is_new=like is not None
    )
    if like is None:
        project, note = project.with_repeated_turns()
        return project, [*more, *[note] * bool(note)]
    from flightdesk.office.like import joined_to_earlier

    project, left = joined_to_earlier(project, like)
    return project, [*notes, *more, *left]


def with_desks_and_settings(
    project: Project,
    settings: Mapping[str, Value],
    desks: Path | tuple[Desk, ...] | None,
    count: int | None,
    is_new: bool = False,
) -> tuple[Project, list[str]]:
    """The project with these desks and settings, and notes on what was assumed.

    `is_new` says that the flights have not yet been checked against the workload table.
    """
    notes: list[str] = []
    if settings.get("workload", OFF) not in (OFF, False):
        table, about_table = _workload(settings["workload"], project)
        notes += about_table
        settings = {**settings, "workload": table.rows}
    if isinstance(desks, Path) and not ("office-zone" in settings or project.office_zone):
        from flightdesk.files.desks import zone_of_desks

        # Without it, later days would keep the hours in UTC across a change of the clocks.
        if zone := zone_of_desks(desks, project.problem.schedule.utc):
            settings = {**settings, "office-zone": zone}
    if "office-zone" in settings:
        project = with_settings(project, {"office-zone": settings["office-zone"]})
        require_utc(project.problem.schedule, project.office_zone)
        if project.office_zone and project.problem.schedule.date is None:
            notes.append(
                f"The schedule has no date, so {project.office_zone} is taken to be on standard "
                "time. Give the date (--date) if it is on summer time."
            )
    if isinstance(desks, Path):
        from flightdesk.files.desks import read_desks  # it loads much of the schedules' reader

        desks = read_desks(
            desks,
            project.office_clock,
            project.problem.schedule.utc,
            lambda doubt: notes.append(warning(doubt)),
        )
    desks = project.problem.desks if desks is None else desks
    if count is not None:
        if count != len(desks) and any(desk.has_hours for desk in desks):
            raise InputError(
                f"A count of {count} cannot be laid over {len(desks)} desks with hours. Change the "
                "counts in the desks file, or let 'flightdesk staff --dispatchers' choose turns."
            )
        desks = numbered_desks(count, desks)
    project = with_settings(project.with_desks(desks), settings)
    return project, [*notes, *workload_warnings(project, is_new or "workload" in settings)]


def _workload(given: object, project: Project) -> tuple[WorkloadTable, list[str]]:
    """The workload table, and notes on it. `given` is a file, rows, or the word "starting"."""
    from flightdesk.files.workload import read_workload, with_known_columns

    if given == STARTING and not Path(STARTING).is_file():
        return STARTING_TABLE, [describe_starting_values(project.flights)]
    is_file = isinstance(given, str | os.PathLike)
    table, notes = read_workload(str(given)) if is_file else (WorkloadTable.of(given), [])
    return with_known_columns(table, project.flights), notes
