"""From a project to the timeline: an edit of a day's view, or a whole day that is brought in."""

from __future__ import annotations

import dataclasses
import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from msgspec.structs import replace

from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK
from flightdesk.model.requirements import on_every_day, required_tags
from flightdesk.model.revise import match_flights
from flightdesk.model.stints import route
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.turns import daily_pattern, name_on_another_day
from flightdesk.office.holdings import Holdings, joined, spliced
from flightdesk.office.records import (
    FOREVER,
    NOBODY,
    Holding,
    Leg,
    OfficeNote,
    Shift,
    TurnTable,
    key_of,
    midnight,
    moment_of,
    shift_id,
)
from flightdesk.office.shifts import (
    repeated_desks,
    restaffed,
    staffed,
    turns_of_desks,
    with_turns,
    without_repeats,
)
from flightdesk.office.timeline import SOLVED_BUSIEST, UTC, Timeline, free_id
from flightdesk.office.views import leg_progress, staffed_around
from flightdesk.office.wording import AS_LOGGED
from flightdesk.project import Project
from flightdesk.project.log import LogEntry
from flightdesk.project.settings import all_settings, standing_requirements, with_settings

ADDED = "added"
"""A mark in `Leg.typed` for a leg that is in no schedule, so that no schedule cancels it."""


def date_of(project: Project) -> datetime.date:
    if (date := project.problem.schedule.date) is None:
        raise InputError("An office needs to know the day's date: give it with --date.")
    return date


def leg_fields(flight: Flight, zero: int) -> dict[str, Any]:
    """The `Leg` fields for a flight whose minutes count from the instant `zero`."""
    same = ("name", "origin", "destination", "load", "post_load", "zone", "requires", "cancelled")
    return {name: getattr(flight, name) for name in same} | {
        "departure": flight.departure + zero,
        "arrival": flight.arrival + zero,
        "planning_end": None if flight.planning_end is None else flight.planning_end + zero,
        "extras": dict(flight.extras),
        "expected": flight.expected and (flight.expected[0] + zero, flight.expected[1] + zero),
        "progress": leg_progress(flight, zero),
    }


def new_leg(
    flight: Flight, zero: int, date: datetime.date, timeline: Timeline, added: dict[str, Leg]
) -> Leg:
    """A leg for the flight. It is also put into `added`, so that a namesake gets another id."""
    key = free_id(f"{date}/{flight.name}/{flight.origin}", timeline.legs, added)
    added[key] = Leg(key, date, **leg_fields(flight, zero))
    return added[key]


def recorded(timeline: Timeline, before: Project, after: Project, by_hand: bool = True) -> Timeline:
    """The timeline with what `after` has changed in the view `before`.

    Settings hold for the whole office; desks and flights change for their own date alone.
    """
    date = date_of(before)
    timeline = staffed_around(timeline, date)
    if all_settings(before) != all_settings(after):
        timeline = _with_settings_changed(timeline, before, after)
    if before.solved_busiest != after.solved_busiest:
        timeline = timeline.with_values({SOLVED_BUSIEST: after.solved_busiest})
    timeline, shifts = _with_desks_changed(timeline, before, after)
    if by_hand:
        timeline = _with_typed_requirements(timeline, before, after)
    return timeline.with_records(_changed_legs(timeline, before, after, shifts, by_hand).values())


def _with_settings_changed(timeline: Timeline, before: Project, after: Project) -> Timeline:
    was, now = all_settings(before), all_settings(after)
    changed = timeline.with_values({n: now.get(n) for n in was | now if was.get(n) != now.get(n)})
    if before.office_zone == after.office_zone:
        return changed
    if [d.span for d in before.problem.desks] != [d.span for d in after.problem.desks]:
        return restaffed(timeline, changed, timeline.now())
    # The desks keep their UTC hours, so convert the turns' hours to the new zone.
    clock = before.office_clock

    def moved(minute: int | None) -> int | None:
        return None if minute is None else after.office_clock.to_office(clock.to_plan(minute))

    def on_new_clock(table: TurnTable) -> TurnTable:
        hours = ((turn, moved(turn.opens), moved(turn.closes)) for turn in table.turns)
        turns = (dataclasses.replace(turn, opens=a, closes=b) for turn, a, b in hours)
        return table if table.zone else replace(table, turns=tuple(turns))

    return changed.with_records(map(on_new_clock, changed.turn_tables.values()))


def _with_typed_requirements(timeline: Timeline, before: Project, after: Project) -> Timeline:
    """Store the tags typed for a flight as a requirement that holds whenever it recurs."""
    known = after.problem.requirements
    if before.flights is after.flights or before.problem.requirements != known:
        return timeline
    were, standing = {flight.id: flight.requires for flight in before.flights}, list(known)
    for flight in after.flights:
        if (old := were.get(flight.id, flight.requires)) != flight.requires:
            when = on_every_day(flight, flight.requires).when
            standing = [requirement for requirement in standing if requirement.when != when]
            listed = timeline.legs[flight.id].requires & old
            tags = flight.requires - listed - required_tags(tuple(standing), flight)
            standing += [on_every_day(flight, tags)] * bool(tags)
    return timeline.with_values({"requires": [list(row) for row in standing] or None})


def _with_desks_changed(
    timeline: Timeline, before: Project, after: Project
) -> tuple[Timeline, list[str]]:
    """The timeline with the desks' edits, and the id of the shift of each desk of `after`."""
    date, desks = date_of(before), after.problem.desks
    if before.problem.desks is desks:
        return timeline, [desk.id for desk in desks]
    old = {desk.id: desk for desk in before.problem.desks if desk.id}
    timeline, people = timeline.with_people(desk.dispatcher for desk in desks)
    shifts = _shifts_of(timeline, desks, date, old)
    reliefs = {key_of(desk.name): shift.desk for desk, shift in zip(desks, shifts, strict=True)}

    def fields(desk: Desk, shift: Shift) -> dict[str, Any]:
        suffix = name_on_another_day("", (shift.date - date).days)
        return _hours(desk, date) | {
            "name": desk.name.removesuffix(suffix),
            "tags": desk.tags,
            "person": people.get(desk.dispatcher, shift.person),
            "hands_to": reliefs.get(key_of(desk.hands_to), ""),
            "absent": False,
            "breaks": tuple((a + midnight(date), b + midnight(date)) for a, b in desk.breaks),
        }

    for place, (desk, shift) in enumerate(zip(desks, shifts, strict=True)):
        if (was := old.pop(shift.id, None)) != desk:
            known = fields(was, shift) if was else {}
            new = {n: v for n, v in fields(desk, shift).items() if v != known.get(n, ...)}
            shifts[place] = replace(shift, **new, overtime=shift.overtime and "person" not in new)
            if was and "tags" in new and timeline.tags_of(shifts[place]) != desk.tags:
                raise InputError(
                    f"{desk.name} has the qualifications of {desk.dispatcher}. Change them in the "
                    "People view, or in the people file."
                )
    absent = (replace(timeline.shifts[key], absent=True) for key in old)
    return timeline.with_records((*shifts, *absent)), [shift.id for shift in shifts]


def _hours(desk: Desk, date: datetime.date) -> dict[str, Any]:
    hours = {"opens": desk.opens, "closes": desk.closes}
    return {name: m if m is None else m + midnight(date) for name, m in hours.items()}


def _shifts_of(
    timeline: Timeline, desks: Sequence[Desk], date: datetime.date, old: dict[str, Desk]
) -> list[Shift]:
    """Each desk's shift: found by its id or, for a new or copied desk, by its name."""
    claimed: dict[str, int] = {}
    for place, desk in enumerate(desks):
        if desk.id in old and (desk.id not in claimed or desk.name == old[desk.id].name):
            claimed[desk.id] = place
    shifts = {place: timeline.shifts[key] for key, place in claimed.items()}
    for place, (day, name) in enumerate(_dates_and_names(desks, date)):
        if place not in shifts:
            key = free_id(shift_id(day, key_of(name)), claimed)
            claimed[key] = place
            shifts[place] = timeline.shifts.get(key) or Shift(key, day, key.partition("/")[2], name)
    return [shifts[place] for place in range(len(desks))]


def _dates_and_names(
    desks: Sequence[Desk], date: datetime.date
) -> Iterator[tuple[datetime.date, str]]:
    """The date and the name of each desk's shift."""
    own = {desk.name: desk for desk in desks if not desk.repeats}
    for desk in desks:
        days = 0
        if desk.repeats:
            named = (d for d in range(-3, 4) if desk.name.endswith(name_on_another_day("", d or 9)))
            like = own.get(desk.repeats)
            days = next(named, round((desk.span[0] - like.span[0]) / DAY) if like else -1)
        yield date + days * ONE_DAY, desk.repeats or desk.name


def _changed_legs(
    timeline: Timeline, before: Project, after: Project, shifts: list[str], by_hand: bool
) -> dict[str, Leg]:
    date, legs = date_of(before), dict[str, Leg]()
    were = [desk.id for desk in before.problem.desks]
    places: defaultdict[str, list[int]] = defaultdict(list)
    for place, flight in enumerate(before.flights):
        places[flight.id].append(place)
    same_desks = (were, before.problem.desks) == (shifts, after.problem.desks)
    same_set_up = same_desks and before.problem.loads == after.problem.loads
    for place, flight in enumerate(after.flights):
        if not places.get(flight.id):
            own_date = moment_of(midnight(date) + flight.departure).date()
            leg = new_leg(flight, midnight(date), own_date, timeline, legs)
            leg = replace(leg, typed=frozenset({ADDED} if by_hand else ()))
            legs[leg.id] = _placed(leg, after, place, shifts, timeline)
            continue
        old = places[flight.id].pop(0)
        keeps_load = same_set_up or (same_desks and timeline.former_loads(timeline.legs[flight.id]))
        if not (keeps_load and _placement(before, old) == _placement(after, place)):
            leg = legs.get(flight.id) or timeline.legs[flight.id]
            leg = _with_fields_changed(leg, before, old, after, place, by_hand)
            if holdings_of(before, old, were) != holdings_of(after, place, shifts):
                leg = _moved(
                    leg, before, old, after, place, shifts, timeline, by_hand and same_set_up
                )
            legs[leg.id] = leg
    for key, left in places.items():
        if left:
            leg = legs.get(key) or timeline.legs[key]
            legs[key] = replace(
                leg, cancelled=True, typed=leg.typed | _typed({"cancelled"}, by_hand)
            )
    return legs


def _placement(project: Project, place: int) -> tuple[object, ...]:
    plan, flight = project.plan, project.flights[place]
    return flight, plan.desk_of[place], plan.takeovers.get(place), place in project.problem.pins


def _typed(fields: Iterable[str], by_hand: bool) -> frozenset[str]:
    return frozenset(fields if by_hand else ())


def _with_fields_changed(
    leg: Leg, before: Project, old: int, after: Project, place: int, by_hand: bool
) -> Leg:
    zero = midnight(date_of(before))
    was, now = leg_fields(before.flights[old], zero), leg_fields(after.flights[place], zero)
    # Added tags are stored as standing requirements, so the leg records only removed ones.
    was["requires"], now["requires"] = leg.requires, leg.requires & now["requires"]
    if before.problem.requirements != after.problem.requirements:
        now["requires"] = leg.requires
    changed = {name: value for name, value in now.items() if value != was[name]}
    leg = replace(leg, **changed, typed=leg.typed | _typed(changed, by_hand))
    if (is_pinned := place in after.problem.pins) != (old in before.problem.pins):
        leg = replace(leg, pinned=is_pinned and not after.flights[place].carried)
    if "departure" in changed:
        days = (
            moment_of(leg.departure).date() - moment_of(before.flights[old].departure + zero).date()
        )
        leg = replace(leg, date=leg.date + days, start=None)
    return leg


def _moved(
    leg: Leg,
    before: Project,
    old: int,
    after: Project,
    place: int,
    shifts: list[str],
    timeline: Timeline,
    by_hand: bool,
) -> Leg:
    """The leg with the view's new holdings. Its holdings outside the view are kept."""
    zero, was = midnight(date_of(before)), before.problem.profiles[old]
    if by_hand and before.flights[old] == after.flights[place]:
        is_waiting = after.plan.desk_of[place] == NO_DESK
        leg = replace(leg, typed=leg.typed - {"holdings"} | _typed({"holdings"}, not is_waiting))
    start, end = (leg.holdings[0].since, leg.holdings[-1].until) if leg.holdings else (FOREVER, 0)
    if was.start + zero <= start or not before.flights[old].carried:
        placed = _placed(leg, after, place, shifts, timeline)
        since = -FOREVER
    else:
        since = was.start + zero
        rest = holdings_of(after, place, shifts) or (Holding(NOBODY, since, was.end + 1 + zero),)
        placed = replace(leg, holdings=on_own_date(timeline, leg, rest))
    is_cut = was.end + 1 + zero < end and placed.holdings and not placed.cancelled
    until = placed.holdings[-1].until if is_cut else FOREVER
    return replace(placed, holdings=spliced(leg.holdings, placed.holdings, since, until))


def _placed(leg: Leg, project: Project, place: int, shifts: list[str], timeline: Timeline) -> Leg:
    flight, zero = project.flights[place], midnight(date_of(project))
    start = project.problem.profiles[place].start + zero
    is_usual = not flight.watch or start == timeline.usual_start(leg)
    return replace(
        leg,
        start=None if is_usual else start,
        holdings=on_own_date(timeline, leg, holdings_of(project, place, shifts)),
        pinned=place in project.problem.pins if not flight.carried else leg.pinned,
    )


def holdings_of(project: Project, place: int, shifts: Sequence[str]) -> Holdings:
    """The flight's holdings, given each desk's shift. Minutes on a closed desk are nobody's."""
    problem, zero = project.problem, midnight(date_of(project))
    minute, holdings = problem.profiles[place].start, []
    for stint in route(problem, project.plan, place):
        opens, closes = problem.desks[stint.desk].span
        since, until = max(stint.profile.start, opens), min(stint.profile.end + 1, closes)
        if since < until:
            holdings += [(NOBODY, minute, since), (shifts[stint.desk], since, until)]
            minute = until
    if holdings:
        holdings.append((NOBODY, minute, problem.profiles[place].end + 1))
    return joined(Holding(shift, a + zero, b + zero) for shift, a, b in holdings if a < b)


def on_own_date(timeline: Timeline, leg: Leg, holdings: Holdings) -> Holdings:
    """Moves each holding on a desk that never closes to that desk's shift of the leg's date."""

    def own(holding: Holding) -> Holding:
        shift = timeline.shifts.get(holding.shift)
        if shift is None or shift.opens is not None or shift.date == leg.date:
            return holding
        twin = timeline.shifts.get(shift_id(leg.date, shift.desk))
        return (
            replace(holding, shift=twin.id) if twin and twin.is_open(holding.until - 1) else holding
        )

    return joined(map(own, holdings))


def shift_ids(project: Project) -> list[str]:
    """The id of each desk's shift, were the dated project put on a timeline."""
    desks, date = project.problem.desks, date_of(project)
    copies = repeated_desks(turns_of_desks(daily_pattern(desks), project.office_clock))
    ids: dict[str, object] = {}
    for day, name in _dates_and_names(desks, date):
        name, days = copies.get(name, (name, 0))
        ids[free_id(shift_id(day + days * ONE_DAY, key_of(name)), ids)] = None
    return list(ids)


def brought_in(timeline: Timeline, project: Project) -> Timeline:
    """The timeline with a dated project's day, its plan and its log.

    The project's set-up becomes the office's, and its desks are the turns from that day on.
    """
    date, schedule = date_of(project), project.problem.schedule
    if timeline.settings and timeline.is_utc != schedule.utc:
        raise InputError(
            f"Only one of the office and the day {date} is known to be on UTC. Read the day's "
            "schedule again with --clock utc, if that is what its times are."
        )
    about: dict[str, object] = {UTC: schedule.utc, SOLVED_BUSIEST: project.solved_busiest}
    source = project.source and (project.source.schedule or project.source)
    rows = [list(requirement) for requirement in standing_requirements(project)]
    about["requires"] = rows or None
    timeline = timeline.with_set_up_of(project).with_values(about).with_source(source)
    desks = project.rostered or project.problem.desks
    turns = without_repeats(turns_of_desks(daily_pattern(desks) or desks, project.office_clock))
    timeline = with_turns(timeline, turns, date, timeline.past)
    shifts = shift_ids(project)
    timeline = _with_shifts_of(staffed(timeline, [date]), project, shifts)
    timeline = timeline.with_records(_legs_of(timeline, project, shifts).values())
    notes = (_note_of(entry, midnight(date)) for entry in project.log)
    new = tuple(note for note in notes if note not in timeline.notes)
    return dataclasses.replace(timeline, notes=timeline.notes + new)


def past_of(project: Project) -> int | None:
    """The instant of the last entry in the project's log, or None."""
    return project.log[-1].minute + midnight(date_of(project)) if project.log else None


def _with_shifts_of(timeline: Timeline, project: Project, ids: list[str]) -> Timeline:
    date, desks = date_of(project), project.problem.desks
    timeline, people = timeline.with_people(desk.dispatcher for desk in desks)
    reliefs = {key_of(d.name): key.partition("/")[2] for d, key in zip(desks, ids, strict=True)}
    shifts = []
    for desk, key in zip(desks, ids, strict=True):
        day, _, position = key.partition("/")
        own_date = datetime.date.fromisoformat(day)
        known = staffed(timeline, [own_date]).shifts.get(key) if own_date != date else None
        shift = timeline.shifts.get(key) or known
        shift = shift or Shift(key, own_date, position, desk.repeats or desk.name)
        person = people[desk.dispatcher] or (shift.person if own_date != date else "")
        relief = reliefs.get(key_of(desk.hands_to), shift.hands_to)
        shifts.append(
            replace(shift, **_hours(desk, date), tags=desk.tags, person=person, hands_to=relief)
        )
    others = (s for s in timeline.shifts.values() if s.date == date and s.id not in ids)
    return timeline.with_records((*shifts, *(replace(shift, absent=True) for shift in others)))


def _legs_of(timeline: Timeline, project: Project, shifts: list[str]) -> dict[str, Leg]:
    """The legs to store for a project that is brought in, by id.

    Its own flights replace that date's legs. A carried flight adds its part to an earlier day's
    leg.
    """
    date, zero = date_of(project), midnight(date_of(project))
    # the office stores the requirements separately
    bare = with_settings(project, {"requires": False})
    own = [place for place, flight in enumerate(project.flights) if not flight.carried]
    known = [leg for leg in timeline.legs.values() if leg.date == date]
    listed = [Leg("", date, **leg_fields(bare.flights[place], zero)) for place in own]
    matches = match_flights(known, listed)
    legs = {leg.id: replace(leg, cancelled=True) for leg in known}
    for index, place in enumerate(own):
        leg = (
            replace(listed[index], id=known[matches[index]].id)
            if index in matches
            else new_leg(bare.flights[place], zero, date, timeline, legs)
        )
        typed = leg_fields(project.flights[place], zero).keys() - {"cancelled", "expected"}
        typed = {"expected"} if leg.expected else typed
        leg = replace(
            leg, typed=_typed(typed, place in project.edited) | _typed({"cancelled"}, leg.cancelled)
        )
        legs[leg.id] = _placed(leg, project, place, shifts, timeline)
    before = timeline.legs_in(Stretch(date - 3 * ONE_DAY, 3))
    earlier = {(leg.name, leg.origin, leg.departure): leg for leg in before}
    for place in project.problem.in_time_order(set(range(len(project.flights))) - set(own)):
        flight = bare.flights[place]
        same = flight.name, flight.origin, flight.departure + zero
        leg = earlier.get(same) or new_leg(flight, zero, date - ONE_DAY, timeline, legs)
        earlier[same] = legs[leg.id] = _with_part(leg, project, place, shifts, timeline)
    return legs


def _with_part(
    leg: Leg, project: Project, place: int, shifts: list[str], timeline: Timeline
) -> Leg:
    """The leg with a later day's carried part, which wins over what its own day recorded."""
    fields = leg_fields(project.flights[place], midnight(date_of(project)))
    leg = replace(leg, expected=fields["expected"], cancelled=fields["cancelled"])
    if not leg.holdings:
        return _placed(leg, project, place, shifts, timeline)
    if not (part := on_own_date(timeline, leg, holdings_of(project, place, shifts))):
        return leg
    until = FOREVER if leg.cancelled else part[-1].until
    return replace(leg, holdings=spliced(leg.holdings, part, part[0].since, until))


def _note_of(entry: LogEntry, zero: int) -> OfficeNote:
    return OfficeNote(
        AS_LOGGED,
        at=entry.minute + zero,
        flight=entry.flight,
        departure=None if entry.departure is None else entry.departure + zero,
        source=entry.source,
        target=entry.target,
        after=(entry.kind, entry.details),
    )
