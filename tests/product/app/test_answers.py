"""From an export that cannot be read to tables that can, with no change to the export."""

import re
import shutil
from pathlib import Path

import pytest

import lclrp
from browsing import ATTACK
from workbooks import network_file, save

pytestmark = [pytest.mark.quick, pytest.mark.filterwarnings("ignore::lclrp.InputWarning")]
EXPORT = "Name,Latitude,Longitude,NTGEW\nBakery,52.48,-1.9,0.2\nCafe,52.41,-1.78,0.05\n"


def add(visitor, table, **row):
    return visitor.post(f"rows/{table}", heading=[*row], cell=[*row.values()])


def answered(visitor):
    assert "to settle before a run" in visitor.drop({"march.csv": EXPORT})
    visitor.post("setting", name="sheet march.csv", value="customers")
    add(visitor, "depots", id="Yard", lat="52.5", lon="-1.71", fixed_cost="120")
    add(visitor, "vehicle_types", id="Van", capacity="1000 kg", distance_cost="0.25")
    column = {"heading": "NTGEW", "read_as": "", "field": "delivery", "unit": "t"}
    return visitor.post("columns", table="customers", **column)


def deliveries(visitor):
    return [customer.delivery for customer in lclrp.read(visitor.workspace.input).customers]


def test_answers_make_a_folder_that_any_command_reads(visitor):
    assert "The tables can be read" in answered(visitor)
    assert deliveries(visitor) == [200, 50]
    assert (visitor.workspace.input / "march.csv").read_text() == EXPORT
    assert "to settle" in visitor.post("rows/depots", remove="0")


@pytest.mark.parametrize("way", ["replaced", "dropped"])
def test_answers_hold_for_next_months_export(visitor, way):
    answered(visitor)
    april = {"april.csv": EXPORT.replace("0.2", "0.3")}
    if way == "replaced":
        visitor.drop(april, in_place_of="march.csv")
    else:
        assert "Use april.csv in its place" in visitor.drop(april)
        visitor.post("files/supersede", old="march.csv", new="april.csv")
    assert deliveries(visitor) == [300, 50]
    (kept,) = visitor.workspace.folder.glob("earlier/*/*")
    assert (kept.name, kept.read_text()) == ("march.csv", EXPORT)


def test_a_workbook_replaces_one_with_the_same_tables_and_no_other(visitor, tmp_path):
    book, plain = network_file(tmp_path), save(tmp_path / "a.xlsx", {"Sheet1": [["a"]]})
    for name, path in {"march": book, "one": plain, "april": book, "two": plain}.items():
        visitor.drop({f"{name}.xlsx": path.read_bytes()})
    assert visitor.workspace.files == ["april.xlsx", "one.xlsx", "two.xlsx"]


def test_answers_can_be_taken_to_another_folder(visitor, tmp_path):
    answered(visitor)
    other = type(visitor)(tmp_path / "other")
    tables = "settings", "depots", "vehicle_types"
    saved = {f"{table}.added.csv": visitor.open(f"answers/{table}").data for table in tables}
    assert "1 question to settle" in other.drop({"april.csv": EXPORT} | saved)
    other.post("setting", name="sheet april.csv", value="customers")
    assert deliveries(other) == [200, 50]


def test_each_question_has_its_buttons_or_its_box_and_names_no_option(visitor):
    export = "Name,Town,Weight (tons),Opens\nCafé,Newport,1,08:00\nB,Leeds,1,\nC,Plymouth,1,\n"
    page = visitor.drop({"customers.csv": export.encode("cp1252")})
    assert "depots: none were found" in page
    add(visitor, "depots", id="Yard", town="Norwich", fixed_cost="9")
    add(visitor, "vehicle_types", id="Van", capacity="2000 kg", fuel="25 mpg")
    page = add(visitor, "vehicle_types", id="Lorry", capacity="9000 kg", fuel="20")
    offered = set(
        re.findall(r'name="name" value="(.*?)">(?:\s*<.*? value="(.*?)">)?', visitor.html)
    )
    assert offered >= {
        ("gallon", "US"),
        ("gallon", "imperial"),
        ("fuel_price", ""),
        ("ton", "long"),
    }
    assert {("place Newport", ""), ("place Newport", "51.5877, -2.9983")} <= offered
    assert "Newport near Cardiff (United Kingdom" in page and " --" not in page
    answers = {"gallon": "imperial", "ton": "long", "speed": "50", "fuel_price": "1.4"}
    for name, value in answers.items():
        visitor.post("setting", name=name, value=value)
    visitor.post("setting", name="place Newport", value="51,59; -3,00")
    assert "Distances will be straight lines" in visitor.get("ask")
    rates = [kind.fuel_empty for kind in lclrp.read(visitor.workspace.input).vehicle_types]
    assert rates == pytest.approx([0.113, 0.2], abs=0.001)


def test_a_bad_cell_far_down_is_shown_with_its_question(visitor):
    answered(visitor)
    rows = "".join(f"Shop {n},52,-1,{'lots' if n == 150 else 1}\n" for n in range(200))
    page = visitor.drop({"march.csv": EXPORT + rows})
    assert "154 Shop 150 52 -1 lots To settle: 'lots' is not a number" in page
    assert "Shop 149" not in page and "Shop 149" in visitor.get("sheet?name=march.csv&page=1")
    assert "have to be read" in visitor.post("scenarios", kind="day", seconds="1")


def test_users_text_stays_text(visitor):
    answered(visitor)
    visitor.drop({"march.csv": EXPORT.replace("Cafe", ATTACK)})
    assert "<img" not in visitor.html
    assert "=1+1" in add(visitor, "depots", id="=1+1", lat="52", lon="-1", fixed_cost="9")
    assert "\n=1+1" not in (visitor.workspace.input / "depots.added.csv").read_text()
    assert lclrp.read(visitor.workspace.input).depots[1].id == "=1+1"
    assert "=1+1" in visitor.get("ask") and "<img" not in visitor.html


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ({"seconds": "nan"}, "the time must be a number"),
        ({"seconds": "9", "kind": "cut", "cut": "100"}, "the cut in per cent must be"),
    ],
)
def test_a_question_that_cannot_be_asked_starts_nothing(visitor, form, message):
    answered(visitor)
    assert message in visitor.post("scenarios", **form)
    assert not any(visitor.workspace.scenarios.iterdir())


def test_a_stored_folder_opens(visitor):
    stored = Path(__file__).parents[2] / "stored" / "app-1"
    shutil.copytree(stored, visitor.workspace.folder, dirs_exist_ok=True)
    assert "The tables can be read" in visitor.get() and deliveries(visitor) == [200, 50]
    page = visitor.get("scenarios/1")
    assert "2,395.49Cost of the day (GBP a day)" in page and "'--close=Cannock depot'" in page
