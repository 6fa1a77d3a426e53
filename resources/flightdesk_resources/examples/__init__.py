"""The schedules that ship with Flightdesk."""

from dataclasses import dataclass
from pathlib import Path

_FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Example:
    title: str
    description: str
    path: Path
    desks: int


@dataclass(frozen=True)
class StaffedExample:
    """A schedule that opens with its staff."""

    title: str
    description: str
    path: Path
    """The desks file."""
    schedule: Path
    office_zone: str


EXAMPLES = (
    Example(
        "A hub airline's day (generated)",
        "About 300 invented flights between real airports, in banks at Chicago and Denver.",
        _FOLDER / "generated-hub-day.csv",
        12,
    ),
    Example(
        "Ten flights",
        "The worked example of R. Rayner's thesis (Table 2.1), small enough to check by hand.",
        _FOLDER / "ten-flights.csv",
        3,
    ),
)
STAFFED = StaffedExample(
    "The hub's day with its staff",
    "The same flights, shared among 24 dispatchers in five turns.",
    _FOLDER / "hub-day-staff.csv",
    EXAMPLES[0].path,
    "America/Chicago",
)
OFFERED: tuple[Example | StaffedExample, ...] = (EXAMPLES[0], STAFFED, *EXAMPLES[1:])
