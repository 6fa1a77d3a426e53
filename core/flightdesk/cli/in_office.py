"""`check`, `solve` and `replan` when the file given is an office."""

from __future__ import annotations

import argparse
import dataclasses
import datetime
import time

from flightdesk.cli.event_options import given_events
from flightdesk.cli.live_report import live_json, messages_json, print_live, print_messages
from flightdesk.cli.problem_options import given_settings, require_inputs_kept, writes_the_office
from flightdesk.cli.reading_options import reading_options
from flightdesk.cli.solving import planning
from flightdesk.cli.stretch_report import print_week, report_week, stretch_json, week_json
from flightdesk.cli.terminal import NO_PLAN, SUCCESS, print_json, tell
from flightdesk.files.messages import read_messages
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.saving import require_savable, save
from flightdesk.files.week.planning import SetUp, read_revised_days, with_set_up_from
from flightdesk.files.week.saving import require_week_savable, save_week
from flightdesk.live.news import News
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.stretch import Stretch
from flightdesk.model.wording import count
from flightdesk.office.day_problem import PlanRequest
from flightdesk.office.figures import StretchFigures
from flightdesk.office.holdings import refitted
from flightdesk.office.inbox import in_order_of_arrival
from flightdesk.office.planning import plan_stretch
from flightdesk.office.records import instant_of, midnight
from flightdesk.office.schedule import ListedDay, stretch_of, with_schedule
from flightdesk.office.timeline import Timeline
from flightdesk.office.views import day_alone, day_view
from flightdesk.office.week import Week
from flightdesk.office.wording import log_entry
from flightdesk.project.settings import problem_settings

_FAULTS_SHOWN = 40


def check(args: argparse.Namespace) -> int:
    """Report the figures and broken rules of a stretch of the office.

    Rules given as flags apply to this check only, and are not stored.
    """
    with StoredOffice(args.file, tell=tell) as office:
        stretch = _stretch(args, office)
        at = args.at and instant_of(args.at)
        timeline = office.for_planning(stretch) if at is None else office.as_it_was(stretch, at)
        office.require_legs(timeline, stretch)
    week = Week(_with_flags(timeline, stretch.first, args), stretch)
    faults = week.faults()
    try:
        _export(args, week)
    finally:
        if args.json:
            about = {"valid": not faults, "settings": problem_settings(week.timeline.set_up)}
            print_json(about | week_json(week) | {"broken_rules": faults})
        else:
            print_week(week)
            print(f"{count(len(faults), 'broken rule')}:" if faults else "No rule is broken.")
            for fault in faults[:_FAULTS_SHOWN]:
                print(f"  {fault}")
            if len(faults) > _FAULTS_SHOWN:
                print(f"  and {len(faults) - _FAULTS_SHOWN:,} more, which --json lists")
    return NO_PLAN if faults else SUCCESS


def plan(args: argparse.Namespace, afresh: bool) -> int:
    """Plan a stretch of the office, for `solve` (`afresh`) or for `replan` without --now.

    `replan` takes in any revised schedule, and moves few flights.
    """
    flags = ("delay", "cancel", "close", "open", "events", "messages", "dismiss_waiting")
    if not afresh and any(getattr(args, flag) for flag in flags):
        raise InputError("In an office, news needs its time: give --now, as 2024-05-06T14:30Z.")
    with StoredOffice(args.file, tell=tell) as office, planning(args) as terminal:
        is_kept = _is_kept(args)
        revised = [] if afresh else _revised(args, office, office.today(), estimates=False)
        stretch = stretch_of(revised) if revised else _stretch(args, office)
        before = office.for_planning(stretch)
        now = before.now()
        timeline = _with_flags(before, stretch.first, args)
        timeline = refitted(
            timeline, with_schedule(timeline, revised, now, bool(revised) and args.trust_file), now
        )
        office.require_legs(timeline, stretch)
        request = PlanRequest(stretch, afresh, now, None if afresh else args.max_moves)
        run = plan_stretch(timeline, request, *terminal)
        terminal.on_progress(None)
        week = Week(run.timeline, stretch, run)
        try:
            if is_kept:
                title = "Solve" if afresh else "Re-plan"
                week = office.keep_week(before, week, "schedule" if revised else "plan", title)
                tell(f"Wrote {args.out}")
            else:
                _export(args, week)
        finally:
            report_week(week, args.json)
    return NO_PLAN if run.failures else SUCCESS


def tend(args: argparse.Namespace) -> int:
    began = time.perf_counter()
    if args.desks_file or args.desk_count:
        raise InputError("On the day, use --open and --close. 'week' or 'solve' takes other turns.")
    news = News(None, (), dict(args.delay), args.cancel, args.open, args.close, args.trust_file)
    messages = read_messages(args.messages)
    news = dataclasses.replace(news, events=list(given_events(args)), messages=messages)
    with StoredOffice(args.file, tell=tell) as office:
        is_kept, now = _is_kept(args), _now(args, office)
        set_up = office.store.timeline()
        date, dismissed = set_up.date_at(now), list(set_up.waiting) * args.dismiss_waiting
        news = dataclasses.replace(news, dismissed=dismissed)
        revised = _revised(args, office, date, estimates=True)
        done = office.tend(
            now, news, revised, args.max_moves, lambda t: _with_flags(t, date, args), is_kept
        )
    view, waiting = day_view(done.after, date, now), in_order_of_arrival(done.after)
    figures = evaluate(view.problem, view.plan)
    log = [log_entry(note, date) for note in done.change.notes]
    try:
        if args.out:
            if not is_kept:
                save(args.out, view)
            tell(f"Wrote {args.out}")
    finally:
        if args.json:
            seconds, before = time.perf_counter() - began, day_view(done.before, date, now)
            day = live_json(before, view, figures, done.advice, log, seconds)
            day |= {"messages": messages_json(done.receipt, waiting)}
            stretch = Stretch.checked(args.date or date, args.days or 1)
            print_json(
                day | {"date": date.isoformat()} | stretch_json(StretchFigures(done.after, stretch))
            )
        else:
            advised = {view.flights[move.flight].name for move in done.advice.moves}
            news_alone = [entry for entry in log if not (entry.target and entry.flight in advised)]
            print_live(view, figures, done.advice, news_alone)
            print_messages(done.receipt if args.messages else None, waiting)
    return SUCCESS


def _now(args: argparse.Namespace, office: StoredOffice) -> int:
    """The instant that --now gives. A time of day is on --date, or else the office's today."""
    if isinstance(args.now, datetime.datetime):
        return instant_of(args.now)
    return midnight(args.date or office.today()) + int(args.now)


def _stretch(args: argparse.Namespace, office: StoredOffice) -> Stretch:
    return Stretch.checked(args.date or office.today(), 1 if args.days is None else args.days)


def _revised(
    args: argparse.Namespace, office: StoredOffice, today: datetime.date, estimates: bool
) -> list[ListedDay]:
    if not args.revised:
        return []
    options = dataclasses.replace(reading_options(args), estimates=estimates)
    return read_revised_days(args.revised, options, office.store, today, args.days, tell)


def _with_flags(timeline: Timeline, date: datetime.date, args: argparse.Namespace) -> Timeline:
    require_inputs_kept(args)
    given = SetUp(given_settings(args), args.desks_file, getattr(args, "desk_count", None))
    return timeline if given == SetUp() else with_set_up_from(timeline, date, given, tell)


def _is_kept(args: argparse.Namespace) -> bool:
    is_kept = writes_the_office(args)
    if args.out:
        require_savable(args.out)
    return is_kept


def _export(args: argparse.Namespace, week: Week) -> None:
    """Write --out, unless it is the office: one day as a roster or project, more as a workbook."""
    if not args.out or _is_kept(args):
        return
    if week.stretch.days == 1:
        save(args.out, day_alone(week.timeline, week.stretch.first))
    else:
        require_week_savable(args.out)
        for warning in save_week(args.out, week):
            tell(f"Warning: {warning}")
    tell(f"Wrote {args.out}")
