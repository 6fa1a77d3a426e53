"""The Flight of a single day, and splitting flights' names into carrier and number."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from flightdesk.model.clock import HORIZON, format_time
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.progress import NO_PROGRESS, FlightProgress
from flightdesk.model.units import require_load

_LETTERS = re.compile(r"([A-Z]{2,3}|\d[A-Z]) ?(\d{1,4}[A-Z]?)")
_ENDS_IN_DIGIT = re.compile(r"([A-Z]\d)( ?)(\d{1,4}[A-Z]?)")


@dataclass(frozen=True, slots=True)
class Flight:
    """One flight. It loads its desk from its departure through its arrival minute, inclusive.

    The load is `load` through `planning_end` and `post_load` afterwards; without those two it is
    constant. Names need not be unique: plans refer to a flight by its index in the schedule.
    """

    name: str
    departure: int
    arrival: int
    load: float = 1
    planning_end: int | None = None
    post_load: float | None = None
    origin: str = ""
    destination: str = ""
    zone: str = ""
    requires: frozenset[str] = frozenset()
    """Tags that its desk must have, such as ETOPS."""
    extras: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The file's other columns, by header. They are carried to the roster untouched."""
    expected: tuple[int, int] | None = None
    """The expected (departure, arrival), if they differ from the scheduled times."""
    watch: tuple[int, int] | None = None
    """The first and last minute of the flight that this plan covers. None: the whole flight."""
    carried: bool = False
    """Whether the flight belongs to the day before and is still on a desk in this one."""
    cancelled: bool = False
    """Whether it was cancelled after work on it had begun. Its `watch` ends then."""
    id: str = field(default="", compare=False, repr=False)
    """In a view of an office, the id of the leg that it shows."""
    progress: FlightProgress = NO_PROGRESS

    def __post_init__(self) -> None:
        require_whole("The departure, in minutes,", self.departure, -HORIZON, HORIZON)
        require_whole("The arrival, in minutes,", self.arrival, -HORIZON, HORIZON)
        if self.arrival <= self.departure:
            raise InputError(
                f"The arrival {format_time(self.arrival)} must be after the departure "
                f"{format_time(self.departure)}."
            )
        require_load("The load", self.load)
        self._check_phases()
        for minute in (*(self.expected or ()), *(self.watch or ())):
            require_whole("A flight's time, in minutes,", minute, -HORIZON, HORIZON)
        if self.expected and self.expected[1] <= self.expected[0]:
            raise InputError(f"{self.name} cannot be expected to arrive before it departs.")

    @property
    def delay(self) -> int:
        """The minutes by which it is expected to depart late."""
        return self.expected[0] - self.departure if self.expected else 0

    @property
    def airports(self) -> tuple[str, ...]:
        """Its origin and destination as far as they are known, each once."""
        return tuple(filter(None, dict.fromkeys((self.origin, self.destination))))

    def _check_phases(self) -> None:
        if self.planning_end is None and self.post_load is None:
            return
        if self.planning_end is None or self.post_load is None:
            raise InputError("Give both planning_end and post_load, or neither.")
        require_whole("The planning end, in minutes,", self.planning_end, -HORIZON, HORIZON)
        require_load("The post_load", self.post_load)
        if self.planning_end < self.departure:
            raise InputError(
                f"The planning end {format_time(self.planning_end)} is before the departure "
                f"{format_time(self.departure)}."
            )
        if self.post_load > self.load:
            raise InputError(f"The post_load {self.post_load} is above the load {self.load}.")


class FlightNames:
    """Splits flights' names into carrier and number.

    B6181 is flight 181 of B6, but F12 may be one of F1 to F20. The day's other names decide.
    """

    def __init__(self, names: Iterable[str]) -> None:
        codes: defaultdict[str, set[str]] = defaultdict(set)
        for name in set(names):
            if (parts := _ENDS_IN_DIGIT.fullmatch(name)) and not parts[2]:
                codes[name[0]].add("" if parts[3].startswith("0") else parts[1])
            elif re.fullmatch(r"[A-Z]\d", name):
                codes[name[0]].add("")
        self._codes = {code for found in codes.values() if len(found) == 1 for code in found}

    def split(self, name: str) -> tuple[str, str]:
        """The carrier and the number. The carrier is empty where the name has none."""
        if parts := _LETTERS.fullmatch(name):
            return parts[1], parts[2]
        if (parts := _ENDS_IN_DIGIT.fullmatch(name)) and (parts[2] or parts[1] in self._codes):
            return parts[1], parts[3]
        return "", name

    def shown(self, name: str) -> str:
        """The name for display, with a space after a carrier that ends in a digit: 'B6 181'."""
        carrier, number = self.split(name)
        return f"{carrier} {number}" if carrier[-1:].isdigit() else name
