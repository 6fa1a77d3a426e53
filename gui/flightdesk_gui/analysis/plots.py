"""The plots of the analysis pages."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg  # after PySide6, so that it picks that binding
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QToolTip

from flightdesk.analysis.staffing.capacity import TimeAxis
from flightdesk.analysis.staffing.design import Price
from flightdesk.analysis.sweep import Point
from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.wording import count
from flightdesk.office.records import moment_of
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import describe_instant
from flightdesk.project import Project
from flightdesk.project.wording import format_figure
from flightdesk.turns.design import StaffedHour
from flightdesk_gui import theme

REACH = 26  # pixels within which a click picks a point


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """A plot in the theme's colours, with a legend in the margin and no zooming."""

    def __init__(self, name: str) -> None:
        super().__init__(enableMenu=False)
        self.setAccessibleName(name)
        self.setStyleSheet("QGraphicsView { border: none }")
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.getPlotItem().setContentsMargins(4, 34, 10, 4)
        self.showGrid(y=True, alpha=0.18)
        self.getAxis("left").setStyle(maxTickLevel=0)
        self.getAxis("left").setTickDensity(1.6)
        self._legend = self.addLegend(offset=(0, 0), colCount=3)
        self._legend.setParentItem(self.getPlotItem())  # in the margin, clear of any line
        self._legend.anchor(itemPos=(1, 0), parentPos=(1, 0), offset=(-10, 0))
        self._legend.setEnabled(False)
        theme.changed.connect(self.draw)

    def draw(self) -> None:
        raise NotImplementedError

    def position(self, x: float, y: float) -> QPointF:
        """Convert a point in data coordinates to the viewport's pixels."""
        return QPointF(self.mapFromScene(self.getViewBox().mapViewToScene(QPointF(x, y))))

    def start_afresh(self, **titles: str) -> None:
        """Clear the plot, apply the theme, and title the axes named by the keywords."""
        colours = theme.colours()
        self.clear()
        self.setBackground(colours.surface)
        self._legend.setLabelTextColor(colours.text)
        for side, title in titles.items():
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(colours.border)
            axis.setTickPen(colours.muted)
            axis.setTextPen(colours.muted)
            axis.setLabel(title, color=colours.muted)

    def say(self, text: str) -> None:
        """Say why the plot is empty."""
        self.setRange(xRange=(-1, 1), yRange=(-1, 1))
        self.addItem(pg.TextItem(text, theme.colours().muted, anchor=(0.5, 0.5)))

    def line(self, at: float, angle: int, colour: str, text: str, **label: Any) -> None:
        pen = pg.mkPen(colour, style=Qt.PenStyle.DashLine)
        anchors = [(0.5, 1)] * 2 if angle == 0 else [(1, 0.5)] * 2
        options = {"color": colour, "anchors": anchors, **label}
        self.addItem(pg.InfiniteLine(at, angle, pen, label=text, labelOpts=options))

    def point_out(self, place: QPointF, text: str, clickable: bool = False) -> None:
        """Show a tooltip at a screen position (none for empty text), and set the cursor."""
        shape = Qt.CursorShape.PointingHandCursor if clickable else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(shape)
        QToolTip.showText(place.toPoint(), text, self)


DESIGNED, NOW = "These shifts", "Your desks now"
MOST_TICKS = 8


class CapacityPlot(Plot):
    """Plots the day's workload against what the people on duty can carry."""

    def __init__(self) -> None:
        super().__init__("Workload and staffed capacity through the day")
        self.showAxis("right")
        self.getAxis("right").setGrid(False)
        self.workload = np.zeros(0)
        self.people: dict[str, np.ndarray] = {}
        self._axis, self._clock, self._cap = TimeAxis(0, 0, False), OfficeClock(), 0.0
        self._zone = ""

    def show_day(self, project: Project, desks: Sequence[Desk], cap: float, daily: bool) -> None:
        """Plot the capacity of `desks` and of the project's own shifts, at `cap` a person."""
        own = project.problem.desks if project.problem.has_hours else ()
        staffings = {NOW: own if own != desks else (), DESIGNED: desks}
        self._axis = axis = TimeAxis.of(project.problem, desks or own, daily)
        self._clock, self._cap = project.office_clock, cap
        self._zone = self._clock.label or "UTC" * project.problem.schedule.utc
        self.workload = axis.workload(project.problem)
        self.people = {name: axis.people(d) for name, d in staffings.items() if d and cap}
        self.draw()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        minute = int(self.getViewBox().mapSceneToView(event.position()).x())
        place, text = minute - self._axis.first, ""
        if 0 <= place < len(self.workload):
            text = f"{self._clock.format(minute)}: workload {format_figure(self.workload[place])}"
            text += "".join(
                f"\n{name}: {own[place]:,g} on duty" for name, own in self.people.items()
            )
        self.point_out(event.globalPosition(), text)

    def draw(self) -> None:
        colours, (first, end, daily) = theme.colours(), self._axis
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
        top = max([self.workload.max(), *(own.max() * self._cap for own in self.people.values())])
        self.setRange(xRange=(first, end), yRange=(0, top * 1.06 or 1), padding=0)
        self._mark_axes(top)

    def _steps(
        self, edges: np.ndarray, levels: np.ndarray, name: str, pen: object, **fill: object
    ) -> None:
        """Draw a step curve.

        It has points only where the level changes, or the dashes would restart every minute.
        """
        changes = np.flatnonzero(np.diff(levels, prepend=-1))
        x = np.repeat([*edges[changes], edges[-1]], 2)[1:-1]
        self.plot(x, np.repeat(levels[changes], 2), name=name, pen=pen, **fill)

    def _mark_axes(self, top: float) -> None:
        first, end, _ = self._axis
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


NEW, TODAY = "These turns", "Today's"
HOUR, MOST_HOUR_TICKS = 60, 8


class HoursPlot(Plot):
    """Plots the people needed in each hour of a week against those on duty."""

    def __init__(self) -> None:
        super().__init__("People needed and on duty, hour by hour")
        self._legend.setColumnCount(4)
        self.hours: Mapping[str, tuple[StaffedHour, ...]] = {}
        self._timeline, self._if_empty = Timeline(), ""

    def show_hours(
        self, timeline: Timeline, hours: Mapping[str, tuple[StaffedHour, ...]], if_empty: str
    ) -> None:
        """Plot each named set of turns. Shortages are marked for the first set only."""
        self._timeline, self.hours = timeline, {name: own for name, own in hours.items() if own}
        self._if_empty = if_empty
        self.draw()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place, lines = int(self.getViewBox().mapSceneToView(event.position()).x()), list[str]()
        for name, hours in self.hours.items():
            if 0 <= place < len(hours):
                since, needed, on_duty = hours[place]
                lines = lines or [describe_instant(self._timeline, since)]
                lines.append(f"{name}: {on_duty:,} on duty, {needed:,} needed")
        self.point_out(event.globalPosition(), "\n".join(lines))

    def draw(self) -> None:
        colours = theme.colours()
        self.start_afresh(left="People", bottom="")
        self.getAxis("bottom").showLabel(False)
        self.getAxis("bottom").setTicks([[]])
        self.getAxis("left").setStyle(showValues=bool(self.hours))
        if not self.hours:
            self.say(self._if_empty)
            return
        since, needed, on_duty = np.array(next(iter(self.hours.values()))).T
        fill = theme.blend(colours.surface, colours.accent, 0.3)
        if (needed > on_duty).any():
            self._steps(needed, "Short", None, fillLevel=0, brush=colours.alert)
        self._steps(np.minimum(needed, on_duty), "Needed", fill, fillLevel=0, brush=fill)
        pens = {
            TODAY: pg.mkPen(colours.warning, width=1, style=Qt.PenStyle.DashLine),
            NEW: pg.mkPen(colours.accent, width=2),
        }
        for name, hours in self.hours.items():
            self._steps(np.array([hour.on_duty for hour in hours]), name, pens[name])
        top = max(max(hour[1:]) for hours in self.hours.values() for hour in hours)
        self.setRange(xRange=(0, len(since)), yRange=(0, top * 1.06 or 1), padding=0)
        self.getAxis("left").setTicks([[(n, str(n)) for n in range(0, top + 1, top // 5 + 1)]])
        wall = [self._timeline.wall_time(instant) for instant in since.tolist()]
        days = ((k, moment_of(m)) for k, m in enumerate(wall) if m % DAY == DAY // 2)
        noons = [(place, f"{day:%a} {day.day}") for place, day in days]
        self.getAxis("bottom").setTicks([noons[:: len(noons) // MOST_HOUR_TICKS + 1]])

    def _steps(self, levels: np.ndarray, name: str, pen: object, **fill: object) -> None:
        edges = np.repeat(np.arange(len(levels) + 1), 2)[1:-1]
        self.plot(edges, np.repeat(levels, 2), name=name, pen=pen, **fill)


class PricePlot(Plot):
    """The paid hours against the cap, or against the number of turns."""

    picked = Signal(float)

    def __init__(self, setting: str = "Workload cap", hours: str = "At least") -> None:
        """`setting` titles the x axis, and `hours` is the curve's name in the legend."""
        super().__init__(f"Paid hours by {setting.lower()}")
        self._setting, self._hours = setting, hours
        self.curve: Sequence[Price] = ()
        self._designed: Price | None = None
        self._now: Price | None = None

    def show_prices(
        self, curve: Sequence[Price], designed: Price | None, now: Price | None
    ) -> None:
        self.curve, self._designed, self._now = curve, designed, now
        self.draw()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        text = ""
        if price := self._price_at(event.position()):
            cap, hours = map(format_figure, price)
            text = f"{self._setting} {cap}: {self._hours.lower()} {hours} hours."
            text += "\nClick to design for it."
        self.point_out(event.globalPosition(), text, bool(price))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        price = self._price_at(event.position())
        if price and event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(price.cap)

    def draw(self) -> None:
        colours = theme.colours()
        self.start_afresh(left="Paid hours", bottom=self._setting)
        for side in ("left", "bottom"):
            self.getAxis(side).setStyle(showValues=bool(self.curve))
        self.getAxis("bottom").setTicks([[]])
        if not self.curve:
            self.say("Not estimated" if self._designed else "")
            return
        self.plot(
            *map(list, zip(*self.curve, strict=True)),
            name=self._hours,
            pen=pg.mkPen(colours.muted, width=1.5),
            symbolSize=7,
            symbolBrush=colours.muted,
            symbolPen=None,
            antialias=True,
        )
        for name, price, colour, anchor in (  # on either side of the falling curve
            ("Now", self._now, colours.warning, (0.1, 1.2)),
            ("", self._designed, colours.accent, (1, -0.1)),
        ):
            if price:
                self.plot(
                    [price.cap], [price.hours], symbolSize=12, symbolBrush=colour, symbolPen=None
                )
                text = f"{name} {format_figure(price.hours)} h".strip()
                figure = pg.TextItem(text, colour, anchor=anchor)
                figure.setPos(*price)
                self.addItem(figure)
        caps, hours = zip(*self.curve, *filter(None, (self._designed, self._now)), strict=True)
        top = max(hours) + 0.2 * (max(hours) - min(hours)) * bool(self._now)  # room for its label
        self.setRange(xRange=(min(caps), max(caps)), yRange=(min(hours), top), padding=0.13)
        marked = self.curve[:: 1 + (len(self.curve) > 5)]
        self.getAxis("bottom").setTicks([[(cap, format_figure(cap)) for cap, _ in marked]])

    def _price_at(self, position: QPointF) -> Price | None:
        def distance(price: Price) -> float:
            return (self.position(*price) - position).manhattanLength()

        nearest = min(self.curve, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= REACH else None


SERIES = (("busiest", 6, "t1"), ("mean", 0, "o"), ("lightest", 2, "t"))
"""For each curve: its field of Peaks, its index in the theme's series, and its symbol."""
MOST_LABELS = 20


class SweepPlot(Plot):
    """The lightest, mean and busiest peak against the number of desks."""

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
        "Click to use these desks."
    )
