"""Lower bounds on finishing a path, which prune labels that cannot become a useful route."""

import math

from lclrp_runtime.jit import Table, entry


@entry
def complete(stop: Table, cost: Table, bound: Table, second: Table, via: Table) -> None:
    """Fill `bound[r, i]`: the least cost from i to the depot over at most r levels.

    `cost[j, i]` is that of the arc from i to j. Goods pay only their haulage, and a customer may
    come again, though not at once: `via` is the best way's next node, `second` the best other way.
    """
    depot = len(stop) - 1
    for room in range(len(bound)):
        least, other, following = bound[room], second[room], via[room]
        for i in range(depot + 1):
            least[i], other[i], following[i] = cost[depot, i], math.inf, depot
        for j in range(depot):
            rest = room - stop[j].level
            if rest < 0:
                continue
            onward, detour = stop[j].haulage + bound[rest, j], stop[j].haulage + second[rest, j]
            back, arcs = via[rest, j], cost[j]
            for i in range(depot + 1):
                total = arcs[i] + (detour if i == back and i < depot else onward)
                better = total < least[i]
                other[i] = least[i] if better else min(other[i], total)
                following[i] = j if better else following[i]
                least[i] = total if better else least[i]
