"""A change to the day that waits for a re-plan, and what the re-plan would do to each flight."""

from dataclasses import dataclass
from typing import NamedTuple

from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.revise import carry_over, close_desk
from flightdesk.model.schedule import Schedule
from flightdesk.model.wording import count
from flightdesk.project.project import Project


class Change(NamedTuple):
    kind: str
    """Moved, Placed, Waiting, New or Removed."""
    flight: Flight
    was: str
    now: str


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

    def changes(self, plan: Plan) -> list[Change]:
        """Moves first, then what had to be placed, then what is gone; each in order of time."""
        desk_before = self.before.desk_names
        moved, placed = [], []
        for place in self.problem.in_time_order(range(len(self.problem.flights))):
            old, desk, kept = self.old_place[place], plan.desk_of[place], self.plan.desk_of[place]
            if desk == kept != NO_DESK:
                continue
            was = desk_before[old] if old >= 0 else ""
            now = "" if desk == NO_DESK else self.problem.desks[desk].name
            flight = self.problem.flights[place]
            if kept != NO_DESK:
                moved.append(Change("Moved", flight, was, now))
            else:
                kind = "New" if old < 0 else "Placed" if now else "Waiting"
                placed.append(Change(kind, flight, was, now))
        old_problem = self.before.problem
        gone = old_problem.in_time_order(set(range(len(desk_before))) - set(self.old_place))
        removed = (Change("Removed", old_problem.flights[f], desk_before[f], "") for f in gone)
        return [*moved, *placed, *removed]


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


def revising(project: Project, schedule: Schedule) -> Revision:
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
    return Revision("Load a revised schedule", story, project, problem, plan, old_place)


def _places(project: Project) -> tuple[int, ...]:
    return tuple(range(len(project.problem.flights)))
