"""How many people to employ for some turns."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.turn_table import Turn
from flightdesk.turns.terms import WEEK

LONGEST_RUN, MOST_ABSENCE = 28, 90


@dataclass(frozen=True)
class Rotation:
    on: int = 6
    off: int = 3
    absence: float = 15
    """The share of working days that goes to leave, training and sickness, in percent."""

    def __post_init__(self) -> None:
        require_whole("The days on", self.on, 1, LONGEST_RUN)
        require_whole("The days off", self.off, 0, LONGEST_RUN)
        if not isinstance(self.absence, int | float) or not 0 <= self.absence <= MOST_ABSENCE:
            raise InputError(
                f"The absence must be from 0 to {MOST_ABSENCE} percent, not {self.absence!r}."
            )

    @classmethod
    def typed(cls, days: str, absence: float | None = None) -> Rotation:
        """Parse days on and off, such as '6/3'. What is left out gets its default."""
        share = cls.absence if absence is None else absence
        if not days.strip():
            return cls(absence=share)
        if not (both := re.fullmatch(r"\s*([0-9]{1,3})\s*[/-]\s*([0-9]{1,3})\s*", days)):
            raise InputError(f"Cannot read {days!r} as a rotation: write 6/3 for 6 on and 3 off.")
        return cls(int(both[1]), int(both[2]), share)


class Headcount(NamedTuple):
    lines: dict[str, int]
    """By turn name, the number of people who work that turn on a line."""
    relief: int
    """The number of people who stand in for the absent, on any turn."""

    @property
    def people(self) -> int:
        return sum(self.lines.values()) + self.relief


def headcount(turns: Iterable[Turn], rotation: Rotation) -> Headcount:
    people: dict[str, list[int]] = {}
    for turn in (turn for turn in turns if not turn.date):
        before = people.get(turn.name, [0] * WEEK)
        people[turn.name] = [a + b for a, b in zip(before, turn.people, strict=True)]
    lines = {name: _lines(days, rotation) for name, days in people.items()}
    present = 1 - Fraction(str(rotation.absence)) / 100
    return Headcount(lines, math.ceil(sum(lines.values()) / present) - sum(lines.values()))


def _lines(people: Sequence[int], rotation: Rotation) -> int:
    """The number of lines that give a turn its `people` on each weekday.

    A rotation that drifts through the weekdays must give the fullest day's people on every day. A
    rotation of whole weeks can put its days off on the quiet days.
    """
    cycle = rotation.on + rotation.off
    daily = Fraction(max(people)) if cycle % WEEK else Fraction(sum(people), WEEK)
    lines = math.ceil(daily * cycle / rotation.on)
    weeks = cycle // WEEK if cycle % WEEK == 0 else 1
    # A line works one weekday in only so many of its weeks.
    return max(lines, math.ceil(max(people) * weeks / min(weeks, math.ceil(rotation.on / WEEK))))
