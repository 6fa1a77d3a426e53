"""Turns for whole airlines' weeks, beside CP-SAT, in about 6 minutes. From the checkout's root:

python tests/benchmarks/bench_turns.py [AIRLINE]

The whole command is timed in a process of its own. The choice of turns with its bound is then
timed alone, and CP-SAT gets the same needs for the same choice.
"""

import datetime
import json
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from bench_staffing import run

from flightdesk.files.schedule.days import ScheduleFile
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.week.period import FilePeriod
from flightdesk.files.week.planning import SetUp
from flightdesk.solve import kernels
from flightdesk.solve.clock import Clock
from flightdesk.turns.choosing import TurnChooser
from flightdesk.turns.period import DesignPeriod
from flightdesk.turns.terms import TurnTerms

SHARED = Path(__file__).resolve().parents[3] / "shared"
FIRST, RIVAL_SECONDS, TARGET_GAP, START_UP = datetime.date(2008, 3, 10), 30, 0.03, 15


class Case(NamedTuple):
    zone: str
    turns: int
    cap: int
    seconds: int


CASES = {
    "frontier": Case("America/Denver", 5, 55, 60),
    "jetblue": Case("America/New_York", 6, 56, 60),
    "american": Case("America/Chicago", 6, 56, 180),
}


def compare_choices(path, settings, turns):
    file = ScheduleFile(path, ReadOptions(date=FIRST))
    days = FilePeriod(file, 7, SetUp(settings), lambda _: None)
    period = DesignPeriod(days.timeline, days.stretch, TurnTerms(turns=turns))
    needs = period.needs()
    kernels.start_loading(kernels.TURNS).result()
    began = time.perf_counter()
    sizes, bound = TurnChooser(period, turns, Clock(600)).with_bound(needs)
    seconds = time.perf_counter() - began
    print(f"  choice  {sizes @ period.costs / 60:,g} h, bound {bound / 60:,g}, {seconds:.1f} s")
    week = {
        "minutes": period.costs.tolist(),
        "needs": [(np.flatnonzero(need.weights).tolist(), need.desks) for need in needs],
        "turns": turns,
        "seconds": RIVAL_SECONDS,
    }
    command = [sys.executable, Path(__file__).with_name("cp_sat_turns.py")]
    done = subprocess.run(command, input=json.dumps(week), capture_output=True, text=True)
    if done.returncode:
        print("  CP-SAT  did not run: install the extra 'benchmark'")
        return
    hours, bound, took = json.loads(done.stdout).values()
    print(f"  CP-SAT  {hours:,g} h, bound {bound:,g}, {took:.1f} s ({took / seconds:.0f}× as long)")


def main(only=""):
    missed = []
    for name, case in ((name, case) for name, case in CASES.items() if only in name):
        path = SHARED / "data" / "months" / f"{name}.csv"
        workload = str(SHARED / "weeks" / "workload.csv")
        settings = {"office-zone": case.zone, "max-load": case.cap, "workload": workload}
        flags = [word for key, value in settings.items() for word in (f"--{key}", value)]
        flags += ["--date", FIRST, "--days", 7, "--turns", case.turns, "--time-limit", case.seconds]
        answer, seconds, _ = run("staff", path, *flags)
        hours, bound = answer["hours"] or float("inf"), answer["hours_bound"]
        print(
            f"{name}\n  staff   {hours:,g} h, bound {bound:,g} ({1 - bound / hours:.1%}), briefed "
            f"{answer['briefed']}, {seconds:.0f} s, found at {answer['seconds_to_best']:.0f} s"
        )
        compare_choices(path, settings, case.turns)
        missed += [name] * (1 - bound / hours > TARGET_GAP or seconds > case.seconds + START_UP)
    if missed:
        sys.exit(f"The targets are missed for {', '.join(missed)}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
