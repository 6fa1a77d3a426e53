"""A week's figures by day and by desk, for the window, the workbook and the command line."""

from typing import NamedTuple

from flightdesk.model.desk import Desk
from flightdesk.model.figures import DeskFigures
from flightdesk.model.plan import NO_DESK
from flightdesk.project.day_before import carried_count
from flightdesk.project.like import kept_flights
from flightdesk.project.week import Week, WeekDay


class DayFigures(NamedTuple):
    flights: int
    """Its own."""
    carried: int
    """Those that the day before left."""
    busiest: float
    lightest: float
    kept: int
    recurring: int
    handovers: int
    broken_rules: int

    @property
    def kept_share(self) -> str:
        """Rounded down, so that 100% means all."""
        return f"{100 * self.kept // self.recurring}%" if self.recurring else ""


class Seat(NamedTuple):
    desk: Desk
    figures: DeskFigures


def day_figures(day: WeekDay) -> DayFigures | None:
    if not (day.planned and day.figures):
        return None
    problem, figures = day.planned.problem, day.figures
    own = [its for desk, its in zip(problem.desks, figures.desks, strict=True) if not desk.repeats]
    return DayFigures(
        sum(not flight.carried for flight in problem.flights),
        carried_count(problem.flights),
        figures.busiest,
        min(its.peak for its in own or figures.desks),
        kept_flights(problem, day.planned.plan),
        len(problem.usual),
        sum(handover.target != NO_DESK for handover in figures.handovers),
        len(figures.violations),
    )


def seats_by_desk(week: Week) -> dict[str, list[Seat | None]]:
    """By a desk's name, what it has on each day. Other days' turns come last."""
    rows: dict[str, list[Seat | None]] = {}
    for place, day in enumerate(week.days):
        if figures := day.figures:
            for seat in map(Seat, figures.problem.desks, figures.desks):
                rows.setdefault(seat.desk.name, [None] * len(week.days))[place] = seat
    return dict(sorted(rows.items(), key=lambda row: any(s and s.desk.repeats for s in row[1])))


def day_title(day: WeekDay) -> str:
    """'Mon 14 Jan'."""
    return f"{day.date:%a} {day.date.day} {day.date:%b}"


def describe_week(week: Week) -> str:
    """How far it is planned, and how steady its desks are."""
    known = list(filter(None, map(day_figures, week.days)))
    planned = f"{len(known)} of {len(week.days)} days planned"
    if not known:
        return f"{planned}."
    shares = [100 * its.kept // its.recurring for its in known if its.recurring]
    text = f"{planned}, with a busiest desk of {max(its.busiest for its in known):,}."
    if shares:
        least = "all" if min(shares) == 100 else f"at least {min(shares)}%"
        text += f" Each day keeps {least} of the recurring flights on their desks."
    return text
