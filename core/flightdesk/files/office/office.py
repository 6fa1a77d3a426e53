"""Operations on a stored office, shared by the command line and the API."""

from __future__ import annotations

import dataclasses
import datetime
import uuid
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import reduce
from itertools import pairwise
from pathlib import Path
from time import monotonic
from typing import NamedTuple, Self

from flightdesk.files.office import ServerAddress
from flightdesk.files.office.history import History
from flightdesk.files.office.store import TRIES, Store
from flightdesk.files.telling.teller import Teller
from flightdesk.live import Advice
from flightdesk.live.events import Overtime
from flightdesk.live.news import News
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import Stretch
from flightdesk.model.wording import count, listing
from flightdesk.office.changes import (
    Change,
    Conflict,
    Kind,
    apply,
    between,
    still_possible,
    undoing,
)
from flightdesk.office.inbox import Receipt, dates_told
from flightdesk.office.record.report import MOST_REPORTED_DAYS, Report
from flightdesk.office.recording import brought_in, date_of, past_of
from flightdesk.office.records import Dated, Leg
from flightdesk.office.schedule import ListedDay
from flightdesk.office.shifts import restaffed
from flightdesk.office.tending import days_for_limits, describe_news, tend
from flightdesk.office.timeline import Timeline, real_instant
from flightdesk.office.views import RECURS_WITHIN, day_alone
from flightdesk.office.week import Week
from flightdesk.office.wording import describe_record, describe_stretch
from flightdesk.project import Project

BOARD, MESSAGES = "board and feed", "messages"
LEASE_SECONDS = 10  # how long the others wait for a window that has died
RENEWAL_SECONDS = 3.0
PAUSE_SECONDS = 30  # after giving a duty up, so that another window gets it


class Tending(NamedTuple):
    before: Timeline
    after: Timeline
    change: Change
    advice: Advice
    """The advised moves. Their flights and desks are indices into the day's view of `after`."""
    receipt: Receipt


class StoredOffice:
    """An open office, in a file or on a server.

    `tell` is called with warnings that do not stop the work, such as a failed backup.
    """

    def __init__(
        self,
        address: str | Path,
        create: bool = False,
        tell: Callable[[str], None] = lambda _: None,
    ) -> None:
        self.store, self._tell = Store(address, create), tell
        self.history = History(self.store)
        self.teller, self.duties = Teller(self.history, tell), Duties(self.store)
        if doubt := self.store.database.doubt():
            tell(f"Warning: {doubt}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.store.close()

    def today(self) -> datetime.date:
        """Today's date, or the nearest planned day where today has no legs."""
        set_up = self.store.timeline()
        return self.store.nearest_date(set_up.date_at(real_instant(set_up.is_utc)))

    def day(self, date: datetime.date | None = None) -> Project:
        """That date (by default `today`) as a standalone project."""
        date = date or self.today()
        timeline = self.for_planning(Stretch(date))
        self.require_legs(timeline, Stretch(date))
        return day_alone(timeline, date)

    def require_legs(self, timeline: Timeline, stretch: Stretch) -> None:
        if not timeline.legs_in(stretch):
            raise self._no_legs(stretch)

    def report(self, first: datetime.date | None, days: int, alert: float | None = None) -> Report:
        stretch = Stretch.checked(first or self.today(), days, MOST_REPORTED_DAYS)
        report = self.history.report(stretch, alert)
        if not report.legs:
            raise self._no_legs(stretch)
        return report

    def _no_legs(self, stretch: Stretch) -> InputError:
        first, last, _ = self.store.extent()
        has = f" It has flights from {first} to {last}." if first else ""
        return InputError(f"{self.store.name} has no flights on {describe_stretch(stretch)}.{has}")

    def for_planning(self, stretch: Stretch) -> Timeline:
        """The stretch's timeline with the week before it, which gives the usual desks."""
        back = RECURS_WITHIN - 3
        return self.store.timeline(
            Stretch(stretch.first - datetime.timedelta(back), stretch.days + back)
        )

    def as_it_was(self, stretch: Stretch, instant: int) -> Timeline:
        """The stretch's timeline with the changes made after `instant` taken back.

        An instant from before the office was created is in rehearsed history. It is compared with
        each change's `now`, and not with when the change was made.
        """
        timeline = self.store.timeline(stretch)
        is_rehearsed = timeline.created is not None and instant < timeline.created
        changes = self.store.changes(edits=False)
        made = [c.now if is_rehearsed else c.made for c in changes]
        first = next(
            (k for k, when in enumerate(made) if when is not None and when > instant), len(made)
        )
        for change in reversed(self.store.changes(after=first)):
            added = (edit.record for edit in change.edits if edit.before is None)
            timeline = timeline.with_records((e.before for e in change.edits if e.before), added)
        return dataclasses.replace(
            timeline, notes=tuple(n for n in timeline.notes if (n.at or 0) <= instant)
        )

    def update(self, stretch: Stretch | None, make: Callable[[Timeline], Change]) -> Change:
        change = self.store.update(stretch, make)
        self._follow_change()
        return change

    def keep(
        self, before: Timeline, after: Timeline, stretch: Stretch, kind: Kind, title: str
    ) -> bool:
        """Store the difference between `before` and `after` as one change, after long work.

        Records that others changed meanwhile are left as they now are, and False is returned.
        """
        change = first = between(
            *self.with_later_days(before, after, stretch), kind, title, before.now()
        )
        dropped: list[Leg] = []
        for _ in range(TRIES):
            with suppress(Conflict):
                if change.edits:
                    self.store.commit_surely(change)
                    self._follow_change()
                if dropped:
                    names = listing(map(describe_record, dropped), 6)
                    self._tell(f"Warning: these changed meanwhile, and stay as they are: {names}.")
                return change is first
            change, dropped = still_possible(self.store.timeline(dates_of(first) or stretch), first)
        raise InputError(
            f"{self.store.name} keeps changing, so the plan was not stored. Try again."
        )

    def keep_week(self, before: Timeline, week: Week, kind: Kind, title: str) -> Week:
        """Store a planned week, and return it as it is stored."""
        title = f"{title}: {describe_stretch(week.stretch)}"
        if self.keep(before, week.timeline, week.stretch, kind, title):
            return week
        return dataclasses.replace(week, timeline=self.for_planning(week.stretch))

    def keep_new(self, week: Week) -> None:
        """Make a new office of a week that was planned by itself. An existing office is refused."""
        if self.store.is_made:
            raise InputError(
                f"{self.store.name} holds an office already. Office.week adds days to it."
            )
        self.keep_week(Timeline(), week, "schedule", "Plan")

    def with_later_days(
        self, before: Timeline, after: Timeline, stretch: Stretch
    ) -> tuple[Timeline, Timeline]:
        """`before` and `after`, with the office's later days added if the change affects them.

        It does if the turns, the office's zone or the lead time differ.
        """
        last = self.store.extent().last
        if last is None or last <= stretch.last or not reaches_later_days(before, after):
            return before, after
        later = self.store.timeline(Stretch.through(stretch.last, last))
        unseen = [r for table in later.tables for r in table.values() if not before.has(r)]
        wider, fresh = before.with_records(unseen), [r for r in unseen if not after.has(r)]
        return wider, restaffed(wider, after.with_records(fresh), before.now())

    def tend(
        self,
        now: int,
        news: News,
        revised: Sequence[ListedDay],
        max_moves: int,
        set_up: Callable[[Timeline], Timeline],
        is_kept: bool = True,
    ) -> Tending:
        """Store the news and the advised moves as one change. `set_up` may change the settings
        first."""
        office = self.store.timeline()
        date = office.date_at(now)
        dates = [date, *(day.date for day in revised), *dates_told(news.messages, now)]
        if any(isinstance(event, Overtime) for event in news.events):
            dates += days_for_limits(office, date).dates
        stretch, tries = Stretch.through(min(dates), max(dates)), []

        def make(before: Timeline) -> Change:
            self.require_legs(before, Stretch(date).widened(1))
            if (timeline := set_up(before)).set_up.problem.loads != before.set_up.problem.loads:
                raise InputError("Other loads would change the past: keep those of the office.")
            after, advice, receipt = tend(timeline, now, news, revised, max_moves)
            change = between(before, after, "news", describe_news(news, revised), now)
            tries.append(Tending(before, apply(before, change), change, advice, receipt))
            return change

        self.update(stretch, make) if is_kept else make(self.store.timeline(stretch))
        return tries[-1]

    def bring_in(self, projects: Iterable[Project]) -> Change:
        """Store these dated projects as one change, each with its plan and its log."""
        days = sorted(projects, key=date_of)
        if twice := [date_of(a) for a, b in pairwise(days) if date_of(a) == date_of(b)]:
            raise InputError(f"Two of the projects are for {twice[0]}: bring in only one of them.")
        stretch = Stretch.through(date_of(days[0]), date_of(days[-1]))
        return self.update(stretch, lambda timeline: bringing_in(timeline, days))

    def undo(self, now: int | None = None) -> Change:
        """Take back this account's last change, by storing a new one. Undoing an undo is a redo."""
        account = self.store.account()[0]
        own = [c for c in self.history.titles() if c.author == account and not c.told]
        if not own:
            raise InputError(f"{account} has made no change in {self.store.name}.")
        last = self.store.changes(after=own[-1].number - 1)[0]
        return self.update(dates_of(last), lambda t: undoing(t, last, t.now(now)))

    def _follow_change(self) -> None:
        self.teller.publish()
        try:
            self.store.database.back_up()
        except InputError as error:  # the change is stored all the same
            self._tell(f"Warning: {error}")


def bringing_in(timeline: Timeline, days: Sequence[Project]) -> Change:
    """The change that brings these projects in. They must be in order of date."""
    after = reduce(brought_in, days, timeline)
    now = max((m for m in (timeline.past, *map(past_of, days)) if m is not None), default=None)
    return between(timeline, after, "bring in", f"Bring in {count(len(days), 'day')}", now)


def dates_of(change: Change) -> Stretch | None:
    """The days of the dated records that the change edits."""
    dates = {edit.record.date for edit in change.edits if isinstance(edit.record, Dated)}
    return Stretch.through(min(dates), max(dates)) if dates else None


def reaches_later_days(before: Timeline, after: Timeline) -> bool:
    def terms(timeline: Timeline) -> object:
        return timeline.turn_tables, timeline.lead_time, timeline.setting("office-zone")

    return terms(before) != terms(after)


class Duties:
    """Leases on the jobs that only one window on a server may do at a time.

    A window keeps a duty for as long as it goes on calling `has`.
    """

    def __init__(self, store: Store) -> None:
        self._store, self._holder = store, uuid.uuid4().hex
        self._held: set[str] = set()
        self._asked_again: dict[str, float] = {}

    def has(self, duty: str) -> bool:
        """Whether this window holds the duty, after taking or renewing its lease if that is due.

        Always True for an office in a file. It may block while it waits for the server.
        """
        if not isinstance(self._store.address, ServerAddress):
            return True
        if monotonic() >= self._asked_again.get(duty, 0):
            self._asked_again[duty] = monotonic() + RENEWAL_SECONDS
            self._held.discard(duty)
            with suppress(InputError):  # the server is away, or the account may only read
                if self._store.lease(duty, self._holder, LEASE_SECONDS):
                    self._held.add(duty)
        return duty in self._held

    def give_up(self, duty: str) -> None:
        """Release the duty, as when the window closes or cannot reach the shared folder."""
        if duty in self._held:
            self._held.discard(duty)
            self._asked_again[duty] = monotonic() + PAUSE_SECONDS
            with suppress(InputError):
                self._store.lease(duty, self._holder, 0)
