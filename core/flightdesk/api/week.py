"""Several days in turn."""

from dataclasses import fields
from pathlib import Path
from typing import Any

from flightdesk.api.functions import Desks, Earlier, earlier_of, project_of, read_options
from flightdesk.api.roster import WeekRoster, roster_of
from flightdesk.files.intake.options import ReadOptions
from flightdesk.files.schedule_file import ScheduleFile
from flightdesk.model.errors import InputError
from flightdesk.project.like import with_set_up_of
from flightdesk.project.week import Week, plan_days, with_week_aim


def week(
    schedule: str | Path,
    desks: Desks | None = None,
    *,
    days: int | None = None,
    like: Earlier | None = None,
    **settings: Any,
) -> WeekRoster:
    """Plan up to 31 days of a file in turn, each like the one before.

    It takes the options of `read`, where `date` is the first day, and the settings of `solve`.
    """
    from flightdesk.solve import run

    names = {its.name for its in fields(ReadOptions)}
    options = read_options({name: settings.pop(name) for name in names & settings.keys()})
    earlier = earlier_of(like)
    file = ScheduleFile(schedule, options, earlier)
    dates = file.dates(days)
    first = file.first_of(dates)
    set_up = project_of(with_set_up_of(first, earlier)[0] if earlier else first, settings, desks)
    if desks is None and not (earlier or set_up.has_desks or "desks_file" in settings):
        raise InputError("The schedule names no desks: say how many with desks=M.")
    set_up = set_up if earlier or "objective" in settings else with_week_aim(set_up)
    done = plan_days(dates, file.day, set_up, earlier, lambda d: run.solve(d.problem, d.options))
    whole = Week(tuple(done), set_up.rest, earlier)
    return WeekRoster(
        {day.date: roster_of(day.planned) for day in whole.days if day.planned},
        {day.date: day.reason for day in whole.days if day.reason},
        tuple(map(str, whole.short_rests)),
        whole,
    )
