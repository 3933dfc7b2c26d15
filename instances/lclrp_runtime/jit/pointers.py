"""Calls between machine code that is cached, and code that was compiled after it."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


def _call(typing_context: Any, address: Any, frame: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(frame)(context, builder, arguments[1]).data
        kind = ir.FunctionType(ir.DoubleType(), [data.type])
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), [data])

    return types.float64(types.int64, frame), generate


def _pointer(typing_context: Any, address: Any) -> Any:
    kind = types.CPointer(types.float64)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(kind))

    return kind(types.int64), generate


# Calls the `cfunc` at an address, with a pointer to an array's first number.
call_at = cast(Callable[[int, Any], float], intrinsic(_call))
floats_at = cast(Callable[[int], Any], intrinsic(_pointer))
