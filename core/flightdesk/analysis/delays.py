"""How late flights leave."""

from dataclasses import dataclass

from flightdesk.model.errors import InputError, require_whole

MAX_SCALE = 10
MAX_REPLAYS = 10_000

# (share of flights, minutes late at most), joined by straight lines. Taken from the
# DEPARTURE_DELAY column of the data named in SOURCE; a flight that left early counts as on time.
QUANTILES = (
    (0.499, 0),
    (0.6, 5),
    (0.7, 14),
    (0.8, 27),
    (0.9, 58),
    (0.95, 99),
    (0.98, 163),
    (0.99, 206),
    (0.999, 350),
    (1.0, 1190),
)
SOURCE = "American Airlines' 1,380 departures on 1 January 2015 (US DOT on-time data)"
INDEPENDENCE = (
    "Each flight's delay is drawn independently. Real delays come together, with weather or a "
    "late aircraft, so a bad day can be worse than this."
)


@dataclass(frozen=True)
class DelayOptions:
    scale: float = 1.0
    """Every delay is multiplied by this: 0 is a punctual day, 2 one twice as late."""
    replays: int = 1000
    seed: int = 0

    def __post_init__(self) -> None:
        if not isinstance(self.scale, int | float) or not 0 <= self.scale <= MAX_SCALE:
            raise InputError(f"The delay scale must be from 0 to {MAX_SCALE}, not {self.scale!r}.")
        require_whole("The number of replays", self.replays, 1, MAX_REPLAYS)
        require_whole("The seed", self.seed, 0, 2**32 - 1)

    def describe(self) -> str:
        if not self.scale:
            return "No flight is delayed."
        late = {share: round(minutes * self.scale) for share, minutes in QUANTILES}
        scaled = "" if self.scale == 1 else f", times {self.scale:g}"
        return (
            f"Half the flights leave on time, 1 in 10 over {late[0.9]} min late and 1 in 100 over "
            f"{late[0.99]} min: the delays of {SOURCE}{scaled}."
        )
