"""How far the busiest desk may rise above the lightest that was found."""

from flightdesk.model.units import SCALE, to_units


def within_slack(busiest_grains: int, percent: float) -> int:
    """The highest peak allowed, rounded up to a grain. In whole numbers, so 5% on 60 is 63."""
    return busiest_grains - (-busiest_grains * to_units(percent) // (100 * SCALE))
