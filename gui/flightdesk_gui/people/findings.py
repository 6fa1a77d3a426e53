"""Beside the grid: what is broken or open, what mending changed, and the solver's plot."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from flightdesk.model.wording import count
from flightdesk.rota.cost import cost_of
from flightdesk.rota.result import RotaResult
from flightdesk.rota.wording import describe_contradiction, describe_difference, describe_open
from flightdesk_gui import theme
from flightdesk_gui.people.shown_rota import Fault, ShownRota
from flightdesk_gui.solver.plot import FIGURES, ProgressPlot
from flightdesk_gui.widgets import column, label, set_tone, tip

MOST_LISTED = 200
PLOT_HEIGHT = 150

WHAT_COST_IS = (
    "The cost counts 100 for each open shift, 1 for each spare shift, and the weight of each wish "
    "that is not met. Make looks for the lowest."
)


class FindingsPanel(QFrame):
    chosen = Signal(str, object)
    """Emitted with the clicked finding's person id (or '') and date."""
    cover_wanted = Signal(str, object)
    """Emitted with the turn and date of an open shift that the user wants to cover."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setMinimumWidth(180)
        self._shown: ShownRota | None = None
        self._listed: list[Fault] = []
        self.heading, self.cost = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.cost.setToolTip(tip(FIGURES["cost"].meaning))
        self.list, self.plot = QListWidget(), ProgressPlot()
        self.list.setWordWrap(True)
        self.list.setSpacing(3)
        self.list.setAccessibleName("Findings")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.plot.setFixedHeight(PLOT_HEIGHT)
        self.plot.hide()
        words = column(self.heading, self.cost, spacing=2, margins=(6, 2, 4, 0))
        self.setLayout(column(words, self.list, self.plot, margins=(4, 8, 4, 6)))
        self.list.itemClicked.connect(self._choose)
        self.list.itemActivated.connect(self._activate)

    def show_rota(self, shown: ShownRota | None) -> None:
        self._shown = shown
        faults = shown.all_faults if shown and shown.people else []
        self._list(faults)
        if not (shown and shown.people):
            self.heading.clear()
            self.cost.clear()
            return
        broken, cost = (
            sum(r.tone == "bad" for r in faults),
            cost_of(shown.problem, shown.rota.rota),
        )
        parts = [count(broken, "broken limit")] * bool(broken) + [
            count(cost.open, "open shift")
        ] * bool(cost.open)
        self.heading.setText(", ".join(parts) or "No limit is broken, and no shift is open")
        set_tone(self.heading, "bad" if broken else "warning" if cost.open else "good")
        wishes = f"missed wishes weigh {cost.wishes:,}" if cost.wishes else "no wish is missed"
        self.cost.setText(f"{count(cost.spare, 'spare shift')}, and {wishes}. Cost {cost.total:,}.")
        self.cost.setToolTip(WHAT_COST_IS)

    def show_result(self, result: RotaResult) -> None:
        """List a result's contradicting limits, open shifts and changes, until the next edit."""
        assert self._shown
        problem, first = self._shown.problem, self._shown.dates[0]
        self._list(
            [
                *(
                    Fault(first, c.person, "", describe_contradiction(problem, c), "bad")
                    for c in result.contradictions
                ),
                *(fault for fault in self._shown.all_faults if fault.person),
                *dict.fromkeys(
                    Fault(s.date, "", s.turn, describe_open(problem, s), "warning")
                    for s in result.open
                ),
                *(
                    Fault(d.date, d.person, "", describe_difference(problem, d), "text")
                    for d in result.changes
                ),
            ]
        )

    def _list(self, faults: list[Fault]) -> None:
        place, self._listed = self.list.verticalScrollBar().value(), faults[:MOST_LISTED]
        self.list.clear()
        for fault in self._listed:
            item = QListWidgetItem(fault.text, self.list)
            item.setForeground(QColor(getattr(theme.colours(), fault.tone)))
            item.setToolTip("" if fault.person else "Double-click for ways to cover it.")
        if len(faults) > MOST_LISTED:
            self.list.addItem(f"And {len(faults) - MOST_LISTED:,} more.")
        self.list.verticalScrollBar().setValue(place)

    def _fault_of(self, item: QListWidgetItem) -> Fault | None:
        return next(iter(self._listed[self.list.row(item) :]), None)

    def _choose(self, item: QListWidgetItem) -> None:
        if fault := self._fault_of(item):
            self.chosen.emit(fault.person, fault.date)

    def _activate(self, item: QListWidgetItem) -> None:
        self._choose(item)
        if (fault := self._fault_of(item)) and not fault.person:
            self.cover_wanted.emit(fault.turn, fault.date)
