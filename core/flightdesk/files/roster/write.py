"""Writing a roster."""

from pathlib import Path

from flightdesk.files.atomic import atomic_write
from flightdesk.model.errors import InputError
from flightdesk.project import Project

ROSTER_SUFFIXES = (".xlsx", ".csv")


def write_roster(path: str | Path, project: Project) -> None:
    """A workbook or a CSV, by the name's suffix."""
    from flightdesk.files.roster.csv_roster import csv_bytes
    from flightdesk.files.roster.workbook import workbook_bytes

    suffix = Path(path).suffix.lower()
    if suffix not in ROSTER_SUFFIXES:
        raise InputError(f"Cannot write {path}: a roster's name must end in .xlsx or .csv.")
    with atomic_write(path) as temporary:
        temporary.write_bytes(csv_bytes(project) if suffix == ".csv" else workbook_bytes(project))
