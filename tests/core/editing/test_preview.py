"""Each preview is held against making the move and evaluating the plan afresh."""

import random
import re
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import pytest

from flightdesk import live
from flightdesk.editing.moves import stints_of, with_moves
from flightdesk.editing.preview import MovePreview
from flightdesk.live.desks import take_break
from flightdesk.model import rules
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.handing_over import with_takers
from flightdesk.model.loads import LoadModel
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.units import SCALE
from flightdesk.project import Project
from flightdesk.solve.options import SolveOptions
from tests.days import problem_of, random_flights
from tests.ruled_days import RULES

HOURS = [(-60, 120), (-60, 200), (100, 260), (120, 600), (180, 600)]
OF_HOURS = {
    "briefing": rules.Briefing(40),
    "max-inherited": rules.MaxInherited(1),
    "whole-releases": rules.WholeReleases(),
}
NAMES = sorted({rule.key for rule in rules.CHOSEN_RULES} | {"qualifications", "pins"})
NEVER_NEWS = {"pins", "zone-penalty"}
KINDS = ("all day", "hours", "live", "live with hours")
LEAST_DAYS, MOST_DAYS = 6, 100


def random_day(rng, kind, name):
    desks = 4
    if "hours" in kind:
        desks = [Desk(f"D{k}", opens=a, closes=b) for k, (a, b) in enumerate(HOURS)]
        desks[0] = replace(desks[0], hands_to=rng.choice(["", "", "D3"]))
    loads = LoadModel(two_phase=rng.random() < 0.3, lead_time=rng.choice([0, 30]))
    problem = problem_of(random_flights(rng, 10), desks, loads=loads)
    for each in {name: None, rng.choice([name, name, rng.choice(NAMES)]): None}:
        if each in OF_HOURS:
            problem = replace(problem, rules=(*problem.rules, OF_HOURS[each]))
        else:
            problem = RULES[each](problem, rng)
    starters = (
        [k for k, desk in enumerate(problem.desks) if desk.is_open(profile.start)]
        for profile in problem.profiles
    )
    waiting = [] if "live" in kind else [NO_DESK]
    plan = Plan(tuple(rng.choice(2 * open_desks + waiting) for open_desks in starters))
    options = SolveOptions(objective=rng.choice(["total", "busiest"]))
    project = Project(problem, with_takers(evaluate(problem, plan), plan), options, alert=14)
    project = replace(project, problem=replace(problem, pins=pins_kept(project)))
    if "live" in kind:
        project = live.at_time(project, rng.randrange(0, 250))
        with suppress(InputError):
            project = take_break(project, rng.randrange(4), 20, project.now + rng.choice([0, 40]))
    return project


def pins_kept(project):
    desk_of = project.plan.desk_of
    return {flight: desk_of[flight] for flight in project.problem.pins if desk_of[flight] >= 0}


@lru_cache(maxsize=32)
def levels(workload, now):
    """In each minute that counts."""
    return [workload.at(minute) / SCALE for minute in range(-60 if now is None else now, 460)]


def handovers(figures):
    return sum(handover.target != NO_DESK for handover in figures.handovers)


def subject(message):
    """The desk and the rule, without the minute and the flights."""
    desk, how = message.split(": ", 1)
    return desk, (re.findall(r"\((.*)\)\.$", how) or how.split())[0]


def check_drop(project, before, preview, desk):
    """Gives what the drop is ranked by, and the rules that it newly breaks."""
    moved = with_moves(project, before, [(stint, desk) for stint in preview.stints])
    after = evaluate(moved.problem, moved.plan)
    was, now = ([levels(each.workload, project.now) for each in f.desks] for f in (before, after))
    assert preview.after(desk)[:2] == (max(was[desk]), max(now[desk]))

    broken, known = (
        {subject(v.message): v.rule for each in f.desks for v in each.violations}
        for f in (after, before)
    )
    warned = set(map(subject, preview.broken(desk)))
    assert broken.keys() - known.keys() <= warned <= broken.keys()
    assert "pins" not in broken.values()

    peak = max(now[desk])
    if project.now is not None:
        harm = sum(max(level - 14, 0) for row in now for level in row)
        harm -= sum(max(level - 14, 0) for row in was for level in row)
        minutes = {m for s in preview.stints for m in range(s.profile.start, s.profile.end + 1)}
        peak = max(map(after.desks[desk].workload.at, minutes))
    elif project.options.objective == "total":
        harm = after.value("total")
    else:
        harm = max(max(new) for old, new in zip(was, now, strict=True) if sum(new) > sum(old))
        harm = max(harm, peak)
    return (harm, handovers(after), peak), {broken[each] for each in warned}


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("kind", KINDS)
def test_a_preview_says_what_the_drop_does(kind, name):
    rng, warned_of = random.Random(f"{kind} {name}"), set()
    can_break = name not in NEVER_NEWS and (name not in OF_HOURS or "hours" in kind)
    for day in range(MOST_DAYS):
        if day >= LEAST_DAYS and (name in warned_of or not can_break):
            return
        project = random_day(rng, kind, name)
        before = evaluate(project.problem, project.plan)
        flights = rng.sample(range(10), rng.choice([1, 1, 3]))
        preview = MovePreview(project, before, [rng.choice(stints_of(project, f)) for f in flights])
        ranks = []
        for desk in preview.targets:
            rank, broken = check_drop(project, before, preview, desk)
            ranks.append((len(preview.after(desk).broken), *rank))
            warned_of |= broken
        assert ranks == sorted(ranks)
        is_good = ranks and not ranks[0][0] and (project.now is None or ranks[0][1] <= 0)
        assert preview.best == (preview.targets[0] if is_good else None)
        assert preview.highest_peak == max(
            (preview.after(d).peak for d in preview.targets), default=0
        )
        for desk in set(range(len(before.desks))) - set(preview.targets):
            if preview.moves_to(desk):
                with pytest.raises(InputError, match=re.escape(preview.refusal(desk).reason)):
                    with_moves(project, before, [(stint, desk) for stint in preview.stints])
    pytest.fail(f"No move broke {name}.")


def preview_of(flights, desk_of, rule, flight, now=None):
    project = Project(problem_of(flights, max(desk_of) + 1, rule), Plan(desk_of), now=now)
    figures = evaluate(project.problem, project.plan)
    return MovePreview(project, figures, stints_of(project, flight))


def test_easing_a_broken_rule_is_not_breaking_it():
    flights = [Flight(f"F{k}", 100 * k, 100 * k + 50) for k in range(5)]
    preview = preview_of(flights, (0, 0, 0, 0, 1), rules.MaxFlights(2), 0)
    assert (preview.broken(1), preview.best) == ([], 1)


def test_in_live_a_worse_minute_in_the_past_hides_no_breach_of_the_cap():
    flights = [Flight("Past", 0, 50, 20), Flight("A", 200, 300, 6), Flight("B", 250, 300, 6)]
    preview = preview_of([*flights, Flight("C", 0, 9)], (0, 0, 1, 1), rules.MaxLoad(10), 2, 100)
    assert preview.broken(0) == ["Desk 1: workload 12 at 04:10 (A workload cap of 10)."]
