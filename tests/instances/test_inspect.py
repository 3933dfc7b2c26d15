"""Tables as they were read, and folders that add to a workbook without changing it."""

import pytest

import lclrp
from lclrp_instances.sheets.reading.headings.mapping import ColumnMap
from workbooks import CUSTOMERS, DEPOTS, FLEET, network_file, said, save, with_column

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")


def sheet(found, name):
    return next(each for each in found.sheets if each.name == name)


def test_each_error_stands_at_its_cell(tmp_path):
    customers = with_column(CUSTOMERS, "Demand (kg)", [1, "lots", 3], at=3)
    found = lclrp.inspect(network_file(tmp_path, customers=[["Orders"], *customers], notes=[["a"]]))
    own = sheet(found, "customers")
    ((row, column, note),) = (remark for remark in own.remarks if remark.note in found.errors)
    assert (dict(own.rows)[row][column], row, note.code) == ("lots", 4, "unreadable")
    assert own.headings[column] == ("Demand (kg)", "delivery", "kg")
    assert (sheet(found, "notes").table, found.days) == (None, ())


def test_what_can_be_read_is_read_as_by_the_other_functions(tmp_path):
    path = network_file(tmp_path, customers=with_column(CUSTOMERS, "NTGEW", 2))
    assert sheet(lclrp.inspect(path), "customers").headings[-1].field is None
    found = lclrp.inspect(path, columns=(columns := {"NTGEW": "pickup (kg)"}))
    assert (found.days, found.errors) == (lclrp.read_days(path, columns=columns), ())
    assert found.totals == lclrp.check(path, columns=columns).totals


def test_every_choice_that_is_offered_maps_a_column_to_that_field(tmp_path):
    choices, mapping = lclrp.inspect(network_file(tmp_path)).choices, ColumnMap()
    for table in "customers", "orders", "depots", "vehicle_types", "places", "days":
        read_as = []
        for field in choices[table]:
            mapping.add("Z", field, "")
            read_as.append(getattr(mapping.meaning(table, "Z"), "field", None))
        assert read_as == [*choices[table]] != []


@pytest.mark.parametrize("content", [None, b"", b"PK\x03\x04 cut short"])
def test_a_file_that_cannot_be_opened_is_an_error_too(tmp_path, content):
    if content is not None:
        (tmp_path / "a.xlsx").write_bytes(content)
    (error,) = lclrp.inspect(tmp_path / "a.xlsx").errors
    assert "a.xlsx" in str(error)


def test_added_rows_and_settings_join_a_workbook_in_its_units(tmp_path):
    depots = with_column(DEPOTS, "Rent (£ per year)", 5000, at=3)
    network_file(tmp_path, {"days_per_year": 100}, depots=depots)
    (tmp_path / "depots.added.csv").write_text("id,lat,lon,Rent (£ per year)\nEast,52,-1,9000\n")
    (tmp_path / "settings.added.csv").write_text("setting,value\ndays_per_year,250\n")
    costs = {depot.id: depot.fixed_cost for depot in lclrp.read(tmp_path).depots}
    assert costs == {"North": 20, "South": 20, "East": 36}
    assert said(lclrp.check(tmp_path), "depots, row 4: from depots.added.csv", warning=False)
    assert lclrp.read(tmp_path, settings={"days_per_year": 50}).depots[0].fixed_cost == 100


def test_a_folder_may_mix_workbooks_and_csv_files(tmp_path):
    save(tmp_path / "customers.xlsx", {"Sheet1": CUSTOMERS})
    save(tmp_path / "ours.xlsx", {"depots": DEPOTS, "notes": [["a"]]})
    (tmp_path / "vehicle_types.added.csv").write_text("id,capacity,cost per km\nvan,900,1\n")
    instance = lclrp.read(tmp_path)
    assert [*map(len, (instance.customers, instance.depots, instance.vehicle_types))] == [3, 2, 1]
    assert said(lclrp.check(tmp_path), "not used: notes")


def test_a_workbook_beside_a_full_set_of_csv_files_is_left_out(tmp_path):
    """Such as a result that was written there."""
    for name, rows in ("customers", CUSTOMERS[:2]), ("depots", DEPOTS), ("vehicle_types", FLEET):
        (tmp_path / f"{name}.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    path = network_file(tmp_path)
    assert len(lclrp.read(tmp_path).customers) == 1
    assert said(lclrp.check(tmp_path), f"not used: {path.name}", warning=False)
