"""The flight table's columns: how each shows a flight, and what typing in it does."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from flightdesk.editing import edits
from flightdesk.files.cells.numbers import parse_load, parse_mark
from flightdesk.files.cells.times import parse_time
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel
from flightdesk.model.plan import NO_DESK
from flightdesk.model.stints import route
from flightdesk.model.tags import format_tags, parse_tags
from flightdesk.model.units import format_load, from_units
from flightdesk.model.wording import listing
from flightdesk.project import Project

LONGEST_FLIGHT = 20 * 60
_SAME_DAY = re.compile(r"[+-] ?0(?!\d)")


class TypedTime(NamedTuple):
    """A typed time. Without +1, +0 or -1, it falls on the day nearest to the old time."""

    minute: int
    has_day: bool

    def nearest(self, to: int) -> int:
        return self.minute + (0 if self.has_day else round((to - self.minute) / DAY) * DAY)


def read_time(text: str) -> TypedTime:
    minute = parse_time(text)
    return TypedTime(minute, not 0 <= minute < DAY or bool(_SAME_DAY.search(text)))


def _on_their_days(flight: Flight, typed: Mapping[str, TypedTime]) -> dict[str, int]:
    """The minutes of the flight's typed times, by field."""
    leaves, lands = typed.get("departure"), typed.get("arrival")
    departure = leaves.nearest(flight.departure) if leaves else flight.departure
    delay = departure - flight.departure
    arrival = lands.nearest(flight.arrival + delay) if lands else flight.arrival
    loose_end, loose_start = (time is not None and not time.has_day for time in (lands, leaves))
    # the nearest days would make it last over a day
    if arrival - departure > DAY >= flight.arrival - flight.departure:
        arrival -= DAY * loose_end
        departure += DAY * (loose_start and not loose_end)
    elif lands and arrival <= departure < lands.minute <= departure + LONGEST_FLIGHT:
        arrival = lands.minute  # a long flight, typed over a short one
    minutes = {"departure": departure, "arrival": arrival}
    if planned := typed.get("planning_end"):
        was = flight.departure if flight.planning_end is None else flight.planning_end
        minutes["planning_end"] = planned.nearest(was + departure - flight.departure)
    return {key: minutes[key] for key in typed}


TypedCell = tuple[int, "FlightColumn", str]
"""A flight's index, a column, and the text for it."""

NEW_FLIGHT = Flight("New flight", 12 * 60, 14 * 60)


@dataclass(frozen=True)
class FlightColumn:
    key: str
    title: str
    meaning: str
    show: Callable[[Any], str] = str
    read: Callable[[str], Any] = str
    is_extra: bool = False
    derive: Callable[[Project, int], Any] | None = None
    """Computes the value from the project and a flight's index, for a read-only column."""

    def value(self, project: Project, place: int) -> Any:
        flight = project.problem.flights[place]
        if self.derive:
            return self.derive(project, place)
        if self.is_extra:
            return flight.extras.get(self.key, "")
        if self is DESK:
            return project.plan.desk_of[place]
        return place in project.problem.pins if self is PINNED else getattr(flight, self.key)

    def text(self, project: Project, place: int) -> str:
        value = self.value(project, place)
        if self is DESK:
            return "" if value == NO_DESK else project.problem.desks[value].name
        return "" if value is None else self.show(value)

    def order(self, project: Project, place: int) -> tuple[bool, Any]:
        value = self.value(project, place)
        is_text = isinstance(value, str | frozenset)
        return value is None, self.text(project, place).casefold() if is_text else value or 0


def _name(text: str) -> str:
    if not text:
        raise InputError("A flight needs a name.")
    return text


def _or_blank(read: Callable[[str], Any]) -> Callable[[str], Any]:
    return lambda text: read(text) if text else None


TIMES = "Type 06:05, 0605 or 6:05 PM for the nearest such time. Add +1, +0 or -1 to name the day."
DESK = FlightColumn("desk", "Desk", "Type a desk's name or number, or nothing for no desk.")
PINNED = FlightColumn(
    "pinned", "Pinned", "Solve leaves a pinned flight on its desk.", lambda pin: "yes" * pin
)
COLUMNS: tuple[FlightColumn, ...] = (
    FlightColumn("name", "Flight", "The flight's name.", read=_name),
    FlightColumn("departure", "Departs", TIMES, format_time, read_time),
    FlightColumn("arrival", "Arrives", TIMES, format_time, read_time),
    FlightColumn("load", "Load", "What it adds to its desk's workload.", format_load, parse_load),
    DESK,
    FlightColumn("origin", "From", "The airport of departure."),
    FlightColumn("destination", "To", "The airport of arrival."),
    FlightColumn("zone", "Zone", "The dispatch zone."),
    FlightColumn(
        "requires", "Requires", "Tags that its desk needs: ETOPS…", format_tags, parse_tags
    ),
    PINNED,
    FlightColumn(
        "planning_end",
        "Planning ends",
        "The last minute at the full load.",
        format_time,
        _or_blank(read_time),
    ),
    FlightColumn(
        "post_load", "Load after", "The load after planning.", format_load, _or_blank(parse_load)
    ),
)


def _takers(project: Project, place: int) -> str:
    problem, clock = project.problem, project.office_clock
    takers = []
    for stint in route(problem, project.plan, place):
        if stint.target is not None:
            at = stint.profile.end + 1
            nobody = "next day" if at >= problem.last_closing else "nobody"
            taker = nobody if stint.target == NO_DESK else problem.desks[stint.target].name
            takers.append(f"{taker} at {clock.format(at)}")
    return ", ".join(takers)


def _local_departure(project: Project, place: int) -> int:
    return project.office_clock.to_office(project.flights[place].departure)


def _local_arrival(project: Project, place: int) -> int:
    return project.office_clock.to_office(project.flights[place].arrival)


TAKERS = FlightColumn(
    "takers",
    "Taken over by",
    "Who has the flight after its desk closes, and from when on the office's clock. "
    "Drag its later part on the chart to change that.",
    derive=_takers,
)


def _expected(end: int, project: Project, place: int) -> str:
    flight = project.flights[place]
    if flight.cancelled:
        return "cancelled"
    return format_time(flight.expected[end]) if flight.expected else ""


_EXPECTED = tuple(
    FlightColumn(f"expected {end}", title, meaning, derive=partial(_expected, place))
    for place, (end, title, meaning) in enumerate(
        (
            ("departure", "Now departs", "Its departure, where that is not the scheduled one."),
            ("arrival", "Now arrives", "Its arrival, where that is not the scheduled one."),
        )
    )
)


def _release_due(project: Project, place: int) -> int | None:
    return project.problem.loads.release_due(project.flights[place])


def _work(field: str, project: Project, place: int) -> float | None:
    table = project.problem.loads.workload
    return round(getattr(table.work(project.flights[place]), field), 2) if table else None


_WORK_COLUMNS = (
    FlightColumn("due", "Release due", "When planning ends.", format_time, derive=_release_due),
    *(
        FlightColumn(field, field.title(), meaning, format_load, derive=partial(_work, field))
        for field, meaning in (
            ("planning", "Minutes of work before the release, by the office's workload."),
            ("following", "Minutes of work an hour, by the office's workload."),
        )
    ),
)
_WITH_WORKLOAD = {"load": _WORK_COLUMNS, "planning_end": (), "post_load": ()}
"""The columns that replace the schedule's load columns when the office's workload is used."""


def columns_of(project: Project) -> tuple[FlightColumn, ...]:
    after: dict[str, FlightColumn] = {}
    if project.problem.has_hours or project.plan.takeovers:
        after[DESK.key] = TAKERS
    if city := project.office_clock.label:
        for key, derive in (("departure", _local_departure), ("arrival", _local_arrival)):
            meaning = f"The {key} in {city} time."
            after[key] = FlightColumn(f"local {key}", city, meaning, format_time, derive=derive)
    known = (each for column in COLUMNS for each in (column, after.get(column.key)) if each)
    if any(flight.expected or flight.cancelled for flight in project.flights):
        known = (e for column in known for e in (*_EXPECTED * (column.key == "load"), column))
    if project.problem.loads.workload:
        known = (each for column in known for each in _WITH_WORKLOAD.get(column.key, (column,)))
    extras = dict.fromkeys(header for flight in project.flights for header in flight.extras)
    return (*known, *(FlightColumn(h, h, "Kept from the file.", is_extra=True) for h in extras))


def with_cells(project: Project, cells: Iterable[TypedCell]) -> Project:
    """Apply all the cells or none. A flight's cells are judged together, so both times can move."""
    fields: dict[int, dict[str, Any]] = {}
    flights = project.problem.flights
    for place, column, typed in cells:
        text = typed.strip()
        if text == column.text(project, place):
            continue
        try:
            if column.derive:
                raise InputError("This column is worked out from the others.")
            if column is DESK:
                project = edits.moved(project, [place], _desk_named(project, text))
            elif column is PINNED:
                project = _with_pin(project, place, parse_mark(text))
            elif column.is_extra:
                extras = fields.setdefault(place, {}).setdefault(
                    "extras", {**flights[place].extras}
                )
                extras[column.key] = text
            else:
                fields.setdefault(place, {})[column.key] = column.read(text)
        except InputError as error:
            raise InputError(f"{flights[place].name}, {column.title} “{text}”: {error}") from None
    edited = {place: _edited(flights[place], new) for place, new in fields.items()}
    return edits.with_flights_changed(project, edited) if edited else project


def _edited(flight: Flight, fields: dict[str, Any]) -> Flight:
    times = {key: value for key, value in fields.items() if isinstance(value, TypedTime)}
    fields = fields | _on_their_days(flight, times)
    departure = fields.get("departure", flight.departure)
    arrival = fields.get("arrival", flight.arrival)
    if "arrival" not in fields and departure >= arrival and _awaits_times(flight):
        arrival += departure - flight.departure  # the real arrival will be typed next
        fields = fields | {"arrival": arrival}
    try:
        return replace(flight, **fields | _phases(flight, fields, departure))
    except InputError as error:
        raise InputError(f"{flight.name}: {error}{_hint(fields, departure, arrival)}") from None


def _awaits_times(flight: Flight) -> bool:
    return (flight.departure, flight.arrival) == (NEW_FLIGHT.departure, NEW_FLIGHT.arrival)


def _hint(fields: dict[str, Any], departure: int, arrival: int) -> str:
    if "arrival" not in fields:
        return " Change the arrival first." if departure >= arrival else ""
    overnight = arrival < departure < arrival + DAY
    later = format_time(arrival + DAY) + "+0" * (-DAY <= arrival < 0)
    return f" For the next day, type {later}." if overnight else ""


def _phases(flight: Flight, fields: dict[str, Any], departure: int) -> dict[str, Any]:
    """The planning_end and post_load fields to set in an edit.

    A flight needs both or neither, but they are typed one at a time, so the other is filled in or
    cleared.
    """
    typed: dict[str, Any] = {
        key: fields[key] for key in ("planning_end", "post_load") if key in fields
    }
    if None in typed.values():
        return {"planning_end": None, "post_load": None}
    if flight.planning_end is not None:
        return {"planning_end": flight.planning_end + departure - flight.departure} | typed
    usual = LoadModel(two_phase=True).profile(flight)
    return (
        typed and {"planning_end": usual.planning_end, "post_load": from_units(usual.low)} | typed
    )


def _desk_named(project: Project, text: str) -> int:
    if not text:
        return NO_DESK
    names = [desk.name for desk in project.problem.desks]
    places = {name.casefold(): place for place, name in enumerate(names)}
    for name in (text.casefold(), f"desk {text}"):
        if name in places:
            return places[name]
    raise InputError(f"There is no such desk. The desks are {listing(names, 6)}.")


def _with_pin(project: Project, place: int, pin: bool) -> Project:
    if pin and project.plan.desk_of[place] == NO_DESK:
        raise InputError("Give the flight a desk before pinning it.")
    return edits.pinned(project, [place], pin)
