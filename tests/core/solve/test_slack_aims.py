"""The aims that spend the slack, against every plan of a small day."""

import random
from dataclasses import replace
from fractions import Fraction
from math import ceil, gcd
from time import sleep

import pytest

from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.rules import Tau, ZonePenalty
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.run import solve
from tests.brute_force import all_plans, judge_of, workload
from tests.days import TEN_FLIGHTS, problem_of, random_flights
from tests.ruled_days import RULES, ruled_day

CASES = [(), *((rule,) for rule in RULES)]


def with_airports(problem, rng):
    routes = (rng.sample(["JFK", "BOS", "LAX", "SFO", "ORD"], 2) for _ in problem.flights)
    flights = tuple(
        replace(flight, origin=origin, destination=destination)
        for flight, (origin, destination) in zip(problem.flights, routes, strict=True)
    )
    return replace(problem, schedule=replace(problem.schedule, flights=flights))


def plan_values(problem):
    """The values of each plan that keeps the rules."""
    judge, desks = judge_of(problem), range(len(problem.desks))
    work = [workload(problem, [flight]).total() for flight in problem.flights]
    found = {}
    for plan in all_plans(problem):
        if values := judge(plan):
            held = [[f for f, k in enumerate(plan) if k == desk] for desk in desks]
            ends = [[problem.flights[f] for f in own] for own in held]
            airports = sum(len({a for f in own for a in (f.origin, f.destination)}) for own in ends)
            found[plan] = values | {
                "underworked": sum(
                    2 * len(desks) * sum(work[f] for f in own) < sum(work) for own in held
                ),
                "airports": round(airports / len(desks), 4),
                "strays": sum(plan[f] != desk for f, desk in problem.usual.items()),
            }
    return found


def within_slack(problem, plans, percent):
    levels = [level for f in problem.flights for level in workload(problem, [f]).values()]
    levels += [round(100 * rule.load) for rule in problem.rules if isinstance(rule, ZonePenalty)]
    grain, lightest = gcd(*levels), min(round(100 * plan["busiest"]) for plan in plans)
    most = grain * ceil(Fraction(lightest * (100 + percent), 100 * grain))
    return [plan for plan in plans if round(100 * plan["busiest"]) <= most]


def check(seed, rules, objective, steady=False, method="auto"):
    rng = random.Random(f"{seed} {rules}")
    problem, slack = with_airports(ruled_day(seed, *rules), rng), rng.choice([0, 5, 5, 30])
    if steady:
        usual = {f: rng.randrange(len(problem.desks)) for f in range(1, len(problem.flights))}
        problem = replace(problem, usual=usual)
    plans, result = (
        plan_values(problem),
        solve(problem, SolveOptions(method, objective, slack=slack)),
    )
    if not plans:
        assert (result.status, result.plan) == ("infeasible", None)
        return
    got, allowed = plans[result.plan.desk_of], within_slack(problem, plans.values(), slack)
    assert got in allowed, "the busiest desk is above the slack"

    figure = "total" if objective == "balanced" else objective
    for aim in ["underworked"] * (objective == "balanced") + ["strays"] * steady + [figure]:
        assert got[aim] == min(plan[aim] for plan in allowed), aim
        allowed = [plan for plan in allowed if plan[aim] == got[aim]]
    bounded = plans.values()
    if objective == "airports":
        bounded = within_slack(problem, bounded, slack)
    assert result.lower_bound <= min(plan[figure] for plan in bounded)
    assert (result.status == "optimal") == (result.lower_bound == got[figure])
    assert result.figures.value(objective) == got[figure]


@pytest.mark.parametrize("rules", CASES, ids=lambda rules: "".join(rules) or "plain")
@pytest.mark.parametrize("objective", ["balanced", "airports"])
def test_the_guards_hold_and_the_bound_is_valid(objective, rules):
    for seed in range(2):
        check(seed, rules, objective)


@pytest.mark.parametrize("rules", CASES, ids=lambda rules: "".join(rules) or "plain")
def test_flights_leave_their_usual_desks_only_where_the_slack_forbids_them(rules):
    for seed, objective in enumerate(["total", "balanced", "airports"]):
        check(seed, rules, objective, steady=True)


@pytest.mark.parametrize("objective", ["balanced", "airports"])
@pytest.mark.parametrize("method", ["colgen", "compact"])
def test_the_other_methods_keep_the_guards_too(method, objective):
    for seed in range(3):
        check(seed, (), objective, method=method)


def test_a_new_desk_gets_its_share_from_balance_although_flights_leave_their_usual_desks():
    flights = [Flight(f"F{n}", 100 * n, 100 * n + 50, 5) for n in range(8)]
    problem = problem_of(flights, 2, usual=dict.fromkeys(range(8), 0))
    lowest, balanced = solve(problem), solve(problem, SolveOptions(objective="balanced"))
    assert lowest.plan.desk_of.count(1) == 1
    assert "1 desk with under half the mean work. Try the objective balanced." in lowest.hint
    assert (balanced.plan.desk_of.count(1), balanced.hint) == (2, "")


def test_balance_is_not_advised_where_it_cannot_help():
    flights = [Flight("Long", 0, 600, 20), Flight("Short", 0, 20, 1)]
    assert solve(problem_of(flights, 2)).hint == ""


def test_flights_left_by_a_day_with_hours_count_as_a_plain_desks_own():
    left = Flight("Left", -60, 100, 5, watch=(0, 100), carried=True, origin="A", destination="B")
    own = [Flight(f"F{n}", 50, 90, 2, origin="A", destination="C") for n in range(2)]
    result = solve(problem_of([left, *own], 2, pins={0: 0}), SolveOptions(objective="airports"))
    assert (result.plan.desk_of, result.figures.airports, result.lower_bound) == ((0, 1, 1), 2, 2)


def test_regions_need_airports():
    with pytest.raises(InputError, match="no flight has an origin"):
        solve(problem_of(TEN_FLIGHTS, 3), SolveOptions(objective="airports"))


@pytest.mark.parametrize("objective", ["total", "balanced"])
def test_a_seed_gives_one_plan_however_the_two_cores_interleave(objective):
    problem = problem_of(random_flights(random.Random(5), 24), 7, Tau(10))
    options = SolveOptions(objective=objective, time_limit=600)
    runs = [solve(problem, options, on_progress=note) for note in (None, lambda _: sleep(0.005))]
    assert runs[0].statistics["columns"], "the second core had nothing to do"
    assert runs[0].plan == runs[1].plan
