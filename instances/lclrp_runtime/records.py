"""Record arrays, which give compiled code tables with named fields."""

import math
from typing import Any

import numpy as np

_MARGIN_BYTES = 128


def layout(**names_by_type: str) -> np.dtype[np.void]:
    """`layout(f8="cost excess[2]", i4="size")` has a float, a row of two floats, and an integer."""
    fields: list[Any] = []
    for kind, names in names_by_type.items():
        for name, _, length in (word.rstrip("]").partition("[") for word in names.split()):
            fields.append((name, kind, (int(length),)) if length else (name, kind))
    return np.dtype(fields, align=True)


def table(dtype: np.dtype[np.void], *shape: int) -> Any:
    """With room on both sides, so that two threads' small tables never share a cache line."""
    margin = -(-_MARGIN_BYTES // dtype.itemsize)
    return np.zeros(math.prod(shape) + 2 * margin, dtype)[margin:-margin].reshape(shape)


def row(dtype: np.dtype[np.void]) -> Any:
    return table(dtype, 1).view(np.recarray)[0]
