from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from flightdesk.analysis.shifts import Staffing
from flightdesk.model.clock import format_time
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.project import Project
from tests.days import problem_of
from tests.gui.analysis.gestures import click, click_cell, column_texts, type_in

FLIGHTS = [
    Flight("A", 480, 890, 5),
    Flight("B", 500, 1200, 2),
    Flight("C", 905, 1440, 9),
    Flight("D", 600, 900, 1),
]


@pytest.fixture
def page(qtbot, document, open_page):
    document.open(Project(problem_of(FLIGHTS, 2), Plan((0, 0, 0, 1))))
    tab = open_page("staff").window().shifts
    click(tab.by_splitting)
    page = tab.split
    qtbot.waitUntil(lambda: bool(page.table.texts()))
    return page


def hours_and_names(document):
    return [(desk.opens, desk.closes, desk.dispatcher) for desk in document.problem.desks]


def test_the_preview_is_adopted_as_it_is_shown_in_one_step(qtbot, document, page):
    before, shown = document.project, page.table.texts()
    assert [row[0] for row in shown] == ["Desk 1 shift 1", "Desk 1 shift 2", "Desk 2 shift 1"]
    assert [row[-3:] for row in shown] == [["2", "7", "1"], ["2", "11", "–"], ["1", "1", "–"]]
    assert page.handover.texts() == [["B", "", "Desk 1 shift 2"]]
    click_cell(page.table, 1, 0)
    assert page.handover_title.text() == "Desk 1 shift 2 closes at 00:01+1"
    assert document.project is before
    click(page.use)
    desks = document.problem.desks
    adopted = [[d.name, "", format_time(d.opens), format_time(d.closes)] for d in desks]
    assert adopted == [row[:4] for row in shown] and not document.figures.violations
    tab = page.window().shifts
    assert not page.isVisible()
    assert "now your desks" in tab.staff.status.message.text()
    assert tab.staff.status.next_step.isVisible()
    tab.by_splitting.click()
    qtbot.waitUntil(lambda: page.status.message.text().endswith(("handover.", "handovers.")))
    assert page.table.texts() == shown and not page.use.isVisible()
    document.undo()
    assert document.project is before


@pytest.mark.parametrize("hours", [{}, {"Desk 1": (480, 900, 1440)}])
def test_saved_names_keep_their_hours_under_other_limits(qtbot, document, page, hours):
    staffing = Staffing(dispatchers={("Desk 1", 2): "AB"}, hours=hours)
    document.open(replace(document.project, staffing=staffing))
    type_in(page.limits.longest, "20")
    qtbot.waitUntil(lambda: "keep their hours" in page.status.message.text())
    click(page.use)
    assert hours_and_names(document)[:2] == [(480, 900, ""), (900, 1441, "AB")]


def test_typed_limits_apply_and_bad_ones_are_explained(qtbot, document, page):
    type_in(page.limits.longest, "3")
    assert "longer than the longest (3 h)" in page.status.message.text()
    assert not page.use.isEnabled()
    type_in(page.limits.longest, "17")
    qtbot.waitUntil(lambda: column_texts(page.table, 4) == ["16 h 01", "5 h 01"])
    type_in(page.limits.starts, "06:00")
    qtbot.waitUntil(lambda: "cannot cover 08:00 to" in page.status.message.text())
    assert not page.table.texts() and not page.use.isEnabled()
    assert document.undo_stack.count() == 0


def test_starts_are_typed_on_the_offices_clock(qtbot, document, page):
    schedule = replace(document.problem.schedule, utc=True)
    problem = replace(document.problem, schedule=schedule)
    document.open(replace(document.project, problem=problem, office_zone="Asia/Dubai"))
    type_in(page.limits.starts, "12:00, 20:00")
    qtbot.waitUntil(lambda: column_texts(page.table, 2) == ["12:00", "20:00", "12:00"])
    click(page.use)
    assert [opens for opens, *_ in hours_and_names(document)] == [480, 960, 480]


def test_the_table_copies_for_a_spreadsheet(qtbot, page):
    qtbot.keyClick(page.table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    header, *rows = (line.split("\t") for line in QGuiApplication.clipboard().text().splitlines())
    assert header[:2] == ["Desk", "Dispatcher"] and rows == page.table.texts()


def test_without_a_plan_the_page_says_to_solve(qtbot, document, page):
    document.change("Clear", replace(document.project, plan=Plan.empty(4)))
    qtbot.waitUntil(lambda: "Solve first" in page.status.message.text())
    assert not page.table.texts() and not page.handover.texts()
