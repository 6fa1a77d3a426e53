"""One day of a timeline, as a project that the window, the sheets and the solvers can take."""

from __future__ import annotations

import dataclasses
import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from flightdesk.model.clock import DAY, HORIZON
from flightdesk.model.desk import Desk
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel, Profile
from flightdesk.model.plan import NO_DESK, Plan, Takeover
from flightdesk.model.problem import Problem
from flightdesk.model.progress import FlightProgress
from flightdesk.model.requirements import required_tags, with_required
from flightdesk.model.schedule import Schedule
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.turns import name_on_another_day
from flightdesk.office.holdings import Holdings, clipped
from flightdesk.office.records import NOBODY, Holding, Leg, Shift, key_of, midnight, shift_id
from flightdesk.office.shifts import staffed
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import log_entry
from flightdesk.project import Project

LIVE_LOOK_AHEAD = 4 * 60  # minutes of the next day that a live view of all-day desks includes
RECURS_WITHIN = 7  # days: a flight of once a week has a usual desk too


class Part(NamedTuple):
    """The part of a leg that a view includes, from `since` until `until`."""

    leg: Leg
    since: int
    until: int
    carried: bool = False
    """Whether it belongs to a time outside the view, and is there only for its load."""
    pinned: bool = False

    @property
    def holdings(self) -> Holdings:
        return clipped(self.leg.holdings, self.since, self.until)


def whole_leg(timeline: Timeline, leg: Leg) -> Part:
    return Part(leg, *timeline.span(leg), pinned=leg.pinned)


def staffed_around(timeline: Timeline, date: datetime.date) -> Timeline:
    return staffed(timeline, Stretch(date).widened(1).dates)


def day_view(timeline: Timeline, date: datetime.date, now: int | None = None) -> Project:
    """The day to work on: last night's shifts, the day's own, and their reliefs.

    Each shift has all that it holds, whatever a leg's date. With `now` the view is live.
    """
    timeline, zero = staffed_around(timeline, date), midnight(date)
    own = [shift for shift in timeline.shifts.values() if shift.date == date and not shift.absent]
    if timeline.has_hours_on(date):
        since = zero + timeline.clock(date).to_plan(0)
        until = max([since + DAY, *(shift.closes for shift in own if shift.closes is not None)])
        since = min([since, *(shift.opens for shift in own if shift.opens is not None)])
    else:
        since, until = zero, zero + DAY + LIVE_LOOK_AHEAD * (now is not None)
    shifts = [s for s in timeline.shifts.values() if _is_in_view(s, date, since, until)]
    places = places_of(timeline, [shift.id for shift in shifts], date)
    legs = timeline.legs_in(Stretch(date).widened())
    if shifts and timeline.has_hours_on(date):
        # Leave out early the legs that lie beyond all of the view's shifts.
        first, last = min(s.span[0] for s in shifts), max(s.span[1] for s in shifts)
        first, last = min(first, since), max(last, until)
        legs = [g for g in legs if not g.holdings or _is_held_within(g, first, last)]
    parts = [p for leg in legs if (p := _part_in_view(timeline, leg, places, date, since, until))]
    project = project_of(timeline, date, in_listed_order(timeline, shifts), parts)
    notes = (note for note in timeline.notes if since - DAY // 2 <= (note.at or 0) <= until)
    log = sorted((log_entry(note, date) for note in notes), key=lambda entry: entry.minute)
    disruptions = tuple(record.disruption.later(-zero) for record in timeline.disruptions.values())
    minute = None if now is None else now - zero
    return dataclasses.replace(project, log=tuple(log), now=minute, disruptions=disruptions)


def _is_held_within(leg: Leg, first: int, last: int) -> bool:
    return first <= leg.holdings[-1].until and leg.holdings[0].since <= last


def _is_in_view(shift: Shift, date: datetime.date, since: int, until: int) -> bool:
    if shift.absent or shift.date == date:
        return not shift.absent
    if shift.opens is None or shift.closes is None:
        return False
    return shift.opens <= until and since < shift.closes


def _part_in_view(
    timeline: Timeline,
    leg: Leg,
    places: Mapping[str, int],
    date: datetime.date,
    since: int,
    until: int,
) -> Part | None:
    start, end = timeline.span(leg)
    has_hours = timeline.has_hours_on(date)
    is_near = since < end and start < until if leg.holdings else since <= start < until
    shown = [holding for holding in leg.holdings if holding.shift in places]
    if not has_hours:
        if leg.date != date and not (
            is_near and shown and (leg.date < date or until > since + DAY)
        ):
            return None
        return Part(leg, start, end, carried=leg.date < date, pinned=leg.pinned)
    if not shown:
        return whole_leg(timeline, leg) if is_near else None
    if (
        not is_near
        and all(timeline.shifts[h.shift].opens is None for h in shown)
        and leg.date != date
    ):
        return None
    outside = [h for h in leg.holdings if h.shift != NOBODY and h.shift not in places]
    # A leg lent to a shift outside the view and taken back has several runs. Use this day's.
    today = next((holding for holding in shown if holding.until > since), shown[0])
    first = max((h.until for h in outside if h.until <= today.since), default=start)
    last = min((h.since for h in outside if h.since > first), default=end)
    return Part(leg, first, last, carried=first > start, pinned=leg.pinned and first == start)


def day_alone(
    timeline: Timeline, date: datetime.date, homes: Mapping[str, str] | None = None
) -> Project:
    """The day as a project that stands by itself: its own legs, the shifts that they need, and
    what earlier legs leave on those, pinned. `homes` are usual desks that the timeline lacks."""
    timeline = staffed_around(timeline, date)
    legs = timeline.legs_in(Stretch(date))
    holders = {holding.shift for leg in legs for holding in leg.holdings}
    shifts = [
        shift
        for shift in timeline.shifts.values()
        if (shift.date == date and not shift.absent)
        or (shift.id in holders and shift.opens is not None)
    ]
    shifts = sorted(in_listed_order(timeline, shifts), key=lambda shift: shift.date != date)
    dawn = min((timeline.span(leg)[0] for leg in legs), default=midnight(date))
    left = parts_left(
        timeline,
        date,
        places_of(timeline, [shift.id for shift in shifts], date),
        dawn,
        timeline.has_hours_on(date),
    )
    project = project_of(timeline, date, shifts, [*(whole_leg(timeline, g) for g in legs), *left])
    homes = {**usual_desks(timeline, legs), **(homes or {})}
    usual = usual_places(
        project.problem,
        [timeline.shifts[d.id].desk if d.id else "" for d in project.problem.desks],
        homes,
    )
    notes = (note for note in timeline.notes if note.at and timeline.date_at(note.at) == date)
    log = tuple(log_entry(note, date) for note in notes)
    problem = dataclasses.replace(project.problem, usual=usual)
    source = project.source and dataclasses.replace(
        project.source, options={**project.source.options, "date": str(date)}
    )
    return dataclasses.replace(project, problem=problem, log=log, source=source)


def parts_left(
    timeline: Timeline, date: datetime.date, places: Mapping[str, int], dawn: int, has_hours: bool
) -> Iterator[Part]:
    """The holdings that earlier days' legs have on these shifts, from the day's first work on.

    Each is a pinned part of its own, so that no solver can reroute the leg. Minutes that nobody
    holds are left for the day to place.
    """
    for leg in timeline.legs_in(Stretch.through(date - 3 * ONE_DAY, date - ONE_DAY)):
        holdings = list(leg.holdings)
        for index, holding in enumerate(holdings):
            shift = timeline.shifts.get(holding.shift)
            is_left = [later.shift for later in holdings[index + 1 :]] == [NOBODY]
            is_today = shift is not None and shift.date >= date and shift.opens is not None
            if holding.shift in places and (is_left or is_today or holding.until > dawn):
                until = holdings[-1].until if is_left else holding.until
                yield Part(leg, holding.since, until, carried=True, pinned=True)
                if is_left:
                    break
            elif shift is None and holding is holdings[-1] and holding.until > dawn - DAY // 2:
                yield Part(leg, holding.since, holding.until, carried=True)
            elif shift and shift.closes is None and holding.until > dawn:  # its desk is gone
                since = max(holding.since, dawn) if has_hours else holding.since
                yield Part(leg, since, holding.until, carried=True)


def usual_desks(timeline: Timeline, legs: Sequence[Leg]) -> dict[str, str]:
    """By the id of each leg that recurs, the id of the desk that started it last time."""
    first = min((leg.date for leg in legs), default=datetime.date.max)
    earlier: defaultdict[tuple[str, str, str], list[Leg]] = defaultdict(list)
    for leg in timeline.legs.values():
        if (first - leg.date).days <= RECURS_WITHIN and leg.holdings:
            earlier[leg.name, leg.origin, leg.destination].append(leg)
    homes = {}
    for leg in legs:
        namesakes = earlier.get((leg.name, leg.origin, leg.destination), ())
        known = (g for g in namesakes if g.departure < leg.departure - DAY // 2)
        last = min(known, key=lambda g: abs(leg.departure - DAY - g.departure), default=None)
        if last and last.holdings[0].shift != NOBODY:
            homes[leg.id] = timeline.shifts[last.holdings[0].shift].desk
    return homes


def usual_places(
    problem: Problem, desk_ids: Sequence[str], homes: Mapping[str, str]
) -> dict[int, int]:
    """By flight index, the index of its usual desk.

    Of that desk's shifts it is the one that is open at the flight's start, or else the first.
    """
    shifts: defaultdict[str, list[int]] = defaultdict(list)
    for place, desk in enumerate(desk_ids):
        shifts[desk].append(place)
    usual = {}
    for place, flight in enumerate(problem.flights):
        if not flight.carried and (known := shifts.get(homes.get(flight.id, NOBODY))):
            start = problem.profiles[place].start
            usual[place] = next((k for k in known if problem.desks[k].is_open(start)), known[0])
    return usual


def in_listed_order(timeline: Timeline, shifts: Iterable[Shift]) -> list[Shift]:
    """The shifts by date, and then as the turns list their desks. Reliefs come last."""
    ranks: dict[datetime.date, dict[str, int]] = {}

    def rank(shift: Shift) -> tuple[object, ...]:
        if shift.date not in ranks:
            listed = (key_of(d.name) for turn in timeline.turns_on(shift.date) for d in turn.desks)
            ranks[shift.date] = {desk: place for place, desk in enumerate(listed)}
        known = ranks[shift.date]
        return shift.date, known.get(shift.desk, len(known)), shift.span, shift.id

    return sorted(shifts, key=rank)


def places_of(timeline: Timeline, shifts: Sequence[str], date: datetime.date) -> dict[str, int]:
    """Each shift's index in `shifts`, by id. An all-day desk's shifts all share one index."""
    places = {shift: place for place, shift in enumerate(shifts)}
    for shift in timeline.shifts.values():
        if shift.opens is None and (today := places.get(shift_id(date, shift.desk))) is not None:
            places.setdefault(shift.id, today)
    return places


def project_of(
    timeline: Timeline, date: datetime.date, shifts: Sequence[Shift], parts: Sequence[Part]
) -> Project:
    """A project of these shifts and parts, whose minute 0 is that date's midnight."""
    set_up, places = timeline.set_up, places_of(timeline, [shift.id for shift in shifts], date)
    flights = tuple(flight_of(timeline, part, midnight(date)) for part in parts)
    held = [[h for h in part.holdings if h.shift in places or h.shift == NOBODY] for part in parts]
    starters = [next((places[h.shift] for h in own if h.shift), NO_DESK) for own in held]
    problem = dataclasses.replace(
        set_up.problem,
        schedule=Schedule(flights, date, timeline.is_utc),
        desks=desks_of(timeline, shifts, date) or set_up.problem.desks,
        pins={f: d for f, d in enumerate(starters) if parts[f].pinned and d != NO_DESK},
    )
    takeovers = {
        flight: later
        for flight, own in enumerate(held)
        if len(own) > 1 and (later := tuple(_takeovers(problem, own, places, midnight(date))))
    }
    edited = frozenset(place for place, part in enumerate(parts) if part.leg.typed - {"holdings"})
    plan = Plan(tuple(starters), takeovers)
    return dataclasses.replace(set_up, problem=problem, plan=plan, edited=edited)


def _takeovers(
    problem: Problem, holdings: Sequence[Holding], places: Mapping[str, int], zero: int
) -> Iterator[Takeover]:
    """The takeovers for these holdings. Across minutes that nobody has, the next desk is the
    taker."""
    held = [holding for holding in holdings if holding.shift != NOBODY]
    for given, taken in pairwise(held):
        source, target, minute = places[given.shift], places[taken.shift], given.until - zero
        is_usual = minute == problem.desks[source].closes and given.until == taken.since
        if source != target:
            is_usual = is_usual and problem.reliefs[source] in (None, target)
            yield Takeover(target, None if is_usual else minute)


def flight_of(timeline: Timeline, part: Part, zero: int) -> Flight:
    leg = part.leg
    is_cut_short = leg.cancelled or part.until != timeline.span(leg)[1]
    watch = part.since - zero, part.until - 1 - zero if is_cut_short else HORIZON
    flight = Flight(
        leg.name,
        leg.departure - zero,
        leg.arrival - zero,
        leg.load,
        None if leg.planning_end is None else leg.planning_end - zero,
        leg.post_load,
        leg.origin,
        leg.destination,
        leg.zone,
        leg.requires,
        leg.extras,
        leg.expected and (leg.expected[0] - zero, leg.expected[1] - zero),
        watch if is_cut_short or part.since != timeline.usual_start(leg) else None,
        part.carried,
        leg.cancelled,
        leg.id,
        leg.progress.later(-zero),
    )
    if (former := timeline.former_loads(leg)) is None or leg.progress.fixed_load:
        return flight
    tags = flight.requires | required_tags(timeline.set_up.problem.requirements, flight)
    load = former.fixed_load(dataclasses.replace(flight, requires=tags))
    return dataclasses.replace(flight, progress=flight.progress._replace(fixed_load=load))


def leg_progress(flight: Flight, zero: int) -> FlightProgress:
    """The flight's progress as a leg stores it: in instants, and without the derived fixed load."""
    return flight.progress._replace(fixed_load=None).later(zero)


def loads_in_instants(loads: LoadModel, flight: Flight, zero: int) -> list[Profile]:
    """The flight's profile and then its passing work, in instants. `zero` is its minute 0."""
    return [
        Profile(start + zero, planning_end + zero, end + zero, high, low)
        for start, planning_end, end, high, low in (
            loads.profile(flight),
            *loads.passing_work(flight),
        )
    ]


def profiles_of(timeline: Timeline, legs: Sequence[Leg], date: datetime.date) -> list[Profile]:
    """The loads of that date's legs, in minutes from its midnight."""
    return list(map(timeline.set_up.problem.loads.profile, flights_of(timeline, legs, date)))


def flights_of(timeline: Timeline, legs: Sequence[Leg], date: datetime.date) -> tuple[Flight, ...]:
    """The legs as whole flights with all their tags, in minutes from that date's midnight."""
    flights = tuple(flight_of(timeline, whole_leg(timeline, leg), midnight(date)) for leg in legs)
    return with_required(Schedule(flights), timeline.set_up.problem.requirements).flights


def desks_of(timeline: Timeline, shifts: Sequence[Shift], date: datetime.date) -> tuple[Desk, ...]:
    zero = midnight(date)
    names = [name_on_another_day(shift.name, (shift.date - date).days) for shift in shifts]
    named = {shift.desk: name for shift, name in zip(shifts, names, strict=True)}
    named |= {shift.desk: shift.name for shift in shifts if shift.date == date}
    return tuple(
        Desk(
            name,
            timeline.tags_of(shift),
            None if shift.opens is None else shift.opens - zero,
            None if shift.closes is None else shift.closes - zero,
            timeline.person_name(shift),
            named.get(shift.hands_to, ""),
            "" if shift.date == date else shift.name,
            shift.id,
            tuple((since - zero, until - zero) for since, until in shift.breaks),
        )
        for shift, name in zip(shifts, names, strict=True)
    )


def as_flight(timeline: Timeline, leg: Leg) -> Flight:
    """The whole leg as a flight, in minutes from its date's midnight, for `live` to work on."""
    return flight_of(timeline, whole_leg(timeline, leg), midnight(leg.date))


def with_news_of(timeline: Timeline, leg: Leg, flight: Flight) -> Leg:
    """The leg with that flight's times and destination. A schedule then leaves those alone."""
    zero = midnight(leg.date)
    expected = flight.expected and (flight.expected[0] + zero, flight.expected[1] + zero)
    told = {"expected": expected, "destination": flight.destination}
    changed = {name: value for name, value in told.items() if value != getattr(leg, name)}
    if flight.watch and flight.watch[0] + zero < timeline.span(leg)[0]:
        leg = replace(leg, start=flight.watch[0] + zero)
    progress = leg_progress(flight, zero)
    return replace(leg, **changed, progress=progress, typed=leg.typed.union(changed))
