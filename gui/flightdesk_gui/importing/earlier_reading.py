"""A revised schedule is to be read as the plan's own was, or its flights would not compare."""

import datetime
from dataclasses import dataclass, replace
from typing import ClassVar

from flightdesk.files.intake.options import ReadOptions
from flightdesk.model.schedule import Schedule
from flightdesk_gui.importing.attempt import Attempt


@dataclass(frozen=True)
class EarlierReading:
    schedule: Schedule
    """The plan's."""
    attempt: Attempt | None = None
    """How that was read. A project file does not tell."""
    is_revision: ClassVar[bool] = True

    @property
    def likely_date(self) -> datetime.date | None:
        return self.schedule.date

    def options_for(self, outcome: Attempt) -> ReadOptions | None:
        """Only under the same headers: another layout may well be on another clock."""
        if self.attempt is None or self.attempt.findings.headers != outcome.findings.headers:
            return None
        earlier = self.attempt.options
        has_sheet = earlier.sheet in outcome.findings.sheets
        return replace(earlier, sheet=earlier.sheet if has_sheet else None)

    def is_in_doubt(self, outcome: Attempt) -> bool:
        """Whether a file that is clear by itself may lack a choice that was made for the plan."""
        if outcome.reading is None or self.options_for(outcome):
            return False
        revised = outcome.reading.schedule
        return (
            len(outcome.findings.carriers) > 1
            or revised.utc != self.schedule.utc
            or _has_zones(revised) != _has_zones(self.schedule)
        )


def _has_zones(schedule: Schedule) -> bool:
    return any(flight.zone for flight in schedule.flights)
