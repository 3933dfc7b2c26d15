"""GeoNames' files of postcodes, which have no headings, as a table of places."""

import re
from dataclasses import replace

from lclrp_instances.sheets.reading.cells.numbers import is_numeric
from lclrp_instances.sheets.reading.grid import Grid

# As they are downloaded: by country, or all in one.
TITLE = re.compile(r"[A-Z]{2}(_full)?|allCountries")
_COUNTRY = re.compile("[A-Z]{2}")
_POSTCODE, _TOWN, _LAT, _LON = 1, 2, 9, 10


def is_geonames(grid: Grid) -> bool:
    rows = [cells for _, cells in grid.rows[:20]]
    return bool(rows) and all(
        len(cells) in (_LON + 1, _LON + 2)
        and _COUNTRY.fullmatch(str(cells[0]))
        and all(cells[at] is None or is_numeric(cells[at]) for at in (_LAT, _LON))
        for cells in rows
    )


def as_places(grid: Grid) -> Grid:
    """Its headings are row 0, so that each row keeps its number."""
    kept = _POSTCODE, _TOWN, _LAT, _LON
    rows = [
        (row, [cells[at] if at < len(cells) else None for at in kept]) for row, cells in grid.rows
    ]
    headings = ["postcode", "town", "lat", "lon"]
    return replace(grid, rows=[(0, headings), *rows], from_geonames=True)
