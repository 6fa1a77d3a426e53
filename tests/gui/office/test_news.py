"""What happens on the day, and movement messages, entered in the real window."""

import os
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from flightdesk.files.office import address_of
from flightdesk.files.office import office as duties
from flightdesk.files.office.store import Store
from flightdesk_gui import file_dialogs
from flightdesk_gui.live import messages
from flightdesk_gui.people.cover_dialog import CoverDialog
from tests.live_office import DAYS, Day, at, write_office

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LATE = "MVT\nXA17/10.N1XA.JFK\nED101740"


@pytest.fixture
def day(tmp_path):
    return Day(write_office(tmp_path))


@pytest.fixture
def keeper(start, day, monkeypatch):
    """In Live at 15:30. No call to the store may come from the window's thread."""
    keeper = start(day.path)
    keeper.go_to(DAYS.first)
    keeper.click(keeper.window.tools.live)
    keeper.type_time("15:30+0")
    keeper.settle()
    for name in ("timeline", "commit"):
        monkeypatch.setattr(Store, name, off_the_window(getattr(Store, name), keeper))
    return keeper


def off_the_window(method, keeper):
    def checked(store, *args, **more):
        is_own = keeper.session and store is keeper.session.link.file.store
        assert not (is_own and threading.current_thread() is threading.main_thread())
        return method(store, *args, **more)

    return checked


def fill(keeper, command, *texts):
    """Types each text and then Tab, and ends with Return. Gives what the form objects to."""
    keeper.window.editor.actions[command].trigger()
    dialog = QApplication.activeModalWidget()
    for text in texts:
        getattr(dialog.focusWidget(), "selectAll", lambda: None)()
        QTest.keyClicks(dialog.focusWidget(), text)
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Tab)
    keeper.click(dialog.ok)
    if fault := dialog.fault.text():
        dialog.reject()
    keeper.settle()
    return fault


def choose(keeper, name):
    keeper.document.select([keeper.flight(f"2008-03-10/{name}/JFK")])


def test_a_ferry_is_typed_straight_through_its_form(keeper, day):
    assert "needs a name" in fill(keeper, "add_flight")
    assert not fill(keeper, "add_flight", "XA9001", "JFK", "BOS", "16:10", "17:20")
    leg = day.leg("XA9001")
    assert (leg.holdings[0].since, leg.times) == (at("10 15:30"), (at("10 16:10"), at("10 17:20")))


def test_each_event_reaches_the_office(keeper, day):
    choose(keeper, "XA14")
    assert not fill(keeper, "divert", "ONT", "16:40")
    choose(keeper, "XA17")
    keeper.window.editor.actions["released"].trigger()
    assert not fill(keeper, "note", "Fuel is short")
    assert not fill(keeper, "pause", "P04", "20", "16:00")
    assert not fill(keeper, "overtime", "P03", "", "45")
    timeline = day.timeline
    assert (day.leg("XA14").destination, day.leg("XA14").times[1]) == ("ONT", at("10 16:40"))
    assert day.leg("XA17").progress.released == at("10 15:30")
    assert [(r.text, r.leg) for r in timeline.remarks.values()] == [
        ("Fuel is short", day.leg("XA17").id)
    ]
    assert day.load("2008-03-10/a 2", at("10 16:10")) == 0
    assert timeline.shifts["2008-03-10/a 1"].overtime_minutes == 45


def test_overtime_beyond_a_limit_is_refused_aloud(keeper, day):
    fill(keeper, "overtime", "P03", "", "600")
    assert "rest" in keeper.notice.text.text()
    assert not day.timeline.shifts["2008-03-10/a 1"].overtime_minutes


def test_a_ground_stop_shows_until_it_is_lifted(keeper, day):
    assert not fill(keeper, "weather", "LGB", "G", "", "19:30")
    assert day.leg("XA18").times[0] == at("10 19:30")
    assert keeper.live.messages.weather.text() == "Ground stop LGB 15:30–19:30"
    assert not fill(keeper, "lift")
    assert day.leg("XA18").expected is None and keeper.live.messages.isHidden()


def test_pasted_messages_are_taken_and_the_rest_can_be_corrected(keeper, day):
    QGuiApplication.clipboard().setText(f"{LATE}\n\nMVT\nXA118/10.N1XA.JFK\nED101815")
    assert not fill(keeper, "messages")
    assert day.leg("XA17").times[0] == at("10 17:40")
    keeper.click(keeper.live.messages.waits)
    listed = keeper.window.findChild(messages.WaitingList)
    assert "no flight XA118" in listed.table.texts()[0][2]
    keeper.click(listed.correct)
    dialog = QApplication.activeModalWidget()
    dialog.focusWidget().setPlainText(dialog.focusWidget().toPlainText().replace("118", "18"))
    keeper.click(dialog.ok)
    keeper.settle()
    assert day.leg("XA18").times[0] == at("10 18:15")
    assert not listed.table.texts() and not day.timeline.waiting


def test_a_watched_folder_brings_news_by_itself(keeper, day, tmp_path, monkeypatch):
    (folder := tmp_path / "telex").mkdir()
    (folder / "old.txt").write_text(LATE.replace("XA17", "XA16"))
    os.utime(folder / "old.txt", (0, 0))
    monkeypatch.setattr(file_dialogs, "ask_for_folder", lambda *_: folder)
    keeper.window.editor.actions["folder"].trigger()
    (folder / "1.txt").write_text(LATE)
    keeper.qtbot.waitUntil(lambda: any(f.expected for f in keeper.project.flights), timeout=20_000)
    assert [flight.name for flight in keeper.project.flights if flight.expected] == ["XA17"]
    assert "1 taken at 15:30" in keeper.live.messages.state.text()
    assert "messages" not in keeper.document.undo_text


def test_on_a_server_one_window_takes_the_messages_and_another_follows_it(
    start, day, server, tmp_path, monkeypatch
):
    monkeypatch.setattr(duties, "LEASE_SECONDS", 2)
    monkeypatch.setattr(duties, "RENEWAL_SECONDS", 0.1)
    monkeypatch.setattr(messages, "POLL_MS", 50)
    (folder := tmp_path / "telex").mkdir()
    Store(day.path).copy_to(database := server.new_database())
    windows = [start(address_of(database)) for _ in range(2)]
    for window in windows:
        window.window.commands["live"].trigger()
        window.live.messages.watch(folder)

    def standing_by():
        return [w for w in windows if "Standing by" in w.live.messages.state.text()]

    windows[0].qtbot.waitUntil(lambda: len(standing_by()) == 1)
    (second,) = standing_by()
    next(w for w in windows if w is not second).live.messages.shutdown()
    (folder / "1.txt").write_text(LATE)
    second.qtbot.waitUntil(lambda: "1 taken" in second.live.messages.state.text())


def test_a_sick_call_starts_with_the_chosen_desk_and_comes_back_to_the_chart(keeper):
    def leave_it_open(dialog):
        assert isinstance(dialog, CoverDialog) and dialog.who.currentText() == person
        keeper.qtbot.waitUntil(dialog.leave_open.isEnabled)
        keeper.click(dialog.leave_open)

    keeper.window.editor.choose_desk(desk := keeper.desk("A 1"))
    person = keeper.project.problem.desks[desk].dispatcher
    with keeper.answering(leave_it_open):
        keeper.window.commands["sick"].trigger()
    keeper.qtbot.waitUntil(lambda: keeper.notice.text.text() == f"{person} is sick.")
    assert keeper.commands.people.isHidden()
