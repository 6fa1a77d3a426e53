"""A stored office's briefings, slips, board and feed, for the window, command line and API."""

from __future__ import annotations

import datetime
import os
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from flightdesk.files.atomic import write_file
from flightdesk.files.office.history import History
from flightdesk.files.office.store import TRIES
from flightdesk.files.telling.outlets import SETTING, Outlets, board_bytes, feed_bytes
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import Stretch
from flightdesk.office.changes import Change, between
from flightdesk.office.record.report import instant_at
from flightdesk.office.records import Shift, format_instant, moment_of
from flightdesk.office.telling.briefing import DutyBriefing, OnDuty, shifts_to_tell
from flightdesk.office.telling.slips import Slip, is_unheard, last_told, telling
from flightdesk.office.telling.wording import slip_lines
from flightdesk.office.timeline import Timeline, real_instant, wall_clock

Json = dict[str, Any]


class Teller:
    def __init__(self, history: History, warn: Callable[[str], None]) -> None:
        self._history, self._store, self._warn = history, history.store, warn
        self._lock = threading.Lock()
        self._whole: dict[int, Change] = {}
        self._last: tuple[datetime.date, DutyBriefing] | None = None
        self._trouble: list[str] = []

    def now(self) -> int:
        """The instant that counts as now, which is normally the real time.

        If all the office's days are from before it was created, it is the end of its past, or else
        the start of its first day.
        """
        set_up, (first, last, _) = self._store.timeline(), self._store.extent()
        real = real_instant(set_up.is_utc)
        if first is None or last is None or last >= moment_of(set_up.created or real).date():
            return max(real, set_up.past or real)
        return instant_at(set_up, first, 0) if set_up.past is None else set_up.past

    def briefing(self, now: int | None = None, date: datetime.date | None = None) -> DutyBriefing:
        """The briefing at `now`. With a date, it has that day's shifts in place of today's."""
        now = self.now() if now is None else now
        day = date or self._store.timeline().date_at(now)
        last = self._last
        if (
            last
            and (last[0], last[1].now) == (day, now)
            and last[1].titles == self._history.titles()
        ):
            return last[1]  # Live and the board both ask after each change
        for _ in range(TRIES):
            titles, timeline = self._history.titles(), self._store.timeline(Stretch(day), 2)
            if self._store.count() == len(titles):
                break
        shifts = [s for s in timeline.shifts.values() if s.date in Stretch(day).widened(1)]
        briefing = DutyBriefing(timeline, now, titles, self._unheard(timeline, titles, shifts, now))
        self._last = day, briefing
        return briefing

    def _unheard(
        self, timeline: Timeline, titles: list[Change], shifts: list[Shift], now: int
    ) -> list[Change]:
        """The changes that someone may not have heard of. They are cached, as the window asks
        often."""
        told, printed = last_told(titles, ("tell", "print")), last_told(titles, ("print",))
        marks = [(shift, told.get(shift.id)) for shift in shifts_to_tell(timeline, now)]
        marks += [(shift, printed[shift.id]) for shift in shifts if shift.id in printed]
        heard = min((mark.seen for _, mark in marks if mark), default=len(titles))
        untold = min((s for s, mark in marks if not mark), key=lambda s: s.span, default=None)
        wanted = [
            title
            for title in titles
            if title.number > heard or (untold and is_unheard(title, untold, None))
        ]
        with self._lock:
            known = {t.number: c for t in wanted if (c := self._known(t))}
            new = self._store.numbered([t.number for t in wanted if t.number not in known])
            self._whole = known | {change.number: change for change in new}
            return [self._whole[title.number] for title in wanted]

    def _known(self, title: Change) -> Change | None:
        """The cached change for a title, unless a restored backup gave its number to another."""
        change = self._whole.get(title.number)
        return change if change and replace(change, edits=(), notes=()) == title else None

    def mark(self, briefing: DutyBriefing, shifts: Sequence[Shift], printed: bool = False) -> None:
        """Record that these shifts have heard all that the briefing has, and nothing later."""
        if shifts:
            self._store.commit_surely(telling(briefing.timeline, shifts, briefing.seen, printed))

    def outlets(self) -> Outlets:
        return Outlets.of(self._store.timeline())

    def choose_outlets(self, **chosen: Any) -> Change:
        """Set fields of `Outlets`. An empty path stops that file from being written."""
        for key in chosen.keys() & {"board", "feed"}:
            chosen[key] = os.path.abspath(chosen[key]) if chosen[key] else ""  # noqa: PTH100

        def make(timeline: Timeline) -> Change:
            before = Outlets.of(timeline)
            after = replace(before, **chosen, office=self._place)
            after.require_fit(before if before.office == self._place else Outlets())
            changed = timeline.with_values({SETTING: after})
            return between(timeline, changed, "edit", "Set the board and the feed", None)

        return self._store.update(None, make)

    def publish(self, now: int | None = None) -> list[str]:
        """Rewrite the board and the feed. Returns what went wrong, and warns of it once."""
        trouble: list[str] = []
        try:
            outlets = self.outlets()
            for _ in range(TRIES if outlets.board or outlets.feed else 0):
                briefing = self.briefing(now)
                trouble = self._write(outlets, briefing)
                # else write again: our files may have replaced newer ones
                if self._store.count() == briefing.seen:
                    break
        except InputError as error:
            trouble = [f"The board and the feed were not rewritten. {error}"]
        for words in trouble:
            if words not in self._trouble:
                self._warn(f"Warning: {words}")
        self._trouble = trouble
        return trouble

    @property
    def _place(self) -> str:
        """The office's path; '' on a server, which each machine may know by another name."""
        address = self._store.address
        return str(address.resolve()) if isinstance(address, Path) else ""

    def _write(self, outlets: Outlets, briefing: DutyBriefing) -> list[str]:
        if outlets.office != self._place:
            whose = outlets.office or "an office on a server"
            raise InputError(f"They were set for {whose}. If it has moved here, set them again.")
        outlets.require_suffixes()
        title, trouble = Path(self._store.name).stem, []
        files: list[tuple[str, Callable[[], bytes]]] = [
            (outlets.board, lambda: board_bytes(briefing, title, wall_clock(), outlets.stale)),
            (outlets.feed, lambda: feed_bytes(briefing.timeline, briefing.now, outlets.columns)),
        ]
        for path, content in files:
            try:
                if path:
                    write_file(path, content())
            except InputError as error:
                trouble.append(f"{error} It is out of date until it can be written again.")
        return trouble


def briefing_json(briefing: DutyBriefing) -> Json:
    return {
        "now": format_instant(briefing.now),
        "on_duty": [_duty(briefing, duty) for duty in briefing.on_duty],
        "slips": [slip_json(briefing, slip) for slip in briefing.slips],
    }


def slip_json(briefing: DutyBriefing, slip: Slip) -> Json:
    return _whose(briefing, slip.shift) | {"lines": slip_lines(briefing.work, slip)}


def _whose(briefing: DutyBriefing, shift: Shift) -> Json:
    dispatcher = briefing.timeline.person_name(shift)
    return {"shift": shift.id, "desk": shift.name, "dispatcher": dispatcher}


def _duty(briefing: DutyBriefing, duty: OnDuty) -> Json:
    mark = briefing.told.get(duty.shift.id)
    return _whose(briefing, duty.shift) | {
        "load": duty.load,
        "load_ahead": duty.load_ahead,
        "releases": [{"flight": h.leg.name, "due": _instant(h.release)} for h in duty.releases],
        "goes_home": _instant(duty.goes_home),
        "back_at": _instant(duty.back_at),
        "told": mark and {"at": format_instant(mark.made), "by": mark.author},
    }


def _instant(instant: int | None) -> str | None:
    return None if instant is None else format_instant(instant)
