"""Solve and Stop with the real worker process, and what is left when things go wrong."""

import multiprocessing
import os
import random
import signal
from dataclasses import replace

import pytest

from flightdesk.model.desk import Desk
from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK
from flightdesk.model.rules import MaxLoad, MinFlights, Tau
from flightdesk.solve import kernels
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import COMPILING
from flightdesk.solve.run import solve
from tests.days import TEN_FLIGHTS, random_flights, shared_file
from tests.gui.driver import freeze_after_first_plan, peaks_by_hand

KILL = getattr(signal, "SIGKILL", signal.SIGTERM)
GREEDY = SolveOptions(method="greedy")


def start_a_long_run(user):
    flights = random_flights(random.Random(3), 600, day=1200)
    user.show(flights, 20, options=SolveOptions(method="colgen", time_limit=600))
    freeze_after_first_plan(user.window.solver.worker)
    user.start_solving()
    user.qtbot.waitUntil(lambda: user.project.has_plan)
    assert user.window.solver.worker.busy


def test_small_and_odd_days_are_solved_and_a_solve_is_one_undo_step(user):
    alike = [Flight("Same", 600, 700, 5)] * 6
    for flights, desks, total in ((TEN_FLIGHTS[:1], 1, 25), (alike, 3, 30), (TEN_FLIGHTS, 10, 180)):
        user.show(flights, desks)
        user.solve()
        assert sum(peaks_by_hand(user.project)) == total
        assert user.tile("bound") == (str(total), "✓ proven best")
        assert not user.window.grab().isNull()
        user.press("Ctrl+Z")
        assert not user.project.has_plan

    user.show(TEN_FLIGHTS, 3, plan=[2] * 10)
    user.document.select([0, 1])
    user.press("Ctrl+K")
    user.window.controls.aim.setCurrentText("Lightest busiest desk")
    user.solve()
    assert user.desk_of[:2] == (2, 2)
    assert user.project.lower_bound == max(peaks_by_hand(user.project)) == 45


def test_an_impossible_day_is_told_as_proved_with_its_cause(user):
    user.show(TEN_FLIGHTS, 1, Tau(0))
    user.solve()
    assert user.notice.title.text() == "Proved impossible"
    assert "at least 2 desks: A and B" in user.notice.text.text()
    assert user.document.undo_stack.count() == 0

    user.type_in(user.window.controls.desks, "2\r")
    assert user.notice.title.text() == "Before your change"
    user.click(user.notice.buttons["Solve again"])
    user.finish_solving()
    assert user.project.has_plan


def test_none_found_in_time_is_not_called_impossible(user):
    flights = random_flights(random.Random(1), 400, day=1200)
    user.show(flights, 20, MinFlights(20), options=SolveOptions(time_limit=1e-6))
    user.solve()
    assert user.notice.title.text() == "No plan found in time"
    assert "Allow more time" in user.notice.text.text()
    assert not user.project.has_plan


def test_a_plan_with_a_lighter_busiest_desk_is_offered(user):
    user.open(shared_file("thesis/ww.csv"))
    user.window.controls.aim.setCurrentText("Lowest total")
    user.window.controls.desks.setValue(4)
    user.solve()
    lowest = peaks_by_hand(user.project)
    assert user.notice.title.text() == "A lighter busiest desk"
    said, offer = user.notice.text.text(), user.notice.buttons["Use that plan"]
    user.click(offer)
    lighter = peaks_by_hand(user.project)
    assert sum(lighter) > sum(lowest) and max(lighter) < max(lowest)
    assert f"total of {sum(lighter)} and a busiest desk of {max(lighter)}" in said
    user.press("Ctrl+Z")
    assert peaks_by_hand(user.project) == lowest


def test_a_flight_pinned_during_a_run_stays_put_in_the_offered_plan(user):
    user.show(TEN_FLIGHTS, 3, plan=[2] * 10, options=GREEDY)
    user.start_solving()
    user.document.select([0])
    user.window.commands["pin"].trigger()
    user.finish_solving()
    user.click(user.notice.buttons["Use that plan"])
    assert user.desk_of == (2, 1, 2, 1, 0, 0, 2, 1, 2, 0)


def test_an_offered_plan_is_withdrawn_when_it_no_longer_fits(user):
    user.show(TEN_FLIGHTS, 3, options=GREEDY)
    user.start_solving()
    user.window.editor.move([0], 2)
    user.finish_solving()
    assert user.notice.isVisible()
    user.type_in(user.window.controls.desks, "2\r")
    assert user.notice.isHidden()


def test_a_weaker_run_keeps_the_bound_and_the_praise_is_only_for_the_solvers_plan(user):
    status = user.bench.progress.status
    user.show(TEN_FLIGHTS, 3)
    user.solve()
    proved, praise = user.project.lower_bound, status.text()
    assert "proven best" in praise
    user.drag(0, to=(user.desk_of[0] + 1) % 3)
    assert "proven" not in status.text()
    user.press("Ctrl+Z")
    assert status.text() == praise

    user.window.controls.method.setCurrentText("Greedy")
    user.solve()
    assert user.project.lower_bound == proved < sum(peaks_by_hand(user.project))


def test_a_result_never_overwrites_what_was_done_meanwhile(user):
    user.show(TEN_FLIGHTS, 3, options=GREEDY)
    user.start_solving()
    user.window.editor.move([0], 2)
    user.finish_solving()
    assert user.desk_of == (2, *[NO_DESK] * 9)
    user.click(user.notice.buttons["Use that plan"])
    assert user.desk_of == (0, 1, 2, 1, 0, 0, 2, 1, 2, 0)

    user.start_solving()
    user.window.controls.desks.setValue(4)
    edited = user.project
    user.finish_solving()
    assert user.project is edited
    assert "changed meanwhile" in user.notice.text.text()

    user.start_solving()
    user.show(TEN_FLIGHTS, 4, options=GREEDY)
    user.finish_solving()
    assert not user.project.has_plan


def test_stop_keeps_the_best_plan(user):
    start_a_long_run(user)
    user.click(user.window.tools.stop)
    user.finish_solving()
    assert not user.document.figures.violations
    assert user.bench.progress.status.text().startswith("Stopped")
    assert user.document.undo_stack.count() == 1


def test_a_run_stopped_while_the_solver_is_compiled_is_called_rough(user, monkeypatch):
    loading = kernels.Loading()
    loading.is_slow, loading.phase = True, COMPILING
    user.show(TEN_FLIGHTS, 3)
    with monkeypatch.context() as patch:
        patch.setattr(kernels, "start_loading", lambda _: loading)
        patch.setattr(user.window.solver.worker.process, "solve", solve)  # in this process
        user.start_solving()
        user.qtbot.waitUntil(lambda: any(e.is_waiting for e in user.bench.progress.events))
        user.click(user.window.tools.stop)
        user.finish_solving()
    assert user.notice.title.text() == "Only a rough plan"
    assert NO_DESK not in user.desk_of and "proven" not in user.tile("bound")[1]

    user.click(user.notice.buttons["Solve again"])
    user.finish_solving()
    assert user.tile("bound")[1] == "✓ proven best" and not user.notice.isVisible()


def test_a_killed_worker_leaves_a_message_and_the_best_plan_and_solve_works_again(user):
    start_a_long_run(user)
    os.kill(user.window.solver.worker.process.pid, KILL)
    user.finish_solving()
    assert user.notice.title.text() == "The solver failed"
    assert not user.document.figures.violations
    user.document.change("Method", replace(user.project, options=GREEDY))
    user.solve()
    assert user.notice.isHidden()
    assert user.bench.progress.status.text().startswith(("Finished", "Solved"))


def test_a_worker_killed_while_it_waits_is_replaced(user):
    user.show(TEN_FLIGHTS, 3, options=GREEDY)
    user.window.begin(None)
    pid = user.window.solver.worker.process.pid
    os.kill(pid, KILL)
    user.qtbot.waitUntil(lambda: pid not in [p.pid for p in multiprocessing.active_children()])
    user.solve()
    assert user.desk_of == (0, 1, 2, 1, 0, 0, 2, 1, 2, 0)


def test_solve_and_stop_pressed_fast_and_often(user):
    rng, tools = random.Random(4), user.window.tools
    user.show(TEN_FLIGHTS, 3)
    for _ in range(60):
        user.click(rng.choice([tools.solve, tools.stop]))
        user.qtbot.wait(rng.choice([0, 0, 5, 30]))
        assert tools.solve.isEnabled() != tools.stop.isEnabled()
    user.finish_solving()
    user.solve()
    assert user.tile("bound") == (str(sum(peaks_by_hand(user.project))), "✓ proven best")


@pytest.mark.parametrize("when", ["at once", "mid-solve"])
def test_closing_the_window_leaves_no_process(user, when):
    others = set(multiprocessing.active_children())
    if when == "at once":
        user.show(TEN_FLIGHTS, 3)
        user.start_solving()
    else:
        start_a_long_run(user)
    user.document.undo_stack.setClean()
    assert user.window.close()
    assert set(multiprocessing.active_children()) <= others


def test_a_staff_that_cannot_keep_the_cap_is_offered_a_plan_without_it(user):
    flights = [Flight("A", 400, 500, 6), Flight("B", 450, 550, 6)]
    user.show(flights, (Desk("Early", opens=360, closes=840),), MaxLoad(10))
    user.solve()
    user.click(user.notice.buttons["Solve without the cap"])
    user.finish_solving()
    assert (user.desk_of, user.project.problem.rules, user.project.alert) == ((0, 0), (), 10)
    assert user.tile("busiest") == ("12", "1 desk above 10")
