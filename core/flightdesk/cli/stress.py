"""`flightdesk stress`: what late flights do to a plan."""

from __future__ import annotations

import argparse
from dataclasses import asdict
from typing import TYPE_CHECKING

from flightdesk.analysis.cap import workload_cap
from flightdesk.analysis.delays import INDEPENDENCE, DelayOptions
from flightdesk.analysis.hours import format_hour
from flightdesk.cli.problem_options import add_problem_options, project_from_args, require_plan
from flightdesk.cli.reading_options import add_reading_options
from flightdesk.cli.terminal import (
    SUCCESS,
    add_json_option,
    print_json,
    print_table,
    status_line,
    stop_on_interrupt,
)
from flightdesk.files.office import address_of
from flightdesk.model.clock import format_time
from flightdesk.model.figures import evaluate

if TYPE_CHECKING:
    from flightdesk.analysis.stress import Stress


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "stress",
        usage="%(prog)s ROSTER [--max-load N] [options]",
        description="Replay a plan under random delays, and give each desk's likely peaks and its "
        f"chance of passing the workload cap (--max-load). {INDEPENDENCE}",
    )
    parser.add_argument("file", type=address_of, metavar="ROSTER", help="a roster or project")
    usual, group = DelayOptions(), parser.add_argument_group("delays")
    group.add_argument(
        "--scale", type=float, default=usual.scale, metavar="X", help="multiply every delay by X"
    )
    group.add_argument(
        "--replays", type=int, default=usual.replays, metavar="N", help="default: %(default)s"
    )
    group.add_argument(
        "--seed", type=int, default=usual.seed, metavar="N", help="default: %(default)s"
    )
    add_json_option(group)
    add_problem_options(parser, desk_count=False)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from flightdesk.analysis.stress import stress

    options = DelayOptions(args.scale, args.replays, args.seed)
    project = project_from_args(args)
    require_plan(args.file, project)
    with stop_on_interrupt() as should_stop, status_line() as show:
        answer = stress(
            evaluate(project.problem, project.plan),
            options,
            workload_cap(project.problem),
            on_progress=lambda done: show(f"{done:,} of {options.replays:,} (Ctrl-C stops)"),
            should_stop=should_stop,
        )
    (_print_json if args.json else _print_text)(answer)
    return SUCCESS


def _print_json(answer: Stress) -> None:
    desks = [asdict(desk) for desk in answer.desks]
    for desk in desks:
        if desk["riskiest_hour"] is not None:
            desk["riskiest_hour"] = format_time(desk["riskiest_hour"])
    notes = [answer.options.describe(), INDEPENDENCE]
    overall = {name: getattr(answer, name) for name in ("cap", "any_over_cap", "unassigned")}
    print_json({**asdict(answer.options), **overall, "desks": desks, "notes": notes})


def _print_text(answer: Stress) -> None:
    from flightdesk.analysis.stress import format_chance

    rows = [
        (
            *(desk.name, desk.planned, desk.median, desk.p95),
            *(format_chance(desk.over_cap), format_hour(desk.riskiest_hour)),
        )
        for desk in answer.desks
    ]
    print_table(
        ("Desk", "On time", "Typical day", "Bad day", "Over the cap", "Riskiest hour"), rows
    )
    print(f"\n{answer.describe()}")
    if answer.cap is None:
        print("Give --max-load N to see each desk's chance of passing a cap.")
    print(answer.options.describe(), INDEPENDENCE, sep="\n")
