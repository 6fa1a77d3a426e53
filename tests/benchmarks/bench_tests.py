"""The whole test suite beside release 2.0's, each run as its own README says.

    python tests/benchmarks/bench_tests.py

Each side's solver is compiled beforehand, as it is by the install.
"""

import subprocess
import sys
import tempfile
import time

from releases import ROOT, environment_of, unpacked

TWO_CORES = "--numprocesses=2"
COMPILE_2_0 = (
    "from flightdesk.solve import warm_up as w;"
    "w.start_warming().result(); w.start_warming_for_hours().result()"
)
COMPILE = "from flightdesk.solve.kernels import compile_all; compile_all()"


def run_suite(checkout, compile_solver, sharing):
    with tempfile.TemporaryDirectory() as cache:
        environment = environment_of(checkout) | {"NUMBA_CACHE_DIR": cache}
        subprocess.run([sys.executable, "-c", compile_solver], env=environment, check=True)
        began = time.perf_counter()
        call = [sys.executable, "-m", "pytest", "-q", TWO_CORES, f"--dist={sharing}"]
        done = subprocess.run(call, cwd=checkout, env=environment, capture_output=True, text=True)
    return time.perf_counter() - began, done.stdout.splitlines()[-1]


if __name__ == "__main__":
    with unpacked() as release:
        then, summary = run_suite(release, COMPILE_2_0, "loadfile")
    print(f"2.0: {then:.0f} s; {summary}", flush=True)
    now, summary = run_suite(ROOT, COMPILE, "worksteal")
    print(f"this: {now:.0f} s, {now / then:.2f}× that; {summary}")
