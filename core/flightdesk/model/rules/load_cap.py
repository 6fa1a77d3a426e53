"""A cap on a desk's workload."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flightdesk.model.clock import format_time
from flightdesk.model.day import Day
from flightdesk.model.rules.base import Rule, Setting, Violation
from flightdesk.model.rules.limits import Limits, tighter
from flightdesk.model.stints import Stint
from flightdesk.model.units import format_load, from_units, to_units
from flightdesk.model.wording import count
from flightdesk.model.workload import Workload


@dataclass(frozen=True)
class MaxLoad(Rule):
    load: float

    key = "max-load"
    label = "Workload cap"
    meaning = "A desk's workload never passes this."
    settings = (Setting("load", "", 0, 60, 10_000_000, is_load=True),)

    def describe(self) -> str:
        return f"A workload cap of {format_load(self.load)}"

    def check_stints(self, day: Day, desk: int, stints: Sequence[Stint]) -> Iterator[Violation]:
        workload = Workload.of(stint.profile for stint in stints)
        if workload.peak > to_units(self.load):
            minute = workload.peak_minute or 0
            how = f"workload {from_units(workload.peak)} at {format_time(minute)}"
            active = (stint.flight for stint in stints if stint.profile.at(minute))
            yield self.broken(day, desk, f"{how} ({self.describe()})", active)

    def state(self, day: Day, limits: Limits) -> None:
        limits.max_load = tighter(limits.max_load, to_units(self.load))

    def obstacle(self, day: Day) -> str | None:
        cap = to_units(self.load)
        heavy = [flight for flight, profile in enumerate(day.profiles) if profile.high > cap]
        if heavy:
            heaviest = from_units(max(profile.high for profile in day.profiles))
            return (
                f"{self.describe()} is below the load of {day.names(heavy)}: "
                f"it must be at least {heaviest}."
            )
        workload = Workload.of(day.profiles)
        if workload.peak <= cap * len(day.desks):
            return None
        return (
            f"{self.describe()} needs at least {count(-(-workload.peak // cap), 'desk')}: at "
            f"{format_time(workload.peak_minute or 0)} the flights' loads add up to "
            f"{from_units(workload.peak)}."
        )
