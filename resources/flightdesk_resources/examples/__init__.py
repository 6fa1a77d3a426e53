"""The schedules that ship with Flightdesk."""

import datetime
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


@dataclass(frozen=True)
class OfficeExample:
    """A planned office, and the files from which `make_hub_office.py` builds it."""

    title: str
    description: str
    packed: Path
    """The office's file, compressed with xz."""
    rota: Path
    turns: Path
    people: Path
    wishes: Path
    schedule: Path
    """Of one day, which is flown on each."""
    zone: str
    first: datetime.date
    rest: float
    """Hours between duties. Its other limits are the US domestic ones."""

    @property
    def path(self) -> Path:
        """What stands for it among the files to open."""
        return self.packed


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
OFFICE = OfficeExample(
    "An office with its rota",
    "Two weeks of the hub's flights, and four weeks of 38 people's shifts.",
    packed=_FOLDER / "hub-office.xz",
    rota=_FOLDER / "hub-rota.csv",
    turns=_FOLDER / "hub-turns.csv",
    people=_FOLDER / "hub-people.csv",
    wishes=_FOLDER / "hub-wishes.csv",
    schedule=EXAMPLES[0].path,
    zone=STAFFED.office_zone,
    first=datetime.date(2025, 6, 9),
    rest=12,
)
OFFERED: tuple[Example | StaffedExample | OfficeExample, ...] = (
    EXAMPLES[0],
    STAFFED,
    OFFICE,
    *EXAMPLES[1:],
)
