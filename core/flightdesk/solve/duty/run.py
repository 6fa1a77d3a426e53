"""Solving a problem whose desks have hours, from the first checks to the result."""

from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.wording import listing
from flightdesk.solve import kernels
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.duty.bounds import airports_bound, busiest_bound
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.duty.obstacles import find_obstacle
from flightdesk.solve.duty.parameters import USUAL, Parameters
from flightdesk.solve.greedy import greedy_chains
from flightdesk.solve.instance import Ints
from flightdesk.solve.options import SolveOptions, within_slack
from flightdesk.solve.result import Ending, OnProgress, Result, ShouldStop
from flightdesk.solve.tracker import Tracker


def solve_with_hours(
    problem: Problem,
    options: SolveOptions,
    start: Plan | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
    parameters: Parameters = USUAL,
) -> Result:
    """Solve a problem with hours. An objective that cannot take hours becomes `busiest`."""
    if options.method != "auto":
        raise InputError(f"The method {options.method} cannot take desks with hours. Use auto.")
    options = options.for_hours()
    if options.objective == "airports" and not any(flight.airports for flight in problem.flights):
        raise InputError("No flight has an airport to keep together: add origin and destination.")
    clock = Clock(options.time_limit, should_stop)
    kernels.start_loading(kernels.HOURS)
    if reason := find_obstacle(problem):
        return Result("infeasible", options.objective, seconds=clock.seconds, reason=reason)
    if start is not None:
        evaluate(problem, start)  # refuses a plan for another problem
    instance = DutyInstance(problem)
    tracker = Tracker(instance, options, clock, on_progress)
    tracker.bounds |= {"busiest": busiest_bound(instance), "airports": airports_bound(instance)}
    chains = None if start is None else instance.chains(start)
    ending: Ending = "finished"
    rough = None
    try:
        tracker.wait_for(kernels.HOURS, if_slow=lambda: _show_rough_plan(tracker, chains))
        # The search ignores the rough plan, so that a seed gives one plan with or without a wait.
        rough, tracker.best_plans = tracker.best_plans, None
        _search(tracker, chains, parameters)
    except Interrupted as interruption:
        ending = interruption.ending
    tracker.best_plans = tracker.best_plans or rough
    if tracker.has_plan:
        tracker.statistics["unevenness"] = round(tracker.score.unevenness, 4)
    elif tracker.bounds["busiest"] > instance.max_load:
        return Result("infeasible", options.objective, seconds=clock.seconds, reason=_why(instance))
    return tracker.result(ending)


def _show_rough_plan(tracker: Tracker[DutyInstance], start: Ints | None) -> None:
    """Show the first plan that keeps the rules: `start`, the one before a re-plan, or greedy's."""
    for chains in (start, tracker.instance.home, greedy_chains(tracker.instance)):
        if chains is not None and NO_DESK not in chains[:, 0] and tracker.keeps_rules(chains):
            tracker.keep(chains)
            return


def _search(tracker: Tracker[DutyInstance], start: Ints | None, parameters: Parameters) -> None:
    from flightdesk.solve.duty.later_aims import quench, refine  # these load numba
    from flightdesk.solve.duty.lightest import find_reliefs, first_plan, lighten_in_time
    from flightdesk.solve.duty.search import Search

    options = tracker.options
    search = Search(tracker, parameters, options.seed)
    tracker.report()
    first_plan(search, start)
    kept_back = parameters.slack_share if tracker.spends_slack else parameters.evening_share
    try:
        cut_short = lighten_in_time(search, kept_back)
        if tracker.has_plan:
            if not options.free_handovers:
                find_reliefs(search)
            cap = min(within_slack(search.best_busiest, options.slack), tracker.instance.max_load)
            cut_short |= refine(search, cap)
    except Interrupted:
        if tracker.has_plan:
            quench(search)
        raise
    if cut_short:
        raise Interrupted("time limit")


def _why(instance: DutyInstance) -> str:
    problem = instance.problem
    causes = [rule.describe() for rule in problem.rules]
    causes += ["the pins"] * bool(problem.pins)
    causes += ["the qualifications"] * bool(instance.limits.qualified)
    causes += ["the reliefs"] * any(desk.hands_to for desk in problem.desks)
    causes += ["a flight on each desk without hours"] * any(not d.has_hours for d in problem.desks)
    return (
        f"No hour is short of people by itself, but no plan on these hours can keep to this: "
        f"{listing(causes)}. Ease one of them, or add a desk."
    )
