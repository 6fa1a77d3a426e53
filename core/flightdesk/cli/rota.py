"""`flightdesk rota`: who works which turn on which date."""

from __future__ import annotations

import argparse
from pathlib import Path

from flightdesk.cli.reading_options import instant, iso_date
from flightdesk.cli.terminal import (
    add_json_option,
)
from flightdesk.files.office import address_of
from flightdesk.model.stretch import MOST_DAYS
from flightdesk.rota.problem import PRESETS, DutyLimits

_LIMITS = {
    "rest": f"between two duties (default: {DutyLimits().rest})",
    "longest_duty": "of one duty",
    "day_off": "of the day off that any seven days must have",
    "week_hours": "of work from Monday to Sunday",
}


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "rota",
        usage="%(prog)s --desks-file F --people F [--wishes F] --date D [options]\n"
        "       %(prog)s OFFICE [--bring ROTA | --make | --mend | --sick NAME] [options]",
        description="Keep people's lines, and fill the other shifts at the least cost: 100 for an "
        "open shift, 1 for a spare person, and the weight of each wish that is not met. Ctrl-C "
        "stops, and keeps the best rota so far. The exit status is 1 if a limit is broken.",
    )
    parser.add_argument(
        "file", nargs="?", type=address_of, metavar="OFFICE", help="whose rota to show or change"
    )
    files = parser.add_argument_group("files")
    for flag, meaning in (
        ("--desks-file", "the turns, and how many people each needs"),
        ("--people", "their qualifications, limits and lines"),
        ("--wishes", "leave, and turns that people want or avoid"),
    ):
        files.add_argument(flag, type=Path, metavar="FILE", help=meaning)
    period = parser.add_argument_group("period")
    period.add_argument("--date", type=iso_date, metavar="YYYY-MM-DD", help="its first day")
    period.add_argument("--days", type=int, metavar="N", help=f"1 to {MOST_DAYS} (default: 28)")
    period.add_argument(
        "--office-zone", metavar="ZONE", default="", help="of the turns, for when the clocks change"
    )
    limits = parser.add_argument_group("the office's limits")
    limits.add_argument("--limits", choices=PRESETS, help="a preset, which the flags below amend")
    for name, meaning in _LIMITS.items():
        limits.add_argument(
            f"--{name.replace('_', '-')}", type=float, metavar="HOURS", help=meaning
        )
    limits.add_argument("--max-run", type=int, metavar="N", help="the most days in a row")
    _add_sheet_options(parser)
    _add_office_options(parser)
    solving = parser.add_argument_group("solving")
    solving.add_argument(
        "--time-limit", type=float, default=60, metavar="SECONDS", help="default: 60"
    )
    solving.add_argument("--seed", type=int, default=0, metavar="N", help="for another rota")
    output = parser.add_argument_group("output")
    add_json_option(output)
    output.add_argument(
        "--out", type=address_of, metavar="FILE", help="a workbook, or the office itself"
    )
    parser.set_defaults(run=run)


def _add_sheet_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a rota that you keep, as a workbook, CSV or calendar")
    what = group.add_mutually_exclusive_group()
    for flag, meaning in (
        ("--check", "list its broken limits and open shifts"),
        ("--mend", "fill and mend it with the fewest changes"),
    ):
        what.add_argument(
            flag, nargs="?", const="", metavar="ROTA", help=f"{meaning}; without ROTA, the office's"
        )
    what.add_argument("--bring", metavar="ROTA", help="stand its people on the office's shifts")
    group.add_argument("--after", metavar="ROTA", help="without an office: the days before --date")
    group.add_argument("--sheet", default="", metavar="NAME", help="of a workbook with several")
    for flag, form, meaning in (
        ("--code", "CODE=TURN", "what a code means: a turn, off or leave"),
        ("--name", "NAME=PERSON", "who a name is: a person, new or skip"),
    ):
        group.add_argument(
            flag,
            type=_answer,
            action="append",
            default=[],
            metavar=form,
            help=f"{meaning}; may be repeated",
        )


def _add_office_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("in an office")
    what = group.add_mutually_exclusive_group()
    what.add_argument("--make", action="store_true", help="fill all but lines and pins afresh")
    what.add_argument(
        "--sick", metavar="NAME", help="list the ways to cover them on --date, for --days"
    )
    what.add_argument("--swap", nargs=2, metavar="NAME", help="two people swap on --date")
    group.add_argument(
        "--cover", type=int, metavar="N", help="take that way; 1 is the best, 0 none"
    )
    group.add_argument(
        "--other-date", type=iso_date, metavar="YYYY-MM-DD", help="they swap then too"
    )
    group.add_argument("--now", type=instant, metavar="INSTANT", help="what came before it stands")
    group.add_argument("--calendars", type=Path, metavar="FOLDER", help="an .ics for each person")


def _answer(text: str) -> tuple[str, str]:
    question, _, answer = text.rpartition("=")
    if not (question.strip() and answer.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} needs both sides of an =, as in X=off")
    return question.strip(), answer.strip()


def run(args: argparse.Namespace) -> int:
    # Each loads the solver, which --help need not wait for.
    if args.file:
        from flightdesk.cli import rota_in_office

        return rota_in_office.run(args)
    from flightdesk.cli import rota_on_files

    return rota_on_files.run(args)
