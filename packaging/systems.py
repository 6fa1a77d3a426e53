"""The systems for which Flightdesk's libraries come ready built."""

from __future__ import annotations

import platform
import re
import sys
import sysconfig
from typing import NamedTuple

OLDEST_MACOS = (15,)  # for cbcbox
OLDEST_GLIBC = {"x86_64": (2, 28), "aarch64": (2, 31)}  # for the oldest Qt that will do
_MACOS_UNTOLD = ((), (10, 16))  # what a Python built before macOS 11 is told of any later one


class System(NamedTuple):
    name: str
    """As in `sys.platform`."""
    processor: str
    """The one that this Python runs as, which under emulation is not the machine's."""
    version: tuple[int, ...] = ()
    """Of macOS, or of Linux's glibc."""


def this_system() -> System:
    name: str = sys.platform
    if name == "win32":
        return System(name, sysconfig.get_platform().removeprefix("win-"))
    processor = platform.machine() if sys.maxsize > 2**32 else "32-bit"
    version = platform.mac_ver()[0] if name == "darwin" else _glibc()
    return System(name, processor, tuple(map(int, re.findall(r"\d+", version)[:2])))


def obstacle(system: System) -> str | None:
    """Why Flightdesk cannot be installed there, and what would help."""
    name, processor, version = system
    if name == "win32":
        if processor == "amd64":
            return None
        kind = "Windows on ARM" if processor == "arm64" else "32-bit Python"
        return f"its solver, CBC, is not built for {kind}. Try the 64-bit (x64) Python for Windows"
    if name == "darwin":
        if version < OLDEST_MACOS and version not in _MACOS_UNTOLD:
            return f"its solver, CBC, needs macOS {OLDEST_MACOS[0]}, and this is {version[0]}"
        if processor != "arm64":
            return (
                "its compiler, Numba, is no longer built for Intel Macs. "
                "If this Mac has Apple silicon, use a Python that is built for it"
            )
        return None
    if name != "linux" or processor not in OLDEST_GLIBC:
        return f"its solver, CBC, is not built for {name} on {processor}"
    if version < OLDEST_GLIBC[processor]:
        oldest = ".".join(map(str, OLDEST_GLIBC[processor]))
        return f"its libraries need a Linux with glibc {oldest} or later"
    return None


def require(system: System) -> None:
    if reason := obstacle(system):
        sys.exit(f"Flightdesk cannot be installed here: {reason}. Nothing was changed.")


def _glibc() -> str:
    library, version = platform.libc_ver()
    return version if library == "glibc" else ""
