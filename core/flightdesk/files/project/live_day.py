"""How far the day has been flown, and its log, as JSON."""

from dataclasses import replace
from typing import Any

from flightdesk.files.project.fields import Fields
from flightdesk.project import Project
from flightdesk.project.log import LogEntry

_TEXTS = ("flight", "source", "target", "details")


def dump_live_day(project: Project) -> dict[str, Any]:
    log = [{k: v for k, v in its._asdict().items() if v not in (None, "")} for its in project.log]
    return {"solved_busiest": project.solved_busiest, "now": project.now, "log": log}


def with_live_day(project: Project, fields: Fields) -> Project:
    log = tuple(
        LogEntry(
            entry.need("minute", int),
            entry.need("kind", str),
            departure=entry.maybe("departure", int),
            **{name: entry.get(name, "") for name in _TEXTS},
        )
        for entry in fields.parts("log")
    )
    busiest = fields.values.get("solved_busiest")
    return replace(project, solved_busiest=busiest, now=fields.maybe("now", int), log=log)
