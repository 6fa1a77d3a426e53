"""How many people each candidate gets, to meet some needs: small integer programs for CBC."""

import math
from collections.abc import Sequence

import mip
import numpy as np

from flightdesk.analysis.staffing.candidates import Candidates
from flightdesk.analysis.staffing.needs import DeskNeed
from flightdesk.model.desk import MAX_DESKS
from flightdesk.solve import cbc
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.instance import Ints

NODES = 2_000
TIE_NODES = 100
# People who can be placed at no cost go where they give room, first to the tightest hours.
ROOM_WEIGHTS = {1.02: 16, 1.1: 4, 1.3: 1, 2: 0.25}


class Sizing:
    """Chooses the number of people on each candidate shift, by integer programs.

    Where a method takes `headcount`, that says whether to keep the limits on the total number of
    people.
    """

    def __init__(self, candidates: Candidates, clock: Clock) -> None:
        self._candidates, self._clock = candidates, clock
        self._grain = math.gcd(*candidates.terms.lengths, *candidates.lengths.tolist())
        self._costs = candidates.lengths // self._grain

    def least_minutes(
        self, needs: Sequence[DeskNeed], refused: Sequence[Ints] = (), headcount: bool = True
    ) -> float:
        """A lower bound on the paid minutes that meet the needs; infinite if no staffing does.

        Staffings that fit within one of the `refused` do not count.
        """
        _, bound = self._solve(needs, refused, self._costs, headcount=headcount)
        return bound if bound == math.inf else self._grain * cbc.round_up(max(bound, 0))

    def cheapest(
        self, needs: Sequence[DeskNeed], refused: Sequence[Ints] = (), rival: Ints | None = None
    ) -> Ints | None:
        """The sizes that meet the needs with the fewest hours, then people, then the most room.

        None unless they beat the `rival` in hours or, with as many hours, in people.
        """
        held: list[tuple[Ints, int]] = []
        sizes = None
        for costs in (self._costs, np.ones_like(self._costs)):
            found, _ = self._solve(needs, refused, costs, held)
            if (sizes := sizes if found is None else found) is None:
                return None
            if rival is not None and self._costs @ sizes > self._costs @ rival:
                return None
            held.append((costs, int(costs @ sizes)))
        if rival is not None and all(most >= costs @ rival for costs, most in held):
            return None
        roomiest, _ = self._solve(needs, refused, None, held)
        return sizes if roomiest is None else roomiest

    def roomiest(self, needs: Sequence[DeskNeed], refused: Sequence[Ints] = ()) -> Ints | None:
        """The sizes that leave the most room, for a given number of people and any hours."""
        return self._solve(needs, refused, None)[0]

    def roomiest_within(
        self, minutes: int, needs: Sequence[DeskNeed], refused: Sequence[Ints] = ()
    ) -> Ints | None:
        return self._solve(needs, refused, None, [(self._costs, minutes // self._grain)])[0]

    def in_fewer_turns(
        self, sizes: Ints, needs: Sequence[DeskNeed], refused: Sequence[Ints] = ()
    ) -> Ints | None:
        """Sizes that meet the needs on fewer turns than `sizes`, with no more hours or people."""
        model, people = self._model(headcount=True)
        meet(model, people, needs, refused)
        model += cbc.weighted(people, self._costs) <= int(self._costs @ sizes)
        model += mip.xsum(people) <= int(sizes.sum())
        turn_of = self._candidates.turn_of
        worked = [model.add_var(var_type=mip.BINARY) for _ in np.unique(turn_of)]
        most = np.max([sizes, *((need.weights > 0) * need.desks for need in needs)], axis=0)
        for size, turn, limit in zip(people, turn_of.tolist(), most.tolist(), strict=True):
            model += size <= limit * worked[turn]
        model += mip.xsum(worked) <= len(np.unique(turn_of[sizes > 0])) - 1
        model.objective = mip.xsum(worked)
        return sizes_of(people) if self._optimize(model, TIE_NODES).solved else None

    def fewest_people(self, needs: Sequence[DeskNeed]) -> int | None:
        """A lower bound on the people needed, ignoring any given number of dispatchers.

        None where the limits on lengths allow no staffing.
        """
        model, people = self._model(headcount=False)
        meet(model, people, needs)
        model.objective = mip.xsum(people)
        bound = self._optimize(model, NODES).bound
        return None if bound == math.inf else cbc.round_up(max(bound, 0))

    def nearest(self, needs: Sequence[DeskNeed]) -> Ints:
        """The sizes that fall least short of the needs, for when no staffing meets them."""
        model, people = self._model(headcount=False)
        model.objective = mip.xsum(shortfall(model, people, need, need.desks) for need in needs)
        self._optimize(model, NODES)
        return sizes_of(people)

    def _solve(
        self,
        needs: Sequence[DeskNeed],
        refused: Sequence[Ints],
        costs: Ints | None,
        held: Sequence[tuple[Ints, int]] = (),
        headcount: bool = True,
    ) -> tuple[Ints | None, float]:
        """The sizes that minimise `costs`, or None, and CBC's bound. No costs means most room.

        `held` adds constraints, each as (weights, most).
        """
        model, people = self._model(headcount)
        meet(model, people, needs, refused)
        for weights, most in held:
            model += cbc.weighted(people, weights) <= most
        model.objective = (
            tightness(model, people, needs) if costs is None else cbc.weighted(people, costs)
        )
        answer = self._optimize(model, TIE_NODES if held else NODES)
        return sizes_of(people) if answer.solved else None, answer.bound

    def _model(self, headcount: bool) -> tuple[mip.Model, list[mip.Var]]:
        candidates, model = self._candidates, cbc.new_model()
        model.preprocess = 0  # it now and then gives a solution that breaks the rows
        people = [model.add_var(ub=MAX_DESKS, var_type=mip.INTEGER) for _ in candidates.lengths]
        for length, most in candidates.terms.most.items():
            if (among := candidates.wall_lengths == length).any():
                model += people_among(people, among) <= most
        if headcount and candidates.terms.dispatchers:
            model += mip.xsum(people) == candidates.terms.dispatchers
        if headcount and (least := candidates.instance.limits.min_flights_with_hours):
            model += mip.xsum(people) <= candidates.instance.flights // least
        return model, people

    def _optimize(self, model: mip.Model, nodes: int) -> cbc.CbcAnswer:
        answer = cbc.solve_integer(model, self._clock, nodes)
        if answer.timed_out:
            raise Interrupted("time limit")
        return answer


def people_among(people: Sequence[mip.Var], weights: np.ndarray) -> mip.LinExpr:
    among = np.flatnonzero(weights).tolist()
    return cbc.weighted((people[place] for place in among), weights[among])


def sizes_of(people: Sequence[mip.Var]) -> Ints:
    return np.rint(cbc.values(people)).astype(np.int64)


def meet(
    model: mip.Model,
    people: Sequence[mip.Var],
    needs: Sequence[DeskNeed],
    refused: Sequence[Ints] = (),
) -> None:
    nobody = model.add_var(ub=0)  # CBC drops a row that has no variable
    for need in needs:
        model += people_among(people, need.weights) + nobody >= need.desks
    for sizes in refused:
        _exceed(model, people, sizes)


def _exceed(model: mip.Model, people: Sequence[mip.Var], sizes: Ints) -> None:
    """Require that some candidate has more people than in `sizes`."""
    larger = [model.add_var(var_type=mip.BINARY) for _ in people]
    for new, is_larger, old in zip(people, larger, sizes.tolist(), strict=True):
        model += new >= (old + 1) * is_larger
    model += mip.xsum(larger) >= 1


def shortfall(model: mip.Model, people: Sequence[mip.Var], need: DeskNeed, desks: float) -> mip.Var:
    short = model.add_var()
    model += people_among(people, need.weights) + short >= desks
    return short


def tightness(
    model: mip.Model, people: Sequence[mip.Var], needs: Sequence[DeskNeed]
) -> mip.LinExpr:
    return mip.xsum(
        weight * shortfall(model, people, need, room * need.filled)
        for need in needs
        for room, weight in ROOM_WEIGHTS.items()
    )
