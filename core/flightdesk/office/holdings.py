"""Keeping each leg's holdings free of gaps when its times, or a shift's hours, have changed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property

from msgspec.structs import replace

from flightdesk.model.tags import missing_tags
from flightdesk.office.records import FOREVER, NOBODY, Holding, Leg, Shift
from flightdesk.office.timeline import Timeline

Holdings = tuple[Holding, ...]


def clipped(holdings: Iterable[Holding], since: int = -FOREVER, until: int = FOREVER) -> Holdings:
    inside = (h for h in holdings if max(h.since, since) < min(h.until, until))
    return tuple(Holding(h.shift, max(h.since, since), min(h.until, until)) for h in inside)


def joined(holdings: Iterable[Holding]) -> Holdings:
    """The holdings, with consecutive ones on the same shift merged."""
    runs: list[Holding] = []
    for holding in holdings:
        if runs and (runs[-1].shift, runs[-1].until) == (holding.shift, holding.since):
            holding = Holding(holding.shift, runs.pop().since, holding.until)
        runs.append(holding)
    return tuple(runs)


def spliced(old: Holdings, new: Holdings, since: int, until: int = FOREVER) -> Holdings:
    """`old`, with its holdings between `since` and `until` replaced by `new`."""
    return joined((*clipped(old, until=since), *new, *clipped(old, since=until)))


def holder_at(leg: Leg, instant: int) -> str:
    """The shift that has the leg then, had it last, or is to start it."""
    begun = [holding for holding in leg.holdings if holding.since <= instant]
    return (begun or leg.holdings[:1])[-1].shift if leg.holdings else NOBODY


def refitted(before: Timeline, after: Timeline, now: int | None) -> Timeline:
    """`after`, with holdings that fit its legs and shifts again.

    A leg keeps its shifts as far as they are open. One that has not begun and loses the shift
    that starts it waits for a desk; a later part gets the giver's relief.
    """
    changed = {
        key
        for key in before.shifts.keys() | after.shifts.keys()
        if before.shifts.get(key) != after.shifts.get(key)
    }
    changed |= {NOBODY} if changed else set()
    is_all = before.lead_time != after.lead_time
    fitter = _Fitter(before, after, -FOREVER if now is None else now)
    touched = [
        leg
        for leg in after.legs.values()
        if leg.holdings
        and (
            is_all
            or leg is not before.legs.get(leg.id)
            or (changed and any(holding.shift in changed for holding in leg.holdings))
        )
    ]
    touched.sort(key=lambda leg: (leg.departure, leg.id))
    fitted = ((leg, fitter.fit(leg)) for leg in touched)
    return after.with_records(new for old, new in fitted if new != old)


class _Fitter:
    def __init__(self, before: Timeline, after: Timeline, now: int) -> None:
        self._before, self._after, self._now = before, after, now

    def fit(self, leg: Leg) -> Leg:
        if leg.cancelled:
            is_news = leg.id in self._before.legs and not self._before.legs[leg.id].cancelled
            return replace(leg, holdings=clipped(leg.holdings, until=self._now)) if is_news else leg
        began = leg.holdings[0].since
        if began < self._now:  # its start stands, whatever the lead time or the schedule says now
            leg = replace(leg, start=None if began == self._after.usual_start(leg) else began)
        return replace(leg, holdings=joined(self._walk(leg)))

    def _walk(self, leg: Leg) -> Iterator[Holding]:
        minute, end = self._after.span(leg)
        giver: Shift | None = None
        is_first = True
        while minute < end:
            shift, until = self._kept(leg, minute)
            if shift is None and is_first and minute >= self._now and self._open_at(leg, minute):
                return
            shift = shift or self._taker(leg, minute, giver)
            until = min(until, end, shift.span[1] if shift else self._next_opening(minute))
            yield Holding(shift.id if shift else NOBODY, minute, until)
            giver, minute, is_first = shift, until, False

    def _kept(self, leg: Leg, minute: int) -> tuple[Shift | None, int]:
        """The first of the leg's shifts from that minute on that is open then, and until when."""
        ahead = [holding for holding in leg.holdings if holding.until > minute]
        for holding in ahead or leg.holdings[-1:]:
            shift = self._after.shifts.get(holding.shift)
            if shift and shift.is_open(minute):
                was = self._before.shifts.get(holding.shift, shift)
                is_timed = holding is not leg.holdings[-1] and holding.until != was.closes
                return shift, holding.until if is_timed else FOREVER
        return None, FOREVER

    def _open_at(self, leg: Leg, minute: int) -> list[Shift]:
        """The shifts that could take the leg then. All-day shifts count only on the leg's date."""
        shifts = (shift for shift in self._after.shifts.values() if shift.is_open(minute))
        return [s for s in shifts if None not in (s.opens, s.closes) or s.date == leg.date]

    def _next_opening(self, minute: int) -> int:
        openings = (s.span[0] for s in self._after.shifts.values() if not s.absent)
        return min((opens for opens in openings if opens > minute), default=FOREVER)

    def _taker(self, leg: Leg, minute: int, giver: Shift | None) -> Shift | None:
        """The shift to take the leg at that minute, or None if none is open.

        The giver's named relief comes first. Then come qualified shifts, those that the giver
        briefs anyway, and those that take fewest legs.
        """
        briefed, taken = self._handovers

        def rank(shift: Shift) -> tuple[object, ...]:
            return (
                not (giver and giver.hands_to == shift.desk),
                len(missing_tags(leg.requires, self._after.tags_of(shift))),
                -briefed[giver.id, shift.id] if giver else 0,
                taken[shift.id],
                shift.id,
            )

        taker = min(self._open_at(leg, minute), key=rank, default=None)
        if taker:
            briefed[giver.id if giver else NOBODY, taker.id] += 1
            taken[taker.id] += 1
        return taker

    @cached_property
    def _handovers(self) -> tuple[Counter[tuple[str, str]], Counter[str]]:
        """How many legs go from each shift to each other, and how many each shift takes."""
        pairs = [
            (given.shift, taken.shift)
            for leg in self._after.legs.values()
            for given, taken in zip(leg.holdings, leg.holdings[1:], strict=False)
        ]
        return Counter(pairs), Counter(taker for _, taker in pairs)
