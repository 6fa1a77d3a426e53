"""`flightdesk staff`: how many people the day needs, and when."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from flightdesk.analysis.designing import DesignProgress
from flightdesk.analysis.hours import format_hours
from flightdesk.analysis.shifts import NO_COMPLIANCE
from flightdesk.analysis.staffing.design import ShiftDesign
from flightdesk.analysis.staffing.run import design_shifts
from flightdesk.analysis.staffing.terms import RANGE_STEP, ShiftTerms
from flightdesk.cli import plan_report
from flightdesk.cli.problem_options import (
    add_output_options,
    add_problem_options,
    project_from_args,
)
from flightdesk.cli.reading_options import add_reading_options, iso_date
from flightdesk.cli.solving import started_solver, write_output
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
from flightdesk.files.desks import require_desks_writable, write_desks
from flightdesk.files.office import address_of
from flightdesk.model.clock import format_time
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.stretch import MOST_DAYS, USUAL_DAYS
from flightdesk.project import Project
from flightdesk.project.designed_shifts import (
    describe_design,
    describe_qualified,
    what_is_left_behind,
    with_design,
)
from flightdesk.project.wording import describe_handovers, describe_rules
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import Result

_PERIOD_OPTIONS = (
    *("days", "turns", "fix", "on_duty", "spare", "qualified"),
    *("rotation", "absence", "try_weeks", "check", "since"),
)


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "staff",
        usage="%(prog)s FILE --max-load N | --dispatchers N [--days N --turns K] [options]",
        description="Choose the shifts with the fewest paid hours that keep the rules, or those "
        "with the lightest busiest desk for the people you have. With --days or --turns, "
        f"design a few turns that last the week. {NO_COMPLIANCE}",
    )
    parser.add_argument(
        "file",
        type=address_of,
        metavar="FILE",
        help="a schedule, roster or project; for a period, a schedule or office",
    )
    _add_shift_options(parser)
    _add_period_options(parser)
    add_problem_options(parser, desk_count=False)
    add_output_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def _add_shift_options(parser: argparse.ArgumentParser) -> None:
    group, usual = parser.add_argument_group("shifts"), SolveOptions()
    group.add_argument(
        "--dispatchers",
        type=int,
        metavar="N",
        help="the number of people, each of whom works one shift",
    )
    group.add_argument("--lengths", default="", metavar="LIST", help="in hours (default: 8,10)")
    group.add_argument(
        "--starts",
        default="",
        metavar="LIST",
        help=f"such as 06:00,13:00-15:00, where a range goes in steps of {RANGE_STEP} min "
        "(default: every hour)",
    )
    group.add_argument(
        "--no-starts", default="", metavar="LIST", help="bar these starts, such as 00:00-03:59"
    )
    group.add_argument(
        "--overlap", type=int, default=0, metavar="N", help="each shift comes N paid minutes early"
    )
    group.add_argument(
        "--most-shifts", default="", metavar="LIST", help="10=20 allows 20 shifts of 10 hours"
    )
    group.add_argument(
        "--daily", action="store_true", help="a pattern that can be worked day after day"
    )
    group.add_argument("--desks-out", type=Path, metavar="FILE", help="write a desks file (.csv)")
    group.add_argument(
        "--time-limit", type=float, metavar="S", help=f"seconds (default: {usual.time_limit:g})"
    )
    group.add_argument("--seed", type=int, metavar="N", help=f"default: {usual.seed}")


def _add_period_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("turns that last the week", "Any of these asks for a period.")
    add = group.add_argument
    add(
        "--days",
        type=int,
        metavar="N",
        help=f"1 to {MOST_DAYS}, from --date (default: {USUAL_DAYS})",
    )
    add("--turns", type=int, metavar="K", help="the most turns (default: any number)")
    add("--fix", metavar="LIST", help="turns that must be worked, such as 06:00-14:00")
    add("--on-duty", metavar="LIST", help="22:00-06:00=2 keeps 2 people on duty at night")
    add("--spare", type=int, metavar="N", help="people on duty beyond those that the flights need")
    add("--qualified", metavar="LIST", help="ETOPS=1 puts 1 such person on each turn")
    add("--rotation", metavar="ON/OFF", help="days on and off, for the headcount (default: 6/3)")
    add(
        "--absence",
        type=float,
        metavar="PERCENT",
        help="leave, training and sickness (default: 15)",
    )
    add(
        "--try-weeks",
        type=int,
        metavar="N",
        help="try the turns on the next N weeks, and on the days as they were flown",
    )
    add(
        "--check",
        action="store_true",
        default=None,
        help="design nothing, and try the turns of the office or of --desks-file",
    )
    add(
        "--since",
        type=iso_date,
        metavar="DATE",
        help="with an office as FILE and --out, the date from which the turns hold "
        "(default: --date, or tomorrow if that has begun)",
    )


def run(args: argparse.Namespace) -> int:
    _require_desks_out(args)
    if any(getattr(args, name) is not None for name in _PERIOD_OPTIONS):
        from flightdesk.cli import turns  # one day needs neither an office nor its database

        return turns.run(args, _terms(args, OfficeClock()))
    with started_solver(args.out, warm=False) as worker:
        before = project_from_args(args)
        terms = _terms(args, before.office_clock)
        with stop_on_interrupt() as should_stop, status_line() as show:
            design = design_shifts(
                before.problem,
                terms,
                before.options,
                worker=worker,
                on_progress=lambda progress: show(_progress_text(progress)),
                should_stop=should_stop,
            )
    project = with_design(before, design) if design.plan else before
    try:
        if design.plan:
            for note in filter(None, (design.reason, what_is_left_behind(before, project))):
                tell(note)
            _write(args, project)
    finally:  # print the answer even if writing fails
        if args.json:
            print_json(_json(project, design))
        else:
            _print_text(before, project, design)
    return SUCCESS if design.plan else NO_PLAN


def _terms(args: argparse.Namespace, clock: OfficeClock) -> ShiftTerms:
    typed = (args.lengths, args.starts, args.most_shifts)
    return ShiftTerms.typed(
        *typed, args.dispatchers, args.daily, clock, args.no_starts, args.overlap
    )


def _require_desks_out(args: argparse.Namespace) -> None:
    if args.desks_out:
        others = {"the schedule": args.file, "--out": args.out, "--workload": args.workload}
        for what, other in others.items():
            if other and Path(other).resolve() == args.desks_out.resolve():
                raise InputError(f"--desks-out and {what} are both {other}: choose another name.")
        require_desks_writable(args.desks_out)


def _write(args: argparse.Namespace, project: Project) -> None:
    try:
        if args.desks_out:
            with stop_on_interrupt():
                write_desks(args.desks_out, project.problem.desks, project.office_clock)
            tell(f"Wrote {args.desks_out}")
    finally:
        write_output(args, project)


def _progress_text(progress: DesignProgress[ShiftDesign]) -> str:
    design = progress.design
    figures = {design.aim: getattr(design, design.aim), "bound": design.lower_bound}
    return running_text(progress.seconds, figures, progress.phase)


def _result(project: Project, design: ShiftDesign) -> Result:
    figures = evaluate(project.problem, design.plan) if design.plan else None
    bound = design.lower_bound
    if figures and bound and design.aim == "busiest":
        # the bound is for several days in a row, and this plan is of one day
        bound = min(bound, figures.busiest)
    return Result(
        design.status,
        design.aim,
        design.plan,
        figures,
        bound,
        seconds=design.seconds,
        seconds_to_best=design.seconds_to_best,
        reason=design.reason,
        ending=design.ending,
    )


def _json(project: Project, design: ShiftDesign) -> dict[str, Any]:
    answer = plan_report.result_json(project.problem, _result(project, design))
    for entry, desk in zip(answer["desks"], design.desks, strict=True):
        entry |= {"tags": sorted(desk.tags), "repeats": desk.repeats or None}
    turns = (
        turn._asdict() | {"opens": format_time(turn.opens), "closes": format_time(turn.closes)}
        for turn in design.turns
    )
    return answer | {
        "hours": design.hours,
        "hours_bound": design.hours_bound,
        "people": design.people,
        "turns": list(turns),
        "days": design.days,
        "busiest_of_days": design.busiest,
        "curve": [{"cap": cap, "hours_bound": hours} for cap, hours in design.curve],
        "note": NO_COMPLIANCE,
    }


def _print_text(before: Project, project: Project, design: ShiftDesign) -> None:
    result = _result(project, design)
    if result.figures is None:
        plan_report.print_no_plan(result)
        return
    clock, turns = project.office_clock, design.turns

    def hours(on: OfficeClock) -> list[object]:
        return [f"{on.format(turn.opens)}–{on.format(turn.closes)}" for turn in turns]

    columns: dict[str, list[object]] = {"Turn": [turn.name for turn in turns]}
    if clock.zone:
        columns[f"Hours ({clock.label})"] = hours(clock)
    columns["Hours (Z)" if project.problem.schedule.utc else "Hours"] = hours(OfficeClock())
    columns["Length"] = [format_hours(turn.closes - turn.opens) for turn in turns]
    columns["People"] = [turn.people for turn in turns]
    if any(turn.qualified for turn in turns):
        columns["Of whom qualified"] = [describe_qualified(turn) for turn in turns]
    print_table(list(columns), list(zip(*columns.values(), strict=True)))
    lines = (
        describe_design(design, evaluate(before.problem, before.plan)),
        describe_handovers(result.figures),
        f"Rules: {'; '.join(describe_rules(project.problem)) or 'none'}.",
        NO_COMPLIANCE,
        plan_report.ending(result),
    )
    print("", *filter(None, lines), sep="\n")
