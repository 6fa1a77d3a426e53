"""Raising the bound in a thread of its own while the search goes on. CBC and numba free the GIL.

Timing must not decide the plan. So each side works from what was known when both began, and they
compare notes when both are done. The one shortcut is a bound that meets a plan of the search: the
search then returns to its first plan of that value, however far it had come meanwhile.
"""

from collections.abc import Callable
from concurrent.futures import Executor, Future, wait
from threading import Event
from typing import NamedTuple

import numpy as np

from flightdesk.solve.search.search import Search
from flightdesk.solve.tracker import BestPlans, Impossible

_CHECKING = "Checking whether a better plan exists"
_POLL_SECONDS = 0.02
Step = Callable[[Search], None]


def side_by_side(core: Executor, search: Search, searching: Step, bounding: Step) -> None:
    """Run `searching` on this thread, and `bounding` on `core` with a copy of the tracker."""
    tracker, cancelled = search.tracker, Event()
    prover = Search(tracker.copy_for(tracker.objective, tracker.clock.beside(cancelled.is_set)))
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


class _Met(Exception):
    """Raised to end the search when the new bound proves one of its plans best."""


class _Milestone(NamedTuple):
    value: int
    best_plans: BestPlans
    effort_to_total: int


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
        while not wait([self._proof], _POLL_SECONDS).done:
            self._tracker.begin(_CHECKING)
            self._search.check_in()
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
