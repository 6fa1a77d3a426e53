"""The lightest, mean and busiest peak against the number of desks."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QToolTip

# isort: split
import pyqtgraph as pg  # after PySide6, so that it picks that binding

from flightdesk.analysis.sweep import Point
from flightdesk.model.wording import count
from flightdesk.project.wording import format_figure
from flightdesk_gui import theme

SERIES = (("busiest", 6, "t1"), ("mean", 0, "o"), ("lightest", 2, "t"))
"""A field of Peaks, its place in the theme's series, and its symbol."""
MOST_LABELS = 20
REACH = 26  # pixels within which a click means a point


class SweepPlot(pg.PlotWidget):  # type: ignore[misc]
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.setAccessibleName("Peak workload by number of desks")
        self.setStyleSheet("QGraphicsView { border: none }")
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.getPlotItem().setContentsMargins(4, 34, 10, 4)
        self.showGrid(y=True, alpha=0.18)
        self.getAxis("left").setStyle(maxTickLevel=0)
        self.getAxis("left").setTickDensity(1.6)
        self.getAxis("left").enableAutoSIPrefix(False)
        self._legend = self.addLegend(offset=(0, 0), colCount=len(SERIES))
        self._legend.setParentItem(self.getPlotItem())  # in the margin, clear of any line
        self._legend.anchor(itemPos=(1, 0), parentPos=(1, 0), offset=(-10, 0))
        self._legend.setEnabled(False)
        self._points: Sequence[Point] = ()
        self._counts, self._current = range(1, 2), 0
        self._cap: float | None = None
        theme.changed.connect(self._draw)

    def show_points(
        self, points: Sequence[Point], counts: range, current: int, cap: float | None
    ) -> None:
        self._points = [point for point in points if point.peaks]
        self._counts, self._current, self._cap = counts, current, cap
        self._draw()

    def position(self, desks: int, load: float) -> QPointF:
        """In the viewport's pixels."""
        return QPointF(self.mapFromScene(self.getViewBox().mapViewToScene(QPointF(desks, load))))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self._point_at(event.position())
        shape = Qt.CursorShape.PointingHandCursor if point else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(shape)
        QToolTip.showText(event.globalPosition().toPoint(), _tip(point) if point else "", self)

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

    def _draw(self) -> None:
        colours = theme.colours()
        self.clear()
        self._draw_frame()
        if self._current in self._counts:
            self._line(self._current, 90, colours.accent, "your plan", position=0.04)
        if self._cap is not None:
            self._line(self._cap, 0, colours.bad, f"cap {format_figure(self._cap)}", position=0.07)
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
        colours, counts = theme.colours(), self._counts
        self.setBackground(colours.surface)
        self._legend.setLabelTextColor(colours.text)
        for side, title in (("left", "Peak workload"), ("bottom", "Desks")):
            axis = self.getAxis(side)
            axis.setPen(colours.border)
            axis.setTickPen(colours.muted)
            axis.setTextPen(colours.muted)
            axis.setLabel(title, color=colours.muted)
        self.getAxis("left").setStyle(showValues=bool(self._points))
        step = -(-len(counts) // MOST_LABELS)
        self.getAxis("bottom").setTicks([[(desks, str(desks)) for desks in counts[::step]]])
        highest = max([self._cap or 0, *(max(point.peaks or ()) for point in self._points)])
        x_range = (counts[0] - 0.5, counts[-1] + 0.5)
        self.setRange(xRange=x_range, yRange=(0, highest * 1.12 or 100), padding=0)

    def _line(self, at: float, angle: int, colour: str, text: str, **label: Any) -> None:
        pen = pg.mkPen(colour, style=Qt.PenStyle.DashLine)
        anchors = [(0.5, 1)] * 2 if angle == 0 else [(1, 0.5)] * 2
        options = {"color": colour, "anchors": anchors, **label}
        self.addItem(pg.InfiniteLine(at, angle, pen, label=text, labelOpts=options))


def _tip(point: Point) -> str:
    lightest, mean, busiest = point.peaks or (0, 0, 0)
    return (
        f"{count(point.desks, 'desk')}: peaks from {lightest:,} to {busiest:,}, "
        f"mean {mean:,g}.\n"
        "Click to use this plan."
    )
