"""The page that designs one day's shifts: for the fewest hours, or for the people there are."""

from dataclasses import replace
from time import monotonic

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from flightdesk.analysis.cap import with_cap, workload_cap
from flightdesk.analysis.designing import DesignProgress, has_a_limit
from flightdesk.analysis.hours import format_hours
from flightdesk.analysis.shifts import NO_COMPLIANCE
from flightdesk.analysis.staffing.design import Price, ShiftDesign, StaffedTurn
from flightdesk.analysis.staffing.run import design_shifts
from flightdesk.analysis.staffing.terms import RANGE_STEP, ShiftTerms
from flightdesk.files.desks import write_desks
from flightdesk.model.desk import MAX_DESKS
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.rules import MaxLoad
from flightdesk.model.turns import daily_pattern
from flightdesk.project import Project
from flightdesk.project.designed_shifts import (
    describe_design,
    describe_qualified,
    hours_now,
    what_is_left_behind,
    with_design,
)
from flightdesk.solve.options import MAX_SECONDS, SolveOptions
from flightdesk_gui import file_dialogs
from flightdesk_gui.analysis.page import Page, describe_cap_change, describe_ending
from flightdesk_gui.analysis.plots import CapacityPlot, PricePlot
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import SolverThread
from flightdesk_gui.widgets import card, commit_typing, describe, row
from flightdesk_gui.widgets.fields import NumberBox, boxed, cap_box, field, push_button
from flightdesk_gui.widgets.table import Cell, Column, Row, Table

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
        self.daily = QCheckBox("Every day")
        describe(self.daily, "Every day", "A pattern of 24 hours that can be worked day after day")
        self.seconds = NumberBox(1, MAX_SECONDS, "s")
        self.seconds.setValue(SolveOptions().time_limit)
        self.design = push_button("Design shifts", "primary")
        self._cap = field(
            "Workload cap",
            self.cap,
            "The most workload for one person; 0 for your other rules alone",
        )
        self._people = field("People", self.people, "The number of shifts")
        layout = row(self._cap, self._people)
        ranges = f"A range such as 13:00-15:00 goes in steps of {RANGE_STEP} min"
        for caption, box, stretch, tip in (
            ("Lengths", self.lengths, 2, "In hours, such as 8, 10:40, 12"),
            ("Starts", self.starts, 4, f"On the office's clock, such as 06:00, 14:00. {ranges}"),
            ("Most shifts", self.most, 2, "10=20 allows at most 20 shifts of 10 hours"),
        ):
            box.setMinimumWidth(box.fontMetrics().horizontalAdvance("00000") + 20)
            box.returnPressed.connect(self.asked)
            layout.addWidget(field(caption, box, tip), stretch)
        layout.addWidget(self.daily)
        layout.addSpacing(12)
        layout.addWidget(field("Time limit", self.seconds))
        layout.addWidget(self.design)
        self.setLayout(layout)
        self.design.clicked.connect(self.asked)
        self._suggested: dict[NumberBox, float] = {}
        self.ask_for_people(False)

    def ask_for_people(self, for_people: bool) -> None:
        self.for_people = for_people
        self._cap.setHidden(for_people)
        self._people.setHidden(not for_people)

    def terms(self, clock: OfficeClock) -> ShiftTerms:
        lengths, starts, most = (box.text() for box in (self.lengths, self.starts, self.most))
        people = self.people.whole if self.for_people else None
        return ShiftTerms.typed(lengths, starts, most, people, self.daily.isChecked(), clock)

    def suggest(self, figures: Figures) -> None:
        """Suggest a cap and a number of people. What was typed stays until a suggestion changes."""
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


INVITATION = "Say which shifts your office can work, and click Design shifts."
NO_LIMIT = "Give a workload cap, or turn on a rule that limits what one person takes."
TABLE_WIDTH = 290
COLUMNS = (
    Column("Turn"),
    Column("Hours"),
    Column("Length"),
    Column("People", number=True, stretch=True),
    Column("Qualified", "How many of them need each qualification", optional=True),
)


class StaffPage(Page):
    """Designs one day's shifts. The document changes only when they are used."""

    cap_wanted = Signal()

    def __init__(self, document: Document) -> None:
        self.solver = SolverThread()
        super().__init__(document, self.solver)
        self.ask = StaffControls()
        self.controls.addWidget(self.ask)
        self.day, self.prices = CapacityPlot(), PricePlot()
        self.table = Table("Turns", COLUMNS)
        self.adopt, self.save = (
            push_button("Use these shifts", "primary"),
            push_button("Save as a file…"),
        )
        self.adopt.setToolTip("They become your desks, with their plan. Undo brings yours back")
        self.save.setToolTip("A desks file, to load on other days")
        self.body.addWidget(boxed(self.day), 7)
        self.body.addWidget(boxed(self.prices), 4)
        self.body.addWidget(boxed(self.table, card(row(self.save, self.adopt), "")))
        self.note.setText(f"Your rules apply; your desks and pins do not. {NO_COMPLIANCE}")

        self.design: ShiftDesign | None = None
        # what was asked about; None once the answer is not wanted
        self._asked: Project | None = None
        self._cap: float | None = None
        self._began, self._seconds = 0.0, 1.0
        self._ticks = QTimer(self, interval=200)
        self._ticks.timeout.connect(self._advance)
        self.ask.asked.connect(self._start)
        self.ask.cap.valueChanged.connect(self._show)
        self.ask.daily.toggled.connect(self._show)
        self.prices.picked.connect(self._start_with_cap)
        self.adopt.clicked.connect(self._adopt)
        self.save.clicked.connect(self._save)
        self.jobs.busy_changed.connect(self._enable)
        self.jobs.reported.connect(self._take_progress)
        self.jobs.succeeded.connect(self._finish)
        self.jobs.failed.connect(self._fail)
        document.changed.connect(self._follow)
        document.opened.connect(self._start_afresh)
        self._start_afresh()

    def showEvent(self, event: QShowEvent) -> None:
        if self._asked is None:
            self.ask.suggest(self.document.figures)
        self._show()

    def say_in_use(self, *remarks: str) -> None:
        said = ("These shifts are now your desks, with their plan.", *remarks)
        self.status.say(" ".join(filter(None, said)), "good")
        self.status.offer("Name the dispatchers…", "turns")

    def _start_afresh(self) -> None:
        self.ask.suggest(self.document.figures)
        self._forget(INVITATION)

    def _start_with_cap(self, cap: float) -> None:
        if not self.jobs.busy:
            self.cap_wanted.emit()
            self.ask.cap.setValue(cap)
            self._start()

    def _start(self) -> None:
        if not self.ask.design.isEnabled():
            return
        commit_typing()
        project, cap = self.document.project, None if self.ask.for_people else self.ask.cap.number
        problem = with_cap(project.problem, cap or None)
        try:
            terms = self.ask.terms(project.office_clock)
            if terms.dispatchers is None and not has_a_limit(problem):
                raise InputError(NO_LIMIT)
        except InputError as error:
            self.status.complain(str(error))
            return
        options = replace(project.options, time_limit=self.ask.seconds.value())
        self.design, self._asked, self._cap = None, project, cap
        self._seconds = options.time_limit
        self.status.say("Starting…")
        self.table.setFocus()  # the button is about to be disabled, and would pass it to a box
        worker = self.solver.process
        self.jobs.submit(
            lambda report, stop: design_shifts(
                problem, terms, options, worker=worker, on_progress=report, should_stop=stop
            )
        )
        self._show()

    def _take_progress(self, progress: DesignProgress[ShiftDesign]) -> None:
        if self._asked is None:
            return
        before, design = self.design, progress.design
        self.design = design
        so_far = f" So far: {describe_design(design)}" if design.plan else ""
        self.status.say(f"{progress.phase}…{so_far}")
        if not progress.is_waiting:
            self._began = monotonic() - progress.seconds
            self._ticks.start()
        if before is None or _drawn(before) != _drawn(design):
            self._show()

    def _advance(self) -> None:
        if self.jobs.busy:
            self.status.advance(
                round(100 * min((monotonic() - self._began) / self._seconds, 1)), 100
            )
        else:
            self._ticks.stop()

    def _finish(self, design: ShiftDesign) -> None:
        if self._asked is not None:
            self.design = design
            self._show()
            self._say_answer()

    def _fail(self) -> None:
        self.design = self._asked = None
        self._show()

    def _say_answer(self) -> None:
        if (design := self.design) is None:
            return
        if design.plan is None:
            self.status.say(design.reason, "bad" if design.impossible else "warning")
            return
        ending = describe_ending(design)
        said = f"{describe_design(design, self.document.figures)} {ending}"
        self.status.say(said.strip(), "warning" if design.reason else "" if ending else "good")

    def _follow(self) -> None:
        if self._asked and _question(self._asked) != _question(self.document.project):
            self._forget("The day or its rules have changed since: design again.")
        elif not self.jobs.busy:
            self._say_answer()
        self._show()

    def _forget(self, text: str) -> None:
        self.jobs.stop()
        self.design = self._asked = None
        self.status.say(text)
        self._show()

    def _adopt(self) -> None:
        design, before = self.design, self.document.project
        assert design and design.busiest is not None
        if not self.may_replace_plan():
            return
        old = workload_cap(before.problem)
        cap = self._cap or (old if old is not None and design.busiest <= old else None)
        after = with_design(replace(before, problem=with_cap(before.problem, cap)), design)
        self.document.change("Use the designed shifts", after, solved=True)
        self.say_in_use(describe_cap_change(old, cap), what_is_left_behind(before, after))

    def _save(self) -> None:
        assert self.design
        if path := file_dialogs.ask_to_save(self, "Save the desks", "Desks", "csv"):
            try:
                write_desks(path, self.design.desks, self.document.project.office_clock)
            except InputError as error:
                self.status.complain(str(error))
            else:
                self.status.say(f"Saved {path.name}. Plan › Turns and names loads it.", "good")

    def _show(self) -> None:
        self._enable()
        if not self.isVisible():
            return
        project, figures = self.document.project, self.document.figures
        design = self.design if self.design and self.design.plan else None
        if design:
            cap = self._cap or design.busiest or 0
            self.day.show_day(project, design.desks, cap, design.days > 1)
            now = None if figures.unassigned else hours_now(figures)
            now_price = Price(figures.busiest, now) if now and now != design.hours else None
            self.prices.show_prices(design.curve, Price(cap, design.hours or 0), now_price)
        else:
            self.day.show_day(project, (), self.ask.cap.number, self.ask.daily.isChecked())
            self.prices.show_prices((), None, None)
        self.table.show_rows(
            [_row(t, project.office_clock) for t in design.turns] if design else []
        )
        self.table.setFixedWidth(max(self.table.whole_width(), TABLE_WIDTH))

    def _enable(self) -> None:
        idle = not self.jobs.busy
        self.ask.design.setEnabled(idle and bool(self.document.problem.flights))
        for button in (self.adopt, self.save):
            button.setEnabled(idle and bool(self.design and self.design.plan))


def _question(project: Project) -> object:
    """The parts of a project that a design depends on, for telling when it is out of date."""
    problem = project.problem
    return problem.schedule, problem.loads, with_cap(problem, None).rules, project.office_zone


def _drawn(design: ShiftDesign) -> object:
    return design.desks, design.curve, design.busiest


def _row(turn: StaffedTurn, clock: OfficeClock) -> Row:
    hours = f"{clock.format(turn.opens)}–{clock.format(turn.closes)}"
    length, qualified = format_hours(turn.closes - turn.opens), describe_qualified(turn)
    return turn.name, hours, length, turn.people, Cell(qualified, tip=qualified)
