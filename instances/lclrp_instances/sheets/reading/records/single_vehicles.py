"""A fleet that is listed vehicle by vehicle, and not by type."""

import re
from collections import Counter, defaultdict

from lclrp_instances.codes import Assumed
from lclrp_instances.sheets.reading.cells.codes import identifier
from lclrp_instances.sheets.reading.log import ReadingLog, rows_text, some
from lclrp_instances.sheets.reading.records.lines import Line
from lclrp_instances.sheets.reading.tables.table import Table
from lclrp_instances.sheets.reading.units.parse import folded

_PLATES = re.compile(r"\breg\b|registration|plate|\bvrn\b|\bvin\b|kennzeichen|immatric|matric|车牌")
_NUMBERS = re.compile(
    r"(vehicle|van|truck|lorry|fleet|unit|asset|fahrzeug) ?(id|no|nr|number|code)"
)
# Capitals and digits only, as in AB12 CDE and B-MW 1234.
_PLATE = re.compile(r"(?=(?:.*[A-Z]){3})(?=(?:.*\d){2})[A-Z\d -]{6,10}")
_NUMBERED = re.compile(r"(\D*?)[ _#-]*\d+")
_IN_A_SERIES = re.compile(r"(\D+?)[ _#-]*\d+|(.+)[ _-][A-Z]")


def count_vehicles(table: Table, lines: list[Line], log: ReadingLog) -> list[Line]:
    """Where each row is one vehicle, only that one is available. Like rows are counted."""
    if "available" in table.used:
        return lines
    if not _lists_vehicles(table, lines):
        _ask_if_types(table, lines, log)
        return lines
    kept: dict[str, Line] = {}
    counts = Counter(repr(line.values) for line in lines)
    for line in lines:
        kept.setdefault(repr(line.values), line)
    for text, line in kept.items():
        line.values["available"] = counts[text]
    fleet = some((f"{x.values['available']} of '{x.values.get('id')}'" for x in kept.values()), "")
    cause = f"each row is taken as one vehicle, so there are {fleet}"
    remedy = "if the rows are types, add a column 'available' with a number or 'unlimited'"
    log.warn(Assumed.SINGLE_VEHICLES, table.name, f"{cause}; {remedy}")
    return [*kept.values()]


def _ask_if_types(table: Table, lines: list[Line], log: ReadingLog) -> None:
    """Rows that differ only in name, and names like `Van A` and `Van B`, may be either."""
    column = table.used.get("id")
    if column and re.search("typ|class|model|^id$", folded(column.heading)):
        return
    alike: dict[str, list[Line]] = defaultdict(list)
    for line in lines:
        alike[repr(line.values | {"id": None})].append(line)
        if found := _IN_A_SERIES.fullmatch(line.values.get("id", "")):
            alike[found[1] or found[2]].append(line)
    plates = [line for line in lines if _PLATE.fullmatch(line.values.get("id", ""))]
    if rows := next((rows for rows in alike.values() if len(rows) > 1), plates):
        cause = "each row is taken as a type, with no limit to its number"
        remedy = "add a column 'available' with 1 for a single vehicle, or else 'unlimited'"
        doubt = f"{rows_text([line.row for line in rows])} could be one vehicle each"
        log.warn(Assumed.SINGLE_VEHICLES, table.name, f"{cause}, though {doubt}; {remedy}")


def _lists_vehicles(table: Table, lines: list[Line]) -> bool:
    for column in table.columns:
        names = [identifier(cell) for cell in column.cells if cell is not None]
        heading, is_id = folded(column.heading), column is table.used.get("id")
        if len(set(names)) < len(lines) or (column.accounted_for and not is_id):
            continue
        if _PLATES.search(heading):
            return True
        if len(names) < 2 or re.search("typ|class|model", heading):
            continue
        # Researchers number their types too, but under a plain 'id'.
        stems = Counter(found[1] for name in names if (found := _NUMBERED.fullmatch(name)))
        numbered = stems.total() == len(names)
        by_name = is_id and numbered and heading != "id" and len(max(stems, key=len)) > 2
        if (_NUMBERS.search(heading) and (numbered or not is_id)) or (
            by_name and len(stems) < len(names)
        ):
            return True
        if is_id and all(map(_PLATE.fullmatch, names)):
            return True
    return False
