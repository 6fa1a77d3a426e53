"""Quick proofs that a staffing cannot work, each with the hour that is short and by how much."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from flightdesk.model.clock import format_time
from flightdesk.model.problem import Problem
from flightdesk.model.rules import STANDING_RULES, Rule
from flightdesk.model.rules.base import Crowd, Limits
from flightdesk.model.tags import format_tags
from flightdesk.model.wording import listing
from flightdesk.solve.duty.bounds import Pool, least_busiest, pools
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.instance import Flags


class Shortage(NamedTuple):
    minute: int
    needed: int
    present: int
    cause: str


def find_obstacle(problem: Problem) -> str | None:
    return next(filter(None, _obstacles(problem)), None)


def _obstacles(problem: Problem) -> Iterator[str | None]:
    for rule in STANDING_RULES:
        yield rule.obstacle(problem)
    instance = DutyInstance(problem)
    yield _without_a_desk(instance)
    for rule in problem.rules:
        for pool in pools(instance):
            yield _short_hours(instance, pool, list(_shortages(instance, rule, pool)))
        yield rule.obstacle(problem)


def _without_a_desk(instance: DutyInstance) -> str | None:
    problem, stranded = instance.problem, np.flatnonzero(~instance.may_start.any(axis=1)).tolist()
    if not stranded:
        return None
    flight = problem.in_time_order(stranded)[0]
    first, minute = problem.flights[flight], format_time(problem.profiles[flight].start)
    ready, qualified = instance.is_ready[flight], instance.qualified[flight]
    short = "That time is short of 1 person"
    if not ready.any():
        cause = (
            f"every open desk is still in its briefing of {instance.limits.briefing} min. {short}: "
            "let the turns overlap, or shorten the briefing"
        )
    elif not (ready & qualified).any():
        cause = f"no desk that can start it has {format_tags(first.requires)}. {short} who has"
    elif not (ready & qualified & (instance.kept_until[flight] < instance.closes)).any():
        cause = (
            "every desk that can start it closes before it is planned (Whole releases). "
            f"{short}: let the turns overlap"
        )
    elif (ready & instance.may_hold[flight]).any():
        cause = "the desk that must keep it cannot start it then. Unpin it, or let it move"
    elif instance.limits.max_inherited == 0:
        cause = "every desk that can start it closes before it lands, and none may take it over"
    else:
        cause = (
            "its desk closes before it lands, and the desks that could take it over lack "
            f"{format_tags(first.requires)}. That closing is short of 1 person who has it"
        )
    others = problem.names(other for other in stranded if other != flight)
    also = f" No desk is left for {others} either." if others else ""
    return f"{first.name} starts at {minute}, and {cause}.{also}"


def _shortages(instance: DutyInstance, rule: Rule, pool: Pool) -> Iterator[Shortage]:
    limits = Limits()
    rule.state(instance.problem, limits)
    if limits.max_load is not None and instance.high.max() <= instance.max_load:
        yield from _short_for_load(instance, rule, pool)
    for crowd in limits.crowds:
        yield from _short_for_crowd(instance, rule, pool, crowd)
    if limits.max_inherited:
        yield from _short_at_closings(instance, rule, pool, limits.max_inherited)


def _short_for_load(instance: DutyInstance, rule: Rule, pool: Pool) -> Iterator[Shortage]:
    on_duty = instance.on_duty(pool.desks)
    for minute in instance.instants.tolist():
        loads, needed = instance.loads_at(minute)[pool.flights], max(int(on_duty[minute]), 1)
        while least_busiest(loads, needed) > instance.max_load:
            needed = max(needed + 1, int(loads.sum()) // instance.max_load)
        if loads.any() and needed > on_duty[minute]:
            cause = f"the loads add up to {instance.in_load(int(loads.sum()))} ({rule.describe()})"
            yield Shortage(minute, needed, int(on_duty[minute]), cause)


def _short_for_crowd(
    instance: DutyInstance, rule: Rule, pool: Pool, crowd: Crowd
) -> Iterator[Shortage]:
    cells, firsts, lasts = instance.crowded(crowd)
    for cell in cells.tolist():
        flights = pool.flights & (firsts <= cell) & (cell <= lasts)
        if crowd.held:
            groups = [(cell, flights, instance.open_at(cell) & pool.desks)]
        else:
            groups = list(_by_starters(instance, flights & instance.is_started))
        for minute, members, desks in groups:
            if (needed := -(-int(members.sum()) // crowd.most)) > desks.sum():
                names = instance.problem.names(np.flatnonzero(members).tolist())
                cause = f"{members.sum()} flights count together, {names} ({rule.describe()})"
                yield Shortage(minute, needed, int(desks.sum()), cause)


def _by_starters(instance: DutyInstance, flights: Flags) -> Iterator[tuple[int, Flags, Flags]]:
    """Yield groups of these flights as (last start, flights, desks that may start them).

    The groups are all the flights, and for each flight's set of desks, those confined to that set.
    """
    places = np.flatnonzero(flights)
    rows = instance.may_start[places]
    choices = {row.tobytes(): row for row in (rows.any(axis=0), *rows)} if len(places) else {}
    for desks in choices.values():
        members = np.zeros_like(flights)
        members[places[~rows[:, ~desks].any(axis=1)]] = True
        yield int(instance.start[members].max()), members, desks


def _short_at_closings(
    instance: DutyInstance, rule: Rule, pool: Pool, most: int
) -> Iterator[Shortage]:
    for closing in instance.closings.tolist():
        takers = instance.open_at(closing) & pool.desks
        across = pool.flights & (instance.start < closing) & (closing < instance.stop)
        # A flight can already be on a desk that stays, if it started there or came at a closing.
        before = instance.closings[instance.closings < closing].max(initial=-1)
        early = np.maximum(instance.start, before) >= instance.opens[takers].min(initial=closing)
        handed = int((across & ~early).sum())
        if (needed := -(-handed // most)) > takers.sum():
            cause = f"{handed} flights must be handed over ({rule.describe()})"
            yield Shortage(closing, needed, int(takers.sum()), cause)


def _short_hours(instance: DutyInstance, pool: Pool, shortages: list[Shortage]) -> str | None:
    if not shortages:
        return None
    worst: dict[int, Shortage] = {}
    for shortage in sorted(
        shortages, key=lambda short: (short.present - short.needed, short.minute)
    ):
        worst.setdefault((shortage.minute + instance.origin) // 60 * 60, shortage)
    (hour, (minute, needed, present, cause)), *others = worst.items()
    people = "1 person" if needed - present == 1 else f"{needed - present} people"
    who = "" if pool.desks.all() else " with the right qualifications"
    also = listing(f"{format_time(h)} by {s.needed - s.present}" for h, s in sorted(others))
    return (
        f"The hour from {format_time(hour)} is short of at least {people}{who}: at "
        f"{format_time(minute + instance.origin)} {cause}. That takes {needed} desks, and "
        f"{present} can be used." + (f" Also short: {also}." if also else "")
    )
