"""What the chart's colours mean."""

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from flightdesk.model.units import SCALE, from_units
from flightdesk_gui.chart.canvas import Canvas
from flightdesk_gui.chart.drawing import metrics, rounded, write
from flightdesk_gui.chart.scene import Scene
from flightdesk_gui.widgets import tip

SWATCH = 11
GAP = 9


class Legend(QWidget):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self._canvas = canvas
        self.setAccessibleName("Legend")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        canvas.scene_changed.connect(self._follow)

    def sizeHint(self) -> QSize:
        return QSize(100, 20)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_legend(painter, QRectF(self.rect()).adjusted(8, 0, 0, 0), self._canvas.scene)

    def _follow(self) -> None:
        self.setToolTip(tip(" · ".join(text for text, _ in _entries(self._canvas.scene))))
        self.update()


def paint_legend(painter: QPainter, box: QRectF, scene: Scene) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    rest = QRectF(box)
    for text, colour in _entries(scene):
        swatch = SWATCH + 4 if colour else 0
        if swatch + metrics(11).horizontalAdvance(text) + 14 > rest.width():
            write(painter, rest, "…", scene.colours.muted)
            return
        if colour:
            top = box.center().y() - SWATCH / 2
            rounded(painter, QRectF(rest.left(), top, SWATCH, SWATCH), colour)
        rest.setLeft(rest.left() + swatch)
        rest.setLeft(rest.left() + write(painter, rest, text, scene.colours.muted) + GAP)


def _entries(scene: Scene) -> list[tuple[str, QColor | None]]:
    if not scene.problem.flights:
        return []
    entries = _fills(scene)
    if scene.has_plan and scene.ceiling > scene.alert:  # first, where it is never cut off
        entries.insert(0, (f"above {from_units(int(scene.alert)):,}", QColor(scene.colours.alert)))
    return entries


def _fills(scene: Scene) -> list[tuple[str, QColor | None]]:
    mostly_strips = 2 * sum(row.is_strip for row in scene.rows) > len(scene.rows)
    if mostly_strips and scene.has_plan:
        top = int(min(scene.ceiling, scene.alert))
        levels = sorted({SCALE * (top * k // 4 // SCALE) for k in (1, 2, 3)} - {0})
        heats = [
            (f"{from_units(units):,}", scene.colours.heat(units / scene.ceiling))
            for units in (*levels, top)
        ]
        return [("Workload", None), *heats, ("peak", QColor(scene.colours.series[1]))]
    legend = scene.colouring.legend
    entries = [
        (scene.colouring.title, None),
        *((paint.name, paint.planning.color()) for paint in legend),
    ]
    if scene.cache.has_phases:
        entries.append(("pale: after planning", None))
    if scene.has_handovers:
        entries.append(("▸ handed over", None))
    if scene.problem.has_hours:
        entries.append(("closed", QColor(scene.colours.closed)))
    return entries
