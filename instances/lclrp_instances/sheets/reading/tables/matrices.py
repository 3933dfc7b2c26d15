"""Which tables of distances and durations a workbook has, and for which sites."""

from collections.abc import Iterable
from dataclasses import replace

from lclrp_instances.codes import Ignored
from lclrp_instances.consistency import TIMED
from lclrp_instances.sheets.reading.columns.number_reader import Evidence
from lclrp_instances.sheets.reading.grid import Grid
from lclrp_instances.sheets.reading.headings.leftovers import report_columns
from lclrp_instances.sheets.reading.headings.rows import find_headings
from lclrp_instances.sheets.reading.log import ReadingLog
from lclrp_instances.sheets.reading.quantities import names_of
from lclrp_instances.sheets.reading.records.lines import ids_of
from lclrp_instances.sheets.reading.tables.distances import Matrix
from lclrp_instances.sheets.reading.tables.network_tables import NEEDED
from lclrp_instances.sheets.reading.tables.settings import Settings
from lclrp_instances.sheets.reading.tables.table import Table

_NEED_TIMES = frozenset((*names_of(*TIMED), "speed_factor"))


def read_matrices(
    grids: dict[str, Grid],
    tables: dict[str, Table],
    metric: str,
    settings: Settings,
    evidence: Evidence,
    real_time: bool,
    log: ReadingLog,
) -> dict[str, Matrix]:
    """By their fields in `Distance`."""
    given = {t: grids[t] for t in ("distances", "durations") if t in grids and grids[t].rows[1:]}
    if metric != "matrix":
        if "distances" in given:
            log.warn(
                Ignored.UNUSED_TABLE,
                "distances",
                f"not used, since the setting 'metric' is '{metric}'",
            )
            del given["distances"]
        if "durations" in given and "speed" in settings.values:
            log.warn(
                Ignored.UNUSED_TABLE,
                "durations",
                "not used, since the setting 'speed' gives the times",
            )
            return {}
        if not given or not log.may_guess("durations", "durations"):
            return {}
    elif "distances" not in given:
        log.error("distances", "the metric is 'matrix', but there is no such table")
        return {}
    if not tables.keys() >= NEEDED.keys():
        return {}
    timed = any(table.used.keys() & _NEED_TIMES for table in tables.values())
    if timed and "durations" not in given and "speed" not in settings.values:
        as_durations = replace(given["distances"], name="durations")
        if find_headings(as_durations, settings.columns).fields == 3:
            given["durations"] = as_durations
    customers = ids_of(tables["customers"])
    if "orders" in tables:
        ordered = set(ids_of(tables["orders"]))
        customers = [name for name in customers if name in ordered]
    ids = [*dict.fromkeys(filter(None, customers + ids_of(tables["depots"])))]
    matrices = {
        "values" if title == "distances" else title: Matrix(
            grid, ids, settings.columns, evidence, real_time, log
        )
        for title, grid in given.items()
    }
    _report_lists(matrices.values(), log)
    return matrices


def _report_lists(matrices: Iterable[Matrix], log: ReadingLog) -> None:
    """One list may hold both the distances and the durations."""
    tables = [matrix.table for matrix in matrices if matrix.table]
    for table in tables:
        shared = (other for other in tables if other.grid.rows is table.grid.rows)
        used = {column.index for other in shared for column in other.used.values()}
        for column in table.columns:
            column.accounted_for |= column.index in used
        report_columns(table, log)
