"""The search for desks with hours: a board, which is laid out, repaired and annealed."""

from dataclasses import asdict, dataclass

import numpy as np

from flightdesk.model.desk import Desk
from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK
from flightdesk.model.problem import Problem
from flightdesk.model.schedule import Schedule
from flightdesk.solve.clock import Clock
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.duty.kernel.anneal import anneal
from flightdesk.solve.duty.kernel.board import empty_board
from flightdesk.solve.duty.kernel.chains import lay_out
from flightdesk.solve.duty.kernel.repair import repair
from flightdesk.solve.duty.parameters import Parameters
from flightdesk.solve.instance import Ints
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.tracker import Tracker

_UNBREAKABLE = 2.0**30  # a firmness that no price outweighs


@dataclass(frozen=True)
class Prices:
    """What the search pays for each fault of a plan, in the minutes of `handover_minutes`."""

    tie: float = 0
    """A tie-breaker: the price of each unit of load already on a desk that is to take a flight."""
    square: float = 0
    handover: float = 0
    zone: float = 0
    airport: float = 0
    move: float = 0
    stray: float = 0
    relief: float = 0
    """The price of a flight that a closing desk hands to a desk other than its usual relief."""

    def times(self, factor: float) -> "Prices":
        return Prices(*(price * factor for price in asdict(self).values()))


class Search:
    def __init__(self, tracker: Tracker[DutyInstance], parameters: Parameters, seed: int) -> None:
        instance = self.instance = tracker.instance
        self.tracker, self.parameters, self.clock = tracker, parameters, tracker.clock
        self.has_one_relief = False
        """Whether a closing desk pays for each taker beyond its relief."""
        self.board = empty_board(instance, parameters, seed)
        self.typical_load = max(float(instance.high.mean()), 1)
        loads = len(instance.instants)
        self._usual_weight = np.ones(len(self.board.room), np.float32)
        # One flight too many for an hour weighs as much as one flight too many for a limit.
        cells_an_hour = max(60 * loads / instance.horizon, 1)
        self._usual_weight[:loads] = 1 / (self.typical_load * cells_an_hour)
        self.reset_weights()

    @classmethod
    def alone(
        cls, instance: DutyInstance, parameters: Parameters, seed: int, clock: Clock
    ) -> "Search":
        """A search with a tracker of its own, which reports no progress."""
        return cls(Tracker(instance, SolveOptions(objective="busiest"), clock), parameters, seed)

    @property
    def bound(self) -> int:
        return self.tracker.bounds["busiest"]

    @property
    def best_busiest(self) -> int:
        """The best plan's busiest desk. Without a plan, more than any plan may have."""
        return self.tracker.score.busiest if self.tracker.has_plan else self.instance.max_load + 1

    @property
    def patiences(self) -> list[int]:
        """The patience for each round of caps. A small day has few plans, so it gets less."""
        size = min(self.instance.flights / self.parameters.large_day, 1)
        return [int(patience * size) for patience in self.parameters.patiences]

    @property
    def effort(self) -> int:
        return int(self.board.run["effort"][0])

    @property
    def is_sound(self) -> bool:
        """Whether the board has every flight, within the cap and the rules."""
        return repair(self.board, 0)

    @property
    def board_busiest(self) -> int:
        return int(self.board.use[:, : len(self.instance.instants)].max())

    def lay_out(self, wishes: Ints, cap: int, prices: Prices, at_once: bool = True) -> None:
        """Clear the board, set its cap and prices, and place the chains in `wishes`.

        Flights without a chain go where they cost least: now with `at_once`, or else one by one
        during the repair.
        """
        board, instance = self.board, self.instance
        for counts in (board.use, board.level, board.active, board.zone_count, board.airport_count):
            counts.fill(0)
        for name in ("starts", "zones", "size", "overflow"):
            board.desks[name] = 0
        board.run["moves"], board.run["firmness"] = 0, 1
        board.room[: len(instance.instants)] = cap
        if instance.forced is not None:  # what nothing can move must not count as a breach
            board.use[:] = -(instance.forced - board.room).clip(0)
        for name, price in asdict(prices).items():
            board.run[f"{name}_price"] = price
        board.desks["relief_weight"] = 1
        board.run["square_price"] /= self.typical_load**2
        board.chain[:], waiting = wishes, wishes[:, 0] == NO_DESK
        board.queue[:] = np.lexsort((-instance.high, instance.start, waiting))
        board.run["placed"], board.run["settled_at"] = 0, self.effort
        lay_out(board, instance.flights - (0 if at_once else int(waiting.sum())))

    def reset_weights(self, kept: float = 0) -> None:
        """Lower the weights that the repair raised, keeping only the share `kept` of their rise."""
        board = self.board
        board.weight[:] = self._usual_weight + kept * (board.weight - self._usual_weight)
        board.desks["shortfall_weight"] = 1 + kept * (board.desks["shortfall_weight"] - 1)
        board.run["moves_weight"] = 1 + kept * (board.run["moves_weight"] - 1)

    def repair(self, patience: int) -> bool:
        """Place the waiting flights and end all breaches. Returns whether that succeeded.

        It gives up once a single flight has taken `patience` effort.
        """
        while not repair(self.board, min(self.parameters.slice_effort, patience)):
            if self.effort - int(self.board.run["settled_at"][0]) >= patience:
                return False
            self.clock.check()
            self.reset_weights(self.parameters.weight_memory)
        return True

    def set_relief_prices(self, usual: float, lenient: float) -> None:
        self.board.run["relief_price"] = usual > 0
        self.board.desks["relief_weight"] = np.where(self.instance.is_lenient, lenient, usual)

    def anneal(self, effort: int, heat: float, firmness: float) -> None:
        self.board.run["firmness"] = firmness
        anneal(self.board, effort, float(heat))

    def anneal_within_rules(self, effort: int, heat: float) -> None:
        """Anneal without breaking the cap or any rule.

        All weights are 1 meanwhile, so that the two halves of an exchange cancel exactly. With
        other weights, the rounding error times this firmness would outweigh every price.
        """
        self.reset_weights()
        self.board.weight.fill(1)
        self.anneal(effort, heat, _UNBREAKABLE)
        self.reset_weights()


def call_kernel() -> None:
    """Call each entry of the kernel once, on one flight, to compile or load it."""
    problem = Problem(Schedule((Flight("", 0, 1),)), (Desk("Desk", opens=0, closes=2),))
    board = empty_board(DutyInstance(problem), Parameters(), 0)
    lay_out(board, 0)
    repair(board, 0)
    anneal(board, 0, 0.0)
