"""Whole airlines' days on desks with hours. Run it from the checkout's root:

python tests/benchmarks/bench_hours.py

The baseline is the same day on all-day desks, as many as are ever open at once.
"""

import sys
from pathlib import Path
from statistics import median

import flightdesk
from flightdesk.api.functions import project_of
from flightdesk.project.desk_edits import with_all_day_desks
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.run import solve

SHARED = Path(__file__).resolve().parents[3] / "shared"
CASES = [
    ("thesis/cc", "cc-staggered"),
    ("days/jetblue-2008", "jetblue-staggered"),
    ("days/american", "american-staggered"),
    ("days/american", "american-three-turns"),
    ("days/southwest", "southwest-staggered"),
]
TARGET = ("american-staggered", 3)  # seconds until the plan meets its bound
SEEDS = range(3)


def measure(day, staff):
    """Returns whether every seed met the bound, and the longest that one took to."""
    schedule = flightdesk.read(SHARED / "data" / f"{day}.csv")
    project = project_of(schedule, {}, SHARED / "duty" / f"{staff}.csv")
    runs = [solve(project.problem, SolveOptions(objective="busiest", seed=seed)) for seed in SEEDS]
    plain = solve(with_all_day_desks(project).problem, SolveOptions()).seconds_to_best
    best, worst = (
        median(r.seconds_to_best for r in runs),
        max(runs, key=lambda r: r.figures.busiest),
    )
    slowest = max(run.seconds_to_best for run in runs)
    print(
        f"{staff:21} {len(project.problem.desks):3} desks  busiest {worst.figures.busiest}, bound "
        f"{worst.lower_bound}  reached in {best:.2f} s, at worst {slowest:.2f} s "
        f"({best / plain:.0f}× all-day desks)  evened out in {worst.seconds:.1f} s to "
        f"{worst.statistics['unevenness']:.1%}, {len(worst.figures.handovers)} handovers"
    )
    return all(run.status == "optimal" for run in runs), slowest


def main():
    if not (SHARED / "duty").exists():
        sys.exit(f"The reference days are missing from {SHARED}.")
    measured = {staff: measure(day, staff) for day, staff in CASES}
    is_proved, seconds = measured[TARGET[0]]
    if not is_proved or seconds >= TARGET[1]:
        sys.exit(f"The target of {TARGET[1]} s is missed.")


if __name__ == "__main__":
    main()
