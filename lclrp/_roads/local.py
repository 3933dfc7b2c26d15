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
from lclrp._roads.router import Position, Refusal, cache_folder, fingerprint
from lclrp_instances.errors import InputError
from lclrp_instances.files import check_writable, naming, write_text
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

    def __init__(self, content: str, name: str, ferries: bool) -> None:
        """`content` is the fingerprint of the map's file."""
        self.name, self.ferries, self._content, self._osrm = name, ferries, content, _bindings()
        self.road_map = content if ferries else fingerprint("osm", f"{content} without ferries")
        self._exclude = [] if ferries else ["ferry"]
        folder = _folder(content)
        if not _is_whole(folder):
            raise InputError("the prepared map is not in this user's cache")
        try:
            # OSRM cuts one known extension out of the path, wherever it stands. It looks for this
            # one first, and so leaves a folder's name alone.
            base = str(folder / "map.osm.bz2")
            self._engine = self._osrm.OSRM(
                storage_config=base, algorithm="MLD", use_shared_memory=False
            )
        except RuntimeError as error:
            raise InputError(f"{name}: {error}; delete {folder} to prepare it again") from None

    def remember(self) -> None:
        if not self.ferries:
            write_text(cache_folder() / f"{self.road_map}.map", self._content)

    def table(self, origins: Sequence[Position], destinations: Sequence[Position]) -> Any:
        parameters = self._osrm.TableParameters(
            coordinates=[*origins, *destinations],
            sources=[*range(len(origins))],
            destinations=[*range(len(origins), len(origins) + len(destinations))],
            annotations=["duration", "distance"],
            generate_hints=False,
            exclude=self._exclude,
        )
        return self._ask(self._engine.Table, parameters)

    def route(self, stops: Sequence[Position]) -> Any:
        parameters = self._osrm.RouteParameters(
            coordinates=[*stops],
            overview="full",
            geometries="geojson",
            continue_straight=False,
            exclude=self._exclude,
        )
        return self._ask(self._engine.Route, parameters)

    def _ask(self, service: Any, parameters: Any) -> Any:
        try:
            return service(parameters)
        except RuntimeError as error:
            code, _, message = str(error).partition(" - ")
            raise Refusal(self.name, code, message) from None


def open_map(path: Path, ferries: bool, listener: Listener) -> LocalRouter:
    """A map is known by its content: a renamed one is not prepared again, and a newer one is."""
    with naming(path):
        if not path.name.lower().endswith(_SUFFIXES):
            advice = "; give a graph with --graph" * (path.suffix.lower() == ".graphml")
            raise InputError(
                f"expected a map from OpenStreetMap, named like region.osm.pbf{advice}"
            )
        with path.open("rb") as file:
            package = Path(_bindings().__file__).parent
            listener(Progress("reading the map"))
            content = f"osm-{hashlib.file_digest(file, 'sha256').hexdigest()[:16]}"
        if not _is_whole(folder := _folder(content)):
            prepare(path, package, folder, listener)
    return LocalRouter(content, str(path), ferries)


def remembered(road_map: str) -> LocalRouter:
    link = cache_folder() / f"{road_map}.map"
    content = link.read_text("ascii", "ignore") if link.exists() else road_map
    return LocalRouter(content, "the prepared map", ferries=content == road_map)


def _bindings() -> Any:
    try:
        return optional("osrm.osrm_ext", "roads")
    except InputError as error:
        if sys.version_info >= (3, 12):
            raise
        raise InputError(
            f"{error}, with Python 3.12 or later; on this Python, use a server with --osrm, or a"
            " graph with --graph"
        ) from None


def _folder(content: str) -> Path:
    """One version of OSRM does not read the files of another."""
    return cache_folder() / f"{content}-{importlib.metadata.version('osrm-bindings')}"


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

    lock, work = Path(f"{folder}.lock"), Path(f"{folder}.part")
    # On Windows, a lock in a folder that cannot be written is waited for without end.
    check_writable(lock)
    with FileLock(lock):
        if _is_whole(folder):
            return
        shutil.rmtree(work, ignore_errors=True)
        work.mkdir()
        try:
            _prepare_in(work, path, package, listener)
            shutil.rmtree(folder, ignore_errors=True)
            work.rename(folder)
        finally:
            shutil.rmtree(work, ignore_errors=True)


def _prepare_in(work: Path, path: Path, package: Path, listener: Listener) -> None:
    """OSRM gets bare names, since it cuts `.osm` out of a path, and knows only small letters."""
    source = work / f"source{next(s for s in _SUFFIXES if path.name.lower().endswith(s))}"
    try:
        source.symlink_to(path.absolute())
    except OSError:
        shutil.copyfile(path, source)
    profile = package / "share" / "profiles" / "car.lua"
    extract = [source.name, "--profile", profile, "--output", "map"]
    for size in _COMPONENT_SIZES:
        log = _run(package, "extract", [*extract, "--small-component-size", size], work, listener)
        if "(0 large" not in log:
            break
    source.unlink()
    for step in _STEPS[1:]:
        _run(package, step, ["map.osrm"], work, listener)
    (work / _SIZES).write_text(json.dumps(_sizes(work)))


def _run(package: Path, step: str, arguments: list[Any], work: Path, listener: Listener) -> str:
    """Returns the program's log."""
    progress = Progress(f"preparing the map, once: step {_STEPS.index(step) + 1} of {len(_STEPS)}")
    command = [package / "bin" / f"osrm-{step}", *arguments, "--threads", str(machine.cores())]
    # On Windows, the programs find their libraries beside the package only by the PATH.
    paths = [str(package.with_name("osrm_bindings.libs")), os.environ.get("PATH", "")]
    environment = {**os.environ, "PATH": os.pathsep.join(paths)}
    with tempfile.TemporaryFile() as log:
        child = subprocess.Popen(
            command, cwd=work, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=environment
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
