"""Column generation: the thesis's Algorithm 1, with smoothed duals and a heuristic before CBC."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import mip
import numpy as np

from flightdesk.solve import cbc
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.colgen.columns import Column, desks_of, make_column
from flightdesk.solve.desk_model import DeskModel
from flightdesk.solve.instance import Floats, Instance
from flightdesk.solve.obstacles import part_of
from flightdesk.solve.search.kernel.board import empty_board
from flightdesk.solve.search.kernel.pricing import Market, improve_desk
from flightdesk.solve.search.search import Search
from flightdesk.solve.tracker import Impossible, Tracker

ORDERS = 24
PRICING_ROUNDS = 120
TOLERANCE = 1e-5
# the weights of the best bound's duals in the prices, tried in turn
SMOOTHINGS = (0.9, 0.6, 0.0, 0.0)
COLUMNS_A_ROUND = 40
PRICING_NODES = 20_000
MINUTES_AROUND = (15, 45)
MOST_FLIGHTS = 400
CORE_ROUNDS = 120


class Duals(NamedTuple):
    flights: Floats
    kinds: Floats
    moves: float

    def reduced_cost(self, column: Column) -> float:
        earned = self.flights[list(column.flights)].sum() + self.moves * column.moves
        return float(column.cost - earned - self.kinds[column.kind])


class Master:
    """The relaxed master problem (RMP), over the columns found so far.

    Each flight is covered at least once, or with `partition` exactly once.
    """

    def __init__(self, instance: Instance, partition: bool) -> None:
        self.instance, self.partition = instance, partition
        self.columns: dict[Column, mip.Var] = {}
        self._model = model = cbc.new_model()
        # Artificial variables keep the master feasible until real columns do.
        dear = 20.0 * (instance.dearest_plan + 1)
        unruled = not instance.problem.rules and instance.allowed.all()
        self._flight_rows = []
        for load in instance.high.tolist():
            # Without rules any desk takes a flight for at most its load, which reins in the duals.
            stand_in = model.add_var(obj=load + 1e-3 if unruled else dear)
            self._flight_rows.append(
                model.add_constr(stand_in == 1 if partition else stand_in >= 1)
            )
        idle_desk = dear if instance.limits.min_flights else 0
        self._kind_rows = [
            model.add_constr(model.add_var(obj=idle_desk) == len(desks))
            for desks in instance.desk_kinds
        ]
        self._moves_row = model.add_constr(model.add_var() == instance.max_moves)

    def add(self, columns: Iterable[Column]) -> int:
        """Add the columns that the master lacks, and return how many those were."""
        known = len(self.columns)
        for column in columns:
            if column not in self.columns:
                rows = [self._flight_rows[flight] for flight in column.flights]
                rows.append(self._kind_rows[column.kind])
                weights = [1.0] * len(rows)
                if column.moves:
                    rows.append(self._moves_row)
                    weights.append(column.moves)
                # No upper bound: it would take a share of the duals.
                entries = mip.Column(rows, weights)
                self.columns[column] = self._model.add_var(obj=column.cost, column=entries)
        return len(self.columns) - known

    def solve(self) -> tuple[float, Duals, list[Column]]:
        """The value, the duals, and the columns in use."""
        cbc.solve_relaxation(self._model)
        flights = np.array([row.pi for row in self._flight_rows])
        kinds = np.array([row.pi for row in self._kind_rows])
        duals = Duals(
            flights if self.partition else flights.clip(0), kinds, min(self._moves_row.pi, 0.0)
        )
        used = [column for column, share in self.columns.items() if share.x > 1e-7]
        return self._model.objective_value, duals, used


class Pricing:
    """The pricing problem (PP): finding the column whose peak is furthest below its prices."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self._instance = instance
        self._random = np.random.default_rng(seed)
        self._board = empty_board(instance, self._random)
        # A flight's bulk, by measures from "its load at any time" to "its load near the peak".
        crowding = instance.whole / max(instance.peak, 1)
        self._bulks = [instance.high, *(instance.load[:-1] @ crowding**power for power in (1, 6))]

    def guess(self, duals: Duals, starts: list[Column], count: int) -> Iterator[Column]:
        """Yield good columns found by local search from up to `count` of the `starts`."""
        orders: dict[tuple[int, int], np.ndarray] = {}
        trial = np.zeros(self._instance.flights, np.bool_)
        for index in self._random.permutation(len(starts))[:count]:
            kind, flights = starts[index].kind, list(starts[index].flights)
            prices = self._prices(duals, kind)
            zone = int(self._instance.zone[self._random.choice(flights)])
            if (kind, zone) not in orders:
                orders[kind, zone] = self._orders(prices, kind, zone)
            if orders[kind, zone].size:
                chosen = np.zeros_like(trial)
                chosen[flights] = True
                improve_desk(
                    self._board, Market(prices, orders[kind, zone], chosen, trial), PRICING_ROUNDS
                )
                if column := make_column(self._instance, kind, np.flatnonzero(chosen)):
                    yield column

    def exact(
        self, duals: Duals, kind: int, clock: Clock, nodes: int
    ) -> tuple[Column | None, float]:
        """CBC's best column, and a proven bound on any column's cost less its prices."""
        instance, model = self._instance, cbc.new_model()
        prices = self._prices(duals, kind)
        desk = DeskModel(model, instance, instance.allowed[:, instance.desk_kinds[kind][0]])
        model.objective = mip.minimize(desk.cost - desk.sum(prices[desk.flights]))
        outcome = cbc.solve_integer(model, clock, nodes)
        if outcome.timed_out:
            raise Interrupted("time limit")
        return make_column(instance, kind, desk.taken()) if outcome.solved else None, outcome.bound

    def _prices(self, duals: Duals, kind: int) -> Floats:
        return duals.flights + duals.moves * self._instance.moved(
            self._instance.desk_kinds[kind][0]
        )

    def _orders(self, prices: Floats, kind: int, zone: int) -> np.ndarray:
        instance = self._instance
        worth_taking = (prices > 1e-9) & instance.allowed[:, instance.desk_kinds[kind][0]]
        flights = np.flatnonzero(worth_taking & (instance.zone == zone))
        bulks = np.array([self._bulks[order % 3][flights] for order in range(ORDERS)])
        merit = prices[flights] / (bulks + 1e-9) * self._random.lognormal(0, 0.25, bulks.shape)
        return np.ascontiguousarray(flights[np.argsort(-merit, axis=1)])


class ColumnGeneration:
    def __init__(self, tracker: Tracker[Instance], partition: bool) -> None:
        instance = tracker.instance
        self.tracker, self.master = tracker, Master(instance, partition)
        self.duals: Duals | None = None
        self._pricing = Pricing(instance, tracker.options.seed)
        # Each flight's load at its zone's peak: the prices that give the peak bound.
        zone = instance.zone * instance.limits.one_zone
        instants = instance.workloads(zone, instance.zones).argmax(axis=1)[zone]
        self._centre = instance.load[np.arange(instance.flights), instants].astype(np.float64)
        self._centre_bound = float(self._centre.sum())

    def add(self, columns: Iterable[Column]) -> int:
        added = self.master.add(columns)
        self.tracker.add("columns", added)
        return added

    def converge(self, rounds: float = math.inf, for_bound: bool = False) -> bool:
        """Add columns until the master meets its bound. Returns False if `rounds` run out first.

        With `for_bound`, it stops as soon as the rounded bound cannot rise.
        """
        tracker = self.tracker
        tracker.begin("Working out what no plan can beat")
        while (rounds := rounds - 1) >= 0:
            tracker.clock.check()
            with tracker.timing("master_seconds"):
                value, self.duals, used = self.master.solve()
            tracker.add("iterations", 1)
            if value <= tracker.instance.dearest_plan:
                tracker.set_relaxation(value)
            if value <= self._centre_bound + TOLERANCE:
                return True
            if for_bound and (tracker.proved or cbc.round_up(value) <= tracker.bounds["total"]):
                return True
            with tracker.timing("pricing_seconds"):
                if not (self._guess(self.duals, used) or self._certify(self.duals)):
                    return True
        return False

    def _guess(self, duals: Duals, used: list[Column]) -> int:
        for share in SMOOTHINGS:
            smooth = duals._replace(flights=share * self._centre + (1 - share) * duals.flights)
            columns = self._pricing.guess(smooth, used, COLUMNS_A_ROUND)
            if added := self._add_improving(duals, columns):
                return added
        return 0

    def _certify(self, duals: Duals) -> int:
        """Price exactly, raise the Lagrangian bound, and return how many columns were added."""
        tracker, instance = self.tracker, self.tracker.instance
        bound, columns = duals.flights.sum() + duals.moves * instance.max_moves, []
        for kind, desks in enumerate(instance.desk_kinds):
            column, least = self._pricing.exact(duals, kind, tracker.clock, PRICING_NODES)
            tracker.add("exact_pricings", 1)
            if least == math.inf:
                raise Impossible
            bound += len(desks) * least
            columns += [column] if column else []
        if bound > instance.dearest_plan + 1:
            raise Impossible
        if bound > self._centre_bound:
            self._centre, self._centre_bound = duals.flights, bound
            tracker.raise_bound("total", cbc.round_up(bound))
        columns += self._pricing.guess(duals, columns * 4, COLUMNS_A_ROUND)
        return self._add_improving(duals, columns)

    def _add_improving(self, duals: Duals, columns: Iterable[Column]) -> int:
        return self.add(column for column in columns if duals.reduced_cost(column) < -TOLERANCE)


def raise_bound_from_peak(search: Search) -> None:
    """Raise the bound on the total by column generation on the flights around the peak alone.

    This is for days too large for column generation. Leaving flights out cannot raise a total, as
    long as desks may then be empty and only the rules that hold for any part of a plan are kept.
    """
    tracker, instance = search.tracker, search.instance
    peak = instance.minutes[instance.whole.argmax()]
    for minutes in MINUTES_AROUND:
        inside = np.flatnonzero(
            (instance.start <= peak + minutes) & (instance.end >= peak - minutes)
        )
        if tracker.proved or len(inside) > MOST_FLIGHTS:
            return
        tracker.begin("Working out what no plan can beat")
        around = Instance(
            part_of(instance.problem, instance.order[inside].tolist(), instance.desks)
        )
        around.limits.min_flights = 0
        if around.grain != instance.grain:
            continue
        part = Tracker(around, tracker.options, tracker.clock)
        part.statistics = tracker.statistics
        part.bounds["total"] = tracker.bounds["total"]
        generation = ColumnGeneration(part, partition=False)
        for plan in search.recent:
            generation.add(desks_of(around, plan[inside]))
        generation.converge(CORE_ROUNDS, for_bound=True)
        tracker.raise_bound("total", part.bounds["total"])
