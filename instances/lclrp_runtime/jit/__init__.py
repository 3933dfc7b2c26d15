"""The Numba decorators of both solvers.

This folder is the only code that uses Numba's internals, which is why pyproject.toml gives Numba
an upper bound. Its public interfaces cannot switch off reference counting, compile a function only
as part of its callers, or check a cached file.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
from numba.np.unsafe.ndarray import to_fixed_tuple as fixed_tuple

from lclrp_runtime.jit.cache import CheckedCache
from lclrp_runtime.jit.kernels import EntryCompiler, StandIn, register_kernel
from lclrp_runtime.jit.pointers import call_at, floats_at
from lclrp_runtime.jit.reference import by_reference

__all__ = [
    "Row",
    "Table",
    "by_reference",
    "call_at",
    "entry",
    "fixed_tuple",
    "floats_at",
    "if_none",
    "inline",
    "kernel",
    "unless_none",
]

Function = TypeVar("Function", bound=Callable[..., Any])

# A NumPy record array, or one row of it. Its dtype, not its Python type, names the fields.
Table: TypeAlias = Any
Row: TypeAlias = Any

# Compiled code allocates nothing, so reference counting (_nrt) is off: on array arguments it can
# triple the cost of a small function.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Make a function callable from compiled code. Called from Python, it stays plain Python."""
    register_kernel(function, forceinline=False)
    return function


def inline(function: Function) -> Function:
    """Like `kernel`, for a small function on a hot path."""
    register_kernel(function, forceinline=True)
    return function


def unless_none(result: object) -> Callable[[Function], Function]:
    """Like `inline`, but a call whose first argument is None is just `result`.

    That is settled while compiling, so code for a feature costs nothing where it is not used.
    """

    def decorate(function: Function) -> Function:
        register_kernel(function, forceinline=True, stand_in=StandIn(result, for_none=True))
        return function

    return decorate


def if_none(result: object, forceinline: bool = False) -> Callable[[Function], Function]:
    """Like `kernel`, but a call whose first argument is anything but None is just `result`."""

    def decorate(function: Function) -> Function:
        register_kernel(function, forceinline, StandIn(result, for_none=False))
        return function

    return decorate


def entry(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code between runs."""
    if numba.config.DISABLE_JIT:
        return function
    compiled = numba.njit(pipeline_class=EntryCompiler, **_OPTIONS)(function)
    compiled._cache = CheckedCache(function)
    return cast(Function, compiled)
