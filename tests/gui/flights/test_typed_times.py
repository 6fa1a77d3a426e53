import pytest
from PySide6.QtGui import QGuiApplication

from flightdesk.model.clock import format_time
from flightdesk.model.flight import Flight

NIGHT, EVENING = Flight("N", 1475, 1620), Flight("E", 1320, 1430)
SHORT, LONG = Flight("S", 360, 480), Flight("L", 360, 1320)


def times(user):
    (flight,) = user.project.flights
    return f"{format_time(flight.departure)} {format_time(flight.arrival)}"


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
def test_a_typed_time_is_the_nearest_that_makes_a_flight(user, flight, column, typed, expected):
    user.show([flight], 1, plan=[0])
    user.type_cell(0, column, typed)
    assert times(user) == expected


def test_an_arrival_just_before_the_departure_is_not_taken_for_the_next_day(user):
    user.show([NIGHT], 1, plan=[0])
    user.type_cell(0, "Arrives", "23:50")
    assert user.project.flights == (NIGHT,)
    assert "type 23:50+1" in user.bench.flights.note.text()


def test_the_end_of_planning_and_pasted_times_are_the_nearest_too(user):
    user.show([NIGHT], 1, plan=[0])
    user.type_cell(0, "Planning ends", "01:00")
    assert user.project.flights[0].planning_end == 1500
    user.click_cell(0, "Departs")
    QGuiApplication.clipboard().setText("23:00\t01:15")
    user.press("Ctrl+V")
    assert times(user) == "23:00 01:15+1"
