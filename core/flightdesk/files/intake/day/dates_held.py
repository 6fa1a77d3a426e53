"""The dates that can be asked of a file. Each of its legs belongs to exactly one of them."""

import datetime
from collections import defaultdict
from collections.abc import Iterable

from flightdesk.files.intake.cells.dates import NO_YEAR
from flightdesk.files.intake.columns.table import Row
from flightdesk.files.intake.day.calendar import Conventions, Period
from flightdesk.model.errors import InputError

_YEAR = 366


def dates_held(
    listed: Iterable[tuple[datetime.date | Period, Iterable[Row]]],
    style: Conventions,
    around: datetime.date | None,
    day_start: int,
) -> tuple[datetime.date, ...]:
    """`listed` has the rows of each date or period. A period may have no end, so it counts only
    within a year of `around`."""
    days_back: dict[datetime.date | Period, set[int]] = defaultdict(set)
    for days, rows in listed:
        days_back[days] |= _days_back(rows, style, day_start) if day_start else {0}
    held: set[int] = set()
    for days, backs in days_back.items():
        if not isinstance(days, Period):
            ordinals = {days.toordinal()} if days.year != NO_YEAR else set()
        elif around:
            ordinals = days.ordinals(around.toordinal() - _YEAR, around.toordinal() + _YEAR)
        else:
            continue
        for back in backs:
            held |= {ordinal - back for ordinal in ordinals} if back else ordinals
    return tuple(map(datetime.date.fromordinal, sorted(held)))


def is_before_day_start(row: Row, style: Conventions, day_start: int) -> bool:
    """Whether a row belongs to the day before the one that it is listed under."""
    try:
        stamp = style.stamp(row["departure"])
    except InputError:
        return False  # it is reported on its own day
    is_later = stamp.date and row.day and (stamp.date - row.day).days == 1
    return stamp.minute < day_start and not is_later and row["departure_day"].strip("+0") == ""


def _days_back(rows: Iterable[Row], style: Conventions, day_start: int) -> set[int]:
    found: set[int] = set()
    for row in rows:
        found.add(is_before_day_start(row, style, day_start))
        if len(found) == 2:
            break
    return found
