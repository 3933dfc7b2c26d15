"""Customers who are left to a carrier. Their prices are part of the routes' total."""

from lclrp_heuristics.engine.tables import NONE, State
from lclrp_runtime.jit import Table, inline, unless_none


@inline
def carrier_price(s: State, customer: int) -> float:
    site, carbon = s.journeys[customer], s.carbon
    if carbon.capped:
        return float(carbon.weight * site.carrier_cost + carbon.guide * site.carrier_co2)
    return float(site.carrier_cost)


@inline
def flip(s: State, customer: int) -> None:
    """Leave a customer who is on no route to its carrier, or take it back."""
    site = s.journeys[customer]
    site.carried = not site.carried
    s.totals.route_cost += carrier_price(s, customer) * (1 if site.carried else -1)
    s.totals.highest = max(s.totals.highest, s.totals.route_cost + s.totals.depot_cost)
    s.flipped[s.scalars.flips] = customer
    s.scalars.flips += 1


@unless_none(None)
def undo_flips(journeys: Table, s: State) -> None:
    """Before the routes are restored, which then take their own customers back."""
    for customer in s.flipped[: s.scalars.flips]:
        journeys[customer].carried = not journeys[customer].carried
        s.node[customer].route = NONE


@unless_none((0.0, 0.0))
def carried_totals(journeys: Table, s: State) -> tuple[float, float]:
    """The carriers' own cost, and their CO2."""
    cost = co2 = 0.0
    for site in journeys[: s.scalars.customers * s.scalars.has_carriers]:
        cost, co2 = cost + site.carried * site.carrier_cost, co2 + site.carried * site.carrier_co2
    return cost, co2


@unless_none(0.0)
def carried_price(journeys: Table, s: State) -> float:
    cost, co2 = carried_totals(journeys, s)
    return float(s.carbon.weight * cost + s.carbon.guide * co2) if s.carbon.capped else cost
