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
    """Between two looks at the clock."""
    setup: int = 8_000
    """What an attempt costs outside the kernel,"""
    setup_a_flight: int = 20
    """and this much more for each flight."""

    # One step of the repair
    desks_tried: int = 4
    """For each flight in a conflict: many quick steps do better than a few thorough ones."""
    gifts_tried: int = 2
    """Desks that are asked for capacity."""
    outsiders: int = 48
    """Flights tried for a desk that is short of flights, of work or of a gap's filler."""
    resting_steps: int = 3
    """A flight that has moved stays put so long, so that the last steps are not undone."""
    raises_a_desk: int = 30
    """Of weights, between two halvings of them all."""

    # A sweep. Lateness is in room for one more flight on every desk; a range is drawn from.
    hour_price: tuple[float, float] = (0.5, 1.5)
    """How much later a flight is placed for each hour from the peak,"""
    heavy_lead: tuple[float, float] = (0.1, 0.35)
    """and how much earlier for each mean load."""
    mixed_layouts: int = 4
    """Under a zone penalty, the sweeps with a few shared desks for each of another layout."""
    shared_zones: tuple[float, float] = (0.3, 1)
    """The share of the other zones that such a desk is expected to pay for."""
    zone_luck: tuple[float, float] = (0, 0.2)
    """One of these is how far, as a share, a zone's claim to a desk may be raised at random."""

    # How long one conflict may last
    patience_a_flight: int = 400
    """The shortest patience. Later attempts have 3, 9, 27… times as much."""
    most_base_patience: int = 400_000
    first_plan_factor: int = 4
    """While no plan keeps the rules, every patience is this many times longer."""
    bound_factor: int = 32
    """A try for the bound itself gets stuck only once, so it may wait up to this times longer,"""
    most_bound_patience: int = 12_000_000
    """but no longer than this."""

    # Bands of capacity. A width is a desk's share of the total divided by one of these.
    modest_bands: tuple[int, ...] = (16, 6)
    """For a total that is lower but not proved."""
    fine_bands: tuple[int, ...] = (100, 25)
    """The same with loads in fractions and a small gap: hundredths are worth little unevenness."""
    small_gap: float = 0.01
    wide_bands: tuple[int, ...] = (10, 6, 3)
    """For a total that meets the bound."""
    small_day: int = 80
    """Flights. Up to here any band will do, since the exact steps prove the lowest total anyway."""
    large_day: int = 5_000
    """Flights. Above this a sweep is too dear to give up early, and there is no time to level
    the plans that wide bands give."""
    spread_headroom: float = 1.25
    """For the least spread, the busiest desk may be this many times its bound."""
    first_step: int = 8
    """A descent first asks for the gap divided by this."""
    give_way: int = 16
    """Where a flight will not settle, the total rises by a mean load divided by this."""

    # Stalling: seconds of effort that may bring nothing, on a day of `usual_day` flights
    usual_day: int = 300
    stall_growth: tuple[tuple[float, float], ...] = ((1, 0.7), (20, 2.2))
    """For another size, the least of these factors times the relative size to these powers."""
    first_stall: float = 0.3
    """Before the bounds start."""
    short_stall: float = 0.6
    """Beside column generation, and in finding work for underworked desks."""
    stall: float = 1.5
    """Beside CBC's shortest and longest steps, and for the later aims."""
    long_stall: float = 6
    """Beside CBC's middle step: the longest search."""
    small_enough_gap: float = 0.01
    """Where CBC cannot help, a run this close to its bound ends once a `stall` brings nothing."""
    spread_stall: int = 3
    """With only the spread left to gain, the stall is this many times shorter."""
    preparing_share: float = 0.4
    """The most of the time limit for the search that only prepares an aim with a slack."""
    lightest_stall: float = 0.8
    """For the lightest busiest desk, from which the slack is measured."""
    longest_stall: float = 6
    """On a day of any size, unless the last gain in the total took longer than that to reach."""
    real_gain: float = 0.02
    """Gains end a stall once they add up to this share of the gap."""
    later_aims_every: int = 8
    """Rounds. While a higher aim is open, its next gain undoes those of the lower ones."""

    # Evening out the work
    evening_rounds: int = 10
    evening_tries: int = 20
    """For each flight, in each half of a round."""
    evening_slice: int = 5_000
    """Tries between two looks at the clock."""
    even_enough: float = 1.005
    """The most work over the least."""
    failed_undos: int = 6
    """In a row, after which a re-plan keeps its remaining moves."""

    # Annealing. Prices are in keys on a desk, or in flights away from their usual desks.
    coolings: tuple[float, ...] = (0.03, 0.1, 0.4, 1.6)
    """The seconds of effort of one after another, on a day of `usual_day` flights."""
    further_coolings: int = 4
    """As long as the last of those, while each gains"""
    worthwhile_gain: float = 0.005
    """this share of the value."""
    zone_band: int = 4
    """The band in which a plan with few zones is built, as a divisor of a desk's share."""
    zone_cooling: int = 10
    """A cooling for zones takes this many times the round's patience,"""
    zone_warmth: float = 0.7
    """and is only this last part of a whole one, which would melt the plan."""
    zone_price: float = 0.2
    """In airports, where those are the aim."""
    usual_speed_up: int = 4
    """Coolings for usual desks are this many times shorter: they start near their goal."""
    tries_a_round: int = 2
    """For each flight, between two changes of the weights."""
    hot: float = 0.35
    cold: float = 0.04
    """The first temperature and the last."""
    slope: float = 0.45
    """A key also costs this times the root of its flights on the desk."""
    first_weight: float = 0.1
    last_weight: float = 1
    """The least weight of a mean load's overflow at one instant, as a cooling starts and ends."""
    rise: float = 1.1
    """The factor on a broken limit's weight after each round,"""
    fade: float = 0.99
    """and on that of a kept one"""
    fading_share: float = 0.9
    """in this first part of a cooling."""
    work_price: float = 1.0
    """Of a desk whose work is off the mean by as much as the mean."""


PARAMETERS = Parameters()
