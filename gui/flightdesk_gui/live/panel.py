"""The panel that takes the solver's place in Live: the time, the alert level and the advice."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QFrame

from flightdesk import live
from flightdesk.editing.moves import stint_at
from flightdesk.live import Advice, Move
from flightdesk.live.advice import describe_outcome, describe_remedy
from flightdesk.model.errors import InputError
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk_gui.editor import Editor
from flightdesk_gui.flights.columns import read_time
from flightdesk_gui.live.advice import AdviceList, Adviser
from flightdesk_gui.live.clock import NO_REHEARSAL, Timekeeper, typed_now
from flightdesk_gui.live.events import ALERT_MEANING, Events, alert_box
from flightdesk_gui.live.revisions import Revisions
from flightdesk_gui.widgets import (
    STRETCH,
    ShortLabel,
    button,
    column,
    describe,
    label,
    row,
    set_tone,
    tip,
)
from flightdesk_gui.widgets.fields import TimeBox

HINT = "Right-click a flight or a desk to say what happens. The Live menu has the rest."
ONLY_READING = "You are following this office, and cannot change it."
FOLLOWING = "Without it, type the time or drag the now line, to rehearse the day."


class LivePanel(QFrame):
    pointed_at = Signal(int)

    def __init__(
        self, editor: Editor, clock: Timekeeper, adviser: Adviser, events: Events, news: Revisions
    ) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._editor, self._document = editor, editor.document
        self._clock, self._adviser = clock, adviser
        self._build(news)
        self.time.editingFinished.connect(self._type_time)
        self.follows.clicked.connect(clock.follow)
        self.alert.valueChanged.connect(lambda: events.set_alert(self.alert.number))
        self.list.accepted.connect(self._accept_one)
        self.list.flight_wanted.connect(self._show_flight)
        self.list.desk_wanted.connect(self._show_desk)
        editor.actions.connect(accept_all=self._accept_all)
        document = self._document
        for signal in (document.changed, document.time_changed, clock.following_changed):
            signal.connect(self._follow)
        adviser.changed.connect(self._show_advice)
        self._show_advice()

    def _build(self, news: Revisions) -> None:
        actions = self._editor.actions
        self.time, self.alert = TimeBox(), alert_box()
        self.follows = QCheckBox("Follow the clock")
        describe(self.time, "Now", "What lies before this time is past, and stands.")
        describe(self.follows, "Follow the clock", FOLLOWING)
        describe(self.alert, "Alert level", ALERT_MEANING)
        self.summary, self.list = ShortLabel("heading"), AdviceList()
        self.remark = label(role="muted", wrap=True)
        for key, text in (
            ("accept_all", "Accept all"),
            ("relief", "Relief desk…"),
            ("log", "Log…"),
        ):
            actions[key].setIconText(text)
        self.accept_all = button(actions["accept_all"], "primary")
        self.watches = QCheckBox(actions["watch"].iconText())
        describe(
            self.watches,
            "Watch the schedule file",
            "Offer each new version's changes, whenever Live is on.",
        )
        self.watches.clicked.connect(actions["watch"].trigger)
        actions["watch"].changed.connect(self._follow_watch)
        self._follow_watch()
        top = row(label("Now"), self.time, self.follows, STRETCH, label("Alert"), self.alert)
        heading = row(self.summary, self.accept_all)
        heading.setStretch(0, 1)
        links = (button(actions[key], "link") for key in ("relief", "log"))
        # The news banner goes below the advice, so that it moves no button when it appears.
        parts = top, heading, self.remark, self.list, news, row(self.watches, STRETCH, *links)
        self.setLayout(layout := column(*parts, spacing=5, margins=(10, 8, 8, 5)))
        layout.setStretchFactor(self.list, 1)
        self._layout = layout

    def put_under_advice(self, part: QFrame) -> None:
        self._layout.insertWidget(self._layout.indexOf(self.list) + 1, part)

    def _follow_watch(self) -> None:
        watch = self._editor.actions["watch"]
        self.watches.setChecked(watch.isChecked())
        self.watches.setEnabled(watch.isEnabled())

    def _follow(self) -> None:
        project = self._document.project
        if project.now is None:
            return
        if not self.time.isModified():
            self.time.setText(project.office_clock.format(project.now))
        obstacle = "" if self._clock.is_following else self._clock.obstacle()
        with QSignalBlocker(self.follows):
            self.follows.setChecked(self._clock.is_following)
        # An office of today cannot rehearse.
        is_bound = bool(self._document.office) and not obstacle
        self.time.setReadOnly(is_bound)
        self.follows.setEnabled(not (obstacle or is_bound))
        self.follows.setToolTip(tip(NO_REHEARSAL if is_bound else obstacle or FOLLOWING))
        self.alert.setDisabled(self._document.is_read_only)
        self.alert.show_number(project.alert_level or 0)

    def _type_time(self) -> None:
        project, is_typed = self._document.project, self.time.isModified()
        self.time.setModified(False)
        if is_typed and project.now is not None:
            clock, earliest = project.office_clock, self._clock.earliest
            try:
                typed = typed_now(project, read_time(self.time.text()), earliest)
                if clock.to_plan(typed) < earliest:
                    raise InputError(
                        f"The plan was last changed at {clock.format(earliest)}. To go further "
                        "back, go to that time and undo the change."
                    )
                self._clock.set_time(clock.to_plan(typed))
            except InputError as error:
                self._editor.refused.emit(str(error))
        self._follow()

    def _show_advice(self) -> None:
        """Show the current advice. The old list stays, greyed out, until there is a new one."""
        advice, project = self._adviser.advice, self._document.project
        self._editor.actions.note(has_advice=bool(advice and advice.moves))
        self.list.setEnabled(advice is not None)
        if advice is None:
            if failure := self._adviser.failure:
                self._say("No advice", "bad", failure)
            return
        level = project.alert_level or 0
        self.list.show_advice(project, advice, self._document.names)
        for accept in self.list.buttons:
            accept.setDisabled(self._document.is_read_only)
        self.summary.setToolTip(tip(describe_outcome(advice, level)))
        if desks := len({overload.desk for overload in advice.overloads}):
            heading = f"{count(desks, 'desk')} will be above {level:,}"
            self._say(heading, "bad", _prospect(project, advice))
        else:
            hint = ONLY_READING if self._document.is_read_only else HINT
            self._say(f"No desk will be above {level:,}", "good", hint)

    def _say(self, heading: str, tone: str, remark: str) -> None:
        self.summary.setText(heading)
        set_tone(self.summary, tone)
        self.remark.setText(remark)
        self.remark.setVisible(bool(remark))

    def _accept_one(self, move: Move) -> None:
        if (advice := self._adviser.advice) and move in advice.moves:
            self._accept(advice.needed_for(move))

    def _accept_all(self) -> None:
        if advice := self._adviser.advice:
            self._accept(advice.moves)

    def _accept(self, moves: Sequence[Move]) -> None:
        problem, figures = self._document.problem, self._document.figures
        name = self._editor.name
        made = (f"{name([m.flight])} to {problem.desks[m.target].name}" for m in moves)
        said, text = f"Moved {', '.join(made)}.", f"Accept {count(len(moves), 'move')}"
        if self._editor.apply(text, lambda project: live.accept(project, moves, figures)):
            self._editor.said.emit(said)

    def _show_flight(self, move: Move) -> None:
        self._document.select_stints([stint_at(self._document.project, move.flight, move.minute)])
        self.pointed_at.emit(move.flight)

    def _show_desk(self, desk: int) -> None:
        self.list.setFocus()  # the chart does not scroll to a desk while it has the focus
        self._editor.choose_desk(None)
        self._editor.choose_desk(desk)


def _prospect(project: Project, advice: Advice) -> str:
    remedy = "" if advice.has_more else describe_remedy(project, advice)
    if not advice.moves:
        return remedy
    share = 1 - advice.excess_after / advice.excess
    part = "all" if not advice.excess_after else f"{min(max(share, 0), 0.99):.0%}"
    return f"With {count(len(advice.moves), 'move')}, {part} of the overload goes. {remedy}".strip()
