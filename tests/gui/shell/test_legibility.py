"""What the window says and shows can be read, and reached with the keyboard."""

import datetime
from dataclasses import replace

import pytest
from PySide6.QtCore import QRect, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit

from flightdesk.editing.edits import with_problem
from flightdesk.model.flight import Flight
from flightdesk.project.wording import verdict
from flightdesk_gui import theme
from tests.gui.driver import choose


def test_a_proof_under_pins_says_so(ten):
    ten.solve()
    assert ten.tile("bound")[1] == "✓ proven best"
    ten.click_chart(ten.on_flight(0))
    ten.press("Ctrl+K")
    ten.solve()
    remark = ten.bench.figure_strip.tiles["bound"].remark
    assert remark.text() == "✓ proven best with your pins"
    assert remark.fontMetrics().horizontalAdvance(remark.text()) <= remark.width()
    assert verdict(ten.project, ten.document.figures) == "The total is proven best with your pins."


def test_thousands_have_a_comma_and_a_tie_is_put_in_words(user):
    flights = [
        Flight(name, 0, 119, load) for name, load in zip("ABC", (2500, 2500, 1200), strict=True)
    ]
    user.show(flights, 3, plan=[0, 1, 2], lower_bound=6000)
    assert [user.tile(key) for key in ("total", "bound", "busiest", "spread")] == [
        ("6,200", "on 3 desks"),
        ("6,000", "gap 3.2%"),
        ("2,500", "2 desks reach it"),
        ("1,300", "1,200 to 2,500"),
    ]
    desks = user.bench.desks.model()
    assert [desks.index(0, n).data() for n in (1, 3)] == ["2,500", "5,000"]
    assert desks.headerData(3, Qt.Orientation.Horizontal) == "Load-hours"


def test_an_example_has_room_for_all_that_is_said_about_it(user):
    for example in user.window.start_view.examples:
        about = example.findChildren(QLabel)[-1]
        assert about.text() and about.height() >= about.heightForWidth(about.width())


def accent_along_the_top(widget):
    image = widget.grab().toImage()
    row = [image.pixelColor(x, 1).name() for x in range(image.width())]
    return row.count(theme.colours().accent) / len(row)


@pytest.mark.parametrize("tab", range(5))
def test_every_stop_of_the_tab_key_is_ringed_and_only_while_it_has_the_focus(ten, tab):
    ten.bench.tabs.setCurrentIndex(tab)
    ten.activate()
    stops = []
    while True:
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        if (widget := QApplication.focusWidget()) in stops:
            break
        stops.append(widget)
        assert accent_along_the_top(widget) > 0.4, widget
        assert (accent_along_the_top(ten.chart) > 0) == (widget is ten.chart)
    assert {ten.chart, ten.bench.tabs.tabBar()} < set(stops)


def test_a_short_flight_has_its_label_beside_it_only_where_there_is_room(user):
    starts = {"AA1001": 100, "AA1002": 600, "AA1003": 640, "AA1004": 680, "AA1005": 1400}
    user.show([Flight(name, at, at + 20) for name, at in starts.items()], 1, plan=[0] * 5)
    image = user.chart.viewport().grab().toImage()

    def written(flight, side):
        bar = user.chart.frame.bar_of(flight).toRect()
        box = QRect(bar.right() + 2 if side > 0 else bar.left() - 12, bar.top(), 10, bar.height())
        part = image.copy(box)
        pixels = (part.pixelColor(x, y) for x in range(10) for y in range(part.height()))
        return any(pixel.lightness() < 110 for pixel in pixels)

    sides = [[side for side in (-1, 1) if written(flight, side)] for flight in range(5)]
    assert sides == [[1], [-1], [], [1], [-1]]


def test_a_suggested_file_name_has_the_date_once(ten, tmp_path):
    schedule = replace(ten.project.problem.schedule, date=datetime.date(2024, 5, 6))
    ten.document.change("Date", with_problem(ten.project, schedule=schedule))
    suggested = []

    def accept(dialog):
        suggested.append(dialog.findChild(QLineEdit, "fileNameEdit").text())
        choose(tmp_path / suggested[-1])(dialog)

    for command in ("save_as", "export_pdf"):
        with ten.answering(accept):
            ten.window.commands[command].trigger()
    assert suggested == ["New day 2024-05-06.flightdesk", "New day 2024-05-06 chart.pdf"]
