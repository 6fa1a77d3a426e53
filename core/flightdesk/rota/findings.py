"""What the checker finds, as data. `wording.py` puts it into words."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from typing import Literal

Kind = Literal[
    "rest",
    "longest_duty",
    "day_off",
    "week_hours",
    "max_run",
    "min_run",
    "min_off",
    "min_hours",
    "max_hours",
    "max_weekends",
    "leave",
    "not_on_staff",
    "tags",
    "lapsed",
    "turns",
    "turn_count",
    "unknown_turn",
    "doubled",
    "pinned",
    "rotation",
    "open",
    "spare",
]
NO_BREACH: frozenset[Kind] = frozenset({"rotation", "open", "spare"})


@dataclass(frozen=True)
class Finding:
    kind: Kind
    date: datetime.date
    """The date of the duty that goes over a limit, or the last day of what falls short of one."""
    person: str = ""
    """The member's id. An open or overstaffed turn has none."""
    turn: str = ""
    limit: int = 0
    actual: int = 0
    """`limit` and `actual` are minutes for a limit in hours, or else a count, such as of days."""
    since: datetime.date | None = None
    """The first date of a run or of the days counted, or the date of the duty before a rest."""
    detail: str = ""
    """The tags that are missing, or the other turn: the one before, pinned, or of the line."""

    @property
    def is_breach(self) -> bool:
        """Whether a person's limit is broken. A day away from one's line is only worth a note."""
        return self.kind not in NO_BREACH
