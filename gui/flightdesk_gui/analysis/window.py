"""The window for questions about desks, shifts, turns and delays: a tab for each."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QFrame,
    QRadioButton,
    QScrollArea,
    QStackedWidget,
    QTabWidget,
    QWidget,
)

from flightdesk_gui.analysis.page import Page
from flightdesk_gui.analysis.split_page import SplitPage
from flightdesk_gui.analysis.staff_page import StaffPage
from flightdesk_gui.analysis.stress_page import StressPage
from flightdesk_gui.analysis.sweep_page import SweepPage
from flightdesk_gui.analysis.turns_page import TurnsPage
from flightdesk_gui.document import Document
from flightdesk_gui.widgets import STRETCH, column, row
from flightdesk_gui.widgets.controls import resize_within_screen

TITLES = {
    "sweep": "How many desks?",
    "staff": "Shifts for this day",
    "turns": "Design turns",
    "stress": "What if flights run late?",
}
SPLIT_DESKS = "Split my desks, keeping their flights"
LIST_SHIFTS = "List my shifts and their handovers"
CONTINUED_HERE = ("solve", "staff", "keep")
"""The next-step commands that leave this window open."""


class AnalysisWindow(QDialog):
    command_wanted = Signal(str)
    """Emitted with the key of the main window's command that the user chose as next step."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.setWindowTitle("Analyse")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        resize_within_screen(self, QSize(1220, 660))
        sweep, turns, stress = SweepPage(document), TurnsPage(document), StressPage(document)
        self.shifts = shifts = ShiftsTab(document)
        self.pages: dict[str, Page] = {
            "sweep": sweep,
            "staff": shifts.staff,
            "split": shifts.split,
            "turns": turns,
            "stress": stress,
        }
        self.tabs = QTabWidget()
        for tab, title in zip(
            (sweep, shifts, _scrolled(turns), stress), TITLES.values(), strict=True
        ):
            self.tabs.addTab(tab, title)
        self.setLayout(column(self.tabs))
        self._solvers = sweep.solver, shifts.staff.solver, turns.solver
        for solver in self._solvers:
            solver.busy_changed.connect(self._end_idle_workers)
        for page in self.pages.values():
            page.status.command_wanted.connect(self._go_on)
        # The main window's shortcuts do not reach another window.
        QShortcut(QKeySequence.StandardKey.Undo, self).activated.connect(document.undo)
        QShortcut(QKeySequence.StandardKey.Redo, self).activated.connect(document.redo)
        document.changed.connect(self._show_tabs_that_apply)
        self._show_tabs_that_apply()

    def show_page(self, name: str) -> None:
        """Bring the window up at the tab `name`, a key of `TITLES`."""
        self.tabs.setCurrentIndex(list(TITLES).index(name))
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

    def _show_tabs_that_apply(self) -> None:
        """Hide the sweep where desks have hours, and one day's shifts in an office.

        Shifts designed for one day would not last an office's week.
        """
        applies = {
            "sweep": not self._document.problem.has_hours,
            "staff": not self._document.office,
        }
        for place, name in enumerate(TITLES):
            self.tabs.setTabVisible(place, applies.get(name, True))

    def _go_on(self, command: str) -> None:
        if command not in CONTINUED_HERE:
            self.close()
        self.command_wanted.emit(command)

    def _end_idle_workers(self) -> None:
        for solver in self._solvers if self.isHidden() else ():
            if not solver.busy:
                solver.process.close()


class ShiftsTab(QWidget):
    """The three ways to get one day's shifts."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.staff, self.split = StaffPage(document), SplitPage(document)
        self.for_cap = QRadioButton("The fewest paid hours")
        self.for_cap.setChecked(True)
        self.for_people = QRadioButton("The lightest desks for the people I have")
        self.by_splitting = QRadioButton()
        self._pages = QStackedWidget()
        self._pages.addWidget(self.staff)
        self._pages.addWidget(self.split)
        ways = self.for_cap, self.for_people, self.by_splitting
        choice = row(*ways, STRETCH, spacing=22, margins=(14, 10, 14, 0))
        self.setLayout(column(choice, self._pages, spacing=0))
        for way in ways:
            way.toggled.connect(self._show_way)
        self.staff.cap_wanted.connect(self.for_cap.click)
        self.split.used.connect(self.for_cap.click)
        self.split.used.connect(self.staff.say_in_use)
        document.changed.connect(self._follow)
        self._follow()

    def _show_way(self) -> None:
        self.staff.ask.ask_for_people(self.for_people.isChecked())
        self._pages.setCurrentWidget(self.split if self.by_splitting.isChecked() else self.staff)

    def _follow(self) -> None:
        has_hours = self._document.problem.has_hours
        self.by_splitting.setText(LIST_SHIFTS if has_hours else SPLIT_DESKS)


def _scrolled(page: Page) -> QScrollArea:
    """Wrap a page in a scroll area, for small screens."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(page)
    return area
