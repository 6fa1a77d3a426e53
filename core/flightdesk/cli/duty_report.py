"""The table of desks with hours."""

from flightdesk.cli.terminal import print_table
from flightdesk.model.clock import format_time
from flightdesk.model.figures import Figures
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.turns import turns_of
from flightdesk.project import Project
from flightdesk.project.duty_wording import describe_hours
from flightdesk.project.wording import load_hours
from flightdesk.project.workload_wording import release_cells, release_headers


def print_duty(project: Project, figures: Figures) -> None:
    clock = project.office_clock
    order = [place for turn in turns_of(project.problem.desks) for place in turn.desks]
    desks, held = [project.problem.desks[p] for p in order], [figures.desks[p] for p in order]
    peak_minutes = (its.workload.peak_minute for its in held)
    columns: dict[str, list[object]] = {"Desk": [desk.name for desk in desks]}
    if any(desk.dispatcher for desk in desks):
        columns["Dispatcher"] = [desk.dispatcher for desk in desks]
    if clock.zone:
        columns[f"Hours ({clock.label})"] = [describe_hours(desk, clock) for desk in desks]
    columns |= {
        "Hours (Z)" if clock.zone else "Hours": [describe_hours(d, OfficeClock()) for d in desks],
        "Takes over": [len(its.taken_over) for its in held],
        "Starts": [len(its.stints) - len(its.taken_over) for its in held],
        "Hands on": [len(its.handed_on) for its in held],
        "Peak": [its.peak for its in held],
        "Peak at": ["" if minute is None else format_time(minute) for minute in peak_minutes],
        "Load-hours": [load_hours(its) for its in held],
    }
    releases = release_cells(figures)
    for column, header in enumerate(release_headers(figures)):
        columns[header] = [releases[place][column] for place in order]
    print_table(list(columns), list(zip(*columns.values(), strict=True)))
