"""Workload above the alert level is red. Here the level is the workload cap's."""

import pytest
from PySide6.QtCore import QRect
from PySide6.QtWidgets import QApplication

from flightdesk.model.flight import Flight
from flightdesk.model.rules import MaxLoad
from flightdesk_gui import theme
from flightdesk_gui.chart.frame import AXIS, HEADER
from tests.gui.turns import HOUR, three_turns

# A and B make 11 from 02:00 to 04:00, and 6 around that. C is exactly at the level.
FLIGHTS = (Flight("A", 0, 600, 6), Flight("B", 120, 239, 5), Flight("C", 0, 600, 10))


def colours_in(user, box):
    image = user.chart.viewport().grab(box).toImage()
    return {
        image.pixelColor(x, y).name() for x in range(image.width()) for y in range(image.height())
    }


def is_red(user, minute, top, bottom):
    column = QRect(int(user.chart.frame.x(minute)), top, 1, bottom - top)
    return theme.colours().alert in colours_in(user, column)


def red_minutes(user, desk):
    frame, row = user.chart.frame, user.chart.scene.row_of(desk)
    top, bottom = frame.y(row.top), frame.y(row.bottom)
    return [minute for minute in (60, 110, 160, 230, 250, 500) if is_red(user, minute, top, bottom)]


def has_red_peak(user, desk):
    top = user.chart.frame.y(user.chart.scene.row_of(desk).top)
    return theme.colours().bad in colours_in(user, QRect(HEADER - 32, top, 28, 28))


@pytest.mark.parametrize(("rows", "look"), [("labelled", "light"), ("strips", "dark")])
def test_only_the_minutes_and_the_desk_above_the_level_are_red(user, rows, look):
    theme.apply(look)
    user.show(FLIGHTS, 3, MaxLoad(10), plan=[1, 1, 0])
    user.window.commands[rows].trigger()
    assert (red_minutes(user, 0), red_minutes(user, 1)) == ([], [160, 230])
    assert user.tile("busiest") == ("11", "1 desk above 10")


def test_the_header_is_red_until_a_drop_mends_the_overload(user):
    user.show(FLIGHTS, 3, MaxLoad(10), plan=[0, 0, 1])
    assert [has_red_peak(user, desk) for desk in range(3)] == [True, False, False]
    user.drag(1, to=2)
    assert not any(red_minutes(user, desk) or has_red_peak(user, desk) for desk in range(3))
    assert user.tile("busiest") == ("10", "Desk 2")


def test_the_strip_is_red_while_there_is_too_much_for_each_person(user):
    user.document.open(three_turns(MaxLoad(6.5)))
    QApplication.processEvents()
    foot = AXIS + 30, AXIS + 40  # below the line of the busiest desk
    hours = [hour for hour in (8, 13, 16.5, 19, 23, 28) if is_red(user, hour * HOUR, *foot)]
    assert hours == [16.5, 23]
