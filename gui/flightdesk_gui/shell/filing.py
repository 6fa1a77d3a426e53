"""Opening and saving. Nothing replaces unsaved work without asking."""

import datetime
import re
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from flightdesk.files.intake.reading import Reading
from flightdesk.files.opening import is_project_file, project_from_roster
from flightdesk.files.project import load_project, save_project
from flightdesk.files.setting_up import set_up
from flightdesk.model.desk import numbered_desks
from flightdesk.model.errors import InputError
from flightdesk.project import Project
from flightdesk_gui import file_dialogs
from flightdesk_gui.document import NEW_WORK, Document, blank_project
from flightdesk_gui.editing.changes import with_desk_count
from flightdesk_gui.importing.earlier_reading import EarlierReading
from flightdesk_gui.importing.importer import Importer
from flightdesk_gui.notice import Notice
from flightdesk_gui.shell.recovery import Copy, Recovery
from flightdesk_gui.shell.sources import Sources
from flightdesk_resources.examples import OFFERED, STAFFED, Example, StaffedExample

FLIGHTS_A_DESK = 22  # a usual day's share, from which the first desk count is suggested
NOT_SAVED = "Not saved"
Answer = QMessageBox.StandardButton


class Filing(QObject):
    named = Signal()
    """The file, or what was read from it, is another one."""
    saved = Signal(str)

    def __init__(
        self, document: Document, recovery: Recovery, notice: Notice, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._recovery = document, recovery
        self._notice, self._window = notice, window
        self.source: Path | None = None
        self.sources = Sources()
        self._opening = ""
        self._opened_with = self._shown = document.project.source
        self._reviewing: Path | None = None
        self._staffing_example = False
        self.importer = Importer(window)
        self.importer.loaded.connect(self._take_reading)
        document.changed.connect(self._follow_source)

    @property
    def name(self) -> str:
        example = _example_at(self.source)
        return example.title if example else self.source.stem if self.source else "New day"

    @property
    def dated_name(self) -> str:
        """For a new file, so that each day's has a name of its own."""
        name = re.sub(r" (roster|chart)$", "", self.name)
        date = self._document.problem.schedule.date
        return name if date is None or str(date) in name else f"{name} {date}"

    @property
    def precedent(self) -> EarlierReading:
        return self.sources.earlier_reading(self._document.project)

    @property
    def can_review(self) -> bool:
        return self._document.project.source is not None

    @property
    def summary(self) -> str:
        source = self._document.project.source
        if source is None or source is self._opened_with:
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

    def open(self, path: Path) -> None:
        path, self._reviewing = path.absolute(), None
        self._staffing_example = path == STAFFED.path
        if self._staffing_example:
            self.importer.open(STAFFED.schedule)
        elif not path.exists():
            file_dialogs.forget(path)
            self.named.emit()
            self._notice.tell("bad", "Cannot open", f"There is no file {path}.")
        elif not is_project_file(path):
            self.importer.open(path)
        elif self.may_discard() and (project := self._load(path)):
            read = f", read from {Path(project.source.path).name}" if project.source else ""
            self._begin(project, path, f"Opened {path}{read}")

    def review(self) -> None:
        if source := self._document.project.source:
            self.importer.last = attempt = self.sources.attempt(source)
            self._reviewing, self._staffing_example = attempt.path, False
            self.importer.review()

    def save(self) -> bool:
        if self.source and is_project_file(self.source):
            return self._write(self.source)
        return self.save_as()

    def save_as(self) -> bool:
        name = self.dated_name
        path = file_dialogs.ask_to_save(self._window, "Save the project", name, "flightdesk")
        return path is not None and self._write(path)

    def may_discard(self) -> bool:
        if self._document.undo_stack.isClean():
            return True
        question = f"Save the changes to “{self.name}”?"
        answers = Answer.Save | Answer.Discard | Answer.Cancel
        box = QMessageBox(
            QMessageBox.Icon.NoIcon, "Unsaved changes", question, answers, self._window
        )
        box.setInformativeText("They are lost otherwise.")
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.button(Answer.Discard).setText("&Don't save")
        box.setDefaultButton(Answer.Save)
        answer = box.exec()
        box.deleteLater()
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
        try:
            save_project(path, self._document.project)
        except InputError as error:
            self._notice.tell("bad", NOT_SAVED, str(error), {"Save elsewhere…": self.save_as})
            return False
        if self._notice.title.text() == NOT_SAVED:
            self._notice.dismiss()
        self._document.undo_stack.setClean()
        self._recovery.autosave()
        self._name_after(path)
        self.saved.emit(f"Saved {path}")
        return True

    def _take_reading(self, path: Path, reading: Reading) -> None:
        try:
            project = self._with_desks(project_from_roster(path, reading), path)
        except InputError as error:
            self._notice.tell("bad", "Cannot open", str(error))
            return
        if (attempt := self.importer.last) and self.may_discard():
            project = replace(project, source=self.sources.add(attempt))
            named = STAFFED.path if self._staffing_example else path
            self._begin(project, named, f"Read from {path.name}: {reading.summary}")
            if reading.doubts:
                offers = {"Change…": self.review}
                self._notice.tell("warning", "Please check", " ".join(reading.doubts), offers)

    def _with_desks(self, project: Project, path: Path) -> Project:
        """A schedule names no desks. Read again, it keeps the settings made since."""
        if project.has_desks:
            return project
        project = replace(project, options=NEW_WORK)
        if self._staffing_example:
            return set_up(project, {"office-zone": STAFFED.office_zone}, STAFFED.path)[0]
        if path == self._reviewing:
            now = self._document.project
            problem = replace(now.problem, schedule=project.problem.schedule, pins={})
            project = Project(
                problem, project.plan, now.options, now.staffing, office_zone=now.office_zone
            )
            if now.problem.desks != numbered_desks(_suggested_desks(now, path)):
                return project
        return with_desk_count(project, _suggested_desks(project, path))

    def _follow_source(self) -> None:
        if (source := self._document.project.source) is not self._shown:
            self._shown = source
            self.named.emit()

    def _begin(self, project: Project, source: Path | None, summary: str) -> None:
        self._notice.dismiss()
        self._opening, self._opened_with = summary, project.source
        self.sources.keep_only(project.source)
        self._document.open(project)
        self._name_after(source)
        self.offer_recovery()  # or opening a file at the start would sweep the offer away

    def _name_after(self, source: Path | None) -> None:
        self.source = self._recovery.source = source
        if source and not _example_at(source):
            file_dialogs.remember(source)
        self.named.emit()


def _suggested_desks(project: Project, path: Path) -> int:
    flights, example = len(project.problem.flights), _example_at(path)
    if isinstance(example, Example):
        return example.desks
    return max(round(flights / FLIGHTS_A_DESK), min(flights, 2), 1)


def _example_at(path: Path | None) -> Example | StaffedExample | None:
    return next((example for example in OFFERED if example.path == path), None)
