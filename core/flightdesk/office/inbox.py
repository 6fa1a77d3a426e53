"""Taking movement messages in: each finds its leg and changes it, or waits in a list."""

from __future__ import annotations

import dataclasses
import datetime
import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from msgspec.structs import replace

from flightdesk.live.flights import added_at, diverted, like_others, retimed, times_of
from flightdesk.live.messages import (
    LONGEST_MESSAGE,
    Message,
    MessageTime,
    Sector,
    date_near,
    parse_message,
)
from flightdesk.model.airports import same_airport
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel
from flightdesk.model.wording import count, listing
from flightdesk.office.changes import Change, between
from flightdesk.office.recording import ADDED, new_leg
from flightdesk.office.records import Heard, Leg, Waiting, midnight, moment_of
from flightdesk.office.timeline import Timeline
from flightdesk.office.views import as_flight, with_news_of
from flightdesk.office.wording import day_title

TAXI_OUT, TAXI_IN = 15, 5  # minutes, where a message has only a take-off or a touchdown
AT_THE_RAMP = 30  # minutes assumed at the ramp after a return, until a message says more
EARLIEST = 4 * 60  # minutes before schedule; an earlier time of day means the next day
LATEST = 2 * DAY
_LEAVING = ("AD", "airborne", "ED", "EO", "RR")
MOST_WAITING = 1000
MOST_HEARD = 100  # for one leg
DAYS_BACK, DAYS_AHEAD = 7, 31  # of the flights that a message may be about
_PASSES = 4  # a message may need a later one, as a landing needs the diversion


class Receipt(NamedTuple):
    """What became of some messages."""

    taken: int = 0
    repeated: int = 0
    waiting: tuple[Waiting, ...] = ()
    dropped: int = 0
    """How many of the oldest waiting messages were dropped because the list was full."""

    def __str__(self) -> str:
        parts = [f"{count(self.taken, 'message')} taken"]
        parts += [f"{self.repeated:,} known already"] * bool(self.repeated)
        parts += [f"{len(self.waiting):,} waiting"] * bool(self.waiting)
        full = f" The list holds {MOST_WAITING:,}, so {self.dropped:,} more are gone."
        return f"{listing(parts)}." + full * bool(self.dropped)


def with_messages(timeline: Timeline, texts: Sequence[str], now: int) -> tuple[Timeline, Receipt]:
    """Take in the waiting messages, and then these. The legs' holdings are left for `refitted`."""
    if not texts and not timeline.waiting:
        return timeline, Receipt()
    new = [_waiting(text, now) for text in texts]
    queue = [*in_order_of_arrival(timeline), *new]
    inbox, taken, repeated = _Inbox(timeline, now), 0, 0
    for _ in range(_PASSES):
        left = []
        for waiting in queue:
            try:
                is_new = inbox.take(parse_message(waiting.text), waiting.received)
                taken, repeated = taken + is_new, repeated + (not is_new)
            except _NotLoaded as error:
                left.append(replace(waiting, reason=waiting.reason or str(error)))
            except InputError as error:
                left.append(replace(waiting, reason=str(error)))
        queue, is_stuck = left, len(left) == len(queue)
        if is_stuck:
            break
    once = list({waiting.id: waiting for waiting in reversed(queue)}.values())[::-1]
    kept, told = once[-MOST_WAITING:], {waiting.id for waiting in new}
    after = timeline.with_records((*inbox.changed.values(), *kept), timeline.waiting.values())
    unmatched = tuple(waiting for waiting in kept if waiting.id in told)
    return after, Receipt(taken, repeated, unmatched, len(once) - len(kept))


def in_order_of_arrival(timeline: Timeline) -> list[Waiting]:
    return sorted(timeline.waiting.values(), key=lambda waiting: (waiting.received, waiting.id))


def dismissing(timeline: Timeline, messages: Iterable[Waiting]) -> Change:
    gone = [timeline.waiting[m.id] for m in messages if m.id in timeline.waiting]
    title = f"Dismiss {count(len(gone), 'message')}"
    return between(timeline, timeline.with_records((), gone), "edit", title, None)


def dates_told(texts: Sequence[str], now: int) -> set[datetime.date]:
    """The dates that these messages are about, which must be loaded."""
    dates = set()
    for text in texts:
        with suppress(InputError):
            dates.add(_date_of(parse_message(text), now))
    return dates


def _waiting(text: str, now: int) -> Waiting:
    text = text[: LONGEST_MESSAGE + 1]
    return Waiting(hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:16], now, text, "")


def _date_of(message: Message, received: int) -> datetime.date:
    today = moment_of(received).date()
    date = date_near(today, message.day, message.month, message.year)
    if not -DAYS_BACK <= (date - today).days <= DAYS_AHEAD:
        raise InputError(f"It is about {date}, which is too far from {today}.")
    return date


@lru_cache(maxsize=65_536)
def _number(name: str) -> tuple[str, str]:
    """Split a flight's name into carrier and number, so that 'XA 023' and 'XA23' are equal."""
    plain = "".join(name.upper().split())
    found = re.fullmatch(r"([A-Z]{2,3}|[A-Z]\d|\d[A-Z](?=\d))?-?0*(\d+[A-Z]?)", plain)
    return (found[1] or "", found[2]) if found else (plain, "")


class _NotLoaded(InputError):
    """Raised if a message's day is not loaded. Any earlier reason for its waiting is kept."""


class _Inbox:
    def __init__(self, timeline: Timeline, now: int) -> None:
        self._timeline, self._now = timeline, now
        self._loads = timeline.set_up.problem.loads
        self.changed: dict[str, Leg] = {}
        self._dates = {shift.date for shift in timeline.shifts.values()}
        self._named: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
        for leg in timeline.legs.values():
            for name in (leg.name, *leg.former_names):
                self._named[_number(name)].append(leg.id)

    def take(self, message: Message, received: int) -> bool:
        """Apply the message; False if it is a repeat. If it raises InputError, nothing changed."""
        if not self._timeline.is_utc:
            raise InputError("Messages are in UTC, and the office's times are not known to be.")
        date = _date_of(message, received)
        if date not in self._dates:
            raise _NotLoaded(f"The office has no flights on {day_title(date)}.")
        legs = self._legs_of(message, date)
        sent = message.sent and _instant_near(message.sent, received)
        if any(_is_copy(heard, message, sent) for leg in legs for heard in leg.heard):
            return False
        for leg in list(self._changes(message, legs, date, sent)):
            heard = (*leg.heard, Heard(message.digest, sent))[-MOST_HEARD:]
            self.changed[leg.id] = replace(leg, heard=heard)
            if leg.id not in (named := self._named[_number(leg.name)]):
                named.append(leg.id)
        return True

    def _legs_of(self, message: Message, date: datetime.date) -> list[Leg]:
        """The flight's legs that leave on that date, and their onward legs after midnight."""
        carrier, number = _number(message.flight)
        keys = self._named.get((carrier, number)) or self._named.get(("", number), [])
        legs = [self.changed.get(key) or self._timeline.legs[key] for key in keys]
        legs.sort(key=lambda leg: (leg.departure, leg.id))
        own = [leg for leg in legs if moment_of(leg.departure).date() == date]
        own = own or [leg for leg in legs if leg.date == date and "departure" in leg.typed]
        for leg in legs if own else ():
            is_next = leg.origin and leg.origin == own[-1].destination != own[0].origin
            if is_next and leg not in own and 0 <= leg.departure - own[-1].arrival < DAY // 4:
                own.append(leg)
        return own

    def _changes(
        self, message: Message, legs: list[Leg], date: datetime.date, sent: int | None
    ) -> Iterator[Leg]:
        if not legs and message.kind != "NEW":
            raise InputError(f"There is no flight {message.flight} on {day_title(date)}.")
        if message.kind in ("MVT", "DIV"):
            leg = _leg_at_station(message, legs, date)
            yield with_movement(
                self._timeline, leg, message, self._loads, self._now, _is_stale(leg, sent)
            )
        elif message.sectors and message.kind in ("NEW", "TIM", "RRT", "RPL"):
            yield from self._rerouted(message, legs, date)
        else:
            for leg in _on_routes(message, legs):
                yield self._told(message, leg, sent)

    def _told(self, message: Message, leg: Leg, sent: int | None) -> Leg:
        if message.kind == "FLT":
            name, former = message.new_name.replace(" ", ""), (*leg.former_names, leg.name)
            return replace(leg, name=name, former_names=former[-5:], typed=leg.typed | {"name"})
        if message.kind in ("CNL", "RIN") and not _is_stale(leg, sent):
            return self._cancelled(leg) if message.kind == "CNL" else self._reinstated(leg)
        return leg

    def _cancelled(self, leg: Leg) -> Leg:
        is_flown = leg.progress.departed is not None or leg.progress.arrived is not None
        if is_flown and not leg.progress.diverted_from:
            raise InputError(f"{leg.name} has left {leg.origin}, so it cannot be cancelled.")
        return leg if is_flown else replace(leg, cancelled=True, typed=leg.typed | {"cancelled"})

    def _reinstated(self, leg: Leg) -> Leg:
        if not leg.cancelled:
            return leg
        leg = replace(leg, cancelled=False, typed=leg.typed - {"cancelled"} | {ADDED})
        if leg.holdings or self._timeline.span(leg)[0] >= self._now:
            return leg
        return replace(leg, start=self._now, progress=leg.progress._replace(is_added=True))

    def _rerouted(self, message: Message, legs: list[Leg], date: datetime.date) -> Iterator[Leg]:
        """Applies each sector to the leg from its airport. RRT and RPL cancel the legs that they
        omit."""
        earliest, others, added = midnight(date), list(legs), dict(self.changed)
        for sector in message.sectors:
            departure = _instant_near(sector.departure, earliest)
            earliest = arrival = _instant_near(sector.arrival, departure + 1)
            if not 0 < arrival - departure <= DAY or abs(departure - midnight(date)) > 3 * DAY:
                raise InputError(f"The times from {sector.origin} do not fit {day_title(date)}.")
            leg = next(
                (g for g in others if same_airport(g.origin or sector.origin, sector.origin)), None
            )
            if leg:
                others.remove(leg)
                leg = self._reinstated(leg) if message.kind != "TIM" else leg
                yield self._rescheduled(leg, sector, (departure, arrival))
            elif message.kind == "TIM":
                raise InputError(f"{message.flight} has no leg from {sector.origin}.")
            else:
                name = legs[0].name if legs else message.flight.replace(" ", "")
                yield self._added(name, sector, (departure, arrival), added)
        if message.kind in ("RRT", "RPL"):
            yield from (self._cancelled(leg) for leg in others if leg.times[0] >= self._now)

    def _rescheduled(self, leg: Leg, sector: Sector, times: tuple[int, int]) -> Leg:
        """The leg with the sector's destination and times.

        Once work on the leg has begun, its scheduled times stay and the new ones count as expected.
        """
        if leg.destination and not same_airport(leg.destination, sector.destination):
            leg = replace(leg, destination=sector.destination, typed=leg.typed | {"destination"})
        start, zero = times[0] - self._loads.lead_time, midnight(leg.date)
        if min(start, self._timeline.span(leg)[0]) < self._now:
            own = times[0] - zero, times[1] - zero
            flight = retimed(as_flight(self._timeline, leg), own, self._loads, self._now - zero)
            return with_news_of(self._timeline, leg, flight)
        return replace(
            leg,
            departure=times[0],
            arrival=times[1],
            planning_end=leg.planning_end and leg.planning_end + times[0] - leg.departure,
            expected=None,
            start=None,
            typed=leg.typed | {"departure", "arrival"},
        )

    def _added(self, name: str, sector: Sector, times: tuple[int, int], ids: dict[str, Leg]) -> Leg:
        if times[1] < self._now:
            raise InputError(f"{name} would have landed already, and the past stands.")
        date, route = moment_of(times[0]).date(), (sector.origin, sector.destination)
        zero, known = midnight(date), self._timeline.legs.values()
        twins = [leg for leg in known if (leg.origin, leg.destination) == route]
        others = [as_flight(self._timeline, leg) for leg in twins or islice(known, 50)]
        flight = like_others(others, name, route, times[0] - zero, times[1] - zero)
        flight = added_at(flight, self._loads, self._now - zero)
        leg = new_leg(flight, zero, date, self._timeline, ids)
        return replace(leg, start=flight.watch and flight.watch[0] + zero, typed=frozenset({ADDED}))


def _is_copy(heard: Heard, message: Message, sent: int | None) -> bool:
    """Whether the message repeats the one `heard`.

    The same text sent at another time is news, as with a second cancellation.
    """
    return heard.digest == message.digest and (None in (sent, heard.sent) or sent == heard.sent)


def _is_stale(leg: Leg, sent: int | None) -> bool:
    return sent is not None and any(h.sent is not None and h.sent > sent for h in leg.heard)


def _leg_at_station(message: Message, legs: Sequence[Leg], date: datetime.date) -> Leg:
    found = [leg for leg in legs if _is_at_station(leg, message)]
    flying = [leg for leg in found if not leg.cancelled]
    about = f"{message.flight} of {day_title(date)}"
    if not found:
        routes = listing(f"{leg.origin}–{leg.destination}" for leg in legs)
        raise InputError(f"{about} flies {routes}, which does not fit {message.station}.")
    if not flying:
        raise InputError(f"{about} is cancelled.")
    minute = next((time.minute for time in message.times.values()), 0)

    def distance(leg: Leg) -> int:
        return min(abs((minute - m + DAY // 2) % DAY - DAY // 2) for m in leg.times)

    return min(flying, key=distance)


def _is_at_station(leg: Leg, message: Message) -> bool:
    """Whether the message's station fits the leg. A leg whose airports are unknown fits any."""
    if _is_of_departure(message):
        stations = [leg.origin, *[leg.destination] * bool(leg.progress.diverted_from)]
    elif message.kind == "DIV":
        stations = [leg.destination, leg.progress.diverted_from]
    else:
        stations = [leg.destination]
    if message.airport and message.kind == "MVT" and same_airport(message.airport, leg.destination):
        stations.append(leg.origin)
    return not stations[0] or any(same_airport(own, message.station) for own in stations)


def _is_of_departure(message: Message) -> bool:
    return any(code in message.times for code in (*_LEAVING, "FR", "back on blocks"))


def _on_routes(message: Message, legs: Sequence[Leg]) -> Sequence[Leg]:
    origins = [origin for origin, _ in message.routes]
    found = [g for g in legs if not origins or any(same_airport(g.origin, o) for o in origins)]
    if not found:
        raise InputError(f"{message.flight} has no leg from {listing(origins)}.")
    return found


def with_movement(
    timeline: Timeline, leg: Leg, message: Message, loads: LoadModel, now: int, is_stale: bool
) -> Leg:
    """The leg after an MVT or DIV.

    `is_stale` means that the leg has already taken a message that was sent later. Then this one's
    actual times count, but not its estimates.
    """
    zero, flight = midnight(leg.date), as_flight(timeline, leg)
    times = {code: instant - zero for code, instant in _instants(leg, message).items()}
    left = times.get("AD", times["airborne"] - TAXI_OUT if "airborne" in times else None)
    if "RR" in times:
        leg = replace(leg, returned=max(times["RR"] + zero, leg.returned or 0))
    if left is not None and leg.returned and left + zero < leg.returned and "RR" not in times:
        return leg
    if airport := _diverted_to(flight, message, is_stale):
        flight = diverted(flight, airport, times_of(flight)[1], loads, now - zero)
    flight = _with_actual_times(flight, message, times, left)
    estimate = times_of(flight) if is_stale else _estimate(flight, times, left)
    return with_news_of(timeline, leg, retimed(flight, estimate, loads, now - zero))


def _instant_near(time: MessageTime, earliest: int) -> int:
    """The instant of a message's time. Without a day, the first such time from `earliest` on."""
    if time.day is None:
        return earliest + (time.minute - earliest) % DAY
    return midnight(date_near(moment_of(earliest).date(), time.day)) + time.minute


def _instants(leg: Leg, message: Message) -> dict[str, int]:
    """The message's times as instants. Each is read as following the first, even past midnight."""
    instants: dict[str, int] = {}
    earliest = max(leg.departure, leg.times[0] - DAY // 2) - EARLIEST
    for code, time in message.times.items():
        is_arrival = code not in _LEAVING
        first = next(iter(instants.values()), max(earliest, leg.times[0] - EARLIEST * 2))
        instants[code] = _instant_near(time, first if is_arrival or instants else earliest)
        if not leg.departure - DAY // 2 <= instants[code] <= leg.arrival + LATEST:
            raise InputError(f"Its {code} time is too far from the schedule of {leg.name}.")
    return instants


def _diverted_to(flight: Flight, message: Message, is_stale: bool) -> str:
    if message.kind == "DIV":
        # A stale or post-landing DIV counts only if no diversion is known yet.
        is_old = is_stale or flight.progress.arrived is not None
        return "" if is_old and flight.progress.diverted_from else message.airport
    is_return = "FR" in message.times or "back on blocks" in message.times
    return message.station if is_return else ""


def _with_actual_times(
    flight: Flight, message: Message, times: Mapping[str, int], left: int | None
) -> Flight:
    """The flight with the message's actual times.

    The earliest time off blocks and the latest time on blocks win, unless the message is a
    correction.
    """
    progress = flight.progress
    if "RR" in times:
        if progress.departed is None or progress.departed <= times["RR"]:
            progress = progress._replace(departed=None)
    elif left is not None:
        if progress.diverted_from and progress.arrived is not None and left > progress.arrived:
            flight = dataclasses.replace(flight, destination=progress.diverted_from)  # it flies on
            progress = progress._replace(arrived=None, diverted_from="")
        elif progress.departed is None or message.is_correction:
            progress = progress._replace(departed=left)
        elif "AD" in times:
            progress = progress._replace(departed=min(left, progress.departed))
    ends = [times[code] for code in ("AA", "on blocks", "FR", "back on blocks") if code in times]
    if ends:
        known = [] if progress.arrived is None or message.is_correction else [progress.arrived]
        progress = progress._replace(arrived=max(ends + known))
    departed, arrived = progress.departed, progress.arrived
    if departed is not None and arrived is not None and arrived <= departed:
        raise InputError(f"{flight.name} would have arrived before it left.")
    return dataclasses.replace(flight, progress=progress)


def _estimate(flight: Flight, times: Mapping[str, int], left: int | None) -> tuple[int, int]:
    """The expected departure and arrival. A new departure takes the arrival along."""
    departure, arrival = times_of(flight)
    leaves = flight.progress.departed
    if leaves is None:
        told = (
            times.get("ED"),
            times["EO"] - TAXI_OUT if "EO" in times else None,
            times["RR"] + AT_THE_RAMP if "RR" in times else None,
        )
        leaves = next((minute for minute in told if minute is not None), departure)
    elif left is None and times.keys() & {"ED", "EO"}:
        return departure, arrival  # these estimates date from before it left, so ignore them
    lands = times.get("EB", times["EA"] + TAXI_IN if "EA" in times else None)
    if lands is None:
        return leaves, arrival + leaves - departure
    if lands <= leaves and flight.progress.departed is not None:
        raise InputError(f"{flight.name} would arrive before it left.")
    return min(leaves, lands - 1), lands
