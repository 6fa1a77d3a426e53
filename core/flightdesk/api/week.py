"""Several days as one stretch."""

from __future__ import annotations

from dataclasses import fields
from pathlib import Path
from typing import Any

from flightdesk.api.functions import Desks, Earlier, earlier_of, given_set_up, read_options, warn_of
from flightdesk.api.roster import WeekRoster, week_roster_of
from flightdesk.files.schedule.days import ScheduleFile
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.week.planning import SetUp, plan_days
from flightdesk.office.timeline import Timeline
from flightdesk.project import Project


def week(
    schedule: str | Path,
    desks: Desks | None = None,
    *,
    days: int | None = None,
    like: Earlier | None = None,
    **settings: Any,
) -> WeekRoster:
    """Plan up to 31 days of a file as one stretch.

    It takes the options of `read`, where `date` is the first day, and the settings of `solve`.
    """
    earlier = earlier_of(like)
    file = open_schedule(schedule, settings, earlier)
    given = SetUp(*given_set_up(settings, desks), earlier)
    return week_roster_of(plan_days(Timeline(), file, file.stretch(days), given, warn_of))


def open_schedule(path: str | Path, settings: dict[str, Any], like: Project | None) -> ScheduleFile:
    """Open the file with the reading options among `settings`, which are removed from it."""
    names = {field.name for field in fields(ReadOptions)}
    options = read_options({name: settings.pop(name) for name in names & settings.keys()})
    return ScheduleFile(path, options, like)
