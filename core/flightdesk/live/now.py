"""The current time of a live day, before which nothing changes, and adding to the day's log."""

from collections.abc import Iterable
from dataclasses import replace

from flightdesk.model.clock import HORIZON, format_time
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.project import Project
from flightdesk.project.log import LogEntry


def earliest_now(project: Project) -> int:
    """The minute of the last change. The time may be set back, to rehearse, but not before it."""
    return project.log[-1].minute if project.log else -HORIZON


def at_time(project: Project, now: int) -> Project:
    """The project with `now` set. A plan that was never solved gets its alert level here."""
    if not project.has_plan:
        raise InputError("No flight has a desk yet: solve the day first.")
    if project.log and now < earliest_now(project):
        raise InputError(
            f"The plan was last changed at {format_time(earliest_now(project))}, so it cannot be "
            f"{format_time(now)} now. After midnight, write a time as 01:30+1."
        )
    if project.solved_busiest is None:
        project = replace(project, solved_busiest=evaluate(project.problem, project.plan).busiest)
    return replace(project, now=now)


def require_same_past(project: Project, changed: Project) -> None:
    """Raise InputError if the desks or the load model changed, as that would change the past."""
    if changed.problem.desks != project.problem.desks:
        raise InputError("Other desks would change the past. On the day, use --open and --close.")
    if changed.problem.loads != project.problem.loads:
        raise InputError("Other loads would change the past: keep those of the plan.")


def now_of(project: Project) -> int:
    if project.now is None:
        raise InputError("Say what time it is now.")
    return project.now


def logged(project: Project, entries: Iterable[LogEntry]) -> Project:
    """Add entries to the log. The solver's bound was for the day as planned, so it is dropped."""
    if not (added := tuple(entries)):
        return project
    return replace(project, log=(*project.log, *added), lower_bound=None, solver_plan=None)
