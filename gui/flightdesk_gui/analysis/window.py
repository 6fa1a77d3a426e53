"""The three questions about a plan, in a window that stays open beside it."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QHideEvent, QKeySequence
from PySide6.QtWidgets import QDialog, QTabWidget, QVBoxLayout, QWidget

from flightdesk_gui.analysis.page import Page
from flightdesk_gui.analysis.shifts_page import ShiftsPage
from flightdesk_gui.analysis.stress_page import StressPage
from flightdesk_gui.analysis.sweep_page import SweepPage
from flightdesk_gui.document import Document
from flightdesk_gui.widgets.screen import resize_within_screen

PAGES = {
    "sweep": ("How many desks", SweepPage),
    "shifts": ("Shifts and handovers", ShiftsPage),
    "stress": ("Delays", StressPage),
}


class AnalysisWindow(QDialog):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Analysis")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        resize_within_screen(self, QSize(1160, 620))
        self.tabs = QTabWidget()
        self.pages: dict[str, Page] = {}
        for name, (title, page) in PAGES.items():
            self.pages[name] = page(document)
            self.tabs.addTab(self.pages[name], title)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tabs)
        # The main window's shortcuts do not reach another window.
        for action, keys in (
            (document.undo_stack.createUndoAction(self), QKeySequence.StandardKey.Undo),
            (document.undo_stack.createRedoAction(self), QKeySequence.StandardKey.Redo),
        ):
            action.setShortcuts(keys)
            self.addAction(action)

    def show_page(self, name: str) -> None:
        self.tabs.setCurrentWidget(self.pages[name])
        self.show()
        self.raise_()
        self.activateWindow()

    def shutdown(self) -> None:
        self.hide()
        for page in self.pages.values():
            page.jobs.shutdown()

    def hideEvent(self, event: QHideEvent) -> None:
        """Closing stops a sweep; being minimised does not."""
        if not event.spontaneous():
            self.pages["sweep"].jobs.stop()
