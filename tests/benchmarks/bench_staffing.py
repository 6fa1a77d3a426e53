"""Designing shifts for whole airlines, in about 4 minutes. Run it from the checkout's root:

python tests/benchmarks/bench_staffing.py [PART OF A CASE'S NAME]

Each case is the whole command, in a process of its own. The baseline solves the same day on
all-day desks and splits those into the same kinds of shift. Memory is measured on Unix only.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

DAYS = Path(__file__).resolve().parents[3] / "shared" / "data" / "days"
SHIFTS = ("--lengths", "8,10", "--starts", ",".join(f"{hour}:00" for hour in range(1, 24, 2)))


class Case(NamedTuple):
    day: str
    flags: tuple
    all_day_desks: int | None = None
    seconds: float | None = None
    """This and the next two are targets."""
    gap: float | None = None
    megabytes: float | None = None


CASES = {
    "jetblue": Case("jetblue-2008.csv", ("--max-load", 61), 22),
    "jetblue, one zone": Case(
        "jetblue-2008.csv", ("--max-load", 61, "--one-zone", "--zones", "faa"), gap=0.06
    ),
    "american": Case("american.csv", ("--max-load", 62), 60, seconds=15),
    "american, daily": Case("american.csv", ("--max-load", 62, "--daily")),
    "american, 125 people": Case("american.csv", ("--dispatchers", 125)),
    "southwest": Case("southwest.csv", ("--max-load", 42), 110),
    "us": Case("us.csv", ("--max-load", 60, "--time-limit", 110), None, 120, 0.05, 2_000),
}


def run(*arguments):
    """The JSON, the seconds, and the megabytes of the larger of the command and its worker."""
    command = [sys.executable, "-m", "flightdesk", *map(str, arguments), "--json"]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        answer = json.load(process.stdout)
        most = os.wait4(process.pid, 0)[2].ru_maxrss if hasattr(os, "wait4") else float("nan")
    megabytes = most / (2**20 if sys.platform == "darwin" else 2**10)
    return answer, time.perf_counter() - began, megabytes


def split_all_day_desks(case, folder):
    plan = folder / "plan.flightdesk"
    solved, _, _ = run("solve", DAYS / case.day, "--desks", case.all_day_desks, "--out", plan)
    shifts = run("shifts", plan, *SHIFTS)[0]["shifts"]
    hours = sum(shift["minutes"] for shift in shifts) / 60
    return f"{len(shifts)} shifts, {hours:,g} h, busiest {solved['busiest']}"


def measure(name, case, folder):
    """Returns whether the plan is valid and the targets are met."""
    plan = folder / "plan.flightdesk"
    answer, seconds, megabytes = run("staff", DAYS / case.day, *SHIFTS, *case.flags, "--out", plan)
    if not answer["desks"]:
        print(f"{name}: {answer['reason']}")
        return False
    check = [sys.executable, "-m", "flightdesk", "check", plan]
    is_valid = subprocess.run(check, capture_output=True, check=False).returncode == 0
    gap = answer["hours"] / answer["hours_bound"] - 1
    pairs = (seconds, case.seconds), (gap, case.gap), (2 * megabytes, case.megabytes)
    holds = is_valid and not any(most and value > most for value, most in pairs)
    print(
        f"{name}: {answer['people']} shifts, {answer['hours']:,} h, bound {answer['hours_bound']:,}"
        f" ({gap:.1%}), busiest {answer['busiest']}, {answer['status']}; {seconds:.1f} s, "
        f"{megabytes:.0f} MB{'' if holds else '; MISSED'}",
        flush=True,
    )
    if case.all_day_desks:
        print(f"    split from {case.all_day_desks} desks: {split_all_day_desks(case, folder)}")
    return holds


def main(only=""):
    if not DAYS.exists():
        sys.exit(f"{DAYS} is missing.")
    run("staff", DAYS / "hawaiian.csv", "--max-load", 60)  # so that the search is compiled
    with tempfile.TemporaryDirectory() as folder:
        held = [measure(name, case, Path(folder)) for name, case in CASES.items() if only in name]
    sys.exit(not all(held))


if __name__ == "__main__":
    main(*sys.argv[1:])
