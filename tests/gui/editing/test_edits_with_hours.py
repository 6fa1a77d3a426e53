from dataclasses import replace

import pytest

from flightdesk.editing import edits
from flightdesk.model.flight import Flight
from flightdesk.model.revise import with_desk_changed
from flightdesk.model.stints import holders
from tests.gui.turns import (
    DAWN,
    EARLY_1,
    EARLY_2,
    HOUR,
    LATE_1,
    LATE_2,
    LONG,
    NIGHT,
    NOON,
    PLAN,
    three_turns,
)


def held_by(user, flight):
    return holders(user.project.problem, user.project.plan, flight)


def change_desk(user, place, **fields):
    problem = user.project.problem
    changed = with_desk_changed(problem, place, replace(problem.desks[place], **fields))
    assert user.window.editor.apply("Change a desk", lambda p: replace(p, problem=changed))


def test_a_new_flight_and_a_new_name_keep_the_handovers_and_the_reliefs():
    project = three_turns(changed={EARLY_1: {"hands_to": "Late 1"}, NIGHT: {"repeats": "Late 1"}})
    project = edits.with_problem(project, usual={NOON: EARLY_1})
    project = edits.with_flights_added(project, [Flight("New", 0, 60)])
    project = edits.with_desk_renamed(project, LATE_1, "West")
    assert project.plan.takeovers == PLAN.takeovers
    assert project.problem.usual == {NOON: EARLY_1}
    assert project.problem.desks[EARLY_1].hands_to == project.problem.desks[NIGHT].repeats == "West"


@pytest.mark.usefixtures("whole_window")
def test_a_flight_retimed_past_a_closing_gets_the_lightest_taker_in_the_same_step(user):
    user.document.open(three_turns())
    user.type_cell(DAWN, "Arrives", "15:00")
    assert held_by(user, DAWN) == [EARLY_1, LATE_1]  # which has 5 then, and Late 2 has 7
    assert not user.document.figures.violations
    user.press("Ctrl+Z")
    assert user.project == three_turns()


def test_other_hours_and_a_removed_desk_leave_no_flight_with_nobody(user):
    user.document.open(three_turns())
    change_desk(user, EARLY_1, closes=13 * HOUR)
    assert held_by(user, NOON) == [EARLY_1, EARLY_2, LATE_1]
    user.window.editor.remove_desk(LATE_2)
    assert held_by(user, LONG) == [EARLY_2 - 1, LATE_1, NIGHT - 1]


@pytest.mark.parametrize(
    ("fields", "bound"),
    [
        ({"closes": 15 * HOUR}, None),
        ({"opens": 5 * HOUR}, None),
        ({"hands_to": "Late 2"}, None),
        ({"dispatcher": "Relief"}, 7),
        ({"name": "East"}, 7),
    ],
)
def test_the_bound_goes_with_hours_and_reliefs_and_stays_with_names(user, fields, bound):
    user.document.open(replace(three_turns(), lower_bound=7))
    change_desk(user, EARLY_1, **fields)
    assert user.project.lower_bound == bound


def test_the_bound_goes_with_the_usual_desks(user):
    user.document.open(replace(three_turns(), lower_bound=7))
    user.document.change("Usual", edits.with_problem(user.project, usual={NOON: EARLY_2}))
    assert user.project.lower_bound is None
