import datetime
import itertools
import random
import shutil
import subprocess
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QTextDocument, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from flightdesk.analysis.shifts import Staffing
from flightdesk.editing.edits import with_problem
from flightdesk.model.flight import Flight
from flightdesk.model.schedule import Schedule
from flightdesk_gui import theme
from flightdesk_gui.chart.frame import HEADER, Hit
from flightdesk_gui.chart.scene import Clock
from flightdesk_gui.chart.tooltips import tooltip
from tests.days import TEN_FLIGHTS, random_flights
from tests.gui.driver import CTRL, LEFT, PLAIN


def busy_day(user, flights=300, desks=60):
    plan = [flight % desks for flight in range(flights)]
    user.show(random_flights(random.Random(2), flights, day=1200), desks, plan=plan)


def test_no_two_bars_overlap_and_each_is_found_under_its_middle(user):
    busy_day(user, 80, 4)
    boxes = [user.chart.frame.bar_of(flight) for flight in range(80)]
    assert not any(a.intersects(b) for a, b in itertools.combinations(boxes, 2))
    for flight in range(80):
        middle = user.on_flight(flight).toPointF()
        assert user.chart.frame.hit(middle) == Hit("flight", flight % 4, flight)


@pytest.mark.usefixtures("whole_window")
def test_clicking_a_peak_selects_the_flights_that_make_it(ten):
    ten.click_chart(ten.chart.frame.peak_point(ten.chart.scene.row_of(0)).toPoint())
    assert ten.project.problem.names(sorted(ten.document.selection)) == "E and F"  # 15 + 25
    assert {index.row() for index in ten.table.selectionModel().selectedRows()} == {4, 5}


def test_the_wheel_zooms_around_the_pointer_and_fit_undoes_it(ten):
    whole, at = ten.chart.frame, QPointF(600, 100)
    wheel = (QPoint(), QPoint(0, 360), Qt.MouseButton.NoButton, CTRL, Qt.ScrollPhase.NoScrollPhase)
    QApplication.sendEvent(ten.chart.viewport(), QWheelEvent(at, at, *wheel, False))
    close = ten.chart.frame
    assert close.scale > 2 * whole.scale
    assert close.x(whole.minute(600)) == pytest.approx(600, abs=1)
    QTest.mousePress(ten.chart.viewport(), LEFT, PLAIN, QPoint(600, 10))
    ten.move_to(QPoint(500, 10))
    ten.drop()
    assert ten.chart.frame.x(whole.minute(600)) == pytest.approx(500, abs=1)
    ten.press("Ctrl+0")
    assert (ten.chart.frame.scale, ten.chart.frame.first) == (whole.scale, whole.first)


def test_sixty_heat_strips_fit_on_a_small_screen_and_one_opens_alone(user):
    busy_day(user)
    user.press("Ctrl+3")
    assert len(user.chart.frame.rows) == 60
    assert user.chart.verticalScrollBar().maximum() == 0
    user.click_chart(user.on_desk(7, x=10))
    assert [row.desk for row in user.chart.scene.rows if not row.is_strip] == [7]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_planning_phase_is_painted_apart_from_the_rest(ten, scheme):
    theme.apply(scheme)
    frame, image = ten.chart.frame, ten.chart.viewport().grab().toImage()
    y = int(frame.bar_of(1).center().y())  # B plans until 799 and arrives at 1200
    planning, rest, after = (image.pixelColor(int(frame.x(m)), y) for m in (750, 900, 1290))
    assert len({planning.name(), rest.name(), after.name()}) == 3
    assert after.name() == theme.colours().surface


def test_a_zone_is_followed_across_the_change_of_clocks():
    schedule = Schedule((), datetime.date(2024, 3, 10), utc=True)
    chicago = Clock.of(schedule, "America/Chicago")
    assert [chicago.format(hour * 60) for hour in (1, 7, 8)] == ["19:00-1", "01:00", "03:00"]
    assert Clock.of(schedule, "").format(1500) == "01:00Z+1"
    assert Clock.of(replace(schedule, utc=False), "America/Chicago").format(60) == "01:00"


def test_a_tooltip_shows_markup_in_a_name_as_text(user):
    name = "<b>A</b> & <img src=x>"
    user.show([Flight(name, 0, 60, extras={"<i>tail": "<hr>"})], 1, plan=[0])
    shown = QTextDocument()
    shown.setHtml(tooltip(user.chart.scene, Hit("flight", 0, 0)))
    assert name in shown.toPlainText() and "<i>tail: <hr>" in shown.toPlainText()


def test_shifts_are_drawn_follow_the_plan_and_take_a_name(ten):
    ten.show(TEN_FLIGHTS, 3, plan=ten.desk_of, staffing=Staffing())
    assert ten.chart.scene.shifts(0).shifts[-1].end >= 2800
    ten.drag(9, to=1)
    assert (
        ten.chart.scene.shifts(0).shifts[-1].end < 2800 <= ten.chart.scene.shifts(1).shifts[-1].end
    )
    frame = ten.chart.frame
    on_shift = QPoint(int(frame.x(420)), frame.y(ten.chart.scene.row_of(0).top) + 8)
    with ten.answering(lambda dialog: (dialog.setTextValue("Early turn"), dialog.accept())):
        QTest.mouseDClick(ten.chart.viewport(), LEFT, PLAIN, on_shift)
    assert ten.project.staffing.dispatcher("Desk 1", 1) == "Early turn"


@pytest.mark.usefixtures("whole_window")
def test_the_picture_and_the_pdf_hold_every_desk(user, tmp_path):
    busy_day(user)
    user.export(tmp_path / "chart.png")
    image = QImage(str(tmp_path / "chart.png"))
    last_row = image.copy(2 * HEADER, image.height() - 130, image.width() - 2 * HEADER, 60)
    assert image.height() > 60 * 44
    assert len({last_row.pixel(x, y) for x in range(last_row.width()) for y in range(60)}) > 10
    user.export(tmp_path / "chart.pdf")
    pdf = (tmp_path / "chart.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and pdf.count(b"/Type /Page\n") >= 3


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler to read the PDF")
@pytest.mark.usefixtures("whole_window")
def test_every_page_of_the_pdf_has_the_date_and_its_number(user, tmp_path):
    busy_day(user)
    schedule = replace(user.project.problem.schedule, date=datetime.date(2024, 5, 6))
    user.document.change("Date", with_problem(user.project, schedule=schedule))
    user.export(path := tmp_path / "chart.pdf")
    text = subprocess.check_output(["pdftotext", "-enc", "UTF-8", path, "-"], encoding="utf-8")
    pages = [" ".join(page.split()) for page in text.split("\f")[:-1]]
    assert len(pages) >= 3
    for number, page in enumerate(pages, 1):
        assert "Monday 6 May 2024" in page and f"Page {number} of {len(pages)}" in page
