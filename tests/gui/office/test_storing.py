"""Each change is stored as it is made, and none is lost or called stored when it is not."""

import sqlite3
import threading

from PySide6.QtWidgets import QMessageBox

from flightdesk.files.office.database import FileDatabase
from flightdesk.model.stretch import ONE_DAY
from tests.gui.driver import push
from tests.gui.office.keeper import stored, titles
from tests.weeks import MONDAY


def holder(path, leg):
    timeline = stored(path)
    return timeline.shifts[timeline.legs[leg].holdings[0].shift].name


def test_two_windows_see_each_other_and_a_clash_is_taken_back(start, office, monkeypatch):
    connect, threads, slow, may_write = FileDatabase._connect, set(), [], threading.Event()

    def watched(database):
        threads.add(threading.current_thread())
        if database in slow:
            may_write.wait()
        return connect(database)

    monkeypatch.setattr(FileDatabase, "_connect", watched)
    first, second = start(office), start(office)
    early, late = first.starter_on("Morning 1"), first.starter_on("Afternoon 1")
    slow.append(second.session.link.file.store.database)
    try:
        first.move(early, "Morning 2")
        first.qtbot.waitUntil(lambda: not first.session.pending)
        second.move(late, "Afternoon 2")
        second.type_cell(second.flight(early), "Load", "77")
        assert second.bar.state.text() == "Storing…"
    finally:
        may_write.set()
    second.qtbot.waitUntil(lambda: second.holder(early) == "Morning 2")
    first.qtbot.waitUntil(lambda: first.holder(late) == "Afternoon 2")
    second.qtbot.waitUntil(lambda: "changed elsewhere" in second.notice.text.text())
    second.settle()
    assert first.project == second.project and threading.main_thread() not in threads
    assert second.document.undo_text.startswith("Move")

    second.press("Ctrl+Z")
    first.qtbot.waitUntil(lambda: first.holder(late) == "Afternoon 1")
    second.go_to(MONDAY - 9 * ONE_DAY)
    second.press("Ctrl+Y")
    second.settle()
    assert (holder(office, early), holder(office, late)) == ("Morning 2", "Afternoon 2")
    assert [title[:5] for title in titles(office)[1:]] == ["Move ", "Move ", "Undo:", "Redo:"]


def test_on_a_full_disk_changes_wait_and_are_stored_later(start, office, monkeypatch):
    connect, is_full = FileDatabase._connect, threading.Event()

    def full(database):
        """SQLite's own limit on its pages gives the error of a full disk."""
        connection = connect(database)
        if is_full.is_set():
            connection.execute("PRAGMA max_page_count = 1")
        return connection

    with sqlite3.connect(office) as ballast:
        ballast.execute("VACUUM")
    ballast.close()
    monkeypatch.setattr(FileDatabase, "_connect", full)
    keeper = start(office)
    is_full.set()
    leg, moves = keeper.starter_on("Morning 1"), 0
    while not keeper.session.trouble and moves < 100:
        moves += 1
        keeper.move(leg, f"Morning {1 + moves % 2}")
        keeper.qtbot.waitUntil(lambda: bool(keeper.session.trouble) or not keeper.session.pending)
    shown = keeper.holder(leg)
    assert "disk is full" in keeper.notice.text.text() and holder(office, leg) != shown
    assert keeper.bar.state.text() == "1 change not stored"
    with keeper.answering(push(QMessageBox.StandardButton.Cancel)):
        assert not keeper.window.close()
    keeper.go_to(MONDAY)

    is_full.clear()
    keeper.settle()
    assert (holder(office, leg), len(titles(office))) == (shown, 1 + moves)
    assert (keeper.bar.state.text(), keeper.notice.title.text()) == ("All stored", "Stored")
