"""How fast schedules are read, beside a bare pass of Python's csv module over the same file.

    python tests/benchmarks/bench_intake.py

The files are generated, in local times and in the layout of the US on-time table. Each case runs
in a process of its own, so that its memory is its own and no cache is warm.
"""

import csv
import datetime
import multiprocessing
import random
import sys
import tempfile
import time
from pathlib import Path
from zoneinfo import ZoneInfo

from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.reader import read_schedule
from flightdesk.model.airports import find_airport, likely_minutes, miles_between

AIRPORTS = "ATL ORD DFW DEN LAX JFK SFO SEA LAS MCO CLT PHX MIA IAH BOS MSP DTW SLC HNL ANC"
CARRIERS = "AA DL UA WN B6 AS NK F9 OO YX"
ONE_AIRLINE_DAY = ReadOptions(date=datetime.date(2024, 1, 15), carrier="AA")
# name, flights a day, days, columns, options, most seconds, most megabytes
CASES = [
    ("a day", 1500, 1, 31, ReadOptions(), 0.5, 1500),
    ("a month", 16_130, 31, 31, ONE_AIRLINE_DAY, 15, 1500),
    ("a month, every column", 16_130, 31, 110, ONE_AIRLINE_DAY, 15, 1500),
]


def flight_cells(rng, number):
    codes = rng.sample(AIRPORTS.split(), 2)
    origin, destination = map(find_airport, codes)
    departure = datetime.datetime(2024, 1, 15, rng.randrange(5, 23), rng.randrange(60))
    departure = departure.replace(tzinfo=ZoneInfo(origin.zone))
    block = round(likely_minutes(origin, destination) + rng.uniform(-10, 20))
    arrival = (departure + datetime.timedelta(minutes=block)).astimezone(ZoneInfo(destination.zone))
    miles = round(miles_between(origin, destination))
    carrier = rng.choice(CARRIERS.split())
    times = f"{departure:%H%M},{arrival:%H%M},{block}.00"
    return f'"{carrier}",{number},"{codes[0]}","{codes[1]}",{times},{miles}.00'


def write_file(path, flights, days, columns):
    rng = random.Random(1)
    header = "FlightDate,Reporting_Airline,Flight_Number_Reporting_Airline,Origin,Dest,CRSDepTime,"
    header += "CRSArrTime,CRSElapsedTime,Distance"
    others = range(columns - 9)
    rows = [
        flight_cells(rng, number)
        + "".join("," + rng.choice(["", "", "12.00", '"N4801X"', "1030"]) for _ in others)
        for number in range(1, flights + 1)
    ]
    with path.open("w") as file:
        print(header, *(f"Other{place}" for place in others), sep=",", file=file)
        for day in range(1, days + 1):
            file.writelines(f"2024-01-{day:02d},{row}\n" for row in rows)


def measure(path, options):
    start = time.perf_counter()
    flights = len(read_schedule(path, options).schedule.flights)
    seconds = time.perf_counter() - start
    start = time.perf_counter()
    with path.open(newline="") as file:
        sum(1 for _ in csv.reader(file))
    return flights, seconds, time.perf_counter() - start, peak_megabytes()


def peak_megabytes():
    if sys.platform == "win32":
        return float("nan")
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def main():
    print("| file | rows | size | flights taken | read | × a bare csv pass | memory | target |")
    print("| --- " * 8 + "|")
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "flights.csv"
        for name, per_day, days, columns, options, most_seconds, most_memory in CASES:
            write_file(path, per_day, days, columns)
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                flights, seconds, bare, memory = pool.apply(measure, (path, options))
            is_missed = seconds > most_seconds or memory > most_memory
            missed += is_missed
            print(
                f"| {name} | {per_day * days:,} | {path.stat().st_size / 1e6:.1f} MB | {flights:,} "
                f"| {seconds:.2f} s | {seconds / bare:.1f} | {memory:.0f} MB "
                f"| {most_seconds} s: {'MISSED' if is_missed else 'met'} |",
                flush=True,
            )
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
