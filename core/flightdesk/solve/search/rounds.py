"""Rounds of attempts, until the aims are settled or progress stalls.

Budgets are in effort and never in seconds, so that a seed gives the same plan on any machine.
"""

from collections.abc import Iterator, Sequence
from itertools import count

from flightdesk.solve.instance import Instance, Ints, Score
from flightdesk.solve.search.goals import Goal
from flightdesk.solve.search.parameters import PARAMETERS
from flightdesk.solve.search.peak_aims import AIMS, is_settled, least_possible, order_of_aims
from flightdesk.solve.search.search import Search

PHASES = {
    "total": "Lowering the total",
    "busiest": "Lightening the busiest desk",
    "spread": "Levelling the peaks",
}


def stall_effort(instance: Instance, seconds: float) -> int:
    """What `seconds` of search are on a day of the usual size: less below, and more above."""
    size = instance.flights / PARAMETERS.usual_day
    growth = min(factor * size**power for factor, power in PARAMETERS.stall_growth)
    return int(seconds * PARAMETERS.second * growth)


def find_any_plan(search: Search, starts: Sequence[Ints], budget: int) -> None:
    """Mend the `starts`, or build from nothing, until some plan keeps the rules."""
    instance, tracker = search.instance, search.tracker
    budget += search.effort
    most = instance.max_load
    for turn, patience in enumerate(patiences(instance)):
        if tracker.has_plan or (turn > len(starts) and search.effort > budget):
            return
        tracker.begin("Looking for a plan that keeps the rules")
        wait = PARAMETERS.first_plan_factor * patience
        if turn % (len(starts) + 1) < len(starts):
            search.complete(starts[turn % (len(starts) + 1)], wait)
        else:
            search.sweep(Goal(instance.desks * most, most, most), wait)


def search_on(
    search: Search, starts: Sequence[Ints], stall: float, aims: Sequence[str] = ()
) -> None:
    """Find a plan and improve it, until `stall` seconds of effort bring nothing."""
    effort = stall_effort(search.instance, stall)
    find_any_plan(search, starts, effort)
    if search.tracker.has_plan and not search.tracker.proved:
        longest = max(int(PARAMETERS.longest_stall * PARAMETERS.second), search.effort_to_total)
        improve(search, min(effort, longest), aims)


def level(search: Search) -> None:
    """The later aims. The exact models mind only the first, and their plans can be very uneven."""
    objective = search.tracker.objective
    if search.tracker.has_plan and objective in AIMS:
        seconds = PARAMETERS.stall if search.tracker.proved else PARAMETERS.short_stall
        stall = stall_effort(search.instance, seconds)
        improve(search, stall, order_of_aims(objective)[1:])


def improve(search: Search, stall: int, aims: Sequence[str] = ()) -> None:
    """Pursue the aims, or all of them in their order, until `stall` effort brings nothing."""
    tracker = search.tracker
    aims = aims or order_of_aims(tracker.objective)
    gained_at, before = search.effort, tracker.score
    for turn, patience in enumerate(patiences(search.instance)):
        open_aims: list[str] = []
        for aim in aims:
            # While a higher aim is open its next gain undoes the lower ones', so they get less.
            its_turn = turn % PARAMETERS.later_aims_every == 0 or not open_aims
            if its_turn and not is_settled(search, aim):
                tracker.begin(PHASES[aim], aim)
                AIMS[aim](search, patience)
            open_aims += [] if is_settled(search, aim) else [aim]
        if _has_gained(search, before, aims):
            gained_at, before = search.effort, tracker.score
        if not open_aims or search.effort - gained_at > _allowance(search, stall, open_aims):
            return


def _has_gained(search: Search, before: Score, aims: Sequence[str]) -> bool:
    """A trickle on an aim that is far from its bound is a stall too."""
    for aim in aims:
        was, now = getattr(before, aim), getattr(search.tracker.score, aim)
        if was != now:
            return bool(
                abs(was - now) >= PARAMETERS.telling_gain * (was - least_possible(search, aim))
            )
    return False


def _allowance(search: Search, stall: int, open_aims: list[str]) -> int:
    """How much effort may bring nothing before the search gives up."""
    if search.tracker.objective in open_aims:
        return stall
    if open_aims == ["spread"]:  # a last unit of spread is worth little
        return stall // PARAMETERS.spread_stall
    # A proven total that was hard to reach is as hard to level.
    return max(stall, 2 * search.effort_to_total * search.tracker.proved)


def finish(search: Search) -> None:
    """The last aims, which cost no peak anything: few moves in a re-plan, then even work."""
    if search.tracker.has_plan:
        search.tracker.begin("Evening out the day's work", "evenness")
        _undo_needless_moves(search)
        search.even_out()


def _undo_needless_moves(search: Search) -> None:
    instance, tracker = search.instance, search.tracker
    patience, failures = next(patiences(instance)), 0
    if tracker.objective not in AIMS:  # a squeeze of the peaks would scatter the airports
        return
    while tracker.score.moves and failures < PARAMETERS.failed_undos:
        score = tracker.score
        lightest = score.busiest - score.spread
        goal = Goal(score.total, lightest, score.busiest, lightest if failures % 2 else 0)
        search.refit(goal, patience, score.moves - 1)
        failures = failures + 1 if tracker.score[:4] == score[:4] else 0


def patiences(instance: Instance) -> Iterator[int]:
    """1 1 3 1 1 3 9…, after Luby: a fresh start often beats waiting, but not always."""
    base = min(PARAMETERS.patience_a_flight * instance.flights, PARAMETERS.most_base_patience)
    for turn in count(1):
        for power in range((turn & -turn).bit_length()):
            yield base * 3**power
