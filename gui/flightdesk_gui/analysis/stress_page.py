"""The page that replays the plan under random delays."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLabel

from flightdesk.analysis.cap import workload_cap
from flightdesk.analysis.delays import INDEPENDENCE, MAX_REPLAYS, MAX_SCALE, DelayOptions
from flightdesk.analysis.hours import format_hour
from flightdesk.analysis.stress import DeskStress, Stress, format_chance, stress
from flightdesk.model.desk import Desk
from flightdesk.model.office_clock import OfficeClock
from flightdesk.project.wording import describe_hours
from flightdesk_gui import theme
from flightdesk_gui.analysis.bars import BarsDelegate, CellBar, CellBars, bar_colour
from flightdesk_gui.analysis.page import FollowingPage
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import Job
from flightdesk_gui.widgets.fields import NumberBox, boxed, cap_box, field
from flightdesk_gui.widgets.table import Cell, Column, Row, Table

RARE = 0.05
LATE_HANDOVERS = "A flight that outlasts its desk goes to the relief, or else to an open desk."
BARS = 5
STRENGTHS = {"On time": 1.0, "Typical day": 0.6, "Bad day (1 in 20)": 0.3}
COLUMNS = (
    Column("Desk"),
    Column("On duty", optional=True),
    Column("On time", "The peak workload with every flight on time", number=True),
    Column("Typical day", "Half the replays peak at or below this", number=True),
    Column("Bad day", "19 replays in 20 peak at or below this", number=True),
    Column("", stretch=True),
    Column("Over the cap", "The share of replays in which the desk passes the cap", number=True),
    Column(
        "Riskiest hour",
        "The hour most often over the cap; otherwise the one with the highest workload on average",
        number=True,
    ),
)


class StressPage(FollowingPage):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        usual = DelayOptions()
        self.scale = NumberBox(0, MAX_SCALE, "×", decimals=2)
        self.replays = NumberBox(1, MAX_REPLAYS)
        self.capped, self.cap = QCheckBox("Workload cap"), cap_box()
        self.capped.setToolTip("A what-if for this page; it does not change the plan's rules")
        self.scale.setSingleStep(0.25)
        self.scale.setValue(usual.scale)
        self.replays.setSingleStep(500)
        self.replays.setValue(usual.replays)
        self.controls.addWidget(field("Usual delays", self.scale, "2 × is a day twice as late"))
        self.controls.addWidget(field("Replays", self.replays, "Each has other delays"))
        self.controls.addWidget(self.capped)
        self.controls.addWidget(self.cap)
        self.controls.addStretch()
        self.riskiest_first = QCheckBox("Riskiest desks first")
        self.controls.addWidget(self.riskiest_first)

        self.table = Table("Peaks under delays", COLUMNS)
        self.table.setItemDelegateForColumn(BARS, BarsDelegate(self.table))
        self._legend = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.body.addWidget(boxed(self.table, self._legend))

        self._rule_cap: float | None = None
        for box in (self.scale, self.replays, self.cap):
            box.valueChanged.connect(self.refresh)
        self.riskiest_first.toggled.connect(self.refresh)
        self.capped.toggled.connect(self._switch_cap)
        document.changed.connect(self._follow_rule)
        document.opened.connect(self._follow_opening)
        theme.changed.connect(self._draw_legend)
        self._follow_opening()

    def job(self) -> Job:
        figures = self.document.figures
        options = DelayOptions(self.scale.value(), self.replays.whole)
        cap = self.cap.number if self.capped.isChecked() else None
        return lambda report, should_stop: stress(
            figures,
            options,
            cap,
            on_progress=lambda done: report((done, options.replays)),
            should_stop=should_stop,
        )

    def show_answer(self, answer: Stress | None) -> None:
        if answer is None:
            self.table.show_rows([])
            self.note.clear()
            return
        highest = max(answer.cap or 0, *(desk.p95 for desk in answer.desks)) or 1
        desks = list(answer.desks)
        if self.riskiest_first.isChecked():
            desks.sort(key=lambda desk: (desk.over_cap or 0, desk.p95), reverse=True)
        problem, clock = self.document.problem, self.document.project.office_clock
        duties = {desk.name: _on_duty(desk, clock) for desk in problem.desks}
        self.table.show_rows([_row(d, duties[d.name], clock, answer.cap, highest) for d in desks])
        notes = [answer.options.describe(), INDEPENDENCE, LATE_HANDOVERS * problem.has_hours]
        notes.append(f"Times are {clock.label} time." if clock.zone else "")
        self.note.setText(" ".join(filter(None, notes)))
        if answer.any_over_cap is None:
            self.status.say(
                f"{answer.describe()} Tick Workload cap to see the chance of passing it."
            )
        else:
            self.status.say(answer.describe(), "warning" if answer.any_over_cap > RARE else "good")

    def _follow_opening(self) -> None:
        self.cap.setValue(0)
        self.capped.setChecked(False)
        self._rule_cap = None
        self._follow_rule()
        self._switch_cap()

    def _follow_rule(self) -> None:
        cap = workload_cap(self.document.problem)
        if cap != self._rule_cap:
            self._rule_cap = cap
            self.cap.setValue(cap or 0)
            self.capped.setChecked(cap is not None)

    def _switch_cap(self) -> None:
        self.cap.setVisible(self.capped.isChecked())
        if self.capped.isChecked() and not self.cap.value():
            self.cap.setValue(self.document.figures.busiest)
        self._draw_legend()
        self.refresh()

    def _draw_legend(self) -> None:
        keys = [(bar_colour(strength).name(), "■", name) for name, strength in STRENGTHS.items()]
        if self.capped.isChecked():
            keys.append((theme.colours().bad, "<b>|</b>", "Cap"))
        entries = (f'<span style="color:{ink}">{mark}</span> {name}' for ink, mark, name in keys)
        self._legend.setText(("&nbsp;" * 5).join(entries))


def _on_duty(desk: Desk, clock: OfficeClock) -> str:
    hours = describe_hours(desk, clock) if desk.has_hours else ""
    return " ".join(filter(None, (hours, desk.dispatcher)))


def _row(desk: DeskStress, duty: str, clock: OfficeClock, cap: float | None, highest: float) -> Row:
    peaks = (desk.planned, desk.median, desk.p95)
    bars = [CellBar(0, p / highest, s) for p, s in zip(peaks, STRENGTHS.values(), strict=True)]
    drawing = CellBars(tuple(reversed(bars)), None if cap is None else cap / highest)
    chance = Cell(format_chance(desk.over_cap), "bad" if (desk.over_cap or 0) > RARE else "")
    hour = None if desk.riskiest_hour is None else clock.to_office(desk.riskiest_hour)
    return desk.name, duty, *peaks, Cell(drawing=drawing), chance, format_hour(hour)
