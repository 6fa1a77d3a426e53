"""A plan that is shown before it is stored, and gets into the record only if it is accepted."""

from __future__ import annotations

import dataclasses
import datetime
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from flightdesk.model.plan import NO_DESK
from flightdesk.model.stretch import MOST_DAYS, ONE_DAY, Stretch
from flightdesk.model.wording import listing
from flightdesk.office.changes import Change, Edit, Kind, between, still_possible
from flightdesk.office.figures import StretchFigures
from flightdesk.office.planning import Planned
from flightdesk.office.records import Dated, Leg, midnight, moment_of
from flightdesk.office.timeline import Timeline
from flightdesk.project import Project


@dataclass(frozen=True)
class TrialPlan:
    change: Change
    stretch: Stretch | None = None
    """The days that were planned, if any were."""
    run: Planned | None = None
    busiest: float = 0

    @property
    def moves_legs(self) -> bool:
        return any(isinstance(edit.record, Leg) for edit in self.change.edits)

    def describe(self) -> str:
        """A sentence or two on what accepting the trial would do."""
        counts = Counter(filter(None, map(_effect, self.change.edits)))
        told = listing(f"{number:,} {effect}" for effect, number in counts.most_common())
        parts = [f"Flights: {told}." if told else "No flight changes."]
        if self.busiest:
            bound = self.run and self.run.lower_bound
            below = f"; no plan is below {bound:,}" if bound and bound < self.busiest else ""
            now, first = self.change.now, self.stretch.first if self.stretch else None
            has_begun = now is not None and first is not None and now > midnight(first)
            remark = ", the past included" if has_begun else below
            parts.insert(0, f"Busiest desk {self.busiest:,}{remark}.")
        return " ".join(parts)


def trial_of(
    before: Timeline,
    run: Planned,
    stretch: Stretch,
    kind: Kind,
    title: str,
    now: int | None,
) -> TrialPlan:
    change = between(before, run.timeline, kind, title, now)
    return TrialPlan(change, stretch, run, StretchFigures(run.timeline, stretch).busiest)


def accepted(timeline: Timeline, change: Change, now: int | None) -> tuple[Change, list[Leg]]:
    """The part of the change that can still be made, and the legs that must stay as they are."""
    return still_possible(dataclasses.replace(timeline, past=timeline.now(now)), change)


def laid_over(timeline: Timeline, change: Change, stretch: Stretch) -> Timeline:
    """A preview of the change on these days. Edits of records that have changed are skipped."""
    edits = [
        edit
        for edit in change.edits
        if (not isinstance(edit.record, Dated) or edit.record.date in stretch)
        and timeline.table(type(edit.record)).get(edit.record.id) == edit.before
    ]
    gone = (edit.record for edit in edits if edit.after is None)
    shown = timeline.with_records((edit.after for edit in edits if edit.after), gone)
    return dataclasses.replace(shown, notes=(*timeline.notes, *change.notes))


def stretch_to_solve(timeline: Timeline, view: Project, now: int | None) -> Stretch:
    """The days that Solve plans from a view: its date, and a neighbour whose legs wait for a desk
    or are being flown."""
    date = view.problem.schedule.date
    assert date
    waiting = (
        f for f, desk in zip(view.flights, view.plan.desk_of, strict=True) if desk == NO_DESK
    )
    dates = {date, *(timeline.legs[f.id].date for f in waiting if f.id in timeline.legs)}
    if now is not None and timeline.date_at(now) == date:
        dates.add(moment_of(now).date())
    return Stretch.through(max(min(dates), date - ONE_DAY), min(max(dates), date + ONE_DAY))


def stretch_to_mend(before: Timeline, after: Timeline) -> Stretch | None:
    """The days on which a leg is new or has changed."""
    return _around(leg.date for key, leg in after.legs.items() if leg != before.legs.get(key))


def _around(dates: Iterable[datetime.date]) -> Stretch | None:
    if not (known := set(dates)):
        return None
    return Stretch(min(known), min(Stretch.through(min(known), max(known)).days, MOST_DAYS))


def _effect(edit: Edit) -> str:
    old, new = edit.before, edit.after
    if not isinstance(new, Leg):
        return ""
    if not isinstance(old, Leg):
        return "new"
    if new.cancelled != old.cancelled:
        return "cancelled" if new.cancelled else "reinstated"
    if new.times != old.times:
        return "retimed"
    was, now = ([holding.shift for holding in leg.holdings] for leg in (old, new))
    if was == now:
        return ""
    return "moved" if was and now else "placed" if now else "left without a desk"
