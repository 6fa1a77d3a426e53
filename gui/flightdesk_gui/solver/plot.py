"""Plots the best plan and its bound over time, above a strip for each later aim that improves."""

from collections.abc import Sequence
from itertools import pairwise
from math import sqrt
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt  # before pyqtgraph, which then takes this binding
from PySide6.QtGui import QFontMetrics, QHelpEvent, QResizeEvent
from PySide6.QtWidgets import QToolTip

from flightdesk.project.wording import format_figure
from flightdesk.solve.result import Progress
from flightdesk_gui import theme
from flightdesk_gui.chart.drawing import font
from flightdesk_gui.widgets import tip

LEAST_FALL = 0.05  # the least fall, as a share, that is more than drift
SERIES = {"best": "accent", "relaxation": "warning", "lower_bound": "good"}
"""Maps each plotted field of Progress to the field of Colours in which it is drawn."""
ROUND_SECONDS = (0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300)
LONG_SECONDS = (600, 1800, 3600, 7200, 21_600, 43_200, 86_400)
TICKS, TICK_PIXELS = 5, 70
AXIS_PIXELS, LEAST_MAIN_PIXELS, STRIP_PIXELS, MARGIN_PIXELS = 24, 48, 32, 6
SCALES = "Time and height run by their square roots, so that early and small gains both show."

Tick = tuple[float, str]


class Figure(NamedTuple):
    name: str
    meaning: str
    unit: str = ""

    def format(self, value: float) -> str:
        return format_figure(round(value, 1) if self.unit and value >= 1 else value) + self.unit

    def change(self, first: float, last: float) -> str:
        return f"{self.format(first)} → " * (last < first) + self.format(last)


FIGURES = {
    "total": Figure("Total", "Every desk's peak workload, added up with any zone penalty."),
    "cost": Figure("Cost", "100 for an open shift, 1 for a spare, and the wishes that are missed."),
    "moves": Figure("Flights moved", "Flights that are away from their usual or earlier desks."),
    "busiest": Figure("Busiest desk", "The highest peak workload of any desk."),
    "evenness": Figure(
        "Uneven work", "How far a desk's work typically is from the mean. 0% is even.", "%"
    ),
    "spread": Figure("Spread", "The highest peak minus the lowest."),
    "airports": Figure("Airports a desk", "The mean number of airports that a desk must know."),
}
"""The figures by their fields in Progress, the most important first.

The first aim's value is in `Progress.best`.
"""


class Step(NamedTuple):
    seconds: float
    level: float


def format_seconds(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds * 1000:.0f} ms"
    return f"{seconds:.3g} s" if seconds < 120 else f"{seconds / 60:.0f} min"


class _Band(NamedTuple):
    """A range of levels, and the heights in pixels between which it is drawn."""

    low: float
    high: float
    bottom: float
    top: float

    def height(self, level: float) -> float:
        share = sqrt((level - self.low) / (self.high - self.low)) if self.high > self.low else 0.5
        return self.bottom + share * (self.top - self.bottom)

    def staircase(self, line: Sequence[Step], end: float) -> tuple[list[float], list[float]]:
        """The xs and ys of a step curve, whose last level holds until `end`."""
        xs = [sqrt(step.seconds) for step in line for _ in range(2)][1:] + [end] * bool(line)
        return xs, [self.height(step.level) for step in line for _ in range(2)]


class _Strip(NamedTuple):
    line: pg.PlotDataItem
    rule: pg.PlotDataItem


class ProgressPlot(pg.PlotWidget):  # type: ignore[misc]
    shown: tuple[str, ...] = ()
    """The figures that have strips, from the bottom up."""
    _run: tuple[Sequence[Progress], float, str] | None = None

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The best plan, the lower bound and the later aims against time")
        self.setMouseEnabled(False, False)
        self.setMenuEnabled(False)
        self.hideButtons()
        self.setMinimumHeight(70)
        self.plotItem.layout.setContentsMargins(0, 6, 12, 0)
        self.lines = {name: self.plot(antialias=True) for name in reversed(SERIES)}
        self._dots = {name: self.plot(pen=None, symbol="o", antialias=True) for name in self.lines}
        self.labels: list[Tick] = []
        self.strips = {field: _Strip(self.plot(antialias=True), self.plot()) for field in FIGURES}
        for side in ("left", "bottom"):
            self.getAxis(side).setStyle(tickFont=font(10), tickLength=0, maxTextLevel=0)
            self.getAxis(side).setStyle(hideOverlappingLabels=False)
        self._restyle()
        theme.changed.connect(self._restyle)

    def show_run(self, events: Sequence[Progress], seconds: float, first: str) -> None:
        """Plot a run's events. `first` is the key of the figure that their `best` holds."""
        self._run = events, seconds, first
        end, pixels = sqrt(max(seconds, 1e-3)), self.height() - AXIS_PIXELS
        room = max(pixels - LEAST_MAIN_PIXELS, 0) // STRIP_PIXELS
        self.shown = tuple(reversed(later_figures(events, first, room)))
        for field, strip in self.strips.items():
            for item in strip:
                item.setVisible(field in self.shown)
        self.labels = self._draw_main(events, len(self.shown) * STRIP_PIXELS, pixels, end)
        for place, field in enumerate(self.shown):
            self.labels += [self._draw_strip(field, events, place * STRIP_PIXELS, end)]
        self.getAxis("left").setTicks([self.labels])
        self.getAxis("left").setWidth(_widest(self.labels) + 10)
        self.setRange(xRange=(0, end * 1.03), yRange=(0, pixels), padding=0)
        self.getAxis("bottom").setTicks([_time_ticks(end, min(TICKS, self.width() // TICK_PIXELS))])

    def explanation(self, height: float) -> str:
        """The tooltip for what is drawn `height` pixels above the time axis."""
        place = int(height // STRIP_PIXELS)
        if 0 <= place < len(self.shown):
            figure = FIGURES[self.shown[place]]
            return tip(figure.meaning, "Lower is better.", title=figure.name)
        figure = FIGURES[self._run[2] if self._run else "total"]
        lines = "The thin line is the best plan so far. No plan can get below the thick one."
        return tip(figure.meaning, lines, SCALES, title=figure.name)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            point = self.plotItem.vb.mapSceneToView(self.mapToScene(event.pos()))
            QToolTip.showText(event.globalPos(), self.explanation(point.y()), self)
            return True
        return bool(super().viewportEvent(event))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._run:
            self.show_run(*self._run)

    def _draw_main(
        self, events: Sequence[Progress], bottom: int, top: int, end: float
    ) -> list[Tick]:
        series = {name: steps(events, name) for name in self.lines}
        levels = [step.level for line in series.values() for step in line]
        low, high = min(levels, default=0), max(levels, default=1)
        band = _Band(low, high, bottom + MARGIN_PIXELS, top - MARGIN_PIXELS)
        for name, line in series.items():
            xs, ys = band.staircase(line, end)
            self.lines[name].setData(xs, ys)
            self._dots[name].setData(xs[:1], ys[:1])  # or a last-moment value would not show
        marked = {low, high} | ({round(low + (high - low) / 4)} if high - low > 7 else set())
        return [(band.height(y), format_figure(y)) for y in marked]

    def _draw_strip(self, field: str, events: Sequence[Progress], bottom: int, end: float) -> Tick:
        strip, figure, top = self.strips[field], FIGURES[field], bottom + STRIP_PIXELS
        line = steps(events, field)
        levels = [step.level for step in line]
        band = _Band(min(levels), max(levels), bottom + 4, top - 4)
        strip.line.setData(*band.staircase(line, end))
        strip.rule.setData([0, end * 1.03], [top, top])
        return (bottom + top) / 2, f"{figure.name}\n{figure.change(levels[0], levels[-1])}"

    def _restyle(self) -> None:
        colours = theme.colours()
        self.setBackground(colours.surface)
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(colours.border)
            self.getAxis(side).setTextPen(colours.muted)
        for name, ink in SERIES.items():
            colour = getattr(colours, ink)
            # The bound is widest and lowest, so that it still shows when the others lie on it.
            width = 4 if name == "lower_bound" else 1.8
            style = Qt.PenStyle.DashLine if name == "relaxation" else Qt.PenStyle.SolidLine
            self.lines[name].setPen(pg.mkPen(colour, width=width, style=style))
            self._dots[name].setSymbolBrush(colour)
            self._dots[name].setSymbolPen(None)
            self._dots[name].setSymbolSize(width + 3)
        for strip in self.strips.values():
            strip.line.setPen(pg.mkPen(colours.accent, width=1.4))
            strip.rule.setPen(colours.border)


def steps(events: Sequence[Progress], field: str) -> list[Step]:
    found: list[Step] = []
    for event in events:
        level = getattr(event, field)
        if level is not None and (not found or found[-1].level != level):
            found.append(Step(event.seconds, level))
    return found


def later_figures(events: Sequence[Progress], first: str, most: int) -> list[str]:
    """Up to `most` of the later figures that have fallen, preferring the last to be improved."""
    gained_at: dict[str, int] = {}
    for place, (before, after) in enumerate(pairwise(events)):
        if (field := after.improving) and _is_lower(after, before, field):
            gained_at[field] = place
    known = (field for field in FIGURES if field not in (first, "total", "cost"))
    fallen = [field for field in known if field in gained_at or _has_fallen(steps(events, field))]
    chosen = sorted(fallen, key=lambda field: -gained_at.get(field, -1))[:most]
    return [field for field in fallen if field in chosen]


def _is_lower(after: Progress, before: Progress, field: str) -> bool:
    now, was = getattr(after, field), getattr(before, field)
    return now is not None and was is not None and now < was


def _has_fallen(line: Sequence[Step]) -> bool:
    return bool(line) and line[-1].level < (1 - LEAST_FALL) * line[0].level


def _widest(labels: Sequence[Tick]) -> int:
    metrics = QFontMetrics(font(10))
    return max(metrics.size(0, text).width() for _, text in labels)


def _time_ticks(end: float, most: int) -> list[Tick]:
    ticks = [(0.0, "0")]
    for seconds in (*ROUND_SECONDS, *LONG_SECONDS):
        if ticks[-1][0] + end / (most + 1) <= sqrt(seconds) <= end:
            ticks.append((sqrt(seconds), format_seconds(seconds)))
    return ticks
