"""A plan as scripts see it: names and flights, where the model has places."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.project import Project
from flightdesk.project.wording import is_proven

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class RosterDesk:
    name: str
    peak: float
    work: float
    """The workload summed over the day's minutes."""
    flights: tuple[Flight, ...] = field(repr=False)
    """In order of departure."""


@dataclass(frozen=True)
class Roster:
    total: float
    """The sum of the desks' peaks."""
    busiest: float
    spread: float
    penalty: float
    optimal: bool
    """Whether the lower bound meets the plan."""
    lower_bound: float | None
    """No plan has a lower value of the objective. Penalties count toward the total."""
    broken_rules: tuple[str, ...]
    desks: tuple[RosterDesk, ...] = field(repr=False)
    unassigned: tuple[Flight, ...] = field(repr=False)
    project: Project = field(repr=False)

    def to_frame(self) -> "pd.DataFrame":
        """A row a flight, with its desk. Times are Timestamps, or Timedeltas with no date."""
        from flightdesk.api.frames import frame_of  # pandas is slow to import

        return frame_of(self.project)


def roster_of(project: Project) -> Roster:
    figures = evaluate(project.problem, project.plan)

    def flights(places: tuple[int, ...]) -> tuple[Flight, ...]:
        return tuple(project.flights[place] for place in places)

    return Roster(
        total=figures.total,
        busiest=figures.busiest,
        spread=figures.spread,
        penalty=figures.penalty,
        optimal=is_proven(project, figures),
        lower_bound=project.lower_bound,
        broken_rules=tuple(violation.message for violation in figures.violations),
        desks=tuple(
            RosterDesk(desk.name, its.peak, its.work, flights(its.flights))
            for desk, its in zip(project.problem.desks, figures.desks, strict=True)
        ),
        unassigned=flights(figures.unassigned),
        project=project,
    )
