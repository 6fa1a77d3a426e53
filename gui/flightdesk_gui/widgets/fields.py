"""Number boxes and buttons, with their captions."""

from PySide6.QtCore import QEvent, QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QDoubleSpinBox, QFrame, QLineEdit, QPushButton, QWidget

from flightdesk.model.rules import MaxLoad
from flightdesk_gui.widgets import card, column, label, row

HISTORY_KEYS = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)


def push_button(text: str, role: str = "") -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    widget.setProperty("role", role)
    return widget


def boxed(*widgets: QWidget) -> QFrame:
    return card(column(*widgets, margins=(8, 8, 8, 8)))


def field(caption: str, control: QWidget, tooltip: str = "") -> QWidget:
    """A control with its caption before it."""
    control.setAccessibleName(control.accessibleName() or caption)
    holder = QWidget(toolTip=tooltip)
    holder.setLayout(row(label(caption, "muted"), control, margins=(0, 0, 6, 0)))
    return holder


def _offers_history_key(event: QEvent) -> bool:
    """Whether Qt is offering the field an Undo or Redo key.

    Fields decline it, so that Undo takes back the last change to the plan, not the last digit.
    """
    is_offer = event.type() == QEvent.Type.ShortcutOverride
    return is_offer and isinstance(event, QKeyEvent) and any(map(event.matches, HISTORY_KEYS))


class TimeBox(QLineEdit):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("00:00+1") + 20)

    def event(self, event: QEvent) -> bool:
        return _offers_history_key(event) or super().event(event)


class NumberBox(QDoubleSpinBox):
    """Shows 60 and not 60.00, and reports a typed number only once the typing is done."""

    def __init__(self, least: float, most: float, suffix: str = "", decimals: int = 0) -> None:
        super().__init__(decimals=decimals, minimum=least, maximum=most)
        self.setKeyboardTracking(False)
        self.setSuffix(suffix and f" {suffix}")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.fit(f"0000{self.suffix()}")

    def fit(self, widest: str) -> None:
        self.setFixedWidth(self.fontMetrics().horizontalAdvance(widest) + 38)

    def show_number(self, number: float) -> None:
        """Set the value without a signal. If it is unchanged, what is being typed stays."""
        if number != self.value():
            with QSignalBlocker(self):
                self.setValue(number)

    @property
    def whole(self) -> int:
        return round(self.value())

    @property
    def number(self) -> float:
        return self.whole if self.value().is_integer() else self.value()

    def textFromValue(self, value: float) -> str:
        return f"{value:.10g}".replace(".", self.locale().decimalPoint())

    def event(self, event: QEvent) -> bool:
        return _offers_history_key(event) or super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past a box must not change it."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


def cap_box() -> NumberBox:
    box = NumberBox(0, MaxLoad.settings[0].most, decimals=2)
    box.setAccessibleName(MaxLoad.label)
    return box
