"""The bit in which a label counts each subset cut. Cuts whose memories lie apart share one."""

import numpy as np

from lclrp_instances.arrays import Floats
from lclrp_mip.branch_price.labels import CUT_BITS, PENALTY_PLACES
from lclrp_mip.branch_price.rows import SubsetCut
from lclrp_runtime.jit import Table

_NO_CUTS = np.zeros((), np.uint64)


class CutBits:
    """`cuts` go by row. Those in `unpriced` found no bit, so their duals must be 0.

    `kept` has the bits that survive each arc.
    """

    def __init__(self, nodes: int, cuts: dict[int, SubsetCut]) -> None:
        self.kept: Table = np.zeros((nodes, nodes), np.uint64) if cuts else _NO_CUTS
        self.unpriced: list[int] = []
        self._cuts = np.array(list(cuts), np.int64)
        self._last: tuple[bytes, tuple[Table, Floats]] | None = None
        # By node and bit: the row of the cut that holds it, and whether the node is one of three.
        self._row = np.full((nodes, CUT_BITS), -1)
        self._is_member = np.zeros((nodes, CUT_BITS), bool)
        for row, cut in cuts.items():
            free = np.flatnonzero((self._row[cut.nodes] < 0).all(axis=0))
            if not len(free):
                self.unpriced.append(row)
                continue
            self._row[cut.nodes, free[0]] = row
            self._is_member[list(cut.customers), free[0]] = True
            self.kept[tuple(cut.arcs)] |= np.uint64(1) << np.uint64(free[0])

    def marks(self, duals: Floats) -> tuple[Table, Floats]:
        """By node: the bits of the binding cuts that count a visit, and the table of penalties."""
        # All depots and types ask in turn, with the same duals.
        key, last = duals[self._cuts].tobytes(), self._last
        if last is None or last[0] != key:
            self._last = last = key, self._marks(duals)
        return last[1]

    def _marks(self, duals: Floats) -> tuple[Table, Floats]:
        charges = np.where(self._row >= 0, -duals[self._row], 0.0)
        penalty = np.zeros((len(charges), PENALTY_PLACES.max() + 1))
        penalty[:, PENALTY_PLACES] = charges
        counted = np.packbits(self._is_member & (charges > 0), axis=1, bitorder="little")
        return counted.view("<u8")[:, 0], penalty
