"""`flightdesk solve`: share a schedule's flights among desks."""

from __future__ import annotations

import argparse

from flightdesk.cli import plan_report
from flightdesk.cli.problem_options import (
    add_like_options,
    add_output_options,
    add_problem_options,
    add_solve_options,
    project_from_args,
)
from flightdesk.cli.reading_options import (
    add_days_option,
    add_reading_options,
    require_no_days,
)
from flightdesk.cli.solving import solve_with_progress, started_solver, write_output
from flightdesk.cli.terminal import NO_PLAN, SUCCESS, print_json
from flightdesk.files.office import address_of, is_office
from flightdesk.model.errors import InputError


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "solve",
        usage="%(prog)s FILE --desks M [options]",
        description="Share a day's flights among desks. Ctrl-C stops with the best plan so far.",
    )
    parser.add_argument(
        "file", type=address_of, metavar="FILE", help="a schedule, roster, project or office"
    )
    add_days_option(parser)
    parser.add_argument(
        "--afresh",
        action="store_true",
        help="plan the whole of a day that has begun, and empty its log",
    )
    add_problem_options(parser)
    add_like_options(parser)
    add_solve_options(parser)
    add_output_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    if is_office(args.file):
        from flightdesk.cli import in_office

        if args.like or args.afresh:
            raise InputError(
                "An office has its own past, which stands: leave --like and --afresh out."
            )
        return in_office.plan(args, afresh=True)
    require_no_days(args)
    with started_solver(args.out, warm=not args.desks_file) as solver:
        project = project_from_args(args)
        if not (args.desk_count or args.desks_file or args.like or project.has_desks):
            raise InputError(f"{args.file} names no desks: say how many with --desks M.")
        project = project.for_solving(args.afresh)
        # A plan that is stored, or read by a program, always comes from the real search.
        is_a_look = not (args.json or args.out or args.time_limit)
        result = solve_with_progress(
            solver, project.problem, project.options, may_be_rough=is_a_look
        )
    project = project.with_result(result)
    try:
        if result.plan:
            write_output(args, project)
    finally:  # print the answer even if writing fails
        if args.json:
            print_json(plan_report.result_json(project.problem, result))
        else:
            plan_report.print_result(project, result)
    return SUCCESS if result.plan else NO_PLAN
