"""The rules that a plan may have to keep."""

from flightdesk.model.rules.base import Rule, RuleSetting, Violation
from flightdesk.model.rules.crowding import (
    MaxActive,
    MaxAirborne,
    MaxDepartures,
    MaxFlights,
    MaxLoad,
    MaxReleases,
    Tau,
    WholeReleases,
)
from flightdesk.model.rules.hours import Briefing, MaxInherited, OneDeskEach, OpenHours
from flightdesk.model.rules.idle import MaxIdle, MaxTotalIdle
from flightdesk.model.rules.placement import (
    Coverage,
    MaxMoves,
    MinFlights,
    OneZone,
    Pins,
    Qualifications,
    ZonePenalty,
)

__all__ = [
    "CHOSEN_RULES",
    "STANDING_RULES",
    "Briefing",
    "MaxActive",
    "MaxAirborne",
    "MaxDepartures",
    "MaxFlights",
    "MaxIdle",
    "MaxInherited",
    "MaxLoad",
    "MaxMoves",
    "MaxReleases",
    "MaxTotalIdle",
    "MinFlights",
    "OneZone",
    "Rule",
    "RuleSetting",
    "Tau",
    "Violation",
    "WholeReleases",
    "ZonePenalty",
]

STANDING_RULES: tuple[Rule, ...] = (
    Coverage(),
    Qualifications(),
    Pins(),
    OpenHours(),
    OneDeskEach(),
)
"""The rules that hold for every problem."""

CHOSEN_RULES: tuple[type[Rule], ...] = (
    Tau,
    MaxDepartures,
    MinFlights,
    MaxFlights,
    MaxActive,
    MaxAirborne,
    MaxReleases,
    MaxLoad,
    MaxIdle,
    MaxTotalIdle,
    OneZone,
    ZonePenalty,
    Briefing,
    MaxInherited,
    WholeReleases,
)
"""The optional rules. Each gets a flag, a control, and a place in project files and rosters."""
