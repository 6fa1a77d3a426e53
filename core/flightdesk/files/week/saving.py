"""A week on disk: one workbook, and beside it a project for each day."""

import datetime
from contextlib import suppress
from pathlib import Path

from flightdesk.files.atomic import require_writable, write_file
from flightdesk.files.project import PROJECT_SUFFIX, load_project, save_project
from flightdesk.model.errors import InputError
from flightdesk.office.week import Week


def require_week_savable(path: str | Path) -> None:
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(
            f"Cannot write {path}: a week's name must end in .xlsx or .flightoffice. "
            "Beside a workbook, each day's project is written too."
        )
    require_writable(path)


def day_path(path: str | Path, date: datetime.date) -> Path:
    return Path(path).with_name(f"{Path(path).stem}-{date}{PROJECT_SUFFIX}")


def _tended_days(path: str | Path, week: Week) -> list[Path]:
    """The projects beside the workbook whose logs record a day that was flown."""
    tended = []
    for day in week.days:
        if day.planned and (beside := day_path(path, day.date)).exists():
            with suppress(InputError):
                if not set(load_project(beside).log) <= set(day.planned.log):
                    tended.append(beside)
    return tended


def save_week_workbook(path: str | Path, week: Week) -> None:
    from flightdesk.files.week.workbook import week_workbook_bytes

    write_file(path, week_workbook_bytes(week))


def save_week(path: str | Path, week: Week) -> list[str]:
    """Write the week's workbook, and a project for each planned day. Return warnings.

    An existing project whose log records a flown day is never replaced. Each of those gets a
    warning, as does an old project of a day that now has no plan.
    """
    require_week_savable(path)
    tended = _tended_days(path, week)
    for day in week.days:
        if day.planned and day_path(path, day.date) not in tended:
            save_project(day_path(path, day.date), day.planned)
    save_week_workbook(path, week)
    stale = (day_path(path, day.date) for day in week.days if day.reason)
    return [
        *(
            f"{kept} holds the log of a day that was flown, so it is left as it is."
            for kept in tended
        ),
        *(f"{old} is left from an earlier run." for old in stale if old.exists()),
    ]
