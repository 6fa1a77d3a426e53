"""The settings of a solve: the few that stay in sight, and those under Options."""

from dataclasses import replace
from typing import Any, cast

from PySide6.QtCore import QObject, QSignalBlocker
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QWidget

from flightdesk.editing import edits
from flightdesk.model.clock import DAY
from flightdesk.model.desk import MAX_DESKS
from flightdesk.model.rules import Tau
from flightdesk.model.turns import daily_pattern
from flightdesk.project.settings import with_settings
from flightdesk.project.wording import AIM_NAMES
from flightdesk.solve.duty import OBJECTIVES_WITH_HOURS
from flightdesk.solve.options import MAX_SECONDS, MAX_SLACK
from flightdesk_gui.editor import Editor
from flightdesk_gui.widgets import card, choice, describe, label, row, tip
from flightdesk_gui.widgets.fields import NumberBox
from flightdesk_gui.workload.load_choice import LoadChoice

OFF = -1
DESKS_MEANING = "How many desks share the flights."
DESKS_WITH_HOURS = "The day's own desks. They have hours, so change them under Turns and names."
AIMS = tuple((name, objective) for objective, name in AIM_NAMES.items())
MEANINGS = {
    "balanced": "The lowest total of peaks with the busiest desk within the slack, and no desk "
    "under half the mean work.",
    "airports": "The fewest airports a desk, with the busiest desk within the slack.",
    "busiest": "The highest peak of any desk, as low as it can be.",
    "total": "The lowest total of peaks, even if some desks then have far more than others.",
    "spread": "The highest peak and the lowest, as close as they can be.",
}
NOT_WITH_HOURS = "Not for desks with hours, whose peaks fall in different turns."
METHODS = (
    ("Automatic (best)", "auto"),
    ("Column generation", "colgen"),
    ("Compact model", "compact"),
    ("Greedy", "greedy"),
)


def _number(name: str, meaning: str, least: int, most: int, unit: str = "") -> NumberBox:
    box = NumberBox(least, most, unit)
    describe(box, name, meaning)
    return box


class Controls(QObject):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._editor, self._document = editor, editor.document
        self._last_tau = Tau.settings[0].usual
        self.desks = _number("Desks", DESKS_MEANING, 1, MAX_DESKS)
        self.use_tau = QCheckBox(Tau.label)
        describe(self.use_tau, f"Use the {Tau.label.lower()}", Tau.meaning)
        self.tau = _number(Tau.label, f"{Tau.meaning} 0 means the same minute.", OFF, DAY, "min")
        self.tau.setSpecialValueText("off")
        self.load_choice = LoadChoice(editor)
        self.loads = self.load_choice.box
        self.aim = choice("Aim", "What Solve makes as small as it can first.", AIMS)
        self.slack = NumberBox(0, MAX_SLACK, "%", decimals=2)
        describe(
            self.slack,
            "Slack",
            "How far the busiest desk may rise above the lightest found, to gain balance, "
            "regions or steady desks.",
        )
        self.lead_time = _number(
            "Lead time", "A flight's load starts this long before it departs.", 0, DAY, "min"
        )
        self.method = choice(
            "Method", "Automatic suits any day. The others are there to compare it with.", METHODS
        )
        self.time_limit = _number(
            "Time limit", "Solve stops by then, with the best plan so far.", 1, MAX_SECONDS, "s"
        )
        self.seed = _number("Seed", "Where the random choices of the search start.", 0, 2**31 - 1)
        self.free_handovers = QCheckBox()
        describe(
            self.free_handovers,
            "Free handovers",
            "A closing desk may hand each flight to another person. Without it, Solve gives "
            "each shift one relief where it can.",
        )
        self._connect()
        self._follow()
        self._document.changed.connect(self._follow)

    def foremost(self) -> QWidget:
        self.tau.fit("000 min")
        groups = row(label("Desks"), self.desks), row(self.use_tau, self.tau)
        return card(row(*groups, spacing=16, margins=(4, 0, 12, 0)), "")

    def further(self) -> QWidget:
        groups = row(label("Load"), self.loads, self.load_choice.edit), row(label("Aim"), self.aim)
        return card(row(*groups, spacing=16, margins=(0, 0, 12, 0)), "")

    def form(self) -> QFormLayout:
        form = QFormLayout()
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.setHorizontalSpacing(16)
        form.setVerticalSpacing(3)
        for box in (self.time_limit, self.slack, self.lead_time, self.seed):
            box.fit(str(self.seed.maximum()))
        first = self.time_limit, self.slack, self.lead_time, self.free_handovers
        for field in (*first, self.method, self.seed):
            form.addRow(field.accessibleName(), field)
            meaning = label(field.accessibleDescription(), "caption", wrap=True)
            form.addRow(row(meaning, margins=(0, 0, 0, 10)))
        return form

    def _connect(self) -> None:
        self.desks.valueChanged.connect(self._set_desks)
        self.use_tau.toggled.connect(lambda on: self._set_tau(self._last_tau if on else OFF))
        self.tau.valueChanged.connect(lambda: self._set_tau(self.tau.whole))
        self.lead_time.valueChanged.connect(self._set_lead_time)
        self.aim.currentIndexChanged.connect(lambda: self._set(objective=self.aim.currentData()))
        self.method.currentIndexChanged.connect(lambda: self._set(method=self.method.currentData()))
        self.time_limit.valueChanged.connect(lambda: self._set(time_limit=self.time_limit.whole))
        self.slack.valueChanged.connect(lambda: self._set(slack=self.slack.number))
        self.free_handovers.toggled.connect(lambda on: self._set(free_handovers=on))
        self.seed.valueChanged.connect(lambda: self._set(seed=self.seed.whole))

    def _set_desks(self) -> None:
        if not self._editor.set_desk_count(self.desks.whole):
            self._follow()

    def _set_tau(self, minutes: int) -> None:
        tau = None if minutes == OFF else minutes
        self._editor.apply("Change τ", lambda p: edits.with_tau(p, tau))

    def _set_lead_time(self) -> None:
        lead = {"lead-time": self.lead_time.whole}
        if not self._editor.apply("Change the load model", lambda p: with_settings(p, lead)):
            self._follow()

    def _set(self, **fields: Any) -> None:
        options = replace(self._document.project.options, **fields)
        self._editor.apply("Change how to solve", lambda p: replace(p, options=options))

    def _follow(self) -> None:
        problem, options = self._document.problem, self._document.project.options
        tau = next((rule.minutes for rule in problem.rules if isinstance(rule, Tau)), OFF)
        if tau != OFF:
            self._last_tau = tau
        for field, value in (
            (self.desks, len(daily_pattern(problem.desks)) or len(problem.desks)),
            (self.use_tau, tau != OFF),
            (self.tau, tau),
            (self.lead_time, problem.loads.lead_time),
            (self.aim, options.objective),
            (self.method, options.method),
            (self.time_limit, round(options.time_limit)),
            (self.slack, options.slack),
            (self.seed, options.seed),
            (self.free_handovers, options.free_handovers),
        ):
            _show(field, value)
        self._offer_aims(problem.has_hours)
        self.desks.setEnabled(not problem.has_hours)  # a count cannot say which turn gains one
        self.desks.setToolTip(tip(DESKS_WITH_HOURS if problem.has_hours else DESKS_MEANING))

    def _offer_aims(self, has_hours: bool) -> None:
        items = cast(QStandardItemModel, self.aim.model())
        for place, (_, aim) in enumerate(AIMS):
            suits = aim in OBJECTIVES_WITH_HOURS or not has_hours
            items.item(place).setEnabled(suits)
            items.item(place).setToolTip(tip(MEANINGS[aim] if suits else NOT_WITH_HOURS))
        self.aim.setToolTip(tip(MEANINGS[self.aim.currentData()], title=self.aim.currentText()))


def _show(field: QWidget, value: Any) -> None:
    with QSignalBlocker(field):
        if isinstance(field, QComboBox):
            field.setCurrentIndex(field.findData(value))
        elif isinstance(field, QCheckBox):
            field.setChecked(value)
        elif isinstance(field, NumberBox):
            field.show_number(value)
