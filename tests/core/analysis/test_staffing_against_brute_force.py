"""Every staffing of a small day is tried, with every plan, by a judge that shares no logic."""

import random
from dataclasses import replace
from itertools import combinations_with_replacement, count, starmap
from math import inf

import numpy as np
import pytest

from flightdesk.analysis.staffing import candidates
from flightdesk.analysis.staffing.needs import Demand
from flightdesk.analysis.staffing.packing import desks_by_patterns, desks_filled, fit_heaviest_first
from flightdesk.analysis.staffing.run import design_shifts
from flightdesk.analysis.staffing.sizing import Sizing
from flightdesk.analysis.staffing.terms import ShiftTerms
from flightdesk.model import rules
from flightdesk.model.desk import Desk
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel
from flightdesk.model.stints import holders
from flightdesk.solve.clock import Clock
from flightdesk.solve.options import SolveOptions
from tests import brute_force_hours as judge
from tests.days import problem_of, random_flights

TERMS = ShiftTerms(lengths=(180, 300), starts=(0, 120, 240, 1380))
SHIFTS = [(at, at + length) for at in (-60, 0, 120, 240) for length in TERMS.lengths]
MOST_PEOPLE = 5
RULES = [
    [rules.MaxLoad(12)],
    [rules.MaxLoad(16)],
    [rules.MaxActive(2)],
    [rules.MaxLoad(18), rules.Tau(25)],
    [rules.MaxDepartures(2, 120)],
    [rules.MaxFlights(2)],
    [rules.MaxLoad(18), rules.Briefing(30)],
    [rules.MaxLoad(18), rules.MaxInherited(1)],
    [rules.MaxLoad(20), rules.MaxInherited(0)],
    [rules.MaxLoad(20), rules.OneZone()],
]


def small_day(seed, *day_rules):
    return problem_of(random_flights(random.Random(seed), 5, day=240), 1, *day_rules)


def on(problem, shifts):
    return replace(problem, desks=[Desk(f"D{k}", frozenset(), *s) for k, s in enumerate(shifts)])


def staffings(problem, people):
    """Those that are open from each flight's departure until it lands."""
    flights = problem.flights
    changes = {*(flight.departure for flight in flights), *(closes for _, closes in SHIFTS)}
    minutes = {m for m in changes if any(f.departure <= m <= f.arrival for f in flights)}
    covers = {shift: minutes.intersection(range(*shift)) for shift in SHIFTS}
    for shifts in combinations_with_replacement(filter(covers.get, SHIFTS), people):
        if set().union(*map(covers.get, shifts)) == minutes:
            yield shifts


def cost(shifts):
    return sum(closes - opens for opens, closes in shifts) / 60, len(shifts)


class Plans:
    """Tries every plan of one day on any shifts. Under the rules of these tests, a plan that is
    broken stays so when a flight is added."""

    def __init__(self, day):
        self._day, self._judged = day, {}

    def exists(self, shifts, cap=inf):
        problem = on(self._day, shifts)
        ways = [judge.chains_of(problem, place) for place in range(len(problem.flights))]
        last = max(closes for _, closes in shifts)

        def is_sound(desk, held):
            if (key := (shifts[desk], last, held)) not in self._judged:
                load, active = judge.levels(problem, desk, held)
                is_broken = judge.broken_at(problem, desk, held, load, active)
                self._judged[key] = None if is_broken else max(load.values(), default=0) / 100
            return self._judged[key] is not None and self._judged[key] <= cap

        def can_finish(chains):
            if not all(starmap(is_sound, enumerate(judge.holdings(problem, chains)))):
                return False
            rest = ways[len(chains) :]
            return not rest or any(can_finish((*chains, chain)) for chain in rest[0])

        return can_finish(())


def fewest_hours(problem, allowed=lambda shifts: True):
    every = (s for people in range(1, MOST_PEOPLE + 1) for s in staffings(problem, people))
    cheapest_first = sorted(filter(allowed, every), key=cost)
    return next(map(cost, filter(Plans(problem).exists, cheapest_first)), None)


def judged_busiest(problem, design):
    problem = replace(problem, desks=design.desks)
    chains = tuple(tuple(holders(problem, design.plan, f)) for f in range(len(problem.flights)))
    assert all(chain in judge.chains_of(problem, f) for f, chain in enumerate(chains))
    assert max(f.arrival for f in problem.flights) < max(desk.closes for desk in design.desks)
    assert {desk.span for desk in design.desks} <= set(SHIFTS)
    peaks, broken = judge.judge_of(problem)(chains)
    assert not broken
    return max(peaks)


@pytest.mark.parametrize("seed", [*range(10), 25, 38, 48])
def test_the_hours_their_bound_and_the_people_are_the_least(seed):
    problem = small_day(seed, *RULES[seed % len(RULES)])
    design = design_shifts(problem, TERMS, SolveOptions())
    if (least := fewest_hours(problem)) is None:
        assert design.status == "infeasible" or design.people > MOST_PEOPLE
        return
    assert judged_busiest(problem, design) == design.busiest
    assert (design.hours, design.people) == least
    assert (design.hours_bound, design.status) == (least[0], "optimal")


@pytest.mark.parametrize("rule", [rules.MaxLoad(14), rules.MaxActive(2)])
@pytest.mark.parametrize("seed", range(5))
def test_one_zone_a_desk_takes_the_least_hours_and_its_bound_holds(rule, seed):
    problem = small_day(seed, rule, rules.OneZone())
    zoned = (replace(f, zone="EWC"[k % 3]) for k, f in enumerate(problem.flights))
    problem = replace(problem, schedule=replace(problem.schedule, flights=tuple(zoned)))
    least, _ = fewest_hours(problem)
    design = design_shifts(problem, TERMS, SolveOptions())
    assert judged_busiest(problem, design) == design.busiest
    assert design.hours_bound <= least == design.hours


def test_a_desk_may_take_over_another_zones_flight_so_zones_apart_are_no_bound():
    east, west = Flight("E", 10, 400, 5, zone="E"), Flight("W", 130, 410, 5, zone="W")
    problem = problem_of([east, west], 1, rules.MaxLoad(20), rules.OneZone())
    apart = sum(fewest_hours(problem_of([f], 1, rules.MaxLoad(20)))[0] for f in (east, west))
    design = design_shifts(problem, TERMS, SolveOptions())
    assert design.hours == design.hours_bound == fewest_hours(problem)[0] < apart


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("most_candidates", [1000, 0], ids=["a set for each zone", "one set"])
def test_the_needs_of_zones_alone_never_pass_the_least_hours(seed, most_candidates, monkeypatch):
    monkeypatch.setattr(candidates, "MOST_CANDIDATES", most_candidates)
    problem = small_day(100 + seed, rules.MaxLoad(20), rules.OneZone())
    shifts = candidates.Candidates(problem, TERMS)
    needs = Demand(shifts).needs(shifts.instance.max_load)
    assert Sizing(shifts, Clock(60)).least_minutes(needs) <= 60 * fewest_hours(problem)[0]


@pytest.mark.parametrize(
    "rule", [rules.WholeReleases(), rules.MaxReleases(1), rules.MaxAirborne(1)]
)
@pytest.mark.parametrize("seed", range(2))
def test_the_rules_on_releases_leave_the_bound_valid(rule, seed):
    problem = replace(small_day(seed, rules.MaxLoad(20), rule), loads=LoadModel(lead_time=40))
    design = design_shifts(problem, TERMS, SolveOptions())
    assert judged_busiest(problem, design) == design.busiest
    assert design.hours_bound <= fewest_hours(problem)[0] == design.hours


@pytest.mark.parametrize("seed", range(2))
def test_a_limit_on_one_length_is_kept_at_the_least_cost(seed):
    problem = small_day(seed, rules.MaxLoad(16))
    design = design_shifts(problem, replace(TERMS, most={180: 1}), SolveOptions())
    least = fewest_hours(problem, lambda shifts: sum(b - a == 180 for a, b in shifts) <= 1)
    assert (design.hours, design.people) == least
    assert design.hours_bound == least[0]


@pytest.mark.parametrize("seed", range(3))
def test_given_people_get_the_lightest_desk_and_then_the_fewest_hours(seed):
    problem, people = small_day(seed), 2 + seed % 2
    design = design_shifts(problem, replace(TERMS, dispatchers=people), SolveOptions())
    plans, cheapest_first = Plans(problem), sorted(staffings(problem, people), key=cost)
    caps = (halves / 2 for halves in count())
    least = next((cap, cost(s)) for cap in caps for s in cheapest_first if plans.exists(s, cap))
    assert (judged_busiest(problem, design), (design.hours, design.people)) == least
    assert (design.busiest_bound, design.status) == (least[0], "optimal")
    assert design.hours_bound <= design.hours


def fewest_desks(loads, cap, desks=()):
    if not loads:
        return len(desks)
    ways = [(*desks[:k], held + loads[0], *desks[k + 1 :]) for k, held in enumerate(desks)]
    ways = {tuple(sorted(way)) for way in (*ways, (*desks, loads[0])) if max(way) <= cap}
    return min(fewest_desks(loads[1:], cap, way) for way in ways)


def test_the_packing_bound_never_passes_the_best_packing_and_beats_the_sum():
    rng, met, beaten = random.Random(1), 0, 0
    for _ in range(300):
        cap = rng.randint(2, 30)
        loads = [rng.randint(cap // 5, cap - cap // 4) for _ in range(6)]
        bound = np.ceil(desks_filled(np.ones((1, 6)), np.array(loads), cap)[0])
        fewest = fewest_desks(loads, cap)
        assert bound <= fewest
        met, beaten = met + (bound == fewest), beaten + (bound > -(-sum(loads) // cap))
    assert met > 290
    assert beaten > 30


def test_patterns_never_pass_the_best_packing_and_see_what_the_quick_bound_misses():
    rng, sharper = random.Random(2), 0
    for _ in range(150):
        cap = rng.randint(40, 60)
        each = [rng.randint(cap // 5, cap // 2 + 4) for _ in range(8)]
        loads, counts = np.unique(each, return_counts=True)
        fewest, bound = fewest_desks(each, cap), np.ceil(desks_by_patterns(counts, loads, cap, 0))
        assert bound <= fewest
        assert fit_heaviest_first(counts, loads, cap, fewest + 2)
        assert not fit_heaviest_first(counts, loads, cap, fewest - 1)
        sharper += bound > np.ceil(desks_filled(counts[None], loads, cap)[0])
    assert sharper
