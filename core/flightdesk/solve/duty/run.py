"""A run on desks with hours, from the quick proofs to the result."""

from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.model.wording import listing
from flightdesk.solve import kernels
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.duty import OBJECTIVES_WITH_HOURS
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.duty.obstacles import find_obstacle
from flightdesk.solve.duty.parameters import USUAL, Parameters
from flightdesk.solve.duty.standing import Standing
from flightdesk.solve.options import SolveOptions, within_slack
from flightdesk.solve.result import NONE_FOUND, Ending, OnProgress, Result, ShouldStop


def solve_with_hours(
    problem: Problem,
    options: SolveOptions,
    start: Plan | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
    parameters: Parameters = USUAL,
) -> Result:
    """An objective that cannot take hours, such as the default, gives way to `busiest`."""
    if options.method != "auto":
        raise InputError(f"The method {options.method} cannot take desks with hours. Use auto.")
    objective = options.objective if options.objective in OBJECTIVES_WITH_HOURS else "busiest"
    if objective == "airports" and not any(flight.airports for flight in problem.flights):
        raise InputError("No flight has an airport to keep together: add origin and destination.")
    clock = Clock(options.time_limit, should_stop)
    kernels.start_loading(kernels.HOURS)
    if reason := find_obstacle(problem):
        return Result("infeasible", objective, seconds=clock.seconds, reason=reason)
    if start is not None:
        evaluate(problem, start)  # refuses a plan for another problem
    standing = Standing(DutyInstance(problem), objective, clock, on_progress)
    try:
        kernels.wait_for(kernels.HOURS, clock, standing.begin)
        _pursue(standing, options, start, parameters)
    except Interrupted as interruption:
        return _result(standing, interruption.ending)
    return _result(standing, "finished")


def _pursue(
    standing: Standing, options: SolveOptions, start: Plan | None, parameters: Parameters
) -> None:
    from flightdesk.solve.duty.later_aims import quench, refine  # these load numba
    from flightdesk.solve.duty.lightest import find_reliefs, first_plan, lighten_in_time
    from flightdesk.solve.duty.search import Search

    instance = standing.instance
    search = Search(instance, parameters, options.seed, standing.clock)
    standing.begin("Making a first plan")
    first_plan(search, standing, None if start is None else instance.chains(start))
    spends_slack = standing.objective == "airports" or bool(instance.problem.usual)
    kept_back = parameters.slack_share if spends_slack else parameters.evening_share
    try:
        cut_short = lighten_in_time(search, standing, kept_back)
        if standing.chains is not None:
            if not options.free_handovers:
                find_reliefs(search, standing)
            cap = min(within_slack(standing.busiest, options.slack), instance.max_load)
            cut_short |= refine(search, standing, cap)
    except Interrupted:
        if standing.chains is not None:
            quench(search, standing)
        raise
    if cut_short:
        raise Interrupted("time limit")


def _result(standing: Standing, ending: Ending) -> Result:
    instance, seconds = standing.instance, standing.clock.seconds
    if standing.chains is None or standing.measures is None:
        if standing.bound > instance.max_load:
            return Result("infeasible", standing.objective, seconds=seconds, reason=_why(instance))
        bound, reason = standing.lower_bound, NONE_FOUND[ending]
        return Result(
            "unknown",
            standing.objective,
            lower_bound=bound,
            seconds=seconds,
            reason=reason,
            ending=ending,
        )
    plan = instance.plan(standing.chains)
    figures = evaluate(instance.problem, plan)
    if figures.violations:
        raise RuntimeError(f"the solver broke a rule: {figures.violations[0].message}")
    return Result(
        status="optimal" if standing.value == standing.lower_bound else "feasible",
        objective=standing.objective,
        plan=plan,
        figures=figures,
        lower_bound=standing.lower_bound,
        seconds=seconds,
        seconds_to_best=standing.seconds_to_best,
        ending=ending,
        statistics={"unevenness": round(standing.measures.unevenness, 4)},
    )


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
