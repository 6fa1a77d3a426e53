"""An office's turns, as its desks file lists them, and the desks that they give on a date."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from flightdesk.model.desk import Desk
from flightdesk.model.office_clock import OfficeClock

EVERY_DAY = frozenset(range(7))


@dataclass(frozen=True)
class TurnDesk:
    """A position in a turn, such as Morning 3."""

    name: str
    tags: frozenset[str] = frozenset()
    dispatcher: str = ""
    hands_to: str = ""
    weekdays: frozenset[int] = EVERY_DAY
    """The weekdays on which it is staffed. Monday is 0."""


@dataclass(frozen=True)
class Turn:
    name: str
    opens: int | None
    closes: int | None
    """`opens` and `closes` are minutes on the office's wall clock; None for all-day desks."""
    desks: tuple[TurnDesk, ...]
    date: datetime.date | None = None
    """If set, the turn applies on that date only, replacing the undated turn or desk so named."""

    @property
    def people(self) -> tuple[int, ...]:
        """How many desks are staffed on each weekday."""
        return tuple(sum(day in desk.weekdays for desk in self.desks) for day in range(7))


def turn_of(desk_name: str) -> str:
    """The name of a desk's turn: 'Morning' for 'Morning 3'."""
    return re.sub(r" \d+$", "", desk_name)


def varies_by_day(turns: Iterable[Turn]) -> bool:
    return any(turn.date or len(set(turn.people)) > 1 for turn in turns)


def staffed_on(
    turns: Iterable[Turn], date: datetime.date | None
) -> Iterator[tuple[Turn, TurnDesk]]:
    """The desks of that date, each with its turn. Without a date, those of the undated turns."""
    turns = list(turns)
    replaced = {turn.name.casefold() for turn in turns if turn.date and turn.date == date}
    for turn in turns:
        for desk in turn.desks if turn.date in (None, date) else ():
            is_replaced = replaced and not turn.date and replaced & _names(turn, desk)
            if not is_replaced and (date is None or date.weekday() in desk.weekdays):
                yield turn, desk


def _names(turn: Turn, desk: TurnDesk) -> set[str]:
    """The names by which a dated row can replace the desk: 'Morning' replaces 'Morning 3' too."""
    return {name.casefold() for name in (turn.name, desk.name, turn_of(desk.name))}


def hours_on(turn: Turn, clock: OfficeClock) -> tuple[int | None, int | None]:
    """The turn's opening and closing on the plan's clock.

    A turn that the hour skipped in spring would leave empty lasts one minute.
    """
    opens, closes = (None if m is None else clock.to_plan(m) for m in (turn.opens, turn.closes))
    return opens, closes if opens is None or closes is None else max(closes, opens + 1)


def desks_on(turns: Iterable[Turn], clock: OfficeClock) -> tuple[Desk, ...]:
    """The desks of `clock.date`. A relief that is not staffed that day is dropped."""
    staffed = list(staffed_on(turns, clock.date))
    names = {desk.name.casefold() for _, desk in staffed}
    return tuple(
        Desk(
            desk.name,
            desk.tags,
            *hours_on(turn, clock),
            desk.dispatcher,
            desk.hands_to if desk.hands_to.casefold() in names else "",
        )
        for turn, desk in staffed
    )
