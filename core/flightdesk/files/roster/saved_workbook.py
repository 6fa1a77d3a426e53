"""A roster workbook opened again: its hidden set-up, and the sheets whose edits override it."""

import json
import os
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from flightdesk.files.project.fields import Fields
from flightdesk.files.project.setup import (
    dump_progress,
    dump_setup,
    load_desks,
    load_progress,
    parse_setup,
)
from flightdesk.files.roster.desk_cells import DeskCells, FlightCellError
from flightdesk.files.roster.desks_sheet import DESKS_SHEET, read_desks_sheet
from flightdesk.files.roster.duty_columns import with_flights
from flightdesk.files.roster.flights_sheet import FLIGHTS_SHEET
from flightdesk.files.schedule.columns.header_row import SETUP_SHEET
from flightdesk.files.tables import content
from flightdesk.files.tables.content import trimmed
from flightdesk.files.tables.csv_text import unguarded
from flightdesk.files.tables.short import TableRow, read_rows
from flightdesk.files.tables.workbook import Workbook
from flightdesk.model.flight import Flight
from flightdesk.model.office_clock import OfficeClock, load_zone
from flightdesk.model.progress import NO_PROGRESS
from flightdesk.model.schedule import Schedule
from flightdesk.model.wording import listing
from flightdesk.project import Project
from flightdesk.project.project import Source

CELL_TEXT = 8_000  # well within what every spreadsheet keeps in a cell


@dataclass(frozen=True)
class SavedWorkbook:
    path: Path
    setup: Fields

    @classmethod
    def open(cls, path: str | Path) -> "SavedWorkbook | None":
        """Open a workbook that Flightdesk wrote. Return None for any other file."""
        # A pipe can be read only once. Path.is_file would raise in a folder that is barred.
        if not os.path.isfile(path):  # noqa: PTH113
            return None
        try:
            with CalamineWorkbook.from_path(path) as workbook:
                rows = workbook.get_sheet_by_name(SETUP_SHEET).to_python()
        except (CalamineError, OSError):
            return None
        return cls(Path(path), parse_setup("".join(str(row[0]) for row in rows)))

    @property
    def layout(self) -> Fields:
        return self.setup.part("layout")

    def rows(self, sheet: str) -> list[TableRow] | None:
        """The sheet's rows, or None if the workbook has no such sheet."""
        book = Workbook(content.load(self.path))
        if sheet not in book.names:
            return None
        numbered = enumerate(book.grid(sheet).rows(lambda _: None), 1)
        return [TableRow(number, [trimmed(cell) for cell in cells]) for number, cells in numbered]

    def desks(self, schedule: Schedule) -> DeskCells:
        written = load_desks(self.setup)
        if not self.layout.has("pages"):
            return DeskCells.as_written(written)
        if (rows := self.rows(DESKS_SHEET)) is None:
            note = f'There is no sheet "{DESKS_SHEET}" any more, so the desks are as exported.'
            return replace(DeskCells.as_written(written), notes=(note,))
        zone = self.setup.part("settings").get("office-zone", "")
        cells = read_desks_sheet(
            rows, written, OfficeClock.of(schedule, zone and load_zone(zone).key)
        )
        if edited := self._edited_pages():
            note = (
                f"What was typed on {listing(edited)} is not read. Change names and hours on "
                f'"{DESKS_SHEET}", and handovers on "All flights".'
            )
            return replace(cells, notes=(*cells.notes, note))
        return cells

    def with_progress(self, project: Project) -> Project:
        """Restore each flight's saved progress, unless its name, route or times were edited."""
        if not (written := self.setup.part("flights")).values:
            return project
        flights = [
            replace(flight, progress=load_progress(written.part(_flight_key(flight))))
            for flight in project.flights
        ]
        return with_flights(project, flights)

    def _edited_pages(self) -> list[str]:
        pages, edited = self.layout.part("pages"), []
        with CalamineWorkbook.from_path(self.path) as book:
            for name in filter(pages.has, book.sheet_names):
                cells = (cell for row in book.get_sheet_by_name(name).to_python() for cell in row)
                if fingerprint(c for c in cells if isinstance(c, str)) != pages.need(name, int):
                    edited.append(f'"{name}"')
        return edited


def _flight_key(flight: Flight) -> str:
    times = flight.departure, flight.arrival, flight.expected, flight.watch
    return json.dumps([flight.name, flight.origin, flight.destination, *times])


def fingerprint(texts: Iterable[str]) -> int:
    """A checksum of a sheet's words in any order, to notice edits. Only letters and digits count,
    because spreadsheets may rewrite other characters."""
    plain = ("".join(filter(str.isalnum, text)) for text in texts)
    return sum(zlib.crc32(text.encode()) for text in plain) % 2**32


def setup_cells(project: Project, layout: Mapping[str, object]) -> list[str]:
    """The project's set-up as JSON, cut into cells for the hidden sheet.

    `layout` tells the reader what this workbook has beyond a plain day's.
    """
    progress = {
        _flight_key(flight): {"progress": dump_progress(flight.progress)}
        for flight in project.flights
        if flight.progress != NO_PROGRESS
    }
    more = {"layout": layout, "schedule": _reading_choices(project.source), "flights": progress}
    text = json.dumps(dump_setup(project) | {name: part for name, part in more.items() if part})
    return [text[start : start + CELL_TEXT] for start in range(0, len(text), CELL_TEXT)]


def _reading_choices(source: Source | None) -> dict[str, object]:
    """How the schedule was read. Its folder is left out, since a workbook is passed around."""
    source = source and (source.schedule or source)
    if source is None or not source.options:
        return {}
    return {"path": Path(source.path).name, "options": source.options, "headers": source.headers}


def place_of_fault(path: str | Path, book: SavedWorkbook | None, fault: FlightCellError) -> str:
    """Where a bad cell is, in words: the file, and the sheet and row if they can be found."""
    if book:
        rows = book.rows(FLIGHTS_SHEET) or []
    else:
        rows = read_rows(path) if Path(path).is_file() else []  # a pipe can be read only once
    where = f'{path}, sheet "{FLIGHTS_SHEET}"' if book and rows else str(path)
    header = next((row.cells for row in rows if fault.header in row.cells), None)
    if header is None:
        return where
    alike = [row for row in rows if unguarded(row.cell(header.index(fault.header))) == fault.text]
    named = [row for row in alike if fault.flight in map(unguarded, row.cells)]
    return f"{where}, row {(named or alike)[0].number}" if alike else where
