"""The methods that go beyond the greedy plan. Each is a sequence of steps on one tracker."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial

import numpy as np

from flightdesk.model.desk import numbered_desks
from flightdesk.model.flight import Flight
from flightdesk.model.problem import Problem
from flightdesk.model.schedule import Schedule
from flightdesk.solve.colgen.columns import desks_of, swapped_desks
from flightdesk.solve.colgen.integer import improve_bottlenecks, solve_integer_master
from flightdesk.solve.colgen.loop import ColumnGeneration, raise_bound_from_peak
from flightdesk.solve.compact import solve_compact
from flightdesk.solve.instance import MOST_CHOICES, Instance, Ints
from flightdesk.solve.options import within_slack
from flightdesk.solve.search.annealing import peers_of
from flightdesk.solve.search.kernel.anneal import COOLING, anneal
from flightdesk.solve.search.kernel.board import empty_board
from flightdesk.solve.search.kernel.even import even_work
from flightdesk.solve.search.kernel.moves import lay_out
from flightdesk.solve.search.kernel.pricing import Market, improve_desk
from flightdesk.solve.search.kernel.repair import repair
from flightdesk.solve.search.later_aims import (
    feed_underworked,
    gather_airports,
    restore_usual_desks,
)
from flightdesk.solve.search.parameters import PARAMETERS
from flightdesk.solve.search.rounds import find_any_plan, improve, level, search_on, stall_effort
from flightdesk.solve.search.search import Search
from flightdesk.solve.second_core import Step, side_by_side

# Past these sizes an exact step would use up the time and prove nothing, so `auto` skips it.
COLGEN_FLIGHTS = 200
COLGEN_ROUNDS = 400
COMPACT_WORK = 3_000_000  # nodes × choices
Method = Callable[[Search, Sequence[Ints], Executor], None]
"""A method takes the search, the plans to start from, and an executor for a second thread."""


def _auto(search: Search, starts: Sequence[Ints], core: Executor) -> None:
    search_on(search, starts, PARAMETERS.first_stall)
    _close_gap(search, starts, core)
    level(search)


def _colgen(search: Search, starts: Sequence[Ints], core: Executor) -> None:
    tracker, instance = search.tracker, search.instance
    find_any_plan(search, starts, stall_effort(instance, 1))
    generation = ColumnGeneration(tracker, not instance.hereditary or tracker.objective != "total")
    for plan in [tracker.best] if tracker.has_plan else starts[-1:]:
        generation.add(desks_of(instance, plan))
        generation.add(swapped_desks(instance, plan))
    generation.converge()
    _combine(generation)
    if tracker.has_plan:
        tracker.note_total("total_after_integer_master")
        improve_bottlenecks(tracker)
        tracker.note_total("total_after_improvement")
    level(search)


def _compact(search: Search, starts: Sequence[Ints], core: Executor) -> None:
    if not search.tracker.proved:
        solve_compact(search.tracker)
    level(search)


METHODS: dict[str, Method] = {"auto": _auto, "colgen": _colgen, "compact": _compact}


def spend_slack(search: Search, starts: Sequence[Ints], core: Executor) -> None:
    """Run in place of a method for the aims with a slack: `balanced`, `airports`, usual desks.

    The slack is measured from the lightest busiest desk, which a separate search finds.
    """
    tracker = search.tracker
    if tracker.options.objective == "balanced" and not tracker.steady:
        _balance(search, starts, core)
        return
    _prepare(search, starts, core, "busiest")
    if not tracker.has_plan:
        return
    if tracker.options.objective == "balanced":
        feed_underworked(search)
    if tracker.steady:
        restore_usual_desks(search)
    if tracker.objective == "airports":
        gather_airports(search)
    else:
        improve(search, stall_effort(search.instance, PARAMETERS.first_stall))


def _close_gap(search: Search, starts: Sequence[Ints], core: Executor) -> None:
    """Run ever longer searches, each beside a costlier bounding step, while a gap remains."""
    tracker = search.tracker

    def step(stall: float, bounding: Step) -> None:
        if not tracker.proved:
            side_by_side(core, search, partial(search_on, starts=starts, stall=stall), bounding)

    # CBC cannot be interrupted when the search meets the bound, so its steps start small.
    step(PARAMETERS.short_stall, _bound_by_columns)
    before = tracker.value
    step(PARAMETERS.stall, partial(_branch, work=COMPACT_WORK // 20))
    suits_cbc = search.instance.choices <= MOST_CHOICES
    is_close = (
        tracker.value <= (1 + PARAMETERS.small_enough_gap) * tracker.bounds[tracker.objective]
    )
    # Under the ceiling of a slack, gains come late, so such a search gets all of its time.
    if is_close and not (suits_cbc or tracker.spends_slack):
        while tracker.value < before and not tracker.proved:
            before = tracker.value
            search_on(search, starts, PARAMETERS.stall)
        return
    step(PARAMETERS.long_stall, partial(_branch, work=COMPACT_WORK // 4))
    if suits_cbc:
        step(PARAMETERS.stall, partial(_branch, work=COMPACT_WORK))


def _branch(search: Search, work: int) -> None:
    if search.instance.choices <= MOST_CHOICES:
        solve_compact(search.tracker, nodes=work // max(search.instance.choices, 1))


def _bound_by_columns(search: Search) -> None:
    if search.tracker.objective != "total":
        return
    if search.instance.flights > COLGEN_FLIGHTS:
        if search.tracker.has_plan:
            raise_bound_from_peak(search)
        return
    generation = ColumnGeneration(search.tracker, partition=True)
    plans = [search.tracker.best] if search.tracker.has_plan else []
    for plan in (*plans, *search.recent):
        generation.add(desks_of(search.instance, plan))
    generation.converge(COLGEN_ROUNDS, for_bound=True)
    _combine(generation)


def _combine(generation: ColumnGeneration) -> None:
    if not generation.tracker.proved and (plan := solve_integer_master(generation)) is not None:
        generation.tracker.offer_unchecked(plan)


def _balance(search: Search, starts: Sequence[Ints], core: Executor) -> None:
    tracker, automatic = search.tracker, search.tracker.options.method == "auto"
    if not automatic:
        _prepare(search, starts, core, "total")
    elif not search.instance.zone_penalty:  # this settles a plain day
        search_on(search, starts, PARAMETERS.first_stall)
    surely_within = within_slack(tracker.bounds["busiest"], tracker.options.slack)
    if not (tracker.proved and tracker.score.busiest <= surely_within):
        _prepare(search, starts, core, "busiest", "auto")
    if not tracker.has_plan:
        return
    feed_underworked(search)
    if automatic:
        _close_gap(search, starts, core)
    else:
        search_on(search, starts, PARAMETERS.stall)
    level(search)


def _prepare(
    search: Search, starts: Sequence[Ints], core: Executor, aim: str, method: str = ""
) -> None:
    """Pursue only `aim`, one of PEAK_AIMS. Once there is a plan, it gets only part of the time."""
    clock, method = search.tracker.clock, method or search.tracker.options.method
    helper = Search(search.tracker.helper_for(aim))
    if not helper.tracker.has_plan:
        search_on(helper, starts, PARAMETERS.first_stall, [aim])
    if method == "auto" and not helper.tracker.has_plan:
        _close_gap(helper, starts, core)
        return
    with clock.share(PARAMETERS.preparing_share if helper.tracker.has_plan else 1):
        if method == "auto":
            search_on(helper, starts, PARAMETERS.lightest_stall, [aim])
        else:
            METHODS[method](helper, starts, core)


def call_kernel() -> None:
    """Call each entry of the kernel once, on one flight, to compile or load it."""
    instance = Instance(Problem(Schedule((Flight("", 0, 1),)), numbered_desks(1)))
    board, nothing = empty_board(instance, np.random.default_rng(0)), np.zeros(1, np.bool_)
    lay_out(board, np.empty(0, np.int64))
    repair(board, 0, 0)
    even_work(board, 0, 0.0)
    anneal(board, np.zeros(1, COOLING), peers_of(instance), 0, 0)
    improve_desk(board, Market(np.zeros(1), np.zeros((1, 1), np.int64), nothing, nothing), 0)
