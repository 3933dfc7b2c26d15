"""Rules on a plan as a whole."""

from typing import Annotated

from pydantic import Field

from lclrp_instances.fields import About, Declared, Quantity
from lclrp_instances.record import Amount


class Rules(Declared):
    """Limits on a plan as a whole, and not on any one route or depot."""

    max_depots: Annotated[
        Annotated[int, Field(ge=1)] | None,
        About(
            "The most depots that are paid for.",
            Quantity.COUNT,
            headings="maximumdepots mostdepots maxsites",
            limit=True,
        ),
    ] = None
    max_co2: Annotated[
        Amount | None,
        About(
            "The most kg of CO2 that a plan may emit, from all sources. In a design, it holds on"
            " each day.",
            Quantity.CO2_PER_PERIOD,
            headings="maximumco2 co2cap co2limit carboncap",
            limit=True,
        ),
    ] = None
    buffer: Annotated[
        Amount,
        About(
            "Each customer's window ends this much earlier, though never before it opens.",
            Quantity.STOP_DURATION,
        ),
    ] = 0.0
