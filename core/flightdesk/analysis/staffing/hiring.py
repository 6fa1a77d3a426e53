"""Filling a staffing with flights under one cap, and adding people where it falls short."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from flightdesk.analysis.staffing.candidates import Candidates, Seat, on_desks
from flightdesk.analysis.staffing.needs import Demand, DeskNeed, strongest
from flightdesk.analysis.staffing.sizing import Sizing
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
MOST_REFUSALS = 8  # staffings in one climb that fail at no hour in particular
REWIND = 240  # minutes before a squeeze from which the flights are placed again
MOST_PROOFS = 40  # the most staffings that CBC is asked about under one cap


class StaffedPlan(NamedTuple):
    """A staffing with a plan for all the days."""

    sizes: Ints
    desks: Mapping[Seat, Desk]
    chains: Ints

    def chains_on(self, desks: Mapping[Seat, Desk]) -> Ints:
        """The chains renumbered for other desks, with NO_DESK for a seat that those lack."""
        places = {seat: place for place, seat in enumerate(desks)}
        moved = np.array([*(places.get(seat, NO_DESK) for seat in self.desks), NO_DESK])
        chains: Ints = moved[self.chains]
        return chains


# Degrees of patience: the effort that is spent on one flight that will not fit.
QUICK, STEADY, PATIENT = 300_000, 1_500_000, 6_000_000

Choose = Callable[[list[DeskNeed], list[Ints]], Ints | None]
"""A function from needs and refused sizes to the sizes to try next, or None to give up."""


class Hiring:
    """Finds staffings that have a plan. Caps are in grains."""

    def __init__(self, candidates: Candidates, seed: int, clock: Clock) -> None:
        self.candidates, self.clock = candidates, clock
        self.demand, self.sizing = Demand(candidates), Sizing(candidates, clock)
        self.refuted: dict[int, list[Ints]] = {}
        """For each cap, the sizes that are proved too small."""
        self._seeds = np.random.default_rng(seed)

    def climb(
        self, cap: int, choose: Choose, patience: int, margin: float = 0, sweeps: int = MOST_SWEEPS
    ) -> StaffedPlan | None:
        """Try staffings from `choose` until one can be filled with flights; None if none can.

        After a squeeze, the next staffing must have more people at that minute. The needs start out
        raised by the share `margin`.
        """
        needs = [n._replace(filled=n.filled * (1 + margin)) for n in self.demand.needs(cap)]
        refused = list(self.refuted.get(cap, ()))
        squeezes: Counter[int] = Counter()
        like, most_refused = None, len(refused) + MOST_REFUSALS
        for _ in range(sweeps):
            if len(refused) > most_refused or (sizes := choose(strongest(needs), refused)) is None:
                break
            if len(desks := self.candidates.desks(sizes)) > MAX_DESKS:
                break
            chains, fits, squeeze = self.fill(desks, cap, patience, like)
            if fits:
                return StaffedPlan(sizes, desks, chains)
            if squeeze is None:
                like = None
                refused.append(sizes)
            else:
                period = int(np.searchsorted(self.candidates.changes, squeeze.minute, "right"))
                squeezes[period] += 1
                chains[self.candidates.instance.start >= squeeze.minute - REWIND] = NO_DESK
                like = StaffedPlan(sizes, desks, chains)
                needs.append(self._eased(sizes, squeeze, 2 ** (squeezes[period] // 3)))
        return None

    def fill(
        self,
        desks: Mapping[Seat, Desk],
        cap: int,
        patience: int,
        like: StaffedPlan | None = None,
        day: Problem | None = None,
    ) -> Filling:
        """Try to place the flights on these desks under `cap`, starting from the plan `like`.

        The flights are those of `day`, or without one, those of all the days.
        """
        instance = self.instance(desks, day)
        patience = int(patience * min(instance.flights / USUAL.large_day, 1))
        wishes = like and like.chains_on(desks)
        if like and wishes is not None:
            # Once one flight has lost its desk, the others' desks are no better than any.
            lost = ((wishes == NO_DESK) & (like.chains != NO_DESK)).any(axis=1)
            wishes[instance.start >= instance.start[lost].min(initial=instance.horizon)] = NO_DESK
        seed = int(self._seeds.integers(2**32))
        return fill(instance, cap, patience, seed, self.clock, wishes)

    def settle(self, cap: int, choose: Choose) -> StaffedPlan | None:
        """On a small day, ask CBC about one staffing after another, until one has a plan."""
        if self.candidates.instance.limits.min_flights_with_hours:
            return None  # fewer people might do where more cannot
        needs, refuted = self.demand.needs(cap), self.refuted.setdefault(cap, [])
        while len(refuted) < MOST_PROOFS and (sizes := choose(needs, refuted)) is not None:
            if len(desks := self.candidates.desks(sizes)) > USUAL.exact_choices:
                return None
            instance = self.instance(desks)
            if instance.may_start.any(axis=1).all():
                answer = solve_exactly(instance, cap, USUAL, self.clock)
                if answer and answer.chains is not None:
                    broken = evaluate(instance.problem, instance.plan(answer.chains)).violations
                    return None if broken else StaffedPlan(sizes, desks, answer.chains)
                if answer is None or answer.bound < math.inf:
                    return None
            refuted.append(sizes)
        return None

    def instance(self, desks: Mapping[Seat, Desk], day: Problem | None = None) -> DutyInstance:
        instance = DutyInstance(on_desks(day or self.candidates.days, tuple(desks.values())))
        if (zones := self.candidates.zones) is not None:
            instance.may_start &= instance.zone[:, None] == zones[[s.candidate for s in desks]]
            instance.limits.one_zone = False  # every plan keeps it now
        return instance

    def _eased(self, sizes: Ints, squeeze: Squeeze, boldness: int) -> DeskNeed:
        """A need for the desks that `sizes` has at the squeeze, plus `boldness` times its lack."""
        weights = self.candidates.desks_for(squeeze)
        return DeskNeed(weights, int(weights @ sizes) + squeeze.desks * boldness, squeeze.minute)
