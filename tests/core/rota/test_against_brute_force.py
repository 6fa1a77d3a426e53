import os
import random
from functools import cache

import mip
import pytest

from flightdesk.rota.check import breaches
from flightdesk.rota.make import make_rota
from flightdesk.rota.making.search import Settler
from flightdesk.rota.problem import Rota
from flightdesk.rota.result import RotaOptions
from flightdesk.solve import cbc
from tests import brute_force_rota as brute

SEEDS = int(os.environ.get("ROTA_SEEDS", 24))
SHAPES = [(3, 5, 2), (2, 4, 3), (2, 9, 1), (3, 7, 1)]


@cache
def problem_of(seed):
    return brute.random_problem(seed, *SHAPES[seed % len(SHAPES)])


@cache
def solved(seed):
    bounds = []
    result = solve(problem_of(seed), on_progress=lambda p: bounds.append(p.lower_bound or 0))
    return result, bounds


def solve(problem, **more):
    return make_rota(problem, RotaOptions(20), in_worker=False, **more)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_checker_finds_the_limits_that_a_line_breaks(seed):
    problem = problem_of(seed)
    for member in problem.people:
        for line in random.Random(seed).sample(brute.all_lines(problem), 40):
            found = breaches(problem, member, brute.duties_of(problem, member, line))
            assert {finding.kind for finding in found} == brute.broken(problem, member, line), line


@pytest.mark.parametrize("seed", range(SEEDS))
def test_cost_and_bound_are_the_least_there_is(seed):
    problem, (result, bounds) = problem_of(seed), solved(seed)
    least = brute.least(problem)
    clashes = {}
    for clash in result.contradictions:
        clashes.setdefault(clash.person, []).append(clash)
    for member in problem.people:
        breaks = brute.broken(problem, member, brute.line_of(problem, result.rota, member))
        assert breaks <= {clash.waived for clash in clashes.get(member.id, ())}
        assert (member.id in clashes) == (not brute.legal_lines(problem, member))
    if least is None:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.cost.total, result.lower_bound) == ("optimal", least, least)
        assert max(bounds) == least


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_contradiction_names_limits_that_clash_and_no_others(seed):
    problem, (result, _) = problem_of(seed), solved(seed)
    if not result.contradictions:
        result = solve(problem := brute.random_problem(seed, 6, 4, 2))
    for clash in result.contradictions:
        member = problem.member(clash.person)
        breaks = [brute.broken(problem, member, line) for line in brute.all_lines(problem)]
        breaks = [{"tags" if kind == "lapsed" else kind for kind in kinds} for kinds in breaks]
        assert all(kinds & set(clash.kinds) for kinds in breaks)
        if "pinned" not in clash.kinds:  # a pin also overrides leave, tags and turns
            for kind in clash.kinds:
                assert any(not kinds & (set(clash.kinds) - {kind}) for kinds in breaks)


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_mending_makes_the_fewest_changes(seed):
    problem, chance = problem_of(seed), random.Random(seed)
    before = {member.id: chance.choice(brute.all_lines(problem)) for member in problem.people}
    duties = [d for m in problem.people for d in brute.duties_of(problem, m, before[m.id])]

    def changes(problem, member, line):
        return sum(old != new for old, new in zip(before[member.id], line, strict=True))

    result = solve(problem, published=Rota(tuple(duties)))
    made = sum(changes(problem, m, brute.line_of(problem, result.rota, m)) for m in problem.people)
    assert len(result.changes) == made
    if (least := brute.least(problem, changes, spare=0)) is not None:
        assert 100 * result.cost.open + made == result.lower_bound == least
        assert result.status == "optimal"


def least_by_listing(problem):
    """Every legal line of every person, in one integer program."""
    model, lines = cbc.new_model(), brute.legal_lines(problem, problem.people[0])
    picks = {(m, line): model.add_var(var_type="B") for m in problem.people for line in lines}
    cost = mip.xsum(brute.wishes_missed(problem, *pair) * x for pair, x in picks.items())
    for member in problem.people:
        model.add_constr(mip.xsum(picks[member, line] for line in lines) == 1)
    for day, need in enumerate(problem.needs):
        short, spare = model.add_var(var_type="I"), model.add_var(var_type="I")
        at_work = mip.xsum(x for (_, line), x in picks.items() if line[day])
        model.add_constr(at_work + short - spare == need.count)
        cost += 100 * short + spare
    model.objective = cost
    assert model.optimize() == mip.OptimizationStatus.OPTIMAL
    return round(model.objective_value)


@pytest.mark.parametrize("seed", [29, 36, 53])
def test_branching_never_passes_the_least_cost(seed, monkeypatch):
    """With no search beside it, so that a wrong cut would lose the best rota."""
    monkeypatch.setattr(Settler, "steps", lambda _: iter(()))
    problem = brute.rigid_problem(seed)
    result, least = solve(problem), least_by_listing(problem)
    assert (result.cost.total, result.lower_bound) == (least, least)
    assert result.statistics["nodes"] > 1
