"""Set Flightdesk up in .venv, once, and run it. Needs only Python 3.11 or later."""

from __future__ import annotations

import argparse
import hashlib
import os
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import qt_libraries
import systems

PACKAGING = Path(__file__).resolve().parent
ROOT = PACKAGING.parent
CONSTRAINTS = PACKAGING / "constraints.txt"
VENV = ROOT / ".venv"
PIP = ("-m", "pip", "--quiet", "--disable-pip-version-check")
WHEELS_ONLY = "--only-binary=:all:"  # building numpy or LLVM from source fails, and slowly
ON_SEVERAL_CORES = ("--numprocesses=logical", "--maxprocesses=4", "--dist=worksteal")
COMPILE = "from flightdesk.solve.kernels import compile_all; compile_all()"

USAGE = """%(prog)s COMMAND [ARGUMENTS]

  run [FILE]   open the window; with no screen, solve and write a roster
  test [...]   run the tests; further arguments go to pytest
  lint         check style, format, types and the layers' imports
  wheel        install a wheel (with --git, the last commit) elsewhere, and try it
  lowest [...] run the tests with each dependency at its lower bound
  bundle       build the application for people without Python, in dist/"""


def python_of(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


PYTHON = python_of(VENV)


def python(*arguments: str | Path, cwd: Path | None = ROOT) -> int:
    """Run the environment's Python. Ctrl-C reaches the child too, and is left to it."""
    with subprocess.Popen([PYTHON, *arguments], cwd=cwd) as child:
        while True:
            try:
                return child.wait()
            except KeyboardInterrupt:
                continue


def all_succeed(calls: Iterable[Sequence[str]]) -> bool:
    """Run every one of these calls of the environment's Python, two at a time."""
    with ThreadPoolExecutor(2) as pool:
        try:
            return not any(list(pool.map(lambda call: python(*call), calls)))
        except KeyboardInterrupt:  # the children have it too, and say so themselves
            return False


def make_environment() -> None:
    if (
        PYTHON.exists()
        and not subprocess.run([PYTHON, "-m", "pip", "-V"], capture_output=True).returncode
    ):
        return
    if subprocess.run([sys.executable, "-m", "venv", VENV]).returncode:
        sys.exit(
            f"Could not make {VENV}. The folder must be writable, and Debian and Ubuntu need: "
            "sudo apt-get install python3-venv"
        )


def install_wheels(run_python: Callable[..., int], *arguments: str | Path) -> None:
    """The pinned versions, or where those are not built for this system, the newest that are."""
    pip = (*PIP, "install", WHEELS_ONLY, *arguments)
    if not run_python(*pip, "--constraint", CONSTRAINTS):
        return
    print("The tested versions could not be installed. Trying other, untested ones.", flush=True)
    if run_python(*pip):
        sys.exit(
            "The installation failed, for the reason above. Mend that, and run this again. If a "
            f"package has no version for Python {sys.version.split()[0]} yet, delete {VENV} and "
            "use an older Python."
        )


def make_paths_relative(environment: Path) -> None:
    """Python 3.11 reads a .pth file in the local code page, and pip has written it in UTF-8.

    From the environment, the way to the source passes no folder that the user has named.
    """
    for packages in ("Lib/site-packages", "lib/*/site-packages"):
        for file in environment.glob(f"{packages}/*flightdesk*.pth"):
            home = file.parent.resolve()
            sources = (home / line for line in file.read_text("utf-8").splitlines())
            file.write_text("".join(f"{os.path.relpath(s, home)}\n" for s in sources), "utf-8")


def install(extra: str = "") -> None:
    """Install again only when the pins or the checkout's place have changed."""
    inputs = CONSTRAINTS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    stamp = f"installed-{hashlib.sha256(inputs).hexdigest()[:16]}"
    if PYTHON.exists() and any(VENV.glob(f"{stamp}-{extra}*")):
        return
    print(f"Installing into {VENV}. This is done once, and takes a few minutes.", flush=True)
    make_paths_relative(VENV)  # an unreadable one, from an earlier try, keeps Python from starting
    make_environment()
    install_wheels(python, "--editable", f".[{extra}]" if extra else ".")
    make_paths_relative(VENV)
    if not any(VENV.glob(f"{stamp}-*")):
        python("-m", "compileall", "-q", "core", "gui", "resources")
        print("Compiling the solver, so that the first Solve is quick.", flush=True)
        if python("-c", COMPILE):
            sys.exit("The solver could not be compiled, for the reason above.")
    (VENV / f"{stamp}-{extra}").touch()


def has_screen() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def run(arguments: list[str]) -> int:
    if not has_screen():
        install()
        return python(PACKAGING / "without_screen.py", *arguments, cwd=None)
    qt_libraries.require(on_screen=True)
    install()
    window = "import sys; from flightdesk_gui.app import main; sys.exit(main())"
    return python("-P", "-c", window, *arguments, cwd=None)


def test(arguments: list[str]) -> int:
    qt_libraries.require(on_screen=False)
    install("test")
    return python("-m", "pytest", *(arguments or ON_SEVERAL_CORES))


def lint(arguments: list[str]) -> int:
    install("lint")
    checks = (
        ("-m", "ruff", "check", *arguments),
        ("-m", "ruff", "format", "--check", *arguments),
        ("-m", "mypy"),
        ("-m", "mypy", "--platform", "win32", "--cache-dir", ".mypy_cache/win32"),
        ("-c", "from importlinter.cli import lint_imports_command as lint; lint()", "--no-logo"),
    )
    return int(not all_succeed(checks))


def wheel(arguments: list[str]) -> int:
    qt_libraries.require(on_screen=False)
    return subprocess.run([sys.executable, PACKAGING / "check_install.py", *arguments]).returncode


def lowest(arguments: list[str]) -> int:
    qt_libraries.require(on_screen=False)
    return subprocess.run([sys.executable, PACKAGING / "check_lowest.py", *arguments]).returncode


def bundle(arguments: list[str]) -> int:
    qt_libraries.require(on_screen=True)
    install("bundle")
    return python(PACKAGING / "bundle" / "build.py", *arguments)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is what an old Python meets first)
        sys.exit(f"Flightdesk needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    commands = {command.__name__: command for command in (run, test, lint, wheel, lowest, bundle)}
    parser = argparse.ArgumentParser(description=__doc__, usage=USAGE)
    parser.add_argument("command", choices=commands, help=argparse.SUPPRESS)
    command = commands[parser.parse_args(sys.argv[1:2]).command]
    systems.require(systems.this_system())
    return command(sys.argv[2:])


if __name__ == "__main__":
    sys.exit(main())
