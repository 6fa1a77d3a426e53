"""A change to the day that waits for a re-plan, and what the re-plan would do to each flight."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.revise import carry_over, close_desk
from flightdesk.model.schedule import Schedule
from flightdesk.model.wording import count, listing
from flightdesk.project.differences import Difference, differences
from flightdesk.project.project import Project
from flightdesk.project.source import Source

DESK_CHANGES = ("Moved", "Placed", "Waiting", "New", "Removed")
OVERWRITES = "overwrites your edit"


class Change(NamedTuple):
    kind: str
    """One of DESK_CHANGES; or, for a flight that keeps its desk, that of its first difference."""
    flight: Flight
    was: str
    now: str
    place: int = -1
    """In the revised schedule; -1 for a flight that is removed."""
    differences: tuple[Difference, ...] = ()
    overwrites: bool = False
    """Whether the manager had typed in the flight that is replaced or removed."""

    @property
    def keeps_desk(self) -> bool:
        return self.kind not in DESK_CHANGES

    @property
    def details(self) -> str:
        listed = ", ".join(map(str, self.differences))
        return ": ".join(filter(None, (OVERWRITES * self.overwrites, listed)))


@dataclass(frozen=True)
class Revision:
    title: str
    story: str
    before: Project
    problem: Problem
    plan: Plan
    """What is kept; the flights to be placed have no desk."""
    old_place: tuple[int, ...]
    """Each flight's place in the schedule before, or -1 for a new one."""
    source: Source | None = None
    """The revised schedule's file."""

    @property
    def project(self) -> Project:
        """With the change made, and no flight placed or moved yet."""
        project = replace(self.before, problem=self.problem, plan=self.plan)
        if self.problem.schedule is self.before.problem.schedule:
            return project
        return replace(project, source=self.source, edited=frozenset())

    def changes(self, plan: Plan) -> list[Change]:
        """Moves, then what had to be placed, then what is gone, then what differs on its desk."""
        desk_before = self.before.desk_names
        moved, placed, differing = [], [], []
        for place in self.problem.in_time_order(range(len(self.problem.flights))):
            old, desk, kept = self.old_place[place], plan.desk_of[place], self.plan.desk_of[place]
            found = self._differences.get(place, ())
            if desk == kept != NO_DESK and not found:
                continue
            was = desk_before[old] if old >= 0 else ""
            now = "" if desk == NO_DESK else self.problem.desks[desk].name
            overwrites = bool(found) and old in self.before.edited
            facts = (self.problem.flights[place], was, now, place, found, overwrites)
            if kept == NO_DESK:
                placed.append(Change("New" if old < 0 else "Placed" if now else "Waiting", *facts))
            elif desk != kept:
                moved.append(Change("Moved", *facts))
            else:
                differing.append(Change(found[0].kind, *facts))
        return [*moved, *placed, *self._removals(), *differing]

    def _removals(self) -> Iterator[Change]:
        before, desks = self.before, self.before.desk_names
        for old in before.problem.in_time_order(set(range(len(desks))) - set(self.old_place)):
            flight, edited = before.flights[old], old in before.edited
            yield Change("Removed", flight, desks[old], "", overwrites=edited)

    @cached_property
    def _differences(self) -> dict[int, tuple[Difference, ...]]:
        flights, before = self.problem.flights, self.before.flights
        return {
            place: differences(before[old], flights[place])
            for place, old in enumerate(self.old_place)
            if old >= 0 and before[old] != flights[place]
        }


def edits_first(changes: Iterable[Change]) -> list[Change]:
    """The few that overwrite an edit must not be lost among hundreds of new times."""
    return sorted(changes, key=lambda change: not change.overwrites)


def overwrite_warning(changes: Iterable[Change]) -> str:
    """Empty where no edit is lost."""
    names = [change.flight.name for change in changes if change.overwrites]
    return f"This overwrites what you typed for {listing(names, 6)}." if names else ""


def usual_aim(objective: str, kept: Plan) -> str:
    """With few moves, the lowest total tends to pile the waiting flights on one desk."""
    return "busiest" if objective == "total" and NO_DESK in kept.desk_of else objective


def improving(project: Project) -> Revision:
    story = "Improve the plan as it stands. Pinned flights stay, so pin any edit that must be kept."
    return Revision("Re-plan", story, project, project.problem, project.plan, _places(project))


def closing(project: Project, desk: int) -> Revision:
    name, flights = project.problem.desks[desk].name, project.plan.desk_of.count(desk)
    story = f"The other desks take the {count(flights, 'flight')} of {name}."
    if pins := list(project.problem.pins.values()).count(desk):
        story += f" That lifts {count(pins, 'pin')}."
    problem, plan = close_desk(project.problem, project.plan, desk)
    return Revision(f"Close {name}", story, project, problem, plan, _places(project))


def revising(project: Project, schedule: Schedule, source: Source | None = None) -> Revision:
    before = project.problem
    problem, plan = carry_over(before, project.plan, schedule)
    # Carried over in place of desks, the flights' own places show which flight matched which.
    old_place = carry_over(before, Plan(_places(project)), schedule)[1].desk_of
    pairs = zip(schedule.flights, old_place, strict=True)
    matches = [(flight, before.flights[old]) for flight, old in pairs if old >= 0]
    retimed = sum((a.departure, a.arrival) != (b.departure, b.arrival) for a, b in matches)
    story = (
        f"Matched with your plan: {count(len(matches), 'flight')}, {retimed:,} of them at new "
        f"times. New: {len(old_place) - len(matches):,}. "
        f"Removed: {len(before.flights) - len(matches):,}."
    )
    return Revision("Load a revised schedule", story, project, problem, plan, old_place, source)


def _places(project: Project) -> tuple[int, ...]:
    return tuple(range(len(project.problem.flights)))
