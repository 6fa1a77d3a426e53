"""The board and the feed: what they hold, and where they are written."""

from __future__ import annotations

import csv
import datetime
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote

import msgspec
from msgspec import Struct

from flightdesk.files.atomic import require_writable
from flightdesk.files.tables.csv_text import guarded
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.flight import FlightNames
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.wording import listing
from flightdesk.office.record.report import holders_of
from flightdesk.office.records import format_instant, moment_of
from flightdesk.office.telling.briefing import DutyBriefing, OnDuty, remarks_for
from flightdesk.office.telling.handover import NOTES_SINCE
from flightdesk.office.telling.wording import (
    clock_name,
    describe_break,
    describe_home,
    describe_now,
    describe_remark,
    format_wall_time,
    slip_lines,
)
from flightdesk.office.timeline import Timeline
from flightdesk.office.work import Held, person_or_desk

MARK = '<meta name="generator" content="Flightdesk board">'
RELOAD_SECONDS = 15
NEAR = 0.9  # of the alert level, from which a load shows amber
SHOWN_ON_THE_WALL = 3  # releases due, on each card
USUAL_FIELDS = ("carrier", "number", "date", "origin", "desk", "dispatcher", "from", "until")
FIELDS = (*USUAL_FIELDS, "flight", "destination", "departure", "arrival")
DAYS = 4  # days in the feed, from yesterday on
Columns = tuple[tuple[str, str], ...]
"""The feed's columns, each as a field and its header."""
Wanted = str | Sequence[str] | Mapping[str, str]
USUAL_COLUMNS: Columns = tuple((field, field) for field in USUAL_FIELDS)
SETTING = "board-and-feed"
USUAL_STALE = 10


class Outlets(Struct, frozen=True, omit_defaults=True):
    """Where an office's board and feed are written, and how."""

    board: str = ""
    stale: int = USUAL_STALE
    """The age in minutes at which the board warns."""
    feed: str = ""
    columns: Columns = USUAL_COLUMNS
    office: str = ""
    """The office file that these were set for. A copy must not overwrite the real board."""

    @classmethod
    def of(cls, timeline: Timeline) -> Outlets:
        try:
            return msgspec.convert(timeline.setting(SETTING, {}), cls)
        except msgspec.ValidationError as error:
            raise InputError(f"The office's setting {SETTING} is damaged: {error}.") from error

    def require_suffixes(self) -> None:
        for what, path, suffixes in (
            ("board", self.board, (".html", ".htm")),
            ("feed", self.feed, (".csv",)),
        ):
            if path and Path(path).suffix.lower() not in suffixes:
                raise InputError(f"The {what}'s name must end in {suffixes[0]}: {path} does not.")

    def require_fit(self, before: Outlets) -> None:
        """Refuses bad settings, and a new path at which there is some other file."""
        require_whole("The board's age for a warning, in minutes,", self.stale, 2, DAY)
        self.require_suffixes()
        headers = ",".join(header for _, header in self.columns)
        for what, path, was, sign in (
            ("board", self.board, before.board, MARK),
            ("feed", self.feed, before.feed, f"{headers}\r\n"),
        ):
            if path and path != was:
                require_writable(path)
                if (start := _start_of(Path(path))) and sign not in start:
                    raise InputError(
                        f"{path} exists, and is not this {what}. Choose another name, or delete it."
                    )


def _start_of(path: Path) -> str:
    if not path.exists():
        return ""
    with path.open("rb") as file:
        return file.read(1000).decode("utf-8", "replace")


class Html(str):
    """Markup. Any other text is escaped as it goes into a tag."""


def tag(name: str, *content: object, **attributes: object) -> Html:
    named = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
    )
    inside = "".join(part if isinstance(part, Html) else escape(str(part)) for part in content)
    return Html(f"<{name}{named}>{inside}</{name}>")


def board_bytes(
    briefing: DutyBriefing, title: str, written: datetime.datetime, stale: int
) -> bytes:
    """The board: one HTML file for the wall, and with #NAME for a dispatcher's own screen.

    It warns once it is `stale` minutes old by the clock of the computer that shows it.
    """
    timeline, now = briefing.timeline, briefing.now
    remarks = remarks_for(timeline, set(), set(), now - NOTES_SINCE, now)
    alert = timeline.set_up.alert_level
    body = tag(
        "body",
        tag("p", id="stale", role="alert", hidden=""),
        tag(
            "header",
            tag("h1", tag("a", title, href="#")),
            tag("span", describe_now(timeline, now)),
            tag("span", "" if alert is None else f"Alert level {alert:g}", class_="muted"),
            tag("span", f"Written {written:%Y-%m-%d %H:%M %Z}", id="age", class_="muted"),
        ),
        *(tag("p", describe_remark(briefing.work, remark), class_="note") for remark in remarks),
        tag("p", id="absent", hidden=""),
        tag("main", *_cards(briefing)),
        tag("script", Html(_resource("board.js"))),
        data_written=round(written.timestamp() * 1000),
        data_stale=stale,
        data_reload=RELOAD_SECONDS,
    )
    head = tag(
        "head",
        Html(f'<meta charset="utf-8">{MARK}<meta name="viewport" content="width=device-width">'),
        tag("noscript", Html(f'<meta http-equiv="refresh" content="{RELOAD_SECONDS}">')),
        tag("title", title),
        tag("style", Html(_resource("board.css"))),
    )
    return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n".encode("utf-8", "replace")


def _resource(name: str) -> str:
    return files("flightdesk_resources").joinpath("board", name).read_text("utf-8")


def _cards(briefing: DutyBriefing) -> Iterator[Html]:
    if not briefing.on_duty:
        yield tag("p", "Nobody is on duty.", class_="note")
    slips = {slip.shift.id: slip_lines(briefing.work, slip) for slip in briefing.slips}
    for duty in (*briefing.on_duty, *briefing.coming_on):
        yield _card(briefing, duty, slips.get(duty.shift.id, []))


def _card(briefing: DutyBriefing, duty: OnDuty, slip: list[str]) -> Html:
    work, timeline, shift, now = briefing.work, briefing.timeline, duty.shift, briefing.now
    name, is_coming = duty.dispatcher or shift.name, shift.span[0] > now
    home = describe_home(timeline, duty)
    hours = (
        f"from {format_wall_time(timeline, shift.span[0])}"
        if is_coming
        else home and f"until {home}"
    )
    where = filter(None, (duty.dispatcher and shift.name, describe_break(timeline, duty) or hours))
    remarks = remarks_for(timeline, {shift.id}, {held.leg.id for held in duty.flights}, 1, 0)
    due = (
        tag(
            "span",
            tag("b", format_wall_time(timeline, held.release or 0)),
            " ",
            work.names.shown(held.leg.name),
        )
        for held in duty.releases[:SHOWN_ON_THE_WALL]
    )
    more = len(duty.releases) - SHOWN_ON_THE_WALL
    return tag(
        "section",
        tag("h2", tag("a", name, href=f"#{quote(name)}"), tag("small", ", ".join(where))),
        tag(
            "p",
            *(_load(briefing, duty.load), " now ", _load(briefing, duty.load_ahead)),
            " in 2 h",
            class_="loads",
        ),
        tag(
            "p",
            tag("span", "Due" * bool(duty.releases), class_="muted"),
            *due,
            tag("span", f"+{more}" if more > 0 else ""),
            class_="due wall",
        ),
        tag("p", "Changes: see your slip" * bool(slip), class_="slip wall"),
        *(tag("p", line, class_="slip own") for line in slip),
        *(tag("p", describe_remark(work, remark), class_="note own") for remark in remarks),
        _flights(briefing, duty.flights),
        class_="coming" * is_coming,
        data_person=duty.dispatcher,
        data_desk=shift.name,
    )


def _load(briefing: DutyBriefing, load: float) -> Html:
    alert = briefing.timeline.set_up.alert_level
    tone = "" if alert is None else "above" if load > alert else "near" * (load > NEAR * alert)
    return tag("b", f"{load:g}", "!" * (tone == "above"), class_=tone)


def _flights(briefing: DutyBriefing, flights: Iterable[Held]) -> Html:
    work, timeline, now = briefing.work, briefing.timeline, briefing.now
    zulu = " Z" * timeline.is_utc

    def time(instant: int) -> str:
        return format_time(instant % DAY)

    def cells(held: Held) -> tuple[str, ...]:
        leg, due = held.leg, held.release if held.is_to_release(now) else None
        late = leg.times[0] - leg.departure
        taking = f"{person_or_desk(timeline, held.giver)} at {time(held.since)}{zulu}"
        return (
            *(("", "") if due is None else (time(due), format_wall_time(timeline, due))),
            work.names.shown(leg.name),
            "–".join(filter(None, (leg.origin, leg.destination))),
            time(leg.times[0]) + f" (+{late})" * (late > 0),
            time(leg.times[1]),
            "in the air" if leg.times[0] <= now else "released" * bool(leg.progress.released),
            taking * (held.giver is not None and held.since > now),
            f"{person_or_desk(timeline, held.taker)} at {time(held.until)}{zulu}"
            * (held.taker is not None),
        )

    def urgency(held: Held) -> tuple[bool, int]:
        is_due = held.is_to_release(now)
        return not is_due, (held.release or 0) if is_due else held.leg.times[1]

    headers = (
        *(f"Release due{zulu}", clock_name(timeline, now), "Flight", "Route", f"Departs{zulu}"),
        *(f"Arrives{zulu}", "State", "Take from", "Hand to"),
    )
    rows = [cells(held) for held in sorted(flights, key=urgency)]
    has_two_clocks = timeline.wall_time(now) != now
    kept = [
        k for k in range(len(headers)) if any(r[k] for r in rows) and (k != 1 or has_two_clocks)
    ]
    body = (tag("tr", *(tag("td", row[k]) for k in kept)) for row in rows)
    return tag("table", tag("tr", *(tag("th", headers[k]) for k in kept)), *body, class_="own")


def feed_columns(wanted: Wanted) -> Columns:
    """Reads 'carrier=AL,number', a list of such parts, or a mapping of fields to headers."""
    if isinstance(wanted, Mapping):
        pairs = list(wanted.items())
    else:
        parts = wanted.split(",") if isinstance(wanted, str) else wanted
        pairs = [part.partition("=")[::2] for part in parts if part.strip()]
    columns = tuple((f.strip().lower(), " ".join(h.split()) or f.strip()) for f, h in pairs)
    if not columns:
        raise InputError("The feed needs at least one column.")
    for field, header in columns:
        if field not in FIELDS:
            raise InputError(f"The feed has no column {field!r}. It has {listing(FIELDS)}.")
        if sum(header == other for _, other in columns) > 1:
            raise InputError(f"Two columns of the feed are headed {header!r}.")
    return columns


def feed_bytes(timeline: Timeline, now: int, columns: Columns) -> bytes:
    """The feed: a CSV of who has which leg, for the flight planning system."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header for _, header in columns)
    writer.writerows([row[field] for field, _ in columns] for row in _rows(timeline, now))
    return text.getvalue().encode("utf-8", "replace")


def _rows(timeline: Timeline, now: int) -> Iterator[dict[str, str]]:
    """Yield a row for each holding, and for each leg without a desk. Cancelled legs have none."""
    legs = timeline.legs_in(Stretch(timeline.date_at(now) - ONE_DAY, DAYS))
    names = FlightNames(leg.name for leg in legs)

    def when(instant: int) -> str:
        return format_instant(instant) if timeline.is_utc else format_instant(instant)[:-1]

    for leg in (leg for leg in legs if not leg.cancelled):
        carrier, number = names.split(leg.name)
        about = {
            "carrier": carrier,
            "number": guarded(number),
            "flight": guarded(leg.name),
            "date": moment_of(leg.departure).date().isoformat(),
            "origin": guarded(leg.origin),
            "destination": guarded(leg.destination),
            "departure": when(leg.departure),
            "arrival": when(leg.arrival),
        }
        held = [(h.desk, h.dispatcher, h.since, h.until) for h in holders_of(timeline, leg)]
        for desk, dispatcher, since, until in held or [("", "", *timeline.span(leg))]:
            people = {"desk": guarded(desk), "dispatcher": guarded(dispatcher)}
            yield about | people | {"from": when(since), "until": when(until)}
