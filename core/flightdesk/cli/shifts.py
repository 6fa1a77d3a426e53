"""`flightdesk shifts`: who sits at each desk when."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from flightdesk.analysis.hours import format_hours, parse_hours, parse_lengths, parse_starts
from flightdesk.analysis.shift_list import ShiftList, list_shifts, with_hours_fixed
from flightdesk.analysis.shifts import NO_COMPLIANCE, ShiftRules, Staffing, require_all_day_desks
from flightdesk.cli.plan_report import leg_json
from flightdesk.cli.problem_options import (
    add_output_options,
    add_problem_options,
    project_from_args,
    require_plan,
)
from flightdesk.cli.reading_options import add_reading_options
from flightdesk.cli.solving import write_output
from flightdesk.cli.terminal import NO_PLAN, SUCCESS, print_json, print_table
from flightdesk.files.office import address_of
from flightdesk.model.clock import format_time
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.problem import Problem
from flightdesk.project import Project

_PARSERS: dict[str, Callable[[str], object]] = {
    "longest": parse_hours,
    "shortest": parse_hours,
    "starts": parse_starts,
    "lengths": parse_lengths,
}


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "shifts",
        usage="%(prog)s ROSTER [options]",
        description="Split each desk's open hours into the fewest shifts, then hand over the "
        f"fewest flights. {NO_COMPLIANCE}",
    )
    parser.add_argument("file", type=address_of, metavar="ROSTER", help="a roster or project")
    usual, group = ShiftRules(), parser.add_argument_group("shifts")
    group.add_argument("--longest", metavar="HOURS", help=f"default: {format_hours(usual.longest)}")
    group.add_argument(
        "--shortest", metavar="HOURS", help=f"default: {format_hours(usual.shortest)}"
    )
    group.add_argument(
        "--lengths", metavar="LIST", help="the only lengths, such as 8,10:40,12, instead of those"
    )
    group.add_argument(
        "--starts", metavar="LIST", help="the only start times, such as 06:00,14:00-15:00"
    )
    group.add_argument(
        "--dispatcher",
        action="append",
        default=[],
        metavar="DESK:SHIFT=NAME",
        help="name a shift's dispatcher; may be repeated",
    )
    add_problem_options(parser, desk_count=False)
    add_output_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    project = project_from_args(args)
    require_plan(args.file, project)
    require_all_day_desks(project.problem)
    figures, staffing = evaluate(project.problem, project.plan), _staffing(args, project)
    for text in args.dispatcher:
        staffing = _with_dispatcher(staffing, list_shifts(figures, staffing), text)
    staffing = with_hours_fixed(figures, staffing)
    shifts = list_shifts(figures, staffing)
    try:
        write_output(args, replace(project, staffing=staffing))
    finally:
        (_print_json if args.json else _print_text)(project.problem, staffing.rules, shifts)
    return NO_PLAN if shifts.uncovered else SUCCESS


def _staffing(args: argparse.Namespace, project: Project) -> Staffing:
    """The project's staffing, with its shift rules changed as the flags say."""
    given: dict[str, Any] = {
        name: parse(getattr(args, name))
        for name, parse in _PARSERS.items()
        if getattr(args, name) is not None
    }
    if given.keys() & {"longest", "shortest"}:
        if given.get("lengths"):
            raise InputError("Give --lengths, or --longest and --shortest, but not both.")
        given["lengths"] = ()
    staffing = project.staffing or Staffing()
    if not given:
        return staffing
    return replace(staffing, rules=replace(staffing.rules, **given), hours={})  # split again


def _with_dispatcher(staffing: Staffing, shifts: ShiftList, text: str) -> Staffing:
    match = re.fullmatch(r"(.+):\s*([0-9]{1,4})\s*=(.*)", text)
    if not match:
        raise InputError(f"--dispatcher takes DESK:SHIFT=NAME, as in 'Desk 1:2=AB', not {text!r}.")
    desk, number = match[1].strip(), int(match[2])
    for row in shifts.rows:
        if (row.desk.casefold(), row.shift.number) == (desk.casefold(), number):
            return staffing.with_dispatcher(row.desk, number, match[3])
    raise InputError(f"There is no shift {number} at a desk called {desk!r}.")


def _print_json(problem: Problem, rules: ShiftRules, shifts: ShiftList) -> None:
    rows = [
        {
            "desk": row.desk,
            "shift": row.shift.number,
            "dispatcher": row.dispatcher,
            "start": format_time(row.shift.start),
            "end": format_time(row.shift.end),
            "minutes": row.shift.length,
            "peak": row.shift.peak,
            "flights": [problem.flights[flight].name for flight in row.shift.flights],
            "handed_over": [leg_json(problem, flight) for flight in row.shift.handed_over],
        }
        for row in shifts.rows
    ]
    print_json(
        {
            "rules": rules.describe(),
            "shifts": rows,
            "handed_over": shifts.handed_over,
            "uncovered": [{"desk": desk, "reason": why} for desk, why in shifts.uncovered.items()],
            "warnings": shifts.warnings,
            "note": NO_COMPLIANCE,
        }
    )


def _print_text(problem: Problem, rules: ShiftRules, shifts: ShiftList) -> None:
    headers = ("Desk", "Shift", "Start", "End", "Hours", "Flights", "Peak", "Dispatcher")
    rows = [
        (
            *(desk, shift.number, format_time(shift.start), format_time(shift.end)),
            *(format_hours(shift.length), len(shift.flights), shift.peak, dispatcher),
            problem.names(shift.handed_over),
        )
        for desk, shift, dispatcher in shifts.rows
    ]
    if rows:
        print_table((*headers, "Hands over"), rows)
        print()
    print(f"{rules.describe()}: {shifts.summary}.", *shifts.warnings, NO_COMPLIANCE, sep="\n")
