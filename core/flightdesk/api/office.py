"""An office, as scripts see it."""

from __future__ import annotations

import dataclasses
import datetime
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from flightdesk.api.functions import (
    Desks,
    Earlier,
    date_of,
    earlier_of,
    given_set_up,
    read_options,
    warn_of,
)
from flightdesk.api.replanning import Names, news_of
from flightdesk.api.roster import Roster, WeekRoster, roster_of, week_roster_of
from flightdesk.api.turns import Turns, designed, terms_of, tried
from flightdesk.api.week import open_schedule
from flightdesk.files.messages import read_messages
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.office.rota import (
    RotaDraft,
    edit_person,
    office_summary,
    opening_summary,
    period_around,
    period_in,
    rota_of,
    sick_days,
)
from flightdesk.files.rota.bringing import Answers
from flightdesk.files.telling.outlets import Wanted, feed_columns
from flightdesk.files.telling.report import flight_json, report_json, save_report
from flightdesk.files.telling.sheets import save_sheets
from flightdesk.files.telling.teller import briefing_json, slip_json
from flightdesk.files.week.period import OfficePeriod
from flightdesk.files.week.planning import SetUp, plan_days, read_revised_days, with_set_up_from
from flightdesk.live.events import Event
from flightdesk.live.messages import split_messages
from flightdesk.model.errors import InputError
from flightdesk.model.rules import MaxMoves
from flightdesk.model.stretch import USUAL_DAYS, Stretch
from flightdesk.office.changes import Change
from flightdesk.office.day_problem import PlanRequest
from flightdesk.office.inbox import dismissing, in_order_of_arrival
from flightdesk.office.planning import plan_stretch
from flightdesk.office.records import Waiting, instant_of
from flightdesk.office.telling.briefing import DutyBriefing
from flightdesk.office.timeline import Timeline
from flightdesk.office.views import day_view
from flightdesk.office.week import Week
from flightdesk.project.settings import Value
from flightdesk.rota.make import make_rota
from flightdesk.rota.result import RotaOptions
from flightdesk.turns.design import WeekTrial

Date = str | datetime.date | None
Instant = str | datetime.datetime


class Office:
    """An office in a file or on a server.

    Each method that changes it stores one change. Without a date, a method means today, or the
    nearest planned day.
    """

    def __init__(self, path: str | Path, create: bool = False) -> None:
        self._file = StoredOffice(path, create, warn_of)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.store.close()

    def week(
        self,
        schedule: str | Path,
        desks: Desks | None = None,
        *,
        days: int | None = None,
        like: Earlier | None = None,
        trust_file: bool = False,
        **settings: Any,
    ) -> WeekRoster:
        """As `flightdesk.week`, into the office: new days are added, and known ones revised."""
        earlier, own = earlier_of(like), self._file.store.timeline()
        file = open_schedule(schedule, settings, earlier or (own.set_up if own.settings else None))
        stretch = file.stretch(days)
        before = self._file.for_planning(stretch)
        given = SetUp(*given_set_up(settings, desks), earlier)
        week = plan_days(before, file, stretch, given, warn_of, trust_file)
        title = f"Plan from {Path(schedule).name}"
        return week_roster_of(self._file.keep_week(before, week, "schedule", title))

    def solve(
        self, date: Date = None, days: int = 1, desks: Desks | None = None, **settings: Value | None
    ) -> WeekRoster:
        """Plan these days afresh. The past and the pins stay."""
        stretch = self._stretch(date, days)
        before = self._file.for_planning(stretch)
        self._file.require_legs(before, stretch)
        timeline = _with_settings(before, stretch.first, settings, desks)
        run = plan_stretch(timeline, PlanRequest(stretch, now=before.now()))
        week = Week(run.timeline, stretch, run)
        return week_roster_of(self._file.keep_week(before, week, "plan", "Solve"))

    def replan(
        self,
        now: Instant,
        *,
        revised: str | Path | None = None,
        delay: Mapping[str, int] | None = None,
        cancel: Names = (),
        close: Names = (),
        open: Names = (),
        events: Iterable[Event] = (),
        messages: str | Path = "",
        max_moves: int = MaxMoves.settings[0].usual,
        trust_file: bool = False,
        **settings: Value | None,
    ) -> Roster:
        """As `flightdesk.replan`, at an instant such as "2024-05-06T14:30Z". Gives that day.

        `messages` is the text of movement messages, or the `Path` of their file or folder.
        """
        instant, store = _instant(now), self._file.store
        date, options = store.timeline().date_at(instant), read_options({"estimates": True})
        days = (
            read_revised_days(Path(revised), options, store, date, None, warn_of) if revised else []
        )
        news = news_of(delay, cancel, open, close, trust_file)
        texts = (
            read_messages([messages]) if isinstance(messages, Path) else split_messages(messages)
        )
        news = dataclasses.replace(news, events=list(events), messages=texts)
        done = self._file.tend(
            instant, news, days, max_moves, lambda t: _with_settings(t, date, settings)
        )
        if done.receipt.waiting:
            first = done.receipt.waiting[0]
            warn_of(f"Warning: {done.receipt} {first.gist}: {first.reason}")
        return roster_of(day_view(done.after, date, instant))

    def waiting_messages(self) -> list[Waiting]:
        """The messages that could not be read or matched, each with its `text` and `reason`."""
        return in_order_of_arrival(self._file.store.timeline())

    def dismiss(self, messages: Iterable[Waiting]) -> None:
        gone = list(messages)
        self._file.update(None, lambda timeline: dismissing(timeline, gone))

    def check(self, date: Date = None, days: int = 1, at: Instant | None = None) -> WeekRoster:
        """These days as they are recorded, or as they were at an instant."""
        file, stretch = self._file, self._stretch(date, days)
        timeline = (
            file.for_planning(stretch) if at is None else file.as_it_was(stretch, _instant(at))
        )
        file.require_legs(timeline, stretch)
        return week_roster_of(Week(timeline, stretch))

    def design_turns(self, date: Date = None, days: int = USUAL_DAYS, **settings: Any) -> Turns:
        """As `flightdesk.design_turns`, for the office's own days. It changes nothing."""
        terms, weeks = terms_of(settings), settings.pop("try_weeks", None)
        return designed(self._period(date, days, settings), terms, weeks)

    def accept_turns(self, turns: Turns, since: Date = None) -> WeekRoster:
        """Put the turns to work from `since`, and plan the days from then on again.

        The default is the first day that they were designed for, or tomorrow if that has begun.
        """
        stretch = turns.plan.week.stretch
        period = self._period(stretch.first, stretch.days, {})
        first = period.first_date(date_of(since))
        return week_roster_of(period.accept(turns.turns, first))

    def try_turns(
        self, date: Date = None, days: int = USUAL_DAYS, weeks: int = 0, **settings: Value | None
    ) -> tuple[WeekTrial, ...]:
        """As `flightdesk.try_turns`, for the office's own turns."""
        return tried(self._period(date, days, settings), weeks)

    def bring_in(self, days: Iterable[Earlier]) -> None:
        """Add dated projects, rosters or their paths, each with its plan and its log."""
        self._file.bring_in(filter(None, map(earlier_of, days)))

    def rota(self, date: Date = None, days: int | None = None) -> dict[str, Any]:
        """Who works when, with the findings: as `flightdesk rota OFFICE --json` gives it."""
        return rota_of(self._draft(date, days))

    def load_people(
        self, people: str | Path | None = None, wishes: str | Path | None = None
    ) -> None:
        draft = self._draft(None, 1)
        draft.load(people, wishes, warn_of)
        draft.keep()

    def set_rota_limits(self, preset: str | None = None, **limits: float | None) -> None:
        draft = self._draft(None, 1)
        draft.set_limits(preset, limits)
        draft.keep()

    def bring_rota(
        self,
        path: str | Path,
        date: Date = None,
        *,
        codes: Mapping[str, str] | None = None,
        names: Mapping[str, str] | None = None,
        sheet: str = "",
    ) -> dict[str, Any]:
        """Read a rota sheet into the office. `date` is its first day, where it gives none."""
        draft = self._draft(date, None)
        draft.bring(path, Answers(codes or {}, names or {}), date_of(date), sheet, warn_of)
        draft.keep()
        return rota_of(draft)

    def make_rota(
        self,
        date: Date = None,
        days: int | None = None,
        *,
        mend: bool = False,
        time_limit: float = 60,
        seed: int = 0,
    ) -> dict[str, Any]:
        """Fill all but the lines, the pins and the past; or mend it with the fewest changes."""
        draft, options = self._draft(date, days), RotaOptions(time_limit, seed)
        result = make_rota(draft.rota.problem, options, published=draft.rota.rota if mend else None)
        draft.take(result, mend)
        draft.keep()
        return office_summary(draft.rota, result)

    def sick_call(
        self,
        name: str,
        date: Date = None,
        days: int = 1,
        *,
        cover: int | None = None,
        now: Instant | None = None,
    ) -> list[dict[str, Any]]:
        """The shifts that fall open, each with its covers. Nothing is stored without `cover`,
        the number of the one to take: 1 is the best, and 0 leaves the shifts open."""
        instant = _instant_or_none(now)
        sick = sick_days(self._file, name, date_of(date), days, instant)
        draft = RotaDraft(self._file, period_around(self._file, sick), instant)
        openings = draft.call_in_sick(name, sick, cover or None)
        if cover is not None:
            draft.keep()
        return [opening_summary(draft.rota, opening) for opening in openings]

    def swap(
        self, first: str, second: str, date: str | datetime.date, other_date: Date = None
    ) -> None:
        """Two people exchange their shifts on one date or two, if both stay within their limits."""
        one = self._stretch(date, 1).first
        dates = one, date_of(other_date) or one
        draft = RotaDraft(self._file, period_around(self._file, Stretch.through(*sorted(dates))))
        draft.swap(first, second, dates)
        draft.keep()

    def edit_person(self, name: str, *, new_name: str = "", last_day: Date = None) -> None:
        """Rename a person, or set their last day, after which their shifts fall open."""
        edit_person(self._file, name, new_name, date_of(last_day))

    def write_rota(self, path: str | Path, date: Date = None, days: int | None = None) -> None:
        """Write a workbook; or, for a path with no suffix, a folder with each person's calendar."""
        from flightdesk.files.rota.calendars import write_calendars
        from flightdesk.files.rota.workbook import write_rota_workbook

        rota = self._draft(date, days).rota
        if Path(path).suffix:
            write_rota_workbook(path, rota.problem, rota.rota)
        else:
            write_calendars(path, rota)

    def undo(self, now: Instant | None = None) -> None:
        self._file.undo(_instant_or_none(now))

    def copy_to(self, address: str | Path) -> None:
        """Copy the whole office into a new file or an empty database."""
        self._file.store.copy_to(address)

    def changes(self, last: int | None = None) -> list[Change]:
        return self._file.store.changes(last=last)

    def report(
        self,
        date: Date = None,
        days: int = 1,
        *,
        alert: float | None = None,
        out: str | Path | None = None,
    ) -> dict[str, Any]:
        """The JSON of `flightdesk report`. `out` is a workbook to write too."""
        report = self._file.report(date_of(date), days, alert)
        if out is not None:
            save_report(Path(out), report)
        return report_json(report)

    def who_had(
        self, flight: str, date: Date = None, days: int = 1, *, at: Instant | None = None
    ) -> dict[str, Any]:
        """The JSON of `flightdesk report --flight`. `at` may be "14:10", on the office's clock."""
        day, when = date_of(date), None if at is None else str(at)
        return flight_json(self._file.history.flight(flight, day, days, when))

    def briefing(self, now: Instant | None = None) -> dict[str, Any]:
        """The JSON of `flightdesk tell`: who is on duty, and the slips yet to be told."""
        return briefing_json(self._briefing(now))

    def tell(self, names: Names = (), now: Instant | None = None) -> list[dict[str, Any]]:
        """Gives the slips of these people or desks, or everyone's, and records them as told."""
        briefing, teller = self._briefing(now), self._file.teller
        slips = briefing.slips_of([names] if isinstance(names, str) else list(names))
        teller.mark(briefing, [slip.shift for slip in slips])
        teller.publish(briefing.now)
        return [slip_json(briefing, slip) for slip in slips]

    def sheets(
        self,
        path: str | Path,
        date: Date = None,
        *,
        everyone: bool = False,
        now: Instant | None = None,
    ) -> list[str]:
        """A workbook of the sheets that changed since they were last printed. Gives their desks."""
        teller, instant = self._file.teller, _instant_or_none(now)
        shifts = save_sheets(teller, Path(path), instant, date_of(date), everyone)
        teller.publish(instant)
        return [shift.name for shift in shifts]

    def publish(
        self,
        *,
        board: str | Path | None = None,
        stale: int | None = None,
        feed: str | Path | None = None,
        columns: Wanted | None = None,
        now: Instant | None = None,
    ) -> None:
        """Rewrite the board and the feed. What is given is kept for each change; "" stops one."""
        teller, listed = self._file.teller, None if columns is None else feed_columns(columns)
        given = {"board": board, "stale": stale, "feed": feed, "columns": listed}
        if chosen := {key: value for key, value in given.items() if value is not None}:
            teller.choose_outlets(**chosen)
        if trouble := teller.publish(_instant_or_none(now)):
            raise InputError(" ".join(trouble))

    def _draft(self, date: Date, days: int | None) -> RotaDraft:
        return RotaDraft(self._file, period_in(self._file, date_of(date), days))

    def _period(self, date: Date, days: int, settings: Mapping[str, Any]) -> OfficePeriod:
        first, given = date_of(date), SetUp(*given_set_up(settings, None))
        return OfficePeriod(self._file, first, days, given, warn_of)

    def _briefing(self, now: Instant | None) -> DutyBriefing:
        return self._file.teller.briefing(_instant_or_none(now))

    def _stretch(self, date: Date, days: int) -> Stretch:
        return Stretch.checked(date_of(date) or self._file.today(), days)


def _with_settings(
    timeline: Timeline,
    date: datetime.date,
    settings: Mapping[str, Value | None],
    desks: Desks | None = None,
) -> Timeline:
    given = SetUp(*given_set_up(settings, desks))
    return timeline if given == SetUp() else with_set_up_from(timeline, date, given, warn_of)


def _instant(when: Instant) -> int:
    try:
        return instant_of(datetime.datetime.fromisoformat(when) if isinstance(when, str) else when)
    except ValueError as error:
        raise InputError(f"{when!r} is not an instant such as 2024-05-06T14:30Z.") from error


def _instant_or_none(when: Instant | None) -> int | None:
    return None if when is None else _instant(when)
