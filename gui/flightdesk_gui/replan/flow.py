"""The three ways into a re-plan."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from flightdesk.model.errors import InputError
from flightdesk.model.schedule import Schedule
from flightdesk.project.revision import closing, improving, revising
from flightdesk.project.source import Source
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import SolverThread
from flightdesk_gui.replan.dialog import ReplanDialog


class Replanner(QObject):
    refused = Signal(str)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.solver = SolverThread(self)
        self.dialog = ReplanDialog(document, self.solver, parent)

    def replan(self) -> None:
        self.dialog.propose(improving(self._document.project))

    def close_desk(self, desk: int) -> None:
        try:
            revision = closing(self._document.project, desk)
            name = self._document.problem.desks[desk].name
            self.dialog.propose(replace(revision, title=f"Remove {name}"))
        except InputError as error:
            self.refused.emit(str(error))

    def load_revised(self, schedule: Schedule, source: Source | None = None) -> None:
        self.dialog.propose(revising(self._document.project, schedule, source))

    def shutdown(self) -> None:
        self.dialog.reject()
        self.solver.shutdown()
