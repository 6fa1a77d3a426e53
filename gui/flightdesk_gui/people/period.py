"""The weeks that the People window shows, kept in step with the office's store."""

import dataclasses
import datetime
from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from flightdesk.files.office.office import StoredOffice
from flightdesk.files.office.rota import YEAR_AHEAD
from flightdesk.files.office.store import Store
from flightdesk.model.stretch import Stretch
from flightdesk.office.changes import Change, apply, between
from flightdesk.office.records import Dated
from flightdesk.office.rota import OfficeRota, period_of, with_days_around
from flightdesk.office.timeline import Timeline, real_instant
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.office.session import Session


class _Stored(NamedTuple):
    stretch: Stretch
    timeline: Timeline
    changes: int
    """How many of the store's changes the timeline includes."""


class Period(QObject):
    """The rota of the weeks shown.

    An edit shows at once, and joins the session's undo history and its queue for the store.
    """

    changed = Signal()
    failed = Signal(str)
    _stored_elsewhere = Signal(object)

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.session = session
        self.stretch = period_of(session.timeline, session.date)
        self._timeline: Timeline | None = None
        self._stored: _Stored | None = None
        self._pending: list[Change] = []
        self._is_behind = False
        self._clock: tuple[object, int | None] = None, None
        self.rota: OfficeRota | None = None
        """None until the days have been read."""
        self._reader = JobThread(self)
        self._reader.succeeded.connect(self._take)
        self._reader.failed.connect(self.failed)
        self._stored_elsewhere.connect(self._carry_on)
        session.revised.connect(self.refresh)
        session.taken_back.connect(self.refresh)
        self.refresh()

    @property
    def is_settled(self) -> bool:
        return not (self._reader.busy or self.session.pending or self._pending)

    def go_to(self, stretch: Stretch) -> None:
        self.stretch = stretch
        self.refresh()

    def current(self) -> OfficeRota:
        """The rota that is shown, with its `now` brought up to date."""
        assert self.rota and self._timeline
        if (now := self._now(self._timeline)) != self.rota.now:
            self.rota = OfficeRota(self._timeline, self.rota.stretch, now)
        return self.rota

    def edit(self, title: str, make: Callable[[OfficeRota], Timeline]) -> None:
        """Apply `make` to the current rota. Raises InputError if the edit is refused."""
        rota = self.current()
        self.keep(title, rota, make(rota))

    def keep(self, title: str, before: OfficeRota, after: Timeline) -> None:
        """Commit the difference from `before`, which may be a while old, to `after`."""
        now, timeline = self.current().now, self._timeline
        assert timeline
        change = between(before.given, after, "edit", title, now)
        if change.edits:
            shown = apply(timeline, change)
            self.session.commit_checked(change)
            self._pending.append(change)
            self._show(shown, before.stretch)

    def edit_other_days(
        self,
        title: str,
        days: Stretch,
        make: Callable[[Timeline, int | None], Timeline],
        then: Callable[[], object] = lambda: None,
    ) -> None:
        """Queue an edit that may reach beyond the loaded days. It shows once it is stored."""
        live_at = self.session.now

        def change(before: Timeline) -> Change:
            now = before.now(live_at)
            return between(before, make(before, now), "edit", title, now)

        def store(office: StoredOffice) -> Change:
            stored = office.update(days, change)
            self._stored_elsewhere.emit(then)
            return stored

        self.session.update(title, store)

    def days_from(self, date: datetime.date | None) -> Stretch:
        return Stretch(min(date or self.stretch.first, self.stretch.first), YEAR_AHEAD)

    def refresh(self, *_: object) -> None:
        link, known, stretch = self.session.link, self._stored, self.stretch
        waiting = list(self._pending)

        def read(*_: object) -> tuple[_Stored, list[Change]]:
            through = waiting if link.settle() else []
            return _read(link.file.store, stretch, known), through

        self._is_behind = not self._reader.submit(read)

    def shutdown(self) -> None:
        self._reader.shutdown()

    def _now(self, timeline: Timeline) -> int | None:
        """The timeline's now, cached for up to a minute, since finding it looks at every leg."""
        facts = real_instant(), self.session.now, timeline.past, len(timeline.legs), self.stretch
        if facts != self._clock[0]:
            self._clock = facts, timeline.now(facts[1])
        return self._clock[1]

    def _carry_on(self, then: Callable[[], object]) -> None:
        then()

    def _take(self, answer: tuple[_Stored, list[Change]]) -> None:
        self._stored, through = answer
        self._pending = [c for c in self._pending if not any(c is done for done in through)]
        timeline = _with_changes(self._stored.timeline, self._pending, self._stored.stretch)
        was = self.rota
        if (
            was is None
            or was.stretch != self._stored.stretch
            or timeline.tables != was.given.tables
        ):
            self._show(timeline, self._stored.stretch)
        if self._is_behind:
            self.refresh()

    def _show(self, timeline: Timeline, stretch: Stretch) -> None:
        self._timeline = timeline
        self.rota = OfficeRota(timeline, stretch, self._now(timeline))
        self.changed.emit()


def _read(store: Store, stretch: Stretch, known: _Stored | None) -> _Stored:
    """Read a stretch from the store. If `known` has it already, only newer changes are read."""
    count = store.count()
    if known is None or known.stretch != stretch or count < known.changes:
        return _Stored(stretch, store.timeline(with_days_around(stretch)), count)
    if count == known.changes:
        return known
    timeline = _with_changes(known.timeline, store.changes(known.changes), stretch)
    return _Stored(stretch, dataclasses.replace(timeline, past=store.timeline().past), count)


def _with_changes(timeline: Timeline, changes: Sequence[Change], stretch: Stretch) -> Timeline:
    days = with_days_around(stretch).widened()
    for change in changes:
        edits = [
            e for e in change.edits if not isinstance(e.record, Dated) or e.record.date in days
        ]
        gone = (edit.record for edit in edits if edit.after is None)
        timeline = timeline.with_records((edit.after for edit in edits if edit.after), gone)
    return timeline
