"""Trips, breaks, reloading and speeds, wherever the workbook gives them."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from lclrp_instances.codes import Assumed, Converted, Ignored
from lclrp_instances.day_doubts import LARGEST_FACTOR
from lclrp_instances.sheets.reading.cells.numbers import split_unit
from lclrp_instances.sheets.reading.log import ReadingLog, some
from lclrp_instances.sheets.reading.quantities import FOR_EVERY_ROW
from lclrp_instances.sheets.reading.records.lines import Line
from lclrp_instances.units import tidied

# Hours of driving after which the EU's rules ask for a break.
_USUAL_STRETCH = 4.5


def settle_driving_day(
    lines: Mapping[str, list[Line]],
    settings: dict[str, Any],
    overriding: Collection[str],
    has_durations: bool,
    log: ReadingLog,
) -> None:
    """`overriding` has the settings that the caller gave, which go before the tables' cells."""
    fleet, depots = lines.get("vehicle_types", []), lines.get("depots", [])
    for line in fleet:
        _as_factor(line, log)
    _own_speeds(fleet, settings, has_durations, log)
    _reload_by_type(fleet, depots, log)
    for field, table in FOR_EVERY_ROW.items():
        if field in settings:
            _for_every_row(lines.get(table, []), field, settings[field], field in overriding, log)
    _whole_breaks(fleet, log)


def _for_every_row(
    lines: list[Line], field: str, value: float, overrides: bool, log: ReadingLog
) -> None:
    own = [line for line in lines if field in line.values]
    if own:
        names = some(line.values.get("id") for line in own)
        if overrides:
            cause = f"the given '{field}' takes the place of the table's, for {names}"
        else:
            cause = f"'{field}' gives way to the table's own, for {names}"
        log.note(Ignored.UNUSED_SETTING, "settings", cause)
    for line in lines:
        if overrides or field not in line.values:
            line.values[field] = value


def _as_factor(line: Line, log: ReadingLog) -> None:
    if not (factor := line.values.get("speed_factor")):
        return
    column = line.table.used["speed_factor"]
    in_cell = isinstance(cell := line.cell("speed_factor"), str) and split_unit(cell)[1]
    # A cell that a spreadsheet shows as 80% holds 0.8, whatever its heading says.
    if in_cell or (column.unit.top and factor > LARGEST_FACTOR):
        line.values["speed_factor"] = tidied(factor / 100)
    elif factor > LARGEST_FACTOR and column.heading != "speed_factor":
        cause = f"{factor:g} is a lot for a factor; for a fifth slower, write 0.8 or 80%"
        log.error(line.place("speed_factor"), cause)


def _own_speeds(
    fleet: list[Line], settings: dict[str, Any], has_durations: bool, log: ReadingLog
) -> None:
    speeds = {line: line.values.pop("speed") for line in fleet if "speed" in line.values}
    for line, speed in speeds.items():
        if speed == 0:
            log.error(line.place("speed"), "should be greater than 0")
        elif has_durations or "speed_factor" in line.values:
            given = "a table gives the travel times" if has_durations else "the row has a factor"
            log.error(line.place("speed"), f"{given} too; give only a 'speed_factor', such as 0.8")
        elif "speed" not in settings and len(speeds) < len(fleet):
            cause = "some types have no speed; fill in theirs, or add the setting 'speed'"
            log.error(line.place("speed"), cause)
        elif not math.isnan(speed):
            usual = settings.setdefault("speed", max(speeds.values())) or math.nan
            line.values["speed_factor"] = factor = tidied(speed / usual)
            cause = f"is a speed_factor of {factor:.6g} on a speed of {usual:.6g}"
            log.note(Converted.CONVERTED, line.place("speed"), cause)


def _reload_by_type(fleet: list[Line], depots: list[Line], log: ReadingLog) -> None:
    """The time belongs to the depots, so the longest keeps every type's plan drivable."""
    times = {line: line.values.pop("reload_time") for line in fleet if "reload_time" in line.values}
    if not times:
        return
    again = [time for line, time in times.items() if line.values.get("max_trips", 2) > 1]
    longest, table = max(again or times.values()), fleet[0].table
    for depot in depots:
        depot.values["reload_time"] = max(longest, depot.values.get("reload_time", 0.0))
    place, taken = table.column_place(table.used["reload_time"]), f"{longest * 60:.6g} min"
    if len(set(again)) > 1 or any(depot.values["reload_time"] > longest for depot in depots):
        cause = f"a depot has one time for all types: the longest of these, {taken}, or its own"
        log.warn(Assumed.RELOAD_TIME, place, f"{cause} if that is longer")
    else:
        log.note(Assumed.RELOAD_TIME, place, f"every depot takes {taken} to reload")


def _whole_breaks(fleet: list[Line], log: ReadingLog) -> None:
    assumed = []
    for line in fleet:
        values = line.values
        if values.get("break_time") == 0 or values.get("break_after") == math.inf:
            values.pop("break_time", None)
            values.pop("break_after", None)
        elif values.get("break_time", 0) >= _USUAL_STRETCH and "break_after" not in values:
            cause = f"{values.pop('break_time'):g} hours are no break within a day's work"
            log.error(line.place("break_time") if line.cell("break_time") else "settings", cause)
        elif "break_time" in values and "break_after" not in values:
            values["break_after"] = _USUAL_STRETCH
            assumed.append(line)
        elif "break_after" in values and "break_time" not in values:
            cause = "a break is due, but has no length; add 'Break (min)', such as 45"
            log.error(line.place("break_after") if line.cell("break_after") else "settings", cause)
            del values["break_after"]
    if assumed:
        table, names = assumed[0].table, some(line.values.get("id") for line in assumed)
        column = table.used.get("break_time")
        log.warn(
            Assumed.BREAK_AFTER,
            table.column_place(column) if column else "settings",
            f"does not say when the break is due for {names}, so {_USUAL_STRETCH:g} hours without"
            " one are the most, as for driving in the EU; add the column or the setting 'Break"
            f" after (h)', or give --set break_after={_USUAL_STRETCH:g}",
        )
