"""The Live switch. It joins the parts of Live, and keeps Solve from rewriting the past."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from flightdesk import live
from flightdesk.live.past import is_under_way, unflown
from flightdesk_gui.editor import Editor
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.live.advice import Adviser
from flightdesk_gui.live.clock import Timekeeper, flying_span
from flightdesk_gui.live.dialogs import AFRESH, what_planning_costs
from flightdesk_gui.live.events import Events
from flightdesk_gui.live.log import DayLog
from flightdesk_gui.live.messages import Messages
from flightdesk_gui.live.panel import LivePanel
from flightdesk_gui.live.revisions import Revisions, Watcher, is_watched, set_watched
from flightdesk_gui.notice import Notice
from flightdesk_gui.solver.solve_command import Solver
from flightdesk_gui.widgets import tip

PAST_STANDS = "The past stands"
MEANING = "Follow the day as it happens: delays, cancellations and sick calls, with advice."


class LiveSwitch(QObject):
    """Turns Live on and off.

    Live is on while the project has a `now`, so it is saved and undone with the project.
    """

    switched = Signal(bool)
    advice_wanted = Signal()

    def __init__(self, editor: Editor, solver: Solver, notice: Notice, window: QWidget) -> None:
        super().__init__(window)
        self._editor, self._document, self._actions = editor, editor.document, editor.actions
        self._solver, self._notice = solver, notice
        self._was_on = False
        document, actions = self._document, self._actions
        for key in ("live", "watch"):
            actions[key].setCheckable(True)
        actions["live"].setToolTip(tip(MEANING, title=actions["live"].toolTip()))
        self.clock, self.adviser = Timekeeper(document), Adviser(document)
        self.watcher = Watcher(document)
        self.revisions = Revisions(editor, self.watcher, window)
        events = Events(editor, window)
        self.panel = LivePanel(editor, self.clock, self.adviser, events, self.revisions)
        self.messages = Messages(editor, window)
        self.panel.put_under_advice(self.messages)
        self._log_reader = JobThread(self)
        actions.connect(
            live=self._toggle,
            watch=self._toggle_watching,
            log=lambda: DayLog(document, self._log_reader, window).open(),
        )
        document.changed.connect(self._follow)
        document.opened.connect(self._start_afresh)
        solver.may_start = self.may_solve
        self._follow()

    @property
    def is_on(self) -> bool:
        return self._document.project.now is not None

    @property
    def is_office_under_way(self) -> bool:
        """Whether some of the office's day that is shown is past."""
        office = self._document.office
        if office is None or (now := office.now) is None:
            return False
        return now - office.zero > flying_span(self._document.project)[0]

    def may_solve(self) -> bool:
        return self.may_plan("Solve", self._solver.solve)

    def may_plan(self, command: str, again: Callable[[], object]) -> bool:
        """Whether the whole day may be planned. If not, a notice says why and offers a way on."""
        project = self._document.project
        if self.is_office_under_way:
            text = f"{command} would move flights that have been flown. Solve plans from now on."
            self._notice.tell("", PAST_STANDS, text, {"Solve": self._solver.solve})
            return False
        if self._document.office or not is_under_way(project):
            return True
        text = what_planning_costs(project, command)
        text += " For the rest of the day, take the advice" + " in Live" * (not self.is_on) + "."

        def afresh() -> None:
            self._document.change("Leave Live and empty the log", unflown(self._document.project))
            again()

        self._notice.tell("", PAST_STANDS, text, {AFRESH: afresh})
        self.advice_wanted.emit()
        return False

    def shutdown(self) -> None:
        self.clock.follow(False)
        self.adviser.shutdown()
        self.watcher.shutdown()
        self.messages.shutdown()
        self._log_reader.shutdown()

    def _toggle(self) -> None:
        if office := self._document.office:
            office.set_live(None if self.is_on else office.zero + self.clock.opening_time())
            self.clock.follow(self.is_on)
        elif self.is_on:
            self._editor.apply("Leave Live", lambda project: replace(project, now=None))
        elif self._editor.apply("Go Live", lambda p: live.at_time(p, self.clock.opening_time())):
            self.clock.follow(True)
        self._follow()

    def _toggle_watching(self) -> None:
        if source := self._document.project.source:
            set_watched(source, self._actions["watch"].isChecked())
        self._watch()

    def _watch(self) -> None:
        source = self._document.project.source if self.is_on else None
        source = source if source and is_watched(source) else None
        self._actions["watch"].setChecked(source is not None)
        if source != self.watcher.source:
            self.watcher.watch(source)

    def _start_afresh(self) -> None:
        """Reset the watcher and the clock for a newly opened day.

        A saved day without a date may be a rehearsal, so it stays at its time.
        """
        self.watcher.watch(None)  # what was offered was for the day before
        self._watch()
        self.clock.follow(self.is_on and self._document.problem.schedule.date is not None)

    def _follow(self) -> None:
        is_on = self.is_on
        self._actions["live"].setChecked(is_on)
        self._watch()
        if is_on != self._was_on:
            self._was_on = is_on
            if not is_on:
                self.clock.follow(False)
            if self._notice.title.text() == PAST_STANDS:
                self._notice.dismiss()
            self.switched.emit(is_on)
