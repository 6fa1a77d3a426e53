import random

import pytest

from flightdesk.analysis.cap import with_cap
from flightdesk.analysis.fewest import fewest_desks
from flightdesk.analysis.sweep import sweep
from flightdesk.files.opening import open_project
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.model.rules import MaxLoad, MinFlights, Tau
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import Result
from flightdesk.solve.run import solve
from tests.days import TEN_FLIGHTS, problem_of, random_flights, shared_file

OPTIONS = SolveOptions(time_limit=120)
# Two of these never fit under a cap of 10, though their sum asks for only 6 desks.
BULKY = [Flight(f"F{number}", 0, 60, 6) for number in range(10)]


def best_total(flights, desks, *rules):
    problem = problem_of(flights, desks, *rules)
    plans = [()]
    for _ in flights:  # the desks are alike, so each flight joins a used desk or the next one
        plans = [(*plan, desk) for plan in plans for desk in range(min(len(set(plan)) + 1, desks))]
    every = (evaluate(problem, Plan(plan)) for plan in plans)
    return min((figures.total for figures in every if not figures.violations), default=None)


@pytest.mark.parametrize("seed", range(5))
def test_each_count_gets_its_best_plan(seed):
    flights, seen = random_flights(random.Random(seed), 6), []
    problem = problem_of(flights, 2, Tau(15))
    points = sweep(problem, range(1, 8), OPTIONS, solve, on_point=seen.append)
    assert [point.desks for point in seen] == list(range(1, 8))
    for point in points:
        total = best_total(flights, point.desks, Tau(15))
        if total is None:
            assert (point.verdict, point.peaks) == ("proved impossible", None)
            continue
        peaks = [desk.peak for desk in evaluate(point.problem, point.result.plan).desks]
        assert sum(peaks) == total
        assert point.peaks == pytest.approx((min(peaks), total / point.desks, max(peaks)), abs=0.01)


def test_the_thesis_east_west_day_totals_981_on_2_to_10_desks():
    problem = open_project(shared_file("thesis/ew.csv")).problem
    points = sweep(problem, range(2, 11), OPTIONS, solve)
    assert [(p.result.figures.total, p.verdict) for p in points] == [(981, "proven best")] * 9


def test_a_stop_keeps_the_counts_done():
    seen = []
    hooks = {"on_point": seen.append, "should_stop": lambda: len(seen) == 2}
    points = sweep(problem_of(TEN_FLIGHTS, 1), range(1, 9), OPTIONS, solve, **hooks)
    assert [point.desks for point in points] == [1, 2]


def test_desks_keep_their_names_and_pins():
    problem = problem_of(TEN_FLIGHTS, (Desk("East"), Desk("West")), pins={0: 1})
    one, three = sweep(problem, (1, 3), OPTIONS, solve)
    assert not one.has_plan and "A is pinned to West" in one.result.reason
    assert [desk.name for desk in three.problem.desks] == ["East", "West", "Desk 3"]
    assert three.result.plan.desk_of[0] == 1


@pytest.mark.parametrize("counts", [(), (0, 1), range(1, 500)])
def test_unusable_counts_are_refused(counts):
    with pytest.raises(InputError, match="desk"):
        sweep(problem_of(TEN_FLIGHTS, 1), counts, OPTIONS, solve)


@pytest.mark.parametrize("seed", range(16))
def test_the_fewest_desks_match_brute_force(seed):
    rng = random.Random(seed)
    flights, cap = random_flights(rng, 6, day=120), rng.randint(10, 20)
    rules = rng.choice([(), (Tau(20),), (MinFlights(2),)])
    counts = range(1, 7)
    least = next((m for m in counts if best_total(flights, m, MaxLoad(cap), *rules)), None)
    fewest = fewest_desks(problem_of(flights, 1, MaxLoad(1), *rules), cap, OPTIONS, solve)
    assert (fewest.best and fewest.best.desks, fewest.proved) == (least, True)
    assert least is None or fewest.best.peaks.busiest <= cap


@pytest.mark.parametrize("unsettled", [6, 8, 9])
def test_one_unsettled_count_below_leaves_the_fewest_unproved(unsettled):
    def out_of_time_once(problem, options, *, should_stop):
        if len(problem.desks) == unsettled:
            return Result("unknown", options.objective, ending="time limit")
        return solve(problem, options, should_stop=should_stop)

    fewest = fewest_desks(problem_of(BULKY, 1), 10, OPTIONS, out_of_time_once)
    assert (fewest.best.desks, fewest.at_least, fewest.proved) == (10, unsettled, False)
    assert "not proved" in fewest.describe()


def test_a_stopped_search_claims_nothing():
    fewest = fewest_desks(problem_of(BULKY, 1), 10, OPTIONS, solve, should_stop=lambda: True)
    assert (fewest.best, fewest.at_least, fewest.proved) == (None, 6, False)


def test_counts_that_a_sweep_solved_are_not_solved_again():
    problem, solved = with_cap(problem_of(BULKY, 1), 10), []
    known = sweep(problem, (7, 9, 10), OPTIONS, solve)
    fewest = fewest_desks(problem, 10, OPTIONS, solve, known=known, on_point=solved.append)
    assert [point.desks for point in solved] == [6, 8]
    assert fewest.describe().startswith("It takes 10 desks")


def test_a_flight_above_the_cap_is_named():
    fewest = fewest_desks(problem_of(TEN_FLIGHTS, 1), 24, OPTIONS, solve)
    assert fewest.proved and not fewest.best
    assert "No number of desks" in fewest.describe() and "A and F" in fewest.describe()
