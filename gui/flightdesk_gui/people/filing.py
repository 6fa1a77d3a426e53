"""The People window's files: rotas, people and wishes in; workbooks, calendars and paper out."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from flightdesk.files.office.rota import wishes_from, with_people_from
from flightdesk.files.rota.bringing import brought
from flightdesk.files.rota.reader import paste_sheet, read_sheet
from flightdesk.files.rota.sheet import Hints, RotaSheet
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import Stretch
from flightdesk.model.wording import count
from flightdesk.office.people import with_wishes
from flightdesk.office.rota import OfficeRota, with_days_around
from flightdesk.office.timeline import Timeline
from flightdesk.rota.problem import FOUR_WEEKS
from flightdesk_gui import file_dialogs
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.people.bring_dialog import BringDialog
from flightdesk_gui.people.period import Period
from flightdesk_gui.people.printing import PrintRotaDialog
from flightdesk_gui.people.shown_rota import ShownRota
from flightdesk_gui.printing.paper import write_pdf

TABLES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods)"
ROTAS = "Rotas (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods *.ics)"
NEXT_STEP = "Make fills the rota afresh, and Mend changes it as little as it can."


class RotaFiling(QObject):
    said = Signal(str, str)

    def __init__(self, period: Period, window: QWidget) -> None:
        super().__init__(window)
        self._period, self._window = period, window
        self.writer = JobThread(self)
        self.writer.succeeded.connect(lambda text: self.said.emit(text, "good"))
        self.writer.failed.connect(lambda text: self.said.emit(text, "bad"))

    def ask_for_rota(self) -> None:
        if path := file_dialogs.ask_to_open(self._window, "Bring a rota", ROTAS):
            self.bring_file(path)

    def bring_file(self, path: Path) -> None:
        self._bring(partial(read_sheet, path), f"Bring the rota of {path.name}")

    def bring_text(self, text: str) -> None:
        self._bring(partial(paste_sheet, text), "Bring a pasted rota")

    def load_people(self) -> None:
        if path := file_dialogs.ask_to_open(self._window, "Load people", TABLES):
            told: list[str] = []
            self._load(path, told, lambda rota: with_people_from(rota, path, told.append))

    def load_wishes(self) -> None:
        if path := file_dialogs.ask_to_open(self._window, "Load leave and wishes", TABLES):
            told: list[str] = []
            try:
                members, days = wishes_from(self._period.current(), path, told.append)
                self._period.edit_other_days(
                    f"Load {path.name}",
                    days,
                    lambda t, _: with_wishes(t, members),
                    partial(self._loaded, path, told),
                )
            except InputError as error:
                self.said.emit(str(error), "bad")

    def export_workbook(self) -> None:
        rota = self._period.current()
        problem, duties = rota.problem, rota.rota

        def write(path: Path) -> str:
            from flightdesk.files.rota.workbook import write_rota_workbook

            write_rota_workbook(path, problem, duties)
            return f"Wrote {path}. Edit it if you like, and bring it back."

        if path := file_dialogs.ask_to_save(
            self._window, "Export the rota", f"Rota {rota.stretch.first}", "xlsx"
        ):
            self.writer.submit_in_order(lambda *_: write(path))

    def export_calendars(self) -> None:
        rota = self._period.current()

        def write(folder: str) -> str:
            from flightdesk.files.rota.calendars import write_calendars

            return f"Wrote {count(len(write_calendars(folder, rota)), 'calendar')} into {folder}."

        if folder := file_dialogs.ask_for_folder(self._window, "A folder for the calendars"):
            self.writer.submit_in_order(lambda *_: write(str(folder)))

    def print(self, shown: ShownRota, person: int | None) -> None:
        from flightdesk_gui.printing.dialog import can_ask_for_printer, send_to_printer

        dialog = PrintRotaDialog(shown, person, self._window)
        is_wanted, pages, name = dialog.exec(), dialog.pages, f"Rota {shown.dates[0]}"
        dialog.deleteLater()
        try:
            if is_wanted and (dialog.wants_pdf or not can_ask_for_printer()):
                if path := file_dialogs.ask_to_save(self._window, "Save the rota", name, "pdf"):
                    write_pdf(path, pages)
                    self.said.emit(f"Wrote {path}.", "good")
            elif is_wanted and (where := send_to_printer(pages, self._window)):
                self.said.emit(f"The rota went to {where}.", "good")
        except InputError as error:
            self.said.emit(f"Not printed. {error}", "bad")

    def _load(self, path: Path, told: list[str], make: Callable[[OfficeRota], Timeline]) -> None:
        try:
            self._period.edit(f"Load {path.name}", make)
        except InputError as error:
            self.said.emit(str(error), "bad")
        else:
            self._loaded(path, told)

    def _loaded(self, path: Path, told: list[str]) -> None:
        self.said.emit(
            " ".join([f"Loaded {path.name}.", *told, NEXT_STEP]), "warning" if told else "good"
        )

    def _bring(self, read: Callable[[Hints], RotaSheet], title: str) -> None:
        period, told = self._period, list[str]()
        dialog = BringDialog(read, period.current().timeline, period.stretch, self._window)
        is_wanted, sheet, answers = dialog.exec(), dialog.sheet, dialog.answers
        dialog.deleteLater()
        if not (is_wanted and sheet):
            return

        def make(timeline: Timeline, now: int | None) -> Timeline:
            timeline, told[:] = brought(timeline, sheet, answers, now)
            return timeline

        def show() -> None:
            if (
                not any(date in period.stretch for date in sheet.dates)
                or sheet.stretch.days >= FOUR_WEEKS
            ):
                period.go_to(Stretch(sheet.stretch.first, FOUR_WEEKS))
            self.said.emit(" ".join(["The rota is in.", *told]), "warning" if told else "good")

        try:
            period.edit_other_days(title, with_days_around(sheet.stretch), make, show)
        except InputError as error:
            self.said.emit(str(error), "bad")
