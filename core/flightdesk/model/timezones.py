"""Time zones from the packaged tzdata, so that one file gives one answer on every system."""

from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo

from flightdesk.model.errors import InputError


@cache
def zone_names() -> dict[str, str]:
    """Every zone's name, by its case-folded form."""
    names = files("tzdata").joinpath("zones").read_text(encoding="utf-8").split()
    return {name.casefold(): name for name in names}


@cache
def load_zone(name: str) -> ZoneInfo:
    key = zone_names().get(name.strip().replace(" ", "_").casefold())
    if key is None:
        raise InputError(f"There is no time zone {name!r}. Write one such as America/Chicago.")
    with (files("tzdata") / "zoneinfo" / key).open("rb") as data:
        return ZoneInfo.from_file(data, key)
