"""Numba decorators for both solvers, with a cache that notices every source edit."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import platformdirs
from numba.core.registry import CPUDispatcher

Function = TypeVar("Function", bound=Callable[..., Any])

# A NumPy record array, or one row of it. Its dtype, not its Python type, names the fields.
Table: TypeAlias = Any
Row: TypeAlias = Any

# Kernels allocate nothing, so reference counting (_nrt) is off: on array arguments it can triple
# the cost of a small function.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    """Compiles once for all integer arguments, not once for each width and each constant."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        plain = (numba.types.unliteral(arg) for arg in args)
        widened = (numba.int64 if _is_small_integer(arg) else arg for arg in plain)
        return super().get_call_template(tuple(widened), kws)


def _is_small_integer(kind: Any) -> bool:
    return isinstance(kind, numba.types.Integer) and kind.bitwidth < 64


def _internal(function: Function, **options: bool) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    settings = {"nopython": True, "no_cpython_wrapper": True, "boundscheck": None}
    return cast(Function, _Kernel(function, targetoptions=settings | _OPTIONS | options))


def kernel(function: Function) -> Function:
    """Compile a function that only compiled code may call."""
    return _internal(function)


def inline(function: Function) -> Function:
    """Like `kernel`, for a small function on a hot path."""
    return _internal(function, forceinline=True)


def entry(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code between runs."""
    compiled = numba.njit(**_OPTIONS)(function)
    if numba.config.DISABLE_JIT:
        return function
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder(function.__module__.partition(".")[0]))
    try:
        compiled.enable_caching()
    finally:
        numba.config.CACHE_DIR = users_folder
    return cast(Function, compiled)


def compile_once(
    package: str, exercise: Callable[[], object], announce: Callable[[], None]
) -> bool:
    """Run `exercise`, which calls every entry of `package`, unless they are cached already."""
    marker = cache_folder(package) / "compiled"
    if marker.exists():
        return False
    announce()
    exercise()
    marker.touch()
    return True


@cache
def cache_folder(package: str) -> Path:
    """A writable folder named after all that the package's machine code depends on.

    Numba's own key misses an edit to a callee in another file.
    """
    root = Path(str(sys.modules[package].__file__)).parent
    digest = hashlib.sha256()
    digest.update(f"{root} {sys.version} {numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for path in sorted([*root.rglob("*.py"), *Path(__file__).parent.glob("jit*.py")]):
        source = path.read_bytes()
        if b"lclrp_instances.jit" in source or path.name.startswith("jit"):
            digest.update(source)
    home = os.environ.get("LCLRP_CACHE") or platformdirs.user_cache_dir("lclrp")
    spare = Path(tempfile.gettempdir()) / f"lclrp-{_user()}"
    for base in (Path(home), spare):
        folder = base / f"{package}-{digest.hexdigest()[:16]}"
        try:
            base.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds code to be run, so another user's folder in a shared place won't do.
            if base == spare and base.stat().st_uid != _user():
                continue
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return Path(tempfile.mkdtemp(prefix="lclrp-"))


def _user() -> int:
    return os.getuid() if hasattr(os, "getuid") else 0
