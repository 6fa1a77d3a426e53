"""What the roster and the command line both say about a plan."""

from flightdesk.model.figures import DeskFigures, Figures
from flightdesk.model.loads import LoadModel
from flightdesk.model.problem import Problem
from flightdesk.model.units import format_load, to_units
from flightdesk.model.wording import count
from flightdesk.project.project import Project


def describe_rules(problem: Problem) -> list[str]:
    pins = [count(len(problem.pins), "pinned flight")] if problem.pins else []
    return [rule.describe() for rule in problem.rules] + pins


def describe_loads(loads: LoadModel) -> str:
    phases = "halved an hour after departure" if loads.two_phase else "as in the schedule"
    lead = f", starting {loads.lead_time} min before departure" if loads.lead_time else ""
    return phases + lead


def load_hours(desk: DeskFigures) -> int:
    """The day's work, in a unit of a size that people can compare."""
    return round(desk.work / 60)


def landmarks(desk: DeskFigures) -> tuple[int, int, int] | None:
    """When the desk peaks, opens and closes. None for a desk without flights."""
    minutes, peak = desk.workload.minutes, desk.workload.peak_minute
    return None if peak is None else (peak, minutes[0], minutes[-1] - 1)


def is_proven(project: Project, figures: Figures) -> bool:
    bound, value = project.lower_bound, figures.value(project.options.objective)
    return bound is not None and not figures.violations and to_units(bound) == to_units(value)


def verdict(project: Project, figures: Figures) -> str:
    """Empty where there is no bound, or the plan breaks the rules under which it was found."""
    objective, bound = project.options.objective, project.lower_bound
    aim = "busiest desk" if objective == "busiest" else objective
    if is_proven(project, figures):
        return f"The {aim} is proven best."
    value = figures.value(objective)
    if bound is None or figures.violations or bound > value:
        return ""
    return f"No plan has a {aim} below {format_load(bound)}: a gap of {1 - bound / value:.2%}."
