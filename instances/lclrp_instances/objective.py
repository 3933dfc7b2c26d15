"""Prices and weights."""

from typing import Annotated, Literal

from lclrp_instances.fields import About, Declared, Quantity
from lclrp_instances.record import Amount, Positive

_IF_ELECTRIC = "needed if a type is electric"


class Objective(Declared):
    """The prices and weights that make one cost of a plan. A weight of 0 leaves its term out."""

    depot_weight: Annotated[Amount, About("Factor on the costs of depots.", Quantity.FACTOR)] = 1.0
    vehicle_weight: Annotated[
        Amount, About("Factor on the costs of vehicles, distance and fuel apart.", Quantity.FACTOR)
    ] = 1.0
    distance_weight: Annotated[
        Amount, About("Factor on the costs of distance.", Quantity.FACTOR)
    ] = 1.0
    fuel_weight: Annotated[
        Amount, About("Factor on the cost of fuel and electricity.", Quantity.FACTOR)
    ] = 1.0
    fuel_price: Annotated[
        Amount | None,
        About(
            "Money for each litre.",
            Quantity.MONEY_PER_LITRE,
            headings="dieselprice priceperlitre priceperliter pricepergallon",
            unset="needed if a type burns fuel",
        ),
    ] = None
    co2_per_litre: Annotated[
        Amount,
        About(
            "Kg of CO2 from each litre. The default is diesel's.",
            Quantity.CO2_PER_LITRE,
            headings="co2perliter emissionfactor",
            sparse=False,
        ),
    ] = 2.68
    carbon_price: Annotated[
        Amount,
        About(
            "Money for each kg of CO2: 80 per tonne is 0.08.",
            Quantity.MONEY_PER_CO2,
            headings="co2price carbontax",
            sparse=False,
        ),
    ] = 0.0
    electricity_price: Annotated[
        Amount | None,
        About(
            "Money for each kWh.",
            Quantity.MONEY_PER_KWH,
            headings="priceperkwh kwhprice",
            unset=_IF_ELECTRIC,
        ),
    ] = None
    co2_per_kwh: Annotated[
        Amount | None,
        About(
            "Kg of CO2 from each kWh.",
            Quantity.CO2_PER_KWH,
            headings="gridintensity",
            unset=_IF_ELECTRIC,
        ),
    ] = None
    co2_scope: Annotated[
        Literal["tailpipe", "well to wheel"] | None,
        About(
            "What the CO2 factors cover, for reports: `tailpipe` or `well to wheel`.",
            unset="not stated",
            in_digest=False,
        ),
    ] = None
    horizon_days: Annotated[
        Positive | None,
        About(
            "The working days over which the costs of opening and closing depots are spread.",
            Quantity.FACTOR,
            unset="needed with such a cost",
            design_only=True,
        ),
    ] = None
