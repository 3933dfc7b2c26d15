"""A study's CSV of runs. A row is on disk as soon as its run ends, and is never written twice."""

import csv
import hashlib
import io
import os
import re
from pathlib import Path
from typing import Self

from filelock import FileLock, Timeout
from pydantic import ValidationError

from lclrp_instances.errors import InputError
from lclrp_instances.files import check_writable, naming, write_text
from lclrp_instances.formats.native import to_json
from lclrp_instances.plan import Figure, Plan
from lclrp_instances.record import Record, cause
from lclrp_instances.sheets.writing.files import csv_text

Key = tuple[str, str, str, int]


class RunRow(Record):
    """`study` and `instance_hash` are digests of settings and data. Gaps are in per cent."""

    suite: str
    group: str
    instance: str
    strategy: str
    seed: int
    customers: int
    depots: int
    status: str
    verified: bool
    cost: Figure | None = None
    reference: Figure | None = None
    gap_to_reference: Figure | None = None
    lower_bound: Figure | None = None
    gap_to_bound: Figure | None = None
    bound_method: str | None = None
    seconds: Figure | None = None
    iterations: int | None = None
    routes: int | None = None
    open_depots: int | None = None
    fuel_cost: Figure | None = None
    co2: Figure | None = None
    distance: Figure | None = None
    version: str
    study: str
    instance_hash: str
    settings: str

    @property
    def key(self) -> Key:
        return self.group, self.instance, self.strategy, self.seed


_HEADER = csv_text([list(RunRow.model_fields)])


def read_rows(path: Path) -> list[RunRow]:
    """A last line that a kill cut short does not count."""
    with naming(path):
        text = path.read_bytes().decode(errors="replace").replace("\r\n", "\n")
        if text and not text.startswith(_HEADER):
            raise InputError("exists, and is not a table of lclrp's runs; choose another --out")
        rows = []
        for record in (reader := csv.DictReader(io.StringIO(text[: text.rfind("\n") + 1]))):
            # The apostrophe kept a user's name from being taken for a formula.
            cells = {k: str(v).removeprefix("'") for k, v in record.items() if v}
            try:
                rows.append(RunRow.model_validate(cells))
            except ValidationError as error:
                fault = error.errors()[0]
                place = f"line {reader.line_num}, column '{fault['loc'][0]}'"
                raise InputError(f"{place}: {cause(fault)}") from None
        return rows


def plan_path(out: Path, key: Key) -> Path:
    """A user's names may hold anything, and their labels may differ only in case."""
    name = "_".join(map(str, key))
    if not re.fullmatch(r"[\w.-]{1,150}", name, re.ASCII) or not re.fullmatch("[a-z-]+", key[2]):
        plain = re.sub(r"[^\w.-]+", "-", name, flags=re.ASCII)
        name = f"{plain[:150]}_{digest(repr(key))}"
    return out.with_suffix(".plans") / f"{name}.json"


def digest(text: str) -> str:
    # The letter keeps a spreadsheet from taking it for a number.
    return "h" + hashlib.sha256(text.encode()).hexdigest()[:11]


class Journal:
    """In memory, for a study that has no file."""

    def __init__(self) -> None:
        self.rows: dict[Key, RunRow] = {}
        self.plans: dict[Key, Plan | Path] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        pass

    def add(self, row: RunRow, plan: Plan | None) -> None:
        if plan is not None:
            self.plans[row.key] = plan
        self.rows[row.key] = row


class FileJournal(Journal):
    """Plans go to a folder beside it."""

    def __init__(self, path: Path, study: str) -> None:
        super().__init__()
        check_writable(path)
        self.path, self._study = path, study
        self._lock = FileLock(path.with_name(f".{path.name}.lock"), timeout=0)

    def __enter__(self) -> Self:
        try:
            self._lock.acquire()
        except Timeout:
            raise InputError(f"{self.path}: another study is writing to this file") from None
        try:
            self._resume()
        except BaseException:
            self._lock.release()
            raise
        return self

    def __exit__(self, *error: object) -> None:
        self._lock.release()

    def _resume(self) -> None:
        for row in read_rows(self.path) if self.path.exists() else ():
            if row.study != self._study:
                raise InputError(
                    f"{self.path}: holds runs made with other settings (suite {row.suite}, lclrp"
                    f" {row.version}, {row.settings}); repeat those or choose another --out"
                )
            self.rows.setdefault(row.key, row)
            if row.verified:
                self.plans[row.key] = plan_path(self.path, row.key).absolute()
        write_text(self.path, _HEADER + "".join(map(_line, self.rows.values())))

    def add(self, row: RunRow, plan: Plan | None) -> None:
        if plan is not None:
            path = plan_path(self.path, row.key)
            with naming(path.parent):
                path.parent.mkdir(exist_ok=True)
            write_text(path, to_json(plan))
            self.plans[row.key] = path.absolute()
        with naming(self.path), self.path.open("ab") as file:
            file.write(_line(row).encode())
            file.flush()
            os.fsync(file.fileno())
        self.rows[row.key] = row


def _line(row: RunRow) -> str:
    return csv_text([[value for _, value in row]])
