"""Rules on mixing dispatch zones at a desk. Flights without a zone form a zone of their own."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from flightdesk.model.day import Day
from flightdesk.model.errors import InputError
from flightdesk.model.rules.base import Rule, Setting, Violation
from flightdesk.model.rules.limits import Limits
from flightdesk.model.units import format_load, to_units
from flightdesk.model.wording import count, listing


def _zones(day: Day, flights: Iterable[int]) -> Counter[str]:
    return Counter(day.flights[flight].zone for flight in flights)


def _names(zones: Iterable[str]) -> str:
    return listing(zone or "(none)" for zone in sorted(zones))


def _require_zones(rule: Rule, day: Day) -> None:
    if not any(flight.zone for flight in day.flights):
        raise InputError(
            f"{rule.describe()}: no flight has a zone. Add a zone column, or derive the zones "
            "from the airports (--zones faa)."
        )


@dataclass(frozen=True)
class OneZone(Rule):
    key = "one-zone"
    label = "One zone a desk"
    meaning = "A desk serves a single zone; the solver shares the desks among the zones."

    def check_desk(self, day: Day, desk: int, flights: Sequence[int]) -> Iterator[Violation]:
        zones = _zones(day, flights)
        if len(zones) > 1:
            main = zones.most_common(1)[0][0]
            strays = (flight for flight in flights if day.flights[flight].zone != main)
            yield self.broken(day, desk, f"zones {_names(zones)} ({self.label})", strays)

    def state(self, day: Day, limits: Limits) -> None:
        _require_zones(self, day)
        limits.one_zone = True

    def obstacle(self, day: Day) -> str | None:
        zones = _zones(day, range(len(day.flights)))
        if len(zones) <= len(day.desks):
            return None
        needed = count(len(zones), "desk")
        return f"{self.label} needs at least {needed}: the zones are {_names(zones)}."


@dataclass(frozen=True)
class ZonePenalty(Rule):
    load: float

    key = "zone-penalty"
    label = "Cost of each extra zone"
    meaning = "Each zone on a desk after its first adds this to the total."
    settings = (Setting("load", "", 0, 5, is_load=True),)

    def describe(self) -> str:
        return f"A penalty of {format_load(self.load)} for each further zone on a desk"

    def penalty(self, day: Day, flights: Sequence[int]) -> int:
        return to_units(self.load) * max(len(_zones(day, flights)) - 1, 0)

    def state(self, day: Day, limits: Limits) -> None:
        _require_zones(self, day)
        limits.zone_penalty += to_units(self.load)
