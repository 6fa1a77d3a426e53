"""The log of the day, and other lists of changes to it."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from flightdesk.model.wording import listing
from flightdesk.project import Project
from flightdesk.project.log import CANCELLED, LogEntry
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.live.dialogs import LIST_SIZE
from flightdesk_gui.widgets import column, label
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_gui.widgets.fields import boxed
from flightdesk_gui.widgets.table import Cell, Column, Row, Table

if TYPE_CHECKING:
    from flightdesk_gui.office.link import Link

STORE_SECONDS = 2  # to wait for this window's last changes, which have no author until stored
INKS = {CANCELLED: "bad", "Delayed": "warning", "New": "good"}
COLUMNS = (
    Column("At"),
    Column("Change"),
    Column("Flight", optional=True),
    Column("Scheduled", "Its scheduled departure.", optional=True),
    Column("Desk", optional=True),
    Column("To desk", optional=True),
    Column("By", "Who made the change.", optional=True),
    Column("Details", stretch=True),
)


class DayLog(QDialog):
    """The log of the day. In an office, the authors are filled in once read from the store."""

    def __init__(self, document: Document, reader: JobThread, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Log of the day")
        self._project = project = document.project
        self.table = change_list(project, project.log[::-1])
        story = label(f"The latest first. The workbook has it too.{zone_note(project)}", "muted")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        parts = story, boxed(self.table), buttons
        self.setLayout(column(*parts, spacing=10, margins=(14, 14, 14, 14)))
        resize_within_screen(self, LIST_SIZE)
        self.finished.connect(self.deleteLater)
        if office := document.office:
            reader.succeeded.connect(self._show_authors)
            reader.submit(partial(_authors, office.link, office.date, project.log))

    def _show_authors(self, authors: dict[LogEntry, list[str]]) -> None:
        entries = self._project.log[::-1]
        names = [authors[entry].pop() if authors.get(entry) else "" for entry in entries]
        self.table.show_rows(_rows(self._project, entries, names))


def _authors(
    link: "Link", date: datetime.date, log: Sequence[LogEntry], *_: object
) -> dict[LogEntry, list[str]]:
    """For each entry of that date's log, who made it. The same entry may be made twice."""
    from flightdesk.office.records import midnight
    from flightdesk.office.wording import log_entry

    link.settle(STORE_SECONDS)
    instants, authors = {midnight(date) + entry.minute for entry in log}, defaultdict(list)
    for change in link.file.history.changes(lambda change: change.now in instants):
        for note in change.notes:
            authors[log_entry(note, date)].append(change.author)
    return authors


def count_changes(entries: Sequence[LogEntry]) -> str:
    """Count log entries by kind, as in '12 delayed and 1 cancelled'."""
    kinds = Counter(
        entry.kind.lower().replace("new taker", "with a new taker") for entry in entries
    )
    return listing((f"{number:,} {kind}" for kind, number in kinds.most_common()), 6)


def change_list(project: Project, entries: Sequence[LogEntry]) -> Table:
    table = Table("Changes", COLUMNS)
    table.show_rows(_rows(project, entries, [""] * len(entries)))
    return table


def _rows(project: Project, entries: Sequence[LogEntry], authors: Sequence[str]) -> list[Row]:
    time, names = project.office_clock.format, project.problem.schedule.flight_names

    def row_of(entry: LogEntry, author: str) -> Row:
        minute, kind, flight, departure, source, target, details = entry
        scheduled = "" if departure is None else time(departure)
        change, more = Cell(kind, INKS.get(kind, "")), Cell(details, tip=details)
        return time(minute), change, names.shown(flight), scheduled, source, target, author, more

    return list(map(row_of, entries, authors))


def zone_note(project: Project) -> str:
    """A sentence on which clock the log's times are on, or '' without a time zone.

    The log's details are written on the plan's clock, not the office's.
    """
    city = project.office_clock.label
    return f" Times are {city}'s, but those under Details are Zulu." if city else ""
