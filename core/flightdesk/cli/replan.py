"""`flightdesk replan`: mend a plan after the day has changed, moving few flights."""

from __future__ import annotations

import argparse
import datetime
import re
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from flightdesk.cli import plan_report
from flightdesk.cli.event_options import add_event_options, given_events
from flightdesk.cli.problem_options import (
    add_output_options,
    add_problem_options,
    add_solve_options,
    add_trust_option,
    has_workload,
    open_with_notes,
    require_plan,
    with_flags,
)
from flightdesk.cli.reading_options import (
    add_days_option,
    add_reading_options,
    instant,
    reading_options,
    require_no_days,
)
from flightdesk.cli.solving import solve_with_progress, started_solver, write_output
from flightdesk.cli.terminal import NO_PLAN, SUCCESS, print_json, print_table, tell
from flightdesk.files.office import address_of, is_office, is_same_place
from flightdesk.files.opening import is_project_file, source_of
from flightdesk.files.saving import require_savable
from flightdesk.files.schedule.choices import sure_choices
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.revised import read_revised
from flightdesk.model.clock import format_time
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.problem import Problem
from flightdesk.model.revise import close_desk, with_move_limit
from flightdesk.model.rules import MaxMoves
from flightdesk.model.wording import count, listing
from flightdesk.project import Project
from flightdesk.project.project import Source, minute_on
from flightdesk.project.revision import (
    FlightChange,
    Revision,
    edits_first,
    handovers_taken,
    improving,
    overwrite_warning,
    revising,
    usual_aim,
)
from flightdesk.project.wording import notes_in_force
from flightdesk.solve.result import Result

if TYPE_CHECKING:
    from flightdesk.live.news import News


_FIGURES: dict[str, Callable[[Figures], float]] = {
    "Total": lambda figures: figures.total,
    "Busiest desk": lambda figures: figures.busiest,
    "Spread": lambda figures: figures.spread,
    "Handovers": handovers_taken,
}


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "replan",
        usage="%(prog)s ROSTER [--now HH:MM] [--revised FILE] [--close DESK] [options]",
        description="Place the flights that have no desk, and improve the plan by moving at most K "
        "others. Where flights wait for a desk, the first aim is the busiest desk, unless "
        "--objective says otherwise. With --now the past stands, and the aim is the least workload "
        "above the alert level. It lists the moves; nothing is written without --out.",
    )
    parser.add_argument(
        "file", type=address_of, metavar="ROSTER", help="a roster, project or office"
    )
    add_days_option(parser)
    _add_changes(parser)
    add = parser.add_argument_group("on the day").add_argument
    add(
        "--now",
        type=_time,
        metavar="TIME",
        help="HH:MM[+1] on the plan's clock, or an instant such as 2024-05-06T14:30Z",
    )
    add(
        "--alert",
        metavar="N",
        help="the workload that counts as overload (default: the workload cap, else a tenth above "
        "the solved plan's busiest desk; with a workload table, 60 at most)",
    )
    add("--open", action="append", default=[], metavar="DESK", help="a relief desk that opens now")
    add_event_options(parser)
    add_problem_options(parser)
    add_solve_options(parser)
    add_output_options(parser)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def _add_changes(parser: argparse.ArgumentParser) -> None:
    about = "Where legs share a name, write FLIGHT@HH:MM with the scheduled departure."
    group = parser.add_argument_group("changes", about)
    add = group.add_argument
    add(
        "--revised",
        type=Path,
        metavar="FILE",
        help="a newer schedule of the day; the reading options are then for this file",
    )
    add_trust_option(group)
    add(
        "--delay",
        type=_delay,
        action="append",
        default=[],
        metavar="FLIGHT=MINUTES",
        help="how far it is behind its scheduled times; may be repeated",
    )
    add(
        "--cancel",
        action="append",
        default=[],
        metavar="FLIGHT",
        help="a flight that goes; may be repeated",
    )
    add(
        "--close",
        action="append",
        default=[],
        metavar="DESK",
        help="a desk that goes; with --now, the desk or dispatcher that goes home; may be repeated",
    )
    add(
        "--max-moves",
        type=int,
        default=MaxMoves.settings[0].usual,
        metavar="K",
        help="new flights, and those of a closed desk, do not count (default: %(default)s)",
    )


def _time(text: str) -> int | datetime.datetime:
    from flightdesk.files.cells.turns import parse_hour

    if re.match(r"\d{4}-\d\d-\d\d[T ]\d", text):
        return instant(text)
    try:
        return parse_hour(text)
    except InputError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time such as 14:30") from None


def _delay(text: str) -> tuple[str, int]:
    name, _, minutes = text.rpartition("=")
    if name.strip() and minutes.strip().removeprefix("+").removeprefix("-").isdecimal():
        return name, int(minutes)
    raise argparse.ArgumentTypeError(f"{text!r} is not of the form AA12=45")


def run(args: argparse.Namespace) -> int:
    if is_office(args.file):
        from flightdesk.cli import in_office

        return in_office.plan(args, afresh=False) if args.now is None else in_office.tend(args)
    require_no_days(args)
    if args.out:
        require_savable(args.out)
    options = reading_options(args)
    opened = open_with_notes(args, ReadOptions() if args.revised else options)
    require_plan(args.file, opened)
    now = opened.now if args.now is None else minute_on(opened, args.now)
    if args.messages or args.dismiss_waiting:
        from flightdesk.live.news import NEEDS_AN_OFFICE

        raise InputError(NEEDS_AN_OFFICE)
    if now is None and args.events:
        raise InputError(f"--{args.events[0][0]} needs --now.")
    if now is None and args.open:
        raise InputError("--open needs --now. Before the day, use --desks or --desks-file.")
    if args.revised and opened.source and options == ReadOptions():
        options = _earlier_options(opened.source, args.revised)
    news = _news(args, opened, options, is_live=now is not None)
    for warning in _doubts(opened, news, is_live=now is not None):
        tell(f"Warning: {warning}")
    source = source_of(args.revised, options) if args.revised else opened.source
    if now is None:
        return _replan_the_day(args, _revision(opened, news, source))
    if args.now is None:
        tell(f"The plan stands up to {format_time(now)}. Give a later time with --now.")
    return _advise_from_now(args, replace(opened, source=source), now, news)


def _news(args: argparse.Namespace, opened: Project, options: ReadOptions, is_live: bool) -> News:
    from flightdesk.live.news import News  # it loads numpy, which --help need not wait for

    news = News(None, (), dict(args.delay), args.cancel, args.open, args.close, args.trust_file)
    news = replace(news, events=list(given_events(args)))
    if not (path := args.revised):
        return news
    try:
        schedule, expected = read_revised(path, options, estimates=is_live)
    except InputError as error:
        raise InputError(error if str(path) in str(error) else f"{path}: {error}") from error
    if not is_project_file(path):
        if is_same_place(args.out, path):
            raise InputError(f"--out would replace the schedule {path}: choose another name.")
        for note in notes_in_force(schedule.notes, has_workload(args, opened)):
            tell(note)
    return replace(news, revised=schedule, expected=expected)


def _doubts(opened: Project, news: News, is_live: bool) -> Iterator[str]:
    if news.revised and 2 * (listed := len(news.revised.flights)) < len(opened.flights):
        yield (
            f"the revised file has {count(listed, 'flight')}, and the plan "
            f"{len(opened.flights):,}. It must hold the whole day: what it lacks is cancelled."
        )
    timed = (t.minute is not None for chain in opened.plan.takeovers.values() for t in chain)
    if not is_live and any(timed):
        yield "this plan has handovers that were made on the day. Only --now keeps them."


def _advise_from_now(args: argparse.Namespace, opened: Project, now: int, news: News) -> int:
    from flightdesk import live
    from flightdesk.cli.live_report import live_json, print_live
    from flightdesk.live.news import with_news
    from flightdesk.live.now import require_same_past

    began = time.perf_counter()
    project = with_flags(live.at_time(opened, now), args)
    require_same_past(opened, project)
    told = with_news(project, news)
    advice = live.advise(told, args.max_moves)
    project = live.accept(told, advice.moves)
    figures = evaluate(project.problem, project.plan)
    try:
        write_output(args, project)
    finally:
        if args.json:
            seconds, log = time.perf_counter() - began, project.log[len(opened.log) :]
            print_json(live_json(opened, project, figures, advice, log, seconds))
        else:
            print_live(project, figures, advice, told.log[len(opened.log) :])
    return SUCCESS


def _replan_the_day(args: argparse.Namespace, revision: Revision) -> int:
    with started_solver(args.out, warm=not args.desks_file) as solver:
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
            print(plan_report.ending(result))
        else:
            plan_report.print_no_plan(result)
    return SUCCESS if result.plan else NO_PLAN


def _revision(opened: Project, news: News, source: Source | None) -> Revision:
    from flightdesk.live.news import schedule_with_news

    revision = revising(opened, news.revised, source) if news.revised else improving(opened)
    if not (news.delays or news.cancelled):
        return revision
    return revising(opened, schedule_with_news(revision.project, news), source)


def _earlier_options(source: Source, revised: Path) -> ReadOptions:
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


def _print_json(
    problem: Problem, result: Result, before: Figures, changes: list[FlightChange]
) -> None:
    """Print the result of a re-plan as JSON.

    Only changes of desk go under "changes", because programs treat each of those as a move.
    """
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
    earlier = plan_report.before_json(before)
    print_json(plan_report.result_json(problem, result) | {"before": earlier} | listed)


def _change_json(change: FlightChange) -> dict[str, object]:
    return {
        "kind": change.kind.lower(),
        **plan_report.flight_json(change.flight),
        "from": change.was or None,
        "to": change.now or None,
        "overwrites_edit": change.overwrites,
    }


def _takers_json(change: FlightChange) -> dict[str, object]:
    return {
        "kind": change.kind.lower(),
        **plan_report.flight_json(change.flight),
        "from": list(change.takers_were),
        "to": list(change.takers_now),
    }


def _revised_json(problem: Problem, change: FlightChange) -> dict[str, object]:
    return {
        **plan_report.leg_json(problem, change.place),
        "desk": change.now or None,
        "differences": [{"field": d.field, "was": d.was, "now": d.now} for d in change.differences],
        "overwrites_edit": change.overwrites,
    }


def _print_changes(changes: list[FlightChange], most: int) -> None:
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
