"""Splitting all-day desks into shifts, each of which is judged as a desk with hours."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from flightdesk.analysis.hours import format_hours, format_lengths, format_starts
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.figures import DeskFigures, Figures, evaluate
from flightdesk.model.plan import NO_DESK, Plan, Takeover
from flightdesk.model.problem import Problem
from flightdesk.model.stints import Stint
from flightdesk.model.units import from_units

# When a desk's shifts change, by dynamic programming over every minute.
#
# Layer k holds the minutes at which shift k can start and no earlier shift can, each with its
# cheapest history. The first layer from which one more shift closes the desk has the fewest shifts.


Minutes = NDArray[np.int64]
Costs = NDArray[np.float64]

# Each weight outweighs all that those after it can add up to. The last two only break ties:
# toward handovers on the quarter hour and, by squared lengths, toward even shifts.
_HANDED_FLIGHT = 1e12
_MINUTE_OUTSIDE = 1e8
_ODD_MINUTE = 2e4


@lru_cache(maxsize=8192)  # an edit changes a desk or two, and every desk is asked for again
def best_boundaries(
    spans: tuple[tuple[int, int], ...],
    shortest: int,
    longest: int,
    starts: tuple[int, ...],
    lengths: tuple[int, ...],
) -> tuple[int, ...]:
    """Each shift's start and the last one's end; nothing where the rules allow no split."""
    firsts, lasts = np.sort(np.array(spans), axis=0).T
    opens, closes = int(firsts[0]), int(lasts[-1])
    allowed = np.array(lengths or range(shortest, longest + 1))
    fewest = -(-(closes - opens) // longest)
    may_overhang = bool(starts or lengths) or fewest * shortest > closes - opens

    minutes = np.arange(opens - (allowed[-1] - 1 if may_overhang else 0), closes)
    if starts:
        minutes = minutes[np.isin(minutes % DAY, starts)]
    layer, waiting = minutes[minutes <= opens], minutes[minutes > opens]
    costs: Costs = (opens - layer).astype(np.float64) * _MINUTE_OUTSIDE
    history = layer[:, None]
    while layer.size:
        ends, closing_costs = _close(layer, closes, allowed, may_overhang)
        if np.isfinite(closing_costs).any():
            best = np.argmin(costs + closing_costs)
            return (*history[best].tolist(), int(ends[best]))
        layer, came_from, costs = _advance(layer, costs, waiting, allowed)
        active = np.searchsorted(firsts, layer) - np.searchsorted(lasts, layer)
        costs += active * _HANDED_FLIGHT + (layer % 15 > 0) * _ODD_MINUTE
        history = np.column_stack((history[came_from], layer))
        waiting = np.setdiff1d(waiting, layer, assume_unique=True)
    return ()


def _close(
    layer: Minutes, closes: int, allowed: Minutes, may_overhang: bool
) -> tuple[Minutes, Costs]:
    """For each start, the end and cost of the shortest shift that closes the desk."""
    length = allowed[np.searchsorted(allowed, closes - layer).clip(max=allowed.size - 1)]
    outside = layer + length - closes
    fits = outside >= 0 if may_overhang else outside == 0
    return layer + length, np.where(fits, outside * _MINUTE_OUTSIDE + length**2, np.inf)


def _advance(
    layer: Minutes, costs: Costs, waiting: Minutes, allowed: Minutes
) -> tuple[Minutes, Minutes, Costs]:
    """The waiting minutes that one more shift reaches, each with its best start and its cost."""
    near = waiting[(waiting >= layer[0] + allowed[0]) & (waiting <= layer[-1] + allowed[-1])]
    price = np.full(DAY + 2, np.inf)  # by length; the two ends stand for all that is out of range
    price[allowed] = allowed**2
    totals = price.take(near[:, None] - layer, mode="clip") + costs
    came_from, cheapest = totals.argmin(axis=1), totals.min(axis=1)
    reached = np.isfinite(cheapest)
    return near[reached], came_from[reached], cheapest[reached]


LEAST_LENGTH = 30
NO_COMPLIANCE = "The shift limits are your own settings; no regulation or agreement is checked."


@dataclass(frozen=True)
class ShiftRules:
    """All in minutes."""

    longest: int = 600
    shortest: int = 240
    starts: tuple[int, ...] = ()
    """The times of day at which a shift may start; without any, at any time."""
    lengths: tuple[int, ...] = ()
    """The only lengths allowed. They take the place of `longest` and `shortest`."""

    def __post_init__(self) -> None:
        for length in (self.longest, self.shortest, *self.lengths):
            require_whole("A shift's length, in minutes,", length, LEAST_LENGTH, DAY)
        for start in self.starts:
            require_whole("A shift's start, in minutes after midnight,", start, 0, DAY - 1)
        if self.shortest > self.longest:
            raise InputError(
                f"The shortest shift ({format_hours(self.shortest)}) is longer than the longest "
                f"({format_hours(self.longest)})."
            )
        object.__setattr__(self, "starts", tuple(sorted(set(self.starts))))
        object.__setattr__(self, "lengths", tuple(sorted(set(self.lengths))))

    def describe(self) -> str:
        between = f"{format_hours(self.shortest)} to {format_hours(self.longest)}"
        starting = f", starting at {format_starts(self.starts)}" if self.starts else ""
        return f"Shifts of {format_lengths(self.lengths) or between}{starting}"


@dataclass(frozen=True)
class Staffing:
    """What is kept about shifts. Shifts without a name are worked out from the plan as it is."""

    rules: ShiftRules = field(default_factory=ShiftRules)
    dispatchers: Mapping[tuple[str, int], str] = field(default_factory=dict, hash=False)
    """Names, by desk name and shift number."""
    hours: Mapping[str, tuple[int, ...]] = field(default_factory=dict, compare=False)
    """For a desk with names, each shift's start and the last one's end, which no edit moves."""

    def dispatcher(self, desk: str, number: int) -> str:
        return self.dispatchers.get((desk, number), "")

    def with_dispatcher(self, desk: str, number: int, name: str) -> "Staffing":
        names = {**self.dispatchers, (desk, number): name.strip()}
        names = {shift: who for shift, who in names.items() if who}
        hours = {desk: self.hours[desk] for desk, _ in names if desk in self.hours}
        return replace(self, dispatchers=names, hours=hours)

    def with_desk_renamed(self, old: str, new: str) -> "Staffing":
        """Names that a removed desk left behind under `new` are dropped."""
        names = {
            (new if desk == old else desk, number): who
            for (desk, number), who in self.dispatchers.items()
            if desk == old or desk != new
        }
        hours = {
            new if desk == old else desk: its
            for desk, its in self.hours.items()
            if desk == old or desk != new
        }
        return replace(self, dispatchers=names, hours=hours)


@dataclass(frozen=True, slots=True)
class Shift:
    number: int
    """From 1, at each desk."""
    start: int
    end: int
    """When the next shift starts, and has that minute; or when the desk closes."""
    flights: tuple[int, ...]
    """All that it watches for any time, in order of departure."""
    peak: float
    handed_over: tuple[int, ...]
    """The flights still active at its end, which the next shift takes."""

    @property
    def length(self) -> int:
        return self.end - self.start


@dataclass(frozen=True, slots=True)
class DeskShifts:
    shifts: tuple[Shift, ...]
    reason: str = ""
    """Why the shifts do not cover this desk."""


def require_all_day_desks(problem: Problem) -> None:
    if problem.has_hours:
        raise InputError(
            "These desks have hours, so each is one shift already. 'flightdesk check' lists them, "
            "and 'flightdesk staff' designs others."
        )


def shift_boundaries(spans: tuple[tuple[int, int], ...], rules: ShiftRules) -> tuple[int, ...]:
    """Each shift's start and the last one's end, for flights with these first and last minutes."""
    pass  # numpy is slow to import

    boundaries = best_boundaries(spans, rules.shortest, rules.longest, rules.starts, rules.lengths)
    if not boundaries:
        opens, closes = min(spans)[0], max(end for _, end in spans)
        raise InputError(
            f"{rules.describe()} cannot cover {format_time(opens)} to {format_time(closes)} "
            "without a gap: allow more start times or other lengths."
        )
    return boundaries


def on_shifts(
    problem: Problem, seats: Iterable[tuple[Sequence[Desk], Sequence[int]]]
) -> tuple[tuple[Desk, ...], Plan]:
    """Each seat's shifts in order, with its flights. A shift takes what the one before leaves."""
    desks, desk_of, takeovers = list[Desk](), [NO_DESK] * len(problem.flights), {}
    for shifts, flights in seats:
        spans = [(len(desks) + number, *shift.span) for number, shift in enumerate(shifts)]
        desks += shifts
        for flight in flights:
            start, _, end, _, _ = problem.profiles[flight]
            held = [place for place, opens, closes in spans if opens <= end and start < closes]
            desk_of[flight] = held[0] if held else NO_DESK
            if held[1:]:
                takeovers[flight] = tuple(map(Takeover, held[1:]))
    return tuple(desks), Plan(tuple(desk_of), takeovers)


def desk_shifts(
    problem: Problem, desk: DeskFigures, rules: ShiftRules, fixed: tuple[int, ...] = ()
) -> tuple[Shift, ...]:
    """The fewest shifts that cover the desk, handing over the fewest flights; or those `fixed`."""
    if not desk.flights and not fixed:
        return ()
    spans = tuple((problem.profiles[f].start, problem.profiles[f].end) for f in desk.flights)
    boundaries = fixed or shift_boundaries(spans, rules)
    schedule = replace(problem.schedule, flights=tuple(problem.flights[f] for f in desk.flights))
    # The last shift also has the minute at which it ends.
    hours = pairwise((*boundaries[:-1], boundaries[-1] + 1))
    desks = tuple(
        Desk(str(n), opens=opens, closes=closes) for n, (opens, closes) in enumerate(hours)
    )
    alone = Problem(schedule, desks, loads=problem.loads)
    figures = evaluate(alone, on_shifts(alone, [(desks, range(len(spans)))])[1])

    def flights(stints: Iterable[Stint]) -> tuple[int, ...]:
        return tuple(desk.flights[place] for place in sorted(stint.flight for stint in stints))

    shifts: list[Shift] = []
    for (start, end), shift in zip(pairwise(boundaries), figures.desks, strict=True):
        handed = flights(stint for stint in shift.handed_on if stint.target != NO_DESK)
        peak = from_units(shift.workload.highest(start, end))
        shifts.append(Shift(len(shifts) + 1, start, end, flights(shift.stints), peak, handed))
    return tuple(shifts)


def plan_shifts(
    figures: Figures,
    rules: ShiftRules,
    fixed: Mapping[str, tuple[int, ...]] | None = None,
    go_on: Callable[[int], bool] | None = None,
) -> tuple[DeskShifts, ...]:
    """Every desk's shifts. One desk that cannot be covered does not hide the others'."""
    desks: list[DeskShifts] = []
    for named, desk in zip(figures.problem.desks, figures.desks, strict=True):
        if go_on and not go_on(len(desks)):
            break
        try:
            hours = (fixed or {}).get(named.name, ())
            shifts = desk_shifts(figures.problem, desk, rules, hours)
            desks.append(DeskShifts(shifts, _outside(figures.problem, desk, hours)))
        except InputError as error:
            desks.append(DeskShifts((), str(error)))
    return tuple(desks)


def _outside(problem: Problem, desk: DeskFigures, hours: tuple[int, ...]) -> str:
    spans = ((f, problem.profiles[f].start, problem.profiles[f].end) for f in desk.flights)
    outside = [f for f, first, last in spans if hours and (first < hours[0] or last > hours[-1])]
    if not outside:
        return ""
    return (
        f"Its dispatchers are there from {format_time(hours[0])} to {format_time(hours[-1])}, "
        f"which does not cover {problem.names(outside)}: move the flights, or split it again."
    )
