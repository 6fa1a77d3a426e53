"""Rounds of attempts at the aims on peaks, until they are settled or progress stalls.

No attempt gives up ground on an aim that ranks above its own. Budgets are in effort and never in
seconds, so that a seed gives the same plan on any machine.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

from flightdesk.model.units import SCALE
from flightdesk.solve.instance import Instance, Ints, Score
from flightdesk.solve.search.annealing import DOMINANT, Prices, cool
from flightdesk.solve.search.layouts import Goal
from flightdesk.solve.search.parameters import PARAMETERS
from flightdesk.solve.search.search import Search

_PHASES = {
    "total": "Lowering the total",
    "busiest": "Lightening the busiest desk",
    "spread": "Levelling the peaks",
}


def search_on(
    search: Search, starts: Sequence[Ints], stall: float, aims: Sequence[str] = ()
) -> None:
    """Find a plan and improve it, until `stall` seconds of effort bring nothing."""
    effort = stall_effort(search.instance, stall)
    find_any_plan(search, starts, effort)
    if search.tracker.has_plan and not search.tracker.proved:
        longest = max(int(PARAMETERS.longest_stall * PARAMETERS.second), search.effort_to_total)
        improve(search, min(effort, longest), aims)


def find_any_plan(search: Search, starts: Sequence[Ints], budget: int) -> None:
    """Mend the `starts`, or build from nothing, until some plan keeps the rules."""
    instance, tracker = search.instance, search.tracker
    budget += search.effort
    most = instance.max_load
    for attempt, patience in enumerate(patiences(instance)):
        if tracker.has_plan or (attempt > len(starts) and search.effort > budget):
            return
        tracker.begin("Looking for a plan that keeps the rules")
        wait = PARAMETERS.first_plan_factor * patience
        if attempt % (len(starts) + 1) < len(starts):
            search.complete(starts[attempt % (len(starts) + 1)], wait)
        else:
            search.sweep(Goal(instance.desks * most, most, most), wait)


def level(search: Search) -> None:
    """Improve the peak aims that rank below the objective.

    The exact models mind only the objective, and their plans can be very uneven.
    """
    objective = search.tracker.objective
    if search.tracker.has_plan and objective in _ATTEMPTS:
        seconds = PARAMETERS.stall if search.tracker.proved else PARAMETERS.short_stall
        stall = stall_effort(search.instance, seconds)
        improve(search, stall, _order_of_aims(objective)[1:])


def finish(search: Search) -> None:
    """Pursue the last aims, which raise no peak: few moves in a re-plan, then even work."""
    if search.tracker.has_plan:
        search.tracker.begin("Evening out the day's work", "evenness")
        _undo_needless_moves(search)
        search.even_out()


def improve(search: Search, stall: int, aims: Sequence[str] = ()) -> None:
    """Pursue the aims, or all of them in their order, until `stall` effort brings nothing."""
    tracker = search.tracker
    aims = aims or _order_of_aims(tracker.objective)
    gained_at, before = search.effort, tracker.score
    for attempt, patience in enumerate(patiences(search.instance)):
        open_aims: list[str] = []
        for aim in aims:
            # While a higher aim is open its next gain undoes the lower ones', so they get less.
            is_due = attempt % PARAMETERS.later_aims_every == 0 or not open_aims
            if is_due and not _is_settled(search, aim):
                tracker.begin(_PHASES[aim], aim)
                _ATTEMPTS[aim](search, patience)
            open_aims += [] if _is_settled(search, aim) else [aim]
        if _has_gained(search, before, aims):
            gained_at, before = search.effort, tracker.score
        if not open_aims or search.effort - gained_at > _allowance(search, stall, open_aims):
            return


def stall_effort(instance: Instance, seconds: float) -> int:
    """Convert `seconds` to effort, scaled down for a small day and up for a large one."""
    size = instance.flights / PARAMETERS.usual_day
    growth = min(factor * size**power for factor, power in PARAMETERS.stall_growth)
    return int(seconds * PARAMETERS.second * growth)


def patiences(instance: Instance) -> Iterator[int]:
    """Yield each attempt's patience: a base times 1 1 3 1 1 3 9…, as in Luby's sequence.

    A fresh start often beats waiting, but not always.
    """
    base = min(PARAMETERS.patience_a_flight * instance.flights, PARAMETERS.most_base_patience)
    for attempt in count(1):
        for power in range((attempt & -attempt).bit_length()):
            yield base * 3**power


def _has_gained(search: Search, before: Score, aims: Sequence[str]) -> bool:
    """Whether the first aim that changed since `before` moved by `real_gain` of its gap or more."""
    for aim in aims:
        was, now = getattr(before, aim), getattr(search.tracker.score, aim)
        if was != now:
            return bool(
                abs(was - now) >= PARAMETERS.real_gain * (was - _least_possible(search, aim))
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


def _undo_needless_moves(search: Search) -> None:
    instance, tracker = search.instance, search.tracker
    patience, failures = next(patiences(instance)), 0
    if tracker.objective not in _ATTEMPTS:  # a squeeze of the peaks would scatter the airports
        return
    while tracker.score.moves and failures < PARAMETERS.failed_undos:
        score = tracker.score
        lightest = score.busiest - score.spread
        goal = Goal(score.total, lightest, score.busiest, lightest if failures % 2 else 0)
        search.refit(goal, patience, score.moves - 1)
        failures = failures + 1 if tracker.score[:4] == score[:4] else 0


def _order_of_aims(objective: str) -> list[str]:
    return list(dict.fromkeys((objective, *_ATTEMPTS)))


def _least_possible(search: Search, aim: str) -> int:
    """A bound on `aim` while the aims above it keep the values that they have."""
    tracker, desks = search.tracker, search.instance.desks
    bound = tracker.bounds[aim]
    if aim == tracker.objective or not tracker.has_plan:
        return bound
    score = tracker.score
    if aim == "total":
        if tracker.objective == "spread":
            return max(bound, desks * (tracker.bounds["busiest"] - score.spread) + score.spread)
        return bound
    peaks = score.total - int(search.instance.penalties(tracker.best).sum())
    if aim == "busiest":
        return max(bound, -(-peaks // desks))
    return max(bound, score.busiest - (peaks - score.busiest) // max(desks - 1, 1), 0) * (desks > 1)


def _is_settled(search: Search, aim: str) -> bool:
    return bool(getattr(search.tracker.score, aim) <= _least_possible(search, aim))


def _lower_total(search: Search, patience: int) -> None:
    tracker, bound = search.tracker, _least_possible(search, "total")
    if tracker.objective == "spread":
        _lower_total_at_spread(search, bound, patience)
        return
    if search.instance.zone_penalty:
        _gather_zones(search, bound, patience)
    width = _rebuild_in_bands(search, bound, patience)

    def squeezed(total: int) -> bool:
        score = search.tracker.score
        band = _band(search, total, width)
        lowest = min(score.busiest - score.spread, band.lowest)
        highest = max(score.busiest, band.highest)
        return search.refit(Goal(total, lowest, highest), patience)

    _descend(search, "total", squeezed)


def _lower_busiest(search: Search, patience: int) -> None:
    tracker, desks = search.tracker, search.instance.desks

    def goal(busiest: int) -> Goal:
        if tracker.objective == "busiest":
            return Goal(desks * busiest, busiest, busiest, counts_penalty=False)
        total = tracker.score.total
        floor = max(busiest - tracker.score.spread, 0) if tracker.objective == "spread" else 0
        return Goal(total, max(_some_lowest(search, total, busiest), floor), busiest, floor)

    _tighten(search, "busiest", goal, patience)


def _lower_spread(search: Search, patience: int) -> None:
    tracker, desks = search.tracker, search.instance.desks

    def goal(spread: int) -> Goal:
        score = tracker.score
        if tracker.objective != "spread":
            return Goal(score.total, score.busiest - spread, score.busiest)
        least = tracker.bounds["busiest"]
        above = int(
            search.random.random() ** 3
            * (max(score.busiest, least * PARAMETERS.spread_headroom) - least + 2)
        )
        highest = min(least + above, search.tracker.ceiling)
        return Goal(desks * highest, highest, highest, max(highest - spread, 0))

    _tighten(search, "spread", goal, patience)


def _gather_zones(search: Search, bound: int, patience: int) -> None:
    """Lower a total with zone penalties: build a plan with few zones, then anneal for fewer.

    The sweep starts at the bound, and raises its total only where a flight will not fit.
    """
    instance, tracker = search.instance, search.tracker
    [width] = _widths(search, bound, (PARAMETERS.zone_band,))
    goal, up_to = _band(search, bound, width), instance.dearest_plan
    built = _may_rebuild(search) and search.sweep(goal, patience, up_to, alike=True)
    if not _is_settled(search, "total"):
        prices = Prices(zone=1, peak=1 / instance.zone_penalty, stray=DOMINANT * tracker.steady)
        start, effort = (
            search.recent[-1] if built else tracker.best,
            PARAMETERS.zone_cooling * patience,
        )
        cool(search, prices, start, effort, PARAMETERS.zone_warmth)


def _rebuild_in_bands(search: Search, bound: int, patience: int) -> int:
    """Build plans from nothing, the narrowest band first. Returns the modest width tried."""
    tracker, instance = search.tracker, search.instance

    def rebuild(width: int, wait: int, up_to: int, first: int = 0) -> None:
        if _may_rebuild(search) and not _is_settled(search, "total"):
            search.sweep(_band(search, bound, width), wait, up_to, first=first)

    is_large = instance.flights > PARAMETERS.large_day
    rebuild(0, patience, tracker.score.total - 1, _patience_for_bound(search, patience) * is_large)
    modest = int(search.random.choice(_modest_widths(search, bound)))
    rebuild(modest, patience, tracker.score.total - 1)
    if not is_large and instance.grain % SCALE == 0:
        # A wide band gives an uneven plan, which only a proven total is worth.
        widths = [0, *_widths(search, bound, PARAMETERS.wide_bands), search.ceiling]
        rebuild(int(search.random.choice(widths)), _patience_for_bound(search, patience), 0)
    return modest


def _lower_total_at_spread(search: Search, bound: int, patience: int) -> None:
    def goal(total: int) -> Goal:
        spread, desks = search.tracker.score.spread, search.instance.desks
        highest = max(-(-total // desks), search.tracker.bounds["busiest"])
        highest += int(search.random.integers(max(total // desks + spread - highest, 0) + 1))
        highest = min(highest, search.tracker.ceiling, total // desks + spread)
        lowest = max(highest - spread, 0)
        return Goal(total, lowest, highest, lowest)

    _tighten(search, "total", goal, patience)


def _tighten(search: Search, aim: str, goal: Callable[[int], Goal], patience: int) -> None:
    """Lower `aim`: try for its bound outright, then step down from the best plan."""

    def rebuilt(value: int, wait: int = patience) -> bool:
        return _may_rebuild(search) and search.sweep(goal(value), wait)

    # Reaching the least spread takes the least busiest desk, which has had its long wait.
    is_brief = aim == "spread" and search.instance.flights <= PARAMETERS.large_day
    wait = patience if is_brief else _patience_for_bound(search, patience)
    if not rebuilt(_least_possible(search, aim), wait):
        _descend(search, aim, lambda value: search.refit(goal(value), patience) or rebuilt(value))


def _patience_for_bound(search: Search, patience: int) -> int:
    """The longer patience for a try at the bound itself, which gets stuck only once.

    On a small day, many short tries do better.
    """
    size = search.instance.flights // PARAMETERS.small_day
    longer = patience * min(1 + size**2, PARAMETERS.bound_factor)
    return max(min(longer, PARAMETERS.most_bound_patience), patience)


def _descend(search: Search, aim: str, attempt: Callable[[int], bool]) -> None:
    """Call `attempt` with ever lower values of `aim`, until even one grain less fails.

    The step doubles after a gain, and shrinks after a failure.
    """
    gap = getattr(search.tracker.score, aim) - _least_possible(search, aim)
    step = max(gap // PARAMETERS.first_step, 1)
    while step and not _is_settled(search, aim):
        before = getattr(search.tracker.score, aim)
        attempt(max(before - step, _least_possible(search, aim)))
        gained = getattr(search.tracker.score, aim) < before
        step = step * 2 if gained else step // 4 or int(step > 1)


def _modest_widths(search: Search, bound: int) -> list[int]:
    """How far a band may widen for a total that is lower but not proved."""
    instance = search.instance
    if instance.flights > PARAMETERS.large_day:
        return [0]
    if instance.grain % SCALE and search.tracker.score.total < (1 + PARAMETERS.small_gap) * bound:
        return _widths(search, bound, PARAMETERS.fine_bands)
    any_band = [search.ceiling] * (instance.flights <= PARAMETERS.small_day)
    return _widths(search, bound, PARAMETERS.modest_bands) + any_band


def _widths(search: Search, total: int, parts: tuple[int, ...]) -> list[int]:
    return [total // search.instance.desks // part + 1 for part in parts]


def _band(search: Search, total: int, width: int) -> Goal:
    """The narrowest band that could hold `total`, widened by `width` each way."""
    low, high = total // search.instance.desks, -(-total // search.instance.desks)
    heavy = max(search.tracker.bounds["busiest"] - high, 0)
    return Goal(total, max(low - heavy - width, 0), min(high + heavy + width, search.ceiling))


def _some_lowest(search: Search, total: int, busiest: int) -> int:
    """A random lower end for a band: a narrow band is faster, a wide one holds more plans."""
    share = min(total // search.instance.desks, busiest)
    choices = [share - 2 * (busiest - share), 0]
    return max(int(search.random.choice(choices)), 0)


def _may_rebuild(search: Search) -> bool:
    """Whether a plan may be built from nothing, which moves nearly every flight."""
    instance = search.instance
    return bool(instance.max_moves >= (instance.home >= 0).sum()) and not search.tracker.steady


_ATTEMPTS: dict[str, Callable[[Search, int], None]] = {
    "total": _lower_total,
    "busiest": _lower_busiest,
    "spread": _lower_spread,
}
