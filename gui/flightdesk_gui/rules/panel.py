"""The Rules tab. It has every rule but τ, which is in the toolbar."""

from collections import Counter
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QPlainTextEdit, QVBoxLayout, QWidget

from flightdesk.model.errors import InputError
from flightdesk.model.problem import Problem
from flightdesk.model.requirements import EXAMPLE
from flightdesk.model.rules import CHOSEN_RULES, Rule, Tau
from flightdesk.model.rules.base import Limits
from flightdesk.model.wording import count, listing
from flightdesk.project.settings import with_settings
from flightdesk.solve.run import find_obstacle
from flightdesk_gui.document import Document
from flightdesk_gui.widgets import column, describe, label, row, set_tone, tip
from flightdesk_gui.widgets.fields import NumberBox, push_button

MEANING = "One condition a line, in the words of the workload table. They hold on every day."
LINES = 3


class RulesPanel(QWidget):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._shown: Problem | None = None
        self.rows = {kind.key: RuleRow(kind) for kind in CHOSEN_RULES if kind is not Tau}
        self.obstacle = label(wrap=True)
        set_tone(self.obstacle, "bad")
        self.qualifications = label(role="muted", wrap=True)
        self.conditions = QualificationsEditor(document)
        self.pins, self.unpin = label(role="muted", wrap=True), push_button("Unpin all")

        layout = self._layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        for rule_row in self.rows.values():
            layout.addWidget(rule_row)
            rule_row.edited.connect(self._set_rule)
        layout.addWidget(self.obstacle)
        layout.addSpacing(8)
        layout.addWidget(label("Qualifications", "heading"))
        layout.addWidget(self.conditions)
        layout.addWidget(self.qualifications)
        layout.addSpacing(8)
        pins = QHBoxLayout()
        pins.addWidget(self.pins, 1)
        pins.addWidget(self.unpin)
        layout.addLayout(pins)
        layout.addStretch()
        self.unpin.clicked.connect(self._unpin_all)
        document.changed.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        problem = self._document.problem
        if problem is self._shown or not self.isVisible():
            return
        self._shown = problem
        rules = {rule.key: rule for rule in problem.rules}
        for key, rule_row in self.rows.items():
            rule_row.show_rule(rules.get(key))
        self._show_obstacle()
        self.qualifications.setText(_required_tags(problem))
        own = sum(not problem.flights[flight].carried for flight in problem.pins)
        self.pins.setText(f"{count(own, 'flight')} pinned to a desk.")
        self.pins.setVisible(bool(own))
        self.unpin.setVisible(bool(own))

    def _show_obstacle(self) -> None:
        """Say why no plan is possible, under the rule that causes it."""
        key, reason = _obstacle(self._document.project.with_repeated_turns()[0].problem)
        rows = [Tau.key, *self.rows]  # τ is above the panel, in the toolbar
        place = rows.index(key) if key in rows else len(self.rows)
        self._layout.removeWidget(self.obstacle)
        self._layout.insertWidget(place, self.obstacle)
        self.obstacle.setText(reason)
        self.obstacle.setVisible(bool(reason))

    def _set_rule(self, kind: type[Rule], rule: Rule | None) -> None:
        rules: dict[str, Rule | None] = {old.key: old for old in self._document.problem.rules}
        rules[kind.key] = rule
        problem = replace(self._document.problem, rules=tuple(filter(None, rules.values())))
        self._change(rule.describe() if rule else f"{kind.label}: off", problem)

    def _unpin_all(self) -> None:
        """Unpin all flights but those carried from the day before, whose desks that day set."""
        problem = self._document.problem
        pins = {f: desk for f, desk in problem.pins.items() if problem.flights[f].carried}
        self._change("Unpin all flights", replace(problem, pins=pins))

    def _change(self, text: str, problem: Problem) -> None:
        self._document.change(text, replace(self._document.project, problem=problem))


class RuleRow(QWidget):
    """One rule's controls, built from the rule's label and settings."""

    edited = Signal(object, object)
    """Emitted with the rule's class, and the rule or None for off."""

    def __init__(self, kind: type[Rule]) -> None:
        super().__init__(toolTip=tip(kind.meaning))
        self.kind = kind
        self.switch = QCheckBox(kind.label)
        self.boxes: list[NumberBox] = []
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.switch, 1)
        for setting in kind.settings:
            # "flights" is in every label already, and two such boxes would not fit a row.
            unit = "" if setting.unit == "flights" else setting.unit
            box = NumberBox(setting.least, setting.most, unit, 2 if setting.is_load else 0)
            box.setAccessibleName(f"{kind.label}: {setting.name}")
            box.setValue(setting.usual)
            box.valueChanged.connect(self._report)
            if self.boxes:
                layout.addWidget(label("/", "muted"))
            if setting is kind.settings[-1]:
                box.fit("0000 min")
            self.boxes.append(box)
            layout.addWidget(box)
        self.setMinimumHeight(self.fontMetrics().height() + 13)
        self.switch.clicked.connect(self._report)

    def show_rule(self, rule: Rule | None) -> None:
        """Show a rule, or None for off. The boxes keep their numbers while it is off."""
        self.switch.setChecked(rule is not None)
        for box, setting in zip(self.boxes, self.kind.settings, strict=True):
            box.setEnabled(rule is not None)
            if rule:
                box.show_number(getattr(rule, setting.name))

    def _report(self) -> None:
        numbers = (box.number for box in self.boxes)
        self.edited.emit(self.kind, self.kind(*numbers) if self.switch.isChecked() else None)


class QualificationsEditor(QWidget):
    """The standing qualifications: conditions under which a flight requires a tag on any day."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._shown = document, ""
        self.text = QPlainTextEdit(placeholderText=EXAMPLE, tabChangesFocus=True)
        describe(self.text, "Standing qualifications", MEANING)
        self.text.setFixedHeight(LINES * self.fontMetrics().lineSpacing() + 14)
        self.note, self.apply = label(MEANING, "caption", wrap=True), push_button("Apply")
        below = row(self.note, self.apply)
        below.setStretch(0, 1)
        self.setLayout(column(self.text, below, spacing=4))
        self.text.textChanged.connect(self._follow_typing)
        self.apply.clicked.connect(self._apply)
        document.changed.connect(self._follow)
        self._follow()
        self._follow_typing()

    def _follow(self) -> None:
        """Show the document's conditions if they have changed. Otherwise what was typed stays."""
        if (text := "\n".join(map(str, self._document.problem.requirements))) != self._shown:
            self._shown = text
            self.text.setPlainText(text)

    def _follow_typing(self) -> None:
        is_typed = self.text.toPlainText().strip() != self._shown
        self.apply.setEnabled(is_typed)
        self._say(*(("Not applied yet.", "warning") if is_typed else (MEANING, "")))

    def _apply(self) -> None:
        try:
            changed = with_settings(self._document.project, {"requires": self.text.toPlainText()})
            self._document.change("Change the qualifications", changed)
        except InputError as error:
            self._say(str(error), "bad")
        else:
            self.text.setPlainText(self._shown)

    def _say(self, text: str, tone: str) -> None:
        self.note.setText(text)
        set_tone(self.note, tone)


def _required_tags(problem: Problem) -> str:
    tags = Counter(tag for flight in problem.flights for tag in flight.requires)
    if not tags:
        return "No flight requires a tag. A schedule can give them in a column called “requires”."
    needs = (f"{tag} ({count(flights, 'flight')})" for tag, flights in sorted(tags.items()))
    return f"Required: {listing(needs, 5)}. Give desks their tags under Desks › Turns and names."


def _obstacle(problem: Problem) -> tuple[str, str]:
    """The key of a rule that is sure to make Solve refuse, and why."""
    for rule in problem.all_rules if problem.flights else ():
        try:
            rule.state(problem, Limits())
        except InputError as error:
            return rule.key, str(error)
        if not problem.has_hours and (reason := rule.obstacle(problem)):
            return rule.key, reason
    return _short_staffing(problem) if problem.has_hours and problem.flights else ("", "")


def _short_staffing(problem: Problem) -> tuple[str, str]:
    """As `_obstacle`, for desks with hours, where only those on duty can take a flight."""
    try:
        reason = find_obstacle(problem) or ""
    except InputError as error:
        reason = str(error)
    return next((rule.key for rule in problem.rules if rule.describe() in reason), ""), reason
