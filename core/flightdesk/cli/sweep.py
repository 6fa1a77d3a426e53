"""`flightdesk sweep`: how many desks the day needs."""

from __future__ import annotations

import argparse
import re
from dataclasses import replace
from typing import Any

from flightdesk.analysis.cap import workload_cap
from flightdesk.analysis.fewest import Fewest, fewest_desks
from flightdesk.analysis.sweep import Point, require_counts, sweep
from flightdesk.cli.problem_options import (
    add_output_options,
    add_problem_options,
    add_solve_options,
    project_from_args,
)
from flightdesk.cli.reading_options import add_reading_options
from flightdesk.cli.solving import started_solver, write_output
from flightdesk.cli.terminal import (
    NO_PLAN,
    SUCCESS,
    print_json,
    print_table,
    status_line,
    stop_on_interrupt,
    tell,
)
from flightdesk.files.office import address_of
from flightdesk.model.errors import InputError
from flightdesk.model.wording import count
from flightdesk.project.wording import pins_caveat

_BAR_WIDTH = 30


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "sweep",
        usage="%(prog)s FILE [--desks A..B] [--max-load N] [options]",
        description="Solve the day for each number of desks. With --max-load, also find the fewest "
        "desks that meet that cap; --out writes their plan. The time limit is for each count. "
        "Ctrl-C stops with the counts done so far.",
    )
    parser.add_argument(
        "file", type=address_of, metavar="FILE", help="a schedule, roster or project"
    )
    parser.add_argument(
        "--desks", dest="counts", metavar="A..B", help="a range such as 2..12, or a list: 4,6,8..10"
    )
    add_problem_options(parser, desk_count=False)
    add_solve_options(parser)
    add_output_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    counts = [] if args.counts is None else _parse_counts(args.counts)
    with started_solver(args.out, warm=not args.desks_file) as solver:
        project = project_from_args(args)
        problem, options, cap = project.problem, project.options, workload_cap(project.problem)
        if cap is None and not counts:
            raise InputError("Give the counts to compare (--desks 2..12) or a cap (--max-load N).")
        if cap is None and args.out:
            raise InputError("--out writes the plan with the fewest desks, so it needs --max-load.")
        with stop_on_interrupt() as should_stop, status_line() as show:
            show("Solving (Ctrl-C stops)")
            hooks: dict[str, Any] = {
                "on_point": lambda p: show(f"{count(p.desks, 'desk')}: {p.verdict} (Ctrl-C stops)"),
                "should_stop": should_stop,
            }
            points = sweep(problem, counts, options, solver.solve, **hooks) if counts else ()
            fewest = None
            if cap is not None:
                fewest = fewest_desks(problem, cap, options, solver.solve, known=points, **hooks)
                points = points or fewest.tried
            if should_stop():
                tell("Stopped: these are the counts done so far.")
    best = fewest and fewest.best
    try:
        if best:
            write_output(args, replace(project, problem=best.problem).with_result(best.result))
    finally:
        (_print_json if args.json else _print_text)(points, fewest)
    return SUCCESS if best or any(point.has_plan for point in points) else NO_PLAN


def _parse_counts(text: str) -> list[int]:
    counts: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"([0-9]{1,6})(?:(?:\.\.|-)([0-9]{1,6}))?", part.strip())
        if not match or int(match[1]) > int(match[2] or match[1]):
            raise InputError(
                f"--desks takes a rising range such as 2..12, or a list, not {text!r}."
            )
        counts.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    require_counts(sorted(counts))
    return sorted(counts)


def _print_json(points: tuple[Point, ...], fewest: Fewest | None) -> None:
    answer = fewest and {
        "cap": fewest.cap,
        "desks": fewest.best and fewest.best.desks,
        "at_least": fewest.at_least,
        "proved": fewest.proved,
        "message": fewest.describe(),
    }
    print_json({"points": list(map(_point_json, points)), "fewest": answer})


def _point_json(point: Point) -> dict[str, Any]:
    result = point.result
    return {
        "desks": point.desks,
        "status": result.status,
        "objective": result.objective,
        "total": result.figures and result.figures.total,
        "lower_bound": result.lower_bound,
        **dict(zip(("lightest", "mean", "busiest"), point.peaks or (None,) * 3, strict=True)),
        "seconds": round(result.seconds, 4),
        "ending": result.ending,
        "reason": result.reason or None,
    }


def _print_text(points: tuple[Point, ...], fewest: Fewest | None) -> None:
    highest = max((point.peaks.busiest for point in points if point.peaks), default=0) or 1
    rows: list[tuple[object, ...]] = []
    for point in points:
        if point.peaks and point.result.figures:
            bar = "#" * round(_BAR_WIDTH * point.peaks.busiest / highest)
            rows.append((point.desks, *point.peaks, point.result.figures.total, point.verdict, bar))
        else:
            rows.append((point.desks, "", "", "", "", point.verdict, ""))
    if rows:
        print_table(("Desks", "Lightest", "Mean", "Busiest", "Total", "Result", ""), rows)
    counts_by_reason: dict[str, list[str]] = {}
    for point in points:
        if point.result.reason:
            counts_by_reason.setdefault(point.result.reason, []).append(str(point.desks))
    for reason, counts in counts_by_reason.items():
        print(f"\nWith {', '.join(counts)}: {reason}")
    if fewest:
        print("\n" * bool(rows) + fewest.describe())
    if pins := next((pins_caveat(point.problem) for point in points), ""):
        print(f"\nWhat is proved here holds{pins}: without them a better plan may exist.")
