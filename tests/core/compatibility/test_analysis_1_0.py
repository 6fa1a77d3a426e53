"""The functions of `flightdesk.analysis` that release 1.0's docs named."""

from flightdesk.analysis import fewest, shift_list, stress, sweep
from flightdesk.analysis.delays import DelayOptions
from flightdesk.analysis.shifts import Staffing
from flightdesk.model.desk import Desk
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.model.schedule import Schedule
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.run import solve

FLIGHTS = (Flight("A", 360, 660, 5), Flight("B", 400, 700, 3))
PROBLEM = Problem(Schedule(FLIGHTS), (Desk("East"), Desk("West")))
APART = evaluate(PROBLEM, Plan((0, 1)))


def test_sweep():
    points = sweep.sweep(PROBLEM, (1, 2), SolveOptions(), solve)
    assert [(point.desks, point.peaks) for point in points] == [(1, (8, 8, 8)), (2, (3, 4, 5))]


def test_fewest_desks():
    found = fewest.fewest_desks(PROBLEM, 7, SolveOptions(), solve)
    assert (found.best.desks, found.proved) == (2, True)


def test_list_shifts():
    assert [row.desk for row in shift_list.list_shifts(APART, Staffing()).rows] == ["East", "West"]
    first = shift_list.list_shifts(APART, Staffing(), go_on=lambda done: done < 1)
    assert [row.desk for row in first.rows] == ["East"]


def test_stress():
    replayed = stress.stress(APART, DelayOptions(replays=10), cap=4)
    assert [(desk.planned, desk.p95) for desk in replayed.desks] == [(5, 5), (3, 3)]
    assert replayed.any_over_cap == 1
