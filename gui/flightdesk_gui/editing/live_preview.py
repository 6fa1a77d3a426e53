"""What a move would do in Live, where only the rest of the day can change or counts."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property

from flightdesk.live import move_from_now
from flightdesk.live.outlook import Outlook
from flightdesk.live.past import break_in_the_way
from flightdesk.live.trial import Trial
from flightdesk.model.desk import NEVER
from flightdesk.model.errors import InputError
from flightdesk.model.figures import DeskFigures, Figures, evaluate_stints
from flightdesk.model.plan import NO_DESK
from flightdesk.model.stints import Stint
from flightdesk.model.units import from_units
from flightdesk.project import Project
from flightdesk_gui.editing.handover_preview import HandoverPreview
from flightdesk_gui.editing.preview import DeskAfterMove, outcome_between
from flightdesk_gui.editing.stints import (
    Move,
    ahead,
    drafted,
    is_later,
    is_past,
    passed_on,
    refusal,
)


def movable(project: Project, stints: Collection[Stint]) -> list[Stint]:
    """What is left of them. Flights that have landed stay out, unless all have."""
    rests = [ahead(project, stint) for stint in stints]
    return [rest for rest in rests if not is_past(project, rest)] or rests


def live_refusal(project: Project, stint: Stint, desk: int) -> str:
    name = project.flights[stint.flight].name
    if desk == stint.desk:
        return ""
    if is_past(project, stint):
        end = project.office_clock.format(stint.profile.end)
        return f"{name} ended at {end}, and in Live the past stands."
    if desk == NO_DESK:
        return f"In Live, some desk must have {name}."
    first, last = (
        max(stint.profile.start, project.now or 0),
        project.problem.profiles[stint.flight].end,
    )
    return refusal(project, stint, desk) or break_in_the_way(project, desk, first, last)


def with_live_moves(project: Project, figures: Figures, moves: Collection[Move]) -> Project:
    """All of them or none, each with its entry in the log."""
    gifts: dict[tuple[int, int | None], list[int]] = {}
    for stint, desk in moves:
        if reason := live_refusal(project, stint, desk):
            raise InputError(reason)
        if desk != stint.desk:
            since = stint.profile.start if is_later(stint) else None
            gifts.setdefault((desk, since), []).append(stint.flight)
    for (desk, since), flights in gifts.items():
        project = move_from_now(project, flights, desk, since, figures)
    return project


class LivePreview(HandoverPreview):
    """Its peaks are those from now on. Desks rank as they do for the advice."""

    def __init__(self, project: Project, figures: Figures, stints: Collection[Stint]) -> None:
        assert project.now is not None
        self._now = project.now
        self._ranks: dict[int, tuple[float, int, float, int]] = {}
        super().__init__(project, figures, movable(project, stints))
        self._is_past = all(is_past(project, stint) for stint in self.stints)

    def holds(self, stint: Stint) -> bool:
        return (stint.flight, stint.desk, stint.profile.end) in self._ends

    def refusal_in_short(self, desk: int) -> str:
        return "" if self._is_past else super().refusal_in_short(desk)

    def is_closed(self, desk: int) -> bool:
        return not self._is_past and super().is_closed(desk)

    def summary(self, desk: int) -> str:
        summary = super().summary(desk).replace("peak", "peak from now", 1)
        is_under_way = any(stint.source == stint.desk for stint in self.stints)
        return f"takes over now, {summary}" if is_under_way else summary

    @cached_property
    def best(self) -> int | None:
        """None where every desk would make the overload worse than it is."""
        first = self.targets[0] if self.is_ranked and self.targets else None
        is_good = first is not None and not self.broken(first) and self._rank(first)[0] <= 0
        return first if is_good else None

    def _rank(self, desk: int) -> tuple[float, int, float, int]:
        """By the overload that it adds, then by handovers, then by its peak with the flights."""
        if desk not in self._ranks:
            moves = [(stint, desk) for stint in self.stints]
            old, new = self._figures.desks, drafted(self._figures, self._project.plan, moves).desks
            changed = [(a, b) for a, b in zip(old, new, strict=True) if a is not b]
            outlook = self._outlook
            added = sum(
                outlook.excess(outlook.row(b)) - outlook.excess(outlook.row(a)) for a, b in changed
            )
            spans = ((stint.profile.start, stint.profile.end) for stint in self.stints)
            peak = max(new[desk].workload.highest(*span) for span in spans)
            handovers = sum(passed_on([b]) - passed_on([a]) for a, b in changed)
            self._ranks[desk] = added, handovers, peak, desk
        return self._ranks[desk]

    @cached_property
    def _outlook(self) -> Outlook:
        return Trial(self._project, self._figures).outlook

    @cached_property
    def _ends(self) -> set[tuple[int, int, int]]:
        return {(stint.flight, stint.desk, stint.profile.end) for stint in self.stints}

    def _refusal(self, stint: Stint, desk: int) -> str:
        return live_refusal(self._project, stint, desk)

    def _peak_units(self, desk: DeskFigures) -> int:
        return desk.workload.highest(self._now, NEVER)

    def _between(self, before: DeskFigures, after: DeskFigures) -> DeskAfterMove:
        was, peak = (from_units(self._peak_units(desk)) for desk in (before, after))
        return replace(outcome_between(before, after), peak_before=was, peak=peak)

    def _without_stints(self, desk: int) -> DeskFigures:
        stints = tuple(
            stint._replace(profile=stint.profile.until(self._now - 1))
            if self.holds(stint)
            else stint
            for stint in self._figures.desks[desk].stints
            if not self.holds(stint) or stint.profile.start < self._now
        )
        return evaluate_stints(self._problem, desk, stints)
