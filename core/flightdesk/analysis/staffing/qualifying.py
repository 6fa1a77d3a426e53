"""Finding which people need which qualification, with as few qualified people as will do."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from flightdesk.analysis.staffing.candidates import Candidates, Seat
from flightdesk.analysis.staffing.hiring import STEADY, Hiring, StaffedPlan
from flightdesk.model.desk import Desk
from flightdesk.model.plan import NO_DESK

FIRST_BATCH = 4
MOST_FAILURES = 30

Held = tuple[Seat, str]
"""One qualification of one person, as (seat, tag)."""


def with_tags_in_use(candidates: Candidates, staffed: StaffedPlan) -> StaffedPlan:
    """The plan with each desk's tags cut down to those that its flights require, on any day."""
    if not candidates.tags:
        return staffed
    return _most_qualified_first(
        staffed._replace(desks=_with_tags(staffed.desks, _uses(candidates, staffed)))
    )


def ever_fewer_tags(hiring: Hiring, staffed: StaffedPlan, cap: int) -> Iterator[StaffedPlan]:
    """Yield plans with ever fewer qualifications, for as long as the plan can be repaired.

    The least used qualifications are taken away first, several at a time.
    """
    batch, failures = FIRST_BATCH, 0
    needed: set[Held] = set()
    while failures < MOST_FAILURES:
        uses = _uses(hiring.candidates, staffed)
        if not (spare := sorted(uses.keys() - needed, key=lambda held: (uses[held], held))[:batch]):
            return
        desks = _with_tags(staffed.desks, uses.keys() - spare)
        filling = hiring.fill(desks, cap, STEADY, staffed)
        if filling.fits:
            staffed, batch = StaffedPlan(staffed.sizes, desks, filling.chains), 2 * batch
            yield staffed
        else:
            needed.update(spare if len(spare) == 1 else ())
            batch, failures = max(len(spare) // 4, 1), failures + 1


def _most_qualified_first(staffed: StaffedPlan) -> StaffedPlan:
    """Renumber each candidate's desks, the most qualified first, so that like people adjoin."""
    seats, desks = list(staffed.desks), list(staffed.desks.values())
    alike: defaultdict[Seat, list[int]] = defaultdict(list)
    for place, seat in enumerate(seats):
        alike[seat._replace(number=0)].append(place)
    moved, renumbered = np.full(len(seats) + 1, NO_DESK), dict(staffed.desks)
    for places in alike.values():
        ranked = sorted(places, key=lambda p: (-len(desks[p].tags), sorted(desks[p].tags)))
        for new, old in zip(places, ranked, strict=True):
            moved[old], renumbered[seats[new]] = new, replace(desks[new], tags=desks[old].tags)
    return StaffedPlan(staffed.sizes, renumbered, moved[staffed.chains])


def _uses(candidates: Candidates, staffed: StaffedPlan) -> Counter[Held]:
    """For each (seat, tag), the number of that person's flights that require the tag."""
    seats = [seat._replace(day=0) for seat in staffed.desks]
    return Counter(
        (seats[desk], tag.upper())
        for flight, chain in zip(candidates.days.flights, staffed.chains.tolist(), strict=True)
        for tag in flight.requires
        for desk in chain
        if desk != NO_DESK
    )


def _with_tags(desks: Mapping[Seat, Desk], held: Iterable[Held]) -> dict[Seat, Desk]:
    tags: defaultdict[Seat, set[str]] = defaultdict(set)
    for seat, tag in held:
        tags[seat].add(tag)
    return {s: replace(desk, tags=frozenset(tags[s._replace(day=0)])) for s, desk in desks.items()}
