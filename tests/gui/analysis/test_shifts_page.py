from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from flightdesk.analysis.shifts import ShiftRules, Staffing
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.project import Project
from tests.days import problem_of
from tests.gui.analysis.gestures import click, click_cell, column_texts, type_in, type_in_cell

FLIGHTS = [
    Flight("A", 480, 890, 5),
    Flight("B", 500, 1200, 2),
    Flight("C", 905, 1440, 9),
    Flight("D", 600, 900, 1),
]


@pytest.fixture
def page(qtbot, document, open_page):
    document.open(Project(problem_of(FLIGHTS, 2), Plan((0, 0, 0, 1))))
    page = open_page("shifts")
    qtbot.waitUntil(lambda: bool(page.table.texts()))
    return page


def test_each_shift_is_listed_with_the_flights_it_hands_over(page):
    assert page.table.texts() == [
        ["Desk 1", "1", "", "08:00", "15:00", "7 h", "", "2", "7", "1"],
        ["Desk 1", "2", "", "15:00", "00:00+1", "9 h", "", "2", "11", "–"],
        ["Desk 2", "1", "", "10:00", "15:00", "5 h", "", "1", "1", "–"],
    ]
    assert page.handover.texts() == [["B", "", "20:00"]]
    click_cell(page.table, 1, 0)
    assert (page.handover_title.text(), page.handover.texts()) == ("Desk 1 closes at 00:00+1", [])


def test_looking_changes_nothing_until_the_shifts_are_added(document, page):
    assert document.project.staffing is None
    click(page.use)
    assert document.project.staffing == Staffing()
    click(page.use)
    assert document.project.staffing is None


def test_a_name_stays_while_the_shifts_follow_an_edit(qtbot, document, page):
    type_in_cell(page.table, 1, 2, "<b>AB</b>")
    assert document.project.staffing.dispatchers == {("Desk 1", 2): "<b>AB</b>"}
    document.change("Move B", replace(document.project, plan=Plan((0, 1, 0, 1))))
    qtbot.waitUntil(lambda: len(page.table.texts()) == 4)
    assert column_texts(page.table, 2) == ["", "<b>AB</b>", "", ""]
    assert page.table.texts()[0][-1] == "0"


def test_typed_limits_apply_and_bad_ones_are_explained(qtbot, document, page):
    type_in(page.limits.longest, "3")
    assert "longer than the longest (3 h)" in page.status.message.text()
    assert document.project.staffing is None
    type_in(page.limits.longest, "16")
    qtbot.waitUntil(lambda: column_texts(page.table, 5) == ["16 h", "5 h"])
    assert document.project.staffing.rules == ShiftRules(longest=960)
    document.undo_stack.undo()
    assert page.limits.longest.text() == "10 h"
    type_in(page.limits.starts, "06:00")
    qtbot.waitUntil(lambda: "Desk 1: Shifts of 4 h" in page.status.message.text())
    assert column_texts(page.table, 0) == ["Desk 2"]


def test_the_table_copies_for_a_spreadsheet(qtbot, page):
    qtbot.keyClick(page.table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    header, *rows = (line.split("\t") for line in QGuiApplication.clipboard().text().splitlines())
    assert header[:2] == ["Desk", "Shift"] and rows == page.table.texts()


def test_without_a_plan_the_page_says_to_solve(qtbot, document, page):
    document.change("Clear", replace(document.project, plan=Plan.empty(4)))
    qtbot.waitUntil(lambda: "Solve first" in page.status.message.text())
    assert not page.table.texts() and not page.handover.texts()
