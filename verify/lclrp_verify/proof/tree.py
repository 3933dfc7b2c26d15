"""The bound that a proof gives: the least of its leaves' Lagrangian bounds.

Add a leaf's inequalities, each times its dual, to the cost. Any plan of the leaf then costs at
least the duals' objective, plus the reduced costs of its open depots and of its routes. `pricing`
shows that none of the last is negative.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction
from threading import Event
from typing import NamedTuple

from lclrp_instances.instance import Instance
from lclrp_instances.proof import MOST_ROWS_AT_A_LEAF, Leaf, Proof
from lclrp_verify.proof.pricing import Duals, require_no_negative_route
from lclrp_verify.proof.problem import InvalidProofError, Problem, total
from lclrp_verify.proof.rows import Inequality, inequality, sides


class _Part(NamedTuple):
    """The plans of one leaf, whose place in the tree is `number`."""

    number: int
    duals: Duals
    # For each depot, the values that it may have: 0 for closed and 1 for open.
    openings: list[list[int]]


def proved_bound(
    instance: Instance,
    proof: Proof,
    threads: int = 1,
    on_progress: Callable[[float], None] = lambda share: None,
) -> float:
    """A cost that no plan goes below. Raises `InvalidProofError` if any step fails."""
    problem = Problem(instance)
    parts = [part for part in _parts(problem, proof) if all(part.openings)]
    bound = min((_lagrangian_bound(problem, part) for part in parts), default=math.inf)
    subproblems = [
        (part, depot, vehicle)
        for part in parts
        for depot, values in enumerate(part.openings)
        for vehicle in range(len(problem.types))
        if 1 in values
    ]
    stop = Event()

    def price(subproblem: tuple[_Part, int, int]) -> None:
        part, depot, vehicle = subproblem
        with _at(f"tree[{part.number}]"):
            require_no_negative_route(problem, depot, vehicle, part.duals, stop)

    with ThreadPoolExecutor(threads) as pool:
        try:
            for done, _ in enumerate(pool.map(price, subproblems), start=1):
                on_progress(done / len(subproblems))
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    # No cost is negative.
    nearest = float(max(bound, 0))
    return nearest if nearest <= max(bound, 0) else math.nextafter(nearest, 0)


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InvalidProofError as error:
        raise InvalidProofError(f"{place}: {error}") from None


def _parts(problem: Problem, proof: Proof) -> Iterator[_Part]:
    """Every plan is in one of them, since every branch is seen to have both its subtrees."""
    rows = []
    for number, row in enumerate(proof.rows):
        with _at(f"rows[{number}] ({row.kind}) may cut off a plan"):
            rows.append(inequality(problem, row))
    awaited: list[list[Inequality]] = [[]]
    for number, node in enumerate(proof.tree):
        with _at(f"tree[{number}]"):
            if not awaited:
                raise InvalidProofError("the tree is complete before this node")
            if len(path := awaited.pop()) > MOST_ROWS_AT_A_LEAF:
                raise InvalidProofError("the tree is too deep")
            if node.branch is not None:
                awaited += [[*path, side] for side in reversed(sides(problem, node.branch))]
            elif node.leaf is not None:
                yield _Part(
                    number, _duals(problem, node.leaf, rows, path), _openings(problem, path)
                )
    if awaited:
        raise InvalidProofError("tree: a subtree is missing, so some plans have no bound")


def _duals(
    problem: Problem, leaf: Leaf, rows: Sequence[Inequality], path: Sequence[Inequality]
) -> Duals:
    if len(leaf.customers) != problem.n:
        raise InvalidProofError(f"it has duals for {len(leaf.customers)} of {problem.n} customers")
    if len(leaf.branches) > len(path) or any(number >= len(rows) for number, _ in leaf.rows):
        raise InvalidProofError("it has a dual for a branch or a row that does not exist")
    if len(leaf.rows) + len(leaf.branches) > MOST_ROWS_AT_A_LEAF:
        raise InvalidProofError(f"it has duals for more than {MOST_ROWS_AT_A_LEAF:,} rows")
    own = [(rows[number], dual) for number, dual in leaf.rows]
    return Duals(leaf.customers, [*own, *zip(path, leaf.branches, strict=False)])


def _openings(problem: Problem, path: Sequence[Inequality]) -> list[list[int]]:
    """A value is ruled out if a branch on depots fails with it, whatever the other depots are."""
    by_status = {"open": [1], "closed": [0]}
    openings = [by_status.get(depot.status, [0, 1]) for depot in problem.depots]
    for side in (side for side in path if not side.terms and all(openings)):
        best = {g: max(w * y for y in openings[g]) for g, w in side.on_depots.items()}
        spare = sum(best.values()) - side.least
        for g, weight in side.on_depots.items():
            openings[g] = [y for y in openings[g] if best[g] - weight * y <= spare]
    return openings


def _lagrangian_bound(problem: Problem, part: _Part) -> Fraction:
    duals = part.duals
    bound = total(duals.customers) + sum(Fraction(dual) * row.least for row, dual in duals.rows)
    reduced = [problem.depot_cost(g, duals.carbon) for g in range(len(problem.depots))]
    for row, dual in duals.rows:
        for depot, coefficient in row.on_depots.items():
            reduced[depot] -= Fraction(dual) * coefficient
    pairs = zip(reduced, part.openings, strict=True)
    return bound + sum(min(cost * y for y in values) for cost, values in pairs)
