"""Generate the example day of an invented airline with hubs at Chicago and Denver.

    python resources/make_hub_day.py

Aircraft fly out and back from their hub, and leave it in banks. The airports are real; the
flights, their numbers and the aircraft are not.
"""

import csv
import datetime
import io
import random
from collections.abc import Iterator
from typing import NamedTuple
from zoneinfo import ZoneInfo

from flightdesk.files.schedule.clock.marks import NOON, offset_at
from flightdesk.model.airports import Airport, find_airport, likely_minutes, miles_between
from flightdesk.model.clock import format_time
from flightdesk_resources.examples import EXAMPLES

SEED = 2021
DATE = datetime.date(2025, 6, 12)
SPOKES = {
    "ORD": "LGA BOS DCA PHL EWR ATL CLT MCO MIA TPA RDU PIT BUF DTW CLE CMH MSP STL MCI OMA BNA "
    "MSY DFW IAH AUS DEN LAX SFO SEA PHX LAS",
    "DEN": "LAX SFO SAN SJC SMF SEA PDX BOI SLC LAS PHX TUS BZN ABQ OKC DFW AUS MSP MCI ORD ATL "
    "DCA BOS",
}
AIRCRAFT = {"ORD": 38, "DEN": 23}
BANKS = (420, 510, 615, 720, 810, 915, 1020, 1110, 1215, 1290)  # local minutes
BANK_WIDTH = 45
TURN = 45
LAST_DEPARTURE = 21 * 60 + 30


class Leg(NamedTuple):
    departure: int
    arrival: int
    origin: str
    destination: str


def hub_day() -> str:
    """The example's CSV."""
    rng = random.Random(SEED)
    rows = []
    hubs = [hub for hub, aircraft in AIRCRAFT.items() for _ in range(aircraft)]
    for aircraft, hub in enumerate(hubs, 1):
        model = rng.choice(["A319", "A320", "A320", "A321"])
        for number, leg in enumerate(_rotation(hub, rng), 100 + 10 * aircraft):
            ends = _airport(leg.origin), _airport(leg.destination)
            row = [f"XA{number}", leg.origin, leg.destination, *map(format_time, leg[:2])]
            row += [str(max(int(miles_between(*ends) // 100), 1))]
            row += [
                "".join(sorted(end.area for end in ends)),
                str(DATE),
                f"XA-{aircraft:02d}",
                model,
            ]
            rows.append((leg.departure, row))
    text = io.StringIO()
    text.write("# Generated example: invented flights between real airports\n")
    text.write("flight,origin,destination,departure_utc,arrival_utc,load,zone,date,Tail,Aircraft\n")
    csv.writer(text, lineterminator="\n").writerows(row for _, row in sorted(rows))
    return text.getvalue()


def _rotation(hub: str, rng: random.Random) -> Iterator[Leg]:
    """One aircraft's day, in minutes of UTC. Most spend the night at a spoke."""
    spokes = SPOKES[hub].split()
    at = rng.choice(spokes) if rng.random() < 0.7 else hub
    ready = rng.randrange(330, 450, 5) - _offset(at)
    while ready + _offset(at) <= LAST_DEPARTURE:
        if at == hub:
            bank = next(b for b in BANKS if b + BANK_WIDTH > ready + _offset(hub)) - _offset(hub)
            departure = max(ready, bank + rng.randrange(0, BANK_WIDTH, 5))
        else:
            departure = ready + rng.randrange(0, 25, 5)
        to = rng.choice(spokes) if at == hub else hub
        block = 5 * round(likely_minutes(_airport(at), _airport(to)) / 5 + rng.uniform(0, 2))
        yield Leg(departure, departure + block, at, to)
        at, ready = to, departure + block + TURN


def _airport(code: str) -> Airport:
    airport = find_airport(code)
    assert airport, code
    return airport


def _offset(code: str) -> int:
    return offset_at(ZoneInfo(_airport(code).zone), DATE, NOON)


if __name__ == "__main__":
    EXAMPLES[0].path.write_text(hub_day(), encoding="utf-8", newline="\n")
