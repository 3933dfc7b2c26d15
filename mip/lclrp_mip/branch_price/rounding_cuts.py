"""Finding rounding cuts on three to five customers, for a node whose routes are all listed."""

import numpy as np

from lclrp_instances.arrays import Floats, Ints
from lclrp_mip.branch_price.columns import Columns
from lclrp_mip.branch_price.rows import AnyRow, RoundingCut
from lclrp_mip.branch_price.settings import POOL

# Weights and their divisor. On five customers or fewer, no others give a stronger cut (Pecin,
# Pessoa, Poggi, Uchoa and Santos, 2017).
_PATTERNS = (
    ((1, 1, 1), 2),
    ((2, 1, 1, 1), 3),
    ((1, 1, 1, 1, 1), 2),
    ((1, 1, 1, 1, 1), 3),
    ((2, 2, 2, 1, 1), 3),
    ((2, 2, 1, 1, 1), 4),
    ((3, 1, 1, 1, 1), 4),
    ((3, 3, 2, 2, 1), 4),
    ((3, 2, 2, 1, 1), 5),
)


def rounding_cuts(support: Columns, usage: Floats) -> list[AnyRow]:
    """The most violated, with no customer in many of them."""
    visits, usage = support.visits[usage < 1 - 1e-6], usage[usage < 1 - 1e-6]
    firsts = np.flatnonzero(visits.any(axis=0))
    visits = visits[:, firsts]
    found = []
    for weights, divisor in _PATTERNS:
        if len(weights) > len(firsts):
            break
        members = _climbed(visits, usage, weights, divisor)
        counts = np.tensordot(weights, visits.T[members.T], 1) // divisor
        excess = counts @ usage - sum(weights) // divisor
        for start in np.flatnonzero(excess > POOL.violation):
            pairs = frozenset(zip(firsts[members[start]].tolist(), weights, strict=True))
            # Cuts on fewer customers keep the master sparse, and move its value more.
            found.append((excess[start] / len(weights), RoundingCut(pairs, divisor)))
    cuts: dict[RoundingCut, None] = {}
    appearances = np.zeros(support.visits.shape[1])
    for _, cut in sorted(found, key=lambda pair: -pair[0]):
        customers = [customer for customer, _ in cut.weights]
        fresh = cut not in cuts and appearances[customers].max() < POOL.cuts_per_customer
        if fresh and len(cuts) < POOL.cuts:
            appearances[customers] += 1
            cuts[cut] = None
    return list(cuts)


def _climbed(visits: Floats, usage: Floats, weights: tuple[int, ...], divisor: int) -> Ints:
    """From each customer, fill the places one by one with the best choice, then improve them."""
    n = visits.shape[1]
    on, used = visits.T.astype(np.int8), (visits * usage[:, None]).astype(np.float32)
    starts, members = np.arange(n), np.tile(np.arange(n)[:, None], len(weights))
    sums, before = weights[0] * on, np.arange(sum(weights) + 1)
    for turn in range(1, POOL.sweeps * len(weights)):
        place = turn % len(weights)
        if turn >= len(weights):
            sums -= weights[place] * on[members[:, place]]
        # Until a choice fills the divisor, one that shares routes with the others is best.
        worth = (before % divisor + weights[place] >= divisor) + 0.01 * (before > 0)
        gains = worth.astype(np.float32)[sums] @ used
        others = [other for other in range(min(turn, len(weights))) if other != place]
        gains[starts[:, None], members[:, others]] = -1.0
        members[:, place] = gains.argmax(axis=1)
        sums += weights[place] * on[members[:, place]]
    return members
