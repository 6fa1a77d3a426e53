"""The methods that go beyond the greedy plan. Each is a sequence of steps on one tracker."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, wait
from functools import partial
from threading import Event
from typing import NamedTuple

import numpy as np

from flightdesk.solve.colgen.columns import desks_of, swapped_desks
from flightdesk.solve.colgen.integer import improve_bottlenecks, solve_integer_master
from flightdesk.solve.colgen.loop import ColumnGeneration, raise_bound_from_core
from flightdesk.solve.compact import solve_compact
from flightdesk.solve.instance import MOST_CHOICES, Ints
from flightdesk.solve.search.parameters import PARAMETERS
from flightdesk.solve.search.rounds import find_any_plan, level, search_on, stall_effort
from flightdesk.solve.search.search import Search
from flightdesk.solve.tracker import BestPlans, Impossible

# Raising the bound in a thread of its own while the search goes on. CBC and numba free the GIL.
#
# Timing must not decide the plan. So each side works from what was known when both began, and they
# compare notes when both are done. The one shortcut is a bound that meets a plan of the search: the
# search then returns to its first plan of that value, however far it had come meanwhile.


WAITING = "Checking whether a better plan exists"
POLL_SECONDS = 0.02

Step = Callable[[Search], None]


class _Met(Exception):
    """The new bound has met a plan of the search."""


class _Milestone(NamedTuple):
    value: int
    best_plans: BestPlans
    effort_to_total: int


def side_by_side(core: Executor, search: Search, searching: Step, bounding: Step) -> None:
    """Take one step on this thread, and the other on `core` with a copy of what is known."""
    tracker, cancelled = search.tracker, Event()
    prover = Search(tracker.apart(tracker.objective, tracker.clock.beside(cancelled.is_set)))
    prover.recent.extend(search.recent)
    if prover.tracker.proved:  # by a plan that the slack or a guard rules out
        searching(search)
        return
    pair = _Pair(search, prover, core.submit(bounding, prover))
    try:
        pair.run(searching)
    finally:
        cancelled.set()
        pair.take_bound()


class _Pair:
    def __init__(self, search: Search, prover: Search, proof: Future[None]) -> None:
        self._search, self._tracker = search, search.tracker
        self._prover, self._proof = prover.tracker, proof
        self._aim = self._tracker.objective
        self._old_bound = self._tracker.bounds[self._aim]
        self._milestones: list[_Milestone] = []

    def run(self, searching: Step) -> None:
        search, tracker = self._search, self._tracker
        seed = search.random.integers(2**63)
        search.watch = self._watch
        try:
            self._watch()
            searching(search)
            if not tracker.proved:
                self._wait_for_proof()
        except _Met:
            self._go_back()
            search.random = np.random.default_rng(seed)
        finally:
            search.watch = lambda: None

    def take_bound(self) -> None:
        self._tracker.raise_bound(self._aim, self._prover.bounds[self._aim])
        for name, amount in self._prover.statistics.copy().items():
            self._tracker.add(name, amount)

    def _wait_for_proof(self) -> None:
        while not wait([self._proof], POLL_SECONDS).done:
            self._tracker.begin(WAITING)
            self._search.look_up()
        self._watch()
        for entry in self._prover.entries:
            self._tracker.offer(entry.assignment)
        self._proof.result()

    def _watch(self) -> None:
        tracker, bound = self._tracker, self._prover.bounds[self._aim]
        if self._proof.done() and isinstance(self._proof.exception(), Impossible):
            raise Impossible
        relaxation = self._prover.relaxation or tracker.relaxation
        if bound > max(tracker.shown_bound, self._old_bound) or relaxation != tracker.relaxation:
            tracker.shown_bound, tracker.relaxation = bound, relaxation
            tracker.report()
        if tracker.best_plans:
            value = getattr(tracker.score, self._aim)
            if not self._milestones or value < self._milestones[-1].value:
                effort = self._search.effort_to_total
                self._milestones.append(_Milestone(value, tracker.best_plans, effort))
            if self._milestones[-1].value <= bound > self._old_bound:
                raise _Met

    def _go_back(self) -> None:
        _, self._tracker.best_plans, self._search.effort_to_total = self._milestones[-1]
        self._tracker.report(with_plan=True)


# Past these sizes an exact step would use up the time and prove nothing, so `auto` skips it.
COLGEN_FLIGHTS = 200
COLGEN_ROUNDS = 400
COMPACT_WORK = 3_000_000  # nodes × choices

Method = Callable[[Search, Sequence[Ints], Executor], None]
"""It is given plans to start from, and the second core."""


def auto(search: Search, starts: Sequence[Ints], core: Executor) -> None:
    search_on(search, starts, PARAMETERS.first_stall)
    close_gap(search, starts, core)
    level(search)


def close_gap(search: Search, starts: Sequence[Ints], core: Executor) -> None:
    """Ever longer searches, each beside a dearer bound, while a gap remains."""

    def for_up_to(stall: float) -> Callable[[Search], None]:
        return partial(search_on, starts=starts, stall=stall)

    # CBC cannot be called back when the search wins, so its steps grow by degrees.
    for searching, bounding in (
        (for_up_to(PARAMETERS.short_stall), _bound_by_columns),
        (for_up_to(PARAMETERS.stall), partial(_branch, work=COMPACT_WORK // 20)),
        (for_up_to(PARAMETERS.long_stall), partial(_branch, work=COMPACT_WORK // 4)),
    ):
        if not search.tracker.proved:
            side_by_side(core, search, searching, bounding)
    if not search.tracker.proved and search.instance.choices <= MOST_CHOICES:
        last = for_up_to(PARAMETERS.stall)
        side_by_side(core, search, last, partial(_branch, work=COMPACT_WORK))


def colgen(search: Search, starts: Sequence[Ints], core: Executor) -> None:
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


def compact(search: Search, starts: Sequence[Ints], core: Executor) -> None:
    if not search.tracker.proved:
        solve_compact(search.tracker)
    level(search)


METHODS: dict[str, Method] = {"auto": auto, "colgen": colgen, "compact": compact}


def _branch(search: Search, work: int) -> None:
    if search.instance.choices <= MOST_CHOICES:
        solve_compact(search.tracker, nodes=work // max(search.instance.choices, 1))


def _bound_by_columns(search: Search) -> None:
    if search.tracker.objective != "total":
        return
    if search.instance.flights > COLGEN_FLIGHTS:
        if search.tracker.has_plan:
            raise_bound_from_core(search)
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
