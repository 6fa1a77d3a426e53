"""What every test shares: private folders, warm workers, a server, and settings that save time."""

import contextlib
import gc
import multiprocessing
import os
import shutil
import sys
import tempfile
from pathlib import Path

import platformdirs
import pytest

ROOT = Path(__file__).parents[1]
MACHINE_CODE = ROOT / ".pytest_cache" / "numba"
MEMORY_DISK = Path("/dev/shm")
REAL_CONTEXT = multiprocessing.get_context


def keep_machine_code():
    """Between runs, because compiling the kernels takes longer than most tests."""
    if "NUMBA_CACHE_DIR" not in os.environ:
        os.environ["NUMBA_CACHE_DIR"] = str(MACHINE_CODE)
        # The install has compiled them already. Code of other sources has other names.
        with contextlib.suppress(OSError):
            shutil.copytree(platformdirs.user_cache_dir("flightdesk", False), MACHINE_CODE)


def keep_bytecode():
    """Containers often forbid it, and each new process would then compile all that it imports."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    sys.dont_write_bytecode = False


def keep_temporary_files_in_memory():
    """Offices, projects and preferences wait for the disk at each write."""
    if "TMPDIR" not in os.environ and os.access(MEMORY_DISK, os.W_OK):
        may_run_programs = not os.statvfs(MEMORY_DISK).f_flag & os.ST_NOEXEC
        if may_run_programs and shutil.disk_usage(MEMORY_DISK).free > 2**31:
            os.environ["TMPDIR"] = tempfile.tempdir = str(MEMORY_DISK)


keep_machine_code()
keep_bytecode()
keep_temporary_files_in_memory()
# Processes that the tests start may import the tests' own modules.
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(ROOT)]))
gc.set_threshold(20_000, 10, 20)  # as in the window


def pytest_collection_finish():
    """The modules and the tests stay to the end, so no collection of garbage need walk them."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    """No test, and no process that one starts, writes to the user's own."""
    with pytest.MonkeyPatch.context() as patch:
        for kind in ("CONFIG", "DATA", "STATE", "CACHE"):
            patch.setenv(f"XDG_{kind}_HOME", str(tmp_path_factory.mktemp(kind.lower())))
        yield


@pytest.fixture(scope="session", autouse=True)
def warm_workers():
    with pytest.MonkeyPatch.context() as patch:
        if sys.platform == "linux":  # elsewhere a fork is impossible, or unsafe
            from tests.workers import fork_workers

            fork_workers(patch)
        yield


@pytest.fixture
def cold_workers(monkeypatch):
    """This test's workers start as a user's do. Ask for it before any fixture that starts one."""
    monkeypatch.setattr(multiprocessing, "get_context", REAL_CONTEXT)


@pytest.fixture(scope="session")
def server():
    """A real PostgreSQL server."""
    from tests.postgresql import serve

    yield from serve()
