"""The API for designing one day's shifts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from flightdesk.analysis.staffing.design import StaffedTurn
from flightdesk.analysis.staffing.run import design_shifts
from flightdesk.analysis.staffing.terms import ShiftTerms
from flightdesk.api.functions import AnyDay, NoPlanError, as_typed, project_of
from flightdesk.api.roster import Roster, roster_of
from flightdesk.files import desks
from flightdesk.project.designed_shifts import with_design
from flightdesk.project.settings import Value

Times = str | float | Iterable[str | float]


@dataclass(frozen=True, kw_only=True)
class Staff(Roster):
    """A roster on designed shifts. `optimal` and `lower_bound` are of the design's first aim."""

    hours: float
    hours_bound: float | None
    people: int
    turns: tuple[StaffedTurn, ...] = field(repr=False)
    days: int = 1
    """The days in a row that were planned on it."""


def staff(
    day: AnyDay,
    *,
    lengths: Times = "",
    starts: Times = "",
    most_shifts: str | Mapping[str | float, int] = "",
    dispatchers: int | None = None,
    daily: bool = False,
    no_starts: Times = "",
    overlap: int = 0,
    **settings: Value | None,
) -> Staff:
    """The shifts with the fewest hours under a limit such as `max_load=60`, with their plan.

    With `dispatchers`, that many shifts with the lightest busiest desk. Lengths and starts are
    hours, as in `lengths=[8, "10:40"]` and `starts="06:00,14:00"`; `most_shifts={10: 20}` allows
    20 shifts of 10 hours. Settings are those of `solve`.
    """
    project = project_of(day, settings)
    typed = as_typed(lengths), as_typed(starts), as_typed(most_shifts)
    terms = ShiftTerms.typed(
        *typed, dispatchers, daily, project.office_clock, as_typed(no_starts), overlap
    )
    design = design_shifts(project.problem, terms, project.options)
    if design.hours is None:
        raise NoPlanError(design.reason, proved=design.impossible)
    roster = roster_of(with_design(project, design))
    roster = replace(roster, optimal=design.status == "optimal", lower_bound=design.lower_bound)
    return Staff(
        **vars(roster),
        hours=design.hours,
        hours_bound=design.hours_bound,
        people=design.people,
        turns=tuple(design.turns),
        days=design.days,
    )


def write_desks(path: str | Path, day: AnyDay) -> None:
    """Write the day's desks as a desks file (.csv), which `solve` takes for other days."""
    project = project_of(day, {})
    desks.write_desks(path, project.problem.desks, project.office_clock)
