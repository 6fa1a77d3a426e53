"""What a user does to tables and boxes, as real events."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest


def click(button):
    """Near the left edge, where a check box has its indicator."""
    place = button.rect().center()
    place.setX(8)
    QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=place)


def click_cell(table, row, column):
    place = table.visualRect(table.model().index(row, column)).center()
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=place)


def type_in(box, text, then=Qt.Key.Key_Return):
    box.selectAll()
    QTest.keyClick(box, Qt.Key.Key_Delete)
    QTest.keyClicks(box, text)
    QTest.keyClick(box, then)


def column_texts(table, column):
    return [row[column] for row in table.texts()]


def tab_titles(window):
    tabs = window.tabs
    return [tabs.tabText(place) for place in range(tabs.count()) if tabs.isTabVisible(place)]
