"""Sharing out a day's late flights, so that they do not make the next day's busiest desk.

The solver sees one day, and may put three red-eyes on one desk where that is within the day's own
peak. On a quieter next day that desk alone would be the busiest, and nothing could mend it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from flightdesk.model.clock import DAY
from flightdesk.model.figures import DeskFigures, evaluate, evaluate_desk
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.model.workload import Workload
from flightdesk.solve.result import Result

MOST_TRIES = 20_000  # exchanges tried for one day, which take a second or two

Exchange = tuple[int, int, int | None]
"""A flight, the desk that it goes to, and the flight that comes back from there, if any."""


def with_late_flights_spread(problem: Problem, result: Result, tomorrow: Problem) -> Result:
    """The result with its late flights shared out. The busiest desk does not rise, no rule is
    broken, and a proven plan stays the best."""
    if result.plan is None or result.figures is None or problem.has_hours or not tomorrow.flights:
        return result
    dawn = min(profile.start for profile in tomorrow.profiles) + DAY
    even_share = Workload.of(tomorrow.profiles).peak // len(tomorrow.desks)
    late = _LateFlights(problem, result.plan, list(result.figures.desks), dawn, even_share)
    late.spread()
    is_proven = result.status == "optimal"
    if not is_proven or result.objective == "busiest":
        late.ceilings = [max(late.ceilings)] * len(problem.desks)
        late.spread()
    figures, aim = evaluate(problem, late.plan), result.objective
    if figures.violations or (is_proven and figures.value(aim) > result.figures.value(aim)):
        return result
    return replace(result, plan=late.plan, figures=figures)


class _LateFlights:
    """Exchanges flights until no desk's load from those that last until `dawn` is over `level`."""

    def __init__(
        self, problem: Problem, plan: Plan, desks: list[DeskFigures], dawn: int, level: int
    ) -> None:
        self.problem, self.plan, self.desks = problem, plan, desks
        self.ceilings = [figures.peak_units for figures in desks]
        self._tries = MOST_TRIES
        self._late = {f for f, profile in enumerate(problem.profiles) if profile.end >= dawn}
        self._level = max((level, *(problem.profiles[flight].high for flight in self._late)))

    def spread(self) -> None:
        for desk in range(len(self.desks)):
            while self._relieve(desk):
                pass

    def _relieve(self, desk: int) -> bool:
        """Make the first exchange that lowers the desk's excess. Returns whether there was one."""
        own = self.desks[desk].flights
        if self._tries <= 0 or not (excess := self._excess(own)):
            return False
        for flight, other, back in sorted(self._exchanges(desk), key=self._disturbance):
            self._tries -= 1
            here = [f for f in (*own, back) if f is not None and f != flight]
            there = [f for f in (*self.desks[other].flights, flight) if f != back]
            if self._excess(here) >= excess or self._excess(there):
                continue
            changed = {desk: here, other: there}
            after = {d: evaluate_desk(self.problem, d, flights) for d, flights in changed.items()}
            if all(self._is_no_worse(d, figures) for d, figures in after.items()):
                for d, figures in after.items():
                    self.desks[d], self.plan = figures, self.plan.moved(figures.flights, d)
                return True
        return False

    def _exchanges(self, desk: int) -> Iterator[Exchange]:
        profiles, pins = self.problem.profiles, self.problem.pins
        for flight in sorted(self._late.intersection(self.desks[desk].flights) - pins.keys()):
            for other, figures in enumerate(self.desks):
                if other != desk:
                    start = profiles[flight].start
                    backs = (
                        f for f in figures.flights if profiles[f].end >= start and f not in pins
                    )
                    yield from ((flight, other, back) for back in (None, *backs))

    def _disturbance(self, exchange: Exchange) -> tuple[int, int]:
        """Ranks an exchange: by flights off their usual desks, and then by airports added."""
        flight, other, back = exchange
        moves = [(flight, other)] + ([] if back is None else [(back, self.plan.desk_of[flight])])
        usual, flights = self.problem.usual, self.problem.flights
        return (
            sum(usual.get(f, to) != to for f, to in moves),
            sum(len(set(flights[f].airports) - self.desks[to].airports) for f, to in moves),
        )

    def _excess(self, flights: Iterable[int]) -> int:
        """The late flights' load above the level, summed over the minutes."""
        late = Workload.of(self.problem.profiles[f] for f in flights if f in self._late)
        steps = zip(late.minutes, late.minutes[1:], late.levels, strict=False)
        return sum((end - start) * max(load - self._level, 0) for start, end, load in steps)

    def _is_no_worse(self, desk: int, figures: DeskFigures) -> bool:
        peak, penalty = self.ceilings[desk], self.desks[desk].penalty_units
        return (
            not figures.violations
            and figures.peak_units <= peak
            and figures.penalty_units <= penalty
        )
