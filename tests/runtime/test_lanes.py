"""The vector instructions against NumPy."""

import numba
import numpy as np

from lclrp_runtime.jit import lanes


@numba.njit
def answers(row, other, bits, bar, mask):
    above = lanes.lanes_above(row, bar)
    with_sum = lanes.lanes_with_sum_above(row, np.float32(2), other, bar)
    return above, with_sum, lanes.lanes_sharing(bits, mask), lanes.last_lane(above | 1)


def test_each_answer_has_a_bit_for_each_place():
    draw, places = np.random.default_rng(0), 2 ** np.arange(lanes.LANES)
    for _ in range(50):
        row, other = draw.choice(np.float32([-1, 0, 1, 2, np.inf, np.nan]), (2, lanes.LANES))
        bits = np.uint32(1) << draw.integers(32, size=lanes.LANES, dtype=np.uint32)
        mask = draw.integers(2**32, dtype=np.uint32)
        above, with_sum, sharing, last = answers(row, other, bits, np.float32(1), mask)
        assert above == places @ (row > 1)
        assert with_sum == places @ (row + 2 * other > 1)
        assert sharing == places @ (bits & mask != 0)
        assert last == max(np.flatnonzero(row > 1), default=0)
