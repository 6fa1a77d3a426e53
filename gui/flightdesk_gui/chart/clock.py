"""The clock on which the chart shows the plan's minutes: the office's."""

from dataclasses import dataclass

from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.schedule import Schedule


@dataclass(frozen=True)
class Clock:
    office: OfficeClock
    name: str
    suffix: str = ""

    @classmethod
    def of(cls, schedule: Schedule, zone: str) -> "Clock":
        """Only a schedule on UTC can be shown in a zone."""
        office = OfficeClock.of(schedule, zone)
        if not schedule.utc:
            return cls(office, "As written")
        return cls(office, office.label) if zone else cls(office, "Zulu", "Z")

    def offset(self, minute: int) -> int:
        return self.office.to_office(minute) - minute

    def format(self, minute: int) -> str:
        text = self.office.format(minute)
        return text[:5] + self.suffix + text[5:]
