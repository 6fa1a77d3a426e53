"""Getting the compiled kernels ready: loading them from the cache, or compiling them first.

Compiling takes long, so it is done in a process of its own. That leaves the caller's GIL free, is
not lost when a worker is killed or a command ends, and goes on to the other kernels. Where no such
process can help, a thread compiles.
"""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from threading import Lock, Thread
from typing import TYPE_CHECKING

from flightdesk.solve.clock import Clock
from flightdesk.solve.result import COMPILING, PREPARING

if TYPE_CHECKING:
    from subprocess import Popen

# A kernel's name is that of the module whose `call_kernel` calls each of its entries once.
ALL_DAY = "flightdesk.solve.methods"
HOURS = "flightdesk.solve.duty.search"
ROTA = "flightdesk.rota.making.run"
TURNS = "flightdesk.turns.kernel.relaxation"
KERNELS = (ALL_DAY, HOURS, ROTA, TURNS)

_POLL_SECONDS = 0.02
_MOST_ENTRIES = 5  # of one kernel
_ROOM_NEEDED = 2_000_000  # bytes, for one kernel's machine code
_LOCK_SECONDS = 600
_READY = b"ready\n"


class Loading(Future[None]):
    """A future for the loading of one kernel into this process."""

    is_slow = False
    """Whether the kernel was not in the cache, and so has to be compiled."""
    phase = PREPARING
    """The phase to show: PREPARING, or COMPILING once another process compiles the kernel."""


_loadings: dict[str, Loading] = {}
_lock = Lock()


def start_loading(kernel: str) -> Loading:
    """Start loading the kernel in a thread, unless that was done before, and return at once."""
    with _lock:
        if kernel not in _loadings:
            _loadings[kernel] = Loading()
            Thread(target=_load, args=(kernel,), name="loading", daemon=True).start()
        return _loadings[kernel]


def wait_for(
    kernel: str,
    clock: Clock,
    on_phase: Callable[[str], object],
    if_slow: Callable[[], object] = lambda: None,
) -> None:
    """Return once the kernel is loaded. The clock is paused meanwhile, but a stop still raises.

    `if_slow` is called once if the kernel has to be compiled, so that a rough plan can be made.
    """
    loading, phase, is_slow = start_loading(kernel), "", False
    with clock.paused():
        while not loading.done():
            now = loading.phase  # read first, since the loader sets it after `is_slow`
            if loading.is_slow and not is_slow:
                is_slow = True
                if_slow()
            if now != phase:
                on_phase(phase := now)
            clock.check_stop()
            wait([loading], _POLL_SECONDS)
    loading.result()


def compile_all() -> None:
    """Return once every kernel is in the cache, and loaded here."""
    with ThreadPoolExecutor(2) as cores:
        list(cores.map(lambda kernel: start_loading(kernel).result(), KERNELS))


def compile_for_shipping(folder: Path, kernels: Sequence[str] = KERNELS) -> None:
    """Compile portable machine code into `folder`, for a bundle's `jit_cache.SHIPPED`."""
    import subprocess

    from flightdesk.solve.jit_cache import PORTABLE

    environment = _environment(folder.absolute())
    environment |= {"NUMBA_CPU_NAME": PORTABLE.name, "NUMBA_CPU_FEATURES": PORTABLE.features}

    def compile_one(kernel: str) -> None:
        subprocess.run(_command(kernel), env=environment, stdout=subprocess.DEVNULL, check=True)

    with ThreadPoolExecutor(2) as cores:
        list(cores.map(compile_one, kernels))
    for lock in folder.glob("*/lock"):
        lock.unlink()


def _load(kernel: str) -> None:
    loading, compiler = _loadings[kernel], None
    try:
        if folder := _load_if_cached(kernel):
            loading.is_slow = True
            if compiler := _start_compiler(kernel, folder):
                loading.phase = COMPILING
                assert compiler.stdout
                with compiler.stdout as said:
                    said.readline()
            _call(kernel)  # this compiles whatever the other process did not
    except BaseException as error:
        loading.set_exception(error)
    else:
        loading.set_result(None)
    if compiler:
        compiler.wait()


def _load_if_cached(kernel: str) -> Path | None:
    """Load the kernel and return None; if it is not cached, return its cache folder."""
    from flightdesk.solve.jit_cache import NotCached, cached_only

    try:
        with cached_only():
            _call(kernel)
    except NotCached as miss:
        return miss.folder
    return None


def _call(kernel: str) -> None:
    call_kernel = import_module(kernel).call_kernel
    for _ in range(_MOST_ENTRIES):
        with suppress(OSError):  # numba's own cache raises on a full disk, after compiling
            call_kernel()
            return
    call_kernel()


def _start_compiler(kernel: str, folder: Path) -> "Popen[bytes] | None":
    """Start a process that compiles this kernel, and then the others.

    Returns None in a bundle, which has no Python to start, and if the folder cannot be written.
    """
    import subprocess
    import tempfile

    if not Path(sys.executable or "").name.lower().startswith("python"):
        return None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as trial:
            trial.write(bytes(_ROOM_NEEDED))
        return subprocess.Popen(
            _command(kernel, *(other for other in KERNELS if other != kernel)),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=folder.parent,
            env=_environment(folder.parent),
            start_new_session=True,  # out of Ctrl-C's reach
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return None


def _command(*kernels: str) -> list[str]:
    return [sys.executable, "-P", "-m", "flightdesk.solve.kernels", *kernels]


def _environment(cache: Path) -> dict[str, str]:
    paths = os.pathsep.join(map(os.path.abspath, sys.path))
    return os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(cache)}


def _compile(first: str, *others: str) -> None:
    """The compiling process's work: compile `first`, tell the waiting parent, then `others`."""
    if folder := _load_if_cached(first):
        with _locked(folder, _LOCK_SECONDS):
            _call(first)
    with suppress(OSError):  # the caller has ended
        os.write(1, _READY)
    if sys.platform != "win32":
        os.nice(5)
    for kernel in others:
        if folder := _load_if_cached(kernel):
            with _locked(folder, 0) as is_ours:
                if is_ours:
                    _call(kernel)


@contextmanager
def _locked(folder: Path, seconds: float) -> Iterator[bool]:
    """Lock the folder against other compiling processes, and yield whether that succeeded.

    Waits up to `seconds` for the lock. SQLite's lock works on every system, and ends with its
    process.
    """
    import sqlite3

    folder.mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(folder / "lock", timeout=seconds)) as connection:
        try:
            connection.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error:
            yield False
        else:
            yield True


if __name__ == "__main__":
    _compile(*sys.argv[1:])
