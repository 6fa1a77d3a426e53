"""A project written in the form that the file's name asks for."""

from pathlib import Path

from flightdesk.files.atomic import require_writable
from flightdesk.files.office import OFFICE_SUFFIX, ServerAddress, address_of, is_office
from flightdesk.files.project import PROJECT_SUFFIX, save_project
from flightdesk.files.roster.write import ROSTER_SUFFIXES, write_roster
from flightdesk.model.errors import InputError
from flightdesk.project import Project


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
