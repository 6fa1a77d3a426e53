"""Solve in an office. Each run, and each new schedule or list of turns, ends in a trial."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from flightdesk.files.desks import read_turns
from flightdesk.files.office.keeping import days_ahead, days_from, stretch_of_days
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.week.planning import with_days
from flightdesk.live.revised import CutShort
from flightdesk.model.errors import InputError
from flightdesk.model.notes import sentence_of
from flightdesk.model.stretch import Stretch
from flightdesk.model.turn_table import Turn
from flightdesk.model.turns import daily_pattern
from flightdesk.model.wording import listing
from flightdesk.office.changes import Kind, between
from flightdesk.office.day_problem import PlanRequest
from flightdesk.office.holdings import refitted
from flightdesk.office.planning import NOT_REACHED, Planned, plan_stretch
from flightdesk.office.rota import without_the_rota
from flightdesk.office.shifts import turns_of_desks, with_turns
from flightdesk.office.timeline import Timeline
from flightdesk.office.trial import TrialPlan, stretch_to_mend, stretch_to_solve, trial_of
from flightdesk.office.wording import day_title
from flightdesk.project import Project
from flightdesk.solve.result import OnProgress, Result, ShouldStop
from flightdesk.solve.worker import SolverProcess
from flightdesk_gui.document import Document
from flightdesk_gui.importing.words import in_window_words, with_clock_named
from flightdesk_gui.notice import Notice
from flightdesk_gui.office.session import TRIAL_FIRST, Session
from flightdesk_gui.solver.solve_command import Solver


def days_title(stretch: Stretch) -> str:
    last = f" to {day_title(stretch.last)}" if stretch.days > 1 else ""
    return day_title(stretch.first) + last


def describe_failures(run: Planned) -> list[str]:
    """Which days got no plan, with the reason of the first, and where the run was stopped."""
    missed = [date for date, reason in run.failures.items() if reason == NOT_REACHED]
    said = []
    if failed := [date for date in run.failures if date not in missed]:
        first, days = failed[0], listing(map(day_title, failed), 4)
        reason = with_clock_named(run.failures[first], run.timeline.clock(first).zone)
        about = f"{day_title(first)}: " * (len(failed) > 1)
        said.append(f"{days} got no plan. {about}{reason}")
    if missed:
        said.append(f"It was stopped before {day_title(missed[0])}.")
    return said


@dataclass
class _Job:
    """One planning job in an office. Its methods run in the solver's thread."""

    office: StoredOffice
    now: int | None
    process: SolverProcess
    report: OnProgress
    should_stop: ShouldStop
    warnings: list[str] = field(default_factory=list)

    def plan(self, stretch: Stretch, afresh: bool) -> TrialPlan:
        timeline = self.office.for_planning(stretch)
        self.office.require_legs(timeline, stretch)
        title = f"Plan {days_title(stretch)}"
        return self._planned(timeline, timeline, PlanRequest(stretch, afresh), "plan", title)

    def load_schedule(self, path: Path, options: ReadOptions, first: datetime.date) -> TrialPlan:
        if not (days := days_from(path, options, first, self.warnings.append)):
            raise InputError(
                " ".join(self.warnings) or f"{path.name} has no days from {day_title(first)} on."
            )
        before = self.office.for_planning(stretch := stretch_of_days(days))
        timeline = replace(before, past=before.now(self.now))
        try:
            after = with_days(timeline, days)
        except CutShort as doubt:  # the trial shows what would be cancelled
            self.warnings.append(str(doubt).partition(" If they")[0])
            after = with_days(timeline, days, trust=True)
        return self._mended(before, after, "schedule", f"Load {path.name}, {days_title(stretch)}")

    def load_turns(self, path: Path, since: datetime.date) -> TrialPlan:
        set_up = self.office.store.timeline()
        turns, zone = read_turns(path, set_up.is_utc, self.warnings.append)
        other_zone = "" if zone == set_up.set_up.office_zone else zone or ""
        return self.use_turns(turns, since, f"Use the turns of {path.name}", other_zone)

    def use_turns(
        self, turns: tuple[Turn, ...], since: datetime.date, title: str, zone: str = ""
    ) -> TrialPlan:
        last = days_ahead(self.office.store, since, None).last
        before = self.office.for_planning(Stretch.through(since, last))
        now = before.now(self.now)
        after = refitted(before, with_turns(before, turns, since, now, zone), now)
        return self._mended(before, after, "edit", f"{title} from {day_title(since)} on")

    def _mended(self, before: Timeline, after: Timeline, kind: Kind, title: str) -> TrialPlan:
        if stretch := stretch_to_mend(before, after):
            return self._planned(before, after, PlanRequest(stretch, afresh=False), kind, title)
        return TrialPlan(between(before, after, kind, title, before.now(self.now)))

    def _planned(
        self, before: Timeline, after: Timeline, request: PlanRequest, kind: Kind, title: str
    ) -> TrialPlan:
        request = replace(request, now=after.now(self.now))
        run = plan_stretch(after, request, self._solve_day, self.report, self.should_stop)
        self.warnings += describe_failures(run)
        return trial_of(before, run, request.stretch, kind, title, request.now)

    def _solve_day(self, day: Project) -> Result:
        return self.process.solve(day.problem, day.options, should_stop=self.should_stop)


class Planner:
    def __init__(self, document: Document, solver: Solver, notice: Notice) -> None:
        self._document, self._solver, self._notice = document, solver, notice
        self._warning = ""

    def solve(self) -> None:
        if session := self._document.office:
            self.plan(stretch_to_solve(session.shown, self._document.project, session.now), True)

    def plan(self, stretch: Stretch, afresh: bool) -> None:
        self._start(lambda job: job.plan(stretch, afresh), stretch.days)

    def load_schedule(self, path: Path, options: ReadOptions, first: datetime.date) -> None:
        self._start(lambda job: job.load_schedule(path, options, first))

    def load_turns(self, path: Path, since: datetime.date) -> None:
        self._start(lambda job: job.load_turns(path, since))

    def use_desks(self, day: Project) -> None:
        """Make a trial in which a view's own desks are the turns from its date on."""
        if (session := self._document.office) and (date := day.problem.schedule.date):
            desks = daily_pattern(without_the_rota(session.timeline, day.problem.desks))
            turns = turns_of_desks(desks, day.office_clock)
            self._start(lambda job: job.use_turns(turns, date, "Use these desks"))

    def withdraw_warning(self) -> None:
        """The trial that it was about has been discarded."""
        if self._notice.text.text() == self._warning:
            self._notice.dismiss()

    def _start(self, work: Callable[[_Job], TrialPlan], days: int = 0) -> None:
        """Run `work` in the solver's thread, and show the trial that it returns.

        It is refused while a trial is shown, unless both are only plans. `days` is the number of
        days to plan, and 0 for other work.
        """
        if (session := self._document.office) is None:
            return
        if session.trial and not (days and session.trial.change.kind == "plan"):
            self._notice.tell("warning", "Not now", TRIAL_FIRST)
            return
        link, process = session.link, self._solver.worker.process
        now = session.now if session.is_live else None

        def run(report: Callable[[Any], None], should_stop: ShouldStop) -> object:
            link.settle()
            job = _Job(link.file, now, process, report, should_stop)
            return work(job), job.warnings

        seconds = days * self._document.project.options.time_limit
        if not self._solver.run(run, partial(self._show, session), seconds):
            self._notice.tell("warning", "Not now", "The solver is busy. Wait for it, or stop it.")

    def _show(self, session: Session, answer: tuple[TrialPlan, list[str]]) -> Result | None:
        """Show a job's trial and warnings. Returns a Result for the solver's panel, or None."""
        trial, warnings = answer
        is_news = bool(trial.change.edits) and (trial.change.kind != "plan" or trial.moves_legs)
        session.show_trial(trial if is_news else None)
        if warnings:
            said = (in_window_words(sentence_of(w).words) for w in dict.fromkeys(warnings))
            self._notice.tell("warning", "Please check", " ".join(said))
            self._warning = self._notice.text.text()
        elif not is_news:
            why = "It is just what the office has already. What is past stays as it is."
            self._notice.tell("", "Nothing to change", why)
        # Where a day got no plan, the bound counts flights that the busiest desk does not.
        if not (is_news and trial.run and trial.busiest) or trial.run.failures:
            return None
        run = trial.run
        return Result(
            "feasible",
            "busiest",
            self._document.project.plan,
            lower_bound=run.lower_bound,
            seconds=run.seconds,
            ending=run.ending,
            statistics={"busiest": trial.busiest},
        )
