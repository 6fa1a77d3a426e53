"""Rules on the time that a desk waits between its first flight and its last."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from flightdesk.model.clock import HORIZON, format_time
from flightdesk.model.rules.base import Limits, Rule, RuleSetting, Violation, tighter
from flightdesk.model.stints import Stint, first_stint, in_time_order
from flightdesk.model.wording import count

if TYPE_CHECKING:
    from flightdesk.model.problem import Problem


class Gap(NamedTuple):
    before: int
    after: int
    since: int
    minutes: int


def gaps(stints: Sequence[Stint]) -> Iterator[Gap]:
    """The waits from an arrival to the next start. A start in the very next minute is no wait."""
    if not stints:
        return
    latest = stints[0]
    for stint in stints:
        minutes = stint.profile.start - latest.profile.end
        if minutes > 1:
            yield Gap(latest.flight, stint.flight, latest.profile.end, minutes)
        if stint.profile.end > latest.profile.end:
            latest = stint


@dataclass(frozen=True)
class IdleRule(Rule):
    minutes: int

    hereditary = False

    def obstacle(self, problem: Problem) -> str | None:
        """A message if the whole schedule has too many lulls longer than the limit; else None.

        No desk can bridge such a lull, so each one calls for another desk.
        """
        whole = in_time_order(
            first_stint(problem, flight, 0) for flight in range(len(problem.flights))
        )
        lulls = [gap for gap in gaps(whole) if gap.minutes > self.minutes]
        if len(lulls) < len(problem.desks):
            return None
        return (
            f"{self.describe()} needs at least {count(len(lulls) + 1, 'desk')}: nothing flies "
            f"for longer than that after {problem.names(gap.before for gap in lulls)}."
        )


@dataclass(frozen=True)
class MaxIdle(IdleRule):
    key = "max-idle"
    label = "Longest idle gap"
    meaning = "A desk waits at most this many minutes from an arrival to its next flight."
    settings = (RuleSetting("minutes", "min", 0, 60, HORIZON),)

    def describe(self) -> str:
        return f"An idle gap of at most {self.minutes} min"

    def check_stints(
        self, problem: Problem, desk: int, stints: Sequence[Stint]
    ) -> Iterator[Violation]:
        for before, after, since, minutes in gaps(stints):
            if minutes > self.minutes:
                how = (
                    f"idle for {minutes} min from {format_time(since)}, "
                    f"between {problem.names((before, after))} ({self.describe()})"
                )
                yield self.broken(problem, desk, how, (before, after))

    def state(self, problem: Problem, limits: Limits) -> None:
        limits.max_gap = tighter(limits.max_gap, self.minutes)


@dataclass(frozen=True)
class MaxTotalIdle(IdleRule):
    key = "max-total-idle"
    label = "Total idle time"
    meaning = "A desk's idle gaps add up to at most this many minutes."
    settings = (RuleSetting("minutes", "min", 0, 120, HORIZON),)

    def describe(self) -> str:
        return f"At most {self.minutes} min idle in all"

    def check_stints(
        self, problem: Problem, desk: int, stints: Sequence[Stint]
    ) -> Iterator[Violation]:
        waits = list(gaps(stints))
        idle = sum(gap.minutes for gap in waits)
        if idle > self.minutes:
            how = f"idle for {idle} min ({self.describe()})"
            yield self.broken(problem, desk, how, (gap.after for gap in waits))

    def state(self, problem: Problem, limits: Limits) -> None:
        limits.max_idle = tighter(limits.max_idle, self.minutes)
