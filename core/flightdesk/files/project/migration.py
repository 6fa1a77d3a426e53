"""Bringing the work that earlier releases saved up to today's format."""

from dataclasses import replace

from flightdesk.analysis.shift_list import with_hours_fixed
from flightdesk.model.figures import evaluate
from flightdesk.project import Project


def migrated(project: Project, version: int) -> Project:
    """Each format only adds fields to the one before, so the project is read first."""
    if version < 2 and project.staffing and project.staffing.dispatchers:
        # Format 1 tied a name to a shift's number alone. It now keeps the hours that it had.
        figures = evaluate(project.problem, project.plan)
        project = replace(project, staffing=with_hours_fixed(figures, project.staffing))
    return project
