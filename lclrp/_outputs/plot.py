"""A plan as a Matplotlib figure."""

from typing import Any

from lclrp._extras import optional
from lclrp._outputs.geometry import depot_colours, positions
from lclrp._outputs.money import Money
from lclrp._words import figure
from lclrp_instances.instance import Instance
from lclrp_verify.verdict import Verdict

_MOST_NAMED_DEPOTS = 30


def draw(instance: Instance, verdict: Verdict | None, ax: Any) -> Any:
    ax = ax or optional("matplotlib.pyplot", "plot").subplots(figsize=(7, 7), layout="tight")[1]
    points, n = positions(instance), len(instance.customers)
    customer = {c.id: index for index, c in enumerate(instance.customers)}
    depot = {d.id: n + index for index, d in enumerate(instance.depots)}
    colours = depot_colours(verdict.open_depots if verdict else ())
    thin = min(1.0, (300 / max(n, 1)) ** 0.5)
    for route in verdict.routes if verdict else ():
        path = [depot[route.depot], *(customer[c] for c in route.customers), depot[route.depot]]
        ax.plot(*points[path].T, color=colours[route.depot], linewidth=1.3 * thin**0.5)
    left = {customer[name] for name in verdict.by_carrier} if verdict else set()
    own = [index for index in range(n) if index not in left]
    ax.scatter(*points[own].T, s=12 * thin, color="#333333", zorder=3, linewidths=0)
    if left:
        hollow = {"marker": "D", "c": "white", "edgecolors": "#333333", "zorder": 3}
        ax.scatter(*points[[*left]].T, s=24 * thin, label="Left to a carrier", **hollow)
        ax.legend()
    fills = [colours.get(name, "white") for name in depot]
    ax.scatter(*points[n:].T, s=80, marker="s", c=fills, edgecolors="black", zorder=4)
    for name, index in depot.items() if len(depot) <= _MOST_NAMED_DEPOTS else ():
        ax.annotate(name, points[index], (7, 7), textcoords="offset points", parse_math=False)
    costed = ""
    if verdict:
        cost = f"{Money(instance).names[0].lower()} {figure(verdict.cash)}"
        costed = f": {cost}, {figure(verdict.co2)} kg CO2"
    ax.set_title(instance.name + costed, parse_math=False)
    ax.set_aspect("equal", adjustable="datalim")
    if instance.coordinates != ("x", "y"):
        ax.set(xticks=[], yticks=[])
    return ax.figure
