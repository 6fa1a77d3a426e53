"""The numbers that tune the rota's search. Prices are in units of a usual wish.

Push, learning and habit are those of a sweep's `Pace`.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    # Relaxing the shares
    first_push: float = 0.3
    """The first push, as a share of an open shift's cost. Each sweep multiplies it by `easing`."""
    easing: float = 0.95
    last_push: float = 2
    """The lowest value that the push falls to."""

    # The proof
    sweeps_before_master: int = 80
    sweeps_for_columns: int = 25
    """The sweeps after those, whose months become the master's first columns."""
    columns_a_row: int = 8
    """With more columns per row than this, the master drops its idle columns."""
    day_off_first: float = 2
    """How much more it is worth to branch on a day off than on a turn."""

    # Settling
    sweeps_before_settling: int = 40
    shortest_cycle: int = 40
    """The sweeps in the first cycle. Each cycle is longer than the last by the factor `growth`."""
    longest_cycle: int = 600
    growth: float = 1.4
    push: tuple[float, float] = (-2, 1.5)
    """Each cycle draws its push between these powers of two."""
    learning: tuple[float, float] = (0.2, 0.6)
    """Each cycle draws its learning between these shares of the push."""
    last_learning: float = 0.05
    """The learning at a cycle's end, when the months are whole, as a share of the push."""
    habit: float = 1
    """The habit near which the months stop changing."""


USUAL = Parameters()
