"""Weather or a ground stop at an airport."""

from collections.abc import Callable
from dataclasses import dataclass

from flightdesk.model.clock import DAY, format_time
from flightdesk.model.errors import InputError, require_whole

LONGEST = 2 * DAY
MOST_PERCENT = 500


@dataclass(frozen=True)
class Disruption:
    """Weather or a ground stop at an airport.

    It affects the flights that leave or reach the airport from `since` until `until`.
    """

    airport: str
    since: int
    until: int
    delay: int = 0
    """The least number of minutes by which the affected flights run late."""
    percent: int = 0
    """The extra work that the affected flights take, in percent."""
    is_stop: bool = False
    """Whether it is a ground stop: no flight leaves from the airport, or for it, until it ends."""

    def __post_init__(self) -> None:
        if not self.airport.strip():
            raise InputError(f"{self.kind} needs an airport.")
        if not 0 < self.until - self.since <= LONGEST:
            raise InputError(f"{self.title} must end after it begins, and within two days.")
        require_whole("The delay, in minutes,", self.delay, 0, DAY)
        require_whole("The extra work, in percent,", self.percent, 0, MOST_PERCENT)
        if not (self.delay or self.percent or self.is_stop):
            raise InputError(f"{self.title} does nothing: give a delay, more work, or both.")

    @property
    def kind(self) -> str:
        return "Ground stop" if self.is_stop else "Weather"

    @property
    def title(self) -> str:
        return f"{self.kind} at {self.airport}"

    def describe(self, time: Callable[[int], str] = format_time) -> str:
        """A short description, such as 'JFK 15:00–18:00, 45 min late, 50% more work'."""
        effects = [f"{self.delay} min late"] * bool(self.delay)
        effects += [f"{self.percent}% more work"] * bool(self.percent)
        return ", ".join((f"{self.airport} {time(self.since)}–{time(self.until)}", *effects))

    def later(self, minutes: int) -> "Disruption":
        since, until = self.since + minutes, self.until + minutes
        return Disruption(self.airport, since, until, self.delay, self.percent, self.is_stop)
