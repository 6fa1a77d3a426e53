"""The office's own count of a flight's work: a base, and the conditions that make it heavier."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from flightdesk.model.conditions import COLUMNS, cells_of, parse_condition
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.wording import listing

MOST_ROWS = 500
MOST_MINUTES = 1_000
_NUMBER = r"(\d{1,9}(?:[.,]\d*)?|[.,]\d+)"
_UNIT = r"(?:min(?:ute)?s?\.?(?:/h(?:ou)?r?)?)?"
_WORDS = {"add": "+", "plus": "+", "minus": "-", "times": "x", "set": "=", "*": "x", "×": "x"}
_WORDS |= dict.fromkeys("−–", "-")


class Effect(NamedTuple):
    sign: str
    """'+', 'x' or '='."""
    number: float

    def on(self, minutes: float) -> float:
        results = {"+": minutes + self.number, "x": minutes * self.number, "=": self.number}
        return min(max(results[self.sign], 0), MOST_MINUTES)


@lru_cache(maxsize=1024)
def parse_effect(text: str) -> Effect:
    """'+20' adds, 'x1.5' and '+50%' multiply, '20' and '=20' replace, and nothing does nothing."""
    plain = "".join(text.casefold().split()).lstrip("'")
    for word, sign in _WORDS.items():
        plain = plain.replace(word, sign)
    plain = re.sub(rf"^{_NUMBER}x$", r"x\1", re.sub(r"^=(?=[+-])", "", plain))
    if plain in ("", "-"):
        return Effect("+", 0)
    found = re.fullmatch(rf"([+x=-]?){_NUMBER}(%?){_UNIT}", plain)
    if not found or (found[3] and found[1] not in ("+", "-")):
        raise InputError(f"{text!r} is not understood. Write +20, x1.5, or 20 to replace it.")
    number = float(found[2].replace(",", "."))
    if number > MOST_MINUTES:
        raise InputError(f"{text!r} is too large: the most is {MOST_MINUTES:,}.")
    number = -number if found[1] == "-" else number
    if found[3]:
        return Effect("x", 1 + number / 100)
    return Effect({"": "=", "-": "+"}.get(found[1], found[1]), number)


class WorkloadRow(NamedTuple):
    """As it was typed."""

    when: str = ""
    planning: str = ""
    """Minutes of work before the release."""
    following: str = ""
    """Minutes of work an hour, from the start of planning through the arrival."""

    def holds(self, flight: Flight) -> bool:
        return all(clause.holds(flight) for clause in parse_condition(self.when))

    def check(self, is_base: bool) -> None:
        if is_base and self.when:
            raise InputError(
                f"the first row is the base of every flight, but it has the condition "
                f"{self.when!r}. Put a row without a condition above it."
            )
        parse_condition(self.when)
        if not (self.planning or self.following):
            raise InputError("it gives neither planning nor following minutes.")
        for column, text in (("planning", self.planning), ("following", self.following)):
            try:
                effect = parse_effect(text)
            except InputError as error:
                raise InputError(f"under {column}, {error}") from error
            if is_base and (effect.sign == "x" or effect.number < 0):
                raise InputError(f"the base needs a number under {column}, not {text!r}.")


class Work(NamedTuple):
    planning: float
    following: float
    rows: tuple[int, ...]
    """The places of the rows that hold, the base first."""


@dataclass(frozen=True)
class WorkloadTable:
    rows: tuple[WorkloadRow, ...]

    def __post_init__(self) -> None:
        if not 1 <= len(self.rows) <= MOST_ROWS:
            raise InputError(f"A workload table has 1 to {MOST_ROWS} rows, not {len(self.rows):,}.")
        for place, row in enumerate(self.rows):
            try:
                row.check(is_base=place == 0)
            except InputError as error:
                raise InputError(f"Row {place + 1} of the workload: {error}") from error

    @classmethod
    def of(cls, rows: object) -> "WorkloadTable":
        """From rows of three plain values, as scripts and files give them."""
        if not isinstance(rows, list | tuple) or not all(
            isinstance(row, list | tuple) and len(row) <= len(WorkloadRow._fields) for row in rows
        ):
            raise InputError("The workload must be rows of when, planning and following.")
        texts = (("" if cell is None else str(cell).strip() for cell in row) for row in rows)
        return cls(tuple(WorkloadRow(*cells) for cells in texts))

    def work(self, flight: Flight) -> Work:
        return _work(self.rows, flight)

    def unmatched(self, flights: Sequence[Flight]) -> list[WorkloadRow]:
        held = {place for flight in flights for place in self.work(flight).rows}
        return [row for place, row in enumerate(self.rows[1:], 1) if place not in held]

    def doubts(self, flights: Sequence[Flight], unmatched: bool = True) -> list[str]:
        """A sentence for each condition that names no column, or that matches no flight."""
        idle = self.unmatched(flights) if unmatched else []
        doubts = []
        for row in self.rows[1:]:
            if fault := missing_column(row, flights) or "It matches no flight." * (row in idle):
                doubts.append(f"The workload has the condition {row.when!r}. {fault}")
        return doubts


def missing_column(row: WorkloadRow, flights: Sequence[Flight]) -> str:
    """Empty where the schedule has each column that the row names."""
    for clause in parse_condition(row.when):
        if flights and all(cells_of(flight, clause.column) is None for flight in flights):
            return (
                f"The schedule has no filled column {clause.column!r}. "
                f"It has {listing(column_names(flights), 30)}."
            )
    return ""


def column_names(flights: Sequence[Flight]) -> list[str]:
    return list(dict.fromkeys((*COLUMNS, *(header for f in flights for header in f.extras))))


@lru_cache(maxsize=65_536)  # each edit makes a new problem of much the same flights
def _work(rows: tuple[WorkloadRow, ...], flight: Flight) -> Work:
    planning = following = 0.0
    held = tuple(place for place, row in enumerate(rows) if row.holds(flight))
    for place in held:
        planning = parse_effect(rows[place].planning).on(planning)
        following = parse_effect(rows[place].following).on(following)
    return Work(planning, following, held)


STARTING_TABLE = WorkloadTable(
    (
        WorkloadRow("", "10", "2"),
        WorkloadRow("international", "+10"),
        WorkloadRow("requires = ETOPS", "+20", "+1"),
        WorkloadRow("miles > 1500", "+3"),
    )
)
"""A starting point for an office to correct. Nobody measured these."""
