"""Random numbers from explicit state (SplitMix64), so that threads repeat exactly."""

import numpy as np

from lclrp_runtime.jit import Row, Table, inline, kernel


@inline
def mix(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def uniform(source: Row) -> float:
    """From [0, 1). `source` is any row with a `random` field."""
    source.random += np.uint64(0x9E3779B97F4A7C15)
    return float(np.int64(mix(source.random) >> np.uint64(11))) * 2.0**-53


@inline
def below(source: Row, limit: int) -> int:
    return int(uniform(source) * limit)


@kernel
def shuffle(source: Row, items: Table, count: int) -> None:
    for i in range(count - 1, 0, -1):
        j = below(source, i + 1)
        items[i], items[j] = items[j], items[i]
