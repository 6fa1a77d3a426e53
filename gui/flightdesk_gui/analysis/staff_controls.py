"""What to ask about the shifts."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from flightdesk.analysis.cap import workload_cap
from flightdesk.analysis.staffing.terms import RANGE_STEP, Terms
from flightdesk.model.desk import MAX_DESKS
from flightdesk.model.figures import Figures
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.rules import MaxLoad
from flightdesk.model.turns import daily_pattern
from flightdesk.solve.options import MAX_SECONDS, SolveOptions
from flightdesk_gui.widgets import describe, row
from flightdesk_gui.widgets.fields import NumberBox, cap_box, field, push_button

USUAL_PEOPLE = 20


class StaffControls(QWidget):
    asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.for_people = False
        self.cap, self.people = cap_box(), NumberBox(1, MAX_DESKS)
        self.cap.setSpecialValueText("none")
        self.lengths = QLineEdit("8, 10", placeholderText="8, 10")
        self.starts = QLineEdit(placeholderText="every hour")
        self.most = QLineEdit(placeholderText="no limit")
        self.daily = QCheckBox("Daily")
        describe(self.daily, "Daily", "A pattern of 24 hours that can be worked day after day")
        self.seconds = NumberBox(1, MAX_SECONDS, "s")
        self.seconds.setValue(SolveOptions().time_limit)
        self.design = push_button("Design shifts", "primary")
        self._cap = field(
            "Cap", self.cap, "The most workload for one person; 0 for your other rules alone"
        )
        self._people = field("People", self.people, "The number of shifts")
        layout = row(self._cap, self._people)
        ranges = f"A range such as 13:00-15:00 goes in steps of {RANGE_STEP} min"
        for caption, box, stretch, tip in (
            ("Lengths", self.lengths, 2, "In hours, such as 8, 10:40, 12"),
            ("Starts", self.starts, 4, f"On the office's clock, such as 06:00, 14:00. {ranges}"),
            ("At most", self.most, 2, "10=20 allows at most 20 shifts of 10 hours"),
        ):
            box.setMinimumWidth(box.fontMetrics().horizontalAdvance("00000") + 20)
            box.returnPressed.connect(self.asked)
            layout.addWidget(field(caption, box, tip), stretch)
        layout.addWidget(self.daily)
        layout.addSpacing(12)
        layout.addWidget(field("Time", self.seconds, "The time limit"))
        layout.addWidget(self.design)
        self.setLayout(layout)
        self.design.clicked.connect(self.asked)
        self._suggested: dict[NumberBox, float] = {}
        self.ask_for_people(False)

    def ask_for_people(self, for_people: bool) -> None:
        self.for_people = for_people
        self._cap.setHidden(for_people)
        self._people.setHidden(not for_people)

    def terms(self, clock: OfficeClock) -> Terms:
        lengths, starts, most = (box.text() for box in (self.lengths, self.starts, self.most))
        people = self.people.whole if self.for_people else None
        return Terms.typed(lengths, starts, most, people, self.daily.isChecked(), clock)

    def suggest(self, figures: Figures) -> None:
        """What was typed stays for as long as the plan would suggest the same."""
        problem = figures.problem
        placed = 0 if figures.unassigned else figures.busiest
        numbers = {
            self.cap: workload_cap(problem) or placed or MaxLoad.settings[0].usual,
            self.people: len(daily_pattern(problem.desks)) if problem.has_hours else USUAL_PEOPLE,
        }
        for box, number in numbers.items():
            if self._suggested.get(box) != number:
                box.setValue(number)
        self._suggested = numbers
