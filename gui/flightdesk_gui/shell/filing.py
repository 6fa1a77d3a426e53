"""Opening and saving. Nothing replaces unsaved work without asking."""

import datetime
import os
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from flightdesk.editing.edits import with_desk_count
from flightdesk.files.office import Address, ServerAddress
from flightdesk.files.opening import is_project_file, options_of, project_from_roster, source_of
from flightdesk.files.project import load_project, save_project
from flightdesk.files.schedule.choices import choices_for_another_day, has_same_layout, sure_choices
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.reading import Findings, ScheduleReading
from flightdesk.files.setting_up import set_up
from flightdesk.model.desk import numbered_desks
from flightdesk.model.errors import InputError
from flightdesk.model.notes import is_warning, sentence_of
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.revise import carry_over
from flightdesk.model.stretch import ONE_DAY
from flightdesk.model.wording import count, listing
from flightdesk.office.like import desks_in_earlier, own_flights
from flightdesk.project import Project
from flightdesk.project.project import Source
from flightdesk.project.settings import all_settings
from flightdesk.project.wording import workload_warnings
from flightdesk_gui import file_dialogs
from flightdesk_gui.document import NEW_WORK, Document, blank_project
from flightdesk_gui.importing.attempt import Attempt, EarlierReading
from flightdesk_gui.importing.importer import Importer
from flightdesk_gui.importing.words import in_window_words
from flightdesk_gui.notice import Notice
from flightdesk_gui.shell.recovery import Copy, Recovery
from flightdesk_gui.widgets.controls import Answer, ask
from flightdesk_resources.examples import (
    OFFERED,
    OFFICE,
    STAFFED,
    Example,
    OfficeExample,
    StaffedExample,
)

if TYPE_CHECKING:
    from flightdesk_gui.office.session import Session

LAST_WRITES_SECONDS = 5
NOT_SAVED = "Not saved"
Purpose = Literal["afresh", "another day", "next day", "review", "staffed example"]
FLIGHTS_A_DESK = 22  # a usual day's share, from which the first desk count is suggested


class _NewDay(NamedTuple):
    """A newly read day, with what it keeps of the set-up of the day that was open."""

    project: Project
    summary: str = ""
    """What was kept; empty where nothing was."""
    warnings: tuple[str, ...] = ()


class Filing(QObject):
    named = Signal()
    """Emitted when the open file, or what was read from it, changes."""
    saved = Signal(str)
    closed = Signal()
    """Emitted when nothing is open any more."""
    ready_to_solve = Signal()
    """Emitted when a day was opened with its whole set-up, so that it can be solved at once."""

    def __init__(
        self, document: Document, recovery: Recovery, notice: Notice, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._recovery = document, recovery
        self._notice, self._window = notice, window
        self.source: Path | None = None
        self._stamp: file_dialogs.Stamp = None  # of the project's file, as this window knows it
        self.sources = _Sources()
        self._opening = ""
        self._opened_with = self._shown = document.project.source
        self._purpose: Purpose = "afresh"
        self.open_in_office: Callable[[Address], bool] = lambda _: False
        """A hook that gets each file first, and returns whether it has handled it."""
        self.importer = Importer(window)
        self.importer.loaded.connect(self._take_reading)
        document.changed.connect(self._follow_source)

    @property
    def name(self) -> str:
        if self._document.office and self.source is None:
            return self._document.office.address.name
        example = _example_at(self.source)
        return example.title if example else self.source.stem if self.source else "New day"

    @property
    def dated_name(self) -> str:
        """The name with the day's date, so that each day's new file has a name of its own."""
        name = re.sub(r" (roster|chart)$", "", self.name)
        date = self._document.problem.schedule.date
        return name if date is None or str(date) in name else f"{name} {date}"

    @property
    def precedent(self) -> EarlierReading:
        return self.sources.earlier_reading(self._document.project)

    @property
    def can_review(self) -> bool:
        return self._document.project.source is not None and not self._document.office

    @property
    def next_date(self) -> datetime.date | None:
        return None if self._document.office else self.sources.next_date(self._document.project)

    @property
    def summary(self) -> str:
        source = self._document.project.source
        if source is None or source is self._opened_with or self._document.office:
            return self._opening
        return f"Revised from {self.sources.describe(source)}"

    def new(self) -> None:
        if self.may_discard():
            self._begin(blank_project(), None, "Add flights, or paste them from a spreadsheet.")

    def ask_to_open(self) -> None:
        if path := file_dialogs.ask_to_open(
            self._window, "Open", file_dialogs.SCHEDULES_AND_PROJECTS
        ):
            self.open(path)

    def open(self, path: Address) -> None:
        if isinstance(path, ServerAddress):
            self.open_in_office(path)
            return
        path = path.absolute()
        if (_example_at(path) and path != OFFICE.path) or not self.open_in_office(path):
            self.open_day(path)

    def begin_office(self, session: "Session", address: Address) -> None:
        path = address if isinstance(address, Path) else None
        if path is None:
            file_dialogs.remember(address)
        self._begin(session.view(), path, f"The office is in {address}", session)

    def close(self) -> None:
        self._begin(blank_project(), None, "")
        self.closed.emit()

    def open_day(self, path: Path) -> None:
        open_day = self._document.project
        # No set-up is carried from an example or an office, or to an example.
        is_other = _example_at(self.source) or _example_at(path) or self._document.office
        is_own = open_day.flights and not is_other
        self._purpose = "another day" if is_own else "afresh"
        if path == STAFFED.path:
            self._purpose = "staffed example"
            self.importer.open(STAFFED.schedule)
        elif not os.path.exists(path):  # noqa: PTH110 (Path.exists raises in a barred folder)
            file_dialogs.forget(path)
            self.named.emit()
            self._notice.tell("bad", "Cannot open", f"There is no file {path}.")
        elif not is_project_file(path):
            earlier = _OtherDaysReading(open_day.problem.schedule, source=open_day.source)
            self.importer.open(path, earlier if is_own else None)
        elif self.may_discard() and (project := self._load(path)):
            read = f", read from {Path(project.source.path).name}" if project.source else ""
            self._begin(project, path, f"Opened {path}{read}")

    def next_day(self) -> None:
        if session := self._document.office:
            session.step(1)
        elif (source := self._document.project.source) and (date := self.next_date):
            self._purpose = "next day"
            options = replace(choices_for_another_day(source), date=date)
            self.importer.open_date(Path(source.path), options)

    def review(self) -> None:
        if source := self._document.project.source:
            self.importer.last, self._purpose = self.sources.attempt(source), "review"
            self.importer.review()

    def save(self) -> bool:
        if not (self.source and is_project_file(self.source)):
            return self.save_as()
        if file_dialogs.stamp_of(self.source) in (None, self._stamp):
            return self._write(self.source)
        answer = ask(
            self._window,
            "Changed on disk",
            f"“{self.source.name}” may have been changed elsewhere since you opened it.",
            "Overwriting it loses those changes.",
            {Answer.Save: "Save &as…", Answer.Discard: "&Overwrite"},
        )
        if answer == Answer.Discard:
            return self._write(self.source)
        return answer == Answer.Save and self.save_as()

    def save_as(self) -> bool:
        name = self.dated_name
        path = file_dialogs.ask_to_save(self._window, "Save the project", name, "flightdesk")
        return path is not None and self._write(path)

    def _may_leave(self, office: "Session") -> bool:
        """Whether the office may be left. Asks first if it has unstored changes or a trial."""
        if not office.link.settle(LAST_WRITES_SECONDS):
            question = f"{count(office.link.unstored, 'change')} could not be stored yet."
            remark = f"{office.trouble or 'The office is busy.'} Leaving it now may lose them."
        elif office.trial:
            question, remark = "A trial plan has not been accepted.", "Leaving discards it."
        else:
            return True
        answers = {Answer.Discard: "&Leave all the same"}
        return ask(self._window, "Not stored", question, remark, answers) == Answer.Discard

    def may_discard(self) -> bool:
        if self._document.office:
            return self._may_leave(self._document.office)
        if self._document.undo_stack.isClean():
            return True
        is_project = self.source is not None and is_project_file(self.source)
        question = f"Save the changes to “{self.name if is_project else self.dated_name}”?"
        answers = {Answer.Save: "&Save", Answer.Discard: "&Don't save"}
        answer = ask(self._window, "Unsaved changes", question, "They are lost otherwise.", answers)
        return self.save() if answer == Answer.Save else answer == Answer.Discard

    def offer_recovery(self) -> None:
        if copy := self._recovery.left_behind():
            when = datetime.datetime.fromtimestamp(copy.path.stat().st_mtime)
            what = f" on “{copy.source.stem}”" if copy.source else ""
            text = f"Your work{what} was kept when Flightdesk ended on {when:%d %b at %H:%M}."
            offers = {
                "Recover": lambda: self._recover(copy),
                "Discard": lambda: self._discard(copy),
            }
            self._notice.tell("warning", "Unsaved work", text, offers)

    def _recover(self, copy: Copy) -> None:
        if self.may_discard() and (project := self._load(copy.path)):
            self._recovery.take_over(copy)
            self._begin(project, copy.source, "Recovered from the autosave.")
            self._document.undo_stack.resetClean()
            self._stamp = None  # nobody knows what became of the file meanwhile

    def _discard(self, copy: Copy) -> None:
        copy.remove()
        self.named.emit()
        self.offer_recovery()

    def _load(self, path: Path) -> Project | None:
        try:
            return load_project(path)
        except InputError as error:
            self._notice.tell("bad", "Cannot open", str(error))
            return None

    def _write(self, path: Path) -> bool:
        office = self._document.office
        try:
            save_project(path, office.day_alone() if office else self._document.project)
        except InputError as error:
            self._notice.tell("bad", NOT_SAVED, str(error), {"Save elsewhere…": self.save_as})
            return False
        if self._notice.title.text() == NOT_SAVED:
            self._notice.dismiss()
        if not office:  # an office stays open, and has only saved a copy of its day
            self._document.undo_stack.setClean()
            self._recovery.autosave()
            self._name_after(path)
        self.saved.emit(f"Saved {path}")
        return True

    def _take_reading(self, path: Path, reading: ScheduleReading) -> None:
        try:
            read = project_from_roster(path, reading)
            kept = self._set_up(read, path)
        except InputError as error:
            self._notice.tell("bad", "Cannot open", str(error))
            return
        if (attempt := self.importer.last) and self.may_discard():
            source = self.sources.add(attempt, read.source and read.source.schedule)
            named = STAFFED.path if self._purpose == "staffed example" else path
            summary = f"Read from {path.name}: {reading.summary}"
            self._begin(replace(kept.project, source=source), named, summary)
            if self._purpose in ("next day", "staffed example"):
                self.ready_to_solve.emit()
            self._tell_of(kept, reading.doubts, path)

    def _set_up(self, day: Project, path: Path) -> _NewDay:
        """Give a newly read day its desks and settings, according to why it was opened.

        A schedule names no desks. One that is read again keeps the settings made since.
        """
        open_day, example = self._document.project, _example_at(path)
        if self._purpose == "next day":
            return _like_the_open_day(day, open_day, self.dated_name, always=True)
        if day.has_desks:
            return _NewDay(day)
        day = replace(day, options=NEW_WORK)
        if self._purpose == "staffed example":
            return _NewDay(set_up(day, {"office-zone": STAFFED.office_zone}, STAFFED.path)[0])
        dates = {each.problem.schedule.date for each in (day, open_day)} - {None}
        if self._purpose == "review" and len(dates) < 2:
            return _NewDay(_read_again(day, open_day))
        if isinstance(example, Example):
            return _NewDay(with_desk_count(day, example.desks))
        if self._purpose in ("review", "another day"):
            return _like_the_open_day(day, open_day, self.dated_name)
        return _NewDay(_afresh(day))

    def _tell_of(self, kept: _NewDay, doubts: tuple[str, ...], path: Path) -> None:
        offers: dict[str, Callable[[], object]] = {"Change…": self.review} if doubts else {}
        if kept.summary:
            offers["Start afresh"] = partial(self._start_afresh, path)
        warnings = " ".join(sentence_of(note).words for note in (*kept.warnings, *doubts))
        if text := f"{kept.summary} {warnings}".strip():
            title = "Set-up kept" if kept.summary else "Please check"
            self._notice.tell("warning" if warnings else "", title, text, offers)

    def _start_afresh(self, path: Path) -> None:
        """Open the file again without the kept set-up. If a date was chosen, its options stay."""
        last, self._purpose = self.importer.last, "afresh"
        if last and last.options.date:
            self.importer.open_date(path, last.options)
        else:
            self.importer.open(path)

    def _follow_source(self) -> None:
        if (
            source := self._document.project.source
        ) is not self._shown and not self._document.office:
            self._shown = source
            self.named.emit()

    def _begin(
        self, project: Project, source: Path | None, summary: str, office: "Session | None" = None
    ) -> None:
        self._notice.dismiss()
        self._opening, self._opened_with = summary, project.source
        self.sources.keep_only(project.source)
        self._document.open(project, office)
        self._name_after(source)
        self.offer_recovery()  # or opening a file at the start would sweep the offer away

    def _name_after(self, source: Path | None) -> None:
        self.source = self._recovery.source = source
        self._stamp = file_dialogs.stamp_of(source) if source and is_project_file(source) else None
        if source and not _example_at(source):
            file_dialogs.remember(source)
        self.named.emit()


def _example_at(path: Path | None) -> Example | StaffedExample | OfficeExample | None:
    return next((example for example in OFFERED if example.path == path), None)


def _suggested_desks(project: Project) -> int:
    flights = sum(not flight.carried for flight in project.flights)
    return max(round(flights / FLIGHTS_A_DESK), min(flights, 2), 1)


def _afresh(day: Project) -> Project:
    return with_desk_count(replace(day, options=NEW_WORK), _suggested_desks(day))


def _like_the_open_day(day: Project, open_day: Project, name: str, always: bool = False) -> _NewDay:
    """Give a day the open day's set-up.

    It starts afresh if nothing was set up and no flight recurs, unless `always` is set.
    """
    fresh = _afresh(day)
    is_untouched = _has_suggested_desks(open_day) and all_settings(open_day) == all_settings(
        blank_project()
    )
    recurs = desks_in_earlier(replace(day.problem, desks=open_day.problem.desks, pins={}), open_day)
    if is_untouched and not (always or recurs):
        return _NewDay(fresh)
    try:
        project, notes = set_up(day, {}, like=open_day)
    except InputError as error:
        return _NewDay(
            fresh, "", (in_window_words(f"The set-up of “{name}” was not kept. {error}"),)
        )
    known = workload_warnings(open_day)  # or the same would be said every day
    notes = [in_window_words(note) for note in notes if note not in known]
    warnings = tuple(note for note in notes if is_warning(note))
    told = [f"From “{name}”: {listing(_kept_parts(project), 8)}."]
    if recurring := len(project.problem.usual):
        told.append(f"Solve keeps {count(recurring, 'recurring flight')} on their desks if it can.")
    return _NewDay(project, " ".join([*told, *(n for n in notes if n not in warnings)]), warnings)


def _read_again(day: Project, open_day: Project) -> Project:
    """The day as read again, with the open day's settings and carried flights, but no plan."""
    schedule = day.problem.schedule
    if schedule.utc != open_day.problem.schedule.utc:
        open_day = own_flights(open_day)
    problem, plan = carry_over(open_day.problem, open_day.plan, schedule)
    own = range(len(schedule.flights))
    pins = {flight: desk for flight, desk in problem.pins.items() if flight not in own}
    project = Project(
        replace(problem, pins=pins),
        Plan(plan.desk_of).moved(own, NO_DESK),
        open_day.options,
        open_day.staffing,
        office_zone=open_day.office_zone,
        source=day.source,
        alert=open_day.alert,
        rest=open_day.rest,
    )
    if _has_suggested_desks(open_day) and not problem.usual:
        return with_desk_count(project, _suggested_desks(project))
    return project


def _has_suggested_desks(project: Project) -> bool:
    return project.problem.desks == numbered_desks(_suggested_desks(project))


def _kept_parts(project: Project) -> list[str]:
    problem = project.problem
    desks = [desk for desk in problem.desks if not desk.repeats]
    parts = {
        count(len(desks), "desk"): True,
        "their hours": problem.has_hours,
        "the names": any(desk.dispatcher for desk in desks),
        count(len(problem.rules), "rule"): bool(problem.rules),
        "the office's workload": bool(problem.loads.workload),
        "two-phase loads": problem.loads.two_phase,
        "the lead time": bool(problem.loads.lead_time and not problem.loads.workload),
    }
    return [part for part, is_there in parts.items() if is_there]


class _Sources:
    """How each file was read, by its Source. The project holds its Source, so this follows Undo."""

    def __init__(self) -> None:
        self._read: list[tuple[Source, Attempt]] = []

    def add(self, attempt: Attempt, made_from: Source | None = None) -> Source:
        # The window always skips bad rows, which must not be saved as the user's choice.
        options = replace(attempt.options, skip_bad_rows=False)
        source = source_of(attempt.path, options, attempt.findings.headers)
        source = replace(source, schedule=made_from)
        self._read.append((source, attempt))
        return source

    def keep_only(self, source: Source | None) -> None:
        self._read = [pair for pair in self._read if pair[0] is source]

    def attempt(self, source: Source) -> Attempt:
        """The reading of a source. For a reopened project, it has only the path and the options."""
        known = (attempt for read, attempt in self._read if read is source)
        return next(known, None) or Attempt(Path(source.path), options_of(source), Findings(), None)

    def dates(self, source: Source | None) -> tuple[datetime.date, ...]:
        """The dates in the source's file, or () if it has not been read."""
        reading = self.attempt(source).reading if source else None
        return reading.dates if reading else ()

    def next_date(self, project: Project) -> datetime.date | None:
        """The next date in the file from which the day was chosen, or None.

        A file that has not been read is assumed to have the following day.
        """
        date, source = project.problem.schedule.date, project.source
        if date is None or source is None or "date" not in source.options:
            return None
        later = (other for other in self.dates(source) or [date + ONE_DAY] if other > date)
        return next(later, None)

    def describe(self, source: Source) -> str:
        attempt = self.attempt(source)
        return attempt.path.name + (f": {attempt.reading.summary}" if attempt.reading else "")

    def earlier_reading(self, project: Project) -> EarlierReading:
        schedule, source = project.problem.schedule, project.source
        attempt = self.attempt(source) if source else None
        if attempt is None or attempt.reading:
            return EarlierReading(schedule, attempt)
        return _SavedReading(schedule, source=source)


@dataclass(frozen=True)
class _OtherDaysReading(EarlierReading):
    """Reads another day's file as the open day's was read, if it has the same headers."""

    source: Source | None = None
    is_revision = False

    @property
    def likely_date(self) -> datetime.date | None:
        return self.schedule.date and self.schedule.date + ONE_DAY

    def options_for(self, attempt: Attempt) -> ReadOptions | None:
        source, findings = self.source and (self.source.schedule or self.source), attempt.findings
        if source is None or not has_same_layout(source, findings.headers):
            return None
        options = choices_for_another_day(source)
        options = replace(
            options,
            sheet=options.sheet if options.sheet in findings.sheets else None,
            carrier=options.carrier if options.carrier in findings.carriers else None,
        )
        return None if options == ReadOptions() else options

    def is_in_doubt(self, attempt: Attempt) -> bool:
        return False


@dataclass(frozen=True)
class _SavedReading(EarlierReading):
    """The reading options saved in a project file.

    With no headers to compare, choices about the layout are proposed, and not assumed.
    """

    source: Source | None = None

    def options_for(self, attempt: Attempt) -> ReadOptions | None:
        if self.source is None or not self.source.options:
            return None
        options = options_of(self.source)
        has_sheet = options.sheet in attempt.findings.sheets
        return replace(options, sheet=options.sheet if has_sheet else None)

    def is_in_doubt(self, attempt: Attempt) -> bool:
        source = self.source
        if source and sure_choices(source, attempt.path) != options_of(source):
            return True
        if attempt.options.carrier:  # several carriers are no doubt once one is chosen
            attempt = replace(attempt, findings=replace(attempt.findings, carriers=[]))
        return EarlierReading(self.schedule).is_in_doubt(attempt)
