"""The compact model (the thesis's FDSF, tightened): a variable for each flight and desk."""

import math

import mip
import numpy as np

from flightdesk.solve import cbc
from flightdesk.solve.clock import Interrupted
from flightdesk.solve.desk_model import DeskModel
from flightdesk.solve.instance import Flags, Instance
from flightdesk.solve.tracker import Impossible, Tracker


def solve_compact(tracker: Tracker[Instance], nodes: int = 2**31 - 1) -> None:
    """Find a plan better than the tracker's, or prove that there is none."""
    instance, aim = tracker.instance, tracker.objective
    tracker.begin("Searching all plans")
    model = cbc.new_model()
    desks = []
    # With few flights a desk the work is in the proof, which symmetry multiplies. With many it is
    # in finding a plan that meets the peak bound, which symmetry makes easier.
    few = instance.flights < 10 * instance.desks
    for allowed in (_without_symmetry(instance) if few else instance.allowed).T:
        tracker.clock.check()
        desks.append(DeskModel(model, instance, allowed))
    _cover_flights(model, instance, desks)
    value = _objective(model, instance, desks, aim)
    model.objective = value
    model.add_constr(value >= tracker.bounds[aim])
    to_beat = tracker.value
    if tracker.has_plan:
        model.add_constr(value <= to_beat - 1)

    outcome = cbc.solve_integer(model, tracker.clock, nodes)
    if outcome.solved and not _offer(tracker, desks) and not outcome.timed_out:
        # CBC's preprocessing now and then gives a solution that breaks the model's rows.
        model.preprocess = 0
        outcome = cbc.solve_integer(model, tracker.clock, nodes)
        if outcome.solved:
            _offer(tracker, desks)
    bound = min(outcome.bound, to_beat)
    if bound == math.inf:
        raise Impossible
    if math.isfinite(bound):
        tracker.raise_bound(aim, cbc.round_up(bound))
    if outcome.timed_out:
        raise Interrupted("time limit")


def _offer(tracker: Tracker[Instance], desks: list[DeskModel]) -> bool:
    assignment = np.zeros(tracker.instance.flights, np.int64)
    for index, desk in enumerate(desks):
        assignment[desk.taken()] = index
    return tracker.offer_unchecked(assignment)


def _without_symmetry(instance: Instance) -> Flags:
    """`instance.allowed`, narrowed to rule out plans that only swap interchangeable desks.

    Desks of one kind can be numbered by their first flight, in any fixed order of the flights. So
    desk k of a kind need not take any of the first k flights.
    """
    allowed = instance.allowed.copy()
    order = np.lexsort((-instance.high, -instance.load[:-1, instance.whole.argmax()]))
    for kind in instance.desk_kinds:
        flights = order[instance.allowed[order, kind[0]]]
        for rank, desk in enumerate(kind):
            allowed[flights[:rank], desk] = False
    return allowed


def _cover_flights(model: mip.Model, instance: Instance, desks: list[DeskModel]) -> None:
    options: list[list[mip.Var]] = [[] for _ in range(instance.flights)]
    for desk in desks:
        for flight, takes in zip(desk.flights, desk.takes, strict=True):
            options[flight].append(takes)
    for takers in options:
        model.add_constr(mip.xsum(takers) == 1)
    moves = mip.xsum(desk.sum(instance.moved(k)[desk.flights]) for k, desk in enumerate(desks))
    if moves.expr:
        model.add_constr(moves <= instance.max_moves)


def _objective(
    model: mip.Model, instance: Instance, desks: list[DeskModel], aim: str
) -> mip.LinExpr:
    if aim == "total":
        return mip.xsum(desk.cost for desk in desks)
    busiest = model.add_var(var_type=mip.INTEGER)
    for desk in desks:
        model.add_constr(desk.peak <= busiest)
    if aim == "busiest":
        return 1 * busiest
    # A desk's peak variable may stand above its true peak, so the lightest is tied to an instant.
    most = min(instance.max_load, int(instance.high.sum()) // instance.desks)
    lightest = model.add_var(ub=most, var_type=mip.INTEGER)
    for desk in desks:
        peaks_then = [model.add_var(var_type=mip.BINARY) for _ in desk.workloads]
        model.add_constr(mip.xsum(peaks_then) == 1)
        for workload, chosen in zip(desk.workloads, peaks_then, strict=True):
            model.add_constr(lightest <= workload + most * (1 - chosen))
    return busiest - lightest
