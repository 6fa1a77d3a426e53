"""IATA movement messages (MVT, DIV and ASM), read from their telex text. All times are UTC."""

import datetime
import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError

MOST_CHARACTERS, MOST_MESSAGES = 20_000_000, 100_000  # the most that one call reads
LONGEST_MESSAGE, MOST_LEGS = 4000, 20  # a telex has under 4,000 characters
_KINDS = ("MVT", "MVA", "DIV", "ASM")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_FLIGHT = r"(?:[A-Z]{3}|[A-Z]\d|\d[A-Z]|[A-Z]{2}) ?\d{1,4}[A-Z]?"
_TIME = r"\d{6}|\d{4}"
_HEADING = re.compile(rf"(?:(COR|PDM) )?({'|'.join(_KINDS)})")
_ADDRESS = re.compile(r"ZCZC.*|(Q[A-Z] )?([A-Z]{3}[A-Z\d]{4,5} ?)+|\.[A-Z\d]{7,8}\b.*|COR|PDM")
_OPENING = re.compile(r"ZCZC.*|Q[A-Z] [A-Z]{3}[A-Z\d]{4,5}\b.*|\.[A-Z\d]{7,8}\b.*|COR|PDM")
_SENT = re.compile(r"\.[A-Z\d]{7,8} (?:[A-Z\d]{2}/)?(\d{6})\b.*")
_IDENTITY = re.compile(rf"({_FLIGHT})/(\d\d?)\.[A-Z\d-]{{0,10}}\.([A-Z]{{3,4}})")
_DATED = re.compile(rf"({_FLIGHT})/(\d\d)([A-Z]{{3}})?(\d\d)?\b")
_LEG = re.compile(rf"([A-Z]{{3}})({_TIME})(?:/\S*)? ([A-Z]{{3}})({_TIME})(?:/\S*)?(?: .*)?")
_MOVEMENT = re.compile(r"(AD|AA|FR|ED|EO|EA|EB|RR)(?![A-Z])(\S*)")
_OTHER_LINE = re.compile(r"(E?DLA?|PX|NI|RC|DR|FLD|CRT|MAP|TOF|TOW|ZFW|ALC)[ \d/A-Z].*")
_SECOND_TIME = {"AD": "airborne", "AA": "on blocks", "FR": "back on blocks"}
_ACTIONS = ("NEW", "CNL", "RIN", "TIM", "RRT", "RPL", "FLT")
_IDLE_ACTIONS = ("ADM", "CON", "EQT")  # they change nothing that a desk depends on


class MessageTime(NamedTuple):
    minute: int
    day: int | None = None
    """The day of the month, if the message gives it."""


class Sector(NamedTuple):
    origin: str
    departure: MessageTime
    destination: str
    arrival: MessageTime


@dataclass(frozen=True)
class Message:
    kind: str
    """MVT, DIV, or an ASM's action."""
    flight: str
    day: int
    month: int | None = None
    year: int | None = None
    """With `month` and `day`, the UTC date of the flight's scheduled departure."""
    station: str = ""
    times: Mapping[str, MessageTime] = field(default_factory=dict)
    """The times by code, such as EA. AD, AA and FR keep their second time under `_SECOND_TIME`."""
    airport: str = ""
    """The airport of the estimated arrival."""
    sectors: tuple[Sector, ...] = ()
    routes: tuple[tuple[str, str], ...] = ()
    """The (origin, destination) of the legs that the message is limited to, if it names any."""
    new_name: str = ""
    sent: MessageTime | None = None
    is_correction: bool = False
    digest: int = 0
    """A checksum of its words, without its addresses."""


def split_messages(text: str) -> list[str]:
    """Split a text into one text for each message, and for each part of an ASM with several."""
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"At most {MOST_CHARACTERS:,} characters of messages are read at once.")
    texts: list[str] = []
    for lines in _telexes(text):
        texts += map("\n".join, _parts(lines))
        if len(texts) > MOST_MESSAGES:
            raise InputError(f"At most {MOST_MESSAGES:,} messages are read at once.")
    return texts


def _telexes(text: str) -> Iterator[list[str]]:
    """The lines of each telex. One ends at an empty line, an end mark or the next heading, but an
    empty line may also follow its addresses."""
    lines: list[str] = []
    has_body = False
    text = re.sub(r"\r+\n?", "\n", text).replace("\x03", "\n\n").replace("\x02", "\n")
    for written in text.split("\n"):
        line = " ".join(re.sub(r"[\x00-\x1f\ufeff\ud800-\udfff]", " ", written).upper().split())
        is_end = line in ("", "NNNN", "=")
        if has_body and (is_end or _HEADING.fullmatch(line) or _OPENING.fullmatch(line)):
            yield lines
            lines, has_body = [], False
        if not is_end:
            lines.append(line.removesuffix("=").rstrip())
            has_body = has_body or not _ADDRESS.fullmatch(line)
    if lines:
        yield lines


def _parts(lines: list[str]) -> Iterator[list[str]]:
    first = next((k for k, line in enumerate(lines) if _is_action(line)), None)
    if first is None or "//" not in lines[first:] or sum(map(len, lines)) > LONGEST_MESSAGE:
        yield lines
        return
    for part in "\n".join(lines[first:]).split("\n//"):
        if (own := part.strip().splitlines()) and not own[0].startswith("SI"):
            yield lines[:first] + own


def _is_action(line: str) -> bool:
    return re.split("[ /]", line[:4])[0] in (*_ACTIONS, *_IDLE_ACTIONS)


def parse_message(text: str) -> Message:
    """Parse one text from `split_messages`. Raises InputError, saying what cannot be read."""
    if len(text) > LONGEST_MESSAGE:
        raise InputError(f"It is longer than {LONGEST_MESSAGE:,} characters.")
    lines = text.splitlines()
    place = next((k for k, line in enumerate(lines) if _HEADING.fullmatch(line)), None)
    if place is None:
        raise InputError("It is no MVT, DIV or ASM message.")
    marks, body = [*lines[:place], *lines[place].split()], lines[place + 1 :]
    is_correction = "COR" in marks or "COR" in body[:1]
    body = [line for line in body if line not in ("COR", "PDM")]
    if len(body) < 2:
        raise InputError("It ends before it says what has happened.")
    stamps = (found[1] for line in marks if (found := _SENT.fullmatch(line)))
    # a PDM is a copy, sent later than the original
    stamp = None if "PDM" in marks else next(stamps, None)
    about = _schedule_change(body) if marks[-1] == "ASM" else _movement(marks[-1], body)
    digest = zlib.crc32("\n".join((marks[-1], "COR" * is_correction, *body)).encode("utf-8"))
    sent = _time(stamp, "The time of sending") if stamp else None
    return replace(about, sent=sent, is_correction=is_correction, digest=digest)


def _movement(kind: str, body: Sequence[str]) -> Message:
    if not (identity := _IDENTITY.fullmatch(body[0])):
        raise InputError(f"{_quoted(body[0])} is not of the form XA603/10.N503XA.JFK.")
    times: dict[str, MessageTime] = {}
    airport, day = "", int(identity[2])
    for line in body[1:]:
        if line.startswith("SI"):
            break
        if leg_day := re.fullmatch(r"FLD(\d\d)", line):
            day = int(leg_day[1])
        elif not _OTHER_LINE.fullmatch(line):
            airport = _read_times(line, times) or airport
    if kind == "DIV" and not airport:
        raise InputError("It does not say where the flight goes, as in EA1850 ONT.")
    kind = "DIV" if kind == "DIV" else "MVT"
    return Message(kind, identity[1], _day(day), station=identity[3], times=times, airport=airport)


def _read_times(line: str, times: dict[str, MessageTime]) -> str:
    """Adds the line's times to `times`, and returns the airport that it names."""
    airport = ""
    for word in re.sub(r"\b(AD|AA|FR|ED|EO|EA|EB|RR) (?=\d)", r"\1", line).split():
        if found := _MOVEMENT.fullmatch(word):
            code, (first, _, second) = found[1], found[2].partition("/")
            if not (first or second) or (second and code not in _SECOND_TIME):
                raise InputError(f"{_quoted(word)} lacks its time, or has one too many.")
            given = (code, first), (_SECOND_TIME.get(code, ""), second)
            times |= {name: _time(digits, _quoted(word)) for name, digits in given if digits}
        elif re.fullmatch("[A-Z]{3,4}", word) and "EA" in times:
            airport = word
        elif not re.fullmatch(r"NI\d{4,6}", word):
            raise InputError(f"{_quoted(line)} is not understood.")
    return airport


def _schedule_change(body: Sequence[str]) -> Message:
    if body[0] == "LT":
        raise InputError("Its times are local ones, and only UTC is read.")
    first = next((k for k, line in enumerate(body[:-1]) if _is_action(line)), None)
    if first is None:
        raise InputError(f"It has none of the actions {', '.join(_ACTIONS)}, or names no flight.")
    action, line = body[first][:3], body[first + 1]
    if not (dated := _DATED.match(line)) or (dated[3] and dated[3] not in _MONTHS):
        raise InputError(f"{_quoted(line)} is not of the form XA603/10MAR08.")
    rest, routes = line[dated.end() :].strip(), list[tuple[str, str]]()
    if stops := re.match(r"[A-Z]{3}(/[A-Z]{3})+\b", rest):
        routes = list(pairwise(stops[0].split("/")))
    renamed = re.search(rf"(?:^| )({_FLIGHT})(?:/\S+)?$", rest) if action == "FLT" else None
    if action == "FLT" and not renamed:
        raise InputError("It does not give the flight's new number.")
    sectors = tuple(_sectors(body[first + 2 :]))
    if action in ("NEW", "TIM", "RRT", "RPL") and not 1 <= len(sectors) <= MOST_LEGS:
        raise InputError(f"It needs 1 to {MOST_LEGS} legs of the form JFK101500 LGB101935.")
    return Message(
        action,
        dated[1],
        _day(int(dated[2])),
        _MONTHS.index(dated[3]) + 1 if dated[3] else None,
        2000 + int(dated[4]) if dated[4] else None,
        sectors=sectors,
        routes=tuple(routes),
        new_name=renamed[1] if renamed else "",
    )


def _sectors(lines: Sequence[str]) -> Iterator[Sector]:
    for line in lines:
        if line.startswith("SI "):
            return
        if leg := _LEG.fullmatch(line):
            departure, arrival = (_time(leg[k], _quoted(line)) for k in (2, 4))
            yield Sector(leg[1], departure, leg[3], arrival)
        elif re.match(r"[A-Z]{3}\d{3}", line):
            raise InputError(f"{_quoted(line)} is not a leg of the form JFK101500 LGB101935.")


def _time(digits: str, where: str) -> MessageTime:
    if re.fullmatch(_TIME, digits, re.ASCII):
        hour, minute = int(digits[-4:-2]), int(digits[-2:])
        day = int(digits[:2]) if len(digits) == 6 else None
        if minute < 60 and hour * 60 + minute <= DAY and (day is None or 1 <= day <= 31):
            return MessageTime(hour * 60 + minute, day)
    raise InputError(f"{where} has no time of the form HHMM or DDHHMM.")


def _day(day: int) -> int:
    if not 1 <= day <= 31:
        raise InputError(f"A month has no day {day}.")
    return day


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:40]}…")


def date_near(
    near: datetime.date, day: int, month: int | None = None, year: int | None = None
) -> datetime.date:
    """The nearest date with that day of the month, and that month and year if they are given."""
    months = (divmod(near.year * 12 + near.month - 1 + ahead, 12) for ahead in range(-6, 7))
    dates = []
    for own_year, own_month in [(year, month - 1)] if year and month else months:
        if month in (None, own_month + 1):
            with suppress(ValueError):
                dates.append(datetime.date(own_year, own_month + 1, day))
    if not dates:
        raise InputError(f"Its month has no day {day}.")
    return min(dates, key=lambda date: abs(date - near))
