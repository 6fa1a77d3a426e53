"""In Live, nothing that the manager does rewrites the past unasked."""

import random

import pytest

from flightdesk.office.like import with_set_up_of
from flightdesk_gui.desks.columns import Column
from flightdesk_gui.live.switch import AFRESH, PAST_STANDS
from tests.gui import turns
from tests.gui.live.day import FLYING, LANDED, LIGHT, NEXT, NOON, held_before, small_day


def test_a_flight_under_way_is_handed_over_now_and_a_later_one_moves(manager):
    manager.drag(FLYING, to=2)
    manager.drag(NEXT, to=1)
    assert manager.desk_of == (0, 0, 1, 1, 2)
    assert manager.handovers() == [(FLYING, NOON, 0, 2)]
    assert manager.logged() == [("Handed over", "Flying"), ("Moved", "Next")]
    manager.drag(FLYING, to=0, minute=NOON)
    assert manager.handovers() == []


def test_a_drag_shows_the_peaks_from_now_on(manager):
    manager.hold(LIGHT, over=0)
    preview = manager.chart.preview
    assert [preview.after(desk).peaks for desk in range(3)] == ["6 → 8", "5 → 7", "2 → 0"]
    assert preview.best == 1
    manager.drop()


def test_a_flight_that_has_landed_stays(manager):
    before = manager.project
    manager.drag(LANDED, to=2)
    assert manager.project == before
    assert "Landed ended at 10:00" in manager.notice.text.text()


def test_a_swap_hands_both_flights_over_now(manager):
    manager.document.select([FLYING, LIGHT])
    manager.press("Ctrl+Shift+X")
    assert manager.handovers() == [(FLYING, NOON, 0, 2), (LIGHT, NOON, 2, 0)]


def test_with_hours_a_flight_is_handed_over_now_and_again_at_the_closing(manager):
    manager.go_live(turns.three_turns())
    manager.drag(turns.LONG, to=turns.EARLY_1)
    manager.drag(turns.LONG, to=turns.LATE_1, minute=15 * 60)
    assert [h[1:] for h in manager.handovers() if h[0] == turns.LONG] == [
        (NOON, turns.EARLY_2, turns.EARLY_1),
        (14 * 60, turns.EARLY_1, turns.LATE_1),
        (22 * 60, turns.LATE_1, turns.NIGHT),
    ]


def test_other_edits_are_refused_for_the_past_and_logged_for_the_rest(manager):
    before, controls = manager.project, manager.window.controls
    for edit in (
        lambda: manager.type_cell(FLYING, "Desk", "2"),
        lambda: manager.type_cell(LANDED, "Load", "1"),
        lambda: manager.window.commands["delete"].trigger(),
        lambda: controls.desks.setValue(2),
        lambda: controls.lead_time.setValue(30),
    ):
        manager.notice.dismiss()
        manager.bench.flights.note.clear()
        edit()
        assert manager.project == before
        assert "the past stands" in manager.notice.text.text() + manager.bench.flights.note.text()
    assert (controls.desks.whole, controls.lead_time.whole) == (3, 0)
    manager.type_cell(NEXT, "Desk", "2")
    assert manager.window.editor.rename_desk(0, "East")
    assert manager.logged() == [("Moved", "Next"), ("Edited", "")]


@pytest.mark.parametrize("keys", ["F5", "Ctrl+R"])
def test_solve_and_replan_ask_first_even_after_live_is_switched_off(manager, keys):
    manager.drag(FLYING, to=2)
    for _ in ("on", "off"):
        before = manager.project
        manager.press(keys)
        assert (manager.project, manager.notice.title.text()) == (before, PAST_STANDS)
        assert not manager.window.solver.worker.busy
        manager.press("Ctrl+L")


def test_the_whole_day_is_planned_again_on_request_and_undo_brings_it_back(manager):
    manager.drag(FLYING, to=2)
    before = manager.project
    manager.press("F5")
    manager.click(manager.notice.buttons[AFRESH])
    manager.finish_solving()
    assert (manager.project.now, manager.project.log, manager.handovers()) == (None, (), [])
    manager.press("Ctrl+Z")
    manager.press("Ctrl+Z")
    assert manager.project == before


@pytest.mark.parametrize("seed", range(3))
def test_no_run_of_drags_and_commands_alters_the_past(manager, seed):
    rng = random.Random(seed)
    for _ in range(25):
        manager.live.clock.set_time(manager.project.now + rng.choice([0, 0, 1, 25]))
        project = manager.project
        past = held_before(project, project.now)
        flight, desk = (
            rng.randrange(len(project.flights)),
            rng.randrange(len(project.problem.desks)),
        )
        command = rng.choice([*["drag"] * 8, "cancel", "go_home", "delete", "remove_desk"])
        if command == "drag":
            manager.drag(flight, to=desk, minute=rng.choice([None, project.now]))
        elif command == "remove_desk":
            manager.window.editor.remove_desk(desk)
        else:
            manager.document.select([flight])
            manager.window.editor.choose_desk(desk)
            manager.window.commands[command].trigger()
        assert held_before(manager.project, project.now) == past
    assert manager.project.log


def test_a_sick_call_stays_with_its_day_when_the_whole_day_is_planned_again(manager):
    desks = manager.project.problem.desks
    manager.pick(manager.on_header(2), "goes home now")
    manager.press("F5")
    manager.click(manager.notice.buttons["Plan the whole day again"])
    manager.finish_solving()
    assert manager.project.problem.desks[2].closes and not manager.project.log
    assert with_set_up_of(small_day(), manager.project)[0].problem.desks == desks
    manager.window.editor.rename_desk(0, "East")
    assert with_set_up_of(small_day(), manager.project)[0].problem.desks[0].name == "East"


def test_undo_hands_a_flight_back_now_and_refuses_what_has_been_worked(manager):
    manager.drag(FLYING, to=2)
    manager.type_time("13:00")
    past = held_before(manager.project, 780)
    manager.press("Ctrl+Z")
    assert manager.handovers() == [(FLYING, NOON, 0, 2), (FLYING, 780, 2, 0)]
    assert held_before(manager.project, 780) == past
    assert manager.logged() == [("Handed over", "Flying"), ("Edited", "")]
    manager.pick(manager.on_header(2), "goes home now")
    manager.type_time("14:00")
    before = manager.project
    manager.press("Ctrl+Z")
    assert manager.project is before
    assert "the past stands" in manager.notice.text.text()
    assert "goes home" in manager.window.commands["undo"].text()


def test_another_name_on_a_desk_that_has_begun_takes_over_now_on_a_new_desk(manager):
    def name(desk, person):
        model = manager.bench.desks.desks
        model.setData(model.index(desk, Column.DISPATCHER), person)

    manager.go_live(turns.three_turns())
    past = held_before(manager.project, NOON)
    name(turns.LATE_1, "P01")  # it has yet to open
    name(turns.EARLY_2, "P02")  # it had no name
    assert len(manager.project.problem.desks) == 5
    name(turns.EARLY_2, "P03")
    old, new = (manager.project.problem.desks[place] for place in (turns.EARLY_2, 5))
    assert (old.dispatcher, old.closes) == ("P02", NOON)
    assert (new.name, new.dispatcher, new.span) == ("Early 2 relief", "P03", (NOON, 14 * 60))
    assert [handover[1:] for handover in manager.handovers() if handover[0] == turns.LONG] == [
        (NOON, turns.EARLY_2, 5),
        (14 * 60, 5, turns.LATE_2),
        (22 * 60, turns.LATE_2, turns.NIGHT),
    ]
    assert held_before(manager.project, NOON) == past
    name(turns.EARLY_2, "P04")
    assert "P02 has worked Early 2" in manager.bench.desk_panel.note.text()
