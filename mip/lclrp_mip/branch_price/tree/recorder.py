"""The tree's steps in the terms of a proof's file, sent as events while it grows."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from lclrp_instances import proof
from lclrp_instances.arrays import Arrays, Floats, Ints
from lclrp_instances.errors import InputError
from lclrp_mip.branch_price.master.lp import Master
from lclrp_mip.branch_price.model.rows import IMPLIED, AnyRow, Row, SubsetRowCut, flows
from lclrp_mip.branch_price.node import Node
from lclrp_mip.events import Branched, Emit, Priced
from lclrp_verify.proof.problem import InvalidProofError, Problem, below
from lclrp_verify.proof.rows import inequality

# The checker rounds against us. So each customer's dual is lowered by this share of all that the
# duals could take off one arc, which is many times what rounding takes from a route.
_MARGIN = 2e-10


class Recorder:
    def __init__(self, emit: Emit, arrays: Arrays) -> None:
        self._emit, self._arrays, self._problem = emit, arrays, Problem(arrays.instance)
        # The number of each node but the root, by the side that leads to it.
        self._nodes, self._count = WeakKeyDictionary[Row, int](), 0
        self._rows = dict[proof.Row, int]()
        self._stated = WeakKeyDictionary[AnyRow, tuple[proof.Row, float]]()
        # The last bounds by depot that were sent. Duals that raise none of them are of no use.
        self._sent: tuple[int, Floats] | None = None

    def admitted(self, rows: list[AnyRow]) -> list[AnyRow]:
        """Some cuts rest on volume or time, which the checker's knapsacks leave out."""
        return [row for row in rows if _is_implied(row) or self._is_checkable(row)]

    def node(self, node: Node) -> int:
        parent = 0
        for side, openings in node.branches:
            if side not in self._nodes:
                self._count += 1
                self._nodes[side], is_upper = self._count, side.low > -math.inf
                self._emit(Branched(parent, self._branch(side), is_upper, *openings))
            parent = self._nodes[side]
        return parent

    def duals(self, node: Node, master: Master, duals: Floats) -> None:
        """No route may have a negative reduced cost under them."""
        number, n, rows = self.node(node), self._arrays.customers, master.rows
        if self._sent and self._sent[0] == number and (self._sent[1] >= node.by_depot).all():
            return
        self._sent, known = (number, node.by_depot), len(self._rows)
        depths = {side: depth for depth, (side, _) in enumerate(node.branches)}
        on_rows, on_branches, size = [], [0.0] * len(depths), float(np.abs(duals[:n]).max())
        for index in (n + np.flatnonzero(duals[n:])).tolist():
            row, dual = rows.rows[index], abs(float(duals[index]))
            if isinstance(row, Row) and row in depths:
                on_branches[depths[row]] = dual
            elif not _is_implied(row):
                stated, factor = self._statement(row)
                on_rows.append((self._rows.setdefault(stated, len(self._rows)), dual * factor))
            size += dual * _largest_coefficient(row)
        used, customers = duals != 0, duals[:n] - _MARGIN * size
        constant = duals[used] @ np.where(duals > 0, rows.low, rows.high)[used] - n * _MARGIN * size
        try:
            leaf = proof.Leaf.parse(
                {"customers": customers.tolist(), "rows": on_rows, "branches": on_branches}
            )
        except InputError:
            # Only errors of the LP solver give duals that are no numbers, or are so large.
            leaf, constant = proof.Leaf(customers=(0.0,) * n), -math.inf
        reduced = below(self._arrays.depot_cost) - duals @ rows.on_depots
        reduced -= _MARGIN * np.abs(duals) @ np.abs(rows.on_depots)
        self._emit(Priced(number, [*self._rows][known:], leaf, float(constant), reduced))

    def _is_checkable(self, row: AnyRow) -> bool:
        try:
            inequality(self._problem, self._statement(row)[0])
        except (InputError, InvalidProofError):
            return False
        return True

    def _statement(self, row: AnyRow) -> tuple[proof.Row, float]:
        """With the factor that turns the master's dual into that of the statement."""
        if row not in self._stated:
            fields, factor = self._fields(row)
            self._stated[row] = proof.Row.parse(fields), factor
        return self._stated[row]

    def _fields(self, row: AnyRow) -> tuple[dict[str, object], float]:
        if not isinstance(row, Row):
            triple = sorted(row.customers) if isinstance(row, SubsetRowCut) else None
            return {"kind": "subset row", "customers": triple}, 1.0
        arrays, n, factor = self._arrays, self._arrays.customers, 1.0
        fields: dict[str, object] = {"kind": row.kind, "depot": row.depot, "vehicle": row.vehicle}
        on_depots = np.zeros(arrays.depots) if row.on_depots is None else row.on_depots
        heads = [i for i in _ends(n, row)[1].tolist() if i < n]
        match row.kind:
            case "site":
                fields["depot"] = int(on_depots.argmax())
            case "max_co2":
                factor = row.per_co2
            case "deliveries" | "pickups":
                unit = float(flows(arrays)[row.kind].max())
                weights = np.zeros(arrays.vehicles) if row.per_route is None else -row.per_route
                # The products are rounded, which must not make the row any stronger.
                held, factor = unit * (1 + 1e-13), 1 / unit
                fields["weights"] = (weights * held).tolist()
                fields["value"] = abs(float(on_depots.sum())) * held
            case "capacity":
                weights = np.ones(arrays.vehicles) if row.by_vehicle is None else row.by_vehicle
                fields["customers"], fields["value"] = heads or [*range(n)], float(row.low)
                fields["weights"] = weights.astype(float).tolist()
            case "depot cover":
                fields |= {"weights": on_depots.tolist(), "value": float(row.low)}
            case "route load":
                fields |= {"step": row.load_step, "value": float(-on_depots.sum())}
            case "link":
                fields |= {"customers": heads, "value": float(row.high - on_depots.sum())}
        return fields, factor

    def _branch(self, side: Row) -> proof.Branch:
        tails, heads = _ends(self._arrays.customers, side)
        return proof.Branch(
            tails=tails.tolist(),
            heads=heads.tolist(),
            depot=side.depot,
            vehicle=side.vehicle,
            weights=() if side.on_depots is None else side.on_depots.astype(int).tolist(),
            value=round(side.high if side.high < math.inf else side.low - 1),
        )


def _ends(n: int, row: Row) -> tuple[Ints, Ints]:
    """The rows that a proof holds count every arc from some tails to some heads."""
    if row.arrivals is not None:
        return np.arange(n + 1), np.flatnonzero(row.arrivals)
    return np.unique(row.arcs // (n + 1)), np.unique(row.arcs % (n + 1))


def _is_implied(row: AnyRow) -> bool:
    return isinstance(row, Row) and row.kind == IMPLIED


def _largest_coefficient(row: AnyRow) -> float:
    if not isinstance(row, Row):
        return 1.0
    tables = row.weights, row.arrivals, row.per_route
    largest = sum(float(np.abs(own).max(initial=0.0)) for own in tables if own is not None)
    return largest * (1.0 if row.by_vehicle is None else float(row.by_vehicle.max()))
