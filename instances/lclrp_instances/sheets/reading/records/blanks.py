"""Blank cells among filled ones. Taken as 0, a missing cost makes its depot or vehicle win."""

from lclrp_instances.codes import Assumed
from lclrp_instances.fields import COSTS, Quantity, declared
from lclrp_instances.instance import fields_of
from lclrp_instances.sheets.reading.cells.words import Absence, absence
from lclrp_instances.sheets.reading.log import ReadingLog, rows_text
from lclrp_instances.sheets.reading.quantities import RECORDS
from lclrp_instances.sheets.reading.records.lines import Line
from lclrp_instances.sheets.reading.tables.table import Table
from lclrp_instances.sheets.reading.units.shapes import FUEL_RATES, SPEED_RATES

_COSTS = fields_of(*(quantity for quantity in COSTS if quantity is not Quantity.MONEY_ONCE))
# A vehicle is hired or owned, so either of these explains a blank in the other.
_INSTEAD = {"fixed_cost": "standing_cost", "standing_cost": "fixed_cost"}
_READ_APART = (Quantity.TEXT, Quantity.TIME_OF_DAY)


def mind_blanks(table: Table, lines: list[Line], log: ReadingLog) -> None:
    """For depots and vehicle types. One that cannot be used needs no costs."""
    usable = [
        line
        for line in lines
        if line.values.get("status") != "closed" and line.values.get("available") != 0
    ]
    for field, group in [*((field, (field,)) for field in _COSTS), ("fuel", FUEL_RATES)]:
        columns = [name for name in group if name in table.used]
        if not any(line.values.get(name) for line in lines for name in columns):
            continue
        for column in [table.used[columns[0]], *table.added.get(field, ())]:
            cells = [column.cells, *(table.used[name].cells for name in columns[1:])]
            blank = [
                line
                for line in usable
                if all(_is_blank(each[line.at], field) for each in cells)
                and not line.values.get(_INSTEAD.get(field, ""))
            ]
            for line in blank:
                place = table.grid.place(line.row, column.heading)
                name = line.values.get("id")
                if (line.row, column.index) in table.grid.omitted:
                    log.note(Assumed.BLANK_CELL, place, f"is left out, so it is 0 for '{name}'")
                elif _would_win(line, field):
                    cause = f"is blank, which would make '{name}' free, unlike the others"
                    log.error(place, f"{cause}; write the amount, or 0 if there is none")
                elif log.is_first((table.name, field)):
                    where = rows_text([line.row for line in blank])
                    cause = f"is blank among filled cells, and is taken as 0 in {where}"
                    log.warn(
                        Assumed.BLANK_CELL,
                        place,
                        f"{cause}; write the amount, or 0 if there is none",
                    )
    for field in _numeric_limits(table):
        rows = [line.row for line in usable if line.cell(field) is None]
        if 0 < len(rows) < len(usable):
            place = table.column_place(table.used[field])
            log.note(
                Assumed.BLANK_CELL, place, f"is blank in {rows_text(rows)}, which means no limit"
            )


def _is_blank(cell: object, field: str) -> bool:
    return cell is None or (field == "standing_cost" and absence(cell) is Absence.NOT_APPLICABLE)


def _numeric_limits(table: Table) -> list[str]:
    return [
        name
        for name, field in declared(RECORDS[table.name]).items()
        if field.limit and name in table.used and field.quantity not in _READ_APART
    ]


def mind_blank_goods(table: Table, lines: list[Line], log: ReadingLog) -> None:
    """A line may only collect, but its delivery may also have been forgotten."""
    if not {"delivery", "pickup"} <= table.used.keys():
        return
    blank = [line for line in lines if line.cell("delivery") is None and "pickup" in line.values]
    if blank and len(blank) < len(lines):
        where = rows_text([line.row for line in blank])
        cause = f"is blank among filled cells, and is taken as 0 in {where}"
        advice = "write the amount, or 0 if there is none"
        log.warn(Assumed.BLANK_CELL, blank[0].place("delivery"), f"{cause}; {advice}")


def _would_win(line: Line, field: str) -> bool:
    if line.table.name == "depots":
        return (
            field == "fixed_cost"
            and field not in line.values
            and line.values.get("status") != "open"
        )
    return not any(name in line.values for name in (*_COSTS, *FUEL_RATES, *SPEED_RATES))
