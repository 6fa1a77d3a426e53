"""`flightdesk solve`: share a schedule's flights among desks."""

from __future__ import annotations

import argparse
from pathlib import Path

from flightdesk.cli import report
from flightdesk.cli.problem_options import (
    add_like_options,
    add_output_options,
    add_problem_options,
    add_solve_options,
    project_from_args,
)
from flightdesk.cli.reading_options import add_reading_options
from flightdesk.cli.solving import solve_with_progress, started_solver, write_output
from flightdesk.cli.terminal import NO_PLAN, SUCCESS, print_json, tell
from flightdesk.model.errors import InputError


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "solve",
        usage="%(prog)s FILE --desks M [options]",
        description="Share a day's flights among desks. Ctrl-C stops with the best plan so far.",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="a schedule, roster or project")
    add_problem_options(parser)
    add_like_options(parser)
    add_solve_options(parser)
    add_output_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    with started_solver(args) as solver:
        project = project_from_args(args)
        if not (args.desk_count or args.desks_file or args.like or project.has_desks):
            raise InputError(f"{args.file} names no desks: say how many with --desks M.")
        if project.log:
            tell("Warning: this plans the whole day again. 'replan --now' keeps the past.")
        result = solve_with_progress(solver, project.problem, project.options)
    project = project.with_result(result)
    try:
        if result.plan:
            write_output(args, project)
    finally:  # a full disk must not cost the answer
        if args.json:
            print_json(report.result_json(project.problem, result))
        else:
            report.print_result(project, result)
    return SUCCESS if result.plan else NO_PLAN
