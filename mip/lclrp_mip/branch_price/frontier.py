"""The nodes that cover all plans between them, and the bounds that follow from theirs."""

import math
from dataclasses import replace

import numpy as np

from lclrp_instances.arrays import Arrays, Floats
from lclrp_mip.branch_price.node import Node
from lclrp_mip.branch_price.rows import is_choice, routes


class Frontier:
    """A node that is retired has no more turns, but its bounds go on counting."""

    def __init__(self, arrays: Arrays) -> None:
        self._choice = is_choice(arrays)
        self._open: list[Node] = []
        self._retired = np.full((2, arrays.depots), math.inf)

    def __len__(self) -> int:
        return len(self._open)

    def add(self, node: Node) -> None:
        self._settle(node)
        self._open.append(node)

    def retire(self, node: Node) -> None:
        self._settle(node)
        self._retired = np.minimum(self._retired, node.by_depot)

    def retire_from(self, bound: float) -> None:
        for node in self._open:
            if node.bound >= bound:
                self.retire(node)
        self._open = [node for node in self._open if node.bound < bound]

    def _settle(self, node: Node) -> None:
        excluded = np.array([node.opening[0] > 0, node.opening[1] < 1]) & self._choice
        node.by_depot = np.where(excluded, math.inf, np.maximum(node.by_depot, node.bound))
        node.bound = float(node.by_depot.min(axis=0).max())

    @property
    def bound(self) -> float:
        """For all plans."""
        retired = float(self._retired.min(axis=0).max())
        return min(retired, self.open_bound)

    @property
    def open_bound(self) -> float:
        return min((node.bound for node in self._open), default=math.inf)

    def by_depot(self, retired: bool = True) -> Floats:
        """For the plans without each depot, and those with it."""
        rest = self._retired if retired else np.full_like(self._retired, math.inf)
        least: Floats = np.min([rest, *(node.by_depot for node in self._open)], axis=0)
        return least

    def take(self, below: float, case: tuple[int, int] | None = None) -> Node | None:
        """The newest node of least bound, for all plans or for one entry of `by_depot`."""
        bounds = [node.bound if case is None else node.by_depot[case] for node in self._open]
        if not bounds or not (least := min(bounds)) < below:
            return None
        return self._open.pop(len(bounds) - 1 - bounds[::-1].index(least))


def split_on_use(arrays: Arrays, node: Node, depot: int) -> list[Node]:
    """The node's plans without the depot, and those with it."""
    children = []
    for used in (0, 1):
        child = replace(node, opening=node.opening.copy(), by_depot=node.by_depot.copy())
        child.bound = max(node.bound, float(node.by_depot[used, depot]))
        child.by_depot[1 - used, depot] = math.inf
        if is_choice(arrays)[depot]:
            child.opening[:, depot] = used
        else:
            limits = (1.0, math.inf) if used else (-math.inf, 0.0)
            child.rows = [*node.rows, routes(arrays.customers, depot=depot).within(*limits)]
        children.append(child)
    return children
