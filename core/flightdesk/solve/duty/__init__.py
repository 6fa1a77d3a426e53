"""The solver for desks with hours."""

from flightdesk.model.errors import InputError

OBJECTIVES_WITH_HOURS = ("busiest", "airports")


def require_objective_for_hours(objective: str) -> None:
    if objective not in OBJECTIVES_WITH_HOURS:
        raise InputError(
            f"The objective {objective} cannot take desks with hours, whose peaks fall in "
            f"different turns. Use {' or '.join(OBJECTIVES_WITH_HOURS)}."
        )
