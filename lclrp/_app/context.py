"""What all pages share."""

import threading
from collections import deque
from dataclasses import dataclass, field

from flask import current_app, redirect, url_for
from werkzeug.wrappers import Response

from lclrp._app.reading import Inspector
from lclrp._app.workspace import Workspace


@dataclass
class Context:
    """There is one user. `messages` are for the next page, and each POST holds `changing`."""

    workspace: Workspace
    inspector: Inspector
    messages: deque[str] = field(default_factory=lambda: deque(maxlen=5))
    changing: threading.Lock = field(default_factory=threading.Lock)


def context() -> Context:
    found: Context = current_app.extensions["lclrp"]
    return found


def see(page: str, **values: object) -> Response:
    """After a change, so that reloading does not repeat it."""
    return redirect(url_for(page, **values), 303)  # type: ignore[arg-type]
