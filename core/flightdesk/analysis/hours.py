"""Shift lengths and start times as people write them."""

import re
from collections.abc import Sequence
from itertools import groupby

from flightdesk.model.clock import DAY, format_time
from flightdesk.model.errors import InputError

_DECIMAL = re.compile(r"([0-9]{1,2}(?:\.[0-9]+)?)h?")
_WITH_MINUTES = re.compile(r"([0-9]{1,2})[:h]?([0-5][0-9])(?:h|m|min)?")


def parse_hours(text: str) -> int:
    """Parse '8', '8.5', '10:40', '10 h 40' or '0600' into minutes."""
    bare = re.sub(r"\s*(h|min)\s*", r"\1", text.strip().lower())
    if match := _DECIMAL.fullmatch(bare):
        return round(float(match[1]) * 60)
    if match := _WITH_MINUTES.fullmatch(bare):
        return int(match[1]) * 60 + int(match[2])
    raise InputError(f"Cannot read {text.strip()!r} as hours: write it like 8, 8.5 or 10:40.")


def parse_lengths(text: str) -> tuple[int, ...]:
    """Parse a list such as '8, 10:40, 12' into minutes."""
    return tuple(map(parse_hours, _items(text)))


def parse_starts(text: str, step: int = 1) -> tuple[int, ...]:
    """'06:00, 14:00-15:00' as minutes of the day. A range goes in steps, and may pass midnight."""
    starts: list[int] = []
    for item in _items(re.sub(r"\s*[-–]\s*", "-", text)):
        ends = [parse_hours(end) for end in item.split("-", 1)]
        if max(ends) > DAY:
            raise InputError(f"A shift starts between 00:00 and 24:00, not at {item}.")
        first, last = ends[0], ends[-1] + (DAY if ends[-1] < ends[0] else 0)
        starts += (minute % DAY for minute in (*range(first, last, step), last))
    return tuple(starts)


def format_hours(minutes: int) -> str:
    """Minutes as text: '8 h', '10 h 40'."""
    return f"{minutes // 60} h" + (f" {minutes % 60:02d}" if minutes % 60 else "")


def format_hour(first: int | None) -> str:
    """The hour from this minute: '14:00–15:00'."""
    return "–" if first is None else f"{format_time(first)}–{format_time(first + 60)}"


def format_lengths(lengths: Sequence[int]) -> str:
    return ", ".join(map(format_hours, lengths))


def format_starts(starts: Sequence[int]) -> str:
    """Sorted minutes of the day as text, with each unbroken run as a range."""
    runs = groupby(enumerate(starts), key=lambda pair: pair[1] - pair[0])
    times = ([format_time(minute) for _, minute in run] for _, run in runs)
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in times)


def _items(text: str) -> list[str]:
    """Split a list at commas, semicolons and spaces, keeping '10 h 40' as one item."""
    joined = re.sub(r"(?i)\s*h(?:\s*([0-5][0-9])\b(?![:.]|\s*h))?", r"h\1", text)
    return [item for item in re.split(r"[\s,;]+", joined) if item]
