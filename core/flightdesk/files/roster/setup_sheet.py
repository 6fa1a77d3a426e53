"""The hidden sheet from which a workbook gets its settings, desks and staffing back."""

import json
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from flightdesk.files.project.fields import Fields
from flightdesk.files.project.setup import dump_setup, parse_setup
from flightdesk.project import Project

SETUP_SHEET = "Flightdesk settings"
CELL_TEXT = 8_000  # well within what every spreadsheet keeps in a cell


def setup_cells(project: Project) -> list[str]:
    text = json.dumps(dump_setup(project))
    return [text[start : start + CELL_TEXT] for start in range(0, len(text), CELL_TEXT)]


def read_setup(path: str | Path) -> Fields | None:
    """None for any file but a workbook of ours."""
    if not Path(path).is_file():  # a pipe can be read only once
        return None
    try:
        with CalamineWorkbook.from_path(path) as workbook:
            rows = workbook.get_sheet_by_name(SETUP_SHEET).to_python()
    except (CalamineError, OSError):
        return None
    return parse_setup("".join(str(row[0]) for row in rows))
