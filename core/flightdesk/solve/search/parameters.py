"""Every number that tunes the search, with its meaning.

Time is counted in effort, which is the same on every machine, so that a seed gives one plan.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    # Effort
    second: int = 16_000_000
    """About a second's effort on a current desktop."""
    slice: int = 200_000
    """The effort between two looks at the clock."""
    setup: int = 8_000
    """The effort that an attempt counts for outside the kernel."""
    setup_a_flight: int = 20
    """What each flight adds to `setup`."""

    # One step of the repair
    desks_tried: int = 4
    """Desks tried for each flight in a conflict. Many quick steps beat a few thorough ones."""
    gifts_tried: int = 2
    """How many desks are asked to give capacity to an overfull one."""
    outsiders: int = 48
    """Random flights tried on a desk that has too few flights, too little work or a gap."""
    resting_steps: int = 3
    """The steps for which a flight stays put after a move, so that the move is not undone."""
    raises_a_desk: int = 30
    """All weights are halved after this many raises of a weight per desk."""

    # A sweep places flights by their lateness, in which 1 is room for one more flight on every
    # desk. A pair is a range that a value is drawn from.
    hour_price: tuple[float, float] = (0.5, 1.5)
    """The lateness that a flight gains for each hour from the peak."""
    heavy_lead: tuple[float, float] = (0.1, 0.35)
    """The lateness that a flight loses for each mean load that it weighs."""
    mixed_layouts: int = 4
    """Under a zone penalty, how many times as often `mixed_layout` is drawn as another layout."""
    shared_zones: tuple[float, float] = (0.3, 1)
    """The share of the other zones that a shared desk is expected to pay a penalty for."""
    zone_luck: tuple[float, float] = (0, 0.2)
    """A zone's claim to a desk is raised at random by up to one of these shares."""

    # How long one conflict may last
    patience_a_flight: int = 400
    """The shortest patience. Later attempts have 3, 9, 27… times as much."""
    most_base_patience: int = 400_000
    first_plan_factor: int = 4
    """While no plan keeps the rules, every patience is this many times longer."""
    bound_factor: int = 32
    """The largest factor on the patience of a try for the bound, which gets stuck only once."""
    most_bound_patience: int = 12_000_000
    """The most patience that `bound_factor` may lead to."""

    # Bands of capacity. A width is a desk's share of the total divided by one of these.
    modest_bands: tuple[int, ...] = (16, 6)
    """The bands for a total that is lower but not proven best."""
    fine_bands: tuple[int, ...] = (100, 25)
    """The bands used instead with fractional loads and a gap under `small_gap`.

    Gaining hundredths is worth little unevenness.
    """
    small_gap: float = 0.01
    wide_bands: tuple[int, ...] = (10, 6, 3)
    """The bands for a total that meets the bound."""
    small_day: int = 80
    """Up to this many flights any band will do: the exact steps prove the lowest total anyway."""
    large_day: int = 5_000
    """Above this many flights, a sweep costs too much to give up early.

    Nor is there time to level the plans that wide bands give.
    """
    spread_headroom: float = 1.25
    """For the least spread, the busiest desk may be this many times its bound."""
    first_step: int = 8
    """A descent first asks for the gap divided by this."""
    give_way: int = 16
    """Where a flight will not settle, the total rises by a mean load divided by this."""

    # Stalling: seconds of effort that may bring nothing, on a day of `usual_day` flights
    usual_day: int = 300
    stall_growth: tuple[tuple[float, float], ...] = ((1, 0.7), (20, 2.2))
    """(factor, power) pairs: stalls scale by the least factor * (flights / usual_day) ** power."""
    first_stall: float = 0.3
    """The stall of the first search, before the bounding steps start."""
    short_stall: float = 0.6
    """The stall beside column generation, and in finding work for underworked desks."""
    stall: float = 1.5
    """The stall beside CBC's shortest and longest steps, and for the later aims."""
    long_stall: float = 6
    """The stall of the longest search, which runs beside CBC's middle step."""
    small_enough_gap: float = 0.01
    """Where CBC cannot help, a run this close to its bound ends once a `stall` brings nothing."""
    spread_stall: int = 3
    """With only the spread left to gain, the stall is this many times shorter."""
    preparing_share: float = 0.4
    """The share of the time left for the search that only prepares an aim with a slack."""
    lightest_stall: float = 0.8
    """The stall in seeking the lightest busiest desk, from which the slack is measured."""
    longest_stall: float = 6
    """The limit on a stall for a day of any size, unless the total's last gain took longer."""
    real_gain: float = 0.02
    """Gains end a stall once they add up to this share of the gap."""
    later_aims_every: int = 8
    """While a higher aim is open, lower aims get an attempt only once in this many rounds.

    The higher aim's next gain would undo theirs.
    """

    # Evening out the work
    evening_rounds: int = 10
    evening_tries: int = 20
    """The exchanges tried per flight, in each half of a round."""
    evening_slice: int = 5_000
    """Tries between two looks at the clock."""
    even_enough: float = 1.005
    """Evening out ends once the most work on a desk is at most this times the least."""
    failed_undos: int = 6
    """After this many failures in a row to undo a move, a re-plan keeps its remaining moves."""

    # Annealing. A price of 1 is one zone or airport on a desk, or one flight off its usual desk.
    coolings: tuple[float, ...] = (0.03, 0.1, 0.4, 1.6)
    """The seconds of effort of each cooling in turn, on a day of `usual_day` flights."""
    further_coolings: int = 4
    """The most coolings that follow those, each as long as the last."""
    worthwhile_gain: float = 0.005
    """Further coolings end once one gains no more than this share of the value."""
    zone_band: int = 4
    """The band in which a plan with few zones is built, as a divisor of a desk's share."""
    zone_cooling: int = 10
    """A cooling for zones takes this many times the round's patience."""
    zone_warmth: float = 0.7
    """A cooling for zones runs only this last share of the schedule: more would melt the plan."""
    zone_price: float = 0.2
    """The price of a zone on a desk, counted in airports, where airports are the aim."""
    usual_speed_up: int = 4
    """Coolings for usual desks are this many times shorter: they start near their goal."""
    tries_a_round: int = 2
    """The exchanges tried per flight between two changes of the weights."""
    hot: float = 0.35
    cold: float = 0.04
    """The first temperature and the last."""
    slope: float = 0.45
    """A zone or airport also costs this times the square root of its flights on the desk."""
    first_weight: float = 0.1
    last_weight: float = 1
    """The least weight of a mean load's overflow at one instant, as a cooling starts and ends."""
    rise: float = 1.1
    """The factor on a broken limit's weight after each round."""
    fade: float = 0.99
    """The factor on a kept limit's weight after each round."""
    fading_share: float = 0.9
    """Weights fade only during this first share of a cooling."""
    work_price: float = 1.0
    """The price of a desk whose work is off the mean by as much as the mean."""


PARAMETERS = Parameters()
