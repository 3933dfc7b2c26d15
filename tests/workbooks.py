"""A small network as sheets, for tests that change one thing in it."""

import openpyxl

import lclrp

CUSTOMERS = [
    ["id", "lat", "lon", "delivery"],
    ["A", 52.48, -1.9, 100],
    ["B", 52.59, -2.13, 200],
    ["C", 52.41, -1.51, 300],
]
DEPOTS = [
    ["id", "lat", "lon", "fixed_cost"],
    ["North", 52.69, -2.03, 210],
    ["South", 52.3, -1.5, 150],
]
FLEET = [["id", "Payload (kg)", "fixed_cost", "Cost per km"], ["van", 1000, 100, 0.1]]


def with_column(table, heading, cells, at=None):
    """In place of column `at`, or else added. One cell stands for all."""
    cells = cells if isinstance(cells, list) else [cells] * (len(table) - 1)
    at = len(table[0]) if at is None else at
    pairs = zip(table, [heading, *cells], strict=True)
    return [[*row[:at], cell, *row[at + 1 :]] for row, cell in pairs]


def save(path, sheets, merged=(), hidden=()):
    """`merged` has pairs of a sheet and a range, and `hidden` of a sheet and a row."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        if rows is not None:
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
    for title, cells in merged:
        book[title].merge_cells(cells)
    for title, row in hidden:
        book[title].row_dimensions[row].hidden = True
    book.save(path)
    return path


def network_file(folder, settings=None, merged=(), hidden=(), **sheets):
    sheets = {"customers": CUSTOMERS, "depots": DEPOTS, "vehicle_types": FLEET, **sheets}
    if settings:
        sheets["settings"] = [["setting", "value"], *map(list, settings.items())]
    return save(folder / "network.xlsx", sheets, merged, hidden)


def said(reading, words, warning=True):
    """Whether the record has a note with these words."""
    assert isinstance(reading, lclrp.Reading)
    return any(words in str(note) and note.warning == warning for note in reading.notes)
