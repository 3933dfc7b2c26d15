"""OSRM in this process, on a map that is prepared once and kept in the cache."""

import hashlib
import importlib.metadata
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from lclrp._extras import optional
from lclrp._roads.router import Position, Refusal, cache_folder
from lclrp_instances.errors import InputError
from lclrp_instances.files import naming
from lclrp_runtime import machine
from lclrp_runtime.progress import Listener, Progress

_SUFFIXES = (".pbf", ".osm", ".osm.bz2", ".osm.gz")
_SIZES = "sizes.json"
_POLL_SECONDS = 0.2
# Multi-level Dijkstra. Contraction hierarchies answer faster, but can take many minutes to prepare
# even a small map whose streets form a grid.
_STEPS = ("extract", "partition", "customize")
# OSRM moves a site off a stub of road only to a connected network of at least so many pieces. The
# first is its default, which the map of a town's centre may not reach.
_COMPONENT_SIZES = ("1000", "100")


class LocalRouter:
    # OSRM does not hear Ctrl-C during a request. Smaller blocks repeat more of their searches.
    block = 500

    def __init__(self, road_map: str, name: str) -> None:
        self.road_map, self.name, self._osrm = road_map, name, _bindings()
        folder = _folder(road_map)
        if not _is_whole(folder):
            raise InputError("the prepared map is not in this user's cache")
        try:
            self._engine = self._osrm.OSRM(
                storage_config=str(folder / "map.osrm"), algorithm="MLD", use_shared_memory=False
            )
        except RuntimeError as error:
            raise InputError(f"{name}: {error}; delete {folder} to prepare it again") from None

    def table(self, origins: Sequence[Position], destinations: Sequence[Position]) -> Any:
        parameters = self._osrm.TableParameters(
            coordinates=[*origins, *destinations],
            sources=[*range(len(origins))],
            destinations=[*range(len(origins), len(origins) + len(destinations))],
            annotations=["duration", "distance"],
            generate_hints=False,
        )
        return self._ask(self._engine.Table, parameters)

    def route(self, stops: Sequence[Position]) -> Any:
        parameters = self._osrm.RouteParameters(
            coordinates=[*stops], overview="full", geometries="geojson", continue_straight=False
        )
        return self._ask(self._engine.Route, parameters)

    def _ask(self, service: Any, parameters: Any) -> Any:
        try:
            return service(parameters)
        except RuntimeError as error:
            code, _, message = str(error).partition(" - ")
            raise Refusal(self.name, code, message) from None


def open_map(path: Path, listener: Listener) -> LocalRouter:
    """A map is known by its content: a renamed one is not prepared again, and a newer one is."""
    with naming(path):
        if not path.name.lower().endswith(_SUFFIXES):
            raise InputError("expected a map from OpenStreetMap, named like region.osm.pbf")
        with path.open("rb") as file:
            package = Path(_bindings().__file__).parent
            listener(Progress("reading the map"))
            road_map = f"osm-{hashlib.file_digest(file, 'sha256').hexdigest()[:16]}"
        if not _is_whole(folder := _folder(road_map)):
            prepare(path, package, folder, listener)
    return LocalRouter(road_map, str(path))


def _bindings() -> Any:
    try:
        return optional("osrm.osrm_ext", "roads")
    except InputError as error:
        if sys.version_info >= (3, 12):
            raise
        raise InputError(
            f"{error}, with Python 3.12 or later; on this Python, use a server with --osrm"
        ) from None


def _folder(road_map: str) -> Path:
    """One version of OSRM does not read the files of another."""
    return cache_folder() / f"{road_map}-{importlib.metadata.version('osrm-bindings')}"


def _sizes(folder: Path) -> dict[str, int]:
    return {path.name: path.stat().st_size for path in folder.glob("map.osrm*")}


def _is_whole(folder: Path) -> bool:
    try:
        return bool(json.loads((folder / _SIZES).read_text()) == _sizes(folder))
    except (OSError, ValueError):
        return False


def prepare(path: Path, package: Path, folder: Path, listener: Listener) -> None:
    """With the programs in OSRM's `package`. The folder appears whole or not at all."""
    from filelock import FileLock

    with FileLock(f"{folder}.lock"), tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        if _is_whole(folder):
            return
        work = Path(scratch) / "map"
        work.mkdir()
        profile = package / "share" / "profiles" / "car.lua"
        extract = [path.absolute(), "--profile", profile, "--output", work / "map"]
        for size in _COMPONENT_SIZES:
            log = _run(package, "extract", [*extract, "--small-component-size", size], listener)
            if "(0 large" not in log:
                break
        for step in _STEPS[1:]:
            _run(package, step, [work / "map.osrm"], listener)
        (work / _SIZES).write_text(json.dumps(_sizes(work)))
        shutil.rmtree(folder, ignore_errors=True)
        work.rename(folder)


def _run(package: Path, step: str, arguments: list[Any], listener: Listener) -> str:
    """Returns the program's log."""
    progress = Progress(f"preparing the map, once: step {_STEPS.index(step) + 1} of {len(_STEPS)}")
    command = [package / "bin" / f"osrm-{step}", *arguments, "--threads", str(machine.cores())]
    # On Windows, the programs find their libraries beside the package only by the PATH.
    paths = [str(package.with_name("osrm_bindings.libs")), os.environ.get("PATH", "")]
    environment = {**os.environ, "PATH": os.pathsep.join(paths)}
    with tempfile.TemporaryFile() as log:
        child = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=environment
        )
        try:
            while child.poll() is None:
                listener(progress)
                with suppress(subprocess.TimeoutExpired):
                    child.wait(_POLL_SECONDS)
        finally:
            child.kill()
            child.wait()
        log.seek(0)
        text = log.read().decode(errors="replace").replace("\x1b[0m", "")
    if child.returncode:
        lines = text.strip().splitlines() or [""]
        cause = next((line for line in lines if "[error]" in line), lines[-1]).rpartition("] ")[2]
        if child.returncode < 0 and "[error]" not in text:
            cause = f"it ended by signal {-child.returncode}; if memory ran out, try a smaller map"
        raise InputError(f"OSRM cannot prepare this map: {cause}")
    return text
