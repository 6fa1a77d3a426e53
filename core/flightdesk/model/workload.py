"""A desk's workload, releases and flights in the air over time."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from flightdesk.model.loads import Profile
from flightdesk.model.stints import Stint

if TYPE_CHECKING:
    from flightdesk.model.problem import Problem

HOUR = 60


@dataclass(frozen=True, slots=True)
class Workload:
    """A step curve: `levels[i]` units from `minutes[i]` up to the next. The last level is 0."""

    minutes: tuple[int, ...]
    levels: tuple[int, ...]

    @classmethod
    def of(cls, profiles: Iterable[Profile]) -> Workload:
        steps: defaultdict[int, int] = defaultdict(int)
        for start, planning_end, end, high, low in profiles:
            steps[start] += high
            steps[planning_end + 1] += low - high
            steps[end + 1] -= low
        minutes = tuple(sorted(steps))
        return cls(minutes, tuple(accumulate(steps[minute] for minute in minutes)))

    def at(self, minute: int) -> int:
        index = bisect_right(self.minutes, minute)
        return self.levels[index - 1] if index else 0

    def highest(self, first: int, last: int) -> int:
        """The highest level from minute `first` through minute `last`."""
        later = self.levels[bisect_right(self.minutes, first) : bisect_right(self.minutes, last)]
        return max((self.at(first), *later))

    @property
    def peak(self) -> int:
        return max(self.levels, default=0)

    @property
    def peak_minute(self) -> int | None:
        """When the peak is first reached."""
        return self.minutes[self.levels.index(self.peak)] if self.minutes else None


class ReleaseFigures(NamedTuple):
    """The figures of a desk that an office's agreement limits."""

    releases: int
    in_busiest_hour: int
    """The most releases that are due within any 60 minutes."""
    most_airborne: int
    """The most flights in the air at once, by their expected times."""


def release_due(problem: Problem, stint: Stint) -> int | None:
    """The minute at which the flight's release is due, if this desk is the one that makes it."""
    flight = problem.flights[stint.flight]
    due = problem.loads.release_due(flight)
    if due is None:
        return None
    start = flight.departure - problem.loads.lead_time_of(flight)
    return due if stint.profile.start <= max(due - 1, start) <= stint.profile.end else None


def release_figures(problem: Problem, stints: Iterable[Stint]) -> ReleaseFigures:
    dues, airborne = [], []
    for stint in stints:
        flight = problem.flights[stint.flight]
        if (due := release_due(problem, stint)) is not None:
            dues.append(due)
        departure, arrival = flight.expected or (flight.departure, flight.arrival)
        first, last = max(departure, stint.profile.start), min(arrival, stint.profile.end)
        if first <= last and not flight.cancelled:
            airborne.append(Profile(first, last, last, 1, 1))
    dues.sort()
    hours = (bisect_left(dues, due + HOUR) - place for place, due in enumerate(dues))
    return ReleaseFigures(len(dues), max(hours, default=0), Workload.of(airborne).peak)
