"""The API for one day: read, solve, evaluate and write."""

from __future__ import annotations

import datetime
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flightdesk.api.roster import Roster, WeekRoster, roster_of
from flightdesk.files.office import is_office
from flightdesk.files.opening import open_earlier_plan, open_like, plan_from_names
from flightdesk.files.saving import save
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.setting_up import set_up
from flightdesk.model.desk import Desk, numbered_desks
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate as figures_of
from flightdesk.model.flight import Flight
from flightdesk.model.handing_over import with_takers
from flightdesk.model.notes import is_warning, sentence_of
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.model.schedule import Schedule
from flightdesk.project import Project
from flightdesk.project.settings import OFF, Value

if TYPE_CHECKING:
    import pandas as pd

AnyDay = Project | Roster | Iterable[Flight]
Earlier = Project | Roster | str | Path
Desks = int | str | Path | Iterable[str | Desk]


class NoPlanError(Exception):
    """`solve` has no plan to give. The message says why."""

    def __init__(self, message: str, proved: bool = False) -> None:
        super().__init__(message)
        self.proved = proved
        """True where no plan exists; false where none was found in time."""


def read(source: str | Path | pd.DataFrame, **options: Any) -> Project:
    """Open a schedule, a roster or a project file, or read a schedule from a DataFrame.

    Options are the command line's reading flags, such as `date="2024-05-06"`, `carrier="AA"`,
    `day_start="04:00"` or `columns={"departure": "Off blocks"}`.
    With `like`, an earlier plan, those that are not given are as for its schedule.
    """
    like, chosen = earlier_of(options.pop("like", None)), read_options(options)
    if isinstance(source, str | os.PathLike):
        return open_like(source, chosen, like)
    from flightdesk.api.frames import project_from_frame  # pandas is slow to import

    return project_from_frame(source, chosen)


def read_options(options: dict[str, Any]) -> ReadOptions:
    from flightdesk.files.cells.times import parse_time

    known = [field.name for field in fields(ReadOptions)]
    if unknown := options.keys() - known:
        raise InputError(f"There is no option {min(unknown)!r}. Known: {', '.join(known)}.")
    if isinstance(options.get("date"), str):
        options["date"] = date_of(options["date"])
    if isinstance(options.get("day_start"), str):
        options["day_start"] = parse_time(options["day_start"])
    options["columns"] = {field: str(at) for field, at in options.get("columns", {}).items()}
    return ReadOptions(**options)


def earlier_of(like: Earlier | None) -> Project | None:
    if isinstance(like, str | os.PathLike):
        return open_earlier_plan(like)
    if not isinstance(like, Project | Roster | None):
        raise TypeError("like must be what read() or solve() gave, or the path of a plan.")
    return like.project if isinstance(like, Roster) else like


def solve(
    day: AnyDay,
    desks: Desks | None = None,
    *,
    like: Earlier | None = None,
    afresh: bool = False,
    **settings: Value | None,
) -> Roster:
    """Share the flights among `desks`: a number, names, Desks, or the path of a desks file.

    Settings are the command line's flags, such as `tau=5`, `max_departures="3/30"`,
    `two_phase=True` or `time_limit=10`. They override the day's own, and None lifts a rule.
    `workload` is a file, "starting", or rows such as `[("", 10, 2), ("international", "+10")]`.
    `like` is an earlier plan, which gives the set-up and each recurring flight's usual desk.
    A day that has a log is refused, unless `afresh` gives the log up.
    """
    from flightdesk.solve import run

    project = project_of(day, settings, desks, earlier_of(like)).for_solving(afresh)
    if desks is None and like is None and not project.has_desks:
        raise InputError("The day names no desks: say how many with desks=M.")
    result = run.solve(project.problem, project.options)
    if result.plan is None:
        raise NoPlanError(result.reason, proved=result.status == "infeasible")
    return replace(roster_of(project.with_result(result)), hint=result.hint)


def evaluate(day: AnyDay, plan: Iterable[str] | None = None, **settings: Value | None) -> Roster:
    """The figures and broken rules of the day's plan, or of `plan`: a desk's name a flight.

    Where a desk of `plan` closes, the lightest open desks take its flights over.
    """
    project = project_of(day, settings)
    if plan is not None:
        names = list(plan)
        if len(names) != len(project.flights):
            raise InputError(
                f"The plan names {len(names)} desks for {len(project.flights)} flights."
            )
        desks, given = plan_from_names(names, project.problem.desks if project.has_desks else ())
        project = replace(project.with_desks(desks), plan=given)
        project = replace(project, plan=with_takers(figures_of(project.problem, given), given))
    return roster_of(project)


def write(path: str | Path, day: AnyDay | WeekRoster) -> None:
    """Write a roster (.xlsx, .csv) or a project file (.flightdesk), wholly or not at all.

    A week is written as a workbook (.xlsx), with a project for each day beside it, or as a new
    office (.flightoffice). A dated day is brought into an office, new or not.
    """
    if not isinstance(day, WeekRoster):
        save(path, project_of(day, {}))
    elif is_office(path):
        from flightdesk.files.office.office import StoredOffice

        with StoredOffice(path, create=True, tell=warn_of) as office:
            office.keep_new(day.week)
    else:
        from flightdesk.files.week.saving import save_week

        for doubt in save_week(path, day.week):
            warnings.warn(doubt, stacklevel=2)


def project_of(
    day: AnyDay,
    settings: Mapping[str, Value | None],
    desks: Desks | None = None,
    like: Project | None = None,
) -> Project:
    if isinstance(day, Roster):
        day = day.project
    if not isinstance(day, Project):
        flights = tuple(day)
        if not all(isinstance(flight, Flight) for flight in flights):
            raise TypeError("The day must be what read() or solve() gave, or some Flights.")
        day = Project(Problem(Schedule(flights), numbered_desks(1)), Plan.empty(len(flights)))
    named, listed, count = given_set_up(settings, desks)
    project, notes = set_up(day, named, listed, count, like)
    for note in notes if "workload" in named or like or isinstance(listed, Path) else ():
        warn_of(note)
    return project


def warn_of(note: str) -> None:
    """Raise a UserWarning for a note that is a warning, and drop any other note."""
    if is_warning(note):
        warnings.warn(sentence_of(note).words, stacklevel=4)


def date_of(date: datetime.date | str | None) -> datetime.date | None:
    if isinstance(date, datetime.datetime):
        return date.date()
    try:
        return datetime.date.fromisoformat(date) if isinstance(date, str) else date
    except ValueError as error:
        raise InputError(f"The date must be YYYY-MM-DD, not {date!r}.") from error


def as_typed(value: object) -> str:
    """A list or a dict as its flag takes it: [8, 10] is "8,10", and {10: 20} is "10=20"."""
    if isinstance(value, Mapping):
        return ",".join(f"{name}={number}" for name, number in value.items())
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(str, value))
    return "" if value is None else str(value)


def given_set_up(
    settings: Mapping[str, Value | None], desks: Desks | None
) -> tuple[dict[str, Value], Path | tuple[Desk, ...] | None, int | None]:
    """The settings under their flags' names, the desks or their file, and a count of desks."""
    named = {name.replace("_", "-"): OFF if v is None else v for name, v in settings.items()}
    if "desks-file" in named:
        if desks is not None:
            raise InputError("Give desks or desks_file, but not both.")
        desks = Path(str(named.pop("desks-file")))
    return named, *_desks_and_count(desks)


def _desks_and_count(desks: Desks | None) -> tuple[Path | tuple[Desk, ...] | None, Any]:
    if isinstance(desks, os.PathLike) or (isinstance(desks, str) and Path(desks).suffix):
        return Path(desks), None
    if isinstance(desks, Iterable) and not isinstance(desks, str):
        return tuple(Desk(d) if isinstance(d, str) else d for d in desks), None
    return None, desks
