"""What the pages have in common: controls on top, then the answer in words, then in detail."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPen, QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMessageBox,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from flightdesk.live.past import is_under_way
from flightdesk.project import Project
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import Job, JobThread
from flightdesk_gui.live.dialogs import AFRESH, what_planning_costs
from flightdesk_gui.theme import blend, colours
from flightdesk_gui.widgets import Index, label
from flightdesk_gui.widgets.status import StatusStrip

# Bars drawn in a table's column, so that they line up with their rows however many there are.


class Bar(NamedTuple):
    """From and to are shares of the column's width."""

    start: float
    end: float
    strength: float
    """How much of the accent colour it has."""


@dataclass(frozen=True)
class Bars:
    bars: tuple[Bar, ...]
    """Later ones are drawn over earlier ones."""
    limit: float | None = None


def bar_colour(strength: float) -> QColor:
    return blend(colours().surface, colours().accent, strength)


class BarsDelegate(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        drawing: Bars | None = index.data(Qt.ItemDataRole.UserRole)
        if drawing is None:
            return
        area = QRectF(option.rect).adjusted(10, 7, -10, -7)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for start, end, strength in drawing.bars:
            left, width = area.left() + start * area.width(), (end - start) * area.width()
            painter.setBrush(bar_colour(strength))
            painter.drawRoundedRect(QRectF(left, area.top(), width - 1, area.height()), 2, 2)
        if drawing.limit is not None:
            x = area.left() + drawing.limit * area.width()
            painter.setPen(QPen(QColor(colours().bad), 1.5, c=Qt.PenCapStyle.FlatCap))
            painter.drawLine(QLineF(x, option.rect.top(), x, option.rect.bottom() + 1))
        painter.restore()


TRIED_IN_OFFICE = (
    "These desks are tried as the office's turns from this date on, under its own rules. Accept "
    "the trial in the main window to keep them."
)
SETTLE_MS = 60


class Page(QWidget):
    def __init__(self, document: Document, jobs: JobThread) -> None:
        super().__init__()
        self.document, self.jobs = document, jobs
        jobs.setParent(self)
        self.controls, self.body = QHBoxLayout(), QHBoxLayout()
        self.status = StatusStrip(jobs)
        self.note = label(role="muted", wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 12, 14, 12)
        layout.setSpacing(10)
        layout.addLayout(self.controls)
        layout.addWidget(self.status)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.note)
        jobs.failed.connect(self.status.complain)

    def tries_in_office(self, project: Project) -> bool:
        """Whether its desks go to the office, as a trial of its turns."""
        if self.document.has_turns_of_office:
            self.document.desks_wanted.emit(project)
            self.status.say(TRIED_IN_OFFICE)
        return self.document.has_turns_of_office

    def may_replace_plan(self) -> bool:
        """Once the day has begun, it asks."""
        if self.document.office:  # whose door refuses whatever would change the past
            return True
        if not is_under_way(project := self.document.project):
            return True
        cost, cancel = what_planning_costs(project, "This"), QMessageBox.StandardButton.Cancel
        box = QMessageBox(QMessageBox.Icon.NoIcon, "The day has begun", cost, cancel, self)
        go_on = box.addButton(AFRESH, QMessageBox.ButtonRole.AcceptRole)
        box.setDefaultButton(cancel)
        box.exec()
        box.deleteLater()
        return box.clickedButton() is go_on


class LivePage(Page):
    """Works its answer out again, off the UI thread, whenever it is in sight and out of date."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, JobThread())
        self._stale = True
        self._settle = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settle.timeout.connect(self._start)
        self.jobs.reported.connect(self._advance)
        self.jobs.succeeded.connect(self._finish)
        self.jobs.busy_changed.connect(self._settle_soon)
        document.changed.connect(self.refresh)

    def job(self) -> Job:
        """The work for things as they are now. It reports (done, of)."""
        raise NotImplementedError

    def show_answer(self, answer: Any) -> None:
        """None clears the page."""
        raise NotImplementedError

    def refresh(self) -> None:
        self._stale = True
        self.jobs.stop()
        self._settle_soon()

    def showEvent(self, event: QShowEvent) -> None:
        self._start()

    def _settle_soon(self) -> None:
        if self._stale and self.isVisible():
            self._settle.start()

    def _start(self) -> None:
        if not self._stale or self.jobs.busy:
            return
        self._stale = False
        if self.document.project.has_plan:
            self.jobs.submit(self.job())
        else:
            self.show_answer(None)
            self.status.say("No flight has a desk yet. Solve first, and this page fills in.")

    def _advance(self, progress: tuple[int, int]) -> None:
        self.status.advance(*progress)

    def _finish(self, answer: object) -> None:
        if not self._stale:
            self.show_answer(answer)
