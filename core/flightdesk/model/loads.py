"""When, and how heavily, a flight loads its desk."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.flight import Flight
from flightdesk.model.progress import ExtraWork, FixedLoad
from flightdesk.model.units import SCALE, to_units
from flightdesk.model.workload_table import WorkloadTable

PLANNING_MINUTES = 60
USUAL_LEAD_TIME, USUAL_RELEASE = 120, 60


class Profile(NamedTuple):
    """A load over time: `high` units from `start` through `planning_end`, `low` through `end`."""

    start: int
    planning_end: int
    end: int
    high: int
    low: int

    def at(self, minute: int) -> int:
        if not self.start <= minute <= self.end:
            return 0
        return self.high if minute <= self.planning_end else self.low

    def since(self, minute: int) -> "Profile":
        """The part of the profile from this minute on, and at least its last minute."""
        start = min(max(self.start, minute), self.end)
        if start > self.planning_end:
            return Profile(start, self.end, self.end, self.low, self.low)
        return Profile(start, self.planning_end, self.end, self.high, self.low)

    def until(self, minute: int) -> "Profile":
        """The part through this minute, and at least the first minute."""
        end = max(min(self.end, minute), self.start)
        return Profile(self.start, min(self.planning_end, end), end, self.high, self.low)

    @property
    def work(self) -> int:
        planning = self.planning_end - self.start + 1
        return self.high * planning + self.low * (self.end - self.planning_end)


def within(loads: Iterable[Profile], first: int, last: int) -> list[Profile]:
    """The parts of these profiles that lie from minute `first` through `last`."""
    return [p.since(first).until(last) for p in loads if p.start <= last and first <= p.end]


@dataclass(frozen=True)
class LoadModel:
    two_phase: bool = False
    """Halve the load an hour after departure. A flight with phases of its own keeps them."""
    lead_time: int = 0
    """Minutes before departure at which the planning load starts."""
    workload: WorkloadTable | None = None
    """The workload table. If set, it replaces the schedule's loads, in work minutes an hour."""
    release: int = USUAL_RELEASE
    """With a workload table, the minutes before departure at which the release is due."""

    def __post_init__(self) -> None:
        require_whole("The lead time", self.lead_time, 0, DAY)
        require_whole("The release, in minutes before departure,", self.release, 0, DAY)
        if self.workload and self.two_phase:
            raise InputError("The workload table has its own two phases: leave two-phase off.")
        if self.workload and self.lead_time <= self.release:
            raise InputError(
                f"Planning must start before the release is due, {self.release} min before "
                f"departure. Make the lead time longer than that, not {self.lead_time}."
            )

    def with_workload(self, table: WorkloadTable | None) -> "LoadModel":
        """The load model with this workload table, or without one for None.

        Adding a table sets the usual lead time if the present one is too short. Removing a table
        resets the whole model.
        """
        if table is None:
            return LoadModel() if self.workload else self
        lead_time = self.lead_time if self.lead_time > self.release else USUAL_LEAD_TIME
        return replace(self, two_phase=False, lead_time=lead_time, workload=table)

    def lead_time_of(self, flight: Flight) -> int:
        return (flight.progress.fixed_load or self).lead_time

    def release_due(self, flight: Flight) -> int | None:
        """The minute at which the release is due or was made. None without a workload table."""
        if not self.workload:
            return None
        done = flight.progress.released
        return self._planned_until(flight) if done is None else done

    def last_planning_minute(self, flight: Flight) -> int:
        """The last minute in which the flight is being planned.

        With a workload table that is the minute before the release. Without one it is the last
        minute of the first phase or, with a single phase, the minute before departure.
        """
        return max(self._planned_until(flight) - 1, self._as_scheduled(flight).start)

    def profile(self, flight: Flight) -> Profile:
        """The flight's load over time, as the solvers count it.

        It includes only the extra work that lasts for the whole flight.
        """
        profile = self._usual(flight)
        if not flight.progress.extra_work:
            return profile
        lasting = [_added(profile, w) for w in flight.progress.extra_work if _lasts(w, profile)]
        high, low = sum(p.high for p in lasting), sum(p.low for p in lasting)
        return profile._replace(high=profile.high + high, low=profile.low + low)

    def passing_work(self, flight: Flight) -> tuple[Profile, ...]:
        """The temporary loads on top of the flight's profile, which fall on whoever holds it then.

        Examples are a diversion's extra work, and planning that is resumed after a delay.
        """
        if not (flight.progress.extra_work or flight.progress.pauses):
            return ()
        usual = self._usual(flight)
        resumed = within(self._resumed_planning(flight), usual.start, usual.end)
        parts = list(resumed)
        for work in flight.progress.extra_work:
            last = usual.end if work.until is None else work.until - 1
            added = [] if _lasts(work, usual) else [_added(usual, work)]
            added += (_added(part, work._replace(load=0)) for part in resumed if work.percent)
            parts += within(added, work.since, last) if work.since <= last else ()
        return tuple(parts)

    def with_past_planning(self, old: Flight, new: Flight, now: int) -> Flight:
        """Return `new`, with a pause added if needed to keep its planning before `now` as `old`'s.

        `new` is `old` with other times. So a delay that is reported late resumes the planning from
        now on, and a withdrawn delay ends the planning now.
        """
        _, _, _, high, low = self._as_scheduled(old)
        if high == low:
            return new
        if old.progress.released is not None:
            now = min(now, old.progress.released)
        was, will_be = (self._planning_spans(flight)[-1] for flight in (old, new))
        if min(was[1], now) == min(will_be[1], now):
            return new
        pauses, stopped = old.progress.pauses, min(was[1], now)
        if pauses and stopped <= pauses[-1][1]:  # planning has not resumed since the last pause
            pauses, stopped = pauses[:-1], pauses[-1][0]
        return replace(new, progress=new.progress._replace(pauses=(*pauses, (stopped, now))))

    def fixed_load(self, flight: Flight) -> FixedLoad:
        start, planning_end, _, high, low = self._as_scheduled(flight)
        release = self.release if self.workload else 0
        return FixedLoad(self.lead_time, release, planning_end + 1 - start, high, low)

    def _planned_until(self, flight: Flight) -> int:
        if flight.progress.pauses:
            first, *later = self._planning_spans(flight)
            return max([first[1], *(end for start, end in later if start < end)])
        if self.workload:
            return flight.departure + flight.delay - (flight.progress.fixed_load or self).release
        if self.two_phase or flight.post_load is not None:
            return self._as_scheduled(flight).planning_end + flight.delay + 1
        return flight.departure + flight.delay

    def _planning_spans(self, flight: Flight) -> list[tuple[int, int]]:
        """The (since, until) spans of planning between the pauses. The last may be empty."""
        start, planning_end, _, _, _ = self._as_expected(flight)
        edges = [start, *(minute for pause in flight.progress.pauses for minute in pause)]
        edges.append(max(planning_end + 1, edges[-1]))
        return list(zip(edges[::2], edges[1::2], strict=True))

    def _resumed_planning(self, flight: Flight) -> Iterator[Profile]:
        _, _, _, high, low = self._as_scheduled(flight)
        done = flight.progress.released
        for start, end in self._planning_spans(flight)[1:]:
            if start <= (last := (end if done is None else min(end, done)) - 1):
                yield Profile(start, last, last, high - low, high - low)

    def _usual(self, flight: Flight) -> Profile:
        """The flight's profile without extra work, and with planning only up to the first pause."""
        profile, progress = self._as_expected(flight), flight.progress
        if progress.pauses and profile.high > profile.low:
            stop = max(progress.pauses[0][0] - 1, profile.start)
            profile = profile._replace(planning_end=min(stop, profile.end))
        if progress.released is not None and profile.high > profile.low:
            profile = _released(profile, progress.released)
        return profile.since(flight.watch[0]).until(flight.watch[1]) if flight.watch else profile

    def _as_expected(self, flight: Flight) -> Profile:
        """The flight's profile at its expected times.

        A late flight still loads its desk from its scheduled start, and is planned for longer.
        """
        profile = self._as_scheduled(flight)
        if not flight.expected:
            return profile
        start, planning_end, _, high, low = profile
        if flight.watch and not flight.carried:  # it may have been brought forward
            start = min(start, flight.watch[0])
        end = max(flight.expected[1], start)
        planning_end = min(max(planning_end + flight.delay, start), end) if high > low else end
        return Profile(start, planning_end, end, high, low)

    def _as_scheduled(self, flight: Flight) -> Profile:
        if fixed := flight.progress.fixed_load:
            start = flight.departure - fixed.lead_time
            planning_end = min(start + fixed.planning_minutes - 1, flight.arrival)
            return Profile(start, planning_end, flight.arrival, fixed.high, fixed.low)
        if self.workload:
            return self._by_table(flight, self.workload)
        high = to_units(flight.load)
        if flight.planning_end is not None and flight.post_load is not None:
            planning_end, low = flight.planning_end, to_units(flight.post_load)
        elif self.two_phase:
            planning_end = flight.departure + PLANNING_MINUTES
            low = min(max(high // (2 * SCALE), 1) * SCALE, high)
        else:
            planning_end, low = flight.arrival, high
        start = flight.departure - self.lead_time
        return Profile(start, min(planning_end, flight.arrival), flight.arrival, high, low)

    def _by_table(self, flight: Flight, table: WorkloadTable) -> Profile:
        planning, following, _ = table.work(flight)
        start, due = flight.departure - self.lead_time, flight.departure - self.release
        low = to_units(following)
        high = low + to_units(planning * 60 / (due - start))
        return Profile(start, due - 1 if high > low else flight.arrival, flight.arrival, high, low)


def _released(profile: Profile, minute: int) -> Profile:
    if minute <= profile.start:
        return profile._replace(planning_end=profile.end, high=profile.low)
    return profile._replace(planning_end=min(profile.planning_end, minute - 1))


def _lasts(work: ExtraWork, profile: Profile) -> bool:
    return work.since <= profile.start and work.until is None


def _added(usual: Profile, work: ExtraWork) -> Profile:
    high, low = (units * work.percent // 100 + to_units(work.load) for units in usual[3:])
    return usual._replace(high=high, low=low)
