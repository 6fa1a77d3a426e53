"""A week on disk: one workbook, and beside it a project for each day."""

import datetime
from pathlib import Path

from flightdesk.files.atomic import atomic_write, require_writable
from flightdesk.files.project import PROJECT_SUFFIX, save_project
from flightdesk.model.errors import InputError
from flightdesk.project.week import Week, WeekDay


def require_week_savable(path: str | Path) -> None:
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(
            f"Cannot write {path}: a week's name must end in .xlsx. The days' projects are "
            "written beside it."
        )
    require_writable(path)


def day_path(path: str | Path, date: datetime.date) -> Path:
    return Path(path).with_name(f"{Path(path).stem}-{date}{PROJECT_SUFFIX}")


def save_day(path: str | Path, day: WeekDay) -> None:
    """Its project, beside the week's workbook at `path`. A day without a plan has none."""
    if day.planned:
        save_project(day_path(path, day.date), day.planned)


def save_week_workbook(path: str | Path, week: Week) -> None:
    from flightdesk.files.roster.week_workbook import week_workbook_bytes

    with atomic_write(path) as temporary:
        temporary.write_bytes(week_workbook_bytes(week))


def save_week(path: str | Path, week: Week) -> None:
    require_week_savable(path)
    for day in week.days:
        save_day(path, day)
    save_week_workbook(path, week)
