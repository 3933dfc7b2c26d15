"""The first step: the files, each table as it was read, and the answers about it."""

import io
from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations
from typing import Any, NamedTuple

from flask import Blueprint, abort, render_template, request, send_file
from werkzeug.wrappers import Response

import lclrp
from lclrp._app import uploads
from lclrp._app.context import context, see
from lclrp._app.questions import lacks_table, question
from lclrp._app.workspace import as_csv

pages = Blueprint("data", __name__)
pages.add_app_template_filter(question)
pages.add_app_template_test(str.startswith, "starts")

ADDED_TO = {"depots": "depot", "vehicle_types": "vehicle type"}
_FIRST_ROWS, _ROWS_WITH_REMARKS, _PAGE = 8, 30, 100
_MOST_COLUMNS, _MOST_REMARKS = 60, 100
# For a table that the user's files lack.
_HEADINGS = {
    "depots": ["id", "town", "lat", "lon", "fixed_cost (per day)", "capacity"],
    "vehicle_types": ["id", "capacity", "fixed_cost", "cost per km", "fuel", "available"],
}


class View(NamedTuple):
    """Some rows of a sheet. `remarks` go by row and column, of which either may be None."""

    sheet: Any
    rows: Sequence[tuple[int, Sequence[Any]]]
    remarks: dict[tuple[int | None, int | None], list[lclrp.Note]]
    headings: Sequence[Any]


def _view(sheet: Any, page: int | None = None) -> View:
    remarks = defaultdict(list)
    told = [r for r in sheet.remarks if r.note.warning or r.note.kind in ("converted", "assumed")]
    marked = set([*dict.fromkeys(r.row for r in told if r.row is not None)][:_ROWS_WITH_REMARKS])
    if page is None:
        rows = [row for at, row in enumerate(sheet.rows) if at < _FIRST_ROWS or row[0] in marked]
    else:
        rows = sheet.rows[page * _PAGE : (page + 1) * _PAGE]
    shown = {number for number, _ in rows}
    for row, column, note in told:
        # What cannot stand at its cell stands above the table.
        fits = (row is None or row in shown) and (column or 0) < _MOST_COLUMNS
        remarks[(row, column) if fits else (None, None)].append(note)
    del remarks[None, None][_MOST_REMARKS:]
    return View(sheet, rows, remarks, sheet.headings[:_MOST_COLUMNS])


def _headings_to_add(found: lclrp.Inspection, table: str) -> list[str]:
    """Those of the user's own table, so that the new row has its units."""
    own = [s for s in found.sheets if s.table == table and not s.name.endswith(".added.csv")]
    used = [h for sheet in own for h in sheet.headings if h.field not in (None, "ignore")]
    fields = [h.field for h in used]
    # Two coordinates may share one heading.
    headings = [h.field if h.field in ("lat", "lon") else h.text for h in used]
    extra = [
        name for name in ("id", "lat", "lon") if name not in fields and name in _HEADINGS[table]
    ]
    return [*headings, *extra[: 1 if "x" in fields else None]] if used else _HEADINGS[table]


def _twins(found: lclrp.Inspection, files: Sequence[str]) -> list[tuple[str, str]]:
    """Each file that is not used, with any other that has the same headings."""
    own = [(s, [h.text for h in s.headings]) for s in found.sheets if s.name in files]
    pairs = permutations(own, 2)
    return [(new.name, old.name) for (new, a), (old, b) in pairs if a == b and not new.table]


@pages.get("/")
def index() -> str:
    own = context()
    workspace, view = own.workspace, dict[str, object]()
    if workspace.files and (found := own.inspector.current()):
        placed = {remark.note for sheet in found.sheets for remark in sheet.remarks}
        warnings, errors = [note for note in found.notes if note.warning], found.errors
        if any(map(lacks_table, errors)):
            # An answer about a column cannot fit until its table is found.
            errors = [note for note in errors if not note.place.startswith("the given 'column ")]
        view = {
            "found": found,
            "errors": errors,
            "warnings": warnings,
            "general": [n for n in (*errors, *warnings) if n not in placed][:_MOST_REMARKS],
            "twins": _twins(found, workspace.files),
            "views": [_view(sheet) for sheet in found.sheets],
            "to_add": {table: _headings_to_add(found, table) for table in ADDED_TO},
        }
    return render_template(
        "data.html",
        **{"found": None} | view,
        files=workspace.files,
        settings=workspace.settings,
        added={table: workspace.added(table) for table in ADDED_TO},
        nouns=ADDED_TO,
        accepted=",".join(uploads.SUFFIXES),
    )


@pages.get("/sheet")
def sheet() -> str | Response:
    found, page = context().inspector.current(), max(0, request.args.get("page", 0, int))
    wanted = [s for s in (found.sheets if found else ()) if s.name == request.args.get("name")]
    if not wanted:
        return see(".index")
    return render_template(
        "sheet.html",
        found=found,
        view=_view(wanted[0], page),
        settings=context().workspace.settings,
        page=page,
        has_more=len(wanted[0].rows) > (page + 1) * _PAGE,
    )


@pages.post("/files")
def take_files() -> Response:
    workspace, old = context().workspace, request.form.get("in_place_of")
    files = {file.filename: file.read() for file in request.files.getlist("files") if file.filename}
    if not files:
        raise lclrp.InputError("choose a workbook or some CSV files first")
    workspace.take(files, old if old in workspace.files else None)
    return see(".index")


@pages.post("/files/remove")
def remove_file() -> Response:
    context().workspace.remove(request.form["name"])
    return see(".index")


@pages.post("/files/supersede")
def supersede_file() -> Response:
    context().workspace.supersede(request.form["old"], request.form["new"])
    return see(".index")


@pages.post("/example")
def example() -> Response:
    context().workspace.start_from_example()
    return see(".index")


@pages.post("/clear")
def clear() -> Response:
    context().workspace.clear()
    return see(".index")


@pages.post("/setting")
def set_setting() -> Response:
    name, value = (" ".join(request.form.get(key, "").split()) for key in ("name", "value"))
    if not name:
        raise lclrp.InputError("give the setting's name")
    if not value and name not in context().workspace.settings and "needed" in request.form:
        raise lclrp.InputError(f"give a value for '{name}'")
    context().workspace.set({request.form["name"].strip(): value})
    return see(".index")


@pages.post("/columns")
def set_columns() -> Response:
    form, changes = request.form, dict[str, str | None]()
    rows = zip(*map(form.getlist, ("heading", "read_as", "field", "unit")), strict=False)
    for heading, read_as, field, unit in rows:
        # A browser sends each end of a line as two characters.
        name, unit = f"column {form['table']}.{heading}".replace("\r\n", "\n"), unit.strip(" ()")
        if unit and not (field or read_as):
            raise lclrp.InputError(f"say what '{heading}' is, as well as its unit")
        with_unit = unit and field != "ignore"
        changes[name] = f"{field or read_as} ({unit})" if with_unit else field
    context().workspace.set(changes)
    return see(".index")


@pages.post("/rows/<table>")
def change_rows(table: str) -> Response:
    workspace, form = context().workspace, request.form
    if table not in ADDED_TO:
        abort(404)
    rows = workspace.added(table)
    if "remove" in form:
        rows = [row for at, row in enumerate(rows) if str(at) != form["remove"]]
    else:
        pairs = zip(form.getlist("heading"), form.getlist("cell"), strict=False)
        row = {h.replace("\r\n", "\n"): cell.strip() for h, cell in pairs if cell.strip()}
        if not row:
            raise lclrp.InputError(f"fill in the new {ADDED_TO[table]} first")
        # The form's label gives this unit.
        if row.get("fuel", "x")[-1].isdigit():
            row["fuel"] += " l/100 km"
        rows.append(row)
    workspace.write_added(table, rows)
    return see(".index")


@pages.get("/answers/<any(settings, depots, vehicle_types):table>")
def answers(table: str) -> Response:
    """Without what was said of a file by its name, since the next export has another."""
    rows = context().workspace.added(table)
    text = as_csv([row for row in rows if not row.get("setting", "").startswith("sheet ")])
    data = io.BytesIO(text.encode())
    return send_file(data, "text/csv", as_attachment=True, download_name=f"{table}.added.csv")
