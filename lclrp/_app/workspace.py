"""The app's folder: copies of the user's files, the answers about them, and the forced depots."""

import csv
import io
import json
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from lclrp import InputError
from lclrp._app import uploads
from lclrp_instances.files import naming, read_text, replacing, write_text
from lclrp_instances.sheets.reading.cells.codes import identifier
from lclrp_instances.sheets.reading.cells.guards import csv_cell
from lclrp_instances.sheets.reading.headings.vocabulary import table_named

FORMAT = "lclrp-app/1"
_MARKER, _ADDED, _EXAMPLE = "lclrp-app.json", ".added.csv", "example.xlsx"


def read_json(path: Path) -> dict[str, Any]:
    """Empty if there is no such file."""
    try:
        found = json.loads(path.read_bytes())
    except FileNotFoundError:
        return {}
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from None
    if not isinstance(found, dict):
        raise InputError(f"{path}: is not a file of the app")
    return found


def write_json(path: Path, data: Mapping[str, Any]) -> None:
    write_text(path, json.dumps(data, indent=1, ensure_ascii=False) + "\n")


class Workspace:
    """`input` is a folder that every command can read. What leaves it goes to `earlier`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.input, self.scenarios = self.folder / "input", self.folder / "scenarios"
        self._marker = self.folder / _MARKER
        with naming(folder):
            self.folder.mkdir(parents=True, exist_ok=True)
            if not self._marker.exists() and any(self.folder.iterdir()):
                raise InputError("holds other files; give the app a new or an empty folder")
        if (found := read_json(self._marker).get("format", FORMAT)) != FORMAT:
            raise InputError(f"{self._marker}: has the format '{found}'; upgrade lclrp to open it")
        self._remember()
        with naming(folder):
            self.input.mkdir(exist_ok=True)
            self.scenarios.mkdir(exist_ok=True)

    def _remember(self, **changes: object) -> None:
        write_json(self._marker, {"format": FORMAT} | read_json(self._marker) | changes)

    @property
    def files(self) -> list[str]:
        """The user's."""
        names = (path.name for path in self.input.iterdir() if path.is_file())
        return sorted(n for n in names if not n.startswith(".") and not n.endswith(_ADDED))

    @property
    def version(self) -> object:
        """It changes whenever the input does."""
        stats = ((p.name, p.stat()) for p in self.input.iterdir() if not p.name.startswith("."))
        return sorted((name, s.st_ino, s.st_size, s.st_mtime_ns) for name, s in stats)

    def take(self, files: Mapping[str, bytes], in_place_of: str | None = None) -> None:
        """All or none. They replace the example, and any file with the same name or sheets."""
        named = {uploads.safe_name(name): data for name, data in files.items()}
        if len(named) < len(files):
            raise InputError("two of the files would have the same name; rename one")
        if len({*named, *self.files}) > uploads.MOST_FILES:
            raise InputError(f"the app takes at most {uploads.MOST_FILES} files; remove some")
        for name, data in named.items():
            uploads.check_zipped(name, data)
        if read_json(self._marker).get("example") and not in_place_of:
            self.clear()
        alike = (
            old for old in self.files for data in named.values() if self._is_export_of(old, data)
        )
        self._set_aside([n for n in {*named, *alike} if (self.input / n).exists()])
        for name, data in named.items():
            with replacing(self.input / name) as scratch:
                scratch.write_bytes(data)
        self._remember(example=False)
        if in_place_of and in_place_of not in named:
            self.supersede(in_place_of, next(iter(named)))

    def _is_export_of(self, name: str, data: bytes) -> bool:
        """Whether both are workbooks with the same sheets, so that only one could be read."""
        titles = uploads.sheet_titles(data)
        is_told = any(table_named(title, True) for title in titles)
        return is_told and titles == uploads.sheet_titles((self.input / name).read_bytes())

    def supersede(self, old: str, new: str) -> None:
        """The new file is what the old one was said to be."""
        if table := self.settings.get(f"sheet {old}"):
            self.set({f"sheet {new}": table})
        self.remove(old)

    def remove(self, name: str) -> None:
        self._set_aside([name] if name in self.files else [])
        self.set({f"sheet {name}": None})

    def clear(self) -> None:
        self._set_aside([path.name for path in self.input.iterdir()])
        self._remember(example=False, forced={})

    def start_from_example(self) -> None:
        self.clear()
        command = [sys.executable, "-P", "-m", "lclrp", "init", _EXAMPLE, "--days", "10"]
        done = subprocess.run(command, cwd=self.input, capture_output=True, text=True, timeout=120)
        if done.returncode:
            raise InputError(done.stderr.removeprefix("error: "))
        self._remember(example=True)

    def _set_aside(self, names: Sequence[str]) -> None:
        if names:
            target = self.earlier()
            for name in names:
                shutil.move(self.input / name, target)

    def earlier(self) -> Path:
        """A new folder, for what would otherwise be deleted."""
        stamp = time.strftime("%Y-%m-%d-%H%M%S")
        paths = (self.folder / "earlier" / f"{stamp}-{number}" for number in count(1))
        (path := next(path for path in paths if not path.exists())).mkdir(parents=True)
        return path

    def added(self, table: str) -> list[dict[str, str]]:
        if not (path := self.input / f"{table}{_ADDED}").exists():
            return []
        with naming(path):
            rows = csv.DictReader(io.StringIO(read_text(path, warn=lambda _: None)), restval="")
            return [{identifier(k): identifier(v) for k, v in row.items() if k} for row in rows]

    def write_added(self, table: str, rows: Sequence[Mapping[str, str]]) -> None:
        path = self.input / f"{table}{_ADDED}"
        if rows:
            write_text(path, as_csv(rows))
        else:
            path.unlink(missing_ok=True)

    @property
    def settings(self) -> dict[str, str]:
        return {row.get("setting", ""): row.get("value", "") for row in self.added("settings")}

    def set(self, changes: Mapping[str, str | None]) -> None:
        """A setting with no value is taken away."""
        merged = (self.settings | dict(changes)).items()
        self.write_added("settings", [{"setting": n, "value": v} for n, v in merged if n and v])

    @property
    def forced(self) -> dict[str, str]:
        """`open` or `closed`, by depot."""
        return dict(read_json(self._marker).get("forced", {}))

    def force(self, statuses: Mapping[str, str]) -> None:
        self._remember(forced=dict(statuses))


def as_csv(rows: Sequence[Mapping[str, str]]) -> str:
    headings, text = [*dict.fromkeys(heading for row in rows for heading in row)], io.StringIO()
    lines = [headings, *([row.get(heading, "") for heading in headings] for row in rows)]
    csv.writer(text, lineterminator="\n").writerows([*map(_cell, line)] for line in lines)
    return text.getvalue()


def _cell(text: str) -> str:
    """A spreadsheet must not take it for a formula."""
    return text if re.fullmatch(r"[-+]?[\d.]+([,; ]+-?[\d.]+)?", text) else csv_cell(text)
