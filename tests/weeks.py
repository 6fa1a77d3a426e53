"""A small airline's days, with flights at every hour, as a table in UTC."""

import datetime
import random

from tests.offices import six_desks

ROUTES = ("JFK,BOS", "BOS,JFK", "JFK,ORD", "ORD,DEN", "DEN,LAX", "LAX,JFK")
MINUTES = (65, 65, 145, 145, 140, 310)
MONDAY = datetime.date(2025, 1, 6)
TURNS = six_desks("Morning", "Afternoon", "Night")


def write_week(path, first=MONDAY, days=3, flights=30, seed=0, without=()):
    """Each flight is left out on one day in ten. Returns {(date, name): (departure, arrival)}."""
    rng = random.Random(seed)
    starts = [rng.randrange(1440) for _ in range(flights - 2)] + [5, 1435]
    lengths = (MINUTES[number % 6] + rng.randrange(20) for number in range(flights))
    legs = [(s, s + length, rng.randrange(1, 9)) for s, length in zip(starts, lengths, strict=True)]
    lines, times = ["Date,Flight,From,To,STD (UTC),STA (UTC),Load"], {}
    for date in (first + datetime.timedelta(day) for day in range(days) if day not in without):
        for number, (departure, arrival, load) in enumerate(legs):
            if rng.random() > 0.1 or number >= flights - 2:
                times[date, f"XY{number}"] = departure, arrival
                clocks = (f"{m // 60 % 24:02d}:{m % 60:02d}" for m in (departure, arrival))
                lines.append(f"{date},XY{number},{ROUTES[number % 6]},{','.join(clocks)},{load}")
    path.write_text("\n".join(lines) + "\n")
    return times


def write_flights(path, flights, requires=()):
    """Each is (first minute, the minute after its last, load), from MONDAY's midnight."""
    zero = datetime.datetime.combine(MONDAY, datetime.time())
    lines = ["flight,departure,arrival,load,requires"]
    for number, (start, end, load) in enumerate(flights):
        times = (
            f"{zero + datetime.timedelta(minutes=m):%Y-%m-%dT%H:%MZ}" for m in (start, end - 1)
        )
        lines.append(f"XY{number},{','.join(times)},{load},{'ETOPS' * (number in requires)}")
    path.write_text("\n".join(lines) + "\n")
    return path
