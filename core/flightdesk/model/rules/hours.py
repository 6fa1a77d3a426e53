"""Rules that come with desks' hours."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING

from flightdesk.model.clock import DAY, HORIZON, format_time
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.rules.base import Limits, Rule, RuleSetting, Violation, tighter
from flightdesk.model.stints import Stint, unheld_before
from flightdesk.model.wording import count

if TYPE_CHECKING:
    from flightdesk.model.problem import Problem


@dataclass(frozen=True)
class OpenHours(Rule):
    key = "hours"
    label = "Desks' hours"
    meaning = "A flight comes only to an open desk, and is handed over when that desk closes."

    def check_stints(
        self, problem: Problem, desk: int, stints: Sequence[Stint]
    ) -> Iterator[Violation]:
        hours = problem.desks[desk]
        if not hours.has_hours:
            return
        for stint in stints:
            if not hours.is_open(stint.profile.start):
                verb = "starts" if stint.source is None else "is handed to it"
                name, minute = problem.flights[stint.flight].name, format_time(stint.profile.start)
                yield self.broken(
                    problem, desk, f"closed at {minute}, when {name} {verb}", stint[:1]
                )
            elif (since := unheld_before(problem, stint)) is not None:
                name, until = problem.flights[stint.flight].name, format_time(stint.profile.start)
                how = (
                    f"opens at {until}, and nobody has {name} from {format_time(since)} until then"
                )
                yield self.broken(problem, desk, how, stint[:1])
        left = [stint.flight for stint in stints if stint.target == NO_DESK]
        if left and hours.span[1] < problem.last_closing:
            closes = format_time(hours.span[1])
            how = f"closes at {closes}, and nobody takes over {problem.names(left)}"
            yield self.broken(problem, desk, how, left)

    def check_plan(self, problem: Problem, plan: Plan) -> Iterator[Violation]:
        return self._absent_reliefs(problem)

    def state(self, problem: Problem, limits: Limits) -> None:
        """Nothing to add: the solver for desks with hours reads the hours from the desks."""

    def obstacle(self, problem: Problem) -> str | None:
        for violation in self._absent_reliefs(problem):
            return f"{violation.message} Change the hours, or whom it hands to."
        return next(hours_without_a_desk(problem), None) if problem.has_hours else None

    def _absent_reliefs(self, problem: Problem) -> Iterator[Violation]:
        """Yield a violation for each desk whose named relief is closed when the desk closes.

        A relief that is open at that hour on another day is not reported.
        """
        for place, desk in enumerate(problem.desks):
            closes = desk.span[1]
            if desk.hands_to and problem.reliefs[place] is None and closes < problem.last_closing:
                relief = problem.desks[problem.place_of(desk.hands_to)]
                if not any(relief.is_open(closes + days * DAY) for days in (-2, -1, 1, 2)):
                    how = f"hands to {relief.name}, which is closed at {format_time(closes)}"
                    yield self.broken(problem, place, how, ())


def hours_without_a_desk(problem: Problem, since: int = -HORIZON) -> Iterator[str]:
    """A sentence for each time in which flights are active and no desk is open."""
    covered = max(since, min((profile.start for profile in problem.profiles), default=0))
    for opens, closes in sorted({desk.span for desk in problem.desks}):
        if covered < opens:
            active = [
                f for f, p in enumerate(problem.profiles) if p.start < opens and p.end >= covered
            ]
            yield from _uncovered(problem, active, covered, opens)
        covered = max(covered, closes)
    late = [flight for flight, profile in enumerate(problem.profiles) if profile.start >= covered]
    yield from _uncovered(problem, late, covered, None)


def _uncovered(problem: Problem, flights: list[int], first: int, end: int | None) -> Iterator[str]:
    if flights:
        profiles = [problem.profiles[flight] for flight in flights]
        first, last = max(first, min(p.start for p in profiles)), max(p.end for p in profiles) + 1
        names = problem.names(problem.in_time_order(flights))
        until = format_time(last if end is None else min(end, last))
        yield (
            f"No desk is open from {format_time(first)} to {until}, which leaves "
            f"{count(len(flights), 'flight')} with nobody: {names}."
            " That time is short of at least 1 person: add a desk, or lengthen a turn."
        )


@dataclass(frozen=True)
class OneDeskEach(Rule):
    key = "dispatchers"
    label = "One desk at a time"
    meaning = "No dispatcher is at two desks at once."

    def check_plan(self, problem: Problem, plan: Plan) -> Iterator[Violation]:
        return self._double_bookings(problem)

    def state(self, problem: Problem, limits: Limits) -> None:
        """Nothing to add: no plan can mend a double booking."""

    def obstacle(self, problem: Problem) -> str | None:
        for violation in self._double_bookings(problem):
            return f"{violation.message} Change a name, or the hours."
        return None

    def _double_bookings(self, problem: Problem) -> Iterator[Violation]:
        named = [place for place, desk in enumerate(problem.desks) if desk.dispatcher]
        latest: dict[str, int] = {}
        for place in sorted(named, key=lambda place: problem.desks[place].span):
            desk = problem.desks[place]
            person = desk.dispatcher.casefold()
            before = problem.desks[latest.setdefault(person, place)]
            if before is not desk and desk.span[0] < before.span[1]:
                when = "" if desk.opens is None else f" at {format_time(desk.opens)}"
                yield self.broken(
                    problem, place, f"{desk.dispatcher} is also at {before.name}{when}", ()
                )
            if desk.span[1] > before.span[1]:
                latest[person] = place


@dataclass(frozen=True)
class Briefing(Rule):
    minutes: int

    key = "briefing"
    label = "Briefing"
    meaning = "A desk with hours starts no flight in its first minutes."
    settings = (RuleSetting("minutes", "min", 0, 15, DAY, lower_is_looser=True),)

    def describe(self) -> str:
        return f"A briefing of {self.minutes} min"

    def check_desk(
        self, problem: Problem, desk: int, flights: Sequence[int]
    ) -> Iterator[Violation]:
        opens = problem.desks[desk].opens
        if opens is None:
            return
        if early := [f for f in flights if 0 <= problem.profiles[f].start - opens < self.minutes]:
            until = format_time(opens + self.minutes)
            how = f"starts {problem.names(early)} before {until} ({self.describe()})"
            yield self.broken(problem, desk, how, early)

    def state(self, problem: Problem, limits: Limits) -> None:
        limits.briefing = max(limits.briefing, self.minutes)


@dataclass(frozen=True)
class MaxInherited(Rule):
    flights: int

    key = "max-inherited"
    label = "Most flights taken over"
    meaning = "A desk takes over at most this many flights at one time."
    settings = (RuleSetting("flights", "flights", 0, 8),)

    def describe(self) -> str:
        return f"At most {count(self.flights, 'flight')} taken over at one time"

    def check_stints(
        self, problem: Problem, desk: int, stints: Sequence[Stint]
    ) -> Iterator[Violation]:
        taken = (stint for stint in stints if stint.source is not None)
        for minute, group in groupby(taken, key=lambda stint: stint.profile.start):
            if len(flights := [stint.flight for stint in group]) > self.flights:
                how = f"takes over {count(len(flights), 'flight')} at {format_time(minute)}"
                yield self.broken(problem, desk, f"{how} ({self.describe()})", flights)

    def state(self, problem: Problem, limits: Limits) -> None:
        limits.max_inherited = tighter(limits.max_inherited, self.flights)
