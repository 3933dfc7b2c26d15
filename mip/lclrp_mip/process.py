"""Running a solver in a process that can be ended: HiGHS may overrun its limit and ignore Ctrl-C.

A fresh interpreter, unlike `multiprocessing`, does not import the user's script again.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Generator, Mapping

from lclrp_mip.events import Event, Failed

_POLL_SECONDS = 0.1


def events_of(
    module: str, function: str, arguments: Mapping[str, object]
) -> Generator[Event | None, None, None]:
    """The events of `function(emit, **arguments)`, with None at every pause. Closing kills it."""
    paths = os.pathsep.join(path for path in sys.path if path)
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", "lclrp_mip.child"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,
    )
    inbox: queue.SimpleQueue[Event] = queue.SimpleQueue()

    def talk() -> None:
        assert child.stdin is not None and child.stdout is not None
        ended = contextlib.suppress(EOFError, OSError, pickle.UnpicklingError)
        with ended, child.stdout, child.stdin:
            pickle.dump((module, function, arguments), child.stdin)
            child.stdin.flush()
            while True:
                inbox.put(pickle.load(child.stdout))

    talker = threading.Thread(target=talk, daemon=True)
    talker.start()
    try:
        while talker.is_alive() or not inbox.empty():
            try:
                yield inbox.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                yield None
        if child.wait() != 0:
            yield Failed(f"its process ended with code {child.returncode}, perhaps out of memory")
    finally:
        child.kill()
        child.wait()
