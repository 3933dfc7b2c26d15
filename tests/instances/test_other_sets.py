"""The French road set, Cordeau's files, and the formats that are only recognised."""

import json

import pytest

import lclrp
from oracle import optimum
from tiny import plan_of

pytestmark = pytest.mark.filterwarnings("error::lclrp.InputWarning")

FRENCH = """//-- trois villes
2 2 999999 0 0 0
1  10 100 2.5
3 50 180 4
0   // the depot
0\t1500\t4000\t
1600\t0\t2000\t
4100\t2200\t0\t
// demands
1\t\t4
2\t5

"""


def test_french_costs_are_for_each_km(read):
    instance = read(FRENCH)
    verdict = lclrp.verify(instance, plan_of("d0 type1 c1 c2"))
    assert (verdict.distance, verdict.cost) == pytest.approx((7.6, 100 + 2.5 * 7.6))
    assert [(v.available, v.capacity) for v in instance.vehicle_types] == [(1, 10), (3, 50)]
    assert read(FRENCH.partition("\n")[2]) == instance


def test_french_comments_may_be_in_any_code_page(read, tmp_path):
    expected, path = read(FRENCH), tmp_path / "instance.txt"
    path.write_bytes("// données à collecter\n".encode() + b"// quantit\xe9\n" + FRENCH.encode())
    assert lclrp.read(path) == expected


def test_a_french_depot_in_another_row(read):
    instance = read(FRENCH.replace("0   //", "1 //").replace("1\t\t4", "0 4"))
    assert lclrp.verify(instance, plan_of("d1 type1 c0 c2")).distance == pytest.approx(7.8)


def test_french_lines_beyond_the_count_are_named(read):
    with pytest.warns(lclrp.InputWarning, match="line 13 is not used"):
        assert read(FRENCH + "3 53\n") == read(FRENCH)


def test_french_towns_give_coordinates(read, tmp_path):
    (tmp_path / "cities").mkdir()
    table = tmp_path / "cities" / "instance.csv"
    table.write_text("name,latitude,longitude\nA,47,-2\nB,47.1,-2\nC,47.2,-2\n")
    assert [site.lat for site in read(FRENCH).sites] == [47.1, 47.2, 47]
    table.write_text("name,latitude,longitude\nA,47,-2\n")
    with pytest.warns(lclrp.InputWarning, match="1 towns for 3 sites"):
        assert read(FRENCH).coordinates is None


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2\t5\n", "", "ends at line 10, short of a customer's"),
        ("2\t5\n", "1 5\n", "line 11: customer 1 is listed twice"),
        ("\t2000", "", "line 7: expected a row of the matrix"),
        ("0   //", "1 //", "line 10: 1 is the depot's index"),
        ("2.5", "2,5", "line 3: '2,5' is not"),
    ],
)
def test_a_fault_in_a_french_file_is_placed(read, old, new, message):
    with pytest.raises(lclrp.InputError, match=message):
        read(FRENCH.replace(old, new))


def test_cordeaus_vehicles_belong_to_depots(read, faults):
    instance = lclrp.read(faults / "cordeau-message.txt")
    assert optimum(instance)[0] == 14
    assert [depot.available for depot in instance.depots] == [2, 2]
    mixed = read((faults / "cordeau-message.txt").read_text().replace("0 10\n1", "0 12\n1"))
    assert [depot.vehicle_types for depot in mixed.depots] == [("type1",), ("type2",)]
    assert [vehicle.capacity for vehicle in mixed.vehicle_types] == [10, 12]


def test_cordeaus_duration_is_a_length_unless_service_takes_time(read, faults):
    text = (faults / "cordeau-message.txt").read_text().replace("0 10\n", "13 10\n")
    text = text.replace("2 2 3 2", "2 3 3 2")
    assert optimum(read(text))[0] == 18
    served = read(text.replace("1 0 3 0", "1 0 3 2"))
    (fault,) = lclrp.verify(served, plan_of("d1 vehicle c1 c2", "d1 vehicle c3")).violations
    assert (fault.constraint, fault.amount) == ("max_duration", 12 + 2 - 13)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 2 3 2", "6 2 3 2", r"kind 6 \(several depots with time windows\)"),
        ("5 50 50 0 0 0 0\n", "", "calls for 8 lines, not 7"),
        ("3 4 0", "2 4 0", "line 6: expected site number 3"),
    ],
)
def test_other_cordeau_files_are_refused(read, faults, old, new, message):
    with pytest.raises(lclrp.InputError, match=message):
        read((faults / "cordeau-message.txt").read_text().replace(old, new))


@pytest.mark.parametrize(
    ("name", "program"),
    [
        ("duhamel-message.dat", "Duhamel"),
        ("json-hints-osrm.json", "OSRM"),
        ("json-hints-vroom.json", "VROOM"),
        ("euc2d-rounded.sol", "a plan"),
    ],
)
def test_a_foreign_file_is_named(faults, name, program):
    with pytest.raises(lclrp.InputError, match=f"seems to be .*{program}.*lclrp reads"):
        lclrp.read(faults / name)


@pytest.mark.parametrize(
    ("table", "field", "hint"),
    [
        ("customers", "capacity", ""),
        ("customers", "location", ""),
        ("customers", "delivery2", ""),
        ("customers", "Long", "; did you mean 'lon'?"),
        ("vehicle_types", "availble", "; did you mean 'available'?"),
        ("vehicle_types", "carbon_price", ""),
    ],
)
def test_hints_come_from_the_record_at_fault(read, network, table, field, hint):
    data = network.model_dump(mode="json", exclude_none=True)
    data[table][0][field] = 1
    with pytest.raises(lclrp.InputError) as error:
        read(json.dumps(data))
    assert str(error.value).endswith(f"{field}: unknown field{hint}")
