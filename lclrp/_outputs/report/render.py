"""Filling a template. All text is escaped, and a name that was not given is an error."""

import re
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from lclrp._outputs.report.charts import load_profile
from lclrp._units import headed
from lclrp._version import __version__
from lclrp._words import amount, counted, figure

if TYPE_CHECKING:
    from jinja2 import Environment


def render(template: str, **view: object) -> str:
    return _environment().get_template(template).render(view)


@cache
def _environment() -> "Environment":
    # Only a run that writes a page waits for Jinja to load.
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        amount=amount,
        counted=counted,
        figure=figure,
        format_as=format,
        headed=headed,
        load_profile=load_profile,
        unit_on_one_line=_unit_on_one_line,
    )
    environment.globals.update(asset=asset, leaflet=leaflet, version=__version__)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def asset(name: str) -> str:
    """A style sheet or a script as it is. An `include` would read its braces as Jinja's."""
    return (files(__package__) / "templates" / name).read_text(encoding="utf-8")


def leaflet(suffix: str) -> str:
    """Its script or its style sheet, with no link to another file."""
    text = (files("xstatic.pkg.leaflet") / "data" / f"leaflet.{suffix}").read_text(encoding="utf-8")
    return re.sub(r"//# sourceMappingURL=.*|background-image: url\(images/.*;", "", text)


def _unit_on_one_line(heading: str) -> str:
    return re.sub(r"\(.*\)$", lambda unit: unit.group().replace(" ", "\xa0"), heading)
