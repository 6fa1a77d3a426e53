"""A rota in a manager's words, and as the plain values of the JSON and the API."""

from __future__ import annotations

import datetime
from typing import Any

from flightdesk.analysis.hours import format_hours
from flightdesk.model.wording import count, listing
from flightdesk.rota.cost import RotaDifference, tally
from flightdesk.rota.findings import Finding, Kind
from flightdesk.rota.people import Member
from flightdesk.rota.problem import Rota, RotaProblem
from flightdesk.rota.result import Contradiction, OpenShift, RotaResult

LIMITS: dict[Kind, str] = {
    "rest": "the rest between duties",
    "longest_duty": "the longest duty",
    "day_off": "a day off in seven",
    "week_hours": "a week's hours",
    "max_run": "the most days in a row",
    "min_run": "the fewest days in a row",
    "min_off": "the fewest days off in a row",
    "min_hours": "the fewest hours",
    "max_hours": "the most hours",
    "max_weekends": "the most weekends",
    "leave": "leave",
    "not_on_staff": "the dates on the staff",
    "tags": "qualifications",
    "lapsed": "a lapsed qualification",
    "turns": "the turns allowed",
    "turn_count": "how often a turn is allowed",
    "unknown_turn": "an unknown turn",
    "doubled": "one turn a day",
    "pinned": "pinned days",
    "rotation": "the line",
    "open": "an open shift",
    "spare": "a spare person",
}
_OBSTACLES: dict[Kind, str] = {
    "doubled": "on another turn",
    "rotation": "off by their line",
    "pinned": "pinned off",
    "leave": "on leave",
    "not_on_staff": "not on the staff",
    "tags": "not qualified",
    "lapsed": "with a lapsed qualification",
    "turns": "not allowed this turn",
}


def describe(problem: RotaProblem, finding: Finding) -> str:
    """One sentence that names the person, the date and the limit."""
    if not finding.person:
        people = f"{finding.actual} of the {finding.limit} needed"
        if finding.kind == "spare":
            people = f"{finding.actual} where {finding.limit} would do"
        return f"{finding.turn} on {_date(finding.date)} has {people}."
    return f"{problem.member(finding.person).name} {_predicate(finding)}."


def describe_open(problem: RotaProblem, shift: OpenShift) -> str:
    parts = []
    for obstacle in shift.obstacles:
        why = _OBSTACLES.get(obstacle.kind) or f"held back by {LIMITS[obstacle.kind]}"
        parts.append(f"{_who(problem, obstacle.people)} {why}")
    if shift.free:
        parts.append(f"{_who(problem, shift.free)} free to take it")
    return f"{shift.turn} on {_date(shift.date)} is open: {'; '.join(parts) or 'nobody is left'}."


def describe_contradiction(problem: RotaProblem, contradiction: Contradiction) -> str:
    name = problem.member(contradiction.person).name
    limits = listing(f"{LIMITS[kind]} ({kind})" for kind in contradiction.kinds)
    together = " together" if len(contradiction.kinds) > 1 else ""
    return (
        f"No rota for {name} can keep {limits}{together}. This one waives {contradiction.waived}."
    )


def describe_difference(problem: RotaProblem, difference: RotaDifference) -> str:
    names = {member.id: member.name for member in problem.people}
    name = names.get(difference.person, difference.person)
    before, after = difference.before or "off", difference.after or "off"
    return f"{name} on {_date(difference.date)}: {before} → {after}"


def _predicate(finding: Finding) -> str:
    turn, other, limit, actual = finding.turn, finding.detail, finding.limit, finding.actual
    on, since = _date(finding.date), _date(finding.since or finding.date)
    hours, allowed = format_hours(max(actual, 0)), format_hours(limit)
    works = f"works {turn} on {on}" if turn else f"is off on {on}"
    rest = f"only {hours} of rest" if actual > 0 else "no rest"
    sentences: dict[Kind, str] = {
        "rest": f"has {rest} between {other} on {since} and {turn} on {on}; the least is {allowed}",
        "longest_duty": f"is on duty for {hours} on {on}; the most is {allowed}",
        "day_off": f"has no day off of {allowed} in the seven days from {since} to {on}",
        "week_hours": f"works {hours} in the week from {since}, and passes {allowed} on {on}",
        "max_run": f"works {actual} days in a row from {since}; the most is {limit}",
        "min_run": f"works only {count(actual, 'day')} from {since}; the fewest is {limit}",
        "min_off": f"has only {count(actual, 'day')} off from {since}; the fewest is {limit}",
        "min_hours": f"works only {hours} from {since} to {on}; the least is {allowed}",
        "max_hours": f"works {hours} from {since}, and passes the most, {allowed}, on {on}",
        "max_weekends": f"works {count(actual, 'weekend')}, and passes the most, {limit}, on {on}",
        "leave": f"{works}, a day of leave",
        "not_on_staff": f"{works}, but is not on the staff then",
        "tags": f"{works} without {other}",
        "lapsed": f"{works}, but {other} lapsed on {since}",
        "turns": f"{works}, which is not among their turns",
        "turn_count": f"works {turn} {actual} times, and passes the most, {limit}, on {on}",
        "unknown_turn": f"{works}, but there is no such turn",
        "doubled": f"works both {other} and {turn} on {on}",
        "pinned": f"{works}, but is pinned to {other or 'a day off'}",
        "rotation": f"{works}, where their line has {other or 'a day off'}",
    }
    return sentences[finding.kind]


def _who(problem: RotaProblem, people: tuple[str, ...]) -> str:
    if len(people) > 3:
        return f"{len(people)} people"
    return listing(problem.member(person).name for person in people)


def _date(date: datetime.date) -> str:
    return f"{date:%a} {date}"


def summary(problem: RotaProblem, result: RotaResult) -> dict[str, Any]:
    """The result as plain values, for the JSON and the API."""
    cost, rota = result.cost, result.rota
    names = {member.id: member.name for member in problem.people}
    return {
        "status": result.status,
        "cost": cost and cost.total,
        "lower_bound": result.lower_bound,
        "seconds": round(result.seconds, 3),
        "seconds_to_best": round(result.seconds_to_best, 3),
        "ending": result.ending,
        "reason": result.reason,
        "spare": cost and cost.spare,
        "wishes_missed": cost and cost.wishes,
        "open": [_open(problem, shift) for shift in result.open],
        "people": [_person(problem, member, rota) for member in problem.people] if rota else [],
        "findings": [_finding(problem, finding) for finding in result.findings],
        "contradictions": [
            {
                "name": names[clash.person],
                "limits": list(clash.kinds),
                "waived": clash.waived,
                "text": describe_contradiction(problem, clash),
            }
            for clash in result.contradictions
        ],
        "changes": [
            {
                "name": names.get(change.person, change.person),
                "date": str(change.date),
                "before": change.before,
                "after": change.after,
            }
            for change in result.changes
        ],
    }


def _open(problem: RotaProblem, shift: OpenShift) -> dict[str, Any]:
    return {"date": str(shift.date), "turn": shift.turn, "reason": describe_open(problem, shift)}


def _person(problem: RotaProblem, member: Member, rota: Rota) -> dict[str, Any]:
    duties = [duty for duty in rota.of(member.id) if problem.covers(duty.date)]
    worked = tally(problem, duties)
    return {
        "name": member.name,
        "hours": round(worked.minutes / 60, 2),
        "nights": worked.nights,
        "weekends": worked.weekends,
        "shifts": [{"date": str(duty.date), "turn": duty.turn} for duty in duties],
    }


def _finding(problem: RotaProblem, finding: Finding) -> dict[str, Any]:
    return {
        "name": finding.person and problem.member(finding.person).name,
        "date": str(finding.date),
        "turn": finding.turn,
        "limit": finding.kind,
        "broken": finding.is_breach,
        "text": describe(problem, finding),
    }
