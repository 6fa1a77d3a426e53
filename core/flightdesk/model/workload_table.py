"""The workload table: a flight's base minutes of work, and the conditions that change them."""

import operator
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple

from flightdesk.model.conditions import (
    COLUMNS,
    ConditionIndex,
    column_key,
    own_columns,
    parse_condition,
)
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.wording import listing

MOST_ROWS = 500
MOST_MINUTES = 1_000
_SUMS_KEPT = 65_536
_NUMBER = r"(\d{1,9}(?:[.,]\d*)?|[.,]\d+)"
_UNIT = r"(?:min(?:ute)?s?\.?(?:/h(?:ou)?r?)?)?"
_WORDS = {"add": "+", "plus": "+", "minus": "-", "times": "x", "set": "=", "*": "x", "×": "x"}
_WORDS |= dict.fromkeys("−–", "-")


class Effect(NamedTuple):
    sign: str
    """'+', 'x' or '='."""
    number: float

    @property
    def line(self) -> tuple[float, float]:
        """The effect as (factor, added): it turns minutes into minutes * factor + added."""
        return {"+": (1, self.number), "x": (self.number, 0), "=": (0, self.number)}[self.sign]


@lru_cache(maxsize=1024)
def parse_effect(text: str) -> Effect:
    """Parse a cell: '+20' adds, 'x1.5' and '+50%' multiply, '20' and '=20' replace.

    An empty cell changes nothing.
    """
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
    """One row of the workload table: its three cells, as they were typed."""

    when: str = ""
    planning: str = ""
    """Minutes of work before the release."""
    following: str = ""
    """Minutes of work an hour, from the start of planning through the arrival."""

    def holds(self, flight: Flight) -> bool:
        return bool(_index_of(self.when).met_by(flight))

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


class FlightWork(NamedTuple):
    planning: float
    following: float
    rows: tuple[int, ...]
    """The indexes of the rows that apply to the flight, the base first."""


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
        """Reads rows of three plain values, as scripts and files give them."""
        if not isinstance(rows, list | tuple) or not all(
            isinstance(row, list | tuple) and len(row) <= len(WorkloadRow._fields) for row in rows
        ):
            raise InputError("The workload must be rows of when, planning and following.")
        texts = (("" if cell is None else str(cell).strip() for cell in row) for row in rows)
        return cls(tuple(WorkloadRow(*cells) for cells in texts))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Pickle only the rows for the solver's process, without the cached counter."""
        return WorkloadTable, (self.rows,)

    @cached_property
    def _counter(self) -> "_WorkCounter":
        return _counter_of(self.rows)

    def work(self, flight: Flight) -> FlightWork:
        return self._counter.work(flight)

    def unmatched(self, flights: Sequence[Flight]) -> list[WorkloadRow]:
        index = self._counter.index
        held = set(index.places(reduce(operator.or_, map(index.met_by, flights), 0)))
        return [row for place, row in enumerate(self.rows[1:], 1) if place not in held]

    def doubts(self, flights: Sequence[Flight], unmatched: bool = True) -> list[str]:
        """A sentence for each condition that names a missing column, or matches no flight."""
        idle = set(self.unmatched(flights) if unmatched else ())
        rows = self.rows[1:]
        faults = (
            (row, missing or "It matches no flight." * (row in idle))
            for row, missing in zip(
                rows, missing_columns([row.when for row in rows], flights), strict=True
            )
        )
        return [f"The workload has the condition {row.when!r}. {why}" for row, why in faults if why]


class _WorkCounter:
    """Adds up a table's rows, once for each set of conditions that some flight meets."""

    def __init__(self, rows: tuple[WorkloadRow, ...]) -> None:
        self.index = ConditionIndex([row.when for row in rows])
        self._planning = [parse_effect(row.planning).line for row in rows]
        self._following = [parse_effect(row.following).line for row in rows]
        self._work_of = lru_cache(_SUMS_KEPT)(self._add_up)

    def work(self, flight: Flight) -> FlightWork:
        return self._work_of(self.index.met_by(flight))

    def _add_up(self, met: int) -> FlightWork:
        held = self.index.places(met)
        return FlightWork(_minutes(self._planning, held), _minutes(self._following, held), held)


def _minutes(effects: Sequence[tuple[float, float]], places: Sequence[int]) -> float:
    minutes = 0.0
    for place in places:
        factor, added = effects[place]
        minutes = minutes * factor + added
        if not 0 <= minutes <= MOST_MINUTES:
            minutes = min(max(minutes, 0), MOST_MINUTES)
    return minutes


@lru_cache(maxsize=4)
def _counter_of(rows: tuple[WorkloadRow, ...]) -> _WorkCounter:
    return _WorkCounter(rows)


@lru_cache(maxsize=16)
def _index_of(condition: str) -> ConditionIndex:
    return ConditionIndex([condition])


def count_matches(conditions: Sequence[str], flights: Sequence[Flight]) -> list[int]:
    """How many of the flights meet each condition."""
    index, matches = ConditionIndex(conditions), [0] * len(conditions)
    for met, alike in Counter(map(index.met_by, flights)).items():
        for place in index.places(met):
            matches[place] += alike
    return matches


def missing_columns(conditions: Sequence[str], flights: Sequence[Flight]) -> list[str]:
    """For each condition, a sentence about a column that the schedule lacks, or ''."""
    known, names = own_columns(flights) | COLUMNS.keys(), listing(column_names(flights), 30)

    def fault(condition: str) -> str:
        for clause in parse_condition(condition) if flights else ():
            if column_key(clause.column) not in known:
                return f"The schedule has no filled column {clause.column!r}. It has {names}."
        return ""

    return list(map(fault, conditions))


def column_names(flights: Sequence[Flight]) -> list[str]:
    return list(dict.fromkeys((*COLUMNS, *(header for f in flights for header in f.extras))))


STARTING_TABLE = WorkloadTable(
    (
        WorkloadRow("", "10", "2"),
        WorkloadRow("international", "+10"),
        WorkloadRow("requires = ETOPS", "+20", "+1"),
        WorkloadRow("miles > 1500", "+3"),
    )
)
"""An example table for an office to correct. Its numbers were not measured."""
