import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from flightdesk.model import rules
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.model.revise import close_desk, with_move_limit
from flightdesk.solve import methods
from flightdesk.solve.bounds import total_bound
from flightdesk.solve.clock import Clock
from flightdesk.solve.colgen.loop import raise_bound_from_peak
from flightdesk.solve.greedy import greedy
from flightdesk.solve.instance import Instance
from flightdesk.solve.options import METHODS, SolveOptions
from flightdesk.solve.run import solve
from flightdesk.solve.search.parameters import PARAMETERS
from flightdesk.solve.search.search import Search
from flightdesk.solve.tracker import Tracker
from tests.brute_force import best_values
from tests.days import TEN_FLIGHTS, problem_of, random_flights
from tests.ruled_days import RULES, ruled_day


def busy_day(flights=200, desks=6, *more):
    return problem_of(random_flights(random.Random(1), flights, day=900), desks, *more)


def test_a_busy_day_is_proved_and_even():
    result = solve(busy_day())
    work = [desk.work for desk in result.figures.desks]
    assert (result.status, result.ending) == ("optimal", "finished")
    assert result.figures.spread <= 1
    assert max(work) < 1.05 * min(work)


def test_the_seed_decides_the_plan():
    first, again, other = (solve(busy_day(), SolveOptions(seed=seed)).plan for seed in (1, 1, 2))
    assert first == again != other


def test_reports_close_in_on_the_result_from_both_sides():
    reports = []
    result = solve(problem_of(TEN_FLIGHTS, 5), on_progress=reports.append)
    bounds = [report.lower_bound for report in reports]
    totals = [report.best for report in reports if report.best is not None]
    assert bounds == sorted(bounds)
    assert totals == sorted(totals, reverse=True)
    assert bounds[0] < bounds[-1] == totals[-1] == 105
    assert [report.plan for report in reports if report.plan][-1] == result.plan


@pytest.mark.parametrize("method", ["auto", "colgen", "compact"])
def test_a_stopped_run_keeps_a_plan(method):
    result = solve(busy_day(), SolveOptions(method), should_stop=lambda: True)
    assert result.ending == "stopped"
    assert result.figures.violations == ()


def test_a_run_out_of_time_says_so_and_claims_nothing():
    result = solve(busy_day(), SolveOptions(time_limit=1e-6))
    assert (result.status, result.ending) == ("feasible", "time limit")
    assert result.lower_bound < result.figures.total


def test_no_plan_in_time_is_not_called_impossible():
    result = solve(busy_day(200, 8, rules.MinFlights(25)), SolveOptions(time_limit=1e-6))
    assert result.status == "unknown"
    assert "not proved" in result.reason


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("flights", "desks", "total"),
    [
        ([Flight("A", 0, 60, 3)], 1, 3),
        ([Flight("A", 0, 60, 3)] * 12, 4, 36),
        ([Flight("A", 0, 60, 0)] * 3, 2, 0),
        (TEN_FLIGHTS, 10, 180),
    ],
    ids=["one flight", "all alike", "no load", "a desk each"],
)
def test_days_at_the_edge(method, flights, desks, total):
    result = solve(problem_of(flights, desks), SolveOptions(method))
    assert (result.status, result.figures.total) == ("optimal", total)


def test_compact_refuses_a_large_day_and_names_auto():
    with pytest.raises(InputError, match="auto"):
        solve(busy_day(400, 20), SolveOptions("compact"))


def test_a_zone_rule_needs_zones():
    with pytest.raises(InputError, match="no flight has a zone"):
        solve(problem_of(TEN_FLIGHTS, 3, rules.OneZone()))


@pytest.mark.parametrize("method", METHODS)
def test_a_wholly_pinned_plan_stays(method):
    plan = Plan([flight % 3 for flight in range(10)])
    result = solve(
        problem_of(TEN_FLIGHTS, 3, pins=dict(enumerate(plan.desk_of))), SolveOptions(method)
    )
    assert (result.status, result.plan) == ("optimal", plan)


def test_re_planning_a_best_plan_moves_nothing():
    problem = busy_day()
    plan = solve(problem).plan
    assert solve(with_move_limit(problem, plan, 20), start=plan).plan == plan


def test_closing_a_desk_places_its_flights_within_the_move_limit():
    problem, plan = close_desk(busy_day(60), solve(busy_day(60)).plan, 2)
    result = solve(with_move_limit(problem, plan, 3), start=plan)
    assert result.figures.unassigned == ()
    assert len(result.plan.moves_from(plan)) <= 3


def test_the_bound_from_the_flights_around_the_peak_is_valid_and_can_help():
    lifted = 0
    for seed, rule in enumerate(list(RULES) * 4):
        problem = ruled_day(seed, "tau", rule)
        if best := best_values(problem):
            instance = Instance(problem)
            tracker = Tracker(instance, SolveOptions(), Clock(30))
            raise_bound_from_peak(Search(tracker))
            assert instance.in_load(tracker.bounds["total"]) <= best["total"]
            lifted += tracker.bounds["total"] > total_bound(instance)
    assert lifted


def needing(tag, *flights):
    return [replace(flight, requires=frozenset({tag})) for flight in flights]


ETOPS_DESKS = (Desk("P", frozenset({"ETOPS"})), Desk("Q", frozenset({"ETOPS"})), Desk("R"))
A, B, C = TEN_FLIGHTS[:3]
# Each flight clashes with the next by τ, and the first with the last by workload.
RING = [Flight("X", 0, 100, 6), Flight("Y", 10, 100, 1), Flight("Z", 20, 100, 6)]


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (problem_of(TEN_FLIGHTS, 2, rules.Tau(100)), ["at least 3 desks", "A, B and C", "06:40"]),
        (problem_of(TEN_FLIGHTS, 11), ["at most 10 desks"]),
        (problem_of(TEN_FLIGHTS, 3, rules.MinFlights(4)), ["at most 3 flights", "at most 2 desks"]),
        (problem_of(TEN_FLIGHTS, 3, rules.MaxLoad(24)), ["A and F", "at least 25"]),
        (problem_of([A, B, C], 2, rules.MaxLoad(35)), ["at least 40", "08:20"]),
        (problem_of([A, B, C], 2, rules.Tau(0), pins={0: 0, 1: 0}), ["Desk 1", "A and B", "Unpin"]),
        (problem_of(needing("INTL", A, B, C), ETOPS_DESKS), ["INTL", "A, B and C"]),
        (problem_of(needing("ETOPS", A, B, C), ETOPS_DESKS, rules.Tau(100)), ["Only P and Q"]),
        (
            problem_of([*RING, Flight("W", 500, 600)], 2, rules.Tau(10), rules.MaxLoad(10)),
            ["X, Y and Z", "use 3 desks", "τ = 9 min", "cap of 12"],
        ),
    ],
)
def test_an_impossible_day_is_explained(problem, words):
    result = solve(problem)
    assert result.status == "infeasible"
    assert [word for word in words if word not in result.reason] == []


@pytest.mark.parametrize(
    ("objective", "above", "has_long_search"),
    [("total", 1.005, False), ("total", 1.05, True), ("balanced", 1.005, True)],
)
def test_a_large_day_that_is_stuck_near_its_bound_skips_the_long_search(
    monkeypatch, objective, above, has_long_search
):
    instance = Instance(busy_day(400, 20))
    tracker = Tracker(instance, SolveOptions(objective=objective), Clock(30))
    tracker.offer(greedy(instance))
    tracker.raise_bound("total", int(tracker.value / above))
    stalls = []
    monkeypatch.setattr(methods, "search_on", lambda _, starts, stall: stalls.append(stall))
    monkeypatch.setattr(methods, "level", lambda _: None)
    monkeypatch.setattr(methods, "raise_bound_from_peak", lambda _: None)
    with ThreadPoolExecutor(1) as core:
        methods.METHODS["auto"](Search(tracker), [], core)
    assert PARAMETERS.stall in stalls
    assert (PARAMETERS.long_stall in stalls) == has_long_search
