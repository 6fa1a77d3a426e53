import math
import random
from itertools import combinations

import numpy as np
import pytest

import flightdesk
from flightdesk.solve import cbc
from flightdesk.solve.clock import Clock
from flightdesk.turns.choosing import SetRelaxation, shortlist
from tests import brute_force_turns as brute
from tests.weeks import MONDAY, write_flights

CAP = 10


def small_week(seed):
    """Flights crowd around a few times, of which one is the night from Sunday to Monday."""
    rng = random.Random(seed)
    times = [rng.randrange(brute.WEEK), rng.randrange(brute.WEEK), -120]
    flights = []
    for _ in range(rng.randint(6, 8)):
        start = (rng.choice(times) + 20 * rng.randrange(-12, 12)) % brute.WEEK
        flights.append((start, start + rng.randrange(60, 420, 20) + 1, rng.choice([3, 4, 6, 7])))
    starts = sorted(rng.sample(range(0, 24, 2), 4))
    return flights, starts, rng.choice([[8], [10], [8, 10]]), rng.choice([2, 3, 3, 4])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(24))
def test_small_weeks_have_the_fewest_hours(tmp_path, seed):
    flights, starts, lengths, turns = small_week(seed)
    hours = [(60 * start, 60 * length) for start in starts for length in lengths]
    best = brute.fewest_hours(flights, hours, turns, CAP)
    path = write_flights(tmp_path / "week.csv", flights)
    terms = {"starts": starts, "lengths": lengths, "turns": turns, "max_load": CAP}
    if best == math.inf:
        with pytest.raises(flightdesk.NoPlanError, match=r"\w{3} \d+ Jan \d\d:\d\d") as refusal:
            flightdesk.design_turns(path, date=MONDAY, days=7, **terms)
        assert refusal.value.proved
        return
    found = flightdesk.design_turns(path, date=MONDAY, days=7, **terms)
    assert found.hours_bound <= best == found.hours
    assert found.optimal == (found.hours_bound == best)
    assert len(found.turns) <= turns
    brute.check_plan(found.plan.week, flights, found.turns, CAP)


def in_parts(weights, desks, costs, chosen):
    """The week's linear program on these turns, by CBC."""
    rows = weights[:, list(chosen)].reshape(len(weights), -1)
    if not rows.any(axis=1).all():
        return math.inf
    model = cbc.new_model()
    people = [model.add_var(obj=cost) for cost in np.repeat(costs[list(chosen)], 7)]
    for row, wanted in zip(rows, desks, strict=True):
        model += cbc.weighted(people, row) >= int(wanted)
    cbc.solve_relaxation(model)
    return model.objective_value


@pytest.mark.parametrize("seed", range(3))
def test_no_set_of_turns_is_cheaper_than_its_bound(seed):
    rng = np.random.default_rng(seed)
    hours = [(start, length) for start in range(0, 24, 6) for length in (9, 12)]
    minutes = np.arange(0, 168, 3)[:, None]
    weights = np.stack([(minutes - 24 * np.arange(7) - s) % 168 < n for s, n in hours], 1).astype(
        int
    )
    desks, costs = rng.integers(1, 9, len(weights)), np.array([length for _, length in hours])
    true = {chosen: in_parts(weights, desks, costs, chosen) for chosen in combinations(range(8), 3)}
    relaxation, ceiling = SetRelaxation(weights, desks, costs, Clock(60)), min(true.values())
    by_day = SetRelaxation(weights.reshape(len(weights), -1, 1), desks, costs.repeat(7), Clock(60))
    for width in (2, 1000):
        sets, bounds, rest = shortlist(relaxation, np.zeros(8, bool), 3, ceiling + 1, width)
        listed = {tuple(np.flatnonzero(s)): bound for s, bound in zip(sets, bounds, strict=True)}
        assert all(listed.get(chosen, rest) <= cost + 1e-6 for chosen, cost in true.items())
    assert rest > ceiling
    assert by_day.bounds(sets.repeat(7, axis=1)) == pytest.approx([true[key] for key in listed])
