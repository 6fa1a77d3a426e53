"""The one object that every view observes: the open project, its figures and the selection."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from flightdesk.editing.edits import same_question, same_scale, with_takers_filled
from flightdesk.editing.moves import is_later, stint_at
from flightdesk.live.past import as_live_edit, at_same_time, restored, with_roster_followed
from flightdesk.model.desk import numbered_desks
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.flight import FlightNames
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.model.schedule import Schedule
from flightdesk.model.stints import Stint
from flightdesk.project import Project
from flightdesk.solve.options import SolveOptions

if TYPE_CHECKING:
    from flightdesk_gui.office.session import Session

UNDO_STEPS = 500

NEW_WORK = SolveOptions(objective="balanced")  # with hours, Project makes that "busiest"


def blank_project() -> Project:
    return Project(Problem(Schedule(()), numbered_desks(1)), Plan.empty(0), NEW_WORK)


class Document(QObject):
    """The open project, with its figures, the selection and the undo history.

    Projects are immutable, so an undo step is just the project before and the one after. In an
    office the project is a view of one day, and the session takes the edits and the history.
    """

    changed = Signal()
    """Emitted when the project is replaced: after an edit, an undo or an opening."""
    opened = Signal()
    """Emitted after `changed` when the project is unrelated to the one before."""
    selection_changed = Signal()
    time_changed = Signal()
    """Emitted in Live when only the project's `now` has changed."""
    refused = Signal(str)
    """Emitted with the reason why Undo or Redo did nothing."""
    history_changed = Signal()

    def __init__(self, project: Project | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = project or blank_project()
        self.figures: Figures = evaluate(self.project.problem, self.project.plan)
        self.selection: frozenset[int] = frozenset()
        """The selected flights' indexes in the schedule."""
        self._held_at: dict[int, int] = {}  # by flight, the start of its selected later stint
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(UNDO_STEPS)
        self.undo_stack.indexChanged.connect(self.history_changed)
        self.undo_stack.cleanChanged.connect(self.history_changed)
        self.office: Session | None = None
        self._names: tuple[object, FlightNames] = None, FlightNames(())

    @property
    def problem(self) -> Problem:
        return self.project.problem

    @property
    def names(self) -> FlightNames:
        """The flights' names as shown, which match those on the sheets."""
        if self._names[0] is not (flights := self.project.flights):
            self._names = flights, FlightNames(flight.name for flight in flights)
        return self._names[1]

    @property
    def is_read_only(self) -> bool:
        return self.office is not None and not self.office.may_write

    @property
    def undo_text(self) -> str:
        """The text of the step that Undo would take back, or '' if there is none."""
        return self.office.undo_text if self.office else self.undo_stack.undoText()

    @property
    def redo_text(self) -> str:
        return self.office.redo_text if self.office else self.undo_stack.redoText()

    def open(self, project: Project, office: "Session | None" = None) -> None:
        """Show another project, with no selection and an empty undo stack."""
        if self.office:
            self.office.close()
        self.office = office
        self.select(())
        self._show(project)
        self.undo_stack.clear()
        self.opened.emit()

    def change(
        self,
        text: str,
        project: Project,
        *,
        solved: bool = False,
        run: object = None,
        known: Figures | None = None,
    ) -> None:
        """Replace the project, as one undo step named `text`.

        The solver's bound and plan are dropped where they may no longer hold, and a flight left on
        a closing desk gets a taker. Pass `solved` to skip both, when `lower_bound` and
        `solver_plan` were found for this project.

        Consecutive changes with the same `run` are undone together. `known` are the project's
        figures, if already worked out. In Live, an edit that would change the past raises
        InputError.
        """
        if not solved:
            project = with_takers_filled(self.project, project)
            if not same_question(self.project, project):
                project = replace(project, lower_bound=None, solver_plan=None)
            if not same_scale(project.problem, self.problem) and not self._is_news(project):
                project = replace(project, solved_busiest=None)
        project = at_same_time(with_roster_followed(self.project, project), self.project)
        is_news, desks = self._is_news(project), project.problem.desks
        if project.now is not None and not is_news:
            project = as_live_edit(self.project, project, text)
            is_news = project.problem.desks != desks  # somebody was relieved
        if project == self.project:
            return
        if self.office:
            self.office.record(text, project, "plan" if solved else "news" if is_news else "edit")
        else:
            self._show(project, _Step(text, self.project, project, run), known)

    def show_view(self, view: Project) -> None:
        """Show another view of the office. Flights stay selected, even if their indexes shift."""
        was, ids = self.project, [flight.id for flight in view.flights]
        is_same_list = ids == [flight.id for flight in was.flights]
        if is_same_list and [d.id for d in view.problem.desks] == [d.id for d in was.problem.desks]:
            view = _sharing(view, was)
            if view == was and view.solved_busiest == was.solved_busiest:
                return
        chosen = {was.flights[place].id for place in self.selection}
        if not is_same_list:
            self.select(())
        self._show(view)
        if not is_same_list:
            self.select(place for place, key in enumerate(ids) if key in chosen)

    def undo(self) -> None:
        if self.office:
            self.office.undo()
        elif isinstance(step := self.undo_stack.command(self.undo_stack.index() - 1), _Step):
            self._restore(step.before, f"Undo {step.text()}", self.undo_stack.undo)

    def redo(self) -> None:
        if self.office:
            self.office.redo()
        elif isinstance(step := self.undo_stack.command(self.undo_stack.index()), _Step):
            self._restore(step.after, f"Redo {step.text()}", self.undo_stack.redo)

    def _restore(self, wanted: Project, text: str, move_stack: Callable[[], None]) -> None:
        """Undo or redo to `wanted`, unless Live refuses it.

        Qt's stack only keeps the steps, since it has no way to refuse one.
        """
        try:
            project = restored(wanted, self.project, text)
        except InputError as error:
            self.refused.emit(str(error))
            return
        move_stack()
        if len(project.log) > len(wanted.log):  # it is not the project that was saved
            self.undo_stack.resetClean()
        self._show(project)

    def set_time(self, now: int) -> None:
        """Set the project's `now` in Live, with no undo step."""
        if self.project.now not in (None, now):
            self.project = replace(self.project, now=now)
            self.time_changed.emit()

    def select(self, flights: Iterable[int]) -> None:
        selection = frozenset(flights)
        self._select(selection, {f: at for f, at in self._held_at.items() if f in selection})

    def select_stints(self, stints: Iterable[Stint], adding: bool = False) -> None:
        """Select these stints' flights, so that a move acts on these stints of them."""
        chosen = {stint.flight: stint for stint in stints}
        held_at = {f: at for f, at in self._held_at.items() if adding and f not in chosen}
        held_at |= {f: stint.profile.start for f, stint in chosen.items() if is_later(stint)}
        self._select(self.selection.union(chosen) if adding else frozenset(chosen), held_at)

    def stint_in_hand(self, flight: int) -> Stint:
        """The stint by which a flight was selected, or else its first."""
        return stint_at(self.project, flight, self._held_at.get(flight))

    def _is_news(self, project: Project) -> bool:
        """Whether a change comes from Live, and so brings its own entry in the log."""
        return project.log != self.project.log

    def _select(self, selection: frozenset[int], held_at: dict[int, int]) -> None:
        if (selection, held_at) != (self.selection, self._held_at):
            self.selection, self._held_at = selection, held_at
            self.selection_changed.emit()

    def _show(
        self, project: Project, step: QUndoCommand | None = None, known: Figures | None = None
    ) -> None:
        figures = evaluate(project.problem, project.plan, known or self.figures)
        if len(project.problem.flights) != len(self.problem.flights):
            self.select(())  # the indexes have shifted
        self.project, self.figures = project, figures
        if step:
            self.undo_stack.push(step)
        self.changed.emit()


class _Step(QUndoCommand):
    def __init__(self, text: str, before: Project, after: Project, run: object) -> None:
        super().__init__(text)
        self.before, self.after, self._run = before, after, run

    def id(self) -> int:
        return -1 if self._run is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Step) or other._run is not self._run:
            return False
        self.after = other.after
        return True


def _sharing(view: Project, earlier: Project) -> Project:
    """The view, reusing the earlier Problem object if equal, so that its caches are kept."""
    if view.problem is not earlier.problem and view.problem == earlier.problem:
        return replace(view, problem=earlier.problem)
    return view
