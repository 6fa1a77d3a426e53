"""The page that splits all-day desks into shifts, and lists each shift's handover."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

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
from flightdesk.analysis.shift_list import with_hours_fixed
from flightdesk.analysis.shifts import NO_COMPLIANCE, ShiftRules, Staffing
from flightdesk.live.past import unflown
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.plan import NO_DESK
from flightdesk.model.turns import daily_pattern
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk.project.designed_shifts import as_desks_with_hours
from flightdesk.project.revision import handovers_taken
from flightdesk.solve.result import ShouldStop
from flightdesk_gui.analysis.bars import BarsDelegate, CellBar, CellBars
from flightdesk_gui.analysis.page import FollowingPage
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import Job
from flightdesk_gui.widgets import label
from flightdesk_gui.widgets.fields import boxed, field, push_button
from flightdesk_gui.widgets.table import Cell, Column, Row, Table, route

NOON = DAY // 2


class ShiftLimits(QWidget):
    """The fields for how long shifts may be, and when they may start."""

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
        """Fill in the fields. If the rules and clock are unchanged, what was typed stays."""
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


COLUMNS = (
    Column("Desk"),
    Column("Dispatcher", optional=True),
    Column("Opens"),
    Column("Closes"),
    Column("Hours"),
    Column("", stretch=True),
    Column("Flights", "All that the shift watches for any time", number=True),
    Column("Peak", "The shift's highest workload", number=True),
    Column("Hands over", "Flights still active when the shift ends", number=True),
)
TIMELINE = 5
HANDOVER = (Column("Flight", stretch=True), Column("Route", optional=True), Column("To"))
KEEPS_DESKS = (
    "Each desk keeps its flights, in the fewest shifts. Sharing the flights anew usually takes far "
    "fewer paid hours."
)


class Split(NamedTuple):
    """A project whose desks are shifts."""

    project: Project
    figures: Figures


class SplitPage(FollowingPage):
    """Previews the desks split into shifts. The document changes only when they are used."""

    used = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.limits = ShiftLimits()
        self.use = push_button("Use these shifts", "primary")
        self.use.setToolTip("Each shift becomes a desk, with the flights that it has here")
        self.forget = push_button("Remove shifts")
        self.forget.setToolTip("Take the saved shifts and their names out of the plan")
        self.controls.addWidget(self.limits, 1)
        self.controls.addWidget(self.forget)
        self.controls.addWidget(self.use)
        self.table = Table("Shifts", COLUMNS)
        self.table.setItemDelegateForColumn(TIMELINE, BarsDelegate(self.table))
        self.handover = Table("Flights handed over", HANDOVER)
        self.handover_title = label(role="heading", wrap=True)
        self.handover_title.setMargin(3)
        side = boxed(self.handover_title, self.handover)
        side.setFixedWidth(340)
        self.body.addWidget(boxed(self.table), 1)
        self.body.addWidget(side)

        self._split: Split | None = None
        self._saved: Staffing | None = None
        self._rules = ShiftRules()
        self.limits.chosen.connect(self._set_rules)
        self.limits.refused.connect(self._refuse)
        self.use.clicked.connect(self._adopt)
        self.forget.clicked.connect(self._forget)
        self.table.row_changed.connect(self._show_handover)
        document.changed.connect(self._follow)
        self._follow()

    def refresh(self) -> None:
        self.use.setEnabled(False)  # until the table shows what it would adopt
        super().refresh()

    def job(self) -> Job:
        project, figures, rules = self.document.project, self.document.figures, self._rules

        def work(_report: Callable[[object], None], _should_stop: ShouldStop) -> Split | str:
            if project.problem.has_hours:  # each desk is a shift already
                return Split(project, figures)
            saved = with_hours_fixed(figures, project.staffing) if project.staffing else Staffing()
            try:
                split = as_desks_with_hours(project, replace(saved, rules=rules))
            except InputError as error:
                return str(error)
            return Split(split, evaluate(split.problem, split.plan))

        return work

    def show_answer(self, answer: Split | str | None) -> None:
        """Show the split. A string in its place says why the desks cannot be split."""
        split = self._split = answer if isinstance(answer, Split) else None
        self.table.show_rows(_table_rows(split) if split else [])
        if split and self.table.row is None:
            self.table.selectRow(0)
        self._show_handover()
        self.use.setEnabled(split is not None)
        if isinstance(answer, str):
            self.status.complain(answer)
        elif split and self.document.problem.has_hours:
            self.status.say(f"{_summary(split.figures)}.")
        elif split:
            warnings = self._warnings(split.figures)
            said = " ".join([f"{_summary(split.figures)}. This is a preview.", *warnings])
            self.status.say(said, "warning" if warnings else "")

    def _warnings(self, figures: Figures) -> list[str]:
        warnings = [violation.message for violation in figures.violations]
        if len(warnings) > 2:
            warnings[2:] = [f"And {len(warnings) - 2:,} more."]
        if self._saved and self._saved.dispatchers and self._rules != self._saved.rules:
            warnings.append("Desks whose shifts have names keep their hours.")
        return warnings

    def _follow(self) -> None:
        project = self.document.project
        if project.staffing and project.staffing != self._saved:
            self._rules = project.staffing.rules
        self._saved, clock = project.staffing, project.office_clock
        for part in (self.limits, self.use):
            part.setHidden(project.problem.has_hours)
        self.forget.setVisible(project.staffing is not None)
        self.limits.show_rules(self._rules, clock)
        utc = "Times are UTC. " if project.problem.schedule.utc else ""
        times = f"Times are {clock.label} time. " if clock.zone else utc
        how = f"{KEEPS_DESKS} {times}{NO_COMPLIANCE}"
        self.note.setText(times if project.problem.has_hours else how)

    def _adopt(self) -> None:
        if (split := self._split) and self.may_replace_plan():
            self.document.change("Turn the shifts into desks", unflown(split.project))
            self.used.emit()

    def _forget(self) -> None:
        self.document.change("Remove shifts", replace(self.document.project, staffing=None))

    def _set_rules(self, rules: ShiftRules) -> None:
        """Recompute the preview for new rules.

        Unchanged rules are skipped, or leaving a field to click Use would disable that button.
        """
        if rules != self._rules or not self.use.isEnabled():
            self._rules = rules
            self._follow()
            self.refresh()  # also takes back a complaint about what was typed before

    def _refuse(self, reason: str) -> None:
        self.use.setEnabled(False)
        self.status.complain(reason)

    def _show_handover(self) -> None:
        if self._split is None or (row := self.table.row) is None:
            self.handover_title.setText("Select a shift to see its handover")
            self.handover.show_rows([])
            return
        project, figures = self._split
        desks, handed = project.problem.desks, figures.desks[row].handed_on
        what = f"hands over {count(len(handed), 'flight')}" if handed else "closes"
        closes = desks[row].closes
        when = (
            "stays open" if closes is None else f"{what} at {project.office_clock.format(closes)}"
        )
        self.handover_title.setText(f"{desks[row].name} {when}")
        rows = []
        for stint in handed:
            flight, to = project.flights[stint.flight], stint.target
            taker = "–" if to is None or to == NO_DESK else desks[to].name
            rows.append((flight.name, route(flight), taker))
        self.handover.show_rows(rows)


def _summary(figures: Figures) -> str:
    desks = daily_pattern(figures.problem.desks)  # other days' desks are on those days' pay
    lengths = [d.closes - d.opens for d in desks if d.opens is not None and d.closes is not None]
    handed = handovers_taken(figures)
    hours = format_hours(sum(lengths))
    return f"{count(len(lengths), 'shift')}, {hours} in all, {count(handed, 'handover')}"


def _table_rows(split: Split) -> list[Row]:
    desks, clock = split.project.problem.desks, split.project.office_clock
    minutes = [m for desk in desks for m in (desk.opens, desk.closes) if m is not None]
    first, span = min(minutes), max(max(minutes) - min(minutes), 1)

    def bar(place: int, strength: float) -> CellBar:
        start, end = (min(max((minute - first) / span, 0), 1) for minute in desks[place].span)
        return CellBar(start, end, strength)

    def split_from(place: int) -> str:
        return desks[place].name.rpartition(" shift ")[0] or desks[place].name

    table: list[Row] = []
    for _, group in groupby(range(len(desks)), key=split_from):
        together = list(group)
        for place in together:
            desk, held = desks[place], split.figures.desks[place]
            times = ["–" if m is None else clock.format(m) for m in (desk.opens, desk.closes)]
            length = "–" if "–" in times else format_hours(desk.span[1] - desk.span[0])
            bars = CellBars(tuple(bar(other, 1 if other == place else 0.2) for other in together))
            figures = len(held.stints), held.peak, len(held.handed_on) or "–"
            table.append((desk.name, desk.dispatcher, *times, length, Cell(drawing=bars), *figures))
    return table
