"""What has happened to a flight on the day, beside its expected times."""

from typing import NamedTuple

Times = tuple[int, int]
"""A departure and an arrival."""
DIVERSION = "Diversion"


class ExtraWork(NamedTuple):
    """Work on top of a flight's usual load, from `since` until `until`, or until it lands."""

    cause: str
    since: int
    until: int | None = None
    percent: int = 0
    """The extra work as a percentage of the flight's usual load. `load` is added on top."""
    load: int | float = 0


class Hold(NamedTuple):
    """A flight's times without (`own`) and with (`held`) the disruptions that delay it.

    Both are kept so that a disruption can be lifted.
    """

    own: Times
    held: Times


class FixedLoad(NamedTuple):
    """A flight's load as given numbers, which the load model does not work out again."""

    lead_time: int
    release: int
    planning_minutes: int
    high: int
    low: int
    """`high` and `low` are in units, as in a `Profile`."""


class FlightProgress(NamedTuple):
    """What has happened to a flight: its release, actual times, diversion and extra work.

    Times are minutes on the plan's clock in a `Flight`, and instants in a `Leg`.
    """

    released: int | None = None
    """When its release was marked as done."""
    departed: int | None = None
    arrived: int | None = None
    """The actual times, which no estimate changes."""
    diverted_from: str = ""
    """Where it was bound before it diverted or returned."""
    extra_work: tuple[ExtraWork, ...] = ()
    hold: Hold | None = None
    is_added: bool = False
    """Whether it was added on the day. No schedule cancels it, and its work may start late."""
    pauses: tuple[tuple[int, int], ...] = ()
    """The (since, until) spans in which planning paused because the new times were not known.

    Planning counts as having lasted up to the start of each, however early the release is due now.
    """
    fixed_load: FixedLoad | None = None
    """In a view of an office, the load that it had before the office changed its load model."""

    def later(self, minutes: int) -> "FlightProgress":
        """The same with each time shifted by these minutes."""
        if self == NO_PROGRESS:
            return NO_PROGRESS

        def moved(minute: int | None) -> int | None:
            return None if minute is None else minute + minutes

        work = (w._replace(since=w.since + minutes, until=moved(w.until)) for w in self.extra_work)
        return FlightProgress(
            moved(self.released),
            moved(self.departed),
            moved(self.arrived),
            self.diverted_from,
            tuple(work),
            self.hold and Hold(*((a + minutes, b + minutes) for a, b in self.hold)),
            self.is_added,
            tuple((since + minutes, until + minutes) for since, until in self.pauses),
            self.fixed_load,
        )

    def correcting(self, estimate: Times) -> Times:
        """The estimate with any actual times put in, adjusted so that arrival follows departure."""
        departure = estimate[0] if self.departed is None else self.departed
        if self.arrived is not None:
            return min(departure, self.arrived - 1), self.arrived
        if estimate[1] <= departure:
            return departure, departure + max(estimate[1] - estimate[0], 1)
        return departure, estimate[1]


NO_PROGRESS = FlightProgress()
