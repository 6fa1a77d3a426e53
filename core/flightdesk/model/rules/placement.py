"""Rules that tie flights to particular desks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from flightdesk.model.day import Day
from flightdesk.model.errors import InputError
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.rules.base import Rule, Setting, Violation
from flightdesk.model.rules.limits import Limits
from flightdesk.model.stints import Stint, moves_between
from flightdesk.model.tags import format_tags, missing_tags
from flightdesk.model.wording import count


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
