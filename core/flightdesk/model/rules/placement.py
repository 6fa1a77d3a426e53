"""Rules on which flights a desk gets: coverage, pins, qualifications and zones."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from flightdesk.model.errors import InputError
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.rules.base import Limits, Rule, RuleSetting, Violation
from flightdesk.model.stints import Stint, moves_between
from flightdesk.model.tags import format_tags, missing_tags
from flightdesk.model.units import format_load, to_units
from flightdesk.model.wording import count, listing

if TYPE_CHECKING:
    from flightdesk.model.problem import Problem


@dataclass(frozen=True)
class Coverage(Rule):
    key = "coverage"
    label = "Every flight has a desk, and no desk without hours is empty"
    meaning = label
    hereditary = False

    def check_desk(
        self, problem: Problem, desk: int, flights: Sequence[int]
    ) -> Iterator[Violation]:
        if not flights and not problem.desks[desk].has_hours:
            yield self.broken(problem, desk, "no flights", ())

    def check_plan(self, problem: Problem, plan: Plan) -> Iterator[Violation]:
        waiting = tuple(flight for flight, desk in enumerate(plan.desk_of) if desk == NO_DESK)
        if waiting:
            message = f"No desk for {count(len(waiting), 'flight')}: {problem.names(waiting)}."
            yield Violation(self.key, message, None, waiting)

    def state(self, problem: Problem, limits: Limits) -> None:
        limits.min_flights = max(limits.min_flights, 1)

    def obstacle(self, problem: Problem) -> str | None:
        flights, desks = len(problem.flights), sum(not desk.has_hours for desk in problem.desks)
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
    settings = (RuleSetting("flights", "flights", 1, 5, lower_is_looser=True),)
    hereditary = False

    def describe(self) -> str:
        return f"At least {count(self.flights, 'flight')} a desk"

    def check_desk(
        self, problem: Problem, desk: int, flights: Sequence[int]
    ) -> Iterator[Violation]:
        has_hours, repeats = problem.desks[desk].has_hours, problem.desks[desk].repeats
        # Coverage reports an empty desk without hours. Another day's desk has that day's flights.
        if len(flights) < self.flights and (flights or has_hours) and not repeats:
            how = f"only {count(len(flights), 'flight')} ({self.describe()})"
            yield self.broken(problem, desk, how, ())

    def state(self, problem: Problem, limits: Limits) -> None:
        limits.min_flights = max(limits.min_flights, self.flights)
        limits.min_flights_with_hours = max(limits.min_flights_with_hours, self.flights)

    def obstacle(self, problem: Problem) -> str | None:
        flights, desks = len(problem.flights), sum(not desk.repeats for desk in problem.desks)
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

    def check_stints(
        self, problem: Problem, desk: int, stints: Sequence[Stint]
    ) -> Iterator[Violation]:
        for flight in (stint.flight for stint in stints):
            required = problem.flights[flight].requires
            if required and (missing := missing_tags(required, problem.desks[desk].tags)):
                how = f"lacks {format_tags(missing)}, which {problem.flights[flight].name} requires"
                yield self.broken(problem, desk, how, (flight,))

    def state(self, problem: Problem, limits: Limits) -> None:
        @cache
        def qualified(required: frozenset[str]) -> frozenset[int]:
            desks = enumerate(problem.desks)
            return frozenset(k for k, desk in desks if not missing_tags(required, desk.tags))

        for index, flight in enumerate(problem.flights):
            if flight.requires:
                limits.qualified[index] = qualified(flight.requires)
                limits.allow_only(index, limits.qualified[index])

    def obstacle(self, problem: Problem) -> str | None:
        for required in dict.fromkeys(flight.requires for flight in problem.flights):
            if all(missing_tags(required, desk.tags) for desk in problem.desks):
                flights = (i for i, f in enumerate(problem.flights) if f.requires == required)
                return (
                    f"No desk has the qualification {format_tags(required)}, required by "
                    f"{problem.names(flights)}: give it to at least one desk."
                )
        return None


@dataclass(frozen=True)
class Pins(Rule):
    key = "pins"
    label = "Pins"
    meaning = "A pinned flight stays on its desk."

    def check_stints(
        self, problem: Problem, desk: int, stints: Sequence[Stint]
    ) -> Iterator[Violation]:
        for flight in (
            (s.flight for s in stints if s.source in (None, NO_DESK)) if problem.pins else ()
        ):
            if problem.pins.get(flight, desk) != desk:
                home = problem.desks[problem.pins[flight]].name
                how = f"{problem.flights[flight].name} is pinned to {home}"
                yield self.broken(problem, desk, how, (flight,))

    def state(self, problem: Problem, limits: Limits) -> None:
        for flight, desk in problem.pins.items():
            limits.allow_only(flight, frozenset({desk}))

    def obstacle(self, problem: Problem) -> str | None:
        free = len(problem.flights) - len(problem.pins)
        bare = len(
            {k for k, d in enumerate(problem.desks) if not d.has_hours} - {*problem.pins.values()}
        )
        if not problem.pins or bare <= free:
            return None
        return (
            f"The pins leave {count(free, 'flight')} for {count(bare, 'desk')} without one, and no "
            f"desk may be empty: unpin at least {count(bare - free, 'flight')}, or remove a desk."
        )


@dataclass(frozen=True)
class MaxMoves(Rule):
    """Limits a re-plan. Flights without a desk in `base` are placed freely."""

    flights: int
    base: Plan

    key = "max-moves"
    label = "Most flights moved"
    meaning = "At most this many flights leave the desk that they have."
    settings = (RuleSetting("flights", "flights", 0, 10),)
    hereditary = False

    def describe(self) -> str:
        return f"At most {count(self.flights, 'flight')} moved"

    def check_plan(self, problem: Problem, plan: Plan) -> Iterator[Violation]:
        moved = tuple(moves_between(problem, self.base, plan))
        if len(moved) > self.flights:
            message = f"{count(len(moved), 'flight')} moved ({self.describe()})."
            yield Violation(self.key, message, None, moved)

    def state(self, problem: Problem, limits: Limits) -> None:
        home = self.base.desk_of
        if len(home) != len(problem.flights) or max(home, default=0) >= len(problem.desks):
            raise InputError("The plan to keep does not fit these flights and desks.")
        limits.home, limits.max_moves = home, self.flights
        limits.home_takeovers = self.base.takeovers
        for flight, desk in enumerate(home if self.flights == 0 else ()):
            if desk != NO_DESK:
                limits.allow_only(flight, frozenset({desk}))


@dataclass(frozen=True)
class OneZone(Rule):
    """Flights without a zone form a zone of their own, here and in `ZonePenalty`."""

    key = "one-zone"
    label = "One zone a desk"
    meaning = "A desk serves a single zone; the solver shares the desks among the zones."

    def check_desk(
        self, problem: Problem, desk: int, flights: Sequence[int]
    ) -> Iterator[Violation]:
        zones = _zones(problem, flights)
        if len(zones) > 1:
            main = zones.most_common(1)[0][0]
            strays = (flight for flight in flights if problem.flights[flight].zone != main)
            yield self.broken(problem, desk, f"zones {_names(zones)} ({self.label})", strays)

    def state(self, problem: Problem, limits: Limits) -> None:
        _require_zones(self, problem)
        limits.one_zone = True

    def obstacle(self, problem: Problem) -> str | None:
        zones = _zones(problem, range(len(problem.flights)))
        if len(zones) <= len(problem.desks):
            return None
        needed = count(len(zones), "desk")
        return f"{self.label} needs at least {needed}: the zones are {_names(zones)}."


@dataclass(frozen=True)
class ZonePenalty(Rule):
    load: float

    key = "zone-penalty"
    label = "Cost of each extra zone"
    meaning = "Each zone on a desk after its first adds this to the total."
    settings = (RuleSetting("load", "", 0, 5, is_load=True),)

    def describe(self) -> str:
        return f"A penalty of {format_load(self.load)} for each further zone on a desk"

    def penalty(self, problem: Problem, flights: Sequence[int]) -> int:
        return to_units(self.load) * max(len(_zones(problem, flights)) - 1, 0)

    def state(self, problem: Problem, limits: Limits) -> None:
        _require_zones(self, problem)
        limits.zone_penalty += to_units(self.load)


def _zones(problem: Problem, flights: Iterable[int]) -> Counter[str]:
    return Counter(problem.flights[flight].zone for flight in flights)


def _names(zones: Iterable[str]) -> str:
    return listing(zone or "(none)" for zone in sorted(zones))


def _require_zones(rule: Rule, problem: Problem) -> None:
    if not any(flight.zone for flight in problem.flights):
        raise InputError(
            f"{rule.describe()}: no flight has a zone. Add a zone column, or derive the zones "
            "from the airports (--zones faa)."
        )
