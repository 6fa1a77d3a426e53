"""The controls for how long shifts may be and when they may start."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from flightdesk.analysis.hours import (
    format_hours,
    format_lengths,
    format_starts,
    parse_hours,
    parse_lengths,
    parse_starts,
)
from flightdesk.analysis.shifts import ShiftRules
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock
from flightdesk_gui.widgets.fields import field

NOON = DAY // 2


class ShiftLimits(QWidget):
    chosen = Signal(object)
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.shortest, self.longest = QLineEdit(), QLineEdit()
        self.lengths = QLineEdit(placeholderText="any, or 8, 10:40, 12")
        self.starts = QLineEdit(placeholderText="any, or 06:00, 14:00-15:00")
        self._shown: tuple[ShiftRules, OfficeClock] | None = None
        self._ahead = 0
        """Minutes by which the office's clock is ahead of the plan's."""
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for caption, box, stretch, tip in (
            ("Shortest", self.shortest, 0, "In hours, such as 4 or 4:30"),
            ("Longest", self.longest, 0, "In hours, such as 10 or 10:40"),
            ("Lengths", self.lengths, 3, "The only lengths, in place of shortest and longest"),
            ("Starts", self.starts, 4, "The only times of day, on the office's clock"),
        ):
            if not stretch:
                box.setFixedWidth(box.fontMetrics().horizontalAdvance("10 h 40") + 22)
            layout.addWidget(field(caption, box, tip), stretch)
            box.editingFinished.connect(self._read)

    def show_rules(self, rules: ShiftRules, clock: OfficeClock) -> None:
        """Typing is left alone while the rules stay the same."""
        if (rules, clock) == self._shown:
            return
        self._shown, self._ahead = (rules, clock), clock.to_office(NOON) - NOON
        self.shortest.setText(format_hours(rules.shortest))
        self.longest.setText(format_hours(rules.longest))
        self.lengths.setText(format_lengths(rules.lengths))
        self.starts.setText(format_starts(sorted((s + self._ahead) % DAY for s in rules.starts)))
        self.shortest.setEnabled(not rules.lengths)
        self.longest.setEnabled(not rules.lengths)

    def _read(self) -> None:
        try:
            rules = ShiftRules(
                parse_hours(self.longest.text()),
                parse_hours(self.shortest.text()),
                tuple((s - self._ahead) % DAY for s in parse_starts(self.starts.text())),
                parse_lengths(self.lengths.text()),
            )
        except InputError as error:
            self.refused.emit(str(error))
        else:
            self.chosen.emit(rules)
