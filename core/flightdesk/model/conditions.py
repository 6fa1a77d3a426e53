"""Conditions on a flight, as a manager writes them: 'airport = ASE EGE and miles > 500'."""

import fnmatch
import operator
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from itertools import accumulate, compress
from typing import NamedTuple

from flightdesk.model.airports import MILES_IN, find_airport, miles_between
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight

ORDERS = (">", ">=", "<", "<=")
_SIGNS = {"==": "=", "is": "=", "in": "=", "<>": "!=", "≠": "!=", "is not": "!=", "not in": "!="}
_SIGNS |= {"≥": ">=", "=>": ">=", "≤": "<=", "=<": "<="}
_SIGN = re.compile(r"[<>=!≠≥≤]+")
_WORD_SIGN = re.compile(r" (?:is not|not in|is|in) ", re.IGNORECASE)
_DISTANCE = re.compile(r"dist(?:ance)?(miles|km|nm)?")
_AND = re.compile(r' (?:and|&&?) (?=(?:[^"]*"[^"]*")*[^"]*$)', re.IGNORECASE)
_NO = {"", "no", "n", "0", "0.0", "0.00", "false", "-", "none", "nein", "non"}
_AIRPORT_COLUMNS = ("origin", "destination", "airport")
_DIGIT_VALUES = bytes.maketrans(b"01", b"\0\1")
_CELLS_KEPT, _FLIGHTS_KEPT = 16_384, 65_536


class Clause(NamedTuple):
    column: str
    sign: str
    """'=', '!=' or one of ORDERS; 'yes' for a bare column name, 'no' for 'not column'."""
    values: tuple[str, ...] = ()

    def __str__(self) -> str:
        if not self.values:
            return self.column if self.sign == "yes" else f"not {self.column}"
        values = (f'"{value}"' if " " in value else value for value in self.values)
        return f"{self.column} {self.sign} {' '.join(values)}"


@lru_cache(maxsize=1024)
def parse_condition(text: str) -> tuple[Clause, ...]:
    """Parse a condition into clauses that must all hold. An empty text matches any flight."""
    text = " ".join(re.sub("[“”„]", '"', text).split())
    return tuple(map(_clause, _AND.split(text))) if text else ()


def _clause(text: str) -> Clause:
    found = _SIGN.search(text) or _WORD_SIGN.search(text)
    if not found:
        is_negated = text.casefold().startswith("not ")
        return Clause(text[4:], "no") if is_negated else Clause(text, "yes")
    column, rest = text[: found.start()].strip(), text[found.end() :].strip()
    sign = _SIGNS.get(found[0].strip().casefold(), found[0])
    if not column or not rest or sign not in ("=", "!=", *ORDERS):
        raise InputError(f"{text!r} is no condition. Write one such as miles > 1500 or zone = E.")
    if _SIGN.search(re.sub('".*?"', "", rest)):
        raise InputError(f"{text!r} compares twice. Join the two with 'and', or use two rows.")
    if sign not in ORDERS:
        return Clause(column, sign, tuple(_values(rest)))
    if amount_of(rest) is None:
        raise InputError(f"{sign} needs a number or a time, such as 1500 or 22:00, not {rest!r}.")
    return Clause(column, sign, (rest.replace(" ", ""),))


def _values(text: str) -> Iterator[str]:
    for quoted, bare in re.findall(r'"(.*?)"|([^\s,;|"]+)', text.replace(" or ", " ")):
        yield quoted or bare


@lru_cache(maxsize=16384)
def amount_of(text: str) -> float | None:
    """Parse a number, or a time as minutes; None if neither. '1,500' is 1500, '1,5' is 1.5."""
    text = text.strip()
    if time := re.fullmatch(r"(\d\d?):([0-5]\d)(?::00)?", text):
        return int(time[1]) * 60 + int(time[2])
    if re.fullmatch(r"[1-9]\d{0,2}([, ']\d{3})+(\.\d+)?", text):
        text = re.sub("[, ']", "", text)
    is_number = re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)", text)
    return float(text.replace(",", ".")) if is_number else None


@lru_cache(maxsize=4096)
def column_key(header: str) -> str:
    return re.sub(r"[\W_]+", "", header.casefold())


def own_cells(flight: Flight) -> dict[str, tuple[str, ...]]:
    """The flight's cells in the schedule's extra columns, by column key.

    A filled cell overrides the built-in column of that name in COLUMNS. A tag that the flight
    requires counts as a column whose cell is "yes".
    """
    cells: dict[str, tuple[str, ...]] = {}
    for header, cell in flight.extras.items():
        if (key := column_key(header)) not in COLUMNS or cell:
            cells.setdefault(key, (cell,))
    for key in map(column_key, flight.requires):
        if key not in COLUMNS:
            cells.setdefault(key, ("yes",))
    return cells


def own_columns(flights: Iterable[Flight]) -> set[str]:
    """The keys of the flights' extra columns and required tags, except those in COLUMNS."""
    names = {name for flight in flights for name in (*flight.extras, *flight.requires)}
    return set(map(column_key, names)) - COLUMNS.keys()


def _is_international(flight: Flight) -> tuple[str, ...]:
    origin, destination = find_airport(flight.origin), find_airport(flight.destination)
    if not (origin and destination):
        return ()
    return ("no" if origin.country == destination.country else "yes",)


def _miles(flight: Flight) -> tuple[str, ...]:
    """The flight's distance in miles: from a distance column, else between its airports.

    If the column's header names no unit, the unit that best fits the airports is assumed.
    """
    origin, destination = find_airport(flight.origin), find_airport(flight.destination)
    direct = miles_between(origin, destination) if origin and destination else None
    for header, cell in flight.extras.items():
        named = _DISTANCE.fullmatch(column_key(header))
        if named and (distance := amount_of(cell)):
            sizes = [MILES_IN[named[1]]] if named[1] else list(MILES_IN.values())
            choices = [distance * size for size in sizes]
            return (f"{min(choices, key=lambda miles: abs(miles - (direct or distance))):.1f}",)
    return () if direct is None else (f"{direct:.0f}",)


COLUMNS: dict[str, Callable[[Flight], tuple[str, ...]]] = {
    "flight": lambda flight: (flight.name,),
    "origin": lambda flight: (flight.origin,),
    "destination": lambda flight: (flight.destination,),
    "airport": lambda flight: flight.airports,
    "route": lambda flight: (f"{flight.origin}-{flight.destination}",),
    "departure": lambda flight: (format_time(flight.departure % DAY),),
    "arrival": lambda flight: (format_time(flight.arrival % DAY),),
    "duration": lambda flight: (str(flight.arrival - flight.departure),),
    "miles": _miles,
    "international": _is_international,
    "load": lambda flight: (str(flight.load),),
    "zone": lambda flight: (flight.zone,),
    "requires": lambda flight: tuple(flight.requires),
}
"""The columns that a condition can name in any schedule."""


class ConditionIndex:
    """Finds which of many conditions a flight meets, without trying them one by one.

    Each clause has a bit. A column looks its cell up and gives the bits of all the clauses that it
    makes true, so the time for a flight hardly depends on their number.
    """

    def __init__(self, conditions: Sequence[str]) -> None:
        of_column: dict[str, dict[int, Clause]] = defaultdict(dict)
        self._firsts = self._ends = 0
        self._place_of_bit: list[int] = []
        for place, clauses in enumerate(map(parse_condition, conditions)):
            first = 1 << len(self._place_of_bit)
            for number, clause in enumerate(clauses):
                of_column[column_key(clause.column)][first << number] = clause
            self._firsts |= first
            self._ends |= first << len(clauses)
            self._place_of_bit += [place] * (len(clauses) + 1)
        self._columns = {key: _Column(key, clauses) for key, clauses in of_column.items()}
        self._common = [key for key in self._columns if key in COLUMNS]
        self._true_of_nothing = sum(column.signs["no"] for column in self._columns.values())
        self._reads = lru_cache(1024)(self._is_read)
        self._known: dict[Hashable, int] = {}

    def met_by(self, flight: Flight) -> int:
        """The conditions that the flight meets, as a bit mask that `places` decodes.

        The answer is cached by everything that a condition can read, since each edit makes a new
        problem of much the same flights, and most flights recur each day.
        """
        f, extras = flight, [cell for cell in flight.extras.items() if self._reads(cell[0])]
        times = f.departure % DAY, f.arrival - f.departure
        key = f.name, f.origin, f.destination, times, f.load, f.zone, f.requires, *extras
        if (met := self._known.get(key)) is None:
            if len(self._known) >= _FLIGHTS_KEPT:
                self._known.clear()
            met = self._known[key] = self._met_by(flight)
        return met

    def _is_read(self, header: str) -> bool:
        key = column_key(header)
        return key in self._columns or bool(_DISTANCE.fullmatch(key))

    def _met_by(self, flight: Flight) -> int:
        cells = own_cells(flight)
        for key in self._common:
            if key not in cells:
                cells[key] = COLUMNS[key](flight)
        true = self._true_of_nothing
        for key in cells.keys() & self._columns.keys():
            true ^= self._columns[key].changed_by(cells[key])
        # Adding one carries into the spare bit above a condition's clauses only if all are true.
        return (true + self._firsts) & self._ends

    def places(self, met: int) -> tuple[int, ...]:
        """Decode a bit mask from `met_by` into the indexes of the conditions that are met."""
        digits = f"{met:b}".encode().translate(_DIGIT_VALUES)
        return tuple(compress(self._place_of_bit, digits[::-1]))


class _Column:
    """All clauses about one column, indexed so that a cell gives the bits of the true ones."""

    def __init__(self, key: str, clauses: dict[int, Clause]) -> None:
        self._is_airport = key in _AIRPORT_COLUMNS
        self.signs: dict[str, int] = defaultdict(int)
        self._values: dict[Hashable, int] = defaultdict(int)
        patterns: dict[str, int] = defaultdict(int)
        limits: list[tuple[float, int]] = []
        for bit, clause in clauses.items():
            self.signs[clause.sign] |= bit
            if clause.sign in ORDERS:
                limits.append((amount_of(clause.values[0]) or 0, bit))
            elif clause.sign in ("=", "!="):
                # A cell of several words needs no quotes where it is the only value.
                for value in (*clause.values, " ".join(clause.values)):
                    for meaning in self._meanings(value):
                        self._values[meaning] |= bit
                    if "*" in value or "?" in value:
                        patterns[fnmatch.translate(value.casefold().replace("[", "[[]"))] |= bit
        self._patterns = [(re.compile(pattern).match, bits) for pattern, bits in patterns.items()]
        limits.sort()
        self._limits = [limit for limit, _ in limits]
        self._lowest = list(accumulate((bit for _, bit in limits), operator.or_, initial=0))
        self.changed_by = lru_cache(_CELLS_KEPT)(self._changed_by)

    def _changed_by(self, cells: tuple[str, ...]) -> int:
        """The bits of the clauses whose truth differs between these cells and a missing column."""
        signs, filled = self.signs, [cell for cell in cells if cell]
        named = reduce(operator.or_, map(self._naming, filled), 0)
        changed = reduce(operator.or_, map(self._comparing, filled), named & signs["="])
        if filled:
            changed |= signs["!="] & ~named
        if any(cell.casefold() not in _NO for cell in cells):
            changed |= signs["yes"] | signs["no"]
        return changed

    def _meanings(self, text: str) -> list[Hashable]:
        """The forms under which a text matches: JFK is also KJFK, and 1,500 is also 1500."""
        airport = find_airport(text) if self._is_airport else None
        meanings = (" ".join(text.casefold().split()), amount_of(text), airport)
        return [meaning for meaning in meanings if meaning is not None]

    def _naming(self, cell: str) -> int:
        meanings = self._meanings(cell)
        words = str(meanings[0])
        alike = [bits for matches, bits in self._patterns if matches(words)]
        return reduce(operator.or_, [self._values.get(each, 0) for each in meanings] + alike)

    def _comparing(self, cell: str) -> int:
        if not self._limits or (amount := amount_of(cell)) is None:
            return 0
        below = self._lowest[bisect_left(self._limits, amount)]
        up_to = self._lowest[bisect_right(self._limits, amount)]
        true = {">": below, ">=": up_to, "<": ~up_to, "<=": ~below}
        return sum(bits & self.signs[sign] for sign, bits in true.items())
