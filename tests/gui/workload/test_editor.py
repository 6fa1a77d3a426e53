"""The office's workload in the window, against sums by hand."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from flightdesk import Flight
from flightdesk.model.loads import LoadModel
from flightdesk_gui.chart.frame import Hit
from flightdesk_gui.chart.tooltips import tooltip
from flightdesk_gui.desks.table import Column

FLIGHTS = (
    Flight("A", 600, 660, origin="JFK", destination="BOS", extras={"Aircraft": "E190"}),
    Flight("B", 620, 1020, origin="JFK", destination="LHR", extras={"Aircraft": "B777"}),
    Flight("C", 700, 760, origin="BOS", destination="JFK", extras={"Aircraft": "E190"}),
)


@pytest.fixture
def day(user):
    user.show(FLIGHTS, 1, plan=(0, 0, 0))
    return user


def choose_own(user, answer):
    with user.answering(answer):
        user.window.controls.loads.setCurrentText("Office's own")


def type_row(user, dialog, *cells):
    user.click(dialog.add)
    for column, text in enumerate(cells):
        if column:
            dialog.table.setCurrentCell(dialog.table.rowCount() - 1, column)
            dialog.table.edit(dialog.table.currentIndex())
        user.finish_typing(dialog.table, text)


def matches(dialog):
    return [dialog.table.item(row, 3).text() for row in range(dialog.table.rowCount())]


def test_a_typed_row_counts_its_flights_and_changes_every_view(day):
    seen = {}

    def edit(dialog):
        seen["start"] = dialog.message.text()
        type_row(day, dialog, "aircraft = E190", "x1.5")
        seen["matches"] = matches(dialog)
        day.click(dialog.ok)

    choose_own(day, edit)
    assert "not a measurement" in seen["start"]
    assert seen["matches"] == ["3", "1", "none", "1", "2"]
    assert day.document.figures.busiest == (15 + 2) + (10 + 10 + 3 + 2)
    cells = [day.cell(0, title).data() for title in ("Release due", "Planning", "Following")]
    assert cells == ["09:00", "15", "2"]
    desks = day.bench.desks
    for column in (Column.RELEASES, Column.AIRBORNE):
        assert desks.desks.index(0, column).data() == "2" and not desks.isColumnHidden(column)
    told = tooltip(day.chart.scene, Hit("flight", 0, 1))
    assert "international: planning +10" in told and "Release due at 09:20" in told
    day.press("Ctrl+Z")
    assert day.project.problem.loads == LoadModel()
    assert day.window.controls.loads.currentText() == "Constant"


def test_a_bad_row_is_named_and_cancelling_changes_nothing(day):
    seen = []

    def edit(dialog):
        type_row(day, dialog, "cargo", "+5")
        seen.append((matches(dialog)[-1], dialog.message.text()))
        type_row(day, dialog, "international", "lots")
        day.click(dialog.ok)
        seen.append((dialog.isVisible(), dialog.message.text()))
        QTest.keyClick(dialog, Qt.Key.Key_Escape)

    choose_own(day, edit)
    assert seen[0][0] == "no such column" and "Row 5" in seen[0][1] and "Aircraft" in seen[0][1]
    assert seen[1][0] and seen[1][1].startswith("Row 6: under planning, 'lots'")
    assert day.window.controls.loads.currentText() == "Constant"
    assert day.document.undo_stack.isClean()


def test_a_lead_time_that_leaves_no_planning_is_refused(day):
    choose_own(day, lambda dialog: day.click(dialog.ok))
    day.window.controls.lead_time.setValue(30)
    QApplication.processEvents()
    assert "Make the lead time longer" in day.notice.text.text()
    assert day.window.controls.lead_time.whole == day.project.problem.loads.lead_time == 120
