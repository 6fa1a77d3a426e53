"""Which of a turn's people need which qualification: as few as can still carry the day."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import mip
import numpy as np

from flightdesk.analysis.staffing.hiring import STEADY, Hiring, Staffed
from flightdesk.analysis.staffing.needs import Demand, Need
from flightdesk.analysis.staffing.office import Office, Tags
from flightdesk.model.plan import NO_DESK
from flightdesk.solve import cbc
from flightdesk.solve.instance import Ints

MOST_SWEEPS = 60
MOST_KINDS = 12  # of requirement that get people of their own
NODES = 200


class Pool(NamedTuple):
    """Kinds of people, and the needs of the flights that no others can hold."""

    kinds: list[Tags]
    needs: list[Need]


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
    """From the least that the needs allow, with one more wherever the search is squeezed."""
    office, sizes, like = hiring.office, staffed.sizes, None
    pools = [Pool(kinds, Demand(office, among).rough_needs(cap)) for kinds, among in _pools(office)]
    for tried in range(MOST_SWEEPS):
        if (tags := _fewest_tags(hiring, sizes, pools)) is None:
            break
        desks = office.desks(sizes, tags)
        new, old = (sum(len(desk.tags) for desk in d.values()) for d in (desks, staffed.desks))
        if new >= old:
            break
        filling = hiring.fill(desks, cap, STEADY, like)
        if filling.fits:
            return Staffed(sizes, desks, filling.chains)
        if filling.squeeze is None:
            break
        like = hiring.rewound(Staffed(sizes, desks, filling.chains), filling.squeeze)
        _ease(pools, office.open_at(minute := filling.squeeze.minute), minute, tags, 1 + tried // 8)
    return None


def _ease(
    pools: list[Pool], turns: Ints, minute: int, tags: dict[int, list[Tags]], more: int
) -> None:
    """More qualified people among these turns, in the pool that is tightest there."""
    on_duty = [held for turn, its in tags.items() for held in its * int(turns[turn])]

    def staffed(pool: Pool) -> int:
        return sum(held in pool.kinds for held in on_duty)

    def tightness(pool: Pool) -> float:
        filled = next((need.filled for need in pool.needs if (need.turns == turns).all()), 0)
        return filled / max(staffed(pool), 1) if staffed(pool) < len(on_duty) else -1

    pool = max(pools, key=tightness)
    pool.needs.append(Need(turns, staffed(pool) + more, minute))


def _requirements(office: Office) -> list[Tags]:
    return [frozenset(map(str.upper, flight.requires)) for flight in office.days.flights]


def _pools(office: Office) -> Iterator[tuple[list[Tags], np.ndarray]]:
    required = _requirements(office)
    common = [tags for tags, _ in Counter(filter(None, required)).most_common(MOST_KINDS)]
    kinds = list(dict.fromkeys([*common, office.tags]))
    yield kinds, np.array(list(map(bool, required)))
    for tags in dict.fromkeys([*common, *(frozenset({tag}) for tag in sorted(office.tags))]):
        yield [kind for kind in kinds if tags <= kind], np.array([tags <= its for its in required])
    if any(rare := [bool(its) and its not in kinds for its in required]):
        yield [office.tags], np.array(rare)


def _fewest_tags(hiring: Hiring, sizes: Ints, pools: list[Pool]) -> dict[int, list[Tags]] | None:
    """For each turn, the tags of each of its desks."""
    model, turns, kinds = cbc.new_model(), np.flatnonzero(sizes).tolist(), pools[0].kinds
    model.preprocess = 0
    people = {(t, kind): model.add_var(var_type=mip.INTEGER) for t in turns for kind in kinds}
    for turn in turns:
        model += mip.xsum(people[turn, kind] for kind in kinds) <= int(sizes[turn])
    for pool in pools:
        for need in pool.needs:
            there = (int(need.turns[t]) * people[t, kind] for t in turns for kind in pool.kinds)
            wanted = min(need.desks, int(need.turns @ sizes))
            model += mip.xsum(there) >= wanted
    model.objective = mip.xsum(len(kind) * count for (_, kind), count in people.items())
    if not cbc.solve_integer(model, hiring.clock, NODES).solved:
        return None
    tags = {t: [k for k in kinds for _ in range(round(people[t, k].x))] for t in turns}
    return {turn: held + [Tags()] * (sizes[turn] - len(held)) for turn, held in tags.items()}
