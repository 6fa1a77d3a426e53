"""The independent judge for small days on desks with hours. It shares no logic with the product.

A plan is a chain for each flight: the desks that hold it, in order.
"""

from collections import Counter
from functools import cache
from itertools import pairwise, product
from math import inf

from flightdesk.model import rules
from tests.brute_force import keeps, last_planned, loads_by_minute, most_in_an_hour

ON_STARTS = (rules.Tau, rules.MaxDepartures, rules.MaxFlights, rules.OneZone)


def hours(desk):
    return -inf if desk.opens is None else desk.opens, inf if desk.closes is None else desk.closes


def open_desks(problem, minute):
    return [k for k, desk in enumerate(problem.desks) if hours(desk)[0] <= minute < hours(desk)[1]]


def first_minute(problem, place):
    return problem.flights[place].departure - problem.loads.lead_time


def chains_of(problem, place):
    """Every way in which the hours let a flight go."""
    last_closing = max(hours(desk)[1] for desk in problem.desks)

    def onward(desk):
        giver = problem.desks[desk]
        closes = hours(giver)[1]
        if closes > problem.flights[place].arrival or closes == last_closing:
            return [(desk,)]
        takers = open_desks(problem, closes)
        takers = [k for k in takers if giver.hands_to in ("", problem.desks[k].name)]
        return [(desk, *rest) for taker in takers for rest in onward(taker)]

    starters = open_desks(problem, first_minute(problem, place))
    return [chain for desk in starters for chain in onward(desk)]


def holdings(problem, chains):
    """For each desk, its flights with the minute at which each comes to it."""
    held = [[] for _ in problem.desks]
    for place, chain in enumerate(chains):
        minute = first_minute(problem, place)
        for desk in chain:
            held[desk].append((place, minute))
            minute = problem.desks[desk].closes
    return [tuple(flights) for flights in held]


def handovers(problem, chains):
    """Flight, minute, from and to; -1 is the next day."""
    return {
        (place, problem.desks[giver].closes, giver, taker)
        for place, chain in enumerate(chains)
        for giver, taker in pairwise((*chain, -1))
        if hours(problem.desks[giver])[1] <= problem.flights[place].arrival
    }


def levels(problem, desk, held):
    """The desk's workload in hundredths, and its number of flights, by minute."""
    closes, load, minutes = hours(problem.desks[desk])[1], {}, []
    for place, since in held:
        for minute, level in loads_by_minute(problem, problem.flights[place]):
            if since <= minute < closes:
                load[minute] = load.get(minute, 0) + level
                minutes.append(minute)
    return Counter(load), Counter(minutes)


def broken_at(problem, desk, held, load, active):
    """The keys of the rules that one desk breaks."""
    opens, closes = hours(problem.desks[desk])
    flights, tags = problem.flights, problem.desks[desk].tags
    starts = {place: since for place, since in held if since == first_minute(problem, place)}
    started = [problem.flights[place] for place in starts]
    taken = Counter(since for place, since in held if place not in starts)
    is_last = closes == max(hours(other)[1] for other in problem.desks)
    releases = [
        m for f, since in held if since <= (m := last_planned(problem, flights[f])) < closes
    ]

    def waits():
        return [b - a for a, b in pairwise(sorted(active)) if b - a > 1]

    def airborne():
        return Counter(
            minute
            for place, since in held
            for minute in range(flights[place].departure, flights[place].arrival + 1)
            if since <= minute < closes
        )

    def holds(rule):
        if isinstance(rule, ON_STARTS):
            return not started or keeps(rule, problem, started)
        return {
            rules.MinFlights: lambda: len(started) >= rule.flights or is_bare,
            rules.MaxActive: lambda: max(active.values(), default=0) <= rule.flights,
            rules.MaxAirborne: lambda: max(airborne().values(), default=0) <= rule.flights,
            rules.MaxReleases: lambda: most_in_an_hour(releases) <= rule.flights,
            rules.WholeReleases: lambda: (
                is_last or all(last_planned(problem, f) < closes for f in started)
            ),
            rules.MaxLoad: lambda: max(load.values(), default=0) <= round(100 * rule.load),
            rules.MaxIdle: lambda: max(waits(), default=0) <= rule.minutes,
            rules.MaxTotalIdle: lambda: sum(waits()) <= rule.minutes,
            rules.Briefing: lambda: all(m >= opens + rule.minutes for m in starts.values()),
            rules.MaxInherited: lambda: max(taken.values(), default=0) <= rule.flights,
            rules.ZonePenalty: lambda: True,
            rules.MaxMoves: lambda: True,
        }[type(rule)]()

    is_bare = not started and (opens, closes) == (-inf, inf)
    kept = {
        "coverage": not is_bare,
        "pins": all(problem.pins.get(place, desk) == desk for place in starts),
        "qualifications": all(problem.flights[place].requires <= tags for place, _ in held),
    } | {rule.key: holds(rule) for rule in problem.rules}
    return {key for key, is_kept in kept.items() if not is_kept}


def judge_of(problem):
    """A function from chains to the desks' peaks and the keys of the broken rules."""

    @cache
    def at_desk(desk, held):
        load, active = levels(problem, desk, held)
        return max(load.values(), default=0) / 100, broken_at(problem, desk, held, load, active)

    def judge(chains):
        desks = [at_desk(desk, held) for desk, held in enumerate(holdings(problem, chains))]
        broken = set().union(*(keys for _, keys in desks))
        for rule in problem.rules:
            if isinstance(rule, rules.MaxMoves) and _moves(rule.base, chains) > rule.flights:
                broken.add(rule.key)
        return [peak for peak, _ in desks], broken

    return judge


def _moves(base, chains):
    was = (
        (first, *(desk for desk, _ in base.takeovers.get(place, ())))
        for place, first in enumerate(base.desk_of)
    )
    return sum(old[0] >= 0 and old != new[: len(old)] for old, new in zip(was, chains, strict=True))


def all_plans(problem):
    return product(*(chains_of(problem, place) for place in range(len(problem.flights))))


def least_busiest(problem):
    """None where no plan exists."""
    judged = map(judge_of(problem), all_plans(problem))
    return min((max(peaks) for peaks, broken in judged if not broken), default=None)
