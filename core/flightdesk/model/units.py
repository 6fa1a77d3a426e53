"""Loads have two decimals, so all sums are made in whole hundredths, called units."""

from flightdesk.model.errors import InputError

SCALE = 100
MAX_LOAD = 100_000


def to_units(load: float) -> int:
    return round(load * SCALE)


def from_units(units: int) -> float:
    """Convert units to a load: an int where it is whole, so that it prints as 12, not 12.0."""
    return units // SCALE if units % SCALE == 0 else units / SCALE


def format_load(load: float) -> str:
    return str(from_units(to_units(load)))


def require_load(what: str, load: object, most: int = MAX_LOAD) -> None:
    if isinstance(load, bool) or not isinstance(load, int | float) or not 0 <= load <= most:
        raise InputError(f"{what} must be a number from 0 to {most:,}, not {load!r}.")
    if abs(load * SCALE - to_units(load)) > 1e-4:
        raise InputError(f"{what} may have at most two decimals, not {load!r}.")
