"""Where columns tell the same thing in two ways, which of them to go by."""

from flightdesk.files.intake.cells.dates import order_matters
from flightdesk.files.intake.cells.numbers import plain
from flightdesk.files.intake.cells.times import date_text
from flightdesk.files.intake.columns.content import column_of, is_clock_time, mostly
from flightdesk.files.intake.columns.meaning import PLAIN, meaning_of, squashed
from flightdesk.files.intake.fields import PERIOD_FIELDS, TIMES, WEEKDAYS
from flightdesk.files.intake.findings import Findings


def settle_times(columns: dict[str, int], headers: list[str], sample: list[list[str]]) -> None:
    for time, date in (("departure", "date"), ("arrival", "arrival_date")):
        if date not in columns:
            continue
        dates = column_of(sample, columns[date])
        times_of_day = {plain(cell).replace(date_text(cell), "") for cell in dates}
        if time not in columns and mostly(_is_dated, dates) and len(times_of_day) > 1:
            columns[time] = columns.pop(date)
        elif (
            time in columns
            and not any(dates)
            and mostly(_is_dated, column_of(sample, columns[time]))
        ):
            del columns[date]
    # US DOT files call the block time SCHEDULED_TIME. It is too vague to stand for an arrival.
    vague = columns.pop("time?", None)
    has_duration = "duration" in columns and _status(headers, columns["duration"]) > PLAIN
    is_scheduled = vague is not None and _status(headers, vague) > PLAIN
    if vague is not None and is_scheduled and "arrival" in columns and not has_duration:
        columns["duration"] = vague
    if {"arrival", "duration"} <= columns.keys():
        arrival, duration = (_status(headers, columns[name]) for name in ("arrival", "duration"))
        if arrival < PLAIN <= duration or arrival < duration == _status(
            headers, columns.get("departure", columns["arrival"])
        ):
            del columns["arrival"]
    if {"origin", "destination"} <= columns.keys():
        columns.pop("route", None)


def settle_calendar(columns: dict[str, int], headers: list[str], sample: list[list[str]]) -> None:
    """Keep one way of telling each row's day."""
    if not all(weekday in columns for weekday in WEEKDAYS[:5]):
        _drop(columns, *WEEKDAYS)
    is_weekly = "days" in columns or "monday" in columns
    starts = all(
        name in columns and squashed(headers[columns[name]]).startswith("start")
        for name in ("effective", "departure")
    )
    if starts and not is_weekly and "date" not in columns:  # start date, start time, end date…
        columns["date"] = columns.pop("effective")
        if "discontinued" in columns:
            columns["arrival_date"] = columns.pop("discontinued")
    has_both = {"date", "year", "month", "day"} <= columns.keys()
    if has_both and mostly(order_matters, column_of(sample, columns["date"])):
        del columns["date"]
    if "date" in columns:
        _drop(columns, "year", "month", "day")
        if not (is_weekly and {"effective", "period"} & columns.keys()):
            _drop(columns, *PERIOD_FIELDS)
        else:
            del columns["date"]  # beside a period and its days, a date is that of the export
    elif {"month", "day"} <= columns.keys():
        _drop(columns, *PERIOD_FIELDS)
    else:
        _drop(columns, "year", "month")


def check_status(
    columns: dict[str, int],
    chosen: dict[str, int],
    headers: list[str],
    sample: list[list[str]],
    findings: Findings,
) -> None:
    """Warn of a time that may not be the scheduled one."""
    meanings = [meaning_of(header) for header in headers]
    for name in (name for name in TIMES if name in columns.keys() - chosen):
        used, status = headers[columns[name]], meanings[columns[name]].status
        unknown = [
            place
            for place, meaning in enumerate(meanings)
            if not meaning.field
            and meaning.end == name[:3]
            and meaning.status > max(status, PLAIN)
            and mostly(is_clock_time, column_of(sample, place))
        ]
        # Beside sched_dep_time, dep_time is the actual one, and so then is arr_time.
        others = {m.status for m in meanings if m.field in TIMES and m.field != name}
        if unknown:
            findings.doubt(
                f'"{used}" was used, but "{headers[unknown[0]]}" may be the scheduled {name}. '
                f"If it is, give --column {name}={unknown[0] + 1}."
            )
        elif status == 0 or (status == PLAIN and {PLAIN, PLAIN + 1} <= others):
            findings.doubt(f'The file gives no scheduled {name}, so "{used}" was used.')


def check_frequency(
    columns: dict[str, int], headers: list[str], sample: list[list[str]], findings: Findings
) -> None:
    place = columns.get("days")
    if place is None or not squashed(headers[place]).startswith("fr"):
        return
    if all(len(cell) <= 1 and cell != "D" for cell in column_of(sample, place)):
        findings.doubt(
            f'"{headers[place]}" was read as the day of the week, Monday being 1. If it counts '
            "flights, give --column days=."
        )


def _is_dated(time: str) -> bool:
    return bool(date_text(time))


def _status(headers: list[str], place: int) -> int:
    return meaning_of(headers[place]).status


def _drop(columns: dict[str, int], *names: str) -> None:
    for name in names:
        columns.pop(name, None)
