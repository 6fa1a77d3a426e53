"""Live in an office goes on through midnight, and gives what the other front ends give."""

import datetime
import shutil

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from flightdesk.api.office import Office
from flightdesk.cli.main import main
from flightdesk.model.clock import DAY
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.office import timeline as timelines
from flightdesk.office.records import format_instant, midnight
from flightdesk_gui.desks.table import Column
from flightdesk_gui.live import clock
from tests.gui.office.keeper import stored
from tests.weeks import MONDAY

TUESDAY = MONDAY + ONE_DAY


@pytest.fixture
def wall(monkeypatch):
    """The office's days are real ones: the clock shows Monday's noon."""

    class Wall:
        time = datetime.datetime.combine(MONDAY, datetime.time(12), datetime.UTC)

    monkeypatch.setattr(clock, "wall_time", lambda: Wall.time)
    monkeypatch.setattr(timelines, "wall_clock", lambda: Wall.time)
    return Wall


def open_relief(keeper, name):
    def answer(dialog):
        QTest.keyClicks(dialog.focusWidget(), name)
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)

    with keeper.answering(answer):
        keeper.window.commands["relief"].trigger()


def test_one_list_of_changes_gives_one_office_whoever_plays_it(start, office, tmp_path):
    by_flags, by_api = (shutil.copy(office, tmp_path / f"{n}.flightoffice") for n in "ab")
    timeline, zero = stored(office), midnight(TUESDAY)
    late = next(g for g in timeline.legs_in(Stretch(MONDAY)) if g.name == "XY29")
    dropped = next(g for g in timeline.legs_in(Stretch(TUESDAY)) if g.departure > zero + 120)
    news = (
        (-30, ["--delay", "XY29=90"], {"delay": {"XY29": 90}}),
        (-10, ["--open", "Spare"], {"open": ["Spare"]}),
        (20, ["--cancel", dropped.name], {"cancel": [dropped.name]}),
        (40, ["--close", "Night 1 (day before)"], {"close": ["Night 1 (day before)"]}),
    )
    for minute, flags, keywords in news:
        now = format_instant(zero + minute)
        arguments = ["replan", by_flags, "--now", now, *flags, "--max-moves", 0, "--out", by_flags]
        assert main(list(map(str, arguments))) in (0, 1)
        with Office(by_api) as api:
            api.replan(now, max_moves=0, **keywords)

    keeper = start(office)
    keeper.go_to(MONDAY)
    keeper.press("Ctrl+L")
    keeper.type_time("23:30+0")
    keeper.delay(keeper.flight(late.id), 90)
    keeper.type_time("23:50")
    open_relief(keeper, "Spare")
    keeper.type_time("00:20")
    keeper.wait_for(TUESDAY)
    keeper.pick(keeper.on_flight(keeper.flight(dropped.id)), "Cancel")
    keeper.window.close()

    keeper = start()
    assert (keeper.session.date, keeper.panel.time.text()) == (TUESDAY, "00:20")
    keeper.type_time("00:40")
    keeper.pick(keeper.on_header(keeper.desk("Night 1 (day before)")), "goes home now")
    keeper.settle()
    assert {"Delayed", "Relief opened", "Cancelled", "Went home"} <= dict(keeper.logged()).keys()
    ours = stored(office)
    for theirs in map(stored, (by_flags, by_api)):
        assert (ours.legs, ours.shifts) == (theirs.legs, theirs.shifts)


def test_todays_office_follows_the_clock_and_keeps_its_past(wall, start, office, files):
    def pass_time(minutes):
        wall.time += datetime.timedelta(minutes=minutes)
        keeper.live.clock.tick()

    keeper = start(office)
    assert keeper.session.date == MONDAY
    pass_time(DAY)
    keeper.press("Ctrl+T")
    keeper.wait_for(TUESDAY)
    keeper.move(keeper.starter_on("Morning 1"), "Morning 2")
    assert "the past stands" in keeper.notice.text.text()
    model = keeper.bench.desks.desks
    model.setData(model.index(keeper.desk("Morning 1"), Column.DISPATCHER), "P07")
    old, new = (keeper.project.problem.desks[keeper.desk(f"Morning 1{n}")] for n in ("", " relief"))
    assert (old.dispatcher, old.closes, new.dispatcher, new.opens) == ("P01", 720, "P07", 720)

    keeper.press("Ctrl+L")
    keeper.live.clock.set_time(900)
    assert keeper.project.now == 720 and "follows the clock" in keeper.notice.text.text()
    pass_time(12 * 60 + 1)
    keeper.wait_for(TUESDAY + ONE_DAY)
    assert keeper.project.now == 1

    lines = files[0].read_text().splitlines(keepends=True)
    late = [
        line.replace(",00:05,", ",00:45,") if "2025-01-08,XY28" in line else line for line in lines
    ]
    files[0].write_text("".join(late))
    keeper.window.commands["watch"].trigger()
    keeper.qtbot.waitUntil(keeper.live.revisions.apply.isVisible)
    keeper.click(keeper.live.revisions.apply)
    keeper.settle()
    leg = next(g for g in stored(office).legs_in(Stretch(TUESDAY + ONE_DAY)) if g.name == "XY28")
    assert leg.times[0] % DAY == 45
    keeper.window.close()

    pass_time(60)
    keeper = start()
    assert (keeper.project.now, keeper.live.clock.is_following) == (61, True)
