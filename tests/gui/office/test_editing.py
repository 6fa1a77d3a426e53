"""Whatever is edited in an office's view, the store comes to hold just what the window shows."""

import pytest

from flightdesk.api.office import Office
from flightdesk.model.stretch import ONE_DAY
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
