"""Filling a cover with flights under one cap, adding people, and qualifying them."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flightdesk.analysis.staffing.choices import Choices, Seat, on_desks
from flightdesk.analysis.staffing.cover import Covering
from flightdesk.analysis.staffing.needs import Demand, Need, strongest
from flightdesk.model.desk import MAX_DESKS, Desk
from flightdesk.model.figures import evaluate
from flightdesk.model.plan import NO_DESK
from flightdesk.model.problem import Problem
from flightdesk.solve.clock import Clock
from flightdesk.solve.duty.exact import solve_exactly
from flightdesk.solve.duty.filling import Filling, Squeeze, fill
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.duty.parameters import USUAL
from flightdesk.solve.instance import Ints

MOST_SWEEPS = 150  # in one climb
MOST_REFUSALS = 8  # covers in one climb that fail for no hour in particular
REWIND = 240  # minutes before a squeeze from which the flights are placed again
MOST_PROOFS = 40  # covers that CBC is asked about under one cap


class Staffed(NamedTuple):
    """Turns with a plan for all the office's days."""

    sizes: Ints
    desks: Mapping[Seat, Desk]
    chains: Ints


class Effort(NamedTuple):
    margin: float
    """The share of people that a climb starts with, over and above the needs."""
    patience: int
    """Effort on one flight that will not fit."""


QUICK, STEADY, PATIENT = 300_000, 1_500_000, 6_000_000

Choose = Callable[[list[Need], list[Ints]], Ints | None]
"""Gives the sizes to try next for these needs and refusals, or None to give up."""


class Hiring:
    def __init__(self, office: Choices, seed: int, clock: Clock) -> None:
        self.office, self.clock = office, clock
        self.demand, self.covering = Demand(office), Covering(office, clock)
        self.refuted: dict[int, list[Ints]] = {}
        """For each cap, the sizes that are proved too small."""
        self._seeds = np.random.default_rng(seed)

    def climb(self, cap: int, effort: Effort, choose: Choose) -> Staffed | None:
        """The first cover that can be filled. After a squeeze, the next has more people then."""
        needs = [n._replace(filled=n.filled * (1 + effort.margin)) for n in self._estimates(cap)]
        refused = list(self.refuted.get(cap, ()))
        squeezes: Counter[int] = Counter()
        sizes, like = choose(strongest(needs), refused), None
        for _ in range(MOST_SWEEPS):
            if sizes is None or len(refused) > len(self.refuted.get(cap, ())) + MOST_REFUSALS:
                break
            if len(desks := self.office.desks(sizes)) > MAX_DESKS:
                break
            chains, fits, squeeze = self.fill(desks, cap, effort.patience, like)
            if fits:
                return Staffed(sizes, desks, chains)
            if squeeze is None:
                like = None
                refused.append(sizes)
            else:
                period = int(np.searchsorted(self.office.changes, squeeze.minute, "right"))
                squeezes[period] += 1
                chains[self.office.instance.start >= squeeze.minute - REWIND] = NO_DESK
                like = Staffed(sizes, desks, chains)
                needs.append(self._eased(sizes, squeeze, 2 ** (squeezes[period] // 3)))
            sizes = choose(strongest(needs), refused)
        return None

    def fill(
        self,
        desks: Mapping[Seat, Desk],
        cap: int,
        patience: int,
        like: Staffed | None = None,
        day: Problem | None = None,
    ) -> Filling:
        """Without a `day`, for all the office's days."""
        instance = self.instance(desks, day)
        patience = int(patience * min(instance.flights / USUAL.large_day, 1))
        wishes = like and chains_on(like, desks)
        if like and wishes is not None:
            # Once one flight has lost its desk, the others' desks are no better than any.
            lost = ((wishes == NO_DESK) & (like.chains != NO_DESK)).any(axis=1)
            wishes[instance.start >= instance.start[lost].min(initial=instance.horizon)] = NO_DESK
        seed = int(self._seeds.integers(2**32))
        return fill(instance, cap, patience, seed, self.clock, wishes)

    def settle(self, cap: int, choose: Choose) -> Staffed | None:
        """On a small day, ask CBC about each cover in turn, until one has a plan."""
        if self.office.instance.limits.min_flights_with_hours:
            return None  # fewer people might do where more cannot
        needs, refuted = self.demand.needs(cap), self.refuted.setdefault(cap, [])
        while len(refuted) < MOST_PROOFS and (sizes := choose(needs, refuted)) is not None:
            if len(desks := self.office.desks(sizes)) > USUAL.exact_choices:
                return None
            instance = self.instance(desks)
            if instance.may_start.any(axis=1).all():
                answer = solve_exactly(instance, cap, USUAL, self.clock)
                if answer and answer.chains is not None:
                    broken = evaluate(instance.problem, instance.plan(answer.chains)).violations
                    return None if broken else Staffed(sizes, desks, answer.chains)
                if answer is None or answer.bound < math.inf:
                    return None
            refuted.append(sizes)
        return None

    def instance(self, desks: Mapping[Seat, Desk], day: Problem | None = None) -> DutyInstance:
        return DutyInstance(on_desks(day or self.office.days, tuple(desks.values())))

    def _estimates(self, cap: int) -> list[Need]:
        """The needs; but zones that are kept apart each want desks of their own."""
        needs, instance = self.demand.needs(cap), self.office.instance
        if not instance.limits.one_zone:
            return needs
        together: dict[bytes, Need] = {}
        for zone in range(instance.zone.max() + 1):
            for need in Demand(self.office, instance.zone == zone).rough_needs(cap):
                before = together.get(key := need.turns.tobytes())
                together[key] = need._replace(filled=need.desks + (before.filled if before else 0))
        return [*needs, *together.values()]

    def _eased(self, sizes: Ints, squeeze: Squeeze, boldness: int) -> Need:
        minute, office = squeeze.minute, self.office
        turns = office.starting_between(minute, minute) if squeeze.starting else None
        turns = office.open_at(minute) if turns is None else turns
        return Need(turns, int(turns @ sizes) + squeeze.desks * boldness, minute)


def chains_on(staffed: Staffed, desks: Mapping[Seat, Desk]) -> Ints:
    """Its chains on other desks, with NO_DESK for a seat that these lack."""
    places = {seat: place for place, seat in enumerate(desks)}
    moved = np.array([*(places.get(seat, NO_DESK) for seat in staffed.desks), NO_DESK])
    chains: Ints = moved[staffed.chains]
    return chains


# Which of a turn's people need which qualification: as few as are found to carry the day.


FIRST_BATCH = 4
MOST_FAILURES = 30

Held = tuple[Seat, str]
"""One person's one qualification."""


def with_tags_in_use(office: Choices, staffed: Staffed) -> Staffed:
    """Each desk has what the flights require that it holds, on whichever day."""
    if not office.tags:
        return staffed
    return _most_qualified_first(
        staffed._replace(desks=_with_tags(staffed.desks, _uses(office, staffed)))
    )


def ever_fewer_tags(hiring: Hiring, staffed: Staffed, cap: int) -> Iterator[Staffed]:
    """Take the least used qualifications away, several at a time, while the plan can be mended."""
    batch, failures = FIRST_BATCH, 0
    needed: set[Held] = set()
    while failures < MOST_FAILURES:
        uses = _uses(hiring.office, staffed)
        if not (spare := sorted(uses.keys() - needed, key=lambda held: (uses[held], held))[:batch]):
            return
        desks = _with_tags(staffed.desks, uses.keys() - spare)
        filling = hiring.fill(desks, cap, STEADY, staffed)
        if filling.fits:
            staffed, batch = Staffed(staffed.sizes, desks, filling.chains), 2 * batch
            yield staffed
        else:
            needed.update(spare if len(spare) == 1 else ())
            batch, failures = max(len(spare) // 4, 1), failures + 1


def _most_qualified_first(staffed: Staffed) -> Staffed:
    """In each turn, so that people who are alike have numbers in a row."""
    seats, desks = list(staffed.desks), list(staffed.desks.values())
    turns: defaultdict[Seat, list[int]] = defaultdict(list)
    for place, seat in enumerate(seats):
        turns[seat._replace(number=0)].append(place)
    moved, renumbered = np.full(len(seats) + 1, NO_DESK), dict(staffed.desks)
    for places in turns.values():
        ranked = sorted(places, key=lambda p: (-len(desks[p].tags), sorted(desks[p].tags)))
        for new, old in zip(places, ranked, strict=True):
            moved[old], renumbered[seats[new]] = new, replace(desks[new], tags=desks[old].tags)
    return Staffed(staffed.sizes, renumbered, moved[staffed.chains])


def _uses(office: Choices, staffed: Staffed) -> Counter[Held]:
    """How many flights need each."""
    seats = [seat._replace(day=0) for seat in staffed.desks]
    return Counter(
        (seats[desk], tag.upper())
        for flight, chain in zip(office.days.flights, staffed.chains.tolist(), strict=True)
        for tag in flight.requires
        for desk in chain
        if desk != NO_DESK
    )


def _with_tags(desks: Mapping[Seat, Desk], held: Iterable[Held]) -> dict[Seat, Desk]:
    tags: defaultdict[Seat, set[str]] = defaultdict(set)
    for seat, tag in held:
        tags[seat].add(tag)
    return {s: replace(desk, tags=frozenset(tags[s._replace(day=0)])) for s, desk in desks.items()}
