"""The flags that say what to read, and how: a schedule's options, dates and instants."""

import argparse
import datetime

from flightdesk.files.office import OFFICE_SUFFIX
from flightdesk.files.schedule.options import CLOCKS, DATE_ORDERS, NOTATIONS, ZONINGS, ReadOptions
from flightdesk.model.errors import InputError

OFFICE_HELP = f"a {OFFICE_SUFFIX} file, or postgresql://host/database"


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the schedule").add_argument
    add("--date", type=iso_date, metavar="YYYY-MM-DD", help="the day to take from a longer file")
    add("--clock", choices=CLOCKS, default="auto", help="the clock that the file's times are on")
    add("--schedule-zone", metavar="ZONE", help="the one time zone that all its times are in")
    add(
        "--day-start",
        type=_time_of_day,
        default=0,
        metavar="HH:MM",
        help="earlier departures belong to the end of the day",
    )
    add(
        "--column",
        type=_column,
        action="append",
        default=[],
        metavar="FIELD=HEADER_OR_NUMBER",
        help="the column that holds a field, such as departure=STD or departure=4; may be repeated",
    )
    add("--carrier", metavar="XX", help="take only this airline's flights")
    add("--sheet", metavar="NAME", help="the workbook's sheet to read")
    add("--zones", choices=ZONINGS, help="derive dispatch zones from the airports")
    add("--skip-bad-rows", action="store_true", help="leave out the rows that cannot be read")
    add("--skip-cancelled", action="store_true", help="leave out the flights marked cancelled")
    add(
        "--airport-zone",
        type=_airport_zone,
        action="append",
        default=[],
        metavar="CODE=ZONE",
        help="an unknown airport's time zone, such as QQQ=America/Chicago; may be repeated",
    )
    add("--times", choices=NOTATIONS, default="auto", help="what a time such as 605 means")
    add("--durations", choices=NOTATIONS, default="auto", help="what a duration such as 2.25 means")
    add("--date-order", choices=DATE_ORDERS, default="auto", help="what 05/06/2024 means")
    add("--encoding", metavar="NAME", help="a text file's encoding, such as cp1250")


def reading_options(args: argparse.Namespace) -> ReadOptions:
    return ReadOptions(
        date=args.date,
        clock=args.clock,
        day_start=args.day_start,
        columns=dict(args.column),
        carrier=args.carrier,
        sheet=args.sheet,
        zones=args.zones,
        skip_bad_rows=args.skip_bad_rows,
        times=args.times,
        durations=args.durations,
        date_order=args.date_order,
        encoding=args.encoding,
        skip_cancelled=args.skip_cancelled,
        schedule_zone=args.schedule_zone,
        airport_zones=dict(args.airport_zone),
    )


def iso_date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date such as 2024-05-06") from None


def add_days_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--days", type=int, metavar="N", help="in an office, the days from --date (default: 1)"
    )


def require_no_days(args: argparse.Namespace) -> None:
    if args.days is not None or getattr(args, "at", None):
        raise InputError(f"--days and --at are for an office, and {args.file} is one day.")


def instant(text: str) -> datetime.datetime:
    try:
        return datetime.datetime.fromisoformat(text)
    except ValueError:
        example = "2024-05-06T14:30Z"
        raise argparse.ArgumentTypeError(f"{text!r} is not an instant such as {example}") from None


def _time_of_day(text: str) -> int:
    from flightdesk.files.cells.times import parse_time

    try:
        return parse_time(f"{text}:00" if len(text) <= 2 else text)
    except InputError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time such as 04:00") from None


def _column(text: str) -> tuple[str, str]:
    field, equals, column = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form departure=STD")
    return field.strip().lower().replace("-", "_"), column.strip()


def _airport_zone(text: str) -> tuple[str, str]:
    code, _, zone = text.partition("=")
    if not (code.strip() and zone.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form QQQ=America/Chicago")
    return code, zone
