"""What a rota costs, and each person's figures."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from flightdesk.rota.people import OFF, Member, Wish
from flightdesk.rota.problem import Duty, Rota, RotaProblem, is_night, weekend_of

OPEN_COST = 100
SPARE_COST = 1


@dataclass(frozen=True)
class Cost:
    open: int
    """The number of shifts that nobody works."""
    spare: int
    """The number of people beyond the turns' needs."""
    wishes: int
    """The summed weight of the wishes that are not met."""

    @property
    def total(self) -> int:
        return OPEN_COST * self.open + SPARE_COST * self.spare + self.wishes


@dataclass(frozen=True)
class Tally:
    """One person's work in the period."""

    shifts: int
    minutes: int
    nights: int
    weekends: int


@dataclass(frozen=True)
class RotaDifference:
    """A person's date on which two rotas differ. Either turn may be `OFF`."""

    person: str
    date: datetime.date
    before: str
    after: str


def staffed(problem: RotaProblem, rota: Rota) -> Counter[tuple[datetime.date, str]]:
    """How many people work each date and turn of the period."""
    worked = {(d.person, d.date, d.turn) for d in _worked(problem, rota.duties)}
    return Counter((date, turn) for _, date, turn in worked)


def needed(problem: RotaProblem) -> Counter[tuple[datetime.date, str]]:
    return Counter({(n.date, n.turn): n.count for n in problem.needs if problem.covers(n.date)})


def cost_of(problem: RotaProblem, rota: Rota) -> Cost:
    have, need = staffed(problem, rota), needed(problem)
    missed = (w for m in problem.people for w in missed_wishes(problem, m, rota.of(m.id)))
    return Cost((need - have).total(), (have - need).total(), sum(w.weight for w in missed))


def missed_wishes(problem: RotaProblem, member: Member, duties: Iterable[Duty]) -> list[Wish]:
    turns = _turns_by_date(problem, duties)
    wishes = (w for w in member.wishes if w.kind != "leave" and problem.covers(w.date))
    return [wish for wish in wishes if not wish.is_met_by(turns.get(wish.date, ()))]


def tally(problem: RotaProblem, duties: Iterable[Duty]) -> Tally:
    """Add up one person's duties in the period."""
    worked = _worked(problem, duties)
    timed = [(duty.date, hours) for duty in worked if (hours := problem.hours_of(duty))]
    spans = (problem.span(date, hours) for date, hours in timed)
    return Tally(
        len(worked),
        sum(closes - opens for opens, closes in spans),
        sum(is_night(hours) for _, hours in timed),
        len({weekend_of(duty.date) for duty in worked} - {None}),
    )


def differences(problem: RotaProblem, before: Rota, after: Rota) -> tuple[RotaDifference, ...]:
    """Where two rotas differ in the period, by date. Two turns on a date are joined with a plus."""
    found = []
    for person in dict.fromkeys(duty.person for duty in (*before.duties, *after.duties)):
        old, new = (_turns_by_date(problem, rota.of(person)) for rota in (before, after))
        for date in old.keys() | new.keys():
            was, now = ("+".join(sorted(turns.get(date, ()))) for turns in (old, new))
            if was != now:
                found.append(RotaDifference(person, date, was, now))
    return tuple(sorted(found, key=lambda difference: difference.date))


def _worked(problem: RotaProblem, duties: Iterable[Duty]) -> list[Duty]:
    return [duty for duty in duties if duty.turn != OFF and problem.covers(duty.date)]


def _turns_by_date(
    problem: RotaProblem, duties: Iterable[Duty]
) -> dict[datetime.date, tuple[str, ...]]:
    turns: dict[datetime.date, tuple[str, ...]] = {}
    for duty in _worked(problem, duties):
        turns[duty.date] = (*turns.get(duty.date, ()), duty.turn)
    return turns
