"""The commands of an open office. They join its session to the bar, the chart and the week."""

import datetime
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer

from flightdesk.files.office import Address, ServerAddress
from flightdesk.files.office.database import Damaged
from flightdesk.files.office.server import NeedsPassword
from flightdesk.files.schedule.choices import choices_for_another_day
from flightdesk.files.schedule.reading import ScheduleReading
from flightdesk.model.stretch import ONE_DAY
from flightdesk.office.wording import day_title
from flightdesk.solve.result import Progress
from flightdesk_gui import file_dialogs, preferences
from flightdesk_gui.importing.importer import Importer
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.office.bar import OfficeBar
from flightdesk_gui.office.dialogs import MOST_CHANGES, show_changes
from flightdesk_gui.office.opening import Opening, ask_for_password, ask_where_to_copy
from flightdesk_gui.office.planner import Planner
from flightdesk_gui.office.session import TRIAL_FIRST, Session
from flightdesk_gui.week.window import WeekWindow

if TYPE_CHECKING:
    from flightdesk_gui.people.window import PeopleWindow
    from flightdesk_gui.shell.window import MainWindow

NOT_STORED, ONE_DATE, KEPT = "Not stored", "For this date only", "Kept as an office"
SERVER_AWAY = "The server is away"
WHILE_AWAY = (
    "You can read and print these days. Changes wait in this window, which keeps trying to connect."
)
USE_DESKS = "Use these desks from this date on"
OTHER_FILE = "Choose another file…"


class OfficeCommands(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._editor, self._document = window, window.editor, window.document
        self._actions, self._filing, self._solver = window.commands, window.filing, window.solver
        self._chart, self._notice = window.workbench.chart.view, window.notice
        self._phase = self._trouble = ""
        self._place, self._is_zoomed = self._chart.place(), False
        self.opening = Opening(self._document, self._filing, self._notice, window)
        self.planner = Planner(self._document, self._solver, self._notice)
        self.bar, self.importer = OfficeBar(self._actions), Importer(window)
        self.reader, self.copier = JobThread(self), JobThread(self)
        self.people: PeopleWindow | None = None
        self.bar.hide()
        window.workbench.put_on_top(self.bar)
        self._connect()

    @property
    def session(self) -> Session:
        """The open office's session. Only for commands that are disabled without an office."""
        assert self._document.office
        return self._document.office

    @cached_property
    def week(self) -> WeekWindow:
        week = WeekWindow(self._editor, self.planner, self._solver, self._window)
        week.report_wanted.connect(lambda days: self._window.offices.telling.show_report(days))
        return week

    def show_people(self) -> "PeopleWindow":
        from flightdesk_gui.people.window import PeopleWindow

        if self.people is None:
            self.people = PeopleWindow(self.session, self._window)
            self.people.day_wanted.connect(self.session.go_to)
            self.people.turns_wanted.connect(self._actions["design_turns"].trigger)
        self.people.show()
        self.people.raise_()
        self.people.activateWindow()
        return self.people

    def take_sick_call(self) -> None:
        """Take a sick call for the chosen desk's person in the People window, then return here."""
        desk, desks = self._editor.desk, self._document.problem.desks
        shift = None if desk is None else self.session.timeline.shifts.get(desks[desk].id)
        was_open = self.people is not None and self.people.isVisible()
        people = self.show_people()

        def come_back(done: str) -> None:
            if not was_open:
                people.hide()
            if done:
                self._notice.tell("good", "Sick call", f"{done}.")

        people.take_sick_call(shift.person if shift else "", come_back)

    def load_schedule(self, path: Path) -> None:
        self.importer.open(path, self._filing.precedent)

    def shutdown(self) -> None:
        for part in (
            self.opening,
            self.importer,
            self.reader,
            self.copier,
            self.people,
            vars(self).get("week"),
        ):
            if part:
                part.shutdown()

    def _connect(self) -> None:
        self._actions.connect(
            previous_day=lambda: self.session.step(-1),
            today=self._go_to_today,
            accept=lambda: self.session.accept_trial(),
            discard=lambda: self.session.show_trial(None),
            load_days=self._ask_for_schedule,
            load_turns=self._ask_for_turns,
            use_desks=lambda: self.planner.use_desks(self._document.project),
            changes=self._list_changes,
            copy_office=lambda: ask_where_to_copy(self._window, self.session.address, self._copy),
            close_office=self._close,
        )
        self.opening.began.connect(self._begin)
        self.opening.kept.connect(self._welcome)
        self.bar.date.dateChanged.connect(lambda: self.session.go_to(self.bar.date.day))
        self.bar.more_wanted.connect(self._load_more)
        self.bar.plan_wanted.connect(self._plan_on)
        self.importer.loaded.connect(self._take_reading)
        self.reader.succeeded.connect(lambda answer: show_changes(self._window, *answer))
        self.reader.failed.connect(partial(self._notice.tell, "bad", "Cannot read"))
        self.copier.succeeded.connect(self._tell_of_copy)
        self.copier.failed.connect(partial(self._notice.tell, "bad", "Not copied"))
        self._chart.pushed.connect(self._scroll_on)
        self._solver.solve_office = self.planner.solve
        self._solver.progressed.connect(self._note_progress)
        self._solver.worker.busy_changed.connect(self._follow_solver)
        self._document.opened.connect(self._follow)
        self._document.opened.connect(self._close_people)
        self._document.time_changed.connect(self._remember)

    def _begin(self, session: Session) -> None:
        self._trouble = ""
        session.changed.connect(self._follow)
        session.discarded.connect(self.planner.withdraw_warning)
        session.discarded.connect(self._window.workbench.progress.outdate)
        session.changed.connect(self._withdraw_refusal)
        session.leaving.connect(self._leave_day)
        session.arrived.connect(self._enter_day)
        session.desks_edited.connect(self._offer_desks)
        session.taken_back.connect(self._tell_of_refusal)
        self._follow()
        QTimer.singleShot(0, self, self._frame_day)  # once the bar has taken its room

    def _withdraw_refusal(self) -> None:
        session = self._document.office
        if self._notice.text.text() == TRIAL_FIRST and not (session and session.trial):
            self._notice.dismiss()

    def _frame_day(self) -> None:
        self._chart.fit()
        self._chart.reveal_own_turns()
        self._chart.reveal_now()

    def _welcome(self, warnings: str) -> None:
        text = (
            "Flightdesk opens on it from now on, and there is nothing to save. Every day has this "
            "day's desks until you set its turns."
        )
        offers = {
            "Design turns…": self._actions["design_turns"].trigger,
            "Load turns…": self._ask_for_turns,
        }
        self._notice.tell(
            "warning" if warnings else "good", KEPT, f"{text} {warnings}".strip(), offers
        )

    def _follow(self) -> None:
        session = self._document.office
        self.bar.setVisible(session is not None)
        self._document.history_changed.emit()
        if session:
            self.bar.follow(session, self._phase, self._document.problem.has_hours)
            if self._notice.title.text() == KEPT and (session.undo_text or session.is_live):
                self._notice.dismiss()
            self._remember()
            self._tell_of_trouble(session)

    def _close_people(self) -> None:
        """Close the People window, which belongs to the office that it was opened for."""
        if self.people:
            self.people.shutdown()
            self.people.hide()
            self.people.deleteLater()
        self.people = None

    def _remember(self) -> None:
        if session := self._document.office:
            preferences.remember_office(session.address, session.now if session.is_live else None)

    def _tell_of_trouble(self, session: Session) -> None:
        was, self._trouble = self._trouble, str(session.trouble or "")
        if was == self._trouble:
            return
        if isinstance(session.trouble, Damaged):
            self.opening.offer_backup(NOT_STORED, session.trouble, session.address)
        elif session.trouble and isinstance(session.address, ServerAddress):
            self._notice.tell("bad", SERVER_AWAY, f"{session.trouble} {WHILE_AWAY}")
        elif session.trouble:
            more = "Your changes wait in this window, and are stored as soon as that is mended."
            self._notice.tell("bad", NOT_STORED, f"{session.trouble} {more}")
        elif self._notice.title.text() == SERVER_AWAY:
            self._notice.tell("good", "Connected", "The server is back.")
        elif self._notice.title.text() == NOT_STORED:
            self._notice.tell("good", "Stored", "The office can be written again.")

    def _tell_of_refusal(self, title: str, reason: str) -> None:
        self._notice.tell("bad", "Not changed", f"“{title}” was refused. {reason}")

    def _note_progress(self, progress: Progress) -> None:
        if self._document.office and self._phase not in ("", progress.phase):
            self._phase = progress.phase
            self._follow()

    def _follow_solver(self, is_busy: bool) -> None:
        self._phase = "Reading the days" * is_busy
        self._follow()

    def _leave_day(self) -> None:
        self._place, self._is_zoomed = self._chart.place(), not self._chart.is_fitted
        self._editor.choose_desk(None)
        if self._notice.title.text() == ONE_DATE:
            self._notice.dismiss()

    def _enter_day(self, days: int, through_midnight: bool) -> None:
        """Position the chart on a new date.

        After passing through midnight it shows the same instant as before, and otherwise the same
        hours.
        """
        if through_midnight or self._is_zoomed:
            self._chart.return_to(self._place, days if through_midnight else 0)
        else:
            self._chart.fit()
            self._chart.verticalScrollBar().setValue(self._place.top)
        if self.session.is_live and self.session.date == self.session.today:
            self._chart.reveal_now()

    def _scroll_on(self, days: int) -> None:
        if session := self._document.office:
            session.step(days, through_midnight=True)

    def _go_to_today(self) -> None:
        """Go to today or, if the office has no flights today, to its nearest day."""
        session = self.session
        first, last, planned = session.extent
        date = session.today
        if first and last and not (session.is_live or first <= date <= last):
            date = first if date < first else planned or last
            self._editor.said.emit(
                f"The office has no flights today. {day_title(date)} is nearest."
            )
        session.go_to(date)
        self._chart.reveal_now()

    def _offer_desks(self) -> None:
        text = f"That holds for {day_title(self.session.date)}. Other days keep their turns."
        self._notice.tell("", ONE_DATE, text, {USE_DESKS: self._actions["use_desks"].trigger})

    def _plan_on(self) -> None:
        first, _, planned = self.session.extent
        self.week.show_week(self.session.gap_in_plan or (planned + ONE_DAY if planned else first))

    def _load_more(self) -> None:
        """Load later days from the office's own schedule file, or ask for a file if it has none."""
        source, last = self._document.project.source, self.session.extent.last
        if source is None or last is None:
            self._ask_for_schedule()
            return
        first, options = last + ONE_DAY, choices_for_another_day(source)
        self.planner.load_schedule(Path(source.path), options, first)
        self._solver.offers = {OTHER_FILE: self._ask_for_schedule}

    def _ask_for_schedule(self) -> None:
        if path := file_dialogs.ask_to_open(
            self._window, "Load a schedule", file_dialogs.SCHEDULES
        ):
            self.load_schedule(path)

    def _take_reading(self, path: Path, reading: ScheduleReading) -> None:
        """Load the whole file from the imported day on, with the options chosen for that day."""
        if session := self._document.office:
            first: datetime.date = reading.schedule.date or session.date
            self.planner.load_schedule(path, reading.options, first)

    def _ask_for_turns(self) -> None:
        title = f"Load the turns from {day_title(self.session.date)} on"
        if path := file_dialogs.ask_to_open(self._window, title, file_dialogs.DESKS):
            self.planner.load_turns(path, self.session.date)

    def _list_changes(self) -> None:
        link, timeline = self.session.link, self.session.timeline

        def read(*_: object) -> object:
            link.settle()
            return timeline, link.file.store.changes(last=MOST_CHANGES, edits=False)

        self.reader.submit(read)

    def _copy(self, target: Address) -> None:
        link = self.session.link

        def copy(*_: object) -> Address | NeedsPassword:
            link.settle()
            try:
                link.file.store.copy_to(target)
            except NeedsPassword as error:
                return error
            return target

        if self.copier.submit(copy):
            self._notice.tell("", "Copying…", str(target))

    def _tell_of_copy(self, answer: Address | NeedsPassword) -> None:
        if isinstance(answer, NeedsPassword):
            self._notice.dismiss()
            ask_for_password(self._window, answer.address, self._copy)
        else:
            text = f"The whole office is in {answer} too. This window is still on the original."
            self._notice.tell(
                "good", "Copied", text, {"Open the copy": partial(self.opening.open, answer)}
            )

    def _close(self) -> None:
        if self._filing.may_discard():
            self._filing.close()
            preferences.forget_office()
