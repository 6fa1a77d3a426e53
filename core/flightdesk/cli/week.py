"""`flightdesk week`: plan several days of a schedule as one stretch."""

from __future__ import annotations

import argparse
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from flightdesk.cli.problem_options import (
    add_like_options,
    add_problem_options,
    add_solve_options,
    add_trust_option,
    earlier_plan,
    given_settings,
    has_workload,
    require_inputs_kept,
)
from flightdesk.cli.reading_options import add_reading_options, reading_options
from flightdesk.cli.solving import planning
from flightdesk.cli.terminal import (
    NO_PLAN,
    SUCCESS,
    add_json_option,
    status_line,
    tell,
)
from flightdesk.files.office import address_of, is_office, is_same_place
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import MOST_DAYS, USUAL_DAYS
from flightdesk.project import Project
from flightdesk.project.wording import notes_in_force

if TYPE_CHECKING:
    from flightdesk.files.office.office import StoredOffice
    from flightdesk.files.schedule.days import ScheduleFile
    from flightdesk.office.timeline import Timeline
    from flightdesk.office.week import Week


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "week",
        usage="%(prog)s FILE --date D --days N --desks M [options]",
        description="Plan several days as one stretch. Recurring flights keep their desks, and "
        "each shift has one relief. The time limit is for each day. Ctrl-C stops, and keeps the "
        "days so far.",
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
        type=address_of,
        metavar="FILE",
        help="make, extend or revise an office (.flightoffice); or write a workbook (.xlsx), and "
        "beside it a .flightdesk file for each day",
    )
    add_trust_option(output)
    add_json_option(output)
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from flightdesk.cli.stretch_report import report_week  # --help need not load these
    from flightdesk.files.week.planning import SetUp, plan_days
    from flightdesk.office.timeline import Timeline

    require_week_output(args)
    with ExitStack() as stack:
        office = (
            stack.enter_context(_office(args.out)) if args.out and is_office(args.out) else None
        )
        like, timeline = earlier_plan(args), office.store.timeline() if office else Timeline()
        solve_day, on_progress, should_stop = stack.enter_context(planning(args))
        file = _open(args, like or (timeline.set_up if timeline.settings else None))
        stretch = file.stretch(args.days)
        timeline = office.for_planning(stretch) if office else timeline
        given = SetUp(given_settings(args), args.desks_file, args.desk_count, like)
        is_counted = has_workload(args, like or timeline.set_up)
        week = plan_days(
            timeline, file, stretch, given, OnceEach(is_counted), args.trust_file,
            solve_day, on_progress, should_stop,
        )  # fmt: skip
        on_progress(None)
        try:
            week = _write(args, office, timeline, week)
        finally:  # print the answer even if writing fails
            report_week(week, args.json)
    return SUCCESS if len(week.plans) == stretch.days else NO_PLAN


class OnceEach:
    """Prints each note only once, because reading each day gives much the same notes."""

    def __init__(self, has_workload: bool) -> None:
        self._has_workload, self._said = has_workload, set[str]()

    def __call__(self, note: str) -> None:
        if note not in self._said and notes_in_force([note], self._has_workload):
            self._said.add(note)
            tell(note)


def require_week_output(args: argparse.Namespace) -> None:
    from flightdesk.files.week.saving import require_week_savable

    require_inputs_kept(args)
    if args.out and not is_office(args.out):
        require_week_savable(args.out)
        for given in filter(None, (args.file, getattr(args, "like", None))):
            if is_same_place(args.out, given):
                raise InputError(f"--out would replace {given}: choose another name.")


def _office(path: Path) -> StoredOffice:
    from flightdesk.files.office.office import StoredOffice

    return StoredOffice(path, create=True, tell=tell)


def _open(args: argparse.Namespace, like: Project | None) -> ScheduleFile:
    from flightdesk.files.schedule.days import ScheduleFile

    with status_line() as show:
        show(f"Reading {args.file}")
        return ScheduleFile(args.file, reading_options(args), like)


def _write(
    args: argparse.Namespace, office: StoredOffice | None, before: Timeline, week: Week
) -> Week:
    from flightdesk.files.week.saving import day_path, save_week

    if office:
        week = office.keep_week(before, week, "schedule", f"Plan from {args.file.name}")
        tell(f"Wrote {args.out}")
    elif args.out and week.plans:
        for warning in save_week(args.out, week):
            tell(f"Warning: {warning}")
        example = day_path(args.out, next(day.date for day in week.days if day.planned))
        tell(f"Wrote {args.out}, and beside it each day's project, such as {example.name}")
    return week
