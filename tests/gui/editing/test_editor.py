from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from flightdesk.model.plan import NO_DESK
from flightdesk.model.rules import Tau
from tests.gui.driver import CTRL, LEFT, PLAIN, peaks_by_hand


def test_the_keyboard_alone_moves_a_flight_to_the_best_desk(ten):
    ten.chart.setFocus()
    for key in ("Right", "Right", "Right"):
        ten.press(key)
    assert ten.document.selection == {5}  # A, E, F
    after = {d: replace(ten.project, plan=ten.project.plan.moved([5], d)) for d in (1, 2)}
    order = sorted(after, key=lambda d: (sum(peaks_by_hand(after[d])), peaks_by_hand(after[d])[d]))
    ten.press("Ctrl+M")
    menu = QApplication.activePopupWidget()
    assert [action.text()[:6] for action in menu.actions()[:2]] == [f"Desk {d + 1}" for d in order]
    QTest.keyClick(menu, Qt.Key.Key_Return)
    assert ten.desk_of[5] == order[0]


def test_two_flights_swap(ten):
    ten.click_chart(ten.on_flight(0))
    assert not ten.window.commands["swap"].isEnabled()
    ten.click_chart(ten.on_flight(2), CTRL)
    ten.press("Ctrl+Shift+X")
    assert ten.desk_of[:3] == (2, 1, 0)


def rename(user, desk, name):
    table = user.bench.desks
    index = table.model().index(desk, 0)
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, table.visualRect(index).center())
    table.edit(index)
    user.finish_typing(table, name)


@pytest.mark.usefixtures("whole_window")
def test_a_desk_is_renamed_but_not_to_another_desks_name(ten):
    ten.document.change("Solve", replace(ten.project, lower_bound=85), solved=True)
    rename(ten, 1, "Atlantic")
    rename(ten, 2, "atlantic")
    assert [desk.name for desk in ten.project.problem.desks] == ["Desk 1", "Atlantic", "Desk 3"]
    assert "Two desks are called" in ten.bench.desk_panel.note.text()
    assert ten.project.lower_bound == 85


@pytest.mark.usefixtures("whole_window")
def test_removing_a_desk_frees_its_flights_and_keeps_the_other_pins(ten):
    ten.document.select([1, 2])
    ten.press("Ctrl+K")
    ten.click_chart(ten.on_desk(1, x=80))
    ten.window.editor.remove_desk(ten.window.editor.desk)
    assert ten.desk_of == (0, NO_DESK, 1, NO_DESK, 0, 0, 1, NO_DESK, 1, 0)
    assert ten.project.problem.pins == {2: 1}
    ten.window.commands["add_desk"].trigger()
    assert len({desk.name for desk in ten.project.problem.desks}) == 3
    assert ten.window.controls.desks.value() == ten.bench.desks.model().rowCount() == 3


@pytest.mark.usefixtures("whole_window")
def test_undo_in_a_number_field_takes_back_the_change(ten):
    plan = ten.desk_of
    ten.type_in(ten.window.controls.desks, "2\r")
    assert ten.desk_of.count(NO_DESK) == 3
    ten.press("Ctrl+Z")
    assert ten.desk_of == plan


@pytest.mark.usefixtures("whole_window")
def test_delete_in_the_desk_table_takes_no_flights(ten):
    ten.document.select([0])
    ten.bench.desks.setFocus()
    ten.press("Del")
    assert len(ten.desk_of) == 10
    ten.chart.setFocus()
    ten.press("Del")
    assert len(ten.desk_of) == 9


@pytest.mark.usefixtures("whole_window")
def test_tau_zero_is_a_rule_and_off_is_none(ten):
    controls = ten.window.controls
    assert controls.tau.text() == "off"
    ten.type_in(controls.tau, "0\r")
    assert ten.project.problem.rules == (Tau(0),)
    assert controls.use_tau.isChecked()
    QTest.keyClick(controls.use_tau, Qt.Key.Key_Space)
    assert ten.project.problem.rules == ()
    ten.window.commands["undo"].trigger()
    assert controls.tau.text() == "0 min"
