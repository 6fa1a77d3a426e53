"""Where a kernel's machine code is kept between runs.

Numba's own cache notices no change in a callee, cannot be shipped, and trusts what it reads: one
wrong byte can crash the process. Here a file that fails its checksum is compiled again. That takes
some of numba's private parts, so where those have changed, numba's own cache is used after all.
"""

import functools
import hashlib
import logging
import os
import pickle
import platform
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite
import numba
import numpy as np
import platformdirs

SHIPPED = Path(__file__).with_name("machine_code")
"""The read-only folder in which a bundle has machine code for the PORTABLE processor."""


class Processor(NamedTuple):
    """A processor's name and comma-separated features, as LLVM spells them."""

    name: str
    features: str

    def can_run(self, other: "Processor") -> bool:
        return set(other.features.split(",")) <= {"", *self.features.split(",")}


PORTABLE = (
    Processor("x86-64-v3", "+avx,+avx2,+bmi,+bmi2,+f16c,+fma,+lzcnt,+movbe,+popcnt,+sse4.2")
    if platform.machine().lower() in ("x86_64", "amd64")
    else Processor("generic", "")
)

_TOOLS = (
    (sys.platform, platform.machine(), sys.version_info[:3]),
    (numba.__version__, llvmlite.__version__, np.__version__),
)
_SEAL_SIZE = hashlib.sha256().digest_size
_may_compile = ContextVar("may_compile", default=True)

log = logging.getLogger(__name__)


class NotCached(Exception):
    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.folder = folder
        """The cache folder in which the missing code will be kept."""


@contextmanager
def cached_only() -> Iterator[None]:
    """Within the block, a kernel call on this thread raises NotCached instead of compiling."""
    token = _may_compile.set(False)
    try:
        yield
    finally:
        _may_compile.reset(token)


def cache_home() -> Path:
    home = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("flightdesk", False)
    return Path(home).absolute()


def enable_cache(dispatcher: Any) -> None:
    function = dispatcher.py_func
    if function.__closure__ or not Path(function.__code__.co_filename).is_file():
        return  # only source on disk tells when the machine code is out of date
    if hasattr(getattr(dispatcher, "_cache", None), "load_overload") and not _has_failed():
        dispatcher._cache = _Cache(dispatcher)
    else:
        _use_numbas_cache(dispatcher)


def _use_numbas_cache(dispatcher: Any) -> None:
    with suppress(RuntimeError):  # it found no folder that it may write to
        dispatcher.enable_caching()


def _failure_mark() -> Path:
    """The path of a file that tells later runs that this cache fails with these tool versions."""
    return cache_home() / f"use-numbas-cache-{_short_hash(repr(_TOOLS).encode())}"


def _has_failed() -> bool:
    with suppress(OSError):
        return _failure_mark().exists()
    return False


class _Cache:
    """A replacement for numba's cache of one function, with a file for each signature."""

    def __init__(self, dispatcher: Any) -> None:
        code = dispatcher.py_func.__code__
        source = Path(code.co_filename)
        self._dispatcher, self._unused = dispatcher, dispatcher._cache
        self._version = _version_of(source.parent)
        self._name, self._line = f"{source.stem}.{code.co_name}", code.co_firstlineno

    def __getattr__(self, name: str) -> Any:
        """Pass any other attribute on to the dispatcher's original cache, which stores nothing."""
        return getattr(self._unused, name)

    def load_overload(self, *arguments: Any, **named: Any) -> Any:
        try:
            compiled = self._load(*arguments, **named)
        except Exception:
            self._give_up()
            return None
        if compiled is None and not _may_compile.get():
            raise NotCached(cache_home() / self._version)
        return compiled

    def save_overload(self, *arguments: Any, **named: Any) -> None:
        try:
            self._save(*arguments, **named)
        except Exception:
            self._give_up()

    def _give_up(self) -> None:
        log.debug("Numba's private parts have changed; using its own cache", exc_info=True)
        with suppress(OSError):
            cache_home().mkdir(parents=True, exist_ok=True)
            _failure_mark().touch()
        _use_numbas_cache(self._dispatcher)

    def _load(self, signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        processor = _processor(context)
        paths = [cache_home() / self._file(signature, processor)]
        if processor.can_run(PORTABLE):
            paths.append(SHIPPED / self._file(signature, PORTABLE))
        for path in paths:
            if code := _read(path):
                # Numba's cache refreshes the whole context, which only compiling needs.
                rtsys.initialize(context)
                return CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def _save(self, signature: Any, compiled: Any) -> None:
        from numba.core.serialize import dumps

        if not compiled.library.has_dynamic_globals:  # addresses that hold in this process alone
            file = self._file(signature, _processor(compiled.target_context))
            _write(cache_home() / file, dumps(compiled._reduce()))

    def _file(self, signature: Any, processor: Processor) -> Path:
        key = repr((self._line, signature, processor, _TOOLS))
        return Path(self._version, f"{self._name}-{_short_hash(key.encode())}.bin")


def _processor(context: Any) -> Processor:
    _, name, features = context.codegen().magic_tuple()
    return Processor(name, features)


@functools.cache
def _version_of(kernel: Path) -> str:
    """The name of a kernel's cache folder, with a hash of the kernel's source files.

    A kernel is one folder, and uses compiled code from no other file but jit.py.
    """
    sources = [*sorted(kernel.glob("*.py")), Path(__file__).with_name("jit.py")]
    return f"{kernel.parent.name}-{_short_hash(b''.join(map(Path.read_bytes, sources)))}"


def _read(path: Path) -> bytes | None:
    try:
        content = path.read_bytes()
    except OSError:
        return None
    seal, code = content[:_SEAL_SIZE], content[_SEAL_SIZE:]
    return code if seal == _seal(path, code) else None


def _write(path: Path, code: bytes) -> None:
    unfinished = path.with_suffix(f".{uuid.uuid4().hex[:8]}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished.write_bytes(_seal(path, code) + code)
        unfinished.replace(path)
    except OSError:  # a full or read-only disk costs only the next start its speed
        with suppress(OSError):
            unfinished.unlink()


def _seal(path: Path, code: bytes) -> bytes:
    """The checksum of a cache file. It covers the name too, so a misnamed file is refused."""
    return hashlib.sha256(os.fsencode(f"{path.parent.name}/{path.name}") + code).digest()


def _short_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
