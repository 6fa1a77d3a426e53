"""The command's start-up beside release 2.0's, and writing and opening rosters and projects.

Run: python tests/benchmarks/bench_files.py
"""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from releases import ROOT, environment_of, unpacked

import flightdesk
from flightdesk.cli.main import COMMANDS

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
SINCE_2_0 = ("rota", "tell", "report", "office")


def best_of(work, repeats):
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def process(checkout, *arguments):
    call, environment = [sys.executable, *arguments], environment_of(checkout)
    return best_of(
        partial(subprocess.run, call, check=True, capture_output=True, env=environment), 5
    )


def start_up(release):
    print(f"{'python -c pass':<34}{process(ROOT, '-c', 'pass'):6.2f} s")
    for title, arguments, target in (
        ("--help", ["--help"], 0.3),
        *((f"{name} --help", [name, "--help"], 0.3) for name in COMMANDS),
        ("solve ew.csv --desks 6", ["solve", DATA / "thesis/ew.csv", "--desks", "6", "--json"], 4),
    ):
        now = process(ROOT, "-m", "flightdesk", *arguments)
        is_new = arguments[0] in SINCE_2_0
        then = (
            ""
            if is_new
            else f"; 2.0 takes {process(release, '-m', 'flightdesk', *arguments):.2f} s"
        )
        print(f"flightdesk {title:<23}{now:6.2f} s{then}; the target is {target} s")


def files(name, desks, folder):
    source = DATA / "days" / name
    plain = best_of(partial(flightdesk.read, source), 3)
    day = flightdesk.read(source)
    roster = flightdesk.evaluate(day, [f"Desk {k % desks + 1}" for k in range(len(day.flights))])
    print(f"\n{name} on {desks} desks: reading the schedule takes {plain:.2f} s")
    for suffix in (".xlsx", ".csv", ".flightdesk"):
        path = Path(folder, f"roster{suffix}")
        write = best_of(partial(flightdesk.write, path, roster), 2)
        read = best_of(partial(flightdesk.read, path), 2)
        print(
            f"  {suffix:<12}write {write:5.2f} s ({write / plain:.1f}x that), "
            f"open {read:5.2f} s ({read / plain:.1f}x), {path.stat().st_size / 1e6:.1f} MB"
        )


if __name__ == "__main__":
    if not DATA.exists():
        sys.exit("This needs the reference data kept beside the checkout, in ../shared/data.")
    with unpacked() as earlier:
        start_up(earlier)
    with tempfile.TemporaryDirectory() as scratch:
        files("american.csv", 60, scratch)
        files("us.csv", 550, scratch)
