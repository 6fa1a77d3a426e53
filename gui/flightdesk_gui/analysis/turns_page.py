"""The page that designs a few turns for a whole week, and applies them to the office."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QWidget

from flightdesk.analysis.cap import with_cap, workload_cap
from flightdesk.analysis.designing import DesignProgress
from flightdesk.analysis.shifts import NO_COMPLIANCE
from flightdesk.analysis.staffing.design import Price
from flightdesk.analysis.staffing.terms import LONGEST_OVERLAP, ShiftTerms
from flightdesk.files.desks import write_turns
from flightdesk.files.schedule.choices import choices_for_another_day
from flightdesk.files.schedule.days import ScheduleFile
from flightdesk.files.week.period import FilePeriod, OfficePeriod
from flightdesk.files.week.planning import SetUp
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.rules import MaxLoad
from flightdesk.model.stretch import MOST_DAYS, ONE_DAY, USUAL_DAYS, Stretch
from flightdesk.model.tags import format_tags
from flightdesk.model.turn_table import Turn
from flightdesk.office.timeline import Timeline
from flightdesk.office.trial import TrialPlan, trial_of
from flightdesk.office.wording import day_title
from flightdesk.project import Project
from flightdesk.project.settings import OFF
from flightdesk.project.wording import format_figure
from flightdesk.solve.options import MAX_SECONDS
from flightdesk.solve.result import ShouldStop
from flightdesk.solve.worker import SolverProcess
from flightdesk.turns import wording
from flightdesk.turns.accepting import first_open_date, what_is_not_kept
from flightdesk.turns.design import TurnDesign, WeekTrial, weekly_hours
from flightdesk.turns.headcount import MOST_ABSENCE, Rotation
from flightdesk.turns.review import MOST_WEEKS, Review, review, todays_turns
from flightdesk.turns.run import design_turns
from flightdesk.turns.terms import MOST_PEOPLE, MOST_TURNS, TurnTerms
from flightdesk_gui import file_dialogs
from flightdesk_gui.analysis.page import Page, describe_cap_change, describe_ending
from flightdesk_gui.analysis.plots import NEW, TODAY, HoursPlot, PricePlot
from flightdesk_gui.document import Document
from flightdesk_gui.importing.words import in_window_words
from flightdesk_gui.job_threads import SolverThread
from flightdesk_gui.office.bar import DateBox
from flightdesk_gui.office.link import Link
from flightdesk_gui.office.planner import describe_failures
from flightdesk_gui.widgets import STRETCH, card, column, commit_typing, label, row
from flightdesk_gui.widgets.fields import NumberBox, boxed, cap_box, field, push_button
from flightdesk_gui.widgets.table import Cell, Column, Row, Table

USUAL_TURNS, USUAL_SECONDS, USUAL_WEEKS = 6, 60, 3


class TurnsControls(QWidget):
    asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.first, self.cap = DateBox(), cap_box()
        self.days, self.turns = (
            _number(1, MOST_DAYS, USUAL_DAYS),
            _number(1, MOST_TURNS, USUAL_TURNS),
        )
        self.spare, self.overlap = _number(0, MOST_PEOPLE), _number(0, LONGEST_OVERLAP, 0, "min")
        self.weeks = _number(0, MOST_WEEKS, USUAL_WEEKS)
        self.seconds = _number(1, MAX_SECONDS, USUAL_SECONDS, "s")
        self.cap.setSpecialValueText("none")
        self.lengths, self.starts = self._text("8, 10"), self._text("every hour")
        self.no_starts, self.most = self._text("0-3:59"), self._text("10=20")
        self.fixed, self.on_duty = self._text("06:00-14:00"), self._text("22:00-06:00=2")
        self.qualified = self._text("ETOPS=1")
        for example in (self.no_starts, self.most, self.fixed, self.on_duty, self.qualified):
            example.setPlaceholderText(f"e.g. {example.placeholderText()}")
        self.design = push_button("Design turns", "primary")
        self.design.clicked.connect(self.asked)
        self.more, self._more = push_button("More settings"), QWidget()
        self.more.clicked.connect(self._show_more)
        self._suggested: tuple[object, ...] = ()
        self._lay_out()

    def _text(self, placeholder: str) -> QLineEdit:
        box = QLineEdit(placeholderText=placeholder)
        box.setMinimumWidth(box.fontMetrics().horizontalAdvance("00000") + 20)
        box.returnPressed.connect(self.asked)
        return box

    def _lay_out(self) -> None:
        first, second, third = row(), row(), row()
        for line, caption, box, stretch, tip in (
            (first, "From", self.first, 0, "The period's first day"),
            (first, "Days", self.days, 0, "The turns hold on every one of them"),
            (first, "Turns", self.turns, 0, "The most turns, with the fixed ones"),
            (first, "Workload cap", self.cap, 0, "The most for one person; 0 for your other rules"),
            (first, "Lengths", self.lengths, 2, "In hours, such as 8, 10:40, 12"),
            (second, "Starts", self.starts, 1, "On the office's clock, such as 06:00, 13:00-15:00"),
            (second, "No start at", self.no_starts, 1, "Times at which no turn starts"),
            (second, "Fixed turns", self.fixed, 1, "Turns that must be worked every day"),
            (second, "Least on duty", self.on_duty, 1, "People in these hours, or all day"),
            (third, "Qualified", self.qualified, 1, "The fewest such people on each turn"),
            (third, "Most shifts", self.most, 1, "10=20 allows 20 shifts of 10 hours a day"),
            (third, "Spare", self.spare, 0, "People beyond those that the flights need"),
            (third, "Overlap", self.overlap, 0, "Each shift comes this early, and is paid for it"),
            (third, "Try weeks", self.weeks, 0, "Try the turns on so many later weeks"),
            (third, "Time limit", self.seconds, 0, ""),
        ):
            line.addWidget(field(caption, box, tip), stretch)
        first.addWidget(self.more)
        first.addWidget(self.design)
        self._more.setLayout(column(second, third))
        self._more.hide()
        self.setLayout(column(first, self._more))

    def _show_more(self) -> None:
        """Show the further settings. They stay shown, so that no setting in effect is hidden."""
        self._more.show()
        self.starts.setFocus()
        self.more.hide()

    def terms(self) -> TurnTerms:
        typed = (self.lengths.text(), self.starts.text(), self.most.text())
        rest = self.no_starts.text(), self.overlap.whole
        return TurnTerms.typed(
            ShiftTerms.typed(*typed, None, False, OfficeClock(), *rest),
            self.turns.whole,
            self.fixed.text(),
            self.on_duty.text(),
            self.spare.whole,
            self.qualified.text(),
        )

    def suggest(self, document: Document) -> None:
        """Suggest a cap and a first date. What was typed stays until the suggestion changes."""
        problem, figures, office = document.problem, document.figures, document.office
        placed = 0 if figures.unassigned else figures.busiest
        cap = workload_cap(problem) or placed or MaxLoad.settings[0].usual
        date = problem.schedule.date or datetime.date.today()
        if office and office.extent.first and office.extent.last:  # a week that has its flights
            latest = office.extent.last - (USUAL_DAYS - 1) * ONE_DAY
            date = max(min(date, latest), office.extent.first)
        if (cap, date) != self._suggested:
            self._suggested = cap, date
            self.cap.setValue(cap)
            self.first.show_day(date)


def _number(least: int, most: int, usual: int = 0, unit: str = "") -> NumberBox:
    box = NumberBox(least, most, unit)
    box.setValue(usual)
    box.fit(f"000 {unit}" if unit else "00")
    return box


NO_SCHEDULE = (
    "A period needs more days than this one. Open a schedule file that has them, or an office."
)
Report = Callable[[Any], None]


class TurnsAnswer(NamedTuple):
    timeline: Timeline
    """The period that was asked about, with the existing turns."""
    design: TurnDesign
    review: Review

    def first_short_date(self, since: datetime.date) -> datetime.date | None:
        """The first date after `since` on which the new turns have too few people, or None."""
        trials = (trial for trial in self.review.new if not trial.as_flown)
        failures = ((*(hour.since for hour in t.short), *t.unfilled) for t in trials)
        dates = map(self.timeline.date_at, chain.from_iterable(failures))
        return min((date for date in dates if date > since), default=None)


@dataclass(frozen=True)
class TurnsQuestion:
    """The inputs of one request to design turns. Its methods run off the UI thread."""

    project: Project
    link: Link | None
    """The link to the open office, or None for a single day."""
    stretch: Stretch
    terms: TurnTerms
    cap: float
    seconds: float
    weeks: int

    def answer(self, worker: SolverProcess, report: Report, should_stop: ShouldStop) -> TurnsAnswer:
        """Design the turns and try them on other weeks.

        `report` gets the search's progress, and a string for each step before and after it.
        """
        report("Reading the days")
        period = self._in_office(self.link) if self.link else self._in_file()
        timeline, stretch = period.timeline, self.stretch
        design = design_turns(
            timeline,
            stretch,
            self.terms,
            worker=worker,
            on_progress=report,
            should_stop=should_stop,
        )
        report("Trying the turns on other days")
        tried = review(timeline, stretch, design.turns, period.load, self.weeks, should_stop)
        return TurnsAnswer(timeline, design, tried)

    def put_to_work(
        self,
        design: TurnDesign,
        since: datetime.date,
        through: datetime.date | None,
        now: int | None,
        report: Report,
        should_stop: ShouldStop,
    ) -> TrialPlan:
        assert self.link
        before, week = self._in_office(self.link).with_turns(
            design.turns, since, now, lambda progress: report(progress.phase), should_stop, through
        )
        assert week.run
        title = f"Use the designed turns from {day_title(since)} on"
        return trial_of(before, week.run, week.stretch, "edit", title, before.now(now))

    def _in_office(self, link: Link) -> OfficePeriod:
        link.settle()
        given = SetUp({"max-load": self.cap or OFF, "time-limit": self.seconds})
        return OfficePeriod(link.file, self.stretch.first, self.stretch.days, given, _unheard)

    def _in_file(self) -> FilePeriod:
        """The period as read from the day's schedule file, which lacks the day's own edits."""
        project = self.project
        if not (source := project.source and (project.source.schedule or project.source)):
            raise InputError(NO_SCHEDULE)
        options = replace(choices_for_another_day(source), date=self.stretch.first)
        like = replace(project, problem=with_cap(project.problem, self.cap or None))
        given = SetUp({"time-limit": self.seconds}, like=like)
        file = ScheduleFile(Path(source.path), options)
        return FilePeriod(file, self.stretch.days, given, _unheard)


def _unheard(note: str) -> None:
    """Ignore a note: the file's notes were shown when it was opened."""


INVITATION = "Choose a period and the most turns that you want, and click Design turns."
ON_TRIAL = "The turns are on trial in the main window, where you can accept or discard them."
ONE_DAY_ONLY = "Turns should last a week, and this office does not have its flights yet."
NEEDS_AN_OFFICE = "To put turns to work, you need an office"
KEEP_AS_OFFICE = "Keep as an office…", "keep"
SIDE_WIDTH = 500
TURN_COLUMNS = (
    Column("Turn", stretch=True),
    Column("Hours"),
    *(Column(day[:2], f"The people on {day}", number=True) for day in wording.WEEKDAYS),
)
TRIAL_COLUMNS = (
    Column("Tried on", "Click a row to see its hours", stretch=True),
    Column(NEW),
    Column(TODAY, optional=True),
)
INKS = {"holds": "good", "short": "bad", "unfilled": "warning"}


class TurnsPage(Page):
    """Designs turns for a period. The office changes only when they are used."""

    def __init__(self, document: Document) -> None:
        self.solver = SolverThread()
        super().__init__(document, self.solver)
        self.ask, self.week = TurnsControls(), HoursPlot()
        self.by_turns, self.by_cap = (
            PricePlot("Turns", "Estimated"),
            PricePlot("Workload cap", "Estimated"),
        )
        self.table, self.trials = Table("Turns", TURN_COLUMNS), Table("Trials", TRIAL_COLUMNS)
        self.rotation = QLineEdit(f"{Rotation.on}/{Rotation.off}")
        self.absence = NumberBox(0, MOST_ABSENCE, "%", decimals=1)
        self.absence.setValue(Rotation.absence)
        self.headcount, self.since = label(), DateBox()
        self.adopt, self.save = (
            push_button("Use these turns", "primary"),
            push_button("Save as a file…"),
        )
        self._lay_out()
        self.note.setText(f"{wording.UNFILLED_NOTE} {NO_COMPLIANCE}")
        self._question: TurnsQuestion | None = None  # while its answer is wanted
        self.answer: TurnsAnswer | None = None
        self._connect()
        self._invite()

    def _lay_out(self) -> None:
        self.controls.addWidget(self.ask)
        self.rotation.setFixedWidth(self.rotation.fontMetrics().horizontalAdvance("00/00") + 20)
        self.table.horizontalHeader().setMinimumSectionSize(24)
        employing = row(
            field("Days on/off", self.rotation, "For the number to employ"),
            field("Absence", self.absence, "Leave, training and sickness"),
            self.headcount,
            STRETCH,
        )
        using = row(self.save, STRETCH, field("From", self.since, "Their first day"), self.adopt)
        parts = column(self.table, employing, self.trials, using, margins=(8, 8, 8, 8))
        parts.setStretchFactor(self.table, 1)
        parts.setStretchFactor(self.trials, 1)
        side = card(parts)
        side.setFixedWidth(SIDE_WIDTH)
        line = self.table.verticalHeader().defaultSectionSize()
        lines: dict[QWidget, int] = {
            self.table: 8,
            self.trials: 4,
            self.week: 7,
            self.by_turns: 7,
            self.by_cap: 7,
        }
        for part, least in lines.items():  # a scroll area would give each all that it would like
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            part.setMinimumHeight(least * line)
        self.body.addLayout(column(boxed(self.week), row(boxed(self.by_turns), boxed(self.by_cap))))
        self.body.addWidget(side)

    def _connect(self) -> None:
        self.ask.asked.connect(self._start)
        self.by_turns.picked.connect(partial(self._start_with, self.ask.turns))
        self.by_cap.picked.connect(partial(self._start_with, self.ask.cap))
        self.rotation.textChanged.connect(self._show_headcount)
        self.absence.valueChanged.connect(self._show_headcount)
        self.trials.row_changed.connect(self._show_week)
        self.adopt.clicked.connect(self._adopt)
        self.save.clicked.connect(self._save)
        self.jobs.busy_changed.connect(self._enable)
        self.jobs.reported.connect(self._take_report)
        self.jobs.succeeded.connect(self._finish)
        self.jobs.failed.connect(lambda text: self.status.complain(in_window_words(text)))
        self.document.changed.connect(self._follow)
        self.document.opened.connect(self._follow_opening)

    def showEvent(self, event: QShowEvent) -> None:
        if self._question is None:
            self._invite()

    @property
    def design(self) -> TurnDesign | None:
        """The current design, or None if there is none or it has no plan."""
        return self.answer.design if self.answer and self.answer.design.timeline else None

    @property
    def _today(self) -> tuple[Turn, ...]:
        return todays_turns(self.answer.timeline, self.answer.design.stretch) if self.answer else ()

    def _start_with(self, box: NumberBox, number: float) -> None:
        if not self.jobs.busy:
            box.setValue(number)
            self._start()

    def _start(self) -> None:
        if self.jobs.busy:
            return
        commit_typing()
        ask, office = self.ask, self.document.office
        try:
            stretch, terms = Stretch.checked(ask.first.day, ask.days.whole), ask.terms()
        except InputError as error:
            self.status.complain(str(error))
            return
        self._question = question = TurnsQuestion(
            *(self.document.project, office.link if office else None, stretch, terms),
            *(ask.cap.number, ask.seconds.value(), ask.weeks.whole),
        )
        self.answer = None
        self.table.setFocus()  # the button is about to be disabled, and would pass it to a box
        self.jobs.submit(partial(question.answer, self.solver.process))
        self._show()

    def _take_report(self, report: DesignProgress[TurnDesign] | str) -> None:
        if self._question is None:
            return
        if isinstance(report, str):
            self.status.say(f"{report}…")
            self.status.advance(0, 0)
            return
        design, hours = report.design, report.design.hours
        so_far = f" So far: {format_figure(hours)} paid hours a week." if hours else ""
        self.status.say(f"{report.phase}…{so_far}")
        self.status.advance(round(100 * min(report.seconds / self._question.seconds, 1)), 100)
        self.answer = TurnsAnswer(Timeline(), design, Review())
        self._show()

    def _finish(self, outcome: TurnsAnswer | TrialPlan) -> None:
        if self._question is None:
            return
        if isinstance(outcome, TrialPlan):
            self._put_to_work(outcome)
            return
        self.answer = outcome
        self._say_answer()

    def _say_answer(self) -> None:
        assert self.answer
        design = self.answer.design
        if office := self.document.office:
            self.since.show_day(first_open_date(office.timeline, design.stretch.first, office.now))
        self._show()
        if design.timeline is None:
            self.status.say(design.reason, "bad" if design.impossible else "warning")
            return
        tried = self.answer.review.new
        outgrown = wording.describe_outgrowing(tried, tried[0], "these") if tried else ""
        ending = describe_ending(design)
        is_doubtful = (
            design.reason or outgrown or design.empty_dates or design.stretch.days < USUAL_DAYS
        )
        said = filter(None, (wording.describe_turns(design, self._today), outgrown, ending))
        self.status.say(" ".join(said), "warning" if is_doubtful else "good")
        if not office:
            self.status.offer(*KEEP_AS_OFFICE)

    def _follow_opening(self) -> None:
        """Reset the page, unless the day whose turns were designed was just kept as an office."""
        office, question, project = self.document.office, self._question, self.document.project
        is_from_file = question and not question.link and self.design and not self.jobs.busy
        if is_from_file and office and question and _is_kept_as(question.project, project):
            self._question = replace(question, project=project, link=office.link)
            self._say_answer()
        else:
            self._invite()

    def _invite(self) -> None:
        office = self.document.office
        if office and office.extent.first == office.extent.last:
            self._forget(ONE_DAY_ONLY)
            self.status.offer("Load a schedule…", "load_days")
        elif office:
            self._forget(INVITATION)
        else:
            self._forget(f"{INVITATION} {NEEDS_AN_OFFICE}.")
            self.status.offer(*KEEP_AS_OFFICE)

    def _follow(self) -> None:
        if self._question and _set_up(self._question.project) != _set_up(self.document.project):
            self._forget("The loads, the rules or the clock have changed since: design again.")

    def _forget(self, text: str) -> None:
        self.jobs.stop()
        self.answer = self._question = None
        self.ask.suggest(self.document)
        self.since.show_day(self.ask.first.day)
        self.status.say(text)
        self._show()

    def _adopt(self) -> None:
        office, question, design = self.document.office, self._question, self.design
        assert office and question and design
        commit_typing()
        try:
            office.require_editable()
        except InputError as error:
            self.status.complain(str(error))
            return
        now = office.now if office.is_live else None
        self.status.say("Planning the days on these turns…")
        short = self.answer and self.answer.first_short_date(self.since.day)
        through = short - ONE_DAY if short else None
        self.jobs.submit(partial(question.put_to_work, design, self.since.day, through, now))

    def _put_to_work(self, trial: TrialPlan) -> None:
        """Accept the plan on the new turns, or leave it as a trial if some day got no plan."""
        office, answer, cap = self.document.office, self.answer, workload_cap(self.document.problem)
        assert office and answer and trial.run
        if office.trial:
            self.status.complain("A trial plan was made meanwhile. Accept it or discard it first.")
            return
        office.show_trial(trial)
        if failures := describe_failures(trial.run):
            self.status.say(" ".join((*failures, ON_TRIAL)), "warning")
            return
        office.accept_trial()
        said = [f"These turns hold from {day_title(self.since.day)} on."]
        last = office.extent.last or self.since.day
        short = answer.first_short_date(self.since.day)
        short = short if short and short <= last else None
        if short:
            said.append(
                f"They are too few on {day_title(short)}, so the days from then on await a plan."
            )
        said.append(describe_cap_change(cap, workload_cap(self.document.problem)))
        said.append(what_is_not_kept(self._today, answer.design.turns))
        self.status.say(" ".join(filter(None, said)), "warning" if short else "good")
        self.status.offer("Fill the rota…", "people")

    def _save(self) -> None:
        design = self.design
        assert design and design.timeline
        if path := file_dialogs.ask_to_save(self, "Save the turns", "Turns", "csv"):
            try:
                write_turns(path, design.turns, design.timeline.clock(design.stretch.first).zone)
            except InputError as error:
                self.status.complain(str(error))
            else:
                self.status.say(f"Saved {path.name}, as a desks file.", "good")

    def _show(self) -> None:
        self._enable()
        answer = self.answer
        self.table.show_rows(list(map(_turn_row, answer.design.turns)) if answer else [])
        pairs = zip_longest(*answer.review) if answer else ()
        self.trials.show_rows([self._trial_row(*pair) for pair in pairs])
        self._show_prices()
        self._show_headcount()
        self._show_week()

    def _show_prices(self) -> None:
        design, today = self.design, self._today
        if not (design and design.hours and self._question):
            for plot in (self.by_turns, self.by_cap):
                plot.show_prices((), None, None)
            return
        hours, cap = weekly_hours(today), self._question.cap
        new, old = wording.turn_count(design.turns), wording.turn_count(today)
        for plot, curve, designed, now in (
            (self.by_turns, design.by_turns, Price(new, design.hours), Price(old, hours)),
            (self.by_cap, design.by_cap, Price(cap, design.hours), Price(cap, hours)),
        ):
            plot.show_prices([Price(*point) for point in curve], designed, now if today else None)

    def _show_headcount(self) -> None:
        try:
            rotation = Rotation.typed(self.rotation.text(), self.absence.number)
        except InputError as error:
            self.headcount.setText("Write it like 6/3")
            self.headcount.setToolTip(str(error))
            return
        turns = self.design.turns if self.design else ()
        self.headcount.setText(wording.headcount_in_short(turns, rotation) if turns else "")
        self.headcount.setToolTip(wording.describe_headcount(turns, rotation) if turns else "")

    def _show_week(self) -> None:
        place, (timeline, _, tried) = (
            self.trials.row or 0,
            self.answer or (Timeline(), None, Review()),
        )
        named = {NEW: tried.new, TODAY: tried.today}
        shown = {name: own[place].hours for name, own in named.items() if place < len(own)}
        self.week.show_hours(timeline, shown, "Not tried" if self.design else "")

    def _trial_row(self, new: WeekTrial | None, old: WeekTrial | None) -> Row:
        answer, either = self.answer, new or old
        assert answer and either

        def cell(trial: WeekTrial | None) -> Cell:
            if trial is None:
                return Cell()
            whole = wording.describe_trial(answer.timeline, trial)
            return Cell(
                wording.trial_in_short(trial),
                INKS[trial.verdict],
                f"{whole[0].upper()}{whole[1:]}.",
            )

        first, last = either.stretch.first, either.stretch.last
        title = f"{first.day} {first:%b} to {last.day} {last:%b}{', as flown' * either.as_flown}"
        return title, cell(new), cell(old)

    def _enable(self) -> None:
        idle, is_office = not self.jobs.busy, self.document.office is not None
        self.ask.design.setEnabled(idle)
        self.save.setEnabled(idle and self.design is not None)
        for control in (self.adopt, self.since):
            control.setEnabled(self.save.isEnabled() and is_office)
        tip = "The days from then on are planned on them. Undo brings yours back"
        self.adopt.setToolTip(tip if is_office else NEEDS_AN_OFFICE)


def _set_up(project: Project) -> object:
    """The parts of a project, other than its flights, that a design of turns depends on."""
    problem = project.problem
    return problem.loads, problem.requirements, with_cap(problem, None).rules, project.office_zone


def _is_kept_as(day: Project, view: Project) -> bool:
    flights, kept = ({(f.name, f.departure) for f in each.flights} for each in (day, view))
    return _set_up(day) == _set_up(view) and flights <= kept


def _turn_row(turn: Turn) -> Row:
    name = Cell(turn.name, tip=f"{turn.name} {format_tags(turn.desks[0].tags)}".strip())
    return name, wording.turn_hours(turn), *turn.people
