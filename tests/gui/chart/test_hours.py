"""How a day on desks with hours looks."""

import shutil
import subprocess
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from flightdesk import live
from flightdesk.editing.edits import with_problem
from flightdesk.model.desk import Desk
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.model.turns import turn_desks
from flightdesk_gui import theme
from flightdesk_gui.chart.drawing import Marks
from flightdesk_gui.chart.frame import AXIS
from flightdesk_gui.chart.paint_headers import status
from flightdesk_gui.chart.tooltips import tooltip
from tests.days import TEN_FLIGHTS
from tests.gui.turns import (
    EARLY_1,
    EARLY_2,
    FLIGHTS,
    HOUR,
    LATE_1,
    LATE_2,
    LONG,
    NIGHT,
    three_turns,
)


@pytest.fixture
def turns(user):
    user.document.open(three_turns())
    QApplication.processEvents()
    return user


def told_at(user, point):
    text = QTextDocument()
    text.setHtml(tooltip(user.chart.scene, user.chart.frame.hit(QPointF(point))))
    return text.toPlainText()


def on_strip(user, minute):
    return QPointF(user.chart.frame.x(minute + 0.5), AXIS + 20)


def tiles_shown(user):
    tiles = user.bench.figure_strip.tiles
    return sorted((key for key in tiles if tiles[key].isVisible()), key=lambda k: tiles[k].x())


def crowded_turns(user, size):
    """Two turns of this many desks, each with six flights at once."""
    desks = [
        *turn_desks(Desk("Early", opens=6 * HOUR, closes=14 * HOUR), size),
        *turn_desks(Desk("Late", opens=14 * HOUR, closes=22 * HOUR), size),
    ]
    plan = [place for place in range(len(desks)) for _ in range(6)]
    opens = [desks[place].opens for place in plan]
    user.show([Flight(f"F{k}", at, at + 5 * HOUR) for k, at in enumerate(opens)], desks, plan=plan)


def test_rows_stand_under_their_turns_in_order_of_opening(turns):
    scene = turns.chart.scene
    assert [row.desk for row in scene.rows] == [EARLY_1, EARLY_2, LATE_1, LATE_2, NIGHT]
    assert [scene.describe_turn(heading.desks) for heading in scene.headings] == [
        ("Early  06:00–14:00", ["2 desks", "peak 5 to 7", "hands over 2"]),
        ("Late  14:00–22:00", ["2 desks", "peak 5 to 9", "takes over 2", "hands over 1"]),
        ("Night  22:00–06:00+1", ["1 desk", "peak 7", "takes over 1", "hands over 1"]),
    ]


@pytest.mark.parametrize("look", ["light", "dark"])
def test_closed_hours_are_shaded(turns, look):
    theme.apply(look)
    frame, image = turns.chart.frame, turns.chart.viewport().grab().toImage()
    y = frame.y(turns.chart.scene.row_of(LATE_1).top) + 2
    seen = [image.pixelColor(int(frame.x(h * HOUR + 30)), y).name() for h in (13, 14, 21, 22)]
    closed, surface = theme.colours().closed, theme.colours().surface
    assert seen == [closed, surface, surface, closed]


def test_a_handed_over_flight_has_a_stint_on_each_desk(turns):
    frame = turns.chart.frame
    for desk, start, end in ((EARLY_2, 11, 14), (LATE_2, 14, 22), (NIGHT, 22, 25)):
        box = frame.bar_of(LONG, start * HOUR)
        assert frame.band(turns.chart.scene.row_of(desk)).contains(box)
        assert box.left() == pytest.approx(frame.x(start * HOUR), abs=1)
        assert box.right() == pytest.approx(frame.x(end * HOUR), abs=2)
    told = told_at(turns, turns.on_flight(LONG, 15 * HOUR))
    assert "Taken over from Early 2 at 14:00" in told and "Handed to Night at 22:00" in told


@pytest.mark.parametrize("size", [8, 9, 25])
def test_a_click_on_a_heading_shows_that_whole_turn_and_another_the_day(user, size):
    crowded_turns(user, size)
    chart, whole_day = user.chart, user.chart.frame.scale
    late = chart.scene.headings[1]
    chart.verticalScrollBar().setValue(late.top - 100)
    user.click_chart(QPoint(300, chart.frame.y(late.top) + 5))
    QApplication.processEvents()
    frame = chart.frame
    assert frame.head <= frame.y(late.top) and frame.y(late.bottom) <= frame.height
    assert frame.scale > 1.5 * whole_day
    user.click_chart(QPoint(300, frame.y(late.top) + 5))
    assert chart.frame.scale == whole_day


def test_hours_are_in_the_offices_zone_beside_zulu_and_the_zone_can_be_undone(turns):
    schedule = replace(turns.project.problem.schedule, utc=True)
    turns.document.open(with_problem(turns.project, schedule=schedule))
    clock = turns.bench.chart.clock
    for _ in range(clock.findData("America/Chicago")):
        QTest.keyClick(clock, Qt.Key.Key_Down)
    assert turns.project.office_zone == "America/Chicago"
    assert "Late lead, 08:00–16:00, 14:00–22:00 Z" in told_at(turns, turns.on_desk(LATE_1, x=60))
    title, remarks = turns.chart.scene.describe_turn([LATE_1, LATE_2])
    assert (title, remarks[0]) == ("Late  08:00–16:00 Chicago", "14:00–22:00 Z")
    turns.press("Ctrl+Z")
    assert clock.currentData() == turns.project.office_zone != "America/Chicago"


def test_the_strip_shares_the_workload_among_those_on_duty_even_without_a_plan(user):
    user.document.open(three_turns(plan=Plan.empty(len(FLIGHTS))))
    QApplication.processEvents()
    for hour, people, each in ((8, 2, 1.5), (13, 2, 6), (16.5, 2, 7), (23, 1, 7), (28, 1, 4)):
        told = told_at(user, on_strip(user, hour * HOUR))
        assert f"{each} for each person" in told and f"for {people} on duty" in told
    assert "4 goes to the next day" in told_at(user, on_strip(user, 31 * HOUR))


def test_an_hour_with_flights_and_nobody_on_duty_stands_out(user):
    user.document.open(three_turns(changed={NIGHT: {"opens": 23 * HOUR}}))
    QApplication.processEvents()
    point = on_strip(user, 22.5 * HOUR)
    assert "7 has no open desk" in told_at(user, point)
    image = user.chart.viewport().grab().toImage()
    assert image.pixelColor(point.toPoint()).name() == theme.colours().bad_soft
    assert user.tile("handovers") == ("2", "1 to nobody")


def test_the_figures_lead_with_the_busiest_desk_and_count_handovers_and_airports(turns):
    assert tiles_shown(turns) == ["busiest", "bound", "handovers", "people", "broken", "edits"]
    assert turns.tile("busiest") == ("9", "Late 2")
    assert turns.tile("handovers") == ("3", "+ 1 to next day")
    assert turns.tile("people") == ("5", "40 paid hours")
    routed = tuple(replace(f, origin="DFW", destination=f.name[:3].upper()) for f in FLIGHTS)
    schedule = replace(turns.project.problem.schedule, flights=routed)
    turns.document.open(with_problem(turns.project, schedule=schedule))
    assert "airports" in tiles_shown(turns)
    assert turns.tile("airports") == ("1.8", "at most 3")  # 3, 2, 0, 2 and 2


def test_a_day_without_hours_gets_the_plain_chart_back(turns):
    turns.show(TEN_FLIGHTS, 3)
    assert (turns.chart.frame.head, turns.chart.scene.headings) == (AXIS, [])
    assert turns.chart.look.density == "labelled"
    assert tiles_shown(turns) == ["total", "bound", "busiest", "spread", "broken", "edits"]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler to read the PDF")
@pytest.mark.usefixtures("whole_window")
def test_the_pdf_has_hours_names_and_handovers_and_names_every_flight(turns, tmp_path):
    def printed():
        turns.export(path := tmp_path / f"{len(turns.desk_of)}.pdf")
        text = subprocess.check_output(["pdftotext", "-enc", "UTF-8", path, "-"], encoding="utf-8")
        return " ".join(text.split())

    text = printed()
    for words in ("Late lead", "22:00–06:00+1", "3 handovers", "from Early 2", "People on duty"):
        assert words in text
    crowded_turns(turns, 12)
    assert {flight.name for flight in turns.project.problem.flights} <= set(printed().split())


def test_a_day_opens_at_its_own_first_turn(user):
    before = turn_desks(Desk("Late", opens=-600, closes=60), 4)
    desks = (
        *(replace(desk, name=f"{desk.name} (day before)", repeats=desk.name) for desk in before),
        *turn_desks(Desk("Early", opens=60, closes=840), 4),
        *turn_desks(Desk("Late", opens=840, closes=1500), 4),
    )
    user.window.commands["labelled"].trigger()
    flights = [Flight(f"F{n}", 100 + n, 300, 1) for n in range(80)]
    user.show(flights, desks, plan=[4 + n % 4 for n in range(80)])
    assert user.chart.verticalScrollBar().value() == user.chart.scene.headings[1].top > 0


def test_a_flight_from_before_the_view_counts_as_taken_over_and_is_named_as_on_the_sheets(user):
    left = Flight("B6181", 3 * HOUR, 9 * HOUR, watch=(6 * HOUR, 9 * HOUR), carried=True)
    desk = Desk("Early", opens=6 * HOUR, closes=14 * HOUR)
    user.show([left, Flight("B622", 7 * HOUR, 9 * HOUR)], [desk], plan=[0, 0])
    assert status(user.chart.frame, user.chart.scene.row_of(0), Marks())[1] == "1 + 1 taken over"
    assert told_at(user, user.on_flight(0)).startswith("B6 181\n")


def test_the_chart_follows_a_time_that_is_set_but_not_the_ticking_clock(user):
    crowded_turns(user, 9)
    user.document.open(live.at_time(user.project, 14 * HOUR - 1))
    bar, late = user.chart.verticalScrollBar(), user.chart.scene.headings[1]
    user.document.set_time(14 * HOUR)
    assert bar.value() == 0
    user.document.set_time(15 * HOUR)
    assert bar.value() == min(late.top, bar.maximum()) > 0
