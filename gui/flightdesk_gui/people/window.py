"""The People window: the rota's grid, its findings and its commands."""

import datetime
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QDialog, QMenu, QSplitter, QWidget

from flightdesk.model.errors import InputError
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.office.people import with_person, with_wish
from flightdesk.office.records import Person
from flightdesk.office.rota import limits_of, turn_of_shift, with_limits
from flightdesk.rota.people import Wish
from flightdesk.rota.problem import DutyLimits
from flightdesk_gui import theme
from flightdesk_gui.office.session import READ_ONLY, Session
from flightdesk_gui.people.commands import CELL_MENU, Bar
from flightdesk_gui.people.cover_dialog import CoverDialog
from flightdesk_gui.people.editing import Editing
from flightdesk_gui.people.filing import RotaFiling
from flightdesk_gui.people.findings import FindingsPanel
from flightdesk_gui.people.forms import LimitsForm, PersonForm, WishForm
from flightdesk_gui.people.grid import RotaTables
from flightdesk_gui.people.making import Making
from flightdesk_gui.people.period import Period
from flightdesk_gui.people.shown_rota import ShownRota
from flightdesk_gui.widgets import Index, card, column, menu_text, row, tip
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_gui.widgets.fields import push_button
from flightdesk_gui.widgets.status import StatusStrip

SIZE = QSize(1600, 900)
PANEL_WIDTH = 250
HOW_TO_EDIT = (
    "Type a turn's code, or leave, into a day. Drag a chosen day to move it. "
    "What you type is pinned. Right-click for more."
)
HOW_TO_BEGIN = "Nobody is here yet. Bring the rota that you keep, or load your people and make one."
NEEDS_TURNS = "Design them, or load them under Office › Turns."
FIRST_STEPS = {"bring": "Bring a rota…", "people": "Load people…", "add": "Add a person…"}


class PeopleWindow(QDialog):
    day_wanted = Signal(object)
    turns_wanted = Signal()

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("People and the rota")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.setAcceptDrops(True)
        self.session, self.period = session, Period(session, self)
        self.tables, self.findings = RotaTables(), FindingsPanel()
        self.grid = self.tables.grid
        self.bar = Bar(self, self.grid)
        self.editing, self.filing = Editing(self.grid, self.period), RotaFiling(self.period, self)
        self.making = Making(self.period, self.findings.plot, self)
        self.status = StatusStrip(self.making.jobs)
        self.first_steps = {key: push_button(text) for key, text in FIRST_STEPS.items()}
        self.design_turns = push_button("Design turns…")
        self._lay_out()
        self._connect()
        self.status.say("Reading the weeks…")
        self._note_facts()

    @property
    def shown(self) -> ShownRota:
        """The rota that is shown. Only for commands that are disabled until it has been read."""
        assert self.tables.shown
        return self.tables.shown

    def take_sick_call(self, person: str, then: Callable[[str], object]) -> None:
        """Open the sick call dialog once the rota has been read, and pass `then` what was done."""

        def ask() -> None:
            if self.bar["sick"].isEnabled():
                then(self._offer_covers(CoverDialog(self.period, person, self._main_date(), self)))

        if self.period.rota is None:
            once = Qt.ConnectionType.SingleShotConnection
            self.period.changed.connect(lambda: self.take_sick_call(person, then), once)
        else:
            QTimer.singleShot(0, self, ask)

    def shutdown(self) -> None:
        for part in (self.making.jobs, self.filing.writer, self.period):
            part.shutdown()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self.bar["bring"].isEnabled() and any(u.isLocalFile() for u in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        event.acceptProposedAction()
        QTimer.singleShot(0, self, partial(self.filing.bring_file, path))

    def _lay_out(self) -> None:
        parts = QSplitter(childrenCollapsible=False)
        parts.addWidget(card(column(self.tables, margins=(2, 4, 2, 4))))
        parts.addWidget(self.findings)
        parts.setStretchFactor(0, 1)
        parts.setSizes([SIZE.width(), PANEL_WIDTH])
        line = row(self.status, *self.first_steps.values(), self.design_turns)
        line.setStretchFactor(self.status, 1)
        layout = column(self.bar.layout, line, parts, spacing=8, margins=(10, 8, 10, 10))
        layout.setStretchFactor(parts, 1)
        self.status.setMinimumHeight(44)
        self.setLayout(layout)
        resize_within_screen(self, SIZE)
        self.grid.setFocus()

    def _connect(self) -> None:
        editing, filing, session, bar = self.editing, self.filing, self.session, self.bar
        bar.connect(
            earlier=partial(self._step, -1),
            later=partial(self._step, 1),
            undo=partial(self._step_history, "Undone", session.undo, lambda: session.undo_text),
            redo=partial(self._step_history, "Redone", session.redo, lambda: session.redo_text),
            bring=filing.ask_for_rota,
            bring_pasted=lambda: filing.bring_text(QGuiApplication.clipboard().text()),
            people=filing.load_people,
            wishes=filing.load_wishes,
            add=partial(self._edit_person, Person("", "")),
            limits=self._edit_limits,
            make=lambda: self.making.start(bar.seconds.value(), is_mending=False),
            mend=lambda: self.making.start(bar.seconds.value(), is_mending=True),
            sick=self._take_chosen_sick_call,
            print=lambda: filing.print(self.shown, self._chosen_row()),
            workbook=filing.export_workbook,
            calendars=filing.export_calendars,
            copy=editing.copy,
            paste=editing.paste,
            clear=partial(editing.enter, ""),
            leave=partial(editing.enter, "leave"),
            pin=editing.toggle_pins,
            swap=editing.swap,
            wish=self._edit_wish,
            edit=lambda: self._edit_row(self.grid.currentIndex().row()),
            flights=self._show_flights,
        )
        bar.first.dateChanged.connect(
            lambda: self.period.go_to(Stretch(bar.first.day, self.period.stretch.days))
        )
        for key, step in self.first_steps.items():
            step.clicked.connect(bar[key].trigger)
        self.design_turns.clicked.connect(self.hide)
        self.design_turns.clicked.connect(self.turns_wanted)
        for part in (editing, filing, self.making):
            part.said.connect(self.status.say)
        editing.sheet_pasted.connect(filing.bring_text)
        self.period.changed.connect(self._follow)
        self.period.failed.connect(self.status.complain)
        session.changed.connect(self._note_facts)
        session.taken_back.connect(self._tell_of_refusal)
        self.making.jobs.busy_changed.connect(self._note_facts)
        self.making.ended.connect(self.findings.show_result)
        self.findings.chosen.connect(self._go_to)
        self.grid.customContextMenuRequested.connect(self._show_menu)
        self.grid.verticalHeader().sectionDoubleClicked.connect(self._edit_row)
        self.tables.cover.doubleClicked.connect(self._cover_cell)
        self.findings.cover_wanted.connect(self._cover)
        theme.changed.connect(self._follow)

    def _follow(self) -> None:
        if (rota := self.period.rota) is None:
            return
        earlier = self.tables.shown
        try:
            shown: ShownRota | None = ShownRota(rota, earlier)
        except InputError as error:
            shown = None
            self.status.say(f"{error} {NEEDS_TURNS}", "warning")
        if shown and (earlier is None or (earlier.people and not shown.people)):
            hint = HOW_TO_EDIT if shown.people else HOW_TO_BEGIN
            self.status.say(hint if self.session.may_write else READ_ONLY)
        self.tables.show_rota(shown)
        self.findings.show_rota(shown)
        self.bar.show_period(self.period.stretch)
        self._note_facts()

    def _note_facts(self, *_: object) -> None:
        shown, is_idle, session = self.tables.shown, not self.making.jobs.busy, self.session
        self.bar.note(
            is_busy=not is_idle,
            has_turns=shown is not None,
            has_people=bool(shown and shown.people),
            is_read_only=not session.may_write,
            can_undo=bool(session.undo_text),
            can_redo=bool(session.redo_text),
        )
        for key, text in (("undo", session.undo_text), ("redo", session.redo_text)):
            self.bar[key].setToolTip(tip(f"{key.capitalize()} {text}"))
        for step in self.first_steps.values():
            step.setVisible(bool(shown and not shown.people and session.may_write))
        self.design_turns.setVisible(bool(self.period.rota and not shown and session.may_write))
        self.bar.first.setEnabled(is_idle)
        self.grid.is_editable = is_idle and session.may_write

    def _tell_of_refusal(self, title: str, reason: str) -> None:
        self.status.complain(f"“{title}” was refused. {reason}")

    def _step_history(self, verb: str, go: Callable[[], None], text: Callable[[], str]) -> None:
        self.status.say(f"{verb}: {text()}.")
        go()

    def _step(self, periods: int) -> None:
        shown = self.period.stretch
        self.period.go_to(Stretch(shown.first + periods * shown.days * ONE_DAY, shown.days))

    def _chosen_row(self) -> int | None:
        rows = {row for row, _ in self.grid.spots}
        return rows.pop() if len(rows) == 1 else None

    def _chosen_date(self) -> datetime.date:
        dates, columns = self.shown.dates, {column for _, column in self.grid.spots}
        return dates[min(columns)] if 0 < len(columns) < len(dates) else self._main_date()

    def _main_date(self) -> datetime.date:
        """The main window's date, or the nearest one that is shown here."""
        return min(max(self.session.date, self.shown.dates[0]), self.shown.dates[-1])

    def _go_to(self, person: str, date: datetime.date) -> None:
        shown = self.shown
        place = next((k for k, each in enumerate(shown.people) if each.id == person), None)
        day = min(max((date - shown.dates[0]).days, 0), len(shown.dates) - 1)
        if place is None:
            self.grid.selectColumn(day)
        else:
            self.grid.go_to((place, day))

    def _show_menu(self, point: QPoint) -> None:
        if not self.grid.spots:
            return
        menu = QMenu(self)
        turns = menu.addMenu("&Turn")
        turns.setEnabled(self.grid.is_editable)
        for turn in self.shown.turns:
            turns.addAction(menu_text(turn), partial(self.editing.enter, turn))
        for keys in CELL_MENU:
            menu.addActions([self.bar[key] for key in keys])
            menu.addSeparator()
        menu.exec(self.grid.viewport().mapToGlobal(point))
        menu.deleteLater()

    def _show_flights(self) -> None:
        self.day_wanted.emit(self._chosen_date())
        self.hide()

    def _take_chosen_sick_call(self) -> None:
        chosen = self._chosen_row()
        person = "" if chosen is None else self.shown.people[chosen].id
        self._offer_covers(CoverDialog(self.period, person, self._chosen_date(), self))

    def _cover_cell(self, index: Index) -> None:
        self._cover(self.tables.turns.turn(index.row()), self.shown.dates[index.column()])

    def _cover(self, turn: str, date: datetime.date) -> None:
        rota = self.period.current()
        shifts = (s for s in rota.shifts.get(("", date), ()) if turn in ("", turn_of_shift(s)))
        if self.grid.is_editable and (shift := next(shifts, None)):
            self._offer_covers(CoverDialog(self.period, "", date, self, shift))

    def _offer_covers(self, dialog: CoverDialog) -> str:
        _run(dialog)
        if done := "; ".join(dialog.done_so_far):
            self.status.say(f"{done}.", "good")
        return done

    def _edit_row(self, row: int) -> None:
        if row >= 0 and self.grid.is_editable:
            self._edit_person(self.shown.people[row])

    def _edit_person(self, known: Person) -> None:
        def keep(person: Person) -> None:
            rota, title = (
                self.period.current(),
                f"{'Edit' if known.id else 'Add'} {person.name.strip()}",
            )
            edited = with_person(rota.timeline, person, rota.now)
            if (person.first_day, person.last_day) == (known.first_day, known.last_day):
                self.period.keep(title, rota, edited)
            else:
                days = self.period.days_from(person.last_day)
                self.period.edit_other_days(title, days, lambda t, now: with_person(t, person, now))
            self.status.say(f"{title}.")

        _run(PersonForm(known, self.shown.turns, self._chosen_date(), keep, self))

    def _edit_limits(self) -> None:
        def keep(limits: DutyLimits) -> None:
            self.editing.edit(
                "Set the rota's limits", lambda rota: with_limits(rota.timeline, limits)
            )

        _run(LimitsForm(limits_of(self.shown.rota.timeline), keep, self))

    def _edit_wish(self) -> None:
        places = self.editing.places

        def keep(wish: Wish | None) -> None:
            self.editing.edit("Set a wish", lambda rota: with_wish(rota.timeline, places, wish))

        if places:
            _run(WishForm(self.shown.turns, keep, self))


def _run(dialog: QDialog) -> None:
    dialog.exec()
    dialog.deleteLater()
