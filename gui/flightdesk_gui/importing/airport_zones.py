"""A time zone for each airport that Flightdesk does not know, given once and then remembered."""

import json
from collections.abc import Mapping
from functools import cache
from importlib import resources

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QCompleter, QFormLayout, QWidget

from flightdesk.files.schedule.reading import shortened
from flightdesk_gui.widgets import label

_SETTING = "import/airport_zones"
_MOST_SHOWN = 30


def recall() -> dict[str, str]:
    try:
        stored = json.loads(str(QSettings().value(_SETTING, "{}")))
        return {code: zone for code, zone in stored.items() if zone in _zone_names()}
    except (ValueError, AttributeError):
        return {}


def remember(airports: list[str], zones: Mapping[str, str]) -> None:
    """Those of the airports that were left without a zone are forgotten."""
    kept = {code: zone for code, zone in recall().items() if code not in airports}
    given = {code: zones[code] for code in airports if code in zones}
    QSettings().setValue(_SETTING, json.dumps(kept | given))


class _ZoneBox(QComboBox):
    def __init__(self, code: str) -> None:
        super().__init__(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.setAccessibleName(f"Time zone of {code}")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(15)
        self.addItems(["", *_zone_names()])
        if (edit := self.lineEdit()) and (completer := self.completer()):
            edit.setPlaceholderText("Type a city in its zone")
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the form must not move an airport


class AirportZonesForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QComboBox] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)

    def zones(self, before: Mapping[str, str]) -> dict[str, str]:
        chosen = {code: box.itemText(box.currentIndex()) for code, box in self.boxes.items()}
        return {code: zone for code, zone in {**before, **chosen}.items() if zone}

    def display(self, airports: list[str], zones: Mapping[str, str]) -> None:
        if airports[:_MOST_SHOWN] == list(self.boxes):
            return  # the user may be typing in one
        while self.boxes:
            self._form.removeRow(self.boxes.popitem()[1])
        for code in airports[:_MOST_SHOWN]:
            box = self.boxes[code] = _ZoneBox(code)
            box.setCurrentIndex(max(box.findText(zones.get(code, "")), 0))
            box.currentIndexChanged.connect(self.changed)
            self._form.addRow(label(shortened(code, 14)), box)


@cache
def _zone_names() -> list[str]:
    table = (resources.files("tzdata") / "zoneinfo" / "zone.tab").read_text(encoding="utf-8")
    return sorted(line.split("\t")[2] for line in table.splitlines() if not line.startswith("#"))
