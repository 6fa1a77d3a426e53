"""Checking a rota against the office's limits and each person's terms."""

from __future__ import annotations

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from flightdesk.model.errors import InputError
from flightdesk.model.tags import format_tags
from flightdesk.rota.cost import cost_of, needed, staffed
from flightdesk.rota.findings import Finding, Kind
from flightdesk.rota.people import OFF, Member
from flightdesk.rota.problem import (
    WEEK,
    Duty,
    Quota,
    Rota,
    RotaProblem,
    in_minutes,
    quota_of,
    weekend_of,
)
from flightdesk.rota.result import Obstacle, OpenShift, RotaResult
from flightdesk.solve.result import Status


def check(problem: RotaProblem, rota: Rota) -> tuple[Finding, ...]:
    """All findings of the period, by date."""
    known = {member.id for member in problem.people}
    for duty in rota.duties:
        if duty.person not in known and problem.covers(duty.date):
            raise InputError(f"The rota has {duty.person}, who is not among the people.")
    found = [f for m in problem.people for f in check_person(problem, m, rota.of(m.id))]
    return tuple(sorted([*found, *check_numbers(problem, rota)], key=lambda finding: finding.date))


def check_numbers(problem: RotaProblem, rota: Rota) -> list[Finding]:
    """A finding for each turn and date with too few or too many people."""
    have, need = staffed(problem, rota), needed(problem)
    return [
        Finding(
            "open" if have[key] < need[key] else "spare", key[0], "", key[1], need[key], have[key]
        )
        for key in {**need, **have}
        if have[key] != need[key]
    ]


def check_person(problem: RotaProblem, member: Member, duties: Iterable[Duty]) -> list[Finding]:
    """One person's findings, by date.

    `duties` are the member's in the period. The days around it come from the problem.
    """
    own = [duty for duty in duties if duty.turn != OFF and problem.covers(duty.date)]
    person = _PersonCheck(problem, member, own)
    quota = quota_of(problem, member)
    found = [
        *(finding for duty in own for finding in unfit(problem, member, duty)),
        *person.departures(),
        *person.rests(),
        *person.runs(),
        *person.days_off(),
        *person.weeks(),
        *person.hours(quota),
        *person.counts(quota),
    ]
    return sorted(found, key=lambda finding: finding.date)


def breaches(problem: RotaProblem, member: Member, duties: Iterable[Duty]) -> list[Finding]:
    return [finding for finding in check_person(problem, member, duties) if finding.is_breach]


def unfit(problem: RotaProblem, member: Member, duty: Duty) -> Iterator[Finding]:
    """Yield the findings that rule out one duty by itself, such as leave or a missing tag."""
    date = duty.date

    def finding(kind: Kind, detail: str = "", since: datetime.date | None = None) -> Finding:
        return Finding(kind, date, member.id, duty.turn, since=since, detail=detail)

    if date in member.leave:
        yield finding("leave")
    if not member.is_on_staff(date):
        yield finding("not_on_staff")
    if problem.hours_of(duty) is None:
        yield finding("unknown_turn")
    elif not member.terms.allows(duty.turn):
        yield finding("turns")
    need = problem.need(date, duty.turn)
    if need and need.tags and (missing := need.tags - member.terms.tags_on(date)):
        lapsed = {q.tag.upper(): q.lapses for q in member.terms.tags}
        if never := missing - lapsed.keys():
            yield finding("tags", format_tags(never))
        for tag in sorted(missing - never):
            yield finding("lapsed", tag, lapsed[tag])


def longest_run(problem: RotaProblem, member: Member) -> int | None:
    """The member's most working days in a row: the lower of their limit and the office's."""
    limits = (member.terms.max_run, problem.limits.max_run)
    return min((limit for limit in limits if limit is not None), default=None)


class _Worked(NamedTuple):
    opens: int
    closes: int
    day: int
    turn: str


class _PersonCheck:
    """Checks one person's duties together with the known days around the period.

    It yields only findings that touch the period.
    """

    def __init__(self, problem: RotaProblem, member: Member, own: list[Duty]) -> None:
        self._problem, self._member = problem, member
        self._known = range(-problem.days_before, problem.days + problem.days_after)
        self._turns: defaultdict[int, list[str]] = defaultdict(list)
        self._work: list[_Worked] = []
        for duty in (*own, *problem.around_of(member.id)):
            if duty.turn != OFF:
                day = problem.day(duty.date)
                self._turns[day].append(duty.turn)
                if hours := problem.hours_of(duty):
                    self._work.append(_Worked(*problem.span(duty.date, hours), day, duty.turn))
        self._work.sort()

    def departures(self) -> Iterator[Finding]:
        """Yield findings for two turns on a date, and for departures from a pin or the line."""
        problem, member = self._problem, self._member
        for day, turns in self._turns.items():
            if len(turns) > 1 and self._touches(day, day):
                yield self._finding("doubled", day, 1, len(turns), None, turns[1], turns[0])
        pins = problem.pins_of(member.id)
        for pin in pins:
            turns = self._turns.get(problem.day(pin.date)) or [OFF]
            if pin.turn not in turns:
                yield Finding("pinned", pin.date, member.id, turns[0], detail=pin.turn)
        if member.terms.rotation:
            line = {duty.date: duty.turn for duty in problem.line_of(member)}
            for day, date in enumerate(problem.dates):
                turns, due = self._turns.get(day) or [OFF], line.get(date, OFF)
                if due not in turns:
                    yield Finding("rotation", date, member.id, turns[0], detail=due)

    def rests(self) -> Iterator[Finding]:
        limits = self._problem.limits
        rest = in_minutes(limits.rest)
        longest = None if limits.longest_duty is None else in_minutes(limits.longest_duty)
        first = last = None
        for work in self._work:
            gap = work.opens - last.closes if last else rest
            if last and gap < rest and self._touches(last.day, work.day):
                yield self._finding("rest", work.day, rest, gap, last.day, work.turn, last.turn)
            if first is None or gap > 0:
                first = work
            length = work.closes - first.opens
            if longest is not None and length > longest and self._touches(first.day, work.day):
                yield self._finding("longest_duty", work.day, longest, length, first.day, work.turn)
            if last is None or work.closes > last.closes:
                last = work

    def runs(self) -> Iterator[Finding]:
        terms, most = self._member.terms, longest_run(self._problem, self._member)
        for works, group in groupby(self._known, self._turns.__contains__):
            days = list(group)
            first, last = days[0], days[-1]
            if works and most is not None and len(days) > most and self._touches(first, last):
                yield self._finding("max_run", first + most, most, len(days), first)
            # A run that ends just outside the period counts too: a day within it cut it short.
            is_closed = self._known[0] < first and last < self._known[-1]
            least = (terms.min_run if works else terms.min_off) or 0
            if len(days) < least and is_closed and self._touches(first - 1, last + 1):
                kind: Kind = "min_run" if works else "min_off"
                yield self._finding(kind, last, least, len(days), first)

    def days_off(self) -> Iterator[Finding]:
        if self._problem.limits.day_off is None:
            return
        least = in_minutes(self._problem.limits.day_off)
        too_short = {
            day
            for before, after in zip(self._work, self._work[1:], strict=False)
            if after.opens - before.closes < least
            for day in range(before.day + 1, after.day)
        }
        for is_busy, group in groupby(self._known, lambda d: d in self._turns or d in too_short):
            days = list(group)
            if is_busy and len(days) >= WEEK and self._touches(days[0], days[-1]):
                yield self._finding("day_off", days[WEEK - 1], least, len(days), days[0])

    def weeks(self) -> Iterator[Finding]:
        if self._problem.limits.week_hours is None:
            return
        most = in_minutes(self._problem.limits.week_hours)
        for monday in range(-self._problem.first.weekday(), self._problem.days, WEEK):
            yield from self._over("week_hours", range(monday, monday + WEEK), most)

    def hours(self, quota: Quota) -> Iterator[Finding]:
        if quota.max_minutes is not None:
            yield from self._over("max_hours", quota.days, quota.max_minutes)
        minutes = sum(work.closes - work.opens for work in self._work if work.day in quota.days)
        if minutes < quota.min_minutes:
            first, last = quota.days[0], quota.days[-1]
            yield self._finding("min_hours", last, quota.min_minutes, minutes, first)

    def counts(self, quota: Quota) -> Iterator[Finding]:
        days = sorted(day for day in self._turns if day in quota.days)
        since = quota.days[0]
        if (most := quota.max_weekends) is not None:
            weekends = {weekend_of(self._problem.date(day)): day for day in reversed(days)}
            worked = sorted(day for weekend, day in weekends.items() if weekend is not None)
            if len(worked) > most and worked[-1] >= 0:
                yield self._finding("max_weekends", max(worked[most], 0), most, len(worked), since)
        for turn, most in quota.most.items():
            worked = [day for day in days if turn in self._turns[day]]
            if len(worked) > most > 0 and worked[-1] >= 0:
                yield self._finding(
                    "turn_count", max(worked[most], 0), most, len(worked), since, turn
                )

    def _over(self, kind: Kind, days: range, most: int) -> Iterator[Finding]:
        """Yield a finding if more than `most` minutes are worked on these days.

        It is dated at the period's first duty that is past the limit.
        """
        counted = [work for work in self._work if work.day in days]
        total, so_far = sum(work.closes - work.opens for work in counted), 0
        own = [work for work in counted if self._touches(work.day, work.day)]
        if total > most and own:
            for work in counted:
                so_far += work.closes - work.opens
                if (so_far > most and work.day >= 0) or work is own[-1]:
                    yield self._finding(kind, work.day, most, total, days[0])
                    return

    def _touches(self, first: int, last: int) -> bool:
        return last >= 0 and first < self._problem.days

    def _finding(
        self,
        kind: Kind,
        day: int,
        limit: int,
        actual: int,
        since: int | None,
        turn: str = "",
        detail: str = "",
    ) -> Finding:
        date = self._problem.date
        first = None if since is None else date(since)
        return Finding(kind, date(day), self._member.id, turn, limit, actual, first, detail)


# Where several limits keep someone from an open shift, the first of these is named.
_FIRMEST_FIRST: tuple[Kind, ...] = (
    *("rest", "longest_duty", "day_off", "max_run", "week_hours", "max_weekends", "max_hours"),
    *("turn_count", "min_off", "min_run"),
)


def open_shifts(problem: RotaProblem, rota: Rota) -> tuple[OpenShift, ...]:
    """An OpenShift for each person missing from a turn, by date, with why nobody takes it."""
    missing = needed(problem) - staffed(problem, rota)
    people = [_Taker(problem, member, rota.of(member.id)) for member in problem.people]
    shifts = []
    for (date, turn), count in missing.items():
        by_kind: defaultdict[Kind | None, list[str]] = defaultdict(list)
        for person in people:
            if turn not in person.turns[date]:
                by_kind[person.obstacle(date, turn)].append(person.member.id)
        obstacles = [Obstacle(kind, tuple(ids)) for kind, ids in by_kind.items() if kind]
        obstacles.sort(key=lambda obstacle: -len(obstacle.people))
        shifts += [OpenShift(date, turn, tuple(obstacles), tuple(by_kind[None]))] * count
    return tuple(sorted(shifts, key=lambda shift: shift.date))


class _Taker:
    """A person who might take an open shift."""

    def __init__(self, problem: RotaProblem, member: Member, duties: tuple[Duty, ...]) -> None:
        self._problem, self.member, self._duties = problem, member, duties
        self._pinned = {pin.date for pin in problem.pins_of(member.id)}
        self._already: set[Finding] | None = None
        self.turns: defaultdict[datetime.date, set[str]] = defaultdict(set)
        for duty in duties:
            self.turns[duty.date] |= {duty.turn} - {OFF}

    def obstacle(self, date: datetime.date, turn: str) -> Kind | None:
        problem, member, duty = self._problem, self.member, Duty(self.member.id, date, turn)
        if finding := next(unfit(problem, member, duty), None):
            return finding.kind
        if self.turns[date]:
            return "doubled"
        if date in self._pinned:
            return "pinned"
        if member.terms.rotation and member.terms.rotation_on(date) != turn:
            return "rotation"
        if self._already is None:
            self._already = set(breaches(problem, member, self._duties))
        new = {
            f.kind
            for f in breaches(problem, member, (*self._duties, duty))
            if f not in self._already
        }
        return next((kind for kind in _FIRMEST_FIRST if kind in new), None)


def checked(problem: RotaProblem, rota: Rota) -> RotaResult:
    """The cost and findings of a given rota. `infeasible` says that it breaks a limit."""
    findings = tuple(finding for finding in check(problem, rota) if finding.kind != "open")
    status: Status = "infeasible" if any(finding.is_breach for finding in findings) else "feasible"
    return RotaResult(status, rota, cost_of(problem, rota), 0, open_shifts(problem, rota), findings)
