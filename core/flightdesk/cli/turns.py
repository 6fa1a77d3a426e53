"""`flightdesk staff` for a period: designing or trying a few turns that last the week."""

from __future__ import annotations

import argparse
import datetime
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from flightdesk.analysis.designing import DesignProgress
from flightdesk.analysis.hours import format_hours
from flightdesk.analysis.shifts import NO_COMPLIANCE
from flightdesk.analysis.staffing.terms import ShiftTerms
from flightdesk.cli import plan_report
from flightdesk.cli.problem_options import given_settings, has_workload, require_inputs_kept
from flightdesk.cli.reading_options import reading_options
from flightdesk.cli.solving import started_solver
from flightdesk.cli.stretch_report import stretch_json
from flightdesk.cli.terminal import (
    NO_PLAN,
    SUCCESS,
    print_json,
    print_table,
    running_text,
    status_line,
    stop_on_interrupt,
    tell,
)
from flightdesk.cli.week import OnceEach, require_week_output
from flightdesk.files.desks import write_turns
from flightdesk.files.office import is_office, is_same_place
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.opening import is_project_file
from flightdesk.files.saving import require_savable
from flightdesk.files.schedule.days import ScheduleFile
from flightdesk.files.week.period import FilePeriod, OfficePeriod
from flightdesk.files.week.planning import SetUp
from flightdesk.files.week.saving import save_week
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import USUAL_DAYS, Stretch
from flightdesk.model.tags import format_tags
from flightdesk.model.turn_table import Turn
from flightdesk.office.records import format_instant
from flightdesk.office.timeline import Timeline
from flightdesk.project.wording import describe_rules, format_figure
from flightdesk.solve.result import Result
from flightdesk.turns import wording
from flightdesk.turns.accepting import what_is_not_kept
from flightdesk.turns.design import TradeOff, TurnDesign, WeekTrial, weekly_hours
from flightdesk.turns.headcount import Rotation, headcount
from flightdesk.turns.review import Review, require_weeks, review, todays_turns
from flightdesk.turns.run import design_turns
from flightdesk.turns.terms import TurnTerms


def run(args: argparse.Namespace, shift_terms: ShiftTerms) -> int:

    _require_output(args)
    require_weeks(args.try_weeks)
    rotation = Rotation.typed(args.rotation or "", args.absence)
    terms = TurnTerms.typed(
        shift_terms,
        *(args.turns, args.fix or "", args.on_duty or "", args.spare or 0, args.qualified or ""),
    )
    with ExitStack() as stack:
        worker = None if args.check else stack.enter_context(started_solver(warm=False))
        period = _open(args, stack)
        timeline, stretch, design = period.timeline, period.stretch, TurnDesign(period.stretch)
        if args.check and not todays_turns(timeline, stretch):
            raise InputError("There are no turns to check: give --desks-file, with hours.")
        since = _since(args, period)
        with stop_on_interrupt() as should_stop, status_line() as show:
            if not args.check:
                design = design_turns(
                    *(timeline, stretch, terms),
                    worker=worker,
                    on_progress=lambda progress: show(_progress_text(progress)),
                    should_stop=should_stop,
                )
            show("Trying the turns")
            tried = review(
                timeline, stretch, design.turns, period.load, args.try_weeks, should_stop
            )
        try:
            is_done = bool(design.timeline) and _write(args, period, design, since)
        finally:  # print the answer even if writing fails
            _report(timeline, None if args.check else design, tried, rotation, stretch, args.json)
    if args.check:
        is_done = all(trial.verdict == "holds" for trial in tried.today if not trial.as_flown)
    return SUCCESS if is_done else NO_PLAN


def _require_output(args: argparse.Namespace) -> None:
    require_inputs_kept(args)
    if args.check and (args.out or args.desks_out):
        raise InputError("--check designs no turns, so it has nothing to write.")
    if args.out and is_office(args.out):
        if isinstance(args.out, Path) and args.out.exists() and not _is_accepted(args):
            raise InputError(
                f"{args.out} holds an office already. To change its turns, give it as FILE too."
            )
        require_savable(args.out)
    elif args.out:
        require_week_output(args)
    if args.since and not _is_accepted(args):
        raise InputError("--since is for an office that is both FILE and --out.")


def _is_accepted(args: argparse.Namespace) -> bool:
    """Whether --out is the same office as FILE, so that the new turns are stored in it."""
    return bool(args.out and is_office(args.out) and is_same_place(args.out, args.file))


def _open(args: argparse.Namespace, stack: ExitStack) -> FilePeriod | OfficePeriod:
    given = SetUp(given_settings(args), args.desks_file)
    if is_office(args.file):
        office = stack.enter_context(StoredOffice(args.file, tell=tell))
        days = USUAL_DAYS if args.days is None else args.days
        return OfficePeriod(office, args.date, days, given, tell)
    if is_project_file(args.file):
        raise InputError(
            f"{args.file} is one day's project. A period needs a schedule or an office."
        )
    with status_line() as show:
        show(f"Reading {args.file}")
        file = ScheduleFile(args.file, reading_options(args))
    return FilePeriod(file, args.days, given, OnceEach(has_workload(args, Timeline().set_up)))


def _since(args: argparse.Namespace, period: FilePeriod | OfficePeriod) -> datetime.date | None:
    """The date from which the new turns hold, or None if they are not stored in the office.

    It is found before the search, so that a wrong --since is refused at once.
    """
    if isinstance(period, OfficePeriod) and _is_accepted(args):
        return period.first_date(args.since)
    return None


def _write(
    args: argparse.Namespace,
    period: FilePeriod | OfficePeriod,
    design: TurnDesign,
    since: datetime.date | None,
) -> bool:
    """Write --desks-out and --out. Return False if a day of the office has no plan on the turns."""

    timeline = period.timeline
    for note in (
        design.reason,
        what_is_not_kept(timeline.turns_on(design.stretch.last), design.turns),
    ):
        if note:
            tell(note)
    if args.desks_out:
        write_turns(args.desks_out, design.turns, timeline.clock(design.stretch.first).zone)
        tell(f"Wrote {args.desks_out}")
    if since and isinstance(period, OfficePeriod):
        with stop_on_interrupt() as should_stop, status_line() as show:
            week = period.accept(design.turns, since, lambda p: show(p.phase), should_stop)
        tell(f"Wrote {args.out}, with these turns from {since}.")
        failures = week.run.failures if week.run else {}
        for date, reason in failures.items():
            tell(f"Warning: {date} has no plan on them. {reason}")
        return not failures
    if args.out and is_office(args.out):
        with StoredOffice(args.out, create=True, tell=tell) as office:
            office.keep_new(design.week)
    elif args.out:
        for warning in save_week(args.out, design.week):
            tell(f"Warning: {warning}")
    if args.out:
        tell(f"Wrote {args.out}")
    return True


def _progress_text(progress: DesignProgress[TurnDesign]) -> str:
    figures = {"hours": progress.design.hours, "bound": progress.design.hours_bound}
    return running_text(progress.seconds, figures, progress.phase)


def _report(
    timeline: Timeline,
    design: TurnDesign | None,
    tried: Review,
    rotation: Rotation,
    stretch: Stretch,
    as_json: bool,
) -> None:
    """Print the design and its trials. With no design (--check), report on today's turns alone."""
    today = todays_turns(timeline, stretch)
    if as_json:
        answer = (
            _design_json(design) | _turns_json(design.turns, tried.new, rotation) if design else {}
        )
        answer |= {"hours": design.hours} if design else {}
        known = _turns_json(today, tried.today, rotation) if today else None
        print_json(answer | {"today": known, "note": NO_COMPLIANCE})
    elif design is None:
        _print_turns(timeline.turn_clock(stretch.last).label, today)
        print(f"\n{format_figure(weekly_hours(today))} paid hours a week.")
        print(wording.describe_headcount(today, rotation))
        _print_trials(timeline, "Today's", tried.today)
    elif design.timeline is None:
        plan_report.print_no_plan(_result(design))
    else:
        _print_design(timeline, design, today, tried, rotation)


def _result(design: TurnDesign) -> Result:
    return Result(
        design.status,
        "hours",
        seconds=design.seconds,
        seconds_to_best=design.seconds_to_best,
        reason=design.reason,
        ending=design.ending,
    )


def _design_json(design: TurnDesign) -> dict[str, Any]:
    planned: dict[str, Any] = {"busiest": None, "briefed": None, "shifts": [], "holdings": []}
    if design.timeline:
        figures = design.week.figures
        planned = {"busiest": figures.busiest, "briefed": figures.briefed} | stretch_json(figures)
    return {
        "status": design.status,
        "objective": "hours",
        "hours_bound": design.hours_bound,
        "lower_bound": design.hours_bound,
        "seconds": round(design.seconds, 4),
        "seconds_to_best": round(design.seconds_to_best, 4),
        "ending": design.ending,
        "reason": design.reason,
        "date": design.stretch.first.isoformat(),
        "days": design.stretch.days,
        "by_turns": [{"turns": turns, "hours": hours} for turns, hours in design.by_turns],
        "by_cap": [{"cap": cap, "hours": hours} for cap, hours in design.by_cap],
    } | planned


def _turns_json(
    turns: Sequence[Turn], trials: Sequence[WeekTrial], rotation: Rotation
) -> dict[str, Any]:
    rows = [
        {
            "name": turn.name,
            "opens": format_time((turn.opens or 0) % DAY),
            "closes": format_time((turn.closes or 0) % DAY),
            "tags": sorted(turn.desks[0].tags),
            "people": turn.people,
        }
        for turn in turns
        if not turn.date
    ]
    employed = headcount(turns, rotation)
    return {
        "hours": weekly_hours(turns),
        "turns": rows,
        "headcount": {"people": employed.people, **employed._asdict()},
        "trials": list(map(_trial_json, trials)),
    }


def _trial_json(trial: WeekTrial) -> dict[str, Any]:
    return {
        "date": trial.stretch.first.isoformat(),
        "days": trial.stretch.days,
        "as_flown": trial.as_flown,
        "verdict": trial.verdict,
        "idle_hours": trial.idle_hours,
        "unfilled": list(map(format_instant, trial.unfilled)),
        "hours": [
            {"from": format_instant(since), "needed": needed, "on_duty": on_duty}
            for since, needed, on_duty in trial.hours
        ],
    }


def _print_design(
    timeline: Timeline, design: TurnDesign, today: Sequence[Turn], tried: Review, rotation: Rotation
) -> None:
    _print_turns(timeline.clock(design.stretch.first).label or "Z" * timeline.is_utc, design.turns)
    print(f"\n{wording.describe_turns(design, today)}")
    print(wording.describe_headcount(design.turns, rotation))
    _print_trade_off("Turns", design.by_turns)
    _print_trade_off("Cap", design.by_cap)
    if design.by_turns or design.by_cap:
        print(wording.UNFILLED_NOTE)
    _print_trials(timeline, "These", tried.new)
    _print_trials(timeline, "Today's", tried.today)
    print(f"\nRules: {'; '.join(describe_rules(timeline.set_up.problem)) or 'none'}.")
    print(NO_COMPLIANCE, plan_report.ending(_result(design)), sep="\n")


def _print_turns(clock: str, turns: Sequence[Turn]) -> None:
    turns = [turn for turn in turns if not turn.date]
    tags = [format_tags(turn.desks[0].tags) for turn in turns]
    headers = ["Turn", f"Hours ({clock})" if clock else "Hours", "Length", *wording.WEEKDAYS]
    rows = [
        [
            *(turn.name, wording.turn_hours(turn)),
            *(format_hours((turn.closes or 0) - (turn.opens or 0)), *turn.people),
            *[own] * any(tags),
        ]
        for turn, own in zip(turns, tags, strict=True)
    ]
    print_table(headers + ["Qualified"] * any(tags), rows)


def _print_trade_off(title: str, points: Sequence[TradeOff]) -> None:
    if points:
        print()
        headers = [title, *(format_figure(point.setting) for point in points)]
        print_table(headers, [["Hours", *(point.hours for point in points)]])


def _print_trials(timeline: Timeline, whose: str, trials: Sequence[WeekTrial]) -> None:
    if trials:
        print(f"\n{whose} turns:")
        for trial in trials:
            print(f"  {wording.trial_title(trial)}: {wording.describe_trial(timeline, trial)}.")
        if warning := wording.describe_outgrowing(trials, trials[0], whose.lower()):
            print(f"Warning: {warning}")
