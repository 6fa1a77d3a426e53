"""What reading a schedule gives, and what is learned on the way."""

import datetime
from dataclasses import dataclass, field
from typing import NamedTuple

from flightdesk.files.schedule.options import ReadOptions
from flightdesk.model.notes import Level, Sentence
from flightdesk.model.schedule import Schedule
from flightdesk.model.wording import count, listing


@dataclass(frozen=True)
class ScheduleReading:
    schedule: Schedule
    desks: tuple[str, ...]
    """The desk name that the file gives each flight; "" for none."""
    pinned: frozenset[int]
    """The places of the flights that the file pins to their desk."""
    summary: str
    """What was read and assumed, in one line."""
    doubts: tuple[str, ...] = ()
    """The schedule's notes that someone should check."""
    options: ReadOptions = field(default_factory=ReadOptions)
    """The options that it was read with."""
    dates: tuple[datetime.date, ...] = ()
    """In order, each `ReadOptions.date` for which the file has flights; none if it is undated.
    Periods count up to a year either side of the day that was read."""
    expected: tuple[tuple[int, int] | None, ...] = ()
    """Each flight's departure and arrival by its actual or estimated times, on the plan's clock.
    None where its row gives none, or `ReadOptions.estimates` is off."""
    headers: tuple[str, ...] = ()


class BadRow(NamedTuple):
    number: int
    """The row's number, counted from 1 as in a spreadsheet."""
    column: str
    value: str
    advice: str

    def __str__(self) -> str:
        value = f', value "{shortened(self.value)}"' if self.value else ""
        column = f", column {self.column}" if self.column else ""
        return f"Row {self.number}{column}{value}: {self.advice}"


@dataclass
class Findings:
    """What the stages learn about a file as they go. It is of use even when the file is refused."""

    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    headers: list[str] = field(default_factory=list)
    sample: list[tuple[int, list[str]]] = field(default_factory=list)
    """The first rows under the header, with their numbers."""
    columns: dict[str, int] = field(default_factory=dict)
    """Each field's column index."""
    suggested: dict[str, int] = field(default_factory=dict)
    """Likely column indices for fields that no header names."""
    dates: list[datetime.date] = field(default_factory=list)
    """The dates of its rows, or the ends of its periods."""
    has_periods: bool = False
    needs_date: bool = False
    carriers: list[str] = field(default_factory=list)
    unknown_airports: list[str] = field(default_factory=list)
    """Airports with local times whose zone the user gave or has yet to give."""
    cancelled: int = 0
    """How many of the day's rows are marked cancelled, whether or not they were left out."""
    bad_rows: list[BadRow] = field(default_factory=list)
    headlines: list[str] = field(default_factory=list)
    """A few words on each main assumption, for the summary."""
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def note(self, words: str, headline: str = "", kind: str = "", level: Level = "info") -> None:
        self.notes.append(Sentence(words, level, kind))
        if headline:
            self.headlines.append(headline)

    def doubt(self, words: str, headline: str = "", kind: str = "") -> None:
        """Add a warning: a note that someone should check."""
        self.note(words, headline, kind, "warning")
        self.doubts.append(self.notes[-1])


def shortened(text: str, most: int = 60) -> str:
    text = " ".join(text[: 4 * most].split())
    return text if len(text) <= most else text[: most - 1] + "…"


def rows_named(numbers: list[int]) -> str:
    """Row numbers in words: 'row 3', or '12 rows (3, 4, 5, 6, 7 and 7 more)'."""
    if len(numbers) == 1:
        return f"row {numbers[0]}"
    return f"{count(len(numbers), 'row')} ({listing(map(str, sorted(numbers)), 5)})"
