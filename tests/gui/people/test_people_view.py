"""The People window, worked with keys and the mouse on a real office file."""

import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from flightdesk.files.office.database import FileDatabase
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.office.rota import RotaDraft
from flightdesk.model.stretch import Stretch
from flightdesk.office.rota_wording import code_of
from flightdesk_gui.people.printing import OwnPages
from flightdesk_gui.printing.paper import usual_layout
from flightdesk_resources.examples import OFFICE
from tests.gui.driver import CTRL, LEFT, PLAIN, choose
from tests.rotas import LINES, WEEK, day, write_office


class Manager:
    def __init__(self, user, path):
        self.user, self.path, self.wait = user, path, user.qtbot.waitUntil
        self.wait(lambda: user.document.office is not None)
        user.window.commands["people"].trigger()
        self.view = user.window.offices.commands.people
        self.grid = self.view.grid
        self.settle()

    def settle(self):
        self.wait(lambda: self.view.tables.shown is not None and self.view.period.is_settled)

    @property
    def said(self):
        return self.view.status.message.text()

    def lines(self):
        """Of the first week, as shown; and the file must say the same."""
        self.settle()
        with StoredOffice(self.path) as office:
            stored = RotaDraft(office, WEEK).rota
        seen, kept = (
            {
                p.name: "".join(
                    (code_of(rota, p.id, d) or "-").replace("Leave", "v") for d in WEEK.dates
                )
                for p in rota.people
            }
            for rota in (self.view.shown.rota, stored)
        )
        assert seen == kept
        return seen

    def point(self, name, column):
        row = [person.name for person in self.view.shown.people].index(name)
        return self.grid.visualRect(self.grid.cells.index(row, column)).center()

    def click(self, name, column, keys=PLAIN):
        self.view.activateWindow()
        self.wait(self.view.isActiveWindow)
        QTest.mouseClick(self.grid.viewport(), LEFT, keys, self.point(name, column))

    def press(self, keys):
        self.view.activateWindow()
        self.wait(self.view.isActiveWindow)
        QTest.keySequence(QApplication.focusWidget(), keys)

    def type(self, *codes):
        for code in codes:
            for key in (*code, Qt.Key.Key_Return):
                QTest.keyClick(QApplication.focusWidget(), key)
            QApplication.processEvents()


@pytest.fixture
def manager(user, tmp_path):
    user.window.filing.open(path := write_office(tmp_path))
    return Manager(user, path)


def test_typing_shows_a_broken_limit_at_once_and_never_waits_for_the_store(manager, monkeypatch):
    threads, reading, writing = set(), FileDatabase.reading, FileDatabase.writing
    with monkeypatch.context() as patch:
        for name, real in (("reading", reading), ("writing", writing)):
            patch.setattr(
                FileDatabase,
                name,
                lambda db, real=real: (threads.add(threading.current_thread()), real(db))[1],
            )
        manager.click("P10", 0)
        manager.type("n", "e")
        assert "P10 has no rest between N on Mon 2025-01-06 and E" in manager.said
        assert manager.view.shown.cell(9, 1).is_broken
        manager.type("leave", "zz")
        assert "'zz' is not a code here. Type E, L, N, off or leave" in manager.said
        manager.settle()
    assert threads and threading.main_thread() not in threads
    assert manager.lines() == LINES | {"P10": "NEv----"}
    assert (manager.view.shown.tally(9).nights, manager.view.shown.cover("N", day(0))[:2]) == (
        1,
        (3, 2),
    )
    for keys, line in (("Ctrl+Z", "NE-----"), ("Ctrl+Z", "N------"), ("Ctrl+Y", "NE-----")):
        manager.press(keys)
        assert manager.lines()["P10"] == line


def test_dragging_pasting_and_swapping(manager):
    viewport = manager.grid.viewport()
    manager.click("P01", 2)
    QTest.mousePress(viewport, LEFT, PLAIN, manager.point("P01", 2))
    QTest.mouseMove(viewport, manager.point("P10", 2))
    QTest.mouseRelease(viewport, LEFT, PLAIN, manager.point("P10", 2))
    assert manager.lines() == LINES | {"P01": "EE-EE--", "P10": "--E----"}
    assert "P10" in {desk.dispatcher for desk in day_desks(manager, 2)}

    QApplication.clipboard().setText("L\t\tL\n")
    manager.click("P10", 4)
    manager.press("Ctrl+V")
    manager.press("Del")
    assert manager.lines()["P10"] == "--E---L"

    manager.click("P03", 2)
    manager.click("P04", 5, CTRL)
    manager.press("Ctrl+W")
    assert (manager.lines()["P03"], manager.lines()["P04"]) == ("LL-LLL-", "LLL-L-L")


def day_desks(manager, number):
    manager.click("P01", number)
    manager.view.bar["flights"].trigger()
    manager.wait(lambda: manager.user.document.office.date == day(number))
    manager.user.activate()
    manager.user.window.commands["people"].trigger()
    return manager.user.project.problem.desks


def test_a_pasted_rota_asks_for_its_date_its_codes_and_its_names(manager):
    def answer(dialog):
        manager.wait(lambda: not dialog.reader.busy)
        assert "which date 'Mon' is" in dialog.summary.text()
        QTest.mouseClick(dialog.use_first, LEFT)
        manager.wait(lambda: not dialog.reader.busy)
        assert set(dialog.boxes) == {("code", "F"), ("code", "AL"), ("name", "P11")}
        QTest.mouseClick(dialog.suggest, LEFT)
        QTest.mouseClick(dialog.all_new, LEFT)
        assert not dialog.bring.isEnabled()
        QTest.keyClick(dialog.boxes["code", "F"], "E")
        QTest.mouseClick(dialog.bring, LEFT)

    QApplication.clipboard().setText("Name\tMon\tTue\tWed\nP01\tAL\tF\tF\nP11\tF\t\t\n")
    manager.click("P01", 0)
    with manager.user.answering(answer):
        manager.press("Ctrl+V")
    assert manager.lines() == LINES | {"P01": "vEEEE--", "P11": "E------"}


def test_a_sick_call_of_two_days_takes_a_click_for_each(manager):
    def answer(dialog):
        dialog.days.setValue(2)
        for text in ("Wed 8 Jan, 06:00–14:00", "Thu 9 Jan"):
            manager.wait(
                lambda text=text: bool(dialog.take_buttons) and text in dialog.status.message.text()
            )
            QTest.mouseClick(dialog.take_buttons[0], LEFT)

    manager.click("P01", 2)
    with manager.user.answering(answer):
        manager.press("Ctrl+K")
    assert manager.lines() == LINES | {"P01": "EESickSickE--", "P10": "--EE---"}


def test_mending_lists_its_changes_and_another_writers_change_shows(manager):
    with StoredOffice(manager.path) as office:
        draft = RotaDraft(office, WEEK)
        draft.call_in_sick("P03", Stretch(day(3)), None)
        draft.keep()
    manager.wait(lambda: manager.view.shown.cover("L", day(3))[2])
    manager.view.period.go_to(WEEK)
    manager.settle()
    manager.view.bar["mend"].trigger()
    manager.wait(lambda: not manager.view.making.jobs.busy)
    assert manager.said.startswith("1 change, with 0 open shifts")
    assert "Thu 2025-01-09: off → L" in manager.view.findings.list.item(0).text()
    assert sum(line.replace("Sick", "s")[3] == "L" for line in manager.lines().values()) == 2


def test_a_person_is_renamed_leaves_and_gets_a_sheet(manager, tmp_path):
    def answer(form):
        assert form.focusWidget() is form.name
        form.name.setText("<b>Q1</b>")
        form.terms["turns"].setText("Z")
        QTest.mouseClick(form.ok, LEFT)
        assert "'Z'" in form.fault.text()
        form.terms["turns"].clear()
        form.leaves[0].setChecked(True)
        QTest.mouseClick(form.ok, LEFT)

    manager.click("P01", 1)
    with manager.user.answering(answer):
        manager.view.bar["edit"].trigger()
    assert manager.lines()["<b>Q1</b>"] == "EE-----"

    (sheet,) = OwnPages(manager.view.shown, [0]).sheets(usual_layout().paintRectPoints().size())
    rows = [[text.words for text in line.texts] for line in sheet]
    assert rows[0] == ["<b>Q1</b>"] and ["Tue 7 Jan", "E", "E 1", "06:00–14:00"] in rows
    with manager.user.answering(
        lambda d: QTest.mouseClick(d.pdf_button, LEFT), choose(tmp_path / "rota.pdf")
    ):
        manager.press("Ctrl+P")
    assert (tmp_path / "rota.pdf").read_bytes().startswith(b"%PDF")


def test_the_example_office_opens_with_a_clean_rota(user):
    user.click(
        next(b for b in user.window.start_view.examples if b.accessibleName() == OFFICE.title)
    )
    shown = Manager(user, None).view.shown
    assert (len(shown.people), shown.all_faults) == (38, [])
    own = [desk for desk in user.project.problem.desks if not desk.repeats]
    assert user.project.has_plan and all(desk.dispatcher for desk in own)
