"""Making or mending the rota that is shown, with the run on a plot."""

from collections.abc import Callable
from time import monotonic
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from flightdesk.model.errors import InputError
from flightdesk.office.rota import OfficeRota
from flightdesk.office.rota_wording import describe_result
from flightdesk.office.seating import with_rota
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import describe_stretch
from flightdesk.rota.make import make_rota
from flightdesk.rota.result import RotaOptions, RotaResult
from flightdesk.solve.result import Progress, ShouldStop
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.people.period import Period
from flightdesk_gui.solver.plot import ProgressPlot

REDRAW_MS = 250


class _Made(NamedTuple):
    title: str
    is_mended: bool
    before: OfficeRota
    after: Timeline | None
    result: RotaResult


class Making(QObject):
    said = Signal(str, str)
    ended = Signal(object)
    """Emitted with the RotaResult, once its rota has been applied to the office."""

    def __init__(self, period: Period, plot: ProgressPlot, parent: QObject) -> None:
        super().__init__(parent)
        self._period, self._plot = period, plot
        self._events: list[Progress] = []
        self._began = 0.0
        self.jobs, self._ticks = JobThread(self), QTimer(self, interval=REDRAW_MS)
        self.jobs.reported.connect(self._note)
        self.jobs.succeeded.connect(self._keep)
        self.jobs.failed.connect(lambda text: self.said.emit(text, "bad"))
        self.jobs.busy_changed.connect(
            lambda busy: self._ticks.start() if busy else self._ticks.stop()
        )
        self._ticks.timeout.connect(lambda: self._draw(monotonic() - self._began))

    def start(self, seconds: float, is_mending: bool) -> None:
        rota = self._period.current()
        title = f"{'Mend' if is_mending else 'Make'} the rota of {describe_stretch(rota.stretch)}"
        problem, published = rota.problem, rota.rota if is_mending else None

        def make(report: Callable[[Any], None], should_stop: ShouldStop) -> _Made:
            result = make_rota(
                problem,
                RotaOptions(seconds),
                published=published,
                on_progress=report,
                should_stop=should_stop,
            )
            return _Made(
                title,
                is_mending,
                rota,
                with_rota(rota, result.rota) if result.rota else None,
                result,
            )

        if self.jobs.submit(make):
            self._events, self._began = [], monotonic()
            self._plot.show()
            self._draw(0)
            self.said.emit("Starting…", "")

    def _note(self, event: Progress) -> None:
        self._events.append(event)
        figures = "" if event.best is None else f" Cost {event.best:,.0f}"
        figures += (
            f"; none is below {event.lower_bound:,.0f}."
            if figures and event.lower_bound is not None
            else ""
        )
        self.said.emit(f"{event.phase}…{figures}", "")

    def _draw(self, seconds: float) -> None:
        self._plot.show_run(self._events, seconds, "cost")

    def _keep(self, made: _Made) -> None:
        result = made.result
        self._draw(result.seconds)
        if made.after is None:
            self.said.emit(result.reason, "bad")
            return
        try:
            self._period.keep(made.title, made.before, made.after)
        except InputError as error:
            self.said.emit(f"The rota was not kept. {error} Make it again.", "bad")
            return
        is_clean = not (result.open or result.findings or result.contradictions)
        said = describe_result(result, made.is_mended) + " Hand out prints it." * is_clean
        self.said.emit(said, "good" if is_clean else "warning")
        self.ended.emit(result)
