"""Which sheet, file or data frame is which table."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from lclrp_instances.codes import Assumed, Ignored
from lclrp_instances.errors import InputError
from lclrp_instances.files import check_size, naming, read_text
from lclrp_instances.instance import Instance
from lclrp_instances.sheets.reading.assemble import assemble
from lclrp_instances.sheets.reading.grid import LARGEST_TABLE_BYTES, Grid
from lclrp_instances.sheets.reading.headings.mapping import IGNORE
from lclrp_instances.sheets.reading.headings.vocabulary import TABLES, table_named
from lclrp_instances.sheets.reading.log import ReadingLog, some
from lclrp_instances.sheets.reading.sources import geonames
from lclrp_instances.sheets.reading.sources.csv_and_frames import grid_of_csv, grid_of_frame
from lclrp_instances.sheets.reading.sources.workbooks import is_workbook, open_workbook
from lclrp_instances.sheets.reading.tables.settings import Settings, read_settings
from lclrp_instances.sheets.reading.units.parse import split_heading

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_BOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
# A folder's file TABLE.added.csv has more rows for one of these.
_ADDED_TO = ("depots", "vehicle_types", "settings")
_OF_GOODS, _NO_GRID = ("customers", "orders"), ("settings", IGNORE)
# A sheet that is only to be shown is read as this.
_ANY_TABLE = "customers"


class Overrides(NamedTuple):
    """What the caller says beside the file: the field of some headings, and some settings."""

    columns: Mapping[str, str]
    settings: Mapping[str, Any]
    # Whether travel times are about to come from roads, so that no speed need be asked for.
    for_roads: bool = False


class _Source(NamedTuple):
    """A sheet or a file. `grid` reads it as some table."""

    title: str
    grid: Callable[[str], Grid]


def read_tables(
    path: Path,
    encoding: str | None,
    overrides: Overrides,
    by_day: bool,
    log: ReadingLog | None = None,
) -> list[Instance]:
    """None if the path is neither a workbook nor a folder."""
    log = log or ReadingLog()
    if path.is_dir():
        return _read_folder(path, encoding, overrides, by_day, log)
    if not is_workbook(path):
        return []
    with _sheets_of(path, log) as sheets:
        grids, settings, unused = _tables(sheets, {}, overrides, log)
    if unused:
        log.warn(Ignored.UNUSED_TABLE, path.name, f"sheets not used: {some(unused)}")
    return assemble(path.stem, grids, settings, by_day, log)


@contextmanager
def _sheets_of(path: Path, log: ReadingLog) -> Iterator[dict[str, _Source]]:
    def grid(title: str, table: str) -> Grid:
        if title in book.hidden_titles and table:
            remedy = f"if another holds the {table}, add the setting 'sheet NAME' as '{table}'"
            cause = f"the sheet '{title}' is hidden, but used; {remedy}"
            log.warn(Assumed.HIDDEN_CELLS, path.name, cause)
        return book.grid(title, table or _ANY_TABLE)

    with open_workbook(path) as book:
        yield {t: _Source(t, partial(grid, t)) for t in book.titles if t != "help"}
    for caveat in book.caveats:
        log.warn(Assumed.WORKBOOK_FORMAT, path.name, caveat)


def _read_folder(
    folder: Path, encoding: str | None, overrides: Overrides, by_day: bool, log: ReadingLog
) -> list[Instance]:
    def grid(path: Path, table: str) -> Grid:
        def warn(message: str) -> None:
            log.warn(Assumed.ENCODING, "", message.replace(str(path), path.name))

        with naming(path):
            check_size(path.stat().st_size, LARGEST_TABLE_BYTES)
            text = read_text(path, encoding, warn)
            return replace(grid_of_csv(table or _ANY_TABLE, text), title=path.stem)

    paths = [path for path in sorted(folder.iterdir()) if not path.name.startswith((".", "~"))]
    texts = (path for path in paths if path.suffix.lower() in _TEXT_SUFFIXES)
    sources = {path.name: _Source(path.stem, cache(partial(grid, path))) for path in texts}
    added = {t: sources.pop(name) for t in _ADDED_TO if (name := f"{t}.added.csv") in sources}
    books, name = [p for p in paths if p.suffix.lower() in _BOOK_SUFFIXES], folder.resolve().name
    if books and _are_enough(sources, added, overrides):
        others = some((book.name for book in books), quote="")
        log.note(Ignored.UNUSED_TABLE, name, f"the CSV files have all tables; not used: {others}")
        books = []
    with ExitStack() as stack:
        for book in books:
            with naming(book):
                sheets = stack.enter_context(_sheets_of(book, log))
            for title, sheet in sheets.items():
                if len(sheets) == 1 and not table_named(title, True):
                    sources[book.name] = sheet._replace(title=book.stem)
                else:
                    sources[f"{book.name}: {title}" if title in sources else title] = sheet
        grids, settings, unused = _tables(sources, added, overrides, log)
    if unused:
        # A text file is more often a read-me than a table.
        tell = log.note if all(each.lower().endswith(".txt") for each in unused) else log.warn
        kind = "sheets and files" if books else "files"
        tell(Ignored.UNUSED_TABLE, name, f"{kind} not used: {some(unused, quote='')}")
    return assemble(name, grids, settings, by_day, log)


def _are_enough(sources: dict[str, _Source], added: dict[str, _Source], given: Overrides) -> bool:
    """A workbook beside a full set of CSV files is more often a result than an input."""
    scratch = ReadingLog(on_trial=True)
    chosen = _chosen(sources, _settings(sources, added, given, scratch), scratch)
    return {"depots", "vehicle_types"} <= {*chosen} and not {*chosen}.isdisjoint(_OF_GOODS)


def read_frames(frames: Mapping[str, Any], overrides: Overrides) -> Instance:
    log = ReadingLog()
    grids = {
        name: grid_of_frame(name, frame) for name, frame in frames.items() if frame is not None
    }
    settings = read_settings(grids.pop("settings", None), *overrides[:2], log)
    return assemble("unnamed", grids, settings, False, log)[0]


def stops_in_workbook(path: Path) -> Grid | None:
    with open_workbook(path) as book:
        titles = [t for t in book.titles if table_named(t) == "stops" or len(book.titles) == 1]
        if len(titles) > 1:
            raise InputError(f"two sheets could be the stops; one is '{titles[1]}'")
        return book.grid(titles[0], "stops") if titles else None


def _tables(
    sources: dict[str, _Source], added: dict[str, _Source], overrides: Overrides, log: ReadingLog
) -> tuple[dict[str, Grid], Settings, list[str]]:
    """Also gives the names of the sources that are not used."""
    kinds: dict[str, str] = {}
    grids: dict[str, Grid] = {}
    try:
        settings = _settings(sources, added, overrides, log)
        named = _named(sources, settings, log)
        kinds |= {name: table for name, table in named.items() if table == IGNORE}
        for name in kinds:
            log.note(Ignored.IGNORED_AS_ASKED, name, "is ignored, as asked")
        kinds |= {name: table for table, name in _chosen(sources, settings, log).items()}
        grids |= {t: sources[name].grid(t) for name, t in kinds.items() if t not in _NO_GRID}
    finally:
        if log.sheets is not None:
            log.sheets |= {n: _kept(source, kinds.get(n), grids) for n, source in sources.items()}
    if "places" in grids and geonames.is_geonames(grids["places"]):
        grids["places"] = geonames.as_places(grids["places"])
    for table in (table for table in added if table != "settings"):
        more = replace(added[table].grid(table), title=f"{table}.added.csv")
        if log.sheets is not None and table not in grids:
            log.sheets[more.title] = table, more
        grids[table] = replace(grids[table], added=more) if table in grids else more
    return grids, settings, [name for name in sources if name not in kinds]


def _kept(
    source: _Source, table: str | None, grids: dict[str, Grid]
) -> tuple[str | None, Grid | None]:
    try:
        return table, grids.get(table or "") or source.grid("")
    except InputError:
        return table, None


def _settings(
    sources: dict[str, _Source], added: dict[str, _Source], overrides: Overrides, log: ReadingLog
) -> Settings:
    """They are read first, since they may name the other tables."""
    own = _claimant("settings", {name: source.title for name, source in sources.items()}, {})
    given = {**(_added_settings(added["settings"]) if "settings" in added else {})}
    grid = sources[own].grid("settings") if own else None
    settings = read_settings(grid, overrides.columns, given | {**overrides.settings}, log)
    settings.for_roads = overrides.for_roads
    return settings


def _added_settings(source: _Source) -> dict[str, Any]:
    rows = [cells for _, cells in source.grid("settings").rows]
    if rows[:1] != [["setting", "value"]] or any(len(cells) != 2 or not cells[0] for cells in rows):
        raise InputError("settings.added.csv: needs the two columns 'setting' and 'value'")
    return {str(name): value for name, value in rows[1:]}


def _named(sources: dict[str, _Source], settings: Settings, log: ReadingLog) -> dict[str, str]:
    named: dict[str, str] = {}
    for wanted, (table, place) in settings.sheets.items():
        names = ((name, (name.casefold(), own.title.casefold())) for name, own in sources.items())
        if not (found := [name for name, both in names if wanted.casefold() in both]):
            log.error(place, f"there is no sheet or file '{wanted}'; there are {some(sources)}")
        named |= dict.fromkeys(found, table)
    return named


def _chosen(sources: dict[str, _Source], settings: Settings, log: ReadingLog) -> dict[str, str]:
    """The source of each table."""
    titles, named = (
        {name: own.title for name, own in sources.items()},
        _named(sources, settings, log),
    )
    claims = ((t, _claimant(t, titles, {} if t == "settings" else named)) for t in TABLES)
    chosen = {table: name for table, name in claims if name}
    for name, source in sources.items():
        is_free = "places" not in chosen and name not in (*named, *chosen.values())
        if is_free and geonames.TITLE.fullmatch(source.title):
            with suppress(InputError):
                chosen |= {"places": name} if geonames.is_geonames(source.grid("places")) else {}
    return chosen


def _claimant(table: str, titles: dict[str, str], named: dict[str, str]) -> str | None:
    """The one that the user has named, or else the one whose title says so most plainly."""
    free = {name: title for name, title in titles.items() if name not in named}
    # Spreadsheet programs name an exported sheet "Book - customers.csv".
    ends = {name: title.rpartition(" - ")[2] for name, title in free.items() if name != title}
    bare = {name: " ".join(split_heading(ends.get(name, title))[0]) for name, title in free.items()}
    for found in (
        [name for name, own in named.items() if own == table],
        [n for n, t in free.items() if table in (table_named(t), table_named(ends.get(n, "")))],
    ):
        if len(found) > 1:
            raise InputError(f"both '{found[0]}' and '{found[1]}' could be the {table}")
        if found:
            return found[0]
    loose = [
        name
        for name, title in free.items()
        if table in (table_named(ends.get(name, title), True), table_named(bare[name], True))
    ]
    return loose[0] if len(loose) == 1 else None
