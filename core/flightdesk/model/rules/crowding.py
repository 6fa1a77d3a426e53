"""Rules that cap how many flights of a desk may coincide."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush

from flightdesk.model.clock import DAY, format_time
from flightdesk.model.day import Day
from flightdesk.model.rules.base import Rule, Setting, Violation
from flightdesk.model.rules.limits import Crowd, Limits, Span
from flightdesk.model.wording import count


@dataclass(frozen=True)
class CrowdRule(Rule):
    @property
    def most(self) -> int:
        raise NotImplementedError

    def span(self, day: Day, flight: int) -> Span:
        raise NotImplementedError

    def coincide(self, day: Day, flights: Sequence[int]) -> str:
        """How these flights crowd each other, as a clause."""
        raise NotImplementedError

    def check_desk(self, day: Day, desk: int, flights: Sequence[int]) -> Iterator[Violation]:
        for crowd in self._crowds(day, flights, self.most):
            how = f"{self.coincide(day, crowd)} ({self.describe()})"
            yield self.broken(day, desk, how, crowd)

    def state(self, day: Day, limits: Limits) -> None:
        spans = [self.span(day, flight) for flight in range(len(day.flights))]
        limits.crowds.append(Crowd(spans, self.most))

    def obstacle(self, day: Day) -> str | None:
        flights = day.in_time_order(range(len(day.flights)))
        room = self.most * len(day.desks)
        crowd = max(self._crowds(day, flights, room), key=len, default=None)
        if crowd is None:
            return None
        needed = count(-(-len(crowd) // self.most), "desk")
        return f"{self.describe()} needs at least {needed}: {self.coincide(day, crowd)}."

    def _crowds(self, day: Day, flights: Sequence[int], most: int) -> Iterator[list[int]]:
        """Each group of more than `most` flights that coincide and that no other flight joins."""
        active: list[tuple[int, int]] = []
        for flight in flights:
            first, last = self.span(day, flight)
            if len(active) > most and active[0][0] < first:
                yield list(day.in_time_order(member for _, member in active))
            while active and active[0][0] < first:
                heappop(active)
            heappush(active, (last, flight))
        if len(active) > most:
            yield list(day.in_time_order(member for _, member in active))


@dataclass(frozen=True)
class DepartureRule(CrowdRule):
    @property
    def window(self) -> int:
        raise NotImplementedError

    def span(self, day: Day, flight: int) -> Span:
        departure = day.flights[flight].departure
        return departure, departure + self.window

    def coincide(self, day: Day, flights: Sequence[int]) -> str:
        first, last = (format_time(day.flights[flights[end]].departure) for end in (0, -1))
        when = f"at {first}" if first == last else f"between {first} and {last}"
        return f"{day.names(flights)} depart {when}"


@dataclass(frozen=True)
class Tau(DepartureRule):
    minutes: int

    key = "tau"
    label = "Departure gap τ"
    meaning = "Flights that depart at most this many minutes apart may not share a desk."
    settings = (Setting("minutes", "min", 0, 5, DAY, lower_is_looser=True),)

    @property
    def most(self) -> int:
        return 1

    @property
    def window(self) -> int:
        return self.minutes

    def describe(self) -> str:
        return f"τ = {self.minutes} min"


@dataclass(frozen=True)
class MaxDepartures(DepartureRule):
    flights: int
    minutes: int

    key = "max-departures"
    label = "Most departures"
    meaning = "A desk has at most this many departures from any one through the next minutes."
    settings = (Setting("flights", "flights", 1, 3), Setting("minutes", "min", 0, 30, DAY))

    @property
    def most(self) -> int:
        return self.flights

    @property
    def window(self) -> int:
        return self.minutes

    def describe(self) -> str:
        return f"At most {count(self.flights, 'departure')} in {self.minutes} min"


@dataclass(frozen=True)
class MaxActive(CrowdRule):
    flights: int

    key = "max-active"
    label = "Most flights at once"
    meaning = "A desk watches at most this many flights at the same time."
    settings = (Setting("flights", "flights", 1, 10),)

    @property
    def most(self) -> int:
        return self.flights

    def describe(self) -> str:
        return f"At most {count(self.flights, 'flight')} at once"

    def span(self, day: Day, flight: int) -> Span:
        return day.profiles[flight].start, day.profiles[flight].end

    def coincide(self, day: Day, flights: Sequence[int]) -> str:
        minute = format_time(day.profiles[flights[-1]].start)
        return f"{len(flights)} flights are active at {minute}, {day.names(flights)}"


@dataclass(frozen=True)
class MaxFlights(CrowdRule):
    flights: int

    key = "max-flights"
    label = "Most flights a desk"
    meaning = "A desk has at most this many flights in the day."
    settings = (Setting("flights", "flights", 1, 30),)

    @property
    def most(self) -> int:
        return self.flights

    def describe(self) -> str:
        return f"At most {count(self.flights, 'flight')} a desk"

    def span(self, day: Day, flight: int) -> Span:
        return 0, 0  # all flights count together

    def coincide(self, day: Day, flights: Sequence[int]) -> str:
        return f"there are {count(len(flights), 'flight')}"
