"""One version of the schedule file, and the news that it has for the day."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple, Protocol

from flightdesk import live
from flightdesk.files.opening import options_of
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.revised import read_revised
from flightdesk.live.revised import doubt_about_copy, flights_to_come
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.progress import Times
from flightdesk.model.schedule import Schedule
from flightdesk.project import Project
from flightdesk.project.log import LogEntry
from flightdesk.project.project import Source

DayInFile = tuple[Schedule, tuple[Times | None, ...]]
"""A day's flights, and their expected times."""


@dataclass(frozen=True)
class Version:
    source: Source
    days: tuple[DayInFile, ...]
    ends_a_line: bool
    bad_rows: str = ""
    """Which rows were left out, and why."""

    @property
    def name(self) -> str:
        return Path(self.source.path).name

    @property
    def title(self) -> str:
        return f"Revise from {self.name}"

    def is_torn(self, earlier: "Version | None") -> bool:
        return earlier is not None and earlier.ends_a_line and not self.ends_a_line


class Offer(NamedTuple):
    version: Version | None
    changes: tuple[LogEntry, ...] = ()
    doubt: str = ""
    """Why the file cannot be read, or may not be whole."""


class Reviser(Protocol):
    """Compares versions of the schedule file with a day or an office.

    It holds an immutable snapshot, so any thread may use it.
    """

    def read(self, source: Source) -> Version: ...

    def offer(self, version: Version, earlier: Version | None) -> Offer:
        """The changes that `version` would make. `earlier` is the last version that was whole."""


@dataclass(frozen=True)
class DayReviser:
    project: Project

    def read(self, source: Source) -> Version:
        return read_version(source, lambda path, options: (read_revised(path, options, True),))

    def offer(self, version: Version, earlier: Version | None) -> Offer:
        project, schedule = self.project, version.days[0][0]
        own = [flight for flight in project.flights if not (flight.carried or flight.cancelled)]
        ahead = flights_to_come(_flights(earlier) if earlier else own, schedule, project.now or 0)
        doubt = doubt_about_copy(ahead, version.is_torn(earlier), version.bad_rows)
        if not doubt and schedule.utc != project.problem.schedule.utc:
            doubt = "Its times are not on the plan's clock."
        return Offer(version, self.revised(version).log[len(project.log) :], doubt)

    def revised(self, version: Version) -> Project:
        """The project with this version applied, on trust: the user has seen any doubt about it."""
        revised = live.with_revised_schedule(self.project, *version.days[0], trust=True)
        is_same = self.project.source == version.source
        return revised if is_same else replace(revised, source=version.source)


def read_version(
    source: Source, read: Callable[[Path, ReadOptions], tuple[DayInFile, ...]]
) -> Version:
    path, options, bad_rows = Path(source.path), options_of(source), ""
    try:
        days = read(path, replace(options, skip_bad_rows=False))
    except InputError as error:
        days = read(path, replace(options, skip_bad_rows=True))
        bad_rows = " ".join(line for line in str(error).splitlines() if "--skip-bad" not in line)
    return Version(source, days, _ends_a_line(path), bad_rows)


def _flights(version: Version) -> list[Flight]:
    schedule, expected = version.days[0]
    pairs = zip_longest(schedule.flights, expected)
    return [replace(flight, expected=times) if times else flight for flight, times in pairs]


def _ends_a_line(path: Path) -> bool:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    is_workbook = data.startswith((b"PK\3\4", b"\xd0\xcf"))
    return not is_workbook and data.rstrip(b"\0\x1a").endswith((b"\n", b"\r"))
