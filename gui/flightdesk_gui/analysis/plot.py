"""What the pages' plots share: the theme's colours, a legend in the margin, and no zooming."""

from typing import Any

from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QToolTip

# isort: split
import pyqtgraph as pg  # after PySide6, so that it picks that binding

from flightdesk_gui import theme

REACH = 26  # pixels within which a click means a point


class Plot(pg.PlotWidget):  # type: ignore[misc]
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
        """In the viewport's pixels."""
        return QPointF(self.mapFromScene(self.getViewBox().mapViewToScene(QPointF(x, y))))

    def start_afresh(self, **titles: str) -> None:
        """Empty, with a title for each side that has an axis."""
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

    def line(self, at: float, angle: int, colour: str, text: str, **label: Any) -> None:
        pen = pg.mkPen(colour, style=Qt.PenStyle.DashLine)
        anchors = [(0.5, 1)] * 2 if angle == 0 else [(1, 0.5)] * 2
        options = {"color": colour, "anchors": anchors, **label}
        self.addItem(pg.InfiniteLine(at, angle, pen, label=text, labelOpts=options))

    def point_out(self, place: QPointF, text: str, clickable: bool = False) -> None:
        """A tooltip at this place of the screen, or none for no text."""
        shape = Qt.CursorShape.PointingHandCursor if clickable else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(shape)
        QToolTip.showText(place.toPoint(), text, self)
