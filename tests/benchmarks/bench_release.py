"""Plain days on this checkout and on release 2.0 or another commit, alternately in one run.

    python tests/benchmarks/bench_release.py [--commit C] [--seeds N] [--only REGEX]

Each side runs warm in a process of its own, which has that commit's library on its path.
"""

import argparse
import json
import re
import statistics
import subprocess
import sys
import time
from contextlib import ExitStack

from releases import RELEASE_2_0, ROOT, environment_of, unpacked

DATA = ROOT.parent / "shared" / "data"
DAYS = {
    "thesis/ew": 6,
    "thesis/ee": 11,
    "thesis/cc": 12,
    "thesis/cw": 18,
    "thesis/ce": 22,
    "thesis/all": 72,
    "days/american": 60,
    "days/southwest": 110,
    "days/us": 550,
}
REPEATS = 4  # times the seeds, on the days that take under a second


def serve():
    """Answer each line of day, objective and seed with the run's figures."""
    from functools import cache

    import flightdesk
    from flightdesk.model.desk import numbered_desks
    from flightdesk.model.problem import Problem
    from flightdesk.solve.options import SolveOptions
    from flightdesk.solve.run import solve

    @cache
    def problem_of(day):
        return Problem(
            flightdesk.read(DATA / f"{day}.csv").problem.schedule, numbered_desks(DAYS[day])
        )

    solve(problem_of("thesis/ew"))
    for line in sys.stdin:
        day, objective, seed = json.loads(line)
        problem, options = problem_of(day), SolveOptions("auto", objective, 120, seed)
        began, proofs = time.process_time(), []

        def note(progress, began=began, proofs=proofs):
            if progress.best == progress.lower_bound:
                proofs.append(time.process_time() - began)

        figures = solve(problem, options, on_progress=note).figures
        times = {"proof": min(proofs, default=float("inf")), "end": time.process_time() - began}
        print(
            json.dumps(times | {"busiest": figures.busiest, "spread": figures.spread}), flush=True
        )


def server(root):
    return subprocess.Popen(
        [sys.executable, __file__, "--serve"],
        env=environment_of(root),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def ask(process, *question):
    print(json.dumps(question), file=process.stdin, flush=True)
    return json.loads(process.stdout.readline())


def cell(runs, baseline):
    def median(of, key):
        return statistics.median(run[key] for run in of)

    times = (
        f"{median(runs, key):.3f} s"
        + (f" ({median(runs, key) / median(baseline, key):.2f}×)" if runs is not baseline else "")
        for key in ("proof", "end")
    )
    busiest, spread = (max(run[key] for run in runs) for key in ("busiest", "spread"))
    return f"{', '.join(times)}; {busiest}, {spread}"


def compare(then, now, days, seeds):
    print("Median processor time to the proof and to the end; the worst busiest desk and spread.\n")
    print("| day | desks | then | now, `total` | now, `balanced` |\n" + "| --- " * 5 + "|")
    sides = (then, "total"), (now, "total"), (now, "balanced")
    for day in days:
        runs = range(seeds if day == "days/us" else seeds * REPEATS)
        by_seed = [[ask(process, day, aim, seed) for process, aim in sides] for seed in runs]
        columns = list(zip(*by_seed, strict=True))
        cells = " | ".join(cell(runs, columns[0]) for runs in columns)
        print(f"| {day} | {DAYS[day]} | {cells} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--commit", default=RELEASE_2_0)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--only", default="", help="the days whose names match")
    args = parser.parse_args()
    if not DATA.exists():
        sys.exit(f"The reference days are not in {DATA}.")
    with ExitStack() as stack:
        earlier = stack.enter_context(unpacked(args.commit))
        then, now = (stack.enter_context(server(root)) for root in (earlier, ROOT))
        compare(then, now, [day for day in DAYS if re.search(args.only, day)], args.seeds)


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["--serve"] else main()
