"""The numbers that steer the search for desks with hours. Effort is counted, never timed."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    slice_effort: int = 300_000
    """Effort between two looks at the clock: some hundredths of a second."""
    patiences: tuple[int, ...] = (300_000, 1_500_000, 6_000_000)
    """Effort on one flight that will not fit before a cap is given up, in each round of caps."""
    last_patience: int = 4
    """In a stretch, the factor on the patience once the cap may rise no further."""
    large_day: int = 200
    """A day of fewer flights gets less patience, in proportion."""
    small_day: int = 40
    """A day of fewer flights gets less annealing for each flight, in proportion."""
    stage_effort: int = 400_000
    """Effort at one temperature."""
    least_stages: int = 12
    """The fewest temperatures in an annealing, however little effort it has."""
    quench_effort: int = 400_000
    """Effort for evening out a run that is cut short."""
    suspects: int = 3
    """How many flights of a desk in breach one step of the repair tries to move."""
    targets: int = 4
    """How many desks each of those flights is tried on."""
    weight_rise: float = 0.15
    """The fraction by which a breach's weight rises when no move eases it."""
    weight_memory: float = 0.8
    """How much of its rise a weight keeps from one slice to the next."""
    evening_effort: int = 12_000
    """Effort per flight for evening out the workloads."""
    relieved_evening_effort: int = 36_000
    """Effort per flight for evening out with one relief each, which is slower."""
    long_evening: int = 18_000_000
    """The limit on `relieved_evening_effort` times the number of flights."""
    regions_effort: int = 60_000
    """Effort per flight for gathering airports."""
    steady_regions_effort: int = 16_000
    """`regions_effort` for a day of a stretch whose flights mostly have usual desks."""
    handover_minutes: float = 90
    """A handover costs as much as one typical flight too many on a desk for this long."""
    briefed_handover_minutes: float = 20
    """`handover_minutes` with one relief each: one more flight adds little to that briefing."""
    zone_minutes: float = 120
    """A zone penalty costs as much as that load on a typical desk for this long."""
    airport_minutes: float = 4_000
    """The price, in the same minutes, of one more airport on a desk, where that is the aim."""
    move_minutes: float = 600
    """The price of a flight that a re-plan moves off its desk."""
    stray_minutes: float = 6_000
    """The price of a recurring flight that leaves its usual desk."""
    regions_stray_minutes: float = 1_500
    """`stray_minutes` in a stretch whose aim is to keep regions together."""
    relief_minutes: float = 5_000
    """The price of a flight that a closing desk hands to a desk other than its relief."""
    relief_ramp: tuple[float, float] = (0.02, 0.2)
    """The shares of `relief_minutes` charged as evening out starts, and at `firm_relief_from`."""
    firm_relief_from: float = 0.6
    """The share of evening out after which no gain in evenness is worth a second taker."""
    unequal_share: float = 0.05
    """The share of the relief price charged where closing desks divide unevenly among reliefs."""
    relief_firmness: float = 0.3
    """The relief price during a repair, as a share of one flight too many for an hour."""
    regions_relief_firmness: float = 0.12
    """`relief_firmness` in a stretch whose aim is regions, which a firmer repair would scatter."""
    airport_slope: float = 0.3
    """An airport also costs this times the square root of its flights on the desk.

    So each flight that leaves gains something, not only the last.
    """
    evening_heat: tuple[float, float] = (30, 1)
    """The first and last temperature of evening out, in the minutes of `handover_minutes`."""
    regions_evenness: float = 4
    """The weight of uneven work while airports are gathered: an idle desk has no airports."""
    regions_heat: tuple[float, float] = (0.25, 0.02)
    """The first and last temperature of gathering airports or keeping usual desks.

    They are shares of the price of one airport, or of one stray flight.
    """
    regions_firmness: tuple[float, float] = (1, 30)
    """The first and last cost of one flight too many for an hour, in `regions_heat`'s units."""
    exact_choices: int = 1_500
    """CBC is asked to close a gap only up to this many stints to choose from."""
    exact_work: int = 300_000
    """CBC's node limit is this divided by the number of stints."""
    evening_share: float = 0.35
    """The share of the time limit reserved for evening out, so that a run cut short is even."""
    slack_share: float = 0.7
    """The share reserved where regions or usual desks are an aim.

    Those aims then get this share of the time that is left.
    """


USUAL = Parameters()
IN_A_STRETCH = Parameters(
    patiences=(1_000_000, 3_000_000, 8_000_000),
    evening_effort=3_000,
    relieved_evening_effort=3_000,
    evening_heat=(60, 2),
    briefed_handover_minutes=60,
    relief_firmness=1.0,
    move_minutes=12_000,
    regions_heat=(0.4, 0.025),
)
