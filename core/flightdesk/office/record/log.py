"""The office's log: each thing that a change did, by whom, with its values before and after."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from msgspec.structs import asdict

from flightdesk.model.clock import DAY
from flightdesk.model.wording import count, listing
from flightdesk.office.changes import Change, Edit
from flightdesk.office.holdings import clipped
from flightdesk.office.records import (
    Disrupted,
    Holding,
    Leg,
    OfficeNote,
    PersonDay,
    Record,
    Remark,
    Setting,
    Shift,
    TurnTable,
    Waiting,
)
from flightdesk.office.timeline import FORMER_LOADS, Timeline
from flightdesk.office.wording import AS_LOGGED, day_title, describe_instant, describe_record
from flightdesk.office.work import person_and_desk
from flightdesk.rota.people import AllowedTurn, Qualification, Terms, Wish

PLANNING = ("plan", "schedule", "bring in")
"""The kinds of change that touch thousands of legs. The log lists only their noted edits."""
_WHAT = {"holdings": "Held by", "expected": "Expected", "person": "Dispatcher", "value": "Setting"}
_ABOUT_A_PERSON = ("Went home", "Back", "Absent", "Relief opened")
_ABOUT_HOURS = ("Comes early", "Stays on", "Break")
_STATES = {
    "Cancelled": ("to fly", "cancelled"),
    "Reinstated": ("cancelled", "to fly"),
    "Released": ("to be released", "released"),
}
_UNLISTED = {"id", "typed", "start", "heard", "rostered", "returned"}
_IN_NOTES = {"expected", "cancelled", "name", "origin", "destination", "load", "progress"}
_AFTER_1980 = 10 * 365 * DAY  # a whole number above this is an instant, and no load or count


class LogRow(NamedTuple):
    at: int
    """The office's time of the change. In a rehearsal of history that is not the real time."""
    change: int
    author: str
    title: str
    what: str
    about: str = ""
    before: str = ""
    after: str = ""
    leg: str = ""


def entries_of(timeline: Timeline, change: Change) -> Iterator[LogRow]:
    """The change's rows in the log. There is at least one."""
    head = change.made if change.now is None else change.now, change.number, change.author
    entries = [LogRow(*head, change.title, *row) for row in _rows(timeline, change)]
    yield from entries or [LogRow(*head, change.title, change.kind.capitalize())]


def _rows(timeline: Timeline, change: Change) -> Iterator[tuple[str, str, str, str, str]]:
    """A row for each note, and one for each edited field that no note tells of."""
    noted = {note.leg for note in change.notes}
    with_hours = {note.source for note in change.notes if note.kind in _ABOUT_HOURS}
    for note in change.notes:
        if note.kind not in ("Moved", "Handed over", "New taker", "Placed"):
            about = note.flight or note.source or note.target
            before, after = _values_of(timeline, note)
            if note.kind in _ABOUT_A_PERSON:
                about, after = " · ".join(filter(None, (after, about))), ""
            yield _kind_of(note), about, before, after, note.leg
    for edit in change.edits:
        record = edit.record
        if record.id == FORMER_LOADS or (change.kind in PLANNING and record.id not in noted):
            continue
        if isinstance(record, Remark | Disrupted) and edit.after and change.notes:
            continue
        leg = record.id if isinstance(record, Leg) else ""
        unlisted = _UNLISTED | _IN_NOTES if leg and leg in noted else _UNLISTED
        if isinstance(record, Shift) and record.name in with_hours:
            unlisted = unlisted | {"opens", "closes", "breaks"}
        for field, before, after in _differences(timeline, edit, unlisted):
            what = _WHAT.get(field, _spaced(field).capitalize())
            yield what, _about(timeline, record), before, after, leg


def _about(timeline: Timeline, record: Record) -> str:
    if isinstance(record, PersonDay):
        person = timeline.people.get(record.person)
        return f"{person.name if person else record.person} on {day_title(record.date)}"
    return _spaced(record.id) if isinstance(record, Setting) else describe_record(record)


def _spaced(name: str) -> str:
    return name.replace("_", " ").replace("-", " ")


def _kind_of(note: OfficeNote) -> str:
    return str(note.after[0]) if note.kind == AS_LOGGED else note.kind


def _values_of(timeline: Timeline, note: OfficeNote) -> tuple[str, str]:
    if note.kind == AS_LOGGED:
        return note.source, " ".join(filter(None, (note.target, str(note.after[1]))))
    if note.kind in _STATES:
        return _STATES[note.kind]
    if note.kind in ("Weather", "Ground stop"):
        airport, since, until, delay, percent = note.after
        effects = f"{delay} min late" * (delay != "0"), f"{percent}% more work" * (percent != "0")
        return "", _joined((str(airport), _span(timeline, (since, until)), *effects))
    if note.kind in ("Delayed", "Retimed", "Break"):
        return _span(timeline, note.before), _span(timeline, note.after)
    return _words(timeline, note.before), _words(timeline, note.after)


def _span(timeline: Timeline, ends: Sequence[int | str]) -> str:
    """Two instants as text: 'Mon 14 Jan 06:30–09:10'."""
    if not ends:
        return ""
    first, last = (describe_instant(timeline, int(end)) for end in ends)
    return f"{first}–{last[-5:] if first[:-5] == last[:-5] else last}"


def _differences(
    timeline: Timeline, edit: Edit, unlisted: set[str]
) -> Iterator[tuple[str, str, str]]:
    if edit.before is None or edit.after is None:
        words = _describe_whole(timeline, edit.record)
        yield ("added", "", words) if edit.after else ("removed", words, "")
        return
    for field, was in asdict(edit.before).items():
        now = getattr(edit.after, field)
        if was != now and field not in unlisted:
            if field == "expected":
                assert isinstance(edit.before, Leg) and isinstance(edit.after, Leg)
                was, now = edit.before.times, edit.after.times
            elif field == "person":
                was, now = (getattr(timeline.people.get(p), "name", p) for p in (was, now))
            elif field == "holdings" and _holders_and_handovers(was) == _holders_and_handovers(now):
                continue  # only its ends moved, with its times
            elif field == "holdings":
                was, now = _from_first_difference(was, now)
            yield field, _words(timeline, was), _words(timeline, now)


def _holders_and_handovers(holdings: Sequence[Holding]) -> list[object]:
    return [*(h.shift for h in holdings), *(h.since for h in holdings[1:])]


def _from_first_difference(
    was: Sequence[Holding], now: Sequence[Holding]
) -> tuple[Sequence[Holding], Sequence[Holding]]:
    same = sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], zip(was, now, strict=False)))
    was, now = was[same:], now[same:]
    if was and now and was[0].shift == now[0].shift:
        parting = min(was[0].until, now[0].until)
        return clipped(was, since=parting) or was, clipped(now, since=parting) or now
    return was, now


def _describe_whole(timeline: Timeline, record: Record) -> str:
    if isinstance(record, Leg):
        return _words(timeline, record.holdings)
    if isinstance(record, Shift):
        return _words(timeline, (timeline.person_name(record), record.opens, record.closes))
    if isinstance(record, Remark | Waiting):
        return record.text
    if isinstance(record, Disrupted):
        return _span(timeline, (record.disruption.since, record.disruption.until))
    if isinstance(record, TurnTable):
        return count(len(record.turns), "turn")
    if isinstance(record, Setting):
        return _words(timeline, record.value)
    fields = asdict(record).items()
    return _words(timeline, {n: v for n, v in fields if n not in ("id", "name", "date", "person")})


def _words(timeline: Timeline, value: Any) -> str:
    if isinstance(value, Holding):
        shift = timeline.shifts.get(value.shift)
        name = person_and_desk(timeline, shift) if shift else value.shift or "nobody"
        return f"{name} from {describe_instant(timeline, value.since)[-5:]}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int) and _AFTER_1980 < value < 50 * _AFTER_1980:
        return describe_instant(timeline, value)
    if isinstance(value, Wish | Qualification | AllowedTurn):
        return _rota_words(value)
    if isinstance(value, Terms):
        value = dataclasses.asdict(value) | {"tags": value.tags, "turns": value.turns}
    elif isinstance(value, tuple) and hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        named = ((key, part) for key, part in value.items() if part)
        return _joined(f"{_spaced(key)}: {_words(timeline, part)}" for key, part in named)
    if isinstance(value, tuple | list | frozenset):
        parts = sorted(value) if isinstance(value, frozenset) else value
        return _joined(_words(timeline, part) for part in parts)
    return "" if value is None else str(getattr(value, "name", value))


def _rota_words(value: Wish | Qualification | AllowedTurn) -> str:
    if isinstance(value, Wish):
        weight = f"(weight {value.weight})" * (value.weight != 1 and value.kind != "leave")
        return " ".join(filter(None, (value.kind, value.turn, weight)))
    if isinstance(value, Qualification):
        return f"{value.tag} (lapses {value.lapses})" if value.lapses else value.tag
    return value.turn if value.most is None else f"{value.turn} at most {count(value.most, 'time')}"


def _joined(parts: Iterable[str]) -> str:
    found = list(filter(None, parts))
    return ", ".join(found) if len(found) <= 12 else listing(found)
