"""`flightdesk tell`: who is on duty, their slips and sheets, the board and the feed."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from flightdesk.cli.reading_options import OFFICE_HELP, instant, iso_date
from flightdesk.cli.terminal import (
    BAD_INPUT,
    SUCCESS,
    add_json_option,
    print_json,
    print_table,
    tell,
)
from flightdesk.model.errors import InputError
from flightdesk.model.wording import count, listing

if TYPE_CHECKING:
    from flightdesk.files.telling.teller import Teller
    from flightdesk.office.telling.briefing import DutyBriefing

OFF = "off"


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "tell",
        usage="%(prog)s OFFICE [--told [NAME ...]] [--sheets FILE] [--board FILE] [options]",
        description="List who is on duty and the slips of those who have yet to be told, and "
        "rewrite the board and the feed.",
    )
    add = parser.add_argument
    add("file", metavar="OFFICE", help=OFFICE_HELP)
    add("--now", type=instant, metavar="INSTANT", help="such as 2024-05-06T14:30Z (default: now)")
    add("--told", nargs="*", metavar="NAME", help="record that they were told; no name is everyone")
    add_json_option(parser)
    add = parser.add_argument_group("sheets").add_argument
    add("--sheets", type=Path, metavar="FILE.xlsx", help="those that changed, with their handovers")
    add("--all", action="store_true", help="everyone's, changed or not")
    add("--date", type=iso_date, help="of the sheets (default: today)")
    add = parser.add_argument_group("set once, and then rewritten at each change").add_argument
    add("--board", metavar="FILE.html", help=f"for the wall; '{OFF}' stops it")
    add("--stale", type=int, metavar="MINUTES", help="the age at which it warns (default: 10)")
    add("--feed", metavar="FILE.csv", help=f"for the flight planning system; '{OFF}' stops it")
    add("--feed-columns", metavar="LIST", help="such as carrier=AL,number=FLT,date,origin,desk")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from flightdesk.files.office.office import StoredOffice
    from flightdesk.files.telling.teller import briefing_json
    from flightdesk.office.records import instant_of

    if (args.all or args.date) and not args.sheets:
        raise InputError("--all and --date choose the sheets: give --sheets too.")
    with StoredOffice(args.file, tell=tell) as office:
        teller, now = office.teller, args.now and instant_of(args.now)
        _choose_outlets(args, teller)
        briefing = teller.briefing(now)
        if args.told is not None:
            slips = briefing.slips_of(args.told)
            teller.mark(briefing, [slip.shift for slip in slips])
            tell(f"Recorded {count(len(slips), 'slip')} as told.")
        if args.sheets:
            _save_sheets(args, teller, briefing)
        trouble = teller.publish(now)
    if args.json:
        print_json(briefing_json(briefing))
    else:
        _print_duty(briefing)
        _print_slips(briefing)
    return BAD_INPUT if trouble else SUCCESS


def _choose_outlets(args: argparse.Namespace, teller: Teller) -> None:
    from flightdesk.files.telling.outlets import feed_columns

    columns = None if args.feed_columns is None else feed_columns(args.feed_columns)
    given = {"board": args.board, "stale": args.stale, "feed": args.feed, "columns": columns}
    if chosen := {key: "" if v == OFF else v for key, v in given.items() if v is not None}:
        teller.choose_outlets(**chosen)


def _save_sheets(args: argparse.Namespace, teller: Teller, briefing: DutyBriefing) -> None:
    from flightdesk.files.telling.sheets import save_sheets

    if shifts := save_sheets(teller, args.sheets, briefing.now, args.date, args.all):
        tell(f"Wrote {args.sheets}, with the sheets of {listing(s.name for s in shifts)}.")
    else:
        tell(f"No sheet is to be printed, so {args.sheets} was not written.")


def _print_duty(briefing: DutyBriefing) -> None:
    from flightdesk.office.telling import wording

    timeline = briefing.timeline
    when = wording.describe_now(timeline, briefing.now)
    if not briefing.on_duty:
        print(f"Nobody is on duty at {when}.")
        return
    print(f"On duty at {when}:\n")
    rows = [
        (
            *(duty.dispatcher, duty.shift.name, duty.load, duty.load_ahead),
            wording.describe_releases(timeline, duty),
            *(wording.describe_home(timeline, duty), wording.describe_break(timeline, duty)),
        )
        for duty in briefing.on_duty
    ]
    print_table(("Dispatcher", "Desk", "Load", "In 2 h", "Releases due", "Goes home", ""), rows)


def _print_slips(briefing: DutyBriefing) -> None:
    from flightdesk.office.telling.wording import slip_lines
    from flightdesk.office.work import person_and_desk

    for slip in briefing.slips:
        print(f"\nSlip for {person_and_desk(briefing.timeline, slip.shift)}")
        for line in slip_lines(briefing.work, slip):
            print(f"  {line}")
    if not briefing.slips:
        print("\nEveryone has been told.")
