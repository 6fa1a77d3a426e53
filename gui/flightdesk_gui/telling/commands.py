"""Telling the people and looking back: on duty, slips, the board, the search and the report."""

import datetime
from collections.abc import Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from flightdesk.files.office.keeping import on_date
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.telling.outlets import Outlets
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.office.records import Shift
from flightdesk.office.telling.briefing import DutyBriefing, briefing_of_day
from flightdesk.office.telling.handover import handover_pages
from flightdesk.office.telling.slips import Slip
from flightdesk.office.telling.wording import slip_page
from flightdesk.office.work import ShiftWork
from flightdesk_gui.office.session import Session
from flightdesk_gui.printing.dialog import OfficeSheets
from flightdesk_gui.printing.paper import Printout
from flightdesk_gui.telling.dialogs import OutletsDialog, SlipsDialog
from flightdesk_gui.telling.duty_panel import DutyPanel
from flightdesk_gui.telling.errands import Errands
from flightdesk_gui.telling.record_dialogs import ReportDialog, SearchDialog

if TYPE_CHECKING:
    from flightdesk_gui.shell.window import MainWindow

SETTLE_MS = 150


class TellingCommands(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._editor, self._document = window, window.editor, window.document
        self._tabs, self._exporting = window.workbench.tabs, window.exporting
        self._notice = window.notice
        self.errands = Errands(self)
        self.slow_errands = Errands(self)  # a month's report must not hold up Live
        self.panel = DutyPanel(window.commands["slips"])
        self.panel.setParent(window.workbench)
        self.panel.hide()
        self._session: Session | None = None
        self._refresh = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._refresh.timeout.connect(self._read_duty)
        self.panel.chosen.connect(self._choose_desk)
        for signal in (self._document.changed, self._document.time_changed):
            signal.connect(self.follow)

    @cached_property
    def search(self) -> SearchDialog:
        return SearchDialog(self._document, self.slow_errands, self._window)

    @cached_property
    def report(self) -> ReportDialog:
        return ReportDialog(self._document, self.slow_errands, self._window)

    @property
    def is_current(self) -> bool:
        """Whether On duty has caught up with the document."""
        return not (self._refresh.isActive() or self.errands.is_busy)

    def shutdown(self) -> None:
        self._refresh.stop()
        self.errands.shutdown()
        self.slow_errands.shutdown()

    def follow(self) -> None:
        """Follow the document. On duty is the first tab for as long as Live is on."""
        if (session := self._document.office) is not self._session:
            self._session = session
            for name in {"search", "report"} & vars(self).keys():
                vars(self)[name].close()
            if session:
                session.revised.connect(self.follow)
        is_live, place = self._document.project.now is not None, self._tabs.indexOf(self.panel)
        if session:
            session.link.rehearsed = session.now if is_live and session.is_history else None
        if is_live and place < 0:
            self._tabs.setCurrentIndex(self._tabs.insertTab(0, self.panel, "On duty"))
        elif place >= 0 and not is_live:
            self._tabs.removeTab(place)
        if is_live:  # each change puts it off, so that it takes no time from a drag of the now line
            self._refresh.start()

    def _read_duty(self) -> None:
        project, refuse = self._document.project, partial(self.panel.say, tone="bad")
        if self.errands.is_busy or self._window.workbench.chart.view.preview:
            self._refresh.start()
        elif session := self._document.office:
            now = session.now
            self.errands.ask(session, partial(_briefing, now), self.panel.show_briefing, refuse)
        elif project.now is not None:
            date = project.problem.schedule.date or datetime.date.today()

            def work() -> DutyBriefing:
                return briefing_of_day(on_date(project, date, project.office_zone)).worked_out()

            self.errands.run(work, self.panel.show_briefing, refuse)

    def _choose_desk(self, name: str) -> None:
        desks, now = self._document.problem.desks, self._document.project.now or 0
        own = (k for k, d in enumerate(desks) if name in (d.name, d.repeats) and d.is_open(now))
        self._editor.choose_desk(next(own, None))

    def show_slips(self) -> None:
        if session := self._document.office:
            work, then = partial(_briefing, session.now), partial(self._open_slips, session)
            self.errands.ask(session, work, then, self._refuse)

    def _open_slips(self, session: Session, briefing: DutyBriefing) -> None:
        def mark(slips: Sequence[Slip]) -> None:
            self._mark(session, briefing, [slip.shift for slip in slips], printed=False)

        def print_slips(slips: Sequence[Slip], as_pdf: bool) -> None:
            pages = [slip_page(briefing, slip) for slip in slips]
            printout = Printout(self._document.project, self._document.figures, (), slips=pages)
            self._exporting.print_or_save(printout, as_pdf, lambda _: mark(slips))

        dialog = SlipsDialog(briefing, self._window)
        dialog.told.connect(mark)
        dialog.print_wanted.connect(print_slips)
        dialog.open()

    def _mark(
        self, session: Session, briefing: DutyBriefing, shifts: Sequence[Shift], printed: bool
    ) -> None:
        if session is self._document.office and session.may_write:
            self.errands.ask(
                session,
                lambda office: office.teller.mark(briefing, shifts, printed),
                lambda _: self.follow(),
                partial(self._notice.tell, "bad", "Not recorded as told"),
            )

    def print_sheets(self, session: Session) -> None:
        now, date = session.now, session.date

        def read(office: StoredOffice) -> tuple[DutyBriefing, OfficeSheets]:
            briefing = office.teller.briefing(now, date)
            return briefing, _office_sheets(briefing, date)

        def choose(answer: tuple[DutyBriefing, OfficeSheets]) -> None:
            briefing, sheets = answer

            def mark(printout: Printout) -> None:
                ids = (printout.project.problem.desks[desk].id for desk in printout.desks)
                shifts = list(filter(None, map(briefing.timeline.shifts.get, ids)))
                self._mark(session, briefing, shifts, printed=True)

            if session is self._document.office and session.date == date:
                self._exporting.choose_sheets(sheets, mark)

        self.errands.ask(session, read, choose, self._refuse)

    def show_search(self) -> None:
        document, dialog = self._document, self.search
        if session := document.office:
            dialog.date.show_day(session.date)
            if flights := list(document.selection):
                dialog.flight.setText(document.project.flights[flights[0]].name)
                dialog.search()
            _raise(dialog)
            dialog.flight.setFocus()
            dialog.flight.selectAll()

    def show_report(self, days: Stretch | None = None) -> None:
        """Show the report for `days`, by default the week that ends with the day shown."""
        if session := self._document.office:
            week = Stretch(session.date - 6 * ONE_DAY, 7)
            first = min(max(week.first, session.extent.first or week.first), week.last)
            days = days or Stretch.through(first, week.last)
            self.report.date.show_day(days.first)
            self.report.days.setValue(days.days)
            self.report.read()
            _raise(self.report)

    def choose_outlets(self) -> None:
        if (session := self._document.office) is None:
            return

        def keep(chosen: dict[str, Any]) -> None:
            now = session.now

            def work(office: StoredOffice) -> str:
                office.teller.choose_outlets(**chosen)
                return " ".join(office.teller.publish(now))

            self.errands.ask(session, work, dialog.end, dialog.end)

        try:
            outlets = Outlets.of(session.timeline)
        except InputError:
            outlets = Outlets()
        dialog = OutletsDialog(outlets, keep, self._window)
        dialog.open()

    def _refuse(self, reason: str) -> None:
        self._notice.tell("bad", "Cannot read", reason)


def _briefing(now: int | None, office: StoredOffice) -> DutyBriefing:
    return office.teller.briefing(now).worked_out()


def _office_sheets(briefing: DutyBriefing, date: datetime.date) -> OfficeSheets:
    timeline, days = briefing.timeline, Stretch(date).widened(1)
    work = ShiftWork(timeline, days.widened(1))
    shifts = [shift for shift in timeline.shifts.values() if shift.date in days]
    return OfficeSheets(
        {shift.id for shift in briefing.sheets_due(date)},
        {shift.id: handover_pages(work, [shift], briefing.now) for shift in shifts},
    )


def _raise(dialog: QWidget) -> None:
    dialog.show()
    dialog.raise_()
    dialog.activateWindow()
