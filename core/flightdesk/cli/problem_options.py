"""The flags that state a problem and how to solve it. A flag overrides what the file holds."""

import argparse
from itertools import product
from pathlib import Path

from flightdesk.cli.reading_options import reading_options
from flightdesk.cli.terminal import add_json_option, status_line, tell
from flightdesk.files.office import address_of, is_office, is_same_place
from flightdesk.files.opening import is_project_file, open_earlier_plan, open_like
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.setting_up import STARTING, set_up
from flightdesk.model.errors import InputError
from flightdesk.model.loads import USUAL_LEAD_TIME, USUAL_RELEASE
from flightdesk.model.notes import ON_CANCELLED, sentence_of
from flightdesk.model.requirements import EXAMPLE
from flightdesk.model.rules import CHOSEN_RULES
from flightdesk.project import Project
from flightdesk.project.project import USUAL_REST
from flightdesk.project.settings import OFF, SETTING_NAMES, Value, rule_pattern
from flightdesk.project.wording import notes_in_force
from flightdesk.solve.options import METHODS, OBJECTIVES, SolveOptions

_Switch = argparse.BooleanOptionalAction


def add_problem_options(parser: argparse.ArgumentParser, desk_count: bool = True) -> None:
    """Add the flags for desks, loads and rules. --desks is added only with `desk_count`."""
    day = parser.add_argument_group("desks and loads")
    if desk_count:
        day.add_argument(
            "--desks", type=int, metavar="M", dest="desk_count", help="the number of desks"
        )
    day.add_argument(
        "--desks-file",
        type=Path,
        metavar="FILE",
        help="a row for each desk or turn, under the headers desk, count, opens, closes, "
        "dispatcher, hands_to and tags",
    )
    day.add_argument(
        "--office-zone",
        metavar="ZONE",
        help="the time zone of the desks' hours, such as America/Chicago, if not the plan's",
    )
    day.add_argument("--two-phase", action=_Switch, help="halve each load an hour after departure")
    day.add_argument(
        "--lead-time", type=int, metavar="N", help="start each load N minutes before departure"
    )
    day.add_argument(
        "--workload",
        metavar="FILE",
        help="count minutes of work an hour, by a table with the headers when, planning and "
        f"following; '{STARTING}' for starting values, '{OFF}' for the schedule's loads",
    )
    day.add_argument(
        "--release",
        type=int,
        metavar="N",
        help="with --workload, planning ends N minutes before departure "
        f"(default: {USUAL_RELEASE}, from a lead time of {USUAL_LEAD_TIME})",
    )
    day.add_argument(
        "--requires",
        action="append",
        metavar="'CONDITION requires TAGS'",
        help=f"a standing qualification, such as '{EXAMPLE}'; may be repeated",
    )
    rules = parser.add_argument_group(
        "rules", f"The value '{OFF}' lifts a rule that the file holds."
    )
    for rule in CHOSEN_RULES:
        if rule.settings:
            rules.add_argument(f"--{rule.key}", metavar=rule_pattern(rule), help=rule.meaning)
        else:
            rules.add_argument(f"--{rule.key}", action=_Switch, help=rule.meaning)


def add_like_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("from day to day")
    group.add_argument(
        "--like",
        type=address_of,
        metavar="PLAN",
        help="take desks, hours, names, rules, workload and reading choices from an earlier "
        "project or roster, and keep recurring flights on their desks",
    )
    group.add_argument(
        "--rest",
        type=float,
        metavar="HOURS",
        help=f"flag a dispatcher with less rest between turns (default: {USUAL_REST})",
    )


def add_solve_options(parser: argparse.ArgumentParser) -> None:
    usual = SolveOptions()
    group = parser.add_argument_group("solving")
    group.add_argument("--method", choices=METHODS, help=f"default: {usual.method}")
    group.add_argument(
        "--objective",
        choices=OBJECTIVES,
        help="the first aim: the sum of the desks' peaks; the highest peak; the highest minus "
        "the lowest; the lowest sum that is fair to every desk; or the fewest airports a desk "
        f"(default: {usual.objective}, or balanced for a week; busiest for desks with hours)",
    )
    group.add_argument(
        "--slack",
        type=float,
        metavar="P",
        help="how far the busiest desk may rise above the lightest found, in percent, for "
        f"the aims balanced and airports, and for steady desks (default: {usual.slack:g})",
    )
    group.add_argument(
        "--free-handovers",
        action=_Switch,
        help="let a closing desk share its flights among several, in place of having one relief",
    )
    group.add_argument(
        "--time-limit", type=float, metavar="S", help=f"seconds (default: {usual.time_limit:g})"
    )
    group.add_argument("--seed", type=int, metavar="N", help=f"default: {usual.seed}")


def add_output_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument(
        "--out",
        type=address_of,
        metavar="FILE",
        help="write a roster (.xlsx, .csv), a .flightdesk project, or into a .flightoffice",
    )
    add_json_option(group)


def add_trust_option(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--trust-file",
        action="store_true",
        help="take a revised schedule as whole, however many flights it lacks",
    )


def project_from_args(args: argparse.Namespace) -> Project:
    like = earlier_plan(args)
    opened = open_with_notes(args, reading_options(args), like)
    return with_flags(opened, args, like)


def earlier_plan(args: argparse.Namespace) -> Project | None:
    if not getattr(args, "like", None):
        return None
    try:
        return open_earlier_plan(args.like)
    except InputError as error:
        raise InputError(f"--like {args.like}: {error}") from error


def open_with_notes(
    args: argparse.Namespace, options: ReadOptions, like: Project | None = None
) -> Project:
    """Open the command's file, and say on stderr what had to be assumed to read it."""
    path, out = args.file, getattr(args, "out", None)
    with status_line() as show:
        show(f"Reading {path}")
        try:
            project = open_like(path, options, like)
        except InputError as error:  # some commands read several files
            raise InputError(error if str(path) in str(error) else f"{path}: {error}") from error
    # A plan may be brought up to date in place, but a roster cannot give a schedule's file back.
    whole_plan = (
        is_project_file(path) or is_office(path) or (project.has_plan and options == ReadOptions())
    )
    if not whole_plan and is_same_place(out, path):
        raise InputError(f"--out would replace the schedule {path}: choose another name.")
    if not is_project_file(path):
        is_tended = project.now is not None or getattr(args, "revised", None)
        notes = [
            note
            for note in project.problem.schedule.notes
            if not (is_tended and sentence_of(note).kind == ON_CANCELLED)
        ]
        for note in notes_in_force(notes, has_workload(args, like or project)):
            tell(note)
    return project


def has_workload(args: argparse.Namespace, project: Project) -> bool:
    return args.workload != OFF if args.workload else bool(project.problem.loads.workload)


def given_settings(args: argparse.Namespace) -> dict[str, Value]:
    given = {name: getattr(args, name.replace("-", "_"), None) for name in SETTING_NAMES}
    if given["requires"] == [OFF]:
        given["requires"] = OFF
    return {name: value for name, value in given.items() if value is not None}


def require_inputs_kept(args: argparse.Namespace) -> None:
    """Refuse an output that would overwrite the desks file or the workload table.

    Only --desks-out may replace the desks file.
    """
    outputs = {"--out": getattr(args, "out", None), "--desks-out": getattr(args, "desks_out", None)}
    inputs = {
        "desks file": getattr(args, "desks_file", None),
        "workload": getattr(args, "workload", None),
    }
    for (flag, out), (what, given) in product(outputs.items(), inputs.items()):
        is_same = given and is_same_place(out, Path(given))
        if is_same and (flag, what) != ("--desks-out", "desks file"):
            raise InputError(f"{flag} would replace the {what} {given}: choose another name.")


def writes_the_office(args: argparse.Namespace) -> bool:
    """Whether --out is the office that the command reads. Another office is refused."""
    if not (args.out and is_office(args.out)):
        return False
    if not is_same_place(args.out, args.file):
        raise InputError(
            f"--out can change {args.file} itself, but no other office. Copy it first."
        )
    return True


def with_flags(project: Project, args: argparse.Namespace, like: Project | None = None) -> Project:
    require_inputs_kept(args)
    settings = given_settings(args)
    project, notes = set_up(
        project, settings, args.desks_file, getattr(args, "desk_count", None), like
    )
    for note in notes:
        tell(note)
    return project


def require_plan(path: Path, project: Project) -> None:
    if not project.has_plan:
        raise InputError(
            f"No flight in {path} has a desk: give it a desk column, or make a roster with "
            "'flightdesk solve --out'."
        )
