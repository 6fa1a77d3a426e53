"""Where a kernel's machine code is kept between runs.

Numba's own cache notices no change in a callee, and trusts what it reads: an empty file raises,
and one wrong byte can crash the process. Here a file that fails its checksum is compiled again.
"""

import ast
import contextlib
import functools
import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

_TOOLS = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
_SEAL = hashlib.sha256().digest_size


class MachineCode(NullCache):  # type: ignore[misc]
    """One function's cache, as numba's dispatcher asks for it: a file for each signature."""

    def __init__(self, function: Callable[..., Any]) -> None:
        source = Path(function.__code__.co_filename)
        self._folder = _cache_folder(source.parent, function.__module__.count("."))
        self._name = f"{source.stem}.{function.__name__}"
        self._line = function.__code__.co_firstlineno

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        path = self._path(signature, context)
        try:
            content = path.read_bytes()
        except OSError:
            return None
        seal, code = content[:_SEAL], content[_SEAL:]
        if seal != _seal(path, code):
            return None
        return CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # addresses that hold in this process alone
            return
        path, code = self._path(signature, compiled.target_context), dumps(compiled._reduce())
        unfinished = path.with_suffix(f".{uuid.uuid4().hex[:8]}")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            unfinished.write_bytes(_seal(path, code) + code)
            unfinished.replace(path)
        except OSError:  # a full or read-only disk costs only the next start its speed
            with contextlib.suppress(OSError):
                unfinished.unlink()

    def _path(self, signature: Any, context: Any) -> Path:
        key = (self._line, signature, context.codegen().magic_tuple(), _TOOLS)
        return self._folder / f"{self._name}-{_short_hash(repr(key).encode())}.bin"


def can_be_kept(function: Callable[..., Any]) -> bool:
    """Only source on disk tells when the machine code is out of date."""
    return Path(function.__code__.co_filename).is_file() and not function.__closure__


@functools.cache
def _cache_folder(kernel: Path, depth: int) -> Path:
    """A folder for this version of one kernel, which lies `depth` packages below its root."""
    sources = _with_borrowed(sorted(kernel.glob("*.py")), root=(kernel, *kernel.parents)[depth])
    version = _short_hash(b"".join(path.read_bytes() for path in sources))
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("flightdesk", False)
    return Path(base) / f"{kernel.parent.name}-{version}"


def _with_borrowed(own: list[Path], root: Path) -> list[Path]:
    """A kernel's sources, and those of other kernels that they import, however indirectly."""
    sources = list(own)
    for source in sources:  # grows as it is walked
        for module in _imports(source):
            path = root.joinpath(*module.split(".")).with_suffix(".py")
            if path.parent.name == "kernel" and path not in sources and path.is_file():
                sources.append(path)
    return sources


def _imports(source: Path) -> Iterator[str]:
    for node in ast.parse(source.read_bytes()).body:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def _seal(path: Path, code: bytes) -> bytes:
    """Covers the name too, so that sound code under another function's name is refused."""
    return hashlib.sha256(os.fsencode(f"{path.parent.name}/{path.name}") + code).digest()


def _short_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
