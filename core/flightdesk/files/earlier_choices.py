"""Which of a project's reading choices hold for a revised schedule."""

from dataclasses import replace
from pathlib import Path

from flightdesk.files.intake.options import ReadOptions
from flightdesk.files.opening import options_of
from flightdesk.project.source import Source

# These describe one file. On another layout they could shift every time in silence.
_LAYOUT = ("clock", "columns", "sheet", "times", "durations", "date_order", "encoding")


def sure_choices(source: Source, revised: Path) -> ReadOptions:
    """All of them for a file of the same name; else those that say which flights are wanted."""
    options, usual = options_of(source), ReadOptions()
    if Path(source.path).name == revised.name:
        return options
    return replace(options, **{name: getattr(usual, name) for name in _LAYOUT})
