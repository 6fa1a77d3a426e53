"""The first aim on desks with hours: the lightest busiest desk."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import mip
import numpy as np

from flightdesk.model.figures import evaluate
from flightdesk.model.plan import NO_DESK
from flightdesk.solve import cbc
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.duty.instance import HELD, STARTED, DutyInstance
from flightdesk.solve.duty.parameters import Parameters
from flightdesk.solve.duty.search import Prices, Search
from flightdesk.solve.duty.standing import Standing
from flightdesk.solve.instance import Flags, Ints

# Small days with hours as one integer program: a variable for each possible stint.


class Choice(NamedTuple):
    flight: int
    desk: int
    first: int
    source: int
    """The desk whose relief this is, or NO_DESK."""


class Answer(NamedTuple):
    chains: Ints | None
    """They may break a rule on idle time, which the program leaves out."""
    bound: float
    """On the busiest desk; infinite where no plan is within the cap."""
    timed_out: bool


def solve_exactly(
    instance: DutyInstance, cap: int, parameters: Parameters, clock: Clock
) -> Answer | None:
    """The lightest busiest desk up to `cap`. None where the day is too large to try."""
    choices = _choices(instance, parameters.exact_choices)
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
        return Answer(None, outcome.bound, outcome.timed_out)
    chains = np.full((instance.flights, instance.links), NO_DESK)
    for choice in sorted((c for c, var in takes.items() if var.x > 0.5), key=lambda c: c.first):
        chains[choice.flight, chains[choice.flight].argmin()] = choice.desk
    bound = cbc.round_up(outcome.bound) if math.isfinite(outcome.bound) else outcome.bound
    return Answer(chains, bound, outcome.timed_out)


def _choices(instance: DutyInstance, most: int) -> list[Choice] | None:
    found: dict[Choice, None] = {}
    for flight, start in enumerate(instance.start.tolist()):
        starters = np.flatnonzero(instance.may_start[flight]).tolist()
        waiting = [Choice(flight, desk, start, NO_DESK) for desk in starters]
        while waiting:
            if (choice := waiting.pop()) in found:
                continue
            found[choice] = None
            if len(found) > most:
                return None
            closes, relief = int(instance.closes[choice.desk]), int(instance.relief[choice.desk])
            if closes < instance.stop[flight] and relief != NO_DESK:
                waiting.append(Choice(flight, relief, closes, choice.desk))
            elif closes < instance.stop[flight]:
                takers = np.flatnonzero(instance.open_at(closes) & instance.may_hold[flight])
                waiting += [Choice(flight, desk, closes, NO_DESK) for desk in takers.tolist()]
    return list(found)


def _follow_flights(model: mip.Model, instance: DutyInstance, takes: dict[Choice, mip.Var]) -> None:
    """A flight comes to one desk at its start, and to one more each time that it leaves one."""
    balance: defaultdict[tuple[int, int, int], mip.LinExpr] = defaultdict(mip.LinExpr)
    for (flight, desk, first, source), var in takes.items():
        balance[flight, first, source].add_var(var, 1)
        if (closes := int(instance.closes[desk])) < instance.stop[flight]:
            giver = NO_DESK if instance.relief[desk] == NO_DESK else desk
            balance[flight, closes, giver].add_var(var, -1)
    for (flight, minute, _), coming in balance.items():
        model.add_constr(coming == int(minute == instance.start[flight]))


def _limit_cells(
    model: mip.Model, instance: DutyInstance, takes: dict[Choice, mip.Var], busiest: mip.Var
) -> None:
    layers, room = instance.cells
    use: defaultdict[tuple[int, int], mip.LinExpr] = defaultdict(mip.LinExpr)
    for (flight, desk, first, _), var in takes.items():
        stop = min(instance.stop[flight], instance.closes[desk])
        starts = first == instance.start[flight] and instance.is_started[flight]
        for counts, cell_at, demand in layers:
            low, high, amount = demand[flight].tolist()
            if counts == HELD:
                cells = range(max(low, cell_at[first]), min(high, cell_at[stop]))
            elif counts == STARTED:
                cells = range(low, high if starts else low)
            else:
                cells = range(cell_at[first], cell_at[first + (not starts)])
            for cell in cells:
                use[desk, cell].add_var(var, amount)
    for (_, cell), used in use.items():
        model.add_constr(used <= (busiest if cell < len(instance.instants) else int(room[cell])))


def _limit_starts(
    model: mip.Model, instance: DutyInstance, takes: dict[Choice, mip.Var], busiest: mip.Var
) -> None:
    starts: list[list[Choice]] = [[] for _ in range(instance.desks)]
    for choice in takes:
        if choice.first == instance.start[choice.flight] and instance.is_started[choice.flight]:
            starts[choice.desk].append(choice)
    for its, least in zip(starts, instance.min_starts.tolist(), strict=True):
        # python-mip refuses a row with no variable.
        model.add_constr(mip.xsum(takes[choice] for choice in its) + 0 * busiest >= least)
        if instance.limits.one_zone and its:
            serves = [model.add_var(var_type=mip.BINARY) for _ in range(instance.zone.max() + 1)]
            model.add_constr(mip.xsum(serves) <= 1)
            for choice in its:
                model.add_constr(takes[choice] <= serves[instance.zone[choice.flight]])


def _limit_moves(model: mip.Model, instance: DutyInstance, takes: dict[Choice, mip.Var]) -> None:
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


MANY = 4  # desks that open, for each that closes
# While caps are repaired these only break ties: toward even desks, few handovers and few moves.
_FIRST_PRICES = Prices(square=1e-5, handover=1e-3, move=1e-2)
_TIE_PRICES = Prices(tie=1e-5, handover=1e-3, move=1e-2)


def first_plan(search: Search, standing: Standing, start: Ints | None) -> None:
    """The given plans as far as they go, and then each flight where it costs least."""
    instance = search.instance
    for wishes in (instance.home,) if start is None else (instance.home, start):
        search.lay_out(wishes, instance.max_load, _FIRST_PRICES)
        if search.is_sound and search.busiest < standing.busiest:
            standing.keep(search.board.chain)


def lighten_in_time(search: Search, standing: Standing, kept_back: float) -> bool:
    """With a plan, leave this share of the time to later aims. Returns whether time ran out."""
    clock, limit = search.clock, search.clock.limit
    clock.limit = limit * (1 - kept_back)
    try:
        lighten(search, standing)
    except Interrupted as interruption:
        if interruption.ending == "stopped":
            raise
    else:
        return False
    finally:
        clock.limit = limit
    if standing.chains is None:
        lighten(search, standing)
    return True


def lighten(search: Search, standing: Standing) -> None:
    """Lower the cap with ever more patience, until the bound is met or the search stalls."""
    for turn, patience in enumerate(search.patiences):
        failed, stride = standing.bound - 1, max(standing.bound // 100, 1)
        standing.begin("Lightening the busiest desk", "busiest")
        if standing.chains is None and not _fits(search, standing, standing.busiest - 1, patience):
            failed = standing.busiest
        while failed + 1 < standing.busiest:
            # The best is usually close to the bound, but a patient failure is dear.
            near = failed + stride if turn == 0 else standing.busiest - stride
            cap = (
                min(near, (failed + standing.busiest) // 2) if turn == 0 else max(near, failed + 1)
            )
            if not _fits(search, standing, cap, patience):
                failed, stride = cap, stride * 2 if turn == 0 else max(stride // 2, 1)
        if turn == 0 and standing.bound < standing.busiest:
            _close_gap(search, standing)
        if standing.bound >= standing.busiest:
            return


def find_reliefs(search: Search, standing: Standing) -> None:
    """Let each desk hand to one relief, where a plan with as light a busiest desk allows it."""
    instance = search.instance
    if (
        instance.limits.max_moves is not None
        or not (instance.usual_relief != instance.relief).any()
    ):
        return
    instance.is_lenient = _relieved_unequally(instance)
    standing.begin("Giving each desk one relief")
    prices = replace(_TIE_PRICES, relief=search.parameters.relief_firmness)
    search.forget()
    search.lay_out(np.full_like(instance.home, NO_DESK), standing.busiest, prices, at_once=False)
    with search.clock.share(0.5):
        if search.repair(search.patiences[1]):
            standing.keep(search.board.chain)
    standing.has_one_relief = True


def _relieved_unequally(instance: DutyInstance) -> Flags:
    """The desks at whose closing one relief each would leave the work lopsided.

    Where three close for two that open, one relief gets twice the other's flights. Where one
    closes for many, most of those start with nothing. Such desks may have a second taker.
    """
    unequal = np.zeros(instance.desks, np.bool_)
    for closing in instance.closings.tolist():
        givers = (instance.closes == closing) & (instance.usual_relief != NO_DESK)
        taken = np.unique(instance.usual_relief[givers], return_counts=True)[1]
        opening = (instance.opens == closing).sum()
        unequal |= givers & (len(set(taken.tolist())) > 1 or opening >= MANY * givers.sum())
    return unequal


def _fits(search: Search, standing: Standing, cap: int, patience: int) -> bool:
    """Sweep through the day under this cap; or, in a re-plan, mend the plan that there is."""
    instance = search.instance
    wishes = np.full_like(instance.home, NO_DESK)
    if instance.limits.max_moves is not None:
        wishes = instance.home if standing.chains is None else standing.chains
    search.lay_out(wishes, cap, _TIE_PRICES, at_once=False)
    if fits := search.repair(patience):
        standing.keep(search.board.chain)
    return fits


def _close_gap(search: Search, standing: Standing) -> None:
    instance = search.instance
    answer = solve_exactly(instance, standing.busiest - 1, search.parameters, search.clock)
    if answer is None:
        return
    if answer.bound > -math.inf:
        standing.raise_bound(math.ceil(min(answer.bound, standing.busiest) - 1e-4))
    chains = answer.chains
    if chains is not None and not evaluate(instance.problem, instance.plan(chains)).violations:
        standing.keep(chains)
    if answer.timed_out:
        raise Interrupted("time limit")
