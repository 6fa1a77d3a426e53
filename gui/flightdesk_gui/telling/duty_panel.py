"""The On duty tab, which lists who is on duty now in Live."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from flightdesk.model.wording import count
from flightdesk.office.telling import wording
from flightdesk.office.telling.briefing import DutyBriefing, OnDuty
from flightdesk_gui.widgets import ShortLabel, column, row, set_tone, tip
from flightdesk_gui.widgets.fields import push_button
from flightdesk_gui.widgets.table import Cell, Column, Row, Table

COLUMNS = (
    Column("Who", stretch=True),
    Column("Now", "The load now.", number=True),
    Column("2 h", "The highest load in the next two hours.", number=True),
    Column("Releases", "Those due in the next two hours.", number=True, optional=True),
    Column("Home", "When they go home.", number=True, optional=True),
)


class DutyPanel(QWidget):
    chosen = Signal(str)
    """Emitted with the name of the desk that was clicked."""

    def __init__(self, slips: QAction) -> None:
        super().__init__()
        self.table, self.summary = Table("On duty", COLUMNS), ShortLabel("muted")
        self.slips = push_button("Slips…")
        self.slips.hide()
        self._show_slips = slips
        self._desks: list[str] = []
        foot = row(self.summary, self.slips, margins=(9, 0, 6, 0))
        foot.setStretch(0, 1)
        self.setLayout(column(self.table, foot, spacing=3))
        self.slips.clicked.connect(slips.trigger)
        self.table.clicked.connect(lambda index: self.chosen.emit(self._desks[index.row()]))

    def show_briefing(self, briefing: DutyBriefing) -> None:
        people, untold = briefing.on_duty, len(briefing.slips)
        self._desks = [duty.shift.name for duty in people]
        self.table.show_rows([_row(briefing, duty) for duty in people])
        coming = f", {len(briefing.coming_on)} more within 2 h" * bool(briefing.coming_on)
        self.say(f"{len(people) or 'Nobody'} on duty{coming}")
        self.slips.setText(f"{count(untold, 'slip')} to tell…")
        self.slips.setVisible(bool(untold))
        self.slips.setEnabled(self._show_slips.isEnabled())

    def say(self, text: str, tone: str = "") -> None:
        self.summary.setText(text)
        self.summary.setToolTip(tip(text))
        set_tone(self.summary, tone)


def _row(briefing: DutyBriefing, duty: OnDuty) -> Row:
    timeline, names = briefing.timeline, briefing.work.names
    alert = timeline.set_up.alert_level

    def load(value: float) -> Cell:
        is_above = alert is not None and value > alert
        return Cell(f"{value:,}{' !' * is_above}", "bad" * is_above)

    name = " · ".join(filter(None, (duty.dispatcher, duty.shift.name)))
    away = wording.describe_break(timeline, duty)
    due = (
        f"{wording.format_wall_time(timeline, h.release or 0)} {names.shown(h.leg.name)}"
        for h in duty.releases
    )
    return (
        Cell(name, "muted" * bool(away), ", ".join(filter(None, (name, away)))),
        Cell("break", "muted", away) if away and not duty.load else load(duty.load),
        load(duty.load_ahead),
        Cell(wording.describe_releases(timeline, duty), tip=", ".join(due)),
        wording.describe_home(timeline, duty),
    )
