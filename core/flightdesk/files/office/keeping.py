"""Making an office of single days, and reading further days of a schedule for it."""

from __future__ import annotations

import dataclasses
import datetime
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from flightdesk.files.office.office import StoredOffice
from flightdesk.files.office.store import Store
from flightdesk.files.schedule.choices import choices_for_another_day
from flightdesk.files.schedule.days import ScheduleFile
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.week.planning import Tell, read_days, with_days
from flightdesk.model.errors import InputError
from flightdesk.model.notes import is_warning, sentence_of
from flightdesk.model.stretch import MOST_DAYS, ONE_DAY, USUAL_DAYS, Stretch
from flightdesk.office.changes import between
from flightdesk.office.recording import date_of
from flightdesk.office.records import moment_of
from flightdesk.office.wording import day_title
from flightdesk.project import Project
from flightdesk.project.desk_edits import with_office_zone

ALIKE_WORDS = 4


def on_date(project: Project, date: datetime.date, zone: str) -> Project:
    """The project with the date and zone that an office needs. Typed hours keep their place on the
    wall clock, although a day without a date was taken to be on standard time."""
    schedule, was = project.problem.schedule, project.office_clock
    if schedule.date is None:
        dated = dataclasses.replace(schedule, date=date)
        project = dataclasses.replace(
            project, problem=dataclasses.replace(project.problem, schedule=dated)
        )

        def moved(minute: int | None) -> int | None:
            return None if minute is None else project.office_clock.to_plan(was.to_office(minute))

        desks = project.problem.desks
        project = project.with_desks(
            tuple(
                dataclasses.replace(d, opens=moved(d.opens), closes=moved(d.closes)) for d in desks
            )
        )
    if zone == project.office_zone:
        return project
    return with_office_zone(project, zone, as_typed=False)


def keep_as_office(office: StoredOffice, projects: Sequence[Project], tell: Tell) -> None:
    """Make a new office of the projects, and of the further days of the last one's schedule
    file."""
    if office.store.is_made:
        raise InputError(
            f"{office.store.name} holds an office already, which is left as it is. Choose another "
            "name, or open it and bring the projects in."
        )
    office.bring_in(projects)
    last = max(projects, key=date_of)
    if source := last.source and (last.source.schedule or last.source):
        path, options = Path(source.path), choices_for_another_day(source)
        try:
            if days := days_from(path, options, date_of(last) + ONE_DAY, tell):
                title = f"Load {path.name}"
                office.update(
                    stretch_of_days(days),
                    lambda t: between(t, with_days(t, days), "schedule", title, None),
                )
        except InputError as error:
            tell(f"The following days were not loaded. {error}")


def days_from(path: Path, options: ReadOptions, first: datetime.date, tell: Tell) -> list[Project]:
    """Up to a month of the file's days from that date on; a week of one without dates."""
    file = ScheduleFile(path, dataclasses.replace(options, date=None, skip_bad_rows=True))
    listed = file.dates()
    later = [date for date in listed if date >= first]
    dates = [date for date in later if date in Stretch(later[0], MOST_DAYS)]
    days, unread = read_days(file, dates if listed else Stretch(first, USUAL_DAYS).dates)
    for date, reason in unread.items():
        tell(f"{day_title(date)} was not loaded. {reason}")
    for warning in _warnings(days):
        tell(warning)
    return list(map(_minding_bad_rows, days.values()))


def _warnings(days: Mapping[datetime.date, Project]) -> Iterator[str]:
    """Yield the days' warnings. Similar ones are merged, so that rare ones stand out."""
    kinds: dict[tuple[str, ...], dict[str, datetime.date]] = {}
    for date, day in days.items():
        for note in day.problem.schedule.notes:
            if is_warning(note):
                text = sentence_of(note).words
                kind = tuple(re.findall(r"\b[A-Za-z]+\b", text)[:ALIKE_WORDS])
                kinds.setdefault(kind, {}).setdefault(text, date)
    for alike in kinds.values():
        (text, date), *others = alike.items()
        more = f" ({len(others):,} more like it.)" if others else ""
        yield f"{day_title(date)}: {text}{more}"


def _minding_bad_rows(day: Project) -> Project:
    """Forgets that bad rows were skipped, so that later readings of the file report them."""
    if day.source is None:
        return day
    options = {name: v for name, v in day.source.options.items() if name != "skip_bad_rows"}
    return dataclasses.replace(day, source=dataclasses.replace(day.source, options=options))


def stretch_of_days(days: Sequence[Project]) -> Stretch:
    return Stretch.through(date_of(days[0]), date_of(days[-1]))


def days_ahead(store: Store, date: datetime.date, now: int | None) -> Stretch:
    """The stretch that covers `date` and all the office's days that are not past."""
    first, last, _ = store.extent()
    if first and now is not None:
        first = max(first, moment_of(now).date())
    return Stretch.through(min(first or date, date), max(last or date, date))
