"""A schedule that is read once, and then gives any of its days."""

import datetime
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

from flightdesk.files.cells.dates import NO_YEAR
from flightdesk.files.opening import is_project_file, project_from_roster, source_of
from flightdesk.files.schedule.choices import choices_for_another_day, has_same_layout, laid_over
from flightdesk.files.schedule.columns.header_row import find_header, is_flightdesk_header
from flightdesk.files.schedule.formats.opening import open_grid
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.reader import read_day, scan_grid
from flightdesk.files.schedule.reading import Findings, ScheduleReading
from flightdesk.files.tables.content import Grid, OnShareRead
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import ONE_DAY, USUAL_DAYS, Stretch
from flightdesk.office.schedule import ListedDay
from flightdesk.project import Project
from flightdesk.project.project import Source

OTHER_LAYOUT = (
    "The headers are not those of the earlier plan's schedule, so its choices of clock, columns "
    "and notation are not used."
)


class ScheduleFile:
    """A schedule file that is scanned once, and then gives any of its days.

    With `like`, reading options that are not given are taken from that earlier plan.
    """

    def __init__(
        self,
        path: str | Path,
        options: ReadOptions,
        like: Project | None = None,
        on_progress: OnShareRead | None = None,
    ) -> None:
        if is_project_file(path):
            raise InputError(
                f"{path} is one day's project. Give the schedule, and this project after --like."
            )
        self.path, self.options, self._findings = Path(path), options, Findings()
        self._after = like.problem.schedule.date if like else None
        source = like and like.source and (like.source.schedule or like.source)
        grid = self._open_like(source) if source else open_grid(self.path, options, self._findings)
        self._scan = scan_grid(grid, self.options, self._findings, on_progress)

    def day(self, date: datetime.date | None) -> Project:
        return project_from_roster(self.path, self._read(date, deepcopy(self._findings)))

    def first_day(self) -> Project:
        """The project of the date given; else of the file's only day, or the day after `like`'s."""
        findings = deepcopy(self._findings)
        try:
            return project_from_roster(self.path, self._read(self.options.date, findings))
        except InputError:
            if self.options.date or not (self._after and findings.needs_date):
                raise
        return self.day(self._after + ONE_DAY)

    def stretch(self, days: int | None) -> Stretch:
        """The days to plan. They start on the date given, the day after the earlier plan, or the
        file's first. Without `days` they are a week, or as much of one as the file holds."""
        findings = deepcopy(self._findings)
        try:
            only = self._read(None, findings).schedule.date
        except InputError:
            if not (findings.dates or findings.needs_date or self.options.date):
                raise
            only = None
        held = findings.dates
        after = self._after and self._after + ONE_DAY
        is_covered = after and (not held or held[0] <= after <= held[-1])
        first = self.options.date or (after if is_covered else next(iter(held), only))
        if first is None or first.year == NO_YEAR:
            raise InputError(f"{self.path} does not say which day is the first: give --date.")
        if days is None and held and not findings.has_periods and first <= held[-1]:
            days = min(USUAL_DAYS, (held[-1] - first).days + 1)
        return Stretch.checked(first, USUAL_DAYS if days is None else days)

    def listing(self, date: datetime.date | None) -> ListedDay:
        """That day's flights, with their estimates where the options ask for them."""
        reading = self._read(date, deepcopy(self._findings))
        return ListedDay(project_from_roster(self.path, reading).problem.schedule, reading.expected)

    def dates(self) -> list[datetime.date]:
        """The dates that the file holds; none where its rows have no dates."""
        findings = deepcopy(self._findings)
        with suppress(InputError):
            only = self._read(self.options.date, findings).schedule.date
            return [only] if only and not findings.dates else list(findings.dates)
        return list(findings.dates)

    def _read(self, date: datetime.date | None, findings: Findings) -> ScheduleReading:
        return read_day(self._scan, replace(self.options, date=date), findings)

    def _open_like(self, source: Source) -> Grid:
        given, earlier = self.options, choices_for_another_day(source)
        try:
            grid = open_grid(self.path, laid_over(earlier, given), self._findings)
        except InputError:
            if not (earlier.sheet or earlier.encoding):
                raise
            earlier, self._findings = replace(earlier, sheet=None, encoding=None), Findings()
            grid = open_grid(self.path, given, self._findings)
        headers = find_header(grid.head, laid_over(earlier, given).columns).names
        if source.headers and not has_same_layout(source, headers):
            if is_flightdesk_header(headers):
                return grid
            sure = choices_for_another_day(source, with_layout=False)
            if sure != earlier:
                self._findings.doubt(OTHER_LAYOUT)
            earlier = sure
        self.options = laid_over(earlier, given)
        if taken := [n for n, v in source_of("", earlier).options.items() if self._has(n, v)]:
            names = ", ".join(name.replace("_", " ") for name in taken)
            self._findings.note(f"Read with the earlier plan's choice of {names}.")
        return grid

    def _has(self, name: str, value: object) -> bool:
        return bool(getattr(self.options, name) == value)
