"""A proposed re-plan: its moves and figures, to accept or reject."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QWidget

from flightdesk.model.clock import format_time
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.revise import with_move_limit
from flightdesk.model.rules import MaxMoves
from flightdesk.model.schedule import Schedule
from flightdesk.model.wording import count, listing
from flightdesk.project.project import Source
from flightdesk.project.revision import (
    FlightChange,
    Revision,
    closing,
    edits_first,
    handovers_taken,
    improving,
    overwrite_warning,
    revising,
    usual_aim,
)
from flightdesk.project.wording import figure_name, pins_caveat
from flightdesk.solve.duty import OBJECTIVES_WITH_HOURS
from flightdesk.solve.result import Progress, Result
from flightdesk.solve.run import find_obstacle
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import SolverThread
from flightdesk_gui.solver.controls import AIMS
from flightdesk_gui.widgets import STRETCH, choice, column, label, row, set_tone
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_gui.widgets.fields import NumberBox, boxed, field
from flightdesk_gui.widgets.status import StatusStrip
from flightdesk_gui.widgets.table import Cell, Column, Row, Table, route

FIGURES: dict[str, Callable[[Figures], float]] = {
    "Total": lambda figures: figures.value("total"),
    "Busiest desk": lambda figures: figures.busiest,
    "Spread": lambda figures: figures.spread,
    "Handovers": handovers_taken,
    "Broken rules": lambda figures: len(figures.violations),
}
FIRST_SIZE = QSize(1000, 600)
RESIZED = Qt.WidgetAttribute.WA_Resized
SETTLE_MS = 250
PACE_MS = 600  # between the plans shown during a search, so that each can be read
INKS = {"Moved": "accent", "New": "good", "Waiting": "warning", "Removed": "muted"}
COLUMNS = (
    Column("Change"),
    Column("Flight"),
    Column("Route", optional=True),
    Column("Departs"),
    Column("Arrives"),
    Column("From desk"),
    Column("To desk"),
    Column("Details", stretch=True, optional=True),
)


class Replanner(QObject):
    """Starts a re-plan: to improve the plan, to remove a desk, or for a revised schedule."""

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


class ReplanDialog(QDialog):
    """Shows a proposed re-plan. The document changes only when it is accepted."""

    def __init__(self, document: Document, solver: SolverThread, parent: QWidget | None) -> None:
        super().__init__(parent)
        self._document, self._solver = document, solver
        self._revision: Revision | None = None
        self._plan: Plan | None = None
        self._newest: Plan | None = None
        self._stale = False
        self._build()
        self._pace = QTimer(self, singleShot=True, interval=PACE_MS)
        self._pace.timeout.connect(self._show_newest)
        self._settle = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settle.timeout.connect(self._solve)
        self.limit.valueChanged.connect(self._ask_again)
        self.aim.activated.connect(self._ask_again)
        solver.reported.connect(self._take_progress)
        solver.succeeded.connect(self._take_result)
        solver.failed.connect(self._take_failure)
        document.changed.connect(self._withdraw)

    def _build(self) -> None:
        setting = MaxMoves.settings[0]
        self.story = label(role="heading", wrap=True)
        self.limit = NumberBox(setting.least, setting.most, "flights")
        self.limit.setValue(setting.usual)
        self.aim = choice("Aim", "What the moves improve first", AIMS)
        self.status, self.comparison = StatusStrip(self._solver), Comparison()
        self.table = Table("Changes", COLUMNS)
        self.warning = label(role="heading", wrap=True)
        set_tone(self.warning, "bad")
        buttons = QDialogButtonBox()
        self.accept_button = buttons.addButton("Accept", QDialogButtonBox.ButtonRole.AcceptRole)
        self.reject_button = buttons.addButton("Reject", QDialogButtonBox.ButtonRole.RejectRole)
        self.reject_button.setAutoDefault(False)
        self.accept_button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        limit = field("Move at most", self.limit, "Flights without a desk do not count")
        self.besides = label(role="muted")
        asked = row(limit, self.besides, STRETCH, field("Aim", self.aim), spacing=0)
        ending = row(self.warning, buttons)
        ending.setStretch(0, 1)
        parts = (self.story, asked, self.status, self.comparison, boxed(self.table), ending)
        self.setLayout(column(*parts, spacing=10, margins=(14, 14, 14, 14)))

    def propose(self, revision: Revision) -> None:
        self._revision = revision
        self.setWindowTitle(revision.title)
        self.story.setText(revision.story)
        self.warning.setText(overwrite_warning(revision.changes(revision.plan)))
        waiting = revision.plan.desk_of.count(NO_DESK)
        self.besides.setText(f"besides the {waiting:,} to be placed" if waiting else "")
        objective = usual_aim(revision.before.options.objective, revision.plan)
        self.aim.clear()
        for text, aim in AIMS:
            if aim in OBJECTIVES_WITH_HOURS or not revision.problem.has_hours:
                self.aim.addItem(text, aim)
        self.aim.setCurrentIndex(max(self.aim.findData(objective), 0))
        self._ask_again()
        resize_within_screen(self, self.size() if self.testAttribute(RESIZED) else FIRST_SIZE)
        self.setAttribute(Qt.WidgetAttribute.WA_Moved, False)  # centre it on the window again
        self.open()
        self._solve()

    def accept(self) -> None:
        revision, plan = self._revision, self._plan
        if revision is None or plan is None:
            return
        super().accept()
        before = revision.before
        # The run's own bound holds only under its move limit, so it is not kept.
        bound = before.lower_bound if revision.problem is before.problem else None
        project = replace(
            revision.project,
            plan=plan,
            lower_bound=bound,
            solver_plan=None if plan is revision.plan else plan,
        )
        if revision.problem.schedule is not before.problem.schedule:
            self._document.select(())  # the same indexes may now hold other flights
        self._document.change(revision.title, project, solved=True)

    def done(self, result: int) -> None:
        self._revision = None
        self._solver.stop()
        super().done(result)

    def _ask_again(self) -> None:
        if self._revision is None:
            return
        self._stale = True
        self._pace.stop()
        self._solver.stop()
        self._settle.start()
        self._show(None)
        self.status.say(
            f"Looking for the best plan with at most {count(self.limit.whole, 'move')}…"
        )

    def _solve(self) -> None:
        revision = self._revision
        if revision is None or not self._stale:
            return
        problem = with_move_limit(revision.problem, revision.plan, self.limit.whole)
        options = replace(revision.before.options, method="auto", objective=self.aim.currentData())
        if self._solver.solve(problem, options, revision.plan):
            self._stale = False
        else:
            self._settle.start()  # the run before is still stopping

    def _take_progress(self, progress: Progress) -> None:
        if progress.plan and not self._stale:
            self._newest = progress.plan
            if not self._pace.isActive():
                self._pace.start()

    def _show_newest(self) -> None:
        if self._revision and not self._stale and self._solver.busy:
            self._show(self._newest)
            self.status.say("Looking for a better plan. You can accept this one now.")

    def _take_result(self, result: Result) -> None:
        if self._stale or self._revision is None:
            return
        if result.plan is None:
            self._take_failure(f"{self._no_plan(self._revision, result)} {result.reason}")
            return
        kinds = Counter(change.kind.lower() for change in self._show(result.plan))
        what = listing(f"{number:,} {kind}" for kind, number in kinds.items())
        said = f"Flights: {what}." if kinds else "No flight needs to change desks."
        aim = figure_name(result.objective)
        proof = f"The {aim} is {'proven best' if result.status == 'optimal' else 'the best found'}"
        pins = pins_caveat(self._revision.problem)
        within = f"{pins} and" if pins else " with"
        said += f" {proof}{within} at most {count(self.limit.whole, 'move')}. {result.reason}"
        self.status.say(said.strip(), "warning" if result.reason else "good")

    def _no_plan(self, revision: Revision, result: Result) -> str:
        """A sentence that there is no plan. It blames the move limit only if more may help."""
        within = f"with at most {count(self.limit.whole, 'move')}"
        if result.status != "infeasible":
            return f"No plan was found {within}."
        if find_obstacle(revision.problem):
            return "No plan exists, however many flights move."
        return f"No plan exists {within}."

    def _take_failure(self, reason: str) -> None:
        """Show why solving failed, and offer the revision alone, to be finished by hand."""
        if not self._stale and self._revision is not None:
            self._show(self._revision.plan)
            self.accept_button.setText("Accept without re-planning")
            self.status.complain(reason)

    def _withdraw(self) -> None:
        if self._revision is None:
            return
        self._show(None)
        self._revision = None
        self._solver.stop()
        self.status.say("The plan changed meanwhile, so this no longer fits: ask again.", "warning")

    def _show(self, plan: Plan | None) -> list[FlightChange]:
        revision, self._plan = self._revision, plan
        if revision is None:
            return []
        changes = revision.changes(plan) if plan else []
        self.table.show_rows(list(map(_row, edits_first(changes))))
        after = evaluate(revision.problem, plan) if plan else None
        self.comparison.compare(self._document.figures, after)
        before = revision.before
        differs = (revision.problem, plan) != (before.problem, before.plan)
        self.accept_button.setText("Accept")
        self.accept_button.setEnabled(plan is not None and differs)
        return changes


def _row(change: FlightChange) -> Row:
    flight = change.flight
    times = map(format_time, (flight.departure, flight.arrival))
    kind = Cell(change.kind, INKS.get(change.kind, ""))
    was, now = (Cell(text or "–", tip=text) for text in (change.old_route, change.new_route))
    desks = was, Cell("stays", "muted") if change.keeps_desk else now
    text = f"⚠ {change.details}" if change.overwrites else change.details
    details = Cell(text, "bad" if change.overwrites else "", change.details)
    return kind, flight.name, route(flight), *times, *desks, details


class Comparison(QWidget):
    """A plan's main figures, before and after."""

    def __init__(self) -> None:
        super().__init__()
        self.values = {name: label(role="figure") for name in FIGURES}
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        self.captions = {name: label(name, "caption") for name in FIGURES}
        self._boxes = {name: boxed(self.captions[name], self.values[name]) for name in FIGURES}
        for name, value in self.values.items():
            value.setAccessibleName(f"{name}, before and after")
            layout.addWidget(self._boxes[name], 1)

    def compare(self, before: Figures, after: Figures | None) -> None:
        # Flights without a desk add no workload, which would pass for an improvement.
        fair = after is not None and not before.unassigned and not after.unassigned
        waiting = len(after.unassigned) if after else 0
        # Peaks that fall in different turns have no total or spread worth comparing.
        hidden = ("Total", "Spread") if before.problem.has_hours else ("Handovers",)
        first = next(name for name in FIGURES if name not in hidden)
        for name, caption in self.captions.items():
            warned = waiting and name == first
            caption.setText(f"{name}, {waiting:,} not placed" if warned else name)
            set_tone(caption, "warning" if warned else "")
            self._boxes[name].setHidden(name in hidden)
        for name, figure in FIGURES.items():
            was, value = figure(before), self.values[name]
            now = figure(after) if after else was
            value.setText(f"{was:,} → {now:,}" if after else f"{was:,} → …")
            set_tone(value, "" if now == was or not fair else "good" if now < was else "warning")
