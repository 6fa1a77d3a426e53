"""Designing turns for a period, and trying them."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from flightdesk.analysis.staffing.terms import ShiftTerms
from flightdesk.api.functions import Desks, NoPlanError, as_typed, given_set_up, warn_of
from flightdesk.api.roster import WeekRoster, week_roster_of
from flightdesk.api.week import open_schedule
from flightdesk.files.desks import write_turns
from flightdesk.files.week.period import FilePeriod, OfficePeriod
from flightdesk.files.week.planning import SetUp
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.turn_table import Turn
from flightdesk.turns import run
from flightdesk.turns.design import TradeOff, WeekTrial
from flightdesk.turns.headcount import Headcount, Rotation, headcount
from flightdesk.turns.review import require_weeks, review, todays_turns
from flightdesk.turns.terms import TurnTerms


@dataclass(frozen=True)
class Turns:
    """Designed turns. Hours are those of one week."""

    turns: tuple[Turn, ...] = field(repr=False)
    hours: float
    hours_bound: float | None
    optimal: bool
    plan: WeekRoster = field(repr=False)
    """A plan of the period on these turns, which shows that they can be worked."""
    by_turns: tuple[TradeOff, ...] = field(repr=False)
    by_cap: tuple[TradeOff, ...] = field(repr=False)
    trials: tuple[WeekTrial, ...] = field(repr=False)
    todays_trials: tuple[WeekTrial, ...] = field(repr=False)

    def headcount(self, on: int = 6, off: int = 3, absence: float = 15) -> Headcount:
        """For so many days on and off, with that percentage of leave, training and sickness."""
        return headcount(self.turns, Rotation(on, off, absence))

    def write_desks(self, path: str | Path) -> None:
        week = self.plan.week
        write_turns(path, self.turns, week.timeline.clock(week.stretch.first).zone)


def design_turns(
    schedule: str | Path, desks: Desks | None = None, *, days: int | None = None, **settings: Any
) -> Turns:
    """The turns with the fewest paid hours for up to 31 days of a file. `desks` are today's.

    It takes the options of `read`, the settings of `solve`, and those of `flightdesk staff` for a
    period: `turns=6`, `fix="06:00-14:00"`, `on_duty={"22:00-06:00": 2}` and so on.
    """
    terms, weeks = terms_of(settings), settings.pop("try_weeks", None)
    return designed(_open(schedule, desks, days, settings), terms, weeks)


def try_turns(
    schedule: str | Path, desks: Desks, *, days: int | None = None, weeks: int = 0, **settings: Any
) -> tuple[WeekTrial, ...]:
    """Whether these desks hold on the period and on so many weeks after it, as scheduled and,
    where the file has delays, as flown."""
    return tried(_open(schedule, desks, days, settings), weeks)


def terms_of(settings: dict[str, Any]) -> TurnTerms:
    """The terms among `settings`, which are removed from it."""
    lengths, starts, most, no_starts, fix, on_duty, qualified = (
        as_typed(settings.pop(name, ""))
        for name in ("lengths", "starts", "most_shifts", "no_starts", "fix", "on_duty", "qualified")
    )
    daily, overlap = settings.pop("daily", False), settings.pop("overlap", 0)
    shifts = ShiftTerms.typed(lengths, starts, most, None, daily, OfficeClock(), no_starts, overlap)
    turns, spare = settings.pop("turns", None), settings.pop("spare", 0)
    return TurnTerms.typed(shifts, turns, fix, on_duty, spare, qualified)


def designed(period: FilePeriod | OfficePeriod, terms: TurnTerms, weeks: int | None) -> Turns:
    require_weeks(weeks)
    design = run.design_turns(period.timeline, period.stretch, terms)
    if design.hours is None:
        raise NoPlanError(design.reason, proved=design.impossible)
    return Turns(
        *(design.turns, design.hours, design.hours_bound, design.status == "optimal"),
        *(week_roster_of(design.week), design.by_turns, design.by_cap),
        *review(period.timeline, period.stretch, design.turns, period.load, weeks),
    )


def tried(period: FilePeriod | OfficePeriod, weeks: int) -> tuple[WeekTrial, ...]:
    if not todays_turns(period.timeline, period.stretch):
        raise InputError("There are no turns to try: every desk needs hours.")
    return review(period.timeline, period.stretch, (), period.load, weeks).today


def _open(
    schedule: str | Path, desks: Desks | None, days: int | None, settings: dict[str, Any]
) -> FilePeriod:
    file = open_schedule(schedule, settings, None)
    return FilePeriod(file, days, SetUp(*given_set_up(settings, desks)), warn_of)
