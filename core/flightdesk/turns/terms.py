"""What a manager asks of the turns."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import NamedTuple

from flightdesk.analysis.hours import parse_hours
from flightdesk.analysis.staffing.terms import ShiftTerms
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.desk import MAX_DESKS
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.wording import count

WEEK = 7
MOST_TURNS = 48
MOST_PEOPLE = MAX_DESKS // 50  # the most people that a setting may ask for at one time
SHORTEST_TURN = 30


class WallHours(NamedTuple):
    """A turn's start and length, in minutes on the office's wall clock, without any overlap."""

    start: int
    length: int

    def holds(self, minute: int) -> bool:
        return (minute - self.start) % DAY < self.length

    def __str__(self) -> str:
        return f"{format_time(self.start)}–{format_time((self.start + self.length) % DAY)}"


ALL_DAY = WallHours(0, DAY)


@dataclass(frozen=True)
class TurnTerms:
    shifts: ShiftTerms = field(default_factory=ShiftTerms)
    """The allowed shifts. Limits on lengths are per day; `daily` staffs all weekdays alike."""
    turns: int | None = None
    """The most turns that there may be, including the fixed ones."""
    fixed: tuple[WallHours, ...] = ()
    """Turns that are worked every day, whatever starts and lengths the others may have."""
    on_duty: Mapping[WallHours, int] = field(default_factory=dict, hash=False)
    """The fewest people on duty in these hours, with or without flights."""
    spare: int = 0
    """People on duty at all times beyond those that the flights need."""
    qualified: Mapping[str, int] = field(default_factory=dict, hash=False)
    """The fewest people with each qualification on every turn."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "fixed", tuple(sorted(set(self.fixed))))
        if self.shifts.dispatchers is not None:
            raise InputError(
                "A number of dispatchers is for one day. For a period, give a cap with --max-load."
            )
        if self.turns is not None:
            require_whole("The number of turns", self.turns, 1, MOST_TURNS)
            if len(self.fixed) > self.turns:
                raise InputError(
                    f"{len(self.fixed)} turns are fixed, but there may be only {self.turns}."
                )
        for hours in self.fixed:
            if not SHORTEST_TURN <= hours.length <= DAY - self.shifts.overlap:
                raise InputError(f"The fixed turn {hours} must last from 30 minutes to 24 hours.")
        require_whole("The number of spare people", self.spare, 0, MOST_PEOPLE)
        for hours, people in self.on_duty.items():
            require_whole(f"The fewest on duty {hours}", people, 0, MOST_PEOPLE)
        for tag, people in self.qualified.items():
            require_whole(f"The number with {tag} on each turn", people, 0, MOST_PEOPLE)

    @classmethod
    def typed(
        cls,
        shifts: ShiftTerms,
        turns: int | None,
        fixed: str = "",
        on_duty: str = "",
        spare: int = 0,
        qualified: str = "",
    ) -> TurnTerms:
        """Parse terms from text as people type it.

        `fixed`, `on_duty` and `qualified` are lists of items such as '06:00-14:00', '22:00-06:00=2'
        and 'ETOPS=1'.
        """
        floors = _numbered(on_duty, "22:00-06:00=2 for 2 people at night, or 2 for the whole day")
        tags = _numbered(qualified, "ETOPS=1 for 1 such person on each turn")
        if "" in tags or any(len(tag.split()) > 1 for tag in tags):
            raise InputError(f"Cannot read {qualified!r} as qualifications: write ETOPS=1.")
        return cls(
            shifts,
            turns,
            tuple(map(_parse_span, _items(fixed))),
            {_parse_span(span) if span else ALL_DAY: people for span, people in floors.items()},
            spare,
            {tag.upper(): people for tag, people in tags.items()},
        )

    @cached_property
    def choices(self) -> tuple[WallHours, ...]:
        """The hours that a turn may have."""
        allowed = (WallHours(*pair) for pair in product(self.shifts.starts, self.shifts.lengths))
        return tuple(sorted({*allowed, *self.fixed}))

    @property
    def cycle(self) -> int:
        """The days after which the numbers of people repeat."""
        return 1 if self.shifts.daily else WEEK

    @property
    def least_people(self) -> int:
        """The fewest people on a turn that is worked at all."""
        return max(self.qualified.values(), default=0)

    def describe_limit(self) -> str:
        return "any turns" if self.turns is None else f"at most {count(self.turns, 'turn')}"


def _items(text: str) -> list[str]:
    return list(filter(None, map(str.strip, re.split(r"[,;]", text))))


def _parse_span(text: str) -> WallHours:
    ends = re.split(r"[-–]", text)
    if len(ends) != 2 or max(minutes := list(map(parse_hours, ends))) > DAY:
        raise InputError(f"Cannot read {text!r} as hours of the day: write 22:00-06:00.")
    return WallHours(minutes[0] % DAY, (minutes[1] - minutes[0]) % DAY or DAY)


def _numbered(text: str, example: str) -> dict[str, int]:
    numbers = {}
    for item in _items(text):
        name, _, number = item.rpartition("=")
        if not re.fullmatch(r"\s*[0-9]{1,9}", number):
            raise InputError(f"Cannot read {item!r}: write {example}.")
        numbers[name.strip()] = int(number)
    return numbers
