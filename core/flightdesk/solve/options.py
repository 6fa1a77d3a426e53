"""The solver's options: method, objective, time limit, seed and slack."""

from dataclasses import dataclass, replace

from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.units import SCALE, require_load, to_units
from flightdesk.solve.duty import OBJECTIVES_WITH_HOURS

METHODS = ("auto", "colgen", "compact", "greedy")
PEAK_AIMS = ("total", "busiest", "spread")
OBJECTIVES = (*PEAK_AIMS, "balanced", "airports")
MAX_SECONDS = 86_400
MAX_SLACK = 1_000


@dataclass(frozen=True)
class SolveOptions:
    method: str = "auto"
    objective: str = "total"
    time_limit: float = 30.0
    seed: int = 0
    slack: float = 5
    """How far the busiest desk may rise above the lightest that was found, in percent."""
    free_handovers: bool = False
    """Whether a closing desk may share its flights out freely, in place of having one relief."""

    def __post_init__(self) -> None:
        for what, known in (("method", METHODS), ("objective", OBJECTIVES)):
            if (value := getattr(self, what)) not in known:
                raise InputError(f"The {what} must be one of {', '.join(known)}, not {value!r}.")
        if not isinstance(self.time_limit, int | float) or not 0 < self.time_limit <= MAX_SECONDS:
            raise InputError(
                f"The time limit must be above 0 and at most {MAX_SECONDS:,} seconds, "
                f"not {self.time_limit!r}."
            )
        if not isinstance(self.free_handovers, bool):
            raise InputError(f"free-handovers must be true or false, not {self.free_handovers!r}.")
        require_load("The slack, in percent,", self.slack, MAX_SLACK)
        require_whole("The seed", self.seed, 0, 2**32 - 1)

    def for_hours(self) -> "SolveOptions":
        """These options for desks with hours: method `auto`, and `busiest` for an unfit aim."""
        aim = self.objective if self.objective in OBJECTIVES_WITH_HOURS else "busiest"
        return replace(self, method="auto", objective=aim)

    def has_aim_of(self, other: "SolveOptions") -> bool:
        """Whether both have the same aim, so that a bound for one holds for the other.

        A bound on airports holds only for the same slack.
        """
        same_slack = self.slack == other.slack or self.objective != "airports"
        return self.objective == other.objective and same_slack


def first_figure(objective: str) -> str:
    """The figure that an objective lowers, and that its bound is for."""
    return "total" if objective == "balanced" else objective


def within_slack(busiest_grains: int, percent: float) -> int:
    """The highest peak that a slack of `percent` allows, rounded up to a grain.

    It is computed in integers, so that 5% on 60 is exactly 63.
    """
    return busiest_grains - (-busiest_grains * to_units(percent) // (100 * SCALE))
