"""The search's single attempts at a goal. Every plan found on the way goes to the tracker."""

from collections import deque
from collections.abc import Callable

import numpy as np

from flightdesk.model.plan import NO_DESK
from flightdesk.solve.instance import Instance, Ints
from flightdesk.solve.options import within_slack
from flightdesk.solve.search.kernel.board import NO_LIMIT, Board, empty_board
from flightdesk.solve.search.kernel.even import even_work
from flightdesk.solve.search.kernel.moves import lay_out
from flightdesk.solve.search.kernel.repair import DONE, STUCK, repair
from flightdesk.solve.search.layouts import (
    Goal,
    Layout,
    even_layout,
    fit_capacities,
    mixed_layout,
    sweep_order,
    zoned_layout,
)
from flightdesk.solve.search.parameters import PARAMETERS
from flightdesk.solve.tracker import Tracker


class Search:
    def __init__(self, tracker: Tracker[Instance]) -> None:
        self.tracker, self.instance = tracker, tracker.instance
        self.random = np.random.default_rng(tracker.options.seed)
        self.effort = 0
        self.effort_to_total = 0
        """The effort at which the total last fell."""
        self.recent: deque[Ints] = deque(maxlen=40)
        """The latest plans, whose desks are columns for column generation."""
        self.watch: Callable[[], None] = lambda: None
        """Called between slices of effort, and after each plan. It may raise to end the search."""

    @property
    def ceiling(self) -> int:
        """The highest peak that an attempt at a lower total, or at a slack's aim, may give.

        While the lightest busiest desk is not proved, a lighter one may exist. The search then
        keeps within the slack of the bound, unless that leaves it under half the slack.
        """
        tracker, slack = self.tracker, self.tracker.options.slack
        if tracker.best_plans is None:
            return tracker.ceiling
        lightest = tracker.best_plans.lightest.score.busiest
        if not tracker.spends_slack:
            return lightest if tracker.objective == "busiest" else tracker.ceiling
        # its lightest busiest desk is surely found
        if self.instance.flights <= PARAMETERS.small_day:
            return tracker.ceiling
        safe = max(
            within_slack(tracker.bounds["busiest"], slack), within_slack(lightest, slack / 2)
        )
        return min(safe, tracker.ceiling)

    def check_in(self) -> None:
        """Raises when the time is up, on Stop, or when `watch` does."""
        self.tracker.clock.check()
        self.watch()

    def sweep(
        self, goal: Goal, patience: int, up_to: int = 0, alike: bool = False, first: int = 0
    ) -> bool:
        """Build a plan from the peak outwards, settling each flight. Returns whether all fit.

        Where a flight will not settle, the total capacity is raised, to `up_to` at most. With
        `alike`, no desk is set aside for a zone unless a rule demands it. Until the total has been
        raised, the patience is at least `first`.
        """
        layout = self._layout(goal, alike)
        board = self.board(goal, layout.capacity)
        board.desks["lowest"], board.desks["pool"] = layout.lowest, layout.pool
        board.run["zone_penalty"] *= layout.counts_penalty
        board.allowed[:-1] = layout.allowed
        board.queue[:] = sweep_order(self.instance, layout.by_zone, self.random)
        step, setbacks, placed = max(int(board.run["unit"][0]) // PARAMETERS.give_way, 1), 0, -1
        while not self.settle(board, max(patience >> min(setbacks, 3), first)):
            first = 0
            setbacks = setbacks + 1 if board.run["placed"][0] == placed else 1
            placed = board.run["placed"][0]
            if not self._give_way(board, step << min(setbacks // 4, 20), up_to):
                return False
        return True

    def refit(self, goal: Goal, patience: int, max_moves: int | None = None) -> bool:
        """Repair the best plan until it fits the goal's capacities. Returns whether it does."""
        best = self.tracker.best
        penalties = self.instance.penalties(best) * goal.counts_penalty
        room = goal._replace(total=goal.total - int(penalties.sum()))
        capacity = fit_capacities(self.instance.peaks(best), room, self.random) + penalties
        board = self.board(goal, capacity)
        if max_moves is not None:
            board.run["max_moves"] = max_moves
        lay_out(board, best)
        return self.settle(board, patience)

    def complete(self, partial: Ints, patience: int) -> bool:
        """Place the flights that have no desk, and mend broken rules, with no aim but the rules."""
        instance = self.instance
        most = instance.max_load
        roomy = np.full(instance.desks, most + instance.zone_penalty * instance.zones)
        board = self.board(Goal(0, most, most), roomy)
        board.desks["lowest"] = roomy
        kept = (partial != NO_DESK) & instance.allowed[np.arange(instance.flights), partial]
        board.queue[:] = np.argsort(~kept, kind="stable")
        lay_out(board, np.where(kept, partial, NO_DESK))
        return self.settle(board, patience)

    def even_out(self) -> None:
        """Share whole-day work evenly, at no cost to any other aim."""
        instance, best = self.instance, self.tracker.best
        peaks = instance.peaks(best)
        floor = int(peaks.min()) if self.tracker.objective == "spread" else 0
        if self.tracker.objective == "airports":  # which minds no peak within the slack
            peaks[:] = max(self.ceiling, peaks.max())
        goal = Goal(0, 0, int(peaks.max()), floor)
        board = self.board(goal, peaks + instance.penalties(best), keeps_usual=False)
        board.run["max_moves"], board.run["moves_weight"] = instance.moved(best).sum(), NO_LIMIT
        lay_out(board, best)
        tries, work = PARAMETERS.evening_tries * instance.flights, board.desks["work"]
        rounds = PARAMETERS.evening_rounds
        for left in reversed(range(rounds)):
            if work.max() <= PARAMETERS.even_enough * work.min():
                break
            # Exchanges that are slightly worse open the way for ones that are much better. The
            # first round has none, so that a run with no time to spare gains at once.
            for tolerance in (float(work.var()) * ((left + 1) % rounds) / rounds, 0.0):
                self._exchange_work(board, tries, tolerance)

    def _exchange_work(self, board: Board, tries: int, tolerance: float) -> None:
        try:
            for done in range(0, tries, PARAMETERS.evening_slice):
                even_work(board, min(tries - done, PARAMETERS.evening_slice), tolerance)
                self.tracker.clock.check()
        finally:
            self.tracker.offer(board.flights["desk"][:-1])

    def _layout(self, goal: Goal, alike: bool) -> Layout:
        instance, layouts = self.instance, [even_layout]
        if instance.limits.one_zone:
            layouts = [zoned_layout]
        elif instance.zone_penalty and goal.counts_penalty and not alike:
            layouts += [mixed_layout] * PARAMETERS.mixed_layouts
            layouts += [zoned_layout] * (instance.zones <= instance.desks)
        return layouts[self.random.integers(len(layouts))](instance, goal, self.random)

    def board(self, goal: Goal, capacity: Ints | int, keeps_usual: bool = True) -> Board:
        """An empty board for the goal, with limits that protect the aims above the objective."""
        instance, tracker = self.instance, self.tracker
        self.effort += PARAMETERS.setup + PARAMETERS.setup_a_flight * instance.flights
        board = empty_board(instance, self.random)
        board.run["zone_penalty"] *= goal.counts_penalty
        board.run["max_load"] = self.ceiling if tracker.spends_slack else instance.max_load
        if tracker.has_plan and tracker.options.objective == "balanced":
            enough = instance.desk_work(tracker.best) >= instance.least_work
            board.desks["least_work"] = instance.least_work * enough
        if (
            tracker.has_plan
            and tracker.steady
            and keeps_usual
            and instance.limits.max_moves is None
        ):
            board.flights["home"][:-1], board.run["max_moves"] = (
                instance.usual,
                tracker.score.strays,
            )
        board.desks["capacity"], board.desks["lowest"] = capacity, goal.lowest
        board.desks["highest"], board.run["floor"] = goal.highest, goal.floor
        return board

    def settle(self, board: Board, patience: int) -> bool:
        run = board.run[0]
        run["settled_at"] = run["effort"]
        while True:
            self.check_in()
            effort, record = int(run["effort"]), (run["best_total"], run["best_busiest"])
            outcome = repair(board, patience, PARAMETERS.slice)
            self.effort += int(run["effort"]) - effort
            if record != (run["best_total"], run["best_busiest"]):
                self.offer(board.best)
            if outcome == DONE:
                self.offer(board.flights["desk"][:-1])
            if outcome in (DONE, STUCK):
                return outcome == DONE

    def offer(self, assignment: Ints) -> None:
        if not self.recent or not np.array_equal(self.recent[-1], assignment):
            self.recent.append(assignment.copy())
            total = self.tracker.score.total if self.tracker.has_plan else None
            if self.tracker.offer(assignment) and self.tracker.score.total != total:
                self.effort_to_total = self.effort
            self.watch()

    def _give_way(self, board: Board, amount: int, up_to: int) -> bool:
        """Add capacity to a desk in conflict, or to another of its pool if its band is full.

        Returns False if no capacity can be added.
        """
        desks = board.desks
        amount = min(amount, up_to - int(desks["capacity"].sum()))
        troubled = self.random.permutation(np.flatnonzero(desks["overflow"] + desks["breaches"]))
        if amount <= 0 or not len(troubled):
            return False
        fellows = self.random.permutation(
            np.flatnonzero(desks["pool"] == desks["pool"][troubled[0]])
        )
        takers = np.concatenate([troubled, fellows])
        most = desks["highest"] + desks["penalty"] + board.run["zone_penalty"]  # for one more zone
        desk = takers[(desks["capacity"][takers] + amount <= most[takers]).argmax()]
        desks["capacity"][desk] += amount
        if desks["capacity"][desk] > most[desk]:
            if desks["capacity"][desk] > board.run["max_load"][0]:
                return False
            desks["highest"] = desks["capacity"][desk]
        lay_out(board, np.empty(0, np.int64))
        return True
