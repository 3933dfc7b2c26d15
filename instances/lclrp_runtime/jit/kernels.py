"""Compiling a function only as a part of the entries that call it.

Numba optimises each function together with all that it calls, and makes machine code of the
result, so a function deep in a chain of calls is optimised once for every level above it. A kernel
stops at unoptimised LLVM code. The entry links all its kernels and optimises them once.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, NamedTuple

from llvmlite.binding import Linkage
from numba import typeof, types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typed_passes import NopythonRewrites
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.core.untyped_passes import InlineClosureLikes
from numba.extending import lower_builtin


class _UnlinkedLibrary(JITCodeLibrary):  # type: ignore[misc]
    """One kernel's own code, and the list of libraries that it needs."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True


class _EntryLibrary(JITCodeLibrary):  # type: ignore[misc]
    """An entry with private copies of its kernels, which the optimiser may then reshape freely."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class EntryCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: FunctionType) -> Any:
        # Numba tells symbols apart by counters, which repeat from one process to the next. Entries
        # that were cached by different processes must not end up with one name.
        digest = hashlib.sha256(str(self.state.args).encode()).hexdigest()[:12]
        named = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
        named.__qualname__ = f"{function.__qualname__}_{digest}"
        self.state.library = _EntryLibrary(self.state.targetctx.codegen(), named.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(named)


class _KernelFlags(compiler.Flags):  # type: ignore[misc]
    """Numba looks up every overload by these, and its own hash gathers all options each time."""

    def __hash__(self) -> int:
        return len(self._values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _KernelFlags) and self._values == other._values


class _KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        """A kernel has no closures and no expressions on whole arrays, so it skips their passes."""
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        idle = InlineClosureLikes, NopythonRewrites
        pipeline.passes = [step for step in pipeline.passes if step[0] not in idle]
        pipeline.finalize()
        return [pipeline]


class StandIn(NamedTuple):
    """The constant that replaces a call whose first argument is None, or one where it is not."""

    result: object
    for_none: bool


def register_kernel(
    function: Callable[..., Any], forceinline: bool, stand_in: StandIn | None = None
) -> None:
    result = stand_in.result if stand_in else None

    def skipped(arguments: tuple[Any, ...]) -> bool:
        return stand_in is not None and (arguments[0] == types.none) == stand_in.for_none

    @cache
    def compiled(arguments: tuple[Any, ...]) -> Any:
        return _compile(function, arguments, forceinline)

    class Template(AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            if skipped(arguments):
                return typeof(result)(*arguments)
            return None if keywords else compiled(tuple(map(_plain, arguments))).signature

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if skipped(signature.args):
            return context.get_constant_generic(builder, signature.return_type, result)
        callee = compiled(signature.args)
        _link(context.active_code_library, callee.library)
        return context.call_internal(builder, callee.fndesc, signature, arguments)

    infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(call)


def _plain(kind: Any) -> Any:
    """One version serves all integer arguments, whatever their width and if they are constant."""
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind


def _compile(function: Callable[..., Any], arguments: tuple[Any, ...], forceinline: bool) -> Any:
    flags = _KernelFlags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.error_model, flags.forceinline = False, "numpy", forceinline
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _UnlinkedLibrary(target.codegen(), function.__qualname__)
    return compiler.compile_extra(
        typing, target, function, arguments, None, flags, {}, library, _KernelCompiler
    )


def _link(caller: Any, callee: _UnlinkedLibrary) -> None:
    """The linker skips a function that nothing calls yet, so callees go after all their callers."""
    needed = [*caller._linking_libraries, callee, *callee._linking_libraries]
    caller._linking_libraries = list(dict.fromkeys(reversed(needed)))[::-1]
