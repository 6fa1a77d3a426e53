"""Small random days on desks with hours, under any of the rules."""

import random
from dataclasses import replace

from flightdesk.model import rules
from flightdesk.model.desk import Desk
from flightdesk.model.loads import LoadModel
from flightdesk.model.plan import NO_DESK, Plan, Takeover
from flightdesk.model.revise import with_move_limit
from tests import ruled_days
from tests.brute_force_hours import chains_of, first_minute, hours, open_desks
from tests.days import problem_of, random_flights
from tests.ruled_days import with_rule

ALL_DAY = (None, None)
# Flights start from -30 to 291 and land by 441, mostly on tens: many meet a closing exactly.
STAFFINGS = {
    "turns": [(-60, 150), (-60, 150), (150, 500), (150, 500)],
    "staggered": [(-60, 120), (-40, 220), (100, 300), (180, 500)],
    "three turns": [(-60, 100), (-60, 100), (100, 190), (90, 190), (190, 320)],
    "mixed": [ALL_DAY, (-60, 140), (140, 260), (200, 500)],
    "a lull": [(-60, 160), (-60, 160), (170, 330), (170, 330)],
}


def plan_of(chains):
    takeovers = {f: tuple(map(Takeover, chain[1:])) for f, chain in enumerate(chains) if chain[1:]}
    return Plan(tuple(chain[0] for chain in chains), takeovers)


def random_chains(problem, rng):
    places = range(len(problem.flights))
    return [rng.choice(chains_of(problem, place) or [(NO_DESK,)]) for place in places]


def _planned_early(problem, rule):
    """So that some flights are in planning when a desk closes."""
    return replace(
        problem, rules=(*problem.rules, rule), loads=replace(problem.loads, lead_time=30)
    )


def _reliefs(problem, rng):
    def relieved(desk):
        takers = open_desks(problem, hours(desk)[1])
        if takers and rng.random() < 0.7:
            return replace(desk, hands_to=problem.desks[rng.choice(takers)].name)
        return desk

    return replace(problem, desks=tuple(map(relieved, problem.desks)))


def _pins(problem, rng):
    """Now and then to a desk that is closed."""
    pins = {}
    for flight in rng.sample(range(len(problem.flights)), rng.randint(1, 4)):
        desks = open_desks(problem, first_minute(problem, flight))
        pins[flight] = rng.choice(desks if desks and rng.random() < 0.9 else [0, 3])
    return replace(problem, pins=pins)


def _moves(problem, rng):
    chains = [(NO_DESK,) if rng.random() < 0.2 else chain for chain in random_chains(problem, rng)]
    return with_move_limit(problem, plan_of(chains), rng.randint(0, 2))


RULES = ruled_days.RULES | {
    "min-flights": with_rule(lambda rng: rules.MinFlights(1)),
    "max-flights": with_rule(lambda rng: rules.MaxFlights(2)),
    "max-departures": with_rule(lambda rng: rules.MaxDepartures(rng.randint(1, 2), 60)),
    "max-load": with_rule(lambda rng: rules.MaxLoad(rng.choice([12, 15.5, 20]))),
    "max-active": with_rule(lambda rng: rules.MaxActive(rng.choice([1, 2, 2]))),
    "max-airborne": with_rule(lambda rng: rules.MaxAirborne(rng.choice([1, 2, 2]))),
    "max-releases": lambda problem, rng: _planned_early(problem, rules.MaxReleases(1)),
    "whole-releases": lambda problem, rng: _planned_early(problem, rules.WholeReleases()),
    "briefing": with_rule(lambda rng: rules.Briefing(rng.choice([10, 11, 30]))),
    "max-inherited": with_rule(lambda rng: rules.MaxInherited(rng.choice([0, 1, 1, 2]))),
    "reliefs": _reliefs,
    "pins": _pins,
    "max-moves": _moves,
}


def staffed_day(seed, *names):
    rng = random.Random(f"{seed} {names}")
    staffing = list(STAFFINGS.values())[seed % len(STAFFINGS)]
    desks = [Desk(f"D{k}", opens=a, closes=b) for k, (a, b) in enumerate(staffing)]
    rng.shuffle(desks)
    loads = LoadModel(two_phase=rng.random() < 0.3, lead_time=rng.choice([0, 0, 30]))
    problem = problem_of(random_flights(rng, rng.randint(5, 6)), desks, loads=loads)
    for name in sorted(names, key="max-moves".__eq__):  # its plan must follow the reliefs
        problem = RULES[name](problem, rng)
    return problem
