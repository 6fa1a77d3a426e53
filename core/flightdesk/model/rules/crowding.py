"""Rules that cap what coincides at a desk: flights, releases and workload."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import TYPE_CHECKING, ClassVar

from flightdesk.model.clock import DAY, HORIZON, format_time
from flightdesk.model.rules.base import Crowd, Limits, Rule, RuleSetting, Span, Violation, tighter
from flightdesk.model.stints import Stint
from flightdesk.model.units import format_load, from_units, to_units
from flightdesk.model.wording import count
from flightdesk.model.workload import Workload

if TYPE_CHECKING:
    from flightdesk.model.problem import Problem

HOUR = 60


@dataclass(frozen=True)
class CrowdRule(Rule):
    """At most `most` flights whose spans overlap may share a desk."""

    held: ClassVar[bool] = False
    """Whether a flight counts for the desk that holds it, and not for the one that starts it."""
    at_first: ClassVar[bool] = False
    """Whether a flight's whole span counts for the desk that holds it when the span begins."""

    @property
    def most(self) -> int:
        raise NotImplementedError

    def span(self, problem: Problem, flight: int) -> Span:
        raise NotImplementedError

    def coincide(self, problem: Problem, flights: Sequence[int], minute: int) -> str:
        """A clause for a violation's message, saying how these flights coincide at this minute."""
        raise NotImplementedError

    def check_stints(
        self, problem: Problem, desk: int, stints: Sequence[Stint]
    ) -> Iterator[Violation]:
        for minute, crowd in _crowds(self._spans(problem, stints), self.most):
            flights = problem.in_time_order(crowd)
            how = f"{self.coincide(problem, flights, minute)} ({self.describe()})"
            yield self.broken(problem, desk, how, flights)

    def state(self, problem: Problem, limits: Limits) -> None:
        spans = [self.span(problem, flight) for flight in range(len(problem.flights))]
        if not (self.held or problem.has_hours):  # the solver for hours knows who starts a flight
            for flight in problem.started_yesterday:
                spans[flight] = span_apart(flight)
        limits.crowds.append(Crowd(spans, self.most, self.held, self.at_first))

    def obstacle(self, problem: Problem) -> str | None:
        counted = (f for f in range(len(problem.flights)) if self._counts(problem, f))
        spans = ((*self.span(problem, flight), flight) for flight in counted)
        crowds = _crowds(spans, self.most * len(problem.desks))
        minute, crowd = max(crowds, key=lambda found: len(found[1]), default=(0, None))
        if crowd is None or (self.held and minute >= problem.last_closing):
            return None
        needed = count(-(-len(crowd) // self.most), "desk")
        how = self.coincide(problem, problem.in_time_order(crowd), minute)
        return f"{self.describe()} needs at least {needed}: {how}."

    def _counts(self, problem: Problem, flight: int) -> bool:
        return (
            self.held
            or (self.at_first and problem.has_hours)
            or flight not in problem.started_yesterday
        )

    def _spans(self, problem: Problem, stints: Sequence[Stint]) -> Iterator[tuple[int, int, int]]:
        for flight, _, profile, source, _ in stints:
            first, last = self.span(problem, flight)
            if self.held:
                first, last = max(first, profile.start), min(last, profile.end)
            is_own = profile.start <= first <= profile.end if self.at_first else source is None
            if first <= last and (self.held or is_own) and self._counts(problem, flight):
                yield first, last, flight


def span_apart(flight: int) -> Span:
    """A span that overlaps no other flight's, for a flight that a rule should not count."""
    return (-2 * HORIZON - flight,) * 2


def _crowds(spans: Iterable[tuple[int, int, int]], most: int) -> Iterator[tuple[int, list[int]]]:
    """Yield (minute, flights) for each maximal group of more than `most` overlapping spans.

    The minute is that at which the group's last span begins.
    """
    active: list[tuple[int, int]] = []
    joined = 0
    for first, last, flight in sorted(spans):
        if len(active) > most and active[0][0] < first:
            yield joined, [member for _, member in active]
        while active and active[0][0] < first:
            heappop(active)
        heappush(active, (last, flight))
        joined = first
    if len(active) > most:
        yield joined, [member for _, member in active]


@dataclass(frozen=True)
class DepartureRule(CrowdRule):
    @property
    def window(self) -> int:
        raise NotImplementedError

    def span(self, problem: Problem, flight: int) -> Span:
        departure = problem.flights[flight].departure
        return departure, departure + self.window

    def coincide(self, problem: Problem, flights: Sequence[int], minute: int) -> str:
        first, last = (format_time(problem.flights[flights[end]].departure) for end in (0, -1))
        when = f"at {first}" if first == last else f"between {first} and {last}"
        return f"{problem.names(flights)} depart {when}"


@dataclass(frozen=True)
class Tau(DepartureRule):
    minutes: int

    key = "tau"
    label = "Departure gap τ"
    meaning = "Flights that depart at most this many minutes apart may not share a desk."
    settings = (RuleSetting("minutes", "min", 0, 5, DAY, lower_is_looser=True),)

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
    settings = (RuleSetting("flights", "flights", 1, 3), RuleSetting("minutes", "min", 0, 30, DAY))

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
    settings = (RuleSetting("flights", "flights", 1, 10),)
    held = True

    @property
    def most(self) -> int:
        return self.flights

    def describe(self) -> str:
        return f"At most {count(self.flights, 'flight')} at once"

    def span(self, problem: Problem, flight: int) -> Span:
        return problem.profiles[flight].start, problem.profiles[flight].end

    def coincide(self, problem: Problem, flights: Sequence[int], minute: int) -> str:
        names = problem.names(flights)
        return f"{len(flights)} flights are active at {format_time(minute)}, {names}"


@dataclass(frozen=True)
class MaxAirborne(CrowdRule):
    flights: int

    key = "max-airborne"
    label = "Most flights airborne"
    meaning = "A desk has at most this many flights in the air at the same time."
    settings = (RuleSetting("flights", "flights", 1, 10),)
    held = True

    @property
    def most(self) -> int:
        return self.flights

    def describe(self) -> str:
        return f"At most {count(self.flights, 'flight')} airborne"

    def span(self, problem: Problem, flight: int) -> Span:
        leg, profile = problem.flights[flight], problem.profiles[flight]
        departure, arrival = leg.expected or (leg.departure, leg.arrival)
        first, last = max(departure, profile.start), min(arrival, profile.end)
        return (first, last) if first <= last and not leg.cancelled else span_apart(flight)

    def coincide(self, problem: Problem, flights: Sequence[int], minute: int) -> str:
        names = problem.names(flights)
        return f"{len(flights)} flights are airborne at {format_time(minute)}, {names}"


@dataclass(frozen=True)
class MaxFlights(CrowdRule):
    flights: int

    key = "max-flights"
    label = "Most flights a desk"
    meaning = "A desk has at most this many flights in the day."
    settings = (RuleSetting("flights", "flights", 1, 30),)

    @property
    def most(self) -> int:
        return self.flights

    def describe(self) -> str:
        return f"At most {count(self.flights, 'flight')} a desk"

    def span(self, problem: Problem, flight: int) -> Span:
        return 0, 0  # all flights count together

    def coincide(self, problem: Problem, flights: Sequence[int], minute: int) -> str:
        return f"there are {count(len(flights), 'flight')}"


@dataclass(frozen=True)
class MaxReleases(CrowdRule):
    flights: int

    key = "max-releases"
    label = "Most releases an hour"
    meaning = "A desk has at most this many releases due within any 60 minutes."
    settings = (RuleSetting("flights", "flights", 1, 6),)
    at_first = True

    @property
    def most(self) -> int:
        return self.flights

    def describe(self) -> str:
        return f"At most {count(self.flights, 'release')} an hour"

    def span(self, problem: Problem, flight: int) -> Span:
        last, profile = (
            problem.loads.last_planning_minute(problem.flights[flight]),
            problem.profiles[flight],
        )
        return (
            (last, last + HOUR - 1) if profile.start <= last <= profile.end else span_apart(flight)
        )

    def coincide(self, problem: Problem, flights: Sequence[int], minute: int) -> str:
        return f"{problem.names(flights)} are released in the hour to {format_time(minute + 1)}"


@dataclass(frozen=True)
class WholeReleases(Rule):
    key = "whole-releases"
    label = "Whole releases"
    meaning = "The desk that starts a flight keeps it until it is planned."

    def check_stints(
        self, problem: Problem, desk: int, stints: Sequence[Stint]
    ) -> Iterator[Violation]:
        for flight, _, profile, source, target in stints:
            if source is None and target is not None and profile.end + 1 < problem.last_closing:
                last = problem.loads.last_planning_minute(problem.flights[flight])
                if profile.end < last:
                    name = problem.flights[flight].name
                    how = (
                        f"hands {name} over at {format_time(profile.end + 1)}, "
                        f"and it is planned until {format_time(last + 1)} ({self.describe()})"
                    )
                    yield self.broken(problem, desk, how, [flight])

    def state(self, problem: Problem, limits: Limits) -> None:
        for place, flight in enumerate(problem.flights):
            if place not in problem.inherited:
                limits.kept_until[place] = problem.loads.last_planning_minute(flight)


@dataclass(frozen=True)
class MaxLoad(Rule):
    load: float

    key = "max-load"
    label = "Workload cap"
    meaning = "A desk's workload never passes this."
    settings = (RuleSetting("load", "", 0, 60, 10_000_000, is_load=True),)

    def describe(self) -> str:
        return f"A workload cap of {format_load(self.load)}"

    def check_stints(
        self, problem: Problem, desk: int, stints: Sequence[Stint]
    ) -> Iterator[Violation]:
        workload = Workload.of(stint.profile for stint in stints)
        if workload.peak > to_units(self.load):
            minute = workload.peak_minute or 0
            how = f"workload {from_units(workload.peak)} at {format_time(minute)}"
            active = (stint.flight for stint in stints if stint.profile.at(minute))
            yield self.broken(problem, desk, f"{how} ({self.describe()})", active)

    def state(self, problem: Problem, limits: Limits) -> None:
        limits.max_load = tighter(limits.max_load, to_units(self.load))

    def obstacle(self, problem: Problem) -> str | None:
        cap = to_units(self.load)
        heavy = [flight for flight, profile in enumerate(problem.profiles) if profile.high > cap]
        if heavy:
            heaviest = from_units(max(profile.high for profile in problem.profiles))
            return (
                f"{self.describe()} is below the load of {problem.names(heavy)}: "
                f"it must be at least {heaviest}."
            )
        workload = Workload.of(problem.profiles)
        if workload.peak <= cap * len(problem.desks):
            return None
        return (
            f"{self.describe()} needs at least {count(-(-workload.peak // cap), 'desk')}: at "
            f"{format_time(workload.peak_minute or 0)} the flights' loads add up to "
            f"{from_units(workload.peak)}."
        )
