"""Which of a turn's people need which qualification: as few as can still carry the day."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import mip
import numpy as np

from flightdesk.analysis.staffing.hiring import PATIENT, Hiring, Staffed
from flightdesk.analysis.staffing.needs import Demand, Need
from flightdesk.analysis.staffing.office import Office, Tags
from flightdesk.model.plan import NO_DESK
from flightdesk.solve import cbc
from flightdesk.solve.instance import Ints

MARGINS = (0, 0, 0.1, 0.25, 0.5, 1)  # of qualified people over the needs, in the order tried
MOST_KINDS = 12  # of requirement that get people of their own
NODES = 200


def with_tags_in_use(office: Office, staffed: Staffed) -> Staffed:
    """Each desk has what the flights require that it holds, on whichever day."""
    if not office.tags:
        return staffed
    seats = [seat._replace(day=0) for seat in staffed.desks]
    used = dict.fromkeys(seats, Tags())
    for required, chain in zip(_requirements(office), staffed.chains.tolist(), strict=True):
        for desk in chain if required else ():
            if desk != NO_DESK:
                used[seats[desk]] |= required
    desks = {s: replace(desk, tags=used[s._replace(day=0)]) for s, desk in staffed.desks.items()}
    return staffed._replace(desks=desks)


def with_fewer_tags(hiring: Hiring, staffed: Staffed, cap: int) -> Staffed | None:
    office = hiring.office
    needs = [(pool, Demand(office, among).rough_needs(cap)) for pool, among in _pools(office)]
    for tried, margin in enumerate(MARGINS):
        if (tags := _fewest_tags(hiring, staffed.sizes, needs, margin)) is None:
            continue
        desks = office.desks(staffed.sizes, tags)
        new, old = (sum(len(desk.tags) for desk in d.values()) for d in (desks, staffed.desks))
        if new >= old:
            break
        filling = hiring.fill(desks, cap, PATIENT, staffed if tried % 2 else None)
        if filling.fits:
            return Staffed(staffed.sizes, desks, filling.chains)
    return None


def _requirements(office: Office) -> list[Tags]:
    return [frozenset(map(str.upper, flight.requires)) for flight in office.days.flights]


def _pools(office: Office) -> Iterator[tuple[list[Tags], np.ndarray]]:
    """Kinds of people, each time with the flights that no others can hold."""
    required = _requirements(office)
    common = [tags for tags, _ in Counter(filter(None, required)).most_common(MOST_KINDS)]
    kinds = list(dict.fromkeys([*common, office.tags]))
    yield kinds, np.array(list(map(bool, required)))
    for tags in dict.fromkeys([*common, *(frozenset({tag}) for tag in sorted(office.tags))]):
        yield [kind for kind in kinds if tags <= kind], np.array([tags <= its for its in required])
    if any(rare := [bool(its) and its not in kinds for its in required]):
        yield [office.tags], np.array(rare)


def _fewest_tags(
    hiring: Hiring, sizes: Ints, needs: list[tuple[list[Tags], list[Need]]], margin: float
) -> dict[int, list[Tags]] | None:
    """For each turn, the tags of each of its desks."""
    model, turns, kinds = cbc.new_model(), np.flatnonzero(sizes).tolist(), needs[0][0]
    model.preprocess = 0
    people = {(t, kind): model.add_var(var_type=mip.INTEGER) for t in turns for kind in kinds}
    for turn in turns:
        model += mip.xsum(people[turn, kind] for kind in kinds) <= int(sizes[turn])
    for pool, its_needs in needs:
        for need in its_needs:
            there = (int(need.turns[t]) * people[t, kind] for t in turns for kind in pool)
            wanted = min(math.ceil(need.desks * (1 + margin)), int(need.turns @ sizes))
            model += mip.xsum(there) >= wanted
    model.objective = mip.xsum(len(kind) * count for (_, kind), count in people.items())
    if not cbc.solve_integer(model, hiring.clock, NODES).solved:
        return None
    tags = {t: [k for k in kinds for _ in range(round(people[t, k].x))] for t in turns}
    return {turn: held + [Tags()] * (sizes[turn] - len(held)) for turn, held in tags.items()}
