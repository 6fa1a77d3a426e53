"""A week on steady desks, against a fresh solve of each day. Run it from the checkout's root:

python tests/benchmarks/bench_week.py [SCHEDULE [DESKS [FLAG...]]]

The week is timed as a whole command, with its workbook and projects. The fresh solves aim for the
lightest busiest desk, and have neither usual desks nor the day before's flights to bear.
"""

import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RAW = Path(__file__).resolve().parents[3] / "shared" / "data" / "raw"
TARGET_SECONDS, TARGET_KEPT, SLACK = 60, 0.9, 5


def run(*arguments):
    command = [sys.executable, "-m", "flightdesk", *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    return json.loads(done.stdout)


def desks_by_leg(day):
    legs = ((leg, desk["name"]) for desk in day["desks"] for leg in desk["legs"])
    return {(leg["flight"], leg["origin"], leg["destination"]): name for leg, name in legs}


def kept_share(before, day):
    was, now = desks_by_leg(before), desks_by_leg(day)
    recurring = was.keys() & now.keys()
    return sum(was[leg] == now[leg] for leg in recurring) / len(recurring) if recurring else 1


def main(schedule=RAW / "dot-2008-01-14-to-20-b6.csv", desks=22, *flags):
    flags = ("--desks", desks, *flags)
    run("week", schedule, *flags, "--days", 2)  # the first run on a machine compiles the search
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        days = run("week", schedule, *flags, "--out", Path(folder) / "week.xlsx")["days"]
        seconds = time.perf_counter() - began
    fresh = [
        run("solve", schedule, *flags, "--date", d["date"], "--objective", "busiest") for d in days
    ]
    print("day         busiest  fresh  allowed     kept  fresh kept  seconds")
    is_met = seconds < TARGET_SECONDS
    for place, (day, alone) in enumerate(zip(days, fresh, strict=True)):
        allowed = math.ceil(alone["busiest"] * (100 + SLACK) / 100)
        shares = [kept_share(each[place - 1], each[place]) for each in (days, fresh) if place]
        is_met &= day["busiest"] <= allowed and all(s >= TARGET_KEPT for s in shares[:1])
        kept, by_chance = [f"{share:.1%}" for share in shares] or ["", ""]
        print(
            f"{day['date']}  {day['busiest']:7}  {alone['busiest']:5}  {allowed:7}  {kept:>7}  "
            f"{by_chance:>10}  {day['seconds']:7.1f}"
        )
    print(f"The week took {seconds:.1f} s. Targets {'met' if is_met else 'MISSED'}.")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
