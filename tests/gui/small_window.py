"""The chart or the Desks tab in a window of their own, which is much quicker to build."""

from types import SimpleNamespace

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QMainWindow

from flightdesk_gui.actions import Actions
from flightdesk_gui.chart.panel import ChartPanel
from flightdesk_gui.desks.panel import DeskPanel
from flightdesk_gui.document import Document
from flightdesk_gui.editor import Editor
from flightdesk_gui.figures.strip import FigureStrip
from flightdesk_gui.widgets import card, column
from tests.gui.driver import Driver


class SmallWindow(QMainWindow):
    def __init__(self, shows_desks):
        super().__init__()
        self.setCentralWidget(card(layout := column(), ""))
        self.document, self.commands = Document(parent=self), Actions(self, self.menuBar())
        self.commands.follow(self.document)
        self.commands.note(is_open=True)
        self.commands.connect(undo=self.document.undo, redo=self.document.redo)
        self.editor = Editor(self.document, self.commands, self)
        if shows_desks:
            layout.addWidget(panel := DeskPanel(self.editor))
            self.workbench = SimpleNamespace(desk_panel=panel, desks=panel.table)
        else:
            layout.addWidget(strip := FigureStrip(self.document))
            layout.addWidget(panel := ChartPanel(self.editor), 1)
            self.workbench = SimpleNamespace(chart=panel, figure_strip=strip)
            panel.view.setFocus()


class SmallDriver(Driver):
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.document, self.bench = window.document, window.workbench

    @property
    def chart(self):
        return self.bench.chart.view


def small_user(request, qtbot, launch, shows_desks=False):
    """For a folder's `user` fixture. A test that names `whole_window` gets the main window."""
    if "whole_window" in request.fixturenames:
        yield launch()
        return
    window = SmallWindow(shows_desks)
    window.resize(980, 670)
    window.show()
    yield SmallDriver(qtbot, window)
    window.close()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
