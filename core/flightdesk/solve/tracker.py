"""What a run knows so far: its best plan and its bounds. Every method reports here."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, TypeVar

from flightdesk.model.figures import evaluate
from flightdesk.model.plan import NO_DESK
from flightdesk.solve import kernels
from flightdesk.solve.bounds import airports_bound
from flightdesk.solve.clock import Clock
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.instance import Instance, Ints, Score
from flightdesk.solve.options import PEAK_AIMS, SolveOptions, first_figure, within_slack
from flightdesk.solve.result import (
    COMPILING,
    NONE_FOUND,
    ROUGH_PLAN,
    WAITING_PHASES,
    Ending,
    OnProgress,
    Progress,
    Result,
)

AnyInstance = TypeVar("AnyInstance", Instance, DutyInstance)
_LATER_AIMS = ("total", "busiest", "spread", "moves", "squares")
RANKINGS = {
    "total": _LATER_AIMS,
    "busiest": ("busiest", *_LATER_AIMS),
    "spread": ("spread", *_LATER_AIMS),
    "balanced": _LATER_AIMS,
    "airports": ("airports", "penalty", "moves", "squares"),
}
"""For each objective, the fields of a Score that decide, in their order. Lower is better."""


class Impossible(Exception):
    """An exact method has proved that no plan keeps the rules."""


def ranking(objective: str, steady: bool) -> tuple[str, ...]:
    """The Score fields by which plans are compared, the most important first.

    With `steady`, usual desks rank above any objective. Only `balanced` puts underworked desks
    higher still.
    """
    guard = ("underworked",) * (objective == "balanced")
    return guard + ("strays",) * steady + RANKINGS[objective]


class Entry(NamedTuple):
    score: Score
    assignment: Ints


def _rank(entry: Entry, ranking: tuple[str, ...]) -> list[float]:
    return [getattr(entry.score, aim) for aim in ranking]


@dataclass(frozen=True)
class BestPlans:
    """The plans that a run keeps: the best, that with the lightest busiest desk, the cheapest.

    With a `slack`, only a plan within it of the lightest busiest desk can be the best.
    """

    ranking: tuple[str, ...]
    slack: float | None
    lightest: Entry
    cheapest: Entry
    """The plan with the lowest total, whatever the ranking."""
    contenders: tuple[Entry, ...]
    """The best plan, then fallbacks with ever lighter busiest desks.

    A fallback becomes the best if a lighter find puts the plans before it outside the slack.
    """

    @classmethod
    def first(cls, ranking: tuple[str, ...], slack: float | None, entry: Entry) -> "BestPlans":
        return cls(ranking, slack, entry, entry, (entry,))

    @property
    def best(self) -> Entry:
        return self.contenders[0]

    def joined_by(self, entry: Entry) -> "BestPlans":
        lightest = min(self.lightest, entry, key=lambda one: _rank(one, RANKINGS["busiest"]))
        cheapest = min(self.cheapest, entry, key=lambda one: _rank(one, RANKINGS["total"]))
        ranked = sorted((*self.contenders, entry), key=lambda one: _rank(one, self.ranking))
        kept = ranked[:1]
        if self.slack is not None:
            kept, most = [], within_slack(lightest.score.busiest, self.slack)
            for one in ranked:
                if one.score.busiest <= most:
                    kept.append(one)
                    most = one.score.busiest - 1
        return replace(self, lightest=lightest, cheapest=cheapest, contenders=tuple(kept))


class Tracker(Generic[AnyInstance]):
    """Holds a run's best plans and bounds, and reports each change as progress.

    A plan is an array here: each flight's desk, or with hours each flight's chain of desks.
    """

    def __init__(
        self,
        instance: AnyInstance,
        options: SolveOptions,
        clock: Clock,
        on_progress: OnProgress | None = None,
    ) -> None:
        self.instance: AnyInstance = instance
        self.options, self.clock = options, clock
        self.objective = first_figure(options.objective)
        """The name of the Score field that the objective lowers and that the bound is for."""
        self.steady = bool((instance.usual != NO_DESK).any())
        """Whether keeping flights on their usual desks ranks above the objective."""
        self.phase = "Making a first plan"
        self.improving: str | None = None
        self.bounds = {"total": 0, "busiest": 0, "spread": 0, "airports": 0}
        """A lower bound for each aim. That on airports holds only for plans within the slack."""
        self.shown_bound = 0
        """A higher bound from the second thread, to report but not yet to search with."""
        self.relaxation: float | None = None
        self.seconds_to_best = 0.0
        self.statistics: dict[str, float] = {}
        self.best_plans: BestPlans | None = None
        self._on_progress = on_progress
        self._parent: Tracker[AnyInstance] | None = None

    def copy_for(self, objective: str, clock: Clock) -> "Tracker[AnyInstance]":
        """A copy for one of the PEAK_AIMS alone, with no slack and no usual desks."""
        other = Tracker(self.instance, replace(self.options, objective=objective), clock)
        other.steady, other.bounds = False, dict(self.bounds)
        for entry in self.entries:
            other._take(entry)
        return other

    def helper_for(self, objective: str) -> "Tracker[AnyInstance]":
        """Like `copy_for`, but the copy passes its plans, bounds and phases on to this tracker."""
        other = self.copy_for(objective, self.clock)
        other._parent, other.statistics = self, self.statistics
        return other

    @property
    def has_plan(self) -> bool:
        return self.best_plans is not None

    @property
    def entries(self) -> tuple[Entry, ...]:
        best_plans = self.best_plans
        return (best_plans.best, best_plans.lightest, best_plans.cheapest) if best_plans else ()

    @property
    def best(self) -> Ints:
        return self.entries[0].assignment

    @property
    def score(self) -> Score:
        return self.entries[0].score

    @property
    def spends_slack(self) -> bool:
        return self.steady or self.options.objective not in PEAK_AIMS

    @property
    def ceiling(self) -> int:
        """The highest peak that the best plan may have."""
        if not self.best_plans or not self.spends_slack:
            return self.instance.max_load
        lightest = self.best_plans.lightest.score.busiest
        return min(within_slack(lightest, self.options.slack), self.instance.max_load)

    @property
    def _alternative(self) -> Ints | None:
        """A plan with a lighter busiest desk but a higher total than the best, if one was seen.

        None where the aim has a slack, which settles that trade-off.
        """
        if not self.best_plans or self.spends_slack:
            return None
        score, assignment = self.best_plans.lightest
        lighter = score.busiest < self.score.busiest and score.total > self.score.total
        return assignment if lighter else None

    @property
    def value(self) -> float:
        """The best plan's value for the objective, or infinity without a plan."""
        return getattr(self.score, self.objective) if self.has_plan else math.inf

    @property
    def proved(self) -> bool:
        return self.value <= self.bounds[self.objective]

    def offer(self, assignment: Ints) -> bool:
        """Take a plan that keeps every rule. Returns whether there is a new best."""
        return self._take(Entry(self.instance.score(assignment), assignment.copy()))

    def offer_unchecked(self, assignment: Ints) -> bool:
        """Like `offer`, for a complete plan that may break a rule. If it does, it is ignored."""
        return self.keeps_rules(assignment) and self.offer(assignment)

    def keeps_rules(self, assignment: Ints) -> bool:
        instance = self.instance
        if isinstance(instance, Instance) and instance.has_no_rules:
            return len(set(assignment.tolist())) == instance.desks
        return not evaluate(instance.problem, instance.plan(assignment)).violations

    def keep(self, assignment: Ints, score: Score | None = None) -> None:
        """Make this plan the best without comparing: the search for hours ranks plans itself."""
        entry = Entry(score or self.instance.score(assignment), assignment.copy())
        if getattr(entry.score, self.objective) != self.value:
            self.seconds_to_best = self.clock.seconds
        self.best_plans = BestPlans.first((), None, entry)
        self.report(with_plan=True)

    def _take(self, entry: Entry) -> bool:
        if self._parent:
            self._parent._take(entry)
        before, ceiling = self.score if self.has_plan else None, self.ceiling
        if self.best_plans:
            self.best_plans = self.best_plans.joined_by(entry)
        else:
            order = ranking(self.options.objective, self.steady)
            slack = self.options.slack if self.spends_slack else None
            self.best_plans = BestPlans.first(order, slack, entry)
        is_tighter = before is None or self.ceiling < ceiling
        if self.objective == "airports" and is_tighter and isinstance(self.instance, Instance):
            self.raise_bound("airports", airports_bound(self.instance, self.ceiling))
        if self.score == before:
            return False
        if before is None or self._main_aims(before) != self._main_aims(self.score):
            self.seconds_to_best = self.clock.seconds
        self.report(with_plan=True)
        return True

    def _main_aims(self, score: Score) -> tuple[int, ...]:
        """The figures of a score in which a gain updates `seconds_to_best`."""
        if self.objective == "airports":
            return score.strays, score.airports
        return score.strays, getattr(score, self.objective), score.total, score.busiest

    def raise_bound(self, aim: str, bound: int) -> None:
        if self._parent:
            self._parent.raise_bound(aim, bound)
        if bound <= self.bounds[aim]:
            return
        self.bounds[aim] = bound
        if aim == "total" and not self.instance.limits.zone_penalty:
            self.raise_bound("busiest", -(-bound // self.instance.desks))
        if aim == self.objective:
            self.report()

    def set_relaxation(self, grains: float) -> None:
        if self._parent:
            self._parent.set_relaxation(grains)
        self.relaxation = round(grains * self.instance.in_load(1), 6)
        self.report()

    def begin(self, phase: str, improving: str | None = None) -> None:
        """Report a new phase. `improving` names the figure it works on, if not the objective."""
        if self._parent:
            self._parent.begin(phase, improving or self.objective)
        improving = None if improving == self.objective else improving
        if (phase, improving) != (self.phase, self.improving):
            self.phase, self.improving = phase, improving
            self.report()

    def wait_for(self, kernel: str, if_slow: Callable[[], object] = lambda: None) -> None:
        """As `kernels.wait_for`. A plan that is shown meanwhile is called rough."""

        def tell(phase: str) -> None:
            self.begin(ROUGH_PLAN if phase == COMPILING and self.has_plan else phase)

        before = self.phase
        kernels.wait_for(kernel, self.clock, tell, if_slow)
        self.begin(before)

    def add(self, statistic: str, amount: float) -> None:
        self.statistics[statistic] = self.statistics.get(statistic, 0) + amount

    def note_total(self, statistic: str) -> None:
        self.statistics[statistic] = self.instance.in_load(self.score.total)

    @contextmanager
    def timing(self, statistic: str) -> Iterator[None]:
        began = self.clock.seconds
        try:
            yield
        finally:
            self.add(statistic, self.clock.seconds - began)

    def in_figures(self, aim: str, value: int) -> float:
        """Convert the value of a Score field to the units of Figures."""
        if aim == "airports":
            return round(value / self.instance.desks, 4)
        return self.instance.in_load(value)

    def result(self, ending: Ending) -> Result:
        """The run's result. Raises RuntimeError if `evaluate` finds that the plan breaks a rule."""
        result = Result(
            "unknown",
            self.options.objective,
            lower_bound=self.in_figures(self.objective, self.bounds[self.objective]),
            relaxation=self.relaxation,
            seconds=self.clock.seconds,
            seconds_to_best=self.seconds_to_best,
            ending=ending,
            statistics=self.statistics,
        )
        if not self.has_plan:
            return replace(result, reason=NONE_FOUND[ending])
        plan, alternative = self.instance.plan(self.best), self._alternative
        figures = evaluate(self.instance.problem, plan)
        if figures.violations:
            raise RuntimeError(f"the solver broke a rule: {figures.violations[0].message}")
        return replace(
            result,
            status="optimal" if self.proved else "feasible",
            plan=plan,
            figures=figures,
            is_rough=self.phase in WAITING_PHASES,
            alternative=None if alternative is None else self.instance.plan(alternative),
        )

    def report(self, with_plan: bool = False) -> None:
        if self._on_progress is None:
            return
        aim = self.objective
        progress = Progress(
            seconds=self.clock.seconds,
            phase=self.phase,
            lower_bound=self.in_figures(aim, max(self.bounds[aim], self.shown_bound)),
            relaxation=self.relaxation if aim == "total" else None,
            improving=self.improving if self.improving != "total" else None,
        )
        self._on_progress(self._with_figures(progress, with_plan) if self.has_plan else progress)

    def _with_figures(self, progress: Progress, with_plan: bool) -> Progress:
        instance, score, aim = self.instance, self.score, self.objective
        has_hours = isinstance(instance, DutyInstance)
        replanning = instance.limits.max_moves is not None
        return replace(
            progress,
            best=self.in_figures(aim, getattr(score, aim)),
            plan=instance.plan(self.best) if with_plan else None,
            busiest=instance.in_load(score.busiest),
            spread=None if has_hours else instance.in_load(score.spread),
            evenness=round(100 * score.unevenness, 2),
            airports=self.in_figures("airports", score.airports)
            if has_hours or aim == "airports"
            else None,
            moves=score.strays if self.steady else score.moves if replanning else None,
        )
