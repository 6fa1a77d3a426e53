"""pandas DataFrames in and out."""

import datetime

import pandas as pd

from flightdesk.files.opening import project_from
from flightdesk.files.roster.csv_roster import desk_columns
from flightdesk.files.roster.duty_columns import duty_columns, with_columns
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.reader import read_grid
from flightdesk.files.schedule.reading import Findings
from flightdesk.files.tables.content import Grid
from flightdesk.model.clock import format_time
from flightdesk.model.tags import format_tags
from flightdesk.project import Project


def project_from_frame(frame: pd.DataFrame, options: ReadOptions) -> Project:
    """The frame goes through the same reader as a file. A named index counts as columns."""
    if any(frame.index.names):
        frame = frame.reset_index()
    rows = [[_text(cell) for cell in row] for row in (frame.columns, *frame.to_numpy(object))]
    grid = Grid(lambda _: map(list, rows), is_text=False)
    return project_from(read_grid(grid, options, Findings(), None))


def frame_of(project: Project) -> pd.DataFrame:
    schedule = project.problem.schedule

    def column(field: str) -> list[object]:
        return [getattr(flight, field) for flight in project.flights]

    def times(field: str) -> "pd.Series[pd.Timestamp] | pd.Series[pd.Timedelta]":
        minutes = pd.Series(column(field), dtype=float)
        since_midnight = pd.to_timedelta(minutes, unit="min")
        if schedule.date is None:
            return since_midnight
        return since_midnight + pd.Timestamp(schedule.date, tz="UTC" if schedule.utc else None)

    frame = pd.DataFrame(
        {
            "flight": column("name"),
            "origin": column("origin"),
            "destination": column("destination"),
            "departure": times("departure"),
            "arrival": times("arrival"),
            "load": column("load"),
            "planning_end": times("planning_end"),
            "post_load": pd.Series(column("post_load"), dtype=float),
            "zone": column("zone"),
            "requires": [format_tags(flight.requires) for flight in project.flights],
            "desk": project.desk_names,
            "pinned": [place in project.problem.pins for place in range(len(project.flights))],
        }
    )
    flights = with_columns(project, duty_columns(project) | desk_columns(project)).flights
    extras = pd.DataFrame([dict(flight.extras) for flight in flights]).fillna("")
    return pd.concat([frame, extras], axis="columns")


def _text(cell: object) -> str:
    if cell is None or cell is pd.NA or cell != cell:  # NaN and NaT differ from themselves
        return ""
    if isinstance(cell, float):
        return f"{cell:.13g}"  # one missing value turns a whole column's 605 into 605.0
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "minutes")
    if isinstance(cell, datetime.timedelta):
        minutes = int(cell.total_seconds() // 60)
        # It may be a duration, so 25:10 is not written as 01:10+1.
        return format_time(minutes) if minutes < 0 else f"{minutes // 60:02d}:{minutes % 60:02d}"
    return str(cell)
