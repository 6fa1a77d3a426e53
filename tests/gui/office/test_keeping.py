"""From a single day to an office, and back."""

from openpyxl import load_workbook
from PySide6.QtCore import QDate, QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from flightdesk.files.office.database import backup_folder
from flightdesk.files.project import load_project
from flightdesk.model.clock import DAY
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk_gui.desks.zone_box import ZoneBox
from flightdesk_gui.office.bar import DateBox
from flightdesk_gui.office.commands import USE_DESKS
from flightdesk_gui.office.opening import RESTORE
from flightdesk_gui.shell.offices import BY_ITSELF
from flightdesk_gui.widgets.table import Table
from tests.gui import turns
from tests.gui.driver import LEFT, PLAIN, SHIFT, choose
from tests.gui.office.conftest import TURNS
from tests.gui.office.keeper import stored, titles
from tests.gui.shell.test_other_days import import_it
from tests.weeks import MONDAY

TUESDAY, WEDNESDAY, THURSDAY, FRIDAY = (MONDAY + days * ONE_DAY for days in range(1, 5))


def scroll_right(keeper):
    area, at = keeper.chart.viewport(), QPointF(400, 200)
    event = QWheelEvent(
        *(at, at, QPoint(), QPoint(0, -120), Qt.MouseButton.NoButton, SHIFT),
        *(Qt.ScrollPhase.NoScrollPhase, False),
    )
    QApplication.sendEvent(area, event)


def test_a_day_is_kept_as_an_office_planned_as_a_week_and_found_again(start, files, tmp_path):
    keeper, path = start(), tmp_path / "ops.flightoffice"
    with keeper.answering(choose(files[0]), import_it(keeper)):
        keeper.press("Ctrl+O")
    keeper.qtbot.waitUntil(lambda: bool(keeper.project.flights))
    keeper.bench.desk_panel.load_file(files[1])
    keeper.solve()
    day = {
        f.name: desk
        for f, desk in zip(keeper.project.flights, keeper.project.desk_names, strict=True)
    }

    def name_the_zone(dialog):
        assert not any(box.isVisible() for box in dialog.findChildren(DateBox))
        dialog.findChild(ZoneBox).setEditText("London")
        keeper.click(dialog.ok)

    with keeper.answering(name_the_zone, choose(path)):
        keeper.window.commands["week"].trigger()
    keeper.settle()
    timeline, week = stored(path), keeper.commands.week
    assert timeline.setting("office-zone") == "Europe/London"
    assert {
        leg.name: timeline.shifts[leg.holdings[0].shift].name
        for leg in timeline.legs_in(Stretch(MONDAY))
    } == {name: desk.removesuffix(" (day before)") for name, desk in day.items()}
    assert keeper.bar.message.text().startswith("The plan ends on Mon 6 Jan. The schedule goes on")
    assert week.isVisible() and not keeper.window.isWindowModified()

    keeper.click(week.plan)
    keeper.qtbot.waitUntil(lambda: week.is_current and "5 of 7" in week.overview.summary)
    assert stored(path) == timeline and week.status.message.text().startswith("Trial")
    keeper.click(week.accept_trial)
    keeper.settle()
    keeper.qtbot.waitUntil(lambda: week.is_current)
    assert all(leg.holdings for leg in stored(path).legs.values())
    with keeper.choosing(workbook := tmp_path / "week.xlsx"):
        keeper.click(week.export)
    keeper.qtbot.waitUntil(lambda: "Wrote" in week.status.message.text())
    assert load_workbook(workbook).sheetnames and not list(tmp_path.glob("*.flightdesk"))

    keeper.click(week.report)
    report = keeper.window.offices.telling.report
    keeper.qtbot.waitUntil(report.save_button.isEnabled)
    assert (report.date.day, report.days.value()) == (MONDAY, 7)
    report.close()

    cell = week.grid.model().index(4, 2)
    name, peak = week.overview.rows[4][0], week.overview.rows[4][1][2].peak
    QTest.mouseClick(week.grid.viewport(), LEFT, PLAIN, week.grid.visualRect(cell).center())
    keeper.wait_for(WEDNESDAY)
    assert keeper.window.editor.desk == keeper.desk(name)
    assert keeper.document.figures.desks[keeper.desk(name)].peak == peak
    assert keeper.chart.scene.duty_of(keeper.desk("Night 1 (day before)")) == (
        "P05",
        "Tue 22:00–06:00",
    )
    assert keeper.window.close()

    keeper = start()
    assert (keeper.session.date, keeper.window.windowTitle()) == (FRIDAY, "ops[*] – Flightdesk")
    assert keeper.bar.message.text() == "The schedule ends on Fri 10 Jan."
    keeper.window.commands["close_office"].trigger()
    assert keeper.window.start_view.isVisible() and keeper.session is None
    assert start().session is None


def test_the_chart_goes_through_midnight_and_solve_is_a_trial(start, office):
    keeper = start(office)
    keeper.press("Ctrl+PgUp")
    keeper.wait_for(TUESDAY)
    keeper.press("Ctrl+PgUp")
    keeper.press("Ctrl+PgDown")
    keeper.wait_for(TUESDAY)
    keeper.chart.zoom(4)
    before = keeper.chart.frame
    keeper.click(keeper.bar.previous)
    keeper.wait_for(MONDAY)
    after = keeper.chart.frame
    assert (round(after.scale, 2), round(after.first / 5)) == (
        round(before.scale, 2),
        round(before.first / 5),
    )
    while keeper.session.date == MONDAY:
        before = keeper.chart.frame
        scroll_right(keeper)
        QApplication.processEvents()
    assert keeper.session.date == TUESDAY
    assert abs(keeper.chart.frame.first + DAY - before.first) < 2

    keeper.chart.fit()
    for _ in range(len(keeper.document.figures.desks[keeper.desk("Morning 2")].flights)):
        keeper.move(keeper.starter_on("Morning 2"), "Morning 1")
    keeper.settle()
    lopsided, record = keeper.project.plan, stored(office)
    keeper.solve()
    assert keeper.session.trial, keeper.notice.text.text()
    assert keeper.project.plan != lopsided and keeper.bench.progress.events
    keeper.move(keeper.starter_on("Morning 2"), "Morning 1")
    assert "Accept it or discard it" in keeper.notice.text.text()
    keeper.press("Ctrl+Z")
    assert (keeper.project.plan, stored(office)) == (lopsided, record)
    keeper.solve()
    solved = keeper.project.plan
    keeper.accept_trial()
    assert keeper.project.plan == solved and stored(office).legs != record.legs
    keeper.press("Ctrl+Z")
    keeper.settle()
    assert (keeper.project.plan, stored(office).legs) == (lopsided, record.legs)
    keeper.window.commands["changes"].trigger()
    keeper.qtbot.waitUntil(lambda: not keeper.commands.reader.busy)
    table = next(
        t
        for t in keeper.window.findChildren(Table)
        if t.isVisible() and t.window() is not keeper.window
    )
    assert table.model().index(0, 4).data() == "Undo: Plan Tue 7 Jan"


def test_desks_turns_and_schedules_change_from_a_date_on(start, office, files):
    def people(desk):
        timeline = stored(office)
        shifts = (timeline.shifts[f"{date}/{desk}"] for date in (MONDAY, TUESDAY, WEDNESDAY))
        return list(map(timeline.person_name, shifts))

    keeper = start(office)
    keeper.go_to(TUESDAY)
    model = keeper.bench.desks.desks
    model.setData(model.index(keeper.desk("Morning 1"), 4), "P07")
    keeper.settle()
    assert people("morning 1") == ["P01", "P07", "P01"]
    keeper.click(keeper.notice.buttons[USE_DESKS])
    keeper.accept_trial()
    assert people("morning 1") == ["P01", "P07", "P07"]

    files[1].write_text(TURNS.replace("Afternoon 2,14:00,22:00,P04\n", ""))
    keeper.go_to(WEDNESDAY)
    with keeper.choosing(files[1]):
        keeper.window.commands["load_turns"].trigger()
    keeper.accept_trial()
    timeline = stored(office)
    assert f"{WEDNESDAY}/afternoon 2" not in timeline.shifts
    assert all(leg.holdings for leg in timeline.legs.values())

    keeper.click(keeper.bar.more)
    keeper.accept_trial()
    assert keeper.session.extent.last_planned == FRIDAY

    before, lines = stored(office), files[0].read_text().splitlines(keepends=True)
    gone = next(line for line in lines if line.startswith(f"{THURSDAY},XY3,"))
    files[0].write_text("".join(line for line in lines if line != gone))
    keeper.window.filing.open(files[0])
    with keeper.answering(import_it(keeper)):
        keeper.click(keeper.notice.buttons["Load it into the office"])
    keeper.finish_solving()
    assert "1 cancelled" in keeper.bar.message.text()
    keeper.accept_trial()
    changed = [leg for leg in stored(office).legs.values() if leg != before.legs[leg.id]]
    assert [leg.name for leg in changed if leg.cancelled] == ["XY3"] and len(changed) < 4


def test_projects_are_brought_in_and_an_undated_day_is_asked_its_date(start, office, tmp_path):
    keeper, days = start(office), [tmp_path / f"{name}.flightdesk" for name in ("mon", "tue")]
    for date, path in zip((MONDAY, TUESDAY), days, strict=True):
        keeper.go_to(date)
        with keeper.choosing(path):
            keeper.press("Ctrl+Shift+S")
    keeper.window.filing.open(days[0])
    keeper.click(keeper.notice.buttons[BY_ITSELF])
    assert keeper.session is None and keeper.project == load_project(days[0])

    def choose_both(dialog):
        dialog.setDirectory(str(tmp_path))
        dialog.findChild(QLineEdit, "fileNameEdit").setText(" ".join(f'"{d.name}"' for d in days))
        dialog.accept()

    with keeper.answering(choose_both, choose(second := tmp_path / "second.flightoffice")):
        keeper.window.commands["bring_in"].trigger()
    keeper.settle()
    both = Stretch(MONDAY, 2)
    assert [g.holdings for g in stored(second).legs_in(both)] == [
        g.holdings for g in stored(office).legs_in(both)
    ]

    def give_date(dialog):
        dialog.findChild(DateBox).setDate(QDate(2025, 1, 9))
        keeper.click(dialog.ok)

    keeper.document.open(turns.three_turns())
    for path in (office, tmp_path / "third.flightoffice"):
        known = titles(office)
        with keeper.answering(give_date, choose(path)):
            keeper.window.commands["keep"].trigger()
        keeper.settle()
        assert titles(office) == known
        assert ("holds an office already" in keeper.notice.text.text()) == (path == office)
    assert keeper.session.date == THURSDAY and keeper.project.has_plan


def test_a_damaged_office_is_restored_from_its_backup(start, office):
    keeper = start(office)
    record = stored(office)
    keeper.window.close()
    assert list(backup_folder(office).iterdir())
    office.write_bytes(b"\0" * 5000)
    keeper = start()
    assert keeper.session is None and "is damaged" in keeper.notice.text.text()
    keeper.click(keeper.notice.buttons[RESTORE])
    keeper.settle()
    assert keeper.project.has_plan and stored(office) == record


def test_an_office_in_a_synced_folder_is_warned_of(start, office):
    (folder := office.with_name("Dropbox")).mkdir()
    keeper = start(office.rename(folder / office.name))
    assert "synced folder" in keeper.notice.text.text()


def test_each_step_of_setting_up_an_office_offers_the_next(start, files, tmp_path):
    keeper = start()
    with keeper.answering(choose(files[0]), import_it(keeper)):
        keeper.press("Ctrl+O")
    keeper.qtbot.waitUntil(lambda: bool(keeper.project.flights))
    with keeper.answering(lambda dialog: keeper.click(dialog.ok), choose(tmp_path / "new")):
        keeper.window.commands["keep"].trigger()
    keeper.settle()
    assert list(keeper.notice.buttons) == ["Design turns…", "Load turns…"]

    files[1].write_text("desk,opens,closes\nDay,06:00,18:00\nNight,18:00,06:00\n")
    with keeper.choosing(files[1]):
        keeper.click(keeper.notice.buttons["Load turns…"])
    keeper.accept_trial()
    keeper.click(keeper.bar.plan_on)
    keeper.click(keeper.commands.week.plan)
    keeper.accept_trial()
    assert "no people yet" in keeper.bar.message.text()
    assert keeper.window.controls.desks.whole == 2 < len(keeper.project.problem.desks)

    keeper.click(keeper.bar.fill_rota)
    people = keeper.commands.people
    keeper.qtbot.waitUntil(lambda: people.tables.shown is not None)
    (names := tmp_path / "people.csv").write_text("name\nP01\nP02\n")
    with keeper.choosing(names):
        keeper.click(people.first_steps["people"])
    keeper.settle()
    assert people.bar["make"].isEnabled() and not people.first_steps["people"].isVisible()
    assert not keeper.bar.fill_rota.isVisible()


def test_a_whole_date_can_be_typed_over_the_one_shown(qtbot):
    qtbot.addWidget(box := DateBox())
    for typed, shown in (
        ("2008-03-12", "Wed 2008-03-12"),
        ("Thu 2009-12-31", "Thu 2009-12-31"),
        ("2008-4-3", "Thu 2008-04-03"),
    ):
        box.selectAll()
        QTest.keyClicks(box, typed)
        QTest.keyClick(box, Qt.Key.Key_Return)
        assert f"{box.day:%a %Y-%m-%d}" == shown
