"""What the kernels read and write. A month is a choice for each day: 0 is off, the rest turns."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

BARRED = 2**30
"""The price of a choice that cannot be made."""
DEAREST = 2**28
"""The limit that the sum of a month's prices stays under."""
NO_MONTH = BARRED // 2
NO_ROOM = -BARRED
UNLIMITED = 1000

_TERMS = "automaton start min_units max_units max_weekends past_nights past_weekends"
TERMS = np.dtype([(name, np.int32) for name in _TERMS.split()])
RUN = np.dtype(
    [("random", np.uint64)] + [(name, np.int64) for name in ("open", "spare", "scale", "best")]
)

_LEAST_TABLE, _MOST_TABLE = 2**22, 2**26


class Staff(NamedTuple):
    """The limits of the people whose months are to be chosen."""

    terms: Array
    follows: Array
    """The next day's state, or -1, by automaton, day, state and choice."""
    new_weekend: Array
    """Whether working adds one to the weekends worked, by automaton, day and state."""
    units: Array
    """Each choice's length, by person, day and choice. All 0 if the person's hours are free."""
    alike: Array
    """By person, day and choice: the first choice with the same hours."""
    most: Array
    """How often a choice may be taken, by person and choice."""


class Scratch(NamedTuple):
    """One thread's working memory for pricing."""

    table: Array
    """The cheapest way to finish the month, by day, state, units so far and counters."""
    nodes: Array
    """By day and state: the fewest and most units so far, and its row's offset in `table`.

    The offset is where the row's entry for 0 units would be.
    """
    options: Array
    """By day: the choices that are worth trying, ended by -1."""
    prices: Array
    strides: Array
    """By choice: how far taking it moves the index of the counters. 0 where it is not counted."""
    overflow: Array
    """`BARRED` at each place of a row where a counter is past its limit."""
    month: Array
    work: Array
    """A one-item array that counts the work done, in steps of about a nanosecond."""


class Board(NamedTuple):
    """One thread's rota in the making."""

    run: Array
    """One RUN record: the weights of an open shift and a spare, `Aim.scale`, and the best value."""
    costs: Array
    allowed: Array
    shares: Array
    """A running mean of past months. Like `costs` and `allowed`, by person, day and choice."""
    need: Array
    short: Array
    pay: Array
    """The reward for taking a choice, which estimates the dual price of its need.

    Like `need` and `short`, it is by day and choice. `short` is the need less all shares.
    """
    months: Array
    best: Array
    bounds: Array
    """By person: a lower bound on the price of any month, from the last sweep."""
    order: Array
    missing: Array
    """Scratch, by day and choice: the need less the people whose months have that choice."""


class Pace(NamedTuple):
    """The settings of a sweep. With all at 0, a sweep only finds each person's cheapest month."""

    push: float = 0.0
    """What a turn pays extra for each person that it is short of."""
    step: float = 0.0
    """How far a person's shares move towards the new month."""
    learning: float = 0.0
    """What each person that a turn is short of adds to its pay after a sweep."""
    habit: float = 0.0
    """What a person gains by keeping to their own shares."""
    rise: float = 0.0
    """How much `habit` rises after each sweep."""
    noise: float = 0.0


def new_scratch(staff: Staff) -> Scratch:
    """Memory that the pricing never touches costs nothing, so the table is made for the worst."""
    _, days, states, choices = staff.follows.shape
    row = (int(staff.terms["max_units"].max()) + 1) * (days // 7 + 4)
    size = min(max(row * (days + 2) * states, _LEAST_TABLE), _MOST_TABLE)
    return Scratch(
        np.empty(size, np.int32),
        np.zeros((days + 1, states, 3), np.int64),
        np.zeros((days, choices + 1), np.int64),
        np.zeros((days, choices), np.int32),
        np.zeros(choices, np.int64),
        np.empty(max(size // 16, row), np.int32),
        np.zeros(days, np.int16),
        np.zeros(1, np.int64),
    )
