"""The app as a whole, and serving it on this machine alone."""

import logging
import secrets
import time
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import filelock
from flask import Flask, g, redirect, render_template, request, url_for
from jinja2 import StrictUndefined
from waitress.server import create_server
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.wrappers import Response

import lclrp
from lclrp._app import data_pages, run_pages, uploads
from lclrp._app.context import Context, context
from lclrp._app.guard import guarded
from lclrp._app.reading import Inspector
from lclrp._app.scenarios import scenarios_in
from lclrp._app.workspace import Workspace
from lclrp._publishing.site_map import map_asset
from lclrp._words import amount, counted, rounded_up

HOST = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none';"
    " form-action 'self'; frame-ancestors 'none'",
    # The address holds the token.
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
# A form has a few fields for each depot.
_MOST_FIELDS = 20_000
_SECONDS_TO_STOP = 30


def create_app(workspace: Workspace, token: str) -> Flask:
    app = Flask(__package__)
    app.extensions["lclrp"] = Context(workspace, Inspector(workspace))
    app.config.update(MAX_CONTENT_LENGTH=uploads.MOST_BYTES, MAX_FORM_PARTS=_MOST_FIELDS)
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.filters.update(amount=amount, counted=counted, rounded_up=rounded_up)
    app.jinja_env.globals.update(messages=_messages, folder=workspace.folder)
    for pages in (data_pages.pages, run_pages.pages):
        app.register_blueprint(pages)
    app.add_url_rule("/map.<any(js, css):kind>", view_func=_map_asset, endpoint="map_asset")
    app.before_request(_one_change_at_a_time)
    app.teardown_request(_change_made)
    app.after_request(_with_headers)
    app.register_error_handler(Exception, _explained)
    app.wsgi_app = guarded(app.wsgi_app, token)  # type: ignore[method-assign, assignment]
    return app


def _map_asset(kind: str) -> Response:
    return Response(map_asset(kind), mimetype="text/css" if kind == "css" else "text/javascript")


def _messages() -> list[str]:
    waiting = context().messages
    return [waiting.popleft() for _ in range(len(waiting))]


def _one_change_at_a_time() -> None:
    g.changing = request.method == "POST" and context().changing.acquire()


def _change_made(_: BaseException | None) -> None:
    if g.pop("changing", False):
        context().changing.release()


def _with_headers(response: Response) -> Response:
    response.headers["Cache-Control"] = _HEADERS["Cache-Control"]
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    return response


def _explained(error: Exception) -> Response | tuple[str, int]:
    """A change that is refused leads back to its page. No traceback is shown."""
    status = (error.code or 500) if isinstance(error, HTTPException) else 500
    if isinstance(error, RequestEntityTooLarge):
        text = f"the files are larger than the limit of {uploads.MOST_BYTES // 2**20} MB"
    elif isinstance(error, HTTPException):
        text = "there is no such page or scenario" if status == 404 else f"{error.name}"
    else:
        is_plain = isinstance(error, lclrp.LclrpError | OSError)
        text = str(error) if is_plain else f"lclrp has failed: {error!r}"
    if request.method == "POST" and isinstance(error, lclrp.LclrpError):
        context().messages.append(text)
        back = urlsplit(request.referrer or "").path
        return redirect(back if back.startswith(home := url_for("data.index")) else home, 303)
    return render_template("error.html", text=text), status


def serve(folder: Path, port: int, opens_browser: bool, say: Callable[[str], None]) -> None:
    """Until Ctrl-C, which also stops a run and keeps its result."""
    workspace, token = Workspace(folder), secrets.token_urlsafe(24)
    # It would say so whenever a request has to wait for a thread.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        lock = filelock.FileLock(workspace.folder / ".lock").acquire(timeout=0)
        server = create_server(
            create_app(workspace, token),
            host=HOST,
            port=port,
            threads=8,
            # Beyond the app's own limit, so that the app can explain that.
            max_request_body_size=2 * uploads.MOST_BYTES,
        )
    except filelock.Timeout:
        raise lclrp.InputError(f"{folder}: another 'lclrp app' has this folder open") from None
    except OSError as error:
        raise lclrp.InputError(f"cannot listen on port {port}: {error.strerror}") from None
    address = f"http://{HOST}:{server.effective_port}/{token}/"  # type: ignore[union-attr]
    say(f"Open {address}\nYour work is kept in {workspace.folder}. Ctrl-C ends the app.")
    with lock, suppress(KeyboardInterrupt):
        if opens_browser:
            webbrowser.open(address)
        server.run()
    _stop_runs(workspace, say)


def _stop_runs(workspace: Workspace, say: Callable[[str], None]) -> None:
    deadline = time.monotonic() + _SECONDS_TO_STOP
    while running := [s for s in scenarios_in(workspace) if s.status == "running"]:
        if not running[0].is_stopping:
            say("Stopping the run, and keeping its best result.")
            running[0].stop()
        if time.monotonic() > deadline:
            say("It is still writing its files, and will end by itself.")
            return
        time.sleep(0.1)
