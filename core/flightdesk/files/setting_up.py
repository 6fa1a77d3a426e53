"""Desks and settings laid over a project, as the command line and the API both give them."""

from collections.abc import Mapping
from pathlib import Path

from flightdesk.model.desk import Desk, numbered_desks
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import require_utc
from flightdesk.project import Project
from flightdesk.project.settings import Value, with_settings


def set_up(
    project: Project,
    settings: Mapping[str, Value],
    desks: Path | tuple[Desk, ...] | None = None,
    count: int | None = None,
) -> tuple[Project, list[str]]:
    """The project, and notes on what was assumed. `desks` may be a desks file."""
    notes = []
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

        desks = read_desks(desks, project.office_clock)
    desks = project.problem.desks if desks is None else desks
    if count is not None:
        if count != len(desks) and any(desk.has_hours for desk in desks):
            raise InputError(
                f"A count of {count} cannot be laid over {len(desks)} desks with hours. Change the "
                "counts in the desks file, or let 'flightdesk staff --dispatchers' choose turns."
            )
        desks = numbered_desks(count, desks)
    project, note = with_settings(project.with_desks(desks), settings).with_repeated_turns()
    return project, [*notes, note] if note else notes
