import random
from functools import cache

import pytest

from flightdesk.solve.options import METHODS, PEAK_AIMS, SolveOptions
from flightdesk.solve.run import solve
from tests.brute_force import best_values, judge_of
from tests.ruled_days import RULES, ruled_day

EXACT = ("auto", "compact")
PAIRS = [tuple(random.Random(seed).sample(sorted(RULES), 2)) for seed in range(24)]


@cache
def day_and_best(seed, rules, objective):
    """All methods are held against the same answer, which is found once."""
    problem = ruled_day(seed, *rules)
    return problem, best_values(problem, objective)


def check(seed, rules, method, objective):
    problem, best = day_and_best(seed, rules, objective)
    result = solve(problem, SolveOptions(method, objective))
    if best is None:
        assert result.plan is None
        assert result.reason
        assert result.status == "infeasible" or (result.status == "unknown" and method not in EXACT)
        return
    if result.plan is None:
        assert (method, result.status) == ("greedy", "unknown")
        return
    values = judge_of(problem)(result.plan.desk_of)
    assert values is not None, "the plan breaks a rule"
    assert {aim: result.figures.value(aim) for aim in PEAK_AIMS} == values
    assert result.lower_bound <= best[objective] <= values[objective]
    assert (result.status == "optimal") == (result.lower_bound == values[objective])
    if method in EXACT:
        assert result.status == "optimal"


@pytest.mark.parametrize("objective", PEAK_AIMS)
@pytest.mark.parametrize("method", METHODS)
def test_the_optimum_lies_between_bound_and_plan(method, objective):
    for seed in range(6):
        check(seed, (), method, objective)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("method", METHODS)
def test_each_rule_is_kept_and_leaves_the_bound_valid(method, rule):
    for seed, objective in enumerate(("total", *PEAK_AIMS)):
        check(seed, (rule,), method, objective)


@pytest.mark.parametrize("pair", PAIRS, ids=" and ".join)
@pytest.mark.parametrize("method", METHODS)
def test_pairs_of_rules_are_kept_and_leave_the_bound_valid(method, pair):
    seed = PAIRS.index(pair)
    check(seed, pair, method, ("total", *PEAK_AIMS)[seed % 4])


@pytest.mark.parametrize("seed", range(12))
def test_auto_settles_the_later_aims_too(seed):
    problem = ruled_day(seed)
    assert judge_of(problem)(solve(problem).plan.desk_of) == best_values(problem)


def test_a_solution_of_cbc_that_breaks_its_own_rows_does_not_end_the_proof():
    check(81_054, ("max-idle",), "auto", "spread")
