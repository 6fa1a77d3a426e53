"""A manager's edits of the desks. Each returns a changed project, or raises InputError."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk, numbered_desks
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock, require_utc
from flightdesk.model.revise import with_desk_changed
from flightdesk.model.turns import (
    daily_pattern,
    on_another_day,
    repeated_turns,
    turn_desks,
    turn_name,
)
from flightdesk.project.project import Project
from flightdesk.project.settings import with_settings

_PARTS_OF_THE_DAY = ((21, "Night"), (17, "Evening"), (11, "Afternoon"), (4, "Morning"))


def usual_turn_name(opens: int) -> str:
    """'Morning' and so on, for a turn that opens at this minute of the office's clock."""
    return next((name for hour, name in _PARTS_OF_THE_DAY if opens % DAY >= hour * 60), "Night")


def with_turn(project: Project, first: Desk, number: int) -> Project:
    """Add `number` desks like `first`. The first turn replaces the placeholder desks."""
    desks = project.problem.desks
    if not project.problem.has_hours:
        pinned = {d for f, d in project.problem.pins.items() if not project.flights[f].carried}
        desks = tuple(d for k, d in enumerate(desks) if k in pinned or not _holds_the_place(d))
    return _with_added(project, desks, turn_desks(first, number, desks))


def with_desk_added(project: Project, beside: int | None = None) -> Project:
    """One more all-day desk; or, among desks with hours, one more in the turn of `beside`."""
    desks = project.problem.desks
    if not project.problem.has_hours:
        return project.with_desks(numbered_desks(len(desks) + 1, desks))
    like = (daily_pattern(desks) or desks)[-1] if beside is None else desks[beside]
    like = next((desk for desk in desks if desk.name == like.repeats), like)
    name = turn_name(desk for desk in desks if desk.span == like.span) or turn_name([like])
    first = Desk(name or "Desk", opens=like.opens, closes=like.closes)
    return _with_added(project, desks, turn_desks(first, 1, desks))


def without_desks(project: Project, places: Collection[int]) -> Project:
    """Remove these desks and their repeats on other days. Their flights lose desk and pin."""
    desks = project.problem.desks
    gone = {desks[place].name for place in places}
    kept = tuple(desk for desk in desks if not {desk.name, _original(desk)} & gone)
    if not kept:
        raise InputError("A plan needs at least one desk.")
    return _unpinned_for(project, kept)


def with_all_day_desks(project: Project) -> Project:
    """Replace the desks with hours by as many all-day desks as were open at once."""
    desks = project.problem.desks
    timed = [desk for desk in desks if desk.has_hours and not _is_other_days_shift(desk)]
    openings = sorted({desk.span[0] for desk in timed})
    fullest = max(([d for d in timed if d.is_open(m)] for m in openings), key=len, default=[])
    kept = tuple(desk for desk in desks if not desk.has_hours)
    fresh = numbered_desks(len(kept) + len(fullest), kept)[len(kept) :]
    tagged = (replace(new, tags=old.tags) for new, old in zip(fresh, fullest, strict=True))
    return _unpinned_for(project, (*kept, *tagged, *filter(_is_other_days_shift, desks)))


def with_listed_desks(project: Project, listed: Sequence[Desk]) -> Project:
    """The desks of a file or a pasted table, in place of the project's.

    A list that only gives people or tags to desks with hours does not take those hours away.
    """
    problem = project.problem
    places = {desk.name.casefold(): place for place, desk in enumerate(problem.desks)}
    known = [places.get(desk.name.casefold()) for desk in listed]
    if problem.has_hours and None not in known and not any(desk.has_hours for desk in listed):
        for desk in listed:
            old = project.problem.desks[place := places[desk.name.casefold()]]
            who, tags = desk.dispatcher or old.dispatcher, desk.tags or old.tags
            project = with_desk_edited(project, place, replace(old, dispatcher=who, tags=tags))
        return project
    repeats = ("" if place is None else problem.desks[place].repeats for place in known)
    ids = ("" if place is None else problem.desks[place].id for place in known)
    desks = (replace(d, repeats=of, id=k) for d, of, k in zip(listed, repeats, ids, strict=True))
    others = (d for k, d in enumerate(problem.desks) if _is_other_days_shift(d) and k not in known)
    return project.with_desks((*desks, *others))


def with_desk_edited(project: Project, place: int, desk: Desk) -> Project:
    """Replace a desk, keeping its flights. Its repeats change in each field they shared with it."""
    problem, clock = project.problem, project.office_clock
    old, staffing = problem.desks[place], project.staffing
    copies = [(k, copy) for k, copy in enumerate(problem.desks) if _original(copy) == old.name]
    problem = with_desk_changed(problem, place, desk)
    for k, copy in copies:
        problem = with_desk_changed(problem, k, _following(copy, old, desk, clock))
    if staffing and old.name != desk.name:
        staffing = staffing.with_desk_renamed(old.name, desk.name)
    project = replace(project, problem=problem, staffing=staffing)
    if (old.span, old.tags, old.hands_to) != (desk.span, desk.tags, desk.hands_to):
        project = replace(project, lower_bound=None, solver_plan=None)
    if copies and not desk.has_hours:
        return without_desks(project, [k for k, _ in copies])
    return project


def without_needless_repeats(project: Project) -> Project:
    """Remove other days' desks that no flight needs any more and have no dispatcher or pin."""
    problem = project.problem
    pattern = daily_pattern(problem.desks)
    if len(pattern) in (0, len(problem.desks)):
        return project
    bare = tuple(replace(desk, hands_to="") for desk in pattern)
    needed = repeated_turns(replace(problem, desks=bare, pins={}, usual={}), project.office_clock)
    originals, pinned = {desk.name for desk in pattern}, set(problem.pins.values())
    needless = [
        place
        for place, desk in enumerate(problem.desks)
        if _original(desk) in originals
        and not (desk.dispatcher or place in pinned)
        and not any(n.repeats == desk.repeats and _days_between(n, desk) == 0 for n in needed)
    ]
    return without_desks(project, needless) if needless else project


def with_office_zone(project: Project, zone: str, *, as_typed: bool) -> Project:
    """Set the zone. With `as_typed` the desks keep their wall hours; otherwise their UTC hours."""
    require_utc(project.problem.schedule, zone)
    zoned = with_settings(project, {"office-zone": zone})
    if not as_typed:
        return zoned
    was, now = project.office_clock, zoned.office_clock

    def moved(minute: int | None) -> int | None:
        return None if minute is None else now.to_plan(was.to_office(minute))

    desks = (replace(d, opens=moved(d.opens), closes=moved(d.closes)) for d in zoned.problem.desks)
    return without_needless_repeats(zoned.with_desks(tuple(desks)))


def _is_other_days_shift(desk: Desk) -> bool:
    """Whether the desk shows an office's shift of another date, which this day's edits skip."""
    return bool(desk.id and desk.repeats)


def _original(desk: Desk) -> str:
    """The name of the desk whose edits this repeat follows, or ''."""
    return "" if _is_other_days_shift(desk) else desk.repeats


def _holds_the_place(desk: Desk) -> bool:
    return bool(re.fullmatch(r"Desk \d+", desk.name)) and desk == Desk(desk.name)


def _with_added(project: Project, desks: tuple[Desk, ...], added: tuple[Desk, ...]) -> Project:
    """Add desks to their turn and its repeats. A new turn is listed before all repeats."""
    pattern, span = daily_pattern(desks), added[0].span
    mates = {desk.name: place for place, desk in enumerate(pattern) if desk.span == span}
    at = max(mates.values(), default=len(pattern) - 1) + 1
    others = [desk for desk in desks if desk.repeats]
    for copy in {desk.span: desk for desk in others if _original(desk) in mates}.values():
        days = _days_between(added[0], copy)
        others += (on_another_day(desk, days, *copy.span) for desk in added)
    project = project.with_desks((*pattern[:at], *added, *pattern[at:], *others))
    return without_needless_repeats(project)


def _unpinned_for(project: Project, desks: Iterable[Desk]) -> Project:
    desks, problem = tuple(desks), project.problem
    names = {desk.name.casefold() for desk in desks}
    pins = {f: k for f, k in problem.pins.items() if problem.desks[k].name.casefold() in names}
    return replace(project, problem=replace(problem, pins=pins)).with_desks(desks)


def _days_between(desk: Desk, other: Desk) -> int:
    return round((other.span[0] - desk.span[0]) / DAY)


def _following(copy: Desk, old: Desk, new: Desk, clock: OfficeClock) -> Desk:
    """The repeat `copy`, after its original has changed from `old` to `new`."""
    days = _days_between(old, copy)

    def repeated(desk: Desk) -> Desk:
        if desk.opens is None or desk.closes is None:
            return replace(copy, repeats=new.name)
        opens, closes = (clock.to_plan(clock.to_office(m) + days * DAY) for m in desk.span)
        return on_another_day(desk, days, opens, closes)

    was, now = repeated(old), repeated(new)
    hours = now if copy.span == was.span else copy
    shared = (
        key for key in ("name", "tags", "hands_to") if getattr(copy, key) == getattr(was, key)
    )
    fields = {key: getattr(now, key) for key in shared}
    return replace(copy, opens=hours.opens, closes=hours.closes, repeats=new.name, **fields)
