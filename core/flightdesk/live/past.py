"""Moves on the day, and the guards that keep an edit or an Undo from changing the past."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count, pairwise

from flightdesk.live.advice import Move
from flightdesk.live.now import at_time, logged, now_of
from flightdesk.model.clock import format_time
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.handing_over import PlanDraft
from flightdesk.model.loads import Profile
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.stints import Stint, moves_between, route, stints_by_desk, takeovers_of
from flightdesk.model.turns import daily_pattern
from flightdesk.project import Project
from flightdesk.project.log import HANDED_OVER, LogEntry

Holders = list[tuple[int, int]]
"""Each desk that has a flight, with the minute from which it does."""


def accept(project: Project, moves: Iterable[Move], figures: Figures | None = None) -> Project:
    """Make these moves of the advice."""
    return _with_moves(
        project, ((move.flight, move.target, move.minute) for move in moves), figures
    )


def move_from_now(
    project: Project,
    flights: Iterable[int],
    desk: int,
    minute: int | None = None,
    figures: Figures | None = None,
) -> Project:
    """Give these flights to `desk`. Active ones are handed over now, or at `minute`."""
    now, problem, moves = now_of(project), project.problem, []
    for flight in flights:
        profile, name = problem.profiles[flight], problem.flights[flight].name
        since = max(profile.start, now, now if minute is None else minute)
        if profile.end < now:
            raise InputError(f"{name} ended at {format_time(profile.end)}, and the past stands.")
        if not problem.desks[desk].is_open(since):
            raise InputError(f"{problem.desks[desk].name} is closed at {format_time(since)}.")
        if reason := break_in_the_way(project, desk, since, profile.end):
            raise InputError(reason)
        moves.append((flight, desk, since))
    return _with_moves(project, moves, figures)


def break_in_the_way(project: Project, desk: int, first: int, last: int) -> str:
    """A sentence on the desk's break in these minutes, or '' if it has none then."""
    taker, time = project.problem.desks[desk], project.office_clock.format
    for since, until in taker.breaks:
        if since <= last and first < until:
            return f"{taker.name} has a break from {time(since)} to {time(until)}."
    return ""


def entry_for(before: Project, flight: int, target: str, minute: int) -> LogEntry:
    """The log entry for a flight that goes to the desk `target` from this minute on."""
    problem, now = before.problem, now_of(before)
    stints = route(problem, before.plan, flight)
    holder = next((s.desk for s in reversed(stints) if s.profile.start <= minute), NO_DESK)
    source = "" if holder == NO_DESK else problem.desks[holder].name
    if not stints or minute <= stints[0].profile.start:
        kind, details = "Moved" if stints else "Placed", ""
    else:
        kind = HANDED_OVER if minute <= now else "New taker"
        details = "" if minute == now else f"from {format_time(minute)}"
    about = problem.flights[flight]
    return LogEntry.about(now, kind, about, source=source, target=target, details=details)


def _with_moves(
    project: Project, moves: Iterable[tuple[int, int, int]], figures: Figures | None
) -> Project:
    problem, now, entries = project.problem, now_of(project), []
    draft = PlanDraft(evaluate(problem, project.plan, figures), project.plan)
    pins = dict(problem.pins)
    for flight, desk, minute in moves:
        minute = max(minute, now)  # advice may be accepted a little later than it was given
        if minute <= problem.profiles[flight].end:
            before = draft.plan
            draft.give(flight, desk, minute)
            if draft.plan != before:
                entries.append(entry_for(project, flight, problem.desks[desk].name, minute))
            if flight in pins:
                pins[flight] = draft.plan.desk_of[flight]
    if pins != problem.pins:
        problem = replace(problem, pins=pins)
    return logged(replace(project, problem=problem, plan=draft.plan), entries)


def is_under_way(project: Project) -> bool:
    return project.now is not None or bool(project.log)


def unflown(project: Project) -> Project:
    """The project out of Live and without its log, so that the whole day may be planned."""
    return project.for_solving(afresh=True)


def with_roster_followed(before: Project, after: Project) -> Project:
    """`after` with `rostered` cleared, if the manager has set up other desks outside Live."""
    if not after.rostered or is_under_way(after):
        return after
    is_same = daily_pattern(before.problem.desks) == daily_pattern(after.problem.desks)
    return after if is_same else replace(after, rostered=())


def as_live_edit(before: Project, after: Project, text: str) -> Project:
    """Check and log an ordinary edit made in Live. Raises InputError if it changes the past."""
    now = before.now
    same = (before.flights, before.problem.desks, before.problem.loads) == (
        after.flights,
        after.problem.desks,
        after.problem.loads,
    )
    if now is None or (same and before.plan == after.plan):
        return after
    if name := _first_rewritten(before, after, now):
        raise InputError(
            f"That would change {name} before {before.office_clock.format(now)}, and in Live the "
            "past stands. Use the Live menu for what happens now."
        )
    if after.has_plan:
        after = at_time(after, now)  # other loads need an alert level of their own
    if (relieved := with_people_relieved(before, after, now)) is not after:
        return relieved
    if not same:
        return logged(after, [LogEntry(now, "Edited", details=text)])
    problem, entries = after.problem, []
    for flight in moves_between(problem, before.plan, after.plan):
        if (desk := after.plan.desk_of[flight]) != NO_DESK:
            start = problem.profiles[flight].start
            entries.append(entry_for(before, flight, problem.desks[desk].name, start))
    return logged(after, entries or [LogEntry(now, "Edited", details=text)])


def with_people_relieved(before: Project, after: Project, now: int) -> Project:
    """Turn each change of dispatcher on a desk that has begun into a relief.

    That desk closes now, and the newcomer takes its flights over on a new one. A desk with no
    dispatcher may still simply be given one.
    """
    for place, old in _replaced_people(before, after, now):
        after = _relieved(after, place, before.problem.desks[old].dispatcher, now)
    return after


def _replaced_people(before: Project, after: Project, now: int) -> list[tuple[int, int]]:
    """The desks that have begun and get another dispatcher, as (index after, index before)."""
    was, desks = before.problem.desks, after.problem.desks
    if was is desks:
        return []
    named = {desk.name: place for place, desk in enumerate(was)}
    olds = [named.get(d.name, k if len(was) == len(desks) else None) for k, d in enumerate(desks)]
    replaced = [
        (place, old)
        for place, old in enumerate(olds)
        if old is not None
        and was[old].dispatcher.casefold() not in ("", desks[place].dispatcher.casefold())
    ]
    held = stints_by_desk(before.problem, before.plan) if replaced else []

    def has_worked(desk: int) -> bool:
        opens = was[desk].opens
        return any(s.profile.start < now for s in held[desk]) if opens is None else opens < now

    return [(place, old) for place, old in replaced if has_worked(old)]


def _relieved(project: Project, place: int, leaver: str, now: int) -> Project:
    problem, desk = project.problem, project.problem.desks[place]
    if desk.span[1] <= now:
        raise InputError(f"{leaver} has worked {desk.name}, which has closed, and the past stands.")
    taken = {other.name.casefold() for other in problem.desks}
    names = (f"{desk.repeats or desk.name} relief{f' {n}' * (n > 1)}" for n in count(1))
    name = next(name for name in names if name.casefold() not in taken)
    relief = replace(desk, name=name, opens=now, repeats="", id="")
    desks = [
        replace(other, hands_to=name) if taker == place and other.span[1] >= now else other
        for other, taker in zip(problem.desks, problem.reliefs, strict=True)
    ]
    desks[place] = replace(desk, closes=now, dispatcher=leaver, hands_to="")
    changed, plan = replace(problem, desks=(*desks, relief)), project.plan
    for flight in {stint.flight for stint in stints_by_desk(problem, plan)[place]}:
        past, ahead = _split(route(problem, project.plan, flight), now)
        ahead = [(len(desks) if holder == place else holder, since) for holder, since in ahead]
        plan = _routed(changed, plan, flight, past + ahead)
    pins = {f: plan.desk_of[f] if pin == place else pin for f, pin in problem.pins.items()}
    rostered = project.rostered or (
        *problem.desks[:place],
        replace(desk, dispatcher=leaver),
        *problem.desks[place + 1 :],
    )
    entries = (
        LogEntry(now, "Went home", source=desk.name, details=leaver),
        LogEntry(now, "Relief opened", target=name, details=desk.dispatcher),
    )
    changed = replace(changed, pins=pins)
    return logged(replace(project, problem=changed, plan=plan, rostered=rostered), entries)


def at_same_time(project: Project, shown: Project) -> Project:
    """The project at the time of `shown`, or at that of its own last change if that is later."""
    if project.now is None or shown.now is None:
        return project
    now = max([shown.now, *(entry.minute for entry in project.log[-1:])])
    return project if now == project.now else replace(project, now=now)


def restored(wanted: Project, shown: Project, text: str) -> Project:
    """The project that Undo or Redo gives in going from `shown` to `wanted`, keeping the past.

    Flights that other desks have held meanwhile are handed back now. Raises InputError if the step
    cannot be taken without changing the past.
    """
    wanted, now = at_same_time(wanted, shown), shown.now
    if now is None or wanted.now is None:
        return wanted
    spans = [[desk.span for desk in p.problem.desks] for p in (wanted, shown)]
    name = _first_rewritten(shown, wanted, now)
    if name and spans[0] == spans[1] and len(wanted.flights) == len(shown.flights):
        wanted = replace(wanted, plan=_with_past_of(shown, wanted, now), log=shown.log, now=now)
        wanted = logged(wanted, [LogEntry(now, "Edited", details=text)])
        name = _first_rewritten(shown, wanted, now)
    renamed = (shown.problem.desks[old] for _, old in _replaced_people(shown, wanted, now))
    # Clearing a dispatcher's name is allowed, since it credits the work to nobody else.
    people = {desk.name: desk.dispatcher for desk in wanted.problem.desks}
    if name := name or next((desk.name for desk in renamed if people.get(desk.name)), ""):
        raise InputError(
            f"“{text}” would change {name} before {shown.office_clock.format(now)}, and in Live "
            "the past stands. Use the Live menu for what happens now."
        )
    return wanted


def _with_past_of(shown: Project, wanted: Project, now: int) -> Plan:
    plan = wanted.plan
    for flight in range(len(wanted.flights)):
        past, _ = _split(route(shown.problem, shown.plan, flight), now)
        other, ahead = _split(route(wanted.problem, wanted.plan, flight), now)
        if past and past != other:
            plan = _routed(wanted.problem, plan, flight, past + ahead)
    return plan


def _split(stints: Sequence[Stint], now: int) -> tuple[Holders, Holders]:
    """The flight's holders before now, and those from now on."""
    past = [(s.desk, s.profile.start) for s in stints if s.profile.start < now]
    return past, [(s.desk, max(s.profile.start, now)) for s in stints if s.profile.end >= now]


def _routed(problem: Problem, plan: Plan, flight: int, holders: Holders) -> Plan:
    """The plan in which the flight has these holders."""
    changes = [new for k, new in enumerate(holders) if k == 0 or new[0] != holders[k - 1][0]]
    profile = problem.profiles[flight]
    stints = [
        Stint(flight, desk, profile.since(since).until(until - 1), target=taker)
        for (desk, since), (taker, until) in pairwise(changes)
    ]
    return plan.moved([flight], changes[0][0]).taken_over(flight, takeovers_of(problem, stints))


def _first_rewritten(before: Project, after: Project, now: int) -> str:
    """The name of the earliest flight whose past differs, or ''."""
    by_place = len(before.problem.desks) == len(after.problem.desks)
    was, new = (_past(project, now, by_place) for project in (before, after))
    return "" if was == new else min((was - new) + (new - was), key=lambda held: held[2])[1]


def _past(project: Project, now: int, by_place: bool) -> Counter[tuple[object, str, Profile]]:
    """A multiset of (desk, flight name, profile) for every stint up to now.

    With `by_place`, desks are identified by index and not by name, so that one may be renamed.
    """
    problem = project.problem
    return Counter(
        (
            desk if by_place else problem.desks[desk].name,
            problem.flights[stint.flight].name,
            stint.profile.until(now - 1),
        )
        for desk, stints in enumerate(stints_by_desk(problem, project.plan))
        for stint in stints
        if stint.profile.start < now and problem.desks[desk].is_open(stint.profile.start)
    )
