"""The cache of machine code, on two small kernels of which `late` borrows from `early`."""

import importlib
import sys

import pytest

JIT = "from flightdesk.solve.search.kernel.jit import entry, inline\n"
SOURCES = {
    "early/kernel/step.py": "STEP = 1\n",
    "early/kernel/shared.py": f"{JIT}from toy.early.kernel.step import STEP\n"
    "@inline\ndef up(x): return x + STEP\n",
    "early/kernel/run.py": f"{JIT}from toy.early.kernel.shared import up\n"
    "@entry\ndef run(x): return up(x)\n",
    "late/kernel/run.py": f"{JIT}from toy.early.kernel.shared import up\n"
    "@entry\ndef run(x): return 2 * up(x)\n",
}
COMPILED, LOADED = "compiled", "loaded"


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports a kernel as a new process would, and tells its answer for 10 and how it came."""
    for name, text in SOURCES.items():
        (tmp_path / "toy" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "toy" / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def start(kernel):
        importlib.import_module("flightdesk.solve.search.kernel.cache")._cache_folder.cache_clear()
        run = importlib.import_module(f"toy.{kernel}.kernel.run").run
        answer = run(10)
        for name in [name for name in sys.modules if name.split(".")[0] == "toy"]:
            del sys.modules[name]
        return answer, LOADED if run.stats.cache_hits else COMPILED

    return start


def one_bit_wrong(content):
    place = content.index(b"toy")
    return content[:place] + b"u" + content[place + 1 :]


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda code: code[: len(code) // 2], lambda code: code[::-1], one_bit_wrong],
    ids=["empty", "truncated", "garbage", "one bit"],
)
def test_a_damaged_file_is_compiled_again_and_mended(start, tmp_path, damage):
    assert start("late") == (22, COMPILED)
    (file,) = tmp_path.glob("cache/*/*")
    file.write_bytes(damage(file.read_bytes()))
    assert [start("late"), start("late")] == [(22, COMPILED), (22, LOADED)]


def test_another_functions_file_is_not_taken(start, tmp_path):
    start("early"), start("late")
    early, late = sorted(tmp_path.glob("cache/*/*"))
    late.write_bytes(early.read_bytes())
    assert start("late") == (22, COMPILED)


def test_a_folder_in_a_files_place_costs_only_time(start, tmp_path):
    start("late")
    (file,) = tmp_path.glob("cache/*/*")
    file.unlink()
    file.mkdir()
    assert start("late") == (22, COMPILED)
    assert list(tmp_path.glob("cache/*/*")) == [file]


def test_a_cache_folder_that_cannot_be_made_costs_only_time(start, tmp_path):
    (tmp_path / "cache").touch()
    assert [start("late"), start("late")] == [(22, COMPILED)] * 2


@pytest.mark.parametrize(
    ("changed", "line", "early", "late"),
    [
        ("late/kernel/run.py", "# more", (11, LOADED), (22, COMPILED)),
        ("early/kernel/run.py", "# more", (11, COMPILED), (22, LOADED)),
        ("early/kernel/step.py", "STEP = 5", (15, COMPILED), (30, COMPILED)),
    ],
)
def test_a_change_recompiles_the_kernels_that_use_it(start, tmp_path, changed, line, early, late):
    start("early"), start("late")
    (tmp_path / "toy" / changed).write_text(SOURCES[changed] + line)
    assert (start("early"), start("late")) == (early, late)
