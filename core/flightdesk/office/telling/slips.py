"""What has changed for each shift since its dispatcher was last told.

Telling is a change with no edits, which names the shifts and the last change that they heard of.
A slip compares the record as it was then with the record now, so a move and its undo make none.
"""

from __future__ import annotations

import uuid
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from flightdesk.model.stretch import ONE_DAY
from flightdesk.model.wording import listing
from flightdesk.office.changes import Change
from flightdesk.office.holdings import holder_at
from flightdesk.office.records import Leg, Shift, shift_id
from flightdesk.office.timeline import Timeline
from flightdesk.office.work import hours_of, person_or_desk

# minutes before a shift opens from which news makes a slip, even with no sheet yet
NOTICE = 12 * 60
WORTH_TELLING = 30  # minutes by which a departure must move
Kind = Literal[
    "take", "give", "keep", "not coming", "cancelled", "retimed", "rerouted", "hours", "person"
]


class SlipItem(NamedTuple):
    """One thing that a slip tells."""

    kind: Kind
    at: int | None = None
    leg: Leg | None = None
    other: str | None = None
    """The shift that gives or takes the leg."""


class Slip(NamedTuple):
    shift: Shift
    steps: tuple[SlipItem, ...]


class LastTold(NamedTuple):
    """When a shift was last told, by whom, and the number of the last change that it heard of."""

    seen: int
    made: int
    author: str


def telling(timeline: Timeline, shifts: Sequence[Shift], seen: int, printed: bool) -> Change:
    """The change that records that these shifts were told. It has no `now`, so `past` stays."""
    names = listing(dict.fromkeys(person_or_desk(timeline, shift.id) for shift in shifts))
    title = f"Print the sheets of {names}" if printed else f"Tell {names}"
    ids = tuple(shift.id for shift in shifts)
    return Change(
        "print" if printed else "tell", title, told=ids, seen=seen, token=uuid.uuid4().hex
    )


def last_told(titles: Iterable[Change], kinds: Sequence[str]) -> dict[str, LastTold]:
    """By shift, its latest telling among the changes of these kinds."""
    marks: dict[str, LastTold] = {}
    for change in titles:
        for shift in change.told if change.kind in kinds else ():
            if shift not in marks or marks[shift].seen <= change.seen:
                marks[shift] = LastTold(change.seen, change.made, change.author)
    return marks


def is_unheard(change: Change, shift: Shift, mark: LastTold | None) -> bool:
    """Whether the change is news to the shift.

    A shift that was never told is taken to know the plan, but not the day's news.
    """
    if mark:
        return change.number > mark.seen
    notice = 0 if change.kind in ("plan", "schedule") else NOTICE
    is_news = change.now is not None and change.now >= hours_of(shift)[0] - notice
    return is_news and change.kind != "bring in"


class SlipMaker:
    """Makes slips by comparing records with their versions before these changes, given in order."""

    def __init__(self, timeline: Timeline, changes: Iterable[Change]) -> None:
        self._timeline = timeline
        self._legs: defaultdict[str, list[tuple[Change, Leg | None]]] = defaultdict(list)
        self._shifts: defaultdict[str, list[tuple[Change, Shift | None]]] = defaultdict(list)
        self._touched: defaultdict[str, set[str]] = defaultdict(set)
        for change in changes:
            for edit in change.edits:
                before, key = edit.before, edit.record.id
                if isinstance(edit.record, Shift):
                    self._shifts[key].append(
                        (change, before if isinstance(before, Shift) else None)
                    )
                elif isinstance(edit.record, Leg) and key in timeline.legs:
                    self._legs[key].append((change, before if isinstance(before, Leg) else None))
                    for version in (before, edit.after):
                        for holding in version.holdings if isinstance(version, Leg) else ():
                            self._touched[holding.shift].add(key)

    def slip(self, shift: Shift, mark: LastTold | None, now: int) -> Slip:
        """What has changed for the shift since it was last told, without the legs that are over."""

        def counts(change: Change) -> bool:
            return is_unheard(change, shift, mark)

        own = _ids_of(shift)
        steps = list(self._on_shift(shift, counts, has_heard=mark is not None))
        for key in {key for each in own for key in self._touched.get(each, ())}:
            leg = self._timeline.legs[key]
            known = [before for change, before in self._legs[key] if counts(change)][:1]
            if known and (leg.times[1] >= now or self._timeline.span(leg)[1] > now):
                steps += _on_leg(known[0], leg, own, now)
        return Slip(shift, tuple(sorted(steps, key=_order)))

    def _on_shift(
        self, shift: Shift, counts: Callable[[Change], bool], has_heard: bool
    ) -> Iterator[SlipItem]:
        versions = [pair for pair in self._shifts.get(shift.id, ()) if counts(pair[0])]
        if not versions:
            return
        was = versions[0][1]
        person = was.person if was else ""
        is_news = any(is_unheard(change, shift, None) for change, _ in versions)
        is_called_in = is_news and shift.person not in ("", person)
        if is_called_in or (has_heard and person not in ("", shift.person)):
            yield SlipItem("person")
        elif was and (was.span, was.breaks) != (shift.span, shift.breaks):
            yield SlipItem("hours")


def _ids_of(shift: Shift) -> set[str]:
    """The shift's id; at a desk that never closes, also those of its shifts on the days around."""
    days = (-1, 0, 1) if shift.opens is None else ()
    return {shift.id, *(shift_id(shift.date + day * ONE_DAY, shift.desk) for day in days)}


def _order(step: SlipItem) -> tuple[object, ...]:
    is_move = step.kind in ("take", "give")
    about = (step.leg.departure, step.leg.id) if step.leg else ()
    return bool(step.leg), not is_move, step.at or 0, step.kind != "take", about


def _joints(leg: Leg | None, own: set[str]) -> tuple[list[SlipItem], list[SlipItem]]:
    """The items where these shifts take the leg, and those where they give it away.

    Taking the leg at its start has `at` None.
    """
    takes, gives = [], []
    holdings = leg.holdings if leg and not leg.cancelled else ()
    for place, holding in enumerate(holdings):
        giver = holdings[place - 1].shift if place else None
        if holding.shift in own and giver not in own:
            takes.append(SlipItem("take", holding.since if place else None, None, giver))
        elif holding.shift not in own and giver in own:
            gives.append(SlipItem("give", holding.since, None, holding.shift))
    return takes, gives


def _on_leg(was: Leg | None, leg: Leg, own: set[str], now: int) -> Iterator[SlipItem]:
    (took, gave), (takes, gives) = _joints(was, own), _joints(leg, own)
    if leg.cancelled:
        is_left = len(took) > len(gave) or any((step.at or 0) > now for step in gave)
        yield from [SlipItem("cancelled", None, leg)] * is_left
        return
    for step in (*takes, *gives):
        if step.at is None and step not in took:
            starter = was.holdings[0].shift if was and was.holdings and not was.cancelled else None
            yield SlipItem("take", leg.holdings[0].since, leg, starter)
        elif step not in (*took, *gave):
            yield step._replace(leg=leg)
    if was and len(takes) < len(took):
        yield _lost(was, leg, next(step for step in took if step not in takes))
    elif len(gives) < len(gave):
        yield SlipItem("keep", None, leg)
    is_still_own = any(h.shift in own and h.until > now for h in leg.holdings)
    if was and took and is_still_own:
        if abs(leg.times[0] - was.times[0]) >= WORTH_TELLING and leg.times[0] > now:
            yield SlipItem("retimed", None, leg)
        if leg.destination != was.destination:
            yield SlipItem("rerouted", None, leg)


def _lost(was: Leg, leg: Leg, taking: SlipItem) -> SlipItem:
    if taking.at is None:
        start = (leg.holdings or was.holdings)[0].since
        return SlipItem("give", start, leg, holder_at(leg, start))
    return SlipItem("not coming", taking.at, leg, holder_at(leg, taking.at))
