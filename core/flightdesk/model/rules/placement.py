"""Rules on which flights a desk gets: coverage, pins, qualifications and zones."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from flightdesk.model.day import Day
from flightdesk.model.errors import InputError
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.rules.base import Limits, Rule, Setting, Violation
from flightdesk.model.stints import Stint, moves_between
from flightdesk.model.tags import format_tags, missing_tags
from flightdesk.model.units import format_load, to_units
from flightdesk.model.wording import count, listing

# Rules that every flight has a desk, and every desk enough flights.


@dataclass(frozen=True)
class Coverage(Rule):
    key = "coverage"
    label = "Every flight has a desk, and no desk without hours is empty"
    meaning = label
    hereditary = False

    def check_desk(self, day: Day, desk: int, flights: Sequence[int]) -> Iterator[Violation]:
        if not flights and not day.desks[desk].has_hours:
            yield self.broken(day, desk, "no flights", ())

    def check_plan(self, day: Day, plan: Plan) -> Iterator[Violation]:
        waiting = tuple(flight for flight, desk in enumerate(plan.desk_of) if desk == NO_DESK)
        if waiting:
            message = f"No desk for {count(len(waiting), 'flight')}: {day.names(waiting)}."
            yield Violation(self.key, message, None, waiting)

    def state(self, day: Day, limits: Limits) -> None:
        limits.min_flights = max(limits.min_flights, 1)

    def obstacle(self, day: Day) -> str | None:
        flights, desks = len(day.flights), sum(not desk.has_hours for desk in day.desks)
        if not flights:
            return "There are no flights to share out."
        if desks <= flights:
            return None
        return (
            f"There are more desks ({desks:,}) than flights ({flights:,}), and no desk may be "
            f"empty: use at most {count(flights, 'desk')}."
        )


@dataclass(frozen=True)
class MinFlights(Rule):
    flights: int

    key = "min-flights"
    label = "Least flights a desk"
    meaning = "A desk has at least this many flights in the day."
    settings = (Setting("flights", "flights", 1, 5, lower_is_looser=True),)
    hereditary = False

    def describe(self) -> str:
        return f"At least {count(self.flights, 'flight')} a desk"

    def check_desk(self, day: Day, desk: int, flights: Sequence[int]) -> Iterator[Violation]:
        its = day.desks[desk]
        # Coverage reports an empty desk without hours. Another day's desk has that day's flights.
        if len(flights) < self.flights and (flights or its.has_hours) and not its.repeats:
            how = f"only {count(len(flights), 'flight')} ({self.describe()})"
            yield self.broken(day, desk, how, ())

    def state(self, day: Day, limits: Limits) -> None:
        limits.min_flights = max(limits.min_flights, self.flights)
        limits.min_flights_with_hours = max(limits.min_flights_with_hours, self.flights)

    def obstacle(self, day: Day) -> str | None:
        flights, desks = len(day.flights), sum(not desk.repeats for desk in day.desks)
        if self.flights * desks <= flights:
            return None
        fewer = flights // self.flights
        return (
            f"{self.describe()} on {count(desks, 'desk')} takes {self.flights * desks:,} flights, "
            f"and there are {flights:,}: ask for at most {count(flights // desks, 'flight')} a desk"
            + (f", or use at most {count(fewer, 'desk')}." if fewer else ".")
        )


@dataclass(frozen=True)
class Qualifications(Rule):
    key = "qualifications"
    label = "Qualifications"
    meaning = "A desk has every tag that its flights require."

    def check_stints(self, day: Day, desk: int, stints: Sequence[Stint]) -> Iterator[Violation]:
        for flight in (stint.flight for stint in stints):
            required = day.flights[flight].requires
            if required and (missing := missing_tags(required, day.desks[desk].tags)):
                how = f"lacks {format_tags(missing)}, which {day.flights[flight].name} requires"
                yield self.broken(day, desk, how, (flight,))

    def state(self, day: Day, limits: Limits) -> None:
        @cache
        def qualified(required: frozenset[str]) -> frozenset[int]:
            desks = enumerate(day.desks)
            return frozenset(k for k, desk in desks if not missing_tags(required, desk.tags))

        for index, flight in enumerate(day.flights):
            if flight.requires:
                limits.qualified[index] = qualified(flight.requires)
                limits.allow_only(index, limits.qualified[index])

    def obstacle(self, day: Day) -> str | None:
        for required in dict.fromkeys(flight.requires for flight in day.flights):
            if all(missing_tags(required, desk.tags) for desk in day.desks):
                flights = (i for i, f in enumerate(day.flights) if f.requires == required)
                return (
                    f"No desk has the qualification {format_tags(required)}, required by "
                    f"{day.names(flights)}: give it to at least one desk."
                )
        return None


@dataclass(frozen=True)
class Pins(Rule):
    key = "pins"
    label = "Pins"
    meaning = "A pinned flight stays on its desk."

    def check_stints(self, day: Day, desk: int, stints: Sequence[Stint]) -> Iterator[Violation]:
        for flight in (s.flight for s in stints if s.source in (None, NO_DESK)) if day.pins else ():
            if day.pins.get(flight, desk) != desk:
                home = day.desks[day.pins[flight]].name
                how = f"{day.flights[flight].name} is pinned to {home}"
                yield self.broken(day, desk, how, (flight,))

    def state(self, day: Day, limits: Limits) -> None:
        for flight, desk in day.pins.items():
            limits.allow_only(flight, frozenset({desk}))

    def obstacle(self, day: Day) -> str | None:
        free = len(day.flights) - len(day.pins)
        bare = len({k for k, d in enumerate(day.desks) if not d.has_hours} - {*day.pins.values()})
        if not day.pins or bare <= free:
            return None
        return (
            f"The pins leave {count(free, 'flight')} for {count(bare, 'desk')} without one, and no "
            f"desk may be empty: unpin at least {count(bare - free, 'flight')}, or remove a desk."
        )


@dataclass(frozen=True)
class MaxMoves(Rule):
    """Re-planning: flights without a desk in `base` are placed freely."""

    flights: int
    base: Plan

    key = "max-moves"
    label = "Most flights moved"
    meaning = "At most this many flights leave the desk that they have."
    settings = (Setting("flights", "flights", 0, 10),)
    hereditary = False

    def describe(self) -> str:
        return f"At most {count(self.flights, 'flight')} moved"

    def check_plan(self, day: Day, plan: Plan) -> Iterator[Violation]:
        moved = tuple(moves_between(day, self.base, plan))
        if len(moved) > self.flights:
            message = f"{count(len(moved), 'flight')} moved ({self.describe()})."
            yield Violation(self.key, message, None, moved)

    def state(self, day: Day, limits: Limits) -> None:
        home = self.base.desk_of
        if len(home) != len(day.flights) or max(home, default=0) >= len(day.desks):
            raise InputError("The plan to keep does not fit these flights and desks.")
        limits.home, limits.max_moves = home, self.flights
        limits.home_takeovers = self.base.takeovers
        for flight, desk in enumerate(home if self.flights == 0 else ()):
            if desk != NO_DESK:
                limits.allow_only(flight, frozenset({desk}))


# Rules on mixing dispatch zones at a desk. Flights without a zone form a zone of their own.


def _zones(day: Day, flights: Iterable[int]) -> Counter[str]:
    return Counter(day.flights[flight].zone for flight in flights)


def _names(zones: Iterable[str]) -> str:
    return listing(zone or "(none)" for zone in sorted(zones))


def _require_zones(rule: Rule, day: Day) -> None:
    if not any(flight.zone for flight in day.flights):
        raise InputError(
            f"{rule.describe()}: no flight has a zone. Add a zone column, or derive the zones "
            "from the airports (--zones faa)."
        )


@dataclass(frozen=True)
class OneZone(Rule):
    key = "one-zone"
    label = "One zone a desk"
    meaning = "A desk serves a single zone; the solver shares the desks among the zones."

    def check_desk(self, day: Day, desk: int, flights: Sequence[int]) -> Iterator[Violation]:
        zones = _zones(day, flights)
        if len(zones) > 1:
            main = zones.most_common(1)[0][0]
            strays = (flight for flight in flights if day.flights[flight].zone != main)
            yield self.broken(day, desk, f"zones {_names(zones)} ({self.label})", strays)

    def state(self, day: Day, limits: Limits) -> None:
        _require_zones(self, day)
        limits.one_zone = True

    def obstacle(self, day: Day) -> str | None:
        zones = _zones(day, range(len(day.flights)))
        if len(zones) <= len(day.desks):
            return None
        needed = count(len(zones), "desk")
        return f"{self.label} needs at least {needed}: the zones are {_names(zones)}."


@dataclass(frozen=True)
class ZonePenalty(Rule):
    load: float

    key = "zone-penalty"
    label = "Cost of each extra zone"
    meaning = "Each zone on a desk after its first adds this to the total."
    settings = (Setting("load", "", 0, 5, is_load=True),)

    def describe(self) -> str:
        return f"A penalty of {format_load(self.load)} for each further zone on a desk"

    def penalty(self, day: Day, flights: Sequence[int]) -> int:
        return to_units(self.load) * max(len(_zones(day, flights)) - 1, 0)

    def state(self, day: Day, limits: Limits) -> None:
        _require_zones(self, day)
        limits.zone_penalty += to_units(self.load)
