"""Whatever is edited in an office's view, the store comes to hold just what the window shows."""

import pytest
from msgspec.structs import replace

from flightdesk.api.office import Office
from flightdesk.files.office.store import Store
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.office.changes import between
from flightdesk.office.views import day_view
from flightdesk.project.settings import with_settings
from flightdesk_gui.desks.table import Column
from tests.gui.office.keeper import stored, titles
from tests.weeks import MONDAY

TUESDAY = MONDAY + ONE_DAY


@pytest.mark.parametrize("has_hours", [True, False])
def test_each_kind_of_edit_is_stored_and_undone(start, files, tmp_path, has_hours):
    with Office(path := tmp_path / "ops.flightoffice", create=True) as made:
        made.week(files[0], files[1] if has_hours else 3, date=MONDAY, days=5)
    keeper, record = start(path), stored(path)
    keeper.go_to(TUESDAY)
    editor, flight = keeper.window.editor, len(keeper.project.flights) // 2

    def on_flight(command):
        keeper.document.select([flight])
        keeper.window.commands[command].trigger()

    def setting(name, value):
        editor.apply(name, lambda project: with_settings(project, {name: value}))

    edits = (
        lambda: on_flight("pin"),
        lambda: keeper.type_cell(flight, "Load", "9"),
        lambda: on_flight("duplicate"),
        lambda: on_flight("delete"),
        lambda: editor.rename_desk(2, "East"),
        lambda: keeper.window.commands["add_desk"].trigger(),
        lambda: editor.remove_desk(2),
        lambda: setting("requires", "airport = DEN requires HIGH"),
        lambda: setting("lead-time", 20),
        lambda: setting("office-zone", "Europe/Paris"),
        lambda: setting("tau", 5),
    )
    for number, edit in enumerate(edits, 2):
        edit()
        shown = keeper.project
        keeper.settle()
        assert len(titles(path)) == number, keeper.notice.text.text()
        view = day_view(stored(path), TUESDAY)
        assert (view.problem, view.plan) == (shown.problem, shown.plan)
    for _ in edits:
        keeper.document.undo()
    keeper.settle()
    assert keeper.notice.title.text() != "Not changed", keeper.notice.text.text()
    assert (stored(path).legs, stored(path).settings) == (record.legs, record.settings)


def test_all_day_desks_are_solved_in_the_worker_and_tended(start, files, tmp_path):
    with Office(path := tmp_path / "ops.flightoffice", create=True) as made:
        made.week(files[0], 3, date=MONDAY, days=3)
    keeper = start(path)
    keeper.go_to(TUESDAY)
    keeper.type_in(keeper.window.controls.desks, "4\r")
    keeper.solve()
    assert not keeper.window.commands["print"].isEnabled()
    keeper.accept_trial()
    assert all(desk.flights for desk in keeper.document.figures.desks)
    keeper.press("Ctrl+L")
    keeper.type_time("23:00+0")
    keeper.pick(keeper.on_header(0), "goes home now")
    keeper.type_time("00:30")
    keeper.wait_for(TUESDAY + ONE_DAY)
    keeper.settle()
    assert (keeper.project.now, titles(path)[-1]) == (30, "Desk 1 goes home")
    assert not keeper.document.figures.unassigned


def test_an_edit_of_the_desks_leaves_the_days_before_and_after_alone(start, office, files):
    def other_days():
        return {key: s for key, s in stored(office).shifts.items() if s.date != TUESDAY}

    keeper, shifts = start(office), other_days()
    keeper.go_to(TUESDAY)
    panel, model = keeper.bench.desk_panel, keeper.bench.desks.desks
    files[1].write_text("desk,opens,closes\nEarly,06:00,18:00\nLate,18:00,06:00\n")
    for edit in (
        lambda: model.setData(model.index(keeper.desk("Night 1"), Column.CLOSES), "07:00"),
        lambda: model.setData(model.index(keeper.desk("Morning 1"), Column.TAGS), "ETOPS"),
        lambda: keeper.window.editor.choose_desk(keeper.desk("Night 1")) or panel.add.trigger(),
        lambda: keeper.window.editor.remove_desk(keeper.desk("Night 2")),
        lambda: panel.load_file(files[1]),
        panel.all_day.click,
    ):
        known = len(titles(office))
        edit()
        keeper.settle()
        assert len(titles(office)) == known + 1, panel.note.text()
        assert other_days() == shifts


def test_days_without_a_plan_are_listed_with_one_reason_and_no_bound(start, files, tmp_path):
    with Office(path := tmp_path / "ops.flightoffice", create=True) as office:
        office.week(*files, date=MONDAY, days=3, office_zone="America/Denver")
    keeper = start(path)
    files[1].write_text("desk,opens,closes\nEarly,06:00,14:00\n")
    keeper.commands.planner.load_turns(files[1], TUESDAY)
    keeper.finish_solving()
    said = keeper.notice.text.text()
    assert "Wed 8 Jan got no plan. Tue 7 Jan: No plan exists." in said
    assert said.count("No plan exists") == 1 and said.endswith("Times are Zulu.")
    assert keeper.session.trial and not keeper.bench.progress.remark.text()
    keeper.click(keeper.bar.discard)
    assert not keeper.notice.isVisible()


def test_what_was_said_of_a_trial_goes_when_it_is_discarded(start, office, files):
    keeper = start(office)
    files[1].write_text("desk,count,opens,closes\nEarly,3,06:00,18:00\nLate,3,18:00,06:00\n")
    keeper.commands.planner.load_turns(files[1], TUESDAY)
    keeper.finish_solving()
    keeper.commands.planner.load_turns(files[1], TUESDAY)
    assert "discard it first" in keeper.notice.text.text()
    keeper.click(keeper.bar.discard)
    assert not keeper.notice.isVisible()
    assert keeper.bench.progress.status.text() == "Last run, not the plan shown"


def test_a_day_left_out_between_planned_ones_is_offered_for_planning(start, office):
    before = stored(office)
    legs = [replace(leg, holdings=()) for leg in before.legs_in(Stretch(TUESDAY))]
    with Store(office) as store:
        store.commit(between(before, before.with_records(legs), "plan", "Leave it out", None))
    keeper = start(office)
    for date in (MONDAY, TUESDAY):
        keeper.go_to(date)
        assert keeper.bar.message.text() == "Tue 7 Jan has no plan, though later days have."
    keeper.click(keeper.bar.plan_on)
    assert keeper.commands.week.first.day == TUESDAY
