"""Rounded copies of each node's latest labels, sixteen to a block, to find a dominating one fast.

The sieve only names suspects. If it misses one, a needless label is kept, and nothing is lost.
"""

import math

import numpy as np

from lclrp_mip.branch_price.labels import Side
from lclrp_runtime.jit import Row, Table, inline
from lclrp_runtime.jit.lanes import LANES, lanes_above, lanes_sharing, lanes_with_sum_above
from lclrp_runtime.records import layout

# `label` has the places of the originals.
_BLOCK = layout(
    f4=" ".join(f"{name}[{LANES}]" for name in ("cost", "length", "peak", "picked", "earliest")),
    u4=f"memory[{LANES}]",
    i4=f"label[{LANES}]",
)
_CACHE_LINE = 64


def empty_sieve(nodes: int, most_labels: int) -> tuple[Table, Table, Table]:
    """A side's `block`, `block_floor` and `copies`. Each node has a ring of blocks.

    A block's floor is the least cost up to its last copy, and `copies` counts each node's.
    """
    blocks = 2 ** int(math.log2(max(8, 2 * most_labels / nodes / LANES)))
    size = nodes * blocks * _BLOCK.itemsize
    space = np.zeros(size + _CACHE_LINE, np.uint8)
    ring = space[-space.ctypes.data % _CACHE_LINE :][:size].view(_BLOCK).reshape(nodes, blocks)
    return ring, np.zeros(ring.shape, np.float32), np.zeros(nodes, np.int64)


@inline
def copy_label(s: Side, limits: Row | None, j: int, index: int) -> None:
    label, wrap = s.label[index], s.block.shape[1] - 1
    number, lane = s.copies[j] // LANES, s.copies[j] % LANES
    block, cost = s.block[j, number & wrap], np.float32(label.cost)
    block.cost[lane], block.length[lane] = cost, label.length
    block.peak[lane], block.picked[lane] = label.peak, label.picked
    block.memory[lane], block.label[lane] = _folded(label.memory), index
    if limits is not None:
        block.earliest[lane] = label.earliest
    if s.copies[j]:
        cost = min(cost, s.block_floor[j, (s.copies[j] - 1) // LANES & wrap])
    s.block_floor[j, number & wrap] = cost
    s.copies[j] += 1


@inline
def cleared(s: Side, limits: Row | None, block: Row, new: Row) -> int:
    """The lanes whose labels are too dear, heavy, late or mindful to dominate the new one."""
    rules, cost = s.rules, np.float32(new.cost)
    riding = np.float32(rules.length_weight * (rules.capacity - new.peak))
    bar = cost + riding * np.float32(new.length)
    lanes = lanes_above(block.cost, cost)
    lanes |= lanes_with_sum_above(block.cost, riding, block.length, bar)
    lanes |= lanes_above(block.peak, np.float32(new.peak))
    lanes |= lanes_above(block.picked, np.float32(new.picked))
    lanes |= lanes_sharing(block.memory, ~_folded(new.memory | ~rules.memory_mask))
    if limits is not None:
        latest = new.earliest if limits.has_deadlines else math.inf
        lanes |= lanes_above(block.earliest, np.float32(latest))
    return lanes


@inline
def _folded(memory: np.uint64) -> np.uint32:
    return np.uint32((memory | memory >> np.uint64(32)) & np.uint64(2**32 - 1))
