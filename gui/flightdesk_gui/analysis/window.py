"""The three questions about a plan, in a window that stays open beside it."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QFrame,
    QRadioButton,
    QScrollArea,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from flightdesk_gui.analysis.page import Page
from flightdesk_gui.analysis.shifts_page import ShiftsPage
from flightdesk_gui.analysis.staff_page import StaffPage
from flightdesk_gui.analysis.stress_page import StressPage
from flightdesk_gui.analysis.sweep_page import SweepPage
from flightdesk_gui.analysis.turns_page import TurnsPage
from flightdesk_gui.document import Document
from flightdesk_gui.widgets import STRETCH, column, row
from flightdesk_gui.widgets.controls import resize_within_screen

# How many people do I need, and when? The one place for every form of that question.


ALL_DAY = "Compare numbers of desks that have no hours"
NOT_WITH_HOURS = "For desks without hours. Yours have hours, so ask one of the others."


class PeoplePage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.staff, self.sweep = StaffPage(document), SweepPage(document)
        self.turns = TurnsPage(document)
        self.for_week = QRadioButton("Turns that last the week")
        self.for_cap = QRadioButton("One day, under a cap")
        self.for_cap.setChecked(True)
        self.for_people = QRadioButton("One day, for my people")
        self.all_day = QRadioButton("How many all-day desks")
        self._answers = QStackedWidget()
        self._answers.addWidget(self.staff)
        self._answers.addWidget(self.sweep)
        self._roomy = QScrollArea(widgetResizable=True)  # for screens that are too small for it
        self._roomy.setFrameShape(QFrame.Shape.NoFrame)
        self._roomy.setWidget(self.turns)
        self._answers.addWidget(self._roomy)
        questions = self.for_week, self.for_cap, self.for_people, self.all_day
        choice = row(*questions, STRETCH, spacing=22, margins=(14, 10, 14, 0))
        self.setLayout(column(choice, self._answers, spacing=0))
        for question in questions:
            question.toggled.connect(self._show)
        self.staff.cap_wanted.connect(self.for_cap.click)
        document.changed.connect(self._follow)
        document.opened.connect(self._choose_question)
        self._follow()
        self._choose_question()

    def _choose_question(self) -> None:
        if self._document.office:
            self.for_week.setChecked(True)

    def _show(self) -> None:
        self.staff.ask.ask_for_people(self.for_people.isChecked())
        page = self.sweep if self.all_day.isChecked() else self.staff
        self._answers.setCurrentWidget(self._roomy if self.for_week.isChecked() else page)

    def _follow(self) -> None:
        has_hours = self._document.problem.has_hours
        if has_hours and self.all_day.isChecked():
            self.for_cap.setChecked(True)
        self.all_day.setEnabled(not has_hours)
        self.all_day.setToolTip(NOT_WITH_HOURS if has_hours else ALL_DAY)


class AnalysisWindow(QDialog):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Analysis")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        resize_within_screen(self, QSize(1220, 660))
        self.tabs = QTabWidget()
        self.people = PeoplePage(document)
        self.pages: dict[str, Page] = {
            "staff": self.people.staff,
            "turns": self.people.turns,
            "sweep": self.people.sweep,
            "shifts": ShiftsPage(document),
            "stress": StressPage(document),
        }
        self.tabs.addTab(self.people, "How many people, and when")
        self.tabs.addTab(self.pages["shifts"], "This plan's shifts and handovers")
        self.tabs.addTab(self.pages["stress"], "What if flights run late")
        self._solvers = self.people.staff.solver, self.people.sweep.solver, self.people.turns.solver
        for solver in self._solvers:
            solver.busy_changed.connect(self._end_idle_workers)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tabs)
        # The main window's shortcuts do not reach another window.
        QShortcut(QKeySequence.StandardKey.Undo, self).activated.connect(document.undo)
        QShortcut(QKeySequence.StandardKey.Redo, self).activated.connect(document.redo)

    def show_page(self, name: str) -> None:
        """'staff' leaves the first tab's question as it is."""
        if name == "sweep":
            self.people.all_day.click()
        elif name == "turns":
            self.people.for_week.click()
        is_first = name in ("staff", "sweep", "turns")
        self.tabs.setCurrentWidget(self.people if is_first else self.pages[name])
        self.show()
        self.raise_()
        self.activateWindow()

    def shutdown(self) -> None:
        self.hide()
        for page in self.pages.values():
            page.jobs.shutdown()

    def hideEvent(self, event: QHideEvent) -> None:
        """Closing stops a search, and keeps what it found; being minimised does neither."""
        if not event.spontaneous():
            for solver in self._solvers:
                solver.stop()
            self._end_idle_workers()

    def _end_idle_workers(self) -> None:
        for solver in self._solvers if self.isHidden() else ():
            if not solver.busy:
                solver.process.close()
