"""`flightdesk report`: who had a flight, or the director's figures for a period."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from flightdesk.cli.reading_options import OFFICE_HELP, iso_date
from flightdesk.cli.terminal import (
    SUCCESS,
    add_json_option,
    print_json,
    print_table,
    tell,
)
from flightdesk.model.errors import InputError

if TYPE_CHECKING:
    from flightdesk.files.office.office import StoredOffice

_SHORT = {"Duty hours": "Hours", "Overtime hours": "Overtime", "Minutes above": "Min above"}


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "report",
        usage="%(prog)s OFFICE [--date DATE] [--days N] [--flight NAME [--at TIME]] [options]",
        description="A period by turn and by person, as planned and as flown; or who had a flight.",
    )
    add = parser.add_argument
    add("file", metavar="OFFICE", help=OFFICE_HELP)
    add("--date", type=iso_date, help="the first day (default: today, or the nearest planned day)")
    add("--days", type=int, default=1, metavar="N", help="default: %(default)s")
    add("--flight", metavar="NAME", help="list who had this flight, and what happened to it")
    add("--at", metavar="TIME", help="with --flight: 14:10 on the office's clock, or an instant")
    add("--alert", type=float, metavar="LOAD", help="count minutes above this level instead")
    add("--log", action="store_true", help="list the log too")
    add("--out", type=Path, metavar="FILE.xlsx", help="write the report as a workbook with charts")
    add_json_option(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from flightdesk.files.office.office import StoredOffice

    if args.flight is None and args.at:
        raise InputError("--at asks who had a flight then: give --flight too.")
    if args.flight is not None and args.out:
        raise InputError("--out writes the whole period's report: leave --flight out.")
    with StoredOffice(args.file, tell=tell) as office:
        (_report if args.flight is None else _flight)(args, office)
    return SUCCESS


def _flight(args: argparse.Namespace, office: StoredOffice) -> None:
    from flightdesk.files.telling.report import flight_json
    from flightdesk.office.record.report import describe_holders_at
    from flightdesk.office.record.wording import holders_table, log_table

    record = office.history.flight(args.flight, args.date, args.days, args.at)
    instant = record.instant
    if args.json:
        print_json(flight_json(record))
        return
    if instant is not None:
        print(describe_holders_at(record.timeline, record.legs, instant), end="\n\n")
    if record.holders:
        print_table(*holders_table(record.timeline, record.holders))
    for leg in record.legs:
        if not leg.holdings:
            print(
                f"{leg.name} of {leg.date} {'was cancelled' if leg.cancelled else 'has no desk'}."
            )
    if record.log:
        print()
        print_table(*log_table(record.timeline, record.log))


def _report(args: argparse.Namespace, office: StoredOffice) -> None:
    from flightdesk.files.telling.report import report_json, require_workbook, save_report
    from flightdesk.office.record.wording import describe_report, figures_table, log_table

    if args.out:
        require_workbook(args.out)
    report = office.report(args.date, args.days, args.alert)
    if args.out:
        save_report(args.out, report)
        tell(f"Wrote {args.out}")
    if args.json:
        print_json(report_json(report))
        return
    print(describe_report(report))
    for first, lines in (("Turn", [*report.turns, report.whole]), ("Person", report.people)):
        headers, rows = figures_table(first, lines)
        print()
        print_table(["(plan)" if "Planned" in h else _SHORT.get(h, h) for h in headers], rows)
    if args.log and report.log:
        print()
        print_table(*log_table(report.timeline, report.log))
