"""Numba tools for the kernels: decorators, random numbers, and passing a board by reference."""

# mypy: allow-subclassing-any, allow-untyped-decorators

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model
from numpy.typing import NDArray

from flightdesk.solve.jit_cache import enable_cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime there is no reference counting, which would cost more than the loops.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": True}
_INTERNAL = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def entry(function: Function) -> Function:
    """Compile and cache a kernel function that Python calls.

    It releases the GIL, so that a stop request can be noticed while it runs.
    """
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    enable_cache(compiled)
    return cast(Function, compiled)


def inner(function: Function, forceinline: bool = False) -> Function:
    """Compile a function that only other compiled code calls."""
    compiled = numba.njit(forceinline=forceinline, **_OPTIONS, **_INTERNAL)(function)
    if template := getattr(compiled, "get_call_template", None):
        # Numba would compile the function again for each constant that it is called with.
        compiled.get_call_template = lambda args, keywords: template(
            tuple(map(types.unliteral, args)), keywords
        )
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """Like `inner`, but always inlined: for small functions in hot loops."""
    return inner(function, forceinline=True)


@inline
def below(run: NDArray[Any], count: int) -> int:
    """A random number from 0 to `count` - 1, by a 64-bit linear congruential generator.

    Its state is in the board's `run` record, so that runs in other threads cannot disturb it.
    """
    state = run[0]["random"] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    run[0]["random"] = state
    return (np.int64(state >> np.uint64(33)) * count) >> 31  # type: ignore[return-value]


@intrinsic
def refer_to(context: Any, fields: Any) -> Any:
    """A pointer to a named tuple, with its fields, valid until the calling function returns.

    Numba copies a tuple of arrays field by field at every call, which triples the compile time.
    """

    def store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(fields)(fields), store


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return "Reference", ()


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _FieldType(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: Any, field: str) -> Any:
        return kind.target[kind.target.fields.index(field)]


@lower_getattr_generic(_Reference)
def _load_field(context: Any, builder: Any, kind: Any, pointer: Any, field: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(field)))
