"""The two questions: the fewest hours under a cap, and the lightest desks for given people."""

import math
from bisect import bisect_left
from functools import partial

from flightdesk.analysis.staffing.best import Best
from flightdesk.analysis.staffing.hiring import PATIENT, QUICK, STEADY, Effort
from flightdesk.analysis.staffing.needs import Need
from flightdesk.solve.instance import Ints

FOR_A_FIRST_PLAN = (Effort(0.05, QUICK), Effort(0.25, QUICK), Effort(1, QUICK))
# Each of these climbs ends as soon as it cannot beat the best.
FOR_SAVING = (Effort(0.02, STEADY), Effort(0.01, STEADY), Effort(0, STEADY))
FOR_THE_LAST_HOURS = (Effort(0, PATIENT), Effort(0, PATIENT), Effort(0, 2 * PATIENT))
WIDE_GAP = 0.02


def first_plan(best: Best, cap: int) -> None:
    hiring = best.hiring
    best.note_least_minutes(hiring.covering.least_minutes(hiring.demand.needs(cap)))
    for effort in FOR_A_FIRST_PLAN:
        if best.keep(hiring.climb(cap, effort, hiring.covering.best)):
            return


def fewest_hours(best: Best, cap: int) -> None:
    """Then the fewest people, which the covers see to."""
    hiring, covering = best.hiring, best.hiring.covering

    def cheaper(needs: list[Need], refused: list[Ints]) -> Ints | None:
        return best.if_cheaper(covering.best(needs, refused))

    best.begin("Saving hours")
    needs = hiring.demand.needs(cap)
    best.note_least_minutes(least := covering.least_minutes(needs))
    for effort in FOR_SAVING:
        best.keep(hiring.climb(cap, effort, cheaper))
    _halve_a_wide_gap(best, cap, least)
    for effort in FOR_THE_LAST_HOURS:
        best.keep(hiring.climb(cap, effort, cheaper))
    best.begin("Proving that no fewer hours will do")
    best.keep(hiring.settle(cap, cheaper))
    if (least := covering.least_minutes(needs, hiring.refuted.get(cap, ()))) == math.inf:
        best.note(impossible=True, hours_bound=None)
    else:
        best.note_least_minutes(least)


def _halve_a_wide_gap(best: Best, cap: int, failed: float) -> None:
    """Where the needs say little, spare hours do more good spread out than at the squeezes."""
    while best.staffed:
        minutes = best.office.minutes(best.staffed.sizes)
        if minutes <= failed * (1 + WIDE_GAP):
            return
        budget = int(failed + minutes) // 2
        choose = partial(best.hiring.covering.roomiest_within, budget)
        if not best.keep(best.hiring.climb(cap, Effort(0, QUICK), choose)):
            failed = budget


def fewest_turns(best: Best, cap: int) -> None:
    """At no cost, since each further start time is one more to roster and to brief."""
    assert best.staffed
    choose = partial(best.hiring.covering.in_fewer_turns, best.staffed.sizes)
    best.keep(best.hiring.climb(cap, Effort(0, STEADY), choose))


def least_busiest(best: Best) -> int:
    """The lightest cap whose needs the people can meet."""
    hiring, instance = best.hiring, best.office.instance

    def can_be_met(cap: int) -> bool:
        return hiring.covering.least_minutes(hiring.demand.needs(cap)) < math.inf

    caps = range(int(instance.high.max()), instance.max_load)
    bound = caps.start + bisect_left(caps, True, key=can_be_met)
    best.note(busiest_bound=instance.in_load(bound))
    best.note_least_minutes(hiring.covering.least_minutes(hiring.demand.needs(instance.max_load)))
    return bound


def first_plan_for_people(best: Best, bound: int) -> None:
    hiring, highest = best.hiring, best.office.instance.max_load
    cap, step = bound, bound // 20 + 1
    while best.staffed is None and cap < highest:
        cap, step = min(cap + step, highest), step * 2
        best.keep(hiring.climb(cap, Effort(0, QUICK), hiring.covering.roomiest))


def lightest_desks(best: Best, bound: int) -> None:
    hiring, covering, instance = best.hiring, best.hiring.covering, best.office.instance
    best.begin("Lightening the busiest desk")
    for patience in (QUICK, PATIENT):
        failed = bound - 1
        while failed + 1 < best.busiest:
            cap = (failed + best.busiest) // 2 if best.staffed else instance.max_load
            if not best.keep(hiring.climb(cap, Effort(0, patience), covering.roomiest)):
                failed = cap
    best.begin("Proving that no desk can be lighter")
    while bound < best.busiest and best.keep(hiring.settle(best.busiest - 1, covering.roomiest)):
        pass
    refuted = hiring.refuted.get(cap := best.busiest - 1)
    if refuted and covering.least_minutes(hiring.demand.needs(cap), refuted) == math.inf:
        best.note(busiest_bound=instance.in_load(cap + 1), impossible=best.staffed is None)
