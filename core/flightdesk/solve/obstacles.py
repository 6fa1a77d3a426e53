"""Quick proofs that no plan exists, each with its cause and what would help."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from flightdesk.model.clock import format_time
from flightdesk.model.desk import numbered_desks
from flightdesk.model.figures import evaluate_desk
from flightdesk.model.problem import Problem
from flightdesk.model.rules.base import Limits
from flightdesk.model.wording import count, listing
from flightdesk.solve.bounds import hardest_instant
from flightdesk.solve.instance import Instance


def find_obstacle(problem: Problem) -> str | None:
    return next(filter(None, _obstacles(problem)), None)


def part_of(problem: Problem, flights: Iterable[int], desks: int) -> Problem:
    """A problem with only these flights, on `desks` plain desks, with no tags or pins.

    It keeps only the hereditary rules, which hold for any part of a plan.
    """
    schedule = replace(
        problem.schedule,
        flights=tuple(replace(problem.flights[flight], requires=frozenset()) for flight in flights),
    )
    rules = tuple(rule for rule in problem.rules if rule.hereditary)
    return Problem(schedule, numbered_desks(desks), rules, problem.loads)


def _obstacles(problem: Problem) -> Iterator[str | None]:
    for rule in problem.all_rules:
        yield rule.obstacle(problem)
    limits = Limits()
    for rule in problem.all_rules:
        rule.state(problem, limits)
    yield from _among_tied_flights(problem, limits)
    if limits.one_zone:
        yield _among_zones(problem)
    if limits.max_load is not None:
        yield _at_one_instant(Instance(problem))


def _at_one_instant(instance: Instance) -> str | None:
    least, instant = hardest_instant(instance)
    if least <= instance.max_load:
        return None
    active = instance.order[instance.load[:-1, instant] > 0].tolist()
    return (
        f"The workload cap must be at least {instance.in_load(least)} on "
        f"{count(instance.desks, 'desk')}: some desk has that much, however you share the "
        f"{count(len(active), 'flight')} active at {format_time(int(instance.minutes[instant]))}, "
        f"{instance.problem.names(active)}."
    )


def _among_tied_flights(problem: Problem, limits: Limits) -> Iterator[str | None]:
    """Yield reasons why flights that are restricted to certain desks do not fit on those desks."""
    groups: dict[frozenset[int], list[int]] = {}
    for flight, desks in limits.allowed.items():
        groups.setdefault(desks, []).append(flight)
    if stranded := groups.get(frozenset()):
        yield (
            f"No desk is left for {problem.names(stranded)}: the desk that must keep the flight "
            "lacks a qualification that it requires. Let the flight move, or qualify the desk."
        )
    for desks, flights in groups.items():
        if len(desks) == 1:
            yield _on_one_desk(problem, min(desks), flights)
        elif len(desks) < len(problem.desks):
            within = [f for others, members in groups.items() if others <= desks for f in members]
            if reason := _first_obstacle(part_of(problem, within, len(desks))):
                names = listing(problem.desks[desk].name for desk in sorted(desks))
                yield f"Only {names} are qualified for some flights. Among those flights: {reason}"


def _on_one_desk(problem: Problem, desk: int, flights: Sequence[int]) -> str | None:
    lasting = {rule.key for rule in problem.rules if rule.hereditary}
    for violation in evaluate_desk(problem, desk, flights).violations:
        if violation.rule in lasting:
            return (
                f"Flights that can go to no other desk break a rule on {violation.message} "
                "Unpin one, let it move, or qualify another desk for it."
            )
    return None


def _among_zones(problem: Problem) -> str | None:
    zones: dict[str, list[int]] = {}
    for index, flight in enumerate(problem.flights):
        zones.setdefault(flight.zone or "(none)", []).append(index)
    needs = {zone: _desks_needed(problem, flights) for zone, flights in sorted(zones.items())}
    if sum(needs.values()) <= len(problem.desks):
        return None
    rules = listing(rule.describe() for rule in problem.rules if rule.hereditary)
    shares = listing(f"{zone} {desks}" for zone, desks in needs.items())
    return f"{rules} together need at least {count(sum(needs.values()), 'desk')}: {shares}."


def _desks_needed(problem: Problem, flights: Sequence[int]) -> int:
    part = part_of(problem, flights, 1)
    desks = 1
    while desks < len(problem.desks) and _first_obstacle(
        replace(part, desks=numbered_desks(desks))
    ):
        desks += 1
    return desks


def _first_obstacle(part: Problem) -> str | None:
    return next(filter(None, (rule.obstacle(part) for rule in part.rules)), None)
