import random
from dataclasses import replace
from itertools import compress, product

import pytest
from PySide6.QtCore import Qt

from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.model.revise import close_desk
from flightdesk.model.rules import Tau
from flightdesk.model.schedule import Schedule
from flightdesk.project import Project
from flightdesk.solve.options import SolveOptions
from flightdesk_gui.replan.dialog import Replanner
from tests.days import TEN_FLIGHTS, problem_of, random_flights
from tests.gui.analysis.gestures import click, column_texts, type_in
from tests.gui.driver import held_at_first_report

LOPSIDED = Plan((0, 1, 1, 0, 0, 2, 2, 2, 2, 2))


@pytest.fixture
def replanner(document):
    replanner = Replanner(document)
    yield replanner
    replanner.shutdown()


def answered(qtbot, dialog, limit=None):
    if limit is not None:
        type_in(dialog.limit, str(limit), then=Qt.Key.Key_Tab)
        dialog.limit.interpretText()
    qtbot.waitUntil(lambda: "Looking" not in dialog.status.message.text())
    return dialog


def test_the_best_single_move_is_listed_and_accepted_as_one_step(qtbot, document, replanner):
    document.open(replace(document.project, plan=LOPSIDED))
    before, problem, total = document.project, document.problem, document.figures.total
    moves = (evaluate(problem, LOPSIDED.moved([f], desk)) for f in range(10) for desk in range(3))
    best = min(figures.total for figures in moves if not figures.violations)
    assert best < total

    replanner.replan()
    dialog = answered(qtbot, replanner.dialog, limit=0)
    assert not dialog.table.texts() and not dialog.accept_button.isEnabled()
    answered(qtbot, dialog, limit=1)
    ((kind, name, *_, was, now, _),) = dialog.table.texts()
    assert dialog.comparison.values["Total"].text() == f"{total} → {best}"
    assert document.project is before

    click(dialog.accept_button)
    (moved,) = document.project.plan.moves_from(LOPSIDED)
    assert (kind, name, was) == ("Moved", TEN_FLIGHTS[moved].name, before.desk_names[moved])
    assert (document.project.desk_names[moved], document.figures.total) == (now, best)
    # Neither the move limit nor the bound that held only under it is left behind.
    assert (document.problem, document.project.lower_bound) == (problem, None)
    document.undo()
    assert document.project is before


def test_closing_a_desk_shares_out_its_flights_unless_rejected(qtbot, document, replanner):
    before = document.project
    replanner.close_desk(1)
    click(answered(qtbot, replanner.dialog, limit=0).reject_button)
    assert document.project is before

    replanner.close_desk(1)
    dialog = answered(qtbot, replanner.dialog)
    assert column_texts(dialog.table, 1) == ["B", "D", "H"]
    click(dialog.accept_button)
    assert [desk.name for desk in document.problem.desks] == ["Desk 1", "Desk 3"]
    assert not document.figures.violations and document.undo_stack.count() == 1
    for was, now in zip(before.desk_names, document.project.desk_names, strict=True):
        assert was in (now, "Desk 2")


def test_waiting_flights_are_placed_for_the_busiest_desk_unless_another_aim_is_chosen(
    qtbot, document, replanner
):
    problem, plan = close_desk(document.problem, document.project.plan, 1)
    splits = (
        plan.moved((1, 3, 7), 0).moved(compress((1, 3, 7), bits), 1)
        for bits in product((0, 1), repeat=3)
    )
    every = [evaluate(problem, split) for split in splits]
    replanner.close_desk(1)
    dialog = answered(qtbot, replanner.dialog, limit=0)
    shown = dialog.comparison.values
    assert "The busiest desk is" in dialog.status.message.text()
    assert shown["Busiest desk"].text().endswith(f" {min(f.busiest for f in every)}")
    qtbot.keyClick(dialog.aim, Qt.Key.Key_Down)
    assert "The total is" in answered(qtbot, dialog).status.message.text()
    assert shown["Total"].text().endswith(f" {min(f.total for f in every)}")


def test_a_revised_schedule_keeps_what_matches(qtbot, document, replanner):
    first, second, *others = TEN_FLIGHTS
    revised = Schedule((Flight("K", 600, 900, 5), *others, replace(second, arrival=1260)))
    before = dict(zip("ABCDEFGHIJ", document.project.desk_names, strict=True))
    replanner.load_revised(revised)
    dialog = answered(qtbot, replanner.dialog, limit=0)
    assert "9 flights, 1 of them at new times. New: 1. Removed: 1." in dialog.story.text()
    listed = [row[:2] for row in dialog.table.texts()]
    assert listed == [["New", "K"], ["Removed", first.name], ["Retimed", second.name]]
    click(dialog.accept_button)
    assert document.problem.schedule == revised and not document.figures.violations
    assert document.project.desk_names[1:] == [before[f.name] for f in revised.flights[1:]]


def test_where_no_plan_exists_the_change_can_still_be_taken(qtbot, document, replanner):
    document.open(replace(document.project, problem=replace(document.problem, rules=(Tau(100),))))
    replanner.close_desk(1)
    dialog = answered(qtbot, replanner.dialog)
    said = dialog.status.message.text()
    assert "needs at least 3 desks" in said and "however many flights move" in said
    assert dialog.comparison.captions["Total"].text() == "Total, 3 not placed"
    assert dialog.besides.text() == "besides the 3 to be placed"
    assert column_texts(dialog.table, 0) == ["Waiting"] * 3
    click(dialog.accept_button)
    assert document.problem.names(document.figures.unassigned) == "B, D and H"


def test_a_proposal_never_overwrites_a_later_change(qtbot, document, replanner):
    replanner.close_desk(0)
    dialog = answered(qtbot, replanner.dialog)
    document.change("Edit", replace(document.project, plan=LOPSIDED))
    click(dialog.accept_button)
    assert document.project.plan == LOPSIDED and "no longer fits" in dialog.status.message.text()


def test_the_best_plan_so_far_is_listed_and_can_be_accepted_while_the_search_goes_on(
    qtbot, document, replanner
):
    problem = problem_of(random_flights(random.Random(2), 600, day=1200), 20)
    plan = Plan(tuple(flight % 20 for flight in range(600)))
    document.open(Project(problem, plan, SolveOptions(time_limit=600)))
    dialog = replanner.dialog
    with held_at_first_report(replanner.solver, lambda progress: progress.plan):
        replanner.close_desk(0)
        qtbot.waitUntil(dialog.accept_button.isEnabled)
        assert "You can accept this one now" in dialog.status.message.text()
        listed = {row[1]: row[-2] for row in dialog.table.texts()}
        click(dialog.accept_button)
    desks = zip(document.problem.flights, document.project.desk_names, strict=True)
    assert len(listed) >= 30 and listed.items() <= {(f.name, desk) for f, desk in desks}
