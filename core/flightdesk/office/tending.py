"""Applying the day's news to an office, and making the moves that the advice then gives."""

from __future__ import annotations

import dataclasses
import datetime
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from msgspec.structs import replace

from flightdesk import live
from flightdesk.live import events
from flightdesk.live.desks import come_early, stay_on, with_relief
from flightdesk.live.disruptions import at_airport, disrupted, touches, with_declared
from flightdesk.live.gaps import with_gaps_filled
from flightdesk.live.news import (
    News,
    checked_note,
    find_desk,
    find_worker,
    name_key,
    with_event,
    with_flight_event,
)
from flightdesk.model.airports import same_airport
from flightdesk.model.clock import DAY, HORIZON, format_time
from flightdesk.model.disruption import Disruption
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.wording import count, listing
from flightdesk.office.holdings import refitted
from flightdesk.office.inbox import Receipt, with_messages
from flightdesk.office.recording import recorded
from flightdesk.office.records import NOBODY, Disrupted, Leg, OfficeNote, Remark, Shift, midnight
from flightdesk.office.rota import OfficeRota, period_of, with_days_around
from flightdesk.office.schedule import ListedDay, with_schedule
from flightdesk.office.timeline import Timeline, free_id
from flightdesk.office.views import as_flight, day_view, staffed_around, with_news_of
from flightdesk.office.wording import BEYOND_LIMITS, describe_instant
from flightdesk.project import Project
from flightdesk.rota.check import breaches
from flightdesk.rota.wording import describe


class BeyondLimits(InputError):
    """Raised when overtime would break one of the person's limits."""


def tend(
    timeline: Timeline, now: int, news: News, revised: Sequence[ListedDay], max_moves: int
) -> tuple[Timeline, live.Advice, Receipt]:
    """Take the news in and make the advised moves."""
    timeline, receipt = with_news(timeline, now, news, revised)
    today = timeline.date_at(now)
    told = live.at_time(day_view(timeline, today, now), now - midnight(today))
    advice = live.advise(told, max_moves)
    if advice.moves:
        timeline = recorded(timeline, told, live.accept(told, advice.moves), by_hand=False)
    return timeline, advice, receipt


def with_news(
    timeline: Timeline, now: int, news: News, revised: Sequence[ListedDay] = ()
) -> tuple[Timeline, Receipt]:
    """Take the news in. Messages win over the file, and what is typed over both. Reliefs arrive
    before anyone takes a break or goes home."""
    require_not_past(timeline, now)
    today, before = timeline.date_at(now), timeline
    listed = refitted(timeline, with_schedule(timeline, revised, now, news.trust), now)
    dismissed = (listed.waiting[key] for key in news.dismissed if key in listed.waiting)
    timeline, receipt = with_messages(listed.with_records((), dismissed), news.messages, now)
    timeline = refitted(listed, timeline, now)
    for name, minutes in news.delays.items():
        leg = find_leg(timeline, name, now)
        timeline = _on_leg(timeline, leg, now, partial(live.delay, minutes=minutes))
    for name in news.cancelled:
        timeline = _on_leg(timeline, find_leg(timeline, name, now), now, live.cancel)
    for name in news.opened:
        timeline = _in_view(timeline, today, now, partial(with_relief, name=name))
    for event in news.events:
        timeline = refitted(timeline, _with_event(timeline, event, now), now)
    timeline = refitted(timeline, _with_newcomers_disrupted(before, timeline, now), now)
    if news.closed or _may_need_cover(timeline, now):
        timeline = _in_view(timeline, today, now, lambda view: _with_closed(view, news.closed))
    for date in _dates_to_cover(listed, timeline, now):
        timeline = _in_view(timeline, date, now, with_gaps_filled)
    return timeline, receipt


def describe_news(news: News, revised: Sequence[ListedDay]) -> str:
    """A title for the change that records this news."""
    named = {
        "delay": news.delays,
        "cancel": news.cancelled,
        "open": news.opened,
        "close": news.closed,
    }
    parts = ["revise the schedule"] * bool(revised)
    parts += [f"take in {count(len(news.messages), 'message')}"] * bool(news.messages)
    parts += [f"dismiss {count(len(news.dismissed), 'message')}"] * bool(news.dismissed)
    parts += [f"{verb} {listing(names, 3)}" for verb, names in named.items() if names]
    parts += map(events.describe_event, news.events)
    title = "; ".join(parts[:5] + ["and more"] * (len(parts) > 5)) or "take the advice"
    return title[0].upper() + title[1:]


def find_leg(timeline: Timeline, text: str, now: int) -> Leg:
    """The leg named 'XA12' that is nearest to now. 'XA12@14:05' gives its departure too."""
    wanted = name_key(text)

    def full_name(leg: Leg) -> str:
        return f"{leg.name}@{format_time(leg.departure % DAY)}"

    def distance(leg: Leg) -> tuple[int, int]:
        departure, arrival = leg.times
        return max(min(departure, leg.departure) - now, now - arrival, 0), -departure

    stem = wanted.partition("@")[0]
    namesakes = [leg for leg in timeline.legs.values() if name_key(leg.name) == stem]
    if found := [leg for leg in namesakes if wanted in (stem, name_key(full_name(leg)))]:
        leg = min(found, key=distance)
        if leg.cancelled:
            raise InputError(f"{leg.name} of {leg.date} is cancelled already.")
        return leg
    known = listing(dict.fromkeys(map(full_name, namesakes)))
    hint = f" There is {known}." if known else ""
    raise InputError(f"There is no flight {text!r} near {describe_instant(timeline, now)}.{hint}")


def require_not_past(timeline: Timeline, now: int) -> None:
    if timeline.past is not None and now < timeline.past:
        raise InputError(
            f"The office was last changed at {describe_instant(timeline, timeline.past)}, so it "
            f"cannot be {describe_instant(timeline, now)} now."
        )


def _with_event(timeline: Timeline, event: events.Event, now: int) -> Timeline:
    match event:
        case events.Diversion() | events.Released():
            leg, told = find_leg(timeline, event.flight, now), event
            return _on_leg(timeline, leg, now, lambda v, at: with_flight_event(v, told, at[-1]))
        case events.Weather() | events.GroundStop():
            return declared(timeline, event.at(now), now)
        case events.Lift():
            return lifted(timeline, event.airport, now)
        case events.Note(text, flight, who):
            about = find_leg(timeline, flight, now).id if flight else ""
            shift = _shift_of(timeline, now, partial(find_desk, text=who)).id if who else ""
            return with_remark(timeline, text, now, about, shift)
        case events.StayOn() | events.ComeEarly():
            worked = _shift_of(timeline, now, partial(find_worker, event=event))
            return with_overtime(timeline, worked, event, now)
    return _in_view(timeline, timeline.date_at(now), now, partial(with_event, event=event))


def _with_closed(view: Project, names: Sequence[str]) -> Project:
    if names:
        return live.go_home(view, {find_desk(view, name) for name in names})
    return with_gaps_filled(view)


def _may_need_cover(timeline: Timeline, now: int) -> bool:
    """A quick test for gaps and breaks, which saves making a view after most news."""
    if any(until > now for shift in timeline.shifts.values() for _, until in shift.breaks):
        return True
    return any(
        any(h.shift == NOBODY for h in leg.holdings) if leg.holdings else not leg.cancelled
        for leg in timeline.legs.values()
        if now - 2 * DAY < leg.times[1] and leg.departure < now + 2 * DAY
    )


def _dates_to_cover(before: Timeline, after: Timeline, now: int) -> list[datetime.date]:
    """The coming days, if they are planned, on which the news has left a leg with no desk."""
    changed = (leg for leg in after.legs.values() if leg is not before.legs.get(leg.id))
    starts = (after.span(leg)[0] for leg in changed if not (leg.holdings or leg.cancelled))
    dates = {after.date_at(start) for start in starts if now <= start < now + HORIZON // 2}
    return sorted(dates & {leg.date for leg in after.legs.values() if leg.holdings})


def _shift_of(timeline: Timeline, now: int, find: Callable[[Project], int]) -> Shift:
    """The shift that `find` picks in today's view, or else in tomorrow's, as for an early call."""
    today, refusals = timeline.date_at(now), []
    found: list[Shift] = []
    for date in (today, today + ONE_DAY):
        view = day_view(timeline, date, now)
        try:
            found.append(staffed_around(timeline, date).shifts[view.problem.desks[find(view)].id])
        except InputError as error:
            refusals.append(error)
        if found and found[-1].span[1] >= now:
            break
    if not found:
        raise refusals[0]
    return found[-1]


def _in_view(
    timeline: Timeline, date: datetime.date, now: int, edit: Callable[[Project], Project]
) -> Timeline:
    view = day_view(timeline, date, now)
    return refitted(
        timeline, recorded(timeline, view, edit(live.at_time(view, now - midnight(date)))), now
    )


def _on_leg(
    timeline: Timeline, leg: Leg, now: int, edit: Callable[[Project, list[int]], Project]
) -> Timeline:
    """Apply `edit` to the leg in a day's view.

    That is today's view if it includes the leg's end, as in the window; else the view of the day
    that does.
    """
    today, end = timeline.date_at(now), timeline.span(leg)[1] - 1
    view = day_view(timeline, today, now)
    ends = (
        p.end for f, p in zip(view.flights, view.problem.profiles, strict=True) if f.id == leg.id
    )
    date = today if end - midnight(today) in ends else _date_of_end(timeline, leg)

    def edit_the_leg(view: Project) -> Project:
        return edit(view, [k for k, flight in enumerate(view.flights) if flight.id == leg.id])

    return _in_view(timeline, date, now, edit_the_leg)


def _date_of_end(timeline: Timeline, leg: Leg) -> datetime.date:
    holders = [timeline.shifts[holding.shift] for holding in leg.holdings if holding.shift]
    if holders and holders[-1].opens is not None:
        return holders[-1].date
    start = timeline.span(leg)[0]
    return timeline.date_at(start) if timeline.has_hours_on(leg.date) else leg.date


def with_overtime(timeline: Timeline, shift: Shift, event: events.Overtime, now: int) -> Timeline:
    """Lengthen the shift. The timeline needs the days around its four weeks, to judge the
    limits."""
    lengthen = stay_on if isinstance(event, events.StayOn) else come_early

    def longer(view: Project) -> Project:
        place = [desk.id for desk in view.problem.desks].index(shift.id)
        return lengthen(view, place, event.minutes)

    after = _in_view(timeline, shift.date, now, longer)
    worked = replace(after.shifts[shift.id], rostered=shift.rostered or shift.span)
    after = after.with_records([worked])
    return _within_limits(timeline, after, worked, now, event.beyond_limits)


def _within_limits(
    before: Timeline, after: Timeline, shift: Shift, now: int, allow: bool
) -> Timeline:
    """Return `after`, in which the shift is longer, or raise BeyondLimits if it breaks a limit.

    With `allow`, a broken limit is only logged. Both timelines need the days around the shift's
    four weeks.
    """
    if not shift.person:
        return after
    was, then = (_broken_limits(timeline, shift) for timeline in (before, after))
    faults = [fault for fault in then if fault not in was]
    if faults and not allow:
        raise BeyondLimits(f"With that overtime, {' '.join(faults)}")
    notes = (
        OfficeNote(BEYOND_LIMITS, "warning", now, source=shift.name, after=(f,)) for f in faults
    )
    return dataclasses.replace(after, notes=(*after.notes, *notes))


def with_remark(
    timeline: Timeline, text: str, now: int, leg: str = "", shift: str = ""
) -> Timeline:
    date = timeline.date_at(now)
    key = free_id(f"{date}/{now}", timeline.remarks)
    return timeline.with_records([Remark(key, date, now, checked_note(text), leg, shift)])


def days_for_limits(timeline: Timeline, date: datetime.date) -> Stretch:
    """The days to load to judge overtime on that date, or on one next to it."""
    first, last = (with_days_around(period_of(timeline, date + n * ONE_DAY)) for n in (-1, 1))
    return Stretch.through(first.first, last.last)


def _broken_limits(timeline: Timeline, shift: Shift) -> list[str]:
    rota = OfficeRota(timeline, period_of(timeline, shift.date))
    member, duties = rota.problem.member(shift.person), rota.rota.of(shift.person)
    found = breaches(rota.problem, member, duties)
    return [describe(rota.problem, f) for f in found if f.kind not in ("min_hours", "pinned")]


def declared(timeline: Timeline, disruption: Disruption, now: int) -> Timeline:
    legs = _legs_at(timeline, disruption.airport)
    flights = [as_flight(timeline, leg) for leg in legs[:1]]
    return _with_disruptions(
        timeline, with_declared(disruptions_in_force(timeline), disruption, flights, now), legs, now
    )


def lifted(timeline: Timeline, airport: str, now: int) -> Timeline:
    gone = at_airport(disruptions_in_force(timeline), airport)
    left = [disruption for disruption in disruptions_in_force(timeline) if disruption not in gone]
    return _with_disruptions(timeline, left, _legs_at(timeline, airport), now)


def _with_newcomers_disrupted(before: Timeline, after: Timeline, now: int) -> Timeline:
    """Applies the disruptions in force to the added legs, and forgets those that are long over."""
    if not after.disruptions:
        return after
    legs = [leg for leg in after.legs.values() if leg.id not in before.legs]
    return _with_disruptions(
        after, [d for d in disruptions_in_force(after) if d.until + DAY > now], legs, now
    )


def disruptions_in_force(timeline: Timeline) -> list[Disruption]:
    return [record.disruption for _, record in sorted(timeline.disruptions.items())]


def _legs_at(timeline: Timeline, airport: str) -> list[Leg]:
    legs = timeline.legs.values()
    return [g for g in legs if any(same_airport(a, airport) for a in (g.origin, g.destination))]


def _with_disruptions(
    timeline: Timeline, disruptions: Sequence[Disruption], legs: Iterable[Leg], now: int
) -> Timeline:
    loads, changed = timeline.set_up.problem.loads, []
    for leg in legs:
        if leg.times[1] >= now and not leg.cancelled:
            zero, flight = midnight(leg.date), as_flight(timeline, leg)
            own = [d.later(-zero) for d in disruptions if touches(flight, d.airport)]
            if (settled := disrupted(flight, own, loads, now - zero)) != flight:
                changed.append(with_news_of(timeline, leg, settled))
    records = (Disrupted(f"{d.title}/{d.since}", d) for d in disruptions)
    return timeline.with_records((*changed, *records), timeline.disruptions.values())
