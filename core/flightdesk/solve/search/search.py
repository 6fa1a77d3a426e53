"""The search, as single attempts at a goal. Each plan that one passes goes to the tracker."""

from collections import deque
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from flightdesk.model.plan import NO_DESK
from flightdesk.solve.bounds import packing_bound
from flightdesk.solve.instance import Flags, Instance, Ints
from flightdesk.solve.options import within_slack
from flightdesk.solve.search.kernel.board import NO_LIMIT, Board, empty_board
from flightdesk.solve.search.kernel.even import even_work
from flightdesk.solve.search.kernel.moves import lay_out
from flightdesk.solve.search.kernel.repair import DONE, STUCK, repair
from flightdesk.solve.search.parameters import PARAMETERS
from flightdesk.solve.tracker import Tracker


class Goal(NamedTuple):
    """Capacities that add up to `total`, each from `lowest` to `highest`."""

    total: int
    lowest: int
    highest: int
    floor: int = 0
    """A peak that every desk must reach."""
    counts_penalty: bool = True
    """Whether zone penalties come out of the capacities."""


class Layout(NamedTuple):
    """A goal, desk by desk."""

    capacity: Ints
    lowest: Ints
    pool: Ints
    allowed: Flags
    by_zone: bool = False
    """Whether each zone is swept out from its own peak."""
    counts_penalty: bool = True
    """Whether zone penalties come out of the capacities."""


def fit_capacities(wanted: Ints, goal: Goal, random: np.random.Generator) -> Ints:
    """Capacities near `wanted`: the largest give way first, and the smallest grow first."""
    capacity: Ints = np.clip(wanted, goal.lowest, goal.highest)
    while missing := goal.total - int(capacity.sum()):
        sign = 1 if missing > 0 else -1
        room = goal.highest - capacity if missing > 0 else capacity - goal.lowest
        order = np.lexsort((random.random(len(capacity)), -room))[: abs(missing)]
        order = order[room[order] > 0]
        if not len(order):
            break
        capacity[order] += sign * np.minimum(room[order], abs(missing) // len(order))
    return capacity


def even_layout(instance: Instance, goal: Goal, random: np.random.Generator) -> Layout:
    """All desks alike, as near as the goal allows."""
    zeros = np.zeros(instance.desks, np.int64)
    capacity = fit_capacities(zeros, goal, random)
    return Layout(capacity, zeros + goal.lowest, zeros, instance.allowed)


def sweep_order(instance: Instance, by_zone: bool, random: np.random.Generator) -> Ints:
    """Pinned flights, those at the peak, and then outwards in time, heavy ones a little early.

    A flight placed on the way out has free space on its far side, so it seldom takes more than a
    few exchanges to settle. With `by_zone`, each zone goes out from its own peak.
    """
    group = instance.zone * by_zone
    workloads = instance.workloads(group, int(group.max()) + 1)
    peak_minute = instance.minutes[workloads.argmax(axis=1)][group]
    first, last = instance.minutes[instance.first], instance.minutes[instance.last - 1]
    hours_away = np.maximum(np.maximum(first - peak_minute, peak_minute - last), 0) / 60

    slack = np.append(workloads.max(axis=1, keepdims=True) - workloads, 0)
    spans = np.stack([instance.first, instance.last]) + group * workloads.shape[1]
    least_slack = np.minimum.reduceat(slack, spans.T.ravel())[::2]
    usual_load = max(float(instance.high.mean()), 1)
    lateness = least_slack / instance.desks / usual_load + hours_away * random.uniform(
        *PARAMETERS.hour_price
    )
    lateness -= instance.high / usual_load * random.uniform(*PARAMETERS.heavy_lead)
    is_free = instance.allowed.sum(axis=1) > 1
    return np.lexsort((-instance.high, lateness, hours_away > 0, is_free))


MOST_ZONES_SHARED = 12


def zoned_layout(instance: Instance, goal: Goal, random: np.random.Generator) -> Layout:
    """Each desk serves one zone, and shares that zone's part of the total with its fellows."""
    workloads = instance.workloads(instance.zone, instance.zones)
    pool = _zones_of_desks(instance, workloads, random)
    peaks = workloads.max(axis=1)
    spare = max(goal.total - int(peaks.sum()), 0)
    slack = fit_capacities(np.zeros_like(pool), Goal(spare, 0, spare), random)
    capacity = np.zeros_like(pool)
    for zone in np.unique(pool):
        desks = pool == zone
        share = Goal(int(peaks[zone] + slack[desks].sum()), 0, goal.highest)
        capacity[desks] = fit_capacities(capacity[desks], share, random)
    allowed = _within_rules(instance, instance.zone[:, None] == pool)
    width = goal.highest - goal.lowest
    return Layout(capacity, np.clip(capacity - width, 0, goal.lowest), pool, allowed, by_zone=True)


def mixed_layout(instance: Instance, goal: Goal, random: np.random.Generator) -> Layout:
    """Most desks serve one zone, and a few take what overflows from any. The total is its own."""
    workloads = instance.workloads(instance.zone, instance.zones)
    share = max(instance.peak / instance.desks, 1)
    further_zones = (instance.zones - 1) * random.uniform(0.3, 1)
    own = _own_capacities(workloads, 1 + instance.zone_penalty * further_zones / share)
    own[own < share / 2] = 0
    capacities = np.append(own, _overflow(workloads, own))
    desks = np.zeros(len(capacities), np.int64)
    for _ in range(instance.desks):
        desks[(capacities / (desks + 1e-9)).argmax()] += 1
    pool = np.repeat(np.arange(len(desks)), desks)
    capacity = np.zeros_like(pool)
    for zone in np.unique(pool):
        part = Goal(int(capacities[zone]), 0, goal.highest)
        capacity[pool == zone] = fit_capacities(capacity[pool == zone], part, random)
    allowed = _within_rules(instance, (instance.zone[:, None] == pool) | (pool == instance.zones))
    return Layout(capacity, np.maximum(capacity - 1, 0), pool, allowed, counts_penalty=False)


def _overflow(workloads: Ints, own: Ints) -> int:
    return int(np.maximum(workloads - own[:, None], 0).sum(axis=0).max())


def _own_capacities(workloads: Ints, markup: float) -> Ints:
    """For each zone's own desks, where capacity on shared desks is `markup` times as dear."""
    own: Ints = workloads.max(axis=1)

    def price(trial: Ints) -> float:
        return float(trial.sum() + markup * _overflow(workloads, trial))

    # Sharing pays only when several zones give way together, so pairs and all at once are tried.
    single = np.eye(len(own), dtype=np.int64)[np.argsort(-own)[:MOST_ZONES_SHARED]]
    directions = [
        *single,
        *-single,
        *(a + b for a, b in combinations(single, 2)),
        single.sum(axis=0),
    ]
    step = int(own.max()) // 8 + 1
    while step:
        best = min((np.maximum(own - step * way, 0) for way in directions), key=price)
        own, step = (best, step) if price(best) < price(own) else (own, step // 2)
    return own


def _within_rules(instance: Instance, wanted: Flags) -> Flags:
    allowed = instance.allowed & wanted
    homeless = ~allowed.any(axis=1)
    allowed[homeless] = instance.allowed[homeless]
    return allowed


def _zones_of_desks(instance: Instance, workloads: Ints, random: np.random.Generator) -> Ints:
    """Desks go one by one to the zone that needs one most. A pinned flight claims its desk."""
    pool = np.full(instance.desks, -1)
    pinned = instance.allowed.sum(axis=1) == 1
    pool[instance.allowed[pinned].argmax(axis=1)] = instance.zone[pinned]
    desks = np.bincount(pool[pool >= 0], minlength=instance.zones)
    members = [instance.zone == zone for zone in range(instance.zones)]
    least = [_desks_needed(instance, flights) for flights in members]
    luck = random.uniform(1, 1 + random.choice([0, 0.2]), instance.zones)

    def need(zone: int) -> tuple[int, float]:
        flights, have = members[zone], int(desks[zone])
        if have < least[zone]:
            return 2, -have
        if (have + 1) * instance.limits.min_flights > flights.sum():
            return 0, 0
        busiest = packing_bound(instance.load[:-1, workloads[zone].argmax()][flights], have)
        if busiest <= instance.high[flights].max():  # another desk cannot lighten this zone
            busiest = 0
        return 1, luck[zone] * max(busiest, workloads[zone].max() / have)

    needs = [need(zone) for zone in range(instance.zones)]
    for _ in range(int((pool < 0).sum())):
        zone = max(range(instance.zones), key=needs.__getitem__)
        free = random.permutation(np.flatnonzero(pool < 0))
        unserved = members[zone] & ~instance.allowed[:, pool == zone].any(axis=1)
        pool[free[instance.allowed[unserved][:, free].sum(axis=0).argmax()]] = zone
        desks[zone] += 1
        needs[zone] = need(zone)
    return pool


def _desks_needed(instance: Instance, flights: Flags) -> int:
    spans, cells = instance.crowd_spans[flights], len(instance.crowd_room) + 1
    opened, closed = (np.bincount(spans[:, :, end].ravel(), minlength=cells) for end in (0, 1))
    present = np.cumsum(opened - closed)[:-1]
    return int((-(-present // instance.crowd_room)).max(initial=1))


class Search:
    def __init__(self, tracker: Tracker[Instance]) -> None:
        self.tracker, self.instance = tracker, tracker.instance
        self.random = np.random.default_rng(tracker.options.seed)
        self.effort = self.effort_to_total = 0
        self.recent: deque[Ints] = deque(maxlen=40)
        """Plans whose desks can feed the master."""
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
        if self.instance.flights <= PARAMETERS.small_day:  # whose lightest is surely found
            return tracker.ceiling
        safe = max(
            within_slack(tracker.bounds["busiest"], slack), within_slack(lightest, slack / 2)
        )
        return min(safe, tracker.ceiling)

    def look_up(self) -> None:
        self.tracker.clock.check()
        self.watch()

    def sweep(
        self, goal: Goal, patience: int, up_to: int = 0, alike: bool = False, first: int = 0
    ) -> bool:
        """Build a plan from the peak outwards, settling each flight before the next.

        Where a flight will not settle, the total gives way, `up_to` at most. With `alike`, no
        desk is set aside for a zone unless a rule demands it. Until the total has given way,
        the patience is at least `first`.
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
        """Squeeze the best plan into the goal."""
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
        """An empty board for the goal, which guards what ranks above the objective."""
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
            self.look_up()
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
        """Add capacity: to a desk in trouble if its band allows, else to one of its fellows."""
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
