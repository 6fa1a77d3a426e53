"""Typing in the flight table, which needs no main window."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from flightdesk.model.clock import format_time
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.project import Project
from flightdesk_gui.flights.table import FlightTable
from tests.days import problem_of

NIGHT, EVENING = Flight("N", 1475, 1620), Flight("E", 1320, 1430)
SHORT, LONG = Flight("S", 360, 480), Flight("L", 360, 1320)


@pytest.fixture
def type_cell(qtbot, document):
    """Types into the first row, and returns why that was refused, or ''."""
    table, refusals = FlightTable(document), []
    qtbot.addWidget(table)
    table.flights.refused.connect(refusals.append)
    table.show()

    def type_cell(title, text):
        column = [column.title for column in table.flights.columns].index(title)
        table.edit(table.flights.index(0, column))
        editor = table.findChild(QLineEdit)
        editor.selectAll()
        QTest.keyClicks(editor, text)
        QTest.keyClick(editor, Qt.Key.Key_Return)
        QApplication.processEvents()
        return "".join(refusals)

    return type_cell


def show(document, flight):
    document.open(Project(problem_of([flight], 1), Plan((0,))))


def times(project):
    (flight,) = project.flights
    return f"{format_time(flight.departure)} {format_time(flight.arrival)}"


@pytest.mark.parametrize(
    ("typed", "minute"), [("16:30", 990), ("1630", 990), ("4:30 PM", 990), ("01:10+1", 1510)]
)
def test_a_time_is_typed_in_any_accepted_form(document, type_cell, typed, minute):
    type_cell("Arrives", typed)
    assert document.problem.flights[0].arrival == minute


@pytest.mark.parametrize(
    ("column", "typed", "why"),
    [
        ("Departs", "soon", "not a time"),
        ("Arrives", "04:00", "type 04:00+1"),
        ("Departs", "16:00", "Change the arrival first"),
        ("Load", "-3", "Load"),
        ("Load", "2", "above the load"),
        ("Desk", "Pacific", "no such desk"),
        ("Flight", " ", "needs a name"),
    ],
)
def test_a_bad_cell_is_explained_and_not_accepted(document, type_cell, column, typed, why):
    before = document.project
    assert why in type_cell(column, typed)
    assert document.project is before


@pytest.mark.parametrize(
    ("flight", "column", "typed", "expected"),
    [
        (NIGHT, "Departs", "01:30", "01:30+1 03:00+1"),
        (NIGHT, "Departs", "2350", "23:50 03:00+1"),
        (NIGHT, "Departs", "01:30+0", "01:30 03:00+1"),
        (NIGHT, "Arrives", "4:10 AM", "00:35+1 04:10+1"),
        (EVENING, "Arrives", "00:20", "22:00 00:20+1"),
        (SHORT, "Arrives", "21:00", "06:00 21:00"),
        (LONG, "Arrives", "07:00", "06:00 07:00"),
        (LONG, "Departs", "21:00", "21:00 22:00"),
    ],
)
def test_a_typed_time_is_the_nearest_that_makes_a_flight(
    document, type_cell, flight, column, typed, expected
):
    show(document, flight)
    type_cell(column, typed)
    assert times(document.project) == expected


def test_an_arrival_just_before_the_departure_is_not_taken_for_the_next_day(document, type_cell):
    show(document, NIGHT)
    assert "type 23:50+1" in type_cell("Arrives", "23:50")
    assert document.project.flights == (NIGHT,)
