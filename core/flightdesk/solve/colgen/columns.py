"""Columns, each one desk's flights, and the first columns (by Algorithm 2's swapping)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from flightdesk.model.figures import evaluate_desk
from flightdesk.solve.instance import Instance, Ints


class Column(NamedTuple):
    kind: int
    """An index into `Instance.desk_kinds`."""
    flights: tuple[int, ...]
    peak: int
    cost: int
    moves: int


def make_column(instance: Instance, kind: int, flights: Ints) -> Column | None:
    """The column with these flights, or None if they break a rule on this kind of desk."""
    desk = instance.desk_kinds[kind][0]
    figures = evaluate_desk(instance.problem, desk, instance.order[flights].tolist())
    if figures.violations or not instance.allowed[flights, desk].all():
        return None
    peak, penalty = figures.peak_units // instance.grain, figures.penalty_units // instance.grain
    moves = int(instance.moved(desk)[flights].sum())
    return Column(kind, tuple(flights.tolist()), peak, peak + penalty, moves)


def desks_of(instance: Instance, assignment: Ints) -> Iterator[Column]:
    for kind, desks in enumerate(instance.desk_kinds):
        for desk in desks:
            if column := make_column(instance, kind, np.flatnonzero(assignment == desk)):
                yield column


def swapped_desks(instance: Instance, assignment: Ints) -> Iterator[Column]:
    """Yield the columns made when two desks swap their flights from mid-day on.

    Each desk is paired with its neighbour and with its opposite in the list of desks.
    """
    desks = instance.desks
    pairs = [(desk, (desk + 1) % desks) for desk in range(desks)]
    pairs += [(desk, desks - 1 - desk) for desk in range(desks // 2)]
    early = np.arange(instance.flights) < swap_index(instance)
    kind_of = {desk: kind for kind, same in enumerate(instance.desk_kinds) for desk in same}
    for pair in pairs:
        for one, other in (pair, pair[::-1]):
            flights = np.flatnonzero(assignment == np.where(early, one, other))
            if column := make_column(instance, kind_of[one], flights):
                yield column


def swap_index(instance: Instance) -> int:
    """The index of the flight from which desks swap.

    It is the first flight from the middle on that shares no crowd cell with an earlier flight.
    Where there is none, the middle serves, and swaps that break a rule are dropped.
    """
    middle, spans = instance.flights // 2, instance.crowd_spans
    for index in range(max(middle, 1), instance.flights):
        if (spans[:index, :, 1].max(axis=0) <= spans[index, :, 0]).all():
            return index
    return middle
