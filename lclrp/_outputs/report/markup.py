"""HTML from parts. Everything is escaped unless it is Markup already."""

import html
import re
from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files

from lclrp._outputs.answers import Answer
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
    headings: Sequence[str], rows: Iterable[Sequence[object]], align: str = "", **attributes: object
) -> Markup:
    """`align` has < for each column of words, which may wrap, and > for each of figures."""

    def line(name: str, cells: Sequence[object]) -> Markup:
        kinds = ({"class_": "words"} if side == "<" else {} for side in align.ljust(len(cells)))
        return tag("tr", *(tag(name, c, **kind) for c, kind in zip(cells, kinds, strict=False)))

    head, body = tag("thead", line("th", headings)), tag("tbody", *(line("td", r) for r in rows))
    return tag("div", tag("table", head, body, **attributes), class_="scroll")


def section(title: str, *children: object, wide: bool = False) -> Markup:
    return tag("section", tag("h2", title), *children, class_="wide" if wide else "")


def answer_section(answer: Answer) -> Markup:
    # A heading may wrap, but not within its unit.
    headings = [
        re.sub(r"\(.*\)$", lambda unit: unit[0].replace(" ", "\xa0"), h) for h in answer.headings
    ]
    cells = table(headings, answer.rows, answer.align)
    return section(answer.title, cells, tag("p", answer.note, class_="note"), wide=True)


def decision_box(sentences: Sequence[str]) -> Markup:
    return tag("div", *(tag("p", sentence) for sentence in sentences), id="decision")


def headlines(figures: Mapping[str, str]) -> Markup:
    return tag("div", *(tag("div", tag("b", v), k) for k, v in figures.items()), class_="headlines")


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
