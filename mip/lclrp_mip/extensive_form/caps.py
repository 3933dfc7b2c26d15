"""A cap on CO2, as a row of whole numbers and the cuts that make it exact."""

from collections.abc import Mapping
from math import fsum
from typing import NamedTuple

from lclrp_instances.arrays import Floats
from lclrp_mip.counts import ROOM
from lclrp_mip.extensive_form.program import Program, ones
from lclrp_mip.overloads import SURELY
from lclrp_verify.tolerance import exceeds

# What is left of the cap is so many parts, and each source is rounded down to whole ones. A design
# has dozens of sources, so coarser parts would let many designs through.
_PARTS = 1_000_000


class Source(NamedTuple):
    """A binary column's kg of CO2. Of the columns that do one job, at most one is chosen."""

    co2: float
    jobs: frozenset[tuple[int, int]]


class Cap:
    """`certain` is emitted by every solution, besides its `sources`, which go by column."""

    def __init__(
        self, program: Program, sources: Mapping[int, Source], certain: float, limit: float
    ) -> None:
        self._program, self._sources, self._certain, self._limit = program, sources, certain, limit
        room, parts = limit * ROOM - certain, {}
        if exceeds(SURELY * certain, limit):
            program.exactly({}, 1)
        for column, (co2, _) in sources.items():
            if co2 > room:
                program.upper[column] = 0
            elif co2 and (part := int(co2 / room * _PARTS)):
                parts[column] = part
        program.at_most(parts, _PARTS)

    def cut_off(self, values: Floats) -> bool:
        """Forbid the fewest of a solution's sources that exceed the cap. False if it is kept."""
        chosen = [source for column, source in self._sources.items() if values[column]]
        chosen.sort(key=lambda source: -source.co2)
        for size in range(1, len(chosen) + 1):
            total = fsum([self._certain, *(source.co2 for source in chosen[:size])])
            if exceeds(SURELY * total, self._limit):
                # Any column that does one job of a source, and emits no less, may stand in for it.
                floors = {min(source.jobs): source.co2 for source in chosen[:size]}
                cover = (
                    column
                    for column, (co2, jobs) in self._sources.items()
                    if any(co2 >= floors[job] for job in jobs & floors.keys())
                )
                self._program.at_most(ones(cover), size - 1)
                return True
        return False
