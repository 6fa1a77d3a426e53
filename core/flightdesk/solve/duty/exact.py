"""Small days with hours as one integer program: a variable for each possible stint."""

import math
from collections import defaultdict
from typing import NamedTuple

import mip
import numpy as np

from flightdesk.model.plan import NO_DESK
from flightdesk.solve import cbc
from flightdesk.solve.clock import Clock
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.duty.parameters import Parameters
from flightdesk.solve.instance import Ints


class _Stint(NamedTuple):
    flight: int
    desk: int
    first: int
    source: int
    """The desk that hands the flight to this one as its fixed relief, or NO_DESK."""


class ExactPlan(NamedTuple):
    chains: Ints | None
    """The plan, if one was found. It may break a rule on idle time, which the program omits."""
    bound: float
    """A lower bound on the busiest desk; infinite where no plan is within the cap."""
    timed_out: bool


def solve_exactly(
    instance: DutyInstance, cap: int, parameters: Parameters, clock: Clock
) -> ExactPlan | None:
    """Have CBC find the lightest busiest desk up to `cap`. None if the day is too large to try."""
    choices = _possible_stints(instance, parameters.exact_choices)
    if choices is None:
        return None
    model = cbc.new_model()
    model.preprocess = 0  # it now and then gives a solution that breaks the rows
    takes = {choice: model.add_var(var_type=mip.BINARY) for choice in choices}
    busiest = model.add_var(ub=cap, var_type=mip.INTEGER)
    model.objective = busiest
    _follow_flights(model, instance, takes)
    _limit_cells(model, instance, takes, busiest)
    _limit_starts(model, instance, takes, busiest)
    _limit_moves(model, instance, takes)
    outcome = cbc.solve_integer(model, clock, parameters.exact_work // len(choices))
    if not outcome.solved:
        return ExactPlan(None, outcome.bound, outcome.timed_out)
    chains = np.full((instance.flights, instance.links), NO_DESK)
    for choice in sorted((c for c, var in takes.items() if var.x > 0.5), key=lambda c: c.first):
        chains[choice.flight, chains[choice.flight].argmin()] = choice.desk
    bound = cbc.round_up(outcome.bound) if math.isfinite(outcome.bound) else outcome.bound
    return ExactPlan(chains, bound, outcome.timed_out)


def _possible_stints(instance: DutyInstance, most: int) -> list[_Stint] | None:
    found: dict[_Stint, None] = {}
    for flight, start in enumerate(instance.start.tolist()):
        starters = np.flatnonzero(instance.may_start[flight]).tolist()
        waiting = [_Stint(flight, desk, start, NO_DESK) for desk in starters]
        while waiting:
            if (choice := waiting.pop()) in found:
                continue
            found[choice] = None
            if len(found) > most:
                return None
            closes, relief = int(instance.closes[choice.desk]), int(instance.relief[choice.desk])
            if closes < instance.stop[flight] and relief != NO_DESK:
                waiting.append(_Stint(flight, relief, closes, choice.desk))
            elif closes < instance.stop[flight]:
                takers = np.flatnonzero(instance.open_at(closes) & instance.may_hold[flight])
                waiting += [_Stint(flight, desk, closes, NO_DESK) for desk in takers.tolist()]
    return list(found)


def _follow_flights(model: mip.Model, instance: DutyInstance, takes: dict[_Stint, mip.Var]) -> None:
    """Add flow constraints: a flight gets one desk at its start, and one at each handover."""
    balance: defaultdict[tuple[int, int, int], mip.LinExpr] = defaultdict(mip.LinExpr)
    for (flight, desk, first, source), var in takes.items():
        balance[flight, first, source].add_var(var, 1)
        if (closes := int(instance.closes[desk])) < instance.stop[flight]:
            giver = NO_DESK if instance.relief[desk] == NO_DESK else desk
            balance[flight, closes, giver].add_var(var, -1)
    for (flight, minute, _), coming in balance.items():
        model.add_constr(coming == int(minute == instance.start[flight]))


def _limit_cells(
    model: mip.Model, instance: DutyInstance, takes: dict[_Stint, mip.Var], busiest: mip.Var
) -> None:
    layers, room = instance.cells
    use: defaultdict[tuple[int, int], mip.LinExpr] = defaultdict(mip.LinExpr)
    for (flight, desk, first, _), var in takes.items():
        stop = min(instance.stop[flight], instance.closes[desk])
        starts = first == instance.start[flight] and instance.is_started[flight]
        for layer in layers:
            low, high, amount = map(int, layer.taken_by(flight, first, stop, starts))
            for cell in range(low, high):
                use[desk, cell].add_var(var, amount)
    for (_, cell), used in use.items():
        model.add_constr(used <= (busiest if cell < len(instance.instants) else int(room[cell])))


def _limit_starts(
    model: mip.Model, instance: DutyInstance, takes: dict[_Stint, mip.Var], busiest: mip.Var
) -> None:
    starts: list[list[_Stint]] = [[] for _ in range(instance.desks)]
    for choice in takes:
        if choice.first == instance.start[choice.flight] and instance.is_started[choice.flight]:
            starts[choice.desk].append(choice)
    for choices, least in zip(starts, instance.min_starts.tolist(), strict=True):
        # python-mip refuses a row with no variable.
        model.add_constr(mip.xsum(takes[choice] for choice in choices) + 0 * busiest >= least)
        if instance.limits.one_zone and choices:
            serves = [model.add_var(var_type=mip.BINARY) for _ in range(instance.zone.max() + 1)]
            model.add_constr(mip.xsum(serves) <= 1)
            for choice in choices:
                model.add_constr(takes[choice] <= serves[instance.zone[choice.flight]])


def _limit_moves(model: mip.Model, instance: DutyInstance, takes: dict[_Stint, mip.Var]) -> None:
    moved = []
    for flight in np.flatnonzero(instance.home[:, 0] != NO_DESK).tolist():
        moved.append(model.add_var(ub=1))
        first = instance.start[flight]
        for desk in instance.home[flight][instance.home[flight] != NO_DESK].tolist():
            stays = (var for choice, var in takes.items() if choice[:3] == (flight, desk, first))
            model.add_constr(moved[-1] + mip.xsum(stays) >= 1)
            first = instance.closes[desk]
    if moved:
        model.add_constr(mip.xsum(moved) <= instance.limits.max_moves)
