"""The stages that every run goes through, whatever its method."""

from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress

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
from flightdesk.solve.result import NONE_FOUND, Ending, OnProgress, Result, ShouldStop
from flightdesk.solve.tracker import Impossible, Tracker

LOPSIDED_PERCENT = 25  # a busiest desk this far above the lightest that was seen


def hint(tracker: Tracker) -> str:
    options = tracker.options
    if options.method == "greedy":
        ignored = tracker.steady or options.objective == "airports"
        return "The greedy method keeps to no region and no usual desk; auto does." * ignored
    if options.objective == "balanced" and _starves_desks(tracker):
        return f"This plan has {_underworked(tracker)}: the search found no fairer one."
    if options.objective == "total" and (faults := _lopsided(tracker)):
        return f"This plan is lopsided: it has {faults}. Try the objective balanced."
    return ""


def _starves_desks(tracker: Tracker) -> bool:
    return tracker.score.underworked > underworked_bound(tracker.instance)


def _underworked(tracker: Tracker) -> str:
    return f"{count(tracker.score.underworked, 'desk')} with under half the mean work"


def _lopsided(tracker: Tracker) -> str:
    busiest, in_load = tracker.score.busiest, tracker.instance.in_load
    lightest = min(entry.score.busiest for entry in tracker.entries)
    faults = [_underworked(tracker)] * _starves_desks(tracker)
    if busiest > within_slack(lightest, max(LOPSIDED_PERCENT, tracker.options.slack)):
        faults += [f"a busiest desk of {in_load(busiest):,} where {in_load(lightest):,} will do"]
    return " and ".join(faults)


LEVELLING_SHARE = 0.1  # of the time limit, kept back so that a run cut short is still even
SECONDS_AFTER_STOP = 0.12  # for each of the two levelling steps


class Stages:
    def __init__(
        self,
        problem: Problem,
        options: SolveOptions,
        on_progress: OnProgress | None,
        should_stop: ShouldStop | None,
    ) -> None:
        self._problem, self._options, self._on_progress = problem, options, on_progress
        self._clock = Clock(options.time_limit, should_stop)

    def solve(self, start: Plan | None) -> Result:
        problem, options = self._problem, self._options
        if reason := find_obstacle(problem):
            return self._impossible(reason)
        instance = Instance(problem, with_airports=options.objective == "airports")
        _require_suitable(instance, options)
        tracker = Tracker(instance, options, self._clock, self._on_progress)
        starts = self._open(tracker, start)
        try:
            if options.method != "greedy":
                self._wait_until_warm(tracker)
                with ThreadPoolExecutor(1, "bounds") as core:  # CBC must not outlive the run
                    self._pursue(tracker, starts, core)
        except Impossible:
            return self._explain(tracker)
        except Interrupted as interruption:
            return self._result(tracker, interruption.ending, starts[-1])
        ending: Ending = "time limit" if self._clock.cut_short else "finished"
        return self._result(tracker, ending, starts[-1])

    def _open(self, tracker: Tracker, start: Plan | None) -> list[Ints]:
        """The quick bounds and the first plans, which may break rules. The greedy one is last."""
        instance = tracker.instance
        tracker.raise_bound("total", total_bound(instance))
        tracker.raise_bound("busiest", busiest_bound(instance))
        tracker.raise_bound("spread", spread_bound(instance, tracker.bounds["busiest"]))
        starts = [instance.home] if instance.limits.max_moves is not None else []
        if start is not None and self._options.method != "greedy":
            evaluate(self._problem, start)  # refuses a plan for another problem
            starts.insert(0, instance.assignment(start))
        starts.append(greedy(instance))
        for assignment in starts:
            if NO_DESK not in assignment:
                tracker.offer_unchecked(assignment)
        return starts

    def _wait_until_warm(self, tracker: Tracker) -> None:
        phase = tracker.phase
        kernels.wait_for(kernels.ALL_DAY, self._clock, tracker.begin)
        tracker.begin(phase)

    def _pursue(self, tracker: Tracker, starts: list[Ints], core: Executor) -> None:
        from flightdesk.solve.methods import METHODS, spend_slack
        from flightdesk.solve.search.rounds import finish, level
        from flightdesk.solve.search.search import Search

        search, clock, limit = Search(tracker), self._clock, self._options.time_limit
        clock.limit = limit * (1 - LEVELLING_SHARE)
        try:
            method = spend_slack if tracker.spends_slack else METHODS[self._options.method]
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

    def _explain(self, tracker: Tracker) -> Result:
        from flightdesk.solve.diagnosis import explain

        if tracker.has_plan:
            raise RuntimeError("CBC called a problem impossible that has a plan")
        tracker.begin("No plan exists: looking for the cause")
        return self._impossible(explain(self._problem, self._clock))

    def _impossible(self, reason: str) -> Result:
        objective = self._options.objective
        return Result("infeasible", objective, seconds=self._clock.seconds, reason=reason)

    def _result(self, tracker: Tracker, ending: Ending, greedy_plan: Ints) -> Result:
        instance, objective = tracker.instance, tracker.objective
        plan = figures = alternative = None
        reason = ""
        if tracker.has_plan:
            plan = instance.plan(tracker.best)
            figures = evaluate(self._problem, plan)
            if figures.violations:
                raise RuntimeError(f"the solver broke a rule: {figures.violations[0].message}")
            if tracker.alternative is not None:
                alternative = instance.plan(tracker.alternative)
        elif self._options.method == "greedy":
            breach = evaluate(self._problem, instance.plan(greedy_plan)).violations[0]
            reason = f"The greedy method cannot keep the rules here; use auto. {breach.message}"
        else:
            reason = NONE_FOUND[ending]
        return Result(
            status=("optimal" if tracker.proved else "feasible") if plan else "unknown",
            objective=self._options.objective,
            plan=plan,
            figures=figures,
            lower_bound=tracker.in_figures(objective, tracker.bounds[objective]),
            relaxation=tracker.relaxation,
            seconds=self._clock.seconds,
            seconds_to_best=tracker.seconds_to_best,
            reason=reason,
            ending=ending,
            alternative=alternative,
            statistics=tracker.statistics,
            hint=hint(tracker) if plan else "",
        )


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
