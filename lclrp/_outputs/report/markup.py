"""HTML from parts. Everything is escaped unless it is Markup already."""

import html
from collections.abc import Iterable, Sequence
from importlib.resources import files

from lclrp._version import __version__


class Markup(str):
    """Text that is safe to put in a page as it is."""


def joined(parts: Iterable[object]) -> Markup:
    return Markup("".join(p if isinstance(p, Markup) else html.escape(str(p)) for p in parts))


def tag(name: str, *children: object, **attributes: object) -> Markup:
    """In attribute names, `class_` is class and `data_route` is data-route."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{html.escape(str(value))}"'
        for key, value in attributes.items()
    )
    return Markup(f"<{name}{written}>{joined(children)}</{name}>")


def table(
    headings: Sequence[str], rows: Iterable[Sequence[object]], **attributes: object
) -> Markup:
    head = tag("thead", tag("tr", *(tag("th", heading) for heading in headings)))
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body, **attributes), class_="scroll")


def section(title: str, *children: object, wide: bool = False) -> Markup:
    return tag("section", tag("h2", title), *children, class_="wide" if wide else "")


def asset(name: str) -> Markup:
    return Markup(files("lclrp._outputs.report").joinpath(name).read_text(encoding="utf-8"))


def page(title: str, header: Iterable[object], *body: object) -> str:
    head = Markup(
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        '<link rel="icon" href="data:,">'
    )
    document = tag(
        "html",
        tag("head", head, tag("title", title), tag("style", asset("page.css"))),
        tag(
            "body",
            tag("header", tag("h1", title), *header),
            tag("main", *body),
            tag("footer", f"Made by lclrp {__version__}."),
        ),
        lang="en",
    )
    return f"<!DOCTYPE html>\n{document}\n"
