"""Testing a row of sixteen numbers in one step. Each answer has a bit for each place in the row.

The compiler does not find these vector instructions from a loop.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.extending import intrinsic

LANES = 16


def _row(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    vector = ir.VectorType(context.get_data_type(kind.dtype), LANES)
    return builder.load(builder.bitcast(data, vector.as_pointer()), align=4)


def _spread(builder: Any, value: Any) -> Any:
    blank = ir.Constant(ir.VectorType(value.type, LANES), None)
    first = builder.insert_element(blank, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, blank, ir.VectorType(ir.IntType(32), LANES)(None))


def _bits(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), ir.IntType(64))


def _compiled_above(typing_context: Any, row: Any, bar: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, bars = _row(context, builder, row, arguments[0]), _spread(builder, arguments[1])
        return _bits(builder, builder.fcmp_ordered(">", values, bars))

    return types.int64(row, types.float32), generate


def _compiled_sum_above(typing_context: Any, row: Any, factor: Any, other: Any, bar: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        others = _row(context, builder, other, arguments[2])
        scaled = builder.fmul(_spread(builder, arguments[1]), others)
        sums = builder.fadd(_row(context, builder, row, arguments[0]), scaled)
        return _bits(builder, builder.fcmp_ordered(">", sums, _spread(builder, arguments[3])))

    return types.int64(row, types.float32, other, types.float32), generate


def _compiled_sharing(typing_context: Any, row: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = _row(context, builder, row, arguments[0])
        shared = builder.and_(values, _spread(builder, arguments[1]))
        return _bits(builder, builder.icmp_unsigned("!=", shared, shared.type(None)))

    return types.int64(row, types.uint32), generate


def _compiled_last(typing_context: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sub(ir.IntType(64)(63), builder.ctlz(arguments[0], ir.IntType(1)(0)))

    return types.int64(types.int64), generate


def _packed(flags: Any) -> int:
    return int(flags @ (1 << np.arange(LANES)))


def _above(row: Any, bar: Any) -> int:
    return _packed(row > bar)


def _sum_above(row: Any, factor: Any, other: Any, bar: Any) -> int:
    return _packed(row + factor * other > bar)


def _sharing(row: Any, bits: Any) -> int:
    return _packed(row & bits != 0)


def _last(bits: int) -> int:
    return int(bits).bit_length() - 1


def _either(in_python: Callable[..., int], compiled: Callable[..., Any]) -> Callable[..., int]:
    return in_python if config.DISABLE_JIT else cast(Callable[..., int], intrinsic(compiled))


# For rows of float32: where `row > bar`, and where `row + factor * other > bar`.
lanes_above = _either(_above, _compiled_above)
lanes_with_sum_above = _either(_sum_above, _compiled_sum_above)
# For a row of uint32: where it has any of the bits.
lanes_sharing = _either(_sharing, _compiled_sharing)
# The highest place in an answer.
last_lane = _either(_last, _compiled_last)
