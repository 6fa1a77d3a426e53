"""`flightdesk replan`: mend a plan after the day has changed, moving few flights."""

from __future__ import annotations

import argparse
from collections import Counter
from dataclasses import replace
from pathlib import Path

from flightdesk.cli import report
from flightdesk.cli.problem_options import (
    add_output_options,
    add_problem_options,
    add_solve_options,
    open_aloud,
    require_plan,
    with_flags,
)
from flightdesk.cli.reading_options import add_reading_options, reading_options
from flightdesk.cli.solving import solve_with_progress, started_solver, write_output
from flightdesk.cli.terminal import NO_PLAN, SUCCESS, print_json, print_table
from flightdesk.files.intake.options import ReadOptions
from flightdesk.model.clock import format_time
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.problem import Problem
from flightdesk.model.revise import close_desk, with_move_limit
from flightdesk.model.rules import MaxMoves
from flightdesk.model.wording import count, listing
from flightdesk.project import Project
from flightdesk.project.revision import Change, Revision, improving, revising, usual_aim
from flightdesk.solve.result import Result


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "replan",
        usage="%(prog)s ROSTER [--revised FILE] [--close DESK] [--max-moves K] [options]",
        description="Place the flights that have no desk, and improve the plan by moving at most K "
        "others. Where flights wait for a desk, the first aim is the busiest desk, unless "
        "--objective says otherwise. It lists the moves; nothing is written without --out.",
    )
    parser.add_argument("file", type=Path, metavar="ROSTER", help="a roster or project")
    group = parser.add_argument_group("changes")
    group.add_argument(
        "--revised",
        type=Path,
        metavar="FILE",
        help="a newer schedule of the day; the reading options are then for this file",
    )
    group.add_argument(
        "--close",
        action="append",
        default=[],
        metavar="DESK",
        help="a desk's name; may be repeated",
    )
    group.add_argument(
        "--max-moves",
        type=int,
        default=MaxMoves.settings[0].usual,
        metavar="K",
        help="new flights, and those of a closed desk, do not count (default: %(default)s)",
    )
    add_problem_options(parser)
    add_solve_options(parser)
    add_output_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    with started_solver(args) as solver:
        revision = _revision(args)
        kept = replace(revision.before, problem=revision.problem, plan=revision.plan)
        project = with_flags(_with_closed(kept, args.close), args)
        limited = with_move_limit(project.problem, project.plan, args.max_moves)
        aim = args.objective or usual_aim(project.options.objective, project.plan)
        options = replace(project.options, objective=aim)
        result = solve_with_progress(solver, limited, options, start=project.plan)
    revision = replace(revision, problem=project.problem, plan=project.plan)
    changes = revision.changes(result.plan) if result.plan else []
    before = evaluate(revision.before.problem, revision.before.plan)
    try:
        if result.plan:
            # The run's bound holds only under the move limit, which the file does not keep.
            write_output(args, replace(project.with_result(result), lower_bound=None))
    finally:
        if args.json:
            _print_json(limited, result, before, changes)
        elif result.figures:
            _print_changes(changes, args.max_moves)
            _print_comparison(before, result.figures)
            print(report.ending(result))
        else:
            report.print_no_plan(result)
    return SUCCESS if result.plan else NO_PLAN


def _revision(args: argparse.Namespace) -> Revision:
    options = reading_options(args)
    opened = open_aloud(args.file, ReadOptions() if args.revised else options, args.out)
    require_plan(args.file, opened)
    if not args.revised:
        return improving(opened)
    return revising(opened, open_aloud(args.revised, options, args.out).problem.schedule)


def _with_closed(project: Project, names: list[str]) -> Project:
    problem, plan = project.problem, project.plan
    for name in names:
        desks = [desk.name.casefold() for desk in problem.desks]
        if name.strip().casefold() not in desks:
            known = listing(desk.name for desk in problem.desks)
            raise InputError(f"There is no desk {name!r} to close. The desks are {known}.")
        problem, plan = close_desk(problem, plan, desks.index(name.strip().casefold()))
    return replace(project, problem=problem, plan=plan)


def _print_json(problem: Problem, result: Result, before: Figures, changes: list[Change]) -> None:
    listed = [
        {"kind": kind.lower(), **report.flight_json(flight), "from": was or None, "to": now or None}
        for kind, flight, was, now in changes
    ]
    earlier = report.headline_json(before) | {"broken_rules": len(before.violations)}
    print_json(report.result_json(problem, result) | {"before": earlier, "changes": listed})


def _print_changes(changes: list[Change], most: int) -> None:
    rows = [(kind, f.name, format_time(f.departure), was, now) for kind, f, was, now in changes]
    if rows:
        print_table(("Change", "Flight", "Departs", "From desk", "To desk"), rows)
        print()
    kinds = Counter(change.kind.lower() for change in changes)
    moved = f"{count(kinds.pop('moved', 0), 'flight')} moved, of at most {most:,}"
    print("; ".join([moved, *(f"{number:,} {kind}" for kind, number in kinds.items())]) + ".\n")


def _print_comparison(before: Figures, after: Figures) -> None:
    labels = ("Flights", "Desks", "Total", "Busiest desk", "Spread", "Broken rules")
    columns = (
        (len(f.problem.flights), len(f.desks), f.total, f.busiest, f.spread, len(f.violations))
        for f in (before, after)
    )
    print_table(("", "Before", "After"), list(zip(labels, *columns, strict=True)))
