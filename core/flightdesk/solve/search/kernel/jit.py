"""How every kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from flightdesk.solve.search.kernel.cache import MachineCode, can_be_kept

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime there is no reference counting, which would cost more than the loops.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": True}
_INTERNAL = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def entry(function: Function) -> Function:
    """Called from Python, and cached. It frees the GIL, so that Stop is heard meanwhile."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    if can_be_kept(function):
        compiled._cache = MachineCode(function)
    return cast(Function, compiled)


def inner(function: Function, forceinline: bool = False) -> Function:
    """Called from compiled code alone."""
    compiled = numba.njit(forceinline=forceinline, **_OPTIONS, **_INTERNAL)(function)
    template = compiled.get_call_template
    # Numba would compile the function again for each constant that it is called with.
    compiled.get_call_template = lambda args, keywords: template(
        tuple(map(numba.types.unliteral, args)), keywords
    )
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """For small functions in hot loops."""
    return inner(function, forceinline=True)
