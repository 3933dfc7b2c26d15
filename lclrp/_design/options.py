"""The settings of one design, checked once."""

from typing import Annotated

from pydantic import Field

from lclrp_instances.record import Amount, Positive, Record


class DesignOptions(Record):
    time_limit: Positive | None = None
    iterations: Annotated[int, Field(ge=0, le=10**15)] | None = None
    seed: Annotated[int, Field(ge=0)] = 0
    certify: bool = False
    carbon_price: tuple[Amount, ...] = ()
    max_co2: Amount | None = None
    cut_co2: Annotated[float, Field(ge=0, le=1)] | None = None
    territories: bool = False
    demand: tuple[Annotated[float, Field(gt=0, le=1000)], ...] = ()
    greenfield: Annotated[int, Field(ge=0)] = 0
    template: str | None = None
    workers: Annotated[int, Field(ge=1)] | None = None
    scheduler: str | None = None

    @property
    def has_target(self) -> bool:
        return self.max_co2 is not None or self.cut_co2 is not None
