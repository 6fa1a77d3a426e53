import os
import threading
from dataclasses import replace
from itertools import count

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from flightdesk.project.project import Source
from flightdesk_gui.live import revisions as watching
from flightdesk_gui.live.revisions import RETRY_POLLS
from tests.gui.driver import LEFT, PLAIN, choose
from tests.gui.live.day import FLYING, Manager, small_day

PLANNED = """flight,departure,arrival,estimated arrival,load
Landed,06:00,10:00,,9
Flying,10:20,14:00,,6
Next,14:20,18:00,,6
Other,06:40,18:20,,5
Light,11:00,16:40,,2
"""
LATE = PLANNED.replace("14:00,,", "14:00,15:30,")


@pytest.fixture
def write(manager, tmp_path):
    """Writes the watched file, and lets the watcher look at it."""
    path, watcher, seconds = tmp_path / "day.csv", manager.live.watcher, count(1_700_000_000)

    def write(text, polls=2):
        if text is not None:
            path.write_text(text)
            os.utime(path, (next(seconds),) * 2)
        for _ in range(polls):
            manager.qtbot.waitUntil(lambda: not watcher.reader.busy)
            watcher.poll()
            manager.qtbot.waitUntil(lambda: not watcher.reader.busy)

    manager.go_live(replace(small_day(), source=Source(str(path))))
    write(PLANNED, 0)
    QTest.mouseClick(manager.panel.watches, LEFT, PLAIN, QPoint(8, 10))
    write(None)
    write.path = path
    return write


def test_a_new_version_is_offered_without_the_focus_and_applied_in_one_step(manager, write):
    banner, before = manager.live.revisions, manager.project
    assert not banner.isVisible()
    manager.type_in(manager.panel.time, "12:")
    write(LATE.replace("Next,14:20,18:00,,6\n", ""))
    assert banner.text.text() == "day.csv has news: 1 delayed and 1 cancelled."
    assert (QApplication.focusWidget(), manager.panel.time.text()) == (manager.panel.time, "12:")
    assert manager.project == before
    QTest.keyClicks(manager.panel.time, "00")
    manager.click(banner.apply)
    flight = manager.project.flights[FLYING]
    assert (flight.arrival, flight.expected[1], len(manager.project.flights)) == (840, 930, 4)
    assert not banner.isVisible()
    manager.press("Ctrl+Z")
    assert manager.project == before


def test_the_file_is_watched_again_after_a_restart_until_that_is_switched_off(
    manager, write, launch
):
    user, day = launch(), replace(small_day(), source=Source(str(write.path)))
    later = Manager(user.qtbot, user.window)
    later.go_live(replace(day, source=Source(str(write.path.with_name("other.csv")))))
    assert not later.panel.watches.isChecked()
    later.go_live(day)
    assert later.panel.watches.isChecked() and later.live.watcher.source == day.source
    later.window.commands["watch"].trigger()
    later.go_live(day)
    assert not later.panel.watches.isChecked() and later.live.watcher.source is None


def test_the_timer_finds_a_file_that_was_put_in_its_place(manager, write):
    write.path.with_suffix(".new").write_text(LATE)
    write.path.with_suffix(".new").replace(write.path)
    manager.qtbot.waitUntil(manager.live.revisions.apply.isVisible)
    with manager.answering(lambda dialog: manager.click(dialog.ok)):
        manager.click(manager.live.revisions.review)
    assert manager.logged() == [("Delayed", "Flying")]


def test_a_file_that_is_cut_off_anywhere_is_never_offered_and_is_tried_again(manager, write):
    banner, text = manager.live.revisions, LATE.replace(",,2\n", ",,25\n")
    line_ends = [at + 1 for at, letter in enumerate(text[:-1]) if letter == "\n"]
    for cut in (*range(0, len(text), 13), *line_ends, len(text) - 2):
        write(text[:cut])
        assert not banner.apply.isVisible(), text[:cut]
    assert "may be half written" in banner.text.text()
    write(text)
    assert banner.apply.isVisible()


def test_a_file_that_keeps_changing_is_not_read(manager, write):
    for _ in range(3):
        write(LATE, polls=1)
    assert not manager.live.revisions.isVisible()


def test_a_file_that_is_gone_for_a_while_is_waited_for(manager, write):
    write.path.unlink()
    write(None, RETRY_POLLS + 2)
    assert "cannot be used yet" in manager.live.revisions.text.text()
    write(PLANNED)
    assert not manager.live.revisions.isVisible()


def test_watching_ends_with_live(manager, write):
    write(LATE)
    manager.press("Ctrl+L")
    assert (manager.live.watcher.source, manager.live.watcher.offer) == (None, None)


def test_a_revised_file_that_is_picked_in_live_brings_its_estimates(manager, tmp_path):
    (path := tmp_path / "other.csv").write_text(LATE)
    with manager.answering(choose(path), lambda dialog: manager.click(dialog.ok)):
        manager.window.commands["revised"].trigger()
    assert manager.project.flights[FLYING].expected[1] == 930
    assert manager.desk_of == small_day().plan.desk_of


def test_a_late_flight_at_the_end_of_a_cut_file_is_not_taken_for_cancelled(manager, write):
    write(PLANNED.replace("16:40,,", "16:40,19:00,"))
    manager.click(manager.live.revisions.apply)
    manager.type_time("17:00")
    write(PLANNED[: PLANNED.index("Light")])
    assert "It stops before Light." in manager.live.revisions.text.text()


def test_live_with_news_fits_a_small_screen(manager, write):
    write(LATE)
    manager.window.resize(960, 470)
    QApplication.processEvents()
    assert manager.window.minimumSizeHint().height() <= 470


def test_a_row_that_cannot_be_read_is_named_and_the_window_never_touches_the_file(
    manager, write, monkeypatch
):
    threads, stamp_of, banner = set(), watching.stamp_of, manager.live.revisions
    monkeypatch.setattr(
        watching, "stamp_of", lambda path: threads.add(threading.get_ident()) or stamp_of(path)
    )
    write(PLANNED + "Extra,soon,19:00,,3\n")
    assert "1 row cannot be read" in banner.text.text() and not banner.apply.isVisible()
    write(LATE + "Extra,soon,19:00,,3\n")
    assert "1 delayed. 1 row cannot be read" in banner.text.text() and banner.apply.isVisible()
    assert threads and threading.get_ident() not in threads
