"""Two dialogs: the date and zone of a new office, and the list of an office's changes."""

import datetime
from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from flightdesk.files.office.keeping import on_date
from flightdesk.office.changes import Change
from flightdesk.office.recording import date_of
from flightdesk.office.records import moment_of
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import describe_instant
from flightdesk.project import Project
from flightdesk_gui.desks.zone_box import ZoneBox
from flightdesk_gui.live.dialogs import LIST_SIZE, Question, form
from flightdesk_gui.office.bar import DateBox
from flightdesk_gui.widgets import column, commit_typing, label
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_gui.widgets.fields import boxed
from flightdesk_gui.widgets.table import Column, Row, Table

MOST_CHANGES = 1000
ABOUT_AN_OFFICE = (
    "An office keeps all your days in one file, plans across midnight, and stores each change as "
    "you make it."
)
COLUMNS = (
    Column("No.", number=True),
    Column("Made", "On this computer's clock."),
    Column("By", optional=True),
    Column("Office's time", "What the office took as now.", optional=True),
    Column("Change", stretch=True),
)


def with_date_and_zone(window: QWidget, day: Project) -> Project | None:
    """The day with its date and time zone, asking for any that it lacks. None if cancelled."""
    schedule = day.problem.schedule
    date = DateBox() if schedule.date is None else None
    zone = ZoneBox() if schedule.utc and not day.office_zone else None
    fields, zones, answers = dict[str, QWidget](), [day.office_zone], list[Project]()
    if date:
        date.show_day(datetime.date.today())
        fields["This day's date"] = date
    if zone:
        zone.show_zone(day)
        zone.chosen.connect(lambda name: zones.append(name))
        fields["The office's time zone"] = zone
    if not fields:
        return day

    def act() -> None:
        commit_typing()
        if zone:
            zone.choose()
        answers.append(on_date(day, date.day if date else date_of(day), zones[-1]))

    body = column(label(ABOUT_AN_OFFICE, "muted", wrap=True), form(fields), spacing=10)
    # The dialog deletes itself, sometimes before `exec` returns, which then says "rejected".
    Question(window, "Keep as an office", "Go on", body, act).exec()
    return answers[-1] if answers else None


def show_changes(window: QWidget, timeline: Timeline, changes: Sequence[Change]) -> None:
    def row_of(change: Change) -> Row:
        made = f"{moment_of(change.made).astimezone():%Y-%m-%d %H:%M}"
        now = "" if change.now is None else describe_instant(timeline, change.now)
        return change.number, made, change.author, now, change.title

    dialog, table = QDialog(window), Table("The office's changes", COLUMNS)
    dialog.setWindowTitle("The office's changes")
    table.show_rows([row_of(change) for change in reversed(changes)])
    which = f"The last {MOST_CHANGES:,}, the latest" if changes[0].number > 1 else "The latest"
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    parts = label(f"{which} first.", "muted"), boxed(table), buttons
    dialog.setLayout(column(*parts, spacing=10, margins=(14, 14, 14, 14)))
    resize_within_screen(dialog, LIST_SIZE)
    dialog.finished.connect(dialog.deleteLater)
    dialog.show()
