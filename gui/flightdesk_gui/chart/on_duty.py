"""The workload for each person on duty, minute by minute."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPolygonF

from flightdesk.model.figures import Figures
from flightdesk.model.problem import Problem
from flightdesk.model.units import SCALE
from flightdesk.model.workload import Workload

Levels = NDArray[np.float64]
Run = tuple[int, int, float]  # its first minute, the minute after it, and its level


def format_share(units: float) -> str:
    """Format a workload given in units, to at most one decimal."""
    return f"{units / SCALE:,.1f}".removesuffix(".0")


class OnDuty:
    """The people on duty and the workload for each, in arrays that start at minute `first`.

    It needs no plan, so an understaffed hour shows before solving.
    """

    def __init__(self, problem: Problem, span: tuple[int, int], own: tuple[int, int]) -> None:
        """`own` is the first and last minute for which the problem has every open desk."""
        self.first, self._minutes = span[0], np.arange(span[0], span[1] + 1)
        self._spans = [desk.span for desk in problem.desks]
        self._desks: dict[int, tuple[Workload, Levels]] = {}
        opens, closes = np.sort(np.array(self._spans).T)
        self.people = np.searchsorted(opens, self._minutes, "right") - np.searchsorted(
            closes, self._minutes, "right"
        )
        self.work = self._levels(Workload.of(problem.profiles))
        self.each: Levels = np.where(self.people, self.work / np.maximum(self.people, 1), 0)
        is_own = (own[0] <= self._minutes) & (self._minutes <= own[1])
        self.own, self.hardest = own, self.first + int((self.each * is_own).argmax())
        """The minute with the most for each person."""
        early = self._minutes < problem.last_closing  # what is left then goes to the next day
        uncovered = ((self.people == 0) & (self.work > 0) & early).astype(float)
        self.gaps = [(start, end) for start, end, gap in self._runs(uncovered) if gap]
        """The (start, end) spans in which flights are active and no desk is open."""

    def suits(self, problem: Problem, own: tuple[int, int]) -> bool:
        return own == self.own and self._spans == [desk.span for desk in problem.desks]

    def place(self, minute: int) -> int:
        return min(max(minute - self.first, 0), len(self._minutes) - 1)

    def busiest(self, figures: Figures) -> Levels:
        """The highest workload that any desk has in each minute."""
        highest = np.zeros(len(self._minutes))
        for place, desk in enumerate(figures.desks):
            known = self._desks.get(place)
            if known is None or known[0] is not desk.workload:  # a drop changes only a few
                known = self._desks[place] = desk.workload, self._levels(desk.workload)
            np.maximum(highest, known[1], out=highest)
        return highest

    @cached_property
    def outline_of_each(self) -> QPolygonF:
        return self.outline(self.each)

    @cached_property
    def crews(self) -> list[Run]:
        """The number of people on duty, as (start, end, people) runs."""
        return self._runs(self.people.astype(float))

    def outline(self, levels: Levels) -> QPolygonF:
        """The polygon under a curve of levels, with x in minutes and y in units."""
        points = [QPointF(self.first, 0)]
        for start, end, level in self._runs(levels):
            points += [QPointF(start, level), QPointF(end, level)]
        return QPolygonF([*points, QPointF(self.first + len(levels), 0)])

    def above(self, levels: Levels, limit: float) -> list[Run]:
        return [run for run in self._runs(np.where(levels > limit, levels, 0)) if run[2]]

    def _runs(self, levels: Levels) -> list[Run]:
        starts = np.flatnonzero(np.diff(levels, prepend=np.nan))
        minutes = [*(starts + self.first).tolist(), self.first + len(levels)]
        return list(zip(minutes, minutes[1:], levels[starts].tolist(), strict=False))

    def _levels(self, workload: Workload) -> Levels:
        end = self.first + len(self._minutes)
        lengths = np.diff((self.first, *workload.minutes, end))
        return np.repeat(np.array((0, *workload.levels), float), lengths)
