"""What PyInstaller would carry along, though Flightdesk never loads it."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

Entry = tuple[str, str, str]  # its place in the bundle, its source, and its kind

UNUSED_MODULES = (
    *("tkinter", "readline", "setuptools", "distutils", "pydoc_data", "pytest", "mypy", "yaml"),
    *("scipy", "matplotlib", "openpyxl", "ortools", "pygments", "PIL"),
    "pandas",  # only scripts use DataFrames, and the bundle runs none
    *("PySide6.QtNetwork", "PySide6.QtTest", "PySide6.QtDBus"),
    *("numpy.f2py", "numba.np.ufunc.omppool", "numba.np.ufunc.tbbpool"),
    *(f"sqlalchemy.dialects.{name}" for name in ("mssql", "mysql", "oracle")),
)
_UNUSED_FILES = re.compile(
    r"translations|egldeviceintegrations|Qt6(Network|Pdf|Qml|Quick|Test|Virtual|EglF[Ss])"
    r"|q(gtk3|vnc|eglfs|linuxfb|minimal|vkkhr|tuiotouch|pdf|evdev)"
    r"|imageformats.(lib)?q(gif|icns|ico|tga|tiff|wbmp|webp)"
    r"|pyqtgraph.icons.peegee|\.pyi$"
)
# These come with their symbols, which only a debugger reads. Stripping breaks some other libraries.
_WITH_SYMBOLS = re.compile(
    r"libpython|python3[\d.]*/lib-dynload/|llvmlite/|sqlalchemy/|cryptography/"
)


def without_unused(entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if not _UNUSED_FILES.search(entry[0])]


def without_orphans(binaries: list[Entry]) -> list[Entry]:
    """Drop the system's libraries that only a dropped plugin needed, such as all of GTK."""
    if sys.platform != "linux":
        return binaries
    system = {
        place
        for place, source, kind in binaries
        if kind == "BINARY"
        and re.match(r"(/usr)?/lib", source)
        and re.match(r"lib(?!python)[^/]*$", place)
    }
    users = [
        source
        for place, source, _ in binaries
        if place not in system and Path(source).is_absolute()
    ]
    needed = set(subprocess.run(["ldd", *users], capture_output=True, text=True).stdout.split())
    return [entry for entry in binaries if entry[0] not in system or entry[0] in needed]


def strip_symbols(binaries: list[Entry], folder: Path) -> None:
    """In the copies that are in `folder`."""
    if sys.platform == "linux" and shutil.which("strip"):
        copies = [folder / place for place, _, _ in binaries if _WITH_SYMBOLS.match(place)]
        subprocess.run(["strip", "--strip-unneeded", *copies], check=True)


def share_one_program(bundle: Path) -> None:
    """On Linux the two programs are the same bytes, so they can be one file with two names."""
    (bundle / "flightdesk-gui").unlink()
    (bundle / "flightdesk-gui").hardlink_to(bundle / "flightdesk")
