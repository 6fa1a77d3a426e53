"""A project's settings as plain values, under the names that flags and files share."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from flightdesk.model.errors import InputError
from flightdesk.model.loads import LoadModel
from flightdesk.model.office_clock import load_zone
from flightdesk.model.problem import Problem
from flightdesk.model.requirements import (
    Requirement,
    on_every_day,
    required_tags,
    requirements_of,
    without_required,
)
from flightdesk.model.rules import CHOSEN_RULES, Rule
from flightdesk.model.workload_table import WorkloadTable
from flightdesk.project.project import USUAL_REST, Project
from flightdesk.solve.duty import require_objective_for_hours

Value = bool | int | float | str | Sequence[Sequence[object]]
"""A setting's value. Only the workload table and the standing qualifications have rows."""
OFF = "off"

_RULES = {rule.key: rule for rule in CHOSEN_RULES}
_LOADS = {"two-phase": "two_phase", "lead-time": "lead_time"}
_OPTIONS = {
    "method": "method",
    "objective": "objective",
    "time-limit": "time_limit",
    "seed": "seed",
    "slack": "slack",
    "free-handovers": "free_handovers",
}
SETTING_NAMES = (
    *(*_RULES, *_LOADS, "workload", "release", "requires", *_OPTIONS),
    *("office-zone", "alert", "rest"),
)


def problem_settings(project: Project) -> dict[str, Value]:
    """The rules, load model and standing qualifications that are on, except a move limit."""
    problem = project.problem
    rules = {rule.key: _rule_value(rule) for rule in problem.rules if rule.key in _RULES}
    loads = {name: getattr(problem.loads, field) for name, field in _LOADS.items()}
    if table := problem.loads.workload:
        rules |= {"release": problem.loads.release, "workload": [list(row) for row in table.rows]}
    if problem.requirements:
        rules["requires"] = [list(requirement) for requirement in problem.requirements]
    return rules | {name: value for name, value in loads.items() if value}


def all_settings(project: Project) -> dict[str, Value]:
    options = {name: getattr(project.options, field) for name, field in _OPTIONS.items()}
    options = {name: value for name, value in options.items() if value is not False}
    office: dict[str, Value] = {"office-zone": project.office_zone} if project.office_zone else {}
    alert: dict[str, Value] = {} if project.alert is None else {"alert": project.alert}
    rest: dict[str, Value] = {} if project.rest == USUAL_REST else {"rest": project.rest}
    return problem_settings(project) | options | office | alert | rest


def with_settings(project: Project, settings: Mapping[str, Value]) -> Project:
    """The project with these settings changed, and the others as they were."""
    for name in settings:
        if name not in SETTING_NAMES:
            raise InputError(f"There is no setting {name!r}. Known: {', '.join(SETTING_NAMES)}.")
    if not isinstance(settings.get("two-phase", False), bool):
        raise InputError(f"two-phase must be true or false, not {settings['two-phase']!r}.")

    def changed(fields: Mapping[str, str]) -> dict[str, Value]:
        return {field: settings[name] for name, field in fields.items() if name in settings}

    rules: dict[str, Rule | None] = {rule.key: rule for rule in project.problem.rules}
    rules |= {key: _parse_rule(_RULES[key], settings[key]) for key in settings if key in _RULES}
    problem = replace(
        project.problem,
        rules=tuple(rule for rule in rules.values() if rule),
        loads=_loads(project.problem.loads, settings),
    )
    if "requires" in settings:
        rows = settings["requires"]
        problem = _with_requirements(problem, () if rows in (False, OFF) else requirements_of(rows))
    options = replace(project.options, **changed(_OPTIONS))  # type: ignore[arg-type]
    if problem.has_hours:
        require_objective_for_hours(options.objective)
    same = problem == project.problem and options.has_aim_of(project.options)
    bound = project.lower_bound if same else None
    zone = str(settings.get("office-zone", project.office_zone))
    zone = "" if zone in ("", OFF) else load_zone(zone).key
    if problem.loads != project.problem.loads:  # an alert level on the old scale would mislead
        project = replace(project, solved_busiest=None)
    if "rest" in settings:
        project = replace(project, rest=_number_or_none(settings["rest"]) or 0)
    if "alert" in settings:
        project = replace(project, alert=_number_or_none(settings["alert"]))
    return replace(project, problem=problem, options=options, lower_bound=bound, office_zone=zone)


def standing_requirements(project: Project) -> tuple[Requirement, ...]:
    """The project's standing qualifications, and one for each flight whose tags were typed, so that
    those hold on other days too."""
    known = project.problem.requirements
    typed = (project.flights[place] for place in sorted(project.edited))
    more = ((flight, flight.requires - required_tags(known, flight)) for flight in typed)
    return tuple(dict.fromkeys((*known, *(on_every_day(f, tags) for f, tags in more if tags))))


def _with_requirements(problem: Problem, requirements: tuple[Requirement, ...]) -> Problem:
    lifted = [old for old in problem.requirements if old not in requirements]
    schedule = without_required(problem.schedule, lifted)
    return replace(problem, schedule=schedule, requirements=requirements)


def _number_or_none(value: Any) -> Any:
    return None if value is False or value == OFF else parse_value(str(value))


def _loads(loads: LoadModel, settings: Mapping[str, Any]) -> LoadModel:
    """The load model with these settings. Two-phase and a workload table replace each other."""
    table = loads.workload
    if "workload" in settings:
        rows = settings["workload"]
        table = None if rows is False or rows == OFF else WorkloadTable.of(rows)
    elif settings.get("two-phase"):
        table = None
    if "release" in settings and not table:
        raise InputError("The release time belongs to a workload table: give --workload too.")
    loads = loads.with_workload(table)
    given = {field: settings[name] for name, field in _LOADS.items() if name in settings}
    release = settings.get("release", loads.release)
    return replace(loads, release=release, **given)


def rule_pattern(rule: type[Rule]) -> str:
    """How a rule's numbers are written: 'FLIGHTS/MINUTES'."""
    return "/".join(setting.name.upper() for setting in rule.settings)


def parse_value(text: str) -> Value:
    """A number where the text is one, and otherwise the text."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def _rule_value(rule: Rule) -> Value:
    numbers: list[float] = [getattr(rule, setting.name) for setting in rule.settings]
    if len(numbers) > 1:
        return "/".join(map(str, numbers))
    return numbers[0] if numbers else True


def _parse_rule(rule: type[Rule], value: Value) -> Rule | None:
    if value is False or value == OFF:
        return None
    numbers = [] if value is True else [parse_value(part) for part in str(value).split("/")]
    if len(numbers) != len(rule.settings):
        pattern = rule_pattern(rule) or "true"
        raise InputError(f"{rule.key} must be {pattern} or {OFF}, not {value!r}.")
    return rule(*numbers)
