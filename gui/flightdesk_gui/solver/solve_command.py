"""One press of Solve: from the document to the solver thread, and its plans back again."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from flightdesk.analysis.cap import with_cap, workload_cap
from flightdesk.editing.edits import same_question
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.handing_over import PlanDraft
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.project import Project
from flightdesk.project.settings import with_settings
from flightdesk.solve.result import Progress, Result
from flightdesk_gui.actions import Actions
from flightdesk_gui.document import Document
from flightdesk_gui.importing.words import in_window_words, with_clock_named
from flightdesk_gui.job_threads import Job, JobThread, SolverThread
from flightdesk_gui.notice import Notice

SHOW_PLAN_EVERY = 700  # ms, and more on a day that is slow to show; a quick run shows only its last
USE_IT = "Use that plan"
BALANCE = "Solve for balance"
LIFT_CAP = "Solve without the cap"
IMPOSSIBLE = "Proved impossible"


@dataclass
class _Run:
    asked: Project
    shown: Plan
    """The plan that the run last put in the document. Any other there is the user's edit."""
    plan: Plan | None = None
    bound: float | None = None
    abandoned: bool = False


class Solver(QObject):
    started = Signal()
    progressed = Signal(object)
    ended = Signal(object)
    """Emitted with the Result, or with None if there is none to show."""

    def __init__(self, document: Document, actions: Actions, notice: Notice) -> None:
        super().__init__(document)
        self._document, self._notice = document, notice
        self._run: _Run | None = None
        self._told_of = document.project
        self.may_start: Callable[[], bool] = lambda: True
        """A hook that can refuse a solve. Live sets it, to protect the past."""
        self.solve_office: Callable[[], object] = lambda: None
        """A hook that is called in place of a day's solve while an office is open."""
        self.seconds_allowed = 0.0
        """The time limit of an office's run, or 0 if it is not known."""
        self.offers: Mapping[str, Callable[[], object]] = {}
        """The buttons to offer if an office's run fails, by their text."""
        self._take_answer: Callable[[Any], Result | None] | None = None
        self.worker = SolverThread(self)
        self._judge = JobThread(self)  # a large day's figures would hold the window up
        self._judge.succeeded.connect(self._show_plan_so_far)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._judge_plan_so_far)
        self.worker.reported.connect(self._note)
        self.worker.succeeded.connect(self._finish)
        self.worker.failed.connect(self._fail)
        self.worker.busy_changed.connect(lambda is_busy: actions.note(is_solving=is_busy))
        document.changed.connect(self._follow_document)
        document.opened.connect(self._abandon)
        actions.connect(solve=self.solve, stop=self.worker.stop)

    def run(self, job: Job, take: Callable[[Any], Result | None], seconds: float) -> bool:
        """Start an office's planning job, unless busy. `take` gets the job's answer."""
        if not self.worker.submit(job):
            return False
        self._take_answer, self.seconds_allowed, self.offers = take, seconds, {}
        self._notice.dismiss()
        self.started.emit()
        return True

    def solve(self) -> None:
        if self._document.office:
            self.solve_office()
            return
        if not self.may_start():
            return
        project, note = self._document.project.with_repeated_turns()
        # Starting from a sound plan means that solving again never makes it worse.
        sound = project.options.method == "auto" and not self._document.figures.violations
        if self.worker.solve(project.problem, project.options, project.plan if sound else None):
            run = _Run(project, project.plan)
            self._document.change("Solve", project, run=run)
            self._run = run
            self._notice.dismiss()
            if note:
                self._notice.tell("", "Other days' turns", note)
            self._timer.start(SHOW_PLAN_EVERY + len(project.problem.flights) // 4)
            self.started.emit()

    def _solve_balanced(self) -> None:
        balanced = with_settings(self._document.project, {"objective": "balanced"})
        self._document.change("Change how to solve", balanced)
        self.solve()

    def _solve_uncapped(self) -> None:
        """Solve without the cap, which becomes the alert level if none is set."""
        now = self._document.project
        alert = now.alert or workload_cap(now.problem)
        lifted = replace(now, problem=with_cap(now.problem, None), alert=alert)
        self._document.change("Lift the workload cap", lifted)
        self.solve()

    def shutdown(self) -> None:
        self._timer.stop()
        self._judge.shutdown()
        self.worker.shutdown()

    def _follow_document(self) -> None:
        if self._run and not same_question(self._run.asked, self._document.project):
            self.worker.stop()  # its answer would fit nothing
        if not same_question(self._told_of, self._document.project):
            self._withdraw_message()

    def _withdraw_message(self) -> None:
        """Dismiss a notice that an edit has outdated.

        Why a plan was impossible stays in sight, since the user may be mending just that.
        """
        notice = self._notice
        if USE_IT in notice.buttons or BALANCE in notice.buttons:
            notice.dismiss()
        elif notice.title.text() == IMPOSSIBLE:
            notice.tell("", "Before your change", notice.text.text(), {"Solve again": self.solve})

    def _abandon(self) -> None:
        if self._run:
            self._run.abandoned = True
        self._take_answer = None
        self.worker.stop()

    def _note(self, progress: Progress) -> None:
        if self._run and not self._run.abandoned:
            self._run.plan = progress.plan or self._run.plan
            self._run.bound = progress.lower_bound
            self.progressed.emit(progress)
        elif self._take_answer:
            self.progressed.emit(progress)

    def _untouched(self, run: _Run) -> bool:
        now = self._document.project
        same_pins = now.problem.pins == run.asked.problem.pins
        same_plan = same_pins and now.plan == run.shown
        return same_plan and not run.abandoned and same_question(run.asked, now)

    def _judge_plan_so_far(self) -> None:
        run = self._run
        if run and (plan := run.plan) and plan != run.shown and self._untouched(run):
            self._judge.submit(lambda *_: (run, plan, evaluate(run.asked.problem, plan)))

    def _show_plan_so_far(self, judged: tuple[_Run, Plan, Figures]) -> None:
        run, plan, figures = judged
        if run is self._run and self._untouched(run):
            self._adopt(run, plan, figures)

    def _adopt(
        self, run: _Run, plan: Plan, figures: Figures | None = None, text: str = "Solve"
    ) -> None:
        """Put a plan in the document, with the higher of this run's bound and the earlier one."""
        now = self._document.project
        bound = max((b for b in (run.bound, now.lower_bound) if b is not None), default=None)
        figures = figures or evaluate(now.problem, plan)
        project = replace(
            now, plan=plan, lower_bound=bound, solver_plan=plan, solved_busiest=figures.busiest
        )
        run.shown = plan
        self._document.change(text, project, solved=True, run=run, known=figures)

    def _end(self) -> _Run | None:
        run, self._run = self._run, None
        self._timer.stop()
        self.worker.warm()  # the run may have ended with the worker's death
        return None if run is None or run.abandoned else run

    def _fail(self, reason: str) -> None:
        take, self._take_answer = self._take_answer, None
        if self._end():
            self._notice.tell("bad", "Cannot solve", reason)
        elif take:
            self._notice.tell("bad", "Nothing was changed", in_window_words(reason), self.offers)
        self.ended.emit(None)

    def _finish(self, result: Result) -> None:
        run, take, self._take_answer = self._end(), self._take_answer, None
        if take:
            self.ended.emit(take(result))
            return
        if run and not same_question(run.asked, self._document.project):
            why = "The flights or settings changed meanwhile. Your work is as you left it."
            self._notice.tell("warning", "Solving stopped", why, {"Solve again": self.solve})
            run = None
        elif run and result.plan is None:
            self._tell_of_no_plan(run.asked, result)
        elif run and result.plan:
            self._take(run, result, result.plan)
        self.ended.emit(result if run else None)

    def _tell_of_no_plan(self, asked: Project, result: Result) -> None:
        """Say why there is no plan.

        For desks with hours it offers to lift the cap, since a day must be worked even by too few
        people.
        """
        self._told_of, (tone, title, text) = asked, _why_no_plan(result, asked.options.method)
        if title == IMPOSSIBLE:
            text = with_clock_named(text, asked.office_zone)
        is_capped = asked.problem.has_hours and workload_cap(asked.problem) is not None
        may_help = is_capped and result.ending not in ("failed", "stopped")
        self._notice.tell(tone, title, text, {LIFT_CAP: self._solve_uncapped} if may_help else {})

    def _take(self, run: _Run, result: Result, plan: Plan) -> None:
        run.bound = result.lower_bound
        if not self._untouched(run):
            why = f"You changed the plan meanwhile, so yours is kept. {_figures(run, plan)}"
            self._offer(run, plan, "The solver's plan is ready", why)
            return
        self._adopt(run, plan, result.figures)
        if result.ending == "failed":
            self._notice.tell(
                "bad", "The solver failed", result.reason, {"Solve again": self.solve}
            )
        elif result.is_rough:
            why = "It was stopped while the solver was being set up, before any search."
            self._notice.tell("warning", "Only a rough plan", why, {"Solve again": self.solve})
        elif result.hint and result.objective == "total":
            offers = {BALANCE: self._solve_balanced}
            self._told_of = run.asked
            self._notice.tell("warning", "An uneven plan", result.hint, offers)
        elif result.hint:
            self._notice.tell("", "About this plan", result.hint)
        elif result.alternative:
            other = f"{_figures(run, result.alternative)} {_figures(run, plan, 'This one')}"
            self._offer(run, result.alternative, "A lighter busiest desk", other)

    def _offer(self, run: _Run, plan: Plan, title: str, text: str) -> None:
        def accept() -> None:
            kept = _with_pins_kept(self._document.problem, plan)
            self._adopt(replace(run), kept, text="Use the solver's other plan")

        self._told_of = run.asked
        self._notice.tell("", title, text, {USE_IT: accept})


def _with_pins_kept(problem: Problem, plan: Plan) -> Plan:
    """The plan with each pinned flight on its desk, since pins may be newer than the plan."""
    draft = PlanDraft(evaluate(problem, plan), plan)
    for flight, desk in problem.pins.items():
        if plan.desk_of[flight] != desk:
            draft.give(flight, desk)
    return draft.plan


def _figures(run: _Run, plan: Plan, which: str = "The other plan") -> str:
    figures = evaluate(run.asked.problem, plan)
    if figures.problem.has_hours:
        return f"{which} has a busiest desk of {figures.busiest:,}."
    total = figures.value("total")
    return f"{which} has a total of {total:,} and a busiest desk of {figures.busiest:,}."


def _why_no_plan(result: Result, method: str) -> tuple[str, str, str]:
    if result.status == "infeasible":
        return "bad", IMPOSSIBLE, result.reason
    if result.ending == "failed":
        return "bad", "The solver failed", f"{result.reason} Nothing was changed; try Solve again."
    if result.ending == "stopped":
        return "warning", "Stopped", "No plan had been found yet, so nothing was changed."
    timed_out = result.ending == "time limit"
    title = "No plan found in time" if timed_out else "No plan found"
    other = "Try another seed" if method == "auto" else "Try the automatic method"
    first = "Allow more time" if timed_out else other
    advice = f"{first} under Options, add a desk, or relax a rule."
    return "warning", title, f"{result.reason} {advice}"
