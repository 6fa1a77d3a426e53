"""`flightdesk rota` on an office. Nothing is stored unless --out names that office."""

from __future__ import annotations

import argparse

from flightdesk.cli.problem_options import writes_the_office
from flightdesk.cli.rota_on_files import (
    answers_of,
    given_limits,
    is_broken,
    make,
    report,
    require_workbook_out,
)
from flightdesk.cli.terminal import (
    NO_PLAN,
    SUCCESS,
    print_json,
    print_table,
    tell,
)
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.office.rota import (
    OpenShift,
    RotaDraft,
    office_summary,
    opening_summary,
    period_around,
    period_in,
    sick_days,
)
from flightdesk.files.rota.workbook import write_rota_workbook
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import Stretch
from flightdesk.model.wording import count
from flightdesk.office.records import instant_of
from flightdesk.office.rota_wording import (
    describe_cover,
    describe_price,
    describe_shift,
)
from flightdesk.rota.check import checked
from flightdesk.rota.result import RotaResult


def run(args: argparse.Namespace) -> int:
    _require_flags(args)
    with StoredOffice(args.file, tell=tell) as office:
        is_kept, now = _is_kept(args), args.now and instant_of(args.now)
        days = _days_named(args, office, now)
        stretch = period_around(office, days) if days else period_in(office, args.date, args.days)
        draft = RotaDraft(office, stretch, now)
        draft.load(args.people, args.wishes, tell)
        draft.set_limits(args.limits, given_limits(args))
        if sheet := args.bring or args.check or args.mend:
            draft.bring(sheet, answers_of(args), args.date, args.sheet, tell)
        openings = (
            draft.call_in_sick(args.sick, days, args.cover or None) if args.sick and days else []
        )
        if args.swap and days:
            draft.swap(args.swap[0], args.swap[1], (args.date, args.other_date or args.date))
        result = _result(args, draft)
        if is_kept:
            draft.keep()
        else:
            draft.change()  # raises if the draft could not be stored
    try:
        _write(args, draft, is_kept)
    finally:
        _report(args, draft, result, openings)
    if result.reason:
        tell(f"flightdesk: {result.reason}")
    if args.sick:
        return SUCCESS if all(opening.covers for opening in openings) else NO_PLAN
    return NO_PLAN if is_broken(result) or draft.rota.misfits else SUCCESS


def _require_flags(args: argparse.Namespace) -> None:
    if args.desks_file or args.office_zone:
        raise InputError("An office has its own turns and zone. 'week' or 'solve' takes others.")
    if args.after:
        raise InputError("An office knows the days before. --bring puts an earlier rota into it.")
    if args.cover is not None and not args.sick:
        raise InputError("--cover goes with --sick NAME.")
    if args.swap and not args.date:
        raise InputError("Give the day on which they swap (--date).")
    if args.check is not None and (args.make or args.sick or args.swap or _is_kept(args)):
        raise InputError("--check changes nothing. --bring puts a rota into the office.")
    if args.mend is not None and (args.make or args.sick or args.swap):
        raise InputError("--mend is a step of its own. Give it alone.")
    if args.other_date and not args.swap:
        raise InputError("--other-date goes with --swap.")


def _is_kept(args: argparse.Namespace) -> bool:
    is_kept = writes_the_office(args)
    if not is_kept:
        require_workbook_out(args)
    return is_kept


def _days_named(args: argparse.Namespace, office: StoredOffice, now: int | None) -> Stretch | None:
    """The days of a sick call or a swap, else None.

    For those two, --date and --days name these days and not the rota's period.
    """
    if args.swap:
        dates = args.date, args.other_date or args.date
        return Stretch.checked(min(dates), Stretch.through(min(dates), max(dates)).days)
    return sick_days(office, args.sick, args.date, args.days, now) if args.sick else None


def _result(args: argparse.Namespace, draft: RotaDraft) -> RotaResult:
    rota, is_mended = draft.rota, args.mend is not None
    if not (args.make or is_mended):
        return checked(rota.problem, rota.rota)
    result = make(args, rota.problem, rota.rota if is_mended else None)
    draft.take(result, is_mended)
    return result


def _write(args: argparse.Namespace, draft: RotaDraft, is_kept: bool) -> None:
    if args.out and not is_kept:
        write_rota_workbook(args.out, draft.rota.problem, draft.rota.rota)
    if args.out:
        tell(f"Wrote {args.out}")
    elif draft.is_edited and args.check is None:
        tell(f"The office is as it was. To keep this, add --out {args.file}.")
    if args.calendars:
        from flightdesk.files.rota.calendars import write_calendars

        paths = write_calendars(args.calendars, draft.rota)
        tell(f"Wrote {count(len(paths), 'calendar')} into {args.calendars}")


def _report(
    args: argparse.Namespace, draft: RotaDraft, result: RotaResult, openings: list[OpenShift]
) -> None:
    rota = draft.rota
    if args.json:
        sick = {"openings": [opening_summary(rota, each) for each in openings]} if args.sick else {}
        print_json(office_summary(rota, result) | sick)
    elif args.sick:
        for opening in openings:
            print(f"{describe_shift(rota, opening.shift)}:")
            rows = [
                [
                    f"{number}{' *' * (cover is opening.taken)}",
                    describe_cover(rota.timeline, cover),
                    describe_price(cover),
                ]
                for number, cover in enumerate(opening.covers, 1)
            ]
            if rows:
                print_table(["Cover", "What", "Price"], rows)
            else:
                print("No legal way to cover it.")
        if not openings:
            print(f"{args.sick} has no desk then, so nothing falls open.")
    else:
        report(rota.problem, result, args)
        for misfit in rota.misfits:
            print(rota.describe_misfit(misfit))
