"""Solving a problem with all-day desks, by any method, from the first checks to the result."""

from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.wording import count
from flightdesk.solve import kernels
from flightdesk.solve.bounds import busiest_bound, spread_bound, total_bound, underworked_bound
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.greedy import greedy
from flightdesk.solve.instance import MOST_CHOICES, Instance, Ints
from flightdesk.solve.obstacles import find_obstacle
from flightdesk.solve.options import SolveOptions, within_slack
from flightdesk.solve.result import OnProgress, Result, ShouldStop
from flightdesk.solve.tracker import Impossible, Tracker

LEVELLING_SHARE = 0.1  # of the time limit, reserved for evening out a run that is cut short
SECONDS_AFTER_STOP = 0.12  # for each of the two levelling steps
LOPSIDED_PERCENT = 25  # a plan is lopsided with a busiest desk this far above the lightest found


def solve_all_day(
    problem: Problem,
    options: SolveOptions,
    start: Plan | None,
    on_progress: OnProgress | None,
    should_stop: ShouldStop | None,
) -> Result:
    clock = Clock(options.time_limit, should_stop)
    if reason := find_obstacle(problem):
        return Result("infeasible", options.objective, seconds=clock.seconds, reason=reason)
    instance = Instance(problem, with_airports=options.objective == "airports")
    _require_suitable(instance, options)
    tracker = Tracker(instance, options, clock, on_progress)
    starts = _first_plans(tracker, start)
    try:
        if options.method != "greedy":
            tracker.wait_for(kernels.ALL_DAY)
            with ThreadPoolExecutor(1, "bounds") as core:  # CBC must not outlive the run
                _search(tracker, starts, core)
    except Impossible:
        return _explain(tracker)
    except Interrupted as interruption:
        result = tracker.result(interruption.ending)
    else:
        result = tracker.result("time limit" if clock.cut_short else "finished")
    if result.plan and not result.is_rough:
        return replace(result, hint=_hint(tracker))
    if options.method == "greedy":
        breach = evaluate(problem, instance.plan(starts[-1])).violations[0]
        reason = f"The greedy method cannot keep the rules here; use auto. {breach.message}"
        return replace(result, reason=reason)
    return result


def _require_suitable(instance: Instance, options: SolveOptions) -> None:
    if options.objective == "airports" and instance.key_count == instance.zones:
        raise InputError(
            "Keeping regions together needs airports, and no flight has an origin or a "
            "destination. Add them to the schedule, or choose another objective."
        )
    if options.method == "compact" and instance.choices > MOST_CHOICES:
        raise InputError(
            f"{count(instance.flights, 'flight')} on {count(instance.desks, 'desk')} are too many "
            f"for the compact method, which takes up to {MOST_CHOICES:,} pairs of a flight and a "
            "desk. Use the method auto."
        )


def _first_plans(tracker: Tracker[Instance], start: Plan | None) -> list[Ints]:
    """Set the quick bounds, offer the starting plans to the tracker, and return them.

    The plans may break rules. The greedy one is last.
    """
    instance = tracker.instance
    tracker.raise_bound("total", total_bound(instance))
    tracker.raise_bound("busiest", busiest_bound(instance))
    tracker.raise_bound("spread", spread_bound(instance, tracker.bounds["busiest"]))
    starts = [instance.home] if instance.limits.max_moves is not None else []
    if start is not None and tracker.options.method != "greedy":
        evaluate(instance.problem, start)  # refuses a plan for another problem
        starts.insert(0, instance.assignment(start))
    starts.append(greedy(instance))
    for assignment in starts:
        if NO_DESK not in assignment:
            tracker.offer_unchecked(assignment)
    return starts


def _search(tracker: Tracker[Instance], starts: list[Ints], core: Executor) -> None:
    from flightdesk.solve.methods import METHODS, spend_slack  # these load numba
    from flightdesk.solve.search.rounds import finish, level
    from flightdesk.solve.search.search import Search

    search, clock, limit = Search(tracker), tracker.clock, tracker.options.time_limit
    clock.limit = limit * (1 - LEVELLING_SHARE)
    try:
        method = spend_slack if tracker.spends_slack else METHODS[tracker.options.method]
        method(search, starts, core)
        clock.limit = limit
        finish(search)
    except Interrupted as interruption:
        for step, share in ((level, 0.6), (finish, 1)):
            if interruption.ending == "stopped":
                clock.wrap_up(SECONDS_AFTER_STOP)
            else:
                clock.limit = clock.seconds + share * (limit - clock.seconds)
            with suppress(Interrupted):
                step(search)
        raise
    finally:
        clock.limit = limit


def _explain(tracker: Tracker[Instance]) -> Result:
    from flightdesk.solve.diagnosis import explain

    if tracker.has_plan:
        raise RuntimeError("CBC called a problem impossible that has a plan")
    tracker.begin("No plan exists: looking for the cause")
    clock = tracker.clock
    reason = explain(tracker.instance.problem, clock)
    return Result("infeasible", tracker.options.objective, seconds=clock.seconds, reason=reason)


def _hint(tracker: Tracker[Instance]) -> str:
    """A sentence of advice on a plan that is not what a manager would expect."""
    options = tracker.options
    if options.method == "greedy":
        ignored = tracker.steady or options.objective == "airports"
        return "The greedy method keeps to no region and no usual desk; auto does." * ignored
    if options.objective == "balanced" and _starves_desks(tracker):
        return f"This plan has {_underworked(tracker)}: the search found no fairer one."
    if options.objective == "total" and (faults := _lopsided(tracker)):
        return f"This plan is lopsided: it has {faults}. Try the objective balanced."
    return ""


def _starves_desks(tracker: Tracker[Instance]) -> bool:
    return tracker.score.underworked > underworked_bound(tracker.instance)


def _underworked(tracker: Tracker[Instance]) -> str:
    return f"{count(tracker.score.underworked, 'desk')} with under half the mean work"


def _lopsided(tracker: Tracker[Instance]) -> str:
    busiest, in_load = tracker.score.busiest, tracker.instance.in_load
    lightest = min(entry.score.busiest for entry in tracker.entries)
    faults = [_underworked(tracker)] * _starves_desks(tracker)
    if busiest > within_slack(lightest, max(LOPSIDED_PERCENT, tracker.options.slack)):
        faults += [f"a busiest desk of {in_load(busiest):,} where {in_load(lightest):,} will do"]
    return " and ".join(faults)
