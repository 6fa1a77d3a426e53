import datetime
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from flightdesk.model.desk import Desk
from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK, Plan, Takeover
from flightdesk.project import Project
from flightdesk_gui.desks.columns import Column
from flightdesk_resources.examples import STAFFED
from tests.days import problem_of
from tests.gui.driver import LEFT, PLAIN, SHIFT

FLIGHTS = [
    Flight("Dawn", 330, 420, 3, origin="ORD", destination="DEN"),
    Flight("Noon", 780, 900, 5, origin="DEN", destination="SEA"),
    Flight("Late", 1260, 1380, 4, origin="SEA", destination="DEN"),
]
TURNS = (
    Desk("Morning 1", opens=360, closes=840),
    Desk("Morning 2", opens=360, closes=840),
    Desk("Afternoon 1", opens=840, closes=1320),
    Desk("Night 1", opens=1320, closes=1800),
)


class Manager:
    def __init__(self, user):
        self.user, self.tab, self.table = user, user.bench.desk_panel, user.bench.desks

    def open(self, desks, plan=None, *, utc=True, repeated=False):
        problem = problem_of(FLIGHTS, desks)
        schedule = replace(problem.schedule, utc=utc, date=datetime.date(2025, 6, 12))
        project = Project(replace(problem, schedule=schedule), Plan.empty(3))
        project = project.with_repeated_turns()[0] if repeated else project
        self.user.document.open(replace(project, plan=plan or project.plan))
        self.user.activate()
        self.user.click(self.tab.switch)

    @property
    def desks(self):
        return self.user.project.problem.desks

    def index(self, row, column):
        return self.table.model().index(row, column)

    def click(self, row, column, keys=PLAIN):
        self.table.scrollTo(index := self.index(row, column))
        QTest.mouseClick(self.table.viewport(), LEFT, keys, self.table.visualRect(index).center())

    def type(self, row, column, text, keys=PLAIN):
        self.click(row, column, keys)
        self.table.edit(self.table.currentIndex())
        self.user.finish_typing(self.table, text)

    def paste(self, text):
        QGuiApplication.clipboard().setText(text)
        self.table.setFocus()
        self.user.press("Ctrl+V")

    def choose_zone(self, text):
        self.user.type_in(self.tab.zone.lineEdit(), text)
        self.tab.zone.completer().popup().hide()
        QTest.keyClick(self.tab.zone, Qt.Key.Key_Return)


@pytest.fixture
def manager(user):
    return Manager(user)


@pytest.mark.usefixtures("whole_window")
def test_three_counts_make_three_turns_in_place_of_the_placeholders(manager, user):
    manager.open(5)
    for number in "211":
        user.type_in(manager.tab.turn.number, f"{number}\r")
    assert manager.desks == TURNS and user.document.undo_stack.count() == 3
    assert "Solve will add Night (day before)" in manager.tab.cover.text()
    assert not user.window.controls.desks.isEnabled()
    assert manager.table.horizontalScrollBar().maximum() == 0
    user.click(manager.tab.all_day)
    assert manager.desks == (Desk("Desk 1"), Desk("Desk 2"))
    assert user.window.controls.desks.isEnabled()


def test_a_desk_that_was_set_up_stays_beside_the_first_turn(manager, user):
    manager.open((Desk("Desk 1"), Desk("Atlantic")))
    user.click(manager.tab.turn.add)
    assert [desk.name for desk in manager.desks] == ["Atlantic", "Morning 1"]
    assert "Still open all day: Atlantic" in manager.tab.note.text()


def test_bad_hours_are_explained_and_change_nothing(manager, user):
    manager.open(TURNS)
    user.type_in(manager.tab.turn.closes, "teatime\r")
    assert "closing time is 'teatime'" in manager.tab.note.text()
    manager.type(0, Column.HANDS_TO, "Nobody")
    assert "no desk 'Nobody'" in manager.tab.note.text() and manager.desks == TURNS


@pytest.mark.parametrize(
    ("row", "column", "text", "span"),
    [
        (0, Column.OPENS, "5", (300, 840)),
        (0, Column.OPENS, "22:00", (1320, 2280)),
        (0, Column.CLOSES, "2 am", (360, 1560)),
        (3, Column.CLOSES, "23:30", (1320, 1410)),
        (3, Column.OPENS, "01:00", (60, 360)),
        (4, Column.OPENS, "07:00", (420, 900)),
    ],
)
def test_a_typed_time_keeps_the_other_ends_time_of_day(manager, row, column, text, span):
    manager.open((*TURNS, Desk("Spare")))
    manager.type(row, column, text)
    assert manager.desks[row].span == span


def test_selected_rows_share_hours_but_never_a_name(manager, user):
    manager.open(TURNS)
    for column, text in ((Column.OPENS, "05:00"), (Column.DISPATCHER, "AB")):
        manager.click(0, column)
        manager.type(1, column, text, SHIFT)
    assert [(d.opens, d.dispatcher) for d in manager.desks[:2]] == [(300, ""), (300, "AB")]
    assert user.document.undo_stack.count() == 2


def test_a_column_of_names_keeps_its_blanks_and_must_fit(manager, user):
    manager.open(TURNS)
    manager.click(0, Column.DISPATCHER)
    manager.paste("\r\nAB\r\n\r\nCD\r\n")
    assert [desk.dispatcher for desk in manager.desks] == ["", "AB", "", "CD"]
    manager.click(2, Column.DISPATCHER)
    manager.paste("EF\nGH\nIJ\n")
    assert "do not fit the 2 desks" in manager.tab.note.text()
    manager.paste("Desk\tDispatcher\nmorning 1\tAB\n")
    assert manager.desks[0] == replace(TURNS[0], dispatcher="AB") and len(manager.desks) == 4
    assert "AB is also at Morning 1" in manager.tab.cover.text()
    assert len(user.project.flights) == 3


def test_a_table_is_pasted_on_the_offices_clock_and_copies_back(manager, user):
    manager.open(2)
    manager.choose_zone("chicago")
    manager.paste("Turn\tCount\tFrom\tTo\nDay\t2\t06:00\t18:00\nNight\t1\t18:00\t06:00\n")
    pasted = manager.desks
    assert [desk.span for desk in pasted] == [(660, 1380), (660, 1380), (1380, 2100)]
    assert [manager.index(0, c).data() for c in (Column.OPENS, Column.ZULU)] == [
        "06:00",
        "11:00–23:00",
    ]
    user.press("Ctrl+C")
    user.press("Ctrl+Z")
    assert len(manager.desks) == 2
    user.press("Ctrl+V")
    assert manager.desks == pasted


def test_a_desks_file_keeps_flights_on_the_desks_that_it_names(manager, user, tmp_path):
    manager.open(2, Plan((0, 1, 0)))
    path, before = tmp_path / "desks.csv", user.project
    path.write_text("desk,tags\nAtlantic,ETOPS\nAtlantic,\n")
    with user.choosing(path):
        user.click(manager.tab.load)
    assert "listed twice" in manager.tab.note.text() and user.project is before
    path.write_text("desk,tags\nAtlantic,ETOPS\nDesk 1,\n")
    manager.tab.load_file(path)
    assert manager.desks == (Desk("Atlantic", frozenset({"ETOPS"})), Desk("Desk 1"))
    assert user.desk_of == (1, NO_DESK, 1)
    manager.click(1, Column.NAME)
    assert manager.tab.about.text() == "Desk 1. 3 airports: DEN ORD SEA"


def test_what_a_desks_file_leaves_unused_is_said(manager, tmp_path):
    manager.open(2, Plan((0, 1, 0)))
    (tmp_path / "desks.csv").write_text("desk,tags,Phone\nAtlantic,ETOPS,12\n")
    manager.tab.load_file(tmp_path / "desks.csv")
    assert "'Phone' is not used" in manager.tab.note.text()
    assert manager.tab.note.property("tone") == "warning"


@pytest.mark.parametrize(("plan", "first", "other"), [(None, 660, 360), ((3, 0, 2), 360, 660)])
def test_a_new_zone_keeps_typed_hours_unless_a_plan_rests_on_them(
    manager, user, plan, first, other
):
    manager.open(TURNS, plan and Plan(plan))
    manager.choose_zone("America/Chicago")
    assert manager.desks[0].opens == first and "Chicago time" in manager.tab.note.text()
    user.click(manager.tab.instead)
    assert manager.desks[0].opens == other and user.document.undo_stack.count() == 1
    manager.choose_zone("Atlantis")
    assert "no time zone 'Atlantis'" in manager.tab.note.text()
    assert manager.tab.zone.currentText() == user.project.office_zone == "America/Chicago"


def test_without_utc_the_zone_is_explained_and_not_offered(manager):
    manager.open(2, utc=False)
    assert not manager.tab.zone.isEnabled() and manager.tab.why_no_zone.isVisible()


def test_another_days_desk_follows_its_original_but_keeps_its_own_name(manager, user):
    manager.open(TURNS, repeated=True)
    manager.type(4, Column.DISPATCHER, "AB")
    for column, text in (
        (Column.DISPATCHER, "CD"),
        (Column.OPENS, "21:00"),
        (Column.TAGS, "etops"),
        (Column.NAME, "Owl 1"),
    ):
        manager.type(3, column, text)
    tags = frozenset({"ETOPS"})
    assert manager.desks[4] == Desk("Owl 1 (day before)", tags, -180, 360, "AB", repeats="Owl 1")
    manager.tab.add.trigger()
    assert [d.name for d in manager.desks[4:]] == [
        "Owl 2",
        "Owl 1 (day before)",
        "Owl 2 (day before)",
    ]
    manager.type(0, Column.OPENS, "05:00")  # no flight needs the night before now
    assert [d.name for d in manager.desks[3:]] == ["Owl 1", "Owl 2", "Owl 1 (day before)"]
    manager.click(3, Column.NAME)
    manager.tab.remove.trigger()
    assert [d.name for d in manager.desks[3:]] == ["Owl 2"]


@pytest.mark.usefixtures("whole_window")
def test_the_flights_table_shows_takers_and_the_offices_time(manager, user):
    plan = Plan((4, 0, 2), {0: (Takeover(1),), 1: (Takeover(2),), 2: (Takeover(3),)})
    manager.open(TURNS, plan, repeated=True)
    assert user.cell(1, "Taken over by").data() == "Afternoon 1 at 14:00"
    manager.choose_zone("Chicago")
    shown = [user.cell(1, title).data() for title in ("Departs", "Chicago", "Taken over by")]
    assert shown == ["13:00", "08:00", "Afternoon 1 at 09:00"]


@pytest.mark.usefixtures("whole_window")
def test_the_staffed_example_opens_with_names_and_is_solved(user):
    with user.qtbot.waitSignal(user.document.opened):
        user.click(user.window.start_view.examples[1])
    problem = user.project.problem
    assert user.window.filing.name == STAFFED.title and len(problem.desks) == 24
    assert user.project.office_clock.format(problem.desks[0].opens) == "04:30"
    user.finish_solving()
    assert user.project.has_plan and not user.document.figures.violations
    assert all(desk.dispatcher for desk in problem.desks)


@pytest.mark.usefixtures("whole_window")
def test_the_menus_lead_to_the_staff_and_add_a_desk_to_the_chosen_turn(user):
    user.show(FLIGHTS, TURNS)
    user.bench.tabs.setCurrentWidget(user.bench.flights)
    user.window.commands["turns"].trigger()
    assert user.bench.desk_panel.turn.isVisible()
    user.window.editor.choose_desk(2)
    user.window.commands["add_desk"].trigger()
    assert Desk("Afternoon 2", opens=840, closes=1320) in user.project.problem.desks


@pytest.mark.usefixtures("whole_window")
def test_a_desk_with_flights_is_removed_through_a_list_of_moves_and_an_empty_one_at_once(user):
    user.show(FLIGHTS, 3, plan=(0, 1, 1))
    user.window.editor.choose_desk(2)
    user.window.commands["remove_desk"].trigger()
    assert len(user.project.problem.desks) == 2
    user.window.editor.choose_desk(0)
    user.bench.desk_panel.remove.trigger()
    assert user.window.side_windows.replanner.dialog.isVisible()
    assert user.desk_of == (0, 1, 1)


def test_a_click_on_the_zone_lets_typing_replace_it(user):
    manager = Manager(user)
    manager.open(TURNS)
    manager.tab.zone.setFocus(Qt.FocusReason.MouseFocusReason)
    user.click(line := manager.tab.zone.lineEdit())
    user.qtbot.waitUntil(lambda: line.selectedText() == "Zulu (UTC)")
