"""Run the tests in a clean environment that has each dependency at its lower bound."""

import os
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from bootstrap import PIP, ROOT, WHEELS_ONLY, python_of
from check_install import run


def lowest(requirement: str) -> str:
    """'numba==0.62.1' for 'numba>=0.62.1,<0.69'."""
    bound = re.match(r"([\w-]+)>=([\d.]+)", requirement)
    if not bound:
        sys.exit(f"Give {requirement} a lower bound in pyproject.toml.")
    return f"{bound[1]}=={bound[2]}"


def main(arguments: list[str]) -> int:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pins = list(map(lowest, project["dependencies"]))
    print("Trying", *pins, flush=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        python = python_of(folder / "venv")
        run(sys.executable, "-m", "venv", "venv", cwd=folder)
        run(
            python, *PIP, "install", "--no-compile", WHEELS_ONLY, f"{ROOT}[test]", *pins, cwd=folder
        )
        cache = {"NUMBA_CACHE_DIR": str(folder / "cache")}
        return subprocess.call(
            [python, "-m", "pytest", *arguments], cwd=ROOT, env=os.environ | cache
        )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
