"""Each kernel keeps its sums by adding the change of every move. They must equal a recount."""

import random
from collections import Counter
from math import sqrt

import numpy as np
import pytest

from flightdesk import Desk, Flight
from flightdesk.model.desk import numbered_desks
from flightdesk.model.figures import evaluate
from flightdesk.model.problem import Problem
from flightdesk.model.rules import Tau
from flightdesk.model.schedule import Schedule
from flightdesk.solve.clock import Clock
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.duty.parameters import USUAL
from flightdesk.solve.duty.search import Prices, Search
from flightdesk.solve.instance import Instance
from flightdesk.solve.search.kernel.board import empty_board
from flightdesk.solve.search.kernel.even import even_work
from flightdesk.solve.search.kernel.moves import lay_out

PRICES = Prices(square=1, handover=90, airport=400, stray=600, relief=500)


def schedule_of(rng):
    starts = enumerate(rng.randrange(1000) for _ in range(30))
    return Schedule(
        Flight(
            f"X{n}", s, s + rng.randrange(30, 500), rng.randrange(1, 9), origin=rng.choice("ABC")
        )
        for n, s in starts
    )


def recount(search):
    """The cost of the board's plan, and each desk's load by minute, from the evaluator alone."""
    instance = search.instance
    problem = instance.problem
    figures = evaluate(problem, instance.plan(search.board.chain))
    minutes = range(instance.origin, instance.origin + instance.horizon)
    levels = np.array(
        [[d.workload.at(m) // instance.grain for m in minutes] for d in figures.desks]
    )
    cost = PRICES.square * np.square(levels).sum() / search.typical_load**2
    for handover in figures.handovers:
        is_usual = handover.target == instance.usual_relief[handover.source]
        cost += PRICES.handover + PRICES.relief * (not is_usual)
    for place, desk in enumerate(figures.desks):
        served = Counter(problem.flights[flight].origin for flight in desk.flights).values()
        cost += PRICES.airport * sum(1 + USUAL.airport_slope * sqrt(uses) for uses in served)
        cost += PRICES.stray * sum(problem.usual[flight] != place for flight in desk.flights)
    return cost, levels


@pytest.mark.parametrize("seed", range(3))
def test_with_hours_a_move_that_is_taken_for_a_gain_is_one(seed):
    rng = random.Random(seed)
    hours = [(0, 400)] * 2 + [(300, 700), (400, 800), (400, 800)] + [(700, 1600)] * 2
    desks = tuple(Desk(f"D{n}", opens=a, closes=b) for n, (a, b) in enumerate(hours))
    usual = {flight: rng.randrange(len(desks)) for flight in range(30)}
    instance = DutyInstance(Problem(schedule_of(rng), desks, usual=usual))
    search = Search.alone(instance, USUAL, seed, Clock(60))
    search.lay_out(instance.home, instance.max_load, PRICES)
    search.anneal_within_rules(5_000, 1e5)  # hot, so that there is much to gain afterwards
    costs = []
    for _ in range(150):
        search.anneal_within_rules(6, 0)
        cost, levels = recount(search)
        assert (search.board.level == levels).all()
        assert (search.board.use[:, : len(instance.instants)] == levels[:, instance.instants]).all()
        costs.append(cost)
    assert np.diff(costs).max() < 1e-2 and len(set(np.round(costs))) > 10


@pytest.mark.parametrize("seed", range(3))
def test_without_hours_the_sums_after_many_moves_are_those_of_a_fresh_board(seed):
    rng = random.Random(seed)
    instance = Instance(Problem(schedule_of(rng), numbered_desks(4), (Tau(3),)))
    moved, fresh = (empty_board(instance, np.random.default_rng(seed)) for _ in range(2))
    for _ in range(20):
        lay_out(moved, np.array([rng.randrange(4) for _ in range(30)]))
        even_work(moved, 200, 0.0)
    desk_of = moved.flights["desk"].astype(np.int64)
    lay_out(fresh, desk_of)
    loads = [instance.load[desk_of == desk].sum(axis=0) for desk in range(4)]
    assert (moved.use[:, : instance.load.shape[1]] == loads).all() and moved.use.any()
    assert (moved.crowd == fresh.crowd).all() and (moved.served == fresh.served).all()
