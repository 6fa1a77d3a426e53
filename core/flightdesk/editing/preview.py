"""What moving some stints would do, for each desk that they could go to."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from flightdesk.editing.moves import (
    Refusal,
    drafted,
    movable,
    moves_whole_flights,
    passed_on,
    refusal,
)
from flightdesk.live.outlook import any_new, breaches
from flightdesk.model.desk import NEVER
from flightdesk.model.figures import DeskFigures, Figures, evaluate_desk, evaluate_stints
from flightdesk.model.plan import NO_DESK
from flightdesk.model.rules import MaxLoad
from flightdesk.model.rules.placement import Pins
from flightdesk.model.stints import Stint
from flightdesk.model.units import from_units, to_units
from flightdesk.model.wording import count, listing
from flightdesk.project import Project
from flightdesk.solve.options import first_figure

# Limits on stints times desks. Above them, trying every desk would take too long.
_MOST_TRIED, _MOST_TRIED_WITH_HANDOVERS = 40_000, 600


class DeskAfterMove(NamedTuple):
    peak_before: float
    peak: float
    broken: tuple[str, ...] = ()
    """The rules that the move newly breaks."""

    @property
    def peaks(self) -> str:
        return f"{self.peak_before:,} → {self.peak:,}"


class _Drop(NamedTuple):
    """The outcome of moving the stints to one desk."""

    desks: Mapping[int, DeskAfterMove]
    """Each desk that changes."""
    takers: list[int]
    """The desks other than the target that gain work."""
    handovers: int
    """The change in the number of handovers."""
    total: int
    """By how many units the total grows."""
    rank: tuple[float, int, float, int]
    """The sort key, lowest first: the harm done, the handovers, the desk's peak and its index."""


class MovePreview:
    """What moving some stints would do on each desk, worked out when a desk is first asked for.

    Desks rank by the plan's aim: the total, or else the busiest of the desks that gain work. In
    Live only the time from now on counts, and they rank by the overload that they add, as in the
    advice.
    """

    def __init__(self, project: Project, figures: Figures, stints: Iterable[Stint]) -> None:
        self._project, self._figures, self._problem = project, figures, project.problem
        self._now = -NEVER if project.now is None else project.now
        self._is_whole = moves_whole_flights(project)
        self.stints = movable(project, stints)
        """The stints that move, in order of time."""
        self.flights = frozenset(stint.flight for stint in self.stints)
        self._sources = {stint.desk for stint in self.stints}
        self._ends = {(stint.flight, stint.desk, stint.profile.end) for stint in self.stints}
        self._refusals: dict[int, Refusal | None] = {}
        self._drops: dict[int, _Drop] = {}
        self._targets = [desk for desk in range(len(figures.desks)) if self._takes(desk)]
        most = _MOST_TRIED if self._is_whole else _MOST_TRIED_WITH_HANDOVERS
        self.is_ranked = len(self._targets) * len(self.stints) <= most

    def holds(self, stint: Stint) -> bool:
        """Whether this stint of the plan (in Live, the rest of it) is among those that move."""
        return (stint.flight, stint.desk, stint.profile.end) in self._ends

    def moves_to(self, desk: int) -> bool:
        """Whether a drop on this desk moves anything: False if all the stints are on it already."""
        return self._sources != {desk}

    def refusal(self, desk: int) -> Refusal | None:
        if not self._is_whole and desk not in self._refusals:
            refusals = (refusal(self._project, stint, desk) for stint in self.stints)
            self._refusals[desk] = next(filter(None, refusals), None)
        return self._refusals.get(desk)

    def is_tried(self, desk: int) -> bool:
        """Whether this desk's outcome needs no more computing."""
        return desk in self._drops or not self._takes(desk)

    @property
    def untried(self) -> list[int]:
        """The desks that `best` and `targets` would still have to try."""
        return [desk for desk in self._targets if desk not in self._drops] if self.is_ranked else []

    def after(self, desk: int) -> DeskAfterMove:
        """The desk's peak and newly broken rules if it took the stints.

        For the desk that they all come from, the result is for losing them. The broken rules
        include those of later takers, but none that every drop would break.
        """
        if not self.moves_to(desk):
            return self._left_behind[desk]
        if self.refusal(desk):
            return DeskAfterMove(peak := self._peak(self._figures.desks[desk]), peak)
        anyway = {message for left in self._left_behind.values() for message in left.broken}
        broken = tuple(message for message in self.broken(desk) if message not in anyway)
        return self._drop(desk).desks[desk]._replace(broken=broken)

    def broken(self, desk: int) -> list[str]:
        """All the rules that a drop here newly breaks, this desk's first."""
        if not self._takes(desk):
            return []
        changed = self._drop(desk).desks
        places = sorted(changed, key=lambda place: place != desk)
        return [message for place in places for message in changed[place].broken]

    def summary(self, desk: int) -> str:
        drop, parts = self._drop(desk), []
        if any(stint.source == stint.desk for stint in self.stints):
            parts.append("takes over now")
        if desk != NO_DESK:
            since = "" if self._project.now is None else " from now"
            parts.append(f"peak{since} {drop.desks[desk].peaks}")
        if self._is_whole:
            parts.append(f"total {from_units(drop.total):+,g}" if drop.total else "same total")
        if drop.takers:
            desks = self._problem.desks
            takers = (f"{desks[d].name} ({drop.desks[d].peaks})" for d in drop.takers)
            parts.append(f"then to {listing(takers, 2)}")
        if more := drop.handovers:
            parts.append(f"{count(abs(more), 'handover')} {'more' if more > 0 else 'fewer'}")
        return ", ".join(parts) or "left waiting"

    @cached_property
    def targets(self) -> list[int]:
        """The desks that can take the stints: best first, or lightest first if not ranked."""
        if self.is_ranked:
            return sorted(
                self._targets, key=lambda d: (len(self.after(d).broken), self._drop(d).rank)
            )
        return sorted(self._targets, key=lambda desk: self._figures.desks[desk].peak)

    @cached_property
    def best(self) -> int | None:
        """The best desk for the stints, or None.

        None if the desks are not ranked, if each breaks a rule, or if in Live the best one adds to
        the overload.
        """
        if not (self.is_ranked and self.targets) or self.after(first := self.targets[0]).broken:
            return None
        return first if self._project.now is None or self._drop(first).rank[0] <= 0 else None

    @property
    def highest_peak(self) -> float:
        """The highest peak that any desk tried so far would have with the stints."""
        return max((d.desks[k].peak for k, d in self._drops.items() if k != NO_DESK), default=0)

    def _takes(self, desk: int) -> bool:
        return self.moves_to(desk) and not self.refusal(desk)

    def _drop(self, desk: int) -> _Drop:
        if desk not in self._drops:
            self._drops[desk] = self._tried(desk)
        return self._drops[desk]

    def _tried(self, desk: int) -> _Drop:
        old, new = self._figures.desks, self._figures_after(desk)
        desks = {place: self._compared(place, after) for place, after in new.items()}
        takers = [d for d in new if d != desk and new[d].work_units > old[d].work_units]
        handovers = passed_on(new.values()) - passed_on(old[d] for d in new)
        total = sum(_share_of_total(new[d]) - _share_of_total(old[d]) for d in new)
        harm: float = 0
        peak: float = 0
        if self._project.now is not None:
            harm = sum(self._overload(new[d]) - self._overload(old[d]) for d in new)
            highest = new[desk].workload.highest
            peak = max(highest(stint.profile.start, stint.profile.end) for stint in self.stints)
        elif desk != NO_DESK:
            by_total = first_figure(self._project.options.objective) == "total"
            harm = total if by_total else max(desks[d].peak for d in (desk, *takers))
            peak = desks[desk].peak
        return _Drop(desks, takers, handovers, total, (harm, handovers, peak, desk))

    def _figures_after(self, desk: int) -> dict[int, DeskFigures]:
        """The figures after a move to `desk`, for that desk and each other one that changes."""
        old = self._figures.desks
        if not self._is_whole:
            new = drafted(self._project, self._figures, ((s, desk) for s in self.stints)).desks
            return {d: new[d] for d in range(len(old)) if new[d] is not old[d] or d == desk}
        if desk == NO_DESK:
            return self._sources_without
        gained = evaluate_desk(self._problem, desk, self.flights.union(old[desk].flights))
        return self._sources_without | {desk: gained}

    @cached_property
    def _sources_without(self) -> dict[int, DeskFigures]:
        """The figures of the desks that the stints come from, without the stints from now on."""

        def kept(stints: Iterable[Stint]) -> Iterable[Stint]:
            for stint in stints:
                if not self.holds(stint):
                    yield stint
                elif stint.profile.start < self._now:
                    part = stint.profile.until(self._now - 1)
                    yield stint._replace(profile=part, target=None)

        desks = self._figures.desks
        return {
            desk: evaluate_stints(self._problem, desk, tuple(kept(desks[desk].stints)))
            for desk in self._sources - {NO_DESK}
        }

    @cached_property
    def _left_behind(self) -> dict[int, DeskAfterMove]:
        return {desk: self._compared(desk, left) for desk, left in self._sources_without.items()}

    def _compared(self, desk: int, after: DeskFigures) -> DeskAfterMove:
        """The desk's peak before and after, and the rules that it newly breaks.

        A rule that was broken already counts only if more flights are caught in it.
        """
        before, broken = self._figures.desks[desk], []
        if after.violations:
            known = breaches(self._problem, desk, before, self._now)
            broken = [
                violation.message
                for violation in breaches(self._problem, desk, after, self._now)
                if violation.rule != Pins.key and any_new(known, [violation])  # pins go along
            ]
            broken += self._above_cap(desk, before, after)
        return DeskAfterMove(self._peak(before), self._peak(after), tuple(broken))

    def _above_cap(self, desk: int, before: DeskFigures, after: DeskFigures) -> list[str]:
        """The cap's violations at the worst of the minutes in which the workload rises.

        Other minutes are ignored, so that a higher peak elsewhere cannot hide the violation.
        """
        caps = [rule for rule in self._problem.rules if isinstance(rule, MaxLoad)]
        was, level = before.workload.at, after.workload.at
        steps = sorted({*before.workload.minutes, *after.workload.minutes}) if caps else []
        if not (risen := [minute for minute in steps if level(minute) > was(minute)]):
            return []
        worst = max(risen, key=level)
        held = [
            stint._replace(profile=stint.profile.since(worst).until(worst))
            for stint in after.stints
            if stint.profile.at(worst)
        ]
        return [v.message for cap in caps for v in cap.check_stints(self._problem, desk, held)]

    def _peak(self, desk: DeskFigures) -> float:
        return from_units(desk.workload.highest(self._now, NEVER))

    def _overload(self, desk: DeskFigures) -> int:
        """Unit-minutes above the alert level, from now on."""
        alert, minutes = to_units(self._project.alert_level or 0), desk.workload.minutes
        return sum(
            (level - alert) * (end - max(start, self._now))
            for start, end, level in zip(minutes, minutes[1:], desk.workload.levels, strict=False)
            if level > alert and end > self._now
        )


def _share_of_total(desk: DeskFigures) -> int:
    return desk.peak_units + desk.penalty_units
