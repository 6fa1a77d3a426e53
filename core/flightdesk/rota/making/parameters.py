"""The numbers that tune the rota's search. Prices are in units of a usual wish.

Push, learning and habit are those of a sweep's `Pace`.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    # Relaxing the shares
    first_push: float = 0.3
    """As a share of an open shift's cost. Each sweep multiplies it by `easing`."""
    easing: float = 0.95
    last_push: float = 2
    """The push falls no further."""

    # The proof
    sweeps_before_master: int = 80
    sweeps_for_columns: int = 25
    """Those that follow, whose months are the master's first columns."""
    columns_a_row: int = 8
    """Above this the master drops its idle columns."""
    day_off_first: float = 2
    """How much more it is worth to branch on a day off than on a turn."""

    # Settling
    sweeps_before_settling: int = 40
    shortest_cycle: int = 40
    """In sweeps. Each cycle is longer than the last by the factor `growth`."""
    longest_cycle: int = 600
    growth: float = 1.4
    push: tuple[float, float] = (-2, 1.5)
    """Each cycle draws its push between these powers of two."""
    learning: tuple[float, float] = (0.2, 0.6)
    """And its learning between these shares of the push."""
    last_learning: float = 0.05
    """That share at a cycle's end, when the months are whole."""
    habit: float = 1
    """Near this the months stop changing."""


USUAL = Parameters()
