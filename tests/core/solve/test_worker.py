import os
import random
import signal

import pytest

from flightdesk.model.errors import InputError
from flightdesk.model.rules import OneZone
from flightdesk.solve import kernels
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import PREPARING, Result
from flightdesk.solve.run import solve
from flightdesk.solve.worker import SolverProcess
from tests.days import TEN_FLIGHTS, problem_of, random_flights

SMALL = problem_of(TEN_FLIGHTS, 3)
HARD_FOR_CBC = problem_of(random_flights(random.Random(3), 190, day=900), 15)


@pytest.fixture
def solver():
    kernels.start_loading(kernels.ALL_DAY).result()  # fills the cache that the workers load from
    with SolverProcess() as process:
        yield process


def test_a_worker_gives_the_same_result_and_the_same_errors(solver):
    assert solver.solve(SMALL).figures == solve(SMALL).figures
    with pytest.raises(InputError, match="zone"):
        solver.solve(problem_of(TEN_FLIGHTS, 3, OneZone()))
    assert solver.solve(SMALL).status == "optimal"


@pytest.mark.parametrize(
    ("method", "phase"),
    [
        ("auto", "Making a first plan"),
        ("auto", "Lowering the total"),
        ("colgen", "Working out what no plan can beat"),
        ("colgen", "Combining the desks found"),
        ("compact", "Searching all plans"),
    ],
)
def test_a_worker_killed_in_any_phase_leaves_the_best_plan_and_is_replaced(solver, method, phase):
    def kill(progress):
        if progress.phase == phase and progress.best is not None and not killed:
            killed.append(os.kill(solver.pid, signal.SIGTERM))

    killed = []
    problem = problem_of(HARD_FOR_CBC.flights[:60], 4) if method == "colgen" else HARD_FOR_CBC
    result = solver.solve(problem, SolveOptions(method), on_progress=kill)
    assert result.ending == "failed"
    assert "best plan so far" in result.reason
    assert result.figures.violations == ()
    assert solver.solve(SMALL, SolveOptions("greedy")).figures.total == 100


def test_stop_ends_a_run_that_is_inside_cbc(solver):
    reports = []
    result = solver.solve(
        HARD_FOR_CBC,
        SolveOptions("compact", time_limit=600),
        on_progress=reports.append,
        should_stop=lambda: any(report.phase == "Searching all plans" for report in reports),
    )
    assert (result.status, result.ending) == ("feasible", "stopped")


def test_stop_is_heard_while_the_solver_loads(cold_workers, solver):
    phases = []
    result = solver.solve(
        HARD_FOR_CBC,
        on_progress=lambda report: phases.append(report.phase),
        should_stop=lambda: PREPARING in phases,
    )
    assert (result.status, result.ending) == ("feasible", "stopped")


def test_the_time_limit_ends_a_run_that_is_inside_cbc(solver):
    result = solver.solve(HARD_FOR_CBC, SolveOptions("compact", time_limit=1))
    assert result.ending == "time limit"
    assert result.figures.violations == ()


class Growing:
    """Gains an attribute while it is pickled, as when another thread fills a cached property."""

    def __init__(self):
        self.part, self.last = Part(self), None


class Part:
    def __init__(self, whole):
        self.whole = whole

    def __reduce__(self):
        self.whole.cached = 1
        return int, ()


def answer(problem, options, **_):
    return Result("unknown", "total", lower_bound=problem.cached)


def test_a_problem_that_changes_while_it_is_sent_arrives_and_one_that_cannot_go_raises(solver):
    assert solver.run(answer, Growing(), SolveOptions()).lower_bound == 1
    with pytest.raises(TypeError, match="pickle"):
        solver.run(answer, (n for n in ()), SolveOptions())
