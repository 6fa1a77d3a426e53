import gc
import sys
from itertools import combinations

from PySide6.QtCore import QPoint, QRect, QTimer
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QHeaderView,
    QWidget,
)

from flightdesk.model.flight import Flight
from flightdesk.model.rules import ZonePenalty
from flightdesk_gui import theme
from flightdesk_gui.shell.errors import ErrorReporter


def test_an_unexpected_error_is_logged_and_shown_and_the_work_stays(ten, settings_folder):
    ten.drag(0, to=1)
    edited, hook = ten.project, sys.excepthook
    with ErrorReporter(ten.notice, ten.window.recovery):
        QTimer.singleShot(0, lambda: 1 / 0)
        ten.qtbot.waitUntil(ten.notice.isVisible)
    assert "ZeroDivisionError" in ten.notice.text.text()
    assert "Traceback" in next(settings_folder.rglob("flightdesk.log")).read_text()
    assert ten.project is edited
    assert sys.excepthook is hook


def test_on_a_small_screen_all_fits_and_the_chart_is_largest(ten):
    window = ten.window
    assert window.minimumSizeHint().width() <= 1024 and window.minimumSizeHint().height() <= 640
    assert window.tools.export.isVisible()
    assert ten.chart.width() * ten.chart.height() > 0.45 * window.width() * window.height()


def test_every_control_has_a_name_for_a_screen_reader(ten):
    for tab in range(ten.bench.tabs.count()):
        ten.bench.tabs.setCurrentIndex(tab)
        for kind in (QAbstractButton, QAbstractSpinBox, QComboBox, QAbstractItemView):
            for control in ten.window.findChildren(kind):
                if control.isVisible() and not isinstance(control, QHeaderView):
                    text = control.text() if kind is QAbstractButton else ""
                    assert control.accessibleName() or text, control


def test_dark_is_chosen_from_the_menu_and_remembered(ten, launch):
    ten.window.commands.submenu("appearance").actions()[2].trigger()
    assert ten.window.grab().toImage().pixelColor(3, 300).name() == theme.DARK.window
    theme.apply("light")
    launch()
    assert theme.colours() is theme.DARK


def test_a_change_of_scheme_restyles_no_widget_that_python_may_free_meanwhile():
    class Dropped(QWidget):
        def changeEvent(self, event):
            changes.append(event.type())

    changes = []
    gc.disable()
    try:
        widget = Dropped()
        widget.itself = widget
        widget.ensurePolished()
        del widget, changes[:]
        theme.apply("dark")
    finally:
        gc.enable()
    assert changes == []


def test_the_menus_open_the_other_windows(ten):
    ten.window.editor.choose_desk(1)
    for command in ("sweep", "staff", "design_turns", "stress", "replan", "remove_desk", "help"):
        ten.window.commands[command].trigger()
        dialogs = (w for w in QApplication.topLevelWidgets() if isinstance(w, QDialog))
        (shown,) = filter(QDialog.isVisible, dialogs)
        shown.reject()


def test_an_analysis_page_can_ask_for_the_next_command(ten):
    ten.window.side_windows.analysis.command_wanted.emit("turns")
    assert ten.bench.desk_panel.shows_staff


def test_a_revised_schedule_is_laid_over_the_plan(ten, tmp_path):
    (tmp_path / "revised.csv").write_text("flight,departure,arrival\nA,06:40,15:00\n")
    before = ten.project
    with ten.choosing(tmp_path / "revised.csv"):
        ten.window.commands["revised"].trigger()
    ten.qtbot.waitUntil(ten.window.side_windows.replanner.dialog.isVisible)
    assert ten.project is before


def test_a_day_with_no_flights_shows_and_cannot_be_solved(user):
    user.press("Ctrl+N")
    for rows in ("Ctrl+3", "Ctrl+1"):
        user.press(rows)
        user.window.grab()
    assert user.table.isVisible()
    assert not user.window.tools.solve.isEnabled() and not user.window.tools.export.isEnabled()


def test_in_a_narrow_window_every_control_of_the_toolbar_stays_in_sight(ten):
    window, tools, controls = ten.window, ten.window.tools, ten.window.controls
    parts = (controls.desks, controls.tau, controls.loads, controls.aim, tools.solve, tools.export)
    one_line = tools.height()
    for width, wrapped in ((1000, True), (1600, False)):
        window.resize(width, 640)
        ten.qtbot.waitUntil(lambda wrapped=wrapped: (tools.height() > one_line) == wrapped)
        QApplication.processEvents()
        boxes = [QRect(part.mapTo(window, QPoint()), part.size()) for part in parts]
        assert window.width() == width and all(map(window.rect().contains, boxes))
        assert not any(one.intersects(other) for one, other in combinations(boxes, 2))


def test_under_a_zone_penalty_the_total_shown_is_the_one_that_the_bound_is_for(user):
    flights = [Flight("A", 0, 50, 4, zone="E"), Flight("B", 60, 90, 3, zone="W")]
    user.show(flights, 1, ZonePenalty(5), plan=(0, 0), lower_bound=9)
    assert user.tile("total") == ("9", "4 + 5 penalty")
    assert user.tile("bound") == ("9", "✓ proven best")


def test_an_export_is_not_vouched_for_once_the_plan_has_changed(ten, tmp_path):
    ten.export(tmp_path / "first.csv")
    assert ten.notice.title.text() == "Exported"
    ten.drag(0, to=2)
    assert ten.notice.title.text() == "Changed since the export"
    with ten.choosing(tmp_path / "second.csv"):
        ten.click(ten.notice.buttons["Export again…"])
    ten.qtbot.waitUntil(lambda: ten.notice.title.text() == "Exported")
    assert "Desk 3" in (tmp_path / "second.csv").read_text().splitlines()[1]


def test_the_chosen_desk_does_not_slip_to_another_when_desks_come_or_go(ten):
    ten.window.editor.choose_desk(0)
    ten.window.editor.remove_desk(0)
    ten.click_chart(ten.on_desk(0, x=60))
    assert ten.window.commands["remove_desk"].isEnabled()
    ten.press("Ctrl+Z")
    assert not ten.window.commands["remove_desk"].isEnabled()


def test_removing_the_only_desk_is_refused_in_plain_words(user):
    user.show([Flight("A", 0, 50)], 1, plan=(0,))
    user.click_chart(user.on_desk(0, x=60))
    user.window.commands["remove_desk"].trigger()
    assert user.notice.title.text() == "Not changed"
