"""The workload through the day, under what the people on duty can carry."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent

# isort: split
import pyqtgraph as pg  # after PySide6, so that it picks that binding

from flightdesk.analysis.staffing.capacity import Minutes
from flightdesk.model.desk import Desk
from flightdesk.model.office_clock import OfficeClock
from flightdesk.project import Project
from flightdesk.project.wording import format_figure
from flightdesk_gui import theme
from flightdesk_gui.analysis.plot import Plot

DESIGNED, NOW = "These shifts", "Your desks now"
MOST_TICKS = 8


class CapacityPlot(Plot):
    def __init__(self) -> None:
        super().__init__("Workload and staffed capacity through the day")
        self.showAxis("right")
        self.getAxis("right").setGrid(False)
        self.workload = np.zeros(0)
        self.people: dict[str, np.ndarray] = {}
        self._minutes, self._clock, self._cap = Minutes(0, 0, False), OfficeClock(), 0.0
        self._zone = ""

    def show_day(self, project: Project, desks: Sequence[Desk], cap: float, daily: bool) -> None:
        """Each person on duty can carry `cap`."""
        own = project.problem.desks if project.problem.has_hours else ()
        staffings = {NOW: own if own != desks else (), DESIGNED: desks}
        self._minutes = minutes = Minutes.of(project.problem, desks or own, daily)
        self._clock, self._cap = project.office_clock, cap
        self._zone = self._clock.label or "UTC" * project.problem.schedule.utc
        self.workload = minutes.workload(project.problem)
        self.people = {name: minutes.people(its) for name, its in staffings.items() if its and cap}
        self.draw()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        minute = int(self.getViewBox().mapSceneToView(event.position()).x())
        place, text = minute - self._minutes.first, ""
        if 0 <= place < len(self.workload):
            text = f"{self._clock.format(minute)}: workload {format_figure(self.workload[place])}"
            text += "".join(
                f"\n{name}: {its[place]:,g} on duty" for name, its in self.people.items()
            )
        self.point_out(event.globalPosition(), text)

    def draw(self) -> None:
        colours, (first, end, daily) = theme.colours(), self._minutes
        time = f"{'Every day' if daily else 'Time'}{f' ({self._zone})' * bool(self._zone)}"
        self.start_afresh(left="Workload", right="People on duty", bottom=time)
        if not len(self.workload):
            return
        edges = np.arange(first, end + 1)
        fill = theme.blend(colours.surface, colours.accent, 0.3)
        self._steps(edges, self.workload, "Workload", pg.mkPen(fill), fillLevel=0, brush=fill)
        pens = {
            NOW: pg.mkPen(colours.muted, width=1, style=Qt.PenStyle.DashLine),
            DESIGNED: pg.mkPen(colours.accent, width=2),
        }
        for name, people in self.people.items():
            self._steps(edges, people * self._cap, name, pens[name])
        top = max([self.workload.max(), *(its.max() * self._cap for its in self.people.values())])
        self.setRange(xRange=(first, end), yRange=(0, top * 1.06 or 1), padding=0)
        self._mark_axes(top)

    def _steps(
        self, edges: np.ndarray, levels: np.ndarray, name: str, pen: object, **fill: object
    ) -> None:
        """One point for each change, or a dashed line would start its dashes every minute."""
        changes = np.flatnonzero(np.diff(levels, prepend=-1))
        x = np.repeat([*edges[changes], edges[-1]], 2)[1:-1]
        self.plot(x, np.repeat(levels[changes], 2), name=name, pen=pen, **fill)

    def _mark_axes(self, top: float) -> None:
        first, end, _ = self._minutes
        step = next(
            (h for h in (60, 120, 180, 240, 360, 720) if end - first <= h * MOST_TICKS), 1440
        )
        hours = (m for m in range(first, end + 1) if self._clock.to_office(m) % step == 0)
        self.getAxis("bottom").setTicks([[(m, self._clock.format(m)[:5]) for m in hours]])
        self.showAxis("right", bool(self.people))
        if self.people:
            most = int(top / self._cap)
            steps = (unit * 10**power for power in range(9) for unit in (1, 2, 5))
            every = next(step for step in steps if most <= step * MOST_TICKS)
            marks = [(people * self._cap, f"{people:,}") for people in range(0, most + 1, every)]
            self.getAxis("right").setTicks([marks])
