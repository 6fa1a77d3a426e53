"""What a run knows so far: its best plan and its bounds. Every method reports here."""

from collections.abc import Iterator
from contextlib import contextmanager

from flightdesk.model.figures import evaluate
from flightdesk.solve.clock import Clock
from flightdesk.solve.instance import Instance, Ints, Score
from flightdesk.solve.options import PEAK_AIMS, SolveOptions
from flightdesk.solve.result import OnProgress, Progress


class Impossible(Exception):
    """An exact method has proved that no plan keeps the rules."""


class Tracker:
    def __init__(
        self,
        instance: Instance,
        options: SolveOptions,
        clock: Clock,
        on_progress: OnProgress | None = None,
    ) -> None:
        self.instance, self.options, self.clock = instance, options, clock
        self.objective = options.objective if options.objective in PEAK_AIMS else "total"
        self.phase = "Making a first plan"
        self.bounds = {"total": 0, "busiest": 0, "spread": 0}
        """For each aim, what no plan at all can beat."""
        self.relaxation: float | None = None
        self.seconds_to_best = 0.0
        self.statistics: dict[str, float] = {}
        self._on_progress = on_progress
        self._leaders: dict[str, tuple[Score, Ints]] = {}

    @property
    def has_plan(self) -> bool:
        return bool(self._leaders)

    @property
    def best(self) -> Ints:
        return self._leaders[self.objective][1]

    @property
    def score(self) -> Score:
        return self._leaders[self.objective][0]

    @property
    def alternative(self) -> Ints | None:
        """The plan with the lightest busiest desk, where that is not the best plan."""
        score, assignment = self._leaders["busiest"]
        lighter = score.busiest < self.score.busiest and score.total > self.score.total
        return assignment if lighter else None

    def meets_bound(self, aim: str) -> bool:
        return self.has_plan and getattr(self.score, aim) <= self.bounds[aim]

    @property
    def proved(self) -> bool:
        return self.meets_bound(self.objective)

    def offer(self, assignment: Ints) -> bool:
        """Take a plan that keeps every rule. Returns whether it is the new best."""
        score = self.instance.score(assignment)
        before = self.score if self.has_plan else None
        for aim in {self.objective, "busiest"}:
            if aim not in self._leaders or score.rank(aim) < self._leaders[aim][0].rank(aim):
                self._leaders[aim] = score, assignment.copy()
        if self.score == before:
            return False
        if before is None or self._matters(before) != self._matters(score):
            self.seconds_to_best = self.clock.seconds
        self.report(with_plan=True)
        return True

    def _matters(self, score: Score) -> tuple[int, ...]:
        return getattr(score, self.objective), score.total, score.busiest

    def offer_unchecked(self, assignment: Ints) -> bool:
        """Take a plan only if the evaluator finds no broken rule."""
        figures = evaluate(self.instance.problem, self.instance.plan(assignment))
        return not figures.violations and self.offer(assignment)

    def raise_bound(self, aim: str, bound: int) -> None:
        if bound <= self.bounds[aim]:
            return
        self.bounds[aim] = bound
        if aim == "total" and not self.instance.zone_penalty:
            self.raise_bound("busiest", -(-bound // self.instance.desks))
        if aim == self.objective:
            self.report()

    def set_relaxation(self, grains: float) -> None:
        self.relaxation = round(grains * self.instance.in_load(1), 6)
        self.report()

    def begin(self, phase: str) -> None:
        if phase != self.phase:
            self.phase = phase
            self.report()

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

    def report(self, with_plan: bool = False) -> None:
        if self._on_progress is None:
            return
        in_load = self.instance.in_load
        self._on_progress(
            Progress(
                seconds=self.clock.seconds,
                phase=self.phase,
                lower_bound=in_load(self.bounds[self.objective]),
                relaxation=self.relaxation if self.objective == "total" else None,
                best=in_load(getattr(self.score, self.objective)) if self.has_plan else None,
                plan=self.instance.plan(self.best) if with_plan else None,
            )
        )
