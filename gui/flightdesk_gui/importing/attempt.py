"""One try at reading a file, made off the UI thread."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.reading import Findings, ScheduleReading
from flightdesk.model.errors import InputError
from flightdesk.model.schedule import Schedule
from flightdesk_gui.importing.remembered import Mappings, headers_key
from flightdesk_gui.importing.words import in_window_words


@dataclass(frozen=True)
class Attempt:
    path: Path
    options: ReadOptions
    findings: Findings
    reading: ScheduleReading | None
    """The schedule from the good rows, or None if the file was refused: see `problem`."""
    problem: str = ""

    @property
    def is_clear(self) -> bool:
        return self.reading is not None and not self.reading.doubts


def attempt(
    path: Path,
    options: ReadOptions,
    remembered: Mappings,
    report: Callable[[float], None],
    should_stop: Callable[[], bool],
) -> Attempt | None:
    """Read the file, or find why it cannot be read. None if it was stopped."""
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
        columns = remembered.get(headers_key(find_header(grid.head, {}).names))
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


class _Stopped(Exception):
    pass


@dataclass(frozen=True)
class EarlierReading:
    """How the plan's schedule was read, so that a revised one can be read the same way."""

    schedule: Schedule
    """The plan's schedule."""
    attempt: Attempt | None = None
    """The reading of its file, or None for a plan from a project file."""
    is_revision: ClassVar[bool] = True

    @property
    def likely_date(self) -> datetime.date | None:
        return self.schedule.date

    def options_for(self, outcome: Attempt) -> ReadOptions | None:
        """The earlier options if the headers are the same, else None.

        Another layout may be on another clock.
        """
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
