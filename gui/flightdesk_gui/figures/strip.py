"""The row of figures above the chart."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from flightdesk_gui.document import Document
from flightdesk_gui.figures.readings import GAUGES, Gauge, Reading, Standing
from flightdesk_gui.widgets import ShortLabel, column, label, row, set_tone, tip


class Tile(QFrame):
    def __init__(self, gauge: Gauge) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.gauge = gauge
        self.title, self.remark = ShortLabel("caption"), ShortLabel("muted")
        self.figure = label(role="figure")
        self.remark.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
        line = row(self.figure, row(self.remark, margins=(0, 0, 0, 2)), spacing=8)
        line.setStretch(1, 1)
        self.setLayout(column(self.title, line, spacing=0, margins=(11, 4, 6, 3)))

    def show_reading(self, reading: Reading, aim: str) -> None:
        title = self.gauge.title.format(aim="" if aim == "total" else f" ({aim})")
        self.title.setText(title)
        self.figure.setText(reading.figure)
        self.remark.setText(reading.remark)
        set_tone(self.remark, reading.tone)
        set_tone(self.figure, "bad" if reading.tone == "bad" else "")
        self.setAccessibleName(whole := f"{title}: {reading.figure}  {reading.remark}")
        self.setToolTip(tip(self.gauge.explanation, title=whole))


class FigureStrip(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.tiles = {gauge.key: Tile(gauge) for gauge in GAUGES}
        self._row = row(*self.tiles.values(), spacing=8)
        self.setLayout(self._row)
        self._follow()
        document.changed.connect(self._follow)

    def _follow(self) -> None:
        project = self._document.project
        standing, has_plan = Standing(project, self._document.figures), project.has_plan
        shares = {"edits": 5, "bound": 6 if project.problem.pins else 4}
        for key, tile in self.tiles.items():
            self._row.setStretchFactor(tile, shares.get(key, 4))
            empty = Reading(remark="no plan yet" if key == "total" else "")
            reading = tile.gauge.read(standing) if has_plan else empty
            tile.show_reading(reading, project.options.objective)
