"""One try at reading a file, made off the UI thread."""

import datetime
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

from PySide6.QtCore import QSettings

from flightdesk.files.schedule.options import FIELDS, ReadOptions
from flightdesk.files.schedule.reading import Findings, ScheduleReading
from flightdesk.model.errors import InputError
from flightdesk.model.schedule import Schedule
from flightdesk_gui.importing.words import in_window_words

# The columns that the user chose, remembered by the file's headers.


Mappings = Mapping[str, Mapping[str, str]]

_SETTING = "import/mappings"
_MOST = 50


def key_of(headers: list[str]) -> str:
    return "\t".join(header.casefold() for header in headers)


def recall() -> dict[str, dict[str, str]]:
    try:
        stored = json.loads(str(QSettings().value(_SETTING, "{}")))
        return {
            key: {name: str(column) for name, column in columns.items() if name in FIELDS}
            for key, columns in stored.items()
        }
    except (ValueError, AttributeError):
        return {}


def remember(headers: list[str], columns: Mapping[str, str]) -> None:
    """Files without headers cannot be told apart, so theirs are not kept."""
    mappings = recall()
    mappings.pop(key_of(headers), None)
    if columns and any(headers):
        mappings[key_of(headers)] = dict(columns)
    QSettings().setValue(_SETTING, json.dumps(dict(list(mappings.items())[-_MOST:])))


@dataclass(frozen=True)
class Attempt:
    path: Path
    options: ReadOptions
    findings: Findings
    reading: ScheduleReading | None
    """Of the good rows; None where `problem` says why there is none."""
    problem: str = ""

    @property
    def is_clear(self) -> bool:
        return self.reading is not None and not self.reading.doubts


class _Stopped(Exception):
    pass


def attempt(
    path: Path,
    options: ReadOptions,
    remembered: Mappings,
    report: Callable[[float], None],
    should_stop: Callable[[], bool],
) -> Attempt | None:
    """None if it was stopped."""
    # Imported here, so that the window starts without waiting for the reader.
    from flightdesk.files.schedule.columns.header_row import find_header
    from flightdesk.files.schedule.formats.opening import open_grid
    from flightdesk.files.schedule.reader import read_grid

    def progress(share: float) -> None:
        if should_stop():
            raise _Stopped
        report(share)

    findings = Findings()
    options = replace(options, skip_bad_rows=True)
    try:
        grid = open_grid(path, options, findings)
        columns = remembered.get(key_of(find_header(grid.head, {}).names))
        if columns and not options.columns:
            options = replace(options, columns=columns)
            findings.note("The columns are as chosen before for these headers.", "your columns")
        reading = read_grid(grid, options, findings, progress)
    except _Stopped:
        return None
    except InputError as error:
        return Attempt(path, options, findings, None, in_window_words(str(error)))
    notes = tuple(map(in_window_words, reading.schedule.notes))
    doubts = tuple(map(in_window_words, reading.doubts))
    reading = replace(reading, schedule=replace(reading.schedule, notes=notes), doubts=doubts)
    return Attempt(path, options, findings, reading)


# A revised schedule is to be read as the plan's own was, or its flights would not compare.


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
