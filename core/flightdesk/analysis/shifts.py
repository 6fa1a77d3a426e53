"""Splitting all-day desks into shifts, each of which is judged as a desk with hours."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from flightdesk.analysis.hours import format_hours, format_lengths, format_starts
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.figures import DeskFigures, Figures, evaluate
from flightdesk.model.plan import NO_DESK, Plan, Takeover
from flightdesk.model.problem import Problem
from flightdesk.model.stints import Stint
from flightdesk.model.units import from_units

LEAST_LENGTH = 30
NO_COMPLIANCE = "The shift limits are your own settings; no regulation or agreement is checked."


@dataclass(frozen=True)
class ShiftRules:
    """How all-day desks may be split. All values are in minutes."""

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
    """What a project keeps about the shifts of its all-day desks.

    The shifts of a desk with no dispatchers' names are worked out from the plan as it is.
    """

    rules: ShiftRules = field(default_factory=ShiftRules)
    dispatchers: Mapping[tuple[str, int], str] = field(default_factory=dict, hash=False)
    """The dispatchers' names, by desk name and shift number."""
    hours: Mapping[str, tuple[int, ...]] = field(default_factory=dict, compare=False)
    """For each desk with dispatchers' names, each shift's start and the last one's end.

    They are fixed, so that no edit of the plan moves them.
    """

    def dispatcher(self, desk: str, number: int) -> str:
        return self.dispatchers.get((desk, number), "")

    def with_dispatcher(self, desk: str, number: int, name: str) -> "Staffing":
        names = {**self.dispatchers, (desk, number): name.strip()}
        names = {shift: who for shift, who in names.items() if who}
        hours = {desk: self.hours[desk] for desk, _ in names if desk in self.hours}
        return replace(self, dispatchers=names, hours=hours)

    def with_desk_renamed(self, old: str, new: str) -> "Staffing":
        """A copy with desk `old` called `new`. What a removed desk left under `new` is dropped."""
        names = {
            (new if desk == old else desk, number): who
            for (desk, number), who in self.dispatchers.items()
            if desk == old or desk != new
        }
        kept = {
            new if desk == old else desk: hours
            for desk, hours in self.hours.items()
            if desk == old or desk != new
        }
        return replace(self, dispatchers=names, hours=kept)


@dataclass(frozen=True, slots=True)
class SplitShift:
    """One of the shifts into which an all-day desk is split."""

    number: int
    """Its number among its desk's shifts, from 1."""
    start: int
    end: int
    """The minute when the next shift starts, which belongs to that one; or the desk's closing."""
    flights: tuple[int, ...]
    """Every flight that the shift holds at some time, in order of departure."""
    peak: float
    handed_over: tuple[int, ...]
    """The flights still active at its end, which the next shift takes."""

    @property
    def length(self) -> int:
        return self.end - self.start


@dataclass(frozen=True, slots=True)
class DeskShifts:
    shifts: tuple[SplitShift, ...]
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
    from flightdesk.analysis.handovers import best_boundaries  # numpy is slow to import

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
    """Turn all-day desks into a desk for each shift, and return those desks with their plan.

    `seats` has, for each all-day desk, its shifts in order and its flights.
    """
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
) -> tuple[SplitShift, ...]:
    """Split a desk into the fewest shifts that cover it, with the fewest flights handed over.

    If `fixed` boundaries are given, those are used instead.
    """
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

    shifts: list[SplitShift] = []
    for (start, end), shift in zip(pairwise(boundaries), figures.desks, strict=True):
        handed = flights(stint for stint in shift.handed_on if stint.target != NO_DESK)
        peak = from_units(shift.workload.highest(start, end))
        shifts.append(SplitShift(len(shifts) + 1, start, end, flights(shift.stints), peak, handed))
    return tuple(shifts)


def plan_shifts(
    figures: Figures,
    rules: ShiftRules,
    fixed: Mapping[str, tuple[int, ...]] | None = None,
    go_on: Callable[[int], bool] | None = None,
) -> tuple[DeskShifts, ...]:
    """Every desk's shifts. A desk that cannot be covered gets a `reason` instead of raising."""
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
