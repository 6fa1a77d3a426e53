"""Rules that every flight has a desk, and every desk enough flights."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flightdesk.model.day import Day
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.rules.base import Rule, Setting, Violation
from flightdesk.model.rules.limits import Limits
from flightdesk.model.wording import count


@dataclass(frozen=True)
class Coverage(Rule):
    key = "coverage"
    label = "Every flight has a desk, and no desk is empty"
    meaning = label
    hereditary = False

    def check_desk(self, day: Day, desk: int, flights: Sequence[int]) -> Iterator[Violation]:
        if not flights:
            yield self.broken(day, desk, "no flights", ())

    def check_plan(self, day: Day, plan: Plan) -> Iterator[Violation]:
        waiting = tuple(flight for flight, desk in enumerate(plan.desk_of) if desk == NO_DESK)
        if waiting:
            message = f"No desk for {count(len(waiting), 'flight')}: {day.names(waiting)}."
            yield Violation(self.key, message, None, waiting)

    def state(self, day: Day, limits: Limits) -> None:
        limits.min_flights = max(limits.min_flights, 1)

    def obstacle(self, day: Day) -> str | None:
        flights, desks = len(day.flights), len(day.desks)
        if desks <= flights:
            return None
        if not flights:
            return "There are no flights to share out."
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
        if 0 < len(flights) < self.flights:  # Coverage reports an empty desk
            how = f"only {count(len(flights), 'flight')} ({self.describe()})"
            yield self.broken(day, desk, how, ())

    def state(self, day: Day, limits: Limits) -> None:
        limits.min_flights = max(limits.min_flights, self.flights)

    def obstacle(self, day: Day) -> str | None:
        flights, desks = len(day.flights), len(day.desks)
        if self.flights * desks <= flights:
            return None
        fewer = flights // self.flights
        return (
            f"{self.describe()} on {count(desks, 'desk')} takes {self.flights * desks:,} flights, "
            f"and there are {flights:,}: ask for at most {count(flights // desks, 'flight')} a desk"
            + (f", or use at most {count(fewer, 'desk')}." if fewer else ".")
        )
