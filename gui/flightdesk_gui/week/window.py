"""The week, in a window that stays open beside the day."""

import datetime
from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtCore import QDate, QLocale, QSize, Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QDateEdit, QDialog, QPlainTextEdit, QWidget

from flightdesk.project.project import LONGEST_REST
from flightdesk.project.week import MOST_DAYS, NOT_REACHED, USUAL_DAYS, Week, dates_from
from flightdesk.project.week_table import day_title, describe_week
from flightdesk_gui.editing.editor import Editor
from flightdesk_gui.importing.words import in_window_words
from flightdesk_gui.shell.filing import Filing
from flightdesk_gui.week.grid import WeekGrid
from flightdesk_gui.week.planner import Planner
from flightdesk_gui.week.saving import Answer, WeekSaving
from flightdesk_gui.widgets import STRETCH, column, commit_typing, row
from flightdesk_gui.widgets.fields import NumberBox, field, push_button
from flightdesk_gui.widgets.screen import resize_within_screen
from flightdesk_gui.widgets.status import StatusStrip

SIZE = QSize(1080, 720)
MOST_REMARK_LINES = 4
INVITATION = (
    "Each day gets the open day's desks and settings, keeps the recurring flights on their desks, "
    "and counts what the day before leaves."
)


class WeekWindow(QDialog):
    def __init__(self, editor: Editor, filing: Filing, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("The week")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._editor, self._document, self._filing = editor, editor.document, filing
        self.planner = Planner(editor.document, self)
        self.saving = WeekSaving(self.planner, self)
        self._is_stepping_aside = False
        self._build()
        self.planner.changed.connect(self._follow)
        self.planner.jobs.failed.connect(self.status.complain)
        self.saving.said.connect(self.status.say)
        self.saving.writer.busy_changed.connect(self._enable)
        self.rest.valueChanged.connect(self._set_rest)
        self.plan.clicked.connect(self._plan)
        self.plan_on.clicked.connect(self._plan_on)
        self.export.clicked.connect(self.saving.export)
        self.grid.chosen.connect(self._open_day)
        filing.named.connect(self._enable)
        resize_within_screen(self, SIZE)
        self._follow()

    def _build(self) -> None:
        self.first = QDateEdit()
        self.first.setCalendarPopup(True)
        self.first.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedKingdom))
        self.first.setDisplayFormat("yyyy-MM-dd ddd")
        self.days, self.rest = NumberBox(1, MOST_DAYS), NumberBox(0, LONGEST_REST, "h", decimals=2)
        self.plan, self.plan_on = push_button("&Plan the days", "primary"), push_button("")
        self.export = push_button("&Export…")
        self.export.setToolTip("Write one workbook, and beside it a project for each day.")
        self.status, self.grid = StatusStrip(self.planner.jobs), WeekGrid(self.planner)
        self.remarks = QPlainTextEdit(readOnly=True)
        self.remarks.setAccessibleName("To look into")
        controls = row(
            *(field("From", self.first), field("Days", self.days)),
            field("Rest", self.rest, "A dispatcher with less between two turns is flagged."),
            *(self.plan, self.plan_on, STRETCH, self.export),
        )
        parts = (controls, self.status, self.grid, self.remarks)
        self.setLayout(column(*parts, spacing=8, margins=(12, 10, 12, 10)))

    def show_week(self) -> None:
        """A week that is there stays; else it is proposed from the open day."""
        if self.planner.week is None or not self._is_of_open_file():
            first = self._document.problem.schedule.date or datetime.date.today()
            last = max(self._filing.sources.dates(self._document.project.source), default=None)
            self.first.setDate(QDate(first.year, first.month, first.day))
            self.days.setValue(min(USUAL_DAYS, (last - first).days + 1) if last else USUAL_DAYS)
            self.rest.show_number(self._document.project.rest)
        self.show()
        self.raise_()
        self.activateWindow()

    def shutdown(self) -> None:
        self.hide()
        self.planner.jobs.shutdown()
        self.saving.writer.shutdown()

    def hideEvent(self, event: QHideEvent) -> None:
        """Closing stops the run and keeps the days so far; being minimised does neither."""
        if not event.spontaneous() and not self._is_stepping_aside:
            self.planner.jobs.stop()

    def _is_of_open_file(self) -> bool:
        was, now = self.planner.set_up.source, self._document.project.source
        return bool(was and now and was.path == now.path)

    def _plan(self) -> None:
        commit_typing()
        if self.saving.may_discard():
            first = datetime.date(*self.first.date().getDate())
            now = self._document.project
            is_chosen = now.source is not None and "date" in now.source.options
            is_open = is_chosen and first == now.problem.schedule.date
            self.planner.plan(dates_from(first, self.days.whole), is_open)

    def _plan_on(self) -> None:
        week, place = self.planner.week, self.planner.first_to_plan()
        if week is None or place is None:
            return
        if edited := [day_title(d) for d in week.days[place:] if d.date in self.planner.edited]:
            question = f"Plan {', '.join(edited)} again too?"
            lost = "Your changes there are lost."
            if self.saving.ask(question, lost, Answer.Yes | Answer.Cancel) != Answer.Yes:
                return
        self.planner.plan_on(place)

    def _set_rest(self) -> None:
        hours = self.rest.number
        self._editor.apply("Change the rest", lambda project: replace(project, rest=hours))
        self.planner.set_rest(hours)

    def _open_day(self, place: int, desk: str) -> None:
        is_held = self.planner.holds_open_day()
        day = self.planner.week.days[place] if self.planner.week else None
        if day is None or day.project is None:
            return
        if day.date != self.planner.open_date:
            if not (is_held or self._filing.may_discard()):
                return
            self._filing.open_day_of_week(day.project, in_window_words(day.reason), self.show_week)
            self.planner.follow(day)
        names = [its.name for its in day.project.problem.desks]
        if desk in names:
            self._editor.choose_desk(names.index(desk))
        self._step_aside()

    def _step_aside(self) -> None:
        """It would cover the day that was asked for. The run goes on meanwhile."""
        self._is_stepping_aside = True
        self.hide()
        self._is_stepping_aside = False
        if main := self.parentWidget():
            main.activateWindow()

    def _follow(self) -> None:
        planner, week = self.planner, self.planner.week
        self._enable()
        remarks = list(_remarks(week, planner.jobs.busy)) if week else []
        self.remarks.setPlainText("\n".join(remarks))
        self.remarks.setVisible(bool(remarks))
        lines = min(len(remarks) + 1, MOST_REMARK_LINES)
        self.remarks.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 14)
        if week is None:
            self.status.say(INVITATION)
        elif planner.jobs.busy:
            self.status.say(describe_week(week))
            self.status.advance(sum(day.reason != NOT_REACHED for day in week.days), len(week.days))
        else:
            is_whole = len(week.plans) == len(week.days) and not week.short_rests
            tone = "good" if is_whole and planner.first_to_plan() is None else "warning"
            self.status.say(
                describe_week(week) + " Click a day to open it." * bool(week.plans), tone
            )

    def _enable(self) -> None:
        week, is_idle = self.planner.week, not self.planner.jobs.busy
        place = self.planner.first_to_plan() if is_idle else None
        self.plan.setEnabled(
            is_idle and self._filing.sources.has_other_days(self._document.project)
        )
        self.plan_on.setVisible(place is not None)
        if week and place is not None:
            self.plan_on.setText(f"Plan &on from {day_title(week.days[place])}")
        self.export.setEnabled(bool(week and week.plans) and not self.saving.writer.busy)


def _remarks(week: Week, is_running: bool) -> Iterator[str]:
    said: set[str] = set()
    for place, day in enumerate(week.days):
        if day.reason and day.reason != NOT_REACHED:
            yield f"{day_title(day)} has no plan. {in_window_words(day.reason)}"
        if not is_running and place in week.outdated:
            yield f"{day_title(day)}: the day before now leaves it other work. Plan on from here."
    yield from (f"⚠ {rest}" for rest in week.short_rests)
    for day in week.days:
        for note in day.warnings:
            if note not in said:
                said.add(note)
                yield f"{day_title(day)}: {in_window_words(note.removeprefix('Warning: '))}"
