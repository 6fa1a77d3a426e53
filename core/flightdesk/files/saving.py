"""Saving a project as a project file, a roster or an office, by the file's name."""

from pathlib import Path

from flightdesk.files.atomic import atomic_write, require_writable
from flightdesk.files.office import OFFICE_SUFFIX, ServerAddress, address_of, is_office
from flightdesk.files.project import PROJECT_SUFFIX, save_project
from flightdesk.model.errors import InputError
from flightdesk.project import Project

# Writing a roster.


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


def _into_office(path: str | Path, project: Project) -> None:
    from flightdesk.files.office.office import StoredOffice

    with StoredOffice(path, create=True) as office:
        office.bring_in([project])


_WRITERS = dict.fromkeys(ROSTER_SUFFIXES, write_roster)
_WRITERS |= {PROJECT_SUFFIX: save_project, OFFICE_SUFFIX: _into_office}


def require_savable(path: str | Path) -> None:
    if isinstance(address_of(path), ServerAddress):
        return
    if Path(path).suffix.lower() not in _WRITERS:
        raise InputError(f"Cannot write {path}: the name must end in one of {', '.join(_WRITERS)}.")
    require_writable(path)


def save(path: str | Path, project: Project) -> None:
    require_savable(path)
    _WRITERS[OFFICE_SUFFIX if is_office(path) else Path(path).suffix.lower()](path, project)
