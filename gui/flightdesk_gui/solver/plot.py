"""The bounds as they close in on each other."""

from collections.abc import Sequence
from math import sqrt

from PySide6.QtCore import Qt  # before pyqtgraph, which then takes this binding

# isort: split
import pyqtgraph as pg

from flightdesk.model.units import format_load
from flightdesk.solve.result import Progress
from flightdesk_gui import theme
from flightdesk_gui.chart.drawing import font

SERIES = {"best": "accent", "relaxation": "warning", "lower_bound": "good"}
"""A field of Progress, and the field of Colours that draws it."""
ROUND_SECONDS = (0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300)
LONG_SECONDS = (600, 1800, 3600, 7200, 21_600, 43_200, 86_400)
TICKS = 5


def format_seconds(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds * 1000:.0f} ms"
    return f"{seconds:.3g} s" if seconds < 120 else f"{seconds / 60:.0f} min"


class BoundsPlot(pg.PlotWidget):  # type: ignore[misc]
    """Time runs by its square root: most happens early, however long the run."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The best plan and the lower bound against time")
        self.setMouseEnabled(False, False)
        self.setMenuEnabled(False)
        self.hideButtons()
        self.setMinimumHeight(70)
        self.plotItem.layout.setContentsMargins(0, 6, 18, 0)
        self.lines = {name: self.plot(antialias=True) for name in reversed(SERIES)}
        self._dots = {name: self.plot(pen=None, symbol="o", antialias=True) for name in self.lines}
        for side in ("left", "bottom"):
            self.getAxis(side).setStyle(tickFont=font(10), tickLength=0, maxTextLevel=0)
            self.getAxis(side).setStyle(hideOverlappingLabels=False)
        self._restyle()
        theme.changed.connect(self._restyle)

    def show_run(self, events: Sequence[Progress], seconds: float) -> None:
        """Each value holds from its event to the next, and the last one until `seconds`."""
        end, values = sqrt(max(seconds, 1e-3)), []
        for name, line in self.lines.items():
            times, levels = _changes(events, name)
            self._dots[name].setData(times[:1], levels[:1])  # or a last-moment value would not show
            xs = [x for time in times for x in (time, time)][1:] + [end] * bool(times)
            line.setData(xs, [y for level in levels for y in (level, level)])
            values += levels
        low, high = min(values, default=0), max(values, default=1)
        margin = (high - low) * 0.1 or max(high * 0.02, 1)
        self.setRange(xRange=(0, end * 1.03), yRange=(low - margin, high + margin), padding=0)
        self.getAxis("bottom").setTicks([_time_ticks(end)])
        marked = {low, high} | ({round((low + high) / 2)} if high - low > 3 else set())
        self.getAxis("left").setTicks([[(y, format_load(y)) for y in marked]])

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


def _changes(events: Sequence[Progress], name: str) -> tuple[list[float], list[float]]:
    times: list[float] = []
    levels: list[float] = []
    for event in events:
        level = getattr(event, name)
        if level is not None and levels[-1:] != [level]:
            times.append(sqrt(event.seconds))
            levels.append(level)
    return times, levels


def _time_ticks(end: float) -> list[tuple[float, str]]:
    ticks = [(0.0, "0")]
    for seconds in (*ROUND_SECONDS, *LONG_SECONDS):
        if ticks[-1][0] + end / (TICKS + 1) <= sqrt(seconds) <= end:
            ticks.append((sqrt(seconds), format_seconds(seconds)))
    return ticks
