"""Which desk starts each flight, and who takes it over."""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import NamedTuple

NO_DESK = -1


class Takeover(NamedTuple):
    desk: int
    minute: int | None = None
    """When the desk takes over. None means whenever the previous desk closes."""


@dataclass(frozen=True)
class Plan:
    desk_of: tuple[int, ...]
    """For each flight of the schedule, the index of the desk that starts it, or NO_DESK."""
    takeovers: Mapping[int, tuple[Takeover, ...]] = field(default_factory=dict, hash=False)
    """For each flight that is handed over, its later desks in order."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "desk_of", tuple(map(int, self.desk_of)))

    @classmethod
    def empty(cls, flights: int) -> "Plan":
        return cls((NO_DESK,) * flights)

    def moved(self, flights: Iterable[int], desk: int) -> "Plan":
        desk_of = list(self.desk_of)
        for flight in flights:
            desk_of[flight] = int(desk)
        return self._with(desk_of=tuple(desk_of))

    def taken_over(self, flight: int, takeovers: Iterable[Takeover]) -> "Plan":
        """A copy of the plan in which the flight's takeovers are replaced by these."""
        changed = {**self.takeovers, flight: tuple(takeovers)}
        if not changed[flight]:
            del changed[flight]
        return self._with(takeovers=changed)

    def _with(self, **fields: object) -> "Plan":
        """Like `replace`, without converting every desk again: advice tries hundreds of moves."""
        plan = copy(self)
        vars(plan).update(fields)
        return plan

    def on_desks(self, place_of: Callable[[int], int]) -> "Plan":
        """The plan with its desks renumbered. `place_of` gives NO_DESK for a desk that is gone."""
        takeovers = {
            flight: tuple(Takeover(place_of(d), at) for d, at in later if place_of(d) != NO_DESK)
            for flight, later in self.takeovers.items()
        }
        desk_of = tuple(NO_DESK if desk == NO_DESK else place_of(desk) for desk in self.desk_of)
        return Plan(desk_of, {flight: later for flight, later in takeovers.items() if later})

    def for_flights(self, flights: int, old_of: Mapping[int, int]) -> "Plan":
        """The plan for another schedule of `flights` flights. `old_of` maps new indexes to old."""
        return Plan(
            tuple(self.desk_of[old_of[f]] if f in old_of else NO_DESK for f in range(flights)),
            {new: self.takeovers[old] for new, old in old_of.items() if old in self.takeovers},
        )

    def by_desk(self, desks: int) -> list[list[int]]:
        members: list[list[int]] = [[] for _ in range(desks)]
        for flight, desk in enumerate(self.desk_of):
            if desk != NO_DESK:
                members[desk].append(flight)
        return members

    def moves_from(self, base: "Plan") -> list[int]:
        """The flights that had a desk in `base` and are elsewhere now."""
        pairs = enumerate(zip(base.desk_of, self.desk_of, strict=True))
        return [flight for flight, (was, now) in pairs if was not in (NO_DESK, now)]
