from dataclasses import replace

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from flightdesk.model.clock import format_time
from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK
from tests.days import TEN_FLIGHTS
from tests.gui.driver import CTRL, LEFT, PLAIN, peaks_by_hand


def names(user):
    return "".join(user.project.problem.flights[p].name for p in user.table.flights.places)


def paste(user, text):
    QGuiApplication.clipboard().setText(text)
    user.press("Ctrl+V")


def test_the_end_of_planning_and_pasted_times_are_the_nearest_to_the_old_ones(user):
    user.show([Flight("N", 1475, 1620)], 1, plan=[0])
    user.type_cell(0, "Planning ends", "01:00")
    assert user.project.flights[0].planning_end == 1500
    user.click_cell(0, "Departs")
    paste(user, "23:00\t01:15")
    assert (user.project.flights[0].departure, user.project.flights[0].arrival) == (1380, 1515)


def test_an_edit_keeps_the_plan_and_withdraws_the_bound_until_undone(ten):
    ten.document.change("Solve", replace(ten.project, lower_bound=85), solved=True)
    plan = ten.project.plan
    ten.type_cell(5, "Load", "40.5")
    assert ten.project.plan == plan
    assert ten.tile("total")[0] == str(sum(peaks_by_hand(ten.project))) == "115.5"
    assert ten.tile("bound")[0] == "–"
    ten.press("Ctrl+Z")
    assert ten.tile("bound") == ("85", "gap 15.0%")


def test_a_required_tag_breaks_a_rule_at_a_desk_without_it(ten):
    ten.type_cell(0, "Requires", "etops")
    assert "Desk 1: lacks ETOPS" in ten.bench.checks.item(0).text()


def test_sorting_and_finding_keep_each_row_with_its_flight(ten):
    ten.press("Ctrl+F")
    header = ten.table.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, PLAIN, QPoint(header.sectionPosition(3) + 12, 8))
    assert names(ten) == "JEGHIBCDAF"
    ten.type_cell(9, "Desk", "3")
    assert ten.desk_of[9] == 2
    ten.type_in(ten.bench.flights.search, "desk 20:00\r")
    assert names(ten) == "BC"
    assert ten.document.selection == {1, 2}


def test_the_table_and_the_chart_share_one_selection(ten):
    ten.click_cell(3, "Flight")
    ten.click_cell(6, "Flight", CTRL)
    assert ten.document.selection == {3, 6}
    ten.click_chart(ten.on_flight(8))
    assert [index.row() for index in ten.table.selectionModel().selectedRows()] == [8]


def test_flights_are_added_duplicated_and_deleted(ten):
    plan = ten.desk_of
    ten.press("Ctrl+Shift+N")
    ten.finish_typing(ten.table, "K")
    ten.click_cell(1, "Flight")
    ten.press("Ctrl+D")
    assert names(ten) == "ABCDEFGHIJKB"
    ten.click_cell(0, "Flight")
    ten.press("Del")
    assert names(ten) == "BCDEFGHIJKB"
    assert ten.desk_of == (*plan[1:], NO_DESK, NO_DESK)


def test_copied_flights_paste_back_the_same_and_never_as_formulas(user):
    odd = Flight("=1+1", 1500, 1600, 2.5, origin="ORD", destination="DEN", extras={"tail": "N1"})
    flights = (replace(TEN_FLIGHTS[9], extras={"tail": "N2"}), odd)
    user.show(flights, 1, plan=[0, 0])
    user.press("Ctrl+A")
    user.press("Ctrl+C")
    assert "\n'=1+1\t" in QGuiApplication.clipboard().text()
    user.press("Ctrl+V")
    assert user.project.problem.flights == flights * 2


def test_whole_rows_from_a_spreadsheet_are_added(ten):
    paste(ten, "Flight\tSTD\tSTA\tLoad\r\nX1\t0605\t0930\t7\r\n")
    paste(ten, "X1\t06:05\t09:30\t7\r\n")
    paste(ten, "X1\tORD\tDEN\t6:05 AM\t9:30 AM\t7")
    added = [(f.name, f.departure, f.arrival, f.load) for f in ten.project.flights[10:]]
    assert added == [("X1", 365, 570, 7)] * 3


def test_a_block_of_cells_is_pasted_whole_or_not_at_all(ten):
    ten.click_cell(0, "Departs")
    paste(ten, "16:00\t22:00\n17:00\tlate\n")
    assert ten.project.problem.flights == TEN_FLIGHTS
    assert "B, Arrives “late”" in ten.bench.flights.note.text()
    paste(ten, "16:00\t22:00\n17:00\t23:00\n")
    times = [(flight.departure, flight.arrival) for flight in ten.project.problem.flights[:2]]
    assert times == [(960, 1320), (1020, 1380)]


def test_a_new_plan_does_not_wipe_what_is_being_typed(ten):
    ten.click_cell(0, "Load")
    QTest.keyClick(ten.table, Qt.Key.Key_3)
    ten.document.change("Solve", replace(ten.project, plan=ten.project.plan.moved([0], 1)))
    assert ten.table.findChild(QLineEdit).text() == "3"


def type_on(*texts):
    """Into whichever cell is open, as someone does who looks at a sheet of paper."""
    for text in texts:
        QTest.keyClicks(QApplication.focusWidget(), text)
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        QApplication.processEvents()


def test_a_new_flight_is_typed_from_left_to_right_at_any_time_of_day(ten):
    for departure, arrival in ((360, 480), (900, 1020), (1380, 1500)):
        ten.press("Ctrl+Shift+N")
        type_on("K", format_time(departure), format_time(arrival), "7")
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Escape)
        assert ten.project.problem.flights[-1] == Flight("K", departure, arrival, 7)


def test_tab_stays_in_a_refused_cell_until_it_is_right(ten):
    ten.press("Ctrl+Shift+N")
    type_on("K", "09:75")
    assert ten.table.currentIndex() == ten.cell(10, "Departs")
    assert "Not accepted" in ten.bench.flights.note.text()
    assert "00 to 59" in ten.bench.flights.note.text()
    type_on("09:15", "11:00")
    assert ten.project.problem.flights[-1] == Flight("K", 555, 660)


def test_a_column_widens_for_a_longer_name(ten):
    name = "North Atlantic 2"
    ten.window.editor.rename_desk(0, name)
    room = ten.table.columnWidth(ten.cell(0, "Desk").column())
    assert room > ten.table.fontMetrics().horizontalAdvance(name)
