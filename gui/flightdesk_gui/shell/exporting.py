"""The roster and the chart, written to files, and the dispatchers' sheets on paper."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from flightdesk.files.saving import write_roster
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk_gui import file_dialogs
from flightdesk_gui.actions import Actions
from flightdesk_gui.chart.canvas import Canvas
from flightdesk_gui.chart.export import export_pdf, export_png
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.notice import Notice
from flightdesk_gui.printing.dialog import OfficeSheets, PrintDialog
from flightdesk_gui.printing.paper import Printout, write_pdf
from flightdesk_gui.shell.filing import Filing

if TYPE_CHECKING:
    from flightdesk_gui.office.session import Session

After = Callable[[Printout], object]
PICTURES = {"png": export_png, "pdf": export_pdf}
COMMANDS = {f"export_{suffix}": suffix for suffix in ("xlsx", "csv", *PICTURES)}
UNFIT_FOR_A_NAME = re.compile(r'[\\/:*?"<>|]')


class Exporting(QObject):
    def __init__(
        self, chart: Canvas, filing: Filing, actions: Actions, notice: Notice, window: QWidget
    ) -> None:
        super().__init__(window)
        self._chart, self._filing, self._document = chart, filing, chart.document
        self._notice, self._window = notice, window
        self._broken = 0
        self._exported = self._document.project
        self._again: Callable[[], object] = self._ask_to_print
        self._then: Callable[[], object] | None = None
        self.print_in_office: Callable[[Session], object] = lambda _: self.choose_sheets()
        self.writer = JobThread(self)
        self.writer.succeeded.connect(self._done)
        self.writer.failed.connect(self._failed)
        self.writer.busy_changed.connect(lambda is_busy: actions.note(is_exporting=is_busy))
        self._document.changed.connect(self._warn_if_outdated)
        actions.connect(**{key: partial(self._ask, suffix) for key, suffix in COMMANDS.items()})
        actions.connect(print=self._ask_to_print)

    def export(self, path: Path) -> None:
        project, suffix = self._document.project, path.suffix.lower()[1:]
        picture = PICTURES.get(suffix)
        self._begin(project, self._document.figures, partial(self._ask, suffix))

        def write(*_: object) -> Path:
            write_roster(path, project)
            return path

        if picture is None:
            self._notice.tell("", "Exporting…", str(path))
            self.writer.submit(write)
            return
        try:
            picture(path, self._chart.scene, self._filing.name)
        except InputError as error:
            self._failed(str(error))
        else:
            self._done(path)

    def export_sheets(self, path: Path, printout: Printout) -> None:
        def write(*_: object) -> Path:
            write_pdf(path, printout)
            return path

        self._begin(printout.project, printout.figures, self._ask_to_print)
        self._notice.tell("", "Exporting…", str(path))
        self.writer.submit(write)

    def _begin(self, project: Project, figures: Figures, again: Callable[[], object]) -> None:
        self._exported, self._broken, self._again = project, len(figures.violations), again
        self._then = None

    def _ask_to_print(self) -> None:
        """Ask which sheets to print. An office records them as told, unless it shows a trial."""
        session = self._document.office
        if session and not session.trial:
            self.print_in_office(session)
        else:
            self.choose_sheets()

    def choose_sheets(self, office: OfficeSheets | None = None, then: After | None = None) -> None:
        dialog = PrintDialog(self._document.project, self._document.figures, self._window, office)
        chosen, printout, wants_pdf = dialog.exec(), dialog.printout, dialog.wants_pdf
        dialog.deleteLater()
        if chosen:
            self.print_or_save(printout, wants_pdf, then)

    def print_or_save(self, printout: Printout, as_pdf: bool, then: After | None = None) -> None:
        """Print, or save as a PDF, and call `then` if that succeeds."""
        from flightdesk_gui.printing import dialog as printer  # the window starts without it

        if as_pdf or not printer.can_ask_for_printer():
            self._ask_for_pdf(printout, then)
            return
        try:
            if name := printer.send_to_printer(printout, self._window):
                broken = len(printout.figures.violations)
                title = f"Printed, with {count(broken, 'broken rule')}" if broken else "Printed"
                self._notice.tell("warning" if broken else "good", title, _sent(printout, name))
                if then:
                    then(printout)
        except InputError as error:
            self._notice.tell("bad", "Not printed", str(error))

    def _ask_for_pdf(self, printout: Printout, then: After | None) -> None:
        what = whose = "slips" if printout.slips else "sheets"
        if len(printout.desks) == 1:
            desk = printout.project.problem.desks[printout.desks[0]]
            whose = desk.dispatcher or desk.name
        name = f"{self._filing.dated_name} {UNFIT_FOR_A_NAME.sub('_', whose)}"
        if self.writer.busy:
            self._failed("Another export is still being written. Try again when it is done.")
        elif path := file_dialogs.ask_to_save(self._window, f"Save the {what}", name, "pdf"):
            self.export_sheets(path, printout)
            self._then = then and partial(then, printout)

    def _ask(self, suffix: str) -> None:
        what = "chart" if suffix in PICTURES else "roster"
        name = f"{self._filing.dated_name} {what}"
        if path := file_dialogs.ask_to_save(self._window, f"Export the {what}", name, suffix):
            self.export(path)

    def _done(self, path: Path) -> None:
        offers = {"Open it": lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path))}
        title = (
            f"Exported, with {count(self._broken, 'broken rule')}" if self._broken else "Exported"
        )
        self._notice.tell("warning" if self._broken else "good", title, str(path), offers)
        self._warn_if_outdated()
        if self._then:
            self._then()

    def _warn_if_outdated(self) -> None:
        """The message of success turns into a warning once the file lacks the latest change."""
        was, now = self._exported, self._document.project
        same = (was.plan, was.problem, was.staffing) == (now.plan, now.problem, now.staffing)
        if not same and self._notice.title.text().startswith("Exported"):
            path = Path(self._notice.text.text())
            again = {"Export again…": self._again}
            self._notice.tell("warning", "Changed since the export", str(path), again)

    def _failed(self, reason: str) -> None:
        self._notice.tell("bad", "Not exported", reason)


def _sent(printout: Printout, printer: str) -> str:
    if printout.slips:
        return f"{count(len(printout.slips), 'slip')} went to {printer}."
    return f"The sheets of {count(len(printout.desks), 'desk')} went to {printer}."
