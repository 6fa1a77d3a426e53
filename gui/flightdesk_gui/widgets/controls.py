"""Buttons and drop-down lists."""

from collections.abc import Iterable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QToolButton,
)

from flightdesk_gui.widgets.labels import describe


def button(action: QAction, role: str = "") -> QToolButton:
    """An icon alone, or with its text when it has a role."""
    made = QToolButton()
    made.setDefaultAction(action)
    made.setAccessibleName(action.iconText())
    made.setProperty("role", role)
    made.setIconSize(QSize(16, 16))
    if role:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made


def choice(name: str, tooltip: str, options: Iterable[tuple[str, object]]) -> QComboBox:
    box = QComboBox()
    describe(box, name, tooltip)
    for text, value in options:
        box.addItem(text, value)
    return box


def commit_typing() -> None:
    """A tool button or a shortcut takes no focus, so a number just typed would be missed."""
    typing_in = QApplication.focusWidget()
    if isinstance(typing_in, QAbstractSpinBox | QLineEdit):
        typing_in.clearFocus()
