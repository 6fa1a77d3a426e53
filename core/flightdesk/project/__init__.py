"""What a manager works on, and the changes to it. Nothing here knows a file or a widget."""

from flightdesk.project.project import Project

__all__ = ["Project"]
