"""Saving a project as a project file, a roster or an office, by the file's name."""

from pathlib import Path

from flightdesk.files.atomic import require_writable, write_file
from flightdesk.files.office import OFFICE_SUFFIX, ServerAddress, address_of, is_office
from flightdesk.files.project import PROJECT_SUFFIX, save_project
from flightdesk.model.errors import InputError
from flightdesk.project import Project

ROSTER_SUFFIXES = (".xlsx", ".csv")
_SUFFIXES = (*ROSTER_SUFFIXES, PROJECT_SUFFIX, OFFICE_SUFFIX)


def save(path: str | Path, project: Project) -> None:
    require_savable(path)
    if is_office(path):
        from flightdesk.files.office.office import StoredOffice

        with StoredOffice(path, create=True) as office:
            office.bring_in([project])
    elif Path(path).suffix.lower() == PROJECT_SUFFIX:
        save_project(path, project)
    else:
        write_roster(path, project)


def write_roster(path: str | Path, project: Project) -> None:
    """Write a roster as a workbook or a CSV file, by the path's suffix."""
    from flightdesk.files.roster.csv_roster import csv_bytes
    from flightdesk.files.roster.workbook import workbook_bytes

    suffix = Path(path).suffix.lower()
    if suffix not in ROSTER_SUFFIXES:
        raise InputError(f"Cannot write {path}: a roster's name must end in .xlsx or .csv.")
    write_file(path, csv_bytes(project) if suffix == ".csv" else workbook_bytes(project))


def require_savable(path: str | Path) -> None:
    if isinstance(address_of(path), ServerAddress):
        return
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(
            f"Cannot write {path}: the name must end in one of {', '.join(_SUFFIXES)}."
        )
    require_writable(path)
