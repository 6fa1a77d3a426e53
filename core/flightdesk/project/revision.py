"""A change to the day that waits for a re-plan, and what the re-plan would do to each flight."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from flightdesk.model.clock import format_time
from flightdesk.model.figures import Figures
from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.revise import carry_over, close_desk
from flightdesk.model.schedule import Schedule
from flightdesk.model.stints import holders, moves_between
from flightdesk.model.tags import format_tags
from flightdesk.model.units import format_load
from flightdesk.model.wording import count, listing
from flightdesk.project.project import Project, Source

_FIELDS: tuple[tuple[str, str, Callable[..., str]], ...] = (
    ("name", "Renumbered", str),
    ("departure", "Retimed", format_time),
    ("arrival", "Retimed", format_time),
    ("origin", "Rerouted", str),
    ("destination", "Rerouted", str),
    ("load", "Reloaded", format_load),
    ("post_load", "Reloaded", format_load),
    ("planning_end", "Reloaded", format_time),
    ("zone", "Changed", str),
    ("requires", "Changed", format_tags),
)
_LABELS = {"name": "number", "post_load": "load after", "planning_end": "planning ends"}
DESK_CHANGES = ("Moved", "Placed", "Waiting", "New", "Removed", "Handed over")
OVERWRITES = "overwrites your edit"


class FlightDifference(NamedTuple):
    """One way in which a flight of a revised schedule differs from the one that it replaces."""

    field: str
    """A field of the flight, or the header of another column."""
    was: str
    now: str
    kind: str
    """Renumbered, Retimed, Rerouted, Reloaded or Changed."""

    def __str__(self) -> str:
        return f"{_LABELS.get(self.field, self.field)} {self.was or '–'} → {self.now or '–'}"


def differences(old: Flight, new: Flight) -> tuple[FlightDifference, ...]:
    """The ways in which `new` differs from `old`.

    An extra column that only one of the flights has is ignored.
    """
    found = []
    for field, kind, show in _FIELDS:
        values = getattr(old, field), getattr(new, field)
        was, now = ("" if value is None else show(value) for value in values)
        if was != now:
            found.append(FlightDifference(field, was, now, kind))
    if old.expected != new.expected:
        was, now = ("–".join(map(format_time, f.expected or ())) for f in (old, new))
        found.append(FlightDifference("expected", was, now, "Retimed"))
    found += [
        FlightDifference(header, text, new.extras[header], "Changed")
        for header, text in old.extras.items()
        if new.extras.get(header, text) != text
    ]
    return tuple(found)


class FlightChange(NamedTuple):
    kind: str
    """One of DESK_CHANGES; or, for a flight that keeps its desk, its first difference's kind."""
    flight: Flight
    was: str
    now: str
    place: int = -1
    """The flight's index in the revised schedule; -1 if it is removed."""
    differences: tuple[FlightDifference, ...] = ()
    overwrites: bool = False
    """Whether the manager had typed in the flight that is replaced or removed."""
    takers_were: tuple[str, ...] = ()
    takers_now: tuple[str, ...] = ()

    @property
    def old_route(self) -> str:
        """The desks that held the flight before, as 'Morning 1 → Afternoon 2'."""
        return " → ".join(filter(None, (self.was, *self.takers_were)))

    @property
    def new_route(self) -> str:
        return " → ".join(filter(None, (self.now, *self.takers_now)))

    @property
    def only_takers(self) -> bool:
        """Whether the flight starts on the same desk as before, and only its takers change."""
        return self.kind in ("Moved", "Handed over") and self.was == self.now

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
    """The part of the plan that is kept. The flights to be placed have no desk."""
    old_place: tuple[int, ...]
    """Each flight's index in the old schedule, or -1 for a new flight."""
    source: Source | None = None
    """The revised schedule's file."""

    @property
    def project(self) -> Project:
        """The project with the change made, and no flight placed or moved yet."""
        project = replace(self.before, problem=self.problem, plan=self.plan)
        if self.problem.schedule is self.before.problem.schedule:
            return project
        return replace(project, source=self.source, edited=frozenset())

    def changes(self, plan: Plan) -> list[FlightChange]:
        """What `plan` changes, flight by flight: moved, placed, removed, then otherwise changed.

        A flight that leaves a taker counts as moved. One that only gains or loses a taker counts as
        handed over.
        """
        desk_before, moves = self.before.desk_names, {*moves_between(self.problem, self.plan, plan)}
        moved, placed, differing = [], [], []
        for place in self.problem.in_time_order(range(len(self.problem.flights))):
            old, desk = self.old_place[place], plan.desk_of[place]
            found = self._differences.get(place, ())
            was = desk_before[old] if old >= 0 else ""
            now = "" if desk == NO_DESK else self.problem.desks[desk].name
            overwrites = bool(found) and old in self.before.edited
            were = _takers(self.before.problem, self.before.plan, old) if old >= 0 else ()
            takers = _takers(self.problem, plan, place)
            facts = (self.problem.flights[place], was, now, place, found, overwrites, were, takers)
            if self.plan.desk_of[place] == NO_DESK:
                placed.append(
                    FlightChange("New" if old < 0 else "Placed" if now else "Waiting", *facts)
                )
            elif place in moves:
                moved.append(FlightChange("Moved", *facts))
            elif were != takers:
                placed.append(FlightChange("Handed over", *facts))
            elif found:
                differing.append(FlightChange(found[0].kind, *facts))
        return [*moved, *placed, *self._removals(), *differing]

    def _removals(self) -> Iterator[FlightChange]:
        before, desks = self.before, self.before.desk_names
        for old in before.problem.in_time_order(set(range(len(desks))) - set(self.old_place)):
            flight, edited = before.flights[old], old in before.edited
            were = _takers(before.problem, before.plan, old)
            yield FlightChange(
                "Removed", flight, desks[old], "", overwrites=edited, takers_were=were
            )

    @cached_property
    def _differences(self) -> dict[int, tuple[FlightDifference, ...]]:
        flights, before = self.problem.flights, self.before.flights
        return {
            place: differences(before[old], flights[place])
            for place, old in enumerate(self.old_place)
            if old >= 0 and before[old] != flights[place]
        }


def edits_first(changes: Iterable[FlightChange]) -> list[FlightChange]:
    """Sort the changes that overwrite an edit to the front, so that they are not overlooked."""
    return sorted(changes, key=lambda change: not change.overwrites)


def overwrite_warning(changes: Iterable[FlightChange]) -> str:
    """A sentence on the edits that these changes overwrite, or ''."""
    names = [change.flight.name for change in changes if change.overwrites]
    return f"This overwrites what you typed for {listing(names, 6)}." if names else ""


def handovers_taken(figures: Figures) -> int:
    """The number of handovers, without those to nobody."""
    return sum(handover.target != NO_DESK for handover in figures.handovers)


def usual_aim(objective: str, kept: Plan) -> str:
    """The aim for a re-plan: `objective`, but "busiest" for "total" if some flights have no desk.

    With few moves, the lowest total would pile the waiting flights on one desk.
    """
    return "busiest" if objective == "total" and NO_DESK in kept.desk_of else objective


def improving(project: Project) -> Revision:
    story = "Improve the plan as it stands. Pinned flights stay, so pin any edit that must be kept."
    plan = _off_closed_desks(project.problem, project.plan)
    return Revision("Re-plan", story, project, project.problem, plan, _places(project))


def closing(project: Project, desk: int) -> Revision:
    name, flights = project.problem.desks[desk].name, project.plan.desk_of.count(desk)
    story = f"The other desks take the {count(flights, 'flight')} of {name}."
    before = project.problem
    if taken := sum(name in _takers(before, project.plan, f) for f in range(len(before.flights))):
        story = f"{story[:-1]}, and the {taken:,} that it takes over."
    if pins := list(project.problem.pins.values()).count(desk):
        story += f" That lifts {count(pins, 'pin')}."
    problem, plan = close_desk(before, project.plan, desk)
    plan = _off_closed_desks(problem, plan)
    return Revision(f"Close {name}", story, project, problem, plan, _places(project))


def revising(project: Project, schedule: Schedule, source: Source | None = None) -> Revision:
    before = project.problem
    problem, plan = carry_over(before, project.plan, schedule)
    # Carry over a plan whose "desks" are the old flight indexes, to see which flights matched.
    old_place = carry_over(before, Plan(_places(project)), schedule)[1].desk_of
    pairs = zip(problem.flights, old_place, strict=True)
    matches = [(flight, before.flights[old]) for flight, old in pairs if old >= 0]
    retimed = sum((a.departure, a.arrival) != (b.departure, b.arrival) for a, b in matches)
    story = (
        f"Matched with your plan: {count(len(matches), 'flight')}, {retimed:,} of them at new "
        f"times. New: {len(old_place) - len(matches):,}. "
        f"Removed: {len(before.flights) - len(matches):,}."
    )
    revised, note = replace(project, problem=problem, plan=plan).with_repeated_turns()
    problem, story = revised.problem, f"{story} {note}".strip()
    plan = _off_closed_desks(problem, revised.plan)
    return Revision("Load a revised schedule", story, project, problem, plan, old_place, source)


def _off_closed_desks(problem: Problem, plan: Plan) -> Plan:
    """Frees each flight that starts on a closed desk, so that placing it uses up no move."""
    shut_out = [
        flight
        for flight, desk in enumerate(plan.desk_of if problem.has_hours else ())
        if desk != NO_DESK and not problem.desks[desk].is_open(problem.profiles[flight].start)
    ]
    for flight in shut_out:
        plan = plan.taken_over(flight, ())
    return plan.moved(shut_out, NO_DESK) if shut_out else plan


def _takers(problem: Problem, plan: Plan, flight: int) -> tuple[str, ...]:
    if not problem.has_hours and flight not in plan.takeovers:
        return ()
    return tuple(problem.desks[desk].name for desk in holders(problem, plan, flight)[1:])


def _places(project: Project) -> tuple[int, ...]:
    return tuple(range(len(project.problem.flights)))
