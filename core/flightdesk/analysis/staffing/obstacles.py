"""Why no shifts can keep to the terms, with the hour or the flight that is in the way."""

import math

import numpy as np

from flightdesk.analysis.hours import format_hours, format_lengths
from flightdesk.analysis.staffing.candidates import Candidates
from flightdesk.analysis.staffing.needs import DeskNeed
from flightdesk.analysis.staffing.sizing import Sizing
from flightdesk.analysis.staffing.terms import ShiftTerms
from flightdesk.model.rules import MaxLoad
from flightdesk.model.wording import count, listing


def find_plain_obstacle(candidates: Candidates) -> str | None:
    """Why no number of people can cover the day, or None."""
    instance = candidates.instance
    if instance.high.max() > instance.max_load:
        caps = (rule for rule in candidates.day.rules if isinstance(rule, MaxLoad))
        return min(caps, key=lambda rule: rule.load).obstacle(candidates.day)
    return _uncovered_hours(candidates) or _flights_without_a_shift(candidates)


def find_shortage(candidates: Candidates, sizing: Sizing, needs: list[DeskNeed]) -> str | None:
    """Why the limits on the number of shifts leave the needs unmet, or None."""
    if sizing.least_minutes(needs) < math.inf:
        return None
    terms, people = candidates.terms, sizing.fewest_people(needs)
    if people is None:
        sizes = sizing.nearest(needs)
        worst = max(needs, key=lambda need: need.desks - need.weights @ sizes)
        return (
            f"With at most {describe_most(terms)}, the day cannot be covered. At best, "
            f"{_time(candidates, worst.minute)} needs {count(worst.desks, 'desk')} and has "
            f"{worst.weights @ sizes:,}. Raise a limit, or allow another length."
        )
    if terms.dispatchers and terms.dispatchers < people:
        keeping = "".join(f" ({rule.describe()})" for rule in candidates.day.rules)
        return (
            f"{count(terms.dispatchers, 'dispatcher')} cannot cover the day in shifts of "
            f"{format_lengths(terms.lengths)}{keeping}: it takes at least {people:,}."
        )
    people, least = terms.dispatchers or people, candidates.instance.limits.min_flights_with_hours
    if people * least > len(candidates.day.flights):
        return (
            f"{count(people, 'shift')} of at least {count(least, 'flight')} each take "
            f"{people * least:,} flights, and there are {len(candidates.day.flights):,}."
        )
    return f"At most {describe_most(terms)} leave no shift for some of the {people:,} dispatchers."


def why_refuted(candidates: Candidates) -> str:
    """The message for when CBC has ruled out every staffing, one by one."""
    causes = [rule.describe() for rule in candidates.day.rules]
    causes += [f"at most {describe_most(candidates.terms)}"] if candidates.terms.most else []
    causes += (
        [count(candidates.terms.dispatchers, "dispatcher")] if candidates.terms.dispatchers else []
    )
    return f"No hour is short by itself, but no shifts can keep to this: {listing(causes)}."


def _uncovered_hours(candidates: Candidates) -> str | None:
    instance = candidates.instance
    gaps: list[tuple[int, int]] = []
    for first, end in zip(
        candidates.changes, [*candidates.changes[1:], instance.horizon], strict=True
    ):
        if not candidates.open_at(first).any():
            gaps.append((gaps.pop()[0] if gaps and gaps[-1][1] == first else first, end))
    for first, end in gaps:
        if len(flights := np.flatnonzero((instance.start < end) & (first < instance.stop))):
            own = flights[flights < len(candidates.day.flights)]  # not those of later days again
            flights = own if len(own) else flights
            since = max(first, instance.start[flights].min())
            until = min(end, instance.stop[flights].max())
            names = candidates.days.names(candidates.days.in_time_order(flights.tolist()))
            return (
                f"No allowed shift covers {_time(candidates, since)} to "
                f"{_time(candidates, until)}, which leaves {count(len(flights), 'flight')} with "
                f"nobody: {names}. Add a start time, or allow a longer shift."
            )
    return None


def _flights_without_a_shift(candidates: Candidates) -> str | None:
    instance, limits = candidates.instance, candidates.instance.limits
    if not (limits.briefing or limits.kept_until) and limits.max_inherited != 0:
        return None
    if limits.max_inherited == 0 and candidates.day.inherited:
        names = candidates.day.names(sorted(candidates.day.inherited))
        return f"The day before leaves {names} in the air, and no flight may be taken over."
    for flight in candidates.days.in_time_order(np.flatnonzero(instance.is_started).tolist()):
        start, name = int(instance.start[flight]), candidates.days.flights[flight].name
        time = _time(candidates, start)
        if not candidates.starting_between(start, start).any():
            return (
                f"{name} starts at {time}, when every shift that can be open is "
                f"in its briefing of {limits.briefing} min. Add a start time, or allow a longer "
                "shift, so that the turns overlap."
            )
        if not candidates.open_between(start - limits.briefing, instance.kept_until[flight]).any():
            return (
                f"No allowed shift lasts from the start of {name} at {time} until "
                "it is planned, and releases are to be whole. Add a start time, or an overlap."
            )
        whole = candidates.open_between(start - limits.briefing, instance.stop[flight] - 1)
        if limits.max_inherited == 0 and not whole.any():
            return (
                f"No allowed shift lasts from the start of {name} at {time} until "
                "it lands, and no flight may be taken over."
            )
    return None


def describe_most(terms: ShiftTerms) -> str:
    """The limits on shifts of each length: '20 shifts of 10 h and 4 shifts of 12 h'."""
    limits = sorted(terms.most.items())
    return listing(f"{count(most, 'shift')} of {format_hours(length)}" for length, most in limits)


def _time(candidates: Candidates, minute: int) -> str:
    clock = candidates.terms.clock
    return f"{clock.format(int(minute) + candidates.instance.origin)} {clock.label}".strip()
