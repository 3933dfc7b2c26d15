"""The solver's process: a pickled call comes in on standard input, and events go out."""

import importlib
import os
import pickle
import signal
import sys
import threading

from lclrp_mip.events import Event, Failed


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    channel = os.fdopen(os.dup(1), "wb")
    # Whatever a library prints must not land among the events.
    os.dup2(2, 1)

    def emit(event: Event) -> None:
        channel.write(pickle.dumps(event))
        channel.flush()

    module, function, arguments = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        getattr(importlib.import_module(module), function)(emit, **arguments)
    except MemoryError:
        emit(Failed("it ran out of memory"))
    except Exception as error:
        emit(Failed(f"{type(error).__name__}: {error}"))
    os._exit(0)


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    main()
