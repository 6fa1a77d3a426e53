"""A newer version of a plan's schedule, read from any file."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from flightdesk.files.intake.options import ReadOptions
from flightdesk.files.opening import is_project_file, open_project, project_from_roster
from flightdesk.model.schedule import Schedule

if TYPE_CHECKING:
    from flightdesk.live.revised import Times


def read_revised(
    path: Path, options: ReadOptions, estimates: bool
) -> tuple[Schedule, tuple[Times | None, ...]]:
    """The flights that are not marked cancelled, and with `estimates` their expected times."""
    if is_project_file(path):
        return open_project(path, options).problem.schedule, ()
    from flightdesk.files.intake.reader import read_schedule

    reading = read_schedule(path, replace(options, skip_cancelled=True, estimates=estimates))
    return project_from_roster(path, reading).problem.schedule, reading.expected
