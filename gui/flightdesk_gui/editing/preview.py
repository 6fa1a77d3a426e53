"""What each desk would become if some flights moved to it."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from flightdesk.model.figures import DeskFigures, Figures, evaluate_desk
from flightdesk.model.plan import NO_DESK
from flightdesk.model.rules.placement import Pins
from flightdesk.model.stints import Stint, first_stint, in_time_order
from flightdesk.model.units import from_units, to_units
from flightdesk.model.workload import Workload
from flightdesk.project import Project
from flightdesk.solve.options import first_figure

MOST_TRIED = 40_000  # flights times desks


@dataclass(frozen=True)
class DeskAfterMove:
    peak_before: float
    peak: float
    total_change: float
    broken: tuple[str, ...]
    """Rules newly broken at this desk."""

    @property
    def peaks(self) -> str:
        return f"{self.peak_before:,} → {self.peak:,}"


class MovePreview:
    """For whole flights. `HandoverPreview` is the one for desks with hours."""

    def __init__(self, project: Project, figures: Figures, flights: Collection[int]) -> None:
        self.flights = frozenset(flights)
        self.sources = {project.plan.desk_of[flight] for flight in flights}
        self._figures, self._desk_of = figures, project.plan.desk_of
        self._by_total = first_figure(project.options.objective) == "total"
        self._outcomes: dict[int, DeskAfterMove] = {}
        self._targets = [desk for desk in range(len(figures.desks)) if self.moves_to(desk)]
        self.is_ranked = len(self._targets) * len(self.flights) <= MOST_TRIED
        """False where there are too many flights to try every desk."""

    @cached_property
    def stints(self) -> tuple[Stint, ...]:
        """What moves, in order of time."""
        problem = self._figures.problem
        return in_time_order(first_stint(problem, f, self._desk_of[f]) for f in self.flights)

    def holds(self, stint: Stint) -> bool:
        return stint in self._held

    def refusal(self, desk: int) -> str:
        """Why the flights cannot go there at all, if so."""
        return ""

    def refusal_in_short(self, desk: int) -> str:
        return "Closed" if self.is_closed(desk) else "Not the relief"

    def is_closed(self, desk: int) -> bool:
        return False

    @cached_property
    def best(self) -> int | None:
        """Checking rules is the slow part, so it stops at the first desk that keeps them."""
        likely = self._likely if self.is_ranked else ()
        return next((desk for desk in likely if not self.outcome(desk).broken), None)

    @cached_property
    def targets(self) -> list[int]:
        """Best first; or lightest first, where they are not ranked."""
        if self.is_ranked:
            return sorted(self._likely, key=lambda desk: len(self.outcome(desk).broken))
        return sorted(self._targets, key=lambda desk: self._figures.desks[desk].peak)

    @property
    def highest_peak(self) -> float:
        """Of all that the ranked desks would have."""
        return from_units(max(self._peaks.values(), default=0)) if self.is_ranked else 0

    def outcome(self, desk: int) -> DeskAfterMove:
        """With the flights; or without them, for the desk that they all come from."""
        if not self.moves_to(desk):
            return self._left_behind[desk]
        if desk not in self._outcomes:
            flights = self.flights.union(self._figures.desks[desk].flights)
            self._outcomes[desk] = self._judge(desk, flights)
        return self._outcomes[desk]

    def moves_to(self, desk: int) -> bool:
        return self.sources != {desk}

    def total_change(self, desk: int) -> float:
        return round(sum(outcome.total_change for outcome in self._touched(desk)), 2)

    def summary(self, desk: int) -> str:
        change = self.total_change(desk)
        total = f"total {change:+,g}" if change else "same total"
        return total if desk == NO_DESK else f"peak {self.outcome(desk).peaks}, {total}"

    def broken(self, desk: int) -> list[str]:
        """Both at `desk` and at the desks that the flights leave."""
        return [message for outcome in self._touched(desk) for message in outcome.broken]

    @cached_property
    def _held(self) -> frozenset[Stint]:
        return frozenset(self.stints)

    @cached_property
    def _peaks(self) -> dict[int, int]:
        """Each desk's peak with the flights, from its curve as it stands."""
        profiles, desks = self._figures.problem.profiles, self._figures.desks
        steps = _steps(Workload.of(profiles[flight] for flight in self.flights))

        def peak(desk: int) -> int:
            if desk in self.sources:  # its curve holds some of them already
                return to_units(self.outcome(desk).peak)
            highest = desks[desk].workload.highest
            raised = (highest(first, last) + level for first, last, level in steps)
            return max((desks[desk].peak_units, *raised))

        return {desk: peak(desk) for desk in self._targets}

    @cached_property
    def _likely(self) -> list[int]:
        """The desks from best to worst, leaving broken rules aside."""
        problem, desks = self._figures.problem, self._figures.desks

        def growth(desk: int) -> int:
            flights = (*self.flights.difference(desks[desk].flights), *desks[desk].flights)
            penalty = sum(rule.penalty(problem, flights) for rule in problem.rules)
            relief = self._left_behind[desk].total_change if desk in self.sources else 0
            return self._peaks[desk] + penalty - _cost(desks[desk]) - to_units(relief)

        return sorted(self._peaks, key=lambda d: (self._by_total and growth(d), self._peaks[d]))

    @cached_property
    def _left_behind(self) -> dict[int, DeskAfterMove]:
        return {
            desk: self._judge(desk, set(self._figures.desks[desk].flights) - self.flights)
            for desk in self.sources - {NO_DESK}
        }

    def _touched(self, desk: int) -> list[DeskAfterMove]:
        sources = [outcome for source, outcome in self._left_behind.items() if source != desk]
        return sources if desk == NO_DESK else [self.outcome(desk), *sources]

    def _judge(self, desk: int, flights: Collection[int]) -> DeskAfterMove:
        after = evaluate_desk(self._figures.problem, desk, flights)
        return outcome_between(self._figures.desks[desk], after)


def outcome_between(before: DeskFigures, after: DeskFigures) -> DeskAfterMove:
    broken = tuple(
        violation.message
        for violation in after.violations
        if violation not in before.violations and violation.rule != Pins.key  # pins go along
    )
    return DeskAfterMove(before.peak, after.peak, from_units(_cost(after) - _cost(before)), broken)


def _steps(workload: Workload) -> list[tuple[int, int, int]]:
    """The first minute, last minute and level of each stretch with any load."""
    stretches = zip(workload.minutes, workload.minutes[1:], workload.levels, strict=False)
    return [(first, end - 1, level) for first, end, level in stretches if level]


def _cost(desk: DeskFigures) -> int:
    return desk.peak_units + desk.penalty_units
