"""The lightest, mean and busiest peak against the number of desks."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent

# isort: split
import pyqtgraph as pg  # after PySide6, so that it picks that binding

from flightdesk.analysis.sweep import Point
from flightdesk.model.wording import count
from flightdesk.project.wording import format_figure
from flightdesk_gui import theme
from flightdesk_gui.analysis.plot import REACH, Plot

SERIES = (("busiest", 6, "t1"), ("mean", 0, "o"), ("lightest", 2, "t"))
"""A field of Peaks, its place in the theme's series, and its symbol."""
MOST_LABELS = 20


class SweepPlot(Plot):
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__("Peak workload by number of desks")
        self._points: Sequence[Point] = ()
        self._counts, self._current = range(1, 2), 0
        self._cap: float | None = None

    def show_points(
        self, points: Sequence[Point], counts: range, current: int, cap: float | None
    ) -> None:
        self._points = [point for point in points if point.peaks]
        self._counts, self._current, self._cap = counts, current, cap
        self.draw()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self._point_at(event.position())
        self.point_out(event.globalPosition(), _tip(point) if point else "", bool(point))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        point = self._point_at(event.position())
        if point and event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(point.desks)

    def _point_at(self, position: QPointF) -> Point | None:
        def distance(point: Point) -> float:
            places = (self.position(point.desks, peak) for peak in point.peaks or ())
            return min((place - position).manhattanLength() for place in places)

        nearest = min(self._points, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= REACH else None

    def draw(self) -> None:
        colours = theme.colours()
        self._draw_frame()
        if self._current in self._counts:
            self.line(self._current, 90, colours.accent, "your plan", position=0.04)
        if self._cap is not None:
            self.line(self._cap, 0, colours.bad, f"cap {format_figure(self._cap)}", position=0.07)
        for name, place, symbol in SERIES if self._points else ():
            self.plot(
                [point.desks for point in self._points],
                [getattr(point.peaks, name) for point in self._points],
                name=f"{name.capitalize()} desk" if name != "mean" else "Mean",
                pen=pg.mkPen(colours.series[place], width=2),
                symbol=symbol,
                symbolSize=6 if name == "mean" else 10,
                symbolBrush=colours.series[place],
                symbolPen=None,
                antialias=True,
            ).setZValue(name == "mean")
        for point in self._points if len(self._counts) <= MOST_LABELS else ():
            busiest = max(point.peaks or ())
            figure = pg.TextItem(f"{busiest:,}", colours.series[SERIES[0][1]], anchor=(0.2, 1.1))
            figure.setPos(point.desks, busiest)
            self.addItem(figure)

    def _draw_frame(self) -> None:
        counts = self._counts
        self.start_afresh(left="Peak workload", bottom="Desks")
        self.getAxis("left").setStyle(showValues=bool(self._points))
        step = -(-len(counts) // MOST_LABELS)
        self.getAxis("bottom").setTicks([[(desks, str(desks)) for desks in counts[::step]]])
        highest = max([self._cap or 0, *(max(point.peaks or ()) for point in self._points)])
        x_range = (counts[0] - 0.5, counts[-1] + 0.5)
        self.setRange(xRange=x_range, yRange=(0, highest * 1.12 or 100), padding=0)


def _tip(point: Point) -> str:
    lightest, mean, busiest = point.peaks or (0, 0, 0)
    return (
        f"{count(point.desks, 'desk')}: peaks from {lightest:,} to {busiest:,}, "
        f"mean {mean:,g}.\n"
        "Click to use this plan."
    )
