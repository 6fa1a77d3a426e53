"""What is done once the turns are chosen, and the price of other caps."""

import math
from dataclasses import replace

import numpy as np

from flightdesk.analysis.staffing.best import Best
from flightdesk.analysis.staffing.design import Price, in_hours
from flightdesk.analysis.staffing.hiring import PATIENT
from flightdesk.analysis.staffing.office import on_desks
from flightdesk.model.units import SCALE
from flightdesk.solve.clock import Interrupted
from flightdesk.solve.duty.run import solve_with_hours
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import Progress, ShouldStop

CAPS_AROUND = 4  # on each side
CAP_STEP = 0.08


def price_other_caps(best: Best, cap: int) -> None:
    """For any number of people."""
    hiring, instance = best.hiring, best.office.instance
    whole = max(SCALE // instance.grain, 1) if SCALE % instance.grain == 0 else 1
    step = max(round(cap * CAP_STEP / whole) * whole or round(cap * CAP_STEP), 1)
    curve = []
    for other in range(cap - CAPS_AROUND * step, cap + CAPS_AROUND * step + 1, step):
        if other >= instance.high.max():
            needs = hiring.demand.needs(cap) if other == cap else hiring.demand.rough_needs(other)
            minutes = hiring.covering.least_minutes(needs, headcount=False)
            if minutes < math.inf:
                curve.append(Price(instance.in_load(other), in_hours(minutes)))
    best.note(curve=tuple(curve))


def plan_the_day_alone(best: Best, cap: int) -> None:
    """On a daily pattern, with only those of the other days' turns that it cannot do without."""
    assert best.staffed
    office, seats = best.office, best.staffed.desks
    desks = {seat: desk for seat, desk in seats.items() if not seat.day}

    def add_those_open(minute: int) -> bool:
        before = len(desks)
        desks.update({seat: desk for seat, desk in seats.items() if desk.is_open(minute)})
        return len(desks) > before

    spans = {desk.span for desk in desks.values()}
    starts, ends = np.array(office.day.profiles)[:, [0, 2]].T
    for minute in sorted({*starts.tolist(), *(desk.span[1] for desk in seats.values())}):
        is_open = any(opens <= minute < closes for opens, closes in spans)
        if not is_open and ((starts <= minute) & (minute <= ends)).any():
            add_those_open(minute)
            spans = {desk.span for desk in desks.values()}
    while len(desks) < len(best.design.desks):
        chains, fits, squeeze = best.hiring.fill(desks, cap, PATIENT, day=office.day)
        if fits:
            best.keep_day(desks, chains)
        if not (squeeze and add_those_open(squeeze.minute + office.instance.origin)):
            return


def even_out(best: Best, options: SolveOptions, should_stop: ShouldStop | None) -> None:
    """The plan that `solve` makes for these desks, from the one that proved them enough."""
    design, clock = best.design, best.hiring.clock
    best.begin("Evening out the desks on duty")
    clock.check()

    def follow(progress: Progress) -> None:
        bound = progress.lower_bound if design.aim == "hours" else design.busiest_bound
        if progress.plan and (progress.busiest or 0) <= (design.busiest or 0):
            busiest = progress.busiest if design.days == 1 else design.busiest
            best.note(plan=progress.plan, busiest=busiest, busiest_bound=bound)
        elif bound != best.design.busiest_bound:
            best.note(busiest_bound=bound)

    options = replace(options, method="auto", objective="busiest", time_limit=max(clock.left, 0.01))
    problem = on_desks(best.office.day, design.desks)
    ending = solve_with_hours(problem, options, design.plan, follow, should_stop).ending
    if ending != "finished":
        raise Interrupted(ending)
