"""Zone letters, read with the airport: PST is Pacific time at Los Angeles, but not at Manila."""

import datetime
from collections import Counter, defaultdict
from functools import cache

from flightdesk.files.intake.cells.zone_letters import OFFSETS, SHARED
from flightdesk.files.intake.clock.marks import LOCAL, Clock
from flightdesk.files.intake.clock.offsets import NOON, both_seasons, offset_at
from flightdesk.files.intake.day.legs import Leg
from flightdesk.model.airports import find_airport
from flightdesk.model.timezones import load_zone

# Letters in common use for zones that tzdata calls otherwise.
_ALSO = {
    "PST": ("Karachi",),
    "MST": ("Kuala_Lumpur", "Kuching", "Yangon"),
    "BST": ("Dhaka",),
    "AST": ("Riyadh", "Qatar", "Bahrain", "Kuwait", "Baghdad", "Aden"),
    "GST": ("Guam",),
    "SST": ("Singapore",),
}


def read_zone_letters(legs: list[Leg]) -> None:
    """Letters that are not their airport's own mean what they do at the file's other airports."""
    marked = [
        (moment, place, str(getattr(moment, place)), find_airport(code))
        for leg in legs
        for moment, code in (*(end[1:] for end in leg.ends()), (leg.planning_end, leg.origin))
        if moment
        for place in ("in_cell", "in_row")
        if getattr(moment, place) in SHARED
    ]
    homes: dict[str, Counter[str]] = defaultdict(Counter)
    for _, _, letters, airport in marked:
        if airport and letters in _letters_of(airport.zone):
            homes[letters][airport.zone] += 1
    for moment, place, letters, airport in marked:
        setattr(moment, place, _clock(letters, airport.zone if airport else "", homes[letters]))


def _clock(letters: str, own: str, homes: Counter[str]) -> Clock:
    if not homes:
        return OFFSETS.get(letters, LOCAL)
    zone = load_zone(own if own in homes else homes.most_common(1)[0][0])
    if OFFSETS.get(letters) in {offset_at(zone, date, NOON) for date in both_seasons()}:
        return OFFSETS[letters]
    return LOCAL if own in homes else zone


@cache
def _letters_of(zone: str) -> set[str]:
    noons = (datetime.datetime.combine(date, datetime.time(12)) for date in both_seasons())
    names = {load_zone(zone).tzname(noon) or "" for noon in noons}
    if zone.startswith("Australia/"):
        names |= {name[1:] for name in names}
    elif zone.startswith("America/"):
        names |= {name[0] + "T" for name in names}
    return names | {letters for letters, cities in _ALSO.items() if zone.endswith(cities)}
