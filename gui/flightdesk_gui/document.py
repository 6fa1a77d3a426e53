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
    """Projects are immutable, so an undo step is just the project before and the one after.

    In an office the project is a view of one day, and the session takes the edits and the history.
    """

    changed = Signal()
    """The project is another one: after an edit, an undo or an opening."""
    opened = Signal()
    """Follows `changed` when the project has nothing to do with the one before."""
    selection_changed = Signal()
    time_changed = Signal()
    """In Live, the project is the same but for its `now`."""
    refused = Signal(str)
    """Why Undo or Redo did nothing."""
    history_changed = Signal()

    def __init__(self, project: Project | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = project or blank_project()
        self.figures: Figures = evaluate(self.project.problem, self.project.plan)
        self.selection: frozenset[int] = frozenset()
        """Flights, by their places in the schedule."""
        self._held_at: dict[int, int] = {}  # a minute of each later stint that is in hand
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
        """For showing flights' names as the sheets do."""
        if self._names[0] is not (flights := self.project.flights):
            self._names = flights, FlightNames(flight.name for flight in flights)
        return self._names[1]

    @property
    def is_read_only(self) -> bool:
        return self.office is not None and not self.office.may_write

    @property
    def undo_text(self) -> str:
        """Empty where there is nothing to undo."""
        return self.office.undo_text if self.office else self.undo_stack.undoText()

    @property
    def redo_text(self) -> str:
        return self.office.redo_text if self.office else self.undo_stack.redoText()

    def open(self, project: Project, office: "Session | None" = None) -> None:
        """Start afresh, with nothing to undo."""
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
        """One undo step. What the solver said is withdrawn where it may no longer hold.

        A flight that the edit leaves on a closing desk gets a taker in the same step.
        Pass `solved` when the project's `lower_bound` and `solver_plan` were found for it.
        Changes that follow each other with the same `run` are undone together. `known` are
        the project's figures, where they have been worked out already.
        In Live, InputError refuses an edit that would change the past.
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
        """Another view of the office. Flights stay selected, though their places may shift."""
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
        """Qt's stack only keeps the steps: it could not refuse one, as Live must."""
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
        """Time passes with no undo step."""
        if self.project.now not in (None, now):
            self.project = replace(self.project, now=now)
            self.time_changed.emit()

    def select(self, flights: Iterable[int]) -> None:
        selection = frozenset(flights)
        self._select(selection, {f: at for f, at in self._held_at.items() if f in selection})

    def select_stints(self, stints: Iterable[Stint], adding: bool = False) -> None:
        """Select their flights. A move then acts on these stints of them."""
        chosen = {stint.flight: stint for stint in stints}
        held_at = {f: at for f, at in self._held_at.items() if adding and f not in chosen}
        held_at |= {f: stint.profile.start for f, stint in chosen.items() if is_later(stint)}
        self._select(self.selection.union(chosen) if adding else frozenset(chosen), held_at)

    def stint_in_hand(self, flight: int) -> Stint:
        """The stint by which a flight was selected, or else its first."""
        return stint_at(self.project, flight, self._held_at.get(flight))

    def _is_news(self, project: Project) -> bool:
        """Whether it comes from Live, with its own entry in the log."""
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
            self.select(())  # places have shifted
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
    """With the earlier problem itself if it is equal, so that what was worked out for it holds."""
    if view.problem is not earlier.problem and view.problem == earlier.problem:
        return replace(view, problem=earlier.problem)
    return view
