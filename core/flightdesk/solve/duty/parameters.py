"""The numbers that steer the search for desks with hours. Effort is counted, never timed."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    slice_effort: int = 300_000
    """Effort between two looks at the clock: some hundredths of a second."""
    patiences: tuple[int, ...] = (300_000, 1_500_000, 6_000_000)
    """Effort on one flight that will not fit before a cap is given up, in each round of caps."""
    last_patience: int = 4
    """In a stretch, the factor on those when the cap may rise no further."""
    large_day: int = 200
    """A day of fewer flights gets less patience, in proportion."""
    small_day: int = 40
    """Likewise, less annealing for each flight."""
    stage_effort: int = 400_000
    """Effort at one temperature."""
    least_stages: int = 12
    """However little effort an annealing has."""
    quench_effort: int = 400_000
    """Effort for evening out a run that is cut short."""
    suspects: int = 3
    """Flights of a desk in trouble that one step of the repair tries to move."""
    targets: int = 4
    """Desks that each of them is tried on."""
    weight_rise: float = 0.15
    """By how much of itself a breach's weight rises when no move eases it."""
    weight_memory: float = 0.8
    """How much of its rise a weight keeps from one slice to the next."""
    evening_effort: int = 12_000
    """Effort a flight for evening out the workloads."""
    relieved_evening_effort: int = 36_000
    """Likewise with one relief, under which the work evens out more slowly."""
    long_evening: int = 18_000_000
    """The most of that for a whole day."""
    regions_effort: int = 60_000
    """Effort a flight for gathering airports."""
    steady_regions_effort: int = 16_000
    """Likewise, on a day of a stretch whose flights mostly have usual desks."""
    handover_minutes: float = 90
    """A handover costs as much as one typical flight too many on a desk for this long."""
    briefed_handover_minutes: float = 20
    """The same where each desk has one relief: one more flight adds little to that briefing."""
    zone_minutes: float = 120
    """A zone penalty costs as much as that load on a typical desk for this long."""
    airport_minutes: float = 4_000
    """As `handover_minutes`, for one more airport on a desk, where that is the aim."""
    move_minutes: float = 600
    """Likewise, for a flight that leaves the desk that it has in a re-plan."""
    stray_minutes: float = 6_000
    """Likewise, for a recurring flight that leaves its usual desk."""
    regions_stray_minutes: float = 1_500
    """The same in a stretch whose aim is to keep regions together."""
    relief_minutes: float = 5_000
    """Likewise, for a flight that a closing desk hands to another than its relief."""
    relief_ramp: tuple[float, float] = (0.02, 0.2)
    """The share of that price at the start of evening out, and just before it is firm."""
    firm_relief_from: float = 0.6
    """The share of evening out after which no gain in evenness is worth a second taker."""
    unequal_share: float = 0.05
    """How much of it is asked at a closing whose desks do not divide evenly among the reliefs."""
    relief_firmness: float = 0.3
    """What that costs while a cap is repaired, as a share of one flight too many for an hour."""
    regions_relief_firmness: float = 0.12
    """The same in a stretch whose aim is regions, which a firmer repair would scatter."""
    airport_slope: float = 0.3
    """The weight of the root of an airport's flights, so that emptying it pays at every step."""
    evening_heat: tuple[float, float] = (30, 1)
    """The first and last temperature of evening out, in the same minutes."""
    regions_evenness: float = 4
    """The weight of uneven work while airports are gathered: an idle desk has no airports."""
    regions_heat: tuple[float, float] = (0.25, 0.02)
    """Those of gathering airports or keeping usual desks, as shares of one airport or flight."""
    regions_firmness: tuple[float, float] = (1, 30)
    """Meanwhile, the first and last cost of one flight too many for an hour, in the same shares."""
    exact_choices: int = 1_500
    """CBC is asked to close a gap only up to this many stints to choose from."""
    exact_work: int = 300_000
    """Its nodes, times those stints."""
    evening_share: float = 0.35
    """Of the time limit, kept back so that a run cut short is still even."""
    slack_share: float = 0.7
    """Likewise where regions or usual desks are an aim, which then get this much of the rest."""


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
