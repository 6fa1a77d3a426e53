"""A plan's main figures, before and after."""

from collections.abc import Callable

from PySide6.QtWidgets import QHBoxLayout, QWidget

from flightdesk.model.figures import Figures
from flightdesk.project.revision import handovers_taken
from flightdesk_gui.widgets import label, set_tone
from flightdesk_gui.widgets.fields import boxed

FIGURES: dict[str, Callable[[Figures], float]] = {
    "Total": lambda figures: figures.value("total"),
    "Busiest desk": lambda figures: figures.busiest,
    "Spread": lambda figures: figures.spread,
    "Handovers": handovers_taken,
    "Broken rules": lambda figures: len(figures.violations),
}


class Comparison(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.values = {name: label(role="figure") for name in FIGURES}
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        self.captions = {name: label(name, "caption") for name in FIGURES}
        self._boxes = {name: boxed(self.captions[name], self.values[name]) for name in FIGURES}
        for name, value in self.values.items():
            value.setAccessibleName(f"{name}, before and after")
            layout.addWidget(self._boxes[name], 1)

    def compare(self, before: Figures, after: Figures | None) -> None:
        # Flights without a desk load none, which would pass for an improvement.
        fair = after is not None and not before.unassigned and not after.unassigned
        waiting = len(after.unassigned) if after else 0
        # Peaks that fall in different turns have no total or spread worth comparing.
        hidden = ("Total", "Spread") if before.problem.has_hours else ("Handovers",)
        first = next(name for name in FIGURES if name not in hidden)
        for name, caption in self.captions.items():
            warned = waiting and name == first
            caption.setText(f"{name}, {waiting:,} not placed" if warned else name)
            set_tone(caption, "warning" if warned else "")
            self._boxes[name].setHidden(name in hidden)
        for name, figure in FIGURES.items():
            was, value = figure(before), self.values[name]
            now = figure(after) if after else was
            value.setText(f"{was:,} → {now:,}" if after else f"{was:,} → …")
            set_tone(value, "" if now == was or not fair else "good" if now < was else "warning")
