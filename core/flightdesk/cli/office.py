"""`flightdesk office`: look after an office's file."""

from __future__ import annotations

import argparse
from pathlib import Path

from flightdesk.cli.reading_options import OFFICE_HELP, instant
from flightdesk.cli.terminal import (
    SUCCESS,
    add_json_option,
    print_json,
    print_table,
    tell,
)
from flightdesk.files.office import OFFICE_SUFFIX, Address, address_of, is_office
from flightdesk.model.errors import InputError

CHANGES_SHOWN = 20


def register(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "office",
        usage="%(prog)s OFFICE [--bring-in PROJECT ... | --undo | --copy-to OFFICE | --restore]",
        description="Say which days an office has, and list its latest changes.",
    )
    parser.add_argument("file", type=address_of, metavar="OFFICE", help=OFFICE_HELP)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--bring-in", type=Path, nargs="+", metavar="PROJECT", help="dated projects or rosters")
    add("--undo", action="store_true", help="take the last change back, as far as the past allows")
    add("--copy-to", type=address_of, metavar="OFFICE", help="a new file, or an empty database")
    add("--restore", action="store_true", help="put the newest sound backup in the file's place")
    add = parser.add_argument
    add("--now", type=instant, metavar="INSTANT", help="for --undo, such as 2024-05-06T14:30Z")
    add("--changes", type=int, default=CHANGES_SHOWN, metavar="N", help="default: %(default)s")
    add_json_option(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from flightdesk.files.office.office import StoredOffice
    from flightdesk.files.opening import open_earlier_plan
    from flightdesk.office.records import format_instant, instant_of

    for address in filter(None, (args.file, args.copy_to)):
        if not is_office(address):
            raise InputError(
                f"{address} is no office: give a name that ends in {OFFICE_SUFFIX}, or "
                "postgresql://host/database."
            )
    if args.restore:
        _restore(args.file)
    with StoredOffice(args.file, create=bool(args.bring_in), tell=tell) as office:
        if args.bring_in:
            office.bring_in(map(open_earlier_plan, args.bring_in))
        if args.undo:
            office.undo(args.now and instant_of(args.now))
        if args.copy_to:
            office.store.copy_to(args.copy_to)
            tell(f"Copied the office to {args.copy_to}")
        first, last, planned = office.store.extent()
        changes = office.store.changes(last=max(args.changes, 0), edits=False)
    headers = ("number", "made", "author", "now", "kind", "title")
    rows = [
        (
            c.number,
            format_instant(c.made),
            c.author,
            c.now and format_instant(c.now),
            c.kind,
            c.title,
        )
        for c in changes
    ]
    if args.json:
        dates = {"first": first, "last": last, "planned_through": planned}
        listed = [dict(zip(headers, row, strict=True)) for row in rows]
        print_json({name: d and d.isoformat() for name, d in dates.items()} | {"changes": listed})
        return SUCCESS
    print(f"Flights from {first} to {last}." if first else "No flights.", end=" ")
    print(f"Planned through {planned}.\n" if planned else "Nothing is planned.\n")
    print_table([header.title() for header in headers], [[c or "" for c in row] for row in rows])
    return SUCCESS


def _restore(path: Address) -> None:
    from flightdesk.files.office.database import backup_folder, newest_backup, restore

    if not isinstance(path, Path):
        raise InputError(
            "A server's backup is a copy in a file: --copy-to puts that into a new database."
        )
    if (backup := newest_backup(path)) is None:
        raise InputError(f"There is no sound backup of {path} in {backup_folder(path)}.")
    aside = restore(path, backup)
    tell(f"Restored {backup}." + (f" What was there is kept as {aside}." if aside else ""))
