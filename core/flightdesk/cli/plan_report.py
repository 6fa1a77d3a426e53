"""A plan's figures and a run's result, as text and as JSON."""

import re
from typing import Any

from flightdesk.cli.terminal import print_table
from flightdesk.model.clock import format_time
from flightdesk.model.desk import Desk
from flightdesk.model.figures import DeskFigures, Figures, evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.plan import NO_DESK
from flightdesk.model.problem import Problem
from flightdesk.model.stints import Handover
from flightdesk.model.turns import turns_of
from flightdesk.model.wording import count
from flightdesk.model.workload import release_figures
from flightdesk.project import Project
from flightdesk.project.wording import (
    describe_flights,
    describe_handovers,
    describe_hours,
    describe_loads,
    describe_rules,
    describe_steadiness,
    format_figure,
    kept_flights,
    landmarks,
    load_hours,
    release_cells,
    release_headers,
    verdict,
)
from flightdesk.solve.result import Result

_ENDINGS = {
    "finished": "Solved in",
    "time limit": "The time limit ended the run after",
    "stopped": "Stopped after",
    "failed": "The solver failed after",
}


def headline_json(figures: Figures | None) -> dict[str, Any]:
    names = ("total", "busiest", "spread", "penalty", "airports")
    return {name: figures and getattr(figures, name) for name in names}


def figures_json(figures: Figures) -> dict[str, Any]:
    problem = figures.problem
    desks = [
        _desk_json(problem, desk, held)
        for desk, held in zip(problem.desks, figures.desks, strict=True)
    ]
    handovers = [_handover_json(problem, handover) for handover in figures.handovers]
    return headline_json(figures) | {"desks": desks, "handovers": handovers}


def before_json(figures: Figures) -> dict[str, Any]:
    """The headline figures and number of broken rules of the plan before a re-plan."""
    return headline_json(figures) | {"broken_rules": len(figures.violations)}


def _desk_json(problem: Problem, desk: Desk, held: DeskFigures) -> dict[str, Any]:
    own = problem.own(held.flights)
    carried = [flight for flight in held.flights if problem.flights[flight].carried]
    return {
        "name": desk.name,
        "opens": _time_or_none(desk.opens),
        "closes": _time_or_none(desk.closes),
        "dispatcher": desk.dispatcher,
        "peak": held.peak,
        "work": held.work,
        "airports": sorted(held.airports),
        "flights": [problem.flights[flight].name for flight in own],
        "legs": [leg_json(problem, flight) for flight in own],
        "carried": [_carried_json(problem, flight) for flight in carried],
        **_releases_json(problem, held),
    }


def _carried_json(problem: Problem, place: int) -> dict[str, Any]:
    """A flight of the day before, with the first and last minute that this day has of it."""
    profile = problem.profiles[place]
    minutes = {"watch_from": format_time(profile.start), "watch_until": format_time(profile.end)}
    return {"index": place} | flight_json(problem.flights[place]) | minutes


def _releases_json(problem: Problem, desk: DeskFigures) -> dict[str, int]:
    if not problem.loads.workload:
        return {}
    keys = ("releases", "releases_an_hour", "most_airborne")
    return dict(zip(keys, release_figures(problem, desk.stints), strict=True))


def _handover_json(problem: Problem, handover: Handover) -> dict[str, Any]:
    flight, minute, source, target = handover
    return {
        "flight": problem.flights[flight].name,
        "index": flight,
        "at": format_time(minute),
        "from": problem.desks[source].name,
        "to": None if target == NO_DESK else problem.desks[target].name,
    }


def _time_or_none(minute: int | None) -> str | None:
    return None if minute is None else format_time(minute)


def leg_json(problem: Problem, place: int) -> dict[str, Any]:
    """A flight as JSON, with its `index` in the schedule, because names may repeat."""
    flight = problem.flights[place]
    due = problem.loads.release_due(flight)
    release = {} if due is None else {"release_due": format_time(due)}
    return {"index": place} | flight_json(flight) | release


def flight_json(flight: Flight) -> dict[str, Any]:
    return {
        "flight": flight.name,
        "origin": flight.origin,
        "destination": flight.destination,
        "departure": format_time(flight.departure),
        "arrival": format_time(flight.arrival),
    }


def result_json(problem: Problem, result: Result) -> dict[str, Any]:
    steady = {"recurring": len(problem.usual), "kept": None} if problem.usual else {}
    if steady and result.plan:
        steady["kept"] = kept_flights(problem, result.plan)
    return (
        _run_json(result)
        | steady
        | {
            **(figures_json(result.figures) if result.figures else {}),
            "alternative": result.alternative
            and figures_json(evaluate(problem, result.alternative)),
        }
    )


def unsolved_json(objective: str, reason: str, run: Result | None = None) -> dict[str, Any]:
    """The JSON result of a day without a plan. `run` is None if the solver never started."""
    result = run or Result("unknown", objective, reason=reason)
    return _run_json(result) | {"ending": run and run.ending, "alternative": None}


def _run_json(result: Result) -> dict[str, Any]:
    return {
        "status": result.status,
        "objective": result.objective,
        **headline_json(None),
        "lower_bound": result.lower_bound,
        "relaxation": result.relaxation,
        "seconds": round(result.seconds, 4),
        "seconds_to_best": round(result.seconds_to_best, 4),
        "ending": result.ending,
        "reason": result.reason or None,
        "hint": result.hint or None,
        "statistics": dict(result.statistics),
        "desks": [],
        "handovers": [],
    }


def print_plan(project: Project, figures: Figures) -> None:
    problem = project.problem
    print_desks = _print_desks_with_hours if problem.has_hours else _print_all_day_desks
    print_desks(project, figures)
    print(f"\n{describe_flights(problem)} on {count(len(problem.desks), 'desk')}.")
    if figures.handovers:
        print(describe_handovers(figures))
    if steady := describe_steadiness(problem, project.plan):
        print(steady)
    print(f"Rules: {'; '.join(describe_rules(problem)) or 'none'}.")
    if problem.loads != LoadModel():
        print(f"Loads: {describe_loads(problem.loads)}.")
    penalty = f" plus {figures.penalty:,} in penalties" if figures.penalty else ""
    if project.options.objective == "airports":
        penalty += f", {format_figure(figures.airports)} airports a desk"
    print(
        f"Total {figures.total:,}{penalty}, busiest desk {figures.busiest:,}, "
        f"spread {figures.spread:,}. {verdict(project, figures)}".rstrip()
    )


def _print_desks_with_hours(project: Project, figures: Figures) -> None:
    clock = project.office_clock
    order = [place for turn in turns_of(project.problem.desks) for place in turn.desks]
    desks, shown = [project.problem.desks[p] for p in order], [figures.desks[p] for p in order]
    peak_minutes = (desk.workload.peak_minute for desk in shown)
    columns: dict[str, list[object]] = {"Desk": [desk.name for desk in desks]}
    if any(desk.dispatcher for desk in desks):
        columns["Dispatcher"] = [desk.dispatcher for desk in desks]
    if clock.zone:
        columns[f"Hours ({clock.label})"] = [describe_hours(desk, clock) for desk in desks]
    columns |= {
        "Hours (Z)" if clock.zone else "Hours": [describe_hours(d, OfficeClock()) for d in desks],
        "Takes over": [len(desk.taken_over) for desk in shown],
        "Starts": [len(desk.stints) - len(desk.taken_over) for desk in shown],
        "Hands over": [len(desk.handed_on) for desk in shown],
        "Peak": [desk.peak for desk in shown],
        "Peak at": ["" if minute is None else format_time(minute) for minute in peak_minutes],
        "Load-hours": [load_hours(desk) for desk in shown],
    }
    releases = release_cells(figures)
    for column, header in enumerate(release_headers(figures)):
        columns[header] = [releases[place][column] for place in order]
    print_table(list(columns), list(zip(*columns.values(), strict=True)))


def _print_all_day_desks(project: Project, figures: Figures) -> None:
    own = project.problem.own
    rows = [
        (desk.name, len(own(held.flights)), held.peak, *_times(held), load_hours(held), *releases)
        for desk, held, releases in zip(
            project.problem.desks, figures.desks, release_cells(figures), strict=True
        )
    ]
    headers = ("Desk", "Flights", "Peak", "Peak at", "Opens", "Closes", "Load-hours")
    print_table((*headers, *release_headers(figures)), rows)


def print_result(project: Project, result: Result) -> None:
    if result.figures is None:
        print_no_plan(result)
        if (clock := project.office_clock).zone and re.search(r"\d:\d\d", result.reason):
            print(f"These times are UTC, where 12:00 is {clock.format(12 * 60)} in {clock.label}.")
        return
    print_plan(project, result.figures)
    if result.alternative:
        other = evaluate(project.problem, result.alternative)
        print(
            f"Another plan has a busiest desk of {other.busiest:,} at a total of {other.total:,}: "
            "--objective busiest looks for such plans."
        )
    if result.hint:
        print(result.hint)
    print(ending(result))


def print_no_plan(result: Result) -> None:
    print("No plan exists. " * (result.status == "infeasible") + result.reason)


def ending(result: Result) -> str:
    how = "A rough plan, made in" if result.is_rough else _ENDINGS[result.ending]
    return f"{how} {result.seconds:.2f} s."


def _times(desk: DeskFigures) -> list[str]:
    return [format_time(minute) for minute in landmarks(desk) or ()] or [""] * 3
