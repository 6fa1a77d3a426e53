"""The page that compares numbers of all-day desks."""

from dataclasses import replace

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from flightdesk.analysis.cap import workload_cap
from flightdesk.analysis.fewest import Fewest, fewest_desks
from flightdesk.analysis.sweep import Point, require_counts, sweep
from flightdesk.live.past import unflown
from flightdesk.model.desk import MAX_DESKS
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxLoad
from flightdesk.model.wording import count
from flightdesk.project.wording import format_figure, pins_caveat
from flightdesk.solve.options import MAX_SECONDS, SolveOptions
from flightdesk_gui.analysis.page import Page, describe_cap_change
from flightdesk_gui.analysis.plots import SweepPlot
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import Job, SolverThread
from flightdesk_gui.widgets import STRETCH, row
from flightdesk_gui.widgets.fields import NumberBox, boxed, cap_box, field, push_button
from flightdesk_gui.widgets.table import Cell, Column, Row, Table

USUAL_SECONDS = 5
AROUND = 5  # desk counts to suggest on each side of the plan's own


class SweepControls(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.first, self.last = NumberBox(1, MAX_DESKS), NumberBox(1, MAX_DESKS)
        self.last.setAccessibleName("Desks to")
        self.compare = push_button("Compare", "primary")
        self.cap, self.find_fewest = cap_box(), push_button("Find fewest desks")
        self.seconds = NumberBox(1, MAX_SECONDS, "s")
        self.seconds.setValue(USUAL_SECONDS)
        counts = row(field("Desks from", self.first), field("to", self.last), self.compare)
        fewest = row(field("Workload cap", self.cap), self.find_fewest)
        limit = field("Time for each", self.seconds, "The time limit for each number of desks")
        self.setLayout(row(counts, fewest, STRETCH, limit, spacing=32))
        self._suggested: tuple[int, int, float] | None = None

    @property
    def counts(self) -> range:
        first, last = sorted((self.first.whole, self.last.whole))
        return range(first, last + 1)

    def suggest(self, figures: Figures) -> None:
        """Suggest desk counts and a cap. What was typed stays until the suggestion changes."""
        problem = figures.problem
        first = min(max(len(problem.desks) - AROUND, 2), len(problem.flights))
        last = min(first + 2 * AROUND, len(problem.flights))
        cap = workload_cap(problem) or figures.busiest or MaxLoad.settings[0].usual
        if (first, last, cap) != self._suggested:
            self._suggested = first, last, cap
            self.first.setValue(first)
            self.last.setValue(last)
            self.cap.setValue(cap)


INVITATION = "Compare numbers of all-day desks, or find the fewest that meet a workload cap."
TABLE_WIDTH = 432  # or more, where a verdict needs it
INKS = {"optimal": "good", "feasible": "", "infeasible": "bad", "unknown": "warning"}
COLUMNS = (
    Column("Desks"),
    Column("Lightest", "The lowest of the desks' peaks", number=True),
    Column("Mean", number=True),
    Column("Busiest", "The highest of the desks' peaks", number=True),
    Column("Total", "The sum of the desks' peaks", number=True),
    Column("Result", number=True, stretch=True),
)


class SweepPage(Page):
    def __init__(self, document: Document) -> None:
        self.solver = SolverThread()
        super().__init__(document, self.solver)
        self.ask = SweepControls()
        self.controls.addWidget(self.ask)
        self.plot, self.table = SweepPlot(), Table("Plans by number of desks", COLUMNS)
        self.adopt = push_button("Use these desks", "primary")
        self.body.addWidget(boxed(self.plot), 1)
        self.body.addWidget(boxed(self.table, self.adopt))
        self.note.setText(
            "Click a point to use its plan; Undo brings yours back. Your rules and pins apply. "
            "The last desks are the first to go, and new desks have no qualifications."
        )

        self._points: dict[int, Point] = {}
        self._asked = document.project
        self._counts: range | None = None  # of the sweep that is running
        self._cap: float | None = None
        self._wanted = False  # whether the running job's answers still hold
        self.ask.compare.clicked.connect(self._start_sweep)
        self.ask.find_fewest.clicked.connect(self._start_fewest)
        self.adopt.clicked.connect(self._adopt_selected)
        self.table.doubleClicked.connect(self._adopt_selected)
        self.table.row_changed.connect(self._enable)
        self.plot.picked.connect(self._adopt)
        self.jobs.busy_changed.connect(self._enable)
        self.jobs.reported.connect(self._take_point)
        self.jobs.succeeded.connect(self._finish)
        self.ask.first.valueChanged.connect(self._show)
        self.ask.last.valueChanged.connect(self._show)
        document.changed.connect(self._follow)
        document.opened.connect(self._start_afresh)
        self._start_afresh()

    def showEvent(self, event: QShowEvent) -> None:
        if not self._points and not self.jobs.busy:
            self.ask.suggest(self.document.figures)

    def _start_afresh(self) -> None:
        self.ask.suggest(self.document.figures)
        self._forget(INVITATION)

    def _start_sweep(self) -> None:
        counts, problem, options = self.ask.counts, self.document.project.problem, self._options()
        try:
            require_counts(counts)
        except InputError as error:
            self.status.complain(str(error))
            return
        self._points, self._cap, self._counts = {}, workload_cap(problem), counts
        solve = self.solver.process.solve
        self._submit(
            f"Solving for {count(counts[0], 'desk')}…",
            lambda report, stop: sweep(
                problem, counts, options, solve, on_point=report, should_stop=stop
            ),
        )

    def _start_fewest(self) -> None:
        cap, problem, options = self.ask.cap.number, self.document.project.problem, self._options()
        self._cap, self._counts = cap, None
        solve = self.solver.process.solve
        self._submit(
            f"Looking for the fewest desks with a workload of at most {format_figure(cap)}…",
            lambda report, stop: fewest_desks(
                problem, cap, options, solve, on_point=report, should_stop=stop
            ),
        )

    def _options(self) -> SolveOptions:
        return replace(self.document.project.options, time_limit=self.ask.seconds.value())

    def _submit(self, text: str, job: Job) -> None:
        self._asked, self._wanted = self.document.project, True
        self.status.say(text)
        self.table.setFocus()  # the button is about to be disabled, and would pass it to a box
        self.jobs.submit(job)
        self._show()

    def _take_point(self, point: Point) -> None:
        if not self._wanted:
            return
        if self._counts is None:
            self.status.say(f"{count(point.desks, 'desk')}: {point.verdict}. Still looking…")
            return
        self._points[point.desks] = point
        self.status.advance(len(self._points), len(self._counts))
        if point.desks + 1 in self._counts:
            self.status.say(f"Solving for {count(point.desks + 1, 'desk')}…")
        self._show()

    def _finish(self, answer: Fewest | tuple[Point, ...]) -> None:
        if not self._wanted:
            return
        if isinstance(answer, Fewest):
            good = "good" if answer.proved else "warning"
            self.status.say(answer.describe(), good if answer.best else "bad")
            if answer.best:
                self._points[answer.best.desks] = answer.best
                self._show()
                self._select(answer.best.desks)
            return
        cut = len(answer) < len(self._counts or ()) or answer[-1].result.ending == "stopped"
        stopped = "Stopped. " if cut else ""
        reason = next((p.result.reason for p in reversed(answer) if p.result.reason), "")
        text = f"{stopped}{_trend(answer)} {reason}"
        self.status.say(text.strip(), "warning" if stopped or reason else "good")

    def _follow(self) -> None:
        project = self.document.project
        known = (self._asked.problem, *(point.problem for point in self._points.values()))
        if project.options.objective == self._asked.options.objective and any(
            _same_but_for_desk_count(project.problem, problem) for problem in known
        ):
            self._show()
        elif self._points or self.jobs.busy:
            self._forget("The day or its rules have changed since: compare again.")

    def _forget(self, text: str) -> None:
        self.jobs.stop()
        self._points, self._cap, self._wanted = {}, None, False
        self._asked = self.document.project
        self.status.say(text)
        self._show()

    def _adopt_selected(self, _: QModelIndex | bool) -> None:
        if self.table.row is not None:
            self._adopt(sorted(self._points)[self.table.row])

    def _adopt(self, desks: int) -> None:
        point, project = self._points[desks], self.document.project
        if not (point.has_plan and self.may_replace_plan()):
            return
        text = f"Use the plan for {count(desks, 'desk')}"
        adopted = replace(unflown(project), problem=point.problem).with_result(point.result)
        self.document.change(text, adopted, solved=True)
        self._select(desks)
        caps = workload_cap(project.problem), workload_cap(point.problem)
        said = f"Now using the plan for {count(desks, 'desk')}. {describe_cap_change(*caps)}"
        self.status.say(said.strip(), "good")
        if not self.document.office:
            self.status.offer("Design the shifts…", "staff")

    def _select(self, desks: int) -> None:
        self.table.selectRow(sorted(self._points).index(desks))

    def _show(self) -> None:
        points = [self._points[desks] for desks in sorted(self._points)]
        running = self._counts if self.jobs.busy and self._counts else ()
        ends = [*self._points, *running] or self.ask.counts
        counts = range(min(ends), max(ends) + 1)
        self.plot.show_points(points, counts, len(self.document.problem.desks), self._cap)
        self.table.show_rows(list(map(_row, points)))
        self.table.setFixedWidth(max(self.table.whole_width(), TABLE_WIDTH))
        self._enable()

    def _enable(self) -> None:
        ready = not self.jobs.busy and bool(self.document.problem.flights)
        self.ask.compare.setEnabled(ready)
        self.ask.find_fewest.setEnabled(ready)
        row, counts = self.table.row, sorted(self._points)
        self.adopt.setEnabled(row is not None and self._points[counts[row]].has_plan)


def _same_but_for_desk_count(one: Problem, other: Problem) -> bool:
    shared = min(len(one.desks), len(other.desks))
    return all(
        getattr(one, part) == getattr(other, part)
        for part in ("schedule", "rules", "loads", "pins")
    ) and (one.desks[:shared] == other.desks[:shared])


def _trend(points: tuple[Point, ...]) -> str:
    ends = [f"{p.peaks.busiest:,} with {count(p.desks, 'desk')}" for p in points if p.peaks]
    if len(ends) > 1:
        return f"The busiest desk goes from {ends[0]} to {ends[-1]}."
    return f"The busiest desk peaks at {ends[0]}." if ends else "None of these has a plan."


def _row(point: Point) -> Row:
    pins = pins_caveat(point.problem) if point.result.status == "optimal" else ""
    verdict = Cell(point.verdict + pins, INKS[point.result.status], point.result.reason)
    if point.peaks is None or point.result.figures is None:
        return point.desks, *"––––", verdict
    lightest, mean, busiest = point.peaks
    return point.desks, lightest, f"{mean:,.1f}", busiest, point.result.figures.total, verdict
