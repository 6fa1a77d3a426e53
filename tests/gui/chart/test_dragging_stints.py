"""Dragging on desks with hours, where a flight may have several stints."""

import random

import pytest
from PySide6.QtWidgets import QApplication

from flightdesk.model.desk import Desk
from flightdesk.model.figures import evaluate
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.stints import holders
from flightdesk.project import Project
from flightdesk_gui.chart.drawing import Marks
from flightdesk_gui.chart.paint import verdict
from flightdesk_gui.chart.paint_headers import status
from tests.days import problem_of, random_flights
from tests.gui.turns import (
    DAWN,
    EARLY_1,
    EARLY_2,
    FLIGHTS,
    HOUR,
    LATE_1,
    LATE_2,
    LONG,
    NIGHT,
    NOON,
    PLAN,
    three_turns,
)

AFTERNOON = 15 * HOUR


def begin(user, project):
    user.document.open(project)
    QApplication.processEvents()


def held_by(user, flight):
    return holders(user.project.problem, user.project.plan, flight)


def said(user, target):
    return " ".join(text for text, _ in verdict(user.chart.frame, user.chart.preview, target))


def header(user, desk):
    marks = Marks(preview=user.chart.preview)
    return status(user.chart.frame, user.chart.scene.row_of(desk), marks)[0]


def test_dragging_a_later_stint_changes_only_who_takes_it_over(user):
    begin(user, project := three_turns(solver_plan=PLAN))
    user.hold(LONG, over=LATE_1, minute=AFTERNOON)
    assert "Late 1: peak 5 → 12" in said(user, LATE_1)
    assert header(user, LATE_2) == "9 → 2"
    user.drop()
    assert held_by(user, LONG) == [EARLY_2, LATE_1, NIGHT]
    assert user.tile("edits") == ("1", "busiest +3, handovers +0")
    assert user.document.undo_stack.undoText() == "Hand Long over to Late 1"
    user.press("Ctrl+Z")
    assert user.project == project


def test_dragging_the_first_stint_keeps_the_takers(user):
    begin(user, three_turns())
    user.drag(LONG, to=EARLY_1)
    assert held_by(user, LONG) == [EARLY_1, LATE_2, NIGHT]


def test_closed_desks_say_so_and_refuse_the_drop(user):
    begin(user, three_turns())
    user.hold(DAWN, over=LATE_1)
    assert [d for d in range(5) if header(user, d) == "Closed"] == [LATE_1, LATE_2, NIGHT]
    assert "Late 1 is closed at 07:00, when Dawn starts." in said(user, LATE_1)
    user.qtbot.waitUntil(lambda: not user.chart.preview.untried)  # the chart tries them by itself
    assert "★ Best: Early 2" in said(user, LATE_1)
    user.drop()
    assert user.project.plan == PLAN and user.document.undo_stack.count() == 0


def test_a_desk_with_a_relief_hands_to_no_other(user):
    begin(user, three_turns(changed={EARLY_1: {"hands_to": "Late 1"}}))
    user.hold(NOON, over=LATE_2, minute=AFTERNOON)
    assert "Early 1 hands all its flights to Late 1" in said(user, LATE_2)
    user.drop()
    assert held_by(user, NOON) == [EARLY_1, LATE_1]


def test_a_waiting_flight_gets_its_takers_when_it_is_dropped(user):
    begin(user, three_turns(plan=PLAN.moved([LONG], NO_DESK).taken_over(LONG, ())))
    user.hold(LONG, over=EARLY_2)
    assert "2 handovers more" in said(user, EARLY_2)
    user.drop()
    assert held_by(user, LONG) == [EARLY_2, LATE_2, NIGHT]  # Late 2 has 2, and Late 1 has 5


def test_arrow_keys_reach_a_later_stint(user):
    begin(user, three_turns())
    user.activate()
    user.click_chart(user.on_flight(LONG))
    user.press("Down")
    stint = user.document.stint_in_hand(min(user.document.selection))
    assert (FLIGHTS[stint.flight].name, stint.desk) == ("Noon", LATE_1)


@pytest.mark.parametrize("seed", range(3))
def test_previews_come_true_and_the_best_desk_is_first_in_rank(user, seed):
    rng = random.Random(seed)
    hours = [(0, 120), (0, 200), (100, 260), (120, 600), (180, 600), (200, 600)]
    desks = [Desk(f"D{k}", opens=opens, closes=closes) for k, (opens, closes) in enumerate(hours)]
    problem = problem_of(random_flights(rng, 12), desks)
    begin(user, Project(problem, Plan.empty(12)))
    for _ in range(30):
        stint = rng.choice([p for row in user.chart.scene.rows for lane in row.lanes for p in lane])
        start = stint.profile.start
        others = [d for d, desk in enumerate(desks) if desk.is_open(start) and d != stint.desk]
        user.hold(stint.flight, over=(to := rng.choice(others)), minute=start)
        preview = user.chart.preview
        assert sorted(preview.targets) == others and preview.best == preview.targets[0]
        promised = preview.after(to).peak
        user.drop()
        fresh = evaluate(problem, user.project.plan)
        assert fresh == user.document.figures and fresh.desks[to].peak == promised
        assert to in held_by(user, stint.flight)
        assert all(handover.target != NO_DESK for handover in fresh.handovers)
