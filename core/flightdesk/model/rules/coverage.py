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
