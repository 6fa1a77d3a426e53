import datetime
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from flightdesk.editing.edits import with_problem
from flightdesk.files.project import load_project, save_project
from flightdesk_gui.chart.frame import AXIS
from flightdesk_gui.live.clock import midnight_of
from tests.gui.driver import LEFT, PLAIN
from tests.gui.live.day import FLYING, LANDED, NOON, Manager, small_day


def dated(date, **more):
    day = small_day()
    schedule = replace(day.problem.schedule, date=date, utc=True)
    return replace(with_problem(day, schedule=schedule), **more)


def drag_now(manager, minute):
    frame, area = manager.chart.frame, manager.chart.viewport()
    QTest.mousePress(area, LEFT, PLAIN, QPoint(round(frame.x(manager.project.now)), AXIS // 2))
    manager.move_to(QPoint(round(frame.x(minute)), AXIS // 2))
    manager.drop()


def test_nothing_of_live_is_in_the_way_until_it_is_switched_on(user):
    manager = Manager(user.qtbot, user.window)
    manager.show(small_day().flights, 3)
    assert not user.window.tools.live.isEnabled()
    manager.document.open(small_day())
    menu = manager.menu_at(manager.on_flight(FLYING))
    assert not any("Delay" in action.text() for action in menu.actions())
    menu.close()
    assert (manager.panel.isVisible(), manager.bench.progress.isVisible()) == (False, True)
    manager.press("Ctrl+L")
    assert (manager.panel.isVisible(), manager.bench.progress.isVisible()) == (True, False)
    manager.press("Ctrl+Z")
    assert (manager.project.now, user.window.tools.live.isChecked()) == (None, False)


def test_the_time_follows_the_clock_past_midnight_with_no_undo_step(manager, wall):
    steps = manager.document.undo_stack.count()
    wall.time += datetime.timedelta(hours=13)
    manager.live.clock.tick()
    assert (manager.project.now, manager.panel.time.text()) == (25 * 60, "01:00+1")
    assert manager.document.undo_stack.count() == steps


def test_the_line_is_dragged_to_rehearse_and_the_clock_taken_up_again(manager):
    drag_now(manager, 900)
    manager.live.clock.tick()
    assert manager.project.now == pytest.approx(900, abs=2)
    assert not manager.panel.follows.isChecked()
    QTest.mouseClick(manager.panel.follows, LEFT, PLAIN, QPoint(8, 10))
    assert manager.project.now == NOON


def test_the_time_goes_back_no_further_than_the_last_change(manager):
    manager.drag(FLYING, to=2)
    manager.type_time("15:00")
    drag_now(manager, 500)
    assert manager.project.now == NOON
    manager.type_time("11:00")
    assert "last changed at 12:00" in manager.notice.text.text()
    assert manager.panel.time.text() == "12:00"


def test_a_change_that_is_undone_at_once_frees_the_time_until_it_is_redone(manager):
    manager.drag(FLYING, to=2)
    manager.press("Ctrl+Z")
    assert (manager.project.now, manager.handovers()) == (NOON, [])
    manager.type_time("09:00")
    manager.press("Ctrl+Y")
    assert (manager.project.now, len(manager.handovers())) == (NOON, 1)


def test_the_past_is_dimmed(manager):
    def fill():
        box = manager.chart.frame.bar_of(LANDED)
        return (
            manager.chart.viewport()
            .grab()
            .toImage()
            .pixelColor(int(box.right()) - 6, int(box.center().y()))
        )

    dimmed = fill()
    manager.type_time("05:55")
    assert dimmed.lightness() > fill().lightness() + 15


def test_another_days_plan_is_rehearsed_from_its_first_flight(manager):
    manager.go_live(dated(datetime.date(2024, 4, 1)))
    assert (manager.project.now, manager.panel.follows.isEnabled()) == (360, False)


def test_todays_saved_plan_reopens_in_live_and_shows_the_offices_time(manager, tmp_path):
    today = dated(datetime.date(2024, 5, 6), now=600, office_zone="America/Chicago")
    save_project(path := tmp_path / "today.flightdesk", today)
    manager.document.open(load_project(path))
    assert (manager.project.now, manager.panel.time.text()) == (NOON, "07:00")
    manager.type_time("8:30")
    assert manager.project.now == 13 * 60 + 30


@pytest.mark.parametrize(("hour", "day"), [(4, 6), (23, 6), (1, 5)])
def test_an_undated_day_began_at_the_midnight_that_fits_its_flights(wall, hour, day):
    wall.time = wall.time.replace(hour=hour)
    assert midnight_of(dated(None)) == datetime.datetime(2024, 5, day)


def test_now_waits_while_a_local_clock_repeats_an_hour(manager, wall):
    seen = []
    for minutes in (30, -59, 40, 30):
        wall.time += datetime.timedelta(minutes=minutes)
        manager.live.clock.tick()
        seen.append(manager.project.now - NOON)
    assert seen == [30, 30, 30, 41]
