"""Everything that decides whether a plan is allowed and how good it is."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from flightdesk.model.desk import MAX_DESKS, Desk
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel, Profile, within
from flightdesk.model.requirements import Requirement, with_required
from flightdesk.model.rules import STANDING_RULES, Rule
from flightdesk.model.schedule import Schedule
from flightdesk.model.wording import listing


@dataclass(frozen=True)
class Problem:
    """A day's flights, desks and rules. Flights and desks are referred to by index."""

    schedule: Schedule
    desks: tuple[Desk, ...]
    rules: tuple[Rule, ...] = ()
    loads: LoadModel = field(default_factory=LoadModel)
    pins: Mapping[int, int] = field(default_factory=dict, hash=False)
    """The index of each pinned flight's desk, by the flight's index."""
    usual: Mapping[int, int] = field(default_factory=dict, hash=False)
    """The desk that each recurring flight had before. It stays there unless the slack forbids."""
    requirements: tuple[Requirement, ...] = ()
    """Standing qualifications. Their tags are added to the `requires` of each flight that they
    match."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "desks", tuple(self.desks))
        object.__setattr__(self, "rules", tuple(self.rules))
        object.__setattr__(self, "schedule", with_required(self.schedule, self.requirements))
        require_whole("The number of desks", len(self.desks), 1, MAX_DESKS)
        names = Counter(desk.name.casefold() for desk in self.desks)
        for desk in self.desks:
            if names[desk.name.casefold()] > 1:
                raise InputError(f"Two desks are called {desk.name!r}.")
            if desk.hands_to and desk.hands_to.casefold() not in names:
                raise InputError(f"{desk.name} hands to {desk.hands_to!r}, which is not a desk.")
        for flight, pinned_to in (*self.pins.items(), *self.usual.items()):
            require_whole("A pinned flight's place", flight, 0, len(self.flights) - 1)
            require_whole("A pin's desk", pinned_to, 0, len(self.desks) - 1)

    @property
    def all_rules(self) -> tuple[Rule, ...]:
        """The chosen rules, and those that always hold."""
        return (*STANDING_RULES, *self.rules)

    @property
    def flights(self) -> tuple[Flight, ...]:
        return self.schedule.flights

    @cached_property
    def profiles(self) -> tuple[Profile, ...]:
        return tuple(map(self.loads.profile, self.flights))

    @cached_property
    def passing_work(self) -> Mapping[int, tuple[Profile, ...]]:
        """By flight, the load on top of its profile. Most flights have none."""
        by_flight = enumerate(map(self.loads.passing_work, self.flights))
        return {place: work for place, work in by_flight if work}

    def loads_of(self, flight: int, part: Profile) -> list[Profile]:
        """A part of the flight's profile, and its passing work in those minutes."""
        return [part, *within(self.passing_work.get(flight, ()), part.start, part.end)]

    @cached_property
    def inherited(self) -> frozenset[int]:
        """The flights that some other desk started before this plan, and that are taken over.

        Empty if no desk has hours: nothing is handed over then, and a desk's flights all count as
        its own.
        """
        if not self.has_hours:
            return frozenset()
        return frozenset(
            place
            for place, flight in enumerate(self.flights)
            if flight.watch and flight.watch[0] > flight.departure - self.loads.lead_time_of(flight)
            if flight.carried or not flight.progress.is_added
        )

    @cached_property
    def started_yesterday(self) -> frozenset[int]:
        """The flights that count toward none of today's limits on departures.

        Without hours these are all carried flights; with hours, only the inherited ones. Last
        night's turn is the same shift in both days, so the flights that it started do count.
        """
        if self.has_hours:
            return self.inherited
        return frozenset(place for place, flight in enumerate(self.flights) if flight.carried)

    def own(self, flights: Iterable[int]) -> list[int]:
        """These flights, without those that are carried from the day before."""
        return [flight for flight in flights if not self.flights[flight].carried]

    @cached_property
    def has_hours(self) -> bool:
        return any(desk.has_hours for desk in self.desks)

    @cached_property
    def last_closing(self) -> int:
        """When the last desk closes. Flights that are still active then go to the next day."""
        return max(desk.span[1] for desk in self.desks)

    @cached_property
    def reliefs(self) -> tuple[int | None, ...]:
        """For each desk, the index of its named relief, or None if none is open when it closes.

        The relief may be the named desk's repeat on another day.
        """
        shifts: dict[str, list[int]] = {}
        for place, desk in enumerate(self.desks):
            for name in {desk.name, desk.repeats} - {""}:
                shifts.setdefault(name.casefold(), []).append(place)

        def relief(desk: Desk) -> int | None:
            named = shifts.get(desk.hands_to.casefold(), ())
            return next((p for p in named if self.desks[p].is_open(desk.span[1])), None)

        return tuple(map(relief, self.desks))

    def is_unstaffed(self, minute: int) -> bool:
        return not any(desk.is_open(minute) for desk in self.desks)

    def place_of(self, name: str) -> int:
        """The index of the desk with this name, ignoring case and spacing, or an InputError."""
        wanted = name.casefold().split()
        for place, desk in enumerate(self.desks):
            if desk.name.casefold().split() == wanted:
                return place
        known = listing(desk.name for desk in self.desks)
        raise InputError(f"There is no desk {name!r}. The desks are {known}.")

    def in_time_order(self, flights: Iterable[int]) -> tuple[int, ...]:
        profiles = self.profiles
        return tuple(sorted(flights, key=lambda flight: (profiles[flight].start, flight)))

    def names(self, flights: Iterable[int]) -> str:
        return listing(self.flights[flight].name for flight in flights)
