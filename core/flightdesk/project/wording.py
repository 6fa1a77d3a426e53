"""What the window, the sheets and the command line all say about a plan and its workload."""

from collections.abc import Iterable, Sequence
from math import floor

from flightdesk.model.clock import DAY, format_time
from flightdesk.model.desk import Desk
from flightdesk.model.figures import DeskFigures, Figures
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel
from flightdesk.model.notes import ON_LOADS, sentence_of, warning
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.units import from_units, to_units
from flightdesk.model.wording import count, listing
from flightdesk.model.workload import release_figures
from flightdesk.model.workload_table import STARTING_TABLE, WorkloadRow, WorkloadTable, parse_effect
from flightdesk.project.project import Project
from flightdesk.solve.options import first_figure

RELEASE_HEADERS = ("Releases an hour", "Most airborne")

AIM_NAMES = {
    "balanced": "Balanced",
    "airports": "Keep regions together",
    "busiest": "Lightest busiest desk",
    "total": "Lowest total",
    "spread": "Least spread",
}


def describe_hours(desk: Desk, clock: OfficeClock) -> str:
    """A desk's hours as text: '22:00–06:00+1', 'from 15:10', 'until 15:10' or 'all day'.

    Last night's turn reads '22:00–06:00'.
    """
    if desk.opens is None:
        return "all day" if desk.closes is None else f"until {clock.format(desk.closes)}"
    if desk.closes is None:
        return f"from {clock.format(desk.opens)}"
    opens, closes = clock.to_office(desk.opens), clock.to_office(desk.closes)
    if opens >= 0:
        return f"{format_time(opens)}–{format_time(closes)}"
    hours = f"{format_time(opens % DAY)}–{format_time(closes % DAY)}"
    return hours if opens >= -DAY and 0 <= closes < DAY else f"{hours}, {_when(opens)}"


def _when(opens: int) -> str:
    return "the day before" if opens >= -DAY else f"{-(opens // DAY)} days before"


def describe_handovers(figures: Figures) -> str:
    problem = figures.problem
    passed = sum(handover.target != NO_DESK for handover in figures.handovers)
    left = [
        handover.flight
        for handover in figures.handovers
        if handover.target == NO_DESK and handover.minute >= problem.last_closing
    ]
    next_day = f" Left to the next day: {problem.names(left)}." if left else ""
    return f"{count(passed, 'handover')}.{next_day}"


def format_figure(load: float) -> str:
    """A load for people to read: '4,398' or '12.5'. `format_load` writes one for programs."""
    return f"{from_units(to_units(load)):,}"


def pins_caveat(problem: Problem) -> str:
    """Words such as ' with your pins' to add to a claim about a bound, or '' without pins.

    Without the pins a better plan may exist.
    """
    if _own_pins(problem):
        return " with your pins"
    return " with yesterday's flights" if problem.pins else ""


def _own_pins(problem: Problem) -> int:
    return sum(not problem.flights[flight].carried for flight in problem.pins)


def carried_count(flights: Iterable[Flight]) -> int:
    """How many flights are carried from the day before. One in several parts counts once."""
    return len({(f.name, f.origin, f.departure) for f in flights if f.carried})


def describe_flights(problem: Problem) -> str:
    """The number of flights as text: '548 flights', or '548 flights and 21 of the day before'."""
    own, carried = sum(not f.carried for f in problem.flights), carried_count(problem.flights)
    return count(own, "flight") + f" and {carried:,} of the day before" * bool(carried)


def kept_flights(problem: Problem, plan: Plan) -> int:
    """How many of the recurring flights are on their usual desks."""
    return sum(plan.desk_of[flight] == desk for flight, desk in problem.usual.items())


def describe_steadiness(problem: Problem, plan: Plan) -> str:
    """A sentence on how many recurring flights kept their desks; '' if none has a usual desk."""
    if not problem.usual:
        return ""
    kept, recurring = kept_flights(problem, plan), len(problem.usual)
    share = 100 * kept // recurring
    return f"{kept:,} of {count(recurring, 'recurring flight')} on their usual desks ({share}%)."


def describe_rules(problem: Problem) -> list[str]:
    pins = [count(own, "pinned flight")] if (own := _own_pins(problem)) else []
    return [*(rule.describe() for rule in problem.rules), *map(str, problem.requirements), *pins]


def describe_loads(loads: LoadModel) -> str:
    if loads.workload:
        return (
            "minutes of work an hour by the office's table, with planning from "
            f"{loads.lead_time} to {loads.release} min before departure"
        )
    phases = "halved an hour after departure" if loads.two_phase else "as in the schedule"
    lead = f", starting {loads.lead_time} min before departure" if loads.lead_time else ""
    return phases + lead


def load_hours(desk: DeskFigures) -> int:
    """The desk's work for the day in whole load-hours, which are easier to compare."""
    return round(desk.work / 60)


def landmarks(desk: DeskFigures) -> tuple[int, int, int] | None:
    """The minutes of the desk's peak, first work and last work. None if it has no flights."""
    minutes, peak = desk.workload.minutes, desk.workload.peak_minute
    return None if peak is None else (peak, minutes[0], minutes[-1] - 1)


def figure_name(objective: str) -> str:
    """The name of the figure that the objective's bound is for."""
    figure = first_figure(objective)
    return {"busiest": "busiest desk", "airports": "number of airports a desk"}.get(figure, figure)


def is_proven(project: Project, figures: Figures) -> bool:
    bound, value = project.lower_bound, figures.value(project.options.objective)
    return bound is not None and not figures.violations and to_units(bound) == to_units(value)


def verdict(project: Project, figures: Figures) -> str:
    """A sentence on how near the plan is to its bound; '' with no bound or a broken rule."""
    objective, bound = project.options.objective, project.lower_bound
    aim, pins = figure_name(objective), pins_caveat(project.problem)
    scope = " within the slack" * (objective == "airports")
    if is_proven(project, figures):
        return f"The {aim} is proven best{scope}{pins}."
    value = figures.value(objective)
    if bound is None or figures.violations or bound > value:
        return ""
    if objective == "airports":  # this bound is far from any plan, so a gap would only mislead
        least = format_figure(floor(100 * bound) / 100)
        return f"No plan{scope}{pins} has under {least} airports a desk, by a rough bound."
    gap = f"a gap of {1 - bound / value:.2%}{_price_in_gap(project)}"
    return f"No plan{pins} has a {aim} below {format_figure(bound)}: {gap}."


def _price_in_gap(project: Project) -> str:
    """A clause saying that the gap includes what the slack was spent on, or ''."""
    if project.problem.usual:
        return ", which includes the price of keeping flights on their usual desks"
    return ", which includes any price of balance" * (project.options.objective == "balanced")


def release_cells(figures: Figures) -> list[tuple[int, ...]]:
    """For each desk, what goes under RELEASE_HEADERS; nothing without a workload table."""
    problem = figures.problem
    if not problem.loads.workload:
        return [() for _ in figures.desks]
    return [release_figures(problem, desk.stints)[1:] for desk in figures.desks]


def release_headers(figures: Figures) -> tuple[str, ...]:
    return RELEASE_HEADERS if figures.problem.loads.workload else ()


def describe_desk_releases(problem: Problem, desk: DeskFigures) -> str:
    """Sentences on a desk's releases and flights airborne; '' without a workload table."""
    if not problem.loads.workload:
        return ""
    figures = release_figures(problem, desk.stints)
    return (
        f"{count(figures.releases, 'release')}, {figures.in_busiest_hour:,} in the busiest hour. "
        f"At most {count(figures.most_airborne, 'flight')} airborne."
    )


def workload_warnings(project: Project, is_new: bool = True) -> list[str]:
    """Warnings about the workload table's conditions. The generic starting table gets none.

    A condition that matches no flight is reported only if the table or the day `is_new`.
    """
    table = project.problem.loads.workload
    if not table or table == STARTING_TABLE:
        return []
    return [warning(doubt) for doubt in table.doubts(project.flights, unmatched=is_new)]


def describe_starting_values(flights: Sequence[Flight]) -> str:
    unused = [repr(row.when) for row in STARTING_TABLE.unmatched(flights)]
    here = f" Here {listing(unused)} {'match' if unused[1:] else 'matches'} no flight."
    return "The workload's minutes are a starting point, not a measurement." + here * bool(unused)


def notes_in_force(notes: Iterable[str], has_workload: bool) -> list[str]:
    """The notes from reading a file, without those on loads if a workload table replaces them."""
    return [note for note in notes if not (has_workload and sentence_of(note).kind == ON_LOADS)]


def reading_notes(project: Project) -> list[str]:
    return notes_in_force(project.problem.schedule.notes, bool(project.problem.loads.workload))


def describe_table(table: WorkloadTable) -> list[str]:
    return [_describe_row(row, is_base=not place) for place, row in enumerate(table.rows)]


def load_sum(loads: LoadModel, flight: Flight) -> list[str]:
    """Lines that explain how the flight's load adds up; none without a workload table."""
    if not loads.workload:
        return []
    planning, following, places = loads.workload.work(flight)
    lines = [_describe_row(loads.workload.rows[place], is_base=not place) for place in places]
    window = loads.lead_time - loads.release
    spread = planning * 60 / window
    return [
        *lines,
        f"{format_figure(planning)} min of planning in {window} min is {format_figure(spread)} "
        f"an hour, on top of {format_figure(following)} for following",
    ]


def _describe_row(row: WorkloadRow, is_base: bool) -> str:
    def effect(text: str) -> str:
        sign, number = parse_effect(text)
        if is_base or sign == "=":
            return f"{number:g}" if is_base else f"set to {number:g}"
        return f"{number:+g}" if sign == "+" else f"×{number:g}"

    cells = (("planning", row.planning), ("following", row.following))
    effects = ", ".join(f"{name} {effect(text)}" for name, text in cells if text)
    return f"{row.when or 'Every flight'}: {effects}"
