"""The small forms of the People window: a person, a wish, and the office's limits."""

import dataclasses
import datetime
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from flightdesk.files.rota.people import Names, cells_of, parse_terms
from flightdesk.model.errors import InputError
from flightdesk.office.records import Person
from flightdesk.rota.people import Wish
from flightdesk.rota.problem import US_DOMESTIC, DutyLimits
from flightdesk_gui.live.dialogs import Question
from flightdesk_gui.office.bar import DateBox
from flightdesk_gui.widgets import (
    choice,
    commit_typing,
    describe,
    label,
)
from flightdesk_gui.widgets.fields import NumberBox, push_button

_TERMS = {
    "tags": ("Qualifications", "ETOPS<2026-06-30", "One that lapses has its date after a <."),
    "turns": ("Turns", "all", "Those that they may work, and at most how often: E:14;D."),
    "min_hours": ("Fewest hours", "no limit", "In four weeks."),
    "max_hours": ("Most hours", "no limit", "In four weeks."),
    "max_weekends": ("Most weekends", "no limit", "In four weeks."),
    "min_run": ("Fewest days in a row", "no limit", "Of work."),
    "max_run": ("Most days in a row", "no limit", "Of work."),
    "min_off": ("Fewest days off in a row", "no limit", "Between two runs of work."),
    "rotation": ("Line", "A A A A A A - - -", "Making the rota keeps it as it is, less leave."),
    "rotation_start": ("The line starts on", "2026-01-05", "The date of its first day."),
}
_LIMITS = {
    "rest": ("Rest between duties", 72, "h"),
    "longest_duty": ("Longest duty", 48, "h"),
    "max_run": ("Most days in a row", 366, ""),
    "day_off": ("A day off in seven, of", 72, "h"),
    "week_hours": ("Most hours a week", 168, "h"),
}


class _Form(Question):
    """A dialog that calls `keep` on OK. Subclasses add their fields to `self.form`."""

    def __init__(self, title: str, parent: QWidget, keep: Callable[[], object]) -> None:
        def act() -> None:
            commit_typing()
            try:
                keep()
            except InputError as error:
                raise InputError(str(error)[0].upper() + str(error)[1:]) from error

        super().__init__(parent, title, "OK", form := QFormLayout(), act)
        self.form = form
        self.setMinimumWidth(440)


class PersonForm(_Form):
    def __init__(
        self,
        person: Person,
        turns: Sequence[str],
        today: datetime.date,
        keep: Callable[[Person], object],
        parent: QWidget,
    ) -> None:
        super().__init__(
            "Edit a person" if person.id else "Add a person", parent, lambda: keep(self._person())
        )
        self._known, self._turns = person, turns
        self.name = QLineEdit(person.name)
        self.form.addRow("Name", self.name)
        self.name.setFocus()
        self._cells: Mapping[str, str] = cells_of(person.terms) if person.terms else {}
        self.terms = {key: QLineEdit(self._cells.get(key, "")) for key in _TERMS}
        for key, (title, example, meaning) in _TERMS.items():
            self.terms[key].setPlaceholderText(
                example if example.islower() else f"none, or as {example}"
            )
            describe(self.terms[key], title, meaning)
            self.form.addRow(title, self.terms[key])
        self.joins = self._dated("Joins on", person.first_day, today)
        self.leaves = self._dated("Leaves after", person.last_day, today)

    def _dated(
        self, title: str, date: datetime.date | None, today: datetime.date
    ) -> tuple[QCheckBox, DateBox]:
        tick, box = QCheckBox(title), DateBox()
        describe(box, title, "Shifts outside these dates fall open. Those that were worked stay.")
        box.show_day(date or today)
        tick.setChecked(date is not None)
        box.setEnabled(date is not None)
        tick.toggled.connect(box.setEnabled)
        self.form.addRow(tick, box)
        return tick, box

    def _person(self) -> Person:
        cells, terms = (
            {key: box.text().strip() for key, box in self.terms.items()},
            self._known.terms,
        )
        if not self._known.id or any(
            text != self._cells.get(key, "") for key, text in cells.items()
        ):
            terms = parse_terms(cells.__getitem__, Names(self._turns, "turn"), "")
        first, last = (
            box.day if tick.isChecked() else None for tick, box in (self.joins, self.leaves)
        )
        return replace(
            self._known, name=self.name.text(), terms=terms, first_day=first, last_day=last
        )


class WishForm(_Form):
    """Asks for a wish. `keep` gets it with its date still to be filled in, or None for no wish."""

    def __init__(
        self, turns: Sequence[str], keep: Callable[[Wish | None], object], parent: QWidget
    ) -> None:
        super().__init__("A wish for the chosen days", parent, lambda: keep(self._wish()))
        kinds = [("Would avoid", "avoid"), ("Wants", "want"), ("No wishes", "")]
        self.kind = choice("Wish", "For leave, type it into the day.", kinds)
        self.turn = choice("Turn", "", [("Any turn", ""), *((turn, turn) for turn in turns)])
        self.weight = NumberBox(1, 10_000)
        describe(self.weight, "Weight", "What it costs not to meet it. An open shift costs 100.")
        for title, control in (("Wish", self.kind), ("Turn", self.turn), ("Weight", self.weight)):
            self.form.addRow(title, control)
        self.kind.setFocus()

    def _wish(self) -> Wish | None:
        kind, turn = self.kind.currentData(), self.turn.currentData()
        return Wish(datetime.date.min, kind, turn, self.weight.whole) if kind else None


class LimitsForm(_Form):
    def __init__(
        self, limits: DutyLimits, keep: Callable[[DutyLimits], object], parent: QWidget
    ) -> None:
        super().__init__("The office's limits", parent, lambda: keep(self._limits()))
        self.boxes: dict[str, NumberBox] = {}
        for key, (title, most, unit) in _LIMITS.items():
            self.boxes[key] = box = NumberBox(0, most, unit, decimals=2 if unit else 0)
            box.setSpecialValueText("no limit")
            box.fit("no limit")
            self.form.addRow(title, box)
        self.preset = push_button("Fill in the US domestic limits")
        self.preset.clicked.connect(lambda: self._show(US_DOMESTIC))
        self.form.addRow(self.preset)
        self.form.addRow(
            label(
                "They follow 14 CFR 121.465. Keeping them is no proof of compliance.",
                "muted",
                wrap=True,
            )
        )
        self._show(limits)
        self.boxes["rest"].setFocus()

    def _show(self, limits: DutyLimits) -> None:
        for key, value in dataclasses.asdict(limits).items():
            self.boxes[key].show_number(value or 0)

    def _limits(self) -> DutyLimits:
        values: dict[str, Any] = {key: box.number or None for key, box in self.boxes.items()}
        return DutyLimits(**values | {"rest": values["rest"] or 0})
