"""The analysis pages' base classes: controls on top, a status line, then the details."""

from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMessageBox,
    QVBoxLayout,
    QWidget,
)

from flightdesk.analysis.designing import Design
from flightdesk.live.past import is_under_way
from flightdesk.project.wording import format_figure
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import Job, JobThread
from flightdesk_gui.live.dialogs import AFRESH, what_planning_costs
from flightdesk_gui.widgets import label
from flightdesk_gui.widgets.fields import push_button
from flightdesk_gui.widgets.status import StatusStrip

SETTLE_MS = 60
ENDINGS = {"stopped": "Stopped.", "time limit": "The time ran out."}


class AnswerStrip(StatusStrip):
    """A status strip that can show a button for the next step beside its message."""

    command_wanted = Signal(str)

    def __init__(self, jobs: JobThread) -> None:
        super().__init__(jobs)
        self._command = ""
        self.next_step = push_button("", "primary")
        self.next_step.hide()
        self.next_step.clicked.connect(lambda: self.command_wanted.emit(self._command))
        layout = self.layout()
        assert layout
        layout.addWidget(self.next_step)

    def say(self, text: str, tone: str = "") -> None:
        super().say(text, tone)
        self.next_step.hide()

    def offer(self, text: str, command: str) -> None:
        """Show a button for `command`, a main window command's key, until the next message."""
        self._command = command
        self.next_step.setText(text)
        self.next_step.show()


class Page(QWidget):
    def __init__(self, document: Document, jobs: JobThread) -> None:
        super().__init__()
        self.document, self.jobs = document, jobs
        jobs.setParent(self)
        self.controls, self.body = QHBoxLayout(), QHBoxLayout()
        self.status = AnswerStrip(jobs)
        self.note = label(role="muted", wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 12, 14, 12)
        layout.setSpacing(10)
        layout.addLayout(self.controls)
        layout.addWidget(self.status)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.note)
        jobs.failed.connect(self.status.complain)

    def may_replace_plan(self) -> bool:
        """Whether the plan may be replaced. Asks the user if a single day is under way."""
        if self.document.office:  # an office itself refuses whatever would change the past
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


class FollowingPage(Page):
    """A page that recomputes its answer whenever it is visible and the project has changed."""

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
        """The job that computes the answer for the current project. It reports (done, total)."""
        raise NotImplementedError

    def show_answer(self, answer: Any) -> None:
        """Show the job's result, or clear the page for None."""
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
            self.status.offer("Solve", "solve")

    def _advance(self, progress: tuple[int, int]) -> None:
        self.status.advance(*progress)

    def _finish(self, answer: object) -> None:
        if not self._stale:
            self.show_answer(answer)


def describe_ending(design: Design) -> str:
    """Why a search that has a plan ended early, or ''.

    Running out of time is not mentioned if the plan is proven best.
    """
    is_news = design.ending == "stopped" or design.status != "optimal"
    return design.reason or (ENDINGS.get(design.ending, "") if is_news else "")


def describe_cap_change(before: float | None, after: float | None) -> str:
    if after == before:
        return ""
    return (
        f"The workload cap in your rules is now {'off' if after is None else format_figure(after)}."
    )
