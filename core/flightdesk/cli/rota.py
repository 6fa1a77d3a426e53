"""`flightdesk rota`: who works which turn on which date."""

from __future__ import annotations

import argparse
from dataclasses import fields
from pathlib import Path

from flightdesk.cli.reading_options import instant, iso_date
from flightdesk.cli.solving import progress_text
from flightdesk.cli.terminal import (
    NO_PLAN,
    SUCCESS,
    add_json_option,
    print_json,
    print_table,
    status_line,
    stop_on_interrupt,
    tell,
)
from flightdesk.files.office import address_of
from flightdesk.files.rota.bringing import Answers
from flightdesk.files.rota.problem import following_on, read_kept_rota, read_problem, require_output
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import MOST_DAYS
from flightdesk.model.wording import count
from flightdesk.office.rota_wording import (
    describe_result,
)
from flightdesk.rota.check import checked
from flightdesk.rota.cost import tally
from flightdesk.rota.make import make_rota
from flightdesk.rota.problem import PRESETS, DutyLimits, Rota, RotaProblem, limits_from
from flightdesk.rota.result import RotaOptions, RotaResult
from flightdesk.rota.wording import (
    describe,
    describe_contradiction,
    describe_difference,
    describe_open,
    summary,
)

_FOR_AN_OFFICE = ("bring", "sick", "swap", "cover", "other_date", "now", "calendars")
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
    if args.file:
        from flightdesk.cli import rota_in_office

        return rota_in_office.run(args)
    _require_file_flags(args)
    problem, result = _result_from_files(args)
    try:
        if args.out and result.rota:
            from flightdesk.files.rota.workbook import write_rota_workbook

            write_rota_workbook(args.out, problem, result.rota)
            tell(f"Wrote {args.out}")
    finally:
        if args.json:
            print_json(summary(problem, result))
        else:
            report(problem, result, args)
    if result.reason:
        tell(f"flightdesk: {result.reason}")
    return NO_PLAN if is_broken(result) else SUCCESS


def _require_file_flags(args: argparse.Namespace) -> None:
    if flag := next((name for name in _FOR_AN_OFFICE if vars(args)[name] is not None), None):
        raise InputError(f"--{flag.replace('_', '-')} is for an office: name its file first.")
    if "" in (args.check, args.mend):
        raise InputError("Name the rota's file after --check or --mend, or an office before it.")
    if not args.desks_file or not (args.people or args.check):
        raise InputError("Give --desks-file and --people, or an office.")
    require_workbook_out(args)


def _result_from_files(args: argparse.Namespace) -> tuple[RotaProblem, RotaResult]:
    files = args.desks_file, args.people, args.wishes
    terms = args.date, args.days, limits_from(args.limits, **given_limits(args)), args.office_zone
    if sheet := args.check or args.mend:
        problem, rota = read_kept_rota(sheet, answers_of(args), args.sheet, files, *terms, tell)
    else:
        problem, rota = read_problem(files[0], files[1], files[2], *terms, tell)[0], None
    if args.after:
        problem = following_on(problem, args.after, answers_of(args), args.desks_file, tell)
    return problem, checked(problem, rota) if args.check and rota else make(args, problem, rota)


def given_limits(args: argparse.Namespace) -> dict[str, float | None]:
    return {field.name: vars(args)[field.name] for field in fields(DutyLimits)}


def answers_of(args: argparse.Namespace) -> Answers:
    return Answers(dict(args.code), dict(args.name))


def require_workbook_out(args: argparse.Namespace) -> None:
    if args.out:
        sheets = (args.check, args.mend, args.bring, args.after)
        require_output(args.out, (args.desks_file, args.people, args.wishes, *sheets))


def is_broken(result: RotaResult) -> bool:
    has_breach = any(finding.is_breach for finding in result.findings)
    return result.rota is None or bool(result.contradictions) or has_breach


def make(args: argparse.Namespace, problem: RotaProblem, published: Rota | None) -> RotaResult:
    with stop_on_interrupt() as should_stop, status_line() as show:
        show("Starting the solver")
        result = make_rota(
            problem,
            RotaOptions(args.time_limit, args.seed),
            published=published,
            on_progress=lambda progress: show(progress_text(progress)),
            should_stop=should_stop,
        )
    for contradiction in result.contradictions:
        tell(f"flightdesk: {describe_contradiction(problem, contradiction)}")
    return result


def report(problem: RotaProblem, result: RotaResult, args: argparse.Namespace) -> None:
    if result.rota is None or result.cost is None:
        return
    _print_grid(problem, result.rota)
    print()
    for lines in (
        [describe_difference(problem, change) for change in result.changes],
        [describe_open(problem, shift) for shift in dict.fromkeys(result.open)],
        [describe(problem, finding) for finding in result.findings if finding.kind != "open"],
    ):
        print(*lines, "", sep="\n", end="\n" if lines else "")
    cost = result.cost
    print(
        f"Cost {cost.total:,}: {count(cost.open, 'open shift')}, {cost.spare:,} spare, and "
        f"{cost.wishes:,} for wishes that are not met."
    )
    print(_verdict(result, args))


def _verdict(result: RotaResult, args: argparse.Namespace) -> str:
    if args.check is not None or (args.file and not args.make and args.mend is None):
        broken = sum(finding.is_breach for finding in result.findings)
        return f"{count(broken, 'broken limit')}." if broken else "No limit is broken."
    if args.mend is not None:
        return describe_result(result, is_mended=True)
    took = f"{result.seconds:.1f} s"
    if result.contradictions:
        return f"It waives {count(len(result.contradictions), 'limit')} ({took})."
    if result.status == "optimal":
        return f"No rota costs less ({took})."
    return f"No rota costs less than {result.lower_bound:,} ({result.ending}, {took})."


def _print_grid(problem: RotaProblem, rota: Rota) -> None:
    rows = []
    for member in problem.people:
        duties, worked = rota.of(member.id), tally(problem, rota.of(member.id))
        codes = [
            "+".join(duty.turn for duty in duties if duty.date == date)
            or ("lv" if date in member.leave else "-")
            for date in problem.dates
        ]
        hours = worked.minutes // 60 if worked.minutes % 60 == 0 else round(worked.minutes / 60, 2)
        rows.append([member.name, *codes, hours, worked.nights, worked.weekends])
    print(f"{problem.first:%a} {problem.first} to {problem.dates[-1]:%a} {problem.dates[-1]}")
    days = [f"{date.day}" for date in problem.dates]
    print_table(["Name", *days, "Hours", "Nights", "Weekends"], rows)
