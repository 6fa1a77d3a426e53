"""Small random days under any of the rules, set so that they often bind and sometimes forbid."""

import random
from dataclasses import replace

from flightdesk.model import rules
from flightdesk.model.loads import LoadModel
from flightdesk.model.plan import Plan
from flightdesk.model.revise import with_move_limit
from tests.days import problem_of, random_flights


def with_rule(make):
    return lambda problem, rng: replace(problem, rules=(*problem.rules, make(rng)))


def _qualifications(problem, rng):
    def some_tags(chance):
        return frozenset(tag for tag in ("ETOPS", "INTL") if rng.random() < chance)

    flights = tuple(replace(flight, requires=some_tags(0.2)) for flight in problem.flights)
    desks = tuple(replace(desk, tags=some_tags(0.65)) for desk in problem.desks)
    return replace(problem, schedule=replace(problem.schedule, flights=flights), desks=desks)


def _pins(problem, rng):
    flights = rng.sample(range(len(problem.flights)), rng.choice([1, 2, 3, len(problem.flights)]))
    return replace(problem, pins={flight: rng.randrange(len(problem.desks)) for flight in flights})


def _moves(problem, rng):
    base = Plan(tuple(rng.randrange(-1, len(problem.desks)) for _ in problem.flights))
    return with_move_limit(problem, base, rng.randint(0, 2))


RULES = {
    "tau": with_rule(lambda rng: rules.Tau(rng.choice([0, 10, 30, 50]))),
    "max-departures": with_rule(lambda rng: rules.MaxDepartures(2, rng.choice([60, 120, 200]))),
    "min-flights": with_rule(lambda rng: rules.MinFlights(rng.randint(2, 3))),
    "max-flights": with_rule(lambda rng: rules.MaxFlights(rng.randint(3, 4))),
    "max-active": with_rule(lambda rng: rules.MaxActive(rng.randint(1, 2))),
    "max-airborne": with_rule(lambda rng: rules.MaxAirborne(rng.randint(1, 2))),
    "max-releases": with_rule(lambda rng: rules.MaxReleases(rng.randint(1, 2))),
    "max-load": with_rule(lambda rng: rules.MaxLoad(rng.choice([12, 13.5, 16]))),
    "max-idle": with_rule(lambda rng: rules.MaxIdle(rng.choice([0, 10, 40]))),
    "max-total-idle": with_rule(lambda rng: rules.MaxTotalIdle(rng.choice([0, 20, 60]))),
    "one-zone": with_rule(lambda rng: rules.OneZone()),
    "zone-penalty": with_rule(lambda rng: rules.ZonePenalty(rng.choice([1, 2.5, 6]))),
    "qualifications": _qualifications,
    "pins": _pins,
    "max-moves": _moves,
}


def ruled_day(seed, *names):
    rng = random.Random(f"{seed} {names}")
    loads = LoadModel(two_phase=rng.random() < 0.3, lead_time=rng.choice([0, 0, 30]))
    flights = random_flights(rng, rng.randint(6, 7))
    if rng.random() < 0.2:
        flights = [replace(flight, load=flight.load + rng.choice([0, 0.25])) for flight in flights]
    problem = problem_of(flights, rng.choice([2, 3, 3]), loads=loads)
    for name in names:
        problem = RULES[name](problem, rng)
    return problem
