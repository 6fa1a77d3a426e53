"""The rest that each person gets between shifts."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from flightdesk.analysis.hours import format_hours
from flightdesk.model.stretch import Stretch
from flightdesk.office.records import Shift
from flightdesk.office.timeline import Timeline

LONGEST_DUTY = 10 * 60  # back-to-back shifts count as one duty, up to this length


class ShortRest(NamedTuple):
    dispatcher: str
    before: Shift
    after: Shift

    @property
    def minutes(self) -> int:
        """The minutes of rest between the two shifts; 0 if they overlap."""
        return max(self.after.span[0] - self.before.span[1], 0)

    def __str__(self) -> str:
        first, second = (f"{s.name} on {s.date:%a} {s.date}" for s in (self.before, self.after))
        rest = f"only {format_hours(self.minutes)} of rest" if self.minutes else "no rest"
        return f"{self.dispatcher} has {rest} between {first} and {second}."


def short_rests(timeline: Timeline, stretch: Stretch, hours: float) -> list[ShortRest]:
    """The rests under `hours` before a shift of the stretch, in order of time."""
    people: defaultdict[str, list[Shift]] = defaultdict(list)
    for shift in sorted(timeline.shifts.values(), key=lambda shift: shift.span):
        if shift.person and not shift.absent and None not in (shift.opens, shift.closes):
            people[timeline.person_name(shift)].append(shift)
    short = []
    for name, (latest, *later) in people.items():
        began = latest.span[0]
        for shift in later:
            opens, closes = shift.span
            if opens != latest.span[1] or closes - began > LONGEST_DUTY:
                began = opens
                if opens - latest.span[1] < round(hours * 60) and shift.date in stretch:
                    short.append(ShortRest(name, latest, shift))
            latest = max(latest, shift, key=lambda worked: worked.span[1])
    return sorted(short, key=lambda rest: rest.after.span)
