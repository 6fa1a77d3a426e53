import datetime

from PySide6.QtCore import Qt

from flightdesk import read
from flightdesk.api.office import Office
from flightdesk.files.desks import read_turns
from flightdesk.turns.design import weekly_hours
from flightdesk_gui import file_dialogs
from flightdesk_gui.analysis.window import AnalysisWindow
from flightdesk_gui.office import opening
from tests.gui.analysis.gestures import click, column_texts, tab_titles, type_in
from tests.gui.office.keeper import stored, titles
from tests.weeks import MONDAY, write_flights

TUESDAY = MONDAY + datetime.timedelta(1)


def open_page(user, suggested=MONDAY):
    window = AnalysisWindow(user.document, user.window)
    window.show_page("turns")
    user.qtbot.waitExposed(window)
    page = window.pages["turns"]
    assert page.ask.first.day == suggested  # the day that is shown, or the last whole week
    page.ask.first.show_day(MONDAY)
    for box, text in ((page.ask.days, "3"), (page.ask.turns, "3"), (page.ask.cap, "25")):
        type_in(box, text)
    click(page.ask.more)
    type_in(page.ask.starts, "2, 6, 14, 18, 22", then=Qt.Key.Key_Tab)
    return page


def work(user, page, button):
    with user.qtbot.waitSignal(page.jobs.busy_changed, check_params_cb=lambda busy: not busy):
        click(button)
    return page.status.message.text()


def test_turns_are_designed_and_hold_from_a_date_as_one_undo_step(start, office):
    user = start(office)
    page, before = open_page(user), stored(office)
    try:
        assert tab_titles(page.window()) == ["Design turns", "What if flights run late?"]
        type_in(page.ask.fixed, "six")
        assert "write 22:00-06:00" in page.status.message.text()
        type_in(page.ask.fixed, "06:00-14:00", then=Qt.Key.Key_Tab)
        said = work(user, page, page.ask.design)
        hours = weekly_hours(page.design.turns)
        assert f"{hours} paid hours a week" in said and "the 336 of today's turns" in said
        assert ["Morning", "06:00–14:00"] in [row[:2] for row in page.table.texts()]
        assert column_texts(page.trials, 1)[0].startswith("holds")
        assert page.by_turns.curve and page.by_cap.curve and len(page.week.hours) == 2
        assert stored(office) == before

        page.since.show_day(TUESDAY)
        said = work(user, page, page.adopt)
        assert "hold from Tue 7 Jan on. The workload cap in your rules is now 25" in said
        assert page.status.next_step.text() == "Fill the rota…"
        user.settle()
        after = stored(office)
        assert titles(office)[-1] == "Use the designed turns from Tue 7 Jan on"
        assert after.turns_on(TUESDAY) == page.design.turns
        assert after.turns_on(MONDAY) == before.turns_on(MONDAY)
        assert after.set_up.options == before.set_up.options
        assert all(leg.holdings for leg in after.legs.values())
        user.document.undo()
        user.settle()
        assert (stored(office).legs, stored(office).shifts) == (before.legs, before.shifts)
    finally:
        page.window().shutdown()


def test_turns_designed_from_a_file_are_saved_or_used_in_a_new_office(
    start, files, tmp_path, monkeypatch
):
    user = start()
    user.document.open(read(files[0], date=MONDAY))
    page = open_page(user)
    try:
        type_in(page.ask.days, "5")
        assert "5 days planned" in work(user, page, page.ask.design)
        assert not page.adopt.isEnabled()
        monkeypatch.setattr(file_dialogs, "ask_to_save", lambda *_: tmp_path / "new.csv")
        click(page.save)
        assert read_turns(tmp_path / "new.csv")[0] == page.design.turns

        turns, path = page.design.turns, tmp_path / "new.flightoffice"
        monkeypatch.setattr(file_dialogs, "ask_to_save", lambda *_: path)
        monkeypatch.setattr(opening, "with_date_and_zone", lambda _, day: day)
        page.window().command_wanted.connect(lambda key: user.window.commands[key].trigger())
        click(page.status.next_step)
        user.qtbot.waitUntil(page.adopt.isEnabled)
        assert "hold from Mon 6 Jan on" in work(user, page, page.adopt)
        user.settle()
        assert stored(path).turns_on(MONDAY) == turns
        assert all(leg.holdings for leg in stored(path).legs_in(page.design.stretch))
    finally:
        page.window().shutdown()


def test_planning_stops_before_a_day_that_outgrows_the_turns(start, tmp_path):
    usual = [(day * 1440 + 420, day * 1440 + 720, 20) for day in range(10)]
    crowd = [(8 * 1440 + 420, 8 * 1440 + 720, 20)] * 3
    schedule = write_flights(tmp_path / "days.csv", sorted(usual + crowd))
    (turns := tmp_path / "turns.csv").write_text("desk,opens,closes,count\nDay,05:00,15:00,4\n")
    with Office(path := tmp_path / "ops.flightoffice", create=True) as office:
        office.week(schedule, turns, date=MONDAY, days=10)
    user = start(path)
    user.go_to(MONDAY + datetime.timedelta(9))
    page = open_page(user, suggested=MONDAY + datetime.timedelta(3))
    try:
        type_in(page.ask.days, "7")
        assert "outgrows these turns" in work(user, page, page.ask.design)
        assert "too few on Tue 14 Jan" in work(user, page, page.adopt)
        user.settle()
        planned = {leg.date for leg in stored(path).legs.values() if leg.holdings}
        assert planned == {MONDAY + datetime.timedelta(day) for day in range(8)}
    finally:
        page.window().shutdown()
