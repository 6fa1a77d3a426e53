"""What a move would do where desks have hours, or flights are handed over."""

from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

from flightdesk.model.figures import DeskFigures, Figures, evaluate_stints
from flightdesk.model.plan import NO_DESK
from flightdesk.model.stints import Stint, holders, in_time_order
from flightdesk.model.units import from_units
from flightdesk.model.wording import count, listing
from flightdesk.project import Project
from flightdesk_gui.editing.preview import DeskAfterMove, MovePreview, outcome_between
from flightdesk_gui.editing.stints import drafted, is_closed_to, passed_on, refusal

MOST_TRIED = 600  # stints times open desks


class Trial(NamedTuple):
    outcomes: dict[int, DeskAfterMove]
    """For each desk that changes."""
    takers: list[int]
    """The other desks that come to hold more."""
    handovers: int
    """How many more there are."""


class HandoverPreview(MovePreview):
    """Each move is made on a draft, since it may change who takes the flights over later."""

    def __init__(self, project: Project, figures: Figures, stints: Collection[Stint]) -> None:
        super().__init__(project, figures, [stint.flight for stint in stints])
        self._project, self._problem = project, project.problem
        self.stints = in_time_order(stints)
        self.sources = {stint.desk for stint in stints}
        self._refusals: dict[int, str] = {}
        self._trials: dict[int, Trial] = {}
        desks = range(len(figures.desks))
        self._targets = [desk for desk in desks if self.moves_to(desk) and not self.refusal(desk)]
        self.is_ranked = len(self._targets) * len(stints) <= MOST_TRIED

    def refusal(self, desk: int) -> str:
        if desk not in self._refusals:
            reasons = (self._refusal(stint, desk) for stint in self.stints)
            self._refusals[desk] = next(filter(None, reasons), "")
        return self._refusals[desk]

    def is_closed(self, desk: int) -> bool:
        return any(is_closed_to(self._problem, stint, desk) for stint in self.stints)

    @cached_property
    def best(self) -> int | None:
        """Trials are slow, so it stops at the first desk that is too heavy to win."""
        best = None
        for desk in sorted(self._peaks, key=self._peaks.__getitem__) if self.is_ranked else ():
            if best is not None and from_units(self._peaks[desk]) > self._rank(best)[0]:
                break
            if not self.broken(desk) and (best is None or self._rank(desk) < self._rank(best)):
                best = desk
        return best

    @cached_property
    def targets(self) -> list[int]:
        if self.is_ranked:
            return sorted(self._targets, key=lambda d: (len(self.broken(d)), self._rank(d)))
        return sorted(self._targets, key=lambda desk: self._figures.desks[desk].peak)

    def outcome(self, desk: int) -> DeskAfterMove:
        if not self.moves_to(desk):
            return self._left_behind[desk]
        if self.refusal(desk):
            peak = from_units(self._peak_units(self._figures.desks[desk]))
            return DeskAfterMove(peak, peak, 0, ())
        return self._trial(desk).outcomes[desk]

    def summary(self, desk: int) -> str:
        trial = self._trial(desk)
        parts = [] if desk == NO_DESK else [f"peak {trial.outcomes[desk].peaks}"]
        if trial.takers:
            desks = self._problem.desks
            takers = (f"{desks[d].name} ({trial.outcomes[d].peaks})" for d in trial.takers)
            parts.append(f"then to {listing(takers, 2)}")
        if more := trial.handovers:
            parts.append(f"{count(abs(more), 'handover')} {'more' if more > 0 else 'fewer'}")
        return ", ".join(parts) or "left waiting"

    def _touched(self, desk: int) -> list[DeskAfterMove]:
        if self.refusal(desk):
            return []
        outcomes = self._trial(desk).outcomes
        return [outcomes[place] for place in sorted(outcomes, key=lambda place: place != desk)]

    def _rank(self, desk: int) -> tuple[float, int, float, int]:
        """By the busiest of the desks that gain, then by handovers, then by its own peak."""
        outcomes, takers, handovers = self._trial(desk)
        busiest = max(outcomes[place].peak for place in (desk, *takers))
        return busiest, handovers, outcomes[desk].peak, desk

    def _trial(self, desk: int) -> Trial:
        if desk not in self._trials:
            moves = [(stint, desk) for stint in self.stints]
            old, new = self._figures.desks, drafted(self._figures, self._project.plan, moves).desks
            changed = [d for d in range(len(old)) if new[d] is not old[d] or d == desk]
            self._trials[desk] = Trial(
                {d: self._between(old[d], new[d]) for d in changed},
                [d for d in changed if d != desk and new[d].work_units > old[d].work_units],
                passed_on(new[d] for d in changed) - passed_on(old[d] for d in changed),
            )
        return self._trials[desk]

    @cached_property
    def _peaks(self) -> dict[int, int]:
        """No more than each desk's peak with the stints, and for one stint just that."""
        plan = self._project.plan
        holding = {desk for f in self.flights for desk in holders(self._problem, plan, f)}

        def peak(desk: int) -> int:
            its, last = self._figures.desks[desk], self._problem.desks[desk].span[1] - 1
            if desk in holding:  # its curve holds some of the flights already
                return 0
            raised = (
                its.workload.highest(start, min(until, last)) + load
                for start, planning_end, end, high, low in (p.profile for p in self.stints)
                for until, load in ((planning_end, high), (end, min(low, high)))
            )
            return max(self._peak_units(its), *raised)

        return {desk: peak(desk) for desk in self._targets}

    @cached_property
    def _left_behind(self) -> dict[int, DeskAfterMove]:
        desks, sources = self._figures.desks, self.sources - {NO_DESK}
        return {desk: self._between(desks[desk], self._without_stints(desk)) for desk in sources}

    def _without_stints(self, desk: int) -> DeskFigures:
        kept = tuple(stint for stint in self._figures.desks[desk].stints if not self.holds(stint))
        return evaluate_stints(self._problem, desk, kept)

    def _refusal(self, stint: Stint, desk: int) -> str:
        return refusal(self._project, stint, desk)

    def _peak_units(self, desk: DeskFigures) -> int:
        return desk.peak_units

    def _between(self, before: DeskFigures, after: DeskFigures) -> DeskAfterMove:
        return outcome_between(before, after)
