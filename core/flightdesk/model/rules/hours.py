"""Rules that come with desks' hours."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from flightdesk.model.clock import DAY, HORIZON, format_time
from flightdesk.model.day import Day
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.rules.base import Limits, Rule, Setting, Violation, tighter
from flightdesk.model.stints import Stint, unheld_before
from flightdesk.model.wording import count


@dataclass(frozen=True)
class OpenHours(Rule):
    key = "hours"
    label = "Desks' hours"
    meaning = "A flight comes only to an open desk, and is handed over when that desk closes."

    def check_stints(self, day: Day, desk: int, stints: Sequence[Stint]) -> Iterator[Violation]:
        its = day.desks[desk]
        if not its.has_hours:
            return
        for stint in stints:
            if not its.is_open(stint.profile.start):
                verb = "starts" if stint.source is None else "is handed to it"
                name, minute = day.flights[stint.flight].name, format_time(stint.profile.start)
                yield self.broken(day, desk, f"closed at {minute}, when {name} {verb}", stint[:1])
            elif (since := unheld_before(day, stint)) is not None:
                name, until = day.flights[stint.flight].name, format_time(stint.profile.start)
                how = (
                    f"opens at {until}, and nobody has {name} from {format_time(since)} until then"
                )
                yield self.broken(day, desk, how, stint[:1])
        left = [stint.flight for stint in stints if stint.target == NO_DESK]
        if left and its.span[1] < day.last_closing:
            how = f"closes at {format_time(its.span[1])}, and nobody takes over {day.names(left)}"
            yield self.broken(day, desk, how, left)

    def check_plan(self, day: Day, plan: Plan) -> Iterator[Violation]:
        return self._absent_reliefs(day)

    def state(self, day: Day, limits: Limits) -> None:
        """The solver for desks with hours reads them from the desks."""

    def obstacle(self, day: Day) -> str | None:
        for violation in self._absent_reliefs(day):
            return f"{violation.message} Change the hours, or whom it hands to."
        return next(hours_without_a_desk(day), None) if day.has_hours else None

    def _absent_reliefs(self, day: Day) -> Iterator[Violation]:
        """A relief who is there at that hour of another day is no fault: the hours repeat."""
        for place, desk in enumerate(day.desks):
            closes = desk.span[1]
            if desk.hands_to and day.reliefs[place] is None and closes < day.last_closing:
                relief = day.desks[day.place_of(desk.hands_to)]
                if not any(relief.is_open(closes + days * DAY) for days in (-2, -1, 1, 2)):
                    how = f"hands to {relief.name}, which is closed at {format_time(closes)}"
                    yield self.broken(day, place, how, ())


def hours_without_a_desk(day: Day, since: int = -HORIZON) -> Iterator[str]:
    covered = max(since, min((profile.start for profile in day.profiles), default=0))
    for opens, closes in sorted({desk.span for desk in day.desks}):
        if covered < opens:
            active = [f for f, p in enumerate(day.profiles) if p.start < opens and p.end >= covered]
            yield from _uncovered(day, active, covered, opens)
        covered = max(covered, closes)
    late = [flight for flight, profile in enumerate(day.profiles) if profile.start >= covered]
    yield from _uncovered(day, late, covered, None)


def _uncovered(day: Day, flights: list[int], first: int, end: int | None) -> Iterator[str]:
    if flights:
        profiles = [day.profiles[flight] for flight in flights]
        first, last = max(first, min(p.start for p in profiles)), max(p.end for p in profiles) + 1
        until = format_time(last if end is None else min(end, last))
        yield (
            f"No desk is open from {format_time(first)} to {until}, which leaves "
            f"{count(len(flights), 'flight')} with nobody: {day.names(day.in_time_order(flights))}."
            " That time is short of at least 1 person: add a desk, or lengthen a turn."
        )


@dataclass(frozen=True)
class OneDeskEach(Rule):
    key = "dispatchers"
    label = "One desk at a time"
    meaning = "No dispatcher is at two desks at once."

    def check_plan(self, day: Day, plan: Plan) -> Iterator[Violation]:
        return self._double_bookings(day)

    def state(self, day: Day, limits: Limits) -> None:
        """No plan can mend it."""

    def obstacle(self, day: Day) -> str | None:
        for violation in self._double_bookings(day):
            return f"{violation.message} Change a name, or the hours."
        return None

    def _double_bookings(self, day: Day) -> Iterator[Violation]:
        named = [place for place, desk in enumerate(day.desks) if desk.dispatcher]
        latest: dict[str, int] = {}
        for place in sorted(named, key=lambda place: day.desks[place].span):
            desk = day.desks[place]
            person = desk.dispatcher.casefold()
            before = day.desks[latest.setdefault(person, place)]
            if before is not desk and desk.span[0] < before.span[1]:
                when = "" if desk.opens is None else f" at {format_time(desk.opens)}"
                yield self.broken(
                    day, place, f"{desk.dispatcher} is also at {before.name}{when}", ()
                )
            if desk.span[1] > before.span[1]:
                latest[person] = place


@dataclass(frozen=True)
class Briefing(Rule):
    minutes: int

    key = "briefing"
    label = "Briefing"
    meaning = "A desk with hours starts no flight in its first minutes."
    settings = (Setting("minutes", "min", 0, 15, DAY, lower_is_looser=True),)

    def describe(self) -> str:
        return f"A briefing of {self.minutes} min"

    def check_desk(self, day: Day, desk: int, flights: Sequence[int]) -> Iterator[Violation]:
        opens = day.desks[desk].opens
        if opens is None:
            return
        if early := [f for f in flights if 0 <= day.profiles[f].start - opens < self.minutes]:
            until = format_time(opens + self.minutes)
            how = f"starts {day.names(early)} before {until} ({self.describe()})"
            yield self.broken(day, desk, how, early)

    def state(self, day: Day, limits: Limits) -> None:
        limits.briefing = max(limits.briefing, self.minutes)


@dataclass(frozen=True)
class MaxInherited(Rule):
    flights: int

    key = "max-inherited"
    label = "Most flights taken over"
    meaning = "A desk takes over at most this many flights at one time."
    settings = (Setting("flights", "flights", 0, 8),)

    def describe(self) -> str:
        return f"At most {count(self.flights, 'flight')} taken over at one time"

    def check_stints(self, day: Day, desk: int, stints: Sequence[Stint]) -> Iterator[Violation]:
        taken = (stint for stint in stints if stint.source is not None)
        for minute, group in groupby(taken, key=lambda stint: stint.profile.start):
            if len(flights := [stint.flight for stint in group]) > self.flights:
                how = f"takes over {count(len(flights), 'flight')} at {format_time(minute)}"
                yield self.broken(day, desk, f"{how} ({self.describe()})", flights)

    def state(self, day: Day, limits: Limits) -> None:
        limits.max_inherited = tighter(limits.max_inherited, self.flights)
