"""`flightdesk week`: plan several days in turn, on steady desks."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flightdesk.cli import report
from flightdesk.cli.problem_options import (
    add_like_options,
    add_problem_options,
    add_solve_options,
    earlier_plan,
    has_workload,
    with_flags,
)
from flightdesk.cli.reading_options import add_reading_options, reading_options
from flightdesk.cli.solving import started_solver
from flightdesk.cli.terminal import (
    BAD_INPUT,
    NO_PLAN,
    SUCCESS,
    print_json,
    print_table,
    status_line,
    stop_on_interrupt,
    tell,
)
from flightdesk.files import week_files
from flightdesk.model.errors import InputError
from flightdesk.project import Project
from flightdesk.project.like import with_set_up_of
from flightdesk.project.week import MOST_DAYS, USUAL_DAYS, Week, WeekDay, plan_days, with_week_aim
from flightdesk.project.week_table import day_figures, day_title, describe_week
from flightdesk.project.workload_wording import notes_in_force
from flightdesk.solve.result import Result

if TYPE_CHECKING:
    from flightdesk.files.schedule_file import ScheduleFile
    from flightdesk.solve.worker import SolverProcess

_HEADERS = ("Day", "Flights", "Carried", "Busiest", "Lightest", "Recurring", "Kept", "Seconds")


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "week",
        usage="%(prog)s FILE --date D --days N --desks M [options]",
        description="Plan several days in turn. Each keeps the recurring flights on their desks, "
        "and counts what the day before leaves. The time limit is for each day. Ctrl-C stops, "
        "and keeps the days so far.",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="an SSIM file or a longer table")
    parser.add_argument(
        "--days",
        type=int,
        metavar="N",
        help=f"1 to {MOST_DAYS}, from --date (default: {USUAL_DAYS}, or as many as the file has)",
    )
    add_problem_options(parser)
    add_like_options(parser)
    add_solve_options(parser)
    output = parser.add_argument_group("output")
    output.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="write a workbook (.xlsx), and beside it a .flightdesk file for each day",
    )
    output.add_argument(
        "--json", action="store_true", help="print one JSON object and nothing else"
    )
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    _require_output(args)
    faults: list[str] = []
    with started_solver(args) as solver:
        like = earlier_plan(args)
        schedule = _open(args, like)
        dates = schedule.dates(args.days)
        first, said = schedule.first_of(dates), set[str]()
        notes = first.problem.schedule.notes
        _say_once(said, "", notes_in_force(notes, has_workload(args, like or first)))
        set_up = with_flags(with_set_up_of(first, like)[0] if like else first, args)
        if not (args.desk_count or args.desks_file or like or set_up.has_desks):
            raise InputError(f"{args.file} names no desks: say how many with --desks M.")
        set_up = set_up if args.objective or like else with_week_aim(set_up)
        week = Week.ahead(dates, set_up.rest, like)
        with stop_on_interrupt() as should_stop:
            solve = _solving(solver, should_stop)
            for day in plan_days(dates, schedule.day, set_up, like, solve, should_stop):
                week = week.with_day(day)
                _say_once(said, f"{day_title(day)}: ", day.warnings)
                _write(args, faults, week_files.save_day, day)  # whatever befalls later days
            if week.plans:
                _write(args, faults, week_files.save_week_workbook, week)
    _report(args, week, set_up.options.objective, faults)
    return BAD_INPUT if faults else SUCCESS if len(week.plans) == len(dates) else NO_PLAN


def _require_output(args: argparse.Namespace) -> None:
    if args.out:
        week_files.require_week_savable(args.out)
        for given in filter(None, (args.file, args.like)):
            if args.out.exists() and given.exists() and args.out.samefile(given):
                raise InputError(f"--out would replace {given}: choose another name.")


def _open(args: argparse.Namespace, like: Project | None) -> ScheduleFile:
    from flightdesk.files.schedule_file import ScheduleFile  # --help need not load the reader

    with status_line() as show:
        show(f"Reading {args.file}")
        return ScheduleFile(args.file, reading_options(args), like)


def _solving(solver: SolverProcess, should_stop: Callable[[], bool]) -> Callable[[Project], Result]:
    def solve(day: Project) -> Result:
        date = day.problem.schedule.date
        with status_line() as show:
            return solver.solve(
                day.problem,
                day.options,
                on_progress=lambda its: show(f"{date}  {its.phase}  (Ctrl-C stops)"),
                should_stop=should_stop,
            )

    return solve


def _say_once(said: set[str], prefix: str, notes: Iterable[str]) -> None:
    for note in notes:
        if note not in said:
            said.add(note)
            tell(prefix + note)


def _write(
    args: argparse.Namespace, faults: list[str], save: Callable[[Path, Any], None], what: object
) -> None:
    """A full disk must not cost the answer, or the other days."""
    try:
        if args.out:
            save(args.out, what)
    except InputError as error:
        faults.append(str(error))


def _report(args: argparse.Namespace, week: Week, objective: str, faults: list[str]) -> None:
    for fault in faults:
        tell(f"flightdesk: {fault}")
    if args.out and week.plans and not faults:
        example = week_files.day_path(args.out, next(d.date for d in week.days if d.planned))
        tell(f"Wrote {args.out}, and beside it each day's project, such as {example.name}")
    for day in week.days if args.out else ():
        if day.reason and (old := week_files.day_path(args.out, day.date)).exists():
            tell(f"Warning: {old} is left from an earlier run.")
    if args.json:
        days = [_day_json(day, objective) for day in week.days]
        print_json({"days": days, "short_rests": _rests_json(week)})
        return
    print_table(_HEADERS, list(map(_day_row, week.days)))
    print(f"\n{describe_week(week)}")
    for day in week.days:
        if day.reason:
            print(f"{day_title(day)}: {day.reason}")
    for rest in week.short_rests:
        print(f"Warning: {rest}")


def _day_row(day: WeekDay) -> tuple[object, ...]:
    if not (day.result and (its := day_figures(day))):
        return (day_title(day), "no plan", *[""] * (len(_HEADERS) - 2))
    sizes = (its.flights, its.carried, its.busiest, its.lightest, its.recurring)
    return (day_title(day), *sizes, its.kept_share, round(day.result.seconds, 1))


def _day_json(day: WeekDay, objective: str) -> dict[str, Any]:
    if day.project and day.result:
        solved = report.result_json(day.project.problem, day.result)
    else:
        solved = report.unsolved_json(objective, day.reason)
    return {"date": day.date.isoformat(), **solved, "notes": day.notes}


def _rests_json(week: Week) -> list[dict[str, Any]]:
    return [
        {
            "dispatcher": rest.dispatcher,
            "date": rest.after.date.isoformat(),
            "desk": rest.after.desk.name,
            "after": rest.before.desk.name,
            "minutes": rest.minutes,
        }
        for rest in week.short_rests
    ]
