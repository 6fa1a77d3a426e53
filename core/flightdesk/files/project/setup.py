"""A project's settings, desks and staffing as JSON. Project files and workbooks both carry it."""

from dataclasses import asdict, replace
from typing import Any

from flightdesk.analysis.shifts import ShiftRules, Staffing
from flightdesk.files.project.fields import Fields
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.project import Project
from flightdesk.project.settings import all_settings, with_settings

FORMAT = "flightdesk"
VERSION = 1


class NewerFormatError(InputError):
    """The file is sound, but of a later release."""


def dump_setup(project: Project) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "settings": all_settings(project),
        "desks": [{"name": desk.name, "tags": sorted(desk.tags)} for desk in project.problem.desks],
        "staffing": project.staffing and _dump_staffing(project.staffing),
    }


def parse_setup(text: str | bytes) -> Fields:
    """The JSON, once it is known to be ours and of a version that we can read."""
    fields = Fields.parse(text)
    if fields.values.get("format") != FORMAT:
        raise InputError("It is JSON of another kind.")
    if (version := fields.need("version", int)) > VERSION:
        raise NewerFormatError(
            f"It has format version {version}, and this release reads up to version {VERSION}: "
            "update Flightdesk to open it."
        )
    return fields


def load_desks(fields: Fields) -> tuple[Desk, ...]:
    desks = fields.parts("desks")
    return tuple(Desk(desk.need("name", str), frozenset(desk.each("tags", str))) for desk in desks)


def with_setup(project: Project, fields: Fields) -> Project:
    """The project with the settings and staffing of `fields`."""
    staffing = _load_staffing(fields.part("staffing")) if fields.has("staffing") else None
    return replace(with_settings(project, fields.part("settings").values), staffing=staffing)


def _dump_staffing(staffing: Staffing) -> dict[str, Any]:
    dispatchers = [
        {"desk": desk, "shift": shift, "name": name}
        for (desk, shift), name in staffing.dispatchers.items()
    ]
    return asdict(staffing.rules) | {"dispatchers": dispatchers}


def _load_staffing(fields: Fields) -> Staffing:
    rules = ShiftRules(
        longest=fields.need("longest", int),
        shortest=fields.need("shortest", int),
        starts=fields.each("starts", int),
        lengths=fields.each("lengths", int),
    )
    dispatchers = {
        (seat.need("desk", str), seat.need("shift", int)): seat.need("name", str)
        for seat in fields.parts("dispatchers")
    }
    return Staffing(rules, dispatchers)
