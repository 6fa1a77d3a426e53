"""A project written in the form that the file's name asks for."""

from pathlib import Path

from flightdesk.files.atomic import require_writable
from flightdesk.files.project import PROJECT_SUFFIX, save_project
from flightdesk.files.roster.write import ROSTER_SUFFIXES, write_roster
from flightdesk.model.errors import InputError
from flightdesk.project import Project

_WRITERS = dict.fromkeys(ROSTER_SUFFIXES, write_roster) | {PROJECT_SUFFIX: save_project}


def require_savable(path: str | Path) -> None:
    if Path(path).suffix.lower() not in _WRITERS:
        raise InputError(f"Cannot write {path}: the name must end in one of {', '.join(_WRITERS)}.")
    require_writable(path)


def save(path: str | Path, project: Project) -> None:
    require_savable(path)
    _WRITERS[Path(path).suffix.lower()](path, project)
