"""An office's rota in words: its cells, one person's days, and the ways to cover a shift."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from typing import NamedTuple

from flightdesk.analysis.hours import format_hours
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.wording import count
from flightdesk.office.records import Shift
from flightdesk.office.rota import OfficeRota
from flightdesk.office.sick_call import Cover, CoverStep
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import day_title
from flightdesk.project.wording import format_figure
from flightdesk.rota.cost import tally
from flightdesk.rota.result import RotaResult

LEAVE, SICK, SPARE = "Leave", "Sick", "spare"


class PersonRow(NamedTuple):
    """A row of one person's sheet."""

    date: datetime.date
    what: str
    desk: str = ""
    hours: str = ""


def code_of(rota: OfficeRota, person: str, date: datetime.date) -> str:
    """What a cell of the rota shows."""
    if duties := rota.duties.get((person, date)):
        return "+".join(duty.turn for duty in duties)
    day = rota.day(person, date)
    return SICK if day.sick else LEAVE if day.is_away else ""


def short_codes(turns: Iterable[str]) -> dict[str, str]:
    """A short code for each turn that tells it from the others, for narrow cells and typing."""
    names, codes = list(dict.fromkeys(turns)), dict[str, str]()
    kept = 3 if max(map(len, names), default=0) <= 3 else 2
    for name in names:
        others = [other.casefold() for other in names if other != name]
        initials = "".join(word if word.isdecimal() else word[0] for word in name.split())
        starts = (
            name[:n]
            for n in (1, 2, 3)
            if not any(o.startswith(name[:n].casefold()) for o in others)
        )
        taken = {*others, *map(str.casefold, codes.values())}
        choices = [name] if len(name) <= kept else [initials] * (" " in name) + [*starts, name]
        codes[name] = next((code for code in choices if code.casefold() not in taken), name)
    return codes


def describe_wall_hours(hours: tuple[int, int]) -> str:
    return "–".join(format_time(minute % DAY) for minute in hours)


def rows_on(rota: OfficeRota, person: str, date: datetime.date) -> list[PersonRow]:
    rows = [
        PersonRow(
            date,
            "Overtime" if s.overtime else s.turn,
            s.name,
            describe_wall_hours(rota.wall_hours(s)),
        )
        for s in rota.shifts.get((person, date), ())
    ]
    for turn in rota.day(person, date).spare:
        need = rota.problem.need(date, turn)
        rows.append(
            PersonRow(
                date, turn, SPARE, describe_wall_hours((need.opens, need.closes)) if need else ""
            )
        )
    return rows or [PersonRow(date, code_of(rota, person, date) or "Off")]


def describe_tally(rota: OfficeRota, person: str) -> str:
    own = tally(rota.problem, rota.rota.of(person))
    return (
        f"{count(own.shifts, 'shift')}, {format_hours(own.minutes)}, "
        f"{count(own.nights, 'night')}, {count(own.weekends, 'weekend')}"
    )


def describe_shift(rota: OfficeRota, shift: Shift) -> str:
    return f"{shift.name} on {day_title(shift.date)}, {describe_wall_hours(rota.wall_hours(shift))}"


def describe_result(result: RotaResult, is_mended: bool) -> str:
    assert result.cost
    figure = count(len(result.changes), "change") if is_mended else f"Cost {result.cost.total:,}"
    text = f"{figure}, with {count(result.cost.open, 'open shift')}, in {result.seconds:.1f} s."
    if result.contradictions:
        return f"{text} Some people's limits contradict each other: see the list."
    if result.status == "optimal":
        return f"{text} It is proved that no rota does better."
    bound = "" if is_mended else f" No rota costs less than {result.lower_bound:,}."
    return f"{text}{bound} It is not proved to be the best. {result.reason}".strip()


def describe_cover(timeline: Timeline, cover: Cover) -> str:
    parts = [_describe_step(timeline, cover, step) for step in cover.steps]
    if cover.closing:
        parts.append("the desk closes for the rest" if parts else f"Close {cover.shift.name}")
    return "; ".join(parts)


def _describe_step(timeline: Timeline, cover: Cover, step: CoverStep) -> str:
    name = timeline.people[step.person].name
    if step.overtime:
        since, until = (format_time(timeline.wall_time(m) % DAY) for m in step.overtime)
        shifts = timeline.shifts.values()
        stays = any(s.person == step.person and s.closes == step.overtime[0] for s in shifts)
        return f"{name} stays on until {until}" if stays else f"{name} comes early, at {since}"
    if step.date != cover.shift.date:
        does = f"takes their {step.takes}" if step.takes else f"is off on {day_title(step.date)}"
        return f"{name} {does}"
    if not step.gives_up:
        return f"{name} comes in for {step.takes} on a day off"
    if cover.way == "spare" or step is not cover.steps[0]:
        return f"{name}, spare on {step.gives_up}, takes {step.takes}"
    return f"{name} moves from {step.gives_up} to {step.takes}"


def describe_price(cover: Cover) -> str:
    parts = []
    if cover.steps:
        extra = f"{format_hours(cover.minutes)} more" if cover.minutes > 0 else "no more hours"
        parts.append(f"{extra}, up to {format_hours(cover.total)} in the period")
    if cover.wishes:
        parts.append(
            f"{'misses' if cover.wishes > 0 else 'meets'} wishes of weight {abs(cover.wishes)}"
        )
    if (closing := cover.closing) and closing.flights:
        was, then = map(format_figure, closing.peaks)
        parts.append(
            f"others take {count(closing.flights, 'flight')}, and the busiest of them "
            + (f"stays at {was}" if was == then else f"goes from {was} to {then}")
        )
        parts += [f"breaks {count(closing.broken, 'rule')} of the day"] * bool(closing.broken)
    elif closing:
        parts.append("no flights are planned on it yet")
    text = "; ".join(parts)
    return text[0].upper() + text[1:]
