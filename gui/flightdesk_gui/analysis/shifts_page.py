"""Who sits when?"""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

from flightdesk.analysis.hours import format_hours
from flightdesk.analysis.shift_list import ShiftList, ShiftRow, list_shifts
from flightdesk.analysis.shifts import NO_COMPLIANCE, ShiftRules, Staffing
from flightdesk.model.clock import format_time
from flightdesk.model.problem import Problem
from flightdesk.model.wording import count
from flightdesk.solve.result import ShouldStop
from flightdesk_gui.analysis.bars import Bar, Bars, BarsDelegate
from flightdesk_gui.analysis.page import LivePage
from flightdesk_gui.analysis.shift_limits import ShiftLimits
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import Job
from flightdesk_gui.widgets import label
from flightdesk_gui.widgets.fields import boxed, push_button
from flightdesk_gui.widgets.table import Cell, Column, Row, Table, route

COLUMNS = (
    Column("Desk"),
    Column("Shift"),
    Column("Dispatcher", "Click to type a name", editable=True),
    Column("Start"),
    Column("End"),
    Column("Hours"),
    Column("", stretch=True),
    Column("Flights", "All that the shift watches for any time", number=True),
    Column("Peak", "The shift's highest workload", number=True),
    Column("Hands over", "Flights still active when the shift ends", number=True),
)
TIMELINE = 6
HANDOVER = (
    Column("Flight", stretch=True),
    Column("Route", optional=True),
    Column("Arrives", number=True),
)

Answer = tuple[Problem, ShiftList, bool]
"""What the list is of, the list, and whether it has every desk."""


class ShiftsPage(LivePage):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.limits, self.use = ShiftLimits(), push_button("")
        self.controls.addWidget(self.limits, 1)
        self.controls.addWidget(self.use)
        self.table = Table("Shifts", COLUMNS)
        self.table.setItemDelegateForColumn(TIMELINE, BarsDelegate(self.table))
        self.handover = Table("Flights handed over", HANDOVER)
        self.handover_title = label(role="heading", wrap=True)
        self.handover_title.setMargin(3)
        side = boxed(self.handover_title, self.handover)
        side.setFixedWidth(290)
        self.body.addWidget(boxed(self.table), 1)
        self.body.addWidget(side)

        self._problem = document.problem
        self._rows: tuple[ShiftRow, ...] = ()
        self.limits.chosen.connect(self._set_rules)
        self.limits.refused.connect(self.status.complain)
        self.use.clicked.connect(self._switch)
        self.table.edited.connect(self._set_name)
        self.table.row_changed.connect(self._show_handover)
        document.changed.connect(self._follow)
        self._follow()

    @property
    def _staffing(self) -> Staffing:
        return self.document.project.staffing or Staffing()

    def job(self) -> Job:
        figures, staffing = self.document.figures, self._staffing

        def work(report: Callable[[object], None], should_stop: ShouldStop) -> Answer:
            def go_on(done: int) -> bool:
                report((done, len(figures.desks)))
                return not should_stop()

            return figures.problem, list_shifts(figures, staffing, go_on), not should_stop()

        return work

    def show_answer(self, answer: Answer | None) -> None:
        self._problem, shifts, whole = answer or (self._problem, ShiftList((), {}, 0), True)
        self._rows = shifts.rows
        self.table.show_rows(_table_rows(shifts.rows))
        if shifts.rows and self.table.row is None:
            self.table.selectRow(0)
        self._show_handover()
        warnings = shifts.warnings
        if len(warnings) > 2:
            warnings[2:] = [f"And {len(warnings) - 2:,} more."]
        if not whole:
            self.status.say(f"Stopped, with {shifts.summary} so far.", "warning")
        elif warnings:
            self.status.say(" ".join([f"{shifts.summary}.", *warnings]), "warning")
        else:
            used = self.document.project.staffing is not None
            where = "They are on the chart and in the roster." if used else "This is a preview."
            self.status.say(f"{shifts.summary}. {where}", "good" if used else "")

    def _follow(self) -> None:
        used = self.document.project.staffing is not None
        self.use.setText("Remove shifts" if used else "Add to the plan")
        self.use.setToolTip("Shifts in the plan show on the chart and in the roster")
        self.use.setProperty("role", "" if used else "primary")
        self.use.style().polish(self.use)
        self.limits.show_rules(self._staffing.rules)
        clock = "Times are UTC. " if self.document.problem.schedule.utc else ""
        self.note.setText(
            f"The fewest shifts, then the fewest flights handed over. {clock}{NO_COMPLIANCE}"
        )

    def _change(self, text: str, staffing: Staffing | None) -> None:
        self.document.change(text, replace(self.document.project, staffing=staffing))

    def _switch(self) -> None:
        used = self.document.project.staffing is not None
        self._change("Remove shifts" if used else "Add shifts", None if used else Staffing())

    def _set_rules(self, rules: ShiftRules) -> None:
        if rules != self._staffing.rules:
            self._change("Change the shift limits", replace(self._staffing, rules=rules))
        self.refresh()  # also takes back a complaint about what was typed before

    def _set_name(self, row: int, name: str) -> None:
        desk, shift, _ = self._rows[row]
        named = self._staffing.with_dispatcher(desk, shift.number, name)
        if named != self._staffing:
            self._change("Name a dispatcher", named)

    def _show_handover(self) -> None:
        row = self.table.row
        if row is None:
            self.handover_title.setText("Select a shift to see its handover")
            self.handover.show_rows([])
            return
        desk, shift, _ = self._rows[row]
        closes = row + 1 == len(self._rows) or self._rows[row + 1].desk != desk
        what = "closes" if closes else f"hands over {count(len(shift.handed_over), 'flight')}"
        self.handover_title.setText(f"{desk} {what} at {format_time(shift.end)}")
        flights = (self._problem.flights[flight] for flight in shift.handed_over)
        self.handover.show_rows([(f.name, route(f), format_time(f.arrival)) for f in flights])


def _table_rows(rows: tuple[ShiftRow, ...]) -> list[Row]:
    first = min((row.shift.start for row in rows), default=0)
    span = max((row.shift.end for row in rows), default=0) - first

    def bar(row: ShiftRow, strength: float) -> Bar:
        return Bar((row.shift.start - first) / span, (row.shift.end - first) / span, strength)

    table: list[Row] = []
    for _, group in groupby(rows, key=lambda row: row.desk):
        at_desk = list(group)
        for row in at_desk:
            shift = row.shift
            bars = Bars(tuple(bar(other, 1 if other is row else 0.2) for other in at_desk))
            table.append(
                (
                    Cell(row.desk, "muted" if shift.number > 1 else ""),
                    shift.number,
                    Cell(row.dispatcher, placeholder="Add a name…"),
                    *(format_time(shift.start), format_time(shift.end), format_hours(shift.length)),
                    *(Cell(drawing=bars), len(shift.flights), shift.peak),
                    "–" if row is at_desk[-1] else len(shift.handed_over),
                )
            )
    return table
