"""From columns to a plan: the integer master, and the thesis's improvement heuristic."""

from collections.abc import Iterator

import mip
import numpy as np

from flightdesk.solve import cbc
from flightdesk.solve.clock import Interrupted
from flightdesk.solve.colgen.columns import Column, desks_of
from flightdesk.solve.colgen.loop import ColumnGeneration
from flightdesk.solve.instance import Instance, Ints
from flightdesk.solve.tracker import Tracker

MOST_COLUMNS = 600
NODES = 100


def solve_integer_master(generation: ColumnGeneration) -> Ints | None:
    """The best plan that CBC finds among the most promising columns. It may break a rule."""
    tracker, instance = generation.tracker, generation.tracker.instance
    tracker.begin("Combining the desks found")
    columns = list(generation.master.columns)
    if generation.duals:
        columns.sort(key=generation.duals.reduced_cost)
    known = desks_of(instance, tracker.best) if tracker.has_plan else ()
    columns = list(dict.fromkeys([*known, *columns[:MOST_COLUMNS]]))
    model = cbc.new_model()
    chosen = {column: model.add_var(var_type=mip.BINARY) for column in columns}
    if not _add_rows(model, tracker, chosen, generation.master.partition):
        return None
    with tracker.timing("integer_master_seconds"):
        outcome = cbc.solve_integer(model, tracker.clock, NODES)
    if not outcome.solved:
        if outcome.timed_out:
            raise Interrupted("time limit")
        return None
    free = [list(desks) for desks in instance.desk_kinds]
    desks: list[set[int]] = [set() for _ in range(instance.desks)]
    for column, variable in chosen.items():
        if variable.x > 0.5:
            desks[free[column.kind].pop(0)] = set(column.flights)
    return remove_duplicates(instance, desks)


def _add_rows(
    model: mip.Model, tracker: Tracker[Instance], chosen: dict[Column, mip.Var], partition: bool
) -> bool:
    """Add the constraints and objective. Returns False if a flight or desk kind has no column."""
    instance = tracker.instance
    covers: list[list[Column]] = [[] for _ in range(instance.flights)]
    kinds: list[list[mip.Var]] = [[] for _ in instance.desk_kinds]
    for column, variable in chosen.items():
        kinds[column.kind].append(variable)
        for flight in column.flights:
            covers[flight].append(column)
    if not (all(covers) and all(kinds)):
        return False
    for variables, desks in zip(kinds, instance.desk_kinds, strict=True):
        model.add_constr(mip.xsum(variables) == len(desks))
    if any(column.moves for column in chosen):
        moves = cbc.weighted(chosen.values(), (column.moves for column in chosen))
        model.add_constr(moves <= instance.max_moves)
    busiest, lightest = model.add_var(), model.add_var(ub=instance.peak)
    for columns in covers:
        variables = [chosen[column] for column in columns]
        model.add_constr(mip.xsum(variables) == 1 if partition else mip.xsum(variables) >= 1)
        if tracker.objective != "total":  # §7.3, through the peak of each flight's desk
            peak = cbc.weighted(variables, (column.peak for column in columns))
            model.add_constr(peak <= busiest)
            model.add_constr(peak >= lightest)
    total = cbc.weighted(chosen.values(), (column.cost for column in chosen))
    aims = {"total": total, "busiest": 1 * busiest, "spread": busiest - lightest}
    model.objective = aims[tracker.objective]
    return True


def remove_duplicates(instance: Instance, desks: list[set[int]]) -> Ints:
    """An assignment from desks that overlap: each flight stays where it costs least.

    No desk is left empty.
    """

    def peak(flights: set[int]) -> int:
        return int(instance.load[sorted(flights)].sum(axis=0).max())

    def cost(flight: int, desk: set[int]) -> int:
        return peak(desk) - peak(desk - {flight})

    for flight in range(instance.flights):
        holders = [desk for desk in desks if flight in desk]
        holders.sort(key=lambda desk: (len(desk) > 1, cost(flight, desk)))
        for desk in holders[1:]:
            desk.remove(flight)
    for index, empty in enumerate(desks):
        if not empty:
            offers = (
                (
                    not instance.allowed[flight, index],
                    instance.high[flight] - cost(flight, desk),
                    flight,
                    giver,
                )
                for giver, desk in enumerate(desks)
                if len(desk) > 1
                for flight in desk
            )
            *_, flight, giver = min(offers)
            desks[giver].remove(flight)
            empty.add(flight)
    assignment = np.empty(instance.flights, np.int64)
    for index, desk in enumerate(desks):
        assignment[list(desk)] = index
    return assignment


def improve_bottlenecks(tracker: Tracker[Instance]) -> None:
    """The thesis's Algorithm 3: move or swap a desk's bottleneck flight, while that gains."""
    tracker.begin("Relieving the bottlenecks")
    while any(_gains(tracker, trial) for trial in _trials(tracker.instance, tracker.best)):
        pass


def bottleneck(instance: Instance, flights: Ints) -> int:
    """The index in `flights`, one desk's, of the flight at whose start the workload is highest."""
    so_far = instance.load[flights].cumsum(axis=0)
    return int(so_far[np.arange(len(flights)), instance.first[flights]].argmax())


def _gains(tracker: Tracker[Instance], trial: Ints) -> bool:
    tracker.clock.check()
    value = getattr(tracker.instance.score(trial), tracker.objective)
    return value < tracker.value and tracker.offer_unchecked(trial)


def _trials(instance: Instance, assignment: Ints) -> Iterator[Ints]:
    for desk in range(instance.desks):
        flights = np.flatnonzero(assignment == desk)
        if len(flights) < 2:
            continue
        mover = flights[bottleneck(instance, flights)]
        for other in range(instance.desks):
            if other == desk:
                continue
            trial = assignment.copy()
            trial[mover] = other
            yield trial
            theirs = np.flatnonzero(trial == other)
            place = bottleneck(instance, theirs)
            if theirs[place] == mover:
                place -= 1
            if place >= 0:
                trial[theirs[place]] = desk
                yield trial
