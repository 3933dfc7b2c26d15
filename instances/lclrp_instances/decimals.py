"""Short floats, read as the decimals that they show.

A float32 that prints as 0.1 is 0.10000000149 when widened, and ten of those overfill a capacity
of 1.
"""

from typing import Any

import numpy as np

_PLAIN = {float, int, type(None)}
# Up to here, a whole number is what was meant, even if it prints with fewer digits.
_LARGEST_WHOLE = 2**32


def as_shown(values: Any) -> Any:
    """A number, a list, an array or a data frame, with its short floats widened."""
    if isinstance(values, np.float16 | np.float32):
        return float(_widened(np.array([values]))[0])
    if isinstance(values, list | tuple):
        return values if set(map(type, values)) <= _PLAIN else [*map(as_shown, values)]
    if hasattr(values, "iloc") and values.ndim == 2 and values.size:
        # As one array, a short column would be widened to suit the others.
        return np.column_stack([as_shown(column) for _, column in values.items()])
    if not hasattr(values, "__array__") or isinstance(values, np.generic):
        return values
    array = np.asarray(values)
    if array.dtype == object:
        return as_shown(array.tolist())
    return _widened(array) if array.dtype in (np.float16, np.float32) else values


def _widened(short: Any) -> Any:
    wide = np.array(short, dtype=float)
    inexact = (wide != np.floor(wide)) | (np.abs(wide) > _LARGEST_WHOLE)
    wide[inexact] = short[inexact].astype("S24").astype(float)
    return wide
