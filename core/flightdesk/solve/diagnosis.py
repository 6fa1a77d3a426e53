"""Explaining why no plan exists, when an exact method has proved that but named no cause."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from flightdesk.model.clock import format_time
from flightdesk.model.desk import MAX_DESKS, numbered_desks
from flightdesk.model.problem import Problem
from flightdesk.model.rules import Rule, RuleSetting
from flightdesk.model.wording import count, listing
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.compact import solve_compact
from flightdesk.solve.greedy import greedy
from flightdesk.solve.instance import MOST_CHOICES, Instance
from flightdesk.solve.obstacles import find_obstacle, part_of
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.search.rounds import find_any_plan, stall_effort
from flightdesk.solve.search.search import Search
from flightdesk.solve.tracker import Impossible, Tracker

DESK_CHANGES = (1, -1, 2, -2, 3, -3, 4, 6, 8)
NODES = 200


def explain(problem: Problem, clock: Clock) -> str:
    """A message naming the rules and flights at fault, and changes that each gave a plan."""
    remedies: list[str] = []
    crowd = ""
    with suppress(Interrupted):
        remedies.extend(_remedies(problem, clock))
        crowd = _flights_at_fault(problem, clock)
    causes = [rule.describe() for rule in problem.rules]
    causes += ["the pins"] * bool(problem.pins)
    causes += ["the qualifications"] * any(flight.requires for flight in problem.flights)
    cause = f"No plan on {count(len(problem.desks), 'desk')} can keep to this: {listing(causes)}."
    cure = f"A plan exists with any one of these changes: {'; '.join(remedies)}." * bool(remedies)
    return " ".join(filter(None, (cause, crowd, cure)))


def _remedies(problem: Problem, clock: Clock) -> Iterator[str]:
    def works(**changes: object) -> bool:
        tracker = _tracker(replace(problem, **changes), clock)  # type: ignore[arg-type]
        return tracker is not None and _finds_plan(tracker)

    fixed = max((*problem.pins.values(), *Instance(problem).home.tolist())) + 1
    for desks in (len(problem.desks) + change for change in DESK_CHANGES):
        if max(fixed, 1) <= desks <= MAX_DESKS and works(
            desks=numbered_desks(desks, problem.desks)
        ):
            yield f"use {count(desks, 'desk')}"
            break
    for rule in problem.rules:
        others = tuple(other for other in problem.rules if other is not rule)
        if works(rules=others):
            eased = _eased(rule, lambda trial, others=others: works(rules=(*others, trial)))  # type: ignore[misc]
            yield f"ease it to “{eased.describe()}”" if eased else f"drop “{rule.describe()}”"
    if problem.pins and works(pins={}):
        flights = (f for f in problem.pins if works(pins=_without(dict(problem.pins), f)))
        flight = next(flights, None)
        yield "release the pins" if flight is None else f"unpin {problem.flights[flight].name}"
    tags = frozenset().union(*(flight.requires for flight in problem.flights))
    for index, desk in enumerate(problem.desks if tags else ()):
        qualified = replace(desk, tags=desk.tags | tags)
        if works(desks=(*problem.desks[:index], qualified, *problem.desks[index + 1 :])):
            yield f"qualify {desk.name} for {listing(sorted(tags - desk.tags))}"
            break


def _without(pins: dict[int, int], flight: int) -> dict[int, int]:
    del pins[flight]
    return pins


def _eased(rule: Rule, works: Callable[[Rule], bool]) -> Rule | None:
    """The rule with its first number changed as little as was seen to work."""
    if not rule.settings:
        return None
    setting: RuleSetting = rule.settings[0]
    value = int(getattr(rule, setting.name))
    end = setting.least if setting.lower_is_looser else setting.most

    def at(distance: int) -> Rule:
        return replace(rule, **{setting.name: value + (distance if end > value else -distance)})

    failed, reach = 0, abs(end - value)
    while failed < reach and not works(at(enough := min(2 * failed + 1, reach))):
        failed = enough
    if failed == reach:
        return None
    return at(_bisect(failed, enough, lambda distance: works(at(distance))))


def _flights_at_fault(problem: Problem, clock: Clock) -> str:
    """A sentence naming a short run of consecutive departures that has no plan, or ""."""
    flights, desks = problem.in_time_order(range(len(problem.flights))), len(problem.desks)

    def impossible(first: int, last: int) -> bool:
        if last - first <= desks:
            return False
        tracker = _tracker(part_of(problem, flights[first:last], desks), clock)
        if tracker is None or _finds_plan(tracker) or tracker.instance.choices > MOST_CHOICES:
            return tracker is None
        try:
            solve_compact(tracker, NODES)
        except Impossible:
            return True
        return False

    if not impossible(0, len(flights)):
        return ""
    last = _bisect(desks, len(flights), lambda last: impossible(0, last))
    first = last - _bisect(desks, last, lambda length: impossible(last - length, last))
    times = (format_time(problem.flights[flights[place]].departure) for place in (first, last - 1))
    return (
        f"The flights that depart from {' to '.join(times)} already do not fit: "
        f"{problem.names(flights[first:last])}."
    )


def _bisect(fails: int, holds: int, test: Callable[[int], bool]) -> int:
    """The lowest number above `fails`, up to `holds`, that bisection finds to pass `test`.

    Unlike with the `bisect` module, the test need not be monotonic.
    """
    while holds - fails > 1:
        middle = (fails + holds) // 2
        fails, holds = (fails, middle) if test(middle) else (middle, holds)
    return holds


def _tracker(problem: Problem, clock: Clock) -> Tracker[Instance] | None:
    """A new tracker for the problem, or None if a quick proof shows that it has no plan."""
    clock.check()
    return None if find_obstacle(problem) else Tracker(Instance(problem), SolveOptions(), clock)


def _finds_plan(tracker: Tracker[Instance]) -> bool:
    instance = tracker.instance
    find_any_plan(Search(tracker), [instance.home, greedy(instance)], stall_effort(instance, 0.2))
    return tracker.has_plan
