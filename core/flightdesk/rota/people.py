"""The people of a rota: their terms, their wishes and their leave."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from flightdesk.model.errors import InputError

OFF = ""
"""The turn of a day off."""
WishKind = Literal["leave", "want", "avoid"]


@dataclass(frozen=True)
class Qualification:
    tag: str
    lapses: datetime.date | None = None
    """The first date on which it no longer holds."""


@dataclass(frozen=True)
class AllowedTurn:
    turn: str
    most: int | None = None
    """The most times that the turn may be worked in four weeks."""


@dataclass(frozen=True)
class Terms:
    """One person's qualifications, limits and line.

    None is no limit. Hours and weekends are per four weeks, and runs are days in a row.
    """

    tags: tuple[Qualification, ...] = ()
    turns: tuple[AllowedTurn, ...] = ()
    """The turns that the person may work. Empty allows them all."""
    min_hours: float | None = None
    max_hours: float | None = None
    min_run: int | None = None
    max_run: int | None = None
    min_off: int | None = None
    max_weekends: int | None = None
    rotation: tuple[str, ...] = ()
    """The line that the person holds: a turn, or `OFF`, for each day of its cycle."""
    rotation_start: datetime.date | None = None

    def __post_init__(self) -> None:
        if self.rotation and self.rotation_start is None:
            raise InputError("A rotation needs the date on which it starts.")

    def tags_on(self, date: datetime.date) -> frozenset[str]:
        return frozenset(q.tag.upper() for q in self.tags if not q.lapses or date < q.lapses)

    def allows(self, turn: str) -> bool:
        """Whether the person may work this turn. The turns of their own line are always allowed."""
        listed = any(allowed.turn == turn and allowed.most != 0 for allowed in self.turns)
        return not self.turns or listed or turn in self.rotation

    def rotation_on(self, date: datetime.date) -> str:
        if not self.rotation or self.rotation_start is None:
            return OFF
        return self.rotation[(date - self.rotation_start).days % len(self.rotation)]


@dataclass(frozen=True)
class Wish:
    date: datetime.date
    kind: WishKind
    turn: str = ""
    """The turn wanted or avoided. If empty, the wish is about working on that date at all."""
    weight: int = 1
    """The cost of not meeting the wish. Leave is always kept."""

    def is_met_by(self, turns: tuple[str, ...]) -> bool:
        """Whether the wish is met if the person works these `turns` on its date."""
        works = self.turn in turns if self.turn and self.kind != "leave" else bool(turns)
        return works == (self.kind == "want")


@dataclass(frozen=True)
class Member:
    """A person, as the rota knows them. Where there is no office, the id is the name."""

    id: str
    name: str
    terms: Terms = Terms()
    wishes: tuple[Wish, ...] = ()
    first_day: datetime.date | None = None
    last_day: datetime.date | None = None
    """For someone who joins or leaves, `first_day` and `last_day` are both days on the staff."""

    @cached_property
    def leave(self) -> frozenset[datetime.date]:
        return frozenset(wish.date for wish in self.wishes if wish.kind == "leave")

    def is_on_staff(self, date: datetime.date) -> bool:
        return (self.first_day or date) <= date <= (self.last_day or date)
