"""A dispatcher's desk. A desk with hours is one dispatcher's shift."""

from dataclasses import dataclass, field

from flightdesk.model.clock import HORIZON, format_time
from flightdesk.model.errors import InputError, require_whole

MAX_DESKS = 5_000
NEVER = 100 * HORIZON  # when a desk without hours closes


@dataclass(frozen=True, slots=True)
class Desk:
    name: str
    tags: frozenset[str] = frozenset()
    opens: int | None = None
    """The first minute at which it is open, on the plan's clock. None: open from the start."""
    closes: int | None = None
    """The first minute at which it is closed. None if it never closes."""
    dispatcher: str = ""
    hands_to: str = ""
    """The name of its relief. If empty, a taker is chosen for each flight when it closes."""
    repeats: str = ""
    """For a desk added from another day's turn, the name of the desk whose hours it repeats."""
    id: str = field(default="", compare=False, repr=False)
    """In a view of an office, the id of the shift that it shows."""
    breaks: tuple[tuple[int, int], ...] = ()
    """The (since, until) minutes of its dispatcher's breaks, when others hold its flights."""

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("A desk needs a name.")
        for what, minute in (("opening", self.opens), ("closing", self.closes)):
            if minute is not None:
                require_whole(f"The {what} of {self.name}, in minutes,", minute, -HORIZON, HORIZON)
        opens, closes = self.span
        if closes <= opens:
            raise InputError(
                f"{self.name} must close after it opens at {format_time(opens)}, "
                f"not at {format_time(closes)}."
            )
        if self.hands_to.casefold() == self.name.casefold():
            raise InputError(f"{self.name} cannot hand its flights to itself.")
        object.__setattr__(self, "dispatcher", " ".join(self.dispatcher.split()))

    @property
    def has_hours(self) -> bool:
        return self.opens is not None or self.closes is not None

    @property
    def span(self) -> tuple[int, int]:
        """`opens` and `closes`, with a far-off minute for either that is None."""
        return (
            -NEVER if self.opens is None else self.opens,
            NEVER if self.closes is None else self.closes,
        )

    def is_open(self, minute: int) -> bool:
        opens, closes = self.span
        return opens <= minute < closes

    def is_there(self, since: int, until: int) -> bool:
        """Whether the desk is open and not on a break from `since` to just before `until`."""
        is_away = any(first < until and since < end for first, end in self.breaks)
        return self.is_open(since) and self.is_open(until - 1) and not is_away


def numbered_desks(count: int, keep: tuple[Desk, ...] = ()) -> tuple[Desk, ...]:
    """`count` desks: those of `keep` first, then 'Desk N' with numbers that are still free."""
    require_whole("The number of desks", count, 1, MAX_DESKS)
    taken = {desk.name.casefold() for desk in keep}
    names = (f"Desk {number}" for number in range(len(keep) + 1, count + len(keep) + 1))
    return (*keep, *(Desk(name) for name in names if name.casefold() not in taken))[:count]
