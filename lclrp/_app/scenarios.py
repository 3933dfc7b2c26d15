"""A scenario is a folder: a copy of the input, what was asked, and what the run has made so far."""

import os
import shlex
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

import psutil

from lclrp import InputError
from lclrp._app.workspace import Workspace, read_json, write_json

REQUEST, STATE, STOP, LOG = "scenario.json", "state.json", "stop", "run.log"
RESULT, WORKBOOK, REPORT = "result.json", "result.xlsx", "report.html"
_WORKER = "lclrp._app.worker"


@dataclass(frozen=True)
class Request:
    """The options of one `solve` or `design`. `question` is in words."""

    name: str
    question: str
    command: Literal["solve", "design"]
    time_limit: float
    certify: bool = False
    day: str | None = None
    cut_co2: float | None = None
    max_co2: float | None = None
    forced: dict[str, str] = field(default_factory=dict)

    @property
    def settings(self) -> dict[str, str]:
        """A day's title gets its date from the reader."""
        name = self.name.removesuffix(f" for {self.day}")
        return {"name": name} | ({"day": self.day} if self.day else {})

    def arguments(self) -> Iterator[str]:
        for name, value in self.settings.items():
            yield from ("--set", f"{name}={value}")
        for depot, status in self.forced.items():
            yield f"--{'open' if status == 'open' else 'close'}={depot}"
        yield from ["--cut-co2", repr(self.cut_co2)] if self.cut_co2 is not None else ()
        yield from ["--max-co2", repr(self.max_co2)] if self.max_co2 is not None else ()
        yield from ["--time-limit", f"{self.time_limit:g}", *["--certify"] * self.certify]


class Scenario:
    """As it stood when this was made. The app writes `REQUEST`, and the worker all else."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.number = folder, int(folder.name)
        self._stored = read_json(folder / REQUEST)
        try:
            self.request = Request(**self._stored["request"])
        except (KeyError, TypeError):
            raise InputError(f"{folder / REQUEST}: is not a scenario of the app") from None
        self.name: str = self._stored.get("name", self.request.name)
        self.started: str = self._stored.get("started", "")
        # In this order, so that a worker that has just finished is not taken for killed.
        is_alive = self._is_alive()
        self.state: dict[str, Any] = read_json(folder / STATE)
        self.status: str = self.state.get("ended") or ("running" if is_alive else "killed")

    def _is_alive(self) -> bool:
        """Its number may since have gone to another process."""
        with suppress(psutil.Error, KeyError):
            words: list[str] = psutil.Process(self._stored["pid"]).cmdline()
            return words[-2:] == [_WORKER, str(self.folder)]
        return False

    def has(self, name: str) -> bool:
        return (self.folder / name).is_file()

    @property
    def is_stopping(self) -> bool:
        return self.status == "running" and self.has(STOP)

    @property
    def command(self) -> str:
        words = ["lclrp", self.request.command, str(self.folder / "input")]
        words += [*self.request.arguments(), "--out", WORKBOOK, "--report", REPORT]
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)

    def stop(self) -> None:
        """By a file, which also reaches the worker of an earlier start of the app."""
        if self.status == "running":
            (self.folder / STOP).touch()

    def rename(self, name: str) -> None:
        write_json(self.folder / REQUEST, self._stored | {"name": name})


def scenarios_in(workspace: Workspace) -> list[Scenario]:
    """The newest first."""
    folders = (path.parent for path in workspace.scenarios.glob(f"*/{REQUEST}"))
    found = (Scenario(folder) for folder in folders if folder.name.isdecimal())
    return sorted(found, key=lambda scenario: -scenario.number)


def start(workspace: Workspace, request: Request, tables: Path) -> Scenario:
    """One runs at a time, since each takes all cores and has a time limit."""
    if running := [s for s in scenarios_in(workspace) if s.status == "running"]:
        raise InputError(f"'{running[0].name}' is still running; wait for it, or stop it")
    taken = (int(path.name) for path in workspace.scenarios.iterdir() if path.name.isdecimal())
    folder = workspace.scenarios / str(max(taken, default=0) + 1)
    shutil.copytree(tables, folder / "input")
    stored = {"request": asdict(request), "started": time.strftime("%Y-%m-%d %H:%M")}
    write_json(folder / REQUEST, stored)
    with (folder / LOG).open("wb") as log:
        # In a session of its own, so that it outlives a closed terminal.
        worker = subprocess.Popen(
            [sys.executable, "-P", "-m", _WORKER, str(folder)],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    threading.Thread(target=worker.wait, daemon=True).start()
    write_json(folder / REQUEST, stored | {"pid": worker.pid})
    return Scenario(folder)
