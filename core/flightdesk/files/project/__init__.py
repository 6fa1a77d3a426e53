"""The `.flightdesk` file. Programs of release 1.0 import `Project` from here."""

from flightdesk.files.project.store import PROJECT_SUFFIX, load_project, save_project
from flightdesk.project import Project

__all__ = ["PROJECT_SUFFIX", "Project", "load_project", "save_project"]
