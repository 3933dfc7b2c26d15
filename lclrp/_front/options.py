"""The settings of one front, checked once."""

from typing import Annotated

from pydantic import Field

from lclrp._solving.options import MOST_THREADS
from lclrp_instances.record import Positive, Record


class FrontOptions(Record):
    time_limit: Positive | None = None
    iterations: Annotated[int, Field(ge=0, le=10**15)] | None = None
    seed: Annotated[int, Field(ge=0)] = 0
    threads: Annotated[int, Field(ge=1, le=MOST_THREADS)] | None = None
    certify: bool = False
    tolerance: Annotated[float, Field(ge=0, lt=1)] | None = None
