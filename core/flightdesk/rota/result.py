"""How a rota is asked for, and what comes back."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from flightdesk.rota.cost import Cost, RotaDifference
from flightdesk.rota.findings import Finding, Kind
from flightdesk.rota.problem import Rota
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import Ending, Status


@dataclass(frozen=True)
class RotaOptions:
    time_limit: float = 60.0
    seed: int = 0

    def __post_init__(self) -> None:
        SolveOptions(time_limit=self.time_limit, seed=self.seed)  # the same ranges hold


@dataclass(frozen=True)
class Obstacle:
    """Why some people cannot take an open shift."""

    kind: Kind
    """`doubled` stands for another turn on that date, and `rotation` for a day off in a line."""
    people: tuple[str, ...]


@dataclass(frozen=True)
class OpenShift:
    date: datetime.date
    turn: str
    obstacles: tuple[Obstacle, ...] = ()
    """Why people cannot take it. Each person not on the turn is in one of these, or in `free`."""
    free: tuple[str, ...] = ()
    """The ids of the people who could take it as the rota stands."""


@dataclass(frozen=True)
class Contradiction:
    """Limits of one person that cannot all be kept. Without any one of them the rest can."""

    person: str
    kinds: tuple[Kind, ...]
    waived: Kind
    """The limit that was waived, so that everybody still gets a rota."""


@dataclass(frozen=True)
class RotaResult:
    status: Status
    """`infeasible`: there are contradictions, and the rota waives a limit for each of them."""
    rota: Rota | None = None
    cost: Cost | None = None
    lower_bound: int = 0
    """No rota that keeps the lines, the pins and the limits costs less. In mending it bounds
    another sum: 100 for each open shift, and 1 for each change."""
    open: tuple[OpenShift, ...] = ()
    """The open shifts, one for each person who is missing from a turn."""
    findings: tuple[Finding, ...] = ()
    """The limits that are broken: by a line, by pins, or where one was waived."""
    contradictions: tuple[Contradiction, ...] = ()
    changes: tuple[RotaDifference, ...] = ()
    """The differences from the published rota."""
    seconds: float = 0.0
    seconds_to_best: float = 0.0
    ending: Ending = "finished"
    reason: str = ""
    """Why there is no rota, or how the solver failed."""
    statistics: Mapping[str, float] = field(default_factory=dict)
