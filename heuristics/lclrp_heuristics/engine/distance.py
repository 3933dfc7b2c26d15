"""The distance between two sites: looked up, or computed where a matrix would miss the cache."""

import math

import numpy as np

from lclrp_heuristics.engine.tables import (
    MATRIX,
    ROUND_DOWN,
    ROUND_NEAREST,
    ROUND_UP,
    SPHERE,
    State,
)
from lclrp_instances.arrays import ROUNDING_GUARD
from lclrp_runtime.jit import Row, inline, kernel


@inline
def distance(s: State, origin: int, destination: int) -> float:
    if s.scalars.metric == MATRIX:
        return float(s.matrix[np.uint32(origin), np.uint32(destination)])
    return _between(s.scalars, s.site[np.uint32(origin)], s.site[np.uint32(destination)])


@kernel
def _between(scalars: Row, a: Row, b: Row) -> float:
    straight = math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2)
    if scalars.metric == SPHERE:
        straight = math.asin(min(straight / 2, 1.0))
    length = scalars.scale * straight
    if scalars.rounding == ROUND_UP:
        length = abs(np.ceil(length - ROUNDING_GUARD))
    elif scalars.rounding == ROUND_DOWN:
        length = np.floor(length + ROUNDING_GUARD)
    elif scalars.rounding == ROUND_NEAREST:
        length = np.floor(length + 0.5)
    return float(length)
