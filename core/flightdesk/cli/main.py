"""The entry point: picks the subcommand, and turns every failure into a message."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from flightdesk import __version__
from flightdesk.cli.terminal import BAD_INPUT, INTERRUPTED, spell_missing_signs, tell
from flightdesk.model.errors import InputError

# Each is a module of this package with a `register(subparsers)`, loaded only when it is asked for.
COMMANDS = {
    "solve": "share a day's flights among desks",
    "check": "give the figures and broken rules of a plan that someone made or edited",
    "replan": "mend a plan with few moves, before the day or as it happens",
    "convert": "print a schedule as clean CSV, as it was understood",
    "week": "plan several days as one stretch, and keep them in an office",
    "staff": "design turns for a period, or one day's shifts: how many people, and when",
    "rota": "say who works which turn on which date, or check or mend a rota",
    "tell": "list who is on duty and their slips; write the sheets, the board and the feed",
    "report": "say who had a flight, or report on a period by person and by turn",
    "office": "look after an office: its changes, undo, copies and backups",
    "sweep": "compare numbers of all-day desks, or find the fewest for a workload cap",
    "shifts": "split a plan's all-day desks into shifts",
    "stress": "replay a plan under random delays",
}


def build_parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="flightdesk",
        description="Share a day's flights among dispatcher desks so that nobody is overloaded.",
        epilog="'flightdesk COMMAND --help' lists a command's options, and 'flightdesk-gui' opens "
        "the window. Exit status: 0 a plan, 1 no plan or a broken rule, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        if name in argv:
            import_module(f"flightdesk.cli.{name}").register(subparsers)
        else:
            subparsers.add_parser(name, help=summary)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    if getattr(sys, "frozen", False):
        import multiprocessing  # slow to import, and --help has no other use for it

        multiprocessing.freeze_support()
    gc.set_threshold(50_000, 20, 100)  # each full collection walks every leg
    spell_missing_signs()
    argv = sys.argv[1:] if argv is None else argv
    parser = build_parser(argv)
    args = parser.parse_args(argv)
    if "run" not in args:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    try:
        status: int = args.run(args)
        sys.stdout.flush()
    except InputError as error:
        tell(f"flightdesk: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        tell("flightdesk: interrupted.")
        return INTERRUPTED
    except OSError as error:
        if not isinstance(error, BrokenPipeError):  # as under `| head`, which is no fault
            where = f"{error.filename}: " if error.filename else ""
            tell(f"flightdesk: {where}{error.strerror or error}.")
        # Python flushes stdout again at exit, which would fail the same way.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BAD_INPUT
    return status
