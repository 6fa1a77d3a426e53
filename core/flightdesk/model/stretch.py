"""Some days in a row."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

from flightdesk.model.errors import InputError, require_whole

ONE_DAY = datetime.timedelta(1)
USUAL_DAYS, MOST_DAYS = 7, 31
MARGIN = 3
"""The days on each side of a stretch whose legs and shifts can reach into it."""


@dataclass(frozen=True)
class Stretch:
    first: datetime.date
    days: int = 1

    @classmethod
    def checked(cls, first: datetime.date, days: int, most: int = MOST_DAYS) -> Stretch:
        """Make a stretch from a user's input. Raises InputError for a bad date or length."""
        require_whole("The number of days", days, 1, most)
        if not datetime.MINYEAR < first.year < datetime.MAXYEAR - days // 365:
            raise InputError(f"{first} is too {'late' if first.year > 1 else 'early'} a date.")
        return cls(first, days)

    @classmethod
    def through(cls, first: datetime.date, last: datetime.date) -> Stretch:
        return cls(first, (last - first).days + 1)

    @property
    def last(self) -> datetime.date:
        return self.first + (self.days - 1) * ONE_DAY

    @property
    def dates(self) -> list[datetime.date]:
        return [self.first + number * ONE_DAY for number in range(self.days)]

    def parts(self, days: int) -> list[Stretch]:
        """Split into stretches of `days` days. The last may be shorter."""
        starts = range(0, self.days, days)
        return [Stretch(self.first + n * ONE_DAY, min(days, self.days - n)) for n in starts]

    def widened(self, days: int = MARGIN) -> Stretch:
        return Stretch(self.first - days * ONE_DAY, self.days + 2 * days)

    def __contains__(self, date: datetime.date) -> bool:
        return 0 <= (date - self.first).days < self.days
