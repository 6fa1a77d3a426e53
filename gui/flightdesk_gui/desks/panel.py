"""The Desks tab, with the commands that set the staff up. Each is one undo step."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QWidget

from flightdesk.files.cells.turns import midnight_if_meant, parse_hour, parse_turn_hours
from flightdesk.files.desks import read_desks
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.desk import MAX_DESKS, Desk
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.plan import NO_DESK
from flightdesk.model.rules.hours import OneDeskEach, OpenHours
from flightdesk.model.turns import turn_name, turns_of
from flightdesk.model.wording import count, listing
from flightdesk.project import Project, desk_edits
from flightdesk.project.desk_edits import usual_turn_name
from flightdesk.project.wording import describe_hours
from flightdesk_gui import file_dialogs
from flightdesk_gui.desks.columns import (
    HEADERS,
    SHARED,
    TYPED,
    USUAL_TURN,
    Column,
    copied,
    office_minute,
    pasted,
    with_cells,
)
from flightdesk_gui.desks.table import DeskTable, Key
from flightdesk_gui.desks.zone_box import NOT_ON_UTC, ZoneBox
from flightdesk_gui.editor import LIVE_DESK_COMMANDS, Editor
from flightdesk_gui.theme.icons import set_icon
from flightdesk_gui.widgets import STRETCH, button, card, column, describe, label, row, set_tone
from flightdesk_gui.widgets.fields import NumberBox, push_button

FIRST_OPENING = 6 * 60
FIRST_STEP = "These desks are open all day. Add a turn to plan for the people on duty."
Edit = Callable[[Project], tuple[Project, str]]
"""A function that returns the edited project, and a message about the edit."""
OPEN_STAFF = "Turns and names…"


class DeskPanel(QWidget):
    rearranged = Signal()
    """Emitted when `wanted_width` may have changed."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self._document = editor, editor.document
        self.shows_staff = False
        self._doubts: list[str] = []
        self._other_way: Callable[[], object] | None = None
        self._judged: tuple[object, tuple[str, str]] = None, ("", "")
        self.table, self.turn, self.zone = DeskTable(editor), TurnForm(), ZoneBox()
        self._build()
        self.turn.submitted.connect(self._add_turn)
        self.zone.chosen.connect(self._set_zone)
        self.table.desks.typed.connect(self._type)
        self.table.commanded.connect(self._obey)
        self.table.customContextMenuRequested.connect(self._show_menu)
        editor.desk_chosen.connect(self._follow_choice)
        self._document.changed.connect(self._follow)
        self._document.opened.connect(self._start_afresh)
        self.show_staff(False)

    def _build(self) -> None:
        self.switch = _push(OPEN_STAFF, "Hours, dispatchers and tags.", self._switch)
        self.paste = _push("Paste", "A table of desks, or a column of names.", self._paste)
        self.load = _push("Load desks…", "A row for each desk or turn.", self._choose_file)
        self.all_day = _push("All-day desks", "Go back to desks without hours.", self._drop_hours)
        self.instead = _push("", "The other way to change the zone.", self._take_other_way)
        self.add = self._action("add_desk", "add", self._add_desk)
        self.rename = self._action("rename_desk", "rename", self.table.edit_name)
        self.remove = self._action("remove_desk", "delete", self._remove)
        self.note, self.cover = label(wrap=True), label(role="muted", wrap=True)
        self.about = label(role="caption", wrap=True)
        self.why_no_zone = label(NOT_ON_UTC, "caption", wrap=True)
        clock = row(label("Hours in"), self.zone, STRETCH, self.paste, self.load)
        self._set_up = card(column(clock, self.why_no_zone, self.turn, margins=(4, 8, 4, 6)), "")
        tools = map(button, (self.add, self.rename, self.remove))
        said = row(self.note, self.instead)
        said.setStretch(0, 1)
        corner = row(row(self.switch, self.all_day), STRETCH, *tools, spacing=0)
        below = column(self.about, said, self.cover, corner, spacing=3, margins=(4, 3, 4, 2))
        self.setLayout(column(self._set_up, self.table, below, spacing=0, margins=(4, 0, 4, 0)))

    def _action(self, key: str, icon: str, run: Callable[[], object]) -> QAction:
        """An action that is enabled with the window's command `key`, but calls `run`."""
        command = self._editor.actions[key]
        action = QAction(command.iconText(), self, enabled=command.isEnabled())
        set_icon(action, icon)
        command.enabledChanged.connect(action.setEnabled)
        action.triggered.connect(lambda: run())
        return action

    def show_staff(self, staff: bool) -> None:
        self.shows_staff = staff
        self.table.show_staff(staff)
        self._set_up.setVisible(staff)
        self.switch.setText("Done" if staff else OPEN_STAFF)
        self._follow()
        self.rearranged.emit()

    def wanted_width(self) -> int:
        """The width that the panel needs, or 0 if any will do."""
        if not self.shows_staff:
            return 0
        return max(self.table.whole_width(), self._set_up.minimumSizeHint().width()) + 12

    def load_file(self, path: Path) -> None:
        def edit(project: Project) -> tuple[Project, str]:
            clock, utc = project.office_clock, project.problem.schedule.utc
            desks = read_desks(path, clock, utc, self._doubts.append)
            said = f"Loaded {count(len(desks), 'desk')} from {path.name}."
            return desk_edits.with_listed_desks(project, desks), said

        self._apply("Load desks", edit)

    def _apply(self, text: str, edit: Edit) -> bool:
        before = self._document.project
        self._doubts.clear()
        try:
            after, said = edit(before)
            self._document.change(text, after)
        except InputError as error:
            self._say(f"Not changed. {error}", "bad")
            return False
        told = filter(None, (said, _what_was_freed(before, after), *self._doubts))
        self._say(" ".join(told), "warning" if self._doubts else "")
        return True

    def _say(self, text: str, tone: str = "") -> None:
        self.note.setText(text)
        self.note.setVisible(bool(text))
        set_tone(self.note, tone)
        self.instead.hide()

    def enter_staff(self) -> None:
        self.show_staff(True)
        self.turn.start_typing()

    def _switch(self) -> None:
        if self.shows_staff:
            self.show_staff(False)
        else:
            self.enter_staff()

    def _start_afresh(self) -> None:
        self.turn.suggest()
        self.show_staff(False)

    def _follow(self) -> None:
        project = self._document.project
        self._say("")
        self._follow_choice()
        self.cover.setVisible(self.shows_staff)
        self.all_day.setVisible(self.shows_staff and project.problem.has_hours)
        if not self.shows_staff:
            return
        self.zone.show_zone(project)
        self.why_no_zone.setHidden(project.problem.schedule.utc)
        if self._judged[0] is not project.problem:
            self._judged = project.problem, _readiness(project)
            self.rearranged.emit()
        text, tone = self._judged[1]
        self.cover.setText(text)
        set_tone(self.cover, tone)

    def _follow_choice(self) -> None:
        desk = self._editor.desk
        known = desk is not None and desk < len(self._document.problem.desks)
        lines = self.table.desks.describe(desk) if known and desk is not None else []
        self.about.setText(". ".join(lines))
        self.about.setVisible(len(lines) > 1)

    def _add_turn(self) -> None:
        def edit(project: Project) -> tuple[Project, str]:
            after = desk_edits.with_turn(project, self.turn.turn(clock), self.turn.number.whole)
            return after, _turn_added(project, after)

        clock = self._document.project.office_clock
        if self._apply("Add a turn", edit):
            opens, closes = span = self.turn.turn(clock).span
            desks = enumerate(self._document.problem.desks)
            self.table.reveal(max(place for place, desk in desks if desk.span == span))
            self.turn.suggest(clock.to_office(closes), closes - opens)
            self.turn.start_typing()

    def _add_desk(self) -> None:
        def edit(project: Project) -> tuple[Project, str]:
            after = desk_edits.with_desk_added(project, self._editor.desk)
            return after, _turn_added(project, after) if project.problem.has_hours else ""

        self._apply("Add a desk", edit)

    def _remove(self) -> None:
        places, desks = self.table.selected(), self._document.problem.desks

        def edit(project: Project) -> tuple[Project, str]:
            after = desk_edits.without_desks(project, places)
            kept = {desk.name for desk in after.problem.desks}
            return after, f"Removed {listing((d.name for d in desks if d.name not in kept), 4)}."

        if len(places) == 1 and not self.shows_staff:  # a plan is at stake, not a set-up
            self._editor.actions["remove_desk"].trigger()
        elif places:
            self._apply(f"Remove {listing((desks[place].name for place in places), 2)}", edit)

    def _drop_hours(self) -> None:
        def edit(project: Project) -> tuple[Project, str]:
            after = desk_edits.with_all_day_desks(project)
            desks = count(len(after.problem.desks), "all-day desk")
            return after, f"Back to {desks}, as many as were open at once. Undo restores the turns."

        self._apply("Use all-day desks", edit)

    def _set_zone(self, zone: str) -> None:
        """Change the office's zone. Without a plan the hours stay as typed, else as in Zulu."""
        before = self._document.project
        self._change_zone(before, zone, as_typed=not before.has_plan)

    def _change_zone(self, before: Project, zone: str, *, as_typed: bool) -> None:
        def edit(_now: Project) -> tuple[Project, str]:
            after = desk_edits.with_office_zone(before, zone, as_typed=as_typed)
            return after, _zone_changed(after, as_typed=as_typed)

        changed = self._apply("Change the office's time zone", edit)
        self.zone.show_zone(self._document.project)
        self.rearranged.emit()
        if changed and before.problem.has_hours:
            self._other_way = partial(self._change_zone, before, zone, as_typed=not as_typed)
            self.instead.setText("Keep the Zulu times" if as_typed else "Keep the typed hours")
            self.instead.show()

    def _take_other_way(self) -> None:
        """Undo the change of zone, and make it again with the hours kept the other way.

        Any other change hides the button, so the last undo step is still the change of zone.
        """
        if self._other_way:
            self._document.undo()
            self._other_way()

    def _type(self, place: int, number: int, text: str) -> None:
        at, chosen = Column(number), self.table.selected()
        self._fill(chosen if at in SHARED and place in chosen else [place], at, text)

    def _fill(self, places: list[int], at: Column, text: str) -> None:
        names = listing((self._document.problem.desks[place].name for place in places), 2)
        cells = [(place, at, text) for place in places]
        self._apply(f"Edit {HEADERS[at][0]} of {names}", lambda p: (with_cells(p, cells), ""))

    def _obey(self, key: Key) -> None:
        at = self.table.current_column()
        if key == Key.Paste:
            self._paste()
        elif key == Key.Copy:
            self._copy()
        elif at is not None and at in TYPED[1:]:
            self._fill(self.table.selected(), at, "")

    def _copy(self) -> None:
        places = self.table.selected() or self.table.places()
        QGuiApplication.clipboard().setText(copied(self._document.project, places))

    def _paste(self) -> None:
        table, text = self.table, QGuiApplication.clipboard().text()
        at, chosen = table.current_column(), table.selected()
        listed = table.places()
        below = listed[listed.index(chosen[0]) :] if chosen else listed
        warn = self._doubts.append
        self._apply("Paste desks", lambda p: pasted(p, text, below, chosen, at, warn))

    def _choose_file(self) -> None:
        if path := file_dialogs.ask_to_open(self, "Load desks", file_dialogs.DESKS):
            self.load_file(path)

    def _show_menu(self, at: QPoint) -> None:
        menu, actions = QMenu(self), self._editor.actions
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if self._editor.is_live:
            menu.addActions([*(actions[key] for key in LIVE_DESK_COMMANDS), self.rename])
        else:
            menu.addActions([self.rename, self.remove, self.add])
        menu.addSeparator()
        menu.addAction("Copy desks", self._copy)
        menu.addAction("Paste", self._paste)
        menu.popup(self.table.viewport().mapToGlobal(at))


class TurnForm(QWidget):
    """One line that adds a turn: 9 desks, 06:00 to 14:00."""

    submitted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.number = NumberBox(1, MAX_DESKS)
        self.number.fit("000")
        self.opens, self.closes, self.name = QLineEdit(), QLineEdit(), QLineEdit()
        describe(self.number, "Desks in the turn", "One for each dispatcher on this turn.")
        describe(self.opens, "The turn opens", "Type 6, 0600, 06:00 or 6 pm.")
        describe(self.closes, "The turn closes", "At or before the opening means the next day.")
        describe(self.name, "The turn's name", "Its desks are numbered after it.")
        for box in (self.opens, self.closes):
            box.setFixedWidth(box.fontMetrics().horizontalAdvance("00:00+1") + 18)
        self.add = push_button("Add turn", "primary")
        hours = label("desks,"), self.opens, label("to"), self.closes
        self.setLayout(row(self.number, *hours, label("called"), self.name, self.add))
        self.opens.textChanged.connect(self._suggest_name)
        self.add.clicked.connect(self._submit)
        self.suggest()

    def turn(self, clock: OfficeClock) -> Desk:
        """The typed name and hours, as a template for the turn's desks."""
        texts = [self.opens.text().strip(), self.closes.text().strip()]
        if not any(texts):
            raise InputError("Give the times at which the turn opens and closes.")
        try:
            texts = [format_time(office_minute(t, clock)) if "z" in t.lower() else t for t in texts]
            opens, closes = parse_turn_hours(texts[0], midnight_if_meant(texts[1]), clock)
        except InputError as error:
            raise InputError(str(error)[:1].upper() + str(error)[1:]) from None
        name = " ".join(self.name.text().split()) or usual_turn_name(parse_hour(texts[0]))
        return Desk(name, opens=opens, closes=closes)

    def suggest(self, opens: int = FIRST_OPENING, length: int = USUAL_TURN) -> None:
        self.opens.setText(format_time(opens % DAY))
        self.closes.setText(format_time((opens + length) % DAY))
        self.name.clear()

    def start_typing(self) -> None:
        self.number.setFocus()
        self.number.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Submit on Enter, which each of the fields passes up."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._submit()
        else:
            super().keyPressEvent(event)

    def _submit(self) -> None:
        self.number.interpretText()
        self.submitted.emit()

    def _suggest_name(self, text: str) -> None:
        try:
            self.name.setPlaceholderText(usual_turn_name(parse_hour(text)))
        except InputError:
            self.name.setPlaceholderText("")


def _readiness(project: Project) -> tuple[str, str]:
    """Whether the hours cover the day, and the tone in which to say it."""
    if reason := OneDeskEach().obstacle(project.problem):
        return reason, "bad"
    if not project.problem.has_hours:
        return FIRST_STEP, ""
    repeated = project.with_repeated_turns()[0].problem
    if reason := OpenHours().obstacle(repeated):
        return reason.partition(", which leaves")[0].rstrip(".") + _on_zulu(project, reason), ""
    added = repeated.desks[len(project.problem.desks) :]
    turns = ([added[place] for place in turn.desks] for turn in turns_of(added))
    names = listing(turn_name(desks) or listing((d.name for d in desks), 3) for desks in turns)
    if names:
        return f"Some flights need another day's turn, so Solve will add {names}.", ""
    all_day = listing((desk.name for desk in repeated.desks if not desk.has_hours), 3)
    return "A desk is open for every flight." + f" Open all day: {all_day}." * bool(all_day), ""


def _what_was_freed(before: Project, after: Project) -> str:
    """A sentence on the flights that lost their desk in an edit, or '' if none did."""
    freed = after.plan.desk_of.count(NO_DESK) - before.plan.desk_of.count(NO_DESK)
    lifted = len(before.problem.pins) - len(after.problem.pins)
    pins = f" That lifted {count(lifted, 'pin')}." if lifted > 0 else ""
    return f"No desk now for {count(freed, 'flight')}.{pins}" if freed > 0 else ""


def _turn_added(before: Project, after: Project) -> str:
    was, now = before.problem.desks, after.problem.desks
    added = [desk for desk in now if desk not in was and not desk.repeats]
    names = added[0].name + (f" to {added[-1].name}" if added[1:] else "")
    replaced = sum(desk not in now and not desk.has_hours for desk in was)
    instead = f" in place of {count(replaced, 'all-day desk')}" if replaced else ""
    staying = listing((desk.name for desk in now if not desk.has_hours), 3)
    also = f" Still open all day: {staying}." if staying and not before.problem.has_hours else ""
    return f"Added {names}{instead}.{also}"


def _zone_changed(project: Project, *, as_typed: bool) -> str:
    clock = project.office_clock
    where = f"{clock.label} time" if clock.zone else "Zulu"
    said = f"Hours are in {where}."
    if desk := next((desk for desk in project.problem.desks if desk.has_hours), None):
        hours = describe_hours(desk, clock)
        said = (
            f"The hours stay as typed: {desk.name} is {hours} in {where}."
            if as_typed
            else f"The desks stay where they are in Zulu: {desk.name} is {hours} in {where}."
        )
    if clock.zone and clock.date is None:
        said += " The schedule has no date, so this is standard time, not summer time."
    return said


def _on_zulu(project: Project, reason: str) -> str:
    """The ending for an obstacle's sentence, which marks its times as Zulu where needed."""
    zulu = " Zulu" if project.office_clock.zone else ""
    return f"{zulu}, when flights need one." if reason.startswith("No desk is open") else "."


def _push(text: str, meaning: str, run: Callable[[], object]) -> QPushButton:
    made = push_button(text)
    describe(made, text or meaning, meaning)
    made.clicked.connect(lambda: run())
    return made
