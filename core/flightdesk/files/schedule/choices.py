"""Which of a project's reading choices hold for a revised schedule, or for another day's."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from flightdesk.files.opening import options_of, source_of
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.project.project import Source

# Options that describe one file's layout. On another layout they could silently shift times.
_LAYOUT = (
    "clock",
    "columns",
    "sheet",
    "times",
    "durations",
    "date_order",
    "encoding",
    "schedule_zone",
)


def sure_choices(source: Source, revised: Path) -> ReadOptions:
    """The choices that are safe to reuse: all for a file of the same name, and else only those that
    say which flights are wanted."""
    options, usual = options_of(source), ReadOptions()
    if Path(source.path).name == revised.name:
        return options
    return replace(options, **{name: getattr(usual, name) for name in _LAYOUT})


def has_same_layout(source: Source, headers: Sequence[str]) -> bool:
    """Whether the file has the source's headers. Further columns at the end do not count."""
    known = [header.casefold() for header in source.headers]
    return bool(known) and known == [header.casefold() for header in headers[: len(known)]]


def choices_for_another_day(source: Source, with_layout: bool = True) -> ReadOptions:
    usual = ReadOptions()
    dropped = ("date", "estimates", *(() if with_layout else _LAYOUT))
    return replace(options_of(source), **{name: getattr(usual, name) for name in dropped})


def laid_over(earlier: ReadOptions, given: ReadOptions) -> ReadOptions:
    """The options that are given now, completed by those chosen before."""
    chosen = {name: getattr(given, name) for name in source_of("", given).options}
    merged = ("columns", "airport_zones")
    chosen |= {name: {**getattr(earlier, name), **getattr(given, name)} for name in merged}
    return replace(earlier, **chosen)
