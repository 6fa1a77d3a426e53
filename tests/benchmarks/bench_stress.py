"""Delay replays and shifts on a whole airline's day. Run it from the checkout's root:

python tests/benchmarks/bench_stress.py [SCHEDULE [DESKS]]

The baseline replays the same delays through the plan evaluator's own workload curve.
"""

import sys
import time
import tracemalloc
from pathlib import Path

import numpy as np

from flightdesk.analysis.delays import DelayOptions
from flightdesk.analysis.shifts import ShiftRules, plan_shifts
from flightdesk.analysis.stress import draw_delays, stress
from flightdesk.analysis.sweep import with_desk_count
from flightdesk.files.opening import open_project
from flightdesk.model.units import from_units
from flightdesk.model.workload import Workload
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.run import solve

AMERICAN = Path(__file__).resolve().parents[3] / "shared" / "data" / "days" / "american.csv"
TARGET_SECONDS = 2  # for 1,000 replays of that day's 1,473 flights


def timed(work):
    began = time.perf_counter()
    answer = work()
    return time.perf_counter() - began, answer


def baseline_p95(figures, options):
    profiles = figures.problem.profiles
    rng = np.random.default_rng(options.seed)
    peaks = []
    for delays in draw_delays(rng, options.replays, len(profiles), options.scale).tolist():
        late = [
            (start, planning_end + delay, end + delay, high, low)
            for (start, planning_end, end, high, low), delay in zip(profiles, delays, strict=True)
        ]
        peaks.append([Workload.of(late[f] for f in desk.flights).peak for desk in figures.desks])
    return list(map(from_units, np.quantile(peaks, 0.95, axis=0, method="inverted_cdf").tolist()))


def main(path=AMERICAN, desks=60):
    if not Path(path).exists():
        sys.exit(f"{path} is missing: name a schedule to use instead.")
    problem = with_desk_count(open_project(path).problem, int(desks))
    figures, options = solve(problem, SolveOptions(method="greedy")).figures, DelayOptions()
    print(f"{len(problem.flights):,} flights on {desks} desks, {options.replays:,} replays")

    runs = [timed(lambda: stress(figures, options, figures.busiest)) for _ in range(5)]
    seconds = np.median([seconds for seconds, _ in runs])
    baseline, expected = timed(lambda: baseline_p95(figures, options))
    if [desk.p95 for desk in runs[0][1].desks] != expected:
        sys.exit("The replays disagree with the baseline.")
    tracemalloc.start()
    stress(figures, options)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    print(f"stress    {seconds:7.3f} s, median of 5; {megabytes:.0f} MB at most")
    print(f"baseline  {baseline:7.3f} s, {baseline / seconds:.0f}× as long, for the same peaks")

    first, again = (timed(lambda: plan_shifts(figures, ShiftRules()))[0] for _ in range(2))
    print(f"shifts    {first:7.3f} s for every desk, {again:.3f} s with no desk changed")
    if path == AMERICAN and seconds >= TARGET_SECONDS:
        sys.exit(f"The target of {TARGET_SECONDS} s is missed.")


if __name__ == "__main__":
    main(*sys.argv[1:])
