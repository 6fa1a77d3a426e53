"""`flightdesk replan`: mend a plan after the day has changed, moving few flights."""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Callable, Mapping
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
from flightdesk.cli.terminal import NO_PLAN, SUCCESS, print_json, print_table, tell
from flightdesk.files.earlier_choices import sure_choices
from flightdesk.files.intake.options import ReadOptions
from flightdesk.files.opening import source_of
from flightdesk.model.clock import format_time
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.problem import Problem
from flightdesk.model.revise import close_desk, with_move_limit
from flightdesk.model.rules import MaxMoves
from flightdesk.model.wording import count, listing
from flightdesk.project import Project
from flightdesk.project.revision import (
    Change,
    Revision,
    edits_first,
    handovers_taken,
    improving,
    overwrite_warning,
    revising,
    usual_aim,
)
from flightdesk.project.source import Source
from flightdesk.solve.result import Result

_FIGURES: dict[str, Callable[[Figures], float]] = {
    "Total": lambda figures: figures.total,
    "Busiest desk": lambda figures: figures.busiest,
    "Spread": lambda figures: figures.spread,
    "Handovers": handovers_taken,
}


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
        project = with_flags(_with_closed(revision.project, args.close), args)
        limited = with_move_limit(project.problem, project.plan, args.max_moves)
        aim = args.objective or usual_aim(project.options.objective, project.plan)
        options = replace(project.options, objective=aim)
        result = solve_with_progress(solver, limited, options, start=project.plan)
    revision = replace(revision, problem=project.problem, plan=project.plan)
    changes = revision.changes(result.plan) if result.plan else []
    before = evaluate(revision.before.problem, revision.before.plan)
    if warning := overwrite_warning(changes):
        tell(f"Warning: {warning}")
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
    if opened.source and options == ReadOptions():
        options = _as_before(opened.source, args.revised)
    schedule = open_aloud(args.revised, options, args.out).problem.schedule
    return revising(opened, schedule, source_of(args.revised, options))


def _as_before(source: Source, revised: Path) -> ReadOptions:
    options = sure_choices(source, revised)
    taken = source_of(revised, options).options
    if taken:
        tell(f"Reading {revised.name} with the project's choices: {_listed(taken)}.")
    if left := {name: value for name, value in source.options.items() if name not in taken}:
        earlier = Path(source.path).name
        tell(f"Warning: {earlier} was read with {_listed(left)}, and {revised.name} is not.")
    return options


def _listed(choices: Mapping[str, object]) -> str:
    return listing(f"{name.replace('_', ' ')} {value}" for name, value in choices.items())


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
    """`changes` are those of desk alone, since programs take each for a move."""
    listed = {
        "changes": [
            _change_json(change)
            for change in changes
            if not (change.keeps_desk or change.only_takers)
        ],
        "revised": [_revised_json(problem, change) for change in changes if change.differences],
    }
    if problem.has_hours:
        rerouted = (change for change in changes if change.takers_were != change.takers_now)
        listed["takers"] = list(map(_takers_json, rerouted))
    earlier = report.headline_json(before) | {"broken_rules": len(before.violations)}
    print_json(report.result_json(problem, result) | {"before": earlier} | listed)


def _change_json(change: Change) -> dict[str, object]:
    return {
        "kind": change.kind.lower(),
        **report.flight_json(change.flight),
        "from": change.was or None,
        "to": change.now or None,
        "overwrites_edit": change.overwrites,
    }


def _takers_json(change: Change) -> dict[str, object]:
    return {
        "kind": change.kind.lower(),
        **report.flight_json(change.flight),
        "from": list(change.takers_were),
        "to": list(change.takers_now),
    }


def _revised_json(problem: Problem, change: Change) -> dict[str, object]:
    return {
        **report.leg_json(problem, change.place),
        "desk": change.now or None,
        "differences": [{"field": d.field, "was": d.was, "now": d.now} for d in change.differences],
        "overwrites_edit": change.overwrites,
    }


def _print_changes(changes: list[Change], most: int) -> None:
    rows = [
        (
            c.kind,
            c.flight.name,
            format_time(c.flight.departure),
            c.old_route,
            c.new_route,
            c.details,
        )
        for c in edits_first(changes)
    ]
    if rows:
        details = "Details" if any(row[-1] for row in rows) else ""
        print_table(("Change", "Flight", "Departs", "From desk", "To desk", details), rows)
        print()
    kinds = Counter(change.kind.lower() for change in changes)
    moved = f"{count(kinds.pop('moved', 0), 'flight')} moved, of at most {most:,}"
    print("; ".join([moved, *(f"{number:,} {kind}" for kind, number in kinds.items())]) + ".\n")


def _print_comparison(before: Figures, after: Figures) -> None:
    peaks = ("Total", "Busiest desk", "Spread")
    aims = ("Busiest desk", "Handovers") if after.problem.has_hours else peaks
    rows = [
        ("Flights", len(before.problem.flights), len(after.problem.flights)),
        ("Desks", len(before.desks), len(after.desks)),
        *((name, _FIGURES[name](before), _FIGURES[name](after)) for name in aims),
        ("Broken rules", len(before.violations), len(after.violations)),
    ]
    print_table(("", "Before", "After"), rows)
