import random
from dataclasses import replace

from flightdesk.model.figures import evaluate
from flightdesk.model.plan import Plan
from flightdesk.model.rules import Tau, ZonePenalty
from flightdesk.project import Project
from flightdesk.solve.options import SolveOptions
from flightdesk_gui.editing.preview import MovePreview
from tests.days import problem_of, random_flights


def test_desks_are_ranked_as_making_each_move_would_rank_them():
    rng = random.Random(0)
    for _ in range(300):
        flights = [replace(f, zone=rng.choice("EW")) for f in random_flights(rng, 16)]
        problem = problem_of(flights, 4, *rng.sample([Tau(4), ZonePenalty(3)], rng.randrange(3)))
        plan = Plan(tuple(rng.randrange(-1, 4) for _ in flights))
        aim, held = rng.choice(["total", "busiest"]), rng.sample(range(16), rng.randint(1, 3))
        before = evaluate(problem, plan)
        preview = MovePreview(Project(problem, plan, SolveOptions(objective=aim)), before, held)

        ranks = []
        for desk in preview.targets:
            after = evaluate(problem, plan.moved(held, desk))
            there, known = after.desks[desk], before.desks[desk].violations
            broken = sum(violation not in known for violation in there.violations)
            ranks.append((broken, after.value("total") * (aim == "total"), there.peak))
        assert ranks == sorted(ranks)
        assert preview.best == (None if ranks[0][0] else preview.targets[0])
        assert preview.highest_peak == max(peak for *_, peak in ranks)
