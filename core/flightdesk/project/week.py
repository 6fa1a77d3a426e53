"""Several days, planned in turn: each whole day from the last plan before it."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.figures import Figures, evaluate
from flightdesk.project.day_before import Part, is_day_before, parts_left
from flightdesk.project.late_flights import with_late_flights_spread
from flightdesk.project.like import joined, with_set_up_of
from flightdesk.project.project import Project
from flightdesk.project.rest import ShortRest, short_rests
from flightdesk.solve.result import Result, ShouldStop

USUAL_DAYS, MOST_DAYS = 7, 31
ONE_DAY = datetime.timedelta(1)
NOT_REACHED = "Stopped before this day."
AFTER_A_GAP = "The day before has no plan, so nothing that it may leave on the desks is counted."

Solve = Callable[[Project], Result]


@dataclass(frozen=True)
class WeekDay:
    date: datetime.date
    project: Project | None = None
    """None where the day was not reached, or could not be read."""
    result: Result | None = None
    reason: str = ""
    """Why it has no plan; empty where it has one."""
    notes: tuple[str, ...] = ()
    """On how it follows the day before."""
    followed: Project | None = None
    """The earlier plan, as it was when this day was made."""

    @property
    def planned(self) -> Project | None:
        return None if self.reason else self.project

    @property
    def warnings(self) -> list[str]:
        """Of reading it too."""
        read = self.project.problem.schedule.notes if self.project else ()
        return [note for note in (*read, *self.notes) if note.startswith("Warning: ")]

    @cached_property
    def figures(self) -> Figures | None:
        return evaluate(self.planned.problem, self.planned.plan) if self.planned else None


@dataclass(frozen=True)
class Week:
    days: tuple[WeekDay, ...]
    rest: float
    """The hours that a dispatcher should have between two turns."""
    before: Project | None = None
    """The plan that the first day follows."""

    @classmethod
    def ahead(
        cls, dates: Iterable[datetime.date], rest: float, before: Project | None = None
    ) -> "Week":
        return cls(tuple(WeekDay(date, reason=NOT_REACHED) for date in dates), rest, before)

    @property
    def plans(self) -> list[Project]:
        return [day.planned for day in self.days if day.planned]

    def with_day(self, day: WeekDay) -> "Week":
        return replace(self, days=tuple(day if d.date == day.date else d for d in self.days))

    def plan_before(self, place: int) -> Project | None:
        plans = (day.planned for day in reversed(self.days[:place]))
        return next(filter(None, plans), self.before)

    @cached_property
    def short_rests(self) -> list[ShortRest]:
        plans = self.plans
        if plans and self.before and is_day_before(self.before, plans[0]):
            plans.insert(0, self.before)
        first = self.days[0].date
        return [rest for rest in short_rests(plans, self.rest) if rest.after.date >= first]

    @cached_property
    def outdated(self) -> list[int]:
        """The places of the days whose day before has been changed in what it leaves them."""
        return [place for place in range(len(self.days)) if self._is_outdated(place)]

    def _is_outdated(self, place: int) -> bool:
        day, earlier = self.days[place], self.plan_before(place)
        if day.project is None or earlier is day.followed:
            return False
        return _left_by(earlier, day.project) != _left_by(day.followed, day.project)


def _left_by(earlier: Project | None, day: Project) -> list[Part]:
    return parts_left(earlier, day.problem) if earlier and is_day_before(earlier, day) else []


def dates_from(first: datetime.date, days: int) -> list[datetime.date]:
    require_whole("The number of days", days, 1, MOST_DAYS)
    if first > datetime.date.max - (days + 7) * ONE_DAY:
        raise InputError(f"{first} is too late a date to plan from.")
    return [first + number * ONE_DAY for number in range(days)]


def with_week_aim(set_up: Project) -> Project:
    """For where nobody chose one. The lowest total may leave desks uneven, and the next day would
    then have to move many flights to come within the slack."""
    if set_up.problem.has_hours or set_up.options.method != "auto":
        return set_up
    return replace(set_up, options=replace(set_up.options, objective="balanced"))


def plan_days(
    dates: Sequence[datetime.date],
    read: Callable[[datetime.date], Project],
    set_up: Project,
    earlier: Project | None,
    solve: Solve,
    should_stop: ShouldStop = lambda: False,
    first: Project | None = None,
) -> Iterator[WeekDay]:
    """Each day as it is done, with the desks and settings of `set_up`. `earlier` is the plan that
    the first day follows. A day without a plan is passed over, and Stop ends the days.

    `first` is the first day where it is already made up, as a manager may have edited it.
    """
    has_gap = False

    @lru_cache(maxsize=2)
    def set_up_on(date: datetime.date) -> tuple[Project, list[str]]:
        return with_set_up_of(read(date), set_up)

    def solve_before(date: datetime.date, day: Project) -> Result:
        result = solve(day)
        try:
            return with_late_flights_spread(day.problem, result, set_up_on(date)[0].problem)
        except InputError:  # there is no next day to spare
            return result

    for date in dates:
        if should_stop():
            return
        try:
            is_made_up = first is not None and date == dates[0]
            project, notes = (first, []) if first and is_made_up else set_up_on(date)
            project, more = joined(project, None if is_made_up else earlier)
        except InputError as error:
            day = WeekDay(date, reason=str(error))
        else:
            day = _solved(
                date,
                project,
                partial(solve_before, date + ONE_DAY),
                (*notes, *more, *[AFTER_A_GAP] * has_gap),
            )
        yield replace(day, followed=earlier)
        earlier, has_gap = day.planned or earlier, day.planned is None


def _solved(
    date: datetime.date, project: Project, solve: Solve, notes: tuple[str, ...] = ()
) -> WeekDay:
    try:
        result = solve(project)
        if result.plan is None and result.ending == "failed":  # its worker may have been killed
            result = solve(project)
    except InputError as error:
        return WeekDay(date, project, None, str(error), notes)
    if result.plan is None and result.ending == "stopped":
        return WeekDay(date, reason=NOT_REACHED)
    if result.plan is None:
        reason = "No plan exists. " * (result.status == "infeasible") + result.reason
        return WeekDay(date, project, result, reason, notes)
    if result.ending == "failed":
        notes += (f"Warning: {result.reason}",)
    elif result.ending == "stopped":
        notes += ("Warning: it was stopped early, so Solve may find a better plan.",)
    return WeekDay(date, project.with_result(result), result, "", notes)
