"""The manual's examples, run as they are printed."""

import re
import shlex
from pathlib import Path

import lclrp
from helpers import cli

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)


def test_the_tutorial(here):
    for line in "".join(blocks("tutorial.md", "sh")).splitlines():
        cli("", *shlex.split(line)[1:])
    assert "lower bound" in (here / "report.html").read_text()
    assert "Against the baseline" in (here / "savings.html").read_text()
    assert len((here / "sweep.csv").read_text().splitlines()) == 5


def test_the_api_page_runs_and_names_all_that_is_public():
    names = {}
    exec("".join(blocks("api.md", "python")), names)
    assert names["plan"].status == names["capped"].status == "optimal"
    text = (DOCS / "api.md").read_text()
    assert [name for name in lclrp.__all__ if f"`{name}" not in text] == ["__version__"]


def test_the_formats_page(here):
    for name, text in zip(("a.json", "plan.json"), blocks("formats.md", "json"), strict=True):
        (here / name).write_text(text)
    assert "180.57" in cli("verify a.json plan.json").stdout
