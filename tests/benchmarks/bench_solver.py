"""The solver beside OR-Tools CP-SAT and beside CBC on the compact model, in one run.

    pip install -c packaging/constraints.txt -e ".[benchmark]"
    python tests/benchmarks/bench_solver.py [SECONDS FOR EACH RIVAL]

It reads the reference days in ../shared/data, and prints the tables of docs/benchmarks.md.
"""

import json
import multiprocessing
import statistics
import subprocess
import sys
import time
from pathlib import Path

from flightdesk.files.schedule.reader import read_schedule
from flightdesk.model.desk import numbered_desks
from flightdesk.model.errors import InputError
from flightdesk.model.problem import Problem
from flightdesk.solve.greedy import greedy
from flightdesk.solve.instance import Instance
from flightdesk.solve.kernels import compile_all
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.run import solve
from flightdesk.solve.worker import SolverProcess

HERE = Path(__file__).resolve().parent
DATA = HERE.parents[2] / "shared" / "data"
SEEDS = range(5)
# file, desks, target in seconds
DAYS = [
    ("thesis/ew", 6, 0.05),
    ("thesis/ee", 11, 0.05),
    ("thesis/cc", 12, 0.3),
    ("thesis/cw", 18, 0.3),
    ("thesis/ce", 22, 0.3),
    ("thesis/all", 72, 2),
    ("days/american", 60, 2),
    ("days/southwest", 110, 2),
]


def problem_of(name, desks):
    return Problem(read_schedule(DATA / f"{name}.csv").schedule, numbered_desks(desks))


def cp_sat(problem, seconds):
    instance = Instance(problem)
    instants = [[(f, load) for f, load in enumerate(at) if load] for at in instance.load.T.tolist()]
    day = {"instants": instants, "greedy": greedy(instance).tolist(), "bound": instance.peak}
    day |= {"desks": instance.desks, "seconds": seconds}
    call = [sys.executable, HERE / "cp_sat.py"]
    return json.loads(subprocess.check_output(call, input=json.dumps(day), text=True))


def rival_cell(outcome, ours):
    if outcome["reached"]:
        return f"{outcome['seconds']:.2f} s ({outcome['seconds'] / ours:,.0f}×)"
    return f"not in {outcome['seconds']:.0f} s ({outcome['total'] or 'no plan'})"


def cbc_cell(problem, seconds, ours):
    """The time until CBC has proved the total alone."""
    reports = []
    with SolverProcess() as solver:
        try:
            result = solver.solve(
                problem,
                SolveOptions("compact", time_limit=seconds / 0.9),
                on_progress=reports.append,
            )
        except InputError:
            return "too large"
    by_cbc = [report for report in reports if report.phase == "Searching all plans"]
    reached = by_cbc[-1].best == result.lower_bound
    outcome = {"reached": reached, "total": by_cbc[-1].best}
    return rival_cell(outcome | {"seconds": by_cbc[-1].seconds if reached else seconds}, ours)


def compare(seconds):
    print(
        "| day | flights | desks | total | peaks | `auto`, median and worst | target "
        "| CP-SAT | CP-SAT told the peaks | CBC, total alone |"
    )
    print("| --- " * 10 + "|")
    for name, desks, target in DAYS:
        problem = problem_of(name, desks)
        results = [solve(problem, SolveOptions(seed=seed)) for seed in SEEDS]
        times = [result.seconds for result in results]
        median, figures = statistics.median(times), results[0].figures
        even = all(result.status == "optimal" and result.figures.spread <= 1 for result in results)
        cells = [name, f"{len(problem.flights):,}", desks, f"{figures.total:,}"]
        cells += [f"{figures.busiest - figures.spread}–{figures.busiest}"]
        cells += [f"{median:.3f} s, {max(times):.3f} s"]
        cells += [f"{target} s: {'met' if even and max(times) <= target else 'MISSED'}"]
        cells += [rival_cell(outcome, median) for outcome in cp_sat(problem, seconds)]
        print(
            "|", " | ".join(map(str, [*cells, cbc_cell(problem, seconds, median)])), "|", flush=True
        )


def national_day():
    import resource

    result = solve(problem_of("days/us", 550), SolveOptions(time_limit=60))
    figures, bound = result.figures, result.lower_bound
    return (
        f"days/us, 550 desks: total {figures.total:,} against {bound:,} "
        f"({figures.total / bound - 1:.2%}), peaks {figures.busiest - figures.spread}–"
        f"{figures.busiest}, {result.seconds:.1f} s, "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB"
    )


def column_generation():
    result = solve(problem_of("thesis/ew", 6), SolveOptions("colgen"))
    counts = ", ".join(f"{name} {value:.4g}" for name, value in result.statistics.items())
    return (
        f"colgen on thesis/ew, 6 desks: master {result.relaxation:g}, bound {result.lower_bound}, "
        f"{result.seconds:.2f} s; {counts}"
    )


def whole_process(*arguments):
    started = time.perf_counter()
    subprocess.run([sys.executable, *arguments], capture_output=True, check=True)
    return time.perf_counter() - started


def main():
    if not DATA.exists():
        sys.exit(f"The reference days are not in {DATA}.")
    compile_all()
    compare(float(sys.argv[1]) if sys.argv[1:] else 20)
    print()
    print(column_generation())
    with multiprocessing.get_context("spawn").Pool(1) as pool:  # so that the memory is its own
        print(pool.apply(national_day))
    bare = whole_process("-c", "")
    for arguments in (["--help"], ["solve", DATA / "thesis/ew.csv", "--desks", "6"]):
        seconds = statistics.median(whole_process("-m", "flightdesk", *arguments) for _ in range(3))
        print(f"flightdesk {arguments[0]}: {seconds:.2f} s, {seconds / bare:.0f}× a bare Python")


if __name__ == "__main__":
    main()
