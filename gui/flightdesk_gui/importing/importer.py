"""Opens a schedule: at once where the file is clear, and through the dialog where it is not."""

import datetime
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QLabel, QMessageBox, QProgressBar, QProgressDialog, QWidget

from flightdesk.files.schedule.options import ReadOptions
from flightdesk_gui.importing.attempt import Attempt, EarlierReading, attempt
from flightdesk_gui.importing.dialog import ImportDialog
from flightdesk_gui.importing.remembered import (
    Mappings,
    recall_columns,
    recall_zones,
    remember_columns,
    remember_zones,
)
from flightdesk_gui.job_threads import Job, JobThread

_PATIENCE_MS = 400


class Importer(QObject):
    loaded = Signal(object, object)
    """Emitted with the file's Path and its ScheduleReading."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.dialog: ImportDialog | None = None
        self._window = parent
        self.last: Attempt | None = None
        self._earlier: EarlierReading | None = None
        self._is_first_try = False
        self._path = Path()
        self._waiting: Job | None = None
        self._is_wanted = False
        self._always_ask = self._is_settled = False
        self._progress: QProgressDialog | None = None
        self.reader = JobThread(self)
        self.reader.reported.connect(self._show_progress)
        self.reader.succeeded.connect(self._finished)
        self.reader.failed.connect(self._finished)

    def open(self, path: Path | str, earlier: EarlierReading | None = None) -> None:
        self._earlier, self._is_first_try = earlier, True
        # A revised schedule leaves out the flights that are marked cancelled.
        is_revision = bool(earlier and earlier.is_revision)
        options = ReadOptions(skip_cancelled=is_revision, airport_zones=recall_zones())
        self._begin(Path(path), options, always_ask=False)

    def open_date(self, path: Path, options: ReadOptions) -> None:
        """Open another day of a file whose choices are settled. A warning then opens no dialog."""
        self._earlier = None
        self._begin(path, options, always_ask=False)
        self._is_settled = True

    def review(self) -> None:
        """Show the dialog for the last file that was loaded, as it is now."""
        if self.last:
            self._begin(self.last.path, self.last.options, always_ask=True)

    def shutdown(self) -> None:
        self._cancel()
        self.reader.shutdown()

    def _begin(self, path: Path, options: ReadOptions, always_ask: bool) -> None:
        self._cancel()
        self._path, self._always_ask, self._is_settled = path, always_ask, False
        self._progress = QProgressDialog(self._window, minimumDuration=_PATIENCE_MS)
        self._progress.setLabel(QLabel(f"Reading {path.name}…", textFormat=Qt.TextFormat.PlainText))
        self._progress.setWindowTitle("Opening")
        self._progress.setBar(QProgressBar(maximum=100, textVisible=False))
        self._progress.setMinimumWidth(360)
        self._progress.setAutoReset(False)
        self._progress.setValue(0)
        self._progress.canceled.connect(self._cancel)
        self._read(options, recall_columns())

    def _read(self, options: ReadOptions, remembered: Mappings | None = None) -> None:
        """Read the file in the thread. A reading that is still running is stopped first."""
        job = partial(attempt, self._path, options, remembered or {})
        self._is_wanted = True
        if not self.reader.submit(job):
            self._waiting = job
            self.reader.stop()

    def _cancel(self) -> None:
        self._is_wanted, self._waiting = False, None
        self.reader.stop()
        self._hide_progress()
        if self.dialog:
            self.dialog.reject()

    def _finished(self, outcome: Attempt | str | None) -> None:
        if self._waiting:
            job, self._waiting = self._waiting, None
            self.reader.submit(job)
        elif not self._is_wanted or outcome is None:
            return
        elif isinstance(outcome, str):
            self._refuse(outcome)
        elif self.dialog:
            is_new_sheet = outcome.findings.sheet != self.dialog.attempt.findings.sheet
            if is_new_sheet and (proposal := _proposal(outcome, self._earlier)):
                self._read(proposal)
            else:
                self.dialog.display(outcome)
        else:
            self._decide(outcome)

    def _decide(self, outcome: Attempt) -> None:
        earlier, is_first_try, self._is_first_try = self._earlier, self._is_first_try, False
        as_before = earlier.options_for(outcome) if earlier and is_first_try else None
        if earlier and as_before:
            zones = {**outcome.options.airport_zones, **as_before.airport_zones}
            skip = earlier.is_revision or as_before.skip_cancelled
            as_before = replace(as_before, skip_cancelled=skip, airport_zones=zones)
        is_settled = self._is_settled and outcome.reading and not outcome.findings.bad_rows
        must_ask = self._always_ask or (earlier and earlier.is_in_doubt(outcome))
        if as_before and as_before != outcome.options:
            self._read(as_before)
        elif (outcome.is_clear or is_settled) and not must_ask:
            self._hide_progress()
            self._load(outcome)
        elif proposal := _proposal(outcome, earlier):
            self._always_ask = True
            self._read(proposal)
        elif outcome.findings.sample or len(outcome.findings.sheets) > 1:
            self._ask(outcome)
        else:
            self._refuse(outcome.problem)

    def _ask(self, outcome: Attempt) -> None:
        self._hide_progress()
        self.dialog = ImportDialog(outcome, self._window)
        self.dialog.retry.connect(self._read)
        self.dialog.finished.connect(self._answered)
        self.dialog.open()

    def _answered(self, accepted: int) -> None:
        dialog, self.dialog = self.dialog, None
        self._cancel()
        if dialog:
            dialog.retry.disconnect(self._read)
            dialog.deleteLater()
            if accepted:
                findings, options = dialog.attempt.findings, dialog.attempt.options
                remember_columns(findings.headers, options.columns)
                remember_zones(findings.unknown_airports, options.airport_zones)
                self._load(dialog.attempt)

    def _load(self, outcome: Attempt) -> None:
        self.last = outcome
        self.loaded.emit(outcome.path, outcome.reading)

    def _refuse(self, problem: str) -> None:
        self._cancel()
        box = QMessageBox(QMessageBox.Icon.Warning, "Cannot open the file", "", parent=self._window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(f"{self._path.name} was not opened.\n\n{problem}")
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()

    def _show_progress(self, share: float) -> None:
        bar = self.dialog.progress if self.dialog else self._progress
        if bar:
            bar.setValue(round(100 * share))

    def _hide_progress(self) -> None:
        if self._progress:
            progress, self._progress = self._progress, None
            progress.reset()
            progress.deleteLater()


def _proposal(outcome: Attempt, earlier: EarlierReading | None) -> ReadOptions | None:
    """Options that guess what a refused file lacks, so that the dialog has something to show.

    None if there is nothing to guess.
    """
    findings, options = outcome.findings, outcome.options
    if not options.columns and {"departure", "arrival"} <= {*findings.suggested, *findings.columns}:
        guesses = {name: str(place + 1) for name, place in findings.suggested.items()}
        if guesses:
            return replace(options, columns=guesses)
    if findings.needs_date and options.date is None and findings.dates:
        day = (earlier.likely_date if earlier else None) or datetime.date.today()
        is_covered = findings.dates[0] <= day <= findings.dates[-1]
        return replace(options, date=day if is_covered else findings.dates[0])
    return None
