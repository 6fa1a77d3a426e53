"""The Desks sheet: who sits where and when, in cells that are read back."""

from collections.abc import Mapping, Sequence

from flightdesk.files.cells.text import header_key, name_key
from flightdesk.files.roster.desk_cells import FIELDS, DeskCells, desk_of_cells
from flightdesk.files.tables import styles
from flightdesk.files.tables.book import LAST_ROW, CellValue, EditableTime, Sheet
from flightdesk.files.tables.short import TableRow
from flightdesk.model.clock import format_time
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.tags import format_tags
from flightdesk.project import Project
from flightdesk.project.wording import describe_hours, release_cells, release_headers

DESKS_SHEET = "Desks"
_HEADERS = dict(
    zip(FIELDS, ("Desk", "Opens", "Closes", "Dispatcher", "Hands to", "Tags"), strict=True)
)
_LINK, _ZULU = "Sheet", "Hours Z"
"""Two more headers. The link column keeps the exported name, which identifies a renamed desk."""
_FIGURES = ("Flights", "Peak", "Taken over", "Handed over")
PEAK_COLUMN = len(FIELDS) + 1 + _FIGURES.index("Peak")
_ROOM_TO_TYPE = {
    "name": 16,
    "opens": 11,
    "closes": 11,
    "dispatcher": 22,
    "hands_to": 16,
    "tags": 12,
}
_HOW = (
    "Edit the blue cells, add or delete rows, and open this workbook in Flightdesk. The flights' "
    "desks, and who takes them over, are on All flights. For the next day, type 06:00+1."
)


def fill_desks_sheet(
    sheet: Sheet, project: Project, figures: Figures, pages: Sequence[Sheet]
) -> range:
    """Write the Desks sheet, and return the range of the desks' rows."""
    clock, desks = project.office_clock, project.problem.desks
    sheet.title(DESKS_SHEET)
    sheet.paragraph(_HOW, styles.NOTE)
    sheet.row += 1
    headers = [*_HEADERS.values(), _LINK, *_FIGURES, *release_headers(figures)]
    rows: list[list[CellValue]] = [
        [
            *_cells(desk, clock),
            desk.name,
            len(held.flights),
            held.peak,
            len(held.taken_over),
            len(held.handed_on),
            *releases,
        ]
        for desk, held, releases in zip(desks, figures.desks, release_cells(figures), strict=True)
    ]
    if clock.zone:
        headers[1:3] = (f"{header} ({clock.label})" for header in headers[1:3])
        headers.append(_ZULU)
        for row, desk in zip(rows, desks, strict=True):
            row.append(describe_hours(desk, OfficeClock()))
    for column, name in enumerate(FIELDS):
        is_time = name in ("opens", "closes")
        sheet.column_styles[column] = styles.EDITABLE_TIME if is_time else styles.TEXT
        sheet.widths[column] = _ROOM_TO_TYPE[name]
    sheet.editable = set(range(len(FIELDS)))
    written = sheet.table(headers, rows, frozen=True)
    for number, desk, page in zip(written, desks, pages, strict=True):
        sheet.link(number, len(FIELDS), desk.name, page)
    relief = FIELDS.index("hands_to")
    choice = {"validate": "list", "source": f"={desk_list(sheet, written)}", "show_error": False}
    sheet.worksheet.data_validation(written[0], relief, LAST_ROW, relief, choice)
    return written


def desk_list(sheet: Sheet, rows: range) -> str:
    """The range of the desks' names, which a cell can offer as a list."""
    return f"{sheet.reference}!$A${rows[0] + 1}:$A${rows[-1] + 1}"


def read_desks_sheet(
    rows: Sequence[TableRow], written: Sequence[Desk], clock: OfficeClock
) -> DeskCells:
    columns, rows = _layout(rows)
    old = {name_key(desk.name): desk for desk in written}
    found: dict[str, tuple[TableRow, Desk, Desk | None]] = {}
    for row in rows:
        cells = {name: row.cell(columns[name]) for name in FIELDS if name in columns}
        if not any(cells.values()):
            continue
        key = name_key(cells["name"])
        was = old.get(key) or old.get(name_key(row.cell(columns.get(_LINK))))
        try:
            if key in found:
                raise InputError(f"{cells['name']!r} is in row {found[key][0].number} too.")
            found[key] = row, desk_of_cells(cells, was, clock), was
            _require_zulu(row.cell(columns.get(_ZULU)), written, found[key][1])
        except InputError as error:
            raise _fault(row, str(error)) from error
    if not found:
        raise InputError(f'The sheet "{DESKS_SHEET}" lists no desk.')
    for row, desk, _ in found.values():
        if desk.hands_to and not any(name_key(desk.hands_to) in known for known in (found, old)):
            raise _fault(row, f"{desk.name} hands to {desk.hands_to!r}, which is not a desk.")
    return DeskCells.edited([(desk, was) for _, desk, was in found.values()], written)


def _cells(desk: Desk, clock: OfficeClock) -> list[CellValue]:
    hours = (
        None if m is None else EditableTime(clock.to_office(m)) for m in (desk.opens, desk.closes)
    )
    return [desk.name, *hours, desk.dispatcher, desk.hands_to, format_tags(desk.tags)]


def _layout(rows: Sequence[TableRow]) -> tuple[Mapping[str, int], Sequence[TableRow]]:
    """Each field's column, wherever it was moved, and the rows below the header."""
    fields = {header_key(h): name for name, h in (_HEADERS | {_LINK: _LINK, _ZULU: _ZULU}).items()}
    fields["its sheet"] = _LINK  # as release 2.0 headed it
    for place, row in enumerate(rows):
        keys = reversed(list(enumerate(map(header_key, row.cells))))
        columns = {fields[key]: column for column, key in keys if key in fields}
        if len(columns) > 1:
            for name in FIELDS[:3]:
                if name not in columns:
                    raise _fault(row, f"the header {_HEADERS[name]!r} is missing.")
            return columns, rows[place + 1 :]
    raise InputError(f'The sheet "{DESKS_SHEET}" has lost its header row: Desk, Opens, Closes.')


def _require_zulu(text: str, written: Sequence[Desk], desk: Desk) -> None:
    """Refuse an edit to the column of Zulu hours, which is not read."""
    desks = (desk, *written)
    known = {describe_hours(each, OfficeClock()) for each in desks}
    # Release 2.0 wrote last night's hours as 21:00-1–05:00.
    known |= {"–".join(map(format_time, each.span)) for each in desks}
    if text and text not in known:
        raise InputError(f"{_ZULU} is not read. Clear it, and change Opens and Closes instead.")


def _fault(row: TableRow, cause: str) -> InputError:
    return InputError(f'Sheet "{DESKS_SHEET}", row {row.number}: {cause}')
