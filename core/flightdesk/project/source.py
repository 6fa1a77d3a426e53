"""Where a project's flights came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Source:
    path: str
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """The reading choices that differ from the usual ones, as plain JSON values."""
    headers: tuple[str, ...] = ()
    """The file's, by which another day's file is known to have the same layout."""
    schedule: "Source | None" = None
    """For a roster's workbook, how the schedule from which it was made had been read."""
