"""The project file: versioned JSON that holds everything in a Project."""

import datetime
import json
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from flightdesk.files.atomic import write_file
from flightdesk.files.project.fields import Fields, checked
from flightdesk.files.project.setup import (
    NewerFormatError,
    dump_progress,
    dump_setup,
    load_desks,
    load_progress,
    load_source,
    parse_setup,
    with_setup,
)
from flightdesk.model.desk import MAX_DESKS
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK, Plan, Takeover
from flightdesk.model.problem import Problem
from flightdesk.model.schedule import MAX_FLIGHTS, Schedule
from flightdesk.project import Project

PROJECT_SUFFIX = ".flightdesk"
MAX_BYTES = 200 * 2**20
MAX_TAKEOVERS = 5 * MAX_FLIGHTS
MAX_TAKEOVERS_OF_A_FLIGHT = 250
_LONGEST_LISTS = {
    **dict.fromkeys(("flights", "pins", "usual", "edited"), MAX_FLIGHTS),
    **dict.fromkeys(("desks", "rostered"), MAX_DESKS),
    "log": 10 * MAX_FLIGHTS,
}


def save_project(path: str | Path, project: Project) -> None:
    # A broken character from a foreign file becomes a JSON escape, and so survives.
    write_file(path, _to_text(_dump(project)).encode("utf-8", "backslashreplace"))


def _to_text(document: dict[str, Any]) -> str:
    """The document as JSON with a line for each field, flight and desk, for easy diffs."""
    encode = json.JSONEncoder(ensure_ascii=False).encode

    def field(value: object) -> str:
        if value and isinstance(value, list):
            return "[\n    " + ",\n    ".join(map(encode, value)) + "\n  ]"
        return encode(value)

    lines = (f"  {encode(name)}: {field(value)}" for name, value in document.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _dump(project: Project) -> dict[str, Any]:
    schedule = project.problem.schedule
    return dump_setup(project) | {
        "date": schedule.date and schedule.date.isoformat(),
        "utc": schedule.utc,
        "notes": schedule.notes,
        "flights": [_dump_flight(flight) for flight in schedule.flights],
        "plan": project.plan.desk_of,
        "plan_takeovers": _dump_takeovers(project.plan),
        "pins": _dump_ties(project.problem.pins),
        "usual": _dump_ties(project.problem.usual),
        "lower_bound": project.lower_bound,
        "solver_plan": project.solver_plan and project.solver_plan.desk_of,
        "solver_plan_takeovers": project.solver_plan and _dump_takeovers(project.solver_plan),
        "source": project.source and asdict(project.source),
        "edited": tuple(sorted(project.edited)),
    }


def _dump_flight(flight: Flight) -> dict[str, Any]:
    fields = {"name": flight.name, "departure": flight.departure, "arrival": flight.arrival}
    optional = {
        "load": flight.load,
        "planning_end": flight.planning_end,
        "post_load": flight.post_load,
        "origin": flight.origin,
        "destination": flight.destination,
        "zone": flight.zone,
        "requires": sorted(flight.requires),
        "extras": dict(flight.extras),
        "expected": flight.expected,
        "watch": flight.watch,
        "carried": flight.carried or None,
        "cancelled": flight.cancelled or None,
        "progress": dump_progress(flight.progress),
    }
    return fields | {name: v for name, v in optional.items() if v not in (None, "", [], {})}


def _dump_takeovers(plan: Plan) -> list[dict[str, int]]:
    return [
        {"flight": flight, "desk": desk} | ({} if minute is None else {"minute": minute})
        for flight, takeovers in sorted(plan.takeovers.items())
        for desk, minute in takeovers
    ]


def _dump_ties(ties: Mapping[int, int]) -> list[dict[str, int]]:
    return [{"flight": flight, "desk": desk} for flight, desk in sorted(ties.items())]


def load_project(path: str | Path) -> Project:
    try:
        if Path(path).stat().st_size > MAX_BYTES:
            raise InputError(f"It is larger than {MAX_BYTES // 2**20} MB.")
        return _load(parse_setup(Path(path).read_bytes()))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except NewerFormatError as error:
        raise InputError(f"{path} was saved by a newer Flightdesk. {error}") from error
    except InputError as error:
        raise InputError(f"{path} is damaged, or is not a Flightdesk project. {error}") from error


def _load(fields: Fields) -> Project:
    for name, most in _LONGEST_LISTS.items():
        _require_short(fields, name, most)
    pins, usual = (_load_ties(fields, name) for name in ("pins", "usual"))
    problem = Problem(_load_schedule(fields), load_desks(fields), pins=pins, usual=usual)
    project = with_setup(Project(problem, _load_plan(fields, "plan", problem)), fields)
    with suppress(InputError):  # only for comparison, so no reason to refuse the manager's work
        project = replace(project, solver_plan=_load_plan(fields, "solver_plan", problem))
    if project.solved_busiest is None and project.solver_plan:
        solved = evaluate(project.problem, project.solver_plan)
        project = replace(project, solved_busiest=solved.busiest)
    source, edited = load_source(fields.part("source")), frozenset(fields.each("edited", int))
    return replace(project, lower_bound=_load_bound(fields), source=source, edited=edited)


def _require_short(fields: Fields, name: str, most: int) -> None:
    """Refuse a list of more than `most` entries, before time is spent on loading them."""
    if (length := len(fields.get(name, []))) > most:
        raise InputError(f"{name!r} may have at most {most:,} entries, not {length:,}.")


def _load_ties(fields: Fields, name: str) -> dict[int, int]:
    return {tie.need("flight", int): tie.need("desk", int) for tie in fields.parts(name)}


def _load_schedule(fields: Fields) -> Schedule:
    fields.need("flights", list)
    flights = []
    for number, flight in enumerate(fields.parts("flights"), 1):
        try:
            flights.append(_load_flight(flight))
        except InputError as error:
            raise InputError(f"Flight {number}: {error}") from error
    written = fields.get("date", "")
    try:
        date = datetime.date.fromisoformat(written) if written else None
    except ValueError as error:
        raise InputError(f"The date must be YYYY-MM-DD, not {written!r}.") from error
    return Schedule(tuple(flights), date, fields.get("utc", False), fields.each("notes", str))


def _load_flight(fields: Fields) -> Flight:
    extras = fields.part("extras").values
    return Flight(
        name=fields.need("name", str),
        departure=fields.need("departure", int),
        arrival=fields.need("arrival", int),
        load=fields.values.get("load", 1),
        planning_end=fields.values.get("planning_end"),
        post_load=fields.values.get("post_load"),
        origin=fields.get("origin", ""),
        destination=fields.get("destination", ""),
        zone=fields.get("zone", ""),
        requires=frozenset(fields.each("requires", str)),
        extras={header: checked(cell, str, f"{header!r}") for header, cell in extras.items()},
        expected=fields.pair("expected"),
        watch=fields.pair("watch"),
        carried=fields.get("carried", False),
        cancelled=fields.get("cancelled", False),
        progress=load_progress(fields),
    )


def _load_plan(fields: Fields, name: str, problem: Problem) -> Plan:
    fields.need(name, list)
    _require_short(fields, name, MAX_FLIGHTS)
    _require_short(fields, f"{name}_takeovers", MAX_TAKEOVERS)
    desk_of = fields.each(name, int)
    if len(desk_of) != len(problem.flights):
        raise InputError(f"{name!r} has {len(desk_of)} entries for {len(problem.flights)} flights.")
    for desk in set(desk_of):
        require_whole(f"A desk in {name!r}", desk, NO_DESK, len(problem.desks) - 1)
    takeovers: dict[int, tuple[Takeover, ...]] = {}
    for takeover in fields.parts(f"{name}_takeovers"):
        flight, desk = takeover.need("flight", int), takeover.need("desk", int)
        require_whole("A flight that is handed over", flight, 0, len(desk_of) - 1)
        require_whole("A desk that takes a flight over", desk, 0, len(problem.desks) - 1)
        takeovers[flight] = (
            *takeovers.get(flight, ()),
            Takeover(desk, takeover.maybe("minute", int)),
        )
        if len(takeovers[flight]) > MAX_TAKEOVERS_OF_A_FLIGHT:
            name = problem.flights[flight].name
            raise InputError(f"{name} is handed over more than {MAX_TAKEOVERS_OF_A_FLIGHT} times.")
    return Plan(desk_of, takeovers)


def _load_bound(fields: Fields) -> float | None:
    bound = fields.values.get("lower_bound")
    if bound is None or (isinstance(bound, int | float) and 0 <= bound < math.inf):
        return bound
    raise InputError(f"The lower bound must be a number, not {bound!r}.")
