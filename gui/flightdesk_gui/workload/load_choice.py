"""The toolbar's choice of how a flight's load is counted."""

from dataclasses import replace

from PySide6.QtCore import QObject, QSignalBlocker
from PySide6.QtWidgets import QToolButton

from flightdesk.editing.edits import with_problem
from flightdesk.model.loads import LoadModel
from flightdesk.model.workload_table import STARTING_TABLE
from flightdesk_gui.editor import Editor
from flightdesk_gui.theme.icons import set_icon
from flightdesk_gui.widgets import choice, describe

SCHEDULED, TWO_PHASE, OFFICE = range(3)
LOADS = (("Constant", SCHEDULED), ("Two-phase", TWO_PHASE), ("Office's own", OFFICE))
MEANING = (
    "A constant load, from the schedule, lasts from departure to arrival. Two-phase halves it an "
    "hour after departure. The office's own counts minutes of planning and following, by a table "
    "that you set."
)


class LoadChoice(QObject):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._editor, self._document = editor, editor.document
        self._office: LoadModel | None = None  # the last table, to come back to
        self.box = choice("Load model", MEANING, LOADS)
        self.edit = QToolButton()
        describe(self.edit, "Edit the workload", "Edit the office's workload table.")
        set_icon(self.edit, "rename")
        self.box.currentIndexChanged.connect(self._choose)
        self.edit.clicked.connect(self.edit_table)
        editor.actions.connect(workload=self.edit_table)
        self._document.changed.connect(self._follow)
        self._follow()

    def edit_table(self) -> None:
        from flightdesk_gui.workload.dialog import WorkloadDialog  # it loads the file readers

        problem = self._document.problem
        loads = self._office or problem.loads.with_workload(STARTING_TABLE)
        own = [flight for flight in problem.flights if not flight.carried]
        dialog = WorkloadDialog(loads, own, self.box.window())
        if dialog.exec():
            self._use("Change the workload", dialog.loads)
        dialog.deleteLater()
        self._follow()

    def _choose(self) -> None:
        chosen = self.box.currentData()
        if chosen == OFFICE:
            self.edit_table()
        else:
            loads = self._document.problem.loads.with_workload(None)
            self._use("Change the load model", replace(loads, two_phase=chosen == TWO_PHASE))

    def _use(self, text: str, loads: LoadModel) -> None:
        if not self._editor.apply(text, lambda project: with_problem(project, loads=loads)):
            self._follow()

    def _follow(self) -> None:
        loads = self._document.problem.loads
        if loads.workload:
            self._office = loads
        with QSignalBlocker(self.box):
            self.box.setCurrentIndex(OFFICE if loads.workload else int(loads.two_phase))
        if self.edit.parent() or not loads.workload:  # or it would show as a window of its own
            self.edit.setVisible(bool(loads.workload))
