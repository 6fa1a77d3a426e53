"""Install Flightdesk in a clean environment outside the checkout, and do the main job there."""

import argparse
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from bootstrap import COMPILE, PACKAGING, PIP, ROOT, install_wheels, python_of


def status_of(*call: str | Path, cwd: Path) -> int:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment |= {"QT_QPA_PLATFORM": "offscreen", "NUMBA_CACHE_DIR": str(cwd / "cache")}
    environment |= {f"XDG_{kind}_HOME": str(cwd / kind) for kind in ("CONFIG", "DATA", "STATE")}
    return subprocess.run(call, cwd=cwd, env=environment).returncode


def run(*call: str | Path, cwd: Path) -> None:
    if status_of(*call, cwd=cwd):
        sys.exit(f"Failed: {' '.join(map(str, call))}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="bootstrap.py wheel", description=__doc__)
    parser.add_argument("--git", action="store_true", help="the last commit, by its git URL")
    from_git = parser.parse_args().git
    with tempfile.TemporaryDirectory(prefix="flightdesk é ", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        python = python_of(folder / "venv")
        run(sys.executable, "-m", "venv", "venv", cwd=folder)
        if from_git:
            source = f"git+{ROOT.as_uri()}"
        else:
            run(python, *PIP, "wheel", "--no-deps", ROOT, cwd=folder)
            source = str(next(folder.glob("flightdesk-*.whl")))
        install_wheels(partial(status_of, python, cwd=folder), "--no-compile", source)
        run(python, "-I", PACKAGING / "main_job.py", cwd=folder)
        # The first Solve has set off the compiling of every kernel, which writes to this folder.
        run(python, "-I", "-c", COMPILE, cwd=folder)
    origin = "git" if from_git else "a wheel"
    print(f"Installed from {origin}, both commands do the main job and open an office.")


if __name__ == "__main__":
    main()
