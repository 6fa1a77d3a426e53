"""The other days' turns that make up an hour in which the day's own desks are too few."""

from dataclasses import replace

from flightdesk.model.desk import MAX_DESKS, Desk
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.problem import Problem
from flightdesk.model.turns import overlapping_turns
from flightdesk.solve.run import find_obstacle


def turns_for_short_hours(problem: Problem, clock: OfficeClock) -> tuple[Desk, ...]:
    """In a daily pattern, tomorrow's first turn works beside tonight's last.

    None, unless the rules cannot be kept without them and no such proof stands with them.
    """
    turns = overlapping_turns(problem, clock) if problem.rules and problem.has_hours else []
    if not turns or not (reason := _obstacle(problem, ())):
        return ()
    added: tuple[Desk, ...] = ()
    for turn in turns:
        if len(problem.desks) + len(added) + len(turn) > MAX_DESKS:
            break
        if not (remaining := _obstacle(problem, added + turn)):
            return added + turn
        if remaining != reason:
            added, reason = added + turn, remaining
    return ()


def _obstacle(problem: Problem, added: tuple[Desk, ...]) -> str | None:
    try:
        return find_obstacle(replace(problem, desks=(*problem.desks, *added)))
    except InputError as error:
        return str(error)
