"""The clean CSV: a schedule as Flightdesk understood it, which reads back unchanged."""

from collections.abc import Collection, Sequence

from flightdesk.files.schedule.options import CLEAN_FIELDS
from flightdesk.files.tables.csv_text import csv_text
from flightdesk.model.clock import format_time
from flightdesk.model.flight import Flight
from flightdesk.model.schedule import Schedule
from flightdesk.model.tags import format_tags
from flightdesk.model.units import format_load


def clean_table(
    schedule: Schedule, desks: Sequence[str] | None = None, pinned: Collection[int] = ()
) -> tuple[list[str], list[list[str]]]:
    """The headers and a row for each flight: the clean columns, then the schedule's own."""
    fields = [name for name in CLEAN_FIELDS if name != "date" or schedule.date]
    in_utc = ("departure", "arrival") if schedule.utc else ()
    extras = list(dict.fromkeys(header for flight in schedule.flights for header in flight.extras))
    headers = [f"{name}_utc" if name in in_utc else name for name in fields] + extras
    rows = []
    for place, flight in enumerate(schedule.flights):
        cells = _cells(flight)
        cells["desk"] = desks[place] if desks else ""
        cells["pinned"] = "yes" if place in pinned else ""
        cells["date"] = str(schedule.date)
        rows.append([cells[name] for name in fields] + [flight.extras.get(h, "") for h in extras])
    return headers, rows


def clean_csv(
    schedule: Schedule, desks: Sequence[str] | None = None, pinned: Collection[int] = ()
) -> str:
    headers, rows = clean_table(schedule, desks, pinned)
    return csv_text([headers, *rows])


def _cells(flight: Flight) -> dict[str, str]:
    return {
        "flight": flight.name,
        "origin": flight.origin,
        "destination": flight.destination,
        "departure": format_time(flight.departure),
        "arrival": format_time(flight.arrival),
        "load": format_load(flight.load),
        "planning_end": "" if flight.planning_end is None else format_time(flight.planning_end),
        "post_load": "" if flight.post_load is None else format_load(flight.post_load),
        "zone": flight.zone,
        "requires": format_tags(flight.requires),
    }
