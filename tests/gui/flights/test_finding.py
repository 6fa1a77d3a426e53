"""Find and the filter, and that no command reaches a flight which they hide."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from flightdesk.model.flight import Flight
from tests.gui.driver import CTRL

DAY = [
    Flight(f"AA{1000 + n}", 300 + 5 * n, 455 + 5 * n, 15, origin="ORD" if n < 60 else "DEN")
    for n in range(120)
]


def search(user, text):
    user.press("Ctrl+F")
    user.type_in(user.bench.flights.search, text)
    return user.table.flights.places


def names(user):
    return "".join(flight.name for flight in user.project.flights)


@pytest.fixture
def sixty(user):
    flights = [replace(f, extras={"Tail": f"N{n}X", "Via": "DEN"}) for n, f in enumerate(DAY)]
    user.show(flights, 60, plan=[n % 60 for n in range(120)])
    return user


def test_find_matches_what_is_on_show(sixty):
    found = {
        "Desk 5": [4, 64],
        "den  desk 55": [114],
        "Desk 61": [],
        "1007": [7],
        "5:05": [1],
        "den": list(range(60, 120)),
    }
    assert {text: search(sixty, text) for text in found} == found


def test_what_is_only_in_a_column_out_of_sight_is_found_and_said_to_be(sixty):
    assert search(sixty, "n17x") == [17]
    assert "out of sight" in sixty.bench.flights.note.text()


def test_find_centres_its_flight_and_down_leads_through_the_results(sixty):
    def off_centre(flight):
        frame = sixty.chart.frame
        return abs(frame.bar_of(flight).center().y() - frame.body.center().y())

    search(sixty, "Desk 30")
    assert off_centre(29) <= 1
    for flight in (29, 89):
        sixty.press("Down")
        assert sixty.table.hasFocus() and sixty.document.selection == {flight}
        assert off_centre(flight) <= 1


@pytest.fixture
def filtered(ten):
    """A and B were selected, and then the filter hid B."""
    ten.click_cell(0, "Flight")
    ten.click_cell(1, "Flight", CTRL)
    assert search(ten, "Desk 1") == [0, 4, 5, 9]
    return ten


def test_the_bin_takes_only_what_is_listed_and_names_it(filtered):
    filtered.click(filtered.bench.flights.tools["delete"])
    assert names(filtered) == "BCDEFGHIJ"
    assert filtered.window.status.currentMessage() == "Deleted 1 flight: A."
    filtered.press("Ctrl+Z")
    assert not filtered.window.status.currentMessage()


def test_no_other_command_takes_a_hidden_flight(filtered):
    assert not filtered.window.commands["swap"].isEnabled()
    filtered.table.setFocus()
    filtered.press("Ctrl+K")
    assert filtered.project.problem.pins == {0: 0}
    filtered.press("Ctrl+C")
    assert len(QGuiApplication.clipboard().text().splitlines()) == 2
    filtered.press("Ctrl+D")
    assert names(filtered) == "ABCDEFGHIJA"


def test_a_flight_picked_on_the_chart_is_safe_from_the_bin_but_not_from_the_chart(filtered):
    filtered.click_chart(filtered.on_flight(2))
    filtered.click(filtered.bench.flights.tools["delete"])
    assert names(filtered) == "ABCDEFGHIJ"
    assert filtered.window.status.currentMessage().endswith("no longer selected: C.")
    filtered.click_chart(filtered.on_flight(2))
    filtered.press("Del")
    assert names(filtered) == "ABDEFGHIJ"


def test_a_flight_that_an_edit_takes_off_the_list_is_not_deleted(ten):
    ten.click_cell(0, "Flight")
    ten.press("Ctrl+K")
    QTest.keyClick(ten.bench.flights.only, Qt.Key.Key_End)
    assert ten.table.flights.places == [0]
    ten.press("Ctrl+K")
    ten.press("Del")
    assert names(ten) == "ABCDEFGHIJ"
