"""The latest inspection of the input. A large one is made in the background."""

import threading
from concurrent.futures import Future, wait

import lclrp
from lclrp._app.workspace import Workspace

# So long may a page wait for it.
_PATIENCE_SECONDS = 0.6


class Inspector:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._lock = workspace, threading.Lock()
        self._version: object = None
        self._latest: Future[lclrp.Inspection] | None = None

    def current(self) -> lclrp.Inspection | None:
        """None while the input is being read."""
        with self._lock:
            version = self._workspace.version
            # A reading cannot be stopped, so a newer one waits for it.
            if self._latest is None or (self._latest.done() and version != self._version):
                self._version, self._latest = version, Future()
                threading.Thread(target=self._read, args=[self._latest], daemon=True).start()
            latest, is_current = self._latest, version == self._version
        return latest.result() if wait([latest], _PATIENCE_SECONDS).done and is_current else None

    def _read(self, future: "Future[lclrp.Inspection]") -> None:
        try:
            future.set_result(lclrp.inspect(self._workspace.input))
        except Exception as error:
            # The page must still come, so that the file can be removed.
            fault = lclrp.Note("doubted", "", f"the files could not be read: {error!r}", True)
            future.set_result(lclrp.Inspection((), [fault], (), (), (), {}))
