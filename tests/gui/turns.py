"""A small day on desks with hours, whose figures can be worked out by hand."""

from dataclasses import replace

from flightdesk.model.desk import Desk
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan, Takeover
from flightdesk.project import Project
from tests.days import problem_of

HOUR = 60
# Not in order of opening, so that the chart has to sort them.
LATE_1, LATE_2, EARLY_1, EARLY_2, NIGHT = range(5)
DESKS = (
    Desk("Late 1", opens=14 * HOUR, closes=22 * HOUR, dispatcher="Late lead"),
    Desk("Late 2", opens=14 * HOUR, closes=22 * HOUR),
    Desk("Early 1", opens=6 * HOUR, closes=14 * HOUR, dispatcher="Early lead"),
    Desk("Early 2", opens=6 * HOUR, closes=14 * HOUR),
    Desk("Night", opens=22 * HOUR, closes=30 * HOUR),
)
DAWN, NOON, LONG, TEA, RED_EYE = range(5)
FLIGHTS = (
    Flight("Dawn", 7 * HOUR, 10 * HOUR, 3),
    Flight("Noon", 12 * HOUR, 17 * HOUR, 5),
    Flight("Long", 11 * HOUR, 25 * HOUR, 7),
    Flight("Tea", 16 * HOUR, 20 * HOUR, 2),
    Flight("Red-eye", 27 * HOUR, 32 * HOUR, 4),
)
PLAN = Plan(
    (EARLY_1, EARLY_1, EARLY_2, LATE_2, NIGHT),
    {NOON: (Takeover(LATE_1),), LONG: (Takeover(LATE_2), Takeover(NIGHT))},
)


def three_turns(*rules, plan=PLAN, changed=None, **more):
    """`changed` gives other fields to desks, by their places."""
    desks = [replace(desk, **(changed or {}).get(k, {})) for k, desk in enumerate(DESKS)]
    return Project(problem_of(FLIGHTS, desks, *rules), plan, **more)
