"""The choice of the office's time zone."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QComboBox, QCompleter

from flightdesk.model.office_clock import zone_names
from flightdesk.project import Project
from flightdesk_gui.widgets import describe

ZULU = "Zulu (UTC)"
AS_WRITTEN = "the schedule's own times"
MEANING = "The office's time zone, in which hours are typed and shown. Type a city to find it."
NOT_ON_UTC = (
    "The schedule is not known to be on UTC, so type hours on its own clock. If it is, say so "
    "under File › Change how the file is read, and you can choose the office's time zone."
)
REGIONS = ("Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific")


class ZoneBox(QComboBox):
    chosen = Signal(str)
    """Emitted with the zone's name (the typed text if no city matches), or '' for Zulu."""

    def __init__(self) -> None:
        super().__init__(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        describe(self, "Office time zone", MEANING)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(14)
        self.setMaxVisibleItems(14)
        self._shown = ""
        if (completer := self.completer()) and (line := self.lineEdit()):
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
            line.editingFinished.connect(self.choose)
        self.activated.connect(self.choose)

    def show_zone(self, project: Project) -> None:
        if not self.count():  # not before it is in sight, to keep the start quick
            cities = (name for name in zone_names().values() if name.split("/")[0] in REGIONS)
            self.addItems([ZULU, *sorted(name.replace("_", " ") for name in cities)])
        utc = project.problem.schedule.utc
        self._shown = (project.office_zone.replace("_", " ") or ZULU) if utc else AS_WRITTEN
        self.setCurrentIndex(self.findText(self._shown))
        self.setEditText(self._shown)
        self.setEnabled(utc)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Select the text, so that typing replaces it. Deferred, or the click would deselect it."""
        super().focusInEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason and (line := self.lineEdit()):
            QTimer.singleShot(0, line, line.selectAll)

    def choose(self) -> None:
        text = self.currentText().strip()
        if text == self._shown:
            return
        self._shown, wanted = text, text.casefold()
        if wanted in ("", "z", "zulu", "utc", ZULU.casefold()):
            self.chosen.emit("")
            return
        listed = map(self.itemText, range(self.count()))
        self.chosen.emit(next((z for z in listed if z.casefold().endswith(f"/{wanted}")), text))
