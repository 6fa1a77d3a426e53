"""Live's advice: found off the UI thread, and listed with the moves that would help."""

from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QWidget

from flightdesk.live import Advice, Move, Overload, advise
from flightdesk.live.advice import describe_gain
from flightdesk.model.flight import FlightNames
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk_gui.chart.scene import desk_with_dispatcher
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.widgets import STRETCH, ShortLabel, card, column, row, set_tone, tip
from flightdesk_gui.widgets.fields import push_button

MOST_MOVES = 6
SETTLE_MS = 120
MOST_WITHOUT_MOVES = 4
LOWEST = 30  # pixels, on a small screen


class Adviser(QObject):
    """Keeps the advice up to date with the plan and the time."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.advice: Advice | None = None
        """The advice for the current plan, or None while there is none."""
        self.failure = ""
        self._advised: Project | None = None
        self._thread = JobThread(self)
        self._thread.succeeded.connect(self._take)
        self._thread.failed.connect(self._fail)
        self._settle = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settle.timeout.connect(self._ask)
        document.changed.connect(self._withdraw)
        document.time_changed.connect(self._follow_time)

    @property
    def is_current(self) -> bool:
        return self._advised is self._document.project

    def shutdown(self) -> None:
        self._settle.stop()
        self._thread.shutdown()

    def _withdraw(self) -> None:
        if self.advice or self._document.project.now is not None:
            self.advice, self.failure = None, ""
            self._settle.start()
            self.changed.emit()

    def _follow_time(self) -> None:
        """Ask for new advice. The old stays on offer if it is only a minute old."""
        advised = self._advised.now if self._advised else None
        if advised is not None and self._document.project.now == advised + 1:
            self._settle.start()
        else:
            self._withdraw()

    def _ask(self) -> None:
        project, figures = self._document.project, self._document.figures
        if project.now is not None and not self._thread.submit(
            lambda *_: (project, advise(project, MOST_MOVES, figures))
        ):
            self._settle.start()

    def _take(self, answer: tuple[Project, Advice]) -> None:
        if answer[0] is self._document.project:
            self._advised, self.advice = answer
            self.changed.emit()

    def _fail(self, reason: str) -> None:
        self.advice, self.failure = None, reason
        self.changed.emit()


class _Line(QFrame):
    clicked = Signal()

    def mousePressEvent(self, _event: QMouseEvent) -> None:
        self.clicked.emit()


class AdviceList(QScrollArea):
    """Who is about to be overloaded and when, each with the moves that would help."""

    accepted = Signal(object)
    """Emitted with the Move that the user accepted."""
    flight_wanted = Signal(object)
    desk_wanted = Signal(int)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName("Advice")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(LOWEST)
        self.buttons: list[QPushButton] = []
        self.lines: list[QWidget] = []
        self._shown: object = None

    def show_advice(self, project: Project, advice: Advice, names: FlightNames) -> None:
        """List the advice. Desks that a move can help come first, the earliest at the top."""
        shown = project.problem, project.now, project.office_clock, advice.moves, advice.overloads
        if shown == self._shown:
            return
        self._shown, self.buttons, self.lines = shown, [], []
        spells: dict[int, list[Overload]] = {}
        for overload in advice.overloads:
            spells.setdefault(overload.desk, []).append(overload)
        helped = {move.source: None for move in advice.moves}
        others = [desk for desk in spells if desk not in helped]
        listed = [desk for desk in spells | helped if desk in helped]
        for desk in (*listed, *others[:MOST_WITHOUT_MOVES]):
            self.lines.append(self._desk_line(project, desk, spells.get(desk, [])))
            moves = (move for move in advice.moves if move.source == desk)
            self.lines += [self._move_line(project, move, names) for move in moves]
        if more := others[MOST_WITHOUT_MOVES:]:
            self.lines.append(_text(f"And {count(len(more), 'more desk')}.", "muted"))
        scrolled = self.verticalScrollBar().value()
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(card(column(*self.lines, STRETCH, spacing=2, margins=(0, 0, 2, 0)), ""))
        self.verticalScrollBar().setValue(scrolled)

    def _desk_line(self, project: Project, desk: int, spells: list[Overload]) -> _Line:
        who = _text(desk_with_dispatcher(project.problem.desks[desk]), "heading")
        hours = [_when(project, spell) for spell in spells]
        whens = [f"up to {spell.peak:,}, {span}" for spell, span in zip(spells, hours, strict=True)]
        when = _text("breaks a rule", "")
        if spells:
            later = " and later" * (len(spells) > 1)
            when.setText(f"up to {max(spell.peak for spell in spells):,}, {hours[0]}{later}")
        set_tone(when, "bad")
        line = _line(f"{who.text()}: {when.text()}", tip(*whens, title=who.text()))
        line.setLayout(row(who, when, STRETCH, margins=(0, 5, 0, 0)))
        line.clicked.connect(partial(self.desk_wanted.emit, desk))
        return line

    def _move_line(self, project: Project, move: Move, names: FlightNames) -> _Line:
        problem = project.problem
        name = names.shown(problem.flights[move.flight].name)
        taker = problem.desks[move.target].name
        what = f"Move {name} to {taker}"
        if move.minute > problem.profiles[move.flight].start:
            later = f"at {project.office_clock.format(move.minute)}"
            what = f"Hand {name} to {taker} {'now' if move.minute == project.now else later}"
        gain = describe_gain(move)
        accept = push_button("Accept")
        accept.setAccessibleName(f"Accept: {what}")
        accept.clicked.connect(lambda: self.accepted.emit(move))
        self.buttons.append(accept)
        short = gain.replace(" above the alert level", "")
        words = column(_text(what, ""), _text(short, "caption"), spacing=0)
        line = _line(f"{what}: {gain}", tip(gain, move.mends, title=what))
        line.setLayout(layout := row(words, accept, margins=(12, 0, 0, 0)))
        layout.setStretch(0, 1)
        line.clicked.connect(partial(self.flight_wanted.emit, move))
        return line


def _line(name: str, tooltip: str) -> _Line:
    line = _Line()
    line.setToolTip(tooltip)
    line.setAccessibleName(name)
    line.setCursor(Qt.CursorShape.PointingHandCursor)
    return line


def _text(text: str, role: str) -> ShortLabel:
    made = ShortLabel(role)
    made.setText(text)
    return made


def _when(project: Project, spell: Overload) -> str:
    time = project.office_clock.format
    first = "now" if spell.first == project.now else time(spell.first)
    return first if spell.last == spell.first else f"{first}–{time(spell.last)}"
