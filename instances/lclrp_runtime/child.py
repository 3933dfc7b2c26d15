"""The script of a child process: a pickled call comes in on standard input, and events go out."""

import importlib
import os
import pickle
import signal
import sys
import threading


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    calls, events = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a library prints must not land among the events.
    os.dup2(2, 1)
    # On Windows, loading a library can block while another thread waits on standard input.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    sending = threading.Lock()

    def emit(event: object) -> None:
        with sending:
            events.write(pickle.dumps(event))
            events.flush()

    sys.path[:] = pickle.load(calls)
    from lclrp_runtime.process import Failed

    module, function, arguments = pickle.load(calls)
    threading.Thread(target=_end_with_parent, args=(calls.fileno(),), daemon=True).start()
    try:
        getattr(importlib.import_module(module), function)(emit, **arguments)
    except MemoryError:
        emit(Failed("it ran out of memory"))
    except Exception as error:
        emit(Failed(f"{type(error).__name__}: {error}"))
    os._exit(0)


def _end_with_parent(pipe: int) -> None:
    """The parent sends nothing more, so the read returns only when its end of the pipe closes."""
    try:
        os.read(pipe, 1)
    finally:
        os._exit(1)


if __name__ == "__main__":
    main()
