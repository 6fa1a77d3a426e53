"""Standing qualification conditions, such as: airport = HNL OGG requires ETOPS."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from flightdesk.model.conditions import ConditionIndex, parse_condition
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.schedule import Schedule
from flightdesk.model.tags import format_tags, parse_tags

MOST_REQUIREMENTS = 500
EXAMPLE = "airport = HNL OGG requires ETOPS"
_SENTENCE = re.compile(r"(.*\S)\s+requires?\s+(?![=<>!])(\S.*)", re.IGNORECASE)


class Requirement(NamedTuple):
    when: str
    """A condition in the workload table's language."""
    tags: str

    def __str__(self) -> str:
        return f"{self.when} requires {self.tags}"


def requirements_of(rows: object) -> tuple[Requirement, ...]:
    """Reads sentences like EXAMPLE, or pairs of a condition and its tags."""
    rows = rows.splitlines() if isinstance(rows, str) else rows
    if not isinstance(rows, list | tuple) or len(rows) > MOST_REQUIREMENTS:
        raise InputError(f"Give at most {MOST_REQUIREMENTS} conditions such as {EXAMPLE!r}.")
    filled = (row for row in rows if not isinstance(row, str) or row.strip())
    return tuple(dict.fromkeys(map(_requirement, filled)))


def _requirement(row: object) -> Requirement:
    found = _SENTENCE.fullmatch(row.strip()) if isinstance(row, str) else None
    cells = found.groups() if found else row
    if not isinstance(cells, list | tuple) or len(cells) != 2 or not parse_tags(str(cells[1])):
        raise InputError(f"{row!r} is no standing qualification. Write one such as {EXAMPLE!r}.")
    when = " ".join(str(cells[0]).split())
    parse_condition(when)
    return Requirement(when, format_tags(parse_tags(str(cells[1]))))


def on_every_day(flight: Flight, tags: frozenset[str]) -> Requirement:
    """A requirement that makes this flight require these tags on every day that it recurs."""
    values = {"flight": flight.name, "origin": flight.origin, "destination": flight.destination}
    words = {column: f'"{value}"' if " " in value else value for column, value in values.items()}
    when = " and ".join(f"{column} = {word}" for column, word in words.items() if word)
    return Requirement(when, format_tags(tags))


def required_tags(requirements: tuple[Requirement, ...], flight: Flight) -> frozenset[str]:
    return _tags_of(requirements, _index_of(requirements).met_by(flight))


@lru_cache(maxsize=4096)
def _tags_of(requirements: tuple[Requirement, ...], met: int) -> frozenset[str]:
    return parse_tags(" ".join(requirements[k].tags for k in _index_of(requirements).places(met)))


@lru_cache(maxsize=8)
def _index_of(requirements: tuple[Requirement, ...]) -> ConditionIndex:
    return ConditionIndex([requirement.when for requirement in requirements])


def with_required(schedule: Schedule, requirements: Sequence[Requirement]) -> Schedule:
    if not requirements:
        return schedule
    standing = tuple(requirements)
    return _retagged(schedule, [f.requires | required_tags(standing, f) for f in schedule.flights])


def without_required(schedule: Schedule, lifted: Sequence[Requirement]) -> Schedule:
    if not lifted:
        return schedule
    gone = tuple(lifted)
    return _retagged(schedule, [f.requires - required_tags(gone, f) for f in schedule.flights])


def _retagged(schedule: Schedule, tags: list[frozenset[str]]) -> Schedule:
    pairs = list(zip(schedule.flights, tags, strict=True))
    if all(flight.requires == required for flight, required in pairs):
        return schedule
    flights = (
        f if f.requires == required else replace(f, requires=required) for f, required in pairs
    )
    return replace(schedule, flights=tuple(flights))
