"""The commands that change the plan and the desks, and the menus that offer them."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from flightdesk.editing import edits
from flightdesk.editing.moves import CLOSED, StintMove, ahead, is_later, movable, with_moves
from flightdesk.editing.preview import MovePreview
from flightdesk.model.errors import InputError
from flightdesk.model.plan import NO_DESK
from flightdesk.model.stints import Stint
from flightdesk.model.wording import count, listing
from flightdesk.project import Project
from flightdesk.project.desk_edits import with_desk_added, without_desks
from flightdesk_gui.actions import Actions
from flightdesk_gui.document import Document
from flightdesk_gui.widgets import menu_text, tip

LIVE_DESK_COMMANDS = ("pause", "overtime", "go_home", "sick", "relief", "note")
DESKS_IN_A_MENU = 20
MOST_REASONS = 6


class Editor(QObject):
    refused = Signal(str)
    said = Signal(str)
    """What a command did, where that cannot be seen."""
    desk_chosen = Signal()

    def __init__(self, document: Document, actions: Actions, window: QWidget) -> None:
        super().__init__(window)
        self.document, self.actions, self._window = document, actions, window
        self.desk: int | None = None
        """The desk that the desk commands act on."""
        actions.connect(
            swap=self._swap,
            pin=self._toggle_pins,
            add_desk=lambda: self.apply("Add a desk", lambda p: with_desk_added(p, self.desk)),
            rename_desk=self._ask_desk_name,
        )
        self._desks = document.problem.desks
        document.refused.connect(self.refused)
        document.changed.connect(self._follow_desks)
        document.selection_changed.connect(self._tell_commands)
        document.opened.connect(lambda: self.choose_desk(None))
        self._tell_commands()

    @property
    def is_live(self) -> bool:
        return self.document.project.now is not None

    def apply(self, text: str, edit: Callable[[Project], Project]) -> bool:
        try:
            self.document.change(text, edit(self.document.project))
        except InputError as error:
            self.refused.emit(str(error))
            return False
        return True

    def name(self, flights: Collection[int]) -> str:
        """The name of a single flight, or else a count such as '3 flights'."""
        if len(flights) != 1:
            return count(len(flights), "flight")
        return self.document.names.shown(self.document.project.flights[min(flights)].name)

    def preview_move(self) -> MovePreview:
        """A preview of moving the selected flights."""
        document = self.document
        return MovePreview(document.project, document.figures, self._in_hand(document.selection))

    def move(self, flights: Collection[int], desk: int) -> None:
        """Move flights to a desk. Of a flight with handovers, the selected stint moves."""
        to = "no desk" if desk == NO_DESK else self.document.problem.desks[desk].name
        name, stints = self.name(flights), movable(self.document.project, self._in_hand(flights))
        text = f"Hand {name} over to {to}" if all(map(is_later, stints)) else f"Move {name} to {to}"
        self._make_moves(text, [(stint, desk) for stint in stints])

    def choose_desk(self, desk: int | None) -> None:
        if desk != self.desk:
            self.desk = desk
            self._tell_commands()
            self.desk_chosen.emit()

    def set_desk_count(self, desks: int) -> bool:
        return self.apply(f"Use {count(desks, 'desk')}", lambda p: edits.with_desk_count(p, desks))

    def rename_desk(self, desk: int, name: str) -> bool:
        return self.apply("Rename a desk", lambda p: edits.with_desk_renamed(p, desk, name))

    def remove_desk(self, desk: int) -> None:
        """Remove a desk, which leaves its flights without one."""
        name = self.document.problem.desks[desk].name
        self.apply(f"Remove {name}", lambda p: without_desks(p, [desk]))

    def ask_dispatcher(self, desk: int, number: int) -> None:
        if staffing := self.document.project.staffing:
            at = self.document.problem.desks[desk].name
            prompt = f"Dispatcher of shift {number}:"
            name, accepted = QInputDialog.getText(
                self._window, at, prompt, text=staffing.dispatcher(at, number)
            )
            if accepted:
                named = staffing.with_dispatcher(at, number, name)
                self.apply("Name a dispatcher", lambda p: replace(p, staffing=named))

    def show_move_menu(self, at: QPoint) -> None:
        menu = self._menu()
        self._list_desks(menu)
        menu.popup(at)
        if usable := [each for each in menu.actions() if each.isEnabled() and each.text()]:
            menu.setActiveAction(usable[0])

    def show_flight_menu(self, at: QPoint) -> None:
        menu = self._menu()
        if self.is_live:
            news = ("delay", "cancel", "divert", "released", "note")
            menu.addActions([self.actions[key] for key in news])
            menu.addSeparator()
        if self.document.selection:
            self._list_desks(menu.addMenu("&Move to desk"))
        for keys in (("swap", "pin"), ("copy", "paste"), ("add_flight", "duplicate", "delete")):
            menu.addActions([self.actions[key] for key in keys])
            menu.addSeparator()
        menu.popup(at)

    def show_desk_menu(self, at: QPoint) -> None:
        menu = self._menu()
        if self.is_live:
            keys = [*LIVE_DESK_COMMANDS, "rename_desk"]
        else:
            keys = ["rename_desk", "remove_desk", "add_desk"]
        menu.addActions([self.actions[key] for key in keys])
        menu.popup(at)

    def _in_hand(self, flights: Iterable[int]) -> list[Stint]:
        return [self.document.stint_in_hand(flight) for flight in flights]

    def _make_moves(self, text: str, moves: list[StintMove]) -> None:
        self.apply(text, lambda project: with_moves(project, self.document.figures, moves))

    def _menu(self) -> QMenu:
        menu = QMenu(self._window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return menu

    def _list_desks(self, menu: QMenu) -> None:
        """Fill a menu with the open desks to which the selection can move, best first."""
        document, preview, page = self.document, self.preview_move(), menu
        if remark := self._remark_on(preview):
            menu.addAction(menu_text(remark)).setEnabled(False)
        for rank, desk in enumerate(preview.targets):
            if rank == DESKS_IN_A_MENU:
                page = menu.addMenu("More desks")
            action = page.addAction(menu_text(document.problem.desks[desk].name))
            action.triggered.connect(lambda _=False, to=desk: self.move(preview.flights, to))
            if preview.is_ranked:
                broken = preview.broken(desk)
                note = "  (breaks a rule)" if broken else "  (best)" * (desk == preview.best)
                action.setText(f"{action.text()}{note}\t{preview.summary(desk)}")
                action.setToolTip(tip(*broken[:MOST_REASONS]) if broken else "")
                page.setToolTipsVisible(True)
        menu.addSeparator()
        waiting = menu.addAction("No desk")
        waiting.setEnabled(preview.moves_to(NO_DESK) and not preview.refusal(NO_DESK))
        waiting.triggered.connect(lambda: self.move(preview.flights, NO_DESK))

    def _remark_on(self, preview: MovePreview) -> str:
        """Why no desk is offered; or, for a later stint, which handover the choice is about."""
        project = self.document.project
        if not preview.targets:
            refusals = filter(None, map(preview.refusal, range(len(project.problem.desks))))
            if reasons := [refusal.reason for refusal in refusals if refusal.in_short != CLOSED]:
                return reasons[0]
            return "No other desk is open then" if project.problem.has_hours else ""
        if len(preview.flights) == 1 and is_later(stint := preview.stints[0]):
            return f"Taken over at {project.office_clock.format(stint.profile.start)} by"
        return ""

    def _swap(self) -> None:
        pair = sorted(self.document.selection)
        first, second = map(self._left_to_move, pair)
        moves = [(first, second.desk), (second, first.desk)]
        self._make_moves(f"Swap {listing(self.name([flight]) for flight in pair)}", moves)

    def _left_to_move(self, flight: int) -> Stint:
        return ahead(self.document.project, self.document.stint_in_hand(flight))

    def _selected_with_a_desk(self) -> set[int]:
        desk_of = self.document.project.plan.desk_of
        return {flight for flight in self.document.selection if desk_of[flight] != NO_DESK}

    def _all_pinned(self) -> bool:
        flights = self._selected_with_a_desk()
        return bool(flights) and flights <= self.document.problem.pins.keys()

    def _toggle_pins(self) -> None:
        flights, pin = self._selected_with_a_desk(), not self._all_pinned()
        text = f"{'Pin' if pin else 'Unpin'} {self.name(flights)}"
        self.apply(text, lambda p: edits.pinned(p, flights, pin))

    def _ask_desk_name(self) -> None:
        if (desk := self.desk) is not None:
            old = self.document.problem.desks[desk].name
            name, accepted = QInputDialog.getText(self._window, "Rename desk", "Name:", text=old)
            if accepted:
                self.rename_desk(desk, name)

    def _follow_desks(self) -> None:
        """Clear the chosen desk when desks come or go, since its index may now mean another."""
        before, self._desks = self._desks, self.document.problem.desks
        if self.desk is not None and len(before) != len(self._desks):
            self.choose_desk(None)
        self._tell_commands()

    def _tell_commands(self) -> None:
        selection = self.document.selection
        pair = map(self._left_to_move, selection) if len(selection) == 2 else ()
        can_swap = len({stint.desk for stint in pair}) == 2
        self.actions.note(has_chosen_desk=self.desk is not None, can_swap=can_swap)
        self.actions["pin"].setText("Un&pin" if self._all_pinned() else "&Pin to the desk")
