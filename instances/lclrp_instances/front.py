"""A Pareto front: the plans that no other beats in both cost and CO2."""

from typing import Literal

from pydantic import Field

from lclrp_instances.plan import Figure, Plan, Run
from lclrp_instances.record import Record


class FrontBound(Record):
    """One step of the proved bound beneath a front.

    Attributes:
        max_co2: The bound holds for all plans that emit at most so many kg. `None` is all plans.
        lower_bound: None of them costs less.
    """

    max_co2: Figure | None = None
    lower_bound: Figure


class Front(Record):
    """The efficient pairs of cost and CO2, as `front` returns them. No cost has a carbon charge.

    Attributes:
        format: The version of the file format, `lclrp-front/1`.
        instance: The name of the instance.
        status: `complete` if it is proved that no pair is missing, to within one part in a million;
            otherwise `partial`.
        tolerance: Above 0 if the front was thinned. Each pair that was found and left out then has
            one here that emits no more, and costs at most this share more.
        bounds: What was proved about the cost under each cap, the loosest cap first.
        least_co2: Kg of CO2 that no plan can go below, if that was proved.
        digest: A digest of the instance, which the status and the bounds hold for.
        run: How the front was made.
        plans: A verified plan for each pair, the cheapest first.
    """

    format: Literal["lclrp-front/1"] = "lclrp-front/1"
    instance: str | None = None
    status: Literal["complete", "partial"] = "partial"
    tolerance: Figure = 0.0
    bounds: tuple[FrontBound, ...] = ()
    least_co2: Figure | None = None
    digest: str | None = None
    run: Run | None = None
    plans: tuple[Plan, ...] = Field(min_length=1)

    def __repr__(self) -> str:
        return f"<Front: {len(self.plans)} plans, {self.status}>"

    __str__ = __repr__
