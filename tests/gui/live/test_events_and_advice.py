from dataclasses import replace

from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.project import Project
from flightdesk_gui import theme
from flightdesk_gui.chart.tooltips import tooltip
from flightdesk_gui.widgets.table import Table
from tests.days import problem_of
from tests.gui.live.day import FLYING, LANDED, NEXT, NOON, OTHER, small_day


def is_red_in_the_table(user, desk):
    table = user.bench.desks
    image, y = table.viewport().grab().toImage(), table.rowViewportPosition(desk)
    y += table.rowHeight(desk) // 2
    return theme.colours().alert in {image.pixelColor(x, y).name() for x in range(image.width())}


def test_a_delay_shows_beside_the_scheduled_times(manager):
    manager.delay(NEXT, 45)
    cells = (manager.cell(NEXT, t).data() for t in ("Departs", "Now departs", "Now arrives"))
    assert list(cells) == ["14:20", "15:05", "18:45"]
    text = tooltip(manager.chart.scene, manager.chart.frame.hit(QPointF(manager.on_flight(NEXT))))
    assert "15:05 →  18:45" in text
    assert "Scheduled 14:20 → 18:00" in text
    assert manager.tile("late") == ("1", "")


def test_an_overload_is_foretold_and_its_move_accepted_and_undone(manager):
    assert manager.advice() == []
    manager.delay(FLYING, 120)  # it is now beside Next from 14:20 through 16:00: 101 minutes of 12
    warning, move = manager.advice()
    assert warning == "Desk 1: up to 12, 14:20–16:00"
    assert move.startswith("Move Next to Desk 3: peak 12 → 6, 212 load-minutes less")
    assert [is_red_in_the_table(manager, desk) for desk in range(3)] == [True, False, False]
    manager.click(manager.panel.list.lines[1])
    assert manager.document.selection == {NEXT}
    manager.click(manager.panel.list.buttons[0])
    assert (manager.desk_of[NEXT], manager.advice()) == (2, [])
    assert manager.tile("ahead") == ("8", "✓ none above 9.9")
    manager.press("Ctrl+Z")
    assert manager.advice() == [warning, move]


def test_advice_cannot_be_taken_once_the_plan_has_changed(manager):
    manager.delay(FLYING, 120)
    manager.advice()
    manager.pick(manager.on_flight(NEXT), "Cancel")  # Other now has its place
    before = manager.project
    manager.click(manager.panel.list.buttons[0])
    manager.click(manager.panel.accept_all)
    assert manager.project == before


def test_a_cancelled_flight_keeps_its_past(manager):
    manager.pick(manager.on_flight(OTHER), "Cancel")
    assert manager.document.figures.desks[1].work == 5 * (NOON - 400)
    assert manager.cell(OTHER, "Now arrives").data() == "cancelled"
    manager.pick(manager.on_flight(LANDED), "Cancel")
    assert "landed at 10:00" in manager.notice.text.text()


def test_someone_goes_home_and_a_relief_takes_the_overload_in_one_step(manager):
    manager.pick(manager.on_header(0), "goes home now")
    manager.pick(manager.on_header(2), "goes home now")
    assert [desk.closes for desk in manager.project.problem.desks] == [NOON, None, NOON]
    assert [row.desk for row in manager.chart.scene.rows] == [0, 1, 2]
    assert manager.advice() == ["Desk 2: up to 13, now–14:00 and later"]
    manager.pick(manager.on_header(1), "goes home now")
    assert "nobody on duty" in manager.notice.text.text()

    def answer(dialog):
        fields = {field.accessibleName(): field for field in dialog.findChildren(QLineEdit)}
        QTest.keyClicks(fields["Until"], "late")
        manager.click(dialog.ok)
        assert dialog.fault.isVisible()
        assert dialog.height() >= dialog.heightForWidth(dialog.width())
        fields["Until"].clear()
        QTest.keyClicks(fields["Until"], "02:00")
        manager.click(dialog.ok)

    with manager.answering(answer):
        manager.pick(manager.on_header(1), "relief desk")
    assert manager.project.problem.desks[3].span == (NOON, 26 * 60)
    manager.advice()
    before = manager.project
    manager.click(manager.panel.accept_all)
    assert manager.advice() == []
    manager.press("Ctrl+Z")
    assert manager.project == before


def test_the_log_lists_the_latest_change_first(manager):
    manager.drag(FLYING, to=2)
    manager.type_time("13:00")
    manager.pick(manager.on_flight(NEXT), "Cancel")
    rows = []

    def read(dialog):
        rows.extend(row[:6] for row in dialog.findChild(Table).texts())
        dialog.reject()

    with manager.answering(read):
        manager.window.commands["log"].trigger()
    assert rows == [
        ["13:00", "Cancelled", "Next", "14:20", "Desk 1", ""],
        ["12:00", "Handed over", "Flying", "10:20", "Desk 1", "Desk 3"],
    ]


def test_the_alert_level_is_typed_in_live_and_0_brings_the_usual_one_back(manager):
    for typed, level in (("5.5", 5.5), ("0", 9.9)):
        manager.type_in(manager.panel.alert, typed)
        QTest.keyClick(manager.panel.alert, Qt.Key.Key_Return)
        assert manager.project.alert_level == manager.panel.alert.value() == level


def test_the_alert_level_is_set_and_shown_without_live(user):
    def answer(dialog):
        QTest.keyClicks(dialog.focusWidget(), "4")
        user.click(dialog.ok)

    user.document.open(small_day())
    with user.answering(answer):
        user.window.commands["alert"].trigger()
    assert user.tile("busiest") == ("9", "2 desks above 4")
    assert [is_red_in_the_table(user, desk) for desk in range(3)] == [True, True, False]


def test_the_usual_alert_level_does_not_outlive_its_loads(user):
    user.document.open(small_day())
    QTest.keyClick(user.window.controls.loads, Qt.Key.Key_Down)
    assert user.project.problem.loads.two_phase
    assert user.project.alert_level is None


def test_a_late_hour_typed_in_the_morning_is_tonights(manager):
    manager.type_time("08:00")
    manager.delay(NEXT, 10)
    manager.type_time("23:50")
    assert manager.project.now == 23 * 60 + 50


def test_the_best_desk_has_room_while_the_flight_lasts(manager):
    """The second desk has the lower peak, but only the third stays under the level meanwhile."""
    flights = (
        Flight("Moving", 800, 900, 6),
        Flight("Beside", 800, 900, 6),
        Flight("Meanwhile", 800, 900, 5),
        Flight("Tonight", 1200, 1300, 12),
    )
    project = Project(problem_of(flights, 3), Plan((0, 0, 1, 2)), alert=10, now=NOON)
    manager.document.open(project)
    manager.document.select([0])
    assert manager.window.editor.preview_move().best == 2
    manager.document.open(replace(project, problem=problem_of(flights, 2), plan=Plan((0, 1, 1, 0))))
    manager.document.select([0])
    assert manager.window.editor.preview_move().best is None
