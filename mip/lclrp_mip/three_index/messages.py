"""Pyomo's log, which it writes to standard output, as Python warnings."""

import logging
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import pyomo.common.log  # noqa: F401  Importing it installs the handler that is filtered below.

# Nothing is wrong with an instance in which nothing costs anything, nor with its exported model.
_HARMLESS = ("Constant objective detected",)


@contextmanager
def pyomo_log_as_warnings() -> Iterator[None]:
    """For this thread only. Errors are left out, since Pyomo raises them as well."""
    thread, records = threading.get_ident(), []

    def passes(record: logging.LogRecord) -> bool:
        if record.thread == thread:
            records.append(record)
        return record.thread != thread

    handlers = list(logging.getLogger("pyomo").handlers)
    for handler in handlers:
        handler.addFilter(passes)
    try:
        yield
    finally:
        for handler in handlers:
            handler.removeFilter(passes)
    for text in dict.fromkeys(r.getMessage() for r in records if r.levelno == logging.WARNING):
        if not text.startswith(_HARMLESS):
            warnings.warn(f"Pyomo: {' '.join(text.split())}", RuntimeWarning, stacklevel=3)
