"""`flightdesk convert`: show a schedule as it was understood."""

import argparse
import io
import sys
from pathlib import Path

from flightdesk.cli.reading_options import add_reading_options, reading_options


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "convert",
        usage="%(prog)s FILE [options]",
        description="Print the schedule as it was understood: clean CSV on standard output, "
        "and what was assumed on standard error.",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="CSV, text, xlsx, xls, ods or SSIM")
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from flightdesk.files.schedule.clean import clean_csv
    from flightdesk.files.schedule.reader import read_schedule

    reading = read_schedule(args.file, reading_options(args))
    print(reading.summary, *reading.schedule.notes, sep="\n", file=sys.stderr)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # a Windows pipe's code page would lose names
    sys.stdout.write(clean_csv(reading.schedule, reading.desks, reading.pinned))
    return 0
