"""Compiling, caching and shipping machine code, on two toy kernels."""

import importlib
import shutil
import sys
import time

import pytest
from numba.core.config import reload_config

from flightdesk.solve import jit_cache, kernels
from flightdesk.solve.clock import Clock
from flightdesk.solve.result import COMPILING as COMPILING_PHASE
from flightdesk.solve.result import PREPARING

JIT = "from flightdesk.solve.jit import entry, inline\n"
CALL = "def call_kernel(): run(10)\n"
SOURCES = {
    "early/kernel/step.py": f"{JIT}@inline\ndef up(x): return x + 1\n",
    "early/kernel/run.py": f"{JIT}from toy.early.kernel.step import up\n"
    f"@entry\ndef run(x): return up(x)\n{CALL}",
    "late/kernel/run.py": f"{JIT}@entry\ndef run(x): return 2 * x + 2\n{CALL}",
}
EARLY, LATE = "toy.early.kernel.run", "toy.late.kernel.run"
COMPILED, LOADED = "compiled", "loaded"


def forget_toys():
    for name in [name for name in sys.modules if name.split(".")[0] == "toy"]:
        del sys.modules[name]
    jit_cache._version_of.cache_clear()


def start(kernel):
    """Runs a kernel as a new process would, and tells its answer for 10 and how it came."""
    run = importlib.import_module(kernel).run
    answer = run(10)
    forget_toys()
    return answer, LOADED if run.stats.cache_hits else COMPILED


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    for name, text in SOURCES.items():
        (tmp_path / "toy" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "toy" / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    reload_config()
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(kernels, "KERNELS", (EARLY, LATE))
    monkeypatch.setattr(kernels, "_loadings", {})
    yield tmp_path / "cache"
    forget_toys()


def one_bit_wrong(content):
    place = content.index(b"toy")
    return content[:place] + b"u" + content[place + 1 :]


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda code: code[: len(code) // 2], lambda code: code[::-1], one_bit_wrong],
    ids=["empty", "truncated", "garbage", "one bit"],
)
def test_a_damaged_file_is_compiled_again_and_mended(cache, damage):
    assert start(LATE) == (22, COMPILED)
    (file,) = cache.glob("*/*")
    file.write_bytes(damage(file.read_bytes()))
    assert [start(LATE), start(LATE)] == [(22, COMPILED), (22, LOADED)]


def test_another_functions_file_is_not_taken(cache):
    start(EARLY), start(LATE)
    early, late = sorted(cache.glob("*/*"))
    late.write_bytes(early.read_bytes())
    assert start(LATE) == (22, COMPILED)


def test_a_folder_in_a_files_place_costs_only_time(cache):
    start(LATE)
    (file,) = cache.glob("*/*")
    file.unlink()
    file.mkdir()
    assert start(LATE) == (22, COMPILED)
    assert list(cache.glob("*/*")) == [file]


def test_a_change_in_a_callee_recompiles_its_kernel_alone(tmp_path):
    start(EARLY), start(LATE)
    step = "early/kernel/step.py"
    (tmp_path / "toy" / step).write_text(SOURCES[step].replace("+ 1", "+ 5"))
    assert (start(EARLY), start(LATE)) == ((15, COMPILED), (22, LOADED))


@pytest.mark.parametrize("step", ["_load", "_save"])
def test_numbas_own_cache_takes_over_when_a_private_part_has_changed(monkeypatch, cache, step):
    def moved(*_):
        raise AttributeError("numba has renamed it")

    monkeypatch.setattr(jit_cache._Cache, step, moved)
    answers = [start(LATE) for _ in range(3)]
    assert (answers[0], answers[2]) == ((22, COMPILED), (22, LOADED))
    assert not list(cache.glob("*/*.bin"))


def test_numbas_own_cache_takes_over_when_a_dispatcher_has_no_place_for_ours(monkeypatch, cache):
    monkeypatch.delattr("numba.core.caching.NullCache.load_overload")
    monkeypatch.delattr("numba.core.caching._Cache.load_overload")
    assert [start(LATE), start(LATE)] == [(22, COMPILED), (22, LOADED)]
    assert not list(cache.glob("*/*.bin"))


def test_shipped_code_serves_from_any_path_unless_the_processor_is_too_old(
    tmp_path, monkeypatch, cache
):
    kernels.compile_for_shipping(tmp_path / "built", [LATE])
    shipped = shutil.move(tmp_path / "built", tmp_path / "installed")
    files = list(shipped.rglob("*.*"))
    monkeypatch.setattr(jit_cache, "SHIPPED", shipped)
    features = jit_cache.PORTABLE.features
    monkeypatch.setattr(jit_cache, "_processor", lambda _: jit_cache.Processor("new", features))
    assert start(LATE) == (22, LOADED) and not cache.exists()
    if features:
        monkeypatch.setattr(jit_cache, "_processor", lambda _: jit_cache.Processor("old", "-avx"))
        assert [start(LATE), start(LATE)] == [(22, COMPILED), (22, LOADED)]
    assert list(shipped.rglob("*.*")) == files


def test_another_process_compiles_the_kernel_that_is_waited_for_and_then_the_rest(cache):
    events, clock, times = [], Clock(1e-3), set()

    def note(event):
        events.append(event)
        times.add(clock.seconds)

    kernels.wait_for(LATE, clock, note, if_slow=lambda: note("slow"))
    assert len(times) == 1, "the clock ran while the kernel was compiled"
    assert [event for event in events if event != PREPARING] == ["slow", COMPILING_PHASE]
    assert sys.modules[LATE].run.stats.cache_hits
    deadline = time.monotonic() + 60
    while not list(cache.glob("early-*/*.bin")) and time.monotonic() < deadline:
        time.sleep(0.02)
    assert start(EARLY) == (11, LOADED)


def test_without_a_cache_folder_a_thread_compiles_and_promises_nothing(cache):
    cache.touch()
    phases = []
    kernels.wait_for(LATE, Clock(1e-3), phases.append)
    assert COMPILING_PHASE not in phases and sys.modules[LATE].run.signatures
    forget_toys()
    assert start(LATE) == (22, COMPILED)
