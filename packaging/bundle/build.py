"""Build the bundle in dist/, try it somewhere else as a new user, and pack it."""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import quote

from flightdesk import __version__
from flightdesk_resources.examples import EXAMPLES, OFFICE, STAFFED
from launch import TRIAL

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUNDLE = ROOT / "dist" / "flightdesk"
SUFFIX = ".exe" if sys.platform == "win32" else ""


def other_jobs() -> list[list[object]]:
    """A library that was left out shows only when it is needed. These need every one."""
    small = EXAMPLES[-1]
    staffed = [STAFFED.schedule, "--office-zone", STAFFED.office_zone]
    people = ["--people", OFFICE.people, "--date", OFFICE.first, "--days", 7]
    quick = ["--time-limit", 3]
    return [
        ["convert", small.path],
        ["solve", small.path, "--desks", small.desks, "--method", "compact"],
        ["solve", *staffed, "--desks-file", STAFFED.path, *quick, "--out", "staffed.xlsx"],
        ["replan", "staffed.xlsx", "--now", "15:00", "--open", "Relief", "--out", "staffed.csv"],
        ["staff", *staffed, "--max-load", 60, *quick],
        ["staff", *staffed, "--max-load", 80, "--days", 1, "--turns", 4, "--time-limit", 20],
        ["rota", "--desks-file", OFFICE.turns, *people, *quick, "--out", "rota.xlsx"],
        ["rota", "hub.flightoffice", "--calendars", "calendars"],
        ["tell", "hub.flightoffice", "--board", "board.html"],
        ["report", "hub.flightoffice", "--out", "report.xlsx"],
    ]


class NewUser:
    """Runs the programs of a copy of the bundle, with an empty home and no Python."""

    def __init__(self, folder: Path) -> None:
        self.home, self.bundle = folder / "home", folder / "flightdesk"
        self.home.mkdir()
        shutil.copytree(BUNDLE, self.bundle, symlinks=True)
        shutil.copy(self.bundle / f"flightdesk{SUFFIX}", self.bundle / f"{TRIAL}{SUFFIX}")
        self.cache = self.home / "machine code"
        kept = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "XDG_"))}
        self._environment = kept | {
            "HOME": str(self.home),
            "NUMBA_CACHE_DIR": str(self.cache),
            "QT_QPA_PLATFORM": "offscreen",
        }

    def run(self, program: str, *arguments: object) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [self.bundle / program, *map(str, arguments)],
            cwd=self.home,
            env=self._environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )


def try_out() -> None:
    with tempfile.TemporaryDirectory(prefix="flightdesk é ") as folder:
        user = NewUser(Path(folder))
        calls = [(TRIAL, []), *(("flightdesk", job) for job in other_jobs())]
        for program, arguments in calls:
            done = user.run(program, *arguments)
            if done.returncode or "solver failed" in done.stdout:
                sys.exit(f"The bundle fails on {program} {arguments}:\n{done.stdout}")
        # No server listens in this folder, which only a driver that has loaded can find out.
        address = f"postgresql:///x?host={quote(folder, safe='')}"
        said = user.run("flightdesk", "office", address).stdout
        if "Cannot reach the server" not in said:
            sys.exit(f"The bundle lacks the PostgreSQL driver:\n{said}")
        if compiled := [file.name for file in user.cache.rglob("*") if file.is_file()]:
            sys.exit(f"The bundle had to compile: {', '.join(compiled)}")


def pack() -> Path:
    name = BUNDLE.with_name(f"flightdesk-{__version__}-{sys.platform}-{platform.machine()}")
    kind = "zip" if sys.platform == "win32" else "gztar"
    content = BUNDLE
    if sys.platform == "darwin":
        content = BUNDLE.with_name("Flightdesk.app")
        licences = content / "Contents" / "Resources" / "licences"
        shutil.copytree(BUNDLE / "licences", licences)
        subprocess.run(["codesign", "--force", "--sign", "-", content], check=True)
    return Path(shutil.make_archive(str(name), kind, content.parent, content.name))


def size_of(folder: Path) -> int:
    """A file with two names counts once."""
    return sum({stat.st_ino: stat.st_size for stat in map(os.lstat, folder.rglob("*"))}.values())


def main() -> None:
    build = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"]
    if subprocess.run([*build, str(HERE / "flightdesk.spec")], cwd=ROOT).returncode:
        sys.exit("PyInstaller failed, for the reason above.")
    try_out()
    archive = pack()
    print(f"{BUNDLE}: {size_of(BUNDLE) / 1e6:.0f} MB")
    print(f"{archive}: {archive.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
