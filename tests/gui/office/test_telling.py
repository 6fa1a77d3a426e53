"""Who is on duty, slips, sheets, the board and the record, in the window."""

import threading

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from flightdesk.api.office import Office
from flightdesk.files.office.database import FileDatabase
from flightdesk.office.records import midnight
from flightdesk_gui.printing.dialog import PrintDialog
from flightdesk_gui.telling.dialogs import OutletsDialog, SlipsDialog
from tests.gui.printing.test_printing import pages_of
from tests.projects import staffed_project
from tests.weeks import MONDAY

NOW = f"{MONDAY}T09:00Z"


@pytest.fixture
def user(start, office, monkeypatch):
    """In Live at 09:00. The window's own thread must never touch the database."""
    keeper, callers = start(office), []
    monkeypatch.setattr(
        FileDatabase, "_transaction", _spy(FileDatabase._transaction, keeper, callers)
    )
    keeper.go_to(MONDAY)
    keeper.session.set_live(midnight(MONDAY) + 9 * 60)
    keeper.telling = keeper.window.offices.telling
    yield keeper
    assert callers and threading.main_thread() not in callers


def _spy(transaction, keeper, callers):
    own = keeper.session.link.file.store.database

    def watched(database, *arguments):
        if database is own:
            callers.append(threading.current_thread())
        return transaction(database, *arguments)

    return watched


def opened(user, kind):
    user.qtbot.waitUntil(lambda: isinstance(QApplication.activeModalWidget(), kind))
    return QApplication.activeModalWidget()


def move_a_flight(user):
    """From P01 to P02, and one that neither hands on."""
    figures = user.document.figures.desks[user.desk("Morning 1")]
    stints = (s for s in figures.stints if s.profile.start > 540 and s.target is None)
    flight = next(stints).flight
    name = user.project.flights[flight].name
    user.window.editor.move([flight], user.desk("Morning 2"))
    user.settle()
    return name


def test_live_leads_with_who_is_on_duty(user, office):
    panel, tabs = user.telling.panel, user.window.workbench.tabs
    user.qtbot.waitUntil(lambda: bool(panel.table.texts()))
    with Office(office) as same:
        people = same.briefing(NOW)["on_duty"]
    assert tabs.currentWidget() is panel and tabs.currentIndex() == 0
    assert [(row[0], row[1].split()[0], row[4]) for row in panel.table.texts()] == [
        (f"P0{k} · Morning {k}", str(people[k - 1]["load"]), "14:00") for k in (1, 2)
    ]
    user.press("Ctrl+L")
    assert tabs.indexOf(panel) < 0


def test_a_single_day_in_live_has_it_too(start):
    user = start()
    user.document.open(staffed_project())
    user.press("Ctrl+L")
    table = user.window.offices.telling.panel.table
    user.qtbot.waitUntil(lambda: bool(table.texts()))
    assert table.texts()[0][0] == "Ann · Early 1"


def test_a_move_makes_two_slips_which_are_told_one_by_one(user, office):
    name, button = move_a_flight(user), user.telling.panel.slips
    user.qtbot.waitUntil(lambda: button.text() == "2 slips to tell…")
    user.click(button)
    dialog = opened(user, SlipsDialog)
    assert f"give {name} to P02" in dialog.text.toPlainText()
    dialog.whose.setCurrentRow(1)
    user.click(dialog.told_button)
    user.qtbot.waitUntil(lambda: button.text() == "1 slip to tell…")
    dialog.reject()
    with Office(office) as same:
        (slip,) = same.briefing(NOW)["slips"]
    assert slip["dispatcher"] == "P02" and f"take {name} from P01" in slip["lines"][0]


def test_only_the_sheets_that_changed_are_printed_again(user, tmp_path, monkeypatch):
    def printed(path):
        def save(dialog):
            dialog.pdf_button.click()
            return dialog.result()

        monkeypatch.setattr(PrintDialog, "exec", save)
        monkeypatch.setattr("flightdesk_gui.file_dialogs.ask_to_save", lambda *_: path)
        user.press("Ctrl+P")
        user.qtbot.waitUntil(lambda: user.notice.text.text() == str(path) and path.exists())
        user.qtbot.waitUntil(lambda: not (user.window.exporting.writer.busy or errands.is_busy))
        return [page.split(" · ")[0] for page in pages_of(path)]

    errands = user.telling.errands
    first = printed(tmp_path / "all.pdf")
    assert [title for title in first if "Handover" not in title] == [f"P0{k}" for k in range(1, 7)]
    assert any(title.startswith("Handover to") for title in first)
    move_a_flight(user)
    assert printed(tmp_path / "changed.pdf") == ["P01", "P02"]


def test_the_board_and_the_feed_are_set_once_and_follow_each_change(user, files, tmp_path):
    board, feed = tmp_path / "wall.html", tmp_path / "feed.csv"
    user.window.commands["outlets"].trigger()
    dialog = opened(user, OutletsDialog)
    save = dialog.buttons.button(dialog.buttons.StandardButton.Save)
    dialog.board.setText(str(board))
    dialog.feed.setText(str(files[0]))
    dialog.columns.topLevelItem(0).setCheckState(0, Qt.CheckState.Unchecked)
    dialog.columns.topLevelItem(1).setText(1, "FLT")
    user.click(save)
    user.qtbot.waitUntil(lambda: "is not this feed" in dialog.fault.text())
    dialog.feed.setText(str(feed))
    user.click(save)
    user.qtbot.waitUntil(lambda: not dialog.isVisible())
    before = feed.read_text()
    assert before.startswith("FLT,date,origin,")
    name = move_a_flight(user)
    user.qtbot.waitUntil(lambda: feed.read_text() != before)
    assert f"take {name} from P01" in board.read_text("utf-8")


def test_who_had_a_flight_is_one_search(user):
    name = move_a_flight(user)
    flight = next(f for f in user.project.flights if f.name == name and 540 < f.departure < 840)
    user.press("Ctrl+Shift+F")
    dialog = user.telling.search
    dialog.flight.setText(name.lower())
    user.qtbot.keyClicks(dialog.time, f"{flight.departure // 60}:{flight.departure % 60:02}")
    user.qtbot.keyClick(dialog.time, Qt.Key.Key_Return)
    user.qtbot.waitUntil(lambda: "was with P02 at Morning 2" in dialog.answer.text())
    *_, before, after = dialog.log.texts()[-1]
    assert "P01" in before and "P02" in after


def test_the_report_is_shown_and_saved(user, office, tmp_path, monkeypatch):
    monkeypatch.setattr("flightdesk_gui.file_dialogs.ask_to_save", lambda *_: tmp_path / "r.xlsx")
    user.window.commands["report"].trigger()
    dialog = user.telling.report
    user.qtbot.waitUntil(dialog.save_button.isEnabled)
    assert [row[:3] for row in dialog.tables["Person"].texts()] == [
        [f"P0{k}", "1", "8"] for k in range(1, 7)
    ]
    user.click(dialog.save_button)
    user.qtbot.waitUntil(lambda: dialog.answer.text().startswith("Saved"))
    assert openpyxl.load_workbook(tmp_path / "r.xlsx")["By person"].max_row == 7
