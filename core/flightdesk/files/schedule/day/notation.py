"""What a bare number means: 605 is 06:05 or 10:05, and only the whole column can tell."""

from collections import Counter
from collections.abc import Mapping
from statistics import median

from flightdesk.files.cells.dates import SERIAL_DAYS
from flightdesk.files.cells.times import NUMBER
from flightdesk.files.schedule.reading import Findings
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError

_NAMES = {
    "hhmm": "HHMM",
    "hhmmss": "HHMMSS",
    "hh.mm": "hours and minutes",
    "minutes": "minutes",
    "seconds": "seconds",
    "hours": "decimal hours",
    "days": "a spreadsheet's fractions of a day",
}


def time_notation(cells: Mapping[str, int], chosen: str, unit: str, findings: Findings) -> str:
    """What bare numbers in the columns of times mean, such as "hhmm"; "" to refuse each one.

    `cells` counts each text in those columns, and `unit` is what their header says.
    """
    numbers = _Numbers(cells)
    if chosen != "auto" or not numbers.total:
        return "hhmm" if chosen == "auto" else chosen
    notation = _decimal_times(numbers) if numbers.has_decimals else _whole_times(numbers, unit)
    if not notation:
        if 2 * numbers.total < sum(times for cell, times in cells.items() if cell.strip()):
            return ""  # strays among proper times, each reported with its row
        raise InputError(_unclear("time", numbers.example))
    could_be_minutes = numbers.total < 20 and numbers.values[-1] <= DAY and not numbers.past_59()
    if notation == "hhmm" and not numbers.padded and could_be_minutes:
        findings.doubt(_assumed("time", numbers.example, notation), "times as HHMM")
    elif not (notation == "hhmm" and (numbers.padded or numbers.total >= 20)):
        findings.note(_assumed("time", numbers.example, notation), f"times as {_NAMES[notation]}")
    return notation


class _Numbers:
    """A column's bare numbers, split at the decimal mark. Unix times need no notation and are left
    out."""

    def __init__(self, cells: Mapping[str, int]) -> None:
        self.counts: Counter[tuple[str, str]] = Counter()
        self.example = ""
        for cell, times in cells.items():
            whole, _, part = cell.strip().replace(",", ".").partition(".")
            if NUMBER.fullmatch(cell.strip()) and len(whole) < 9:
                self.counts[whole, part] += times
                self.example = self.example or cell.strip()
        self.total = self.counts.total()
        self.values = sorted(float(f"{whole}.{part}") for whole, part in self.counts.elements())
        self.has_decimals = any(part.strip("0") for _, part in self.counts)
        self.padded = any(len(whole) > 1 and whole[0] == "0" for whole, _ in self.counts)
        # Not the largest, so that one slip of the finger cannot change the whole column's meaning.
        self.high = self.values[self.total * 9 // 10 - (self.total > 2)] if self.total else 0

    def past_59(self) -> int:
        """How many numbers cannot be hours and minutes, since the minutes would pass 59."""
        return sum(
            times
            for (whole, part), times in self.counts.items()
            if int(part.ljust(2, "0")[:2] if self.has_decimals else whole[-2:].lstrip("-")) > 59
        )

    def often_past_59(self) -> bool:
        """Whether too many end in 60 to 99 for typing errors. Four in ten counts of minutes do."""
        return self.past_59() >= max(2, 0.19 * self.total)


def _decimal_times(numbers: _Numbers) -> str:
    if int(numbers.high) in SERIAL_DAYS:
        return "days"
    if numbers.high < 2 and any(len(part) != 2 for _, part in numbers.counts):
        return "days"
    if numbers.high >= 48:
        return "hhmm"  # the few numbers with decimals then become bad rows
    return _hours_or_minutes(numbers)


def _hours_or_minutes(numbers: _Numbers) -> str:
    """Whether decimals are "hours" or "hh.mm"; "" if unclear.

    Half past six is 6.30 to most people, and 6.5 to a program.
    """
    parts = [part for _, part in numbers.counts]
    if numbers.often_past_59() or any(len(part.rstrip("0")) > 2 for part in parts):
        return "hours"
    if numbers.padded and all(len(part) == 2 for part in parts):
        return "hh.mm"
    if all(part.rstrip("0") in ("", "25", "5", "75") for part in parts):
        return "hours" if numbers.past_59() else ""
    # Decimal hours would not stay under .60 for long, nor fall on steps of .05 such as .05 and .55.
    fives = any(part.ljust(2, "0")[1] == "5" and part != "25" for part in parts)
    return "hh.mm" if fives or len(parts) >= 8 or all(len(p) == 2 for p in parts) else ""


def _whole_times(numbers: _Numbers, unit: str) -> str:
    if numbers.high >= 4800:
        return _long_times(numbers)
    if numbers.padded:
        return "hhmm" if any(len(whole) > 2 for whole, _ in numbers.counts) else ""
    if numbers.values[-1] < 60:
        return ""
    return "minutes" if unit == "minutes" or numbers.often_past_59() else "hhmm"


def _long_times(numbers: _Numbers) -> str:
    if numbers.values[0] >= SERIAL_DAYS.start and numbers.values[-1] - numbers.values[0] < 400:
        return ""  # dates with no time of day
    seconds = all(value % 60 == 0 for value in numbers.values)
    hhmmss = all(value % 100 == 0 and value % 10_000 < 6000 for value in numbers.values)
    if hhmmss and (numbers.padded or not seconds):
        return "hhmmss"
    return "seconds" if seconds and not hhmmss else ""


def _unclear(kind: str, example: str) -> str:
    return (
        f"A {kind} such as {example} can be read in more than one way. Write it as HH:MM, or say "
        f"what it means: --{kind}s hhmm (hours and minutes), --{kind}s minutes or --{kind}s hours."
    )


def _assumed(kind: str, example: str, notation: str) -> str:
    return f"A {kind} such as {example} was read as {_NAMES[notation]}; --{kind}s changes that."


def duration_notation(
    cells: Mapping[str, int],
    chosen: str,
    unit: str,
    likely: Mapping[str, float],
    findings: Findings,
) -> str:
    """What bare numbers in the column of durations mean, such as "minutes".

    `likely` gives, for some of the cells, the minutes that such a flight would take.
    """
    numbers = _Numbers(cells)
    if chosen != "auto" or not numbers.total:
        return "minutes" if chosen == "auto" else chosen
    known = unit if unit in ("seconds", "minutes", "hours") else _by_likely_lengths(likely)
    notation = known or _durations(numbers)
    if not notation:
        raise InputError(_unclear("duration", numbers.example))
    could_be_hhmm = notation == "minutes" and numbers.values[-1] >= 100 and not numbers.past_59()
    say = findings.doubt if could_be_hhmm and not known else findings.note
    say(_assumed("duration", numbers.example, notation))
    return notation


def _by_likely_lengths(likely: Mapping[str, float]) -> str:
    """Minutes or HHMM, where only one of them fits the distances."""
    misfits: dict[str, list[float]] = {"minutes": [], "hhmm": []}
    for cell, minutes in likely.items():
        if cell.isdecimal() and 3 <= len(cell) <= 4:
            hours, rest = divmod(int(cell), 100)
            misfits["minutes"].append(abs(int(cell) / minutes - 1))
            misfits["hhmm"].append(abs((hours * 60 + rest) / minutes - 1) if rest < 60 else 1)
    fitting = [name for name, found in misfits.items() if found and median(found) < 0.2]
    is_sure = len(fitting) == 1 and max(map(median, misfits.values())) > 0.33
    could_be_hhmm = all(int(cell[-2:]) < 60 for cell in likely if cell.isdecimal())
    return fitting[0] if is_sure and could_be_hhmm else ""


def _durations(numbers: _Numbers) -> str:
    if numbers.has_decimals and numbers.high < 24:
        if numbers.values[-1] < 0.9 and any(len(part) > 2 for _, part in numbers.counts):
            return "days"
        notation = _hours_or_minutes(numbers)
        return "" if notation == "hh.mm" and len(numbers.counts) < 8 else notation
    if numbers.padded:
        return "minutes" if numbers.often_past_59() else "hhmm"
    if numbers.values[-1] < 20:
        return ""
    if numbers.high > 2 * DAY:
        return "seconds"
    # A count of minutes would end in 60 to 99 now and then.
    long_values = {value for value in numbers.values if value >= 100}
    return "" if len(long_values) >= 8 and not numbers.past_59() else "minutes"
