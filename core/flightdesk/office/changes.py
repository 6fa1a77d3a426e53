"""Changes: making one from two timelines, applying and undoing it, and its notes for the log."""

from __future__ import annotations

import dataclasses
import uuid
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal

from msgspec import Struct
from msgspec.structs import asdict, replace

from flightdesk.model.airports import same_airport
from flightdesk.model.clock import DAY
from flightdesk.model.disruption import Disruption
from flightdesk.model.errors import InputError
from flightdesk.office.holdings import clipped, holder_at, refitted, spliced
from flightdesk.office.records import (
    FOREVER,
    NOBODY,
    Disrupted,
    Leg,
    OfficeNote,
    Person,
    Record,
    Remark,
    Shift,
)
from flightdesk.office.timeline import FORMER_LOADS, Timeline
from flightdesk.office.wording import describe_instant, describe_record
from flightdesk.project.log import CANCELLED, HANDED_OVER

Pair = tuple[Record | None, Record | None]
_TEXTS = {"Renumbered": ("name",), "Rerouted": ("origin", "destination"), "Reloaded": ("load",)}
Kind = Literal[
    "schedule", "plan", "edit", "news", "bring in", "undo", "correction", "tell", "print"
]
"""The kinds of change. Only a correction may alter the past."""


class Edit(Struct, frozen=True, array_like=True):
    """One record, before and after a change. `before` is None if it is new, `after` if deleted."""

    before: Record | None
    after: Record | None

    @property
    def record(self) -> Record:
        record = self.after or self.before
        assert record
        return record


class Change(Struct, frozen=True, omit_defaults=True):
    kind: Kind
    title: str
    edits: tuple[Edit, ...] = ()
    notes: tuple[OfficeNote, ...] = ()
    now: int | None = None
    """The first minute that was not yet past when the change was made."""
    past_before: int | None = None
    """The timeline's `past` before the change, so that an immediate undo can restore it."""
    rewinds: bool = False
    """Whether this is an immediate undo, which sets `past` back to `past_before`."""
    told: tuple[str, ...] = ()
    seen: int = 0
    """For a "tell" or "print", the number of the last change that the shifts `told` hear of."""
    token: str = ""
    """A unique id, by which a store recognises a change that it is given twice."""
    number: int = 0
    made: int = 0
    author: str = ""
    """The store fills in `number`, `made` and `author`."""


class Conflict(InputError):
    """Raised when a change no longer fits the records. If it is made afresh, it may succeed."""


def between(before: Timeline, after: Timeline, kind: Kind, title: str, now: int | None) -> Change:
    """The change that turns `before` into `after`, with the holdings refitted to match."""
    after = refitted(before, after, None if kind == "correction" else now)
    edits = tuple(_edits(before, after))
    notes = after.notes[len(before.notes) :]
    if now is not None and kind not in ("plan", "bring in"):
        notes += tuple(_notes_on([(e.before, e.after) for e in edits], before, after, now))
    return Change(kind, title, edits, notes, now, before.past, token=uuid.uuid4().hex)


def apply(timeline: Timeline, change: Change) -> Timeline:
    """The timeline with the change made. Raises InputError, saying what is in the way."""
    for edit in change.edits:
        if timeline.table(type(edit.record)).get(edit.record.id) != edit.before:
            raise Conflict(f"{describe_record(edit.record)} was changed elsewhere meanwhile.")
    gone = (edit.record for edit in change.edits if edit.after is None)
    after = timeline.with_records((edit.after for edit in change.edits if edit.after), gone)
    now = max((m for m in (timeline.past, change.now) if m is not None), default=None)
    if now is not None and change.kind != "correction":
        for edit in change.edits:
            _require_same_past(edit, after, now)
    _require_fully_held(after, change)
    past = change.past_before if change.rewinds and timeline.past == change.now else now
    return dataclasses.replace(after, past=past, notes=(*timeline.notes, *change.notes))


def undoing(timeline: Timeline, change: Change, now: int | None) -> Change:
    """The change that undoes `change`. Redo is the undoing of the result.

    What has been flown since stays, so a handover is undone by handing the flight back now.
    """
    records, gone = [], []
    for edit in change.edits:
        if edit.record.id == FORMER_LOADS:
            continue
        current = timeline.table(type(edit.record)).get(edit.record.id)
        if restored := _restored(edit, current, -FOREVER if now is None else now):
            records.append(restored)
        elif not isinstance(edit.record, Person):  # other days' shifts may name them by now
            gone.append(edit.record)
    after = timeline.with_records(records, gone).keeping_past_loads(timeline, now)
    title = (
        change.title.removeprefix("Undo: ") if change.kind == "undo" else f"Undo: {change.title}"
    )
    undo = between(timeline, after, "undo", title, now)
    if change.kind != "undo" and now == change.now == timeline.past:
        return replace(undo, past_before=change.past_before, rewinds=True)
    return undo


def still_possible(timeline: Timeline, change: Change) -> tuple[Change, list[Leg]]:
    """The part of a change that still applies, and the legs whose edits had to be dropped.

    While a long plan is being made, records may change and time passes.
    """
    now = timeline.now()
    added = [e.after for e in change.edits if e.after and not isinstance(e.after, Leg)]
    fresh = {id(e.after) for e in change.edits if _is_current(timeline, e)}
    after = timeline.with_records(
        (record for record in added if id(record) in fresh),
        (e.record for e in change.edits if e.after is None and _is_current(timeline, e)),
    )
    kept, dropped = list[Leg](), list[Leg]()
    for edit in change.edits:
        if isinstance(leg := edit.after, Leg):
            old = edit.before if isinstance(edit.before, Leg) else None
            stands = now is None or old is None or _leg_stands(old, leg, after, now)
            (kept if stands and id(leg) in fresh else dropped).append(leg)
    return between(timeline, after.with_records(kept), change.kind, change.title, now), dropped


def _edits(before: Timeline, after: Timeline) -> Iterator[Edit]:
    for old, new in zip(before.tables, after.tables, strict=True):
        if old is not new:
            for key, record in new.items():
                if (was := old.get(key)) is not record and was != record:
                    yield Edit(was, record)
            yield from (Edit(record, None) for key, record in old.items() if key not in new)


def _require_same_past(edit: Edit, after: Timeline, now: int) -> None:
    old, new = edit.before, edit.after
    if isinstance(old, Leg):
        stands = _leg_stands(old, new if isinstance(new, Leg) else None, after, now)
    elif isinstance(old, Shift):
        stands = _shift_stands(old, new if isinstance(new, Shift) else None, now)
    else:
        return
    if not stands:
        raise InputError(
            f"That would change {describe_record(old)} before {describe_instant(after, now)}, "
            "and the past stands."
        )


def _leg_stands(old: Leg, new: Leg | None, after: Timeline, now: int) -> bool:
    """Whether the edit keeps the leg's past holders. Late news may still move its end."""
    end = now if new is None or new.cancelled else min(now, after.span(new)[1])
    held = (holding for holding in clipped(old.holdings, until=end) if holding.shift != NOBODY)
    return all(new and clipped(new.holdings, h.since, h.until) == (h,) for h in held)


def _shift_stands(old: Shift, new: Shift | None, now: int) -> bool:
    """Whether the edit keeps the shift's past hours and person. An open one may get a person."""

    def worked(shift: Shift | None) -> tuple[int, int] | None:
        if shift is None or shift.absent or shift.span[0] >= now:
            return None
        return shift.span[0], min(shift.span[1], now)

    if old.opens is None and (new is None or new.absent):
        return True  # an all-day shift has no hours to compare, so its legs' checks decide
    is_begun = old.opens is not None and worked(old)
    is_renamed = is_begun and new and old.person and new.person != old.person
    return worked(old) == worked(new) and not is_renamed


def _require_fully_held(after: Timeline, change: Change) -> None:
    """Raise Conflict if a leg that the change touches has a gap, or is on a closed shift."""
    legs = [edit.after for edit in change.edits if isinstance(edit.after, Leg)]
    if shifts := {edit.before.id for edit in change.edits if isinstance(edit.before, Shift)}:
        legs += (g for g in after.legs.values() if any(h.shift in shifts for h in g.holdings))
    for leg in legs:
        if not leg.holdings:
            continue
        ends = leg.holdings[0].since, leg.holdings[-1].until
        if ends != after.span(leg) or any(a.until != b.since for a, b in pairwise(leg.holdings)):
            raise Conflict(f"{describe_record(leg)} would not be held from start to end.")
        for holding in leg.holdings:
            shift = after.shifts.get(holding.shift)
            is_open = shift and shift.is_open(holding.since) and shift.is_open(holding.until - 1)
            if holding.shift != NOBODY and not is_open:
                name = shift.name if shift else "a desk"
                raise Conflict(f"{describe_record(leg)} would be on {name} while that is closed.")


def _restored(edit: Edit, current: Record | None, now: int) -> Record | None:
    """The record with the edited fields put back. Raises InputError if one has changed since."""
    if edit.before is None or edit.after is None or current is None:
        if current != edit.after and not isinstance(edit.record, Person):
            raise _changed_since(edit.record)
        return edit.before
    fields = {}
    for name, was in asdict(edit.before).items():
        made, found = getattr(edit.after, name), getattr(current, name)
        if was != made and name == "holdings":
            if clipped(made, since=now) != clipped(found, since=now):
                raise _changed_since(current)
            has_begun = found and found[0].since < now
            fields[name] = spliced(found, clipped(was, since=now), now) if has_begun else was
        elif was != made:
            if found != made:
                raise _changed_since(current)
            fields[name] = was
    return replace(current, **fields)


def _changed_since(record: Record) -> InputError:
    return InputError(f"It cannot be undone: {describe_record(record)} has been changed since.")


def _is_current(timeline: Timeline, edit: Edit) -> bool:
    return timeline.table(type(edit.record)).get(edit.record.id) == edit.before


def _notes_on(
    edits: Sequence[Pair], before: Timeline, after: Timeline, now: int
) -> Iterator[OfficeNote]:
    """What these edits did, as notes for the day's log. Edits more than 24 hours ahead get none."""
    for old, new in edits:
        if isinstance(new, Remark):
            yield _on_remark(new, after)
        elif isinstance(new, Disrupted):
            d = new.disruption
            terms = d.airport, d.since, d.until, str(d.delay), str(d.percent)
            yield OfficeNote(d.kind, at=now, after=terms)
        elif isinstance(old, Disrupted) and _is_lifted(old.disruption, after, now):
            yield OfficeNote("Lifted", at=now, after=(old.disruption.title,))
    for old, new in edits:
        if isinstance(new, Shift) and new.span[0] < now + DAY:
            yield from _on_shift(old if isinstance(old, Shift) else None, new, after, now)
    for old, new in edits:
        if isinstance(new, Leg) and after.span(new)[0] < now + DAY:
            yield from _on_leg(old if isinstance(old, Leg) else None, new, before, after, now)


def _on_remark(remark: Remark, after: Timeline) -> OfficeNote:
    leg = after.legs.get(remark.leg)
    shift = after.shifts.get(remark.shift or (holder_at(leg, remark.at) if leg else NOBODY))
    note = OfficeNote(
        "Note", at=remark.at, source=shift.name if shift else "", after=(remark.text,)
    )
    return replace(note, leg=leg.id, flight=leg.name, departure=leg.departure) if leg else note


def _is_lifted(disruption: Disruption, after: Timeline, now: int) -> bool:
    """Whether a disruption that is gone was lifted, and did not end or get declared anew."""
    titles = (record.disruption.title for record in after.disruptions.values())
    return disruption.until > now and disruption.title not in titles


def _on_shift(old: Shift | None, new: Shift, after: Timeline, now: int) -> Iterator[OfficeNote]:
    person = (after.person_name(new),)
    if old is None:
        if new.opens == now and not new.turn:
            yield OfficeNote("Relief opened", at=now, target=new.name, after=person)
    elif new.absent != old.absent:
        yield OfficeNote("Absent" if new.absent else "Back", at=now, source=new.name, after=person)
    elif new.overtime_minutes > old.overtime_minutes and new.rostered:
        for kind, was, then in zip(("Comes early", "Stays on"), old.span, new.span, strict=True):
            if was != then:
                yield OfficeNote(kind, at=now, source=new.name, before=(was,), after=(then,))
    elif new.closes != old.closes and now in (old.closes, new.closes):
        kind = "Went home" if new.closes == now else "Back"
        yield OfficeNote(kind, at=now, source=new.name, after=person)
    for hours in sorted({*new.breaks} - {*(old.breaks if old else ())}):
        yield OfficeNote("Break", at=now, source=new.name, after=hours)


def _on_leg(
    old: Leg | None, new: Leg, before: Timeline, after: Timeline, now: int
) -> Iterator[OfficeNote]:
    def desk(shift: str) -> str:
        known = after.shifts.get(shift) or before.shifts.get(shift)
        return known.name if known else ""

    def note(
        kind: str,
        source: str,
        target: str = "",
        was: tuple[int | str, ...] = (),
        to: tuple[int | str, ...] = (),
    ) -> OfficeNote:
        return OfficeNote(
            kind, "info", now, new.id, new.name, new.departure, source, target, was, to
        )

    if old is None:
        if new.holdings:
            yield note("New", "", desk(new.holdings[0].shift))
        return
    holder = desk(holder_at(old, now))
    if new.cancelled != old.cancelled:
        yield note(CANCELLED if new.cancelled else "Reinstated", holder)
        return
    if new.times != old.times:
        is_later = new.times[1] > max(old.times[1], new.arrival)
        yield note("Delayed" if is_later else "Retimed", holder, "", old.times, new.times)
    if old.progress.released is None and new.progress.released is not None:
        yield note("Released", holder)
    is_diverted = new.progress.diverted_from and new.destination != old.destination
    if is_diverted:
        kind = "Returned" if same_airport(new.origin, new.destination) else "Diverted"
        yield note(kind, holder, "", (old.destination,), (new.destination,))
    for kind, fields in _TEXTS.items():
        was, to = (tuple(str(getattr(leg, name)) for name in fields) for leg in (old, new))
        if was != to and not (is_diverted and "destination" in fields):
            yield note(kind, holder, "", was, to)
    for holding in clipped(new.holdings, since=now):
        if (giver := holder_at(old, holding.since)) != holding.shift != NOBODY:
            if holding.since == new.holdings[0].since:
                yield note("Moved" if old.holdings else "Placed", desk(giver), desk(holding.shift))
            else:
                kind = HANDED_OVER if holding.since == now else "New taker"
                yield note(kind, desk(giver), desk(holding.shift), (), (holding.since,))
            return
