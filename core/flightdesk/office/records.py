"""An office's records. Instants are whole minutes since 1970 in UTC, and ids never change."""

from __future__ import annotations

import datetime
from typing import Any

from msgspec import Struct, field

from flightdesk.model.clock import DAY
from flightdesk.model.desk import NEVER
from flightdesk.model.disruption import Disruption
from flightdesk.model.notes import Level
from flightdesk.model.progress import NO_PROGRESS, FlightProgress
from flightdesk.model.turn_table import Turn
from flightdesk.rota.people import Terms, Wish

NOBODY = ""
"""The shift id of a holding that nobody has, because no desk is open."""
FOREVER = 100_000 * NEVER
_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
_MINUTE = datetime.timedelta(minutes=1)


def midnight(date: datetime.date) -> int:
    return (date.toordinal() - _EPOCH.toordinal()) * DAY


def moment_of(instant: int) -> datetime.datetime:
    return _EPOCH + instant * _MINUTE


def instant_of(moment: datetime.datetime) -> int:
    """The instant of a datetime. One with no time zone is read as UTC."""
    return (moment.replace(tzinfo=moment.tzinfo or datetime.UTC) - _EPOCH) // _MINUTE


def format_instant(instant: int) -> str:
    return f"{moment_of(instant):%Y-%m-%dT%H:%MZ}"


def key_of(name: str) -> str:
    """The form in which names are compared: case and spacing do not count."""
    return " ".join(name.split()).casefold()


class Holding(Struct, frozen=True, array_like=True, gc=False):
    shift: str
    since: int
    until: int
    """The first minute that is no longer this shift's."""


class Heard(Struct, frozen=True, array_like=True, gc=False):
    """A message that a leg has taken, kept so that a repeat is recognised."""

    digest: int
    sent: int | None = None


class _Record(Struct, frozen=True, omit_defaults=True, tag=True):
    id: str


class Leg(_Record, frozen=True):
    date: datetime.date
    name: str
    departure: int
    arrival: int
    """`departure` and `arrival` are the scheduled times."""
    origin: str = ""
    destination: str = ""
    load: int | float = 1
    planning_end: int | None = None
    post_load: int | float | None = None
    zone: str = ""
    requires: frozenset[str] = frozenset()
    extras: dict[str, str] = field(default_factory=dict)
    expected: tuple[int, int] | None = None
    """The latest known (departure, arrival), estimated or actual, if not as scheduled."""
    start: int | None = None
    """When work on it begins, where that is not its lead time before the scheduled departure."""
    cancelled: bool = False
    """Whether it is cancelled. It then keeps the holdings that it had until that time."""
    pinned: bool = False
    typed: frozenset[str] = frozenset()
    """The fields that someone set by hand, which a revised schedule leaves alone."""
    holdings: tuple[Holding, ...] = ()
    """Its holdings in order, covering all its loaded minutes. Empty while it waits for a desk."""
    progress: FlightProgress = NO_PROGRESS
    """Its actual times, when its release was marked as done, and the like."""
    heard: tuple[Heard, ...] = ()
    former_names: tuple[str, ...] = ()
    """Its names before renumbering, which messages may still use."""
    returned: int | None = None
    """When it last returned to the ramp. A reported departure before then is ignored."""

    @property
    def times(self) -> tuple[int, int]:
        return self.expected or (self.departure, self.arrival)


class Shift(_Record, frozen=True):
    date: datetime.date
    desk: str
    """The desk's id. `name` is what the desk is called on this date."""
    name: str
    turn: str = ""
    opens: int | None = None
    closes: int | None = None
    person: str = ""
    tags: frozenset[str] = frozenset()
    hands_to: str = ""
    """The id of the desk that must relieve it."""
    absent: bool = False
    """Whether the shift was removed. The record stays, or its turn would create it again."""
    overtime: bool = False
    """Whether its person works it by staying on or coming early, as part of their own duty."""
    rostered: tuple[int, int] | None = None
    """Its hours before its own person stayed on or came early."""
    breaks: tuple[tuple[int, int], ...] = ()

    @property
    def overtime_minutes(self) -> int:
        """All of a shift that is worked as overtime; else what lies outside the rostered hours."""
        opens, closes = self.span
        if self.overtime:
            return closes - opens
        first, last = self.rostered or self.span
        return max(min(first, closes) - opens, 0) + max(closes - max(last, opens), 0)

    @property
    def span(self) -> tuple[int, int]:
        return (
            -FOREVER if self.opens is None else self.opens,
            FOREVER if self.closes is None else self.closes,
        )

    def is_open(self, instant: int) -> bool:
        opens, closes = self.span
        return opens <= instant < closes and not self.absent


def shift_id(date: datetime.date, desk: str) -> str:
    return f"{date}/{desk}"


class Person(_Record, frozen=True):
    name: str
    terms: Terms | None = None
    """None for someone known only by name, whose shifts keep their desks' qualifications."""
    first_day: datetime.date | None = None
    last_day: datetime.date | None = None
    other_names: tuple[str, ...] = ()
    """Former names, and those that rota sheets use."""

    def is_on_staff(self, date: datetime.date) -> bool:
        return (self.first_day or date) <= date <= (self.last_day or date)


class PersonDay(_Record, frozen=True):
    """A person's wishes, leave and spare turns on one date. Their shifts are records of their
    own."""

    date: datetime.date
    person: str
    wishes: tuple[Wish, ...] = ()
    """Their wishes for the date. Leave is stored as a wish too."""
    sick: bool = False
    spare: tuple[str, ...] = ()
    """The turns that they work without a desk."""
    pinned: bool = False
    """Whether making the rota leaves this day as it is."""

    @property
    def is_away(self) -> bool:
        return self.sick or any(wish.kind == "leave" for wish in self.wishes)


class Remark(_Record, frozen=True):
    """A supervisor's note. It may be about a leg or a shift, by its id."""

    date: datetime.date
    at: int
    text: str
    leg: str = ""
    shift: str = ""


class Disrupted(_Record, frozen=True):
    """A disruption in force. It is kept until it is lifted, or a day after its end."""

    disruption: Disruption


class Waiting(_Record, frozen=True):
    """A message that could not be read or matched. It is tried again with all later news."""

    received: int
    text: str
    reason: str

    @property
    def gist(self) -> str:
        """Its text on one short line."""
        line = "".join(c if c.isprintable() else "?" for c in " / ".join(self.text.splitlines()))
        return line if len(line) <= 90 else f"{line[:89]}…"


class Setting(_Record, frozen=True):
    """One of the office's settings. Its id is the setting's name."""

    value: Any


class TurnTable(_Record, frozen=True):
    """The turns that hold from a date until the next table's."""

    since: datetime.date
    turns: tuple[Turn, ...]
    zone: str = ""
    """The time zone of the turns' hours, where it is not the office's."""


Dated = Leg | Shift | PersonDay | Remark
Record = Dated | Person | Setting | TurnTable | Disrupted | Waiting


class OfficeNote(Struct, frozen=True, omit_defaults=True):
    """Something to tell. `wording.py` puts it into words."""

    kind: str
    level: Level = "info"
    at: int | None = None
    leg: str = ""
    flight: str = ""
    departure: int | None = None
    """`flight` and `departure` are copied from the leg, so that the note stands by itself."""
    source: str = ""
    target: str = ""
    """`source` and `target` are names of desks."""
    before: tuple[int | str, ...] = ()
    after: tuple[int | str, ...] = ()
