"""The quick bounds and the slack, against answers found without them."""

import itertools
import random

import pytest

from flightdesk import Desk, Flight
from flightdesk.model.problem import Problem
from flightdesk.model.schedule import Schedule
from flightdesk.solve import bounds
from flightdesk.solve.duty.bounds import busiest_bound, packed_bound
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.options import within_slack
from flightdesk.solve.run import solve
from tests import brute_force_hours as brute
from tests.staffed_days import RULES, STAFFINGS, staffed_day


def least_busiest(loads, desks):
    return min(
        max(sum(load for load, at in zip(loads, way, strict=True) if at == d) for d in range(desks))
        for way in itertools.product(range(desks), repeat=len(loads))
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_packing_bound_is_exact_and_stays_valid_when_it_gives_up(seed, monkeypatch):
    rng = random.Random(seed)
    for _ in range(10):
        loads, desks = [rng.randint(1, 40) for _ in range(rng.randint(3, 7))], rng.randint(1, 3)
        best = least_busiest(loads, desks)
        assert bounds.exact_packing_bound(loads, desks, 0, sum(loads)) == best
        assert bounds.exact_packing_bound(loads, desks, 0, best - 1) == best - 1
        with monkeypatch.context() as patch:
            patch.setattr(bounds, "PACKING_STEPS", 2)
            assert bounds.exact_packing_bound(loads, desks, 0, sum(loads)) <= best


@pytest.mark.parametrize("rule", [rule for rule in RULES if "qualif" in rule or "relief" in rule])
def test_with_hours_the_packing_bound_is_never_above_the_best_plan(rule):
    days = (staffed_day(seed, rule) for seed in range(len(STAFFINGS)))
    solvable = [(day, best) for day in days if (best := brute.least_busiest(day)) is not None]
    assert solvable
    for day, best in solvable:
        instance = DutyInstance(day)
        assert instance.in_load(packed_bound(instance, 0, 10_000)) <= best


def test_a_few_heavy_flights_are_proved_to_fit_badly_on_a_day_too_large_for_cbc():
    """Four of these on a desk make 96, so each has three, and two desks have a 37: 85 at best."""
    heavy = (23, 24, 24, 25, 25, 25, 25, 25, 26, 27, 37, 37)
    flights = [Flight(f"H{n}", 0, 50, load) for n, load in enumerate(heavy)]
    flights += [Flight(f"L{n}", 100 + 2 * n, 101 + 2 * n, 1) for n in range(380)]
    problem = Problem(Schedule(flights), tuple(Desk(n, opens=0, closes=900) for n in "ABCD"))
    assert busiest_bound(DutyInstance(problem)) == 81
    bounds_seen = []

    def note(progress):
        bounds_seen.append(progress.lower_bound)

    result = solve(problem, on_progress=note, should_stop=lambda: 85 in bounds_seen)
    assert (result.status, result.figures.busiest, result.lower_bound) == ("optimal", 85, 85)


@pytest.mark.parametrize(
    ("busiest", "percent", "most"),
    [(60, 5, 63), (64, 5, 68), (64, 0, 64), (100, 7, 107), (1000, 0.1, 1001), (0, 5, 0)],
)
def test_the_slack_rounds_up_to_a_grain_and_no_further(busiest, percent, most):
    assert within_slack(busiest, percent) == most
