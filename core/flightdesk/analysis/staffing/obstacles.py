"""Why no shifts can keep to the terms, with the hour or the flight that is to blame."""

import math

import numpy as np

from flightdesk.analysis.hours import format_hours, format_lengths
from flightdesk.analysis.staffing.choices import Choices
from flightdesk.analysis.staffing.cover import Covering
from flightdesk.analysis.staffing.needs import Need
from flightdesk.model.rules import MaxLoad
from flightdesk.model.wording import count, listing


def find_plain_obstacle(office: Choices) -> str | None:
    """What no number of people can mend."""
    instance = office.instance
    if instance.high.max() > instance.max_load:
        caps = (rule for rule in office.day.rules if isinstance(rule, MaxLoad))
        return min(caps, key=lambda rule: rule.load).obstacle(office.day)
    return _uncovered_hours(office) or _flights_without_a_shift(office)


def find_shortage(office: Choices, covering: Covering, needs: list[Need]) -> str | None:
    """What the limits on the number of shifts forbid."""
    if covering.least_minutes(needs) < math.inf:
        return None
    terms, people = office.terms, covering.fewest_people(needs)
    if people is None:
        sizes = covering.nearest(needs)
        worst = max(needs, key=lambda need: need.desks - need.turns @ sizes)
        return (
            f"With at most {_most(office)}, the day cannot be covered. At best, "
            f"{_time(office, worst.minute)} needs {count(worst.desks, 'desk')} and has "
            f"{worst.turns @ sizes:,}. Raise a limit, or allow another length."
        )
    if terms.dispatchers and terms.dispatchers < people:
        keeping = "".join(f" ({rule.describe()})" for rule in office.day.rules)
        return (
            f"{count(terms.dispatchers, 'dispatcher')} cannot cover the day in shifts of "
            f"{format_lengths(terms.lengths)}{keeping}: it takes at least {people:,}."
        )
    people, least = terms.dispatchers or people, office.instance.limits.min_flights_with_hours
    if people * least > len(office.day.flights):
        return (
            f"{count(people, 'shift')} of at least {count(least, 'flight')} each take "
            f"{people * least:,} flights, and there are {len(office.day.flights):,}."
        )
    return f"At most {_most(office)} leave no shift for some of the {people:,} dispatchers."


def why_refuted(office: Choices) -> str:
    causes = [rule.describe() for rule in office.day.rules]
    causes += [f"at most {_most(office)}"] if office.terms.most else []
    causes += [count(office.terms.dispatchers, "dispatcher")] if office.terms.dispatchers else []
    return f"No hour is short by itself, but no shifts can keep to this: {listing(causes)}."


def _uncovered_hours(office: Choices) -> str | None:
    instance = office.instance
    gaps: list[tuple[int, int]] = []
    for first, end in zip(office.changes, [*office.changes[1:], instance.horizon], strict=True):
        if not office.open_at(first).any():
            gaps.append((gaps.pop()[0] if gaps and gaps[-1][1] == first else first, end))
    for first, end in gaps:
        if len(flights := np.flatnonzero((instance.start < end) & (first < instance.stop))):
            own = flights[flights < len(office.day.flights)]  # not those of later days again
            flights = own if len(own) else flights
            since = max(first, instance.start[flights].min())
            until = min(end, instance.stop[flights].max())
            names = office.days.names(office.days.in_time_order(flights.tolist()))
            return (
                f"No allowed shift covers {_time(office, since)} to {_time(office, until)}, which "
                f"leaves {count(len(flights), 'flight')} with nobody: {names}. Add a start time, "
                "or allow a longer shift."
            )
    return None


def _flights_without_a_shift(office: Choices) -> str | None:
    instance, limits = office.instance, office.instance.limits
    if not (limits.briefing or limits.kept_until) and limits.max_inherited != 0:
        return None
    if limits.max_inherited == 0 and office.day.inherited:
        names = office.day.names(sorted(office.day.inherited))
        return f"The day before leaves {names} in the air, and no flight may be taken over."
    for flight in office.days.in_time_order(np.flatnonzero(instance.is_started).tolist()):
        start, name = int(instance.start[flight]), office.days.flights[flight].name
        if not office.starting_between(start, start).any():
            return (
                f"{name} starts at {_time(office, start)}, when every shift that can be open is "
                f"in its briefing of {limits.briefing} min. Add a start time, or allow a longer "
                "shift, so that the turns overlap."
            )
        if not office.open_between(start - limits.briefing, instance.kept_until[flight]).any():
            return (
                f"No allowed shift lasts from the start of {name} at {_time(office, start)} until "
                "it is planned, and releases are to be whole. Add a start time, or an overlap."
            )
        whole = office.open_between(start - limits.briefing, instance.stop[flight] - 1)
        if limits.max_inherited == 0 and not whole.any():
            return (
                f"No allowed shift lasts from the start of {name} at {_time(office, start)} until "
                "it lands, and no flight may be taken over."
            )
    return None


def _most(office: Choices) -> str:
    limits = sorted(office.terms.most.items())
    return listing(f"{count(most, 'shift')} of {format_hours(length)}" for length, most in limits)


def _time(office: Choices, minute: int) -> str:
    clock = office.terms.clock
    return f"{clock.format(int(minute) + office.instance.origin)} {clock.label}".strip()
