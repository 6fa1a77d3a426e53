"""The first aims on desks with hours: the lightest busiest desk, and then one relief each."""

import math
from dataclasses import replace

import numpy as np

from flightdesk.model.plan import NO_DESK
from flightdesk.solve.clock import Interrupted
from flightdesk.solve.duty.bounds import packed_bound
from flightdesk.solve.duty.exact import solve_exactly
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.duty.search import Prices, Search
from flightdesk.solve.instance import Flags, Ints

MANY = 4  # one relief each is lopsided if this many desks open for each that closes
# During a repair these prices only break ties: toward even desks, few handovers and few moves.
_FIRST_PRICES = Prices(square=1e-5, handover=1e-3, move=1e-2)
_TIE_PRICES = Prices(tie=1e-5, handover=1e-3, move=1e-2)


def first_plan(search: Search, start: Ints | None) -> None:
    """Try for a first plan: complete the plan before a re-plan, and `start`, at least cost.

    A result is kept only if it keeps the rules and is the lightest so far.
    """
    instance = search.instance
    for wishes in (instance.home,) if start is None else (instance.home, start):
        search.lay_out(wishes, instance.max_load, _FIRST_PRICES)
        if search.is_sound and search.board_busiest < search.best_busiest:
            search.tracker.keep(search.board.chain)


def lighten_in_time(search: Search, kept_back: float) -> bool:
    """Lighten the busiest desk, and return whether the time for that ran out.

    If there is a plan by then, the share `kept_back` of the time limit is left for later aims.
    """
    clock, limit = search.clock, search.clock.limit
    clock.limit = limit * (1 - kept_back)
    try:
        _lighten(search)
    except Interrupted as interruption:
        if interruption.ending == "stopped":
            raise
    else:
        return False
    finally:
        clock.limit = limit
    if not search.tracker.has_plan:
        _lighten(search)
    return True


def _lighten(search: Search) -> None:
    """Lower the cap with ever more patience, until the bound is met or the search stalls."""
    for tries, patience in enumerate(search.patiences):
        search.tracker.begin("Lightening the busiest desk", "busiest")
        if search.tracker.has_plan or _fits(search, search.instance.max_load, patience):
            (_lower_the_cap if tries else _rise_from_the_bound)(search, patience)
        if not tries and search.bound < search.best_busiest:
            _close_gap(search)
        if search.bound >= search.best_busiest:
            return


def _rise_from_the_bound(search: Search, patience: int) -> None:
    """Try caps upward from the bound, as the first round does.

    The best plan is usually close to the bound, and a quick failure is cheap.
    """
    failed, stride = search.bound - 1, max(search.bound // 100, 1)
    while failed + 1 < search.best_busiest:
        cap = min(failed + stride, (failed + search.best_busiest) // 2)
        if not _fits(search, cap, patience):
            failed, stride = cap, stride * 2


def _lower_the_cap(search: Search, patience: int) -> None:
    """Try caps downward from the best plan, as later rounds do: a patient failure is costly."""
    failed, stride = search.bound - 1, max(search.bound // 100, 1)
    while failed + 1 < search.best_busiest:
        cap = max(search.best_busiest - stride, failed + 1)
        if not _fits(search, cap, patience):
            failed, stride = cap, max(stride // 2, 1)


def _fits(search: Search, cap: int, patience: int) -> bool:
    """Whether a plan under `cap` was found. If so, it becomes the best.

    The plan is built in order of time, or in a re-plan repaired from the existing plan.
    """
    instance = search.instance
    wishes = np.full_like(instance.home, NO_DESK)
    if instance.limits.max_moves is not None:
        wishes = instance.home if not search.tracker.has_plan else search.tracker.best
    search.lay_out(wishes, cap, _TIE_PRICES, at_once=False)
    if fits := search.repair(patience):
        search.tracker.keep(search.board.chain)
    return fits


def _close_gap(search: Search) -> None:
    instance = search.instance
    search.tracker.raise_bound("busiest", packed_bound(instance, search.bound, search.best_busiest))
    if search.bound >= search.best_busiest:
        return
    answer = solve_exactly(instance, search.best_busiest - 1, search.parameters, search.clock)
    if answer is None:
        return
    if answer.bound > -math.inf:
        search.tracker.raise_bound(
            "busiest", math.ceil(min(answer.bound, search.best_busiest) - 1e-4)
        )
    chains = answer.chains
    if chains is not None and search.tracker.keeps_rules(chains):
        search.tracker.keep(chains)
    if answer.timed_out:
        raise Interrupted("time limit")


def find_reliefs(search: Search) -> None:
    """Let each desk hand to one relief, where a plan with as light a busiest desk allows it."""
    instance = search.instance
    if (
        instance.limits.max_moves is not None
        or not (instance.usual_relief != instance.relief).any()
    ):
        return
    instance.is_lenient = _relieved_unequally(instance)
    search.tracker.begin("Giving each desk one relief")
    prices = replace(_TIE_PRICES, relief=search.parameters.relief_firmness)
    search.reset_weights()
    search.lay_out(np.full_like(instance.home, NO_DESK), search.best_busiest, prices, at_once=False)
    with search.clock.share(0.5):
        if search.repair(search.patiences[1]):
            search.tracker.keep(search.board.chain)
    search.has_one_relief = True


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
