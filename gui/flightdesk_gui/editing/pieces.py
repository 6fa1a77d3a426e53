"""The pieces of a handed-over flight, which a manager moves one at a time."""

from flightdesk.model.plan import NO_DESK
from flightdesk.model.problem import Problem
from flightdesk.model.stints import Stint


def is_stranded(problem: Problem, stint: Stint) -> bool:
    """Whether nobody takes the flight after this stint, though the day is not over."""
    return stint.target == NO_DESK and stint.profile.end + 1 < problem.last_closing
