"""The Rule base class, and the Limits into which rules translate themselves for the solvers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from flightdesk.model.errors import require_whole
from flightdesk.model.plan import Plan, Takeover
from flightdesk.model.stints import Stint
from flightdesk.model.units import require_load

if TYPE_CHECKING:
    from flightdesk.model.problem import Problem

Span = tuple[int, int]


class Crowd(NamedTuple):
    """A limit of `most` overlapping `spans` on one desk. Each flight has one, ends included."""

    spans: Sequence[Span]
    most: int
    held: bool = False
    """Whether a flight counts for the desk that holds it, and not for the one that starts it."""
    at_first: bool = False
    """Whether a flight's whole span counts for the desk that holds it when the span begins."""


@dataclass
class Limits:
    """The rules translated into the few forms that the solvers know. Solvers never see a Rule."""

    crowds: list[Crowd] = field(default_factory=list)
    min_flights: int = 0
    """The fewest flights that a desk without hours must start."""
    min_flights_with_hours: int = 0
    max_load: int | None = None
    max_gap: int | None = None
    max_idle: int | None = None
    one_zone: bool = False
    zone_penalty: int = 0
    allowed: dict[int, frozenset[int]] = field(default_factory=dict)
    """The desks that may start a flight. A flight that is not listed may have any."""
    qualified: dict[int, frozenset[int]] = field(default_factory=dict)
    """The desks that may take a flight over. A flight that is not listed may have any."""
    briefing: int = 0
    max_inherited: int | None = None
    kept_until: dict[int, int] = field(default_factory=dict)
    """The minute through which a flight must stay on the desk that starts it."""
    home: Sequence[int] = ()
    """Each flight's desk in an earlier plan; at most `max_moves` flights may leave theirs."""
    home_takeovers: Mapping[int, tuple[Takeover, ...]] = field(default_factory=dict)
    max_moves: int | None = None

    def allow_only(self, flight: int, desks: frozenset[int]) -> None:
        self.allowed[flight] = self.allowed.get(flight, desks) & desks


def tighter(known: int | None, limit: int) -> int:
    return limit if known is None else min(known, limit)


@dataclass(frozen=True, slots=True)
class Violation:
    rule: str
    message: str
    """A whole sentence, which names the desk."""
    desk: int | None = None
    flights: tuple[int, ...] = ()


class RuleSetting(NamedTuple):
    """One number of a rule. Flags, controls and files are built from these."""

    name: str
    unit: str
    least: int
    usual: int
    most: int = 100_000
    is_load: bool = False
    """Whether the number is a load, which may have two decimals. Other numbers are whole."""
    lower_is_looser: bool = False


@dataclass(frozen=True)
class Rule:
    key: ClassVar[str]
    """The rule's name in files, and its flag after two dashes."""
    label: ClassVar[str]
    meaning: ClassVar[str]
    settings: ClassVar[tuple[RuleSetting, ...]] = ()
    """The rule's numbers, in the order of the constructor's arguments. A flag joins them by '/'."""

    hereditary: ClassVar[bool] = True
    """Whether a desk that keeps the rule still does when it loses a flight."""

    def __post_init__(self) -> None:
        for setting in self.settings:
            what, value = f"{self.label}: the {setting.name}", getattr(self, setting.name)
            if setting.is_load:
                require_load(what, value, setting.most)
            else:
                require_whole(what, value, setting.least, setting.most)

    def describe(self) -> str:
        """The rule with its numbers, for messages and the roster."""
        values = (f"{getattr(self, s.name)} {s.unit}".strip() for s in self.settings)
        return f"{self.label}: {' / '.join(values)}" if self.settings else self.label

    def check_desk(
        self, problem: Problem, desk: int, flights: Sequence[int]
    ) -> Iterable[Violation]:
        """The violations among the flights that one desk starts, given in order of departure."""
        return ()

    def check_stints(
        self, problem: Problem, desk: int, stints: Sequence[Stint]
    ) -> Iterable[Violation]:
        """The violations among all of one desk's stints, given in order of time."""
        return ()

    def check_plan(self, problem: Problem, plan: Plan) -> Iterable[Violation]:
        """The violations that belong to no single desk."""
        return ()

    def penalty(self, problem: Problem, flights: Sequence[int]) -> int:
        """Units that the rule adds to the total for a desk with these flights."""
        return 0

    def state(self, problem: Problem, limits: Limits) -> None:
        """Add the rule to the limits that the solvers keep."""
        raise NotImplementedError

    def obstacle(self, problem: Problem) -> str | None:
        """A message, if a quick check proves that this rule alone allows no plan; else None.

        The message says what would help.
        """
        return None

    def broken(self, problem: Problem, desk: int, how: str, flights: Iterable[int]) -> Violation:
        return Violation(self.key, f"{problem.desks[desk].name}: {how}.", desk, tuple(flights))
