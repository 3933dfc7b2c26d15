"""The manual's examples, run as they are printed, and its generated reference."""

import re
import shlex
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

import lclrp
from helpers import cli
from maps import HAS_BINDINGS, links, osrm_server, write_map

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / name).read_text()


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def commands(name):
    """Each command's arguments after `$ lclrp`, with the output that is shown below it."""
    steps = "".join(blocks(name, "console")).split("$ lclrp ")[1:]
    return [(shlex.split(line), shown) for line, _, shown in (s.partition("\n") for s in steps)]


def write_files(name, folder):
    """Saves the blocks that have a file name as their title."""
    for path, text in re.findall(r'```\w+ title="(.*?)"\n(.*?)```', page(name), re.DOTALL):
        (folder / path).parent.mkdir(exist_ok=True)
        (folder / path).write_text(text)


def assert_shows(result, shown):
    assert set(shown.splitlines()) - {"..."} <= set(result.output.splitlines())


def test_the_tutorial(here, monkeypatch):
    # The searches and the proof would take minutes.
    monkeypatch.setattr("lclrp._design.stages.PROOF_SECONDS", 5.0)
    short = {"design": ["--iterations", 8000, "--workers", 1], "solve": ["--iterations", 4000]}
    # So short a design has few rows.
    short["adopt"] = ["--row", 2]
    for arguments, shown in commands("tutorial.md"):
        if arguments[0] in ("init", "check"):
            assert_shows(cli("", *arguments), shown)
        elif arguments[0] != "roads":
            printed = cli("", *arguments, *short.get(arguments[0], ())).stdout
            titles = [text.splitlines()[0] for text in blocks("tutorial.md", "text")]
            assert "--demand" not in arguments or set(titles) <= set(printed.splitlines())
    report = (here / "report.html").read_text()
    assert "less than today" in report and "it is proved that no network" in report
    assert (here / "friday.xlsx").exists()


def test_the_tutorials_roads(here, monkeypatch):
    """On a map of made-up roads. Without the extra, a server stands in for --osm."""
    steps = {arguments[0]: (arguments, shown) for arguments, shown in commands("tutorial.md")}
    cli("", *steps["init"][0])
    arguments, shown = steps["roads"]
    at = arguments.index("--osm")
    midlands = write_map(here / "midlands.osm", links(lclrp.example().sites))
    for module in ("local", "server"):
        monkeypatch.setattr(f"lclrp._roads.{module}.cache_folder", lambda: here)
    with nullcontext() if HAS_BINDINGS else osrm_server(midlands, here / "served") as url:
        arguments[at : at + 2] = ["--osrm", url] if url else ["--osm", midlands]
        assert_shows(cli("", *arguments), shown)
        cli("design roads.xlsx --iterations 2000 --workers 1 --report report.html")
    assert "Routes follow the roads" in (here / "report.html").read_text()


def test_the_commands_page(here):
    for arguments, _ in commands("commands.md"):
        short = {"certify": ["--time-limit", 3], "sweep": ["--iterations", 4000, "--workers", 1]}
        cli("", *arguments, *short.get(arguments[0], ()))
    assert (here / "day.html").exists() and (here / "small.lp").exists()
    assert len((here / "sweep.csv").read_text().splitlines()) == 4


def test_the_page_on_proofs(here):
    for arguments, shown in commands("proofs.md"):
        assert_shows(cli("", *arguments), shown)


def test_the_worked_example_prints_what_the_manual_shows(here):
    write_files("formats.md", here)
    small = (here / "small.json").read_text()
    (here / "tight.json").write_text(small.replace('"capacity": 70', '"capacity": 8'))
    (valid, cost), (invalid, violation), *_ = commands("problem.md")
    assert cli("", *valid).stdout == cost
    assert cli("", *invalid, expect=1).stdout == violation


def test_the_spreadsheets_page_prints_what_it_shows(here):
    write_files("spreadsheets.md", here)
    ((arguments, shown),) = commands("spreadsheets.md")
    assert_shows(cli("", *arguments), shown)
    customers = here / "shops" / "customers.csv"
    spoilt = customers.read_text().replace("8-10", '"8-10, 9-17"').replace(",50,", ",fifty,")
    customers.write_text(spoilt)
    assert_shows(cli("", *arguments, expect=2), blocks("spreadsheets.md", "text")[0])


def test_the_units_page_prints_what_it_shows(here):
    write_files("units.md", here)
    (asking, question), (answering, record) = commands("units.md")
    assert cli("", *asking, expect=2).stderr == question
    assert cli("", *answering).stdout == record


@pytest.mark.parametrize(("name", "outputs"), [("api.md", None), ("limits.md", 1), ("day.md", 1)])
def test_python_examples_print_what_the_manual_shows(name, outputs, here, capsys):
    exec("".join(blocks(name, "python")), {})
    assert capsys.readouterr().out == "".join(blocks(name, "text")[:outputs])


def test_the_built_reference_has_every_public_name(tmp_path):
    build = [sys.executable, "-m", "mkdocs", "build", "--quiet", "--site-dir", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, timeout=300)
    html = (tmp_path / "reference.html").read_text()
    missing = [name for name in lclrp.__all__ if f'id="lclrp.{name}"' not in html]
    assert missing == ["__version__"] and "lclrp.__version__" in html


def test_the_page_on_own_rules(here, monkeypatch, capsys):
    write_files("own-rules.md", here)
    for arguments, _ in commands("own-rules.md"):
        cli("", *arguments)
    program = (here / "compare.py").read_text().replace("range(12)", "range(2)")
    monkeypatch.syspath_prepend(here)
    exec(
        program.replace("iterations=2000", "iterations=50, workers=1").replace("seeds=3", "seeds=1")
    )
    assert capsys.readouterr().out.count("p value") == 16
