"""What the solver is doing, or how its last run ended."""

from dataclasses import replace
from math import ceil
from time import monotonic
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QLabel

from flightdesk.editing.edits import same_question
from flightdesk.model.plan import Plan
from flightdesk.project.wording import format_figure
from flightdesk.solve.options import first_figure
from flightdesk.solve.result import Progress, Result
from flightdesk_gui.document import Document
from flightdesk_gui.figures.strip import format_gap
from flightdesk_gui.solver.plot import FIGURES
from flightdesk_gui.solver.solve_command import Solver
from flightdesk_gui.widgets import STRETCH, ShortLabel, column, label, row, set_tone, tip

if TYPE_CHECKING:
    from flightdesk_gui.solver.plot import ProgressPlot

KEYS = {
    "best": ("● {}", "accent", "The first aim, in the best plan so far."),
    "relaxation": (
        "╍ Estimate",
        "warning",
        "The lowest total so far if flights could be split among desks. The bound can rise no "
        "higher by that argument.",
    ),
    "lower_bound": (
        "▬ No plan can beat",
        "good",
        "The bound: no plan does better.",
    ),
}
ENDINGS = {
    "finished": "Finished in {}",
    "time limit": "Time limit reached at {}",
    "stopped": "Stopped at {}",
    "failed": "Failed at {}",
}
NOT_SHOWN = "Last run, not the plan shown"
INVITATION = "Press Solve, and watch the plan\nclose in on what no plan can beat."


class ProgressPanel(QFrame):
    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._document, self._solver = document, solver
        self._asked = document.project
        self.events: list[Progress] = []
        self.plot: ProgressPlot | None = None
        self._heard_at = 0.0
        self._verdict: tuple[Plan | None, str, str] | None = None
        self.status, self.remark = ShortLabel("heading"), label(role="muted")
        """`remark` has the time left during a run, and the gap after it."""
        self._invitation = label(role="muted")
        self._invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._keys: dict[str, QLabel] = {name: label(role="caption") for name in KEYS}
        for name, (_, tone, meaning) in KEYS.items():
            self._keys[name].setToolTip(tip(meaning))
            set_tone(self._keys[name], tone)
        heading = row(self.status, self.remark, margins=(4, 0, 4, 0))
        heading.setStretch(0, 1)
        keys = row(*self._keys.values(), STRETCH, spacing=10, margins=(4, 0, 0, 0))
        self._layout = column(heading, keys, spacing=2, margins=(7, 8, 7, 5))
        self._layout.addWidget(self._invitation, 1)
        self.setLayout(self._layout)
        self._timer = QTimer(self, interval=200)
        self._timer.timeout.connect(self._tick)
        solver.started.connect(self._start)
        solver.progressed.connect(self._note)
        solver.ended.connect(self._end)
        document.opened.connect(self._clear)
        document.changed.connect(self._follow)
        self._clear()

    def prepare(self) -> "ProgressPlot":
        """Return the plot, building it on first use, since its library is slow to import."""
        from flightdesk_gui.solver.plot import ProgressPlot

        if self.plot is None:
            self.plot = ProgressPlot()
            self.plot.hide()
            self._layout.addWidget(self.plot, 1)
        return self.plot

    def outdate(self) -> None:
        """The plan of the last run has been discarded."""
        if self._verdict:
            self._verdict = None, NOT_SHOWN, ""
            self._show_verdict()

    def _clear(self) -> None:
        self._timer.stop()
        self.events, self._verdict = [], None
        self._say("Solver")
        self.remark.clear()
        self._invitation.setText(INVITATION)
        self._invitation.show()
        for widget in (*self._keys.values(), self.plot):
            if widget:
                widget.hide()

    def _follow(self) -> None:
        is_same = self._document.office or same_question(self._asked, self._document.project)
        if self.events and not is_same:
            self._clear()
        else:
            self._show_verdict()

    def _show_verdict(self) -> None:
        """Show how the last run ended, or say that the plan shown is no longer that run's."""
        if self._verdict:
            plan, text, tone = self._verdict
            shown = self._document.office is not None or plan == self._document.project.plan
            self.status.setText(text if shown else NOT_SHOWN)
            set_tone(self.status, tone if shown else "")

    def _start(self) -> None:
        self._clear()
        self._asked = self._document.project
        self._say("Starting the solver…")
        self._invitation.clear()
        self._timer.start()

    def _note(self, progress: Progress) -> None:
        self.events.append(replace(progress, plan=None))
        self._heard_at = monotonic()

    def _tick(self) -> None:
        if not self.events:
            return
        last = self.events[-1]
        running = not last.is_waiting  # the run's clock stands still meanwhile
        seconds = last.seconds + (monotonic() - self._heard_at) * running
        self._say(f"{last.phase}…")
        self._draw(seconds)
        limit = self._asked.options.time_limit
        if allowed := self._solver.seconds_allowed if self._document.office else limit:
            self.remark.setText(_time_left(allowed - seconds) * running)

    def _end(self, result: Result | None) -> None:
        from flightdesk_gui.solver.plot import format_seconds

        self._timer.stop()
        if result is None or result.plan is None:
            self._clear()
            return
        figures = result.figures  # a stretch of an office has none
        best = figures.value(result.objective) if figures else result.statistics["busiest"]
        last = self.events[-1] if self.events else Progress(0, "")
        last = replace(last, lower_bound=result.lower_bound, relaxation=result.relaxation)
        self._note(replace(last, seconds=result.seconds, best=best))
        self._draw(result.seconds)
        # The bound on airports is far from any plan, so its gap would only mislead.
        bound = result.lower_bound if result.objective != "airports" else None
        self.remark.setText("" if bound is None else f"gap {format_gap(best, bound)}")
        took = format_seconds(result.seconds)
        if result.status == "optimal" and result.ending != "failed":
            self._verdict = result.plan, f"Solved: proven best in {took}", "good"
        else:
            self._verdict = result.plan, ENDINGS[result.ending].format(took), ""
        self._show_verdict()
        facts = (f"{name.replace('_', ' ')}: {n:,.4g}" for name, n in result.statistics.items())
        self.status.setToolTip(tip(*facts, title=f"Status: {result.status}"))

    def _say(self, text: str) -> None:
        self.status.setText(text)
        self.status.setToolTip("")
        set_tone(self.status, "")

    def _draw(self, seconds: float) -> None:
        last, plot = self.events[-1], self.prepare()
        self._invitation.hide()
        plot.show()
        first = "busiest" if self._document.office else first_figure(self._asked.options.objective)
        plot.show_run(self.events, seconds, first)
        for name, key in self._keys.items():
            value = getattr(last, name)
            key.setVisible(value is not None)
            title = KEYS[name][0].format(FIGURES[first].name)
            key.setText("" if value is None else f"{title} {format_figure(value)}")


def _time_left(seconds: float) -> str:
    """The time left, as 'up to …', since a run ends sooner on a proof or a stall."""
    left = f"{max(ceil(seconds), 1)} s" if seconds < 120 else f"{ceil(seconds / 60)} min"
    return f"up to {left} left"
