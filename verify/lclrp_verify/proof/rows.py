"""Each row and branch of a proof as an inequality, with the reason why plans satisfy it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from math import inf
from typing import NamedTuple, TypeVar

import numpy as np

from lclrp_instances.proof import Branch, Row
from lclrp_verify.proof.problem import Floats, InvalidProofError, Problem, total, widened

_MOST_PARETO_POINTS = 50_000
Item = TypeVar("Item")


class Term(NamedTuple):
    """A route of `depot` (None: any) and type k counts `by_type[k] * tails[i] * heads[j]` for
    each of its arcs (i, j). None of these is negative, and `sign` is 1 or -1."""

    sign: int
    tails: Floats
    heads: Floats
    by_type: Floats
    depot: int | None


@dataclass(frozen=True)
class Inequality:
    """The terms, plus `on_depots` of the open depots, add up to at least `least`."""

    least: Fraction
    terms: Sequence[Term] = ()
    on_depots: dict[int, Fraction] = field(default_factory=dict)
    # Less the plan's CO2, and less the routes that visit two or more of these three customers.
    less_co2: bool = False
    less_pairs_of: Collection[int] = ()
    # Less, for each route of this depot, the whole steps of this size in its load.
    less_steps: tuple[int, float] | None = None


def inequality(problem: Problem, row: Row) -> Inequality:
    """Raises `InvalidProofError` unless every plan satisfies it."""
    n, depots, rules = problem.n, problem.depots, problem.instance.rules
    g, value, weights = row.depot or 0, Fraction(row.value or 0), row.weights or ()
    depot, chosen = _numbered(depots, g, "depot"), _marked(n, row.customers or (), "customer")
    customers, outside, home = np.append(chosen, 0), np.append(1 - chosen, 1), np.eye(n + 1)[n]
    if row.weights is not None:
        _one_for_each(weights, depots if row.kind == "depot cover" else problem.types)

    def term(sign: int, heads: Floats, by_type: Iterable[float] | None = None) -> Term:
        factors = np.ones(len(problem.types)) if by_type is None else np.array([*by_type])
        return Term(sign, np.ones(n + 1), heads, factors, row.depot)

    match row.kind:
        case "available":
            only = _marked(len(problem.types), [row.vehicle or 0], "vehicle type")
            most = _given(problem.types[row.vehicle or 0].available)
            return Inequality(-most, [term(-1, home, only)])
        case "depot available":
            return Inequality(Fraction(), [term(-1, home)], {g: _given(depot.available)})
        case "depot in use":
            _require(depot.status != "open", "a depot that is forced open may have no route")
            return Inequality(Fraction(), [term(1, home)], {g: Fraction(-1)})
        case "site":
            _require(depot.site is not None, "the depot has no site")
            sizes = (h for h, other in enumerate(depots) if other.site == depot.site)
            return Inequality(Fraction(-1), on_depots=dict.fromkeys(sizes, Fraction(-1)))
        case "max_depots":
            every = dict.fromkeys(range(len(depots)), Fraction(-1))
            return Inequality(-_given(rules.max_depots), on_depots=every)
        case "max_co2":
            return Inequality(-_given(widened(rules.max_co2)), less_co2=True)
        case "deliveries" | "pickups":
            # A depot's goods are at most its capacity, and at most what its vehicles hold.
            amounts = problem.column("delivery" if row.kind == "deliveries" else "pickup")
            goods = min(total(amounts), _room(problem, depot.capacity))
            fleets = _pareto_front(_fleet(problem, weights), goods)
            _require(all(held <= weight + value for weight, held in fleets), "more goods may pass")
            return Inequality(Fraction(), [term(-1, amounts), term(1, home, weights)], {g: value})
        case "capacity":
            # The vehicles that serve these customers hold their goods, and each enters the set.
            _require(value <= _least_weight(problem, customers, _fleet(problem, weights)))
            return Inequality(value, [term(1, customers, weights)._replace(tails=outside)])
        case "depot cover":
            # The open depots hold all the goods.
            pairs = zip(weights, depots, strict=True)
            items = tuple((w, _room(problem, d.capacity), d.status != "closed") for w, d in pairs)
            _require(value <= _least_weight(problem, 1 - home, items))
            return Inequality(value, on_depots=dict(enumerate(map(Fraction, weights))))
        case "link":
            # A depot serves nobody unless it is open, nor all of a set that is too much for it.
            too_much = _goods(problem, customers) > _room(problem, depot.capacity)
            _require(value >= int(chosen.sum()) - too_much, "the depot may serve more of them")
            return Inequality(Fraction(), [term(-1, customers)], {g: value})
        case "route load":
            # The steps in its routes' loads are a whole number, and fit into the depot.
            one_flow = not (problem.column("delivery").any() and problem.column("pickup").any())
            _require(one_flow, "it is not for deliveries and pickups together")
            step = row.step or 1.0
            _require(value >= _room(problem, depot.capacity) // Fraction(step), "more steps fit")
            return Inequality(Fraction(), on_depots={g: value}, less_steps=(g, step))
        case _:
            # Each has one visit, so no two routes both visit two of them.
            _require(chosen.sum() == 3, "it needs three different customers")
            return Inequality(Fraction(-1), less_pairs_of=np.flatnonzero(chosen).tolist())


def sides(problem: Problem, branch: Branch) -> tuple[Inequality, Inequality]:
    """Its count is a whole number, so every plan satisfies one of the two."""
    tails, heads = (_marked(problem.n + 1, own, "vertex") for own in (branch.tails, branch.heads))
    types = range(len(problem.types)) if branch.vehicle is None else [branch.vehicle]
    by_type = _marked(len(problem.types), types, "vehicle type")
    _numbered(problem.depots, branch.depot or 0, "depot")
    if branch.weights:
        _one_for_each(branch.weights, problem.depots)

    def side(sign: int, least: int) -> Inequality:
        terms = [Term(sign, tails, heads, by_type, branch.depot)] if heads.any() else []
        on_depots = {g: Fraction(sign * weight) for g, weight in enumerate(branch.weights)}
        return Inequality(Fraction(least), terms, on_depots)

    return side(-1, -branch.value), side(1, branch.value + 1)


# A weight, what one holds, and how many there are.
_Items = tuple[tuple[float, Fraction, int], ...]


def _fleet(problem: Problem, weights: Sequence[float]) -> _Items:
    """No plan has more routes than customers."""
    counts = (problem.n if k.available is None else k.available for k in problem.types)
    return tuple(
        (weight, _room(problem, kind.capacity), min(count, problem.n))
        for weight, kind, count in zip(weights, problem.types, counts, strict=True)
    )


@lru_cache(1024)
def _pareto_front(items: _Items, enough: Fraction) -> list[tuple[Fraction, Fraction]]:
    """The weight and room of each choice that no other beats. Room counts only up to `enough`."""
    front = [(Fraction(), Fraction())]
    for weight, room, count in items:
        # Batches of 1, 2, 4 and so on, and the rest, make up any number.
        for power in range(int(count).bit_length()):
            batch = min(2**power, count + 1 - 2**power)
            more = [(w + batch * Fraction(weight), min(r + batch * room, enough)) for w, r in front]
            choices, front = sorted(front + more, key=lambda pair: (pair[0], -pair[1])), []
            for choice in choices:
                if not front or choice[1] > front[-1][1]:
                    front.append(choice)
            _require(len(front) <= _MOST_PARETO_POINTS, "its knapsack is too large to check")
    return front


def _least_weight(problem: Problem, customers: Floats, items: _Items) -> Fraction | float:
    """Of one or more items that hold these customers' goods."""
    _require(bool(customers.any()), "it needs a customer")
    goods, everything = _goods(problem, customers), _goods(problem, np.ones(problem.n + 1))
    enough = (weight for weight, room in _pareto_front(items, everything) if room >= goods)
    lightest = min((weight for weight, _, count in items if count), default=inf)
    return max(next(enough, inf), lightest)


def _goods(problem: Problem, customers: Floats) -> Fraction:
    return max(total(problem.column(flow)[customers > 0]) for flow in ("delivery", "pickup"))


def _room(problem: Problem, capacity: float | None) -> Fraction:
    if capacity is None:
        return _goods(problem, np.ones(problem.n + 1))
    return Fraction(widened(capacity))


def _require(holds: bool, otherwise: str = "less would do") -> None:
    if not holds:
        raise InvalidProofError(otherwise)


def _given(limit: float | None) -> Fraction:
    _require(limit not in (None, inf), "the instance has no such limit")
    return Fraction(limit or 0)


def _numbered(items: Sequence[Item], number: int, noun: str) -> Item:
    _require(number < len(items), f"the instance has no {noun} number {number}")
    return items[number]


def _marked(count: int, numbers: Iterable[int], noun: str) -> Floats:
    marks = np.zeros(count)
    marks[[_numbered(range(count), number, noun) for number in numbers]] = 1
    return marks


def _one_for_each(weights: Sequence[float], items: Sequence[object]) -> None:
    _require(len(weights) == len(items), f"it has {len(weights)} weights for {len(items)}")
