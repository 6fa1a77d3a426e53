"""The methods that go beyond the greedy plan. Each is a sequence of steps on one tracker."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial

from flightdesk.solve.colgen.columns import desks_of, swapped_desks
from flightdesk.solve.colgen.core_bound import raise_bound_from_core
from flightdesk.solve.colgen.improve import improve_bottlenecks
from flightdesk.solve.colgen.integer import solve_integer_master
from flightdesk.solve.colgen.loop import ColumnGeneration
from flightdesk.solve.compact import solve_compact
from flightdesk.solve.instance import MOST_CHOICES, Ints
from flightdesk.solve.search.parameters import PARAMETERS
from flightdesk.solve.search.rounds import find_any_plan, level, search_on, stall_effort
from flightdesk.solve.search.search import Search
from flightdesk.solve.second_core import side_by_side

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
