from flightdesk.editing.edits import (
    moved,
    pinned,
    with_desk_count,
    with_flights_added,
    with_flights_changed,
    with_problem,
    with_tau,
)

__all__ = [
    "moved",
    "pinned",
    "with_desk_count",
    "with_flights_added",
    "with_flights_changed",
    "with_problem",
    "with_tau",
]
