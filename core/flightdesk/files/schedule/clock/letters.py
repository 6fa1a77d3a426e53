"""Zone letters, read with the airport: PST is Pacific time at Los Angeles, but not at Manila."""

import datetime
from collections import Counter, defaultdict
from functools import cache

from flightdesk.files.cells.times import OFFSETS, SHARED
from flightdesk.files.schedule.clock.marks import LOCAL, NOON, Clock, both_seasons, offset_at
from flightdesk.files.schedule.day.times import WrittenLeg
from flightdesk.model.airports import find_airport
from flightdesk.model.office_clock import load_zone

Seasons = tuple[datetime.date, ...]

# Letters in common use for zones that tzdata calls otherwise.
_ALSO = {
    "PST": ("Karachi",),
    "MST": ("Kuala_Lumpur", "Kuching", "Yangon"),
    "BST": ("Dhaka",),
    "AST": ("Riyadh", "Qatar", "Bahrain", "Kuwait", "Baghdad", "Aden"),
    "GST": ("Guam",),
    "SST": ("Singapore",),
}


def read_zone_letters(legs: list[WrittenLeg], date: datetime.date | None) -> None:
    """Replace ambiguous zone letters in the legs' times with the clocks that they stand for.

    Letters that are not their airport's own mean what they do at the file's other airports.
    """
    seasons = both_seasons(date)
    marked = [
        (moment, place, str(getattr(moment, place)), find_airport(code))
        for leg in legs
        for moment, code in (*(end[1:] for end in leg.ends()), (leg.planning_end, leg.origin))
        if moment
        for place in ("in_cell", "in_row")
        if getattr(moment, place) in SHARED
    ]
    homes: dict[str, Counter[str]] = defaultdict(Counter)
    away = False
    for _, _, letters, airport in marked:
        if airport and letters in _letters_of(airport.zone, seasons):
            homes[letters][airport.zone] += 1
        elif airport:
            away = True
    # The same letters at airports that do not use them too: the whole file is on one clock.
    is_one_clock = away and len({letters for _, _, letters, _ in marked}) == 1
    if is_one_clock:
        homes = defaultdict(Counter, {k: Counter(dict(v.most_common(1))) for k, v in homes.items()})
    for moment, place, letters, airport in marked:
        own = airport.zone if airport else ""
        setattr(moment, place, _clock(letters, own, homes[letters], seasons))


def _clock(letters: str, own: str, homes: Counter[str], seasons: Seasons) -> Clock:
    if not homes:
        return OFFSETS.get(letters, LOCAL)
    zone = own if own in homes else homes.most_common(1)[0][0]
    # Letters that name a season name that zone's offset in it: CDT is -4 at Havana.
    if letters in OFFSETS and letters in _offsets_by_name(zone, seasons):
        return _offsets_by_name(zone, seasons)[letters]
    return LOCAL if own in homes else load_zone(zone)


@cache
def _offsets_by_name(name: str, seasons: Seasons) -> dict[str, int]:
    zone, noon = load_zone(name), datetime.time(12)
    return {
        zone.tzname(datetime.datetime.combine(date, noon)) or "": offset_at(zone, date, NOON)
        for date in seasons
    }


@cache
def _letters_of(zone: str, seasons: Seasons) -> set[str]:
    names = set(_offsets_by_name(zone, seasons))
    if zone.startswith("Australia/"):
        names |= {name[1:] for name in names}
    elif zone.startswith("America/"):
        names |= {name[0] + "T" for name in names}
    return names | {letters for letters, cities in _ALSO.items() if zone.endswith(cities)}
