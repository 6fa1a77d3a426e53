"""The whole workload and the people on duty, minute by minute."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk
from flightdesk.model.problem import Problem
from flightdesk.model.turns import daily_pattern
from flightdesk.model.units import SCALE


class TimeAxis(NamedTuple):
    """The minutes that are drawn. On a daily axis, each stands for that minute of every day."""

    first: int
    end: int
    daily: bool

    @classmethod
    def of(cls, problem: Problem, desks: Sequence[Desk], daily: bool) -> "TimeAxis":
        hours = [m for d in daily_pattern(desks) for m in (d.opens, d.closes) if m is not None]
        flown = [m for profile in problem.profiles for m in (profile.start, profile.end + 1)]
        first = min(hours if daily and hours else hours + flown, default=0)
        return cls(first, first + DAY if daily else max(hours + flown, default=DAY), daily)

    def workload(self, problem: Problem) -> NDArray[np.float64]:
        own = (
            p
            for f, p in zip(problem.flights, problem.profiles, strict=True)
            if self._has(f.carried)
        )
        spells = []
        for start, planning_end, end, high, low in own:
            spells += [(start, planning_end + 1, high), (planning_end + 1, end + 1, low)]
        return self._sum(spells) / SCALE

    def people(self, desks: Sequence[Desk]) -> NDArray[np.float64]:
        counted = [desk for desk in desks if self._has(bool(desk.repeats))]
        timed = [(*desk.span, 1) for desk in counted if desk.has_hours]
        return self._sum(timed) + (len(counted) - len(timed))  # all-day desks do not repeat

    def _has(self, of_another_day: bool) -> bool:
        return not (self.daily and of_another_day)

    def _sum(self, spells: list[tuple[int, int, int]]) -> NDArray[np.float64]:
        first, end, amount = np.array(spells, np.int64).reshape(-1, 3).T
        steps = np.zeros(self.end - self.first + 1)
        for later in range(-3 * DAY, 4 * DAY, DAY) if self.daily else (0,):
            for minutes, sign in ((first, 1), (end, -1)):
                places = (minutes + later).clip(self.first, self.end) - self.first
                np.add.at(steps, places, sign * amount)
        return np.cumsum(steps)[:-1]
