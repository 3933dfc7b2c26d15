"""From an export that cannot be read to tables that can, with no change to the export."""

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
    other.drop({"march.csv": EXPORT, "settings.added.csv": visitor.open("answers").data})
    assert other.workspace.settings == visitor.workspace.settings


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
