"""The open office: the days at hand, the one that is shown, and the changes made in this window."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec
from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication

from flightdesk.files.office import Address
from flightdesk.files.office.keeping import days_ahead
from flightdesk.files.office.office import StoredOffice, dates_of, reaches_later_days
from flightdesk.files.schedule.days import ScheduleFile
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.live.events import Overtime
from flightdesk.live.messages import split_messages
from flightdesk.live.news import News
from flightdesk.live.past import with_people_relieved
from flightdesk.live.revised import doubt_about_copy
from flightdesk.model.clock import HORIZON
from flightdesk.model.disruption import Disruption
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import Stretch
from flightdesk.model.wording import listing
from flightdesk.office import tending
from flightdesk.office import trial as trials
from flightdesk.office.changes import Change, Kind, apply, between, undoing
from flightdesk.office.holdings import refitted
from flightdesk.office.inbox import dismissing
from flightdesk.office.recording import recorded
from flightdesk.office.records import Dated, Leg, Shift, Waiting, midnight, moment_of
from flightdesk.office.schedule import ListedDay, with_schedule
from flightdesk.office.tending import with_news, with_overtime
from flightdesk.office.timeline import Timeline, real_instant
from flightdesk.office.trial import TrialPlan
from flightdesk.office.views import day_alone, day_view, staffed_around
from flightdesk.office.wording import day_title, describe_record, log_entry
from flightdesk.project import Project
from flightdesk.project.project import Source
from flightdesk_gui.document import UNDO_STEPS, Document
from flightdesk_gui.live.versions import DayInFile, Offer, Version, read_version
from flightdesk_gui.office.link import Link, Snapshot, Write

RETRY_MS = 200
READ_ONLY = "You may read this office, but not change it."
REDRAW_MS = 400
TRIAL_FIRST = "A trial plan is shown. Accept it or discard it first."


class Session(QObject):
    """The window's state of an open office: the loaded days, any trial, and the undo history.

    A change is applied to the loaded days at once, and is then queued for the store.
    """

    changed = Signal()
    """Emitted when the date, the trial, the undo history or the pending writes change."""
    revised = Signal()
    """Emitted when the stored timeline or the trial changes."""
    discarded = Signal()
    """Emitted when a trial is dropped without being accepted."""
    leaving = Signal()
    arrived = Signal(int, bool)
    """Emitted on a new date, with the days moved and whether it passed through midnight."""
    desks_edited = Signal()
    received = Signal(object)
    """Emitted with the Receipt for a batch of movement messages."""
    taken_back = Signal(str, str)
    """Emitted with the title of a change that was refused, and the reason."""

    def __init__(self, document: Document, link: Link, snapshot: Snapshot, now: int | None) -> None:
        super().__init__(document)
        self._document, self.link = document, link
        self._snapshot, self.timeline, self.date = snapshot, snapshot.timeline, snapshot.date
        self.extent = snapshot.extent
        self.trial: TrialPlan | None = None
        self.pending: list[Write] = []
        self.trouble: InputError | None = None
        self._done: list[Write] = []
        self._undone: list[Write] = []
        self._live_at = now
        self._today = self.today
        self._wanted: tuple[datetime.date, bool] | None = None
        self._is_behind = self._is_closed = False
        self._awaits_store = False  # until a change made in the link's thread is read back
        self._retry = QTimer(self, singleShot=True, interval=RETRY_MS)
        self._retry.timeout.connect(self._catch_up)
        self._redraw = QTimer(self, singleShot=True, interval=REDRAW_MS)
        self._redraw.timeout.connect(self._show)
        self.news = OfficeNews(self)
        link.read.connect(self._take_snapshot)
        link.stored.connect(self._note_stored)
        link.refused.connect(self._take_back)
        link.troubled.connect(self._note_trouble)
        link.load(self.date)  # a snapshot may have come while nothing listened

    @property
    def zero(self) -> int:
        return midnight(self.date)

    @property
    def address(self) -> Address:
        return self.link.file.store.address

    @property
    def may_write(self) -> bool:
        return self._snapshot.may_write

    @property
    def is_live(self) -> bool:
        return self._live_at is not None

    @property
    def now(self) -> int | None:
        """The first minute that a change may touch."""
        return self.timeline.now(self._live_at)

    @property
    def is_history(self) -> bool:
        """Whether its days were over when it was kept, so that they can be rehearsed."""
        created, last = self.timeline.created, self.extent.last
        return created is not None and last is not None and last < moment_of(created).date()

    @property
    def today(self) -> datetime.date:
        timeline, now = self.timeline, self.now if self.is_live else None
        return timeline.date_at(real_instant(timeline.is_utc) if now is None else now)

    @property
    def gap_in_plan(self) -> datetime.date | None:
        """The date shown or the next, if none of its flights has a desk but a later day's have."""
        is_over = self.date < self.today and not self.is_history
        for date in () if is_over else Stretch(self.date, 2).dates:
            legs = [leg for leg in self.timeline.legs_in(Stretch(date)) if not leg.cancelled]
            is_unplanned = legs and not any(leg.holdings for leg in legs)
            if is_unplanned and date < (self.extent.last_planned or date):
                return date
        return None

    @property
    def undo_text(self) -> str:
        return "the trial" if self.trial else self._done[-1].title if self._done else ""

    @property
    def redo_text(self) -> str:
        return self._undone[-1].title if self._undone and not self.trial else ""

    @property
    def shown(self) -> Timeline:
        if self.trial is None:
            return self.timeline
        return trials.laid_over(self.timeline, self.trial.change, self._snapshot.days.widened())

    def view(self) -> Project:
        minute = self._minute_now()
        return day_view(self.shown, self.date, None if minute is None else self.zero + minute)

    def day_alone(self) -> Project:
        return day_alone(self.shown, self.date)

    def reviser(self) -> "OfficeReviser":
        return OfficeReviser(self.timeline, self.date, self.now or self.zero)

    def go_to(self, date: datetime.date, through_midnight: bool = False) -> None:
        if date == self.date and not self._wanted:
            return
        self._wanted = date, through_midnight
        if date in self._snapshot.days:
            self._arrive()
        self.link.load(date)

    def step(self, days: int, through_midnight: bool = False) -> None:
        date = self._wanted[0] if self._wanted else self.date
        self.go_to(date + datetime.timedelta(days), through_midnight)

    def set_live(self, now: int | None) -> None:
        """Go Live at this instant, or leave Live with None."""
        self._live_at = now
        self._today = self.today
        self._show()
        view = self._document.project
        if now is not None and self.today != self.date:
            self.go_to(self.today)
        elif (
            now is not None
            and view.alert_level is None
            and view.has_plan
            and not self.trial
            and self.may_write
        ):
            busiest = self._document.figures.busiest
            self.record("Set the alert level", replace(view, solved_busiest=busiest), "edit")

    def set_now(self, instant: int) -> None:
        if self.is_live:
            self._live_at = instant
            self._document.set_time(self._minute_now() or 0)
            self._catch_up()

    def record(self, title: str, after: Project, kind: Kind) -> None:
        """Store an edit of the view. Raises InputError if it is refused."""
        before, timeline, now, date = self._document.project, self.timeline, self.now, self.date
        if _planning_basis(before) != _planning_basis(
            after
        ):  # rules and options may change during a trial
            self.require_editable()
        is_set_up = kind != "news" and before.problem.desks != after.problem.desks
        if is_set_up and now is not None and abs(now - self.zero) <= HORIZON:
            relieved = with_people_relieved(before, after, now - self.zero)
            is_set_up, after = relieved is after, relieved
        edited = recorded(timeline, before, after, by_hand=kind != "plan")
        change = between(timeline, edited, kind, title, now)

        def make(days: Timeline) -> Change:
            return between(days, recorded(days, before, after, kind != "plan"), kind, title, now)

        def on_all_days(office: StoredOffice) -> Change:
            return office.update(days_ahead(office.store, date, now), make)

        reaches = reaches_later_days(timeline, edited)
        is_plain = not reaches and _only_moves(before, after, change, edited)
        self.commit(change, on_all_days if reaches else None, after if is_plain else None)
        if is_set_up and not reaches and any(isinstance(e.record, Shift) for e in change.edits):
            self.desks_edited.emit()

    def commit(
        self,
        change: Change,
        make: Callable[[StoredOffice], Change] | None = None,
        view: Project | None = None,
    ) -> None:
        """Apply a change and queue it for the store. `view` is the changed day, if known."""
        if not change.edits:
            return
        if dates_of(change):
            self.require_editable()
        self.timeline = apply(self.timeline, change)
        self._begin(Write(change.title, change, make), view)

    def commit_checked(self, change: Change) -> None:
        """Commit a change that was checked on other days than those loaded, such as a rota's."""
        self.require_editable()
        laid = trials.laid_over(self.timeline, change, self._snapshot.days.widened())
        self.timeline = replace(laid, past=laid.now(change.now) if change.now else laid.past)
        near, records = Stretch(self.date).widened(1), (edit.record for edit in change.edits)
        self._begin(Write(change.title, change), self._document.project)
        if any(not isinstance(record, Dated) or record.date in near for record in records):
            self._redraw.start()  # once the typing pauses, since a day's view takes a while

    def update(self, title: str, make: Callable[[StoredOffice], Change]) -> None:
        """Queue a change that `make` makes in the link's thread. It is shown once it is stored."""
        self.require_editable()
        self._begin(Write(title, None, make))

    def receive(self, title: str, make: Callable[[StoredOffice], Change]) -> None:
        """Queue a change as `update` does, but with no undo step, as if another writer made it."""
        if self.may_write:
            self.pending.append(write := Write(title, None, make))
            self.link.write(write)

    def require_editable(self) -> None:
        if not self.may_write:
            raise InputError(READ_ONLY)
        if self.trial:
            raise InputError(TRIAL_FIRST)

    def show_trial(self, trial: TrialPlan | None) -> None:
        dropped, self.trial = self.trial, trial
        self._show()
        self.revised.emit()
        if dropped and not trial:
            self.discarded.emit()

    def accept_trial(self) -> None:
        if self.trial is None:
            return
        change, live_at, warn = self.trial.change, self._live_at, self.link.warned.emit
        self.timeline, self.trial = self.shown, None
        left: list[Leg] = []

        def possible(days: Timeline) -> Change:
            kept, left[:] = trials.accepted(days, change, live_at)
            return kept

        def make(office: StoredOffice) -> Change:
            stored = office.update(dates_of(change), possible)
            if left:
                names = listing(map(describe_record, left), 6)
                warn(
                    f"These began or were changed during the trial, and stay as they are: {names}."
                )
            return stored

        self._begin(Write(change.title, change, make))

    def undo(self) -> None:
        if self.trial:
            self.show_trial(None)
        elif self._done:
            self._reverse(self._done.pop(), "Undo", self._undone)

    def redo(self) -> None:
        if self.redo_text:
            self._reverse(self._undone.pop(), "Redo", self._done)

    def close(self) -> None:
        self._is_closed = True
        self._retry.stop()
        self._redraw.stop()
        self.link.shutdown()
        self.link.deleteLater()
        self.deleteLater()

    def _reverse(self, step: Write, verb: str, history: list[Write]) -> None:
        """Undo or redo a step.

        A step that cannot be reversed leaves the history, so that earlier ones still can.
        """
        live_at, title = self._live_at, f"{verb}: {step.title}"

        def reversal(days: Timeline, change: Change) -> Change:
            return msgspec.structs.replace(undoing(days, change, days.now(live_at)), title=title)

        def make(office: StoredOffice) -> Change:
            if (change := step.stored) is None:
                raise InputError("That change was never stored.")
            return office.update(dates_of(change), lambda days: reversal(days, change))

        write = Write(step.title, None, make)
        try:
            is_at_hand = not (step.make or self._awaits_store)
            if is_at_hand and step.shown and self._has_days_of(step.shown):
                write = Write(step.title, change := reversal(self.timeline, step.shown))
                self.timeline = apply(self.timeline, change)
        except InputError as error:
            self.changed.emit()
            self.taken_back.emit(title, str(error))
            return
        history.append(write)
        self._send(write)

    def _has_days_of(self, change: Change) -> bool:
        dates, known = dates_of(change), self._snapshot.days.widened(1)
        return dates is None or (dates.first in known and dates.last in known)

    def _begin(self, write: Write, view: Project | None = None) -> None:
        self._done = [*self._done[1 - UNDO_STEPS :], write]
        self._undone = []
        self._send(write, view)

    def _send(self, write: Write, view: Project | None = None) -> None:
        self.pending.append(write)
        self._awaits_store |= write.make is not None
        self._show(view)
        self.link.write(write)  # after the painting is prepared, which it would slow down

    def _show(self, view: Project | None = None) -> None:
        self._document.show_view(view or self.view())
        self.changed.emit()

    def _minute_now(self) -> int | None:
        """Now on the view's clock, clamped to HORIZON minutes from midnight. None outside Live."""
        if not self.is_live or (now := self.now) is None:
            return None
        return min(max(now - self.zero, -HORIZON), HORIZON)

    def _arrive(self) -> None:
        assert self._wanted
        (date, through_midnight), self._wanted = self._wanted, None
        self.leaving.emit()
        days, self.date = (date - self.date).days, date
        self._show()
        self.arrived.emit(days, through_midnight)

    def _take_snapshot(self, snapshot: Snapshot) -> None:
        """Adopt newly read days, with the pending changes, which came later, laid over them."""
        date = self._wanted[0] if self._wanted else self.date
        if self._is_closed or date not in snapshot.days:
            return
        if _is_user_busy() and not self._wanted:
            self._is_behind = True
            self._retry.start()
            return
        timeline, self._is_behind = snapshot.timeline, False
        for write in self.pending:
            if write.shown:
                timeline = trials.laid_over(timeline, write.shown, snapshot.days.widened())
        self._snapshot, self.timeline, self.extent = snapshot, timeline, snapshot.extent
        self._awaits_store = any(write.make for write in self.pending)
        if self._wanted:
            self._arrive()
        else:
            self._show()
        self.revised.emit()

    def _catch_up(self) -> None:
        """Show what others have changed, and move to the next date at midnight."""
        if not (self._is_behind or self.today != self._today):
            return
        if _is_user_busy():
            self._retry.start()
            return
        was_today, self._today = self._today, self.today
        if self.is_live and self.date == was_today != self._today:
            self.go_to(self._today, through_midnight=True)
        elif self._is_behind:
            self.link.load(self.date)
        self.changed.emit()

    def _note_stored(self, write: Write) -> None:
        if not self._is_closed:
            self.pending.remove(write)
            self.changed.emit()
            self.revised.emit()

    def _take_back(self, write: Write, reason: str) -> None:
        """Forget a write that the store refused. The link then reads the days again without it."""
        if not self._is_closed:
            for writes in (self.pending, self._done, self._undone):
                writes[:] = [other for other in writes if other is not write]
            self.changed.emit()
            self.taken_back.emit(write.title, reason)

    def _note_trouble(self, trouble: InputError | None) -> None:
        self.trouble = trouble
        self.changed.emit()


def _planning_basis(view: Project) -> tuple[object, ...]:
    """The parts of a view that must not be edited during a trial."""
    problem = view.problem
    return problem.flights, problem.desks, problem.loads, problem.pins, view.plan, view.office_zone


def _only_moves(before: Project, after: Project, change: Change, edited: Timeline) -> bool:
    """Whether an edit only moved legs, and the timeline took it just as the view has it.

    If so, as after a drop, the view need not be built again.
    """
    was, now = before.problem, after.problem
    is_same_day = was.flights is now.flights and was.desks is now.desks and before.now == after.now
    return is_same_day and all(
        isinstance(edit.after, Leg) and edit.after == edited.legs[edit.after.id]
        for edit in change.edits
    )


def _is_user_busy() -> bool:
    """Whether a modal dialog, a menu or a drag is under way.

    These know flights by their indexes, which a new view may shift.
    """
    is_pressed = QApplication.mouseButtons() != Qt.MouseButton.NoButton
    return is_pressed or bool(QApplication.activeModalWidget() or QApplication.activePopupWidget())


class OfficeNews:
    """The news that an office keeps as records of their own, which no view can hold."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def declare(self, disruption: Disruption) -> None:
        """Record a disruption, whose minutes count from the midnight of the day shown."""
        dated = disruption.later(self._session.zero)
        self._commit(disruption.title, lambda t, now: tending.declared(t, dated, now))

    def lift(self, airport: str) -> None:
        self._commit(f"Lift {airport}", lambda t, now: tending.lifted(t, airport, now))

    def note(self, text: str, leg: str, shift: str) -> None:
        timeline, now = self._session.timeline, self._now
        after = tending.with_remark(timeline, text, now, leg, shift)
        self._session.commit(between(timeline, after, "news", "Write a note", now))

    def dismiss(self, messages: Sequence[Waiting]) -> None:
        self._session.commit(dismissing(self._session.timeline, messages))

    def overtime(self, title: str, shift: str, event: Overtime) -> None:
        """Record overtime. It runs in the link's thread, as the person's limits span weeks."""
        session, given = self._session, self._now
        days, date = tending.days_for_limits(session.timeline, session.date), session.date

        def make(timeline: Timeline) -> Change:
            now, worked = timeline.now(given) or given, staffed_around(timeline, date).shifts[shift]
            return between(
                timeline, with_overtime(timeline, worked, event, now), "news", title, now
            )

        session.update(title, lambda office: office.update(days, make))

    def paste(self, text: str, corrected: Sequence[Waiting] = ()) -> None:
        gone = [message.id for message in corrected]
        make = self._taking(lambda: News(messages=split_messages(text), dismissed=gone))
        self._session.update("Take in messages", make)

    def take(self, texts: Sequence[str]) -> None:
        """Take in messages from the watched folder. Undo skips them, as no user asked for them."""
        self._session.receive("Take in messages", self._taking(lambda: News(messages=texts)))

    def _taking(self, news: Callable[[], News]) -> Callable[[StoredOffice], Change]:
        given, tell = self._now, self._session.received.emit

        def make(office: StoredOffice) -> Change:
            now = max(given, office.store.timeline().past or given)
            done = office.tend(now, news(), [], 0, lambda timeline: timeline)
            tell(done.receipt)
            return done.change

        return make

    @property
    def _now(self) -> int:
        if (now := self._session.now) is None:
            raise InputError("News needs a time: go Live first.")
        return now

    def _commit(self, title: str, edit: Callable[[Timeline, int], Timeline]) -> None:
        timeline, now = self._session.timeline, self._now
        after, _ = with_news(refitted(timeline, edit(timeline, now), now), now, News())
        self._session.commit(between(timeline, after, "news", title, now))


@dataclass(frozen=True)
class OfficeReviser:
    """What the watched schedule file changes in yesterday, today and tomorrow."""

    timeline: Timeline
    shown: datetime.date
    now: int

    @property
    def today(self) -> datetime.date:
        return self.timeline.date_at(self.now)

    @property
    def is_near_today(self) -> bool:
        """Whether the date shown is within a day of today, so that the revised days are loaded."""
        return self.shown in Stretch(self.today).widened(1)

    def read(self, source: Source) -> Version:
        return read_version(source, self._days)

    def offer(self, version: Version, earlier: Version | None) -> Offer:
        change, listings = self.revised(version), _listings(version)
        after = with_schedule(self.timeline, listings, self.now, trust=True)
        legs = (leg for day in listings for leg in self.timeline.legs_in(Stretch(day.date)))
        ahead = [
            (leg.name, not after.legs[leg.id].cancelled)
            for leg in legs
            if leg.times[1] >= self.now and not leg.cancelled
        ]
        entries = tuple(log_entry(note, self.shown) for note in change.notes)
        doubt = doubt_about_copy(ahead, version.is_torn(earlier), version.bad_rows)
        return Offer(version, entries, doubt)

    def revised(self, version: Version) -> Change:
        if not self.is_near_today:
            raise InputError("Go to today to see its news.")
        after, _ = with_news(self.timeline, self.now, News(trust=True), _listings(version))
        return between(self.timeline, after, "news", version.title, self.now)

    def _days(self, path: Path, options: ReadOptions) -> tuple[DayInFile, ...]:
        """Read the file's days from yesterday to tomorrow. A file without dates is today's."""
        file = ScheduleFile(path, replace(options, date=None, skip_cancelled=True, estimates=True))
        near = Stretch(self.today).widened(1)
        dates = [date for date in file.dates() or [self.today] if date in near]
        if not dates:
            raise InputError(f"It has no flights for {day_title(self.today)}.")
        return tuple((day.schedule, tuple(day.expected)) for day in map(file.listing, dates))


def _listings(version: Version) -> list[ListedDay]:
    return [ListedDay(*day) for day in version.days]
