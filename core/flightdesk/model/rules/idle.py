"""Rules on the time that a desk waits between its first flight and its last."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flightdesk.model.clock import HORIZON, format_time
from flightdesk.model.day import Day
from flightdesk.model.rules.base import Rule, Setting, Violation
from flightdesk.model.rules.limits import Limits, tighter
from flightdesk.model.wording import count


class Gap(NamedTuple):
    before: int
    after: int
    minutes: int


def gaps(day: Day, flights: Sequence[int]) -> Iterator[Gap]:
    """The waits from an arrival to the next start. A start in the very next minute is no wait."""
    profiles = day.profiles
    latest = flights[0] if flights else 0
    for flight in flights:
        minutes = profiles[flight].start - profiles[latest].end
        if minutes > 1:
            yield Gap(latest, flight, minutes)
        if profiles[flight].end > profiles[latest].end:
            latest = flight


@dataclass(frozen=True)
class IdleRule(Rule):
    minutes: int

    hereditary = False

    def obstacle(self, day: Day) -> str | None:
        """No desk can bridge a lull in the whole schedule that is longer than the limit."""
        flights = day.in_time_order(range(len(day.flights)))
        lulls = [gap for gap in gaps(day, flights) if gap.minutes > self.minutes]
        if len(lulls) < len(day.desks):
            return None
        return (
            f"{self.describe()} needs at least {count(len(lulls) + 1, 'desk')}: nothing flies "
            f"for longer than that after {day.names(gap.before for gap in lulls)}."
        )


@dataclass(frozen=True)
class MaxIdle(IdleRule):
    key = "max-idle"
    label = "Longest idle gap"
    meaning = "A desk waits at most this many minutes from an arrival to its next flight."
    settings = (Setting("minutes", "min", 0, 60, HORIZON),)

    def describe(self) -> str:
        return f"An idle gap of at most {self.minutes} min"

    def check_desk(self, day: Day, desk: int, flights: Sequence[int]) -> Iterator[Violation]:
        for before, after, minutes in gaps(day, flights):
            if minutes > self.minutes:
                how = (
                    f"idle for {minutes} min from {format_time(day.profiles[before].end)}, "
                    f"between {day.names((before, after))} ({self.describe()})"
                )
                yield self.broken(day, desk, how, (before, after))

    def state(self, day: Day, limits: Limits) -> None:
        limits.max_gap = tighter(limits.max_gap, self.minutes)


@dataclass(frozen=True)
class MaxTotalIdle(IdleRule):
    key = "max-total-idle"
    label = "Total idle time"
    meaning = "A desk's idle gaps add up to at most this many minutes."
    settings = (Setting("minutes", "min", 0, 120, HORIZON),)

    def describe(self) -> str:
        return f"At most {self.minutes} min idle in all"

    def check_desk(self, day: Day, desk: int, flights: Sequence[int]) -> Iterator[Violation]:
        waits = list(gaps(day, flights))
        idle = sum(gap.minutes for gap in waits)
        if idle > self.minutes:
            how = f"idle for {idle} min ({self.describe()})"
            yield self.broken(day, desk, how, (gap.after for gap in waits))

    def state(self, day: Day, limits: Limits) -> None:
        limits.max_idle = tighter(limits.max_idle, self.minutes)
