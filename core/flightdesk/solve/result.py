"""What a run reports while it works, and when it ends."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from flightdesk.model.figures import Figures
from flightdesk.model.plan import Plan

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Ending = Literal["finished", "time limit", "stopped", "failed"]

# The phases in which a run waits for its compiled code, with its clock standing still.
PREPARING = "Preparing the solver"
COMPILING = "Setting up the solver, which is done once"
ROUGH_PLAN = "A rough plan, while the solver is set up"
WAITING_PHASES = (PREPARING, COMPILING, ROUGH_PLAN)

NONE_FOUND: dict[Ending, str] = {
    "finished": "No plan was found, but it is not proved that none exists.",
    "time limit": "No plan was found in time; it is not proved that none exists.",
    "stopped": "Stopped before a plan was found.",
    "failed": "It had not found a plan yet.",
}


@dataclass(frozen=True)
class Progress:
    """The run's state after something changed. `best` and the bounds are of its objective."""

    seconds: float
    phase: str
    """What the solver is doing, in a manager's words."""
    lower_bound: float | None = None
    relaxation: float | None = None
    """The last value of column generation's master problem."""
    best: float | None = None
    plan: Plan | None = None
    """The best plan, when it is new since the last report."""
    busiest: float | None = None
    """The best plan's busiest desk. This and the next four are None if the solver lacks them."""
    spread: float | None = None
    evenness: float | None = None
    """How far a desk's work typically is from the mean, in percent. 0 is perfectly even."""
    airports: float | None = None
    """The mean number of airports on a desk."""
    moves: int | None = None
    """The number of flights away from their usual desks, or from their desks before a re-plan."""
    improving: str | None = None
    """The name of the field above that the solver is working on, or None for `best`."""

    @property
    def is_waiting(self) -> bool:
        """Whether the run waits for its compiled code. Its clock stands still meanwhile."""
        return self.phase in WAITING_PHASES


@dataclass(frozen=True)
class Result:
    status: Status
    """`infeasible` is proved; `unknown` means that no plan was found in time."""
    objective: str
    plan: Plan | None = None
    figures: Figures | None = None
    lower_bound: float | None = None
    relaxation: float | None = None
    seconds: float = 0.0
    seconds_to_best: float = 0.0
    reason: str = ""
    """Why there is no plan, or how the solver failed."""
    ending: Ending = "finished"
    alternative: Plan | None = None
    """A plan with a lighter busiest desk at a higher total, where the run saw one."""
    statistics: Mapping[str, float] = field(default_factory=dict)
    hint: str = ""
    """A sentence of advice on the plan, such as another objective that would suit it better."""
    is_rough: bool = False
    """Whether the run was stopped while it waited for its compiled code, before any search."""


OnProgress = Callable[[Progress], None]
ShouldStop = Callable[[], bool]
