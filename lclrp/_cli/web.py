"""`lclrp app`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from lclrp._extras import optional
from lclrp._words import printable


def app(
    folder: Annotated[Path, Argument(help="Where the work is kept.")] = Path("lclrp-work"),
    port: Annotated[int, Option(min=0, max=65535, help="On 127.0.0.1. 0 is any free one.")] = 0,
    browser: Annotated[bool, Option(help="Open the page in your browser.")] = True,
) -> None:
    """Open a local web page, to plan without a terminal."""
    for module in ("flask", "waitress"):
        optional(module, "app")
    from lclrp._app.server import serve

    serve(folder, port, browser, lambda text: print(printable(text), flush=True))
