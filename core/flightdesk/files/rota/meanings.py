"""What a sheet's codes and names mean. Whatever is not certain becomes a question."""

from __future__ import annotations

import datetime
import difflib
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from flightdesk.files.cells.text import header_key, narrow
from flightdesk.files.cells.turns import hours_in_name, parse_hour, says_absent
from flightdesk.files.rota import words
from flightdesk.files.rota.sheet import RotaSheet, SheetEntry
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.model.turn_table import Turn
from flightdesk.model.wording import count, listing
from flightdesk.office.records import key_of
from flightdesk.office.seating import Post

OFF, LEAVE = "off", "leave"
"""What a code may mean other than a turn."""
NEW, SKIP = "new", "skip"
"""What a name may mean other than a known person."""

_OFF = re.compile(
    r"(?:day |time )?off(?: day| duty)?|rdo|rest(?: day)?|free|not working|cancell?ed|frei|libre"
    r"|repos|folga"
)
_HOURS = re.compile(
    r"(?i)\(?(?<![\w:])(\d{1,4}(?:[:.h]\d\d){0,2}h?(?: ?[ap]\.?m?\b\.?)?) ?(?:[-–—]|to|bis) ?"
    r"(\d{1,4}(?:[:.h]\d\d){0,2}h?(?: ?[ap]\.?m?\b\.?)?)(?: ?\(?\+1\)?)?\)?$"
)
_HOW_TO_ANSWER = {
    "code": "Say what each means, as in --code X=off. It may be a turn, off or leave.",
    "name": "Say who each is, as in --name JD='Jo Doe'. It may also be new, or skip.",
}
_LIKELY = dict.fromkeys(("x", "o", "r", "0", "do", "rd"), OFF)
_LIKELY |= dict.fromkeys(("al", "a/l", "v", "vac", "hol", "sl", "s/l", "u"), LEAVE)


class RotaQuestion(NamedTuple):
    about: Literal["code", "name"]
    text: str
    place: str
    times: int
    likely: str
    """An answer to offer, or ''."""
    legend: str = ""


@dataclass
class UnderstoodRota:
    """A sheet with its codes as turns and its names as people. What is uncertain is in
    `questions`."""

    sheet: RotaSheet
    duties: dict[str, dict[datetime.date, list[Post]]] = field(default_factory=dict)
    """The posts worked, by name and then by date. An empty list is a day off."""
    leave: dict[str, set[datetime.date]] = field(default_factory=dict)
    codes: dict[str, str] = field(default_factory=dict)
    """Each code that was understood, as it is first written, and its meaning."""
    questions: list[RotaQuestion] = field(default_factory=list)

    def posts(self) -> Iterator[tuple[str, datetime.date, Post]]:
        """Each shift that someone works, with their name and its date."""
        for name, days in self.duties.items():
            for date, posts in days.items():
                yield from ((name, date, post) for post in posts)

    def require_answers(self) -> None:
        sentences = []
        for about, hint in _HOW_TO_ANSWER.items():
            if asked := [q for q in self.questions if q.about == about]:
                each = listing((f"{q.text!r} ({q.place})" for q in asked), 20)
                sentences.append(
                    f"The rota has {count(len(asked), f'unknown {about}')}: {each}. {hint}"
                )
        if sentences:
            raise InputError(" ".join(sentences))


def understand(
    sheet: RotaSheet,
    turns: Sequence[Turn],
    people: Collection[str] | None,
    codes: Mapping[str, str] | None = None,
    names: Mapping[str, str] | None = None,
) -> UnderstoodRota:
    """Match the sheet's codes to turns and its names to people, and collect the open questions.

    `codes` and `names` are the manager's answers. Without `people`, each name is a new person.
    """
    understood, book = UnderstoodRota(sheet), CodeBook(turns, codes or {}, sheet.legend)
    who = _people_meant(sheet, people, names or {})
    unknown: defaultdict[tuple[Literal["code", "name"], str], list[SheetEntry]] = defaultdict(list)
    spellings: dict[str, str] = {}
    for entry in sheet.entries:
        if (name := who.get(key_of(entry.name))) == "":
            continue
        if (meanings := book.meanings(entry.code)) is None:
            unknown["code", key_of(entry.code)].append(entry)
        elif entry.code:
            code = spellings.setdefault(key_of(entry.code), entry.code)
            understood.codes[code] = " + ".join(
                m if isinstance(m, str) else m.turn for m in meanings
            )
        if name is None:
            unknown["name", key_of(entry.name)].append(entry)
        else:
            _enter(understood, name, entry.date, meanings or ())
    for (about, _), (first, *others) in unknown.items():
        text = first.code if about == "code" else first.name
        likely = book.likely(text) if about == "code" else _likely_name(text, people or ())
        legend = sheet.legend.get(key_of(text), "") if about == "code" else ""
        understood.questions.append(
            RotaQuestion(about, text, first.place, len(others) + 1, likely, legend)
        )
    return understood


def _enter(
    understood: UnderstoodRota, name: str, date: datetime.date, meanings: Sequence[Post | str]
) -> None:
    if name not in understood.duties:
        understood.duties[name] = {day: [] for day in understood.sheet.dates_of_all}
    duties = understood.duties[name].setdefault(date, [])
    for meaning in meanings:
        if meaning == LEAVE:
            understood.leave.setdefault(name, set()).add(date)
        elif isinstance(meaning, Post):
            duties.append(meaning)


def _people_meant(
    sheet: RotaSheet, people: Collection[str] | None, answers: Mapping[str, str]
) -> dict[str, str]:
    """The person meant, by the key of each name that is understood; '' for one to leave out."""
    known = {key_of(name): name for name in (sheet.names if people is None else people)}
    written = {key_of(name): name for name in sheet.names}
    meant = dict(known)
    for name, answer in answers.items():
        key = key_of(name)
        if key_of(answer) in known:
            meant[key] = known[key_of(answer)]
        elif answer in (NEW, SKIP):
            meant[key] = known.get(key, written.get(key, name)) if answer == NEW else ""
        else:
            raise InputError(f"{name!r} cannot be {answer!r}: nobody has that name.")
    return meant


def _likely_name(text: str, people: Collection[str]) -> str:
    def parts(name: str) -> str:
        return " ".join(sorted(header_key(name).split()))

    known = {parts(name): name for name in people}
    close = difflib.get_close_matches(parts(text), known, 1, 0.85)
    return known[close[0]] if close else ""


class CodeBook:
    """What codes mean. A turn's or desk's name, hours that only one turn has, and plain words such
    as off are understood without asking."""

    def __init__(
        self, turns: Sequence[Turn], answers: Mapping[str, str], legend: Mapping[str, str]
    ) -> None:
        self._turns, self._legend = turns, legend
        self._named = {key_of(d.name): Post(t.name, d.name) for t in turns for d in t.desks}
        self._named |= {key_of(turn.name): Post(turn.name) for turn in turns}
        self._known: dict[str, tuple[Post | str, ...] | None] = {}
        for code, answer in answers.items():
            if not (meaning := self._named.get(key_of(answer)) or _plain_word(answer)):
                raise InputError(
                    f"{code!r} cannot mean {answer!r}. Give {self.describe_choices()}."
                )
            self._known[key_of(code)] = (meaning,)

    @property
    def choices(self) -> list[str]:
        return [*dict.fromkeys(turn.name for turn in self._turns), OFF, LEAVE]

    def describe_choices(self) -> str:
        return f"{', '.join(self.choices[:-1])} or {LEAVE}"

    def meanings(self, code: str) -> tuple[Post | str, ...] | None:
        if (key := key_of(code)) not in self._known:
            self._known[key] = self._work_out(" ".join(narrow(code).split()))
        return self._known[key]

    def likely(self, code: str) -> str:
        text = self._legend.get(key_of(code), code)
        fitting = self._with_hours(text) or self._with_hours(f"{text}:00")
        fitting = fitting or [t for t in self._turns if key_of(t.name).startswith(key_of(text))]
        plain_first = sorted(fitting, key=lambda turn: any(desk.tags for desk in turn.desks))
        return plain_first[0].name if fitting else _LIKELY.get(key_of(code), "")

    def _work_out(self, code: str) -> tuple[Post | str, ...] | None:
        own, told = self._certain(code), self._legend.get(key_of(code))
        if told and (by_legend := self._certain(told) or self._by_hours_alone(told)):
            # Where the sheet's L is leave and the office's a turn, the manager decides.
            own = by_legend if own is None else own if _is_same(own, by_legend) else None
        if own:
            return (own,)
        parts = [part.strip() for part in re.split(r"[+/,&]", code)]
        duties = [self._named.get(key_of(part)) for part in parts]
        return tuple(filter(None, duties)) if len(parts) > 1 and all(duties) else None

    def _certain(self, text: str) -> Post | str | None:
        if meaning := self._named.get(key_of(text)) or _plain_word(text):
            return meaning
        fitting = {turn.name for turn in self._with_hours(text)}
        if rest := _HOURS.sub("", text).strip(" ,:") if _HOURS.search(text) else "":
            duty = self._named.get(key_of(rest))
            return duty if duty and duty.turn in fitting else None
        return Post(fitting.pop()) if len(fitting) == 1 else None

    def _by_hours_alone(self, text: str) -> Post | None:
        fitting = {turn.name for turn in self._with_hours(text)}
        return Post(fitting.pop()) if len(fitting) == 1 else None

    def _with_hours(self, text: str) -> list[Turn]:
        """The turns whose hours or start the text gives. A bare 8 gives none: it may be a
        length."""
        timed = [
            (t, t.opens % DAY, t.closes % DAY)
            for t in self._turns
            if t.opens is not None and t.closes is not None
        ]
        match = _HOURS.search(text)
        if match and all(map(words.is_time, match.groups())):
            hours = [parse_hour(time) % DAY for time in match.groups()]
            return [turn for turn, *own in timed if own == hours]
        if len(text) > 2 and words.is_time(text) and not hours_in_name(text):
            return [turn for turn, opens, _ in timed if opens == parse_hour(text) % DAY]
        return []


def _is_same(first: Post | str, second: Post | str) -> bool:
    return (
        first[0] == second[0]
        if isinstance(first, Post) and isinstance(second, Post)
        else first == second
    )


def _plain_word(text: str) -> str | None:
    if re.fullmatch(r"[-–—−_.·]*", text) or _OFF.fullmatch(header_key(text)):
        return OFF
    return LEAVE if says_absent(text) else None
