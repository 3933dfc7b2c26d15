"""What a blank, a dash or a word like `none` means in a column of numbers."""

import math
from typing import Any

from lclrp_instances.codes import Assumed
from lclrp_instances.fields import COSTS, ORDERS, Quantity
from lclrp_instances.fleet import MOST_TRIPS
from lclrp_instances.sheets.reading.cells.words import Absence, absence, yes_or_no
from lclrp_instances.sheets.reading.headings.vocabulary import plain
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.quantities import CARRIER_FIELDS, declaration_of, quantity_of
from lclrp_instances.sheets.reading.tables.table import Column, Table

# As accounting formats show it.
_DASH_IS_ZERO = (*ORDERS, *COSTS, Quantity.STOP_DURATION)
# Of these, nobody has 0, so 'none' can only be no limit.
_NEVER_ZERO = (Quantity.ROUTE_LENGTH, Quantity.ROUTE_DURATION)
# Many types have none of these.
_OF_ENERGY = (
    *(Quantity.ENERGY_PER_TIME, Quantity.ENERGY_OF_DRAG),
    *(Quantity.MONEY_PER_LITRE, Quantity.MONEY_PER_KWH),
    *(Quantity.CO2_PER_LITRE, Quantity.CO2_PER_KWH),
)
# What 'none' or a dash is in these. For a price or a stretch, infinity means that there is none.
_WITHOUT = {
    **{field: 0.0 if field.endswith("co2") else math.inf for field in CARRIER_FIELDS},
    **dict.fromkeys(("break_time", "reload_time"), 0.0),
    **dict.fromkeys(("max_trips", "speed_factor"), 1.0),
    "break_after": math.inf,
}


class NoValue:
    def __init__(self, table: Table, field: str, column: Column, log: ReadingLog) -> None:
        self._table, self._field, self._column, self._log = table, field, column, log
        declaration = declaration_of(table.name, field)
        self._is_limit = declaration is not None and declaration.limit
        self._quantity = quantity_of(table.name, field)
        self._allowed = {Absence.DASH} if self._quantity in _DASH_IS_ZERO else set()
        if self._is_limit:
            self._allowed = set(Absence) - {Absence.UNKNOWN}
        elif declaration is not None and declaration.design_only:
            # A hired vehicle has no lease, and a depot that is open has no cost of opening.
            self._allowed |= {Absence.NONE, Absence.NOT_APPLICABLE}
        elif self._quantity is Quantity.ENERGY_PER_DISTANCE:
            self._allowed = set(Absence) - {Absence.UNLIMITED}
        elif self._quantity in (*_OF_ENERGY, Quantity.SPEED):
            self._allowed = {Absence.DASH, Absence.NOT_APPLICABLE}

    def is_in(self, cell: Any) -> bool:
        return cell is None or self._is_without(cell) or absence(cell) in self._allowed

    def _is_without(self, cell: Any) -> bool:
        if self._field not in _WITHOUT or not isinstance(cell, str):
            return False
        kind = absence(cell)
        if kind is Absence.UNLIMITED:
            return self._field in ("max_trips", "break_after")
        return kind is not Absence.UNKNOWN if kind else cell != "0" and yes_or_no(cell) is False

    def read(self, cell: Any, row: int) -> float | None:
        """None is as if the cell were blank."""
        kind = absence(cell)
        if self._is_without(cell):
            if self._field == "max_trips" and kind is not Absence.UNLIMITED:
                cause = f"'{cell}' is taken as one trip; write 1 or 'unlimited'"
                place = self._table.grid.place(row, self._column.heading)
                self._log.warn(Assumed.NO_VALUE, place, cause)
            elif self._field == "max_trips":
                return MOST_TRIPS
            return _WITHOUT[self._field]
        if kind is None or kind is Absence.UNLIMITED:
            return None
        place = self._table.grid.place(row, self._column.heading)
        if not self._is_limit:
            if kind is Absence.UNKNOWN:
                self._log.warn(
                    Assumed.NO_VALUE, place, f"'{cell}' is taken as blank; write the rate"
                )
            is_zero = self._quantity in _DASH_IS_ZERO and kind is not Absence.NOT_APPLICABLE
            return 0.0 if is_zero else None
        none_there = kind is Absence.NONE and self._counts_vehicles()
        if self._quantity not in _NEVER_ZERO and self._log.is_first((self._column, kind)):
            taken = "0" if none_there else "no limit"
            cause = f"'{cell}' could be 0 or no limit, and is taken as {taken}"
            self._log.warn(Assumed.NO_VALUE, place, f"{cause}; write 0 or 'unlimited'")
        return 0.0 if none_there else None

    def _counts_vehicles(self) -> bool:
        """'Available: none' is no vehicle, unless that leaves no fleet. 'Max: none' is no limit."""
        return (
            (self._table.name, self._field) == ("vehicle_types", "available")
            and "max" not in plain(self._column.heading)
            and any(absence(cell) is not Absence.NONE for cell in self._column.cells)
        )
