import random

import pytest

from flightdesk.model.figures import evaluate
from flightdesk.model.plan import NO_DESK
from flightdesk.model.rules import CHOSEN_RULES
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.run import solve
from tests import brute_force_hours as brute
from tests.staffed_days import RULES, STAFFINGS, plan_of, random_chains, staffed_day

PAIRS = [tuple(random.Random(seed).sample(sorted(RULES), 2)) for seed in range(16)]


def check(problem):
    """Whether there is a plan."""
    best = brute.least_busiest(problem)
    result = solve(problem, SolveOptions(objective="busiest"))
    if best is None:
        assert (result.plan, bool(result.reason)) == (None, True)
        # The exact model leaves idle time out, so it cannot always prove that.
        idle = any("idle" in rule.key for rule in problem.rules)
        assert result.status == "infeasible" or (idle and result.status == "unknown")
        return False
    assert result.plan, result.reason
    chains = [
        (first, *(desk for desk, _ in result.plan.takeovers.get(place, ())))
        for place, first in enumerate(result.plan.desk_of)
    ]
    assert all(chain in brute.chains_of(problem, place) for place, chain in enumerate(chains))
    peaks, broken = brute.judge_of(problem)(chains)
    assert not broken
    assert [desk.peak for desk in result.figures.desks] == peaks
    assert result.lower_bound <= best == max(peaks)
    assert (result.status == "optimal") == (result.lower_bound == best)
    return True


def test_every_rule_is_tried():
    assert {rule.key for rule in CHOSEN_RULES} <= RULES.keys()


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_is_kept_and_leaves_the_bound_valid(rule):
    assert sum(check(staffed_day(seed, rule)) for seed in range(len(STAFFINGS))) > 0


@pytest.mark.parametrize("pair", PAIRS, ids=" and ".join)
def test_pairs_of_rules_are_kept_beside_reliefs(pair):
    check(staffed_day(PAIRS.index(pair), *{"reliefs": None, **dict.fromkeys(pair)}))


@pytest.mark.parametrize("rule", RULES)
def test_the_evaluator_agrees_on_any_plan(rule):
    seen = set()
    for seed in range(15):
        problem = staffed_day(seed, rule)
        chains = random_chains(problem, random.Random(seed))
        if (NO_DESK,) in chains:
            continue
        figures = evaluate(problem, plan_of(chains))
        peaks, broken = brute.judge_of(problem)(chains)
        assert {violation.rule for violation in figures.violations} == broken
        assert set(figures.handovers) == brute.handovers(problem, chains)
        assert [desk.peak for desk in figures.desks] == peaks
        for desk, held in enumerate(brute.holdings(problem, chains)):
            load, _ = brute.levels(problem, desk, held)
            assert figures.desks[desk].work_units == sum(load.values())
            assert set(figures.desks[desk].flights) == {f for f, _ in held if chains[f][0] == desk}
        seen |= broken
    assert rule in seen or rule in ("reliefs", "zone-penalty"), "no plan put the rule to the test"


@pytest.mark.parametrize("seed", range(10))
def test_figures_that_build_on_earlier_ones_equal_fresh_ones(seed):
    problem, rng = staffed_day(seed, "reliefs", "max-load"), random.Random(seed)
    chains = random_chains(problem, rng)
    figures = evaluate(problem, plan_of(chains))
    for _ in range(30):
        flight = rng.randrange(len(chains))
        chains[flight] = rng.choice([*brute.chains_of(problem, flight), (NO_DESK,)])
        figures = evaluate(problem, plan_of(chains), figures)
        assert figures == evaluate(problem, plan_of(chains))
