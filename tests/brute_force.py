"""An independent judge for small days: minute by minute, and sharing no logic with the product."""

from collections import Counter
from functools import cache, lru_cache
from itertools import pairwise, product

from flightdesk.model import rules


def loads_by_minute(problem, flight):
    """Each minute in which the flight asks something, with that in hundredths."""
    end, later = flight.planning_end, flight.post_load
    if end is None and problem.loads.two_phase:
        end, later = flight.departure + 60, min(max(flight.load // 2, 1), flight.load)
    return _loads(
        flight.departure - problem.loads.lead_time, flight.arrival, flight.load, end, later
    )


@lru_cache(1000)
def _loads(first, last, load, end, later):
    minutes = range(first, last + 1)
    return tuple((m, round(100 * (load if end is None or m <= end else later))) for m in minutes)


def workload(problem, flights):
    by_minute = {}
    for flight in flights:
        for minute, level in loads_by_minute(problem, flight):
            by_minute[minute] = by_minute.get(minute, 0) + level
    return Counter(by_minute)


def last_planned(problem, flight):
    last = flight.departure + 60 if problem.loads.two_phase else flight.departure - 1
    last = last if flight.planning_end is None else flight.planning_end
    return max(min(last, flight.arrival), flight.departure - problem.loads.lead_time)


def most_in_an_hour(minutes):
    return max((sum(0 <= m - first < 60 for m in minutes) for first in minutes), default=0)


def keeps(rule, problem, flights):
    departures = [flight.departure for flight in flights]
    lead = problem.loads.lead_time
    releases = [last_planned(problem, flight) for flight in flights]

    def count_from(before):
        """The flights in each minute, from so long before their departures."""
        return Counter(m for f in flights for m in range(f.departure - before, f.arrival + 1))

    def waits():
        return [b - a for a, b in pairwise(sorted(count_from(lead))) if b - a > 1]

    def most_within(minutes):
        return max(sum(first <= d <= first + minutes for d in departures) for first in departures)

    return {
        rules.Tau: lambda: most_within(rule.minutes) <= 1,
        rules.MaxDepartures: lambda: most_within(rule.minutes) <= rule.flights,
        rules.MinFlights: lambda: len(flights) >= rule.flights,
        rules.MaxFlights: lambda: len(flights) <= rule.flights,
        rules.MaxActive: lambda: max(count_from(lead).values()) <= rule.flights,
        rules.MaxAirborne: lambda: max(count_from(0).values()) <= rule.flights,
        rules.MaxReleases: lambda: most_in_an_hour(releases) <= rule.flights,
        rules.MaxLoad: lambda: max(workload(problem, flights).values()) <= round(100 * rule.load),
        rules.MaxIdle: lambda: max(waits(), default=0) <= rule.minutes,
        rules.MaxTotalIdle: lambda: sum(waits()) <= rule.minutes,
        rules.OneZone: lambda: len({flight.zone for flight in flights}) == 1,
        rules.ZonePenalty: lambda: True,
        rules.MaxMoves: lambda: True,
    }[type(rule)]()


def judge_of(problem):
    """A function from each flight's desk to the plan's values, or to None if it breaks a rule."""
    price = sum(round(100 * r.load) for r in problem.rules if isinstance(r, rules.ZonePenalty))
    move_limits = [rule for rule in problem.rules if isinstance(rule, rules.MaxMoves)]

    @cache
    def peak_and_penalty(places):
        flights = [problem.flights[place] for place in places]
        if not flights or not all(keeps(rule, problem, flights) for rule in problem.rules):
            return None
        zones = len({flight.zone for flight in flights})
        return max(workload(problem, flights).values()), price * (zones - 1)

    def judge(desk_of):
        for place, desk in enumerate(desk_of):
            if problem.pins.get(place, desk) != desk:
                return None
            if not problem.flights[place].requires <= problem.desks[desk].tags:
                return None
        for rule in move_limits:
            pairs = zip(rule.base.desk_of, desk_of, strict=True)
            if sum(was >= 0 and was != now for was, now in pairs) > rule.flights:
                return None
        desks = [
            peak_and_penalty(tuple(place for place, k in enumerate(desk_of) if k == desk))
            for desk in range(len(problem.desks))
        ]
        if None in desks:
            return None
        peaks = [peak for peak, _ in desks]
        return {
            "total": sum(map(sum, desks)) / 100,
            "busiest": max(peaks) / 100,
            "spread": (max(peaks) - min(peaks)) / 100,
        }

    return judge


def all_plans(problem):
    return product(range(len(problem.desks)), repeat=len(problem.flights))


def best_values(problem, objective="total"):
    """Those of the best plan in the order of aims, or None where no plan exists."""
    allowed = filter(None, map(judge_of(problem), all_plans(problem)))
    return min(allowed, key=lambda values: (values[objective], *values.values()), default=None)
