"""Running a function in a process that can be ended: HiGHS may overrun its limit and ignore Ctrl-C.

A fresh interpreter, unlike `multiprocessing`, does not import the user's script again.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Generator, Mapping
from pathlib import Path
from typing import IO, Any, NamedTuple

_POLL_SECONDS = 0.1
# Enough for the last lines of a traceback, or of a library's message before it aborts.
_TAIL_BYTES = 2000
# The solvers bring their own threads. These are read by OpenBLAS, MKL and Apple's Accelerate.
_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class Failed(NamedTuple):
    """The event of a function that raised, or of a process that died."""

    reason: str


def events_of(
    module: str,
    function: str,
    arguments: Mapping[str, object],
    environment: Mapping[str, str] | None = None,
) -> Generator[Any, None, None]:
    """What `function(emit, **arguments)` emits, with None at every pause. Closing ends it."""
    with tempfile.TemporaryFile() as errors:
        try:
            child = _start(errors, environment or {})
        except OSError as error:
            yield Failed(f"its process could not be started: {error}")
            return
        inbox: queue.SimpleQueue[object] = queue.SimpleQueue()
        call = (module, function, arguments)
        talker = threading.Thread(target=_talk, args=(child, call, inbox), daemon=True)
        try:
            talker.start()
            while talker.is_alive() or not inbox.empty():
                try:
                    yield inbox.get(timeout=_POLL_SECONDS)
                except queue.Empty:
                    yield None
            while child.poll() is None:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(_POLL_SECONDS)
                yield None
            if child.returncode:
                yield Failed(_cause_of_death(child.returncode, errors))
        finally:
            child.kill()
            child.wait()


def _start(errors: IO[bytes], environment: Mapping[str, str]) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable or "", "-P", str(Path(__file__).with_name("child.py"))],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=errors,
        env={**os.environ, **_ONE_THREAD, "PYTHONIOENCODING": "utf-8", **environment},
        **_away_from_ctrl_c(),
    )


def _away_from_ctrl_c() -> dict[str, Any]:
    """A terminal sends Ctrl-C to a whole group of processes, but only the parent may act on it."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


def _talk(
    child: "subprocess.Popen[bytes]", call: object, inbox: "queue.SimpleQueue[object]"
) -> None:
    assert child.stdin is not None and child.stdout is not None
    # Writing to a dead child is a BrokenPipeError on POSIX, and a plain OSError on Windows.
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), child.stdout, child.stdin:
        pickle.dump([str(path) for path in sys.path if path], child.stdin)
        pickle.dump(call, child.stdin)
        child.stdin.flush()
        while True:
            inbox.put(pickle.load(child.stdout))


def _cause_of_death(code: int, errors: IO[bytes]) -> str:
    # POSIX gives a signal as a negative code. Windows gives a crash as a status like 0xc0000005.
    how = f"with code {code:#x}" if code > 0xFFFF else f"with code {code}"
    if -code in signal.valid_signals():
        how = f"by signal {-code} ({signal.strsignal(-code)})"
    errors.seek(max(0, errors.seek(0, os.SEEK_END) - _TAIL_BYTES))
    lines = errors.read().decode(errors="replace").strip().splitlines()
    last = f"its last message was: {lines[-1].strip()}" if lines else "it left no message"
    return f"its process ended {how}; {last}"
