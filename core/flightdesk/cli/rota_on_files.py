"""`flightdesk rota` without an office, and the making and printing that an office's rota shares."""

from __future__ import annotations

import argparse
from dataclasses import fields

from flightdesk.cli.solving import progress_text
from flightdesk.cli.terminal import (
    NO_PLAN,
    SUCCESS,
    print_json,
    print_table,
    status_line,
    stop_on_interrupt,
    tell,
)
from flightdesk.files.rota.bringing import Answers
from flightdesk.files.rota.problem import following_on, read_kept_rota, read_problem, require_output
from flightdesk.model.errors import InputError
from flightdesk.model.wording import count
from flightdesk.office.rota_wording import (
    describe_result,
)
from flightdesk.rota.check import checked
from flightdesk.rota.cost import tally
from flightdesk.rota.make import make_rota
from flightdesk.rota.problem import DutyLimits, Rota, RotaProblem, limits_from
from flightdesk.rota.result import RotaOptions, RotaResult
from flightdesk.rota.wording import (
    describe,
    describe_contradiction,
    describe_difference,
    describe_open,
    summary,
)

_FOR_AN_OFFICE = ("bring", "sick", "swap", "cover", "other_date", "now", "calendars")


def run(args: argparse.Namespace) -> int:
    _require_flags(args)
    problem, result = _result(args)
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


def _require_flags(args: argparse.Namespace) -> None:
    if flag := next((name for name in _FOR_AN_OFFICE if vars(args)[name] is not None), None):
        raise InputError(f"--{flag.replace('_', '-')} is for an office: name its file first.")
    if "" in (args.check, args.mend):
        raise InputError("Name the rota's file after --check or --mend, or an office before it.")
    if not args.desks_file or not (args.people or args.check):
        raise InputError("Give --desks-file and --people, or an office.")
    require_workbook_out(args)


def _result(args: argparse.Namespace) -> tuple[RotaProblem, RotaResult]:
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
