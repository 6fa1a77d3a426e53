"""A new user's first Solve of each example, with nothing compiled yet. The target is 5 s.

    python tests/benchmarks/bench_first_solve.py [PART OF AN EXAMPLE'S TITLE]

The window solves in a worker, as here. Its worker starts with the window; here it starts with
Solve, which is the worst case. Each measurement has an empty cache, and waits for it to fill.
"""

import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from time import perf_counter

from releases import ROOT, environment_of, unpacked

import flightdesk
from flightdesk.api.functions import project_of
from flightdesk.solve.worker import SolverProcess
from flightdesk_resources.examples import EXAMPLES, STAFFED

TARGET = 5
CASES = [
    *((example.title, example.path, example.desks, {}) for example in EXAMPLES),
    (STAFFED.title, STAFFED.schedule, STAFFED.path, {"office_zone": STAFFED.office_zone}),
]


@contextmanager
def empty_cache():
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        yield
        compile_all = "from flightdesk.solve.kernels import compile_all; compile_all()"
        subprocess.run([sys.executable, "-c", compile_all], check=True)


def in_a_worker(schedule, desks, settings):
    """The seconds until the first plan and its value, and the same for the last."""
    project = project_of(flightdesk.read(schedule), settings, desks).for_solving(False)
    plans, started = [], perf_counter()

    def note(progress):
        if progress.plan:
            plans.append((perf_counter() - started, progress.best))

    with SolverProcess() as solver:
        solver.solve(project.problem, project.options, on_progress=note)
    return plans[0], (perf_counter() - started, plans[-1][1])


def as_a_command(schedule, desks, settings, checkout=ROOT):
    flags = ["--desks", str(desks)] if isinstance(desks, int) else ["--desks-file", desks]
    for name, value in settings.items():
        flags += [f"--{name.replace('_', '-')}", value]
    started = perf_counter()
    command = [sys.executable, "-m", "flightdesk", "solve", schedule, *flags]
    subprocess.run(command, capture_output=True, check=True, env=environment_of(checkout))
    return perf_counter() - started


def in_release_2_0(case):
    with tempfile.TemporaryDirectory() as cache, unpacked() as release:
        os.environ["NUMBA_CACHE_DIR"] = cache
        return as_a_command(*case, release)


def main():
    print(
        "| example | first plan | last plan | the command | the command, compiled | 2.0 | target |"
    )
    print("| --- " * 7 + "|")
    for title, *case in CASES:
        if "".join(sys.argv[1:]) in title:
            with empty_cache():
                first, last = in_a_worker(*case)
                warm = as_a_command(*case)
            with empty_cache():
                cold = as_a_command(*case)
            cells = [f"{value:,} in {seconds:.1f} s" for seconds, value in (first, last)]
            cells += [f"{cold:.1f} s", f"{warm:.1f} s", f"{in_release_2_0(case):.1f} s"]
            cells += ["met" if max(first[0], cold) <= TARGET else "MISSED"]
            print("|", " | ".join([title, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
