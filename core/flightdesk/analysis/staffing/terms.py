"""What may be chosen: the shifts' lengths and start times, and how many there may be."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from flightdesk.analysis.hours import (
    format_hours,
    format_lengths,
    parse_hours,
    parse_lengths,
    parse_starts,
)
from flightdesk.analysis.shifts import ShiftRules
from flightdesk.model.clock import DAY
from flightdesk.model.desk import MAX_DESKS
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.office_clock import OfficeClock

USUAL_LENGTHS = (480, 600)
EVERY_HOUR = tuple(range(0, DAY, 60))
RANGE_STEP = 30  # minutes between the start times of a range
LONGEST_OVERLAP = 180
MOST_KINDS = 400  # the limit on lengths times start times


@dataclass(frozen=True)
class ShiftTerms:
    """The shifts that a design may choose from. Lengths and times are in minutes."""

    lengths: tuple[int, ...] = USUAL_LENGTHS
    starts: tuple[int, ...] = EVERY_HOUR
    """The allowed start times, as minutes of the day on `clock`."""
    most: Mapping[int, int] = field(default_factory=dict, hash=False)
    """The most shifts of each length that has a limit."""
    dispatchers: int | None = None
    """The number of shifts, where it is given. The first aim is then the busiest desk."""
    daily: bool = False
    """Whether the same shifts are worked, and the same flights flown, every day."""
    clock: OfficeClock = field(default_factory=OfficeClock)
    overlap: int = 0
    """Each shift opens this long before its start, and that time is paid."""

    def __post_init__(self) -> None:
        rules = ShiftRules(starts=self.starts, lengths=self.lengths)
        object.__setattr__(self, "lengths", rules.lengths)
        object.__setattr__(self, "starts", rules.starts)
        if not 1 <= (kinds := len(self.lengths) * len(self.starts)) <= MOST_KINDS:
            raise InputError(
                f"The lengths and start times must make from 1 to {MOST_KINDS} kinds of shift, "
                f"not {kinds:,}."
            )
        for length, most in self.most.items():
            if length not in self.lengths:
                raise InputError(
                    f"There is a limit on shifts of {format_hours(length)}, but the lengths are "
                    f"{format_lengths(self.lengths)}."
                )
            require_whole(f"The most shifts of {format_hours(length)}", most, 0, MAX_DESKS)
        require_whole("The overlap, in minutes,", self.overlap, 0, LONGEST_OVERLAP)
        if self.overlap + self.lengths[-1] > DAY:
            raise InputError("With its overlap, a shift may last at most 24 hours.")
        if self.dispatchers is not None:
            require_whole("The number of dispatchers", self.dispatchers, 1, MAX_DESKS)

    @classmethod
    def typed(
        cls,
        lengths: str,
        starts: str,
        most: str,
        dispatchers: int | None,
        daily: bool,
        clock: OfficeClock,
        no_starts: str = "",
        overlap: int = 0,
    ) -> "ShiftTerms":
        """Parse terms from text as people type it. Blank fields get their defaults."""
        barred = set(parse_starts(no_starts))
        if not (allowed := set(parse_starts(starts, RANGE_STEP) or EVERY_HOUR) - barred):
            raise InputError(f"With no start at {no_starts.strip()}, no start time is left.")
        return cls(
            parse_lengths(lengths) or USUAL_LENGTHS,
            tuple(allowed),
            _parse_most(most),
            dispatchers,
            daily,
            clock,
            overlap,
        )


def _parse_most(text: str) -> dict[int, int]:
    """Parse '10=20, 12=4' into the most shifts of each length, by its minutes."""
    most = {}
    for item in filter(None, map(str.strip, re.split(r"[,;]", text))):
        if not (both := re.fullmatch(r"([^=]+)=\s*([0-9]{1,9})", item)):
            raise InputError(
                f"Cannot read {item!r} as a limit: write 10=20 for at most 20 shifts of 10 hours."
            )
        most[parse_hours(both[1])] = int(both[2])
    return most
