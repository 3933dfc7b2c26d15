"""Gathering a solver's events into the smallest proof of the bound that they reach."""

import math
from dataclasses import dataclass, field

import numpy as np

from lclrp_instances import proof
from lclrp_instances.arrays import Arrays, Floats, Ints
from lclrp_mip.events import Branched, Priced

# Of a leaf's surplus over the proof's bound. The rest covers its rounding errors.
_SPARED = 0.99


@dataclass
class _Node:
    low: Floats
    high: Floats
    duals: list[Priced] = field(default_factory=list)
    branch: proof.Branch | None = None
    # The lower and the upper side. One that the solver never reached is missing.
    children: dict[bool, "_Node"] = field(default_factory=dict)
    # By the value of a depot's y and by depot: the best bound of any duals, and their place.
    bounds: Floats = field(default_factory=lambda: np.zeros(0))
    best: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    # What its subtree proves.
    proved: float = -math.inf


class ProofLog:
    def __init__(self, arrays: Arrays) -> None:
        self._rows = list[proof.Row]()
        self._nodes = [_Node(arrays.forced_open.astype(float), arrays.usable.astype(float))]
        zeros = proof.Leaf(customers=(0.0,) * arrays.customers)
        self.take(Priced(0, [], zeros, 0.0, arrays.depot_cost))

    def take(self, event: Branched | Priced) -> None:
        if isinstance(event, Priced):
            self._rows += event.new_rows
            self._nodes[event.node].duals.append(event)
        else:
            self._nodes.append(_Node(event.low, event.high))
            parent = self._nodes[event.parent]
            parent.branch, parent.children[event.is_upper] = event.branch, self._nodes[-1]

    def proof(self, enough: float) -> tuple[proof.Proof, float]:
        """With its bound, which is at most `enough`."""
        self._evaluate()
        target, stack = min(self._nodes[0].proved, enough), [self._nodes[0]]
        tree, numbers = list[proof.Node](), dict[int, int]()

        def leaf(duals: Priced, bound: float) -> proof.Node:
            # Lower duals are quicker to check, so a leaf gives up most of its surplus.
            own = np.array(duals.leaf.customers)
            sizes = np.abs(own) + np.abs(own).mean()
            own -= _SPARED * (bound - target) * sizes / (sizes.sum() or 1.0)
            rows = [(numbers.setdefault(row, len(numbers)), dual) for row, dual in duals.leaf.rows]
            return proof.Node(leaf=duals.leaf.replace(customers=own.tolist(), rows=rows))

        while stack:
            node = stack.pop()
            whole = [_bounds(duals, node).min(axis=0).max() for duals in node.duals]
            depot = int(node.bounds.min(axis=0).argmax())
            if max(whole) >= target:
                tree.append(leaf(node.duals[int(np.argmax(whole))], max(whole)))
            elif node.bounds[:, depot].min() >= target:
                weights = np.eye(len(node.low), dtype=int)[depot].tolist()
                tree.append(proof.Node(branch=proof.Branch(weights=weights, value=0)))
                tree += [
                    leaf(node.duals[node.best[y, depot]], node.bounds[y, depot]) for y in (0, 1)
                ]
            else:
                tree.append(proof.Node(branch=node.branch))
                stack += [node.children[True], node.children[False]]
        rows = tuple(self._rows[row] for row in numbers)
        return proof.Proof(format="lclrp-proof/1", rows=rows, tree=tuple(tree)), max(target, 0.0)

    def _evaluate(self) -> None:
        """Each node takes the best of its parent's duals and its own. Parents come first."""
        for node in self._nodes:
            tables = np.array([_bounds(duals, node) for duals in node.duals])
            useful, places = np.unique(tables.argmax(axis=0), return_inverse=True)
            node.duals = [node.duals[index] for index in useful]
            node.bounds, node.best = tables.max(axis=0), places.reshape(2, -1)
            for child in node.children.values():
                child.duals += node.duals
        for node in reversed(self._nodes):
            sides = [child.proved for child in node.children.values()]
            split = min(sides) if len(sides) == 2 else -math.inf
            node.proved = max(split, float(node.bounds.min(axis=0).max()))


def _bounds(duals: Priced, node: _Node) -> Floats:
    """With each depot closed, and with it open. Infinite where the node rules that out."""
    terms = np.minimum(duals.reduced * node.low, duals.reduced * node.high)
    regret = np.maximum(0.0, [-duals.reduced, duals.reduced]) * (node.low < node.high)
    excluded = np.array([node.low > 0, node.high < 1])
    return np.where(excluded, math.inf, duals.constant + math.fsum(terms) + regret)
