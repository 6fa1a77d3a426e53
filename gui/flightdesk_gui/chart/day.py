"""What the chart needs to know of the flights alone. It outlives every change to the plan."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

from flightdesk.model.plan import NO_DESK
from flightdesk.model.problem import Problem
from flightdesk.model.stints import Stint, first_stint
from flightdesk_gui.chart.colouring import colouring
from flightdesk_gui.chart.on_duty import OnDuty
from flightdesk_gui.chart.rows import Lanes, pack
from flightdesk_gui.theme import Colours

EMPTY_DAY = (6 * 60, 22 * 60)
MOST_KEPT = 10_000


class Day:
    def __init__(self, problem: Problem, colour_by: str, colours: Colours) -> None:
        self._made_for = (problem.flights, problem.loads, colour_by, colours)
        self._problem, profiles = problem, problem.profiles
        self._lanes: dict[int, tuple[tuple[Stint, ...], Lanes]] = {}
        self._kept: dict[Hashable, dict[Any, Any]] = {}
        self._on_duty: OnDuty | None = None
        self.colouring = colouring(problem, colour_by, colours)
        self.has_phases = any(profile.planning_end < profile.end for profile in profiles)
        self.span = EMPTY_DAY
        """The first and last minute drawn, with a margin around the flights."""
        if profiles:
            first, last = min(p.start for p in profiles), max(p.end for p in profiles)
            margin = max((last - first) // 50, 10)
            self.span = (first - margin, last + margin)

    def suits(self, problem: Problem, colour_by: str, colours: Colours) -> bool:
        return self._made_for == (problem.flights, problem.loads, colour_by, colours)

    @cached_property
    def waiting(self) -> list[Stint]:
        """Each flight as it is drawn while it has no desk."""
        return [first_stint(self._problem, f, NO_DESK) for f in range(len(self._problem.flights))]

    def on_duty(self, problem: Problem) -> OnDuty:
        if self._on_duty is None or not self._on_duty.suits(problem):
            self._on_duty = OnDuty(problem, self.span)
        return self._on_duty

    def kept_for(self, view: Hashable) -> dict[Any, Any]:
        """A store for what a painter has laid out, until it asks for another view."""
        if view not in self._kept or len(self._kept[view]) > MOST_KEPT:
            self._kept = {view: {}}
        return self._kept[view]

    def lanes(self, desk: int, pieces: tuple[Stint, ...]) -> Lanes:
        """Only a row whose pieces changed since the last call is packed again."""
        known = self._lanes.get(desk)
        if known is None or (known[0] is not pieces and known[0] != pieces):
            known = self._lanes[desk] = pieces, pack(pieces)
        return known[1]
