"""Finding desks for the flights that a change has left without one. These are not moves."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from flightdesk.live.now import logged
from flightdesk.live.outlook import MoveTester, TriedMove
from flightdesk.live.past import entry_for
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.stints import Stint, is_stranded, route, unheld_before
from flightdesk.project import Project


def with_gaps_filled(project: Project, before: Project | None = None) -> Project:
    """Give a desk to each flight that lacks one from now on, and cover the desks' breaks.

    Where no desk is open, a flight keeps waiting, and the plan's broken rules say so. `before` has
    the same flights, and tells the log which desks they were to have.
    """
    problem, entries, nobodys = project.problem, [], []
    tester = MoveTester(project)
    gaps = {f: _gap(problem, project.plan, f, tester.now) for f in range(len(problem.flights))}
    waiting = sorted((m, -problem.profiles[f].high, f) for f, m in gaps.items() if m is not None)
    for minute, _, flight in waiting:
        if chosen := _best_desk(tester, flight, minute):
            desk, tried_move = chosen
            taker = problem.desks[desk]
            entries.append(
                entry_for(before or project, flight, taker.name, max(minute, taker.span[0]))
            )
            tester.adopt(tried_move)
        elif minute == problem.profiles[flight].start:  # do not leave it on a closed desk
            nobodys.append(flight)
    for flight, desk, minute in _lend_for_breaks(tester):
        entries.append(entry_for(project, flight, problem.desks[desk].name, minute))
    plan = tester.draft.plan.moved(nobodys, NO_DESK)
    pins = {
        f: plan.desk_of[f]
        for f, desk in problem.pins.items()
        if gaps[f] is None or plan.desk_of[f] == desk
    }
    if pins != problem.pins:
        problem = replace(problem, pins=pins)
    return logged(replace(project, problem=problem, plan=plan), entries)


def with_breaks_covered(project: Project) -> Project:
    """Cover the desks' breaks as `with_gaps_filled` does, but fill no gaps and log nothing."""
    tester = MoveTester(project)
    return replace(project, plan=tester.draft.plan) if list(_lend_for_breaks(tester)) else project


def _gap(problem: Problem, plan: Plan, flight: int, now: int) -> int | None:
    """The first minute from which the flight needs another desk, or None if it needs none."""
    profile = problem.profiles[flight]
    if plan.desk_of[flight] == NO_DESK:
        return profile.start
    for stint in route(problem, plan, flight) if problem.has_hours and profile.end >= now else ():
        first, last = max(stint.profile.start, now), stint.profile.end
        if first <= last and not problem.desks[stint.desk].is_open(first):
            return first
        since = unheld_before(problem, stint)
        if (
            since is not None
            and max(since, now) < first
            and not problem.is_unstaffed(max(since, now))
        ):
            return since  # a relief has come sooner than the desk that was to take it
        if is_stranded(problem, stint):
            return last + 1
    return None


def _best_desk(tester: MoveTester, flight: int, minute: int) -> tuple[int, TriedMove] | None:
    """The least burdened desk that keeps the rules, or else the least burdened of all."""
    outlook = tester.outlook
    burdens = tester.burdens(flight, tester.problem.profiles[flight].since(minute))
    # If no desk is open at that minute, choose among those that open next.
    later = outlook.opens[
        (outlook.opens > minute) & (outlook.opens <= tester.problem.profiles[flight].end)
    ]
    at = minute if outlook.open_at(minute).any() or not len(later) else int(later.min())
    takers = list(islice(tester.takers(flight, at, burdens), outlook.parameters.desks_tried))
    if not takers:
        unqualified = np.flatnonzero(outlook.open_at(at))
        takers = sorted(unqualified.tolist(), key=lambda desk: burdens[desk])[:1]
    for desk in takers:
        if (tried_move := tester.try_move(flight, desk, minute)).keeps_rules:
            return desk, tried_move
    return (takers[0], tester.try_move(flight, takers[0], minute)) if takers else None


def _lend_for_breaks(tester: MoveTester) -> Iterator[tuple[int, int, int]]:
    """Lend each flight that a desk holds in its break to another; yield (flight, taker, minute).

    A flight that nobody can take stays where it is.
    """
    for desk, away in enumerate(tester.problem.desks):
        for since, until in away.breaks:
            since = max(since, tester.now)
            briefed = _briefed(tester, desk, since) if since < until else set()
            held = [s for s in tester.draft.desks[desk].stints if _overlap(s, since, until)]
            for stint in sorted(held, key=lambda stint: -stint.profile.since(since).high):
                if found := _best_cover(tester, stint, since, until, briefed):
                    tester.adopt(found[1])
                    briefed.add(found[0])
                    yield stint.flight, found[0], max(since, stint.profile.start)


def _briefed(tester: MoveTester, desk: int, minute: int) -> set[int]:
    stints = tester.draft.desks[desk].stints
    return {s.target for s in stints if s.profile.end + 1 == minute and s.target is not None}


def _overlap(stint: Stint, since: int, until: int) -> bool:
    return max(stint.profile.start, since) < min(stint.profile.end + 1, until)


def _best_cover(
    tester: MoveTester, stint: Stint, since: int, until: int, briefed: set[int]
) -> tuple[int, TriedMove] | None:
    """The desk to hold a stint during a break, with the tried move; None if nobody is there.

    A desk that is `briefed` anyway is preferred if it has room. If no desk keeps the rules, one is
    broken.
    """
    problem, parameters, flight = tester.problem, tester.outlook.parameters, stint.flight
    lent = stint.profile.since(since).until(until - 1)
    burdens = tester.burdens(flight, lent)
    burdens[list(briefed)] -= parameters.new_briefing
    there = [k for k, d in enumerate(problem.desks) if d.is_there(lent.start, lent.end + 1)]
    qualified = (k for k in tester.takers(flight, lent.start, burdens) if k in there)
    takers = list(islice(qualified, parameters.desks_tried))
    takers = takers or sorted(there, key=lambda desk: burdens[desk])[:1]
    stints = route(problem, tester.draft.plan, flight)
    back = [(stint.desk, until)] if until <= stint.profile.end else []
    back += [(s.desk, s.profile.start) for s in stints if s.profile.start > stint.profile.start]
    for desk in takers:
        if (tried_move := tester.try_move(flight, desk, lent.start, back)).keeps_rules:
            return desk, tried_move
    return (takers[0], tester.try_move(flight, takers[0], lent.start, back)) if takers else None
