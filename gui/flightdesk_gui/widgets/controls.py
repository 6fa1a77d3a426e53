"""Labels, buttons, layouts and other small parts from which the panels are built."""

from collections.abc import Iterable, Iterator, Mapping
from html import escape
from itertools import groupby

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QAction, QPainter
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QBoxLayout,
    QComboBox,
    QFrame,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QTableView,
    QToolButton,
    QWidget,
)

STRETCH = None
Part = QWidget | QLayout | None
Margins = tuple[int, int, int, int]
Answer = QMessageBox.StandardButton
FRAME = QSize(16, 48)  # the title bar and borders, which are not known until a window is shown
Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label for plain text, so that no name from a file is read as markup."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    made.setWordWrap(wrap)
    return made


class ShortLabel(QLabel):
    """One line that ends in an ellipsis where there is no room, and never widens the window."""

    def __init__(self, role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)

    def minimumSizeHint(self) -> QSize:
        return QSize(20, super().minimumSizeHint().height())

    def paintEvent(self, _event: object) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), int(self.alignment()), text)


def describe(widget: QWidget, name: str, tooltip: str) -> None:
    widget.setAccessibleName(name)
    widget.setAccessibleDescription(tooltip)
    widget.setToolTip(tip(tooltip))


def tip(*lines: str, title: str = "") -> str:
    """A tooltip that wraps, and shows users' text as it is."""
    parts = [f"<b>{escape(title)}</b>"] if title else []
    return f"<qt>{'<br>'.join([*parts, *(escape(line) for line in lines if line)])}</qt>"


def menu_text(text: str) -> str:
    """Escape the user's text for a menu, so that '&' marks no shortcut."""
    return " ".join(text.split()).replace("&", "&&")


def set_tone(widget: QWidget, tone: str) -> None:
    if widget.property("tone") != tone:
        widget.setProperty("tone", tone)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def button(action: QAction, role: str = "") -> QToolButton:
    """A tool button for an action: an icon alone, or with its text if it has a role."""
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
    """Commit the text being typed, by taking the focus from its field.

    A tool button or a shortcut takes no focus, so a number just typed would be missed.
    """
    typing_in = QApplication.focusWidget()
    if isinstance(typing_in, QAbstractSpinBox | QLineEdit):
        typing_in.clearFocus()


def row(*parts: Part, spacing: int = 6, margins: Margins = (0, 0, 0, 0)) -> QBoxLayout:
    layout = QBoxLayout(QBoxLayout.Direction.LeftToRight)
    layout.setSpacing(spacing)
    layout.setContentsMargins(*margins)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def column(*parts: Part, spacing: int = 6, margins: Margins = (0, 0, 0, 0)) -> QBoxLayout:
    layout = row(*parts, spacing=spacing, margins=margins)
    layout.setDirection(QBoxLayout.Direction.TopToBottom)
    return layout


def card(layout: QLayout, role: str = "card") -> QFrame:
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


def ask(
    window: QWidget, title: str, question: str, remark: str, answers: Mapping[Answer, str]
) -> int:
    """Ask before work is lost, and return the button chosen.

    Cancel is always offered, and is the default unless Save is.
    """
    box = QMessageBox(QMessageBox.Icon.NoIcon, title, question, Answer.Cancel, window)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setInformativeText(remark)
    for answer, words in answers.items():
        box.addButton(answer).setText(words)
    box.setDefaultButton(Answer.Save if Answer.Save in answers else Answer.Cancel)
    chosen = box.exec()
    box.deleteLater()
    return chosen


def resize_within_screen(window: QWidget, wanted: QSize) -> None:
    window.resize(wanted.boundedTo(window.screen().availableSize() - FRAME))


def plain_table(table: QTableView, name: str) -> None:
    table.setAccessibleName(name)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    table.setTabKeyNavigation(False)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 10)
    header = table.horizontalHeader()
    header.setHighlightSections(False)
    header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
    header.setSortIndicatorClearable(True)
    table.setSortingEnabled(True)


def runs(rows: Iterable[int]) -> Iterator[tuple[int, int]]:
    """The first and last of each run of consecutive rows."""
    for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
        members = [row for _, row in run]
        yield members[0], members[-1]
